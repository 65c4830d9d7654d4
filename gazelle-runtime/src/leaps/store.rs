//! The leaps of one grammar, shared by all its parsers, so that a new parser is as fast as an old.
//!
//! It is a hash table of fixed size in which each slot is written once. Nobody waits: a parser that
//! finds no slot, or finds one being written, uses its own draft. It changes no result, only speed.

use alloc::boxed::Box;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{Draft, HEIGHT, Leap, SharedStep, Situation};
use crate::table::Table;

/// The room for steps, for each slot.
const STEPS_PER_SLOT: usize = 4;
/// The slots in which a leap may lie.
const PROBES: usize = 8;
const FREE: u32 = 0;

/// A store for a `static`. It starts as zeros, 48 bytes a slot, and so takes no room in a program's
/// file. `SLOTS` is a power of two.
#[derive(Debug)]
pub struct LeapStore<const SLOTS: usize> {
    slots: [Leap; SLOTS],
    steps: [[SharedStep; STEPS_PER_SLOT]; SLOTS],
    steps_used: AtomicU32,
}

impl<const SLOTS: usize> LeapStore<SLOTS> {
    /// An empty store.
    #[expect(clippy::new_without_default, reason = "it is too large for the stack")]
    pub const fn new() -> Self {
        Self {
            slots: [const { Leap::new() }; SLOTS],
            steps: [const { [const { SharedStep::new() }; STEPS_PER_SLOT] }; SLOTS],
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
    slots: Box<[Leap]>,
    steps: Box<[SharedStep]>,
    steps_used: AtomicU32,
}

impl OwnedLeaps {
    pub fn new(slots: usize) -> Self {
        let steps = (0..slots * STEPS_PER_SLOT).map(|_| SharedStep::new()).collect();
        Self {
            slots: (0..slots).map(|_| Leap::new()).collect(),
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
    slots: &'a [Leap],
    steps: &'a [SharedStep],
    steps_used: &'a AtomicU32,
}

impl<'a> Leaps<'a> {
    /// The slots that suit a parser of so many states.
    pub fn slots_for(states: usize) -> usize {
        (8 * states).next_power_of_two().clamp(1 << 7, 1 << 16)
    }

    /// The leap and its steps. Those in `draft` last until it is used again.
    #[inline(always)]
    pub(crate) fn get<T: Table>(
        self,
        table: &T,
        situation: Situation,
        draft: &'a Draft,
    ) -> (&'a Leap, &'a [SharedStep]) {
        let leap = self.slot(situation, 0);
        if leap.is_for(situation) {
            (leap, self.steps_of(leap))
        } else {
            // A copy, so that `self` need not be in memory on the way that is taken.
            Self::find_or_add(&{ self }, table, situation, draft)
        }
    }

    #[inline(always)]
    fn slot(self, situation: Situation, probe: usize) -> &'a Leap {
        let home = (situation.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as usize;
        &self.slots[(home ^ probe) & (self.slots.len() - 1)]
    }

    #[inline(always)]
    fn steps_of(self, leap: &Leap) -> &'a [SharedStep] {
        let first = leap.first_step.load(Relaxed) as usize;
        &self.steps[first..first + usize::from(leap.step_count.load(Relaxed))]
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
        let slot = slots.find(|slot| slot.is_for(situation) || slot.key[0].load(Relaxed) == FREE);
        if let Some(leap) = slot.filter(|slot| slot.is_for(situation)) {
            return (leap, self.steps_of(leap));
        }
        let (leap, steps) = draft.plan(table, situation);
        if let Some(slot) = slot
            && let Some(first) = self.claim(slot, steps.len())
        {
            self.steps[first..].iter().zip(steps).for_each(|(stored, step)| stored.set(step.get()));
            slot.set(
                core::array::from_fn::<_, HEIGHT, _>(|place| leap.state(place)),
                leap.rise(),
                leap.shifts(),
                leap.then(),
            );
            slot.first_step.store(first as u32, Relaxed);
            slot.step_count.store(steps.len() as u8, Relaxed);
            slot.key[1].store(situation.0 as u32, Relaxed);
            slot.key[0].store((situation.0 >> 32) as u32, Release);
        }
        (leap, steps)
    }

    /// Makes `slot` and room for its steps ours alone, and returns where that room starts.
    #[cfg(target_has_atomic = "32")]
    fn claim(&self, slot: &Leap, steps: usize) -> Option<usize> {
        const BEING_WRITTEN: u32 = u32::MAX;
        let first = self.steps_used.load(Relaxed);
        let end = Some(first + steps as u32).filter(|&end| end as usize <= self.steps.len())?;
        self.steps_used.compare_exchange(first, end, Relaxed, Relaxed).ok()?;
        slot.key[0].compare_exchange(FREE, BEING_WRITTEN, Relaxed, Relaxed).ok()?;
        Some(first as usize)
    }

    /// Without compare-and-swap nothing is shared.
    #[cfg(not(target_has_atomic = "32"))]
    fn claim(&self, _: &Leap, _: usize) -> Option<usize> {
        None
    }
}

impl Leap {
    #[inline(always)]
    fn is_for(&self, situation: Situation) -> bool {
        self.key[0].load(Acquire) == (situation.0 >> 32) as u32
            && self.key[1].load(Relaxed) == situation.0 as u32
    }
}
