//! A range of bytes in half the room of a `Range<usize>`.

use core::{fmt, ops::Range};

/// The bytes of the text that a node covers. A node's `range()` gives them as a `Range`.
///
/// ```
/// use gazelle_runtime::ast::Span;
///
/// assert_eq!(Span::new(2..5).range(), 2..5);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
// With this alignment a node's tag takes a whole word, so its fields are copied word by word.
#[repr(align(8))]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The greatest offset that a span can hold.
    pub(super) const MAX_OFFSET: usize = u32::MAX as usize;

    /// The span of `range`. An offset beyond `u32::MAX` becomes `u32::MAX`.
    #[inline]
    #[must_use]
    pub fn new(range: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(range.start), end: narrow(range.end) }
    }

    /// The span as a range, with which the text can be sliced.
    #[inline]
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}
