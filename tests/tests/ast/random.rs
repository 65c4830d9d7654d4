//! The trees of random grammars, against the `Cst` that the engine makes at run time.

use std::fmt::Write;

use gazelle_gen::emit::{Derive, Submodule};
use gazelle_gen::grammar::Grammar;
use gazelle_runtime::dynamic::{Language, Start, Visit};
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, sugared};

use crate::programs::fixture;

const RULES: usize = 5;
/// The terminals are named as [`sugared::input`] needs. The first three have values.
const HEADER: &str = "start r0; skip / /;
terminals { TA: _ = /a[0-9]*/, TB: _ = /b[0-9]*/, TC: _ = /c[0-9]*/, TD = /d[0-9]*/, TE = /e[0-9]*/, TF = /f[0-9]*/ }
";

/// A term, and whether it has a value. No value is dropped, since the `Cst` would still have it.
fn term(rng: &mut Rng, depth: usize) -> (String, bool) {
    let inner = |rng: &mut Rng| term(rng, depth - 1);
    match rng.below(if depth == 0 { 7 } else { 12 }) {
        0..=1 => (format!("T{}", rng.pick(&['A', 'B', 'C'])), true),
        2..=3 => (format!("T{}", rng.pick(&['D', 'E', 'F'])), false),
        4..=6 => (format!("r{}", rng.below(RULES)), true),
        7..=9 => {
            let sugar =
                *rng.pick(&["?", "?", "?", "*", "+", " % TF", "* % TF", " %% TF", "* %% TF"]);
            (format!("(({}){sugar})", inner(rng).0), true)
        }
        _ => {
            let (first, second) = (inner(rng), inner(rng));
            (format!("({} {})", first.0, second.0), first.1 || second.1)
        }
    }
}

fn symbols(rng: &mut Rng) -> String {
    let is_named = rng.one_in(2);
    let terms: Vec<(String, bool)> = match rng.below(8) {
        0..=2 => vec![term(rng, 0)],
        3 => (0..rng.below(2))
            .flat_map(|_| [("error".into(), false), ("TE".into(), false)])
            .collect(),
        _ => (0..1 + rng.below(4)).map(|_| term(rng, 2)).collect(),
    };
    let names = ["b", "span", "range", "type"].into_iter().cycle().skip(rng.below(4));
    let prefixed = terms.iter().zip(names).map(|((term, has_value), name)| {
        if is_named && *has_value { format!("{name}:{term} ") } else { format!("{term} ") }
    });
    prefixed.collect()
}

/// A grammar without conflicts, in which every rule is used. Labels are `v0`, `v1` and so on.
fn grammar(rng: &mut Rng) -> String {
    loop {
        let (mut text, mut labels) = (HEADER.to_string(), 0..);
        // The last rule may share the node type of the first.
        let is_shared = rng.one_in(3);
        for rule in 0..RULES {
            let count = 1 + rng.below(3);
            let owner = if is_shared && rule == RULES - 1 { 0 } else { rule };
            let alternative = |_| match rng.below(6) {
                0 if count > 1 => format!("TD r{owner} TE => _"),
                1..=3 if count == 1 && owner == rule => symbols(rng),
                _ => format!("{} => v{}", symbols(rng), labels.next().unwrap()),
            };
            let alternatives = (0..count).map(alternative).collect::<Vec<_>>().join(" | ");
            let inline = if rule > 0 && rng.one_in(5) { "inline " } else { "" };
            writeln!(text, "{inline}r{rule}: R{owner} = {alternatives};").unwrap();
        }
        let uses_all = (1..RULES).all(|rule| text.matches(&format!("r{rule}")).count() > 1);
        let is_fit = uses_all && Grammar::parse(&text).is_ok() && {
            let compiled = compile(&text);
            let is_unused =
                |message: &gazelle_gen::diagnostic::Diagnostic| message.message().contains("`r");
            compiled.automaton().conflicts().is_empty()
                && !compiled.check(gazelle_gen::explain::Examples::Skip).iter().any(is_unused)
        };
        if is_fit {
            return text;
        }
    }
}

/// The line that `agree.rs` should print for `input`.
fn by_the_engine(language: &Language, input: &str) -> String {
    let recovered =
        language.cst_parser(Start::default()).recovering().parse(input, &mut ()).unwrap();
    let word = |visit| match visit {
        Visit::Enter(node) | Visit::Leave(node) if node.label() == Some("_") => None,
        Visit::Enter(node) => Some(format!("({}@{:?}", node.label()?.to_uppercase(), node.range())),
        Visit::Leave(_) => Some(")".into()),
        Visit::Token(node) => (node.name() <= "TC")
            .then(|| format!("{} {:?}@{:?}", node.name(), &input[node.range()], node.range())),
    };
    let visits = recovered.value.iter().flat_map(|tree| tree.root().walk());
    format!("{} {}", recovered.errors.len(), visits.filter_map(word).collect::<Vec<_>>().join(" "))
}

#[test]
fn trees_agree_with_the_engine() {
    let scratch = Scratch::with_runtime();
    let (mut program, mut main) = (fixture("agree.rs"), String::new());
    let (mut expected, mut declarations) = (Vec::new(), String::new());
    for seed in 0..28 {
        let rng = &mut Rng(seed);
        let text = if seed < 25 { grammar(rng) } else { sugared::grammar_with_chain(rng) };
        scratch.generate_with(&format!("g{seed}"), &text, &[Derive::PartialEq], &[Submodule::Ast]);
        let (compiled, module) = (compile(&text), scratch.read(&format!("g{seed}/ast.rs")));
        let input = |_| {
            // `error` cannot be spelled, so other text stands where the derivation has it.
            let text = sugared::input(compiled.grammar(), rng).replace("rror", "f");
            let mut words: Vec<&str> = text.split_inclusive(' ').collect();
            if !words.is_empty() && rng.one_in(4) {
                words.remove(rng.below(words.len()));
            }
            words.concat()
        };
        let inputs: Vec<String> = (0..30).map(input).collect();
        let has_type = |rule: &usize| module.contains(&format!("fn visit_r{rule}("));
        let methods: Vec<String> =
            (0..RULES).filter(has_type).map(|rule| format!("visit_r{rule} ast::R{rule}")).collect();
        writeln!(program, "mod g{seed};").unwrap();
        writeln!(main, "run!(g{seed}, {inputs:?}, {});", methods.join(", ")).unwrap();
        let language = compiled.language();
        expected.extend(
            inputs.iter().map(|input| (seed, input.clone(), by_the_engine(&language, input))),
        );
        declarations += &module;
    }
    let source = format!("#![allow(non_local_definitions)]\n{program} fn main() {{ {main} }}");
    let actual = scratch.run(&source, "");
    assert_eq!(actual.lines().count(), expected.len());
    for (actual, (seed, input, expected)) in actual.lines().zip(&expected) {
        assert_eq!(actual, expected, "seed {seed}, input {input:?}");
    }

    let lines_with = |piece| expected.iter().filter(|(.., line)| line.contains(piece)).count();
    assert!(lines_with("0 (") > 300 && lines_with("\"\"@") > 30 && lines_with("(R") > 100);
    for shape in
        ["Option<Child<", "List<(", "pub struct R", "span_: Span", "(Token<'t>),", "<'t>, Span),"]
    {
        assert!(declarations.contains(shape), "no tree has {shape}");
    }
}
