//! Thompson's construction over bytes, built from the end of each pattern to its start.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};

use super::PatternId;
use crate::automaton::TooLarge;
use crate::index::{IndexVec, Map, id_type};

id_type! {
    /// A state of a [`ByteNfa`].
    pub(super) NodeId
}

/// The bytes from `first` to `last` lead to `next`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub first: u8,
    pub last: u8,
    pub next: NodeId,
}

pub(super) enum Node {
    Bytes(Vec<Step>),
    /// ε-edges.
    Any(Vec<NodeId>),
    Match(PatternId),
}

/// What becomes of a pattern once the opener of an `until` has matched. No longer match can beat
/// that opener unless it is one too, so the DFA need not go on looking for one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is an opener with no condition.
    Opener,
    /// It can no longer matter.
    Outranked,
    Other,
}

pub(super) struct ByteNfa {
    pub nodes: IndexVec<NodeId, Node>,
    /// One for each call of `add`.
    pub starts: Vec<NodeId>,
    /// The first node that each such call made, and its pattern.
    ends: Vec<(NodeId, PatternId)>,
    /// It is empty if there is no opener.
    pub roles: IndexVec<PatternId, Role>,
    /// Equal nodes are one. Large Unicode classes share most of their tails.
    shared: Map<Vec<Step>, NodeId>,
    work_left: usize,
}

impl ByteNfa {
    pub fn new(max_states: usize) -> Self {
        const WORK_PER_STATE: usize = 40;
        let work_left = max_states.saturating_mul(WORK_PER_STATE).max(100_000);
        let (starts, ends, roles) = (Vec::new(), Vec::new(), IndexVec::default());
        Self { nodes: IndexVec::default(), starts, ends, roles, shared: Map::default(), work_left }
    }

    pub fn add(&mut self, pattern: PatternId, hir: &Hir) -> Result<(), TooLarge> {
        let end = self.nodes.push(Node::Match(pattern));
        self.ends.push((end, pattern));
        let start = self.before(hir, end)?;
        self.starts.push(start);
        Ok(())
    }

    /// The pattern that `node` was made for.
    pub fn owner(&self, node: NodeId) -> PatternId {
        self.ends[self.ends.partition_point(|end| end.0 <= node) - 1].1
    }

    /// Drops from a set of nodes those that read on for a pattern which an opener in it outranks.
    pub fn drop_outranked(&self, nodes: &mut Vec<NodeId>) {
        let is_opener = |&node: &NodeId| matches!(self.nodes[node], Node::Match(id) if self.roles[id] == Role::Opener);
        if !self.roles.is_empty() && nodes.iter().any(is_opener) {
            nodes.retain(|&node| {
                matches!(self.nodes[node], Node::Match(_))
                    || self.roles[self.owner(node)] != Role::Outranked
            });
        }
    }

    /// The patterns that end in any of `nodes`, in the order in which they were added.
    pub fn matching(&self, nodes: &[NodeId]) -> Vec<PatternId> {
        // Each pattern's end was made before the next pattern, so they are in order.
        nodes
            .iter()
            .filter_map(|&node| {
                if let Node::Match(pattern) = self.nodes[node] { Some(pattern) } else { None }
            })
            .collect()
    }

    /// A node from which `hir` leads to `next`.
    fn before(&mut self, hir: &Hir, next: NodeId) -> Result<NodeId, TooLarge> {
        self.spend(1)?;
        Ok(match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => {
                self.spend(literal.0.len())?;
                literal.0.iter().rfold(next, |next, &byte| {
                    self.bytes(vec![Step { first: byte, last: byte, next }])
                })
            }
            HirKind::Class(Class::Bytes(class)) => self.bytes(
                class
                    .iter()
                    .map(|range| Step { first: range.start(), last: range.end(), next })
                    .collect(),
            ),
            HirKind::Class(Class::Unicode(class)) => self.characters(class, next)?,
            HirKind::Capture(capture) => self.before(&capture.sub, next)?,
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.before(part, next))?
            }
            HirKind::Alternation(parts) => {
                let starts =
                    parts.iter().map(|part| self.before(part, next)).collect::<Result<_, _>>()?;
                self.nodes.push(Node::Any(starts))
            }
            HirKind::Repetition(repetition) => self.repeated(repetition, next)?,
        })
    }

    fn repeated(&mut self, repetition: &Repetition, next: NodeId) -> Result<NodeId, TooLarge> {
        let (mut start, mut required) = (next, repetition.min);
        if let Some(max) = repetition.max {
            for _ in required..max {
                let one_more = self.before(&repetition.sub, start)?;
                start = self.nodes.push(Node::Any(vec![one_more, next]));
            }
        } else {
            let again = self.nodes.push(Node::Any(Vec::new()));
            let body = self.before(&repetition.sub, again)?;
            self.nodes[again] = Node::Any(vec![body, next]);
            start = if required == 0 { again } else { body };
            required = required.saturating_sub(1);
        }
        (0..required).try_fold(start, |next, _| self.before(&repetition.sub, next))
    }

    fn characters(&mut self, class: &ClassUnicode, next: NodeId) -> Result<NodeId, TooLarge> {
        let sequences: Vec<Utf8Sequence> =
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).collect();
        self.spend(sequences.len())?;
        let slices: Vec<&[Utf8Range]> = sequences.iter().map(Utf8Sequence::as_slice).collect();
        Ok(self.trie(&slices, 0, next))
    }

    /// `sequences` are in order, and alike before `depth`.
    fn trie(&mut self, sequences: &[&[Utf8Range]], depth: usize, end: NodeId) -> NodeId {
        if sequences.first().is_some_and(|first| first.len() == depth) {
            return end;
        }
        let step = |same: &[&[Utf8Range]]| Step {
            first: same[0][depth].start,
            last: same[0][depth].end,
            next: self.trie(same, depth + 1, end),
        };
        let steps = sequences.chunk_by(|a, b| a[depth] == b[depth]).map(step).collect();
        self.bytes(steps)
    }

    fn bytes(&mut self, steps: Vec<Step>) -> NodeId {
        *self
            .shared
            .entry(steps)
            .or_insert_with_key(|steps| self.nodes.push(Node::Bytes(steps.clone())))
    }

    fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work_left = self.work_left.checked_sub(work).ok_or(TooLarge)?;
        Ok(())
    }
}
