//! Stands in for the store on small targets: it takes no memory, and each leap is planned anew.

use core::marker::PhantomData;

use super::{Draft, Leap, SharedStep, Situation};
use crate::table::Table;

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
    /// The leap and its steps, which last until `draft` is used again.
    #[inline(never)]
    pub(crate) fn get<T: Table>(
        self,
        table: &T,
        situation: Situation,
        draft: &'a Draft,
    ) -> (&'a Leap, &'a [SharedStep]) {
        draft.plan(table, situation)
    }
}
