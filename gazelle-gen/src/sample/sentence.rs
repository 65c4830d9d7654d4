//! Sentences, and what their tokens bring.

use std::fmt;

use gazelle_runtime::dynamic::{Event, EventParser, Language, Start, Token};
use gazelle_runtime::{Precedence, Resolution};

use super::Rng;
use crate::grammar::{Grammar, Terminal, TerminalId};
use crate::syntax::Modifier;

/// An input that the parser accepts.
///
/// It prints as its text or, for want of one, in the format of `gazelle-gen parse --tokens`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sentence {
    /// Its tokens.
    pub words: Vec<Word>,
    /// Text that the parser reads as exactly those tokens, if the sampler
    /// [writes text](super::Sampler::writes_text).
    pub text: Option<String>,
}

/// A token of a [`Sentence`]. It prints as `NAME[:text][@mark]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Its terminal.
    pub terminal: TerminalId,
    /// The terminal's name.
    pub name: String,
    /// Text that is read as the terminal, if that carries a value and has a text.
    pub text: Option<String>,
    /// What it brings to settle a conflict.
    pub mark: Option<Mark>,
}

/// What a token brings to settle a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// For a `prec` terminal.
    Precedence(Precedence),
    /// For a `conflict` terminal.
    Resolution(Resolution),
}

impl Word {
    /// The token to push.
    pub fn token(&self) -> Token {
        token(self.terminal, self.mark)
    }
}

pub(crate) fn token(terminal: TerminalId, mark: Option<Mark>) -> Token {
    let token = Token::new(terminal);
    match mark {
        None => token,
        Some(Mark::Precedence(precedence)) => token.with_precedence(precedence),
        Some(Mark::Resolution(resolution)) => token.with_resolution(resolution),
    }
}

/// All that the parser does with `tokens`, if it accepts them.
pub(crate) fn run(
    language: &Language,
    start: Start,
    tokens: impl Iterator<Item = Token>,
) -> Option<Vec<Event>> {
    run_on(&mut language.event_parser(start), tokens)
}

/// As [`run`], on a fresh parser of the caller's.
pub(crate) fn run_on(
    parser: &mut EventParser<'_>,
    tokens: impl Iterator<Item = Token>,
) -> Option<Vec<Event>> {
    let mut events = Vec::new();
    // Asking first saves making a message for each refusal.
    for token in tokens {
        parser.accepts(token).then_some(())?;
        events.extend_from_slice(parser.push(token).ok()?);
    }
    parser.is_complete().then_some(())?;
    events.extend_from_slice(parser.finish().ok()?);
    Some(events)
}

/// The precedence levels worth trying: those at and beside the grammars' own.
pub(crate) struct Marks(Vec<u8>);

impl Marks {
    pub fn new(grammars: &[&Grammar]) -> Self {
        let declared = grammars.iter().flat_map(|grammar| grammar.levels.values());
        let mut levels: Vec<u8> = declared
            .filter_map(|level| u8::try_from(level.number).ok())
            .chain([2])
            .flat_map(|level| [level.saturating_sub(1), level, level.saturating_add(1)])
            .collect();
        levels.sort_unstable();
        levels.dedup();
        Self(levels)
    }

    /// A mark for a token of `terminal`, if its tokens bring one.
    pub fn pick(&self, terminal: &Terminal, rng: &mut Rng) -> Option<Mark> {
        Some(match terminal.modifier? {
            Modifier::Prec => {
                let level = *rng.pick(&self.0)?;
                Mark::Precedence(match rng.below(8) {
                    0 => Precedence::NonAssoc(level),
                    1..=3 => Precedence::Right(level),
                    _ => Precedence::Left(level),
                })
            }
            Modifier::Conflict if rng.one_in(2) => Mark::Resolution(Resolution::Reduce),
            Modifier::Conflict => Mark::Resolution(Resolution::Shift),
            Modifier::Shift | Modifier::Reduce => return None,
        })
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Precedence(Precedence::Left(level)) => write!(f, "@<{level}"),
            Self::Precedence(Precedence::Right(level)) => write!(f, "@>{level}"),
            Self::Precedence(Precedence::NonAssoc(level)) => write!(f, "@={level}"),
            Self::Resolution(Resolution::Shift) => f.write_str("@shift"),
            Self::Resolution(Resolution::Reduce) => f.write_str("@reduce"),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        // The format has no escapes, so text that would end the word is left out.
        let ends_word = |c: char| c == '@' || c.is_whitespace() || c.is_control();
        if let Some(text) = self.text.as_ref().filter(|text| !text.contains(ends_word)) {
            write!(f, ":{text}")?;
        }
        self.mark.map_or(Ok(()), |mark| mark.fmt(f))
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.text {
            Some(text) => f.write_str(text),
            None => {
                f.write_str(&self.words.iter().map(Word::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
