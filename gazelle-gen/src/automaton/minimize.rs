//! Hopcroft's minimisation, for automata in which most edges are missing.

use std::ops::Range;

use super::{ClassId, Dfa, Edge, Label, StateId};
use crate::index::{IndexVec, Worklist};

/// Merges the states that are in one class and, on every label, lead to merged states or nowhere.
///
/// Returns the small automaton and each old state's place in it. States keep their order.
pub(crate) fn minimize(
    dfa: &Dfa,
    classes: &IndexVec<StateId, ClassId>,
) -> (Dfa, IndexVec<StateId, StateId>) {
    let mut partition = Partition::new(classes);
    let mut incoming: IndexVec<StateId, Vec<(Label, StateId)>> =
        IndexVec::filled(dfa.len(), Vec::new());
    // A state that is alone in its class cannot be split off, and in a parser nearly all are.
    for source in
        dfa.states().filter(|&state| partition.blocks[partition.block_of[state]].members.len() > 1)
    {
        dfa.edges(source).iter().for_each(|edge| incoming[edge.target].push((edge.label, source)));
    }

    // With missing edges, no block's effect follows from that of the others: all start out pending.
    let mut pending = Worklist::empty(dfa.len());
    partition.blocks.ids().for_each(|block| pending.push(block));
    let mut edges = Vec::new();
    while let Some(splitter) = pending.pop() {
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
    /// Its places in `order`.
    members: Range<usize>,
    /// How many of those, from the front, are marked.
    marked: usize,
}

/// Blocks of states, each a stretch of one list, so that splitting costs only the part split off.
struct Partition {
    order: Vec<StateId>,
    place: IndexVec<StateId, usize>,
    block_of: IndexVec<StateId, ClassId>,
    blocks: IndexVec<ClassId, Block>,
}

impl Partition {
    fn new(classes: &IndexVec<StateId, ClassId>) -> Self {
        let mut order: Vec<StateId> = classes.ids().collect();
        order.sort_by_key(|&state| classes[state]);
        let mut place = IndexVec::filled(order.len(), 0);
        let mut block_of = classes.clone();
        let mut blocks: IndexVec<ClassId, Block> = IndexVec::default();
        let mut start = 0;
        for class in order.chunk_by(|&a, &b| classes[a] == classes[b]) {
            let block = blocks.push(Block { members: start..start + class.len(), marked: 0 });
            for &state in class {
                (place[state], block_of[state]) = (start, block);
                start += 1;
            }
        }
        Self { order, place, block_of, blocks }
    }

    /// Parts `states` from the rest of their blocks. The smaller half is new, and becomes pending.
    fn split(&mut self, states: impl Iterator<Item = StateId>, pending: &mut Worklist<ClassId>) {
        let mut touched = Vec::new();
        for state in states {
            let block = &mut self.blocks[self.block_of[state]];
            touched.extend((block.marked == 0).then_some(self.block_of[state]));
            let (from, to) = (self.place[state], block.members.start + block.marked);
            self.order.swap(from, to);
            (self.place[self.order[from]], self.place[state]) = (from, to);
            block.marked += 1;
        }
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
