//! Finding the end of a string that does not lex, so that its content is not read as code.

use core::ops::Range;

use crate::engine::Table;
use crate::error::{ErrorKind, ParseError};

/// The closing quote is looked for in so many bytes, so that many errors on one line stay cheap.
pub(super) const REACH: usize = 1 << 12;

/// The quote and the whole range of the string that `error` is about, if it is about one. The
/// lexer has passed over `passed`.
pub(super) fn broken_string(
    table: &dyn Table,
    text: &str,
    error: &ParseError,
    passed: Range<usize>,
) -> Option<(char, Range<usize>)> {
    let quote = opening_quote(text, error).filter(|_| !passed.is_empty())?;
    table.declared_terminals().find(|&it| table.quotes(it).any(|own| own == quote))?;
    if error.evidence().viable_bytes.is_none() {
        // An error spelling or an `until` has matched, and has found the end by itself.
        return Some((quote, passed));
    }
    if let Some(unclosed) = error.unclosed_string(text) {
        return Some(unclosed);
    }
    // The string holds something that it must not, such as an unknown escape.
    let mut is_escaped = false;
    let line = text[passed.start..].strip_prefix(quote)?.bytes().take(REACH);
    let length = line.take_while(|byte| !matches!(byte, b'\n' | b'\r')).position(|byte| {
        let closes = char::from(byte) == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })?;
    Some((quote, passed.start..passed.start + length + 2))
}

/// The quote with which the text of a lexer's error starts, after any prefix such as `r` or `b`.
pub(super) fn opening_quote(text: &str, error: &ParseError) -> Option<char> {
    let faulty = text.get(error.range()).filter(|_| error.kind() == ErrorKind::InvalidText)?;
    let quote = faulty.chars().find(|it| !it.is_ascii_alphabetic())?;
    matches!(quote, '"' | '\'' | '`').then_some(quote)
}
