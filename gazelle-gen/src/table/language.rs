//! Builds a [`Language`], with which the runtime parses a grammar that has no generated code.

use gazelle_runtime::dynamic::{Language, NodeName, NodeShape};

use super::dense_lexer::dense_lexer;
use super::parser_tables;
use crate::grammar::{Grammar, Origin, RuleKind};
use crate::lexer::LexerDfa;
use crate::lr::Automaton;

pub(crate) fn language(grammar: &Grammar, automaton: &Automaton, lexer: &LexerDfa) -> Language {
    let names = grammar.alternatives.values().map(|alternative| NodeName {
        rule: grammar.rules[alternative.rule].name.clone(),
        label: alternative.label.clone(),
    });
    let shapes = grammar.productions.values().map(|production| {
        let mut shapes = Vec::new();
        add_shapes(grammar, &production.origin, 0, &mut shapes);
        shapes
    });
    let tables = parser_tables(grammar, automaton);
    Language::from_parts(tables, dense_lexer(lexer), names.collect(), shapes.collect())
        .with_fields(grammar.named_fields())
        .with_layouts(super::SyntaxTables::new(grammar).layouts)
}

/// Lists the tree nodes that reducing one production creates, with inner nodes before the node that
/// holds them.
///
/// There can be several, because the alternatives of `inline` rules are expanded into the
/// production and still get their own nodes. Sugar gets none. `offset` is the position in the
/// production of the first symbol of `origin`.
fn add_shapes(grammar: &Grammar, origin: &Origin, offset: usize, shapes: &mut Vec<NodeShape>) {
    let before = shapes.len();
    for part in origin.parts(grammar, offset) {
        part.expanded.into_iter().for_each(|inner| add_shapes(grammar, inner, part.offset, shapes));
    }
    if grammar.rules[grammar.alternatives[origin.alternative].rule].kind == RuleKind::Written {
        shapes.push(NodeShape {
            name: origin.alternative.index(),
            symbols: offset..offset + origin.length,
            nested: shapes.len() - before,
        });
    }
}
