//! Finds the use of sugar that a conflict is about.
//!
//! Equal sugar is one rule, whose span is that of its first use in the file. In
//! `a = X Y* Z; b = W Y* Y;` the conflict is in the second use. To find that, this walks back from the
//! conflict's state to the place where a written alternative began to read the sugar.

use crate::diagnostic::Span;
use crate::grammar::{AlternativeId, Grammar, RuleId, RuleKind, Symbol};
use crate::index::Set;
use crate::lr::{Item, Split, StateId};

/// Where the alternative of `item` is written, as it is used in `state`.
pub(super) fn span(grammar: &Grammar, split: &Split, state: StateId, item: Item) -> Span {
    let own = &grammar.alternatives[grammar.productions[item.production].alternative()];
    if is_written(grammar, own.rule) {
        return own.span;
    }
    let users = users(grammar, split, state, item);
    let holds_first_use = |&id: &AlternativeId| {
        grammar.alternatives[id].span.range().contains(&own.span.range().start)
    };
    if users.iter().any(holds_first_use) {
        return own.span;
    }
    let mut symbols = users.iter().flat_map(|&id| {
        grammar.alternatives[id].symbols.iter().zip(&grammar.alternatives[id].symbol_spans)
    });
    symbols.find(|(symbol, _)| includes(grammar, **symbol, own.rule)).map_or(own.span, |it| *it.1)
}

fn is_written(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].kind == RuleKind::Written
}

/// The written alternatives that are reading `item`, on one path to `state`.
fn users(grammar: &Grammar, split: &Split, state: StateId, item: Item) -> Vec<AlternativeId> {
    let (mut pending, mut seen, mut users) = (vec![(state, item)], Set::default(), Vec::new());
    while let Some((state, item)) = pending.pop() {
        let production = &grammar.productions[item.production];
        if is_written(grammar, production.rule) {
            users.extend(production.origin.alternatives());
            continue;
        }
        // Every predecessor of a state has its items, with the dot one symbol earlier.
        let start =
            production.symbols[..item.dot].iter().rev().try_fold(state, |state, &symbol| {
                split.core_of.ids().find(|&before| split.target(before, symbol) == Some(state))
            });
        if let Some(start) = start.filter(|&start| seen.insert((start, production.rule))) {
            let reads =
                |it: &Item| it.rest(grammar).first() == Some(&Symbol::Rule(production.rule));
            pending.extend(split.items(grammar, start).filter(reads).map(|outer| (start, outer)));
        }
    }
    users
}

/// Whether `symbol` is the sugar `wanted`, or is sugar that has it inside.
fn includes(grammar: &Grammar, symbol: Symbol, wanted: RuleId) -> bool {
    let (mut pending, mut seen) = (vec![symbol], Set::default());
    while let Some(symbol) = pending.pop() {
        if let Symbol::Rule(rule) = symbol
            && !is_written(grammar, rule)
            && seen.insert(rule)
        {
            let alternatives = grammar.alternatives.values().filter(|it| it.rule == rule);
            pending.extend(alternatives.flat_map(|it| &it.symbols));
        }
    }
    seen.contains(&wanted)
}
