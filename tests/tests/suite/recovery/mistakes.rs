//! One mistake stays one mistake.

use gazelle_runtime::dynamic::{Language, Start, Visit};
use gazelle_runtime::{ErrorKind, RepairedError};
use gazelle_tests::compile;
use gazelle_tests::ledger::Counted;
use gazelle_tests::scratch::Scratch;

use super::{descriptions, json};

const CALLS: &str = r#"start file;
    terminals { N = /[a-z]+/, LP = "(", RP = ")", COMMA = ",", SEMI = ";" } skip /\s+/;
    file = (e ";")*; e = N | N "(" (e % ",")? ")" => call;"#;

fn assignments(string: &str) -> Language {
    let terminals = format!(r#"NAME = /[a-z]+/, STRING = {string}, EQ = "=", SEMI = ";""#);
    let rules = r#"file = stmt*; stmt = NAME "=" STRING ";";"#;
    compile(&format!(r"start file; terminals {{ {terminals} }} skip /\s+/; {rules}")).language()
}

fn errors(language: &Language, max_depth: usize, text: &str) -> Vec<RepairedError> {
    let tables = Counted::new(language);
    let recovered = tables.audit(&mut tables.parser(max_depth), text);
    assert!(recovered.value.is_some(), "{text}");
    recovered.errors
}

/// The text of each node of `rule`.
fn nodes<'t>(language: &Language, rule: &str, text: &'t str) -> Vec<&'t str> {
    let recovered = language.cst_parser(Start::default()).recovering().parse(text, &mut ());
    let tree = recovered.unwrap().value.unwrap();
    let text_of = |visit| match visit {
        Visit::Enter(node) if node.name() == rule => Some(&text[node.range()]),
        _ => None,
    };
    tree.root().walk().filter_map(text_of).collect()
}

#[test]
fn no_repair_opens_a_bracket_that_nothing_closes() {
    let (language, rest) = (compile(CALLS).language(), "go(on);\n".repeat(200));
    for first in ["f(a b c, d e, g);", "f(a b c d);", "f(a, (b;", "f a, b);", "f(a;", "f(g(h(a;"] {
        let text = format!("{first}\n{rest}");
        let lines: Vec<_> =
            errors(&language, 100, &text).iter().map(|it| it.error().line()).collect();
        assert!(
            lines.len() <= 3 && lines.iter().all(|&line| line == Some(1)),
            "{first}: {lines:?}"
        );
        assert_eq!(nodes(&language, "e", &text).iter().filter(|&&it| it == "go(on)").count(), 200);

        let mut parser = language.cst_parser(Start::default()).recovering();
        language.lex(&text).for_each(|it| parser.push_lexeme(it.unwrap(), &mut ()).unwrap());
        assert!(parser.finish(&mut ()).unwrap().errors.len() <= 3, "{first}");
    }
}

