//! Choosing among the derivations of one symbol, and among whole stacks.
//!
//! Of two rival derivations, the one whose production has the greater weight wins, and then the one
//! with the greater sum of weights. A tie goes to the first LR step in which they differ: a shift
//! wins, and then the earlier production. That is how a conflict is settled without a fork.
//!
//! A tie can cost a walk along both derivations, so ranking takes quartic time at worst.
//! Derivations are ranked only once a parse is needed, so nothing is spent on parses that die. No
//! rule derives itself, so links have no cycles, and each is scored after those that it holds.

use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

use super::graph::{EdgeId, Graph, Label, LinkId, NodeId};
use crate::engine::{Lookup, ProductionId, Step, Table};

/// What is known of a list of rivals.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub best: LinkId,
    /// The sum of the weights in `best`.
    sum: i64,
    /// The number of derivations, of all rivals together.
    pub count: u64,
    /// Whether weights did not decide, here or among the production's later symbols.
    pub is_tied: bool,
}

/// A stretch of LR steps. The first two variants are in the order in which they win.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Steps {
    Shift,
    Reduce(ProductionId),
    /// All the steps of this link's symbol and of the later ones, and then its reduction.
    Of(LinkId),
}

#[derive(Clone)]
pub(super) struct Ranking {
    /// By the first link of a list of rivals. It is empty if there has been nothing to rank.
    scores: Vec<Option<Score>>,
    unscored: Vec<LinkId>,
    /// The steps that two parses have left while they are compared, with the next one last.
    sides: [Vec<Steps>; 2],
    /// The steps of all comparisons.
    pub steps: usize,
}

/// The best stack that a node tops: its top edge, and its sum of weights.
type Way = (EdgeId, i64);

impl Ranking {
    pub const fn new() -> Self {
        Self { scores: Vec::new(), unscored: Vec::new(), sides: [Vec::new(), Vec::new()], steps: 0 }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.scores.clear();
    }

    #[inline(always)]
    pub fn score(&self, first: LinkId) -> Option<Score> {
        self.scores.get(first.index()).copied().flatten()
    }

    #[inline(always)]
    pub fn best(&self, first: LinkId) -> LinkId {
        self.score(first).map_or(first, |score| score.best)
    }

    /// The number of derivations in a list of rivals. Where there is no list, there is one way.
    pub fn count(&self, first: Option<LinkId>) -> u64 {
        first.and_then(|first| self.score(first)).map_or(1, |score| score.count)
    }

    fn sum(&self, first: Option<LinkId>) -> i64 {
        first.and_then(|first| self.score(first)).map_or(0, |score| score.sum)
    }

    /// Scores the symbol of `edge` and all that it holds, and returns its sum of weights.
    pub fn rank(&mut self, table: &dyn Table, graph: &Graph, edge: EdgeId) -> i64 {
        let Label::Rule(root) = graph.edge(edge).label else { return 0 };
        self.scores.resize(graph.links.len(), None);
        self.unscored.push(root);
        while let Some(&first) = self.unscored.last() {
            let before = self.unscored.len();
            if self.score(first).is_none() {
                for link in graph.rivals(first).map(|rival| graph.link(rival)) {
                    let parts = [graph.inner(link), link.rest].into_iter().flatten();
                    self.unscored.extend(parts.filter(|part| self.scores[part.index()].is_none()));
                }
                if self.unscored.len() > before {
                    continue;
                }
                self.scores[first.index()] = Some(self.choose(table, graph, first));
            }
            self.unscored.pop();
        }
        self.sum(Some(root))
    }

    /// The score of a list of rivals whose parts all have theirs.
    fn choose(&mut self, table: &dyn Table, graph: &Graph, first: LinkId) -> Score {
        let mut score = Score { best: first, sum: 0, count: 0, is_tied: false };
        let mut best_weight = 0;
        for rival in graph.rivals(first) {
            let link = graph.link(rival);
            let (inner, rest) = (graph.inner(link), link.rest);
            let (weight, with_inline) = match link.step {
                Step::Reduce(production) => table.weights(production),
                Step::Shift(_) | Step::Accept => (0, 0),
            };
            let later = if rest.is_some() { self.sum(rest) } else { with_inline };
            let sum = later.saturating_add(self.sum(inner));
            let count = self.count(inner).saturating_mul(self.count(rest));
            score.count = score.count.saturating_add(count);
            let order = (weight, sum).cmp(&(best_weight, score.sum));
            if rival == first || order == Ordering::Greater {
                (score.best, score.sum, score.is_tied, best_weight) = (rival, sum, false, weight);
            } else if order == Ordering::Equal {
                self.sides.iter_mut().for_each(Vec::clear);
                self.sides[0].push(Steps::Of(rival));
                self.sides[1].push(Steps::Of(score.best));
                score.is_tied = true;
                if self.first_side_wins(graph) {
                    score.best = rival;
                }
            }
        }
        let rest = graph.link(score.best).rest.and_then(|rest| self.score(rest));
        Score { is_tied: score.is_tied || rest.is_some_and(|rest| rest.is_tied), ..score }
    }

