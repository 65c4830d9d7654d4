//! The leaves of a tree.

use core::{fmt, ops::Range};

use super::Span;

/// A token of a terminal that has a value: its text, and where that lies.
///
/// `Display` writes the text, and `Debug` adds the range.
///
/// ```
/// use gazelle_runtime::ast::Token;
///
/// let token = Token::new("pi", 4..6);
/// assert_eq!((token.text(), token.range()), ("pi", 4..6));
/// assert_eq!(format!("{token} {token:?}"), r#"pi "pi"@4..6"#);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token<'t> {
    text: &'t str,
    span: Span,
}

impl<'t> Token<'t> {
    /// The token with this text, which covers `range`.
    #[inline]
    #[must_use]
    pub fn new(text: &'t str, range: Range<usize>) -> Self {
        Self { text, span: Span::new(range) }
    }

    /// Its text.
    #[inline]
    #[must_use]
    pub const fn text(&self) -> &'t str {
        self.text
    }

    /// The bytes of the input that it covers.
    #[inline]
    #[must_use]
    pub const fn range(&self) -> Range<usize> {
        self.span.range()
    }

    /// Whether it has no text, which is how recovery makes up the tokens that it inserts.
    #[inline]
    #[must_use]
    pub const fn is_missing(&self) -> bool {
        self.text.is_empty()
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text)
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.text, self.span)
    }
}
