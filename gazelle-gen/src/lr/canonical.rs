//! Runs tokens through the canonical LR(1) automaton, whose states are only made as they are
//! reached.
//!
//! The finished parser behaves as this automaton does, but it no longer has the actions that lost a
//! conflict. Here they are still available. So a caller can ask what the parser would do if a
//! conflict were settled differently, or can follow several actions at once.
//!
//! Each way to read the tokens is a [`Run`]. Taking an action that has lost is a *detour*, and a
//! [`Policy`] says which detours are allowed. In `s = e A B | A C; e = _`, the shift of `A` wins
//! over reducing `e`. The only run that accepts `A B` takes a detour, which shows that settling the
//! conflict has lost this sentence.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::cores::{Cores, set_at};
use super::forks::Forking;
use super::resolve::settle;
use super::{Decision, Settlement, Split, StateId};
use crate::grammar::{Grammar, ProductionId, Symbol, TerminalId, words};
use crate::index::{IndexVec, Interner, Map, Set, id_type};

id_type! {
    /// A state of the canonical automaton.
    CanonicalId
}

id_type! {
    /// A stack of states. Equal stacks have the same id.
    pub(crate) StackId
}

/// The limit on the runs that are followed from one token to the next.
const MOST_RUNS: usize = 128;
/// The most stacks that are looked at for one token.
const MOST_STACKS: usize = 2_000;
/// How many copies of one state the reductions for a single token may leave on the stack. A second
/// copy means a loop of empty reductions, in which the real parser refuses the token. It is still
/// allowed here, because a detour can leave the loop.
const MOST_REPEATS: usize = 2;

/// One of the actions in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Shift,
    Reduce(ProductionId),
}

/// What is done in the cells that have several actions.
#[derive(Clone, Copy)]
pub(crate) struct Policy<'p> {
    /// The decision that the parser takes.
    pub decide: &'p dyn Fn(&Settlement) -> Decision,
    /// Whether an action that loses under that decision is followed as well, as a detour.
    pub reopens: &'p dyn Fn(&Settlement, Move) -> bool,
}

/// One way to have read the tokens so far.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub stack: StackId,
    pub detours: usize,
    pub first_detour: Option<Detour>,
}

/// A losing action that a run has taken.
#[derive(Clone, Debug)]
pub(crate) struct Detour {
    /// The stack just before the action.
    pub stack: StackId,
    pub settlement: Rc<Settlement>,
    pub taken: Move,
}

pub(crate) struct Canonical<'a> {
    grammar: &'a Grammar,
    cores: &'a Cores,
    forking: &'a Forking,
    /// Each state's core, and the lookaheads of its kernel items.
    states: Interner<CanonicalId, (StateId, Vec<u64>)>,
    /// The lookaheads of all of each state's slots.
    slots: IndexVec<CanonicalId, Vec<u64>>,
    /// A cache for [`Self::target`].
    targets: Map<(CanonicalId, Symbol), Option<CanonicalId>>,
    /// A cache for [`Self::cell`].
    cells: Map<(CanonicalId, TerminalId), Option<Rc<Settlement>>>,
    /// The stacks, as linked lists that share their lower parts. Each has its top state, the stack
    /// beneath that state, and its depth.
    stacks: Interner<StackId, (CanonicalId, Option<StackId>, usize)>,
    /// How many stacks have been looked at so far, which callers count against their budgets.
    pub steps: usize,
}

