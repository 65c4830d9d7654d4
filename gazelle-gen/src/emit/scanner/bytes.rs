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

    /// The method of `u8` that tests for this set, where Clippy would ask for it.
    fn method(self) -> Option<&'static str> {
        let is =
            |test: fn(&u8) -> bool| (0..=u8::MAX).all(|byte| test(&byte) == self.contains(byte));
        [
            (is(u8::is_ascii_digit), "is_ascii_digit"),
            (is(u8::is_ascii_hexdigit), "is_ascii_hexdigit"),
            (is(u8::is_ascii_lowercase), "is_ascii_lowercase"),
            (is(u8::is_ascii_uppercase), "is_ascii_uppercase"),
            (is(u8::is_ascii_alphabetic), "is_ascii_alphabetic"),
        ]
        .into_iter()
        .find_map(|(is_equal, method)| is_equal.then_some(method))
    }

    /// An expression that says whether `byte` is in the set.
    pub fn test(self) -> String {
        match self.method() {
            Some(method) => format!("byte.{method}()"),
            None => format!("matches!(byte, {})", self.patterns().join(" | ")),
        }
    }

    /// A pattern for each of its ranges.
    pub fn patterns(self) -> Vec<String> {
        let members: Vec<u8> = (0..=u8::MAX).filter(|&byte| self.contains(byte)).collect();
        let mut patterns = Vec::new();
        for range in members.chunk_by(|&byte, &next| byte + 1 == next) {
            match range {
                [first, .., u8::MAX] => patterns.push(format!("{}..", literal(*first))),
                [first, _, .., last] => {
                    patterns.push(format!("{}..={}", literal(*first), literal(*last)))
                }
                few => patterns.extend(few.iter().copied().map(literal)),
            }
        }
        patterns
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
