//! Real grammars against Bison's answers.

use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, corpus, earley, verdict};

use crate::construction::{compile_canonical, conflicts};

#[test]
#[ignore = "needs the corpus"]
fn every_case_agrees_with_bison() {
    for entry in corpus::entries() {
        let compiled = compile(&corpus::read(&format!("{}.gzl", entry.name)));
        assert!(compiled.automaton().states().len() <= entry.ielr_states, "{}", entry.name);
        assert_eq!(
            compiled.automaton().conflicts().is_empty(),
            entry.conflicts == 0,
            "{}",
            entry.name
        );
        let language = compiled.language();
        for (tokens, expected) in corpus::cases(&entry.name) {
            assert_eq!(verdict(&language, &tokens), expected, "{}: {tokens:?}", entry.name);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_canonical_construction_agrees() {
    for name in ["awk", "c11", "jq", "lua53", "mruby", "php7"] {
        let text = corpus::read(&format!("{name}.gzl"));
        let canonical = compile_canonical(&text);
        assert_eq!(conflicts(&canonical), conflicts(&compile(&text)), "{name}");
        let language = canonical.language();
        for (tokens, expected) in corpus::cases(name) {
            assert_eq!(verdict(&language, &tokens), expected, "{name}: {tokens:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_conflict_has_a_true_example() {
    for (name, least_ambiguous) in [("awk", 120), ("c11", 2), ("lua53", 1), ("php7", 2)] {
        let ambiguous = earley::verify_examples(&compile(&corpus::read(&format!("{name}.gzl"))));
        assert!(ambiguous >= least_ambiguous, "{name}: {ambiguous}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_generated_java_parser_accepts_real_files() {
    let scratch = Scratch::with_runtime();
    scratch.generate("java", &corpus::read("java7.gzl"), &[]);
    scratch.write("tokens", corpus::read("java7.tokens"));
    let program = r#"
        mod java;
        fn main() {
            let kinds: std::collections::HashMap<_, _> = java::TerminalKind::ALL.map(|kind| (kind.name(), kind)).into();
            let (mut parser, mut tree, mut count) = (java::Parser::new(), java::Tree::new(), 0);
            for file in std::fs::read_to_string("tokens").unwrap().lines() {
                for name in file.split_whitespace() {
                    parser.push(java::Terminal::from_kind(kinds[name]).unwrap(), &mut tree).unwrap();
                    count += 1;
                }
                parser.finish(&mut tree).unwrap();
            }
            print!("{count}");
        }"#;
    assert_eq!(scratch.run(program, ""), "153271");
}

#[test]
#[ignore = "needs the corpus"]
fn the_postgres_module_compiles_and_builds_its_tree() {
    let scratch = Scratch::with_runtime();
    scratch.generate("sql", &corpus::read("postgres.gzl"), &[]);
    let is_valid = |(_, verdict): &(_, _)| matches!(verdict, gazelle_tests::Verdict::Accepted(_));
    let valid: Vec<String> = corpus::cases("postgres")
        .into_iter()
        .filter(is_valid)
        .map(|(tokens, _)| tokens.join(" ") + "\n")
        .collect();
    scratch.write("tokens", valid.concat());
    let program = r#"
        mod sql;
        fn main() {
            let kinds: std::collections::HashMap<_, _> = sql::TerminalKind::ALL.map(|kind| (kind.name(), kind)).into();
            let (mut parser, mut tree) = (sql::Parser::new(), sql::Tree::new());
            for line in std::fs::read_to_string("tokens").unwrap().lines() {
                for name in line.split_whitespace() {
                    parser.push(sql::Terminal::from_kind(kinds[name]).unwrap(), &mut tree).unwrap();
                }
                parser.finish(&mut tree).unwrap();
                print!(".");
            }
        }"#;
    assert_eq!(scratch.run(program, ""), ".".repeat(valid.len()));
}
