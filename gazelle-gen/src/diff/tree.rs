//! Parse trees, as far as they can be compared between two grammars.

use std::collections::BTreeSet;

use gazelle_runtime::dynamic::Event;

use crate::grammar::{AlternativeId, Grammar, Origin, RuleKind};

/// One of the author's alternatives, over the tokens from `start` up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub alternative: AlternativeId,
    pub start: usize,
    pub end: usize,
}

/// The nodes of one parse. Sugar makes none.
pub(super) struct Tree(pub Vec<Node>);

impl Tree {
    pub fn new(grammar: &Grammar, events: &[Event]) -> Self {
        // Where each symbol on the stack starts, and where the last ends.
        let (mut tree, mut edges, mut tokens) = (Self(Vec::new()), vec![0], 0);
        for event in events {
            if let Event::Reduce { production, length, .. } = *event {
                let base = edges.len() - 1 - length;
                tree.add(grammar, &grammar.productions[production].origin, &edges[base..]);
                edges.truncate(base + 1);
            } else {
                tokens += 1;
            }
            edges.push(tokens);
        }
        tree
    }

    fn add(&mut self, grammar: &Grammar, origin: &Origin, edges: &[usize]) {
        if !origin.expanded.is_empty() {
            for part in origin.parts(grammar, 0) {
                part.expanded
                    .iter()
                    .for_each(|inner| self.add(grammar, inner, &edges[part.offset..]));
            }
        }
        let alternative = origin.alternative;
        if grammar.rules[grammar.alternatives[alternative].rule].kind == RuleKind::Written {
            self.0.push(Node { alternative, start: edges[0], end: edges[origin.length] });
        }
    }

    /// The runs of several tokens that are a node.
    pub fn groups(&self) -> BTreeSet<(usize, usize)> {
        let long = self.0.iter().filter(|node| node.end - node.start > 1);
        long.map(|node| (node.start, node.end)).collect()
    }

    /// `words` with parentheses around each group but the whole.
    pub fn with_groups(&self, words: &[String]) -> String {
        let mut marked = words.to_vec();
        for (start, end) in self.groups().into_iter().filter(|&group| group != (0, words.len())) {
            marked[start].insert(0, '(');
            marked[end - 1].push(')');
        }
        marked.join(" ")
    }
}
