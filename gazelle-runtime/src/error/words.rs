//! Putting the text of a message together.
//!
//! Every parser links the code that makes its errors. That code does without `core::fmt` and
//! Unicode's tables, which would add about 4 KB to a program for a microcontroller.

use alloc::string::String;

/// `push_str`, which is otherwise copied to each place that calls it.
#[inline(never)]
pub(super) fn add(text: &mut String, more: &str) {
    text.push_str(more);
}

#[inline(never)]
pub(super) fn add_all(text: &mut String, parts: &[&str]) {
    parts.iter().for_each(|part| add(text, part));
}

#[inline(never)]
pub(super) fn joined(parts: &[&str]) -> String {
    let mut text = String::new();
    add_all(&mut text, parts);
    text
}

/// `number` in the given base, which is at most 16.
pub(super) fn digits(number: usize, base: usize) -> String {
    let higher = if number >= base { digits(number / base, base) } else { String::new() };
    let digit = number % base;
    joined(&[&higher, "0123456789abcdef".get(digit..=digit).unwrap_or_default()])
}

/// A display name reads "expected a number", but "unexpected number".
#[inline(never)]
pub(crate) fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}

/// The start of `text` in quotes. Characters that cannot be seen are escaped.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 20;
    let (mut quoted, mut characters) = (joined(&["'"]), text.chars());
    for character in characters.by_ref().take(SHOWN) {
        let (escape, mut bytes);
        let shown = match character {
            '\t' => "\\t",
            '\r' => "\\r",
            '\n' => "\\n",
            _ if is_invisible(character) => {
                escape = joined(&["\\u{", &digits(character as usize, 16), "}"]);
                &escape
            }
            _ => {
                bytes = [0; 4];
                &*character.encode_utf8(&mut bytes)
            }
        };
        add(&mut quoted, shown);
    }
    add(&mut quoted, if characters.as_str().is_empty() { "'" } else { "…'" });
    quoted
}

/// Whether it is a control character, white space other than a plain space, or one of those that
/// Unicode says to draw as nothing. These include the characters that change the text's direction.
pub(crate) fn is_invisible(character: char) -> bool {
    #[rustfmt::skip]
    const IN_FIRST_PLANE: [(u16, u16); 18] = [
        (0, 0x1f), (0x7f, 0xa0), (0xad, 0xad), (0x34f, 0x34f), (0x61c, 0x61c), (0x115f, 0x1160),
        (0x1680, 0x1680), (0x17b4, 0x17b5), (0x180b, 0x180f), (0x2000, 0x200f), (0x2028, 0x202f),
        (0x205f, 0x206f), (0x3000, 0x3000), (0x3164, 0x3164), (0xfe00, 0xfe0f), (0xfeff, 0xfeff),
        (0xffa0, 0xffa0), (0xfff0, 0xfffb),
    ];
    match u16::try_from(u32::from(character)) {
        Ok(code) => IN_FIRST_PLANE.iter().any(|&(first, last)| first <= code && code <= last),
        Err(_) => {
            matches!(u32::from(character), 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff)
        }
    }
}
