//! The Python grammar and the outline tool.

mod cases;
mod cpython;
mod groups;
mod judge;

use std::fs;
use std::path::Path;
use std::process::Command;

use python_outline::ast::{self, Expr, Stmt};
use python_outline::mistakes::{MistakeKind, Typist};

#[test]
fn valid_texts_are_accepted() {
    for text in [cases::VALID, cases::VALID_SINCE_3_12, cases::LET_THROUGH].concat() {
        assert_eq!(ast::parse(text).err(), None, "{text}");
    }
}

#[test]
fn invalid_texts_are_refused() {
    for text in cases::INVALID {
        assert!(ast::parse(text).is_err(), "{text}");
    }
}

#[test]
fn lexical_mistakes_have_their_own_messages() {
    for &(text, message) in cases::LEXICAL_MISTAKES {
        assert_eq!(ast::parse(text).unwrap_err().message(), message, "{text}");
    }
}

#[test]
fn operators_group_by_precedence() {
    let text = "not -a ** b.c(d) * e < f or g";
    let part = |group: &String| {
        let (start, end) = group.split_once(':').unwrap().1.split_once("..").unwrap();
        &text[start.parse().unwrap()..end.parse().unwrap()]
    };
    let mut parts: Vec<&str> = groups::of(text, true).iter().map(part).collect();
    parts.sort_by_key(|part| part.len());
    let inner = ["b.c", "b.c(d)", "a ** b.c(d)", "-a ** b.c(d)", "-a ** b.c(d) * e"];
    let outer = ["-a ** b.c(d) * e < f", "not -a ** b.c(d) * e < f", text];
    assert_eq!(parts, [&inner[..], &outer].concat());
}

#[test]
fn parentheses_after_with_hold_the_items_where_they_can() {
    for (text, count) in [("with (a, b): c", 2), ("with (a, b) as c: d", 1), ("with (a, *b): c", 1)]
    {
        let Stmt::With { items, .. } = &ast::parse(text).unwrap().body[0] else { panic!("{text}") };
        assert_eq!(items.len(), count, "{text}");
    }
}

#[test]
fn match_is_a_keyword_only_before_a_block() {
    let module = ast::parse("match (a)\nmatch (a):\n    case b: c\n").unwrap();
    let [Stmt::Expr(Expr::Call { function, .. }), Stmt::Match { .. }] = &module.body[..] else {
        panic!("{module:?}")
    };
    assert!(matches!(&**function, Expr::Name(name) if name.text() == "match"));
}

#[test]
fn each_kind_of_mistake_is_made_where_it_belongs() {
    let text = "if 1: a = 'b', []";
    let typist = Typist::new(text).unwrap();
    let made = |kind| typist.mistake(kind, 1).unwrap().apply(text);
    assert_eq!(made(MistakeKind::DeletedComma), "if 1: a = 'b' []");
    assert_eq!(made(MistakeKind::DeletedColon), "if 1 a = 'b', []");
    assert_eq!(made(MistakeKind::DeletedOperator), "if 1: a  'b', []");
    assert_eq!(made(MistakeKind::DeletedName), "if 1:  = 'b', []");
    assert_eq!(made(MistakeKind::KeywordWithoutLastLetter), "i 1: a = 'b', []");
    assert_eq!(made(MistakeKind::MissingClosingQuote), "if 1: a = 'b, []");
    assert_eq!(made(MistakeKind::InsertedComma).matches(',').count(), 2);
}

/// The command's status, and what it prints on standard output and standard error.
fn outline(name: &str, text: Option<&str>) -> (Option<i32>, String, String) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if let Some(text) = text {
        fs::write(&path, text).unwrap();
    }
    let output = Command::new(env!("CARGO_BIN_EXE_python-outline")).arg(path).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code(), out, error)
}

#[test]
fn the_command_prints_nested_definitions() {
    let text =
        "class A:\r\n  @b\r  async def c():\n    if d:\n      def e(): pass\n\ndef f(): pass";
    let expected = "    1  class A\n    3      async def c\n    5          def e\n    7  def f\n";
    assert_eq!(outline("nested.py", Some(text)), (Some(0), expected.into(), String::new()));
}

#[test]
fn the_command_reports_mistakes_and_goes_on() {
    let (status, out, error) = outline("mistaken.py", Some("def a()\n  pass\ndef b():\n  pass\n"));
    assert_eq!((status, out.as_str()), (Some(1), "    1  def a\n    3  def b\n"));
    assert!(error.contains("mistaken.py:1:8"), "{error}");

    let (status, _, error) = outline("absent.py", None);
    assert!(status == Some(1) && error.contains("cannot read"), "{error}");
}

#[test]
fn the_command_takes_a_very_long_sum() {
    let text = format!("def a(): return 1{}", " + 1".repeat(50_000));
    assert_eq!(outline("long.py", Some(&text)).1, "    1  def a\n");
}
