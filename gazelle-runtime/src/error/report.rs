//! An error above its line of source.

use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Range};

use super::{ParseError, char_start, visible, width};

/// Characters shown on either side of the place, where a line is long.
const MARGIN: usize = 60;

pub(crate) struct Report<'a> {
    pub error: &'a ParseError,
    pub name: &'a str,
    pub text: &'a str,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { error, name, text } = *self;
        let landmarks = error.landmarks(text);
        let (at, name) = (landmarks.location, visible(name));
        write!(f, "{name}:{}:{}: error: {}", at.line, at.column, error.message())?;
        write_excerpt(f, text, error.range(), at.line, "")?;
        if let Some(opener) = error.unclosed() {
            let line = landmarks.line(text, opener.start);
            write_excerpt(f, text, opener, line, " this is still open")?;
        }
        let mut context = String::new();
        error.add_context(&mut context);
        f.write_str(&context)
    }
}

fn write_excerpt(
    f: &mut fmt::Formatter<'_>,
    text: &str,
    range: Range<usize>,
    line: usize,
    note: &str,
) -> fmt::Result {
    let start = char_start(text, range.start);
    let in_line = |character: &char| !matches!(character, '\n' | '\r');
    let (before, after) = text.split_at(start);
    let before = before.strip_prefix('\u{feff}').unwrap_or(before);
    let back: usize =
        before.chars().rev().take_while(in_line).take(MARGIN).map(char::len_utf8).sum();
    let on: usize = after.chars().take_while(in_line).take(MARGIN).map(char::len_utf8).sum();
    let marked = char_start(text, range.end).saturating_sub(start).min(on);

    let shown = visible(&text[start - back..start + on]);
    // A tab stays a tab, so that the caret moves as far as the text does.
    let pieces = visible(&text[start - back..start]);
    let blanks: Vec<String> = pieces.split('\t').map(|piece| " ".repeat(width(piece))).collect();
    let carets = "^".repeat(width(&visible(&after[..marked])).max(1));
    write!(f, "\n{line:>5} | {shown}\n      | {}{carets}{note}", blanks.join("\t"))
}
