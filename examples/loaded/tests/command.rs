//! The command, from a grammar file to a tree.

use std::{fs, path::Path, process::Command};

/// What is printed on success, or else on failure.
fn run(grammar: impl AsRef<Path>, tokens: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_loaded"));
    let output = command.arg(grammar.as_ref()).arg(tokens).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().to_owned();
    match output.status.code() {
        Some(0) => Ok(text(output.stdout)),
        Some(1) => Err(text(output.stderr)),
        _ => panic!("{output:?}"),
    }
}

#[test]
fn each_token_brings_its_precedence() {
    let to_left = "(binary (binary (number 1) + (number 2)) * (number NUM))";
    let to_right = "(binary (number 1) + (binary (number 2) * (number NUM)))";
    for (first, second, tree) in [
        ("<1", "<2", to_right),
        ("<2", "<1", to_left),
        ("<1", "<1", to_left),
        (">1", ">1", to_right),
    ] {
        let tokens = format!("NUM:1 OP:+@{first} NUM:2 OP:*@{second} NUM");
        assert_eq!(run("sums.gzl", &tokens).unwrap(), tree);
    }
}

#[test]
fn errors_of_both_parsers_point_into_the_text() {
    for (tokens, start) in [
        ("NUM OP@< NUM", "1:10: error: unexpected terminal's name, expected a level"),
        ("NUM OP@<256 NUM", "1:5: error: a level is at most 255"),
        ("NUM PLUS", "1:5: error: no terminal has this name"),
        ("NUM:1 NUM:2", "1:7: error: unexpected NUM"),
        ("NUM OP@=1 NUM OP@=1 NUM", "1:15: error: OP is non-associative"),
        ("LPAREN NUM", "1:11: error: unexpected end of input"),
    ] {
        let report = run("sums.gzl", tokens).unwrap_err();
        assert!(report.starts_with(&format!("tokens:{start}")), "{report}");
    }
}

#[test]
fn a_bad_grammar_is_refused() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ambiguous.gzl");
    fs::write(&path, "start e; terminals { N, P } e = e P e | N;").unwrap();
    assert!(run(&path, "N").unwrap_err().contains("shift/reduce conflict"));
    assert!(run("absent.gzl", "N").unwrap_err().starts_with("absent.gzl: error:"));
}
