//! The stretch of input that each symbol on the stack covers.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::ProductionId;

/// The gap before a symbol.
#[derive(Clone, Copy, Debug, Default)]
struct Gap {
    /// Where the token before it ended.
    previous_end: usize,
    /// Where the next token starts.
    start: usize,
}

/// Only shifts write here, so reductions cost next to nothing where nobody asks for their range.
///
/// A node runs from its first token to its last. An empty node sits at the end of the token before.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranges {
    gaps: Vec<Gap>,
    /// The number of symbols up to the last that holds a token. Only they have a gap.
    solid: usize,
    /// The end of the last token.
    pub end: usize,
}

impl Ranges {
    #[inline]
    pub fn shift(&mut self, base: usize, range: &Range<usize>) {
        if self.gaps.len() <= base {
            self.grow(base + 1);
        }
        let gap = Gap { previous_end: self.end, start: range.start };
        self.gaps[base] = gap;
        if self.solid < base {
            self.gaps[self.solid..base].fill(gap);
        }
        self.solid = base + 1;
        self.end = range.end;
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.gaps.resize(length, Gap::default());
    }

    /// Forgets all but the lowest `depth` symbols.
    #[inline]
    pub fn truncate(&mut self, depth: usize) {
        self.solid = self.solid.min(depth);
    }

    /// The range of the symbols at `places`, counted from the bottom.
    #[inline]
    pub fn of(&self, places: Range<usize>) -> Range<usize> {
        let gap = |place| self.gaps.get(place).filter(|_| place < self.solid);
        let end = gap(places.end).map_or(self.end, |gap| gap.previous_end);
        gap(places.start).map_or(end, |gap| gap.start.min(end))..end
    }
}

/// A reduction that is being carried out.
#[derive(Clone, Copy)]
pub struct Reduction<'a> {
    pub(crate) production: ProductionId,
    pub(crate) base: usize,
    pub(crate) ranges: &'a Ranges,
}

impl Reduction<'_> {
    /// The index of the production.
    #[inline]
    pub fn production(self) -> usize {
        self.production.index()
    }

    /// The range of the whole production.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.ranges.of(self.base..usize::MAX)
    }

    /// The range of the production's symbols at these positions.
    #[inline]
    pub fn range_of(self, symbols: Range<usize>) -> Range<usize> {
        self.ranges.of(self.base + symbols.start..self.base + symbols.end)
    }
}
