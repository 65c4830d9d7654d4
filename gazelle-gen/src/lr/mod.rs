//! The LR(1) automaton, with its conflicts resolved, at LALR size.
//!
//! `cores` builds the LR(0) automaton and `lookaheads` its LALR(1) sets. `marks` finds the
//! lookaheads that can change an action, `split` builds the LR(1) states that differ in those, and
//! `resolve` settles each contested cell. `forks` says which of the unresolved ones are tried every
//! way. `merge` then joins the states that behave alike.

mod canonical;
mod chains;
mod conflicts;
mod cores;
mod forks;
mod items;
mod lookaheads;
mod marks;
mod merge;
pub(crate) mod resolve;
mod split;
mod write_out;

pub use conflicts::Conflict;
pub use gazelle_runtime::dynamic::StateId;
pub use items::Item;
pub use resolve::{Decision, Reason, Settlement};

pub(crate) use canonical::{Canonical, Move, Policy, Run, StackId};
pub(crate) use conflicts::Findings;
pub(crate) use split::Split;
pub(crate) use write_out::{Trials, build_writing_out};

use crate::Settings;
use crate::automaton::{Dfa, TooLarge};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId, TerminalSet, words};
use crate::index::IndexVec;
use crate::syntax::ConflictKind;

/// What a state does on a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Take the token.
    Shift(StateId),
    /// Reduce, and look again.
    Reduce(ProductionId),
    /// One or the other, by what the tokens bring.
    Choose(StateId, ProductionId),
    /// The input is complete.
    Accept,
    /// Refuse to chain a non-associative operator.
    NonAssociative,
    /// Take each of the [`forked`](Settlement::forked) actions of the state's settlement.
    Fork,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// Its kernel items, with their lookaheads.
    pub items: Vec<(Item, TerminalSet)>,
    /// The reduction that it makes without a lookahead.
    pub immediate: Option<ProductionId>,
    /// How each terminal with several possible actions was settled.
    pub settlements: Vec<Settlement>,
    /// Each reduction, with the terminals on which it is the action.
    pub(crate) reductions: Vec<(ProductionId, TerminalSet)>,
    pub(crate) accepts: bool,
}

/// A parser's states. They behave as the canonical LR(1) automaton does with its conflicts resolved.
#[derive(Clone, Debug)]
pub struct Automaton {
    states: IndexVec<StateId, State>,
    dfa: Dfa,
    pub(crate) split: Split,
    pub(crate) findings: Findings,
}

impl Automaton {
    pub(crate) fn build(grammar: &Grammar, settings: &Settings) -> Result<Self, Diagnostic> {
        let split = Split::build(grammar, settings).map_err(|TooLarge| {
            let message = format!(
                "the parser is larger than the limit of {} states allows",
                settings.max_states
            );
            Diagnostic::error(message)
                .help("raise `max-states` in the grammar's options, or pass `--max-states`")
        })?;
        let (findings, settlements) = conflicts::survey(grammar, &split);
        let (dfa, states) = merge::merge(&split, &settlements);
        Ok(Self { states, dfa, split, findings })
    }

    /// The states.
    pub fn states(&self) -> &IndexVec<StateId, State> {
        &self.states
    }

    /// The first state for each of the grammar's start rules.
    pub fn starts(&self) -> &[StateId] {
        &self.dfa.starts
    }

    /// The conflicts that nothing in the grammar settles, expected or not.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.findings.conflicts
    }

    /// The conflicts that `@fork` or `fork;` has the parser try every way.
    pub fn forks(&self) -> &[Conflict] {
        &self.findings.forks
    }

    /// The actions of a state's fork on `terminal`. The first is the one that it would have without
    /// the fork. There are none if that cell is not forked.
    pub(crate) fn forked_actions(&self, state: StateId, terminal: TerminalId) -> Vec<Action> {
        let cell = self.states[state].settlements.iter().find(|cell| cell.terminal == terminal);
        let shift = self.target(state, Symbol::Terminal(terminal));
        let action = |&decision: &Decision| match (decision, shift) {
            (Decision::Choose(production), Some(target)) => Action::Choose(target, production),
            (Decision::Reduce(production), _) => Action::Reduce(production),
            (_, Some(target)) => Action::Shift(target),
            (_, None) => Action::Accept,
        };
        cell.iter().flat_map(|cell| &cell.forked).map(action).collect()
    }

    /// The number of conflicts that `expect` has to give.
    pub(crate) fn count(&self, kind: ConflictKind) -> usize {
        self.conflicts().iter().filter(|conflict| conflict.counted && conflict.kind == kind).count()
    }

    pub(crate) fn is_as_expected(&self, grammar: &Grammar, kind: ConflictKind) -> bool {
        self.count(kind) == grammar.expect(kind).map_or(0, |expect| expect.count)
    }

    /// The shifts and gotos of a state, in the order of their symbols.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        self.dfa
            .edges(state)
            .iter()
            .map(|edge| (self.split.cores.items.symbol(edge.label), edge.target))
    }

    /// Where a state leads on one symbol.
    pub(crate) fn target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.dfa.target(state, self.split.cores.items.label(symbol))
    }

    /// Where a state leads once each rule is read.
    pub fn gotos(&self, state: StateId) -> impl Iterator<Item = (RuleId, StateId)> {
        let (items, edges) = (&self.split.cores.items, self.dfa.edges(state));
        let shifts =
            edges.partition_point(|edge| matches!(items.symbol(edge.label), Symbol::Terminal(_)));
        edges[shifts..].iter().filter_map(|edge| match items.symbol(edge.label) {
            Symbol::Rule(rule) => Some((rule, edge.target)),
            Symbol::Terminal(_) => None,
        })
    }

    /// What a state does on each terminal that it does not refuse, in the order of the terminals.
    pub fn actions(&self, state: StateId) -> Vec<(TerminalId, Action)> {
        self.actions_except(state, None)
    }

    /// As [`actions`](Self::actions), without those that reduce `omitted`.
    pub(crate) fn actions_except(
        &self,
        id: StateId,
        omitted: Option<ProductionId>,
    ) -> Vec<(TerminalId, Action)> {
        let state = &self.states[id];
        let mut actions = Vec::with_capacity(self.dfa.edges(id).len());
        actions.extend(state.accepts.then_some((TerminalId::END, Action::Accept)));
        for (symbol, target) in self.transitions(id) {
            let Symbol::Terminal(terminal) = symbol else { break };
            actions.push((terminal, Action::Shift(target)));
        }
        let shifts = actions.len();
        for settlement in &state.settlements {
            let shift = actions[..shifts]
                .binary_search_by_key(&settlement.terminal, |&(terminal, _)| terminal)
                .map(|index| &mut actions[index].1);
            match (settlement.decision, shift) {
                (Decision::Choose(production), Ok(action @ &mut Action::Shift(target))) => {
                    *action = Action::Choose(target, production)
                }
                (Decision::NonAssociative, _) => {
                    actions.push((settlement.terminal, Action::NonAssociative))
                }
                (Decision::Fork, Ok(action)) => *action = Action::Fork,
                (Decision::Fork, Err(_)) => actions.push((settlement.terminal, Action::Fork)),
                _ => {}
            }
        }
        for (production, terminals) in
            state.reductions.iter().filter(|&&(production, _)| Some(production) != omitted)
        {
            actions.extend(
                words::members(&terminals.0)
                    .map(|terminal| (terminal, Action::Reduce(*production))),
            );
        }
        if actions.len() > shifts {
            actions.sort_by_key(|&(terminal, _)| terminal);
        }
        actions
    }
}
