//! Generated modules, through the compiler.

use std::fmt::Write;

use gazelle_gen::emit::{Derive, scaffold};
use gazelle_gen::grammar::Grammar;
use gazelle_runtime::dynamic::{Language, Start, Visit};
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, root, sugared};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures").join(name)).unwrap()
}

#[test]
fn a_generated_parser_keeps_its_contract() {
    let scratch = Scratch::with_runtime();
    scratch.generate("calc", &fixture("contract.gzl"), &[Derive::Clone, Derive::Eq, Derive::Hash]);
    // The module is one crate and the actions another, as coherence is strictest so.
    scratch.write("syntax.rs", "#![no_std]\npub mod calc;");
    scratch.tool("rustc", "syntax.rs --crate-type=lib --edition=2021").ok();
    let report = scratch.run(&fixture("contract.rs"), "--test --extern=syntax=libsyntax.rlib");
    assert!(report.contains("test result: ok. 15 passed"), "{report}");
}

/// Grammars with names and shapes that could upset the compiler, each with the traits it derives.
fn awkward_modules() -> Scratch {
    let scratch = Scratch::with_runtime();
    let mut library = String::from("//! Modules.\n#![no_std]\n#![warn(missing_docs)]\n");
    let grammars = [
        fixture("awkward.gzl"),
        fixture("contract.gzl"),
        fixture("fields.gzl"),
        "start s; terminals { X = 'x' } s = X* => _;".into(),
        "start s; terminals { X: _ = 'x' } s = X? => _;".into(),
        "start s; terminals { X } s = X? => _; unused = a:X?;".into(),
        "start s; s = _;".into(),
        "start e, E, push; terminals { X } e: P = X; E: Q = X X; push = X;".into(),
        "start s; terminals { X: _ = 'x' } s = X;".into(),
        "start s; terminals { prec X = 'x' } s = X+;".into(),
        "start s; terminals { X = 'x' } s = X (X X)?; unused = X* s+;".into(),
    ];
    for (index, grammar) in grammars.iter().enumerate() {
        scratch.generate(&format!("public{index}"), grammar, &[]);
        scratch.generate(
            &format!("private{index}.rs"),
            grammar,
            &[Derive::Clone, Derive::Eq, Derive::Hash],
        );
        write!(library, "mod private{index};\npub mod public{index};\n").unwrap();
    }
    scratch.write("lib.rs", library);
    scratch
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn awkward_grammars_compile_and_are_documented() {
    let scratch = awkward_modules();
    for edition in [2021, 2024] {
        scratch
            .tool("rustc", &format!("lib.rs --crate-type=lib --emit=metadata --edition={edition}"))
            .ok();
    }
    scratch.tool("rustdoc", "lib.rs --crate-type=lib --document-private-items").ok();
    assert!(scratch.tool("rustdoc", "lib.rs --test").ok().stdout.contains("running 0 tests"));
}

#[test]
#[ignore = "needs clippy and rustfmt"]
fn clippy_and_rustfmt_leave_modules_alone() {
    let scratch = awkward_modules();
    scratch.tool("clippy-driver", "lib.rs --crate-type=lib --emit=metadata").ok();
    let files = ["public0/mod.rs", "public0/reduce.rs", "public0/tables.rs", "private0.rs"];
    let before = files.map(|file| scratch.read(file));
    gazelle_tests::scratch::Ran::of(
        scratch.command("rustfmt").args(["--edition=2024", "lib.rs"]).args(files),
    )
    .ok();
    assert!(before == files.map(|file| scratch.read(file)));
}

#[test]
fn the_scaffold_compiles_and_runs() {
    let scratch = Scratch::with_runtime();
    for (name, check) in [
        ("awkward.gzl", "g::parse(\"?\", &mut MyActions).is_err()"),
        ("fields.gzl", "g::parse(\"@ 1 a [.];\", &mut MyActions).is_ok()"),
        ("contract.gzl", "g::parse(\"1 + 2;\", &mut MyActions).is_ok()"),
    ] {
        scratch.generate("g", &fixture(name), &[]);
        let actions = scaffold(&Grammar::parse(&fixture(name)).unwrap(), "g");
        assert_eq!(
            scratch
                .run(&format!("mod g;\n{actions}\nfn main() {{ print!(\"{{}}\", {check}); }}"), ""),
            "true"
        );
    }
}

#[test]
fn a_missing_action_is_explained() {
    let scratch = Scratch::with_runtime();
    scratch.generate("g", "start s; terminals { X: _ } s = X;", &[]);
    scratch.write(
        "main.rs",
        "mod g; struct Eval;
         impl g::Types for Eval { type Error = gazelle_runtime::ParseError; type X = u8; type S = u8; }
         fn main() { g::Parser::new().finish(&mut Eval).unwrap(); }",
    );
    scratch
        .tool("rustc", "main.rs")
        .fails_with("`Eval` has no action for `S<Eval>`")
        .fails_with("write `impl Action<S<Eval>> for Eval`");
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_without_std_links_and_recovers() {
    let scratch = Scratch::with_runtime();
    scratch.generate("calc", &fixture("contract.gzl"), &[]);
    assert_eq!(
        scratch.run(&fixture("bare.rs"), "-Cpanic=abort -Clto -Copt-level=s"),
        "inserted ')'"
    );
}

/// Labels and values in the order of `Debug`, and the ranges of all nodes.
fn by_the_engine(language: &Language, input: &str) -> String {
    let tree = match language.cst_parser(Start::default()).parse(input) {
        Ok(tree) => tree,
        Err(error) => return format!("{:?}", error.to_string()),
    };
    let (mut words, mut ranges) = (Vec::new(), Vec::new());
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) if node.label() != Some("_") => {
                words.push(node.label().unwrap().to_uppercase())
            }
            Visit::Leave(node) if node.label() != Some("_") => ranges.push(node.range()),
            Visit::Token(node) if node.name() <= "TC" => words.push(input[node.range()].into()),
            _ => {}
        }
    }
    ranges.sort_by_key(|range| (range.start, range.end));
    format!("{} {ranges:?}", words.join(" "))
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn generated_parsers_agree_with_the_engine() {
    let scratch = Scratch::with_runtime();
    let (mut program, mut main, mut expected) = (fixture("agree.rs"), String::new(), String::new());
    for seed in 0..12 {
        let rng = &mut Rng(seed);
        // A separator's value is dropped, so the generated tree would lack what the engine's has.
        let keeps_values = |compiled: &gazelle_gen::Compiled| {
            !compiled
                .check(gazelle_gen::explain::Examples::Skip)
                .iter()
                .any(|message| message.message().contains("separator"))
        };
        let text = match seed {
            ..9 => sugared::grammar(rng, |compiled| {
                compiled.automaton().conflicts().is_empty() && keeps_values(compiled)
            }),
            _ => sugared::grammar_with_chain(rng),
        };
        scratch.generate(&format!("g{seed}"), &text, &[]);
        let compiled = compile(&text);
        let inputs: Vec<String> =
            (0..30).map(|_| sugared::input(compiled.grammar(), rng)).collect();
        writeln!(program, "mod g{seed};").unwrap();
        writeln!(main, "run!(g{seed}, {inputs:?});").unwrap();
        let language = compiled.language();
        inputs
            .iter()
            .for_each(|input| writeln!(expected, "{}", by_the_engine(&language, input)).unwrap());
    }
    let actual = scratch.run(&format!("{program} fn main() {{ {main} }}"), "");
    assert_eq!(actual.lines().collect::<Vec<_>>(), expected.lines().collect::<Vec<_>>());
    assert!(expected.lines().filter(|line| line.starts_with('V')).count() > 100);
}
