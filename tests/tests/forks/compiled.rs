//! Generated modules that fork, through the compiler.

use std::fmt::Write;

use gazelle_gen::emit::Derive;
use gazelle_gen::grammar::TerminalId;
use gazelle_runtime::Precedence;
use gazelle_runtime::dynamic::{Start, Visit};
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, featured, root};

use crate::naive::Chooser;
use crate::random::weighted;

fn fixture(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures").join(name)).unwrap()
}

#[test]
fn a_forking_parser_keeps_its_contract() {
    let scratch = Scratch::with_runtime();
    scratch.generate("forks", &fixture("forks.gzl"), &[Derive::Clone]);
    scratch.write("syntax.rs", "#![no_std]\npub mod forks;");
    scratch.tool("rustc", "syntax.rs --crate-type=lib").ok();
    let report = scratch.run(&fixture("forks.rs"), "--test --extern=syntax=libsyntax.rlib");
    assert!(report.contains("test result: ok. 5 passed"), "{report}");
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn ties_are_reported_where_the_naive_rule_finds_them() {
    let (scratch, mut rng) = (Scratch::with_runtime(), Rng(5));
    let (mut modules, mut main, mut expected) = (String::new(), String::new(), String::new());
    let mut count = 0;
    while count < 8 {
        let (plain, text, weights) = weighted(&mut rng);
        let compiled = compile(&text);
        let (grammar, language) = (compiled.grammar(), compiled.language());
        let cases: Vec<_> = (0..20)
            .filter_map(|_| {
                let names = plain.input(&mut rng);
                let terminals: Vec<TerminalId> =
                    names.iter().map(|name| language.terminal(name).unwrap()).collect();
                (names.len() < 10).then_some(())?;
                Some((names, Chooser::parse(grammar, &weights, &terminals)?.ties))
            })
            .collect();
        let is_used = |rule: &gazelle_gen::grammar::Rule| rule.productions().len() > 0;
        if cases.iter().filter(|(_, ties)| ties.len() > 1).count() < 3
            || !grammar.rules().values().all(is_used)
        {
            continue;
        }
        count += 1;
        scratch.generate(&format!("m{count}.rs"), &text, &[]);
        let types: String = (0..grammar.rules().len() - 1)
            .map(|rule| format!("type R{rule} = gazelle_runtime::Ignore;"))
            .collect();
        writeln!(
            modules,
            "mod m{count};
             impl m{count}::Types for Ties {{
                 type Error = gazelle_runtime::ParseError;
                 {types}
                 fn ambiguous(&mut self, start: usize, end: usize) -> Result<(), Self::Error> {{
                     Ok(self.0.push(start..end))
                 }}
             }}"
        )
        .unwrap();
        for (names, ties) in cases {
            write!(main, "let (mut parser, mut ties) = (m{count}::Parser::new(), Ties(vec![]));")
                .unwrap();
            for name in names {
                write!(main, "parser.push(m{count}::Terminal::{name}, &mut ties).unwrap();")
                    .unwrap();
            }
            main += "parser.finish(&mut ties).unwrap(); println!(\"{:?}\", ties.0);\n";
            writeln!(expected, "{ties:?}").unwrap();
        }
    }
    let program =
        format!("struct Ties(Vec<std::ops::Range<usize>>);\n{modules}fn main() {{ {main} }}");
    assert_eq!(scratch.run(&program, ""), expected);
}

#[test]
#[ignore = "running the compiler takes several seconds"]
fn modules_with_every_feature_agree_with_loaded_grammars() {
    const CHARACTERS: &[u8] = b"aaaab()<*-sr+^kjn";
    let (scratch, mut rng) = (Scratch::with_runtime(), Rng(6));
    let (mut modules, mut main, mut expected) = (String::new(), String::new(), String::new());
    let mut count = 0;
    while count < 4 {
        // The ready-made `Tree` cannot give a `conflict` terminal its resolution.
        let text = featured::forking(&mut rng, true).1.replace("conflict Q", "Q") + "\nfork;";
        let language = compile(&text).language();
        count += 1;
        scratch.generate(&format!("m{count}.rs"), &text, &[]);
        writeln!(modules, "mod m{count};").unwrap();
        for _ in 0..25 {
            let input: String =
                (0..1 + rng.below(8)).map(|_| char::from(*rng.pick(CHARACTERS))).collect();
            let parser = language.cst_parser(Start::default());
            let mut parser = parser.with_operators(|_| Some(Precedence::Left(2))).recovering();
            let recovered = parser.parse(&input, &mut ()).unwrap();
            let Some(tree) = recovered.value.filter(|_| recovered.errors.is_empty()) else {
                writeln!(expected, "{:?}", recovered.errors[0].error().to_string()).unwrap();
                writeln!(main, "run!(m{count}, {input:?});").unwrap();
                continue;
            };
            let labels = tree.root().walk().filter_map(|visit| match visit {
                Visit::Enter(node) => node.label()?.strip_prefix('v'),
                Visit::Token(_) | Visit::Leave(_) => None,
            });
            writeln!(expected, "{}", labels.collect::<String>()).unwrap();
            writeln!(main, "run!(m{count}, {input:?});").unwrap();
        }
    }
    let run = r#"macro_rules! run { ($module:ident, $text:expr) => {
        let mut tree = $module::Tree::new(|_| gazelle_runtime::Precedence::Left(2));
        let recovered = $module::Parser::new().recovering().parse($text, &mut tree).unwrap();
        match recovered.errors.first() {
            Some(first) => println!("{:?}", first.error().to_string()),
            None => {
                let shown = format!("{:?}", recovered.value);
                println!("{}", shown.split('V').skip(1).map(|rest| &rest[..1]).collect::<String>());
            }
        }
    } }"#;
    assert_eq!(scratch.run(&format!("{modules}{run}\nfn main() {{ {main} }}"), ""), expected);
}
