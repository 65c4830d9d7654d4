//! The symbols that can come before a conflict, found backwards one symbol at a time.
//!
//! The search for an ambiguity has to guess what precedes the conflict. Guessing a path of states
//! would make it try the same symbols again for every state in which they can occur. So it guesses
//! only symbols. A *prefix* is the sequence of symbols that ends at the conflict, together with all
//! the states from which those symbols lead there.
//!
//! For the conflict in `e = e "+" e •`, the prefix `e "+" e` has every state in which an `e` can
//! start. Putting `"("` before it leaves only the states that can shift that bracket.

use super::graph::Graph;
use crate::grammar::{RuleId, Symbol, TerminalSet};
use crate::index::{IndexVec, Map, id_type};
use crate::lr::StateId;

id_type! {
    /// A prefix. Equal prefixes have the same id, and the default is the empty prefix.
    pub(super) PrefixId
}

struct Prefix {
    length: usize,
    /// Its first symbol, and the prefix without that.
    shorter: Option<(Symbol, PrefixId)>,
    /// The states from which its symbols lead to a state with the conflict.
    states: Vec<StateId>,
}

pub(super) struct Prefixes<'a> {
    graph: &'a Graph<'a>,
    prefixes: IndexVec<PrefixId, Prefix>,
    /// For a prefix and a symbol, the prefix that has this symbol put in front.
    longer: Map<(PrefixId, Symbol), PrefixId>,
    /// A cache for [`Self::follows`].
    follows: Map<(PrefixId, RuleId), Option<TerminalSet>>,
    /// How many states, items and symbols have been looked at, which counts against the search's
    /// budget.
    pub work: usize,
}

impl<'a> Prefixes<'a> {
    /// Starts with the empty prefix, whose `states` are those that have the conflict.
    pub fn new(graph: &'a Graph<'a>, states: &[StateId]) -> Self {
        let prefixes =
            [Prefix { length: 0, shorter: None, states: states.to_vec() }].into_iter().collect();
        Self { graph, prefixes, longer: Map::default(), follows: Map::default(), work: 0 }
    }

    pub fn length(&self, prefix: PrefixId) -> usize {
        self.prefixes[prefix].length
    }

    pub fn states(&self, prefix: PrefixId) -> &[StateId] {
        &self.prefixes[prefix].states
    }

    /// The prefix that has `symbols` in front of `covered`. It is `None` if that cannot lead to the
    /// conflict, or if it disagrees with `known`, a prefix that ends with `covered` and may be
    /// longer.
    pub fn extend(
        &mut self,
        covered: PrefixId,
        symbols: &[Symbol],
        known: PrefixId,
    ) -> Option<PrefixId> {
        let (from, to) = (self.length(covered), self.length(covered) + symbols.len());
        debug_assert!(from <= self.length(known));
        // Take symbols off the front of `known` until only `covered` is left, and compare those
        // that overlap with `symbols`.
        let mut part = known;
        while let Some((first, shorter)) =
            self.prefixes[part].shorter.filter(|_| self.length(part) > from)
        {
            if self.length(part) <= to && symbols[to - self.length(part)] != first {
                return None;
            }
            part = shorter;
        }
        symbols.iter().try_rfold(covered, |prefix, &symbol| self.before(prefix, symbol))
    }

    /// The prefix that has `symbol` in front of `prefix`, unless no state can read that.
    fn before(&mut self, prefix: PrefixId, symbol: Symbol) -> Option<PrefixId> {
        let longer = *self.longer.entry((prefix, symbol)).or_insert_with(|| {
            let Prefix { length, ref states, .. } = self.prefixes[prefix];
            let entered =
                states.iter().filter(|&&state| self.graph.entered_by[state] == Some(symbol));
            // A state has only one edge for `symbol`, so none is listed twice.
            let mut before: Vec<StateId> =
                entered.flat_map(|&state| self.graph.predecessors[state].iter().copied()).collect();
            self.work += states.len() + before.len();
            before.sort_unstable();
            self.prefixes.push(Prefix {
                length: length + 1,
                shorter: Some((symbol, prefix)),
                states: before,
            })
        });
        (!self.states(longer).is_empty()).then_some(longer)
    }

    /// The terminals that can follow `rule` if it starts where `prefix` does, or `None` if it
    /// cannot start there.
    pub fn follows(&mut self, prefix: PrefixId, rule: RuleId) -> Option<&TerminalSet> {
        let union = || {
            self.work += self.prefixes[prefix].states.len();
            let mut sets = self.prefixes[prefix]
                .states
                .iter()
                .filter_map(|&state| self.graph.follows(state, rule));
            let mut union = sets.next()?.clone();
            sets.for_each(|set| _ = union.add_all(set));
            Some(union)
        };
        self.follows.entry((prefix, rule)).or_insert_with(union).as_ref()
    }
}
