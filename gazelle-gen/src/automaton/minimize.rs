//! Hopcroft's algorithm, which merges the states of a DFA that behave alike.
//!
//! The caller says which states may be merged, by putting them in one class. Two such states can
//! really be merged only if, on every label, both have no edge or both lead to states that are
//! merged too.
//!
//! The idea is to start with the classes as *blocks*, and to split blocks until that condition
//! holds. Each step takes one block as the *splitter*. For each label, the states that lead into
//! the splitter on that label are separated from the states of their block that do not.
//!
//! Take a DFA for the words `ab` and `cb`, with the edges `0 -a-> 1 -b-> 3` and `0 -c-> 2 -b-> 4`.
//! The classes are `{0, 1, 2}` and the accepting states `{3, 4}`. On `b`, the states 1 and 2 lead
//! into the splitter `{3, 4}` and state 0 does not, so it gets a block of its own. Nothing splits
//! any further, and the result has the three states `{0}`, `{1, 2}` and `{3, 4}`.
//!
//! When a block is split, only the smaller part has to be queued as a new splitter. So a state is
//! in a splitter only a logarithmic number of times.
//!
//! See Hopcroft, "An n log n Algorithm for Minimizing States in a Finite Automaton" (1971). For
//! automata with missing edges, see Valmari and Lehtinen, "Efficient Minimization of DFAs with
//! Partial Transition Functions" (2008).

use std::ops::Range;

use super::{ClassId, Dfa, Edge, Label, StateId};
use crate::index::{IndexVec, Worklist};

/// Merges as many states as possible, but never two that have different `classes`.
///
/// Returns the smaller automaton and, for each old state, the new state that it became. The new
/// states are in the order of their first old states.
pub(crate) fn minimize(
    dfa: &Dfa,
    classes: &IndexVec<StateId, ClassId>,
) -> (Dfa, IndexVec<StateId, StateId>) {
    debug_assert_eq!(classes.len(), dfa.len());
    let mut partition = Partition::new(classes);
    let mut incoming: IndexVec<StateId, Vec<(Label, StateId)>> =
        IndexVec::filled(dfa.len(), Vec::new());
    // The edges of a state that is alone in its block are left out, since such a block cannot be
    // split. In a parser, that is true of nearly all states.
    for source in
        dfa.states().filter(|&state| partition.blocks[partition.block_of[state]].members.len() > 1)
    {
        dfa.edges(source).iter().for_each(|edge| incoming[edge.target].push((edge.label, source)));
    }

    // If no edge were missing, one block could be skipped, because a state that leads into none of
    // the others must lead into that one. Here it may lead nowhere, so all blocks start out
    // pending.
    let mut pending = Worklist::empty(dfa.len());
    partition.blocks.ids().for_each(|block| pending.push(block));
    let mut edges = Vec::new();
    // Each time round, states in different blocks are known to behave differently. Once no block is
    // pending, no splitter can separate any two states that still share a block.
    while let Some(splitter) = pending.pop() {
        // Collect the edges before splitting anything, since the splitter may split itself.
        edges.clear();
        for &target in &partition.order[partition.blocks[splitter].members.clone()] {
            edges.extend_from_slice(&incoming[target]);
        }
        edges.sort_unstable();
        for same_label in edges.chunk_by(|a, b| a.0 == b.0) {
            partition.split(same_label.iter().map(|&(_, source)| source), &mut pending);
        }
    }
    quotient(dfa, &partition)
}

/// Builds the automaton that has one state for each block. The states of a block agree on their
/// edges, so the first state speaks for all of them.
fn quotient(dfa: &Dfa, partition: &Partition) -> (Dfa, IndexVec<StateId, StateId>) {
    let mut numbers: IndexVec<ClassId, Option<StateId>> =
        IndexVec::filled(partition.blocks.len(), None);
    let mut firsts: IndexVec<StateId, StateId> = IndexVec::default();
    let merged: IndexVec<StateId, StateId> = dfa
        .states()
        .map(|state| *numbers[partition.block_of[state]].get_or_insert_with(|| firsts.push(state)))
        .collect();
    let mut small = Dfa::new();
    small.starts = dfa.starts.iter().map(|&start| merged[start]).collect();
    for &first in firsts.values() {
        small.edges.extend(
            dfa.edges(first).iter().map(|edge| Edge { target: merged[edge.target], ..*edge }),
        );
        small.end_state();
    }
    (small, merged)
}

struct Block {
    /// The part of [`Partition::order`] that holds the block's states.
    members: Range<usize>,
    /// How many states at the front of `members` are about to be split off. It is 0 except during
    /// [`Partition::split`].
    marked: usize,
}

/// A division of the states into blocks. It is laid out so that a split takes time in proportion to
/// the states that it is given, however large their blocks are.
struct Partition {
    /// Every state once. The states of a block are next to each other.
    order: Vec<StateId>,
    /// The inverse of `order`: `order[position[state]] == state`.
    position: IndexVec<StateId, usize>,
    block_of: IndexVec<StateId, ClassId>,
    blocks: IndexVec<ClassId, Block>,
}

impl Partition {
    /// Makes one block for each class.
    fn new(classes: &IndexVec<StateId, ClassId>) -> Self {
        let mut order: Vec<StateId> = classes.ids().collect();
        order.sort_by_key(|&state| classes[state]);
        let mut position = IndexVec::filled(order.len(), 0);
        let mut block_of = classes.clone();
        let mut blocks: IndexVec<ClassId, Block> = IndexVec::default();
        let mut start = 0;
        for class in order.chunk_by(|&a, &b| classes[a] == classes[b]) {
            let block = blocks.push(Block { members: start..start + class.len(), marked: 0 });
            for &state in class {
                (position[state], block_of[state]) = (start, block);
                start += 1;
            }
        }
        Self { order, position, block_of, blocks }
    }

    /// Separates `states` from the other states of their blocks. No state may be given twice.
    ///
    /// Of the two parts of a block, the larger keeps the block's number, and so stays pending if
    /// the block was. The smaller part becomes a new block, which is always pending.
    fn split(&mut self, states: impl Iterator<Item = StateId>, pending: &mut Worklist<ClassId>) {
        // First move each of the states to the front of its block, after those that are already
        // there.
        let mut touched = Vec::new();
        for state in states {
            let block = &mut self.blocks[self.block_of[state]];
            touched.extend((block.marked == 0).then_some(self.block_of[state]));
            let (from, to) = (self.position[state], block.members.start + block.marked);
            debug_assert!(to <= from, "a state has only one edge with each label");
            self.order.swap(from, to);
            (self.position[self.order[from]], self.position[state]) = (from, to);
            block.marked += 1;
        }
        // Then cut each of those blocks after its marked states, unless all of its states are
        // marked.
        for id in touched {
            let block = &mut self.blocks[id];
            let cut = block.members.start + std::mem::take(&mut block.marked);
            let (front, back) = (block.members.start..cut, cut..block.members.end);
            if back.is_empty() {
                continue;
            }
            let (smaller, larger) =
                if front.len() <= back.len() { (front, back) } else { (back, front) };
            block.members = larger;
            let new = self.blocks.push(Block { members: smaller.clone(), marked: 0 });
            self.order[smaller].iter().for_each(|&state| self.block_of[state] = new);
            pending.push(new);
        }
    }
}
