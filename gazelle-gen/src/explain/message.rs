//! The messages for conflicts, one for each cause.

use std::collections::BTreeMap;

use super::cause::{Cause, LISTED};
use super::explainer::{Examples, Explainer};
use super::help::Advisor;
use super::offers::Costs;
use super::{draw, forking, uses};
use crate::Settings;
use crate::diagnostic::{Diagnostic, SHOWN, Severity, Span, counted};
use crate::grammar::{AlternativeId, Grammar, ProductionId, RuleKind, Symbol, TerminalId};
use crate::lr::{Automaton, Conflict, Item};
use crate::syntax::ConflictKind;

pub(super) fn conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
    settings: &Settings,
    examples: Examples,
) -> Vec<Diagnostic> {
    let count = |kind| automaton.count(kind);
    let as_expected = ConflictKind::ALL.map(|kind| automaton.is_as_expected(grammar, kind));
    let is_expected = |kind: ConflictKind| as_expected[kind as usize];
    let mut advisor = Advisor::new(grammar, automaton, settings);
    let shown = automaton
        .conflicts()
        .iter()
        .filter(|conflict| !conflict.counted || !is_expected(conflict.kind));
    let causes = causes(grammar, &advisor, shown);

    let mut list = Vec::new();
    let (mut explainer, mut costs) = (None, Costs::new(grammar, automaton));
    for (index, cause) in causes.iter().enumerate() {
        let first = cause.first();
        let mut message = headline(grammar, automaton, cause);
        // What will not be shown is not searched for.
        let in_full = examples == Examples::Search && index < SHOWN;
        let mut may_need_lookahead = false;
        if in_full {
            let explanation =
                explainer.get_or_insert_with(|| Explainer::new(grammar, automaton)).explain(first);
            may_need_lookahead = !explanation.ambiguous;
            let verdict = if explanation.ambiguous {
                "the grammar is ambiguous; this has two parses:"
            } else {
                "no sentence with both parses was found: more lookahead may be needed, or the search ran out\nhere is one example for each action:"
            };
            message = message.note(format!(
                "{verdict}\n{}",
                draw::explanation(grammar, first.terminal, &explanation)
            ));
        }
        let inline = in_full.then(|| advisor.inline(cause)).flatten();
        let fork = may_need_lookahead
            .then(|| forking::help(grammar, automaton, cause, &mut advisor.variants));
        let (mut settle, offer) = advisor.settle(cause);
        let losses = costs.of(offer, cause, &mut advisor.variants);
        if may_need_lookahead && !losses.is_empty() {
            settle += "\nbut that would lose sentences:";
        }
        settle += &losses;
        message = inline.into_iter().chain(fork).chain([settle]).fold(message, Diagnostic::help);
        if first.counted && grammar.expect(first.kind).is_none() {
            message = message.help(format!(
                "or let the default win in all {} conflicts: `expect {} {};`{}",
                first.kind,
                count(first.kind),
                first.kind.keyword(),
                costs.of_default(first.kind, Some(cause))
            ));
        }
        list.push(message);
    }
    for expect in grammar.expects.iter().filter(|expect| !is_expected(expect.kind)) {
        let (kind, found) = (expect.kind, count(expect.kind));
        let error = Diagnostic::error(format!(
            "expected {}, but found {found}",
            counted(expect.count, &format!("{kind} conflict"))
        ));
        list.push(error.at(expect.span).help(match found {
            0 => "remove this line".into(),
            _ => format!(
                "if the default is right in each, write `expect {found} {};`{}",
                kind.keyword(),
                costs.of_default(kind, None)
            ),
        }));
    }
    list
}

/// Groups conflicts so that each group needs one message. Conflicts that reduce the same
/// alternatives go together. Groups of shift/reduce conflicts in one rule are then joined if they
/// have the same terminals and get the same help, as the operators of an expression do.
fn causes<'a>(
    grammar: &Grammar,
    advisor: &Advisor<'_>,
    conflicts: impl Iterator<Item = &'a Conflict>,
) -> Vec<Cause<'a>> {
    let mut by_reduction: BTreeMap<_, Vec<&Conflict>> = BTreeMap::new();
    for conflict in conflicts {
        let reduced = alternatives(grammar, conflict.reductions.iter().copied());
        let key = (!conflict.counted, place(grammar, reduced[0]), conflict.kind, reduced);
        by_reduction.entry(key).or_default().push(conflict);
    }
    let mut causes: Vec<Cause<'a>> = Vec::new();
    let mut places = BTreeMap::new();
    for mut conflicts in by_reduction.into_values() {
        conflicts.sort_by_key(|conflict| conflict.terminal);
        let cause = Cause { conflicts };
        let rule = grammar.productions[cause.first().reductions[0]].rule;
        let apart = (cause.first().kind == ConflictKind::ReduceReduce).then_some(causes.len());
        let place = *places
            .entry((apart, rule, cause.terminals(), advisor.settle(&cause).0))
            .or_insert(causes.len());
        match causes.get_mut(place) {
            Some(same) => same.conflicts.extend(cause.conflicts),
            None => causes.push(cause),
        }
    }
    causes
}

