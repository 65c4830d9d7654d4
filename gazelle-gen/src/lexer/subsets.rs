//! What a [`ByteNfa`] does to sets of its nodes, by classes of bytes.

use super::nfa::{ByteNfa, Node, NodeId};
use crate::automaton::{Label, Nfa};
use crate::index::IndexVec;

pub(super) struct Subsets<'a> {
    nfa: &'a ByteNfa,
    /// Neighbouring bytes that no node tells apart have one class.
    pub class_of: [u8; 256],
    /// For each node, the last closure that reached it.
    reached: IndexVec<NodeId, usize>,
    closures: usize,
    visits: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(nfa: &'a ByteNfa) -> Self {
        let mut starts_class = [false; 257];
        // Continuation bytes keep to themselves, for the tables' sake.
        (starts_class[0x80], starts_class[0xc0]) = (true, true);
        for node in nfa.nodes.values() {
            let Node::Bytes(steps) = node else { continue };
            for step in steps {
                (starts_class[usize::from(step.first)], starts_class[usize::from(step.last) + 1]) =
                    (true, true);
            }
        }
        let mut class_of = [0; 256];
        for byte in 1..256 {
            class_of[byte] = class_of[byte - 1] + u8::from(starts_class[byte]);
        }
        Self {
            nfa,
            class_of,
            reached: IndexVec::filled(nfa.nodes.len(), 0),
            closures: 0,
            visits: 0,
        }
    }

    /// The nodes that read or match, among those that ε-edges lead to.
    pub fn closure(&mut self, nodes: &[NodeId]) -> Vec<NodeId> {
        self.closures += 1;
        let (mut pending, mut closure) = (nodes.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            self.visits += 1;
            if std::mem::replace(&mut self.reached[node], self.closures) != self.closures {
                match &self.nfa.nodes[node] {
                    Node::Any(targets) => pending.extend_from_slice(targets),
                    Node::Bytes(_) | Node::Match(_) => closure.push(node),
                }
            }
        }
        self.nfa.drop_outranked(&mut closure);
        closure.sort_unstable();
        closure
    }
}

impl Nfa for Subsets<'_> {
    type Member = NodeId;

    fn successors(&mut self, subset: &[NodeId], edge: &mut impl FnMut(Label, &[NodeId])) -> usize {
        let mut targets: Vec<Vec<NodeId>> = vec![Vec::new(); usize::from(self.class_of[255]) + 1];
        for &node in subset {
            let Node::Bytes(steps) = &self.nfa.nodes[node] else { continue };
            for step in steps {
                let classes = usize::from(self.class_of[usize::from(step.first)])
                    ..=usize::from(self.class_of[usize::from(step.last)]);
                targets[classes].iter_mut().for_each(|target| target.push(step.next));
            }
        }
        let (mut last, mut closure): (&[NodeId], _) = (&[], Vec::new());
        for (class, nodes) in targets.iter().enumerate().filter(|(_, nodes)| !nodes.is_empty()) {
            if nodes != last {
                (last, closure) = (nodes, self.closure(nodes));
            }
            self.visits += closure.len();
            edge(Label::new(class), &closure);
        }
        std::mem::take(&mut self.visits)
    }
}
