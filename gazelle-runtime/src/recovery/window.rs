//! What recovery looks at: the stack at the error, and the tokens held back since.

use alloc::{collections::VecDeque, vec::Vec};

use super::trial::Trial;
use crate::engine::{Driver, Lookup, Snapshot, Table, Token, Values};
use crate::forks::{Branching, Outlook};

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
    /// It is there if the grammar has forks.
    pub forks: Option<&'a dyn Branching>,
}

/// Calls `look` with a window on `driver`.
#[inline(always)]
pub(super) fn with_window<V: Values, R>(
    driver: &Driver<V>,
    inputs: &VecDeque<Input>,
    ended: bool,
    look: impl FnOnce(&Window<'_, V::Table>) -> R,
) -> R {
    let table = &*driver.values.table();
    let window = Window { table, stack: driver.stack.snapshot(), inputs, ended, forks: None };
    if V::MAY_FORK && table.has_forks() {
        return look(&Window { forks: Some(&Outlook::of(table, driver)), ..window });
    }
    look(&window)
}

impl<T: Table> Window<'_, T> {
    /// The token at `position`, or the end of input; nothing if that is still to be seen.
    pub fn input(&self, position: usize) -> Option<&Input> {
        const END: &Input = &Input::certain(Token::END);
        self.inputs.get(position).or(self.ended.then_some(END))
    }

    /// What `trial` becomes by each reading of `input` that may be right, with the odds of that.
    pub fn advance(&self, trial: &Trial, input: &Input) -> impl Iterator<Item = (Trial, f32)> {
        const ODDS_OF_OTHERS: f32 = 0.01;
        let odds = core::iter::once(1.0).chain(core::iter::repeat(ODDS_OF_OTHERS));
        let accepted = input.readings().zip(odds).filter_map(|(token, odds)| {
            let mut next = Trial::default();
            trial.advance(self, token, &mut next).then_some((next, odds))
        });
        accepted.take(1 + usize::from(input.is_guess))
    }
}
