//! Syntax errors, as those who use a parser see them.

use gazelle_runtime::dynamic::{Start, Token};
use gazelle_runtime::{ErrorKind, Location, ParseError};
use gazelle_tests::compile;

const GRAMMAR: &str = r#"
    start program;
    terminals {
        NAME = /[a-zé]+/, NUM as "a number" = /[0-9]+/, LET = "let", EQ = "=", PLUS = "+", STAR = "*", LT = "<",
        LP = "(", RP = ")", LB = "[", RB = "]", COMMA = ",", SEMI = ";", COLON = ":",
    }
    skip /\s+/;
    precedence { nonassoc "<"; left "+"; left "*"; }
    program = stmt*;
    stmt = NAME "=" expr ";" | "let" NAME kind "=" NUM ";";
    kind as "a type" = _ | ":" NAME;
    expr = expr "+" expr | expr "*" expr | expr "<" expr | NAME | NUM | "(" expr ")" => _ | "[" (expr % ",")? "]";
"#;

fn error(text: &str) -> ParseError {
    compile(GRAMMAR)
        .language()
        .cst_parser(Start::default())
        .with_max_depth(20)
        .parse(text)
        .unwrap_err()
}

#[test]
fn a_message_speaks_in_the_grammar_s_terms() {
    let error = error("x = 1 + * 2;");
    assert_eq!(
        error.to_string(),
        "unexpected '*', expected expr\n  at line 1, column 9\n  after: NAME '=' expr '+'\n  in expr: expr '+' • expr"
    );
    assert_eq!(
        (error.kind(), error.token_index(), error.range(), error.found()),
        (ErrorKind::UnexpectedToken, 4, 8..9, Some("STAR"))
    );
    assert_eq!(error.expected().collect::<Vec<_>>(), ["NAME", "NUM", "LP", "LB"]);
    assert_eq!(error.rules_in_progress().iter().map(|at| at.rule()).collect::<Vec<_>>(), ["expr"]);
}

#[test]
fn a_message_looks_through_empty_rules_finished_items_and_sugar() {
    assert_eq!(error("let x 1").message(), "unexpected number, expected a type or '='");
    assert_eq!(error("let x = y").message(), "unexpected NAME, expected a number");
    assert_eq!(error("x = 1 2").message(), "unexpected number, expected ';', '+', '*' or '<'");
    assert_eq!(error("x = 1; ;").message(), "unexpected ';', expected stmt or end of input");
    let in_list = error("x = [1, ]");
    assert_eq!(
        (in_list.message(), in_list.rules_in_progress()[0].item()),
        ("unexpected ']', expected expr", "'[' (expr % ',') ',' • expr ']'")
    );
}

#[test]
fn a_long_list_is_cut_short() {
    let names: Vec<String> = (0..30).map(|index| format!("T{index}")).collect();
    let language = compile(&format!(
        "start s; terminals {{ X, {} }} s = X {};",
        names.join(", "),
        names.join(" | X ")
    ))
    .language();
    let mut parser = language.event_parser(Start::default());
    parser.push(Token::new(language.terminal("X").unwrap())).unwrap();
    let error = parser.finish().unwrap_err();
    assert_eq!(
        error.message(),
        "unexpected end of input, expected T0, T1, T2, T3, T4 or one of 25 more"
    );
    assert_eq!(error.expected().count(), 30);
}

#[test]
fn a_report_shows_the_line_and_the_open_bracket() {
    let text = "\u{feff}é = [(1),\r\n\t(2 + 3];";
    let expected = "f:2:8: error: unexpected ']', expected ')', '+', '*' or '<'
    2 | \t(2 + 3];
      | \t      ^
    2 | \t(2 + 3];
      | \t^ this is still open
  after: '(' expr '+' expr
  in expr: '(' expr • ')'";
    assert_eq!(error(text).report("f", text).to_string(), expected);
    assert_eq!(error("x = [(1),\n2").unclosed(), Some(4..5));
    assert_eq!(error("x = (1 + *").unclosed(), None);
}

#[test]
fn kinds_are_told_apart() {
    assert_eq!(error("x = 1 < 2 < 3;").kind(), ErrorKind::NonAssociative);
    assert_eq!(error(&format!("x = {}", "(".repeat(30))).kind(), ErrorKind::DepthLimit);
    let unlexed = error("é =\r\u{1b}$ 1");
    assert_eq!(
        (unlexed.kind(), unlexed.message()),
        (ErrorKind::InvalidText, r"unrecognised text '\u{1b}$'")
    );
    assert_eq!(
        (unlexed.location(), unlexed.token_index()),
        (Some(Location { line: 2, column: 1 }), 2)
    );
}

#[test]
fn the_error_is_small_and_can_travel() {
    fn travels<T: Send + Sync + std::error::Error + 'static>() {}
    travels::<ParseError>();
    assert_eq!(size_of::<Result<(), ParseError>>(), size_of::<usize>());
}

#[test]
fn the_error_terminal_is_hidden() {
    let language = compile("start s; terminals { N } s = N | error;").language();
    assert_eq!(language.terminal("error"), None);
    assert_eq!(
        language
            .event_parser(Start::default())
            .finish()
            .unwrap_err()
            .expected()
            .collect::<Vec<_>>(),
        ["N"]
    );
}
