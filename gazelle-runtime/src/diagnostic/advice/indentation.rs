//! Reading from the indentation where a bracket or a block should have ended.
//!
//! The opener that is left on the stack is often not the one that lacks its closer:
//!
//! ```text
//! function f()
//!   if x then
//!     g()
//! end
//! ```
//!
//! The parser gives the `end` to the `if`, and reports the `function`. So the lines from the opener
//! on are read again, matching openers and closers as the parser did. The culprit is the first opener
//! that is still open at a line which is not indented more than its own. rustc does much the same for
//! an unclosed delimiter. The lexer is not at hand, so strings and comments are known by their looks.

use alloc::vec::Vec;
use core::ops::Range;

use crate::diagnostic::source::{Source, comment_start, indentation, is_break, is_quote, is_word};

/// The texts of one kind of bracket or block.
pub(super) struct Pair<'a> {
    pub openers: Vec<&'a str>,
    /// Keywords such as `else`, which line up with the opener and leave the block open.
    pub middles: Vec<&'a str>,
    pub closer: &'a str,
}

pub(super) struct Culprit {
    pub opener: Range<usize>,
    /// The end of the last code that is indented as if it were inside.
    pub end: usize,
}

struct Unclosed {
    opener: Range<usize>,
    indentation: usize,
    /// Whether something that belongs inside has been seen. If nothing is, the text is not indented.
    has_content: bool,
}

impl Pair<'_> {
    /// Whether `text` closes something that it has not opened.
    pub fn is_closed_in(&self, text: &str) -> bool {
        let mut words =
            text.split(is_break).flat_map(|line| self.words(line).map(|word| &line[word]));
        let mut depth = 0_isize;
        words.any(|word| {
            depth += isize::from(self.openers.contains(&word)) - isize::from(word == self.closer);
            depth < 0
        })
    }

    /// The words, strings and other characters of `line`, up to a comment.
    fn words(&self, line: &str) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        core::iter::from_fn(move || {
            let rest = line[end..].trim_start();
            let first = rest.chars().next().filter(|_| comment_start(rest).is_none())?;
            let own = self.openers.iter().chain([&self.closer]).find(|it| rest.starts_with(**it));
            let length = if is_word(first) {
                rest.find(|it| !is_word(it)).unwrap_or(rest.len())
            } else if let Some(bracket) = own {
                bracket.len()
            } else if is_quote(first) {
                string_length(rest, first)
            } else {
                first.len_utf8()
            };
            let start = line.len() - rest.len();
            end = start + length.max(first.len_utf8());
            Some(start..end)
        })
    }
}

/// The length of the string that `text` starts with. One that is not closed runs to the end.
fn string_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let closes = |character| {
        let closes = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text[1..].find(closes).map_or(text.len(), |at| at + 2)
}

/// Reads the text from the opener at `start` up to `end`.
pub(super) fn find(
    source: Source<'_>,
    pair: &Pair<'_>,
    start: usize,
    end: usize,
) -> Option<Culprit> {
    let mut open: Vec<Unclosed> = Vec::new();
    let (mut line_start, mut code_end) = (start, start);
    for line in source.get(start..end).split(is_break) {
        let offset = line_start;
        line_start += line.len() + 1;
        let mut words = pair.words(line).peekable();
        let Some(first) = words.peek().map(|word| &line[word.clone()]) else { continue };
        let columns = indentation(if offset == start { source.line_before(start) } else { line });
        if let Some(inner) = open.last_mut() {
            let lines_up =
                first == pair.closer || pair.middles.contains(&first) || ")]}{".contains(first);
            if columns > inner.indentation {
                inner.has_content = true;
            } else if columns < inner.indentation || !lines_up {
                return inner
                    .has_content
                    .then(|| Culprit { opener: inner.opener.clone(), end: code_end });
            }
        }
        // Each time round, `open` has the openers before `word` that have no closer before it.
        let mut awaits_middle = false;
        for word in words {
            let (text, range) = (&line[word.clone()], offset + word.start..offset + word.end);
            code_end = range.end;
            open.last_mut().into_iter().for_each(|inner| inner.has_content = true);
            if text == pair.closer {
                open.pop();
                // The parser has found the first opener open, so the text was misread.
                open.first()?;
            } else if pair.middles.contains(&text) && core::mem::take(&mut awaits_middle) {
                // This is the `do` of a `while`, which opens nothing more.
            } else if pair.openers.contains(&text) {
                awaits_middle = text.starts_with(is_word);
                open.push(Unclosed { opener: range, indentation: columns, has_content: false });
            }
        }
        // The heading of a block is not its content.
        if let Some(inner) = open.last_mut().filter(|it| it.opener.start >= offset) {
            inner.has_content &= !pair.closer.starts_with(is_word);
        }
    }
    None
}
