//! Works out what the parser does in each situation, for as long as the known state stays on the
//! stack. Up to that point, nothing depends on what lies beneath the known state.
//!
//! Outcomes are built from each other. Take `sum = sum "+" term | term` and `term = NUM`, and let
//! the known state be the one after `+`. Its goto on `term` leads to a state that reduces three
//! symbols to a `sum`. One of those symbols is the `term` itself, so the goto's outcome is a pop of
//! distance 2.
//!
//! The start state's goto on `term` leads to a state that reduces only that one symbol. The
//! distance is then 0, which means that the known state stays. The parser takes the start state's
//! goto on `sum` next, so on those terminals the outcome is the outcome of that goto.

use gazelle_runtime::format2::HEADROOM;

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, id_type};
use crate::lr::{Automaton, Decision, StateId};

id_type! {
    /// A state on top of the stack, or a goto. The states come first, and keep their own numbers.
    pub(super) SituationId
}

/// A reduction that pops the known state.
#[derive(Clone)]
pub(super) struct Pop {
    /// How many stack entries it pops, counting from that of the known state downwards. It is at
    /// least 1 in an [`Outcome`].
    pub distance: usize,
    pub rule: RuleId,
    /// The lookaheads on which the parser arrives at this reduction.
    pub terminals: TerminalSet,
}

/// What the parser does in a situation, on each terminal.
///
/// A terminal is in at most one of the sets. Nothing is promised about a terminal that is in none:
/// it is refused, leads to a fork, or was too costly to follow.
#[derive(Clone)]
pub(super) struct Outcome {
    /// The terminals that are shifted or accepted while the known state is still on the stack.
    pub shifted: TerminalSet,
    /// No two of these have both the same distance and the same rule.
    pub pops: Vec<Pop>,
    /// The most entries that are ever above the known state before the shift or the pop.
    height: usize,
}

impl Outcome {
    fn add_pop(&mut self, pop: Pop) {
        debug_assert!(pop.distance > 0);
        let is_same = |known: &&mut Pop| (known.distance, known.rule) == (pop.distance, pop.rule);
        match self.pops.iter_mut().find(is_same) {
            Some(known) => _ = known.terminals.add_all(&pop.terminals),
            None => self.pops.push(pop),
        }
    }

    /// Records that on `terminals` the parser arrives in a situation with the same known state,
    /// whose outcome is `next`.
    fn continue_as(&mut self, next: &Self, terminals: &TerminalSet) {
        self.height = self.height.max(next.height);
        self.shifted.add_all(&next.shifted.common(terminals));
        for pop in next.pops.iter().filter(|pop| pop.terminals.meets(terminals)) {
            self.add_pop(Pop { terminals: pop.terminals.common(terminals), ..*pop });
        }
    }
}

#[derive(Clone, Copy)]
struct Situation {
    known: StateId,
    /// For a goto, its rule and its target.
    goto: Option<(RuleId, StateId)>,
}

/// Every situation of an automaton, with its outcome.
pub(super) struct Situations {
    all: IndexVec<SituationId, Situation>,
    /// For each state, the index in `all` of its first goto. Its other gotos follow in the order of
    /// their rules. One more index at the end closes the last state's range.
    first_gotos: Vec<usize>,
    /// For each state, the terminals that it shifts or accepts at once, with no choice at run time.
    pub shifts: IndexVec<StateId, TerminalSet>,
    pub outcomes: IndexVec<SituationId, Outcome>,
}

impl Situations {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let states = automaton.states();
        let mut all: IndexVec<SituationId, Situation> =
            states.ids().map(|known| Situation { known, goto: None }).collect();
        let mut first_gotos = vec![all.len()];
        for known in states.ids() {
            automaton
                .gotos(known)
                .for_each(|goto| _ = all.push(Situation { known, goto: Some(goto) }));
            first_gotos.push(all.len());
        }
        let shifts = states.ids().map(|state| shifts(grammar, automaton, state)).collect();
        let shifted = TerminalSet::new(grammar.terminals.len());
        let outcomes =
            IndexVec::filled(all.len(), Outcome { shifted, pops: Vec::new(), height: 0 });
        let started = IndexVec::filled(all.len(), false);
        let situations = Self { all, first_gotos, shifts, outcomes };
        let mut follower = Follower { grammar, automaton, situations, started };
        follower.situations.all.ids().for_each(|id| follower.follow(id, 0));
        follower.situations
    }

    /// The situation in which `state` is on top of the stack.
    pub fn on_top(&self, state: StateId) -> SituationId {
        debug_assert!(state.index() < self.shifts.len());
        SituationId::new(state.index())
    }

    pub fn known_state(&self, situation: SituationId) -> StateId {
        self.all[situation].known
    }

    pub fn gotos(&self, state: StateId) -> impl Iterator<Item = (RuleId, SituationId)> {
        let ids = self.first_gotos[state.index()]..self.first_gotos[state.index() + 1];
        ids.map(SituationId::new).filter_map(|id| Some((self.all[id].goto?.0, id)))
    }

    /// The goto of `state` on `rule`. A reduction only ever uncovers states that have one.
    pub fn goto(&self, state: StateId, rule: RuleId) -> Option<SituationId> {
        let (first, end) = (self.first_gotos[state.index()], self.first_gotos[state.index() + 1]);
        let gotos = &self.all.values().as_slice()[first..end];
        let found = gotos.binary_search_by_key(&Some(rule), |goto| Some(goto.goto?.0));
        found.ok().map(|index| SituationId::new(first + index))
    }
}

