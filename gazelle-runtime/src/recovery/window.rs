//! What recovery looks at: the stack at the error, and the tokens held back since.

use alloc::collections::VecDeque;

use super::fork::Fork;
use crate::probe::Snapshot;
use crate::table::Outline;
use crate::token::Token;

/// The tokens that have to be shifted after a repair.
pub(super) const PROOF: usize = 3;

/// A held token, and what else it may be read as.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub token: Token,
    pub other: Option<Token>,
    /// `other` may be right even where `token` fits. Else it is only a fallback.
    pub is_guess: bool,
}

impl Input {
    pub fn certain(token: Token) -> Self {
        Self { token, other: None, is_guess: false }
    }
    pub fn readings(self) -> impl Iterator<Item = Token> {
        [Some(self.token), self.other].into_iter().flatten()
    }

    pub fn is_end(self) -> bool {
        self.token == Token::END
    }
}

pub(super) struct Window<'a, T> {
    pub table: &'a T,
    pub stack: Snapshot<'a>,
    pub inputs: &'a VecDeque<Input>,
    /// No more tokens will come.
    pub ended: bool,
}

impl<T: Outline> Window<'_, T> {
    /// The token at `position`, or the end of input; nothing if that is still to be seen.
    pub fn input(&self, position: usize) -> Option<Input> {
        let end = self.ended.then_some(Input::certain(Token::END));
        self.inputs.get(position).copied().or(end)
    }

    /// What `fork` becomes by each reading of `input` that may be right, with the odds of that.
    pub fn advance(&self, fork: &Fork, input: Input) -> impl Iterator<Item = (Fork, f32)> {
        const ODDS: [f32; 2] = [1.0, 0.01];
        let accepted = input.readings().zip(ODDS).filter_map(|(token, odds)| {
            let mut next = Fork::default();
            fork.advance(self.table, self.stack, token, &mut next).then_some((next, odds))
        });
        accepted.take(1 + usize::from(input.is_guess))
    }
}
