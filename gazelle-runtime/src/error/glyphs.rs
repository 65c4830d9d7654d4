//! How a user's text appears on a terminal.

use alloc::string::String;

use super::is_invisible;

/// `text` with escapes for the characters that cannot be seen or that would steer the terminal.
/// Tabs are left as they are.
pub(crate) fn visible(text: &str) -> String {
    let (mut shown, mut follows_symbol) = (String::new(), false);
    for character in text.chars() {
        // After a symbol, these two choose between its plain and its coloured form.
        let picks_form = follows_symbol && matches!(character, '\u{fe0e}' | '\u{fe0f}');
        match character {
            '\n' | '\r' => shown.extend(character.escape_default()),
            '\t' => shown.push(character),
            _ if is_invisible(character) && !picks_form => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
        follows_symbol = character >= '\u{2100}' && !is_invisible(character);
    }
    shown
}

/// The columns that `text` takes.
#[cfg(feature = "unicode-width")]
pub(crate) fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

/// The columns that `text` takes, for the common cases.
#[cfg(not(feature = "unicode-width"))]
pub(crate) fn width(text: &str) -> usize {
    text.chars().map(estimated_width).sum()
}

#[cfg(any(test, not(feature = "unicode-width")))]
#[rustfmt::skip]
fn estimated_width(character: char) -> usize {
    match u32::from(character) {
        // Accents, and the marks of Hebrew, Arabic, Devanagari and Thai.
        0x300..=0x36f | 0x591..=0x5bd | 0x64b..=0x65f
        | 0x900..=0x902 | 0x93a | 0x93c | 0x941..=0x948 | 0x94d | 0x951..=0x957
        | 0xe31 | 0xe34..=0xe3a | 0xe47..=0xe4e | 0xfe0e => 0,
        // East Asian scripts.
        0x1100..=0x115e | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff | 0xff01..=0xff60
        | 0x20000..=0x3fffd => 2,
        // Emoji.
        0x231a | 0x231b | 0x23f0 | 0x23f3 | 0x2614 | 0x2615 | 0x26a1 | 0x26d4 | 0x2705 | 0x270a
        | 0x270b | 0x2728 | 0x274c | 0x274e | 0x2753..=0x2755 | 0x2757 | 0x2b50 | 0x2b55
        | 0x1f300..=0x1faff => 2,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_estimate_is_right_for_common_text() {
        for (text, columns) in
            [("e\u{301}", 1), ("✅✅✅", 6), ("日本語", 6), ("ที่นี่", 2), ("नमस्ते", 4)]
        {
            assert_eq!(text.chars().map(super::estimated_width).sum::<usize>(), columns, "{text}");
            assert_eq!(super::width(text), columns, "{text}");
        }
    }
}
