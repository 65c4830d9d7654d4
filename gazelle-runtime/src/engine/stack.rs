//! The parser's stack: the states, and the stretch of input that each symbol covers.
//!
//! A symbol's range runs from the start of its first token to the end of its last. A symbol
//! without tokens has an empty range, at the end of the token before it. Each slot records where
//! its symbol starts, and where the token *before* the symbol ended. So a symbol's end is found in
//! the slot above it, and a reduction, which keeps the slot of its first symbol, seldom has to
//! write an offset.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::answers::Answers;
use super::{Binding, Entry, StateId};

/// The `start` of a symbol that has no tokens.
const NO_TOKEN: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    pub entry: Entry,
    start: usize,
    previous_end: usize,
}

impl Slot {
    pub fn new(entry: Entry, start: Option<usize>, previous_end: usize) -> Self {
        Self { entry, start: start.unwrap_or(NO_TOKEN), previous_end }
    }

    /// Where its first token starts, if it has one, and where the token before it ends.
    #[inline]
    pub fn offsets(self) -> (Option<usize>, usize) {
        (Some(self.start).filter(|&start| start != NO_TOKEN), self.previous_end)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stack {
    /// Slot 0 holds the start state, and slots 1 to `depth` hold the symbols. The rest are spare.
    slots: Vec<Slot>,
    /// The number of symbols. It is always less than the number of slots.
    depth: usize,
    /// A copy of the state in slot `depth`.
    top: StateId,
    /// The end of the last token that was shifted.
    pub end: usize,
    /// It is empty unless the tables say that the lexer asks the parser.
    pub answers: Answers,
}

impl Stack {
    /// Enough for most inputs, and little enough for a microcontroller.
    const FIRST_CAPACITY: usize = 32;

    pub fn new(start: StateId) -> Self {
        let mut slots = vec![Slot::default(); Self::FIRST_CAPACITY];
        slots[0].entry.state = start;
        Self { slots, depth: 0, top: start, end: 0, answers: Answers::default() }
    }

    /// A stack of its own with the symbols of `snapshot`.
    pub fn copy_of(snapshot: Snapshot<'_>) -> Self {
        let (slots, depth, answers) = (snapshot.slots.into(), snapshot.depth(), Answers::default());
        Self { slots, depth, top: snapshot.at(depth).state, end: snapshot.end, answers }
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline(always)]
    pub fn top(&self) -> StateId {
        debug_assert_eq!(self.top, self.slots[self.depth].entry.state);
        self.top
    }

    #[inline(always)]
    pub fn snapshot(&self) -> Snapshot<'_> {
        self.snapshot_at(self.depth)
    }

    #[inline(always)]
    fn snapshot_at(&self, depth: usize) -> Snapshot<'_> {
        debug_assert!(depth < self.slots.len());
        // Indexing could panic, and so would be paid for even where the snapshot is not used.
        Snapshot { slots: self.slots.get(..depth + 1).unwrap_or_default(), end: self.end }
    }

    pub fn with_answers(&mut self) -> (Snapshot<'_>, &mut Answers) {
        (Snapshot { slots: &self.slots[..self.depth + 1], end: self.end }, &mut self.answers)
    }

    pub fn truncate(&mut self, depth: usize) {
        debug_assert!(depth <= self.depth);
        self.answers.forget_above(depth);
        (self.depth, self.top) = (depth, self.slots[depth].entry.state);
    }

    /// Opens the stack for the steps of one token.
    #[inline(always)]
    pub fn open(&mut self) -> OpenStack<'_> {
        let (depth, top) = (self.depth, self.top);
        let under = self.slots.get(depth.wrapping_sub(1)).map_or(top, |slot| slot.entry.state);
        OpenStack { stack: self, depth, top, under }
    }

    /// Doubles the slots, and returns the first new one.
    #[cold]
    fn grow(&mut self) -> &mut Slot {
        let length = self.slots.len();
        self.slots.resize(2 * length, Slot::default());
        &mut self.slots[length]
    }
}

/// A stack whose depth and top two states are in registers, and not in memory.
///
/// Most reductions have one symbol. They then find their goto without waiting for a load.
pub(crate) struct OpenStack<'a> {
    /// Its own `depth` and `top` are out of date until [`close`](Self::close).
    stack: &'a mut Stack,
    depth: usize,
    pub top: StateId,
    /// The state beneath `top`, if there is a symbol on the stack.
    pub under: StateId,
}

impl OpenStack<'_> {
    #[inline(always)]
    pub fn close(self) {
        (self.stack.depth, self.stack.top) = (self.depth, self.top);
    }

    #[inline(always)]
    pub fn below(&self, distance: usize) -> Entry {
        self.stack.slots[self.depth - distance].entry
    }

    #[inline(always)]
    pub fn snapshot(&self) -> Snapshot<'_> {
        self.stack.snapshot_at(self.depth)
    }

    #[inline(always)]
    pub fn shift(&mut self, entry: Entry, range: &Range<usize>) {
        self.push(entry, range.start);
        self.stack.end = range.end;
    }

    /// Replaces the top `length` symbols with one, whose entry is yet to be set.
    #[inline(always)]
    pub fn reduce(&mut self, length: usize) {
        debug_assert!(length <= self.depth, "a production's symbols are on the stack");
        if length == 0 {
            return self.push(Entry::default(), NO_TOKEN);
        }
        let (slots, last) = (&mut self.stack.slots[..], self.depth);
        self.depth -= length - 1;
        if slots[self.depth].start == NO_TOKEN {
            slots[self.depth].start = first_start(&slots[self.depth..last + 1]);
        }
        self.under = slots[self.depth - 1].entry.state;
    }

    /// Drops the answers that depend on symbols which have been popped.
    #[inline(always)]
    pub fn forget_answers(&mut self) {
        self.stack.answers.forget_above(self.depth);
    }

    #[inline(always)]
    pub fn set_state(&mut self, state: StateId) {
        self.top = state;
        self.stack.slots[self.depth].entry.state = state;
    }

    #[inline(always)]
    pub fn set_binding(&mut self, binding: Binding) {
        self.stack.slots[self.depth].entry.binding = binding;
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry, start: usize) {
        (self.depth, self.under, self.top) = (self.depth + 1, self.top, entry.state);
        let previous_end = self.stack.end;
        let slot = match self.stack.slots.get_mut(self.depth) {
            Some(spare) => spare,
            None => self.stack.grow(),
        };
        *slot = Slot { entry, start, previous_end };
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
    /// The end of the last token.
    pub end: usize,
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

    /// The start of the first token above the lowest `depth` symbols, if there is one.
    pub fn start_above(self, depth: usize) -> Option<usize> {
        Some(first_start(self.slots.get(depth + 1..)?)).filter(|&start| start != NO_TOKEN)
    }

    /// The range that these symbols cover. The bottom symbol has the index 0.
    #[inline(always)]
    pub fn range(self, symbols: Range<usize>) -> Range<usize> {
        let (first, above) = (symbols.start.wrapping_add(1), symbols.end.wrapping_add(1));
        let end = self.slots.get(above).map_or(self.end, |slot| slot.previous_end);
        first_start(self.slots.get(first..above).unwrap_or_default()).min(end)..end
    }
}