/// The terminals that a state shifts or accepts at once, with no choice at run time.
fn shifts(grammar: &Grammar, automaton: &Automaton, id: StateId) -> TerminalSet {
    let (state, mut shifts) = (&automaton.states()[id], TerminalSet::new(grammar.terminals.len()));
    for (symbol, _) in automaton.transitions(id) {
        let Symbol::Terminal(terminal) = symbol else { break };
        shifts.insert(terminal);
    }
    if state.accepts {
        shifts.insert(TerminalId::END);
    }
    for settlement in &state.settlements {
        if matches!(
            settlement.decision,
            Decision::Choose(_) | Decision::NonAssociative | Decision::Fork
        ) {
            shifts.remove(settlement.terminal);
        }
    }
    debug_assert!(state.reductions.iter().all(|(_, terminals)| !terminals.meets(&shifts)));
    shifts
}

/// Works out outcomes, each from those of the situations that it leads to.
struct Follower<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    situations: Situations,
    started: IndexVec<SituationId, bool>,
}

impl Follower<'_> {
    /// The limit on recursion, which keeps the call stack small when a grammar has a very long
    /// chain of rules.
    const MOST_NESTED: usize = 200;

    /// Fills in the outcome of `id`, after those that it depends on.
    ///
    /// Every outcome starts out empty, and an empty outcome promises nothing, so it is always safe
    /// to use one that is unfinished. That happens at the limit on recursion, and when a cycle of
    /// reductions makes a situation depend on itself.
    fn follow(&mut self, id: SituationId, nesting: usize) {
        if nesting > Self::MOST_NESTED || std::mem::replace(&mut self.started[id], true) {
            return;
        }
        let Situation { known, goto } = self.situations.all[id];
        // `steps` are the first reductions that reach down to the known state or past it. For a
        // goto, those are the pops of its target. The target is one entry above the known state, so
        // each distance is one less when it is counted from there.
        let (mut outcome, steps) = match goto {
            None => {
                let shifted = self.situations.shifts[known].clone();
                (Outcome { shifted, pops: Vec::new(), height: 0 }, self.reductions(known))
            }
            Some((_, target)) => {
                let top = self.situations.on_top(target);
                self.follow(top, nesting + 1);
                let Outcome { shifted, mut pops, height } = self.situations.outcomes[top].clone();
                pops.iter_mut().for_each(|pop| pop.distance -= 1);
                (Outcome { shifted, pops: Vec::new(), height: height + 1 }, pops)
            }
        };
        // A step of distance 0 uncovers the known state, and the parser goes on with one of its
        // gotos.
        for step in steps {
            if step.distance > 0 {
                outcome.add_pop(step);
            } else if let Some(next) = self.situations.goto(known, step.rule) {
                self.follow(next, nesting + 1);
                outcome.continue_as(&self.situations.outcomes[next], &step.terminals);
            }
        }
        // The runtime trusts that the stack grows by no more than `HEADROOM` on the way to a
        // certain shift. An outcome that would break that promise stays empty.
        if outcome.height <= HEADROOM {
            self.situations.outcomes[id] = outcome;
        }
    }

    /// The reductions of `state` itself. A choice between a shift and a reduction at run time
    /// counts as the reduction, because if the shift is chosen, the token has been shifted anyway.
    fn reductions(&self, state: StateId) -> Vec<Pop> {
        let state = &self.automaton.states()[state];
        let pop = |production: ProductionId, terminals| {
            let production = &self.grammar.productions[production];
            Pop { distance: production.symbols.len(), rule: production.rule, terminals }
        };
        let mut pops: Vec<Pop> =
            state.reductions.iter().map(|(id, terminals)| pop(*id, terminals.clone())).collect();
        for settlement in &state.settlements {
            if let Decision::Choose(production) = settlement.decision {
                let mut terminals = TerminalSet::new(self.grammar.terminals.len());
                terminals.insert(settlement.terminal);
                pops.push(pop(production, terminals));
            }
        }
        pops
    }
}
