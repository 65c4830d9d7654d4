//! Computes the lookaheads of an automaton whose states and edges are already known.
//!
//! When an edge moves an item's dot, the item keeps its lookaheads. So the lookaheads of a kernel
//! item are the union of what it has in all the states with an edge to its own. In
//! `s = A x C | B x D; x = E`, the LR(0) state `x = E •` is reached both after `A` and after `B`,
//! so its item gets `C` and `D`. All sets start empty, and grow along the edges until nothing
//! changes.
//!
//! On the LR(0) automaton this gives the LALR(1) lookaheads. It is run once more on the automaton
//! that `split` builds.

use super::cores::{Cores, set_at};
use crate::automaton::{Dfa, StateId};
use crate::grammar::words;
use crate::index::{IndexVec, Worklist};

/// A set of terminals for each kernel item of each state.
#[derive(Clone, Debug)]
pub(crate) struct KernelSets {
    /// All the sets end to end, state by state and within a state item by item.
    words: Vec<u64>,
    /// The sets of state `n` are `words[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
}

impl KernelSets {
    /// Sets for states with the given cores, with every word set to `word`: 0 for empty sets, or
    /// `u64::MAX` for full ones.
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

/// The lookaheads of the kernel items of each state of `dfa`. A state may lack some edges of its
/// core, but must have no others.
pub(super) fn propagate(
    cores: &Cores,
    dfa: &Dfa,
    core_of: &IndexVec<StateId, StateId>,
) -> KernelSets {
    let width = cores.width;
    let mut sets = KernelSets::filled(cores, core_of.values().copied(), 0);
    let mut pending = Worklist::full(dfa.len());
    let mut slots = Vec::new();
    // Each time round, every state that is not pending has passed its current lookaheads on.
    while let Some(state) = pending.pop() {
        cores.cores[core_of[state]].spread(sets.of(state), width, &mut slots);
        // Both lists of edges are sorted by label. Walk them together, and skip the core's edges
        // that this state lacks.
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
        debug_assert!(edges.is_empty(), "a state has an edge that its core lacks");
    }
    sets
}
