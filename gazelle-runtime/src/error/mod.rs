//! Syntax errors.

mod context;
mod evidence;
mod glyphs;
mod location;
mod outline;
mod recursion;
mod report;
mod strings;
mod words;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::{fmt, ops::Range};

use crate::engine::{Refusal, RuleId, Snapshot, Symbol, Table, TerminalId};
use context::{Accepts, Context, recent_symbols, shown};
pub(crate) use evidence::{Evidence, Landmarks, LineStarts};
pub use evidence::{KeepTable, KeptTable};
pub(crate) use glyphs::{visible, width};
pub use location::Location;
pub(crate) use location::{LineCounter, char_start};
pub(crate) use outline::Spelling;
pub use outline::{Item, flags};
pub(crate) use report::Report;
pub(crate) use strings::count_quotes;
use words::{add_all, digits, joined, quoted};
pub(crate) use words::{is_invisible, without_article};

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The token, or the end of input, cannot stand here.
    UnexpectedToken,
    /// The token would chain a non-associative operator, as in `a < b < c`.
    NonAssociative,
    /// No pattern matches the text, or the lexer has found a mistake in it.
    InvalidText,
    /// The token would take the stack, or the lexer's pushed modes, past the parser's `with_max_depth`.
    DepthLimit,
    /// An action or a stream failed earlier, and has not been `reset`.
    Failed,
    /// The program's own error, from [`ParseError::custom`].
    Custom,
    /// The token would take the graph of a fork past the parser's `with_max_fork_size`.
    ForkLimit,
}

/// A refused token, or text that does not lex. It is owned, and one pointer wide.
///
/// ```text
/// unexpected '*', expected expr
///   after: NAME '=' expr '+'
///   in expr: expr '+' • expr
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    place: Place,
    location: Option<Location>,
    message: String,
    found: Option<String>,
    /// Terminal names, separated by spaces: recovery may keep many errors.
    expected: String,
    rules: Vec<RuleInProgress>,
    opener: Option<Opener>,
    evidence: Evidence,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Place {
    pub index: usize,
    pub range: Range<usize>,
}

#[derive(Clone, PartialEq, Eq)]
struct Opener {
    terminal: TerminalId,
    range: Range<usize>,
}

/// An alternative that was being read when a token was refused.
#[derive(Clone)]
pub struct RuleInProgress {
    id: RuleId,
    rule: String,
    item: String,
}

/// Rules are compared by name, since their numbers differ between two builds of one grammar.
impl PartialEq for RuleInProgress {
    fn eq(&self, other: &Self) -> bool {
        self.rule == other.rule && self.item == other.item
    }
}

impl Eq for RuleInProgress {}

impl fmt::Debug for RuleInProgress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleInProgress")
            .field("rule", &self.rule)
            .field("item", &self.item)
            .finish()
    }
}

impl RuleInProgress {
    /// The rule's name.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The alternative, with `•` after what has been read. Symbols go by their display names.
    pub fn item(&self) -> &str {
        &self.item
    }
}

impl ParseError {
    /// An error of kind [`ErrorKind::InvalidText`], for text that is lexed by hand.
    pub fn invalid_text(message: impl Into<String>, range: Range<usize>) -> Self {
        Self::bare(ErrorKind::InvalidText, message.into(), Place { index: 0, range })
    }

    /// An error of kind [`ErrorKind::Custom`], so that a program's own can be shown with their line.
    pub fn custom(message: impl Into<String>, range: Range<usize>) -> Self {
        Self::bare(ErrorKind::Custom, message.into(), Place { index: 0, range })
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The first line of the error: `unexpected '*', expected expr`.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The number of tokens before this one.
    pub fn token_index(&self) -> usize {
        self.0.place.index
    }

    /// The token's range: bytes of the text, or what `push_at` was given. At the end of input it
    /// is empty, and lies at the end of the last token.
    pub fn range(&self) -> Range<usize> {
        self.0.place.range.clone()
    }

    /// The name of the refused terminal, `$` for the end of input. Text that does not lex has none.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// The name of every terminal that would have been accepted, in the order of their
    /// declaration, and then `$` if the input could have ended.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.0.expected.split_ascii_whitespace()
    }

    /// The alternatives that were being read, innermost first.
    pub fn rules_in_progress(&self) -> &[RuleInProgress] {
        &self.0.rules
    }

