//! The graph-structured stack: the stacks of all live parses, with their common parts shared.
//!
//! - A *node* is a stack entry. Parses that are in the same state after the same token share one.
//! - An *edge* leads from a node to one that can lie beneath it, and stands for the symbol between
//!   them. Each path from a top node to the bottom is one stack. Empty rules can make cycles.
//! - *Links* say how the symbol of an edge was derived. A link holds one symbol of a production and
//!   leads to the link for the next, so a chain of links is one use of that production. Where the
//!   same stretch of a production has several derivations, their links form a list of *rivals*,
//!   which is known by its first link.
//!
//! The bottom of the graph is the parser's own stack, which is not copied. Nodes are numbered from
//! the start state of that stack upwards, and the graph's own nodes continue the count. A graph can
//! stand on another graph in the same way, which is how questions are asked without a change.
//!
//! The first edge of a node always leads to an older node, so following first edges ends.

use alloc::vec::Vec;
use core::num::NonZeroU32;

use crate::engine::{Entry, Snapshot, Step};

/// An index whose `Option` takes no more room than it does.
macro_rules! compact_id {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(NonZeroU32);

        impl $name {
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}

compact_id!(NodeId, EdgeId, LinkId);

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub entry: Entry,
    pub first: EdgeId,
    /// The number of symbols on the shortest stack that it tops.
    pub depth: u32,
    /// The number of held tokens that have been read.
    pub position: u32,
    /// An earlier node with the same state and position, from which it differs in precedence.
    pub twin: Option<NodeId>,
    /// Whether it tops only one stack.
    pub is_linear: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    /// Another edge from the same node.
    pub next: Option<EdgeId>,
    pub label: Label,
}

/// What an edge stands for.
#[derive(Clone, Copy)]
pub(super) enum Label {
    /// A token, with whether its shift was in a forked cell.
    Token { is_decision: bool },
    /// A rule, with its derivations.
    Rule(LinkId),
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// Its symbol. There is none in an empty production, or if the symbol is on the parser's stack.
    pub edge: Option<EdgeId>,
    /// The derivations of the production's later symbols.
    pub rest: Option<LinkId>,
    pub rival: Option<LinkId>,
    /// The step that follows the last symbol: a reduction, or accepting the input.
    pub step: Step,
    /// Whether that step was in a forked cell. It is read only in the last link of a chain.
    pub is_decision: bool,
}

/// One way down from a node: an edge, or a symbol on the parser's stack.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub edge: Option<EdgeId>,
    pub to: NodeId,
    pub next: Option<EdgeId>,
}

/// What a graph stands on.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub stack: Snapshot<'a>,
    pub graph: Option<&'a Graph>,
}

impl<'a> Ground<'a> {
    #[inline(always)]
    pub fn of(stack: Snapshot<'a>) -> Self {
        Self { stack, graph: None }
    }
}

/// How many nodes, edges and links a graph had at some moment.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub nodes: usize,
    pub edges: usize,
    links: usize,
}

#[derive(Clone)]
pub(super) struct Graph {
    /// The number of nodes in the ground.
    pub first_node: usize,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub links: Vec<Link>,
    /// The nodes into which the last token was shifted.
    pub tops: Vec<NodeId>,
    /// The number of tokens that have been read.
    pub position: u32,
    /// Unless this is set, every symbol has one derivation.
    pub has_rivals: bool,
}

impl Graph {
    pub const fn new() -> Self {
        Self {
            first_node: 0,
            nodes: Vec::new(),
            edges: Vec::new(),
            links: Vec::new(),
            tops: Vec::new(),
            position: 0,
            has_rivals: false,
        }
    }

