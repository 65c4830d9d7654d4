//! Named fields, dropped values, lists, `shared` rules and rules that pass values on.

use std::fmt::Write;

use gazelle_gen::emit::{Derive, Module};
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::Grammar;
use gazelle_runtime::Precedence;
use gazelle_runtime::dynamic::{Cst, Language, Start, Visit};
use gazelle_tests::earley::Chart;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::sugared::typed::{Drawn, Sentence};
use gazelle_tests::{compile, root};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures").join(name)).unwrap()
}

/// A grammar for each seed, of which every fifth has a chain, with some of its sentences.
fn drawn(seed: u64) -> (Drawn, Vec<Sentence>, Rng) {
    let mut rng = Rng(seed);
    let drawn =
        if seed.is_multiple_of(5) { Drawn::with_chain(&mut rng) } else { Drawn::new(&mut rng) };
    let sentences = (0..20).filter_map(|_| drawn.sentence(&mut rng)).collect();
    (drawn, sentences, rng)
}

/// `text` with one token removed, doubled or replaced.
fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut tokens: Vec<&str> = text.split(' ').collect();
    let at = rng.below(tokens.len());
    match rng.below(3) {
        0 => _ = tokens.remove(at),
        1 => tokens.insert(at, tokens[at]),
        _ => tokens[at] = *rng.pick(&["a", "b", "c", "d", "e", "f"]),
    }
    tokens.join(" ")
}

/// The tree as `(label field:child child)`.
fn outline(tree: &Cst<'_>, text: &str) -> String {
    let mut outline = String::new();
    for visit in tree.root().walk() {
        let (Visit::Enter(node) | Visit::Token(node)) = visit else {
            outline.push(')');
            continue;
        };
        outline.push(' ');
        node.field_name().into_iter().for_each(|name| write!(outline, "{name}:").unwrap());
        outline += &node.label().map_or_else(|| text[node.range()].into(), |it| format!("({it}"));
    }
    outline.trim_start().into()
}

#[test]
fn random_grammars_have_the_language_and_trees_that_they_say() {
    let (mut trees, mut refused, mut written_out) = (0, 0, 0);
    for seed in 0..25 {
        let (drawn, sentences, mut rng) = drawn(seed);
        let (source, plain) = (drawn.text(), Grammar::parse(&drawn.plain_text()).unwrap());
        let compiled = compile(&source);
        let productions = |grammar: &Grammar| grammar.productions().len();
        written_out += usize::from(
            productions(compiled.grammar()) != productions(&Grammar::parse(&source).unwrap()),
        );
        let language = compiled.language();
        for Sentence { text, tree, .. } in sentences {
            let parse = |text: &str| language.cst_parser(Start::default()).parse(text).ok();
            assert_eq!(parse(&text).map(|it| outline(&it, &text)), Some(tree), "{source}{text}");
            trees += 1;

            let text = damaged(&text, &mut rng);
            let tokens: Vec<_> = language.lex(&text).map(|lexeme| lexeme.unwrap().kind).collect();
            let derivations = Chart::new(&plain, &tokens).derivations();
            assert_eq!(usize::from(parse(&text).is_some()), derivations, "{source}{text}");
            refused += usize::from(derivations == 0);
        }
    }
    assert!(trees > 300 && refused > 150 && written_out > 4, "{trees} {refused} {written_out}");
}

