//! Subset construction, which turns a nondeterministic automaton (NFA) into a DFA.
//!
//! An NFA can be in several states at once. The idea is to make one DFA state for each *subset* of
//! states that the NFA can be in, and to create only the subsets that some input reaches.
//!
//! Take an NFA for the words `ab` and `ac`, with the edges `0 -a-> 1 -b-> 3` and `0 -a-> 2 -c-> 4`.
//! The start subset `{0}` leads on `a` to `{1, 2}`, which leads on `b` to `{3}` and on `c` to
//! `{4}`. Those four subsets are the states of the DFA.
//!
//! There can be exponentially many subsets, so the construction gives up at a limit.
//!
//! The construction is from Rabin and Scott, "Finite Automata and Their Decision Problems" (1959).

use std::{hash::Hash, rc::Rc};

use super::{Dfa, Edge, Label, StateId};
use crate::index::{IndexVec, Map};

/// A nondeterministic automaton, described by where each subset of its states leads.
pub(crate) trait Nfa {
    /// A subset is passed around as a list of these. Subsets are compared as lists, so an
    /// implementation must always write the same subset as the same list.
    type Member: Copy + Eq + Hash;

    /// Calls `edge` once for each label on which `subset` leads somewhere, in increasing order of
    /// labels, with the subset that it leads to.
    ///
    /// This is called exactly once for each DFA state, in the order of the states' numbers, so an
    /// implementation can collect facts about the states by pushing them onto a list.
    ///
    /// Returns what the call cost in work or memory, measured in bytes. The subsets and the edges
    /// are counted by the caller and must not be included.
    fn successors(
        &mut self,
        subset: &[Self::Member],
        edge: &mut impl FnMut(Label, &[Self::Member]),
    ) -> usize;
}

/// The DFA has more states than are allowed, or its states cost too much to build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;

/// The budget in bytes for each state that the limit allows. Without it, an automaton with a few
/// enormous states could stay under the limit on states and still exhaust memory.
const BYTES_PER_STATE: usize = 1024;
/// The smallest budget in bytes. With it, a low limit on states does not also refuse a small
/// automaton whose states happen to be costly.
const BYTES_FOR_ANY: usize = 256 << 20;

/// For each DFA state, the subset that it stands for.
pub(crate) type Subsets<M> = IndexVec<StateId, Rc<[M]>>;

/// Builds the DFA that has a start state for each subset in `starts`. Its states are numbered in
/// breadth-first order.
pub(crate) fn determinize<N: Nfa>(
    nfa: &mut N,
    starts: &[Vec<N::Member>],
    max_states: usize,
) -> Result<(Dfa, Subsets<N::Member>), TooLarge> {
    let max_bytes = max_states.saturating_mul(BYTES_PER_STATE).max(BYTES_FOR_ANY);
    let mut known = Known { subsets: IndexVec::default(), states: Map::default(), bytes: 0 };
    let mut dfa = Dfa::new();
    dfa.starts = starts.iter().map(|subset| known.state(subset)).collect();
    // Each time round, the states below `dfa.len()` have their edges. The remaining subsets have
    // been reached but not yet explored, so the end of `known.subsets` serves as the queue.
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

/// The subsets that have been reached so far.
struct Known<M> {
    subsets: Subsets<M>,
    /// The inverse of `subsets`.
    states: Map<Rc<[M]>, StateId>,
    /// The size of the subsets, plus the costs that the NFA has reported.
    bytes: usize,
}

impl<M: Copy + Eq + Hash> Known<M> {
    /// The state for `subset`. A subset that is new gets the next number.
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
