//! Diagnostics as text, through annotate-snippets.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Severity, Source, counted};

/// How diagnostics are rendered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Text alone.
    Plain,
    /// With a terminal's colours.
    Colored,
}

/// The most messages of one severity that are shown.
pub(crate) const SHOWN: usize = 50;
/// A longer line is named by its place, and not quoted.
const LONGEST_LINE: usize = 10_000;

pub(super) fn all(source: &Source, list: &[Diagnostic], style: Style) -> String {
    let renderer = match style {
        Style::Plain => Renderer::plain(),
        Style::Colored => Renderer::styled(),
    };
    let mut text = String::new();
    for same in list.chunk_by(|a, b| a.severity == b.severity) {
        let noun = if same[0].severity == Severity::Error { "more error" } else { "more warning" };
        let rest = (same.len() > SHOWN).then(|| {
            Diagnostic::new(
                same[0].severity,
                format!("{} not shown", counted(same.len() - SHOWN, noun)),
            )
        });
        for diagnostic in same.iter().take(SHOWN).chain(&rest) {
            for line in renderer.render(&[group(source, diagnostic)]).lines() {
                text += line.trim_end();
                text.push('\n');
            }
            text.push('\n');
        }
    }
    text
}

fn group<'a>(source: &'a Source, diagnostic: &'a Diagnostic) -> Group<'a> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(diagnostic.message.as_str()));
    if let Some(snippet) = snippet(source, diagnostic) {
        group = group.element(snippet);
    } else if let Some(span) = diagnostic.span() {
        let at = source.location(span);
        group = group.element(
            annotate_snippets::Origin::path(source.name()).line(at.line).char_column(at.column),
        );
    }
    group
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(harmless(note))))
        .elements(diagnostic.helps.iter().map(|help| Level::HELP.message(harmless(help))))
}

/// The lines from the first label to the last: the renderer's work is in proportion to its text.
fn snippet<'a>(
    source: &'a Source,
    diagnostic: &'a Diagnostic,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let text = source.text();
    let ranges = || diagnostic.labels.iter().map(|(span, _)| span.range());
    let (first, last) =
        (ranges().map(|range| range.start).min()?, ranges().map(|range| range.end).max()?);
    let start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    if start == end || text[start..end].lines().any(|line| line.len() > LONGEST_LINE) {
        return None;
    }
    let annotations = diagnostic.labels.iter().enumerate().map(|(index, (span, label))| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let range = span.range();
        kind.span(range.start - start..range.end - start)
            .label((!label.is_empty()).then(|| harmless(label)))
    });
    let line = 1 + text[..start].bytes().filter(|&byte| byte == b'\n').count();
    Some(
        Snippet::source(&text[start..end])
            .path(source.name())
            .line_start(line)
            .annotations(annotations),
    )
}

/// Notes quote the user's text, which must not steer the terminal.
fn harmless(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}
