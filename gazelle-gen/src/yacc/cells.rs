//! The cells of a table in which actions compete, and how they would be settled under other
//! precedences or in another order. Both directions use this to keep every decision the same.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::grammar::{ProductionId, TerminalId};
use crate::lr::Automaton;
use crate::syntax::Associativity;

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

/// A static precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rank {
    pub level: usize,
    pub associativity: Associativity,
}

/// One reduction against the shift.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Duel {
    Shift,
    Reduce,
    Neither,
    Unresolved,
}

impl Duel {
    pub fn between(production: Option<Rank>, token: Option<Rank>) -> Self {
        use Associativity::{Left, NonAssoc, Right, Unspecified};
        let (Some(production), Some(token)) = (production, token) else { return Self::Unresolved };
        match (production.level.cmp(&token.level), production.associativity, token.associativity) {
            (Ordering::Greater, ..) => Self::Reduce,
            (Ordering::Less, ..) => Self::Shift,
            (_, NonAssoc, _) | (.., NonAssoc) => Self::Neither,
            (_, Unspecified, _) | (.., Unspecified) => Self::Unresolved,
            (_, Left, _) => Self::Reduce,
            (_, Right, _) => Self::Shift,
        }
    }
}

/// A reduction in a cell.
pub(super) struct Contender<Production> {
    pub production: Production,
    pub duel: Duel,
    pub preferred: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Winner<Production> {
    Shift,
    Reduce(Production),
    Nobody,
}

/// The action that is taken when the reductions stand in this order.
pub(super) fn winner<Production: Copy>(
    mut can_shift: bool,
    contenders: impl IntoIterator<Item = Contender<Production>>,
) -> Winner<Production> {
    let (mut earliest, mut preferred) = (None, None);
    for contender in contenders {
        match contender.duel {
            Duel::Shift if can_shift => continue,
            Duel::Neither if can_shift => return Winner::Nobody,
            Duel::Reduce => can_shift = false,
            _ => {}
        }
        earliest = earliest.or(Some(contender.production));
        preferred = preferred.or(contender.preferred.then_some(contender.production));
    }
    preferred.or(earliest).filter(|_| !can_shift).map_or(Winner::Shift, Winner::Reduce)
}
