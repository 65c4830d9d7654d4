//! The *modal* lexer, for grammars in which the longest match is not the whole story.
//!
//! A grammar gets it by using modes, lookahead, anchors, `until`, error spellings, `contextual` or
//! `layout`. All other grammars keep the *plain* lexer, and link none of this unless they use
//! streams.
//!
//! There is still one DFA, with a start for each mode. Most of its states name a terminal or a
//! skip, as in the plain lexer. Any other state has an [`Outcome`] that stands for a ranked list of
//! [`Candidate`]s, each with its conditions and its actions. With
//!
//! ```text
//! GT = ">", contextual SHR = ">>"
//! ```
//!
//! the state after `>` is just `GT`, and the state after `>>` lists `SHR`, if the parser accepts it.
//! The fast path runs the DFA until it stops, and tries the list of that last state. Only if nothing
//! in it takes part does the reference go back for a shorter match. So the parser is asked about
//! `SHR` only where the text has `>>`.
//!
//! | Module | Holds |
//! |---|---|
//! | `rules` | The tables |
//! | `state` | The stacks of modes and of indentation, as one value |
//! | `oracle` | The questions for the parser |
//! | `machine` | The loop over matches, with its fast path |
//! | `matcher`, `tails` | The reference for one match, and what keeps its time linear |
//! | `until`, `layout` | Those two features |
//! | `edits` | What the edits of a repair do to the lexer's state |
//! | `feed`, `stream` | Feeding a parser from a whole text, and from bytes as they arrive |

mod edits;
mod feed;
mod layout;
mod machine;
mod matcher;
mod oracle;
mod resume;
mod rules;
mod state;
mod stream;
mod tails;
mod until;

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use super::{Dfa, Lexeme};
use crate::engine::{Kind, TerminalId};
use crate::error::{LineCounter, ParseError};
pub(crate) use machine::{Machine, Step};
pub(crate) use oracle::{NoParser, Oracle};
pub use resume::LexerState;
pub use rules::{
    Ahead, Candidate, Closer, Effect, Insertion, Mode, ModeChange, ModeId, Outcome, Rules, Slice,
    is_line_start,
};
pub(crate) use state::Cursor;
pub use stream::Stream;

/// A text, or as much of it as has arrived.
#[derive(Clone, Copy)]
pub(crate) struct Input<'t> {
    text: &'t str,
    is_complete: bool,
}

impl<'t> Input<'t> {
    #[inline(always)]
    pub fn whole(text: &'t str) -> Self {
        Self { text, is_complete: true }
    }

    /// The part of `text` before `end`, which is a character boundary.
    pub fn up_to(text: &'t str, end: usize) -> Self {
        Self { text: &text[..end], is_complete: end == text.len() }
    }

    /// Whether no later text can change a match at which the DFA has stopped at `end`.
    #[inline(always)]
    fn is_decided(self, end: usize) -> bool {
        self.is_complete || end < self.text.len()
    }

    #[inline(always)]
    pub fn lexeme<K: Kind>(self, terminal: TerminalId, range: Range<usize>) -> Lexeme<'t, K> {
        debug_assert!(self.text.get(range.clone()).is_some(), "a token is whole characters");
        // Indexing could panic, and so would be paid for even where the text is not used.
        let text = self.text.get(range.clone()).unwrap_or_default();
        Lexeme { kind: K::from_id(terminal), text, range }
    }
}

/// Splits a text into the [`Lexeme`]s of a grammar. A generated module's `Lexer` wraps it.
///
/// As an iterator it has no parser to ask, and treats contextual terminals as unmarked. After an
/// error, iteration goes on after the faulty text.
#[derive(Clone)]
pub struct ModalLexer<'t, K, D> {
    dfa: D,
    text: &'t str,
    machine: Machine,
    lines: LineCounter,
    kind: PhantomData<fn() -> K>,
}

impl<'t, K: Kind, D: Dfa<K>> ModalLexer<'t, K, D> {
    /// A lexer at the start of `text`, or after its byte-order mark.
    pub fn new(dfa: D, text: &'t str) -> Self {
        let (machine, lines) = (Machine::new(dfa, text), LineCounter::default());
        Self { dfa, text, machine, lines, kind: PhantomData }
    }

    /// The text that has not been lexed.
    pub fn remainder(&self) -> &'t str {
        &self.text[self.offset()..]
    }

    /// The byte offset at which the remainder starts.
    pub fn offset(&self) -> usize {
        self.machine.cursor.position
    }

    /// Passes over `bytes` of the remainder, which the caller has lexed by hand.
    ///
    /// # Panics
    ///
    /// If that ends inside a character or past the text.
    pub fn bump(&mut self, bytes: usize) {
        assert!(self.remainder().is_char_boundary(bytes), "bump must end on a character boundary");
        self.machine.cursor.position += bytes;
    }

    pub(crate) fn steps(&self) -> usize {
        self.machine.memory.steps
    }

    #[inline(always)]
    pub(crate) fn next_for(
        &mut self,
        oracle: &mut impl Oracle,
    ) -> Option<Result<Lexeme<'t, K>, ParseError>> {
        let input = Input::whole(self.text);
        match self.machine.step(self.dfa, input, oracle) {
            Step::Token(terminal, range) => Some(Ok(input.lexeme(terminal, range))),
            Step::Error(mut error) => {
                error.locate_with(self.text, &mut self.lines);
                Some(Err(error))
            }
            Step::End | Step::Starved => None,
        }
    }
}

impl<'t, K: Kind, D: Dfa<K>> Iterator for ModalLexer<'t, K, D> {
    type Item = Result<Lexeme<'t, K>, ParseError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_for(&mut { NoParser::ALLOWING })
    }
}

impl<K: Kind, D: Dfa<K>> FusedIterator for ModalLexer<'_, K, D> {}

impl<K, D> fmt::Debug for ModalLexer<'_, K, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = self.machine.cursor.position;
        f.debug_struct("Lexer").field("offset", &offset).finish_non_exhaustive()
    }
}
