//! Invalid C: each mistake is reported once, and the rest is still understood.

use std::process::Command;

use c11::Meaning;
use gazelle_runtime::ErrorKind;

fn repairs(text: &str) -> Vec<(usize, String)> {
    let errors = c11::parse(text).errors;
    errors.iter().map(|at| (at.error().line().unwrap(), at.description().into())).collect()
}

#[test]
fn the_command_reports_every_mistake_like_a_compiler() {
    let output = Command::new(env!("CARGO_BIN_EXE_c11")).arg("tests/mistakes.c").output().unwrap();
    let report = String::from_utf8(output.stderr).unwrap();
    let places: Vec<_> =
        report.lines().filter_map(|line| Some(line.split_once("--> ")?.1)).collect();
    let expected = ["3:1", "7:27", "8:20", "10:25", "12:16"];
    assert_eq!(places, expected.map(|place| format!("tests/mistakes.c:{place}")), "{report}");
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_name_is_inserted_and_deleted_with_its_second_token() {
    for (text, steps) in [
        ("enum { };", r#"[Insert("NAME"), Insert("TYPE")]"#),
        (
            "typedef int T; void f(void) { do ; T while (1); }",
            r#"[Delete("NAME"), Delete("TYPE")]"#,
        ),
        ("unknown x;", r#"[Delete("VARIABLE"), Insert("TYPE")]"#),
    ] {
        let errors = c11::parse(text).errors;
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert_eq!(format!("{:?}", errors[0].repair()), steps, "{text}");
    }
}

#[test]
fn a_typedef_beside_a_mistake_still_names_a_type() {
    for text in [
        "int a = ; typedef int T; T b;",
        "int a typedef int T; T b;",
        "typedef int T[3; T b;",
        "typedef int T]; T b;",
        "typedef struct { int m } T; T b;",
        "void f(void) int a; typedef int U; U c; } typedef int T; T b;",
    ] {
        let parsed = c11::parse(text);
        assert_eq!(parsed.errors.len(), 1, "{text}: {:?}", parsed.errors);
        let names = parsed.value.unwrap().names;
        assert!(names.ends_with(&[("T", Meaning::Type), ("b", Meaning::Variable)]), "{text}");
    }
}

#[test]
fn scopes_close_behind_a_mistake() {
    let text = "typedef int T; void f(int T) { T = (1; T * p; } T * q;";
    let parsed = c11::parse(text);
    assert_eq!(parsed.errors.len(), 1, "{:?}", parsed.errors);
    assert_eq!(&text[parsed.value.unwrap().operations.pop().unwrap()], "T * p");
}

#[test]
fn operators_that_were_held_back_keep_their_precedence() {
    let text = "int x = a[1] ] || b << c / d == e;";
    let parsed = c11::parse(text);
    assert_eq!(repairs(text), [(1, "deleted ']'".into())]);
    let operations: Vec<_> =
        parsed.value.unwrap().operations.into_iter().map(|range| &text[range]).collect();
    assert_eq!(operations, ["c / d", "b << c / d", "b << c / d == e", &text[8..33]]);
}

#[test]
fn any_one_missing_mark_is_at_most_one_report() {
    let text = include_str!("program.c");
    assert_eq!(repairs(text), []);
    // Without this `=` the initializer passes for a function's body, until it is too late.
    let exception = text.find("= {").unwrap();
    let marks = text.match_indices([';', ',', '(', ')', '[', ']', '=', '?', ':']);
    let mut refused = 0;
    for (at, _) in marks.filter(|&(at, _)| at != exception) {
        let damaged = format!("{} {}", &text[..at], &text[at + 1..]);
        let found = repairs(&damaged);
        assert!(found.len() <= 1, "{found:?} in {damaged}");
        refused += found.len();
    }
    assert!(refused > 50, "{refused}");
}

#[test]
fn a_bad_token_is_one_error_with_its_place() {
    for (token, column, message) in [
        ("08;", 9, "malformed number"),
        ("0xe+1;", 9, "malformed number"),
        ("'';", 9, "empty character constant"),
        ("\"a;", 9, "the closing quote is missing"),
        ("L'\\q';", 11, "invalid escape"),
        ("\"\\u12\";", 10, "invalid escape"),
        ("1 /* ;", 11, "this comment is never closed"),
        ("1 # ;", 11, "unrecognised text '#'"),
    ] {
        let errors = c11::parse(&format!("int x = {token}\nint y;")).errors;
        let found: Vec<_> =
            errors.iter().map(|at| (at.error().column().unwrap(), at.error().message())).collect();
        assert_eq!(found, [(column, message)], "{token}");
    }
}

#[test]
fn deep_nesting_is_an_error() {
    for opener in ["(", "{", "if (1) "] {
        let errors = c11::parse(&format!("void f(void) {{ {}", opener.repeat(20_000))).errors;
        assert_eq!(errors[0].error().kind(), ErrorKind::DepthLimit);
    }
}
