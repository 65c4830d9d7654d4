//! The rules that `?`, `*`, `+`, `%` and parentheses stand for.

use super::names::upper_camel;
use super::{Build, Grammar, Rule, RuleId, RuleKind, Symbol, ValueType};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// The helper rule, without its alternatives.
pub(super) fn header(grammar: &Grammar, kind: &RuleKind, span: Span) -> Result<Rule, Diagnostic> {
    let wrap = |item, wrapper: fn(Box<ValueType>) -> ValueType, bare| {
        Some(grammar.value(item).map_or(bare, |value| wrapper(Box::new(value))))
    };
    let list = |item| wrap(item, ValueType::Vec, ValueType::Count);
    let (name, stem, value) = match *kind {
        RuleKind::Optional(item) => (
            operand(grammar, item) + "?",
            stem(grammar, item),
            wrap(item, ValueType::Option, ValueType::Bool),
        ),
        RuleKind::Star(item) => (operand(grammar, item) + "*", stem(grammar, item), list(item)),
        RuleKind::Plus(item) => (operand(grammar, item) + "+", stem(grammar, item), list(item)),
        RuleKind::Separated(item, separator) => (
            format!("({} % {})", operand(grammar, item), operand(grammar, separator)),
            stem(grammar, item),
            list(item),
        ),
        RuleKind::Group(ref symbols) => {
            let mut values = grammar.values(symbols);
            if values.len() > limits::GROUP_VALUES {
                let error = Diagnostic::error(format!(
                    "this group has more values than the limit of {}",
                    limits::GROUP_VALUES
                ));
                return Err(error.at(span).help("give it a rule of its own"));
            }
            let value =
                if values.len() > 1 { Some(ValueType::Tuple(values)) } else { values.pop() };
            (
                format!("({})", grammar.show_all(symbols, None)),
                symbols.iter().map(|&symbol| stem(grammar, symbol)).collect(),
                value,
            )
        }
        RuleKind::Written | RuleKind::Goal => Default::default(),
    };
    Ok(Rule::new(name, stem, span, kind.clone(), value))
}

/// Lists recurse on the left, so that the stack stays shallow however long they are.
pub(super) fn alternatives(kind: &RuleKind, rule: RuleId) -> Vec<(Vec<Symbol>, Build)> {
    let list = Symbol::Rule(rule);
    match *kind {
        RuleKind::Optional(item) => vec![(vec![], Build::Absent), (vec![item], Build::Present)],
        RuleKind::Star(item) => {
            vec![(vec![], Build::EmptyList), (vec![list, item], Build::NextItem)]
        }
        RuleKind::Plus(item) => {
            vec![(vec![item], Build::FirstItem), (vec![list, item], Build::NextItem)]
        }
        RuleKind::Separated(item, separator) => {
            vec![(vec![item], Build::FirstItem), (vec![list, separator, item], Build::NextItem)]
        }
        RuleKind::Group(ref symbols) => vec![(symbols.clone(), Build::Gather)],
        RuleKind::Written | RuleKind::Goal => Vec::new(),
    }
}

/// What a symbol adds to the name of a variant that has no label.
pub(super) fn stem(grammar: &Grammar, symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(terminal) => upper_camel(&grammar.terminals[terminal].name),
        Symbol::Rule(rule) => grammar.rules[rule].stem.clone(),
    }
}

fn operand(grammar: &Grammar, symbol: Symbol) -> String {
    let shown = grammar.show(symbol);
    match symbol {
        Symbol::Rule(_) if shown.ends_with(['?', '*', '+']) => format!("({shown})"),
        _ => shown.into(),
    }
}
