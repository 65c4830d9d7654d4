//! Programs that use a tree as a user would.

use std::fmt::Write;

use gazelle_gen::emit::{Derive, Module, Submodule};
use gazelle_tests::scratch::{Ran, Scratch};
use gazelle_tests::{compile, root};

const AST: &[Submodule] = &[Submodule::Ast];

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures/ast").join(name)).unwrap()
}

#[test]
fn a_tree_keeps_its_contract() {
    let scratch = Scratch::with_runtime();
    let derives = [Derive::Clone, Derive::Eq, Derive::Hash];
    scratch.generate_with("script", &fixture("script.gzl"), &derives, AST);
    let by_hand = "start sum; terminals { NUM: _, PLUS } sum = sum PLUS NUM => add | NUM => num;";
    scratch.generate_with("by_hand.rs", by_hand, &[], AST);
    let words =
        compile("start words; terminals { WORD: _ = /[a-z]+/ } skip ' '; words = WORD* => _;");
    scratch.write("words.rs", Module::with_submodules(&words, "words.gzl", &[], AST).included());
    scratch.write(
        "syntax.rs",
        "#![no_std]\npub mod by_hand;\npub mod script;\npub mod words { include!(\"words.rs\"); }",
    );
    scratch.tool("rustc", "syntax.rs --crate-type=lib --edition=2021").ok();
    let report = scratch.run(&fixture("contract.rs"), "--test --extern=syntax=libsyntax.rlib");
    assert!(report.contains("test result: ok. 14 passed"), "{report}");
}

/// rustc limits how deeply types may nest, both for their layout and for its drop check.
#[test]
#[ignore = "running the compiler takes several seconds"]
fn long_chains_of_node_types_compile() {
    const RULES: usize = 150;
    let mut grammar = String::from("start r0; terminals { X: _ = 'x', L = '(', R = ')' }");
    for rule in 0..RULES {
        write!(grammar, "r{rule} = r{};", rule + 1).unwrap();
    }
    write!(grammar, "r{RULES} = X => leaf | L r0 R => nested;").unwrap();
    let scratch = Scratch::with_runtime();
    scratch.generate_with("g", &grammar, &[], AST);
    let program =
        r#"mod g; fn main() { print!("{:?}", g::ast::parse("((x))").unwrap().range()); }"#;
    assert_eq!(scratch.run(program, ""), "0..5");
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn a_missing_feature_of_the_runtime_is_explained() {
    let scratch = Scratch::with_runtime();
    scratch.generate_with("g", "start s; terminals { X } s = X;", &[Derive::Serialize], AST);
    scratch.write("lib.rs", "pub mod g;");
    let ran = scratch.tool("rustc", "lib.rs --crate-type=lib --emit=metadata");
    ran.fails_with("run `cargo add gazelle-runtime --features serde`");
}

#[test]
#[ignore = "builds serde with Cargo"]
fn a_tree_is_serialized() {
    let scratch = Scratch::empty();
    scratch.generate_with("src/script", &fixture("script.gzl"), &[Derive::Serialize], AST);
    for name in ["names.gzl", "../awkward.gzl"] {
        let module = format!("src/{}.rs", name.trim_matches(['.', '/']).trim_end_matches(".gzl"));
        scratch.generate_with(&module, &fixture(name), &[Derive::Serialize], AST);
    }
    let runtime = root().join("gazelle-runtime");
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\nserde_json = '1'\n\
         gazelle-runtime = {{ path = {runtime:?}, features = ['serde'] }}"
    );
    scratch.write("Cargo.toml", manifest);
    scratch.write("Cargo.lock", std::fs::read(root().join("Cargo.lock")).unwrap());
    scratch.write(
        "src/main.rs",
        r#"#![deny(warnings)]
        mod awkward; mod names; mod script;
        fn main() {
            let tree = script::ast::parse("let x = f(1, -y);", |_| unreachable!()).unwrap();
            print!("{}", serde_json::to_string(&tree).unwrap());
        }"#,
    );
    let target = ["--target-dir", concat!(env!("CARGO_TARGET_TMPDIR"), "/serde")];
    let mut cargo = scratch.command(env!("CARGO"));
    let ran = Ran::of(cargo.args(["run", "--quiet", "--offline"]).args(target)).ok();

    use serde_json::{Value, json};
    let span = |start: usize, end: usize| json!({ "start": start, "end": end });
    let token = |text: &str, start| json!({ "text": text, "span": span(start, start + 1) });
    let arguments = json!([
        { "Number": token("1", 10) },
        { "Negate": [{ "Variable": token("y", 14) }, span(13, 15)] },
    ]);
    let call = json!({ "function": token("f", 8), "arguments": arguments, "span": span(8, 16) });
    let stmt = json!({ "name": token("x", 4), "value": { "Call": call }, "span": span(0, 17) });
    let expected = json!({ "stmts": [{ "Let": stmt }], "span": span(0, 17) });
    assert_eq!(serde_json::from_str::<Value>(&ran.stdout).unwrap(), expected);
}
