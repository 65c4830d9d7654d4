//! Looking at the text around a place. Any offset is allowed, and every search is bounded.

use core::ops::Range;

use crate::error::char_start;

/// How many bytes a search for the edge of a line or of a word looks at.
const REACH: usize = 400;
/// The columns that a tab counts for.
pub(super) const TAB: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Source<'t>(pub &'t str);

pub(super) fn is_word(character: char) -> bool {
    character.is_alphanumeric() && !crate::error::is_invisible(character) || character == '_'
}

pub(super) fn is_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

pub(super) fn is_quote(character: char) -> bool {
    crate::error::flags::QUOTES.iter().any(|&(quote, _)| quote == character)
}

/// Whether it is one of the characters of which operators are made.
pub(super) fn is_sign(character: char) -> bool {
    "+-*/%^&|<>=!~@?".contains(character)
}

/// Whether `text` starts as a comment does in some well-known language, and if so with what.
pub(super) fn comment_start(text: &str) -> Option<&'static str> {
    ["//", "/*", "# ", "-- ", "--[", "<!--"].into_iter().find(|it| text.starts_with(it))
}

/// The columns of white space with which `line` starts.
pub(super) fn indentation(line: &str) -> usize {
    let columns = |byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(TAB),
        _ => None,
    };
    line.bytes().map_while(columns).sum()
}

impl<'t> Source<'t> {
    /// The nearest range that lies in the text and is whole characters.
    pub fn clamp(self, range: Range<usize>) -> Range<usize> {
        let start = char_start(self.0, range.start);
        start..char_start(self.0, range.end).max(start)
    }

    pub fn get(self, range: Range<usize>) -> &'t str {
        &self.0[self.clamp(range)]
    }

    /// The end of the run of such characters that starts at `at`.
    pub fn forward(self, at: usize, belongs: impl Fn(char) -> bool) -> usize {
        let near = self.clamp(at..at.saturating_add(REACH));
        near.end - self.0[near].trim_start_matches(belongs).len()
    }

    /// The start of the run of such characters that ends at `at`.
    pub fn back(self, at: usize, belongs: impl Fn(char) -> bool) -> usize {
        let near = self.clamp(at.saturating_sub(REACH)..at);
        near.start + self.0[near].trim_end_matches(belongs).len()
    }

    /// The run of such characters that starts at `at`.
    pub fn run(self, at: usize, belongs: impl Fn(char) -> bool) -> Range<usize> {
        self.clamp(at..self.forward(at, belongs))
    }

    pub fn char_at(self, at: usize) -> Option<char> {
        self.0[char_start(self.0, at)..].chars().next()
    }

    pub fn char_before(self, at: usize) -> Option<char> {
        self.0[..char_start(self.0, at)].chars().next_back()
    }

    /// The part of its line that comes before `at`, without a byte-order mark.
    pub fn line_before(self, at: usize) -> &'t str {
        let start = self.back(at, |it| !is_break(it));
        let line = self.get(start..at);
        if start == 0 { line.strip_prefix('\u{feff}').unwrap_or(line) } else { line }
    }

    /// The part of its line that starts at `at`.
    pub fn line_after(self, at: usize) -> &'t str {
        self.get(self.run(at, |it| !is_break(it)))
    }

    pub fn starts_line(self, at: usize) -> bool {
        self.line_before(at).trim().is_empty()
    }

    /// Whether `later` is a little further along the line of `earlier`.
    pub fn on_one_line(self, earlier: usize, later: usize) -> bool {
        later <= self.forward(earlier, |it| !is_break(it))
    }

    /// The place after the last character before `at` that is not white space.
    pub fn after_last_visible(self, at: usize) -> Range<usize> {
        let end = self.back(at, char::is_whitespace);
        end..end
    }
}
