//! Stopping a lexer right after a token, and taking it up there in another text.

use super::Machine;
use super::state::{Cursor, Line, State};

/// A state with more pushed modes and runs of indentation than this is not handed out. A syntax tree
/// keeps many states, which would take quadratic memory in a text that only nests.
const LARGEST_STATE: usize = 256;

/// All that a lexer knows right after a token, apart from its offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexerState(State);

impl Machine {
    /// Whether the lexer stands at the end of a token, and holds no offset but that one.
    #[inline]
    pub fn is_at_rest(&self) -> bool {
        let Cursor { state, position, previous_end, indentation, skip_pushes, .. } = &self.cursor;
        position == previous_end
            && (state.line == Line::Open || *indentation == (*position..*position))
            && skip_pushes.is_empty()
            && state.depth() + state.indents.run_count() <= LARGEST_STATE
    }

    pub fn state(&self) -> LexerState {
        LexerState(self.cursor.state.clone())
    }

    /// The number of tokens so far.
    pub fn token_count(&self) -> usize {
        self.cursor.count
    }

    /// Puts the lexer at rest at `position`, after `count` tokens.
    pub fn resume(&mut self, state: &LexerState, position: usize, count: usize) {
        let cursor = &mut self.cursor;
        cursor.state.clone_from(&state.0);
        (cursor.position, cursor.previous_end, cursor.count) = (position, position, count);
        cursor.indentation = position..position;
    }

    /// How far the reference has looked since the last call.
    pub fn take_furthest(&mut self) -> usize {
        core::mem::take(&mut self.memory.furthest)
    }
}
