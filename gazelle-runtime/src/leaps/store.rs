//! The leaps of one grammar, shared by all its parsers, so that a new parser is as fast as an old.
//!
//! It is a hash table of fixed size in which each slot is written once. Nobody waits: a parser that
//! finds no slot, or finds one being written, uses its own draft. It changes no result, only speed.

use alloc::boxed::Box;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicI16, AtomicU8, AtomicU32, AtomicU64};

use super::{Draft, HEIGHT, Leap, SharedStep, Situation};
use crate::table::Table;

/// The room for steps, for each slot.
const STEPS_PER_SLOT: usize = 4;
/// The slots in which a leap may lie.
const PROBES: usize = 8;
const FREE: u64 = 0;
const BEING_WRITTEN: u64 = 1;

#[derive(Debug)]
#[repr(align(32))]
struct Slot {
    /// The leap's situation, which is written last.
    key: AtomicU64,
    first_step: AtomicU32,
    leap: Leap,
}

impl Slot {
    const fn new() -> Self {
        let leap = Leap {
            states: [const { AtomicU32::new(0) }; HEIGHT],
            next: AtomicU32::new(0),
            rise: AtomicI16::new(0),
            step_count: AtomicU8::new(0),
            shifts: AtomicBool::new(false),
        };
        Self { key: AtomicU64::new(FREE), first_step: AtomicU32::new(0), leap }
    }

    #[inline(always)]
    fn is_for(&self, situation: Situation) -> bool {
        self.key.load(Acquire) == situation.0
    }

    fn fill(&self, situation: Situation, leap: &Leap, first_step: u32) {
        for (own, state) in self.leap.states.iter().zip(&leap.states) {
            own.store(state.load(Relaxed), Relaxed);
        }
        self.leap.next.store(leap.next.load(Relaxed), Relaxed);
        self.leap.rise.store(leap.rise.load(Relaxed), Relaxed);
        self.leap.step_count.store(leap.step_count.load(Relaxed), Relaxed);
        self.leap.shifts.store(leap.shifts(), Relaxed);
        self.first_step.store(first_step, Relaxed);
        self.key.store(situation.0, Release);
    }
}

/// A store for a `static`. It starts as zeros, 48 bytes a slot, and so takes no room in a program's
/// file. `SLOTS` is a power of two.
#[derive(Debug)]
pub struct LeapStore<const SLOTS: usize> {
    slots: [Slot; SLOTS],
    steps: [[SharedStep; STEPS_PER_SLOT]; SLOTS],
    steps_used: AtomicU32,
}

impl<const SLOTS: usize> LeapStore<SLOTS> {
    /// An empty store.
    #[expect(clippy::new_without_default, reason = "it is too large for the stack")]
    pub const fn new() -> Self {
        Self {
            slots: [const { Slot::new() }; SLOTS],
            steps: [const { [const { SharedStep(AtomicU32::new(0)) }; STEPS_PER_SLOT] }; SLOTS],
            steps_used: AtomicU32::new(0),
        }
    }

    /// The store, whatever its size.
    #[inline(always)]
    pub fn leaps(&self) -> Leaps<'_> {
        Leaps { slots: &self.slots, steps: self.steps.as_flattened(), steps_used: &self.steps_used }
    }
}

/// A store on the heap.
#[derive(Debug)]
pub(crate) struct OwnedLeaps {
    slots: Box<[Slot]>,
    steps: Box<[SharedStep]>,
    steps_used: AtomicU32,
}

impl OwnedLeaps {
    pub fn new(slots: usize) -> Self {
        let steps = (0..slots * STEPS_PER_SLOT).map(|_| SharedStep::default()).collect();
        Self {
            slots: (0..slots).map(|_| Slot::new()).collect(),
            steps,
            steps_used: AtomicU32::new(0),
        }
    }

    pub fn leaps(&self) -> Leaps<'_> {
        Leaps { slots: &self.slots, steps: &self.steps, steps_used: &self.steps_used }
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
    slots: &'a [Slot],
    steps: &'a [SharedStep],
    steps_used: &'a AtomicU32,
}

impl<'a> Leaps<'a> {
    /// The leap and its steps. Those in `draft` last until it is used again.
    #[inline(always)]
    pub(crate) fn get<T: Table>(
        self,
        table: &T,
        situation: Situation,
        draft: &'a Draft,
    ) -> (&'a Leap, &'a [SharedStep]) {
        let mut slot = self.slot(situation, 0);
        if !slot.is_for(situation) {
            slot = self.slot(situation, 1);
            if !slot.is_for(situation) {
                // A copy, so that `self` need not be in memory on the way that is taken.
                return Self::find_or_add(&{ self }, table, situation, draft);
            }
        }
        self.read(slot)
    }

    #[inline(always)]
    fn slot(self, situation: Situation, probe: usize) -> &'a Slot {
        let hash = situation.0.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.slots[(hash >> (u64::BITS - self.slots.len().ilog2())) as usize ^ probe]
    }

    #[inline(always)]
    fn read(self, slot: &'a Slot) -> (&'a Leap, &'a [SharedStep]) {
        let first = slot.first_step.load(Relaxed) as usize;
        (&slot.leap, &self.steps[first..first + usize::from(slot.leap.step_count.load(Relaxed))])
    }

    #[cold]
    #[inline(never)]
    fn find_or_add<T: Table>(
        &self,
        table: &T,
        situation: Situation,
        draft: &'a Draft,
    ) -> (&'a Leap, &'a [SharedStep]) {
        let mut slots = (0..PROBES).map(|probe| self.slot(situation, probe));
        let slot = slots.find(|slot| slot.is_for(situation) || slot.key.load(Relaxed) == FREE);
        if let Some(slot) = slot.filter(|slot| slot.is_for(situation)) {
            return self.read(slot);
        }
        let (leap, steps) = draft.plan(table, situation);
        if let Some(slot) = slot
            && let Some(first) = self.claim(slot, steps.len())
        {
            let room = &self.steps[first as usize..];
            room.iter().zip(steps).for_each(|(stored, step)| stored.set(step.get()));
            slot.fill(situation, leap, first);
        }
        (leap, steps)
    }

    /// Makes `slot` and room for its steps ours alone, and returns where that room starts.
    fn claim(&self, slot: &Slot, steps: usize) -> Option<u32> {
        let first = self.steps_used.load(Relaxed);
        let end = Some(first + steps as u32).filter(|&end| end as usize <= self.steps.len())?;
        self.steps_used.compare_exchange(first, end, Relaxed, Relaxed).ok()?;
        slot.key.compare_exchange(FREE, BEING_WRITTEN, Relaxed, Relaxed).ok()?;
        Some(first)
    }
}
