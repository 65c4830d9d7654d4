//! What recovery looks at: the stack at the error, and the tokens held back since.

use alloc::{collections::VecDeque, vec::Vec};

use super::fork::Fork;
use crate::engine::{Snapshot, Table, Token};

/// The tokens that have to be shifted after a repair.
pub(super) const PROOF: usize = 3;

/// A held token, and what else it may be read as.
pub(super) struct Input {
    pub token: Token,
    pub others: Vec<Token>,
    /// The others may be right even where `token` fits. If not, they are only its fallbacks.
    pub is_guess: bool,
}

impl Input {
    pub const fn certain(token: Token) -> Self {
        Self { token, others: Vec::new(), is_guess: false }
    }

    pub fn readings(&self) -> impl Iterator<Item = Token> {
        core::iter::once(self.token).chain(self.others.iter().copied())
    }

    pub fn is_end(&self) -> bool {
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

impl<T: Table> Window<'_, T> {
    /// The token at `position`, or the end of input; nothing if that is still to be seen.
    pub fn input(&self, position: usize) -> Option<&Input> {
        const END: &Input = &Input::certain(Token::END);
        self.inputs.get(position).or(self.ended.then_some(END))
    }

    /// What `fork` becomes by each reading of `input` that may be right, with the odds of that.
    pub fn advance(&self, fork: &Fork, input: &Input) -> impl Iterator<Item = (Fork, f32)> {
        const ODDS_OF_OTHERS: f32 = 0.01;
        let odds = core::iter::once(1.0).chain(core::iter::repeat(ODDS_OF_OTHERS));
        let accepted = input.readings().zip(odds).filter_map(|(token, odds)| {
            let mut next = Fork::default();
            fork.advance(self.table, self.stack, token, &mut next).then_some((next, odds))
        });
        accepted.take(1 + usize::from(input.is_guess))
    }
}
