//! Alternatives with so many written-out options that helper rules stand for their subsets.

use std::fmt::Write;

use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::{Grammar, RuleId, RuleKind, Symbol};
use gazelle_runtime::dynamic::Start;
use gazelle_tests::earley::Chart;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{Verdict, compile, sugared, verdict};

/// Rules in which `OPTIONS` stands for many options, each with the form of the option for `K`.
const SHAPES: [(&str, &str); 7] = [
    ("s = X OPTIONS;", "(W K)?"),
    ("s = X OPTIONS;", "(W K)*"),
    ("s = OPTIONS X | X Y;", "K?"),
    ("s = OPTIONS X | K0 X Y | K3 K5 Y;", "K?"),
    ("s = X OPTIONS W Y;", "(W K)?"),
    ("s = X OPTIONS W Y | X OPTIONS Y;", "(W K)?"),
    ("s = X options W Y; inline options = OPTIONS;", "(W K)?"),
];

fn with_options((rules, option): (&str, &str), count: usize) -> String {
    let keys: Vec<String> = (0..count).map(|index| format!("K{index}")).collect();
    let options: Vec<String> = keys.iter().map(|key| option.replace('K', key)).collect();
    let rules = rules.replace("OPTIONS", &options.join(" "));
    format!("start s; terminals {{ {}: _, W, X, Y }} {rules}", keys.join(": _, "))
}

#[test]
fn size_grows_at_most_with_the_square_of_the_options() {
    for shape in SHAPES {
        let [small, large] = [15, 30].map(|count| {
            let compiled = compile(&with_options(shape, count));
            assert!(!compiled.check(Examples::Skip).has_errors(), "{shape:?}");
            [compiled.grammar().productions().len(), compiled.automaton().states().len()]
        });
        for (small, large) in small.into_iter().zip(large) {
            assert!(large <= 4 * small && large <= 2 * 30 * 30, "{shape:?}: {small}, {large}");
        }
    }
}

#[test]
fn every_subset_of_the_options_parses_and_only_in_order() {
    let language = compile(&with_options(SHAPES[4], 9)).language();
    let accepts = |keys: &[usize]| {
        let options: String = keys.iter().map(|key| format!("W K{key} ")).collect();
        let input = format!("X {options}W Y");
        matches!(verdict(&language, &Vec::from_iter(input.split(' '))), Verdict::Accepted(_))
    };
    for subset in 0..1 << 9 {
        let mut keys: Vec<usize> = (0..9).filter(|key| subset >> key & 1 == 1).collect();
        assert!(accepts(&keys), "{keys:?}");
        keys.rotate_right(usize::from(subset > 0));
        assert_eq!(accepts(&keys), keys.len() < 2, "{keys:?}");
    }
}

/// Derives a random text from a rule as it was written, and writes its tree as a `Cst` shows it.
fn derive(grammar: &Grammar, id: RuleId, rng: &mut Rng, text: &mut String, tree: &mut String) {
    let rule = &grammar.rules()[id];
    let alternative = &grammar.alternatives()[*rng.pick(&rule.alternatives)];
    let is_node = rule.kind == RuleKind::Written;
    if is_node {
        write!(tree, " ({}.{}", rule.name, alternative.label).unwrap();
    }
    for &symbol in &alternative.symbols {
        match symbol {
            Symbol::Rule(inner) => derive(grammar, inner, rng, text, tree),
            Symbol::Terminal(_) => {
                write!(text, " {}", grammar.name(symbol)[1..].to_lowercase()).unwrap();
                write!(tree, " {}", grammar.name(symbol)).unwrap();
            }
        }
    }
    tree.extend(is_node.then_some(')'));
}

#[test]
fn a_chain_changes_neither_language_nor_tree() {
    let mut refused = 0;
    for seed in 100..120 {
        let rng = &mut Rng(seed);
        let source = sugared::grammar_with_chain(rng);
        let (written, language) = (Grammar::parse(&source).unwrap(), compile(&source).language());
        let parse = |text: &str| {
            language.cst_parser(Start::default()).parse(text).ok().map(|tree| tree.to_string())
        };
        for _ in 0..20 {
            let (mut text, mut tree) = (String::new(), String::new());
            derive(&written, written.starts()[0].rule, rng, &mut text, &mut tree);
            assert_eq!(parse(&text).as_deref(), Some(tree.trim()), "{source}\n{text}");

            let text = sugared::input(&written, rng);
            let tokens: Vec<_> = language.lex(&text).map(|lexeme| lexeme.unwrap().kind).collect();
            let derivations = Chart::new(&written, &tokens).derivations();
            assert_eq!(usize::from(parse(&text).is_some()), derivations, "{source}\n{text}");
            refused += usize::from(derivations == 0);
        }
    }
    assert!(refused > 40, "{refused}");
}

/// Most options have the same type, so only their values show whether each is in its own field.
#[test]
#[ignore = "running the compiler takes several seconds"]
fn values_arrive_in_the_fields_of_their_options() {
    let scratch = Scratch::with_runtime();
    let mut program = String::new();
    // The first chain recurses on the right. The second cannot know its end, and recurses on the left.
    for (module, ending) in [("right", "'.'"), ("left", "',' '.'")] {
        let text = format!(
            "start s; skip / /;
             terminals {{ N: _ = /[0-9]/, COMMA = ',', DOT = '.',
                 A = 'a', B = 'b', C = 'c', D = 'd', E = 'e', F = 'f', G = 'g', H = 'h', I = 'i' }}
             s = options {ending} N => all;
             inline options = (',' 'a' N)? (',' 'b' N)? (',' 'c')? (',' 'd' N)* (',' 'e' N N)? (',' 'f')*
                 (',' 'g' N?)? (',' 'h' N)? (',' 'i' N)? => all;"
        );
        assert!(sugared::has_chain(compile(&text).grammar()));
        scratch.generate(module, &text, &[]);
        writeln!(
            program,
            "mod {module};
             fn {module}(text: &str) {{
                 type One<'a> = Option<&'a str>;
                 let tree = {module}::parse(text, &mut {module}::Tree::new());
                 let tree = tree.unwrap();
                 let {module}::S::All(options, n) = &*tree;
                 let {module}::Options::All(a, b, c, d, e, f, g, h, i) = &**options;
                 let fields: (One, One, bool, Vec<&str>, Option<(&str, &str)>, usize, Option<One>, One, One, &str) =
                     (*a, *b, *c, d.clone(), *e, *f, *g, *h, *i, *n);
                 println!(\"{{fields:?}}\");
             }}"
        )
        .unwrap();
    }
    let cases = [
        (",.0", "(None, None, false, [], None, 0, None, None, None, 0)"),
        (",b1 ,h2 ,.3", "(None, Some(1), false, [], None, 0, None, Some(2), None, 3)"),
        (",a1 ,g ,i2 ,.3", "(Some(1), None, false, [], None, 0, Some(None), None, Some(2), 3)"),
        (
            ",a1 ,b2 ,c ,d3 ,d4 ,e56 ,f ,f ,g7 ,h8 ,i9 ,.0",
            "(Some(1), Some(2), true, [3, 4], Some((5, 6)), 2, Some(Some(7)), Some(8), Some(9), 0)",
        ),
    ];
    let inputs = cases.map(|(input, _)| input);
    write!(program, "fn main() {{ for text in {inputs:?} {{ right(&text.replace(\",.\", \".\")); left(text); }} }}").unwrap();
    let expected = cases.map(|(_, fields)| format!("{fields}\n{fields}\n")).concat();
    assert_eq!(scratch.run(&program, "").replace('"', ""), expected);
}
