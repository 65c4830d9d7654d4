//! Comments of the form `// allow(name)`, which silence one kind of warning on one line.

use super::{Diagnostic, Source, Span, closest};

/// A kind of warning about something that an author may well have meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lint {
    /// A mode of the lexer is entered and never left.
    EndlessMode,
    /// A `fallback` hands a terminal some text that its own pattern does not match.
    FallbackText,
    /// One pattern takes thousands of lexer states.
    LargePattern,
    /// The way a conflict around `?` or `*` is settled loses a sentence.
    LostSentence,
    /// A keyword is accepted in a place where a name was meant.
    ReservedWord,
    /// The parses of a fork want to read the same text as different tokens.
    SharedToken,
    /// A `skip` takes a line break that was to be a token.
    SkippedLineBreak,
}

impl Lint {
    const ALL: [Self; 7] = [
        Self::EndlessMode,
        Self::FallbackText,
        Self::LargePattern,
        Self::LostSentence,
        Self::ReservedWord,
        Self::SharedToken,
        Self::SkippedLineBreak,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::EndlessMode => "endless-mode",
            Self::FallbackText => "fallback-text",
            Self::LargePattern => "large-pattern",
            Self::LostSentence => "lost-sentence",
            Self::ReservedWord => "reserved-word",
            Self::SharedToken => "shared-token",
            Self::SkippedLineBreak => "skipped-line-break",
        }
    }

    /// The help that tells how to silence the warning, with a comment on the line of `what`.
    pub fn help(self, what: &str) -> String {
        format!("if this is meant, write `// allow({})` on the line of {what}", self.name())
    }
}

/// The lines of a grammar on which each kind of warning is silenced.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowed {
    /// Sorted, so the lines of one kind are together and in the order of the text.
    lines: Vec<(Lint, Span)>,
}

impl Allowed {
    /// Reads `comments`, each of which is the text after a `//` together with the token that the
    /// comment is about. An unknown name draws a warning, since it would silence nothing.
    pub fn read(
        source: &Source,
        comments: impl Iterator<Item = (Span, Span)>,
        messages: &mut Vec<Diagnostic>,
    ) -> Self {
        let (text, mut lines) = (source.text(), Vec::new());
        let mut line = Span::default();
        for (comment, token) in comments {
            let opened = text[comment.range()].trim_start().strip_prefix("allow(");
            let Some((names, _)) = opened.and_then(|rest| rest.split_once(')')) else { continue };
            let at = token.range().start;
            if !line.range().contains(&at) {
                let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
                line = Span::new(start..text[at..].find('\n').map_or(text.len(), |end| at + end));
            }
            let mut unknown = None;
            for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
                match Lint::ALL.into_iter().find(|lint| lint.name() == name) {
                    Some(lint) => lines.push((lint, line)),
                    None => unknown = unknown.or(Some(name)),
                }
            }
            messages.extend(unknown.map(|name| unknown_name(name).at(comment)));
        }
        lines.sort_unstable();
        Self { lines }
    }

    /// Whether `lint` is silenced on any line of `span`.
    pub fn covers(&self, lint: Lint, span: Span) -> bool {
        let first = self.lines.partition_point(|&(own, line)| (own, line.end) < (lint, span.start));
        self.lines.get(first).is_some_and(|&(own, line)| own == lint && line.start <= span.end)
    }
}

fn unknown_name(name: &str) -> Diagnostic {
    let names = Lint::ALL.map(Lint::name);
    Diagnostic::warning("this `allow` names no warning that can be silenced")
        .note(format!("the names are `{}`", names.join("`, `")))
        .suggest(closest(name, names))
}
