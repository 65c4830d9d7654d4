//! A copy of the parser's stack that shares its lower part.

use alloc::vec::Vec;

use crate::engine::{self, Entry, Snapshot, States, Table, Token};

/// The lowest `shared` entries of the real stack, and then `own`. Equal stacks are equal forks.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fork {
    shared: usize,
    own: Vec<Entry>,
}

impl Fork {
    pub fn of(stack: Snapshot<'_>) -> Self {
        Self { shared: stack.depth() + 1, own: Vec::new() }
    }

    /// Writes to `next` what this stack becomes by `token`, and says whether that is accepted.
    pub fn advance(
        &self,
        table: &impl Table,
        real: Snapshot<'_>,
        token: Token,
        next: &mut Self,
    ) -> bool {
        next.shared = self.shared;
        next.own.clone_from(&self.own);
        if !engine::advance(table, &mut Walker { real, fork: next }, token) {
            return false;
        }
        let unchanged = (next.shared..=real.depth())
            .zip(&next.own)
            .take_while(|&(at, own)| real.at(at) == *own)
            .count();
        next.own.drain(..unchanged);
        next.shared += unchanged;
        true
    }
}

/// A fork with the stack whose lower part it shares.
struct Walker<'a> {
    real: Snapshot<'a>,
    fork: &'a mut Fork,
}

impl States for Walker<'_> {
    fn depth(&self) -> usize {
        self.fork.shared + self.fork.own.len() - 1
    }

    fn below(&self, distance: usize) -> Entry {
        match self.fork.own.len().checked_sub(distance + 1) {
            Some(index) => self.fork.own[index],
            None => self.real.at(self.depth() - distance),
        }
    }

    fn replace(&mut self, count: usize, entry: Entry) {
        let Fork { shared, own } = self.fork;
        *shared -= count.saturating_sub(own.len());
        own.truncate(own.len().saturating_sub(count));
        own.push(entry);
    }
}
