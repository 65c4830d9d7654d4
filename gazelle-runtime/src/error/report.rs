//! An error above its line of source.

use alloc::string::String;
use core::{fmt, ops::Range};

use super::ParseError;
use super::location::{Location, char_start};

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
        let at = error.location().unwrap_or_else(|| Location::of(text, error.range().start));
        write!(f, "{name}:{}:{}: error: {}", at.line, at.column, error.message())?;
        write_excerpt(f, text, error.range(), at.line, "")?;
        if let Some(opener) = &error.0.opener {
            let from_opener = &text[char_start(text, opener.range.start)..];
            let lines_between =
                Location::of(from_opener, error.range().start.saturating_sub(opener.range.start))
                    .line
                    - 1;
            let line = at.line.saturating_sub(lines_between);
            write_excerpt(f, text, opener.range.clone(), line, " this is still open")?;
        }
        error.write_context(f)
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
    let in_line = |character: &char| !matches!(character, '\n' | '\r' | '\u{feff}');
    let before: String = text[..start].chars().rev().take_while(in_line).take(MARGIN).collect();
    let after = || text[start..].chars().take_while(in_line).take(MARGIN);
    let marked = text[start..char_start(text, range.end).max(start)].chars().take(MARGIN).count();

    let shown: String = before.chars().rev().chain(after()).map(printable).collect();
    let mut marks = String::new();
    for character in before.chars().rev() {
        marks.extend(core::iter::repeat_n(
            if character == '\t' { '\t' } else { ' ' },
            width(character),
        ));
    }
    marks.extend(core::iter::repeat_n('^', after().take(marked).map(width).sum::<usize>().max(1)));
    write!(f, "\n{line:>5} | {shown}\n      | {marks}{note}")
}

/// Keeps the text from steering the terminal.
fn printable(character: char) -> char {
    if character.is_control() && character != '\t' {
        char::REPLACEMENT_CHARACTER
    } else {
        character
    }
}

/// Terminal columns, for the common cases: combining accents, East Asian scripts and emoji.
fn width(character: char) -> usize {
    match u32::from(character) {
        0x300..=0x36f => 0,
        0x1100..=0x115f
        | 0x2e80..=0xa4cf
        | 0xac00..=0xd7a3
        | 0xff01..=0xff60
        | 0x1f300..=0x1faff => 2,
        _ => 1,
    }
}
