//! Turning offsets into lines and columns, and back.

use alloc::vec::Vec;

use crate::edit::char_start;

/// The unit in which columns are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Bytes.
    Utf8,
    /// UTF-16 code units, which are the default of the Language Server Protocol.
    Utf16,
}

/// A place in a text. Both numbers count from 0, as in the Language Server Protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The number of line breaks before it.
    pub line: usize,
    /// The number of units between the start of its line and it.
    pub column: usize,
}

/// The lines of one text. A line ends with LF, CRLF or CR, and a byte-order mark is a character like
/// any other. It keeps no text, and each question takes logarithmic time.
///
/// ```
/// use gazelle_syntax::{Encoding, LineIndex, Position};
///
/// let lines = LineIndex::new("a\r\n😀b");
/// assert_eq!(lines.position(7, Encoding::Utf8), Position { line: 1, column: 4 });
/// assert_eq!(lines.position(7, Encoding::Utf16), Position { line: 1, column: 2 });
/// assert_eq!(lines.offset(Position { line: 1, column: 2 }, Encoding::Utf16), 7);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    /// There is always at least one.
    lines: Vec<Line>,
    /// The characters beyond ASCII, in order.
    wide: Vec<Wide>,
    length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Line {
    start: usize,
    /// Where its line break starts.
    end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Wide {
    offset: usize,
    /// The number of UTF-16 units in the text before it.
    units: usize,
    character: char,
}

impl LineIndex {
    /// Reads the whole of `text`.
    pub fn new(text: &str) -> Self {
        let (mut lines, mut wide, bytes) = (Vec::new(), Vec::new(), text.as_bytes());
        // The bytes so far, less their UTF-16 units.
        let (mut start, mut excess) = (0, 0);
        for (offset, &byte) in bytes.iter().enumerate() {
            if matches!(byte, b'\n' | b'\r') && offset >= start {
                lines.push(Line { start, end: offset });
                start = offset + if bytes[offset..].starts_with(b"\r\n") { 2 } else { 1 };
            } else if !byte.is_ascii() && char_start(text, offset) == offset {
                let character = text[offset..].chars().next().unwrap_or_default();
                wide.push(Wide { offset, units: offset - excess, character });
                excess += character.len_utf8() - character.len_utf16();
            }
        }
        lines.push(Line { start, end: text.len() });
        Self { lines, wide, length: text.len() }
    }

    /// The number of lines, which is one more than that of line breaks.
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// The position of `offset`. An offset inside a character or a line break counts as its start,
    /// and one past the text as the end of the text.
    pub fn position(&self, offset: usize, encoding: Encoding) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let Line { start, end } = self.lines[line];
        let column = self.units(offset.min(end), encoding) - self.units(start, encoding);
        Position { line, column }
    }

    /// The offset of `position`. A column inside a character counts as its start, one past the line
    /// as the end of that line, and a line past the text as the end of the text.
    pub fn offset(&self, position: Position, encoding: Encoding) -> usize {
        let Some(line) = self.lines.get(position.line) else { return self.length };
        let units = self.units(line.start, encoding).saturating_add(position.column);
        let units = units.min(self.units(line.end, encoding));
        if encoding == Encoding::Utf8 {
            return self.units(units, encoding);
        }
        let before = self.wide[..self.wide.partition_point(|wide| wide.units <= units)].last();
        before.map_or(units, |wide| {
            let beyond = (units - wide.units).checked_sub(wide.character.len_utf16());
            wide.offset + beyond.map_or(0, |beyond| wide.character.len_utf8() + beyond)
        })
    }

    /// The number of units before the character that holds `offset`.
    fn units(&self, offset: usize, encoding: Encoding) -> usize {
        let before = self.wide[..self.wide.partition_point(|wide| wide.offset <= offset)].last();
        let Some(wide) = before else { return offset };
        let beyond = (offset - wide.offset).checked_sub(wide.character.len_utf8());
        match (encoding, beyond) {
            (Encoding::Utf8, None) => wide.offset,
            (Encoding::Utf8, Some(_)) => offset,
            (Encoding::Utf16, None) => wide.units,
            (Encoding::Utf16, Some(beyond)) => wide.units + wide.character.len_utf16() + beyond,
        }
    }
}
