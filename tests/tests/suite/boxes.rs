//! Which nodes are said to need a `Box`, against what rustc needs.

use std::collections::BTreeSet;
use std::fmt::Write;

use gazelle_gen::emit::{Module, scaffold};
use gazelle_gen::grammar::Grammar;
use gazelle_tests::compile;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;

/// Ways for a rule to hold another, each with whether the value then lies inside the node.
const HOLDERS: [(&str, bool); 9] = [
    ("#", true),
    ("#?", true),
    ("(V #)", true),
    ("(V (V #)?)?", true),
    ("(OPEN #? CLOSE V)", true),
    ("#*", false),
    ("#+", false),
    ("# % V", false),
    ("(V #?)*", false),
];

/// The types for which `text` advises a `Box`.
fn advised(text: &str) -> BTreeSet<String> {
    let names = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix("/// `type ")?.split_once(" = Box<"));
    names.map(|(name, _)| name.into()).collect()
}

/// A grammar whose rules hold each other at random, and the nodes that lie on a cycle.
fn random_grammar(rng: &mut Rng, count: usize) -> (String, BTreeSet<String>) {
    let mut text = String::from("start n0; terminals { V: _, OPEN, CLOSE, A, B }\n");
    let mut reaches = vec![vec![false; count]; count];
    for (rule, row) in reaches.iter_mut().enumerate() {
        write!(text, "n{rule} = OPEN V CLOSE => leaf").unwrap();
        for key in ["A", "B"] {
            let (inner, (holder, is_inside)) =
                (rng.below(count), HOLDERS[rng.below(HOLDERS.len())]);
            let held = holder.replace('#', &format!("n{inner}"));
            write!(text, " | {key} {held} CLOSE => {}", key.to_lowercase()).unwrap();
            row[inner] |= is_inside;
        }
        text += ";\n";
    }
    for through in 0..count {
        for from in 0..count {
            for to in 0..count {
                reaches[from][to] |= reaches[from][through] && reaches[through][to];
            }
        }
    }
    (text, (0..count).filter(|&rule| reaches[rule][rule]).map(|rule| format!("N{rule}")).collect())
}

#[test]
fn exactly_the_nodes_on_a_cycle_are_marked() {
    let mut marked = 0;
    for seed in 0..40 {
        let (text, expected) = random_grammar(&mut Rng(seed), 6);
        assert_eq!(advised(&scaffold(&Grammar::parse(&text).unwrap(), "g")), expected, "{text}");
        assert_eq!(advised(&Module::new(&compile(&text), "g.gzl", &[]).file()), expected, "{text}");
        marked += expected.len();
    }
    assert!((40..200).contains(&marked), "too tame: {marked}");
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn rustc_needs_the_advised_boxes_and_no_others() {
    let grammar = "start file; terminals { V: _, L, R, SEMI }
        file = item* chain; item = expr SEMI; expr = V => leaf | L block R => block | R item+ SEMI => list;
        block = (V expr)?; chain = SEMI wrapped<chain>?; inline wrapped<T>: Link = L T;";
    let scratch = Scratch::with_runtime();
    scratch.generate("g", grammar, &[]);
    let advice = advised(&scratch.read("g/mod.rs"));
    assert_eq!(advice, ["Block", "Chain", "Expr", "Link"].map(String::from).into());

    let check = |boxed: &dyn Fn(&str) -> bool| {
        let types =
            ["File", "Item", "Expr", "Block", "Chain", "Link"].map(|name| match boxed(name) {
                true => format!("type {name} = Box<g::{name}<Self>>;"),
                false => format!("type {name} = g::{name}<Self>;"),
            });
        let program = format!(
            "mod g; struct Keep;
             impl g::Types for Keep {{ type Error = gazelle_runtime::ParseError; type V = u8; {} }}
             fn main() {{ drop(g::Parser::new().finish(&mut Keep)); }}",
            types.concat()
        );
        scratch.write("main.rs", program);
        scratch.tool("rustc", "main.rs --emit=obj")
    };
    check(&|name| advice.contains(name)).ok();
    assert!(!check(&|name| ["Expr", "Block"].contains(&name)).succeeded);
    assert!(!check(&|name| ["Chain", "Link"].contains(&name)).succeeded);
}
