//! Each feature on an example that can be checked by eye.

use gazelle_runtime::ErrorKind;
use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;

use crate::{SCRIPT, names, parse, trace};

fn language(declarations: &str) -> Language {
    compile(&format!("start s; {declarations}")).language()
}

#[test]
fn a_script_lexes_by_its_context() {
    let language = compile(SCRIPT).language();
    for (text, expected) in [
        ("1..2", "INT DOTS INT"),
        ("1_0.max", "INT DOT NAME"),
        ("1. != 2.5 <> 3.", "FLOAT NE FLOAT NE FLOAT"),
        ("r##\"a\"#b\"## .. r\"\"", "RAW DOTS RAW"),
        ("let a<b<c>>\na >> b", "LET NAME LT NAME LT NAME GT GT NEWLINE NAME SHR NAME"),
        ("\n\na ..\n b\n\n", "NAME DOTS NAME NEWLINE"),
        ("\"a${ {b} }$\\\"\"", "QUOTE TEXT HOLE LBRACE NAME RBRACE RBRACE TEXT TEXT QUOTE"),
        ("/* /* */ */ a (* b * *) // c", "NAME"),
        ("#a\r\n#b\r#c", "PRAGMA NEWLINE PRAGMA NEWLINE PRAGMA"),
    ] {
        assert_eq!(names(&language, text), expected, "{text:?}");
        assert!(parse(&language, text).is_ok(), "{text:?}");
    }
}

#[test]
fn mistakes_in_the_text_are_reported_at_their_place() {
    let language = compile(SCRIPT).language();
    for (text, message, range) in [
        ("a /* /* */", "this comment is not closed", 2..4),
        ("r#\"a\"", "this raw string is not closed", 0..3),
        ("a\n(* b", "this side note is not closed", 2..4),
        ("a .. 12b", "a number cannot be followed by a letter", 5..8),
        (" #a", "unrecognised text '#'", 1..2),
        ("#a b", "unrecognised text '#'", 0..1),
    ] {
        let error = parse(&language, text).unwrap_err();
        assert_eq!(
            (error.kind(), error.message(), error.range()),
            (ErrorKind::InvalidText, message, range)
        );
        assert!(error.location().is_some());
    }
}

#[test]
fn a_script_gives_the_same_tree_however_its_lines_are_written() {
    let language = compile(SCRIPT).language();
    let tree = |text: &str| language.cst_parser(Start::default()).parse(text).unwrap().to_string();
    let clean = "#a\n\nb ..\n c // d\n#e\n";
    for text in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        format!("\u{feff}{clean}"),
    ] {
        assert_eq!(tree(&text), tree(clean), "{text:?}");
    }
}

#[test]
fn a_refused_contextual_token_is_named_in_the_error() {
    let language = language("terminals { A = 'a', contextual N = /[0-9]+/ } s = A N;");
    assert_eq!(parse(&language, "12").unwrap_err().found(), Some("N"));
}

#[test]
fn keys_and_values_are_told_apart_as_in_toml() {
    let language = language(
        r"terminals { KEY = /[a-z0-9]+/, contextual FLOAT = /[0-9]+\.[0-9]+/, contextual INT = /[0-9]+/,
                      contextual TRUE = 'true', contextual HEAD = '[[', DOT = '.', EQ = '=', L = '[', R = ']' }
          skip ' '; s = KEY % '.' '=' value | '[[' KEY ']' ']'; value = FLOAT | INT | TRUE | '[' value ']';",
    );
    assert_eq!(names(&language, "1.5 = 1.5"), "KEY DOT KEY EQ FLOAT");
    assert_eq!(names(&language, "true = [[1]]"), "KEY EQ L L INT R R");
    assert_eq!(names(&language, "[[1]]"), "HEAD KEY R R");
    // An unmarked word is never split.
    assert_eq!(names(&language, "a = truer"), "KEY EQ KEY");
    let alone: Vec<_> = language.lex("true 1").map(|it| it.unwrap().kind).collect();
    assert_eq!(alone, ["TRUE", "KEY"].map(|name| language.terminal(name).unwrap()));
}

#[test]
fn a_contextual_operator_is_accepted_if_some_token_of_it_would_be() {
    let language = language(
        "terminals { N = '1', contextual prec OP = '<<', LT = '<' } s = e | '<' '<' e; e = e OP e | N;",
    );
    assert_eq!(names(&language, "<<1<<1<<1"), "LT LT N OP N OP N");
}

#[test]
fn a_fragment_keeps_its_own_flags_and_groups() {
    let language = language(
        r"fragment LOW = /(a|b)/; fragment ANY = /(?i)c/; fragment BOTH = /(?&LOW)?(?&ANY)/; fragment END = 'end'i;
          terminals { X = /(?i)x(?&LOW)/, Y = /(?&BOTH)y/, Z = /[(?&END)]/, W = /(?&LOW)(=+)(?&END)(?!(?&LOW))/ until '\1' }
          s = t*; t = X | Y | Z | W;",
    );
    assert_eq!(names(&language, "XaaCy&a==eNd=.=="), "X Y Z W");
    assert!(["XA", "cY", "a=enda="].iter().all(|text| parse(&language, text).is_err()));
}

#[test]
fn a_lookahead_can_leave_a_shorter_match() {
    let language = language("terminals { N = /[0-9]+(?![a-z])/, W = /[0-9][a-z]/ } s = N W;");
    assert_eq!(trace(&language, "12a"), ["N 0..1", "W 1..3"]);
}

#[test]
fn an_opener_beats_a_longer_match() {
    let language =
        language(r"terminals { X = 'x' } skip /--[^\n]*/, /--\[(=*)\[/ until ']\1]'; s = X*;");
    assert_eq!(names(&language, "--[=[ ]] ]=]x--[=x"), "X");
}

#[test]
fn the_nearest_mode_wins_a_tie() {
    let language = language(
        "terminals { A = 'x', GO = '>' -> push c } mode b extends main { terminals { B = /x/ } }
         mode c extends b { skip '<' -> pop; } s = t*; t = A | B | GO;",
    );
    assert_eq!(names(&language, "x>x<x"), "A GO B A");
}

#[test]
fn pushes_are_limited_like_the_stack() {
    let language = language("terminals { X = 'x' } skip '(' -> push main, ')' -> pop; s = X;");
    let parse =
        |text: &str| language.cst_parser(Start::default()).with_max_depth(3).parse(text).map(drop);
    assert_eq!(parse(")(((x))))"), Ok(()));
    let error = parse("((((x))))").unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::DepthLimit, 3..4));
}
