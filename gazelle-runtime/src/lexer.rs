//! The longest match over a byte DFA, in linear time.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::error::{LineCounter, ParseError, Place};
use crate::ids::TerminalId;

/// A state of a lexer's DFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LexState(pub(crate) usize);

impl LexState {
    pub(crate) const DEAD: Self = Self(0);
}

/// What the text up to a state is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// Nothing yet.
    None,
    /// Text to pass over.
    Skip,
    /// A token.
    Terminal(TerminalId),
}

/// A DFA over the bytes of valid UTF-8.
pub trait Dfa: Copy {
    /// The state before a token's first byte.
    fn start(self) -> LexState;
    /// The state after `byte`.
    fn next(self, state: LexState, byte: u8) -> LexState;
    /// What ends in `state`.
    fn matched(self, state: LexState) -> Match;
    /// Where the bytes from `from` on stop keeping the DFA in `state`, or some place before that.
    fn stay(self, state: LexState, bytes: &[u8], from: usize) -> usize;
    /// Whether it is certain that no byte but those that `stay` passes over leads on from `state`.
    fn is_closed(self, state: LexState) -> bool;
}

/// A terminal without its value: a generated `TerminalKind`, or a [`TerminalId`].
pub trait Kind: Copy {
    /// The terminal's place in the tables.
    fn id(self) -> TerminalId;
    /// The declared terminal at that place.
    fn from_id(id: TerminalId) -> Self;
}

impl Kind for TerminalId {
    fn id(self) -> TerminalId {
        self
    }

    fn from_id(id: TerminalId) -> Self {
        id
    }
}

/// One token of a text, before it has a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexeme<'t, K> {
    /// Its terminal.
    pub kind: K,
    /// Its text.
    pub text: &'t str,
    /// Its bytes in the whole text.
    pub range: Range<usize>,
}

/// Splits a text into the [`Lexeme`]s of a grammar. A generated module's `Lexer` wraps it.
///
/// The longest match wins, then a literal over a pattern, then the earlier declaration. After an
/// error, iteration goes on behind the text that did not lex.
#[derive(Clone)]
pub struct Lexer<'t, K, D> {
    dfa: D,
    text: &'t str,
    position: usize,
    count: usize,
    /// States from which the text at `position` is known to lead to no match. A scan that falls
    /// into one stops, so a long near miss such as an unclosed comment is paid for only once.
    doomed: Vec<LexState>,
    lines: LineCounter,
    kind: PhantomData<fn() -> K>,
}

/// A near miss up to this long is cheaper to scan again than to remember.
const SHORT_MISS: usize = 16;

impl<'t, K: Kind, D: Dfa> Lexer<'t, K, D> {
    /// A lexer at the start of `text`, or behind its byte-order mark.
    pub fn new(dfa: D, text: &'t str) -> Self {
        let position = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        let lines = LineCounter::default();
        Self { dfa, text, position, count: 0, doomed: Vec::new(), lines, kind: PhantomData }
    }

