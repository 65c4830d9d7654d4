//! Checks how values are named, dropped and passed on, once their types are known.

use super::Lowering;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Alternative, Grammar, RuleId, Symbol, TerminalId, names};
use crate::index::Map;

/// A spot in the grammar where it matters whether a symbol has a value. That is not known while the
/// alternative is being lowered, so the check is put off.
pub(super) enum ValueCheck<'f> {
    /// `name:symbol` in `rule`.
    Named { symbol: Symbol, name: &'f str, span: Span, rule: RuleId },
    /// `_:symbol`.
    Dropped { symbol: Symbol, span: Span },
    /// `item % separator`.
    Separator { item: Symbol, separator: Symbol, span: Span },
}

impl Lowering<'_, '_> {
    pub(super) fn check_values(&mut self) {
        let grammar = &*self.grammar;
        // After a mistake, `error` may be standing in for a bad term, and a rule may have been left
        // without its type. Neither should cause a second message.
        let lacks_value = |symbol| match symbol {
            Symbol::Terminal(TerminalId::ERROR) => self.mistakes == 0,
            Symbol::Terminal(_) => grammar.value(symbol).is_none(),
            Symbol::Rule(_) => {
                self.mistakes == 0 && self.untyped.is_empty() && grammar.value(symbol).is_none()
            }
        };
        let messages = self.value_checks.iter().filter_map(|check| match *check {
            ValueCheck::Named { symbol, name, span, rule } => {
                lacks_value(symbol).then(|| nothing_to_name(grammar, symbol, name, span, rule))
            }
            ValueCheck::Dropped { symbol, span } => lacks_value(symbol).then(|| {
                let message = format!("{} has no value to drop", grammar.show(symbol));
                Diagnostic::warning(message).at(span).help("remove the `_:`")
            }),
            ValueCheck::Separator { item, separator, span } => {
                grammar.value(separator).map(|_| dropped_separator(grammar, item, separator, span))
            }
        });
        self.messages.extend(messages);
        grammar.alternatives.values().for_each(|it| check_names(it, self.messages));
    }

    /// Checks that each alternative of a rule without a node type has one value, of the rule's type.
    pub(super) fn check_passed_on(&mut self, id: RuleId) {
        let (grammar, rule) = (&*self.grammar, &self.grammar.rules[id]);
        let is_typed =
            |(_, symbol)| !matches!(symbol, Symbol::Rule(it) if self.untyped.contains_key(&it));
        let mut mistakes = Vec::new();
        for &own in &rule.alternatives {
            let alternative = &grammar.alternatives[own];
            if !alternative.kept_symbols().all(is_typed) {
                continue;
            }
            let values = grammar.kept_values(own);
            let not_one = |count: String| {
                Diagnostic::error("`=> _` passes on one value")
                    .at(alternative.label_span.unwrap_or(alternative.span))
                    .label(alternative.span, format!("this has {count}"))
            };
            mistakes.push(match (&values[..], &rule.value) {
                ([], _) => not_one("no value".into())
                    .help("replace each `=> _` of the rule with a label, so that it has a node type"),
                ([_, _, ..], _) => not_one(format!("{} values", values.len()))
                    .help("drop all but one with `_:`, or put them in parentheses to pass on a tuple"),
                ([value], Some(expected)) if value != expected => {
                    let mut others = rule.alternatives.iter().copied();
                    let other = others.find(|&it| grammar.kept_values(it) == [expected.clone()]);
                    let of_type = |value| format!("this is of the type `{}`", grammar.show_type(value, ""));
                    Diagnostic::error(format!("`{}` passes on values of two types", rule.name))
                        .label(alternative.span, of_type(value))
                        .label(other.map_or(rule.span, |it| grammar.alternatives[it].span), of_type(expected))
                        .help("replace each `=> _` with a label, so that the rule has a node type with a variant for each")
                }
                _ => continue,
            });
        }
        mistakes.into_iter().for_each(|mistake| self.mistake(mistake));
    }
}

fn nothing_to_name(
    grammar: &Grammar,
    symbol: Symbol,
    name: &str,
    span: Span,
    rule: RuleId,
) -> Diagnostic {
    let (shown, rule) = (grammar.show(symbol), &grammar.rules[rule].name);
    let within = if rule.contains('<') { format!("in `{rule}`, ") } else { String::new() };
    let error = Diagnostic::error(format!("{within}{shown} has no value for the field `{name}`"));
    error.at(span).help(match symbol {
        Symbol::Terminal(terminal) if terminal != TerminalId::ERROR => format!(
            "remove `{name}:`, or give the terminal a value by declaring it as `{}: _`",
            grammar.name(symbol)
        ),
        _ => format!("remove `{name}:`"),
    })
}

fn dropped_separator(grammar: &Grammar, item: Symbol, separator: Symbol, span: Span) -> Diagnostic {
    let [item, separator] = [item, separator].map(|symbol| grammar.show(symbol));
    Diagnostic::warning(format!("the value of the separator {separator} is dropped"))
        .at(span)
        .help(format!("to keep it, write `{item} ({separator} {item})*`"))
        .help(format!("to drop it without a warning, write `(_:{separator})`"))
}

/// Reports named fields that have no variant to go into, or whose names collide.
fn check_names(alternative: &Alternative, messages: &mut Vec<Diagnostic>) {
    let mut seen = Map::default();
    for prefix in &alternative.prefixes {
        let Some(name) = &prefix.name else { continue };
        if let Some(label) = alternative.label_span.filter(|_| alternative.label == "_") {
            let error =
                Diagnostic::error(format!("`=> _` makes no variant for the field `{name}`"))
                    .at(prefix.span)
                    .label(label, "this passes the value on");
            return messages.push(error.help(
                "give the alternative a label, or remove the name and drop other values with `_:`",
            ));
        }
        let in_rust = names::field(name);
        if let Some((first, first_span)) = seen.insert(in_rust.clone(), (name, prefix.span)) {
            let message = if first == name {
                format!("two fields are called `{name}`")
            } else {
                format!(
                    "the fields `{name}` and `{first}` would both be called `{in_rust}` in Rust"
                )
            };
            let error = Diagnostic::error(message).at(prefix.span).label(first_span, "the other");
            messages.push(error.help("rename one of them"));
        }
    }
}
