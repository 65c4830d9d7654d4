//! Joins the states of one core that behave alike.
//!
//! `split` keeps states apart if their lookaheads *could* lead to different actions. Once the
//! conflicts are settled, many of them turn out to do the same, or to differ only in *gaps*, which
//! are cells with no action. A gap may be filled with the reduction that another state of the core
//! has there. Its terminal cannot follow anything that is reduced in this state, so the token is
//! still refused before it is shifted. A `nonassoc` error is an action, not a gap.
//!
//! Say that three states of one core have these actions in the core's two contests:
//!
//! ```text
//!           on C       on D
//! first     reduce x   (gap)
//! second    (gap)      reduce y
//! third     reduce y   reduce x
//! ```
//!
//! The first two do not contradict each other and are put in one group, while the third gets its
//! own. States can only be joined if their successors are joined too, so [`minimize()`] then
//! divides the groups as far as that requires.

use super::cores::set_at;
use super::resolve::{Decision, Reason, Settlement};
use super::{Split, State};
use crate::automaton::{ClassId, Dfa, StateId, minimize};
use crate::grammar::{TerminalSet, words};
use crate::index::{IndexVec, Map};

/// What a state does in each of its core's contests, with `None` for a gap. On any other terminal,
/// the states of one core have the same action or a gap.
type Row<'a> = Vec<Option<&'a [Decision]>>;

/// For each state, its settlement of each of its core's contests, with `None` for a gap.
type Settlements = IndexVec<StateId, Vec<Option<Settlement>>>;

/// The edges and the states of the finished automaton.
pub(super) fn merge(split: &Split, settlements: &Settlements) -> (Dfa, IndexVec<StateId, State>) {
    let (dfa, merged) = minimize(&split.dfa, &compatible_groups(split, settlements));
    let mut members: IndexVec<StateId, Vec<StateId>> = IndexVec::filled(dfa.len(), Vec::new());
    merged.iter().for_each(|(old, &new)| members[new].push(old));
    (dfa, members.values().map(|members| joined(split, settlements, members)).collect())
}

/// Puts each state in the first group of its core that it does not contradict. This is greedy, so
/// it may make more groups than the fewest possible.
fn compatible_groups(split: &Split, settlements: &Settlements) -> IndexVec<StateId, ClassId> {
    // A group's row combines the rows of all its members, so a state that agrees with it agrees
    // with each of them. `placed` saves the search for a state whose row has been seen before.
    let mut groups: IndexVec<ClassId, Row<'_>> = IndexVec::default();
    let mut by_core: IndexVec<StateId, Vec<ClassId>> =
        IndexVec::filled(split.cores.cores.len(), Vec::new());
    let mut placed: Map<(StateId, Row<'_>), ClassId> = Map::default();
    let place = |(state, &core): (StateId, &StateId)| {
        let row: Row<'_> = settlements[state]
            .iter()
            .map(|settlement| settlement.as_ref().map(Settlement::outcomes))
            .collect();
        *placed.entry((core, row)).or_insert_with_key(|(_, row)| {
            let agrees = |&group: &ClassId| {
                groups[group]
                    .iter()
                    .zip(row)
                    .all(|(theirs, ours)| theirs.is_none() || ours.is_none() || theirs == ours)
            };
            let group = by_core[core].iter().copied().find(agrees).unwrap_or_else(|| {
                by_core[core].push(groups.next_id());
                groups.push(row.clone())
            });
            groups[group].iter_mut().zip(row).for_each(|(theirs, ours)| *theirs = theirs.or(*ours));
            group
        })
    };
    split.core_of.iter().map(place).collect()
}

/// Makes one state of the finished automaton from the `members` that were merged into it.
fn joined(split: &Split, settlements: &Settlements, members: &[StateId]) -> State {
    let (cores, id) = (&split.cores, split.core_of[members[0]]);
    debug_assert!(members.iter().all(|&member| split.core_of[member] == id));
    let (core, width) = (&cores.cores[id], cores.width);
    let mut kernel = split.lookaheads.of(members[0]).to_vec();
    members[1..]
        .iter()
        .for_each(|&member| _ = words::add_all(&mut kernel, split.lookaheads.of(member)));
    let mut slots = Vec::new();
    if !core.reductions.is_empty() {
        core.spread(&kernel, width, &mut slots);
    }

    // Each reduction starts with all its lookaheads, and then gives up each contested terminal on
    // which it is not the action.
    let mut reductions: Vec<_> = core
        .reductions
        .iter()
        .map(|&(production, slot)| (production, TerminalSet(set_at(&slots, slot, width).to_vec())))
        .collect();
    let mut settled = Vec::new();
    for index in 0..split.contests[id].len() {
        // The members that have an action here agree on it. Keep the settlement that has the most
        // to report: an unresolved one if there is any, and then the one with the most reductions.
        let candidates = members.iter().filter_map(|&member| settlements[member][index].as_ref());
        let Some(fullest) = candidates.max_by_key(|settlement| {
            (settlement.reason == Reason::Unresolved, settlement.reductions.len())
        }) else {
            continue;
        };
        for (_, terminals) in reductions
            .iter_mut()
            .filter(|(production, _)| fullest.decision != Decision::Reduce(*production))
        {
            terminals.remove(fullest.terminal);
        }
        if fullest.reductions.len() + usize::from(fullest.can_shift) > 1 {
            settled.push(fullest.clone());
        }
    }

    let items = core
        .kernel
        .iter()
        .zip(kernel.chunks(width))
        .map(|(&item, set)| (cores.items.item(item), TerminalSet(set.to_vec())));
    let immediate = match core.reductions[..] {
        [(only, _)] if cores.shifts(id).next().is_none() => Some(only),
        _ => None,
    };
    State {
        items: items.collect(),
        immediate,
        settlements: settled,
        reductions,
        accepts: core.accepts,
    }
}
