//! What lies before the conflict, found backwards one symbol at a time.
//!
//! A prefix keeps every state from which it leads to the conflict, so the search branches on
//! symbols alone, however many states share them.

use super::graph::Graph;
use crate::grammar::{RuleId, Symbol, TerminalSet};
use crate::index::{IndexVec, Map, id_type};
use crate::lr::StateId;

id_type! {
    /// The last symbols before the conflict. The default is none of them.
    pub(super) PrefixId
}

struct Prefix {
    length: usize,
    /// Its first symbol, and the prefix without that.
    shorter: Option<(Symbol, PrefixId)>,
    states: Vec<StateId>,
}

pub(super) struct Prefixes<'a> {
    graph: &'a Graph<'a>,
    prefixes: IndexVec<PrefixId, Prefix>,
    longer: Map<(PrefixId, Symbol), PrefixId>,
    follows: Map<(PrefixId, RuleId), Option<TerminalSet>>,
    /// The states looked at so far.
    pub work: usize,
}

impl<'a> Prefixes<'a> {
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

    /// `covered` with `symbols` before it, if that agrees with `known`, of which it is a part.
    pub fn extend(
        &mut self,
        covered: PrefixId,
        symbols: &[Symbol],
        known: PrefixId,
    ) -> Option<PrefixId> {
        let (from, to) = (self.length(covered), self.length(covered) + symbols.len());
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

    fn before(&mut self, prefix: PrefixId, symbol: Symbol) -> Option<PrefixId> {
        let longer = *self.longer.entry((prefix, symbol)).or_insert_with(|| {
            let Prefix { length, ref states, .. } = self.prefixes[prefix];
            let entered =
                states.iter().filter(|&&state| self.graph.entered_by[state] == Some(symbol));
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

    /// The terminals that can follow `rule` if it starts where `prefix` does, provided that it can.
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
