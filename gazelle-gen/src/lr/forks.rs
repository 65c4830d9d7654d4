//! Finds the unresolved cells that the grammar asks to be tried every way.
//!
//! With `fork;` that is all of them. A `@fork` *owns* the items of its alternative's productions,
//! and a cell is forked if one of its competing actions comes from an owned item.
//!
//! Sugar is shared between alternatives, so its items are owned state by state. Ownership starts at
//! a marked production, passes to the sugar that stands after the dot, and moves along with the dot.
//! In `a = X (Y Z?) Z @fork; b = W (Y Z?) V`, the items of the group are owned after `X`. The
//! state after `W Y` has the same items, but other actions compete in it, so it is another cell.

use std::collections::BTreeSet;

use super::resolve::{Decision, Reason, Settlement};
use super::{Item, Split, StateId};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, ProductionId, RuleKind, Symbol, TerminalId};
use crate::index::{IndexVec, Map, Set};

/// A core, a terminal, and the reductions that the lookaheads allow there. Cells that agree in these
/// fork together, so that the result does not depend on how far states are split.
type Cell = (StateId, TerminalId, Vec<ProductionId>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Forking {
    cells: Set<Cell>,
    /// The `@fork` marks that own an action of a forked cell.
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

    /// `cell` as it is once forking has had its say, which comes after everything else.
    pub fn apply(&self, core: StateId, mut cell: Settlement) -> Settlement {
        let is_open = cell.reason == Reason::Unresolved && !self.cells.is_empty();
        if !is_open || !self.cells.contains(&(core, cell.terminal, cell.reductions.clone())) {
            return cell;
        }
        // A `nonassoc` refusal leaves nothing to try, whatever else was left unsettled.
        if cell.decision == Decision::NonAssociative {
            return Settlement { reason: Reason::Precedence, ..cell };
        }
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

/// The marks that own each item of each state.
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
