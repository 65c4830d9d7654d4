//! The parser's stack: the states, and the stretch of input that each symbol covers.
//!
//! A symbol's range runs from the start of its first token to the end of its last. A symbol
//! without tokens has an empty range, at the end of the token before it. Each slot records where
//! its symbol starts, and where the token *before* the symbol ended. So a symbol's end is found in
//! the slot above it, and a reduction, which keeps the slot of its first symbol, seldom has to
//! write an offset.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{Entry, StateId};

/// The `start` of a symbol that has no tokens.
const NO_TOKEN: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    pub entry: Entry,
    start: usize,
    previous_end: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Stack {
    /// Slot 0 holds the start state, and slots 1 to `depth` hold the symbols. The rest are spare.
    slots: Vec<Slot>,
    /// The number of symbols. It is always less than the number of slots.
    depth: usize,
    /// The end of the last token that was shifted.
    pub end: usize,
}

impl Stack {
    /// Enough for most inputs, and little enough for a microcontroller.
    const FIRST_CAPACITY: usize = 32;

    pub fn new(start: StateId) -> Self {
        let mut slots = vec![Slot::default(); Self::FIRST_CAPACITY];
        slots[0].entry.state = start;
        Self { slots, depth: 0, end: 0 }
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The entry that lies `distance` below the top.
    #[inline(always)]
    pub fn below(&self, distance: usize) -> Entry {
        self.slots[self.depth - distance].entry
    }

    #[inline(always)]
    pub fn snapshot(&self) -> Snapshot<'_> {
        debug_assert!(self.depth < self.slots.len());
        // Indexing could panic, and so would be paid for even where the snapshot is not used.
        Snapshot { slots: self.slots.get(..self.depth + 1).unwrap_or_default(), end: self.end }
    }

    pub fn truncate(&mut self, depth: usize) {
        debug_assert!(depth <= self.depth);
        self.depth = depth;
    }

    #[inline(always)]
    pub fn shift(&mut self, entry: Entry, range: &Range<usize>) {
        self.push(Slot { entry, start: range.start, previous_end: self.end });
        self.end = range.end;
    }

    /// Replaces the top `length` symbols with one, whose entry is `entry`.
    #[inline(always)]
    pub fn reduce(&mut self, length: usize, entry: Entry) {
        debug_assert!(length <= self.depth, "a production's symbols are on the stack");
        if length == 0 {
            return self.push(Slot { entry, start: NO_TOKEN, previous_end: self.end });
        }
        let (first, last) = (self.depth + 1 - length, self.depth);
        self.depth = first;
        let slot = &mut self.slots[first];
        slot.entry = entry;
        if slot.start == NO_TOKEN {
            self.slots[first].start = first_start(&self.slots[first..last + 1]);
        }
    }

    #[inline(always)]
    fn push(&mut self, slot: Slot) {
        let depth = self.depth + 1;
        self.depth = depth;
        match self.slots.get_mut(depth) {
            Some(spare) => *spare = slot,
            None => self.grow(slot),
        }
    }

    /// Doubles the slots. The first new one is the top, which is to hold `slot`.
    #[cold]
    fn grow(&mut self, slot: Slot) {
        debug_assert_eq!(self.depth, self.slots.len());
        self.slots.resize(2 * self.slots.len(), slot);
    }
}

/// The start of the first token in these slots.
#[inline]
fn first_start(slots: &[Slot]) -> usize {
    slots.iter().map(|slot| slot.start).find(|&start| start != NO_TOKEN).unwrap_or(NO_TOKEN)
}

/// A read-only view of a stack, or of its lower part.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot<'a> {
    /// The slot of the start state, and one for each symbol.
    pub slots: &'a [Slot],
    end: usize,
}

impl Snapshot<'_> {
    #[inline(always)]
    pub fn depth(self) -> usize {
        self.slots.len().wrapping_sub(1)
    }

    /// The entry that is on top when there are `depth` symbols.
    #[inline(always)]
    pub fn at(self, depth: usize) -> Entry {
        self.slots[depth].entry
    }

    /// The stack with only its lowest `depth` symbols.
    pub fn truncated(self, depth: usize) -> Self {
        Self { slots: &self.slots[..depth + 1], end: self.range(0..depth).end }
    }

    /// The range that these symbols cover. The bottom symbol has the index 0.
    #[inline(always)]
    pub fn range(self, symbols: Range<usize>) -> Range<usize> {
        let (first, above) = (symbols.start.wrapping_add(1), symbols.end.wrapping_add(1));
        let end = self.slots.get(above).map_or(self.end, |slot| slot.previous_end);
        first_start(self.slots.get(first..above).unwrap_or_default()).min(end)..end
    }
}