impl Policy<'_> {
    /// The policy of the finished parser, which takes no detours.
    pub const FINISHED: Policy<'static> =
        Policy { decide: &|settlement| settlement.decision, reopens: &|_, _| false };

    /// The same decisions, without detours.
    pub fn strict(self) -> Self {
        Self { reopens: Policy::FINISHED.reopens, ..self }
    }

    /// The actions of a cell that are followed, each with whether it is a detour.
    pub fn moves(self, cell: &Settlement) -> Vec<(Move, bool)> {
        let shift = cell.can_shift.then_some(Move::Shift);
        let all = shift.into_iter().chain(cell.reductions.iter().copied().map(Move::Reduce));
        if !cell.is_contested() {
            return all.map(|only| (only, false)).collect();
        }
        // Both sides of a choice at run time count as winners, and so do all the actions of a fork.
        let decision = [(self.decide)(cell)];
        let decisions = if decision == [Decision::Fork] { &cell.forked[..] } else { &decision };
        let wins = |action| match action {
            Move::Shift => decisions.iter().any(|it| it.can_shift()),
            Move::Reduce(production) => {
                decisions.iter().any(|it| it.reduction() == Some(production))
            }
        };
        all.map(|action| (action, !wins(action)))
            .filter(|&(action, is_detour)| !is_detour || (self.reopens)(cell, action))
            .collect()
    }
}

impl Settlement {
    pub(crate) fn is_contested(&self) -> bool {
        self.reductions.len() + usize::from(self.can_shift) > 1
    }
}

impl<'a> Canonical<'a> {
    pub fn new(grammar: &'a Grammar, split: &'a Split) -> Self {
        Self {
            grammar,
            cores: &split.cores,
            forking: &split.forking,
            states: Interner::new(),
            slots: IndexVec::default(),
            targets: Map::default(),
            cells: Map::default(),
            stacks: Interner::new(),
            steps: 0,
        }
    }

    /// The run that has read nothing, for the start rule with this index.
    pub fn start(&mut self, start: usize) -> Run {
        let core = self.cores.dfa.starts[start];
        let state =
            self.state(core, vec![0; self.cores.cores[core].kernel.len() * self.cores.width]);
        Run { stack: self.stacks.intern(&(state, None, 0)), detours: 0, first_detour: None }
    }

    /// The runs that accept `sentence`, or `None` if there were too many to follow.
    pub fn parse(
        &mut self,
        start: usize,
        sentence: &[TerminalId],
        policy: Policy<'_>,
    ) -> Option<Vec<Run>> {
        let first = vec![self.start(start)];
        let mut tokens = sentence.iter().chain([&TerminalId::END]);
        tokens.try_fold(first, |runs, &terminal| self.push(&runs, terminal, policy))
    }

    /// Continues `runs` with all their reductions for `terminal`, and returns the runs that shift
    /// it.
    ///
    /// Of several runs that arrive at the same stack, one with the fewest detours is kept. If there
    /// are too many runs to follow, those with the most detours are dropped. The result is `None`
    /// if even a run without detours would have to be dropped.
    pub fn push(
        &mut self,
        runs: &[Run],
        terminal: TerminalId,
        policy: Policy<'_>,
    ) -> Option<Vec<Run>> {
        let (mut shifted, mut seen) = (Vec::new(), Set::default());
        // Runs are taken in order of their detours, and then of the depth of their stacks. An
        // action never lowers the number of detours, so the first run to reach a stack has the
        // fewest. With each run goes the number of states at the top of its stack that were pushed
        // for this token.
        let mut pending: BTreeMap<_, (Run, usize)> =
            runs.iter().map(|run| (self.rank(run), (run.clone(), 0))).collect();
        while let Some((_, (run, pushed))) = pending.pop_first() {
            if !seen.insert(run.stack) || self.repeats(run.stack, pushed) > MOST_REPEATS {
                continue;
            }
            self.steps += 1;
            if shifted.len() > MOST_RUNS || seen.len() > MOST_STACKS {
                return (run.detours > 0).then_some(shifted);
            }
            let Some(cell) = self.cell(self.stacks.values[run.stack].0, terminal) else { continue };
            for (taken, is_detour) in policy.moves(&cell) {
                let mut next = Run { stack: self.take(run.stack, terminal, taken)?, ..run.clone() };
                if is_detour {
                    let settlement = Rc::clone(&cell);
                    next.detours += 1;
                    next.first_detour.get_or_insert(Detour { stack: run.stack, settlement, taken });
                }
                match taken {
                    Move::Shift => shifted.push(next),
                    Move::Reduce(production) => {
                        let popped = self.grammar.productions[production].symbols.len();
                        let pushed = pushed.saturating_sub(popped) + 1;
                        pending.entry(self.rank(&next)).or_insert((next, pushed));
                    }
                }
            }
        }
        Some(shifted)
    }

