//! A copy of the parser's stack that shares its lower part.

use alloc::{boxed::Box, vec::Vec};

use super::window::Window;
use crate::engine::{self, Entry, Refusal, Snapshot, States, Table, Token};
use crate::forks::{Branch, Parses};

/// The lowest `shared` entries of the real stack, and then `own`. Equal stacks are equal trials.
///
/// A trial with several parses shares no entries, and has `branches` instead.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trial {
    shared: usize,
    own: Vec<Entry>,
    branches: Box<[Branch]>,
}

impl Trial {
    pub fn of(stack: Snapshot<'_>) -> Self {
        Self { shared: stack.depth() + 1, ..Self::default() }
    }

    /// All the parses that the parser has.
    pub fn of_parser<T>(window: &Window<'_, T>) -> Self {
        let is_forked = window.forks.is_some_and(|forks| forks.is_forked());
        if is_forked { Self::default() } else { Self::of(window.stack) }
    }

    /// Writes to `next` what this trial becomes by `token`, and says whether that is accepted.
    pub fn advance<T: Table>(&self, window: &Window<'_, T>, token: Token, next: &mut Self) -> bool {
        let real = window.stack;
        let advanced = if self.shared == 0 {
            Err(Refusal::Forked)
        } else {
            (next.shared, next.branches) = (self.shared, Box::default());
            next.own.clone_from(&self.own);
            engine::advance(window.table, &mut Walker { real, trial: next }, token)
        };
        if let (Err(Refusal::Forked), Some(forks)) = (advanced, window.forks) {
            let parses = match self.shared {
                0 => Parses::Several(&*self.branches),
                shared => Parses::One(shared, &*self.own),
            };
            match forks.advance(parses, token) {
                Some(Parses::One(shared, own)) => *next = Self { shared, own, ..Self::default() },
                Some(Parses::Several(branches)) => *next = Self { branches, ..Self::default() },
                None => return false,
            }
        } else if advanced.is_err() {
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

/// A trial with the stack whose lower part it shares.
struct Walker<'a> {
    real: Snapshot<'a>,
    trial: &'a mut Trial,
}

impl States for Walker<'_> {
    fn depth(&self) -> usize {
        self.trial.shared + self.trial.own.len() - 1
    }

    fn below(&self, distance: usize) -> Entry {
        match self.trial.own.len().checked_sub(distance + 1) {
            Some(index) => self.trial.own[index],
            None => self.real.at(self.depth() - distance),
        }
    }

    fn replace(&mut self, count: usize, entry: Entry) {
        let Trial { shared, own, .. } = self.trial;
        *shared -= count.saturating_sub(own.len());
        own.truncate(own.len().saturating_sub(count));
        own.push(entry);
    }
}
