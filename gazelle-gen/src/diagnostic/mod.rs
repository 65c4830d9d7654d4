//! Places in a grammar, messages about them, and their rendering.

mod allow;
mod render;
mod source;
mod suggest;

use std::{fmt, ops::Range};

pub(crate) use allow::{Allowed, Lint};
use gazelle_runtime::Location;
pub(crate) use render::SHOWN;
pub use render::Style;
pub use source::Source;
pub(crate) use suggest::closest;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// The bytes.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.start) }
    }

    /// The empty span at the end of this one.
    pub(crate) fn after(self) -> Self {
        Self { start: self.end, end: self.end }
    }
}

/// Whether a diagnostic stops generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One message about a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    /// The first is the primary one.
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
    helps: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
        }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub(crate) fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    pub(crate) fn suggest(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Whether it stops generation.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Its first line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place that it is about, unless that is the whole source.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|&(span, _)| span)
    }

    /// Its `help:` lines.
    pub fn helps(&self) -> &[String] {
        &self.helps
    }
}

/// Messages, with the source that they are about. `Display` renders them without colour.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostics {
    source: Source,
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    /// Puts errors first, each kind in the order of the source, and drops repeats.
    pub(crate) fn new(source: &Source, mut list: Vec<Diagnostic>) -> Self {
        list.sort_by_key(|diagnostic| {
            (diagnostic.severity, diagnostic.span().is_none(), diagnostic.span())
        });
        list.dedup();
        Self { source: source.clone(), list }
    }

    /// The source that they are about.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The messages, errors first.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }

    /// The line and column of each message. One about the whole source is at its start.
    pub fn locations(&self) -> Vec<Location> {
        let text = self.source.text();
        let line_starts: Vec<usize> =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let locate = |diagnostic: &Diagnostic| {
            let offset = diagnostic.span().map_or(0, |span| span.range().start);
            let line = line_starts.partition_point(|&start| start <= offset);
            Location { line, column: text[line_starts[line - 1]..offset].chars().count() + 1 }
        };
        self.list.iter().map(locate).collect()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        has_errors(&self.list)
    }

    /// The messages as rustc would print them. A flood is cut short, with a count of the rest.
    pub fn render(&self, style: Style) -> String {
        render::all(&self.source, &self.list, style)
    }
}

pub(crate) fn has_errors(list: &[Diagnostic]) -> bool {
    list.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// `1 conflict`, `2 conflicts`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`. A long list is cut short, with a count of the rest.
pub(crate) fn listed(mut items: impl Iterator<Item = String>) -> String {
    const MOST: usize = 8;
    let shown = items.by_ref().take(MOST).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Style::Plain).trim_end())
    }
}

/// The same as `Display`, which is what a reader wants from `unwrap`.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}