/// How the engine repairs a text, unless it is a sentence.
fn repairs(language: &Language, text: &str) -> Option<String> {
    let parsed = language.cst_parser(Start::default()).recovering().parse(text, &mut ()).unwrap();
    let repairs: Vec<&str> = parsed.errors.iter().map(|error| error.description()).collect();
    (!repairs.is_empty()).then(|| format!("{repairs:?} {}", parsed.value.is_some()))
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn random_modules_build_the_values_that_their_grammars_say() {
    let scratch = Scratch::with_runtime();
    let (mut program, mut main, mut expected) = (fixture("typed.rs"), String::new(), Vec::new());
    for seed in 100..110 {
        let (drawn, sentences, mut rng) = drawn(seed);
        let (language, mut inputs) = (compile(&drawn.text()).language(), Vec::new());
        for Sentence { text, value, actions, .. } in sentences {
            let broken = damaged(&text, &mut rng);
            let repaired = repairs(&language, &broken).map(|repairs| (broken, repairs));
            for (input, line) in [(text, format!("{value} {actions}"))].into_iter().chain(repaired)
            {
                expected.push((line, format!("{}{input}", drawn.text())));
                inputs.push(input);
            }
        }
        scratch.generate(&format!("g{seed}"), &drawn.text(), &[]);
        writeln!(program, "mod g{seed};").unwrap();
        let (nodes, count) = (drawn.node_types().join(", "), inputs.len());
        writeln!(
            main,
            "let inputs: [&str; {count}] = {inputs:?}; run!(g{seed}, [{nodes}], inputs);"
        )
        .unwrap();
    }
    let printed = scratch.run(&format!("{program} fn main() {{ {main} }}"), "");
    assert!(printed.lines().count() == expected.len() && expected.len() > 200);
    printed
        .lines()
        .zip(&expected)
        .for_each(|(line, (wanted, case))| assert_eq!(line, wanted, "{case}"));
}

#[test]
fn struct_variants_have_every_trait() {
    let scratch = Scratch::with_runtime();
    scratch.generate("g", &fixture("fields.gzl"), &[Derive::Clone, Derive::Eq, Derive::Hash]);
    let report = scratch.run(&fixture("fields.rs"), "--test");
    assert!(report.contains("test result: ok. 5 passed"), "{report}");
}

/// The enums of a grammar that draws no message, on one line and without their comments.
fn enums(rules: &str) -> String {
    let compiled = compile(&format!("start s; terminals {{ N: _, _A, _B, _C }} {rules}"));
    assert_eq!(compiled.check(Examples::Skip).to_string(), "");
    let [api, ..] = Module::new(&compiled, "g.gzl", &[]).folder();
    let nodes = api.split("\n\n").filter(|item| item.contains("/// A node of"));
    let lines = nodes.flat_map(str::lines).map(str::trim).filter(|it| !it.starts_with(['/', '#']));
    lines.collect::<Vec<_>>().join(" ").replace("pub enum ", "").replace("<A: Types>", "")
}

#[test]
fn a_shared_template_makes_one_variant() {
    let rules = "shared tier<O, Next>: Expr = left:tier<O, Next> op:O right:Next => binary | Next;
        s: Expr = tier<add, tier<multiply, atom>>; atom: Expr = N => number;
        add: Op = _A => add; multiply: Op = _B => multiply;";
    assert_eq!(
        enums(rules),
        "Expr { Number(A::N), Binary { left: A::Expr, op: A::Op, right: A::Expr, }, } Op { Add, Multiply, }"
    );
    for rules in [
        "s = _A N => v | t; shared t: S = _B N => v;",
        "shared s = _A N => v | t; t: S = _B N => v;",
    ] {
        assert_eq!(enums(rules), "S { V(A::N), }");
    }
}

#[test]
fn types_are_passed_on_through_templates_inline_rules_and_cycles() {
    let rules = "s = a both<b> => all; a = _A b => _; b = _B a _C => _ | c => _;
        inline c = N % _C _A => _; both<X> = (X X) => _;";
    assert_eq!(enums(rules), "S { All(Vec<A::N>, (Vec<A::N>, Vec<A::N>)), }");
    let rules = "s = marked<t> => _; marked<X>: X = _A X => marked | X => _; t = u => _; u = N;";
    assert_eq!(enums(rules), "U { U(A::N), Marked(A::U), }");
}

/// Every alternative of `s` has `=> _`, but other rules give its own node type to it.
#[test]
fn a_rule_keeps_its_node_type_where_that_is_what_it_passes_on() {
    assert_eq!(enums("s = _A t => _; t: S = N => n;"), "S { N(A::N), }");
    assert_eq!(enums("s = atom<s> => _ | _A s => _; atom<X>: X = N => n;"), "S { N(A::N), }");
    let compiled = compile("start s; terminals { N } /// The docs.\ns = t => _; t: S = N;");
    let [api, ..] = Module::new(&compiled, "g.gzl", &[]).folder();
    assert!(api.contains("/// The docs.\n///\n/// A node of `s` or `t`."), "{api}");
}

const LETTERS: &str =
    "start s; skip ' '; terminals { X: _ = 'x', Y = 'y', COMMA = ',', prec OP: _ = /[+*]/ }";

#[test]
fn lists_are_written_out_where_their_start_or_end_conflicts() {
    for (rules, text, expected) in [
        ("s = X* % ',' Y => list | Y Y => other;", "y", "(list y)"),
        ("s = X* % ',' ',' Y => list;", "x,x,y", "(list x , x , y)"),
        ("s = a:X %% ',' Y => list | X % ',' Y Y => other;", "x,x y", "(list a:x , a:x y)"),
        ("s = a:X* %% ',' Y => list | X % ',' ',' Y Y => other;", "x,y", "(list a:x , y)"),
    ] {
        let compiled = compile(&format!("{LETTERS} {rules}"));
        assert!(compiled.automaton().conflicts().is_empty(), "{rules}");
        let language = compiled.language();
        assert_eq!(
            outline(&language.cst_parser(Start::default()).parse(text).unwrap(), text),
            expected
        );
    }
}

#[test]
fn an_operator_keeps_its_precedence_when_it_is_named_dropped_or_passed_on() {
    for operator in ["op:OP", "_:OP", "op:operator", "(_:OP)", "_:inlined"] {
        let rules = format!(
            "s = left:s {operator} right:s => binary | X => x; operator = OP => _; inline inlined = OP => _;"
        );
        let language = compile(&format!("{LETTERS} {rules}")).language();
        let level = |text: &str| Some(Precedence::Left(if text == "*" { 2 } else { 1 }));
        let mut parser = language.cst_parser(Start::default()).with_operators(level);
        let tree = parser.parse("x*x+x*x").unwrap();
        let ranges = ["left", "right"].map(|name| tree.root().field(name).unwrap().range());
        assert_eq!(ranges, [0..3, 4..7], "{operator}");
    }
}

#[test]
fn a_concrete_tree_finds_children_by_field() {
    let rules = "s = flag:'y'? items:X* %% ',' last:(OP 'y')? => all;";
    let language = compile(&format!("{LETTERS} {rules}")).language();
    let tree = language.cst_parser(Start::default()).parse("y x,x, +y").unwrap();
    assert_eq!(tree.to_string(), "(s.all flag:Y items:X COMMA items:X COMMA last:OP Y)");
    let starts: Vec<usize> = tree.root().fields("items").map(|it| it.range().start).collect();
    assert_eq!(starts, [2, 4]);
    assert!(tree.root().field("other").is_none() && tree.root().field_name().is_none());
}
