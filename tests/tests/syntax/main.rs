//! Lossless syntax trees, and reparsing.

mod chains;
mod checks;
mod generated;
mod large;
#[path = "../lexing/model.rs"]
mod lexers;
mod positions;
mod reach;
mod shapes;

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_syntax::{Grammar, Kind, Node, Parser, WalkEvent};
use gazelle_tests::{compile, root};
use python_outline::grammar::syntax as python;

const JSON: &str = include_str!("../../fixtures/syntax/sample.json");
const LUA: &str = include_str!("../../fixtures/syntax/sample.lua");
const PYTHON: &str = include_str!("../../fixtures/syntax/sample.py");
const TOML: &str = include_str!("../../fixtures/syntax/sample.toml");

/// One of the grammars that Gazelle ships.
fn shipped(name: &str) -> Language {
    compile(&std::fs::read_to_string(root().join(format!("grammars/{name}.gzl"))).unwrap())
        .language()
}

fn parser(language: &Language) -> Parser<&Language> {
    Parser::new(language, Start::default())
}

/// The parser inside the generated one, which has the methods for tests.
fn python_parser() -> Parser<python::Grammar> {
    gazelle_syntax::format::parser(python::Grammar, 0)
}

/// A node on one line. A leaf is its text, and `?` stands before the name of a missing token.
fn outline<G: Grammar>(node: Node<'_, G>, text: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    for event in node.walk() {
        match event {
            WalkEvent::Leave(node) if !node.is_leaf() => words.last_mut().unwrap().push(')'),
            WalkEvent::Leave(_) => {}
            WalkEvent::Enter(node) => {
                let (name, own) = (node.kind_name().unwrap_or("error"), &text[node.range()]);
                let word = match node.kind() {
                    Kind::Skipped(None) => own.replace(|_| true, "_"),
                    Kind::Skipped(Some(_)) => format!("<{name}>"),
                    _ if !node.is_leaf() => format!("({}", node.label_name().unwrap_or(name)),
                    _ if node.is_missing() => format!("?{name}"),
                    _ if own.trim().is_empty() => name.into(),
                    _ => own.into(),
                };
                words.push(node.field_name().map_or(word.clone(), |it| format!("{it}:{word}")));
            }
        }
    }
    words.join(" ")
}
