//! An index of the grammar and the automaton, for the searches that look for examples.
//!
//! Those searches start at a conflict and work outwards. So they need to walk edges backwards, to
//! find the items that use a rule, and to know how much text it takes to reach a state. The states
//! here are those of the [`Split`] automaton.

use std::cell::OnceCell;
use std::{cmp::Reverse, collections::BinaryHeap};

use super::shortest::Shortest;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Set};
use crate::lr::{Item, Split, StateId};

pub(super) struct Graph<'a> {
    pub grammar: &'a Grammar,
    pub split: &'a Split,
    pub shortest: Shortest,
    pub predecessors: IndexVec<StateId, Vec<StateId>>,
    /// The symbol on the edges into each state, which is the same for all of them. A start state
    /// has none.
    pub entered_by: IndexVec<StateId, Option<Symbol>>,
    /// For each state, the length of the shortest text that leads to it, and the previous state on
    /// that path.
    pub distance: IndexVec<StateId, (usize, Option<StateId>)>,
    /// For each rule, the items that have their dot before it.
    pub uses: IndexVec<RuleId, Vec<Item>>,
    /// A cache for [`Self::follows`].
    closures: IndexVec<StateId, OnceCell<Vec<(RuleId, TerminalSet)>>>,
    /// A cache for [`Self::can_begin`].
    corners: IndexVec<RuleId, OnceCell<Set<RuleId>>>,
}

impl<'a> Graph<'a> {
    pub fn new(grammar: &'a Grammar, split: &'a Split) -> Self {
        let states = split.dfa.len();
        let mut graph = Self {
            grammar,
            split,
            shortest: Shortest::new(grammar),
            predecessors: IndexVec::filled(states, Vec::new()),
            entered_by: IndexVec::filled(states, None),
            distance: IndexVec::filled(states, (usize::MAX, None)),
            uses: IndexVec::filled(grammar.rules.len(), Vec::new()),
            closures: IndexVec::filled(states, OnceCell::new()),
            corners: IndexVec::filled(grammar.rules.len(), OnceCell::new()),
        };
        for (production, written) in grammar.productions.iter() {
            for (dot, &symbol) in written.symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = symbol {
                    graph.uses[rule].push(Item { production, dot });
                }
            }
        }
        // Dijkstra's algorithm, in which an edge is as long as the shortest text of its symbol. It
        // expands each state exactly once, so it also records each edge once in `predecessors`.
        let mut queue: BinaryHeap<_> =
            split.dfa.starts.iter().map(|&start| Reverse((0, start))).collect();
        split.dfa.starts.iter().for_each(|&start| graph.distance[start].0 = 0);
        while let Some(Reverse((distance, state))) = queue.pop() {
            if distance > graph.distance[state].0 {
                continue;
            }
            for edge in split.dfa.edges(state) {
                let symbol = split.cores.items.symbol(edge.label);
                graph.predecessors[edge.target].push(state);
                graph.entered_by[edge.target] = Some(symbol);
                let further = distance + graph.shortest.length(symbol);
                if further < graph.distance[edge.target].0 {
                    graph.distance[edge.target] = (further, Some(state));
                    queue.push(Reverse((further, edge.target)));
                }
            }
        }
        graph
    }

    pub fn rule_of(&self, item: Item) -> RuleId {
        self.grammar.productions[item.production].rule
    }

    /// The symbols of `item` that come after the one at its dot.
    pub fn after_next(&self, item: Item) -> &'a [Symbol] {
        &item.rest(self.grammar)[1..]
    }

    /// The terminals that can follow `rule` if it starts in `state`, or `None` if it cannot start
    /// there.
    pub fn follows(&self, state: StateId, rule: RuleId) -> Option<&TerminalSet> {
        let closure = self.closures[state].get_or_init(|| {
            let mut closure = self.split.closure(state);
            // A goal is in the kernel of its start state and not in the closure, so it is added
            // here. Nothing follows it.
            let goals = self
                .grammar
                .starts
                .iter()
                .zip(&self.split.dfa.starts)
                .filter(|&(_, &start)| start == state);
            closure
                .extend(goals.map(|(start, _)| {
                    (start.goal, TerminalSet::new(self.grammar.terminals.len()))
                }));
            closure.sort_by_key(|&(rule, _)| rule);
            closure
        });
        closure.binary_search_by_key(&rule, |&(rule, _)| rule).ok().map(|index| &closure[index].1)
    }

    /// The items of `state` that have their dot before `rule`.
    pub fn parents(&self, state: StateId, rule: RuleId) -> impl Iterator<Item = Item> {
        let cores = &self.split.cores;
        let next = self.split.target(state, Symbol::Rule(rule));
        let advanced =
            next.into_iter().flat_map(|next| &cores.cores[self.split.core_of[next]].kernel);
        advanced.map(|&item| cores.items.item(item)).map(|item| Item { dot: item.dot - 1, ..item })
    }

    /// Whether `symbols` can begin with `terminal`, and whether they can be empty.
    pub fn begins(&self, symbols: &[Symbol], terminal: TerminalId) -> (bool, bool) {
        let solid = symbols.iter().position(|&symbol| !self.grammar.is_nullable(symbol));
        let leading = &symbols[..solid.map_or(symbols.len(), |solid| solid + 1)];
        let begins = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(own) => own == terminal,
            Symbol::Rule(rule) => self.grammar.first(rule).contains(terminal),
        };
        (leading.iter().any(begins), solid.is_none())
    }

    /// The items of `rule` whose dot is before a symbol that can come first, because everything
    /// before it is nullable.
    pub fn leading_items(&self, rule: RuleId) -> impl Iterator<Item = Item> {
        self.grammar.rules[rule].productions().flat_map(|production| {
            let symbols = &self.grammar.productions[production].symbols;
            let reachable = |&dot: &usize| dot == 0 || self.grammar.is_nullable(symbols[dot - 1]);
            (0..symbols.len()).take_while(reachable).map(move |dot| Item { production, dot })
        })
    }

    /// Whether `outer` derives something that begins with `inner`.
    pub fn can_begin(&self, outer: RuleId, inner: RuleId) -> bool {
        let corners = self.corners[outer].get_or_init(|| {
            let (mut corners, mut pending) = (Set::default(), vec![outer]);
            while let Some(rule) = pending.pop() {
                for item in self.leading_items(rule) {
                    if let Symbol::Rule(corner) = item.rest(self.grammar)[0]
                        && corners.insert(corner)
                    {
                        pending.push(corner);
                    }
                }
            }
            corners
        });
        corners.contains(&inner)
    }
}
