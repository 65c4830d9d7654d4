//! What the parser does in each situation, for as long as the known state stays on the stack.

use gazelle_runtime::format2::HEADROOM;

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, id_type};
use crate::lr::{Automaton, Decision, StateId};

id_type! {
    /// A state on top of the stack, or a goto. The states come first, under their own numbers.
    pub(super) SituationId
}

/// A reduction that pops the known state.
#[derive(Clone)]
pub(super) struct Pop {
    /// The symbols that it pops, counting from the known state down.
    pub distance: usize,
    pub rule: RuleId,
    /// The terminals on which it comes to this reduction.
    pub terminals: TerminalSet,
}

/// What follows in a situation. Each terminal is in one set at the most. Of those in none, nothing
/// is promised: they are refused, come to a fork, or were too costly to follow.
#[derive(Clone)]
pub(super) struct Outcome {
    /// The terminals that are shifted or accepted.
    pub shifted: TerminalSet,
    pub pops: Vec<Pop>,
    /// The most entries that stand on the known state before the shift or the pop.
    height: usize,
}

impl Outcome {
    fn add_pop(&mut self, pop: Pop) {
        let is_same = |known: &&mut Pop| (known.distance, known.rule) == (pop.distance, pop.rule);
        match self.pops.iter_mut().find(is_same) {
            Some(known) => _ = known.terminals.add_all(&pop.terminals),
            None => self.pops.push(pop),
        }
    }

    /// On `terminals`, the parser goes on as in `next`, whose known state is the same.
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
    /// By state: its first goto. The others follow in the order of their rules.
    first_gotos: Vec<usize>,
    /// By state: the terminals that it shifts or accepts itself, whatever a token brings.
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
    /// A longer chain of rules is not followed to its end, so that the call stack stays small.
    const MOST_NESTED: usize = 200;

    /// Fills in the outcome of `id`. One that is asked for while it is being worked out, which
    /// takes a loop of empty reductions, is still the empty one, and so promises nothing.
    fn follow(&mut self, id: SituationId, nesting: usize) {
        if nesting > Self::MOST_NESTED || std::mem::replace(&mut self.started[id], true) {
            return;
        }
        let Situation { known, goto } = self.situations.all[id];
        // `steps` are the first reductions. Their distances count from the known state down.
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
        for step in steps {
            if step.distance > 0 {
                outcome.add_pop(step);
            } else if let Some(next) = self.situations.goto(known, step.rule) {
                self.follow(next, nesting + 1);
                outcome.continue_as(&self.situations.outcomes[next], &step.terminals);
            }
        }
        if outcome.height <= HEADROOM {
            self.situations.outcomes[id] = outcome;
        }
    }

    /// A choice made at run time counts as its reduction: if it falls on the shift, all is well.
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
