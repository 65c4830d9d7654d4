//! Conflicts as examples and messages.
//!
//! `unify` looks for one sentence with both parses. Failing that, `context` finds a shortest prefix
//! that reaches the conflict with its lookahead, and goes on from it once for each action.

mod context;
mod derivation;
pub(crate) mod draw;
mod forest;
mod graph;
mod help;
mod message;
mod prefixes;
mod shortest;
mod unify;
mod unused;

pub use derivation::{Derivation, Explanation, Parse};
pub(crate) use shortest::Shortest;

use crate::Settings;
use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::Grammar;
use crate::lr::{Automaton, Conflict, Item};
use graph::Graph;

/// Whether conflicts are shown with examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Examples {
    /// They are. The search has a budget in steps, for each conflict and for all together.
    Search,
    /// They are not.
    Skip,
}

/// The configurations that the search for an ambiguity may make, for one conflict and for all.
const STEPS_PER_CONFLICT: usize = 60_000;
const STEPS_IN_ALL: usize = 2_000_000;
/// What a conflict gets once the total is spent: enough for an operator without a precedence.
const STEPS_AT_LEAST: usize = 300;

pub(crate) fn diagnose(
    grammar: &Grammar,
    automaton: &Automaton,
    settings: &Settings,
    examples: Examples,
) -> Vec<Diagnostic> {
    let mut list = message::conflicts(grammar, automaton, settings, examples);
    // Settling a conflict may well put an idle precedence to work.
    if !has_errors(&list) {
        unused::idle_precedence(grammar, automaton, &mut list);
    }
    unused::never_reduced(grammar, automaton, &mut list);
    list
}

pub(crate) fn explain_all(grammar: &Grammar, automaton: &Automaton) -> Vec<Explanation> {
    let mut explainer = None;
    automaton
        .conflicts()
        .iter()
        .map(|conflict| {
            explainer.get_or_insert_with(|| Explainer::new(grammar, automaton)).explain(conflict)
        })
        .collect()
}

struct Explainer<'a> {
    graph: Graph<'a>,
    steps_left: usize,
}

impl<'a> Explainer<'a> {
    fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self { graph: Graph::new(grammar, &automaton.split), steps_left: STEPS_IN_ALL }
    }

    fn explain(&mut self, conflict: &Conflict) -> Explanation {
        let grammar = self.graph.grammar;
        let complete =
            |&production| Item { production, dot: grammar.productions[production].symbols.len() };
        let reductions: Vec<Item> = conflict.reductions.iter().map(complete).collect();
        let budget = self.steps_left.clamp(STEPS_AT_LEAST, STEPS_PER_CONFLICT);
        let (found, steps) = unify::search(&self.graph, conflict, &reductions, budget);
        self.steps_left = self.steps_left.saturating_sub(steps);
        let ambiguous = found.and_then(|ambiguity| {
            context::around_ambiguity(&self.graph, conflict.terminal, ambiguity)
        });
        ambiguous.unwrap_or_else(|| context::for_each_action(&self.graph, conflict, &reductions))
    }
}
