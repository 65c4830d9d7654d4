//! Finding the one-symbol reductions that usually follow each other.
//!
//! The runtime's `engine::climb` says what the tables made here are for. They are worked out from
//! the finished tables of moves and gotos, so they cannot say anything else than those do.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use gazelle_runtime::format2::{Array, Climb, OwnedTables};

use super::cell;
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::index::IndexVec;

/// Where no ladder has this many rungs, looking for one would cost more than it saves.
const SHORTEST_LADDER: usize = 3;

/// Only this many of the most used rungs are considered, which bounds the time to share out bits.
const MOST_RUNGS: usize = 160;

/// A rule after which the parser usually makes a one-symbol reduction.
struct Rung {
    rule: RuleId,
    next: ProductionId,
    /// The states on top of which it does, in order.
    sources: Vec<usize>,
    stops: Stops,
}

/// Where a rung must not be taken.
#[derive(Clone, Default)]
struct Stops {
    states: BTreeSet<usize>,
    /// The number after the last terminal stands for "no lookahead".
    terminals: BTreeSet<usize>,
}

/// The rungs that share a bit. Each of them stops wherever one of them has to.
#[derive(Clone, Default)]
struct Group<'a> {
    rungs: Vec<&'a Rung>,
    stops: Stops,
    /// A guess at how often its rungs are taken.
    worth: usize,
}

impl<'a> Group<'a> {
    /// The worth that it would have with one more rung. A rung is worth the states from which it
    /// can still be taken, and less for each terminal that stops it for another's sake.
    fn worth_with(&self, added: &'a Rung) -> usize {
        let terminals = self.stops.terminals.union(&added.stops.terminals).count();
        let worth = |rung: &Rung| {
            let is_source = |state: &&usize| rung.sources.binary_search(state).is_ok();
            let stopped = self.stops.states.union(&added.stops.states).filter(is_source).count();
            60 * (rung.sources.len() - stopped) / (1 + terminals - rung.stops.terminals.len())
        };
        self.rungs.iter().copied().chain([added]).map(worth).sum()
    }

    fn add(&mut self, rung: &'a Rung) {
        self.worth = self.worth_with(rung);
        self.rungs.push(rung);
        self.stops.states.extend(&rung.stops.states);
        self.stops.terminals.extend(&rung.stops.terminals);
    }
}

/// Fills in the climbs. `gotos` lists the gotos of each state, as the tables number them.
pub(super) fn add(grammar: &Grammar, gotos: &[Vec<(RuleId, u32)>], tables: &mut OwnedTables) {
    let mut rungs = rungs(grammar, gotos, tables);
    if longest_ladder(grammar, &rungs) < SHORTEST_LADDER {
        return;
    }
    let bits = Climb::NONE.bit + 1..u32::BITS;
    let mut groups = vec![Group::default(); bits.len()];
    rungs.sort_by_key(|rung| Reverse(rung.sources.len()));
    for rung in rungs.iter().take(MOST_RUNGS) {
        let gains = groups
            .iter_mut()
            .map(|group| (group.worth_with(rung).saturating_sub(group.worth), group));
        // Of equal gains this takes the first, so that empty groups are kept for later rungs.
        if let Some((1.., group)) = gains.min_by_key(|&(gain, _)| Reverse(gain)) {
            group.add(rung);
        }
    }

    let mut by_rule = IndexVec::filled(grammar.rules.len(), Climb::NONE);
    let mut state_stops = vec![0; gotos.len()];
    let mut terminal_stops = vec![1 << Climb::NONE.bit; grammar.terminals.len() + 1];
    for (bit, Group { rungs, stops, .. }) in bits.zip(groups) {
        rungs.iter().for_each(|rung| by_rule[rung.rule] = Climb { next: rung.next, bit });
        stops.states.iter().for_each(|&state| state_stops[state] |= 1 << bit);
        stops.terminals.iter().for_each(|&terminal| terminal_stops[terminal] |= 1 << bit);
    }
    let productions = grammar.productions.values();
    tables[Array::Climbs] =
        productions.map(|production| cell(by_rule[production.rule].encode())).collect();
    (tables[Array::StateStops], tables[Array::TerminalStops]) = (state_stops, terminal_stops);
}

fn rungs(grammar: &Grammar, gotos: &[Vec<(RuleId, u32)>], tables: &OwnedTables) -> Vec<Rung> {
    let mut by_rule = IndexVec::filled(grammar.rules.len(), Vec::new());
    for (source, row) in gotos.iter().enumerate() {
        row.iter().for_each(|&(rule, target)| by_rule[rule].push((source, target as usize)));
    }
    // The code of a reduction is its production.
    let usual_move = |state: usize| tables[Array::DefaultActions][state] as usize;
    let rung = |(rule, gotos): (RuleId, &Vec<(usize, usize)>)| {
        let code = usual_move(tables[Array::DefaultGotos][rule.index()] as usize);
        if gotos.is_empty() || tables[Array::Lengths].get(code) != Some(&1) {
            return None;
        }
        let (next, stops) = (ProductionId::new(code), Stops::default());
        let (mut rung, mut targets) =
            (Rung { rule, next, sources: Vec::new(), stops }, BTreeSet::new());
        for &(source, target) in gotos {
            if usual_move(target) == code {
                rung.sources.push(source);
                targets.insert(target);
            } else {
                rung.stops.states.insert(source);
            }
        }
        for target in targets {
            let keys = &tables[Array::ActionKeys][tables[Array::ActionRows][target] as usize..];
            let count = tables.terminal_count;
            let listed = (0..count).filter(|&terminal| keys[terminal] == cell(terminal));
            rung.stops
                .terminals
                .extend(listed.chain((target < tables.first_immediate).then_some(count)));
        }
        Some(rung)
    };
    by_rule.iter().filter_map(rung).collect()
}

/// The most rungs that follow each other, up to [`SHORTEST_LADDER`].
fn longest_ladder(grammar: &Grammar, rungs: &[Rung]) -> usize {
    let mut above = IndexVec::filled(grammar.rules.len(), None);
    rungs.iter().for_each(|rung| above[rung.rule] = Some(grammar.productions[rung.next].rule));
    let ladder = |rung: &Rung| std::iter::successors(above[rung.rule], |&rule| above[rule]);
    rungs.iter().map(|rung| ladder(rung).take(SHORTEST_LADDER).count()).max().unwrap_or(0)
}