    /// The text that has not been lexed.
    pub fn remainder(&self) -> &'t str {
        &self.text[self.position..]
    }

    /// The byte offset at which the remainder starts.
    pub fn offset(&self) -> usize {
        self.position
    }

    /// Passes over `bytes` of the remainder, which the caller has lexed by hand.
    ///
    /// # Panics
    ///
    /// If that ends inside a character or past the text.
    pub fn bump(&mut self, bytes: usize) {
        assert!(self.remainder().is_char_boundary(bytes), "bump must end on a character boundary");
        self.advance_to(self.position + bytes);
    }

    fn advance_to(&mut self, end: usize) {
        let passed = &self.text.as_bytes()[self.position..end];
        for state in &mut self.doomed {
            *state = passed.iter().fold(*state, |state, &byte| step(self.dfa, state, byte));
        }
        self.doomed.retain(|&state| state != LexState::DEAD);
        self.doomed.sort_unstable();
        self.doomed.dedup();
        self.position = end;
    }

    /// The state in which the DFA stops when it starts at `end`, and where that is.
    #[inline(always)]
    fn run(&self, mut end: usize) -> (LexState, usize) {
        let (bytes, mut state) = (self.text.as_bytes(), self.dfa.start());
        while let Some(&byte) = bytes.get(end) {
            let next = self.dfa.next(state, byte);
            if next == LexState::DEAD {
                break;
            }
            state = next;
            end = self.dfa.stay(state, bytes, end + 1);
            if self.dfa.is_closed(state) {
                break;
            }
        }
        (state, end)
    }

    /// Finds the next token, and where it starts.
    #[inline(always)]
    fn token(&mut self) -> Option<Result<(TerminalId, usize), ParseError>> {
        // Nearly always the DFA stops right behind the match, so none has to be remembered.
        if self.doomed.is_empty() {
            let mut start = self.position;
            loop {
                let (state, end) = self.run(start);
                match self.dfa.matched(state) {
                    Match::Terminal(terminal) => {
                        self.position = end;
                        return Some(Ok((terminal, start)));
                    }
                    Match::Skip => start = end,
                    Match::None => break,
                }
            }
            self.position = start;
        }
        self.token_with_care()
    }

    #[cold]
    fn token_with_care(&mut self) -> Option<Result<(TerminalId, usize), ParseError>> {
        while self.position < self.text.len() {
            let start = self.position;
            match self.scan_with_care() {
                Match::Skip => {}
                Match::None => return Some(Err(self.reject())),
                Match::Terminal(terminal) => return Some(Ok((terminal, start))),
            }
        }
        None
    }

    /// Takes the longest match at `position`. Without one, nothing is taken.
    fn scan_with_care(&mut self) -> Match {
        let mut doomed = self.doomed.clone();
        let (mut state, mut end) = (self.dfa.start(), self.position);
        let (mut best, mut best_state, mut best_end) = (Match::None, state, end);
        for &byte in &self.text.as_bytes()[self.position..] {
            state = self.dfa.next(state, byte);
            if state == LexState::DEAD {
                break;
            }
            end += 1;
            let matched = self.dfa.matched(state);
            if matched != Match::None {
                (best, best_state, best_end) = (matched, state, end);
            }
            doomed.iter_mut().for_each(|other| *other = step(self.dfa, *other, byte));
            if doomed.contains(&state) {
                break;
            }
        }
        self.advance_to(best_end);
        if end - best_end > SHORT_MISS {
            self.doomed.push(best_state);
        }
        best
    }

    /// Passes over characters until something matches, and reports them.
    #[cold]
    fn reject(&mut self) -> ParseError {
        let start = self.position;
        while let Some(character) = self.remainder().chars().next() {
            self.advance_to(self.position + character.len_utf8());
            let (position, doomed) = (self.position, self.doomed.clone());
            if self.scan_with_care() != Match::None {
                (self.position, self.doomed) = (position, doomed);
                break;
            }
        }
        let range = start..self.position;
        let place = Place { index: self.count, range: range.clone() };
        let mut error = ParseError::unlexed(&self.text[range], place);
        error.locate_with(self.text, &mut self.lines);
        error
    }
}

fn step(dfa: impl Dfa, state: LexState, byte: u8) -> LexState {
    if state == LexState::DEAD { state } else { dfa.next(state, byte) }
}

impl<'t, K: Kind, D: Dfa> Iterator for Lexer<'t, K, D> {
    type Item = Result<Lexeme<'t, K>, ParseError>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (terminal, start) = match self.token()? {
            Ok(token) => token,
            Err(error) => return Some(Err(error)),
        };
        self.count += 1;
        let range = start..self.position;
        // Indexing could panic, and so would be paid for even where the text is not used.
        let text = self.text.get(range.clone()).unwrap_or_default();
        Some(Ok(Lexeme { kind: K::from_id(terminal), text, range }))
    }
}

impl<K: Kind, D: Dfa> FusedIterator for Lexer<'_, K, D> {}

impl<K, D> fmt::Debug for Lexer<'_, K, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexer").field("offset", &self.position).finish_non_exhaustive()
    }
}
