//! Finds the rules that match nothing, derive themselves or are never used.

use super::analysis::{self, rules_in};
use super::{AlternativeId, Grammar, RuleId, RuleKind, Symbol};
use crate::diagnostic::Diagnostic;
use crate::index::{IndexVec, Set};
use crate::limits;

/// Reports such rules, and records for every rule whether it is nullable and reachable.
pub(super) fn check(grammar: &mut Grammar, messages: &mut Vec<Diagnostic>) {
    let nullable = analysis::rules_deriving(grammar, |_| false);
    let reachable = reachable(grammar);
    for rule in grammar.rules.ids() {
        (grammar.rules[rule].nullable, grammar.rules[rule].reachable) =
            (nullable[rule], reachable[rule]);
    }
    let before = messages.len();
    report_unproductive(grammar, messages);
    if messages.len() == before {
        report_cycles(grammar, messages);
    }
    if messages.len() == before {
        messages.extend(huge_empty_rule(grammar));
    }
    super::unused::report(grammar, messages);
}

/// Finds a rule that takes too many reductions to match the empty text. In
/// `a = b b; b = c c; …; z = _;` the number doubles with each rule, so the parser would seem to
/// hang without reading a token.
fn huge_empty_rule(grammar: &Grammar) -> Option<Diagnostic> {
    let is_empty = |id: &&AlternativeId| {
        grammar.alternatives[**id].symbols.iter().all(|&symbol| grammar.is_nullable(symbol))
    };
    let mut sizes: IndexVec<RuleId, Option<usize>> = IndexVec::filled(grammar.rules.len(), None);
    // A rule whose inner rules have no size yet is put back beneath them. No rule derives itself,
    // so they all have one by the time that it comes up again.
    let mut pending: Vec<RuleId> =
        grammar.rules.ids().filter(|&rule| grammar.rules[rule].nullable).collect();
    while let Some(id) = pending.pop() {
        let rule = &grammar.rules[id];
        let inner = || {
            rule.alternatives
                .iter()
                .filter(is_empty)
                .map(|&id| rules_in(&grammar.alternatives[id].symbols))
        };
        if sizes[id].is_some() {
            continue;
        }
        if inner().flatten().any(|inner| sizes[inner].is_none()) {
            pending.push(id);
            pending.extend(inner().flatten());
            continue;
        }
        let size = 1 + inner()
            .map(|rules| rules.filter_map(|inner| sizes[inner]).sum::<usize>())
            .max()
            .unwrap_or(0);
        if size > limits::EMPTY_REDUCTIONS {
            let message = format!(
                "`{}` takes more than the limit of {} reductions to match the empty text",
                rule.name,
                limits::EMPTY_REDUCTIONS
            );
            return Some(Diagnostic::error(message).at(rule.span));
        }
        sizes[id] = Some(size);
    }
    None
}

fn reachable(grammar: &Grammar) -> IndexVec<RuleId, bool> {
    let symbols = |rule: RuleId| {
        grammar.rules[rule]
            .alternatives
            .iter()
            .flat_map(|&id| rules_in(&grammar.alternatives[id].symbols))
    };
    analysis::reach(grammar.rules.len(), grammar.starts.iter().map(|start| start.goal), symbols)
}

/// Reports a rule from each cycle of rules that match nothing. Rules that merely use those match
/// nothing either, but reporting them would hide the cause.
fn report_unproductive(grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    let productive = analysis::rules_deriving(grammar, |_| true);
    let needs = |id: AlternativeId| {
        rules_in(&grammar.alternatives[id].symbols).filter(|&rule| !productive[rule]).collect()
    };
    for cycle in cycles(grammar, |id| {
        if productive[grammar.alternatives[id].rule] { Vec::new() } else { needs(id) }
    }) {
        let rules = cycle.iter().map(|&id| &grammar.rules[grammar.alternatives[id].rule]);
        let Some(rule) =
            rules.filter(|rule| rule.kind == RuleKind::Written).min_by_key(|rule| rule.span)
        else {
            continue;
        };
        let error = Diagnostic::error(format!("rule `{}` matches nothing", rule.name));
        messages.push(
            error
                .label(rule.span, "none of its alternatives ever comes to an end")
                .help("add an alternative that does not lead back to it"),
        );
    }
}

