//! Forks and weights in the terms of Bison's `%glr-parser`.

use std::collections::BTreeSet;

use crate::Compiled;
use crate::diagnostic::Diagnostic;
use crate::grammar::ProductionId;
use crate::index::Map;
use crate::lr::Reason;

/// The numbers for `%dprec`. Bison takes only positive ones, and compares two productions only if
/// both have one. So where a rule's weights differ, each production gets its rank among them.
pub(super) fn dynamic_precedences(compiled: &Compiled) -> Map<ProductionId, usize> {
    let (grammar, mut numbers) = (compiled.grammar(), Map::default());
    if compiled.automaton().forks().is_empty() {
        return numbers;
    }
    let weight = |id| grammar.alternatives[grammar.productions[id].alternative()].weight;
    for rule in grammar.rules.values() {
        let weights: BTreeSet<i32> = rule.productions().map(weight).collect();
        if weights.len() > 1 {
            numbers.extend(rule.productions().map(|id| (id, weights.range(..=weight(id)).count())));
        }
    }
    numbers
}

/// Warnings for the ways in which Bison's generalised parser differs.
pub(super) fn losses(compiled: &Compiled) -> Vec<Diagnostic> {
    let (grammar, automaton) = (compiled.grammar(), compiled.automaton());
    let Some(fork) = automaton.forks().first() else { return Vec::new() };
    let place = |id: ProductionId| grammar.alternatives[grammar.productions[id].alternative()].span;
    let ties = Diagnostic::warning("yacc cannot say which parse wins where `%dprec` does not tell")
        .at(place(fork.reductions[0]))
        .note("Bison reports such an input as ambiguous, and it does not add up weights");

    let settlements = automaton.states().values().flat_map(|state| &state.settlements);
    let unforked = settlements
        .filter(|cell| matches!(cell.reason, Reason::Unresolved | Reason::Prefer))
        .find_map(|cell| cell.reductions.first())
        .map(|&production| {
            Diagnostic::warning("yacc cannot say that only some conflicts fork")
                .at(place(production))
                .note("`%glr-parser` also forks this conflict, and all that precedence leaves")
        });
    [ties].into_iter().chain(unforked).collect()
}
