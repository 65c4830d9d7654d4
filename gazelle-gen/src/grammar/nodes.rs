//! The Rust names of node types and their variants.

use super::names::{self, Numbering, snake, upper_camel};
use super::{AlternativeId, Build, Grammar, NodeId, ValueType, sugar};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::{Map, Set};

/// The items that a generated module may have besides its nodes.
const MODULE_ITEMS: [&str; 11] = [
    "Actions",
    "Error",
    "Lex",
    "Lexer",
    "Parser",
    "Recognize",
    "Self",
    "Terminal",
    "TerminalKind",
    "Tree",
    "Types",
];

/// Moves node types out of the way of the module's own items, and reports names that collide.
pub(super) fn check_rust_names(grammar: &mut Grammar, messages: &mut Vec<Diagnostic>) {
    let mut clash = |name: &str,
                     (first, first_span): (&str, Span),
                     (second, second_span): (&str, Span)| {
        let error = Diagnostic::error(format!(
            "`{second}` and `{first}` would both be called `{name}` in Rust"
        ));
        messages
            .push(error.at(second_span).label(first_span, "the other").help("rename one of them"));
    };
    let mut terminals = Map::default();
    for (_, terminal) in grammar.declared_terminals() {
        let name = upper_camel(&terminal.name);
        if let Some(first) = terminals.insert(name.clone(), terminal) {
            clash(&name, (&first.name, first.span), (&terminal.name, terminal.span));
        }
    }
    for node in grammar.nodes.values() {
        if let (Some(terminal), Some(&rule)) =
            (terminals.get(&node.name).filter(|terminal| terminal.has_value), node.rules.first())
        {
            let rule = &grammar.rules[rule];
            clash(&node.name, (&terminal.name, terminal.span), (&rule.name, rule.span));
        }
    }
    let mut parsers = Map::default();
    for rule in grammar.starts.iter().skip(1).map(|start| &grammar.rules[start.rule]) {
        let name = format!("{}Parser", rule.stem);
        if let Some(first) = parsers.insert(name.clone(), rule) {
            clash(&name, (&first.name, first.span), (&rule.name, rule.span));
        }
    }
    let parsers: Set<String> = parsers.into_keys().collect();
    for node in grammar.nodes.ids() {
        let name = &mut grammar.nodes[node].name;
        if MODULE_ITEMS.contains(&name.as_str()) || parsers.contains(name) {
            name.push('_');
        }
    }
}

/// Decides for each written alternative whether it passes a value on, and else names its variant.
pub(super) fn name_variants(grammar: &mut Grammar, messages: &mut Vec<Diagnostic>) {
    for node in grammar.nodes.ids() {
        let rules = &grammar.nodes[node].rules;
        let alternatives: Vec<AlternativeId> =
            rules.iter().flat_map(|&rule| grammar.rules[rule].alternatives.clone()).collect();
        let mut wanted = Vec::new();
        for id in alternatives {
            match passes_on(grammar, id, node) {
                Ok(true) => grammar.alternatives[id].label = "_".into(),
                Ok(false) => wanted.push((id, variant_name(grammar, id))),
                Err(error) => messages.push(error),
            }
        }

        // Every first use keeps its name before any second is numbered.
        let mut numbering = Numbering::default();
        let is_first: Vec<bool> = wanted.iter().map(|(_, name)| numbering.claim(name)).collect();
        for ((id, mut name), is_first) in wanted.into_iter().zip(is_first) {
            let alternative = &mut grammar.alternatives[id];
            if alternative.label.is_empty() {
                alternative.label = snake(&name);
            }
            if !is_first {
                let numbered = numbering.unique(&name);
                let message = format!(
                    "`{}` already has a variant `{name}`, so this one is called `{numbered}`",
                    grammar.nodes[node].name
                );
                let warning = Diagnostic::warning(message)
                    .at(alternative.label_span.unwrap_or(alternative.span));
                messages.push(warning.help("give it a label of its own, with `=> label`"));
                name = numbered;
            }
            alternative.build = Build::Variant(name);
        }
    }
}

fn passes_on(grammar: &Grammar, id: AlternativeId, node: NodeId) -> Result<bool, Diagnostic> {
    let alternative = &grammar.alternatives[id];
    let values = grammar.values(&alternative.symbols);
    let fits = values == [ValueType::Node(node)];
    match alternative.label_span {
        None => Ok(fits && alternative.symbols.len() == 1),
        Some(_) if alternative.label != "_" => Ok(false),
        Some(_) if fits => Ok(true),
        Some(span) => {
            let name = &grammar.nodes[node].name;
            let error = Diagnostic::error(format!(
                "`=> _` passes on one value of the rule's own node type, `{name}`"
            ))
            .at(span);
            Err(match values[..] {
                [] => error
                    .label(alternative.span, "this has no value")
                    .help("give the alternative a label"),
                [ValueType::Node(other)] => error
                    .label(
                        alternative.span,
                        format!("this has a value of type `{}`", grammar.nodes[other].name),
                    )
                    .help(format!(
                        "give the alternative a label, or share the type: `{}: {} = …`",
                        grammar.rules[alternative.rule].name, grammar.nodes[other].name
                    )),
                [_] => error
                    .label(alternative.span, "this has a value of another type")
                    .help("give the alternative a label"),
                _ => error
                    .label(alternative.span, format!("this has {} values", values.len()))
                    .help("give the alternative a label"),
            })
        }
    }
}

fn variant_name(grammar: &Grammar, id: AlternativeId) -> String {
    let alternative = &grammar.alternatives[id];
    let rule = &grammar.rules[alternative.rule];
    names::variant(if alternative.label_span.is_some() {
        upper_camel(&alternative.label)
    } else if rule.alternatives.len() == 1 {
        rule.stem.clone()
    } else if alternative.symbols.is_empty() {
        "Empty".into()
    } else {
        alternative.symbols.iter().map(|&symbol| sugar::stem(grammar, symbol)).collect()
    })
}
