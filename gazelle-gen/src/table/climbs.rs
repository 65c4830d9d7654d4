//! Finds the one-symbol reductions that usually follow each other, so that the runtime can make
//! them without looking up a goto and an action for each. Its `engine::climb` reads these tables.
//!
//! Take `sum = sum "+" product | product` and `product = product "*" atom | atom`. After an `atom`,
//! the parser usually reduces `product = atom`, and after a `product` it usually reduces
//! `sum = product`. We call such a rule with its usual next reduction a *rung*, and a run of rungs
//! a *ladder*. The exceptions to a rung are its *stops*. The rung from `product` to `sum` is
//! stopped by the lookahead `*`, and by the state after `+` lying beneath the `product`.
//!
//! The runtime tests for stops with two 32-bit masks, one for the state beneath and one for the
//! lookahead. Bit 0 is for rules without a rung, and every lookahead sets it. The rungs have to
//! share the other 31 bits, and a rung is then also stopped wherever another with its bit is. That
//! costs time but is never wrong, since a stop only makes the runtime consult the ordinary tables.
//! The bits are shared out greedily, to lose as little as possible.
//!
//! Everything here is read off the finished tables of actions and gotos, so it cannot disagree with
//! them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use gazelle_runtime::format2::{Array, Climb, OwnedTables};

use super::cell;
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::index::IndexVec;

/// If no ladder has this many rungs, testing for climbs would cost the parser more than it saves.
const SHORTEST_LADDER: usize = 3;

/// Only this many rungs get a bit, which bounds the time that it takes to share out the bits. Those
/// with the most sources are chosen.
const MOST_RUNGS: usize = 160;

/// A rule after which the parser usually makes a one-symbol reduction.
struct Rung {
    rule: RuleId,
    /// The reduction that usually follows.
    next: ProductionId,
    /// The states whose goto on `rule` leads to a state that has `next` as its default action. They
    /// are sorted.
    sources: Vec<usize>,
    stops: Stops,
}

/// Where a rung must not be taken.
#[derive(Clone, Default)]
struct Stops {
    /// The states beneath the rule's symbol that stop the rung.
    states: BTreeSet<usize>,
    /// The lookaheads that stop the rung. The number after the last terminal stands for "no
    /// lookahead".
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
    /// The worth that the group would have if `added` joined it.
    ///
    /// Each rung counts the sources from which it could still be taken. That count is divided by
    /// one more than the number of terminals that stop the rung only because it is in this group.
    fn worth_with(&self, added: &'a Rung) -> usize {
        let terminals = self.stops.terminals.union(&added.stops.terminals).count();
        let worth = |rung: &Rung| {
            let is_source = |state: &&usize| rung.sources.binary_search(state).is_ok();
            let stopped = self.stops.states.union(&added.stops.states).filter(is_source).count();
            // The factor keeps the integer division from rounding small counts down to nothing.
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
    // Each rung joins the group whose worth it raises most. If it would raise none, it gets no bit.
    for rung in rungs.iter().take(MOST_RUNGS) {
        let gains = groups
            .iter_mut()
            .map(|group| (group.worth_with(rung).saturating_sub(group.worth), group));
        // Among equal gains this takes the first group, which keeps empty groups for later rungs.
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

/// Finds the rung of each rule that has one, with the stops that the rung needs for itself.
fn rungs(grammar: &Grammar, gotos: &[Vec<(RuleId, u32)>], tables: &OwnedTables) -> Vec<Rung> {
    debug_assert_eq!(tables[Array::ActionRows].len(), gotos.len(), "the actions are still packed");
    let mut by_rule = IndexVec::filled(grammar.rules.len(), Vec::new());
    for (source, row) in gotos.iter().enumerate() {
        row.iter().for_each(|&(rule, target)| by_rule[rule].push((source, target as usize)));
    }
    // A reduction is encoded as the index of its production. Every other move has a larger code,
    // for which `Lengths` has no cell.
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
        // A terminal that has a cell in a target's row has some action other than the default. A
        // target that needs a lookahead also stops the rung when there is none yet.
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

/// The number of rungs in the longest ladder. Counting stops at [`SHORTEST_LADDER`].
fn longest_ladder(grammar: &Grammar, rungs: &[Rung]) -> usize {
    let mut above = IndexVec::filled(grammar.rules.len(), None);
    rungs.iter().for_each(|rung| above[rung.rule] = Some(grammar.productions[rung.next].rule));
    let ladder = |rung: &Rung| std::iter::successors(above[rung.rule], |&rule| above[rule]);
    rungs.iter().map(|rung| ladder(rung).take(SHORTEST_LADDER).count()).max().unwrap_or(0)
}
