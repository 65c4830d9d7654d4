//! The stretch of input that each symbol on the stack covers.

use alloc::vec::Vec;
use core::ops::Range;

use crate::leaps::Step;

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
    /// The symbols from here up hold no token, and have no gap. It may lie above the top.
    solid: usize,
    /// The end of the last token.
    pub end: usize,
}

impl Ranges {
    #[inline]
    pub fn shift(&mut self, base: usize, range: &Range<usize>) {
        let gap = Gap { previous_end: self.end, start: range.start };
        match self.gaps.get_mut(base) {
            Some(own) if self.solid >= base => *own = gap,
            _ => self.fill_to(base, gap),
        }
        self.solid = base + 1;
        self.end = range.end;
    }

    /// Empty symbols just under a token share its gap.
    #[inline(never)]
    fn fill_to(&mut self, base: usize, gap: Gap) {
        if self.gaps.len() <= base {
            self.gaps.resize(2 * base + 16, gap);
        }
        self.gaps[self.solid.min(base)..=base].fill(gap);
    }

    /// Forgets all but the lowest `depth` symbols.
    #[inline]
    pub fn truncate(&mut self, depth: usize) {
        self.solid = self.solid.min(depth);
    }

    /// The range of the symbols at `places`, counted from the bottom of a stack of `depth`.
    #[inline]
    pub fn of(&self, places: Range<usize>, depth: usize) -> Range<usize> {
        let gap = |place| self.gaps.get(place).filter(|_| place < self.solid && place < depth);
        let end = gap(places.end).map_or(self.end, |gap| gap.previous_end);
        gap(places.start).map_or(end, |gap| gap.start.min(end))..end
    }
}

/// A reduction that is being carried out.
#[derive(Clone, Copy)]
pub struct Reduction<'a> {
    pub(crate) step: Step,
    pub(crate) first: usize,
    pub(crate) ranges: &'a Ranges,
}

impl Reduction<'_> {
    /// The index of the production.
    #[inline]
    pub fn production(self) -> usize {
        self.step.code()
    }

    /// The range of the whole production.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.range_of(0..self.length())
    }

    /// The range of the production's symbols at these positions.
    #[inline]
    pub fn range_of(self, symbols: Range<usize>) -> Range<usize> {
        let base = self.base();
        self.ranges.of(base + symbols.start..base + symbols.end, base + self.length())
    }

    /// The number of symbols beneath the production's.
    #[inline]
    pub(crate) fn base(self) -> usize {
        self.step.base(self.first)
    }

    #[inline]
    pub(crate) fn length(self) -> usize {
        self.step.length()
    }
}