#[test]
fn a_string_that_is_not_closed_is_one_mistake() {
    let (prose, rest) = ("pay 5, or 6; ".repeat(80), "b = \"x y\";\n".repeat(30));
    let (triple, triple_rest) = (r#"'"""' until '"""'"#, rest.replace('"', r#"""""#));
    for (string, text) in [
        (r#"/"[^"\n]*"/"#, format!("a = \"{prose}\n{rest}")),
        (r#"/"[^"]*"/"#, format!("a = \"{prose}\n{rest}")),
        (r#"'"' until '"'"#, format!("a = \"{prose}\n{rest}")),
        (triple, format!("a = \"\"\"{prose}\n{prose}\"\";\n{triple_rest}")),
    ] {
        let language = assignments(string);
        let errors = errors(&language, 100, &text);
        let titles: Vec<_> = errors.iter().map(|it| it.diagnostic(&text).title).collect();
        assert_eq!(titles, ["this string is not closed"], "{string}");
        assert_eq!(errors[0].error().range().start, 4);
        assert_eq!(nodes(&language, "stmt", &text).len(), 31, "{string}");
    }
}

#[test]
fn the_last_string_of_a_text_does_not_swallow_the_rest() {
    let language = compile(include_str!("../../../fixtures/blocks.gzl")).language();
    let text = "print '''a\n, b''\nif c:\n  d\n";
    assert_eq!(errors(&language, 100, text).len(), 1);
    assert_eq!(nodes(&language, "statement", text)[1..], ["if c:\n  d\n", "d\n"]);
}

#[test]
fn a_closed_string_is_not_blamed_for_a_mistake_after_it() {
    let text = "a = \"b;\nc = d;\n\"e;\nf = \"g\";";
    assert_eq!(descriptions(&assignments(r#"/"[^"]*"/"#), text), ["2: deleted NAME"]);
}

#[test]
fn what_a_broken_string_holds_is_not_read_as_code() {
    assert_eq!(descriptions(&json(), r#"[1, "a\qb, c: d", 2]"#), ["5: took the text as STRING"]);
    assert_eq!(descriptions(&json(), "[\"a, \"b\",\n 1, 2]").len(), 1);
}

#[test]
fn a_fallback_at_the_depth_limit_ends() {
    let language = compile(
        r#"start e; terminals { LP = "(", RP = ")", K = "k" fallback NAME, NAME = /[a-z]/ }
        e = "(" e ")" => nested | NAME => name | ")" K => odd;"#,
    );
    let language = language.language();
    for max_depth in 0..5 {
        assert!(!errors(&language, max_depth, "(((k))").is_empty());
    }
}

#[test]
fn a_list_that_is_too_deep_is_one_error() {
    let language =
        compile(r#"start l; terminals { N = "n", SEMI = ";" } l = _ => end | N ";" l => more;"#);
    let language = language.language();
    let mut parser = language.cst_parser(Start::default()).recovering();
    let errors = parser.parse(&"n;".repeat(6000), &mut ()).unwrap().errors;
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it.error().kind())), [ErrorKind::DepthLimit]);
}

#[test]
fn what_stays_after_pops_ends_before_them() {
    let language = compile(
        r#"start all; terminals { NAME = /[a-z]/, LP = "(", RP = ")", SEMI = ";" } skip " ";
        all = item*; item = NAME => name | NAME "(" NAME ")" => call | error ";" => bad;"#,
    );
    assert_eq!(nodes(&language.language(), "item", "a ( b b ;"), ["a", "( b b ;"]);
}

#[test]
fn a_repair_does_not_depend_on_distant_text() {
    let language = compile(CALLS).language();
    let near = "f(a, g(b));\n".repeat(200) + "f(a b);\n" + &"f(a, g(b));\n".repeat(800);
    let alone = descriptions(&language, &near);
    assert_eq!(alone.len(), 1);
    for distant in ["a; b; c;\n", ") ) , ( ; a a\n"] {
        let text = distant.repeat(300) + &near;
        assert_eq!(descriptions(&language, &text).last(), alone.last());
    }
}

#[test]
fn errors_outlive_a_failed_action() {
    let scratch = Scratch::with_runtime();
    let grammar =
        r#"start list; terminals { N: _ = /[0-9]+/, SEMI = ";" } skip /\s/; list = (N ";")*;"#;
    scratch.generate("g", grammar, &[]);
    let program = r#"mod g;
        use gazelle_runtime::{Ignore, ParseError};
        struct Bytes;
        impl g::Types for Bytes { type Error = ParseError; type N = u8; type List = Ignore; }
        impl g::Lex<'_> for Bytes {
            fn n(&mut self, text: &str) -> Result<u8, ParseError> {
                text.parse().map_err(|_| ParseError::custom("too large", 0..0))
            }
        }
        fn main() {
            for text in ["1;\n2 3; 4; ?\n5; 300; 6 7;", "1; 2 300;"] {
                let mut parser = g::Parser::new().recovering();
                let failure = parser.parse(text, &mut Bytes).unwrap_err();
                let places: Vec<_> =
                    parser.take_errors().iter().map(|it| (it.error().line(), it.error().column())).collect();
                println!("{} {places:?}", failure.message());
            }
        }"#;
    let expected = "too large [(Some(2), Some(3)), (Some(2), Some(9))]\ntoo large []\n";
    assert_eq!(scratch.run(program, ""), expected);
}
