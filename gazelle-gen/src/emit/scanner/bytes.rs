//! Bytes and sets of them as Rust source.

use super::graph::Ascii;

/// A set of any bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ByteSet {
    pub ascii: Ascii,
    /// Whether it holds all the other bytes, or none of them.
    pub beyond: bool,
}

impl ByteSet {
    pub fn contains(self, byte: u8) -> bool {
        if byte.is_ascii() { self.ascii >> byte & 1 == 1 } else { self.beyond }
    }

    pub fn complement(self) -> Self {
        Self { ascii: !self.ascii, beyond: !self.beyond }
    }

    /// The first and the last byte of each of its ranges.
    pub fn ranges(self) -> Vec<(u8, u8)> {
        let members: Vec<u8> = (0..=u8::MAX).filter(|&byte| self.contains(byte)).collect();
        let ranges = members.chunk_by(|&byte, &next| byte + 1 == next);
        ranges.map(|range| (range[0], range[range.len() - 1])).collect()
    }

    /// A pattern for each of its ranges.
    pub fn patterns(self) -> Vec<String> {
        let patterns = |(first, last): (u8, u8)| match last - first {
            0 | 1 => (first..=last).map(literal).collect(),
            _ if last == u8::MAX => vec![format!("{}..", literal(first))],
            _ => vec![format!("{}..={}", literal(first), literal(last))],
        };
        self.ranges().into_iter().flat_map(patterns).collect()
    }
}

pub(super) fn literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".into(),
        b' '..=b'~' | b'\t' | b'\n' | b'\r' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

pub(super) fn string_literal(bytes: &[u8]) -> String {
    let escape =
        |&byte: &u8| if byte == b'\'' { "'".into() } else { byte.escape_ascii().to_string() };
    format!("b\"{}\"", bytes.iter().map(escape).collect::<String>())
}
