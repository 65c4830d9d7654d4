//! A change to a text.

use core::ops::Range;

/// One stretch of a text that was replaced. Offsets count bytes.
///
/// ```
/// use gazelle_syntax::Edit;
///
/// let first = Edit::between("a + b", "a + bc");
/// assert_eq!(first, Edit::new(5..5, 1));
/// let both = first.then(Edit::between("a + bc", "a - bc"));
/// assert_eq!((both.old_range(), both.new_range()), (2..5, 2..6));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    start: usize,
    old_end: usize,
    new_end: usize,
}

impl Edit {
    /// An edit that fits no text.
    const UNFIT: Self = Self { start: usize::MAX, old_end: usize::MAX, new_end: usize::MAX };

    /// The bytes `old` of the old text have become `new_length` bytes.
    pub const fn new(old: Range<usize>, new_length: usize) -> Self {
        Self { start: old.start, old_end: old.end, new_end: old.start.saturating_add(new_length) }
    }

    /// The shortest edit of whole characters that makes `new` from `old`. It reads both texts, so
    /// where the edit is known, [`new`](Self::new) is faster.
    pub fn between(old: &str, new: &str) -> Self {
        let (old_bytes, new_bytes) = (old.as_bytes(), new.as_bytes());
        let mut start = equal_bytes(old_bytes.chunks(BLOCK), new_bytes.chunks(BLOCK));
        start += count_equal(old_bytes[start..].iter(), new_bytes[start..].iter());
        start = char_start(new, start);

        let (old_rest, new_rest) = (&old_bytes[start..], &new_bytes[start..]);
        let mut kept = equal_bytes(old_rest.rchunks(BLOCK), new_rest.rchunks(BLOCK));
        kept += count_equal(old_rest.iter().rev().skip(kept), new_rest.iter().rev().skip(kept));
        kept = new.len() - char_end(new, new.len() - kept);
        Self { start, old_end: old.len() - kept, new_end: new.len() - kept }
    }

    /// One edit that does this one and then `later`, whose offsets are those of the text in between.
    /// It also covers any text that lies between the two.
    #[must_use]
    pub fn then(self, later: Self) -> Self {
        if self.start > self.old_end || later.start > later.old_end {
            return Self::UNFIT;
        }
        let end_between = self.new_end.max(later.old_end);
        Self {
            start: self.start.min(later.start),
            old_end: self.old_end.saturating_add(end_between - self.new_end),
            new_end: later.new_end.saturating_add(end_between - later.old_end),
        }
    }

    /// The bytes of the old text that were replaced.
    pub const fn old_range(self) -> Range<usize> {
        self.start..self.old_end
    }

    /// The bytes of the new text that replace them.
    pub const fn new_range(self) -> Range<usize> {
        self.start..self.new_end
    }

    /// Whether this can be the edit between two texts of these lengths.
    pub(crate) fn fits(self, old_length: usize, new_length: usize) -> bool {
        let kept = old_length.checked_sub(self.old_end);
        self.start <= self.old_end && kept.is_some() && kept == new_length.checked_sub(self.new_end)
    }

    /// This edit, which fits, grown to whole characters of the new text.
    pub(crate) fn widened(self, text: &str) -> Self {
        let new_end = char_end(text, self.new_end);
        let old_end = self.old_end + (new_end - self.new_end);
        Self { start: char_start(text, self.start), old_end, new_end }
    }

    /// Where an offset at or after the end of the old range lies in the new text.
    pub(crate) fn shift(self, offset: usize) -> usize {
        offset - self.old_end + self.new_end
    }
}

/// Comparing so many bytes at once is many times faster than comparing them one by one.
const BLOCK: usize = 256;

/// The length of the leading blocks that are equal.
fn equal_bytes<'a>(
    ours: impl Iterator<Item = &'a [u8]>,
    theirs: impl Iterator<Item = &'a [u8]>,
) -> usize {
    ours.zip(theirs).take_while(|(ours, theirs)| ours == theirs).map(|(ours, _)| ours.len()).sum()
}

fn count_equal<'a>(
    ours: impl Iterator<Item = &'a u8>,
    theirs: impl Iterator<Item = &'a u8>,
) -> usize {
    ours.zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}

/// The last character boundary at or before `offset`.
pub(crate) fn char_start(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The first character boundary at or after `offset`.
fn char_end(text: &str, offset: usize) -> usize {
    (offset..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
}