/// The title, and the competing alternatives on their lines.
fn headline(grammar: &Grammar, automaton: &Automaton, cause: &Cause<'_>) -> Diagnostic {
    let first = cause.first();
    let terminals = cause.terminals();
    let shown = |&terminal: &TerminalId| {
        if terminal == TerminalId::END {
            "end of input"
        } else {
            grammar.show(Symbol::Terminal(terminal))
        }
    };
    let mut on = terminals.iter().take(2 * LISTED).map(shown).collect::<Vec<_>>().join(", ");
    if terminals.len() > 2 * LISTED {
        on += &format!(" and {} more", terminals.len() - 2 * LISTED);
    }
    let severity = if first.counted { Severity::Error } else { Severity::Warning };
    let mut message = Diagnostic::new(severity, format!("{} conflict on {on}", first.kind));

    let reduced = alternatives(
        grammar,
        cause.conflicts.iter().flat_map(|conflict| conflict.reductions.iter().copied()),
    );
    if reduced.len() > LISTED {
        message = message.note(format!(
            "{} can be reduced as well",
            counted(reduced.len() - LISTED, "more alternative")
        ));
    }
    let used_at =
        |conflict: &Conflict, item| uses::span(grammar, &automaton.split, conflict.states[0], item);
    let reduced_at = |alternative| {
        let span = cause.conflicts.iter().find_map(|conflict| {
            let is_ours =
                |&&it: &&ProductionId| grammar.productions[it].alternative() == alternative;
            let production = *conflict.reductions.iter().find(is_ours)?;
            let dot = grammar.productions[production].symbols.len();
            Some(used_at(conflict, Item { production, dot }))
        });
        span.unwrap_or(place(grammar, alternative))
    };
    let mut labels: Vec<(Span, String)> = Vec::new();
    for (index, &alternative) in reduced.iter().enumerate().take(LISTED) {
        let written = &grammar.alternatives[alternative];
        let what = match (&grammar.rules[written.rule].kind, written.symbols.is_empty()) {
            (RuleKind::Written, _) => "this can be reduced",
            (_, true) => "this can be taken to be empty",
            (_, false) => "this can be taken to end here",
        };
        let verdict = match (first.kind, reduced.len(), index) {
            (ConflictKind::ShiftReduce, ..) => "",
            (_, 1, _) => " in two ways",
            (.., 0) => ", and wins by coming first",
            _ => " too",
        };
        labels.push((reduced_at(alternative), format!("{what}{verdict}")));
    }
    let mut shifting: Vec<(&Conflict, Item)> = (cause.conflicts.iter())
        .flat_map(|&conflict| conflict.shifts.iter().map(move |&item| (conflict, item)))
        .take(100)
        .collect();
    shifting.dedup_by_key(|(_, item)| {
        place(grammar, grammar.productions[item.production].alternative())
    });
    for (conflict, item) in shifting.into_iter().take(LISTED) {
        let span = used_at(conflict, item);
        let text = format!("{} can be shifted here, which wins", shown(&conflict.terminal));
        match labels.iter_mut().find(|(other, _)| *other == span) {
            Some((_, label)) if !label.ends_with("wins") => *label += &format!(", or {text}"),
            Some(_) => {}
            None => labels.push((span, text)),
        }
    }
    for (span, text) in labels {
        message = message.label(span, text);
    }
    message
}

fn alternatives(
    grammar: &Grammar,
    productions: impl Iterator<Item = ProductionId>,
) -> Vec<AlternativeId> {
    let mut alternatives: Vec<AlternativeId> =
        productions.map(|production| grammar.productions[production].alternative()).collect();
    alternatives.sort_unstable();
    alternatives.dedup();
    alternatives
}

fn place(grammar: &Grammar, alternative: AlternativeId) -> Span {
    grammar.alternatives[alternative].span
}