    /// The range of the opening bracket that is still to be closed, where that bears on the error.
    pub fn unclosed(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|opener| opener.range.clone())
    }

    /// The line and column, if the error came from text or has been [`located`](Self::located).
    pub fn location(&self) -> Option<Location> {
        self.0.location
    }

    /// The line of [`location`](Self::location).
    pub fn line(&self) -> Option<usize> {
        self.0.location.map(|location| location.line)
    }

    /// The column of [`location`](Self::location).
    pub fn column(&self) -> Option<usize> {
        self.0.location.map(|location| location.column)
    }

    /// This error with its line and column, for a range that is bytes of `text`.
    #[must_use]
    pub fn located(mut self, text: &str) -> Self {
        self.locate_with(text, &mut LineCounter::default());
        self
    }

    /// This error at another line and column, for a text that is part of a larger one.
    #[must_use]
    pub fn with_location(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    /// Shows the error in the grammar's terms, with its line of `text`, which came from the file
    /// `name`. For people who do not know the grammar there is [`diagnostic`](Self::diagnostic).
    pub fn report<'a>(&'a self, name: &'a str, text: &'a str) -> impl fmt::Display + 'a {
        Report { error: self, name, text }
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.found() == Some("$")
    }

    pub(crate) fn located_in(self, text: Option<&str>) -> Self {
        match text {
            Some(text) => self.located(text),
            None => self,
        }
    }

    pub(crate) fn locate_with(&mut self, text: &str, lines: &mut LineCounter) {
        self.0.location = Some(lines.locate(text, self.0.place.range.start));
    }

    pub(crate) fn set_location(&mut self, location: Location) {
        self.0.location = Some(location);
    }

    pub(crate) fn set_token_index(&mut self, index: usize) {
        self.0.place.index = index;
    }

    pub(crate) fn set_range(&mut self, range: Range<usize>) {
        self.0.place.range = range;
    }

    /// The error for the part of `text` at `place`, which no pattern matches. From its start on,
    /// `viable_bytes` could still have become a token.
    pub(crate) fn unlexed(text: &str, place: Place, viable_bytes: usize) -> Self {
        let text = text.get(place.range.clone()).unwrap_or_default();
        let message = joined(&["unrecognised text ", &quoted(text)]);
        let mut error = Self::bare(ErrorKind::InvalidText, message, place);
        error.0.evidence.viable_bytes = Some(viable_bytes);
        error
    }

    pub(crate) fn too_forked(
        table: &dyn Table,
        limit: usize,
        found: TerminalId,
        place: Place,
    ) -> Self {
        let message = "the input stays ambiguous for too long: the parser's fork limit is ";
        let mut error =
            Self::bare(ErrorKind::ForkLimit, joined(&[message, &digits(limit, 10)]), place);
        error.0.found = Some(table.terminal_name(found, Spelling::Name).into());
        error
    }

    /// The error for a token that `stack` refuses. `union` is given by a parser that can fork.
    /// The caller has to add the evidence, with [`keep_parser`](Self::keep_parser).
    #[inline(never)]
    pub(crate) fn refused(
        table: &dyn Table,
        (stack, union): (Snapshot<'_>, Option<Accepts<'_>>),
        max_depth: usize,
        refusal: Refusal,
        found: TerminalId,
        place: Place,
    ) -> Self {
        let shown = table.terminal_name(found, Spelling::Display);
        let (kind, message) = match refusal {
            Refusal::Unexpected | Refusal::Forked | Refusal::TooForked => {
                (ErrorKind::UnexpectedToken, joined(&["unexpected ", without_article(shown)]))
            }
            Refusal::NonAssociative => (
                ErrorKind::NonAssociative,
                joined(&[shown, " is non-associative and cannot be chained; add parentheses"]),
            ),
            Refusal::TooDeep => (
                ErrorKind::DepthLimit,
                joined(&[
                    "nested too deeply: the parser's depth limit is ",
                    &digits(max_depth, 10),
                ]),
            ),
            Refusal::Failed => (
                ErrorKind::Failed,
                "an action has failed; reset the parser before using it again".into(),
            ),
        };
        let mut error = Self::bare(kind, message, place);
        error.0.found = Some(table.terminal_name(found, Spelling::Name).into());
        if matches!(refusal, Refusal::Unexpected | Refusal::NonAssociative) {
            Context::new(table, stack, union).describe(&mut error.0, found);
        }
        error
    }

    pub(crate) fn bare(kind: ErrorKind, message: String, place: Place) -> Self {
        Self(Box::new(Details {
            kind,
            place,
            location: None,
            message,
            found: None,
            expected: String::new(),
            rules: Vec::new(),
            opener: None,
            evidence: Evidence::default(),
        }))
    }

    /// Adds the lines that follow the message.
    fn add_context(&self, text: &mut String) {
        let Some((table, stack)) = self.evidence().parser() else { return };
        if let Some(note) = self.note_on_recursion() {
            add_all(text, &["\n  note: ", &note]);
        }
        if matches!(self.kind(), ErrorKind::UnexpectedToken | ErrorKind::NonAssociative) {
            let after = recent_symbols(table, stack);
            if !after.is_empty() {
                add_all(text, &["\n  after: ", &after]);
            }
        }
        for at in self.0.rules.iter().take(3) {
            add_all(text, &["\n  in ", shown(table, Symbol::Rule(at.id)), ": ", &at.item]);
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = joined(&[&self.0.message]);
        if let Some(Location { line, column }) = self.0.location {
            add_all(
                &mut text,
                &["\n  at line ", &digits(line, 10), ", column ", &digits(column, 10)],
            );
        }
        self.add_context(&mut text);
        if let (Some(opener), Some((table, _))) = (&self.0.opener, self.evidence().parser()) {
            let bracket = table.terminal_name(opener.terminal, Spelling::Written);
            add_all(
                &mut text,
                &["\n  unclosed: ", bracket, " at offset ", &digits(opener.range.start, 10)],
            );
        }
        f.write_str(&text)
    }
}

/// The same as `Display`, which is what a reader wants from `unwrap` or from `main`.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}: {self}", self.0.kind, self.0.place.range)
    }
}

impl core::error::Error for ParseError {}
