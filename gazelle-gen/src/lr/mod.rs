//! Builds the parser's automaton. It behaves like the canonical LR(1) automaton with its conflicts
//! settled, but has about as few states as an LALR(1) automaton.
//!
//! An *item* is a production with a dot that shows how much of it has been read. A state is a set
//! of items, each with the *lookaheads* that may follow it. Canonical LR(1) has a separate state
//! for every combination of lookaheads, which is far too many for a real grammar. LALR(1) merges
//! all states that have the same *core*, that is, the same items apart from their lookaheads. But
//! merging can create conflicts, or change how they are settled:
//!
//! ```text
//! s = A x C | A y D | B x D | B y C;
//! x = E;
//! y = E;
//! ```
//!
//! After `A E`, the lookahead `C` means that `x` is to be reduced, and after `B E` it means `y`.
//! Both states have the core `x = E •, y = E •`, so LALR(1) finds a conflict where there is none.
//! The idea here is to keep states apart only by those lookaheads that can change an action, such
//! as this `C`.
//!
//! Canonical LR(1) is from Knuth, "On the Translation of Languages from Left to Right" (1965).
//! Denny and Malloy's IELR(1) (2010) has the same aim as this module, and reaches it in another
//! way.

// A *cell* is a state with a terminal, and it is *contested* if several actions are possible in it.
// `Automaton::build` goes through these steps:
//
// 1. `cores` builds the LR(0) automaton, and `lookaheads` gives it its LALR(1) lookaheads.
// 2. `marks` finds the contested cells, and marks the lookaheads that can influence them.
// 3. `split` builds the LR(1) states that differ in marked lookaheads.
// 4. `conflicts` settles each contested cell by the rules in `resolve` and `forks`, and lists the
//    conflicts that remain.
// 5. `merge` joins the states that turn out to behave alike.
//
// `write_out` and `chains` repeat all this for other expansions of the grammar, to get rid of
// conflicts that only sugar causes. `canonical` runs single inputs for the sake of explanations.
// "Why the automaton is right" in docs/architecture.md has the argument for steps 2 to 5.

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
    /// Shift or reduce, depending on what the tokens bring at run time.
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
    /// The reduction that it makes without waiting for a lookahead, because it can do nothing else.
    pub immediate: Option<ProductionId>,
    /// How each terminal with several possible actions was settled.
    pub settlements: Vec<Settlement>,
    /// Each reduction, with the terminals on which it is the action.
    pub(crate) reductions: Vec<(ProductionId, TerminalSet)>,
    /// Whether it accepts at the end of input.
    pub(crate) accepts: bool,
}

/// A parser's states. They behave as the canonical LR(1) automaton does with its conflicts resolved.
#[derive(Clone, Debug)]
pub struct Automaton {
    states: IndexVec<StateId, State>,
    /// The shifts and gotos. A shift that has lost a conflict has no edge.
    dfa: Dfa,
    /// The automaton before merging, whose states are numbered differently. Conflicts refer to it.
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

    /// The conflicts in which `@fork` or `fork;` makes the parser try every action.
    pub fn forks(&self) -> &[Conflict] {
        &self.findings.forks
    }

    /// The actions of a state's fork on `terminal`, or none if that cell is not forked. The first
    /// is the action that the cell would have without the fork.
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

    /// The number of conflicts of one kind that `expect` has to declare.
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

    /// The same as [`actions`](Self::actions), but without the reductions of `omitted`.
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
        // So far the actions are sorted by terminal, since the end of input is terminal 0 and the
        // edges are in order. Choices and forks now replace their shifts, and the rest is appended.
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
