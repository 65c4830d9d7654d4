//! Parse trees for examples, while they are being put together.
//!
//! A tree starts at an item of the conflict. It grows upwards by being wrapped in an enclosing
//! item, and downwards by having a leaf expanded. A rule that plays no part in the conflict stays a
//! leaf. All nodes are kept in one list, so that building or dropping a deep tree needs no
//! recursion.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::derivation::Derivation;
use super::graph::Graph;
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalId};
use crate::index::{IndexVec, Map, id_type};
use crate::lr::Item;

id_type! {
    /// A node of a [`Forest`].
    pub(super) TreeId
}

#[derive(Clone)]
enum Tree {
    Leaf(Symbol),
    /// A nullable symbol that is taken to be empty.
    Erased,
    /// Marks the point in the input at which the conflict occurs.
    Dot,
    Node(ProductionId, Vec<TreeId>),
}

pub(super) struct Forest<'a> {
    graph: &'a Graph<'a>,
    trees: IndexVec<TreeId, Tree>,
}

impl<'a> Forest<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        Self { graph, trees: IndexVec::default() }
    }

    /// Makes the node for an item of the conflict. Returns it with the leaves after its dot.
    pub fn at_conflict(&mut self, item: Item) -> (TreeId, Vec<TreeId>) {
        let mut children = self.leaves(item.production);
        let after = children[item.dot..].to_vec();
        children.insert(item.dot, self.trees.push(Tree::Dot));
        (self.trees.push(Tree::Node(item.production, children)), after)
    }

    /// Makes a node for `item`, with `inner` as the child at its dot. Returns it with the leaves
    /// after that child.
    pub fn around(&mut self, item: Item, inner: TreeId) -> (TreeId, Vec<TreeId>) {
        let mut children = self.leaves(item.production);
        children[item.dot] = inner;
        let after = children[item.dot + 1..].to_vec();
        (self.trees.push(Tree::Node(item.production, children)), after)
    }

    /// Turns a leaf into a node, and returns the new leaves.
    pub fn expand(&mut self, leaf: TreeId, production: ProductionId) -> Vec<TreeId> {
        let children = self.leaves(production);
        self.trees[leaf] = Tree::Node(production, children.clone());
        children
    }

    pub fn erase(&mut self, leaf: TreeId) {
        self.trees[leaf] = Tree::Erased;
    }

    /// Erases and expands `leaves` until the first leaf that remains is `terminal`. They must be
    /// able to begin with it.
    pub fn begin_with(&mut self, leaves: &[TreeId], terminal: TerminalId) {
        for &(mut leaf) in leaves {
            let Tree::Leaf(symbol) = self.trees[leaf] else { continue };
            if !self.graph.begins(&[symbol], terminal).0 {
                self.erase(leaf);
                continue;
            }
            if let Symbol::Rule(rule) = symbol {
                for item in self.descent(rule, terminal) {
                    let children = self.expand(leaf, item.production);
                    children[..item.dot].iter().for_each(|&before| self.erase(before));
                    leaf = children[item.dot];
                }
            }
            return;
        }
    }

    /// The items to expand, from the outside in, to make `rule` begin with `terminal`. Dijkstra's
    /// algorithm finds those that leave the shortest text after the terminal.
    fn descent(&self, rule: RuleId, terminal: TerminalId) -> Vec<Item> {
        let graph = self.graph;
        let mut reached: Map<Symbol, Option<Item>> = Map::default();
        let mut queue = BinaryHeap::from([Reverse((0, Symbol::Rule(rule), None))]);
        while let Some(Reverse((cost, symbol, by))) = queue.pop() {
            if reached.contains_key(&symbol) {
                continue;
            }
            reached.insert(symbol, by);
            let Symbol::Rule(rule) = symbol else { break };
            for item in graph
                .leading_items(rule)
                .filter(|item| graph.begins(&item.rest(graph.grammar)[..1], terminal).0)
            {
                queue.push(Reverse((
                    cost + graph.shortest.total(graph.after_next(item)),
                    item.rest(graph.grammar)[0],
                    Some(item),
                )));
            }
        }
        let into = |symbol| reached.get(&symbol).copied().flatten();
        let mut items: Vec<Item> =
            std::iter::successors(into(Symbol::Terminal(terminal)), |&item| {
                into(Symbol::Rule(graph.rule_of(item)))
            })
            .collect();
        items.reverse();
        items
    }

    fn leaves(&mut self, production: ProductionId) -> Vec<TreeId> {
        self.graph.grammar.productions[production]
            .symbols
            .iter()
            .map(|&symbol| self.trees.push(Tree::Leaf(symbol)))
            .collect()
    }

    /// Lists the leaves of a tree, and the range of leaves that each of its nodes covers.
    pub fn flatten(&self, root: TreeId) -> Derivation {
        let mut derivation = Derivation::default();
        // A node is visited twice, before and after its children. The second time, it comes with
        // the number of leaves before it.
        let mut pending = vec![(root, None)];
        // The outermost finished tree that contains the dot.
        let mut holds_dot = None;
        while let Some((tree, start)) = pending.pop() {
            let here = derivation.symbols.len();
            match (&self.trees[tree], start) {
                (Tree::Leaf(symbol), _) => derivation.symbols.push(*symbol),
                (Tree::Erased, _) => {}
                (Tree::Dot, _) => (derivation.dot, holds_dot) = (here, Some(tree)),
                (Tree::Node(_, children), None) => {
                    pending.push((tree, Some(here)));
                    pending.extend(children.iter().rev().map(|&child| (child, None)));
                }
                (Tree::Node(production, children), Some(start)) => {
                    if holds_dot.is_some_and(|inner| children.contains(&inner)) {
                        holds_dot = Some(tree);
                        derivation.around_dot.push(derivation.groups.len());
                    }
                    derivation.groups.push((*production, start..here));
                }
            }
        }
        derivation
    }
}
