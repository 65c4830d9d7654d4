//! The lexer's tables.

use core::ops::Deref;

use super::Column;
use crate::ids::TerminalId;
use crate::lexer::{Dfa, LexState, Match};

/// A byte DFA whose states are the offsets of their rows. Offset 0 is the dead state.
///
/// A row is what its state matches, then the next state for each byte class. The text is valid
/// UTF-8, so a state sees either continuation bytes alone or none of them: the two kinds of byte
/// are numbered apart, and a row has cells for one kind only.
#[derive(Clone, Debug)]
pub struct LexerTables<C> {
    /// By byte: its cell in a row, from 1.
    pub classes: [u8; 256],
    /// The row of the start state.
    pub start: usize,
    /// The rows.
    pub rows: C,
}

impl Match {
    /// The number that stands for this match.
    pub fn encode(self) -> usize {
        match self {
            Self::None => 0,
            Self::Skip => 1,
            Self::Terminal(terminal) => terminal.index(),
        }
    }
}

impl<C: Column, D: Deref<Target = LexerTables<C>> + Copy> Dfa for D {
    #[inline(always)]
    fn start(self) -> LexState {
        LexState(self.start)
    }

    #[inline(always)]
    fn next(self, state: LexState, byte: u8) -> LexState {
        LexState(self.rows.at(state.0 + usize::from(self.classes[usize::from(byte)])))
    }

    #[inline(always)]
    fn matched(self, state: LexState) -> Match {
        match self.rows.at(state.0) {
            0 => Match::None,
            1 => Match::Skip,
            terminal => Match::Terminal(TerminalId::new(terminal)),
        }
    }
}
