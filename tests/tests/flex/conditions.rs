//! Start conditions.

use crate::{Case, Lexer, assert_flex_lexes, assert_import_lexes};

const CASES: &[Case] = &[
    ("%x X\n%%\na { BEGIN(X); return A; }\n<X>b BEGIN 0; return B;", "baaba", "A:a B:b A:a"),
    ("%s S\n%%\n<INITIAL>a BEGIN S;\nb return A;\n<S>[a-z] return B;", "bcabca", "A:b A:b B:c B:a"),
    ("%Start S T\n%%\n<S,T>a return A;\n<*>t BEGIN T;\na return B;", "ata", "B:a A:a"),
    (
        "%x X Y\n%%\nx BEGIN(X);\n<X>{\n  /* here */\n  a return A;\n  y BEGIN(Y);\n  <Y>{\n b return B;\n}\n}\n",
        "axabyab",
        "A:a B:b B:b",
    ),
    ("%x X\n%%\nx BEGIN(X);\n<X>\n{\n^a |\nb return A;\n}\n", "xab\na", "A:b A:a"),
    (
        "%option stack\n%x X\n%%\n<*>\"(\" yy_push_state(X);\n<X>\")\" yy_pop_state();\na return A;",
        "a(a(a)a)a",
        "A:a A:a",
    ),
    (
        "%s S\n%x X\n int from;\n%%\ns BEGIN S;\n\"(\" from = YY_START; BEGIN X;\n<X>\")\" BEGIN(from);\n<S>a return B;\na return A;",
        "(a)as(a)a",
        "A:a B:a",
    ),
    (
        "%x X\n%%\nx BEGIN X;\n<X><<EOF>> yyterminate();\n<<EOF>> return END;\na return A;",
        "ax",
        "A:a",
    ),
];

#[test]
fn conditions_change_as_they_do_in_flex() {
    assert_import_lexes(CASES);
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn flex_gives_these_tokens() {
    assert_flex_lexes(CASES);
}

#[test]
fn a_mode_extends_another_only_if_its_own_rules_come_first() {
    let (own, shared) = ("<S>[a-c] return C;\n", "s BEGIN S;\na return A;\n[bd] return B;\n");
    let first = Lexer::new(format!("%s S\n%%\n{own}{shared}"));
    first.assert_has(&["mode S extends main {\n    terminals {\n        C = /[abc]/,\n    }\n}"]);
    first.assert_lexes("asabd", "A:a C:a C:b B:d");
    let last = Lexer::new(format!("%s S\n%%\n{shared}{own}"));
    last.assert_has(&["mode S {"]);
    last.assert_lexes("asabc", "A:a A:a B:b C:c");
}

#[test]
fn a_reentrant_lexer_passes_its_scanner() {
    let lexer = Lexer::new(
        "%option reentrant stack\n%x main\n%%\na yy_push_state(main, yyscanner); return A;\n\
         <main>b yy_pop_state(yyscanner); return B;",
    );
    lexer.assert_lexes("baaba", "A:a B:b A:a");
}

#[test]
fn what_happens_outside_the_rules_gets_a_warning() {
    let lexer = Lexer::new(
        "%x X\n%%\n  BEGIN(X);\n<X>a return A;\n<X><<EOF>> { yyerror(\"open\"); return 0; }\n<<EOF>> return A;",
    );
    let expected = [
        "3: the code before the first rule returns or changes the start condition, and is left behind",
        "5: this rule is left as a comment, since the end of the text is an error only in a mode that a `skip` has pushed",
        "6: this rule is left as a comment, since the end of the text cannot be a token",
    ];
    assert_eq!(lexer.warnings(), expected);
}

#[test]
fn a_token_that_only_the_end_of_the_file_gives_is_the_end_of_input() {
    let grammar = "%token A STOP\n%%\ns: A A STOP { YYACCEPT; };";
    let lexer = Lexer::with_grammar(grammar, "%%\na return A;\n<<EOF>> return STOP;");
    assert!(lexer.parses("aa") && !lexer.parses("a"));
    assert!(lexer.warnings()[0].ends_with("is taken for the end of input"));
}

const UNCLOSED: &str = "<X><<EOF>> { yyerror(\"open\"); return 0; }";

#[test]
fn an_error_at_the_end_of_a_condition_is_kept() {
    for (enter, leave) in [("BEGIN(X)", "BEGIN(INITIAL)"), ("yy_push_state(X)", "yy_pop_state()")] {
        let rules = format!("a return A;\n\"(\" {enter};\n<X>\")\" {leave};\n<X>b return B;");
        let lexer = Lexer::new(format!("%x X\n%%\n{rules}\n{UNCLOSED}"));
        assert_eq!(lexer.warnings(), [""; 0]);
        lexer.assert_lexes("a(ab)ba(a)", "A:a B:b A:a");
        lexer.assert_lexes("a()(b", "A:a B:b error");
    }
}

#[test]
fn switches_stay_where_a_pop_would_lead_elsewhere() {
    for (rules, text, tokens) in [
        ("x BEGIN X;\n<X>y BEGIN Y;", "xya", "B:a"),
        ("y BEGIN Y;\n<INITIAL,Y>x BEGIN X;\n<X>i BEGIN 0;", "yxia", "A:a"),
        ("y BEGIN Y;\nx BEGIN X;\n<X,Y>i BEGIN 0;", "yia", "A:a"),
        ("x { BEGIN X; return C; }\n<X>i BEGIN 0;", "xia", "C:x A:a"),
    ] {
        let lexer =
            Lexer::new(format!("%x X Y\n%%\na return A;\n<Y>a return B;\n{rules}\n{UNCLOSED}"));
        lexer.assert_lexes(text, tokens);
        let shown = lexer.imported.lexer_warnings.unwrap().to_string();
        assert!(shown.contains("enter it with `skip … -> push`"), "{shown}");
    }
}

#[test]
fn text_that_several_rules_collect_gets_a_warning() {
    let warnings = |declared: &str, piece: &str, closer: &str| {
        let grammar = format!("%union {{ char *s; }}\n%token {declared}\n%%\ns: STR;");
        let rules = format!(
            "\\\" BEGIN S;\n<S>[a-z]+ {piece}\n<S>\\\" {{ BEGIN 0; {closer} return STR; }}"
        );
        Lexer::with_grammar(&grammar, format!("%x S\n%%\n{rules}")).warnings()
    };
    let lost =
        ["4: the text that this rule collects is lost, since the rules of `S` become `skip`s"];
    assert_eq!(warnings("<s> STR", "strcat(buffer, yytext);", ""), lost);
    assert_eq!(warnings("STR", "{ buffer[n++] = yytext[0]; }", "yylval = buffer;"), lost);
    assert_eq!(warnings("STR", "strcat(buffer, yytext);", ""), [""; 0]);
    assert_eq!(warnings("<s> STR", "count++;", ""), [""; 0]);
}
