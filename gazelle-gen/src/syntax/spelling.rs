//! What a file says about its lexer, beyond single patterns.

use std::fmt;

use super::{Pattern, PatternKind, Text, quote};
use crate::diagnostic::Span;

/// One way to write a terminal or skipped text.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub pattern: Pattern,
    pub until: Option<Until>,
    pub action: Option<Action>,
    /// The name of the `mode` block that it stands in.
    pub mode: Option<String>,
}

impl Spelling {
    /// Its text, if it has only one, in any case or in one.
    pub fn literal(&self) -> Option<&str> {
        let is_literal = self.pattern.kind != PatternKind::Regex && self.until.is_none();
        is_literal.then_some(&self.pattern.text)
    }
}

/// `until "closer" nested`.
#[derive(Clone, Debug)]
pub(crate) struct Until {
    /// The closer's text, cut at each `\1`.
    pub parts: Vec<String>,
    pub is_nested: bool,
    /// Where the closer stands.
    pub span: Span,
}

/// What follows `->`.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Push(Text),
    Pop,
    Switch(Text),
    Error(Text),
}

/// One item of a `skip` declaration.
#[derive(Clone, Debug)]
pub(crate) struct Skip {
    pub name: Option<Text>,
    pub spellings: Vec<Spelling>,
}

/// `fragment NAME = pattern;`.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    pub name: Text,
    pub pattern: Pattern,
}

/// The head of a `mode` block.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub name: Text,
    pub extends: Vec<Text>,
}

/// `layout NEWLINE, INDENT, DEDENT;`.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub names: [Text; 3],
    /// Where the keyword stands.
    pub span: Span,
}

/// The spelling as it is written, and then its mode.
impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.pattern)?;
        if let Some(until) = &self.until {
            let quoted: Vec<String> = until.parts.iter().map(|part| quote(part, '"')).collect();
            let parts: Vec<&str> = quoted.iter().map(|part| &part[1..part.len() - 1]).collect();
            let nested = if until.is_nested { " nested" } else { "" };
            write!(f, " until \"{}\"{nested}", parts.join(r"\1"))?;
        }
        match &self.action {
            None => {}
            Some(Action::Push(mode)) => write!(f, " -> push {}", mode.text)?,
            Some(Action::Pop) => write!(f, " -> pop")?,
            Some(Action::Switch(mode)) => write!(f, " -> switch {}", mode.text)?,
            Some(Action::Error(message)) => write!(f, " -> error {}", quote(&message.text, '"'))?,
        }
        self.mode.iter().try_for_each(|mode| write!(f, " (in {mode})"))
    }
}
