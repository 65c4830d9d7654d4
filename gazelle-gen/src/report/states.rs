//! States and their conflicts, in the terms that all formats share.

use std::collections::BTreeSet;

use super::Report;
use crate::grammar::{ProductionId, TerminalId, TerminalSet};
use crate::index::IndexVec;
use crate::lr::{Action, Automaton, Conflict, Decision, Item, Reason, Settlement, StateId};

/// The state that each state before merging became, found by walking both automata together.
pub(super) fn merged(automaton: &Automaton) -> IndexVec<StateId, StateId> {
    let split = &automaton.split.dfa;
    let mut merged = IndexVec::filled(split.len(), None);
    let mut pending: Vec<(StateId, StateId)> =
        split.starts.iter().copied().zip(automaton.starts().iter().copied()).collect();
    while let Some((before, after)) = pending.pop() {
        if merged[before].replace(after).is_none() {
            let targets = split.edges(before).iter().zip(automaton.transitions(after));
            pending.extend(targets.map(|(edge, (_, target))| (edge.target, target)));
        }
    }
    merged.values().map(|state| state.unwrap_or_default()).collect()
}

pub(super) fn reason_name(reason: Reason) -> &'static str {
    match reason {
        Reason::Modifier => "modifier",
        Reason::Precedence => "precedence",
        Reason::Prefer => "prefer",
        Reason::Unresolved => "unresolved",
        Reason::Forked => "fork",
    }
}

impl Report<'_> {
    /// The kernel items, and the empty productions that the closure adds, with their lookaheads.
    pub(super) fn items(&self, state: StateId) -> Vec<(Item, TerminalSet)> {
        let cores = &self.automaton.split.cores;
        let core = &cores.cores[self.cores[state]];
        let mut items = self.automaton.states()[state].items.clone();
        let empty: Vec<_> =
            core.reductions.iter().filter(|&&(_, slot)| core.closed(slot).is_some()).collect();
        if !empty.is_empty() {
            let kernel: Vec<u64> = items.iter().flat_map(|(_, set)| &set.0).copied().collect();
            let mut slots = Vec::new();
            core.spread(&kernel, cores.width, &mut slots);
            items.extend(empty.into_iter().map(|&(production, slot)| {
                let words = &slots[slot.index() * cores.width..][..cores.width];
                (Item { production, dot: 0 }, TerminalSet(words.to_vec()))
            }));
        }
        items
    }

    /// The reductions that are the action on some terminal, with those terminals.
    pub(super) fn reductions(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = &(ProductionId, TerminalSet)> {
        self.automaton.states()[state].reductions.iter().filter(|(_, set)| set.count() > 0)
    }

    /// The actions but plain reductions.
    pub(super) fn other_actions(&self, state: StateId) -> Vec<(TerminalId, Action)> {
        let widest = self.reductions(state).max_by_key(|(_, set)| set.count());
        let mut actions = self.automaton.actions_except(state, widest.map(|&(id, _)| id));
        actions.retain(|(_, action)| !matches!(action, Action::Reduce(_)));
        actions
    }

    /// The states that have an unresolved conflict.
    pub(super) fn states_with(&self, conflict: &Conflict) -> BTreeSet<StateId> {
        conflict.all_states.iter().map(|&state| self.merged[state]).collect()
    }

    pub(super) fn show_item(&self, item: Item) -> String {
        self.grammar.show_production(item.production, Some(item.dot))
    }

    pub(super) fn show_reduction(&self, production: ProductionId) -> String {
        format!("reduce {}", self.grammar.show_production(production, None))
    }

    pub(super) fn show_rivals(&self, can_shift: bool, reductions: &[ProductionId]) -> String {
        let reductions = reductions.iter().map(|&production| self.show_reduction(production));
        let all: Vec<String> =
            can_shift.then(|| "shift".into()).into_iter().chain(reductions).collect();
        all.join(", or ")
    }

    fn show_fork(&self, settlement: &Settlement) -> String {
        let has_shift = settlement.forked.iter().any(|it| it.can_shift());
        let reductions: Vec<_> = settlement.forked.iter().filter_map(|it| it.reduction()).collect();
        if (has_shift, &reductions) == (settlement.can_shift, &settlement.reductions) {
            return "each".into();
        }
        self.show_rivals(has_shift, &reductions).replace(", or reduce ", ", and reduce ")
    }

    /// What competed, what won and why, without the terminal.
    pub(super) fn show_settlement(&self, settlement: &Settlement) -> String {
        let outcome = match settlement.decision {
            Decision::Shift => "the shift wins".into(),
            Decision::Reduce(_) if settlement.reductions.len() == 1 => "the reduction wins".into(),
            Decision::Reduce(production) => {
                format!("{} wins", self.grammar.show_production(production, None))
            }
            Decision::Choose(_) => "the tokens decide at run time".into(),
            Decision::NonAssociative => "it is a syntax error".into(),
            Decision::Fork => format!("the parser tries {}", self.show_fork(settlement)),
        };
        let why = match settlement.reason {
            Reason::Modifier => "by the terminal's modifier",
            Reason::Precedence => "by precedence",
            Reason::Prefer => "by @prefer",
            Reason::Unresolved => "by default (unresolved)",
            Reason::Forked => "in a fork",
        };
        let rivals = self.show_rivals(settlement.can_shift, &settlement.reductions);
        format!("{rivals}: {outcome}, {why}")
    }
}
