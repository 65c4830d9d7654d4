//! Settings and errors, from text.

use crate::parse;

fn settings(text: &str) -> Vec<String> {
    parse(text).unwrap().iter().map(|(path, value)| format!("{path} = {value}")).collect()
}

#[test]
fn indentation_opens_and_closes_sections() {
    let text = "a:\n  b:\n     c: int = 1\n\n # note\n     d: int = 2\r\ne:\n f:\n  g: int = 3";
    assert_eq!(settings(text), ["a.b.c = 1", "a.b.d = 2", "e.f.g = 3"]);
    assert!(settings("\n  # nothing\n").is_empty());
}

#[test]
fn brackets_suspend_the_layout() {
    let text = "a:\n  b: list<int> = [\n1,\n      2,\n]\n  c: int = 3\n";
    assert_eq!(settings(text), ["a.b = [1, 2]", "a.c = 3"]);
}

#[test]
fn a_shift_is_split_only_in_a_type() {
    assert_eq!(settings("a: list<list<int>>= [[64 >> 1 + 1], []]"), ["a = [[16], []]"]);
    assert_eq!(settings("a: list<list<list<bool>>> = [[[8 >> 1 > 3]]]"), ["a = [[[true]]]"]);
}

#[test]
fn a_hole_in_a_string_holds_an_expression() {
    let text = r##"a: string = "# ${8 >> 1} $5 \${ ${"x\"${1 < 2}"} ${"}"}\\""##;
    assert_eq!(settings(text), [r##"a = "# 4 $5 ${ x\"true }\\""##]);
    assert_eq!(
        settings("a:\n  b: string = \"${1 + # one\n2}\"\n  c: string = \"\""),
        ["a.b = \"3\"", "a.c = \"\""]
    );
}

#[test]
fn line_endings_tabs_and_a_byte_order_mark_change_nothing() {
    let clean =
        &format!("# note\n\n{}  # end\nlast: list<int> = [\n]\n", include_str!("../sample.txt"));
    assert_eq!(settings(clean).len(), 5);
    for text in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("    ", "\t"),
        format!("\u{feff}{clean}"),
        clean.trim_end().into(),
    ] {
        assert_eq!(settings(&text), settings(clean), "{text:?}");
    }
}

#[test]
fn an_error_has_its_place() {
    let deep = format!("a: int = {}", "[".repeat(100_000));
    for (text, line, column, message) in [
        ("a: list<int>> = []", 1, 13, "unexpected '>'"),
        ("a:\nb: int = 1", 2, 1, "unexpected name, expected an indented line"),
        ("a: int = 1\n b: int = 2", 2, 2, "unexpected indented line"),
        ("a:\n  b: int = 1\n c: int = 2", 3, 1, "this indentation matches"),
        ("a:\n\tb: int = 1\n        c: int = 2", 3, 1, "this indentation matches"),
        ("a: string = \"b\nc\"", 1, 15, "a string must end on its own line"),
        ("a: string = \"\\n\"", 1, 14, "only a quote"),
        ("a: string = \"${}\"", 1, 16, "unexpected '}', expected an expression"),
        ("a: string = \"${1)\"", 1, 17, "unexpected ')'"),
        ("a: int = (1\n", 1, 12, "unexpected end of input"),
        ("a: int = é", 1, 10, "unrecognised text"),
        ("a: int = 99999999999999999999", 1, 10, "this number is too large"),
        ("a: int = 1 + (1 << 63)", 1, 15, "the result is out of range"),
        ("a: string = \"${[]}\"", 1, 14, "a list cannot"),
        ("a: int = [] + 1", 1, 10, "both operands"),
        ("a: list<int> = [1 < 2]", 1, 1, "the value is not"),
        (&deep, 1, 505, "nested too deeply"),
    ] {
        let error = parse(text).unwrap_err().located(text);
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
        assert!(error.message().starts_with(message), "{error}");
    }
}
