//! The lexer's tables.

use core::ops::{Deref, Range};

use super::Column;
use crate::engine::Kind;
use crate::lexer::{Dfa, LexState, Match, Scan};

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
    /// The rows that stay in their state on some bytes. The cell before each holds one bit, which
    /// those bytes have in `loops`: a run of them takes one look-up a byte, and none waits for another.
    pub looping: Range<usize>,
    /// By byte: the loops that take it.
    pub loops: [u8; 256],
    /// From this row on, no byte leads to another state.
    pub first_closed: usize,
    /// The rows.
    pub rows: C,
}

impl<C: Column> LexerTables<C> {
    #[inline(always)]
    fn next(&self, state: LexState, byte: u8) -> LexState {
        LexState(self.rows.at(state.0 + usize::from(self.classes[usize::from(byte)])))
    }

    /// The end of the run of bytes, from `from` on, that `loops` knows to keep the DFA in `state`.
    #[inline(always)]
    fn stay(&self, state: LexState, bytes: &[u8], from: usize) -> usize {
        if !self.looping.contains(&state.0) {
            return from;
        }
        let bit = self.rows.at(state.0 - 1) as u8;
        let leaves = |&byte: &u8| self.loops[usize::from(byte)] & bit == 0;
        let mut end = from;
        while let Some(chunk) = bytes.get(end..).and_then(<[u8]>::first_chunk::<8>) {
            if let Some(length) = chunk.iter().position(leaves) {
                return end + length;
            }
            end += chunk.len();
        }
        while bytes.get(end).is_some_and(|byte| !leaves(byte)) {
            end += 1;
        }
        end
    }

    /// The fast path for a match that starts in `state`.
    #[inline(always)]
    pub(crate) fn scan_from<K: Kind>(
        &self,
        mut state: LexState,
        text: &[u8],
        mut at: usize,
    ) -> Scan<K> {
        while let Some(&byte) = text.get(at) {
            let next = self.next(state, byte);
            if next == LexState::DEAD {
                break;
            }
            state = next;
            at = self.stay(state, text, at + 1);
            if state.0 >= self.first_closed {
                break;
            }
        }
        match Match::decode(self.rows.at(state.0)) {
            Match::Terminal(terminal) => Scan::Token(K::from_id(terminal), at),
            Match::Skip => Scan::Skip(at),
            Match::None => Scan::Unsure,
        }
    }
}

impl<K: Kind, C: Column, D: Deref<Target = LexerTables<C>> + Copy> Dfa<K> for D {
    #[inline(always)]
    fn start(self) -> LexState {
        LexState(self.start)
    }

    #[inline(always)]
    fn next(self, state: LexState, byte: u8) -> LexState {
        LexerTables::next(&self, state, byte)
    }

    #[inline(always)]
    fn matched(self, state: LexState) -> Match {
        Match::decode(self.rows.at(state.0))
    }

    #[inline(always)]
    fn scan(self, text: &[u8], at: usize) -> Scan<K> {
        self.scan_from(LexState(self.start), text, at)
    }
}
