//! The lexer of a generated module: compressed tables for the whole DFA, and code for its hot part.

use core::marker::PhantomData;

use super::{Cells, ModeId, Outcome, Rules};
use crate::engine::Kind;
use crate::lexer::{self, LexState, Match, Scan};

/// A DFA in which each state has a *row*: a list of ranges of bytes, each with the state that it
/// leads to. State 0 is the dead state, and state 1 is the start in the mode `main`.
///
/// A range ends at its last byte, and starts after the range before it. A state can have a *base*,
/// which is another state whose row it mostly shares. The state after the `i` of `if`, say, lists
/// only the `f`, and leaves all other bytes to the state inside a name. A byte goes to the base if
/// its range leads to [`AS_BASE`](Self::AS_BASE), or if it lies after the last range. The dead
/// state stands for "no base".
#[derive(Debug)]
pub struct LexerTables {
    matches: Cells,
    bases: Cells,
    row_starts: Cells,
    last_bytes: &'static [u8],
    targets: Cells,
}

impl LexerTables {
    /// As a target, this sends a byte to the base. No byte leads to the start, so its number is free.
    pub const AS_BASE: usize = 1;

    /// The tables, from three arrays by state and two by range. `matches` holds what
    /// [`Match::encode`] gives. `row_starts` has one more number, which ends the last row.
    pub const fn new(
        matches: Cells,
        bases: Cells,
        row_starts: Cells,
        last_bytes: &'static [u8],
        targets: Cells,
    ) -> Self {
        Self { matches, bases, row_starts, last_bytes, targets }
    }

    #[inline]
    fn next(&self, mut state: usize, byte: u8) -> usize {
        // A base has no base of its own, so this goes round twice at the most.
        while state != LexState::DEAD.0 {
            let (first, end) = (self.row_starts.at(state), self.row_starts.at(state + 1));
            // Rows are short, and a binary search would have to wait for each of its loads.
            let before = self.last_bytes[first..end].iter().take_while(|&&last| last < byte);
            let range = first + before.count();
            if range < end && self.targets.at(range) != Self::AS_BASE {
                return self.targets.at(range);
            }
            state = self.bases.at(state);
        }
        state
    }
}

/// What a generated module knows of its patterns.
pub trait Patterns {
    /// A terminal without its value.
    type Kind: Kind;
    /// The whole DFA.
    const TABLES: &LexerTables;
    /// The rules of a modal lexer. It has `blanks_in` and `scan_in` in place of `blanks` and `scan`.
    const RULES: Option<&Rules<'static>> = None;

    /// The end of any number of skipped matches from `at` on.
    #[inline(always)]
    fn blanks(_text: &[u8], at: usize) -> usize {
        at
    }

    /// The match at `at`, if it is a simple one.
    #[inline(always)]
    fn scan(_text: &[u8], _at: usize) -> Scan<Self::Kind> {
        Scan::Unsure
    }

    /// As [`blanks`](Self::blanks), in one mode.
    #[inline(always)]
    fn blanks_in(_mode: ModeId, text: &[u8], at: usize) -> usize {
        Self::blanks(text, at)
    }

    /// As [`scan`](Self::scan), in one mode.
    #[inline(always)]
    fn scan_in(_mode: ModeId, text: &[u8], at: usize) -> Scan<Outcome> {
        Self::scan(text, at).numbered()
    }
}

/// The DFA of the patterns `P`. It takes no space.
#[derive(Debug)]
pub struct Dfa<P>(PhantomData<fn() -> P>);

impl<P> Dfa<P> {
    /// The DFA.
    pub const NEW: Self = Self(PhantomData);
}

impl<P> Clone for Dfa<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Dfa<P> {}

impl<P: Patterns> lexer::Dfa<P::Kind> for Dfa<P> {
    const MAY_BE_MODAL: bool = P::RULES.is_some();

    #[inline]
    fn start(self) -> LexState {
        LexState(1)
    }

    #[inline]
    fn next(self, state: LexState, byte: u8) -> LexState {
        LexState(P::TABLES.next(state.0, byte))
    }

    #[inline]
    fn matched(self, state: LexState) -> Match {
        Match::decode(P::TABLES.matches.at(state.0))
    }

    #[inline(always)]
    fn blanks(self, text: &[u8], at: usize) -> usize {
        P::blanks(text, at)
    }

    #[inline(always)]
    fn scan(self, text: &[u8], at: usize) -> Scan<P::Kind> {
        P::scan(text, at)
    }

    #[inline(always)]
    fn rules(&self) -> Rules<'_> {
        P::RULES.map_or(Rules::PLAIN, |rules| *rules)
    }

    #[inline(always)]
    fn blanks_in(self, mode: ModeId, text: &[u8], at: usize) -> usize {
        P::blanks_in(mode, text, at)
    }

    #[inline(always)]
    fn scan_in(self, mode: ModeId, text: &[u8], at: usize) -> Scan<Outcome> {
        P::scan_in(mode, text, at)
    }
}

/// `word` in lower case, written to `buffer`. It is empty if it does not fit there.
#[inline]
pub fn lowercase<'a>(word: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    let Some(buffer) = buffer.get_mut(..word.len()) else { return &[] };
    buffer.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte.to_ascii_lowercase());
    buffer
}
