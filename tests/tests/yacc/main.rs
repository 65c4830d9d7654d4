//! `import` and `export`.

mod bison;
mod broken;
mod conflicts;
mod corpus;
mod dialects;
mod end;
mod export;
mod generalized;
mod guide;
mod oracle;

use gazelle_gen::diagnostic::Diagnostics;
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::{Alternative, Grammar, Symbol};
use gazelle_gen::yacc::{self, Imported};
use gazelle_gen::{Compiled, Settings};
use gazelle_runtime::dynamic::Language;
use gazelle_tests::{Verdict, compile, verdict};
use std::collections::HashMap;

const SHELL: &str = include_str!("files/shell.y");

fn try_import(bytes: impl AsRef<[u8]>) -> Result<Imported, Diagnostics> {
    yacc::import("test.y", bytes.as_ref(), &Settings::default())
}

/// Imports a file, and holds the result to generating at once with no clash of variants.
fn import(text: &str) -> (Imported, Compiled) {
    let imported = try_import(text).unwrap();
    let compiled = compile(&imported.text);
    let messages = compiled.check(Examples::Skip);
    assert!(!messages.has_errors(), "{}\n{messages}", imported.text);
    assert!(
        !messages.iter().any(|it| it.message().contains("already has a variant")),
        "{messages}"
    );
    (imported, compiled)
}

/// Each message, behind its line.
fn messages(diagnostics: &Diagnostics) -> Vec<String> {
    let placed = diagnostics.iter().zip(diagnostics.locations());
    placed.map(|(message, at)| format!("{}: {}", at.line, message.message())).collect()
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "`{piece}` is not in:\n{text}");
    }
}

/// A parser that reports each reduction as `rule: symbols`, whatever its label. The rules that
/// `import` adds are undone: each mid-rule action is `mid`, and a part counts as its rule.
struct Parser {
    language: Language,
    spelled: HashMap<String, Option<String>>,
}

impl Parser {
    fn new(compiled: &Compiled) -> Self {
        let grammar = compiled.grammar();
        let entry = |alternative: &Alternative| {
            let key = format!("{}.{}", grammar.rules()[alternative.rule].name, alternative.label);
            (key, (alternative.label != "_").then(|| spell(grammar, alternative)))
        };
        let spelled = grammar.alternatives().values().map(entry).collect();
        Self { language: compiled.language(), spelled }
    }

    fn parse(&self, tokens: &[impl AsRef<str>]) -> Verdict {
        match verdict(&self.language, tokens) {
            Verdict::Accepted(reductions) => Verdict::Accepted(
                reductions.iter().filter_map(|key| self.spelled[key].clone()).collect(),
            ),
            refused => refused,
        }
    }

    /// The reductions for tokens that are apart by spaces.
    #[track_caller]
    fn reductions(&self, tokens: &str) -> Vec<String> {
        match self.parse(&tokens.split(' ').collect::<Vec<_>>()) {
            Verdict::Accepted(reductions) => reductions,
            refused => panic!("{tokens}: {refused:?}"),
        }
    }
}

fn spell(grammar: &Grammar, alternative: &Alternative) -> String {
    let name = |symbol| match grammar.name(symbol) {
        name if name.contains("_mid") => "mid",
        name => name.split("_part").next().unwrap(),
    };
    let right: String = alternative.symbols.iter().map(|&it| format!(" {}", name(it))).collect();
    format!("{}:{right}", name(Symbol::Rule(alternative.rule)))
}
