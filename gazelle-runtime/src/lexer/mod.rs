//! The built-in lexer: the longest match over a byte DFA, in linear time.
//!
//! Like the parser, it has a reference and a fast path. The reference runs the DFA one byte at a
//! time, and backs up to the last match. The fast path is code in a generated module, or a tight
//! loop over a table. It deals with the tokens that end exactly where the DFA stops, which is
//! nearly all of them, and leaves the others to the reference.
//!
//! This is the *plain* lexer. Grammars that need more than the longest match have the [`modal`] one.

mod dfa;
mod feed;
mod misses;
pub(crate) mod modal;

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::engine::Kind;
use crate::error::{Evidence, LineCounter, ParseError, Place};
pub use dfa::{Dfa, LexState, Match, Scan};
pub(crate) use feed::readings;
pub use feed::{FromText, without_pattern};
use misses::{Misses, SPACING};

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
/// error, iteration goes on after the text that did not lex.
#[derive(Clone)]
pub struct Lexer<'t, K, D> {
    dfa: D,
    text: &'t str,
    /// Where the next match starts. It is always on a character boundary.
    position: usize,
    /// The number of tokens so far.
    count: usize,
    misses: Misses,
    lines: LineCounter,
    kind: PhantomData<fn() -> K>,
}

impl<'t, K: Kind, D: Dfa<K>> Lexer<'t, K, D> {
    /// A lexer at the start of `text`, or after its byte-order mark.
    pub fn new(dfa: D, text: &'t str) -> Self {
        let position = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        let (misses, lines) = (Misses::default(), LineCounter::default());
        Self { dfa, text, position, count: 0, misses, lines, kind: PhantomData }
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
        self.position += bytes;
    }

    /// Moves past the next token, and returns its terminal and where it starts.
    #[inline(always)]
    fn token(&mut self) -> Option<Result<(K, usize), ParseError>> {
        // The fast path does not know of earlier near misses, and so could repeat them.
        if self.position >= self.misses.horizon {
            let (bytes, mut start) = (self.text.as_bytes(), self.position);
            loop {
                start = self.dfa.blanks(bytes, start);
                match self.dfa.scan(bytes, start) {
                    Scan::Token(kind, end) => {
                        self.position = end;
                        return Some(Ok((kind, start)));
                    }
                    Scan::Skip(end) => start = end,
                    Scan::Unsure => break,
                }
            }
            self.position = start;
        }
        self.token_by_reference()
    }

    #[cold]
    #[inline(never)]
    fn token_by_reference(&mut self) -> Option<Result<(K, usize), ParseError>> {
        while self.position < self.text.len() {
            let start = self.position;
            let (matched, end, viable_bytes) = self.longest_match();
            self.position = end;
            match matched {
                Match::Skip => {}
                Match::None => return Some(Err(self.unlexed(viable_bytes))),
                Match::Terminal(terminal) => return Some(Ok((K::from_id(terminal), start))),
            }
        }
        None
    }

    /// The longest match at `position` and its end, which is `position` if nothing matches. Last
    /// comes the number of bytes for which the DFA stayed alive.
    fn longest_match(&mut self) -> (Match, usize, usize) {
        let bytes = self.text.as_bytes();
        let (mut state, mut end) = (self.dfa.start(), self.position);
        let (mut best, mut best_end) = (Match::None, end);
        // Each time round, the text from `position` to `end` leads to `state`, which is alive.
        while let Some(&byte) = bytes.get(end) {
            state = self.dfa.next(state, byte);
            if state == LexState::DEAD {
                break;
            }
            end += 1;
            let matched = self.dfa.matched(state);
            if matched != Match::None {
                (best, best_end) = (matched, end);
            }
            if end.is_multiple_of(SPACING) {
                if self.misses.contains((end, state)) {
                    return (best, best_end, Evidence::UNKNOWN);
                }
                // A short near miss is cheaper to repeat than to remember. If this one matches
                // after all, the lexer moves on past the pair, which then does no harm.
                if end - best_end > SPACING {
                    self.misses.insert((end, state), best_end);
                }
            }
        }
        (best, best_end, end - self.position)
    }

    /// Passes over characters until something matches, and reports them.
    fn unlexed(&mut self, viable_bytes: usize) -> ParseError {
        let start = self.position;
        while self.position < self.text.len() {
            self.position += 1;
            let is_boundary = self.text.is_char_boundary(self.position);
            if is_boundary && let (Match::Skip | Match::Terminal(_), end, _) = self.longest_match()
            {
                // This match will be looked for again, so its own pairs must not stop that.
                self.misses.forget_up_to(end);
                break;
            }
        }
        let place = Place { index: self.count, range: start..self.position };
        let mut error = ParseError::unlexed(self.text, place, viable_bytes);
        error.locate_with(self.text, &mut self.lines);
        error
    }
}

impl<'t, K: Kind, D: Dfa<K>> Iterator for Lexer<'t, K, D> {
    type Item = Result<Lexeme<'t, K>, ParseError>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (kind, start) = match self.token()? {
            Ok(token) => token,
            Err(error) => return Some(Err(error)),
        };
        self.count += 1;
        let range = start..self.position;
        debug_assert!(self.text.get(range.clone()).is_some(), "a token is whole characters");
        // Indexing could panic, and so would be paid for even where the text is not used.
        let text = self.text.get(range.clone()).unwrap_or_default();
        Some(Ok(Lexeme { kind, text, range }))
    }
}

impl<K: Kind, D: Dfa<K>> FusedIterator for Lexer<'_, K, D> {}

impl<K, D> fmt::Debug for Lexer<'_, K, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexer").field("offset", &self.position).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
