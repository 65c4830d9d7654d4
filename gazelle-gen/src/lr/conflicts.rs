//! Settles every contested cell, and gathers the unresolved ones into conflicts.
//!
//! One mistake in a grammar usually shows up in many states. Cells in which the same alternatives
//! compete on the same terminal therefore count as one conflict, so that the count does not depend
//! on how the automaton happens to be built.

use std::collections::BTreeMap;

use super::resolve::{Reason, Settlement, settle};
use super::{Item, Split};
use crate::automaton::StateId;
use crate::grammar::{
    AlternativeId, Grammar, LevelId, ProductionId, ProductionPrecedence, Symbol, TerminalId,
};
use crate::index::{IndexVec, Map};
use crate::syntax::{ConflictKind, Modifier};

/// One terminal with one set of competing alternatives, however many states it appears in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// Whether it is a shift/reduce or a reduce/reduce conflict.
    pub kind: ConflictKind,
    /// The lookahead.
    pub terminal: TerminalId,
    /// The productions that could be reduced. Without a shift, the first wins.
    pub reductions: Vec<ProductionId>,
    /// The items that shift the terminal, and win. A reduce/reduce conflict has none.
    pub shifts: Vec<Item>,
    /// Whether `expect` counts it. A shift/reduce conflict on a `prec` terminal is only a warning.
    pub counted: bool,
    /// The states of the [`Split`] automaton in which exactly these productions and items compete.
    pub(crate) states: Vec<StateId>,
    /// Those states, and also the ones in which other productions of the same alternatives compete.
    pub(crate) all_states: Vec<StateId>,
}

/// Cells with equal keys belong to one conflict. A key names alternatives and not productions, so
/// it stays the same when rules are expanded in place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ConflictKey {
    reductions: Vec<AlternativeId>,
    shifts: Vec<AlternativeId>,
    terminal: TerminalId,
}

impl Conflict {
    pub(crate) fn key(&self, grammar: &Grammar) -> ConflictKey {
        let alternatives = |productions: &mut dyn Iterator<Item = ProductionId>| {
            let mut alternatives: Vec<AlternativeId> = productions
                .map(|production| grammar.productions[production].alternative())
                .collect();
            alternatives.sort_unstable();
            alternatives.dedup();
            alternatives
        };
        ConflictKey {
            reductions: alternatives(&mut self.reductions.iter().copied()),
            shifts: alternatives(&mut self.shifts.iter().map(|item| item.production)),
            terminal: self.terminal,
        }
    }
}

/// What was learned from settling all the cells.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    /// The unresolved conflicts, sorted by the alternatives that they reduce.
    pub conflicts: Vec<Conflict>,
    /// The conflicts that are forked instead.
    pub forks: Vec<Conflict>,
    /// The conflicts that there would be without any fork.
    pub before_forking: Vec<Conflict>,
    /// For each member of the `precedence` block, whether it helps to settle any cell.
    pub settles: IndexVec<LevelId, bool>,
}

/// Settles the cells. Besides the findings, it returns each state's settlement of each of its
/// core's contests, which is `None` if the state has no action on that terminal.
pub(super) fn survey(
    grammar: &Grammar,
    split: &Split,
) -> (Findings, IndexVec<StateId, Vec<Option<Settlement>>>) {
    let [mut conflicts, mut forks, mut before_forking]: [BTreeMap<ConflictKey, Conflict>; 3] =
        Default::default();
    let mut settles = IndexVec::filled(grammar.levels.len(), false);
    let mut at_run_time = false;
    let mut shifts_by_core: Map<(StateId, TerminalId), Vec<Item>> = Map::default();
    let mut all = IndexVec::default();
    let mut slots = Vec::new();
    for (state, &core) in split.core_of.iter() {
        if !split.contests[core].is_empty() {
            split.spread(state, &mut slots);
        }
        let settlements: Vec<Option<Settlement>> = (split.contests[core].iter())
            .map(|contest| {
                let present = contest.present(&slots, split.cores.width);
                (contest.can_shift || !present.is_empty())
                    .then(|| settle(grammar, contest.terminal, contest.can_shift, present))
                    .map(|cell| split.forking.apply(core, cell))
            })
            .collect();

        for settlement in settlements.iter().flatten() {
            let terminal = settlement.terminal;
            let mut record = |kind, reductions: &[ProductionId], shifts| {
                let counted = kind == ConflictKind::ReduceReduce
                    || !grammar.has_modifier(terminal, Modifier::Prec);
                let found = Conflict {
                    kind,
                    terminal,
                    reductions: reductions.to_vec(),
                    shifts,
                    counted,
                    states: Vec::new(),
                    all_states: Vec::new(),
                };
                let after_forking = match settlement.reason {
                    Reason::Unresolved => Some(&mut conflicts),
                    Reason::Forked => Some(&mut forks),
                    Reason::Modifier | Reason::Precedence | Reason::Prefer => None,
                };
                let key = found.key(grammar);
                for list in after_forking.into_iter().chain([&mut before_forking]) {
                    let known = list.entry(key.clone()).or_insert_with(|| found.clone());
                    known.states.extend(
                        ((&known.reductions, &known.shifts) == (&found.reductions, &found.shifts))
                            .then_some(state),
                    );
                    known.all_states.push(state);
                }
            };
            if !settlement.rivals.is_empty() {
                record(ConflictKind::ReduceReduce, &settlement.rivals, Vec::new());
            }
            if !settlement.against_shift.is_empty() {
                let shifts = shifts_by_core
                    .entry((core, terminal))
                    .or_insert_with(|| split.items_before(core, Symbol::Terminal(terminal)));
                record(ConflictKind::ShiftReduce, &settlement.against_shift, shifts.clone());
            }
            for &production in &settlement.ranked {
                match grammar.productions[production].precedence {
                    Some(ProductionPrecedence::Static(level)) => settles[level] = true,
                    _ => at_run_time = true,
                }
                grammar.terminals[terminal]
                    .level
                    .into_iter()
                    .for_each(|level| settles[level] = true);
            }
        }
        all.push(settlements);
    }
    // A static level can also reach a choice at run time by way of an operator rule. We do not
    // track which of them do, so if there is such a choice, all count as used.
    for production in grammar
        .productions
        .values()
        .filter(|production| at_run_time && grammar.rules[production.rule].is_operator)
    {
        if let Some(ProductionPrecedence::Static(level)) = production.precedence {
            settles[level] = true;
        }
    }
    let [conflicts, forks, before_forking] =
        [conflicts, forks, before_forking].map(|list| list.into_values().collect());
    (Findings { conflicts, forks, before_forking, settles }, all)
}
