//! Files with mistakes.

use gazelle_tests::random::Rng;

use crate::{SHELL, import, messages, try_import};

#[test]
fn each_mistake_has_its_line() {
    let cases = [
        ("", "1: expected `%%`, found the end of the file"),
        ("%token A\ns: A;", "2: expected `%%`, found `s`"),
        ("%token A\n%%\n", "3: expected a rule, found the end of the file"),
        ("\n%{ int x;\n%%\ns: ;", "2: this `%{` is never closed"),
        ("%%\ns: { {\n} ;", "2: this `{` is never closed"),
        ("%%\ns: {\n\"} ;", "3: this string is never closed"),
        ("%%\ns: ;\n/* t: ;", "3: this comment is never closed"),
        ("%%\ns: 'a\n;", "2: this literal is never closed"),
        ("%%\ns: '\\q';", "2: unknown escape"),
        ("%%\ns: '\\x100';", "2: unknown escape"),
        ("%%\ns: '';", "2: a literal cannot be empty"),
        ("\n%token <int A\n%%\ns: A;", "2: this `<` is never closed"),
        ("%%\ns: 'a'[x\n];", "2: this `[` is never closed"),
        ("%%\ns: 'a';\nt 'b';", "3: expected `:`, found 'b'"),
        ("%%\ns: 'a'\n 7;", "3: expected a symbol, an action, `|` or `;`, found `7`"),
        ("%%\ns: 'a' %prec\n;", "3: expected a token, found `;`"),
        ("%%\ns: 'a' %prec 'a'\n%prec 'a';", "3: `%prec` is given twice"),
        ("%%\ns: 'a'\n%empty;", "3: `%empty` stands in a rule that is not empty"),
        ("%%\ns: 'a'\n| t;", "3: `t` is no token, and has no rule"),
        ("%token A\n%%\ns: A;\nA: ;", "4: `A` is both a token and a rule"),
        ("%%\ns: ;\nerror: ;", "3: `error` is both a token and a rule"),
        ("%left A\n%right A\n%%\ns: A;", "2: `A` is given a precedence twice"),
        ("%token A\n%start A\n%%\ns: A;", "1: `A` is a token, but `%start` needs a rule"),
        ("\n%start t\n%%\ns: ;", "2: `t` is no token, and has no rule"),
        ("%%\n\ns: s 'a';", "3: the start rule `s` matches nothing"),
        ("%%\ns: 'a'\n| t;\nt: s;", "3: `s` derives itself"),
    ];
    for (text, message) in cases {
        assert_eq!(messages(&try_import(text).unwrap_err()), [message], "{text}");
    }
}

#[test]
fn limits_are_named() {
    let tokens: String = (0..10_001).map(|number| format!("%token T{number}\n")).collect();
    let cases = [
        (
            format!("%%\ns: {};", "a".repeat(1001)),
            "2: this symbol is longer than the limit of 1000",
        ),
        (
            format!("%%\ns: {};", "'a' ".repeat(1001)),
            "2: this rule is longer than the limit of 1000",
        ),
        (tokens + "%%\ns: T0;", "10001: more terminals than the limit of 10000"),
    ];
    for (text, message) in cases {
        let found = messages(&try_import(text).unwrap_err());
        assert!(found[0].starts_with(message), "{found:?}");
    }
    let nested = format!("%%\ns: {}{};", "{".repeat(100_000), "}".repeat(100_000));
    assert_eq!(import(&nested).0.actions, 1);
}

#[test]
fn a_mutated_file_is_imported_or_refused_with_a_place() {
    const PIECES: &str = "%% %{ %} { } ' \" ` \\ /* */ // < > [ ] : ; | -> _( % %prec %empty %left \
        %token %start %epp %nterm error exp script 0 é r#\" R\"( $1 \n \0";
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut rng = Rng(6);
    let (mut imported, mut refused) = (0, 0);
    for _ in 0..1000 {
        let mut bytes = SHELL.as_bytes().to_vec();
        for _ in 0..1 + rng.below(3) {
            let at = rng.below(bytes.len() + 1);
            let end = bytes.len().min(at + rng.below(20));
            match rng.below(8) {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, rng.below(256) as u8),
                2 | 3 => _ = bytes.drain(at..end),
                4 => {
                    let (copy, to) = (bytes[at..end].to_vec(), rng.below(bytes.len() + 1));
                    bytes.splice(to..to, copy);
                }
                _ => _ = bytes.splice(at..at, rng.pick(&pieces).bytes()),
            }
        }
        match try_import(&bytes) {
            Ok(result) => {
                imported += 1;
                assert!(!gazelle_tests::compile(&result.text).has_unexpected_conflicts());
                assert_eq!(result.warnings.to_string().is_empty(), result.warnings.is_empty());
            }
            Err(errors) => {
                refused += 1;
                assert!(errors.has_errors() && errors.iter().all(|it| it.span().is_some()));
                assert!(errors.to_string().contains("test.y:"), "{errors}");
            }
        }
    }
    assert!(imported > 120 && refused > 120, "{imported} imported, {refused} refused");
}

#[test]
fn a_lex_file_is_called_one() {
    let first_message = |name, text: &str| {
        let refused = gazelle_gen::yacc::import(name, text.as_bytes(), &Default::default());
        messages(&refused.unwrap_err()).join("\n")
    };
    for (name, text, line) in [
        ("scan.l", "DIGIT [0-9]\n%%\n{DIGIT}+ return NUM;\n", 3),
        ("scan.ll", "%%\nif ECHO;\n", 1),
        ("<stdin>", "%{\n#include <x.h>\n%}\n%option noyywrap\n%%\n. ;\n", 4),
        ("<stdin>", "%%\n[a-z]+ { return NAME; }\n", 2),
    ] {
        let expected = format!("{line}: this file is a lexer for lex or flex, not a yacc grammar");
        assert_eq!(first_message(name, text), expected);
    }
    let grammar = first_message("g.y", "%token A\n%%\n\"s\": A;");
    assert!(grammar.starts_with("3: expected"), "{grammar}");
}