/// Reports the rules that can derive themselves without reading a token.
fn report_cycles(grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    // The rules in an alternative that can make up all of its text, because the rest can be empty.
    let alone = |id: AlternativeId| {
        let symbols = &grammar.alternatives[id].symbols;
        let solid: Vec<Symbol> =
            symbols.iter().copied().filter(|&symbol| !grammar.is_nullable(symbol)).collect();
        match solid.len() {
            0 => rules_in(symbols).collect(),
            1 => rules_in(&solid).collect(),
            _ => Vec::new(),
        }
    };
    let mut sugar_reported = Set::default();
    for mut cycle in cycles(grammar, alone) {
        let first =
            (0..cycle.len()).min_by_key(|&at| grammar.alternatives[cycle[at]].rule).unwrap_or(0);
        cycle.rotate_left(first);
        let alternative = &grammar.alternatives[cycle[0]];
        let rule = &grammar.rules[alternative.rule];
        // Each `x*` comes with an `x+` for writing it out, which has the same fault and the same
        // span.
        if rule.kind != RuleKind::Written && !sugar_reported.insert(rule.span) {
            continue;
        }
        let error = Diagnostic::error(format!("`{}` derives itself", rule.name));
        messages.push(match rule.kind {
            RuleKind::Written => {
                let labelled = cycle.iter().take(8).fold(error, |error, &id| {
                    error.label(grammar.alternatives[id].span, grammar.show_alternative(id))
                });
                labelled
                    .note("the loop reads no token, so one input would have endlessly many parses")
            }
            _ => error
                .label(rule.span, "what is repeated here can be empty")
                .help("repeat something that holds at least one token"),
        });
    }
}

/// Finds cycles by depth-first search. A cycle is a list of alternatives, each of which `leads_to`
/// the rule of the next. No two of the cycles share a rule.
fn cycles(
    grammar: &Grammar,
    leads_to: impl Fn(AlternativeId) -> Vec<RuleId>,
) -> Vec<Vec<AlternativeId>> {
    #[derive(Clone, Copy)]
    enum Visit {
        New,
        OnPath(usize),
        Done,
    }

    let edges = |rule: RuleId| -> Vec<(AlternativeId, RuleId)> {
        grammar.rules[rule]
            .alternatives
            .iter()
            .rev()
            .flat_map(|&id| leads_to(id).into_iter().map(move |target| (id, target)))
            .collect()
    };
    let mut visits = IndexVec::filled(grammar.rules.len(), Visit::New);
    let mut found = Vec::new();
    for root in grammar.rules.ids() {
        if !matches!(visits[root], Visit::New) {
            continue;
        }
        visits[root] = Visit::OnPath(0);
        let (mut path, mut taken) = (vec![(root, edges(root))], Vec::new());
        // `path` has the rules from the root down, each with the edges that are still to be tried,
        // and `taken` has the alternatives between them. A cycle that starts among the first
        // `reported` rules would share a rule with one that has been found already.
        let mut reported = 0;
        while let Some((rule, rest)) = path.last_mut() {
            let Some((alternative, target)) = rest.pop() else {
                visits[*rule] = Visit::Done;
                path.pop();
                taken.pop();
                reported = reported.min(path.len());
                continue;
            };
            match visits[target] {
                Visit::New => {
                    visits[target] = Visit::OnPath(path.len());
                    path.push((target, edges(target)));
                    taken.push(alternative);
                }
                Visit::OnPath(index) if index >= reported => {
                    found.push(taken[index..].iter().copied().chain([alternative]).collect());
                    reported = path.len();
                }
                Visit::OnPath(_) | Visit::Done => {}
            }
        }
    }
    found
}
