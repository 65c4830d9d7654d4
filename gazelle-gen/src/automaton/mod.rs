//! Deterministic automata over numbered labels. Parsers and lexers are both built through these.

mod determinize;
mod minimize;

pub(crate) use determinize::{Nfa, TooLarge, determinize};
pub(crate) use minimize::minimize;

pub(crate) use gazelle_runtime::dynamic::StateId;

use crate::index::id_type;

id_type! {
    /// What an edge reads.
    pub(crate) Label
}

id_type! {
    /// A set of states that are not known to differ.
    pub(crate) ClassId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub label: Label,
    pub target: StateId,
}

/// The edges of all states in one list, each state's in the order of their labels.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    edges: Vec<Edge>,
    /// Where each state's edges start, and where the last's end.
    bounds: Vec<usize>,
    pub starts: Vec<StateId>,
}

impl Dfa {
    fn new() -> Self {
        Self { edges: Vec::new(), bounds: vec![0], starts: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.len()).map(StateId::new)
    }

    pub fn edges(&self, state: StateId) -> &[Edge] {
        &self.edges[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }

    pub fn target(&self, state: StateId, label: Label) -> Option<StateId> {
        let edges = self.edges(state);
        edges.binary_search_by_key(&label, |edge| edge.label).ok().map(|index| edges[index].target)
    }

    fn end_state(&mut self) {
        self.bounds.push(self.edges.len());
    }
}