    fn rank(&self, run: &Run) -> (usize, usize, StackId) {
        (run.detours, self.stacks.values[run.stack].2, run.stack)
    }

    /// How often the top state of a stack occurs among its top `count` states.
    fn repeats(&self, stack: StackId, count: usize) -> usize {
        let top = self.stacks.values[stack].0;
        self.states_on(stack).take(count).filter(|&state| state == top).count()
    }

    /// The states on a stack, from the top down.
    fn states_on(&self, stack: StackId) -> impl Iterator<Item = CanonicalId> {
        let downwards = std::iter::successors(Some(stack), |&stack| self.stacks.values[stack].1);
        downwards.map(|stack| self.stacks.values[stack].0)
    }

    /// The LR(0) cores of the states on a stack, from the bottom up.
    pub fn cores_on(&self, stack: StackId) -> Vec<StateId> {
        let mut cores: Vec<StateId> =
            self.states_on(stack).map(|state| self.states.values[state].0).collect();
        cores.reverse();
        cores
    }

    /// The stack after an action. Accepting the end of input leaves the stack as it is.
    fn take(&mut self, stack: StackId, terminal: TerminalId, action: Move) -> Option<StackId> {
        let (beneath, symbol) = match action {
            Move::Shift if terminal == TerminalId::END => return Some(stack),
            Move::Shift => (stack, Symbol::Terminal(terminal)),
            Move::Reduce(production) => {
                let production = &self.grammar.productions[production];
                let pop = |stack: StackId, _| self.stacks.values[stack].1;
                (production.symbols.iter().try_fold(stack, pop)?, Symbol::Rule(production.rule))
            }
        };
        let (state, _, depth) = self.stacks.values[beneath];
        let target = self.target(state, symbol)?;
        Some(self.stacks.intern(&(target, Some(beneath), depth + 1)))
    }

    /// The state with this core and these lookaheads for its kernel, which is made on first use.
    fn state(&mut self, core: StateId, kernel: Vec<u64>) -> CanonicalId {
        let state = self.states.intern(&(core, kernel));
        if state == self.slots.next_id() {
            let mut slots = Vec::new();
            self.cores.cores[core].spread(
                &self.states.values[state].1,
                self.cores.width,
                &mut slots,
            );
            self.slots.push(slots);
        }
        state
    }

    fn target(&mut self, state: CanonicalId, symbol: Symbol) -> Option<CanonicalId> {
        if let Some(&known) = self.targets.get(&(state, symbol)) {
            return known;
        }
        let (cores, wanted) = (self.cores, self.cores.items.label(symbol));
        let edge = cores.moves(self.states.values[state].0).find(|&(label, ..)| label == wanted);
        let target = edge.map(|(_, core, sources)| {
            let sets = sources.iter().map(|&slot| set_at(&self.slots[state], slot, cores.width));
            let kernel = sets.flatten().copied().collect();
            self.state(core, kernel)
        });
        self.targets.insert((state, symbol), target);
        target
    }

    /// The actions of a state on a terminal, if it has any.
    fn cell(&mut self, state: CanonicalId, terminal: TerminalId) -> Option<Rc<Settlement>> {
        let (cores, core) = (self.cores, self.states.values[state].0);
        let settled = || {
            let applies = |&&(_, slot): &&(ProductionId, _)| {
                words::contains(set_at(&self.slots[state], slot, cores.width), terminal)
            };
            let reductions: Vec<ProductionId> =
                cores.cores[core].reductions.iter().filter(applies).map(|&(id, _)| id).collect();
            let can_shift = cores.shifts(core).any(|shifted| shifted == terminal);
            (can_shift || !reductions.is_empty())
                .then(|| settle(self.grammar, terminal, can_shift, reductions))
                .map(|cell| Rc::new(self.forking.apply(core, cell)))
        };
        self.cells.entry((state, terminal)).or_insert_with(settled).clone()
    }
}
