//! Modes, lookahead, `until`, `contextual`, `layout` and streams.

mod compiled;
mod layout;
mod linear;
mod model;
mod naive;
mod recovery;
mod spellings;
mod streams;
mod tools;

use gazelle_runtime::ParseError;
use gazelle_runtime::dynamic::{Language, Start, Symbol};

/// A language with most of the features. Its rules name each terminal where it makes sense.
const SCRIPT: &str = include_str!("../../fixtures/script.gzl");
/// A small Python.
const BLOCKS: &str = include_str!("../../fixtures/blocks.gzl");

/// Each token with its range, or each error with its first words, as a loop of one's own gets them.
/// The parser is given every token, and goes on after those that it refuses.
fn trace(language: &Language, text: &str) -> Vec<String> {
    let (mut lexer, mut parser) = (language.lexer(text), language.cst_parser(Start::default()));
    let mut lines = Vec::new();
    while let Some(next) = parser.next_lexeme(&mut lexer) {
        lines.push(match next {
            Ok(lexeme) => {
                let line =
                    format!("{} {:?}", language.name(Symbol::Terminal(lexeme.kind)), lexeme.range);
                _ = parser.push_lexeme(lexeme);
                line
            }
            Err(error) => show_error(&error),
        });
    }
    lines
}

fn show_error(error: &ParseError) -> String {
    format!("{} {:?}", error.message().split(" '").next().unwrap(), error.range())
}

/// The names of the tokens that [`trace`] gives, separated by spaces.
fn names(language: &Language, text: &str) -> String {
    let name = |line: &String| line.rsplit_once(' ').unwrap().0.to_string();
    trace(language, text).iter().map(name).collect::<Vec<_>>().join(" ")
}

/// The tree with all its ranges, or the error with all that it knows.
fn outcome(
    parsed: Result<gazelle_runtime::dynamic::Cst<'_>, ParseError>,
) -> Result<String, ParseError> {
    let tree = parsed?;
    let (mut pending, mut ranges) = (vec![tree.root()], Vec::new());
    while let Some(node) = pending.pop() {
        ranges.push(node.range());
        pending.extend(node.children());
    }
    Ok(format!("{tree} {ranges:?}"))
}

fn parse(language: &Language, text: &str) -> Result<String, ParseError> {
    outcome(language.cst_parser(Start::default()).parse(text))
}
