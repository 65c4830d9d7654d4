//! Stands in for the store on small targets: it takes no memory, and each leap is planned anew.

use core::marker::PhantomData;
use core::sync::atomic::{AtomicU32, Ordering};

use super::{Leap, Situation};
use crate::table::Table;

/// No leap is shared here, so two halves will do.
#[derive(Debug)]
pub(super) struct SharedU64([AtomicU32; 2]);

impl SharedU64 {
    pub const fn new(value: u64) -> Self {
        Self([AtomicU32::new((value >> 32) as u32), AtomicU32::new(value as u32)])
    }

    pub fn load(&self, order: Ordering) -> u64 {
        u64::from(self.0[0].load(order)) << 32 | u64::from(self.0[1].load(order))
    }

    pub fn store(&self, value: u64, order: Ordering) {
        self.0[0].store((value >> 32) as u32, order);
        self.0[1].store(value as u32, order);
    }
}

/// A store for a `static`, which keeps nothing.
#[derive(Debug)]
pub struct LeapStore<const SLOTS: usize>(());

impl<const SLOTS: usize> LeapStore<SLOTS> {
    /// An empty store.
    #[expect(clippy::new_without_default, reason = "the real store has no default")]
    pub const fn new() -> Self {
        Self(())
    }

    /// The store, whatever its size.
    pub fn leaps(&self) -> Leaps<'_> {
        Leaps(PhantomData)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OwnedLeaps;

impl OwnedLeaps {
    pub fn new(_slots: usize) -> Self {
        Self
    }

    pub fn leaps(&self) -> Leaps<'_> {
        Leaps(PhantomData)
    }
}

/// A borrowed store.
#[derive(Clone, Copy, Debug)]
pub struct Leaps<'a>(PhantomData<&'a ()>);

impl<'a> Leaps<'a> {
    /// The leap for `situation`, which lasts until `draft` is used again.
    #[inline(never)]
    pub(crate) fn get(self, table: &impl Table, situation: Situation, draft: &'a Leap) -> &'a Leap {
        draft.plan(table, situation);
        draft
    }
}
