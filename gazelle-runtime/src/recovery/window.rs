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
    pub fallback: Option<Token>,
}

impl Input {
    pub fn readings(self) -> impl Iterator<Item = Token> {
        [Some(self.token), self.fallback].into_iter().flatten()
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
        let end = self.ended.then_some(Input { token: Token::END, fallback: None });
        self.inputs.get(position).copied().or(end)
    }

    /// Writes to `next` what `fork` becomes by `input`, and says whether it is accepted.
    pub fn advance(&self, fork: &Fork, input: Input, next: &mut Fork) -> bool {
        input.readings().any(|token| fork.advance(self.table, self.stack, token, next))
    }
}
