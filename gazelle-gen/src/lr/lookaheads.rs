//! Propagates lookaheads over a finished automaton. On the LR(0) one, that gives LALR(1).

use super::cores::{Cores, set_at};
use crate::automaton::{Dfa, StateId};
use crate::grammar::words;
use crate::index::{IndexVec, Worklist};

/// A set of terminals for each kernel item of each state.
#[derive(Clone, Debug)]
pub(crate) struct KernelSets {
    words: Vec<u64>,
    /// Where each state's sets start, and where the last's end.
    bounds: Vec<usize>,
}

impl KernelSets {
    /// Sets in which every word is `word`.
    pub fn filled(cores: &Cores, core_of: impl Iterator<Item = StateId>, word: u64) -> Self {
        let mut bounds = vec![0];
        let mut end = 0;
        for core in core_of {
            end += cores.cores[core].kernel.len() * cores.width;
            bounds.push(end);
        }
        Self { words: vec![word; end], bounds }
    }

    #[inline(always)]
    pub fn of(&self, state: StateId) -> &[u64] {
        &self.words[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }

    #[inline(always)]
    pub fn of_mut(&mut self, state: StateId) -> &mut [u64] {
        &mut self.words[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }
}

/// Each state's edges must be among those of its core.
pub(super) fn propagate(
    cores: &Cores,
    dfa: &Dfa,
    core_of: &IndexVec<StateId, StateId>,
) -> KernelSets {
    let width = cores.width;
    let mut sets = KernelSets::filled(cores, core_of.values().copied(), 0);
    let mut pending = Worklist::full(dfa.len());
    let mut slots = Vec::new();
    while let Some(state) = pending.pop() {
        cores.cores[core_of[state]].spread(sets.of(state), width, &mut slots);
        let mut edges = dfa.edges(state);
        for (label, _, sources) in cores.moves(core_of[state]) {
            let [edge, rest @ ..] = edges else { break };
            if edge.label != label {
                continue;
            }
            edges = rest;
            let (target, mut start) = (sets.of_mut(edge.target), 0);
            for &source in sources {
                if words::add_all(&mut target[start..start + width], set_at(&slots, source, width))
                {
                    pending.push(edge.target);
                }
                start += width;
            }
        }
    }
    sets
}
