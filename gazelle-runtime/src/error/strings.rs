//! Recognising a string that lacks its closing quote.

use core::ops::Range;

use super::{Evidence, ParseError, flags};

/// A string is followed for at most so many bytes, so that many errors on one line stay cheap.
const REACH: usize = 1 << 12;

impl ParseError {
    /// The quote and the rest of its line, if this error is about text that starts with a quote and
    /// could still have become a token when its line ended.
    pub(crate) fn unclosed_string(&self, text: &str) -> Option<(char, Range<usize>)> {
        let (start, viable_bytes) = (self.range().start, self.evidence().viable_bytes?);
        let rest = text.get(start..)?;
        let (quote, _) = flags::QUOTES.into_iter().find(|&(quote, _)| rest.starts_with(quote))?;
        let is_known = viable_bytes != Evidence::UNKNOWN;
        // The lexer has read the viable bytes, so reading them again costs no more than that did.
        let reach = if is_known { viable_bytes.saturating_add(1) } else { REACH };
        let length = match rest.bytes().take(reach).position(|it| matches!(it, b'\n' | b'\r')) {
            Some(length) => length,
            None if rest.len() < reach => rest.len(),
            None => return None,
        };
        (is_known || count_quotes(&rest[..length], quote) == 1)
            .then_some((quote, start..start + length))
    }
}

/// The number of times that `quote` stands in `line` without a backslash before it.
pub(crate) fn count_quotes(line: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let counts = |&character: &char| {
        let counts = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        counts
    };
    line.chars().filter(counts).count()
}
