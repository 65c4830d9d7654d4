//! Actions, as people write them.

use crate::{Case, GRAMMAR, Lexer, assert_flex_lexes, assert_import_lexes};

const CASES: &[Case] = &[
    ("%%\na return(A);\nb {return B;};\nc { yylval = 1;\n return (int) C; }", "abc", "A:a B:b C:c"),
    ("%%\na %{\n return A;\n%}\nb\nc |\nd | /* same */\ne return B;", "abcde", "A:a B:c B:d B:e"),
    ("%%\np return '+';\nm return '\\055';\nq return '?';", "pmq", "PLUS:p MINUS:m error"),
    ("%%\n\" \" ;\n. return yytext[0];", "+ -?", "PLUS:+ MINUS:- error"),
    ("%%\n[-+*]=? return *yytext;\n. return A;", "+=-a*", "PLUS:+= MINUS:- A:a error"),
    ("%%\na { /* } return B; */ yylval = '}' + *\"}\"; return A; }", "a", "A:a"),
    ("%%\na { // it's not: return B;\n return A; }\nb // return B;", "ab", "A:a"),
    ("%%\na { if (yylval) { yylval = 0; return A; } else return A; }", "a", "A:a"),
    (
        "%%\na { int i; for (i = 0; i < 2; i++) if (i) break; return A; }\nb { break; return B; }",
        "ab",
        "A:a",
    ),
    (
        "%%\na { switch (yylval) { case 1: yylval = 2; break; default: break; } return A; }",
        "a",
        "A:a",
    ),
    ("%%\na { int token = A; return token; }\nb return yylval = B;", "ab", "A:a B:b"),
    ("%%\na return A;\nb return yylex();\nq return 0;\nz yyterminate();", "abaqa", "A:a A:a"),
    (
        "%{\n#define T(x) (yylval = x)\n#define R(x) do { \\\n return T(x); } while (0)\n#define GO return A\n%}\n%%\na GO;\nb R(B);",
        "ab",
        "A:a B:b",
    ),
    (
        "%{\n#ifdef ALONE\n#define R(x) puts(#x)\n#else\n#define R(x) return x\n#endif\n%}\n%%\na {\n#if 0\n return B;\n#endif\n R(A); }",
        "a",
        "A:a",
    ),
    (
        "%{\nint keep(int);\n%}\n%%\na return keep(A);\nb keep(B);\n%%\nint keep(int kind) { yylval++; return kind; }",
        "ab",
        "A:a",
    ),
];

#[test]
fn actions_return_what_they_do_in_flex() {
    assert_import_lexes(CASES);
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn flex_gives_these_tokens() {
    assert_flex_lexes(CASES);
}

#[test]
fn tokens_are_found_in_the_forms_of_cpp_and_under_a_prefix() {
    let grammar = format!("%define api.token.prefix {{TOK_}}\n{GRAMMAR}");
    for action in [
        "return TOK_A;",
        "return yy::parser::token::TOK_A;",
        "return yy::parser::make_A(std::stoi(yytext), loc);",
        "return parser::symbol_type(token::TOK_A, loc);",
        "return static_cast<token_type>(TOK_A);",
        "PASTE(A);",
        "try { yylval->emplace<int>(1); } catch (...) { } return TOK_A;",
    ] {
        let file = format!("%{{\n#define PASTE(x) return TOK_ ## x\n%}}\n%%\na {action}\n");
        let lexer = Lexer::with_grammar(&grammar, file);
        lexer.assert_lexes("a", "A:a");
        assert_eq!(lexer.warnings(), [""; 0], "{action}");
    }
}

#[test]
fn a_rule_that_cannot_be_carried_over_stays_as_a_comment() {
    for (action, reason) in [
        ("REJECT;", "uses `REJECT`"),
        ("eat();", "reads more text with `input`"),
        ("yyless(0); return A;", "puts text back with `yyless` or `unput`"),
        ("return lookup(yytext);", "decides at run time what to return"),
        ("if (is_type(yytext)) return A; return B;", "decides at run time what to return"),
        ("if (wanted) return A;", "decides at run time what to return"),
        ("return wanted ? A : B;", "decides at run time what to return"),
        ("if (--depth == 0) BEGIN(X);", "decides at run time on the next start condition"),
        ("BEGIN(next());", "computes the next start condition"),
        ("yy_pop_state(); yy_pop_state();", "changes the start condition more than once"),
    ] {
        let file = format!("%x X\n%%\nb return B;\na {action}\n%%\nvoid eat() {{ input(); }}");
        let lexer = Lexer::new(file);
        let warning = format!("4: this rule is left as a comment, since its action {reason}");
        assert_eq!(lexer.warnings(), [warning]);
        lexer.assert_has(&["// The rule in line 4 is left out", &format!("//     a {action}\n")]);
        // The default rule does not hide that it is missing.
        lexer.assert_lexes("?ba", "B:b error");
    }
}

#[test]
fn an_action_that_is_carried_over_in_part_gets_a_warning() {
    for (rule, tokens, warning) in [
        ("a yyerror(\"bad\");", "", "reports an error and goes on"),
        ("a yymore();", "", "`yymore` is left behind"),
        ("a if (errno) exit(1); return A;", "A:a", "a check in this action"),
        ("a return token(A, yytext);", "A:a", "`token` is taken to return"),
        ("a RETURN_TOKEN(A);", "A:a", "`RETURN_TOKEN` is taken to return"),
        ("a return MISSING;", "error", "the grammar has no token `MISSING`"),
        ("a ;\n\"/*\" while (input() != '/');\nb return B;", "", "read up to the next `*/`"),
    ] {
        let lexer = Lexer::new(format!("%%\n{rule}\n"));
        lexer.assert_lexes("a/* b */", tokens);
        assert!(matches!(&lexer.warnings()[..], [only] if only.contains(warning)), "{rule}");
    }
}

#[test]
fn an_action_that_fails_becomes_an_error_with_its_message() {
    let lexer =
        Lexer::new("%%\na return A;\n. { yyerror(\"Stray character: %s\", yytext); exit(1); }");
    lexer.assert_has(&["skip /./ -> error \"Stray character\";"]);
    lexer.assert_lexes("a?a", "A:a error");
}
