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
/// Terminals without values that set alternatives and sugar apart, so that few grammars have conflicts.
const KEYS: &str = "DEFGHIJKLMNOPQSTUVWXYZ";

/// Makes grammars in which no value is dropped, since the `Cst` would still have it.
struct Maker<'r> {
    rng: &'r mut Rng,
    keys_used: usize,
    labels_used: usize,
}

impl Maker<'_> {
    fn key(&mut self) -> String {
        self.keys_used += 1;
        format!("T{}", &KEYS[self.keys_used % KEYS.len()..][..1])
    }

    /// A term that has a value. Its rules are among `rules`.
    fn term(&mut self, rules: &[usize], depth: usize) -> String {
        match self.rng.below(if depth == 0 { 4 } else { 8 }) {
            1..=3 if !rules.is_empty() => format!("r{}", self.rng.pick(rules)),
            0..=3 => format!("T{}", self.rng.pick(&['A', 'B', 'C'])),
            4 => {
                format!("({} {} {})", self.term(rules, depth - 1), self.key(), self.term(rules, 0))
            }
            _ => {
                let value =
                    if self.rng.one_in(6) { String::new() } else { self.term(rules, depth - 1) };
                let sugar = *self.rng.pick(&["?", "?", "?", "*", "+", " %", "* %", " %%", "* %%"]);
                let separator = if sugar.ends_with('%') { self.key() } else { String::new() };
                format!("(({} {value}){sugar} {separator})", self.key())
            }
        }
    }

    fn symbols(&mut self, rules: &[usize]) -> String {
        let mut names = ["b", "span", "range", "type"].into_iter().cycle().skip(self.rng.below(4));
        let is_named = self.rng.one_in(2);
        let mut field = |term: String| match names.next().filter(|_| is_named) {
            Some(name) => format!("{name}:{term}"),
            None => term,
        };
        match self.rng.below(12) {
            0..=3 => field(self.term(rules, 0)),
            4 => String::new(),
            5 => format!("{} error {}", self.key(), self.key()),
            _ => {
                let first = self.key();
                let terms = (0..self.rng.below(4))
                    .map(|_| format!(" {} {}", field(self.term(rules, 2)), self.key()));
                first + &terms.collect::<String>()
            }
        }
    }

    /// The rule `r{rule}`, of the node type `R{owner}`. Its first alternative leads only to later
    /// rules, so that every rule matches something.
    fn rule(&mut self, rule: usize, owner: usize) -> String {
        let (count, all) = (1 + self.rng.below(3), Vec::from_iter(0..RULES));
        let alternative = |index| {
            let rules = if index == 0 { &all[rule + 1..] } else { &all[..] };
            self.labels_used += 1;
            match self.rng.below(4) {
                0 if index > 0 => format!("{} r{owner} {} => _", self.key(), self.key()),
                1..=3 if count == 1 && owner == rule => self.symbols(rules),
                _ => format!("{} => v{}", self.symbols(rules), self.labels_used),
            }
        };
        let alternatives = (0..count).map(alternative).collect::<Vec<_>>().join(" | ");
        let inline = if rule > 0 && self.rng.one_in(5) { "inline " } else { "" };
        format!("{inline}r{rule}: R{owner} = {alternatives};\n")
    }
}

/// A grammar without conflicts, in which `r0` leads to most rules. The terminals are named as
/// [`sugared::input`] needs, and only `TA`, `TB` and `TC` have values.
fn grammar(rng: &mut Rng) -> String {
    let declare = |letter: char| {
        let value = if letter <= 'C' { ": _" } else { "" };
        format!("T{letter}{value} = /{}[0-9]*/, ", letter.to_ascii_lowercase())
    };
    let terminals: String = "ABC".chars().chain(KEYS.chars()).map(declare).collect();
    loop {
        // The last rule may share the node type of the first.
        let last_owner = if rng.one_in(3) { 0 } else { RULES - 1 };
        let mut maker = Maker { rng, keys_used: 0, labels_used: 0 };
        let rule = |rule| maker.rule(rule, if rule == RULES - 1 { last_owner } else { rule });
        let rules: Vec<String> = (0..RULES).map(rule).collect();
        let is_used = |rule: &usize| rules[..*rule].concat().contains(&format!("r{rule}"));
        let text = format!("start r0; skip / /;\nterminals {{ {terminals}}}\n{}", rules.concat());
        if (1..RULES).filter(is_used).count() >= RULES - 2
            && Grammar::parse(&text).is_ok()
            && compile(&text).automaton().conflicts().is_empty()
        {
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
#[ignore = "running the compiler takes several seconds"]
fn trees_agree_with_the_engine() {
    let scratch = Scratch::with_runtime();
    let (mut program, mut main) = (fixture("agree.rs"), String::new());
    let (mut expected, mut declarations) = (Vec::new(), String::new());
    for seed in 0..11 {
        let rng = &mut Rng(seed);
        let text = if seed < 10 { grammar(rng) } else { sugared::grammar_with_chain(rng) };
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
    assert!(lines_with("0 (") > 150 && lines_with("\"\"@") > 10 && lines_with("(R") > 50);
    for shape in
        ["Option<Child<", "List<(", "pub struct R", "span_: Span", "(Token<'t>),", "<'t>, Span),"]
    {
        assert!(declarations.contains(shape), "no tree has {shape}");
    }
}
