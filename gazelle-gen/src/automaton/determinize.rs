//! Subset construction.

use std::{hash::Hash, rc::Rc};

use super::{Dfa, Edge, Label, StateId};
use crate::index::{IndexVec, Map};

/// A nondeterministic automaton that is known only by what it does to sets of its states.
pub(crate) trait Nfa {
    /// A set of states is a list of these, always written the same way.
    type Member: Copy + Eq + Hash;

    /// Tells `edge` where `subset` leads on each label that leads anywhere, in order. Returns the
    /// bytes of work or memory that this took besides. Subsets come in the order of their states.
    fn successors(
        &mut self,
        subset: &[Self::Member],
        edge: &mut impl FnMut(Label, &[Self::Member]),
    ) -> usize;
}

/// The automaton has more states than allowed, or is as costly as one that has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;

/// What one state may cost on average. This keeps few but huge states within bounds too.
const BYTES_PER_STATE: usize = 1024;
/// What any automaton may cost, so that a small limit is one on states alone.
const BYTES_FOR_ANY: usize = 256 << 20;

pub(crate) type Subsets<M> = IndexVec<StateId, Rc<[M]>>;

/// The states are numbered breadth first.
pub(crate) fn determinize<N: Nfa>(
    nfa: &mut N,
    starts: &[Vec<N::Member>],
    max_states: usize,
) -> Result<(Dfa, Subsets<N::Member>), TooLarge> {
    let max_bytes = max_states.saturating_mul(BYTES_PER_STATE).max(BYTES_FOR_ANY);
    let mut known = Known { subsets: IndexVec::default(), states: Map::default(), bytes: 0 };
    let mut dfa = Dfa::new();
    dfa.starts = starts.iter().map(|subset| known.state(subset)).collect();
    while dfa.len() < known.subsets.len() {
        let subset = Rc::clone(&known.subsets[StateId::new(dfa.len())]);
        let cost = nfa.successors(&subset, &mut |label, next| {
            dfa.edges.push(Edge { label, target: known.state(next) })
        });
        known.bytes += cost;
        dfa.end_state();
        if known.subsets.len() > max_states || known.bytes + size_of_val(&dfa.edges[..]) > max_bytes
        {
            return Err(TooLarge);
        }
    }
    Ok((dfa, known.subsets))
}

struct Known<M> {
    subsets: Subsets<M>,
    states: Map<Rc<[M]>, StateId>,
    bytes: usize,
}

impl<M: Copy + Eq + Hash> Known<M> {
    fn state(&mut self, subset: &[M]) -> StateId {
        if let Some(&state) = self.states.get(subset) {
            return state;
        }
        self.bytes += size_of_val(subset);
        let subset: Rc<[M]> = subset.into();
        let state = self.subsets.push(Rc::clone(&subset));
        self.states.insert(subset, state);
        state
    }
}
