//! Finds the unresolved cells in which the grammar asks the parser to try every action.
//!
//! With `fork;` that is all of them. A `@fork` *owns* the items of its alternative's productions,
//! and a cell is forked if one of its competing actions comes from an owned item.
//!
//! Equal sugar is shared between alternatives, so whether its items are owned depends on the state.
//! Ownership starts at a production with a `@fork`, passes to any sugar that stands after the dot,
//! and moves along the edges with the dot. In `a = X (Y Z?) Z @fork; b = W (Y Z?) V`, the items of
//! the group are owned after `X`. The state after `W Y` has the same items, but other actions
//! compete in it, so its cell is a different one and is not forked.

use std::collections::BTreeSet;

use super::resolve::{Decision, Reason, Settlement};
use super::{Item, Split, StateId};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, ProductionId, RuleKind, Symbol, TerminalId};
use crate::index::{IndexVec, Map, Set};

/// Identifies a cell by its core, its terminal and the reductions that take part. Cells that agree
/// in these are forked together, so that the result does not depend on how far states have been
/// split.
type Cell = (StateId, TerminalId, Vec<ProductionId>);

/// The cells that are forked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Forking {
    cells: Set<Cell>,
    /// The spans of the `@fork`s that own an action of a forked cell.
    pub used: BTreeSet<Span>,
}

impl Forking {
    pub fn find(grammar: &Grammar, split: &Split) -> Self {
        let (owners, mut forking) = (owners(grammar, split), Self::default());
        for (state, cell) in split.contested_cells(grammar) {
            if cell.reason != Reason::Unresolved {
                continue;
            }
            let (core, terminal) = (split.core_of[state], Symbol::Terminal(cell.terminal));
            let mut items = Vec::new();
            if cell.decision.can_shift() {
                items = split.items_before(core, terminal);
            }
            items.extend(cell.survivors().map(|production| Item {
                production,
                dot: grammar.productions[production].symbols.len(),
            }));
            let marks: Vec<&Span> =
                items.iter().filter_map(|&item| owners.get(&(state, item))).flatten().collect();
            if grammar.fork.is_some() || !marks.is_empty() {
                forking.used.extend(marks);
                forking.cells.insert((core, cell.terminal, cell.reductions));
            }
        }
        forking
    }

    /// Turns `cell` into a fork if it is to be one. This comes after all other ways to settle a
    /// cell.
    pub fn apply(&self, core: StateId, mut cell: Settlement) -> Settlement {
        let is_open = cell.reason == Reason::Unresolved && !self.cells.is_empty();
        if !is_open || !self.cells.contains(&(core, cell.terminal, cell.reductions.clone())) {
            return cell;
        }
        // A `nonassoc` error leaves nothing to try, even if some reductions were left unranked.
        if cell.decision == Decision::NonAssociative {
            return Settlement { reason: Reason::Precedence, ..cell };
        }
        // The default decision comes first. A further reduction whose duel with the shift is
        // decided at run time becomes a choice, so that the tokens can still rule it out.
        let (first, has_shift) = (cell.decision, cell.decision.can_shift());
        let others =
            cell.survivors().filter(|&it| Some(it) != first.reduction()).map(|production| {
                let is_ranked = has_shift && !cell.against_shift.contains(&production);
                if is_ranked { Decision::Choose(production) } else { Decision::Reduce(production) }
            });
        cell.forked = [first].into_iter().chain(others).collect();
        Settlement { decision: Decision::Fork, reason: Reason::Forked, ..cell }
    }
}

/// For each item of each state, the spans of the `@fork`s that own it.
fn owners(grammar: &Grammar, split: &Split) -> Map<(StateId, Item), BTreeSet<Span>> {
    let marks: IndexVec<ProductionId, Vec<Span>> = (grammar.productions.values())
        .map(|production| production.origin.alternatives().into_iter())
        .map(|all| all.filter_map(|id| grammar.alternatives[id].fork).collect())
        .collect();
    let mut pending = Vec::new();
    for state in split.core_of.ids() {
        for item in split.items(grammar, state).filter(|item| item.dot == 0) {
            pending.extend(marks[item.production].iter().map(|&mark| (state, item, mark)));
        }
    }
    let mut owners: Map<_, BTreeSet<Span>> = Map::default();
    while let Some((state, item, mark)) = pending.pop() {
        if !owners.entry((state, item)).or_default().insert(mark) {
            continue;
        }
        let Some(&next) = item.rest(grammar).first() else { continue };
        let advanced = Item { dot: item.dot + 1, ..item };
        pending.extend(split.target(state, next).map(|target| (target, advanced, mark)));
        if let Symbol::Rule(rule) = next
            && grammar.rules[rule].kind != RuleKind::Written
        {
            let first_items = grammar.rules[rule].productions();
            pending
                .extend(first_items.map(|production| (state, Item { production, dot: 0 }, mark)));
        }
    }
    owners
}
