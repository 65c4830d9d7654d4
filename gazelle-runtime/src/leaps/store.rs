//! The leaps of one grammar, shared by all its parsers, so that a new parser is as fast as an old.
//!
//! Slots are filled in order and once only, and then entered in a hash index. Nobody waits: a parser
//! that finds no room uses a leap of its own. The store changes no result, only speed.

use alloc::boxed::Box;
pub(super) use core::sync::atomic::AtomicU64 as SharedU64;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU16, AtomicUsize};

use super::{Leap, Situation};
use crate::table::Table;

/// The cells of the index, for each slot.
const CELLS_PER_SLOT: usize = 4;
/// The cells in which a slot may be entered.
const PROBES: usize = 8;
/// What a free cell holds. That slot stays empty, so it is for no situation.
const NO_SLOT: u16 = 0;

#[derive(Debug)]
#[repr(C, align(64))]
struct Slot {
    situation: SharedU64,
    leap: Leap,
}

impl Slot {
    const fn new() -> Self {
        Self { situation: SharedU64::new(0), leap: Leap::new() }
    }

    #[inline(always)]
    fn is_for(&self, situation: Situation) -> bool {
        self.situation.load(Relaxed) == situation.0
    }
}

/// A store for a `static`. It starts as zeros, 136 bytes a slot, and so takes no room in a program's
/// file. `SLOTS` is a power of two, up to 2^16.
#[derive(Debug)]
pub struct LeapStore<const SLOTS: usize> {
    index: [[AtomicU16; CELLS_PER_SLOT]; SLOTS],
    slots: [Slot; SLOTS],
    filled: AtomicUsize,
}

impl<const SLOTS: usize> LeapStore<SLOTS> {
    /// An empty store.
    #[expect(clippy::new_without_default, reason = "it is too large for the stack")]
    pub const fn new() -> Self {
        Self {
            index: [const { [const { AtomicU16::new(NO_SLOT) }; CELLS_PER_SLOT] }; SLOTS],
            slots: [const { Slot::new() }; SLOTS],
            filled: AtomicUsize::new(0),
        }
    }

    /// The store, whatever its size.
    #[inline(always)]
    pub fn leaps(&self) -> Leaps<'_> {
        Leaps { index: self.index.as_flattened(), slots: &self.slots, filled: &self.filled }
    }
}

/// A store on the heap.
#[derive(Debug)]
pub(crate) struct OwnedLeaps {
    index: Box<[AtomicU16]>,
    slots: Box<[Slot]>,
    filled: AtomicUsize,
}

impl OwnedLeaps {
    pub fn new(slots: usize) -> Self {
        Self {
            index: (0..slots * CELLS_PER_SLOT).map(|_| AtomicU16::new(NO_SLOT)).collect(),
            slots: (0..slots).map(|_| Slot::new()).collect(),
            filled: AtomicUsize::new(0),
        }
    }

    pub fn leaps(&self) -> Leaps<'_> {
        Leaps { index: &self.index, slots: &self.slots, filled: &self.filled }
    }
}

impl Clone for OwnedLeaps {
    fn clone(&self) -> Self {
        Self::new(self.slots.len())
    }
}

/// A borrowed store.
#[derive(Clone, Copy, Debug)]
pub struct Leaps<'a> {
    index: &'a [AtomicU16],
    slots: &'a [Slot],
    filled: &'a AtomicUsize,
}

impl<'a> Leaps<'a> {
    /// The leap for `situation`. If that is `draft`, it lasts until `draft` is used again.
    #[inline(always)]
    pub(crate) fn get(self, table: &impl Table, situation: Situation, draft: &'a Leap) -> &'a Leap {
        let slot = self.slot(self.cell(situation, 0).load(Acquire));
        if slot.is_for(situation) {
            &slot.leap
        } else {
            // A copy, so that `self` need not be in memory on the way that is taken.
            Self::find_or_add(&{ self }, table, situation, draft)
        }
    }

    #[inline(always)]
    fn cell(self, situation: Situation, probe: usize) -> &'a AtomicU16 {
        let hash = situation.0.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.index[(hash >> (u64::BITS - self.index.len().ilog2())) as usize ^ probe]
    }

    #[inline(always)]
    fn slot(self, number: u16) -> &'a Slot {
        &self.slots[usize::from(number) & (self.slots.len() - 1)]
    }

    #[cold]
    #[inline(never)]
    fn find_or_add(&self, table: &impl Table, situation: Situation, draft: &'a Leap) -> &'a Leap {
        let mut free = None;
        for cell in (0..PROBES).map(|probe| self.cell(situation, probe)) {
            let number = cell.load(Acquire);
            if self.slot(number).is_for(situation) {
                return &self.slot(number).leap;
            }
            if number == NO_SLOT {
                free = Some(cell);
                break;
            }
        }
        let room = free.and_then(|cell| Some((cell, self.claim()?)));
        let leap = room.map_or(draft, |(_, number)| &self.slot(number).leap);
        leap.plan(table, situation);
        if let Some((cell, number)) = room {
            self.slot(number).situation.store(situation.0, Relaxed);
            // If another parser took the cell first, this slot serves just this once.
            _ = cell.compare_exchange(NO_SLOT, number, Release, Relaxed);
        }
        leap
    }

    /// The number of a slot that is ours alone.
    fn claim(&self) -> Option<u16> {
        let last = self.filled.load(Relaxed);
        let number = u16::try_from(last + 1).ok().filter(|_| last + 1 < self.slots.len())?;
        self.filled.compare_exchange(last, last + 1, Relaxed, Relaxed).ok().map(|_| number)
    }
}