    /// Empties the graph, and gives it the parses of `ground`.
    #[inline]
    pub fn start_on(&mut self, ground: Ground<'_>) {
        self.truncate(Mark { nodes: 0, edges: 0, links: 0 });
        self.tops.clear();
        (self.position, self.has_rivals) = (0, false);
        if let Some(lower) = ground.graph {
            self.first_node = lower.next_node().index();
            self.tops.extend(&lower.tops);
        } else {
            self.first_node = ground.stack.depth() + 1;
            self.tops.push(NodeId::new(ground.stack.depth()));
        }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.nodes.len() + self.edges.len() + self.links.len()
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), edges: self.edges.len(), links: self.links.len() }
    }

    /// Undoes all since `mark`. That is sound between tokens, since a token changes nothing older.
    #[inline(always)]
    pub fn truncate(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.edges.truncate(mark.edges);
        self.links.truncate(mark.links);
    }

    #[inline(always)]
    pub fn next_node(&self) -> NodeId {
        NodeId::new(self.first_node + self.nodes.len())
    }

    /// The node, unless it is in the ground.
    #[inline(always)]
    pub fn own(&self, node: NodeId) -> Option<&Node> {
        self.nodes.get(node.index().wrapping_sub(self.first_node))
    }

    #[inline(always)]
    pub fn own_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index() - self.first_node]
    }

    #[inline(always)]
    pub fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge.index()]
    }

    #[inline(always)]
    pub fn link(&self, link: LinkId) -> Link {
        self.links[link.index()]
    }

    /// The node and the graph that holds it, unless it is on the parser's stack.
    #[inline(always)]
    fn find<'a>(&'a self, ground: Ground<'a>, node: NodeId) -> Option<(&'a Self, &'a Node)> {
        match self.own(node) {
            Some(found) => Some((self, found)),
            None => ground.graph.and_then(|lower| Some((lower, lower.own(node)?))),
        }
    }

    #[inline(always)]
    pub fn entry(&self, ground: Ground<'_>, node: NodeId) -> Entry {
        match self.find(ground, node) {
            Some((_, found)) => found.entry,
            None => ground.stack.at(node.index()),
        }
    }

    /// The depth of a node, and whether it is linear.
    #[inline(always)]
    pub fn footing(&self, ground: Ground<'_>, node: NodeId) -> (u32, bool) {
        let found = self.find(ground, node);
        found.map_or((node.index() as u32, true), |(_, found)| (found.depth, found.is_linear))
    }

    /// The first way down from `node`. Only the start state has none.
    #[inline(always)]
    pub fn descent(&self, ground: Ground<'_>, node: NodeId) -> Option<Descent> {
        match self.find(ground, node) {
            Some((graph, found)) => Some(graph.along(found.first)),
            None => {
                let to = NodeId::new(node.index().checked_sub(1)?);
                Some(Descent { edge: None, to, next: None })
            }
        }
    }

    /// The way down from `node` that comes after `previous`.
    #[inline(always)]
    pub fn next_descent(
        &self,
        ground: Ground<'_>,
        node: NodeId,
        previous: Descent,
    ) -> Option<Descent> {
        let edge = previous.next?;
        Some(self.find(ground, node)?.0.along(edge))
    }

    #[inline(always)]
    pub fn along(&self, edge: EdgeId) -> Descent {
        let Edge { to, next, .. } = self.edge(edge);
        Descent { edge: Some(edge), to, next }
    }

    /// The edges from one of the graph's own nodes, starting with its first.
    pub fn edges_from(&self, node: &Node) -> impl Iterator<Item = EdgeId> {
        core::iter::successors(Some(node.first), |&edge| self.edge(edge).next)
    }

    /// The entry that lies `distance` first edges below `node`.
    #[inline]
    pub fn below(&self, ground: Ground<'_>, mut node: NodeId, distance: usize) -> Entry {
        for _ in 0..distance {
            node = self.descent(ground, node).map_or(node, |descent| descent.to);
        }
        self.entry(ground, node)
    }

    /// Adds a node with its first edge.
    #[inline(always)]
    pub fn add_node(
        &mut self,
        ground: Ground<'_>,
        (entry, twin): (Entry, Option<NodeId>),
        to: NodeId,
        label: Label,
    ) -> NodeId {
        let (from, first) = (self.next_node(), EdgeId::new(self.edges.len()));
        let ((depth, is_linear), position) = (self.footing(ground, to), self.position);
        self.edges.push(Edge { from, to, next: None, label });
        self.nodes.push(Node { entry, first, depth: depth + 1, position, twin, is_linear });
        from
    }

    /// Adds a further edge. Depths are out of date until [`refresh`](Self::refresh).
    pub fn add_edge(&mut self, from: NodeId, to: NodeId, label: Label) -> EdgeId {
        let (edge, first) = (EdgeId::new(self.edges.len()), self.own_mut(from).first);
        let next = self.edges[first.index()].next.replace(edge);
        self.edges.push(Edge { from, to, next, label });
        edge
    }

    #[inline(always)]
    pub fn add_link(&mut self, link: Link) -> LinkId {
        self.links.push(link);
        LinkId::new(self.links.len() - 1)
    }

    /// Adds a new link to the rivals of `first`.
    pub fn add_rival(&mut self, first: LinkId, link: LinkId) {
        self.links[link.index()].rival = self.links[first.index()].rival.replace(link);
        self.has_rivals = true;
    }

    /// The list of rivals that starts with `first`.
    pub fn rivals(&self, first: LinkId) -> impl Iterator<Item = LinkId> + Clone {
        core::iter::successors(Some(first), |&link| self.link(link).rival)
    }

    /// The derivations of a link's own symbol, if that is a rule which was read in the graph.
    #[inline(always)]
    pub fn inner(&self, link: Link) -> Option<LinkId> {
        match self.edge(link.edge?).label {
            Label::Rule(derivations) => Some(derivations),
            Label::Token { .. } => None,
        }
    }

    /// Works out the depth and linearity of the nodes since `mark`, once they have all their edges.
    pub fn refresh(&mut self, ground: Ground<'_>, mark: Mark) {
        // An empty symbol joins two of these nodes, so a change can call for another round.
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for index in mark.edges..self.edges.len() {
                let Edge { from, to, next, .. } = self.edges[index];
                let (depth, is_linear) = self.footing(ground, to);
                let node = self.own_mut(from);
                let footing =
                    (node.depth.min(depth + 1), node.is_linear && is_linear && next.is_none());
                has_changed |= footing != (node.depth, node.is_linear);
                (node.depth, node.is_linear) = footing;
            }
        }
    }
}
