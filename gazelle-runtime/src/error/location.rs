//! Lines and columns.

/// A place in a text. Lines end with LF, CRLF or CR; a leading byte-order mark takes no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

impl Location {
    /// The place of the byte at `offset`, or of the end of `text` if it is shorter.
    pub fn of(text: &str, offset: usize) -> Self {
        LineCounter::default().locate(text, offset)
    }
}

/// Goes on from the last place asked for, so that locating errors in order takes one pass.
#[derive(Clone, Debug)]
pub(crate) struct LineCounter {
    offset: usize,
    location: Location,
}

impl Default for LineCounter {
    fn default() -> Self {
        Self { offset: 0, location: Location { line: 1, column: 1 } }
    }
}

impl LineCounter {
    pub fn locate(&mut self, text: &str, offset: usize) -> Location {
        let offset = char_start(text, offset);
        if offset < self.offset {
            *self = Self::default();
        }
        for (index, character) in text.get(self.offset..offset).unwrap_or_default().char_indices() {
            let at = self.offset + index;
            match character {
                '\u{feff}' if at == 0 => {}
                '\r' if text.as_bytes().get(at + 1) == Some(&b'\n') => {}
                '\n' | '\r' => self.location = Location { line: self.location.line + 1, column: 1 },
                _ => self.location.column += 1,
            }
        }
        self.offset = offset;
        self.location
    }

    /// Notes that so many bytes, which it has passed, were dropped from the start of the text.
    pub fn move_back(&mut self, bytes: usize) {
        self.offset -= bytes;
    }
}

/// The start of the character that holds the byte at `offset`, or the end of `text`.
pub(crate) fn char_start(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
