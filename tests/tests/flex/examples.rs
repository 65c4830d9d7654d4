//! Whole pairs of files: Bison's examples, and the one in the manual.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use gazelle_tests::random::Rng;

use crate::{Lexer, oracle};

fn example(name: &str) -> PathBuf {
    let all = std::env::var_os("BISON_EXAMPLES").unwrap_or("/usr/share/doc/bison/examples".into());
    Path::new(&all).join(name)
}

fn import(folder: &Path, grammar: &str, lexer: &str) -> Lexer {
    let read = |name| fs::read_to_string(folder.join(name)).unwrap();
    Lexer::with_grammar(&read(grammar), read(lexer))
}

#[test]
#[ignore = "needs flex, a C compiler, and Bison with its examples"]
fn bisons_calculators_accept_the_same_texts() {
    // The parentheses of `reccalc` are counted by its lexer, which cannot be carried over.
    for (name, operands, without_pattern) in [
        ("c/lexcalc", &["1", "23", "(4)", "( 5+6 )"][..], &[][..]),
        ("c/reccalc", &["1", "23"], &["STR"]),
    ] {
        let (source, scratch) = (example(name), tempfile::tempdir().unwrap());
        let lexer = import(&source, "parse.y", "scan.l");
        assert_eq!(lexer.imported.without_pattern, without_pattern);

        let (folder, path) = (scratch.path(), |file| source.join(file).display().to_string());
        oracle::run(folder, "bison", &["--header", "-o", "parse.c", &path("parse.y")]);
        oracle::run(folder, "flex", &["--header-file=scan.h", "-o", "scan.c", &path("scan.l")]);
        oracle::run(folder, "gcc", &["-w", "-o", "calc", "parse.c", "scan.c"]);
        let (mut rng, mut accepted) = (Rng(1), 0);
        for _ in 0..100 {
            let mut text = String::new();
            for _ in 0..rng.below(3) {
                text += *rng.pick(operands);
                text += *rng.pick(&["+", " - ", "\t*", "\n", " ", "**"]);
            }
            text = text + *rng.pick(operands) + "\n";
            fs::write(folder.join("input"), &text).unwrap();
            let mut calculator = Command::new(folder.join("calc"));
            calculator.stdin(Stdio::from(fs::File::open(folder.join("input")).unwrap()));
            let is_valid = calculator.output().unwrap().status.success();
            assert_eq!(lexer.parses(&text), is_valid, "{name}: {text:?}");
            accepted += usize::from(is_valid);
        }
        assert!((20..90).contains(&accepted), "{name}: {accepted}");
    }
}

#[test]
#[ignore = "needs Bison's examples, in BISON_EXAMPLES or where Debian puts them"]
fn bisons_cpp_calculator_is_carried_over_whole() {
    let lexer = import(&example("c++/calc++"), "parser.yy", "scanner.ll");
    assert_eq!(lexer.warnings(), [""; 0]);
    lexer.assert_lexes("x_1 := 7\n(?", "IDENTIFIER:x_1 ASSIGN::= NUMBER:7 LPAREN:( error");
    assert!(lexer.parses("one := 1\ntwo := one + one\ntwo * (3 - 4)"));
}

#[test]
fn the_guides_example_is_current() {
    let page = fs::read_to_string(gazelle_tests::root().join("docs/migrating.md")).unwrap();
    let page = page.replace("\r\n", "\n");
    let block = |fence| page.split(fence).nth(1).unwrap().split("```").next().unwrap();
    let lexer = Lexer::with_grammar(block("```yacc\n"), block("```lex\n"));
    let text = &lexer.imported.text;
    let shown = &text[text.find("fragment").unwrap()..text.find("\nprecedence").unwrap()];
    assert!(page.contains(shown), "{shown}");
    assert!(lexer.parses("-1.5 * (2 /* two */ + 3)\n"));
}
