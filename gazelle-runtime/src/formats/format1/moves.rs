//! The moves of this format. Programs may match on all of them, so the list cannot grow with the
//! engine's.

use crate::engine::{self, ProductionId, StateId};

/// What a state does on a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Reduce, and look again.
    Reduce(ProductionId),
    /// Take the token.
    Shift(StateId),
    /// The input is complete.
    Accept,
    /// The token cannot stand here.
    Refuse,
    /// The token would chain a non-associative operator.
    NonAssociative,
    /// Shift or reduce, by the [`Choice`](super::Choice) of this index.
    Choose(usize),
}

impl Move {
    /// The number that stands for this move, in a parser with so many productions and states.
    pub fn encode(self, productions: usize, states: usize) -> usize {
        let same = match self {
            Self::Reduce(production) => engine::Move::Reduce(production),
            Self::Shift(state) => engine::Move::Shift(state),
            Self::Accept => engine::Move::Accept,
            Self::Refuse => engine::Move::Refuse,
            Self::NonAssociative => engine::Move::NonAssociative,
            Self::Choose(index) => engine::Move::Choose(index),
        };
        same.encode(productions, states)
    }
}
