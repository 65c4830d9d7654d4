//! Which conflicts a mark forks, and what the parser says inside a fork.

use gazelle_gen::explain::Examples;
use gazelle_runtime::dynamic::Start;
use gazelle_tests::compile;

/// The number of forks and of conflicts that are left.
fn counts(rules: &str) -> (usize, usize) {
    let compiled = compile(&format!("start s; terminals {{ A, B, C, X, Y, Z }} {rules}"));
    (compiled.automaton().forks().len(), compiled.automaton().conflicts().len())
}

#[test]
fn a_mark_forks_the_conflicts_of_its_own_actions() {
    for (rules, expected) in [
        ("s = a X Y | A X Z; a = A;", (0, 1)),
        ("s = a X Y | A X Z; a = A @fork;", (1, 0)),
        ("s = a X Y | A X Z @fork; a = A;", (1, 0)),
        // Neither the shift nor the reduction belongs to the alternative that only holds the rule.
        ("s = a X Y @fork | A X Z; a = A;", (0, 1)),
        ("s = a X Y | A X Z; a = b; inline b = A @fork;", (1, 0)),
        ("s = (A B) X Y @fork | A B X Z;", (1, 0)),
        ("s = a X Y | b X Z; a = A @fork; b = A;", (1, 0)),
        // Shared sugar belongs to the mark only where that alternative uses it.
        ("s = A (X Y) Z A @fork | A X Y Z B | B (X Y) C A | B X Y C B;", (1, 1)),
        ("s = A X+ X Y @fork | B X+ Z;", (0, 0)),
    ] {
        assert_eq!(counts(rules), expected, "{rules}");
    }
}

#[test]
fn forking_comes_last() {
    for rules in [
        "fork; s = A? X Y | X Z;",
        "fork; precedence { left X; } s = s X s | A;",
        "fork; s = a X | b X; a = A @prefer; b = A;",
    ] {
        assert_eq!(counts(rules), (0, 0), "{rules}");
    }
}

#[test]
fn expect_counts_only_what_is_not_forked_and_an_idle_mark_is_pointed_out() {
    let check = |rules: &str| {
        let text = format!("start s; terminals {{ A, B, X, Y }} {rules}");
        compile(&text).check(Examples::Search).to_string()
    };
    assert_eq!(check("expect 1 sr; s = a X Y | A X X | s B s; a = A @fork;"), "");
    let warning = check("s = A B X Y @fork;");
    assert!(warning.starts_with("warning: this `@fork` forks nothing"), "{warning}");
}

const SECTIONS: &str = r#"start file;
    terminals { NAME = /[a-z]+/, NUM = /[0-9]+/, COLON = ":", IS = "=" } skip " ";
    file = section+; section = NAME ":" item+ @fork; item = NAME "=" NUM;"#;

#[test]
fn a_message_describes_the_first_parse_and_expects_what_any_would_take() {
    let language = compile(SECTIONS).language();
    let error = language.cst_parser(Start::default()).parse("a: b = 1 c 2").unwrap_err();
    assert_eq!(error.message(), "unexpected NUM, expected '=' or ':'");
    assert_eq!(error.rules_in_progress()[0].item(), "NAME • '=' NUM");
}

#[test]
fn a_repair_can_revive_any_parse() {
    let language = compile(SECTIONS).language();
    for (text, repair, sections) in [
        ("a: b = 1 c d = 2 e = 3", "inserted ':'", 2),
        ("a: b = 1 c 2 d = 3 e = 4", "inserted '='", 1),
        ("a: b = 1 c", "inserted '=' NUM", 1),
    ] {
        let mut parser = language.cst_parser(Start::default()).recovering();
        let recovered = parser.parse(text, &mut ()).unwrap();
        let repairs: Vec<String> =
            recovered.errors.iter().map(|it| it.description().into()).collect();
        assert_eq!(repairs, [repair], "{text}");
        assert_eq!(recovered.value.unwrap().root().children().count(), sections, "{text}");
    }
}

#[test]
fn the_lexer_asks_all_parses() {
    let language = compile(
        r#"start s;
        terminals { A = "a", X = "x", contextual XX = "xx", KEY = "k" fallback NAME, NAME = /[k-n]/ }
        skip " ";
        s = p A XX => joined | q A X X => apart | p A A KEY => key | q A A NAME => name
          | q A X NAME => only_name;
        p = A @fork; q = A;"#,
    )
    .language();
    for (text, label) in
        [("a a xx", "joined"), ("a a x x", "apart"), ("a a a k", "key"), ("a a x k", "only_name")]
    {
        let tree = language.cst_parser(Start::default()).parse(text).unwrap();
        assert_eq!(tree.root().label(), Some(label));
    }
}
