//! Following a short fork as a few separate stacks, which is several times cheaper than the graph.
//!
//! Most forks have two parses, of which one dies within a few tokens. Nothing has to be shared or
//! ranked then. So each parse starts as a *lane*: an ordinary stack of states, with the decisions
//! that it has made. Both are linked lists that only grow, so a lane splits without a copy, and a
//! token is undone by cutting the lists back.
//!
//! Lanes deal only with the plain case. They give up if two of them become equal, which means that
//! the input is ambiguous, if there are too many, if the fork gets long, and at any refusal or limit.
//! The held tokens are then read again into the graph. So lanes never change what a parser does.

use alloc::{collections::VecDeque, vec::Vec};

use super::level::Limits;
use crate::engine::{
    Array, Entry, Lookup, Move, ProductionId, Snapshot, Step, Table, TerminalId, Token, binding,
    resolve,
};

const MOST_LANES: usize = 8;
/// The most entries that the graph would need for the same steps. This bounds the work that is done
/// twice, and it ends a loop of empty reductions.
const MOST_ENTRIES: usize = 2048;
const NODE_AND_EDGE: usize = 2;

/// The place of a stack entry. Those of the parser's stack come first, and `cells` go on from there.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Place(u32);

/// An index into `decisions`.
#[derive(Clone, Copy)]
struct DecisionId(u32);

/// A stack entry, with the place of the one beneath it. Nothing lies beneath the start state.
#[derive(Clone, Copy)]
struct Cell {
    entry: Entry,
    under: Place,
}

#[derive(Clone, Copy)]
struct Lane {
    /// It is kept out of `cells`, so that a one-symbol reduction writes nothing.
    top: Cell,
    depth: u32,
    last_decision: Option<DecisionId>,
}

#[derive(Clone)]
pub(super) struct Lanes {
    /// The live parses. If there are none, the graph has them, or else the parser is not forked.
    live: Vec<Lane>,
    /// The parses that have taken the current token, and those that are split off and have yet to.
    next: Vec<Lane>,
    /// Each of these has the code of its next move.
    pending: Vec<(Lane, usize)>,
    cells: Vec<Cell>,
    /// Each decision, with the one before it in its lane.
    decisions: Vec<(Step, Option<DecisionId>)>,
    /// No fewer than the entries that the graph would have by now.
    entries: usize,
    /// The entries of all forks so far, which tests count.
    pub steps: usize,
}

impl Lanes {
    pub const fn new() -> Self {
        Self {
            live: Vec::new(),
            next: Vec::new(),
            pending: Vec::new(),
            cells: Vec::new(),
            decisions: Vec::new(),
            entries: 0,
            steps: 0,
        }
    }

    /// Starts with the parser's own stack as the one lane.
    #[inline]
    pub fn start_on(&mut self, stack: Snapshot<'_>) {
        self.live.clear();
        self.cells.clear();
        self.decisions.clear();
        self.entries = 0;
        let depth = stack.depth() as u32;
        let top = self.cell(stack, Place(depth));
        self.live.push(Lane { top, depth, last_decision: None });
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.live.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.live.clear();
    }

    /// Takes `token` in every lane that accepts it. If that fails, the graph has to take over.
    #[inline(always)]
    pub fn take<T: Table + ?Sized>(
        &mut self,
        table: &T,
        stack: Snapshot<'_>,
        token: Token,
        limits: Limits,
    ) -> bool {
        let is_taken = self.advance(table, stack, token, limits) && !self.next.is_empty();
        if !is_taken || self.has_equal_lanes(stack) {
            return false;
        }
        core::mem::swap(&mut self.live, &mut self.next);
        true
    }

    /// Whether some lane accepts `token`, unless only the graph can tell. The lanes stay as they are.
    #[inline(always)]
    pub fn accepts(
        &mut self,
        table: &impl Table,
        stack: Snapshot<'_>,
        token: Token,
    ) -> Option<bool> {
        let (cells, decisions, entries) = (self.cells.len(), self.decisions.len(), self.entries);
        let is_known = self.advance(table, stack, token, Limits::NONE);
        self.cells.truncate(cells);
        self.decisions.truncate(decisions);
        self.entries = entries;
        is_known.then_some(!self.next.is_empty())
    }

    /// Writes down the decisions of the one lane that is left, and drops that lane.
    #[inline]
    pub fn finish(&mut self, script: &mut VecDeque<Step>) {
        debug_assert_eq!(self.live.len(), 1);
        script.clear();
        let mut last = self.live.pop().and_then(|lane| lane.last_decision);
        while let Some(DecisionId(index)) = last {
            let (step, earlier) = self.decisions[index as usize];
            script.push_front(step);
            last = earlier;
        }
    }

