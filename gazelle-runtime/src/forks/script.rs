//! Writing down the chosen parse as the decisions that the engine needs in order to repeat it.

use alloc::{collections::VecDeque, vec::Vec};

use super::graph::{EdgeId, Graph, Label, LinkId, NodeId};
use super::rank::Ranking;
use crate::engine::{Step, Table};

/// A count of parses, which also picks one of them by its number.
///
/// The parses of one fork all leave the same stack, so the counts of successive forks multiply, and
/// each fork takes one digit of the number.
#[derive(Clone, Copy)]
pub(super) struct Census {
    pub parses: u64,
    /// The digits that are left.
    pub wanted: u64,
}

/// What is still to be written down. A number says which derivation, and 0 is the best.
#[derive(Clone, Copy)]
enum Task {
    Symbol(EdgeId, u64),
    Rivals(LinkId, u64),
    Decision(Step),
    Tie(EdgeId),
}

#[derive(Clone)]
pub(super) struct Script {
    pub decisions: VecDeque<Step>,
    /// The symbols for which weights did not choose a derivation, inner ones first.
    pub ties: Vec<EdgeId>,
    pub census: Option<Census>,
    pub ranking: Ranking,
    /// The next one is last.
    tasks: Vec<Task>,
}

impl Script {
    pub const fn new() -> Self {
        Self {
            decisions: VecDeque::new(),
            ties: Vec::new(),
            census: None,
            ranking: Ranking::new(),
            tasks: Vec::new(),
        }
    }

    /// Writes down the one stack that `top` tops.
    pub fn write_only(&mut self, table: &dyn Table, graph: &Graph, mut top: NodeId) {
        self.ranking.clear();
        while let Some(node) = graph.own(top) {
            debug_assert!(node.is_linear);
            if graph.has_rivals {
                self.ranking.rank(table, graph, node.first);
            }
            self.plan(graph, node.first);
            top = graph.edge(node.first).to;
        }
        self.write(graph);
    }

    /// Writes down the live stack that ranks first.
    pub fn write_first(&mut self, table: &dyn Table, graph: &Graph) {
        self.ranking.clear();
        for edge in self.ranking.first_stack(table, graph) {
            self.plan(graph, edge);
        }
        self.write(graph);
    }

    /// Adds a symbol of the chosen stack. They come from the top down.
    #[inline]
    fn plan(&mut self, graph: &Graph, edge: EdgeId) {
        let mut number = 0;
        if let (Some(census), Label::Rule(first)) = (&mut self.census, graph.edge(edge).label) {
            let count = self.ranking.count(Some(first));
            census.parses = census.parses.saturating_mul(count);
            (number, census.wanted) = (census.wanted % count, census.wanted / count);
        }
        self.tasks.push(Task::Symbol(edge, number));
    }

    fn write(&mut self, graph: &Graph) {
        self.decisions.clear();
        self.ties.clear();
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Symbol(edge, number) => {
                    if let Some(first) = self.enter(graph, edge) {
                        self.descend(graph, first, number);
                    }
                }
                Task::Rivals(first, number) => self.descend(graph, first, number),
                Task::Decision(step) => self.decisions.push_back(step),
                Task::Tie(edge) => self.ties.push(edge),
            }
        }
    }

    /// Writes down a token, or returns the derivations of a rule.
    #[inline(always)]
    fn enter(&mut self, graph: &Graph, id: EdgeId) -> Option<LinkId> {
        let edge = graph.edge(id);
        match edge.label {
            Label::Token { is_decision: false } => None,
            Label::Token { is_decision: true } => {
                self.decisions.push_back(Step::Shift(graph.own(edge.from)?.entry.state));
                None
            }
            Label::Rule(first) => {
                if self.ranking.score(first).is_some_and(|score| score.is_tied) {
                    self.tasks.push(Task::Tie(id));
                }
                Some(first)
            }
        }
    }

    /// Goes down the left side of a derivation, and leaves a task for all that lies to the right.
    #[inline(always)]
    fn descend(&mut self, graph: &Graph, mut first: LinkId, mut number: u64) {
        loop {
            let (link, [own, later]) = match number {
                0 => (self.ranking.best(first), [0, 0]),
                _ => self.numbered(graph, first, number),
            };
            let link = graph.link(link);
            match link.rest {
                Some(rest) => self.tasks.push(Task::Rivals(rest, later)),
                None if link.is_decision => self.tasks.push(Task::Decision(link.step)),
                None => {}
            }
            let Some(inner) = link.edge.and_then(|edge| self.enter(graph, edge)) else { return };
            (first, number) = (inner, own);
        }
    }

    /// The rival that has the derivation of this number, with the numbers for its two parts.
    #[cold]
    fn numbered(&self, graph: &Graph, first: LinkId, mut number: u64) -> (LinkId, [u64; 2]) {
        let best = self.ranking.best(first);
        for rival in [best].into_iter().chain(graph.rivals(first).filter(|&rival| rival != best)) {
            let link = graph.link(rival);
            let own = self.ranking.count(graph.inner(link));
            match number.checked_sub(own.saturating_mul(self.ranking.count(link.rest))) {
                None => return (rival, [number % own, number / own]),
                Some(left) => number = left,
            }
        }
        (best, [0, 0])
    }
}
