//! What the lexer asks of a grammar's patterns, whatever format they are stored in.

use super::modal::{ModeId, Outcome, Rules};
use crate::engine::{Kind, TerminalId};

/// A state of a lexer's DFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LexState(pub(crate) usize);

impl LexState {
    /// The state from which nothing can match.
    pub(crate) const DEAD: Self = Self(0);
}

/// What the text up to a state is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// Nothing yet.
    None,
    /// Text to pass over.
    Skip,
    /// A token. In a modal lexer, the number is that of an [`Outcome`].
    Terminal(TerminalId),
}

impl Match {
    /// The number that stands for this match. The terminals 0 and 1 never come from a lexer.
    pub fn encode(self) -> usize {
        match self {
            Self::None => 0,
            Self::Skip => 1,
            Self::Terminal(terminal) => terminal.index(),
        }
    }

    #[inline(always)]
    pub(crate) fn decode(number: usize) -> Self {
        match number {
            0 => Self::None,
            1 => Self::Skip,
            terminal => Self::Terminal(TerminalId::new(terminal)),
        }
    }
}

/// What the fast path found at some place in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan<K> {
    /// The longest match is a token of this terminal, and ends at this offset.
    Token(K, usize),
    /// The longest match is text to pass over, and ends at this offset.
    Skip(usize),
    /// The case is not a simple one, so the DFA has to be run.
    Unsure,
}

impl<K: Kind> Scan<K> {
    /// This result as the modal lexer takes it.
    #[inline(always)]
    pub(crate) fn numbered(self) -> Scan<Outcome> {
        match self {
            Self::Token(kind, end) => Scan::Token(Outcome::new(kind.id().index()), end),
            Self::Skip(end) => Scan::Skip(end),
            Self::Unsure => Scan::Unsure,
        }
    }
}

/// A DFA over the bytes of valid UTF-8, with a fast path. `K` is the type of its terminals.
pub trait Dfa<K>: Copy {
    /// Unless this is set, code that only a modal lexer needs is not even compiled.
    const MAY_BE_MODAL: bool = false;

    /// Whether only the modal lexer can run it.
    #[inline(always)]
    fn is_modal(self) -> bool {
        Self::MAY_BE_MODAL
    }

    /// The state before a token's first byte.
    fn start(self) -> LexState;
    /// The state after `byte`. `state` is not the dead one.
    fn next(self, state: LexState, byte: u8) -> LexState;
    /// What ends in `state`.
    fn matched(self, state: LexState) -> Match;

    /// The fast path for text that is skipped: the end of any number of matches from `at` on.
    #[inline(always)]
    fn blanks(self, _text: &[u8], at: usize) -> usize {
        at
    }

    /// The fast path for the match at `at`. It reads no further than the DFA would.
    fn scan(self, text: &[u8], at: usize) -> Scan<K>;

    /// What the modal lexer needs besides.
    #[inline(always)]
    fn rules(&self) -> Rules<'_> {
        Rules::PLAIN
    }

    /// As [`blanks`](Self::blanks), for the modal lexer.
    #[inline(always)]
    fn blanks_in(self, _mode: ModeId, text: &[u8], at: usize) -> usize {
        self.blanks(text, at)
    }

    /// As [`scan`](Self::scan), for the modal lexer.
    #[inline(always)]
    fn scan_in(self, _mode: ModeId, text: &[u8], at: usize) -> Scan<Outcome>
    where
        K: Kind,
    {
        self.scan(text, at).numbered()
    }
}
