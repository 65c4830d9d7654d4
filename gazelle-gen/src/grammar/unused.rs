//! Warns of the rules and terminals that play no part in any sentence.

use super::{Grammar, PrecedenceMark, RuleKind, Symbol, TerminalId};
use crate::diagnostic::{Diagnostic, Span, listed};
use crate::index::IndexVec;

/// If there are more warnings of one kind than this, they are combined into one, so that they do
/// not hide other messages.
const MOST_SEPARATE: usize = 5;

pub(super) fn report(grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    let rules: Vec<_> = (grammar.rules.values())
        .filter(|rule| rule.kind == RuleKind::Written && !rule.reachable)
        .map(|rule| (&*rule.name, rule.span))
        .collect();
    messages.extend(summarised(&rules, "rule", "unreachable").into_iter().map(
        |(warning, span)| {
            warning
                .label(span, "no start rule leads here")
                .help("use it, remove it, or add it to `start`")
        },
    ));

    let terminals = summarised(&unused_terminals(grammar), "terminal", "never used");
    messages.extend(terminals.into_iter().map(|(warning, span)| {
        warning.at(span).help("if it is only for your own loop, start its name with `_`")
    }));
}

/// A warning for each of the `named` items or, if there are many, one for all at the first.
fn summarised(named: &[(&str, Span)], noun: &str, state: &str) -> Vec<(Diagnostic, Span)> {
    if named.len() > MOST_SEPARATE {
        let names = listed(named.iter().map(|(name, _)| format!("`{name}`")));
        let message = format!("{} {noun}s are {state}: {names}", named.len());
        return vec![(Diagnostic::warning(message), named[0].1)];
    }
    let warning = |name| Diagnostic::warning(format!("{noun} `{name}` is {state}"));
    named.iter().map(|&(name, span)| (warning(name), span)).collect()
}

fn unused_terminals(grammar: &Grammar) -> Vec<(&str, Span)> {
    let mut used: IndexVec<TerminalId, bool> = IndexVec::filled(grammar.terminals.len(), false);
    let mut marked = IndexVec::filled(grammar.levels.len(), false);
    for alternative in grammar.alternatives.values() {
        for &symbol in &alternative.symbols {
            if let Symbol::Terminal(terminal) = symbol {
                used[terminal] = true;
            }
        }
        if let Some(PrecedenceMark::Level(level)) = alternative.mark {
            marked[level] = true;
        }
    }
    // The lexemes of a terminal that no rule names can still reach the parser as its fallback.
    let mut falling_back = IndexVec::filled(grammar.terminals.len(), Vec::new());
    for (id, terminal) in grammar.terminals.iter() {
        terminal.fallback.into_iter().for_each(|target| falling_back[target].push(id));
    }
    let mut pending: Vec<TerminalId> = used.ids().filter(|&id| used[id]).collect();
    while let Some(target) = pending.pop() {
        let sources = falling_back[target].iter().copied();
        pending.extend(sources.filter(|&id| !std::mem::replace(&mut used[id], true)));
    }
    (grammar.declared_terminals())
        .filter(|&(id, terminal)| {
            !used[id]
                && !terminal.name.starts_with('_')
                && !terminal.level.is_some_and(|level| marked[level])
        })
        .map(|(_, terminal)| (&*terminal.name, terminal.span))
        .collect()
}
