//! Counting lines piece by piece, so that a reparse can locate its errors without reading the text.

use core::ops::Range;

use gazelle_runtime::Location;

/// How far some text moves a [`Location`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lines {
    breaks: usize,
    /// The characters after the last line break.
    columns: usize,
}

impl Lines {
    /// It also looks at the byte after `range`, since a CR before an LF is no line break.
    pub fn of(text: &[u8], range: Range<usize>) -> Self {
        let ends_line = |at: usize| match text[at] {
            b'\r' => text.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let mut breaks = count(&text[range.clone()], |byte| byte == b'\n');
        if count(&text[range.clone()], |byte| byte == b'\r') > 0 {
            breaks = range.clone().filter(|&at| ends_line(at)).count();
        }
        let last_break = if breaks > 0 { range.clone().rfind(|&at| ends_line(at)) } else { None };
        let start = last_break.map_or(range.start, |at| at + 1);
        let mut line = &text[start..range.end];
        line = line.strip_suffix(b"\r").unwrap_or(line);
        line = line.strip_prefix("\u{feff}".as_bytes()).filter(|_| start == 0).unwrap_or(line);
        Self { breaks, columns: count(line, |byte| byte & 0xc0 != 0x80) }
    }

    pub fn then(self, later: Self) -> Self {
        let columns = later.columns + if later.breaks == 0 { self.columns } else { 0 };
        Self { breaks: self.breaks + later.breaks, columns }
    }

    /// The place at the end of a text that has these lines.
    pub fn location(self) -> Location {
        Location { line: self.breaks + 1, column: self.columns + 1 }
    }
}

/// The sums are bytes, so that the compiler makes vector code of them.
#[inline(always)]
fn count(bytes: &[u8], is_counted: impl Fn(u8) -> bool) -> usize {
    let in_block =
        |block: &[u8]| block.iter().fold(0, |sum, &byte| sum + u8::from(is_counted(byte)));
    bytes.chunks(224).map(|block| usize::from(in_block(block))).sum()
}
