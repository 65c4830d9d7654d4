//! Dropping a tree of any depth in a bounded amount of stack.
//!
//! The compiler's own drop recurses once for each level, and `1 + 1 + … + 1` has a level for each
//! term. A loop over a list of waiting nodes would be safe, but would push and pop every node of
//! every tree, though nearly all trees are shallow. So a [`Dropper`] recurses and counts the levels.
//! At [`Dropper::LEVELS`] it sets the subtree aside, and starts on it when the recursion has
//! returned. A shallow tree thus drops without any allocation.
//!
//! The nodes themselves do not implement `Drop`, which would forbid matching on them by value. Only
//! `Child` and `List` do, and every cycle among the node types passes through one of those.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

/// The work of dropping one subtree.
type Deferred<'a> = Box<dyn FnOnce(&mut Dropper<'a>) + 'a>;

/// The state of one drop, for a tree that lives for `'a`.
pub struct Dropper<'a> {
    /// How many more levels the recursion may descend.
    room: u32,
    deferred: Vec<Deferred<'a>>,
}

impl<'a> Dropper<'a> {
    /// Deeper than most real programs nest, and some tens of KiB of stack in a debug build.
    const LEVELS: u32 = 32;

    /// Does `work`, and then all that it has set aside.
    #[inline(never)]
    pub(super) fn run(work: impl FnOnce(&mut Self)) {
        let mut dropper = Self { room: Self::LEVELS, deferred: Vec::new() };
        work(&mut dropper);
        while let Some(next) = dropper.deferred.pop() {
            debug_assert_eq!(dropper.room, Self::LEVELS, "the recursion has returned");
            next(&mut dropper);
        }
    }

    /// Does `work` one level further down, now if there is room and otherwise later.
    #[inline]
    pub(super) fn descend(&mut self, work: impl FnOnce(&mut Self) + 'a) {
        if self.room == 0 {
            return self.defer(work);
        }
        self.room -= 1;
        work(self);
        self.room += 1;
    }

    #[cold]
    #[inline(never)]
    fn defer(&mut self, work: impl FnOnce(&mut Self) + 'a) {
        self.deferred.push(Box::new(work));
    }
}

impl fmt::Debug for Dropper<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dropper").finish_non_exhaustive()
    }
}