    /// Compares the two sides from the left. A link that both come to at once is passed over whole.
    fn first_side_wins(&mut self, graph: &Graph) -> bool {
        while let (Some(&ours), Some(&theirs)) = (self.sides[0].last(), self.sides[1].last()) {
            self.steps += 1;
            // A later link can hold an earlier one, so the later is opened first.
            let side = usize::from(theirs > ours);
            match ours.max(theirs) {
                _ if ours == theirs => self.sides.iter_mut().for_each(|side| _ = side.pop()),
                Steps::Of(link) => {
                    let link = graph.link(link);
                    let later = match (link.rest, link.step) {
                        (Some(rest), _) => Some(Steps::Of(self.best(rest))),
                        (None, Step::Reduce(production)) => Some(Steps::Reduce(production)),
                        (None, Step::Shift(_) | Step::Accept) => Some(Steps::Shift),
                    };
                    let own = link.edge.map(|edge| self.steps_of(graph, edge));
                    self.sides[side].pop();
                    self.sides[side].extend(later.into_iter().chain(own));
                }
                Steps::Shift | Steps::Reduce(_) => return ours < theirs,
            }
        }
        !self.sides[1].is_empty()
    }

    fn steps_of(&self, graph: &Graph, edge: EdgeId) -> Steps {
        match graph.edge(edge).label {
            Label::Token { .. } => Steps::Shift,
            Label::Rule(first) => Steps::Of(self.best(first)),
        }
    }

    /// The edges of the live stack that ranks first, from the top down. Stacks have no production
    /// in common at the top, so they are compared by their sums and then by their steps.
    pub fn first_stack(&mut self, table: &dyn Table, graph: &Graph) -> Vec<EdgeId> {
        // An edge to a younger node is an empty symbol that may close a cycle, and so is left out.
        let down = |node| {
            let edges = graph.edges_from(node);
            edges.filter(|&edge| graph.edge(edge).to < graph.edge(edge).from)
        };
        let place = |node: NodeId| node.index().checked_sub(graph.first_node);
        let mut is_live = vec![false; graph.nodes.len()];
        graph.tops.iter().filter_map(|&top| place(top)).for_each(|top| is_live[top] = true);
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            if is_live[index] {
                let lower = down(node).filter_map(|edge| place(graph.edge(edge).to));
                lower.for_each(|lower| is_live[lower] = true);
            }
        }

        let mut ways: Vec<Option<Way>> = vec![None; graph.nodes.len()];
        for (index, node) in graph.nodes.iter().enumerate().filter(|&(index, _)| is_live[index]) {
            for edge in down(node) {
                let beneath = way_beneath(graph, &ways, edge).map_or(0, |(_, sum)| sum);
                let way = (edge, beneath.saturating_add(self.rank(table, graph, edge)));
                ways[index] = Some(self.better_way(graph, &ways, way, ways[index]));
            }
        }
        let tops = graph.tops.iter().filter_map(|&top| ways[place(top)?]);
        let first = tops.fold(None, |best, way| Some(self.better_way(graph, &ways, way, best)));
        let stack = core::iter::successors(first, |&(edge, _)| way_beneath(graph, &ways, edge));
        stack.map(|(edge, _)| edge).collect()
    }

    fn better_way(
        &mut self,
        graph: &Graph,
        ways: &[Option<Way>],
        new: Way,
        known: Option<Way>,
    ) -> Way {
        let Some(known) = known else { return new };
        if new.1 != known.1 {
            return if new.1 > known.1 { new } else { known };
        }
        // Both stacks are followed down until they meet, since from there on they are the same.
        self.sides.iter_mut().for_each(Vec::clear);
        let mut edges = [Some(new.0), Some(known.0)];
        while edges[0] != edges[1] {
            let from = edges.map(|edge| edge.map(|edge| graph.edge(edge).from));
            let side = usize::from(from[1] > from[0]);
            let Some(edge) = edges[side] else { break };
            let steps = self.steps_of(graph, edge);
            self.sides[side].push(steps);
            edges[side] = way_beneath(graph, ways, edge).map(|(lower, _)| lower);
        }
        if self.first_side_wins(graph) { new } else { known }
    }
}

fn way_beneath(graph: &Graph, ways: &[Option<Way>], edge: EdgeId) -> Option<Way> {
    ways[graph.edge(edge).to.index().checked_sub(graph.first_node)?]
}