    /// Fills `next` with what the live lanes become by `token`, and says whether that was possible.
    /// It is inlined so that a constant table stays constant.
    #[inline(always)]
    fn advance<T: Table + ?Sized>(
        &mut self,
        table: &T,
        stack: Snapshot<'_>,
        token: Token,
        limits: Limits,
    ) -> bool {
        self.next.clear();
        self.pending.clear();
        let (mut entries, most_entries) = (self.entries, limits.size.min(MOST_ENTRIES));
        let mut unstarted = 0..self.live.len();
        let is_done = 'lanes: loop {
            let (mut lane, mut code) = if let Some(split) = self.pending.pop() {
                split
            } else if let Some(index) = unstarted.next() {
                let lane = self.live[index];
                (lane, table.move_code(lane.top.entry.state, token.terminal))
            } else {
                break token.terminal != TerminalId::END;
            };
            // Each time round, `code` is the lane's next move.
            let state = loop {
                if code >= table.production_count() {
                    code = match table.decode(code) {
                        Move::Shift(state) => break state,
                        Move::Accept => break 'lanes false,
                        Move::Refuse | Move::NonAssociative => continue 'lanes,
                        Move::Fork(index) => {
                            self.split(table, stack, lane, (index, token));
                            continue 'lanes;
                        }
                        Move::Choose(_) | Move::Reduce(_) => {
                            let below = |at| self.below(stack, lane.top, at).entry;
                            match resolve(table, code, below, token) {
                                Ok(Step::Reduce(production)) => production.index(),
                                Ok(Step::Shift(state)) => break state,
                                Ok(Step::Accept) | Err(_) => continue 'lanes,
                            }
                        }
                    };
                }
                entries += self.reduce(table, stack, &mut lane, ProductionId::new(code));
                if entries > most_entries {
                    break 'lanes false;
                }
                code = table.move_code(lane.top.entry.state, token.terminal);
            };
            if lane.depth as usize >= limits.depth {
                break false;
            }
            let under = self.keep(stack, lane.top);
            lane.top = Cell { entry: Entry { state, binding: token.binding }, under };
            (lane.depth, entries) = (lane.depth + 1, entries + NODE_AND_EDGE);
            while entries <= most_entries
                && let Some(production) = table.immediate(lane.top.entry.state)
            {
                entries += self.reduce(table, stack, &mut lane, production);
            }
            if entries > most_entries || self.next.len() == MOST_LANES {
                break false;
            }
            self.next.push(lane);
        };
        self.steps += entries - self.entries;
        self.entries = entries;
        is_done
    }

    /// Makes a pending lane for each move of a fork. The rules are those of `Level::visit`.
    #[inline(always)]
    fn split<T: Table + ?Sized>(
        &mut self,
        table: &T,
        stack: Snapshot<'_>,
        lane: Lane,
        (index, token): (usize, Token),
    ) {
        let places = table.fork(index);
        let (first, mut has_shift) = (places.start, true);
        for place in places {
            let code = table.cell(Array::Forks, place);
            let step = match table.decode(code) {
                Move::Choose(index) if !has_shift => Ok(Step::Reduce(table.choice(index).reduce)),
                _ => resolve(table, code, |at| self.below(stack, lane.top, at).entry, token),
            };
            let step = match step {
                Ok(step @ Step::Reduce(_)) => {
                    has_shift &= place != first;
                    step
                }
                _ if place != first => continue,
                Ok(step) => step,
                Err(_) => return,
            };
            let last_decision = Some(DecisionId(self.decisions.len() as u32));
            self.decisions.push((step, lane.last_decision));
            let decided = match step {
                Step::Reduce(production) => Move::Reduce(production),
                Step::Shift(state) => Move::Shift(state),
                Step::Accept => Move::Accept,
            };
            let code = decided.encode(table.production_count(), table.state_count());
            self.pending.push((Lane { last_decision, ..lane }, code));
        }
    }

    /// Returns the entries that the graph would add: a node, an edge, and the links of a derivation.
    #[inline(always)]
    fn reduce<T: Table + ?Sized>(
        &mut self,
        table: &T,
        stack: Snapshot<'_>,
        lane: &mut Lane,
        production: ProductionId,
    ) -> usize {
        let length = table.length(production);
        let binding =
            binding(table.carried(production), |at| self.below(stack, lane.top, at).entry);
        let under = match length.checked_sub(1) {
            Some(distance) => self.below(stack, lane.top, distance).under,
            None => self.keep(stack, lane.top),
        };
        let state = table.goto(self.cell(stack, under).entry.state, table.rule(production));
        lane.top = Cell { entry: Entry { state, binding }, under };
        lane.depth = lane.depth + 1 - length as u32;
        NODE_AND_EDGE + length.max(1)
    }

    #[inline(always)]
    fn cell(&self, stack: Snapshot<'_>, Place(place): Place) -> Cell {
        match (place as usize).checked_sub(stack.slots.len()) {
            Some(index) => self.cells[index],
            None => Cell { entry: stack.at(place as usize), under: Place(place.saturating_sub(1)) },
        }
    }

    #[inline(always)]
    fn below(&self, stack: Snapshot<'_>, top: Cell, distance: usize) -> Cell {
        (0..distance).fold(top, |cell, _| self.cell(stack, cell.under))
    }

    /// Gives a lane's top a place, so that another entry can go on it.
    #[inline(always)]
    fn keep(&mut self, stack: Snapshot<'_>, top: Cell) -> Place {
        self.cells.push(top);
        Place((stack.slots.len() + self.cells.len() - 1) as u32)
    }

    /// Whether two of the `next` lanes have the same stack.
    #[inline(always)]
    fn has_equal_lanes(&self, stack: Snapshot<'_>) -> bool {
        let are_equal = |one: &Lane, other: &Lane| {
            let (mut ours, mut theirs) = (one.top, other.top);
            // Stacks of one depth have met by the time that they come to the start state.
            while one.depth == other.depth && ours.entry == theirs.entry {
                if ours.under == theirs.under {
                    return true;
                }
                (ours, theirs) = (self.cell(stack, ours.under), self.cell(stack, theirs.under));
            }
            false
        };
        let mut rest = &self.next[..];
        while let [one, others @ ..] = rest {
            for other in others {
                if are_equal(one, other) {
                    return true;
                }
            }
            rest = others;
        }
        false
    }
}
