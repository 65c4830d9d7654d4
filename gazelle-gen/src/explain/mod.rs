//! Turns conflicts into examples and messages.
//!
//! A list of competing items tells an author little, so each conflict is shown with an example.
//! `unify` looks for one sentence that has both parses, which proves the grammar ambiguous. If it
//! finds none, `context` makes one sentence for each action, all with the same text before the
//! conflict. `draw` prints the examples.
//!
//! `help` suggests what to write. Settling a conflict can make the parser refuse sentences of the
//! grammar, and `lost` searches for those. `offers` adds them to the helps, and `sugar` warns of
//! the ones that are lost because of sugar.

mod cause;
mod context;
mod derivation;
pub(crate) mod draw;
mod explainer;
mod forest;
mod forking;
mod graph;
mod help;
mod lost;
mod message;
mod offers;
mod prefixes;
mod shortest;
mod sugar;
mod unify;
mod unused;
mod uses;
mod variants;

pub use derivation::{Derivation, Explanation, Parse};
pub use explainer::Examples;
pub(crate) use shortest::Shortest;

use crate::Settings;
use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{Grammar, TerminalId};
use crate::lr::{Automaton, Conflict};
use explainer::Explainer;

pub(crate) fn diagnose(
    grammar: &Grammar,
    automaton: &Automaton,
    settings: &Settings,
    examples: Examples,
) -> Vec<Diagnostic> {
    let mut list = message::conflicts(grammar, automaton, settings, examples);
    // Settling a conflict may well put an idle precedence to work, or change what is lost.
    if !has_errors(&list) {
        unused::idle_precedence(grammar, automaton, &mut list);
        sugar::lost_sentences(grammar, automaton, settings, &mut list);
    }
    unused::idle_forks(grammar, automaton, &mut list);
    unused::never_reduced(grammar, automaton, &mut list);
    list
}

/// For each fork, the tokens of a shortest input that comes to it. The last is the fork's terminal.
pub(crate) fn ways_to_forks<'a>(
    grammar: &'a Grammar,
    automaton: &'a Automaton,
) -> impl Iterator<Item = Vec<TerminalId>> + 'a {
    let explainer = Explainer::new(grammar, automaton);
    automaton.forks().iter().filter_map(move |fork| {
        let parse = explainer.each_action(fork).parses.into_iter().next()?;
        Some([parse.sentence.get(..parse.position)?, &[fork.terminal]].concat())
    })
}

pub(crate) fn explain_all(
    grammar: &Grammar,
    automaton: &Automaton,
    conflicts: &[Conflict],
) -> Vec<Explanation> {
    let mut explainer = None;
    conflicts
        .iter()
        .map(|conflict| {
            explainer.get_or_insert_with(|| Explainer::new(grammar, automaton)).explain(conflict)
        })
        .collect()
}
