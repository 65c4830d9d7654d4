//! The lexer of a grammar that was loaded at run time.

use alloc::{string::String, vec::Vec};
use core::iter::FusedIterator;

use super::LoadedLexer;
use crate::engine::TerminalId;
use crate::error::ParseError;
use crate::lexer::modal::{Candidate, Closer, Insertion, ModalLexer, Mode, ModeId, Outcome, Rules};
use crate::lexer::{Dfa, LexState, Lexeme, Match, Scan};

/// The [`Rules`] of a modal lexer, as the generator makes them. A plain lexer has no modes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Rules` describes them")]
pub struct LoadedRules {
    pub terminal_count: usize,
    pub modes: Vec<Mode>,
    pub candidates: Vec<Candidate>,
    pub closers: Vec<Closer>,
    pub classes: Vec<(char, char)>,
    pub texts: String,
    pub layout: Option<[Outcome; 3]>,
    pub insertions: Vec<Insertion>,
}

/// A loaded grammar's DFA, with its rules.
#[derive(Clone, Copy, Debug)]
pub struct LoadedDfa<'l>(pub(super) &'l LoadedLexer, pub(super) &'l LoadedRules);

impl Dfa<TerminalId> for LoadedDfa<'_> {
    const MAY_BE_MODAL: bool = true;

    #[inline(always)]
    fn is_modal(self) -> bool {
        !self.1.modes.is_empty()
    }

    #[inline(always)]
    fn start(self) -> LexState {
        Dfa::<TerminalId>::start(self.0)
    }

    #[inline(always)]
    fn next(self, state: LexState, byte: u8) -> LexState {
        Dfa::<TerminalId>::next(self.0, state, byte)
    }

    #[inline(always)]
    fn matched(self, state: LexState) -> Match {
        Dfa::<TerminalId>::matched(self.0, state)
    }

    #[inline(always)]
    fn scan(self, text: &[u8], at: usize) -> Scan<TerminalId> {
        self.0.scan(text, at)
    }

    #[inline(always)]
    fn rules(&self) -> Rules<'_> {
        let LoadedRules {
            terminal_count, modes, candidates, closers, classes, texts, layout, ..
        } = self.1;
        let rules = Rules::new(
            if self.is_modal() { *terminal_count } else { usize::MAX },
            modes,
            candidates,
        );
        let rules = rules.with_closers(closers).with_classes(classes).with_texts(texts);
        let rules = rules.with_insertions(&self.1.insertions);
        layout.map_or(rules, |terminals| rules.with_layout(terminals))
    }

    #[inline(always)]
    fn scan_in(self, mode: ModeId, text: &[u8], at: usize) -> Scan<Outcome> {
        let start = self.1.modes.get(mode.index()).map_or(self.0.start, |it| it.start_at(text, at));
        self.0.scan_from::<TerminalId>(LexState(start), text, at).numbered()
    }
}

/// The tokens of a text, for a loop of one's own. [`Language::lexer`](super::Language::lexer) makes
/// one.
///
/// As an iterator it treats contextual terminals as unmarked, and a parser's `next_lexeme` gives
/// them their meaning. After an error it goes on after the faulty text.
#[derive(Clone, Debug)]
pub struct Lexer<'l, 't>(pub(super) ModalLexer<'t, TerminalId, LoadedDfa<'l>>);

impl<'t> Lexer<'_, 't> {
    /// The text that has not been lexed.
    pub fn remainder(&self) -> &'t str {
        self.0.remainder()
    }

    /// The byte offset at which the remainder starts.
    pub fn offset(&self) -> usize {
        self.0.offset()
    }

    /// Passes over `bytes` of the remainder, which the caller has lexed by hand.
    ///
    /// # Panics
    ///
    /// If that ends inside a character or past the text.
    pub fn bump(&mut self, bytes: usize) {
        self.0.bump(bytes);
    }

    /// The bytes that the lexer's reference has read, for tests of linear time.
    #[doc(hidden)]
    pub fn steps(&self) -> usize {
        self.0.steps()
    }
}

impl<'t> Iterator for Lexer<'_, 't> {
    type Item = Result<Lexeme<'t, TerminalId>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl FusedIterator for Lexer<'_, '_> {}

#[doc(hidden)]
impl<'l, 't> AsMut<ModalLexer<'t, TerminalId, LoadedDfa<'l>>> for Lexer<'l, 't> {
    fn as_mut(&mut self) -> &mut ModalLexer<'t, TerminalId, LoadedDfa<'l>> {
        &mut self.0
    }
}
