//! The cells of a table in which actions compete, and how they would be settled under other
//! precedences or in another order. Both directions use this to keep every decision the same.

use std::collections::BTreeSet;

use crate::grammar::{ProductionId, TerminalId};
use crate::lr::Automaton;
use crate::lr::resolve::{Contender, Survivors};

/// The actions that are possible on one terminal, in one state or more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub terminal: TerminalId,
    pub can_shift: bool,
    pub reductions: Vec<ProductionId>,
}

/// Every cell with several actions. They come from before the states are merged, since merging
/// keeps only one of the cells that were settled alike.
pub(super) fn contested(automaton: &Automaton) -> BTreeSet<Cell> {
    let split = &automaton.split;
    let (mut cells, mut slots) = (BTreeSet::new(), Vec::new());
    for (state, &core) in
        split.core_of.iter().filter(|(_, core)| !split.contests[**core].is_empty())
    {
        split.spread(state, &mut slots);
        for contest in &split.contests[core] {
            let (terminal, can_shift) = (contest.terminal, contest.can_shift);
            let reductions = contest.present(&slots, split.cores.width);
            if reductions.len() + usize::from(can_shift) > 1 {
                cells.insert(Cell { terminal, can_shift, reductions });
            }
        }
    }
    cells
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Winner<Production> {
    Shift,
    Reduce(Production),
    Nobody,
}

/// The action that is taken when the reductions stand in this order.
pub(super) fn winner<Production: Copy>(
    can_shift: bool,
    contenders: impl IntoIterator<Item = Contender<Production>>,
) -> Winner<Production> {
    let survivors = Survivors::of(can_shift, contenders);
    match survivors.reductions.first() {
        _ if survivors.refused => Winner::Nobody,
        Some(earliest) if !survivors.shift => Winner::Reduce(earliest.production),
        _ => Winner::Shift,
    }
}
