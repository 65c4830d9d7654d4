//! A copy of the parser's stack that shares its lower part.

use alloc::vec::Vec;

use crate::probe::Snapshot;
use crate::table::Table;
use crate::token::Token;
use crate::walk::{self, Entry, States};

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
        let mut walker = Walker { real, top: Entry::default(), fork: next };
        walker.top = walker.pop();
        if !walk::advance(table, &mut walker, token) {
            return false;
        }
        let top = walker.top;
        next.own.push(top);
        let unchanged = (next.shared..=real.depth())
            .zip(&next.own)
            .take_while(|&(at, own)| real.at(at) == *own)
            .count();
        next.own.drain(..unchanged);
        next.shared += unchanged;
        true
    }
}

/// A fork with its top entry held apart.
struct Walker<'a> {
    real: Snapshot<'a>,
    fork: &'a mut Fork,
    top: Entry,
}

impl Walker<'_> {
    fn pop(&mut self) -> Entry {
        self.fork.own.pop().unwrap_or_else(|| {
            self.fork.shared -= 1;
            self.real.at(self.fork.shared)
        })
    }
}

impl States for Walker<'_> {
    fn depth(&self) -> usize {
        self.fork.shared + self.fork.own.len()
    }

    fn top(&self) -> Entry {
        self.top
    }

    fn below(&self, distance: usize) -> Entry {
        match self.fork.own.len().checked_sub(distance) {
            Some(index) => self.fork.own[index],
            None => self.real.at(self.depth() - distance),
        }
    }

    fn push(&mut self, entry: Entry) {
        self.fork.own.push(self.top);
        self.top = entry;
    }

    fn replace(&mut self, count: usize, entry: Entry) {
        for _ in 1..count {
            self.pop();
        }
        self.top = entry;
    }
}
