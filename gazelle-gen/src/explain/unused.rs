//! Warnings about the parts of a grammar that have no effect on the finished parser.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{AlternativeId, Grammar, ProductionId, RuleKind};
use crate::index::IndexVec;
use crate::lr::Automaton;

pub(super) fn idle_precedence(
    grammar: &Grammar,
    automaton: &Automaton,
    list: &mut Vec<Diagnostic>,
) {
    // A line of the `precedence` block can have many members, so it gets one warning for all of
    // them.
    let idle: Vec<_> = grammar
        .levels
        .iter()
        .filter(|&(id, _)| !automaton.findings.settles[id])
        .map(|(_, level)| level)
        .collect();
    for line in idle.chunk_by(|a, b| a.number == b.number) {
        let names: Vec<&str> = line.iter().take(8).map(|level| level.shown.as_str()).collect();
        let more = if line.len() > names.len() { ", …" } else { "" };
        let warning = Diagnostic::warning(format!(
            "the precedence of {}{more} settles no conflict",
            names.join(", ")
        ));
        list.push(
            line.iter()
                .take(names.len())
                .fold(warning, |warning, level| warning.at(level.span))
                .help("it can be removed"),
        );
    }
}

pub(super) fn idle_forks(grammar: &Grammar, automaton: &Automaton, list: &mut Vec<Diagnostic>) {
    // All uses of a template have the same `@fork`, which is idle only if it is so in each of them.
    let marks: BTreeSet<Span> = grammar.alternatives.values().filter_map(|it| it.fork).collect();
    for &mark in marks.difference(&automaton.split.forking.used) {
        let help = if automaton.conflicts().is_empty() {
            "it can be removed"
        } else {
            "move it to an alternative that the conflict's message points to"
        };
        let warning = Diagnostic::warning("this `@fork` forks nothing");
        list.push(
            warning
                .label(mark, "no unresolved conflict has an action of this alternative")
                .help(help),
        );
    }
}

pub(super) fn never_reduced(grammar: &Grammar, automaton: &Automaton, list: &mut Vec<Diagnostic>) {
    // This is `None` for an alternative that has no productions of its own, such as an `inline`
    // one.
    let mut reduced: IndexVec<AlternativeId, Option<bool>> =
        IndexVec::filled(grammar.alternatives.len(), None);
    grammar
        .productions
        .values()
        .for_each(|production| reduced[production.origin.alternative] = Some(false));
    let mut mark = |production: ProductionId| {
        reduced[grammar.productions[production].origin.alternative] = Some(true)
    };
    for state in automaton.states().values() {
        state
            .reductions
            .iter()
            .filter(|(_, terminals)| terminals.count() > 0)
            .for_each(|&(production, _)| mark(production));
        for settlement in &state.settlements {
            settlement.outcomes().iter().filter_map(|it| it.reduction()).for_each(&mut mark);
        }
    }
    for (id, alternative) in
        grammar.alternatives.iter().filter(|&(id, _)| reduced[id] == Some(false))
    {
        if grammar.rules[alternative.rule].kind == RuleKind::Written {
            let warning = Diagnostic::warning(format!(
                "`{}` can never be reduced",
                grammar.show_alternative(id)
            ));
            list.push(warning.label(alternative.span, "it loses every conflict on the way to it"));
        }
    }
}
