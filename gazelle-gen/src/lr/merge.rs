//! Joins the states of one core that behave alike.
//!
//! Where a state has no action on a terminal, that terminal cannot follow whatever is reduced. So
//! the gap may be filled with a sibling's reduction: the token is still refused, only later.

use super::cores::set_at;
use super::resolve::{Decision, Reason, Settlement};
use super::{Split, State};
use crate::automaton::{ClassId, Dfa, StateId, minimize};
use crate::grammar::{TerminalSet, words};
use crate::index::{IndexVec, Map};

/// What a state does in each of its core's contests. States of one core differ in nothing else.
type Row<'a> = Vec<Option<&'a [Decision]>>;

type Settlements = IndexVec<StateId, Vec<Option<Settlement>>>;

pub(super) fn merge(split: &Split, settlements: &Settlements) -> (Dfa, IndexVec<StateId, State>) {
    let (dfa, merged) = minimize(&split.dfa, &compatible_groups(split, settlements));
    let mut members: IndexVec<StateId, Vec<StateId>> = IndexVec::filled(dfa.len(), Vec::new());
    merged.iter().for_each(|(old, &new)| members[new].push(old));
    (dfa, members.values().map(|members| joined(split, settlements, members)).collect())
}

/// Puts each state in the first group of its core that it does not contradict.
fn compatible_groups(split: &Split, settlements: &Settlements) -> IndexVec<StateId, ClassId> {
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

fn joined(split: &Split, settlements: &Settlements, members: &[StateId]) -> State {
    let (cores, id) = (&split.cores, split.core_of[members[0]]);
    let (core, width) = (&cores.cores[id], cores.width);
    let mut kernel = split.lookaheads.of(members[0]).to_vec();
    members[1..]
        .iter()
        .for_each(|&member| _ = words::add_all(&mut kernel, split.lookaheads.of(member)));
    let mut slots = Vec::new();
    if !core.reductions.is_empty() {
        core.spread(&kernel, width, &mut slots);
    }

    let mut reductions: Vec<_> = core
        .reductions
        .iter()
        .map(|&(production, slot)| (production, TerminalSet(set_at(&slots, slot, width).to_vec())))
        .collect();
    let mut settled = Vec::new();
    for index in 0..split.contests[id].len() {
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
