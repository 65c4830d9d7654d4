//! Runs the automaton on bare stacks of states, which are cheap to copy and can be compared.

use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::explain::Shortest;
use crate::grammar::{Grammar, RuleKind, Symbol, TerminalId};
use crate::index::{IndexVec, Set};
use crate::lr::{Action, Automaton, StateId};

/// The states of a parser, with its start state first. It is never empty.
pub(super) type Stack = Vec<StateId>;

pub(super) fn top(stack: &[StateId]) -> StateId {
    stack[stack.len() - 1]
}

pub(super) struct Machine<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub shortest: Shortest,
    actions: IndexVec<StateId, OnceCell<Vec<(TerminalId, Action)>>>,
    /// The work done so far, which the search holds against its budget.
    steps: Cell<usize>,
}

impl<'a> Machine<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let actions = IndexVec::filled(automaton.states().len(), OnceCell::new());
        Self { grammar, automaton, shortest: Shortest::new(grammar), actions, steps: Cell::new(0) }
    }

    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    /// In the order of the terminals. A reduction among them may still end in a refusal.
    pub fn actions(&self, state: StateId) -> &[(TerminalId, Action)] {
        self.actions[state].get_or_init(|| self.automaton.actions(state))
    }

    pub fn action(&self, state: StateId, terminal: TerminalId) -> Option<Action> {
        let actions = self.actions(state);
        actions.binary_search_by_key(&terminal, |&(own, _)| own).ok().map(|at| actions[at].1)
    }

    pub fn next(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.spend(1);
        self.automaton.target(state, symbol)
    }

    /// The stack after `terminal`, unless that is refused. Where the tokens would choose between
    /// two actions, this shifts. It does not follow a fork.
    pub fn push(&self, stack: &[StateId], terminal: TerminalId) -> Option<Stack> {
        self.spend(1);
        self.action(top(stack), terminal)?;
        // Settled conflicts can close a loop of empty reductions, which then grows the stack.
        let (deepest, mut stack) = (stack.len() + self.actions.len(), stack.to_vec());
        while stack.len() <= deepest {
            match self.action(top(&stack), terminal)? {
                Action::Shift(next) | Action::Choose(next, _) => {
                    stack.push(next);
                    return Some(stack);
                }
                Action::Accept => return Some(stack),
                Action::NonAssociative | Action::Fork => return None,
                Action::Reduce(production) => {
                    let production = &self.grammar.productions[production];
                    stack.truncate(stack.len() - production.symbols.len());
                    stack.push(self.next(top(&stack), Symbol::Rule(production.rule))?);
                }
            }
        }
        None
    }

    /// As [`push`](Self::push), but it follows forks, as far as a few hundred reductions lead.
    pub fn push_forking(&self, stack: &[StateId], terminal: TerminalId) -> Vec<Stack> {
        const MOST_STEPS: usize = 300;
        self.spend(1);
        if self.action(top(stack), terminal).is_none() {
            return Vec::new();
        }
        let (mut pending, mut taken, end) =
            (vec![stack.to_vec()], Vec::new(), self.steps() + MOST_STEPS);
        while let Some(stack) = pending.pop().filter(|_| self.steps() < end) {
            let actions = match self.action(top(&stack), terminal) {
                Some(Action::Fork) => self.automaton.forked_actions(top(&stack), terminal),
                other => other.into_iter().collect(),
            };
            for action in actions {
                match action {
                    Action::Shift(next) | Action::Choose(next, _) => {
                        taken.push([&stack[..], &[next]].concat());
                    }
                    Action::Reduce(production) => {
                        let production = &self.grammar.productions[production];
                        let rest = &stack[..stack.len() - production.symbols.len()];
                        let next = self.next(top(rest), Symbol::Rule(production.rule));
                        pending.extend(next.map(|next| [rest, &[next]].concat()));
                    }
                    Action::Accept | Action::NonAssociative | Action::Fork => {}
                }
            }
        }
        taken
    }

    /// The shortest tokens that finish the input after `stack`, as far as the rules alone can tell.
    ///
    /// This is Dijkstra's algorithm. A node is a part of `stack` with one more state on it, and an
    /// edge finishes one of that state's kernel items and reduces it.
    pub fn ending(&self, stack: &[StateId]) -> Option<Vec<TerminalId>> {
        let mut queue =
            BinaryHeap::from([Reverse((0, stack.len() - 1, Some(top(stack)), Vec::new()))]);
        let mut seen = Set::default();
        while let Some(Reverse((length, depth, state, items))) = queue.pop() {
            let Some(state) = state else {
                let rests = items.iter().flat_map(|item: &crate::lr::Item| item.rest(self.grammar));
                return self.shortest.text(self.grammar, &rests.copied().collect::<Vec<_>>());
            };
            if !seen.insert((depth, state)) {
                continue;
            }
            for &(item, _) in &self.automaton.states()[state].items {
                let rule = self.grammar.productions[item.production].rule;
                let below = depth - item.dot;
                let next = self.next(stack[below], Symbol::Rule(rule));
                if next.is_some() || self.grammar.rules[rule].kind == RuleKind::Goal {
                    let length = length + self.shortest.total(item.rest(self.grammar));
                    queue.push(Reverse((length, below + 1, next, [&items[..], &[item]].concat())));
                }
            }
        }
        None
    }
}
