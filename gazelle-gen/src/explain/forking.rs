//! The help that offers `@fork`, for a conflict that more lookahead may settle.

use super::cause::{Cause, LISTED};
use super::variants::Variants;
use crate::grammar::{AlternativeId, Grammar, RuleKind};
use crate::lr::{Automaton, Conflict};

/// Names an alternative whose `@fork` forks all of `cause`, or else offers `fork;`.
pub(super) fn help(
    grammar: &Grammar,
    automaton: &Automaton,
    cause: &Cause<'_>,
    variants: &mut Variants<'_>,
) -> String {
    const LEAD: &str = "let the parser try each action until later tokens decide";
    let Some(id) = owner(grammar, cause).or_else(|| user(grammar, automaton, cause, variants))
    else {
        return format!("{LEAD}: declare `fork;`, or mark these alternatives with `@fork`");
    };
    let alternative = &grammar.alternatives[id];
    let text = match alternative.symbols[..] {
        [] => "_",
        _ => &grammar.source.text()[alternative.span.range()],
    };
    let rule = grammar.rules[alternative.rule].name.split('<').next().unwrap_or_default();
    let words: Vec<&str> = text.split_whitespace().collect();
    format!("{LEAD}: in `{rule}`, write `{} @fork`", words.join(" "))
}

fn is_written(grammar: &Grammar, alternative: AlternativeId) -> bool {
    grammar.rules[grammar.alternatives[alternative].rule].kind == RuleKind::Written
}

/// The alternatives whose actions compete, with those that reduce first.
fn competitors(grammar: &Grammar, conflict: &Conflict) -> Vec<AlternativeId> {
    let shifts = conflict.shifts.iter().map(|item| item.production);
    let productions = conflict.reductions.iter().copied().chain(shifts);
    productions.map(|id| grammar.productions[id].alternative()).collect()
}

/// A written alternative that has an action in each of the conflicts. Its mark needs no trial.
fn owner(grammar: &Grammar, cause: &Cause<'_>) -> Option<AlternativeId> {
    competitors(grammar, cause.first()).into_iter().find(|id| {
        is_written(grammar, *id)
            && cause.conflicts.iter().all(|it| competitors(grammar, it).contains(id))
    })
}

/// Sugar cannot be marked, so this tries the mark on the alternatives that use it.
fn user(
    grammar: &Grammar,
    automaton: &Automaton,
    cause: &Cause<'_>,
    variants: &mut Variants<'_>,
) -> Option<AlternativeId> {
    let first = cause.first();
    let items = first.states.iter().take(1).flat_map(|&it| automaton.split.items(grammar, it));
    let in_state = items.map(|item| grammar.productions[item.production].alternative());
    let sugar = competitors(grammar, first);
    let around = grammar.alternatives.iter().filter_map(|(id, outer)| {
        let starts = sugar.iter().map(|&inner| grammar.alternatives[inner].span.range().start);
        starts.into_iter().any(|start| outer.span.range().contains(&start)).then_some(id)
    });
    let mut candidates = around.chain(in_state).filter(|&id| is_written(grammar, id)).take(LISTED);
    let is_ours = |changed: &Grammar, left: &Conflict| {
        cause.conflicts.iter().any(|ours| {
            ours.terminal == left.terminal
                && competitors(grammar, ours) == competitors(changed, left)
        })
    };
    candidates.find(|&id| {
        let mark = Some(grammar.alternatives[id].span);
        variants.edited(|changed| changed.alternatives[id].fork = mark).is_some_and(
            |(changed, forked)| !forked.conflicts().iter().any(|left| is_ours(&changed, left)),
        )
    })
}
