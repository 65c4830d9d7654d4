//! Deterministic finite automata (DFAs) whose edges carry numbered labels.
//!
//! The parser and the lexer are both built in the same two steps: [`determinize()`] turns a
//! nondeterministic automaton into a DFA, and [`minimize()`] merges the states that behave alike.
//! For the parser a label is a grammar symbol, and for the lexer it is a range of bytes. This
//! module knows nothing about either.

mod determinize;
mod minimize;

pub(crate) use determinize::{Nfa, TooLarge, determinize};
pub(crate) use minimize::minimize;

pub(crate) use gazelle_runtime::dynamic::StateId;

use crate::index::id_type;

id_type! {
    /// The input on which an edge is followed.
    pub(crate) Label
}

id_type! {
    /// A set of states that minimisation has so far found no reason to tell apart.
    pub(crate) ClassId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub label: Label,
    pub target: StateId,
}

/// A DFA in which a state need not have an edge for every label.
///
/// It does not say which states accept. Callers keep whatever a state means in lists of their own.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    /// The edges of all states, one state after another. The edges of one state are sorted by
    /// label, and no two of them have the same label.
    edges: Vec<Edge>,
    /// The edges of state `n` are `edges[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    /// The start states: one for each start rule of a parser, or for each mode of a lexer.
    pub starts: Vec<StateId>,
}

impl Dfa {
    fn new() -> Self {
        Self { edges: Vec::new(), bounds: vec![0], starts: Vec::new() }
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.len()).map(StateId::new)
    }

    pub fn edges(&self, state: StateId) -> &[Edge] {
        &self.edges[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }

    /// The state that `state` leads to on `label`, if it has such an edge.
    pub fn target(&self, state: StateId, label: Label) -> Option<StateId> {
        let edges = self.edges(state);
        edges.binary_search_by_key(&label, |edge| edge.label).ok().map(|index| edges[index].target)
    }

    /// Adds a state, whose edges are those that have been pushed since the previous state was
    /// added.
    fn end_state(&mut self) {
        debug_assert!(
            self.edges[self.bounds[self.len()]..].is_sorted_by(|a, b| a.label < b.label),
            "`target` searches a state's edges by label"
        );
        self.bounds.push(self.edges.len());
    }
}
