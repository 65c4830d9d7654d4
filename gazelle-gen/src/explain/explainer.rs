//! Finds the examples for each conflict, within a budget for all of them.

use super::derivation::Explanation;
use super::graph::Graph;
use super::{context, unify};
use crate::grammar::Grammar;
use crate::lr::{Automaton, Conflict, Item};

/// Whether conflicts are shown with examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Examples {
    /// They are. The search has a budget in steps, for each conflict and for all together.
    Search,
    /// They are not.
    Skip,
}

/// The budget of the search for an ambiguity, in steps, for one conflict.
const STEPS_PER_CONFLICT: usize = 60_000;
/// The budget for all conflicts together.
const STEPS_IN_ALL: usize = 2_000_000;
/// What each conflict still gets once that is spent. It is enough for an operator that has no
/// precedence.
const STEPS_AT_LEAST: usize = 300;

pub(super) struct Explainer<'a> {
    graph: Graph<'a>,
    steps_left: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self { graph: Graph::new(grammar, &automaton.split), steps_left: STEPS_IN_ALL }
    }

    /// One example for each action, with no search for an ambiguity.
    pub fn each_action(&self, conflict: &Conflict) -> Explanation {
        context::for_each_action(&self.graph, conflict, &self.completed_items(conflict))
    }

    fn completed_items(&self, conflict: &Conflict) -> Vec<Item> {
        let grammar = self.graph.grammar;
        let complete =
            |&production| Item { production, dot: grammar.productions[production].symbols.len() };
        conflict.reductions.iter().map(complete).collect()
    }

    pub fn explain(&mut self, conflict: &Conflict) -> Explanation {
        let reductions = self.completed_items(conflict);
        let budget = self.steps_left.clamp(STEPS_AT_LEAST, STEPS_PER_CONFLICT);
        let (found, steps) = unify::search(&self.graph, conflict, &reductions, budget);
        self.steps_left = self.steps_left.saturating_sub(steps);
        let ambiguous = found.and_then(|ambiguity| {
            context::around_ambiguity(&self.graph, conflict.terminal, ambiguity)
        });
        ambiguous.unwrap_or_else(|| context::for_each_action(&self.graph, conflict, &reductions))
    }
}
