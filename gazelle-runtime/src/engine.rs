//! The parser's stack: plan a token, then commit it or leave everything as it was.

use alloc::vec::Vec;

use crate::ids::{ProductionId, StateId};
use crate::probe::Snapshot;
use crate::table::Table;
use crate::token::Token;
use crate::walk::{self, Entry, Refusal, States};

/// One planned reduction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Planned {
    pub production: ProductionId,
    /// The number of symbols beneath the new node.
    pub base: u32,
}

/// Where the shift falls among the reductions of a committed token.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    /// The number of reductions before it.
    pub after: usize,
    /// The number of symbols beneath the token.
    pub base: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    /// The entries under the top are `beneath[..depth]`. What lies past them is stale.
    beneath: Vec<Entry>,
    depth: usize,
    top: Entry,
    /// Entries that empty reductions wrote over while planning, with their places.
    overwritten: Vec<(usize, Entry)>,
    pub log: Vec<Planned>,
    pub max_depth: usize,
}

impl Engine {
    const DEFAULT_MAX_DEPTH: usize = 10_000;

    pub fn new(start: StateId) -> Self {
        Self {
            beneath: Vec::new(),
            depth: 0,
            top: Entry::plain(start),
            overwritten: Vec::new(),
            log: Vec::new(),
            max_depth: Self::DEFAULT_MAX_DEPTH,
        }
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot { beneath: &self.beneath[..self.depth], top: self.top }
    }

    pub fn truncate(&mut self, depth: usize) {
        self.top = self.snapshot().at(depth);
        self.depth = depth;
    }

    /// Takes `token` and leaves its reductions in `log`, or refuses it and changes nothing.
    #[inline(always)]
    pub fn take<T: Table>(&mut self, table: &T, token: Token) -> Result<Shift, Refusal> {
        self.log.clear();
        self.overwritten.clear();
        let max_depth = self.max_depth;
        let mut plan = Plan { depth: self.depth, top: self.top, shifted: false, engine: self };
        let outcome = match walk::reduce_before(table, &mut plan, token) {
            Ok(Some(_)) if plan.depth >= max_depth => Err(Refusal::TooDeep),
            outcome => outcome,
        };
        let entry = outcome.inspect_err(|_| plan.engine.restore())?;
        let shift = Shift { after: plan.engine.log.len(), base: plan.depth };
        if let Some(entry) = entry {
            plan.shifted = true;
            walk::shift(table, &mut plan, entry);
        }
        (self.depth, self.top) = (plan.depth, plan.top);
        Ok(shift)
    }

    #[cold]
    fn restore(&mut self) {
        for (place, entry) in self.overwritten.drain(..).rev() {
            self.beneath[place] = entry;
        }
    }
}

/// The stack while one token is taken. The top lives here, so only a push writes to the engine's.
struct Plan<'a> {
    engine: &'a mut Engine,
    depth: usize,
    top: Entry,
    shifted: bool,
}

impl States for Plan<'_> {
    #[inline(always)]
    fn depth(&self) -> usize {
        self.depth
    }

    #[inline(always)]
    fn top(&self) -> Entry {
        self.top
    }

    #[inline(always)]
    fn below(&self, distance: usize) -> Entry {
        self.engine.beneath[self.depth - distance]
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        match self.engine.beneath.get_mut(self.depth) {
            Some(slot) => {
                if !self.shifted {
                    self.engine.overwritten.push((self.depth, *slot));
                }
                *slot = self.top;
            }
            None => self.engine.beneath.push(self.top),
        }
        self.depth += 1;
        self.top = entry;
    }

    #[inline(always)]
    fn replace(&mut self, count: usize, entry: Entry) {
        self.depth -= count - 1;
        self.top = entry;
    }

    #[inline(always)]
    fn reduced(&mut self, production: ProductionId) {
        self.engine.log.push(Planned { production, base: self.depth as u32 - 1 });
    }
}
