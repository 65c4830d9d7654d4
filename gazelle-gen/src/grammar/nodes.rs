//! The Rust names of node types.

use super::Grammar;
use super::names::upper_camel;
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

/// Reports names that would collide in Rust. A node type that has the name of one of the generated
/// module's own items gets a `_` appended instead.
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
