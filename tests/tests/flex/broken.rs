//! Files that are wrong, or too large.

use gazelle_tests::random::Rng;

use crate::{GRAMMAR, Lexer, messages, try_import};

fn refusal(lexer: &str) -> String {
    let error = try_import(GRAMMAR, lexer.as_bytes()).expect_err(lexer);
    assert_eq!(error.source().name(), "g.l");
    messages(&error).join("\n")
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    for (lexer, expected) in [
        ("", "1: expected `%%`, found the end of the file"),
        (GRAMMAR, "1: flex has no such directive"),
        ("%{\nint x;\n%%\n", "1: this `%{` is never closed"),
        ("N a\nN b\n%%\n", "2: `N` is defined twice"),
        ("%%\n{N} ;", "2: `N` is not defined"),
        ("%%\n<X>a ;", "2: the start condition `X` is not declared"),
        ("%x X\n%%\n<X>{\na ;", "3: this scope is never closed"),
        ("%%\n(a b) ;", "2: this parenthesis is never closed"),
        ("%%\n[a ;\nb] ;", "2: this class is never closed"),
        ("%%\n\"a ;", "2: this quote is never closed"),
        ("%%\n[z-a] ;", "2: this range runs backwards"),
        ("%%\n[[:vowel:]] ;", "2: flex has no class `vowel`"),
        ("%%\na{3,2} ;", "2: this count is not valid"),
        ("%%\n+ ;", "2: `+` cannot stand here in a pattern"),
        ("%%\na { return A;\n", "2: this code is never closed"),
    ] {
        assert_eq!(refusal(lexer), expected);
    }
}

#[test]
fn what_is_too_large_is_refused() {
    let doubling: String = (1..50).map(|n| format!("D{n} {{D{0}}}{{D{0}}}\n", n - 1)).collect();
    for lexer in [
        "N a{N}\n%%\n{N} ;".into(),
        "N ^{N}{N}\n%%\n{N} ;".into(),
        format!("D0 a\n{doubling}%%\n{{D49}} ;"),
        format!("%option lex-compat\nD0 a\n{doubling}%%\n{{D49}} ;"),
        format!("%%\n{}a ;", "(".repeat(100_000)),
        format!("%%\na{} ;", "*".repeat(100_000)),
        "%%\n(a{1000}){4000000000} ;".into(),
    ] {
        assert!(refusal(&lexer).ends_with("this pattern is too large"));
    }
    assert!(refusal("%%\n[ab]*a[ab]{20} ;").contains("need more than 50000 states"));
}

#[test]
fn an_action_that_is_too_large_stays_as_a_comment() {
    let macros: String = (1..30).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)).collect();
    for action in ["M29".into(), "if (x) ".repeat(5_000), "{".repeat(500) + &"}".repeat(500)] {
        let lexer = Lexer::new(format!("%{{\n{macros}%}}\n%%\na {action};\n"));
        assert!(lexer.warnings()[0].ends_with("too large to follow"));
    }
}

#[test]
fn a_damaged_file_is_refused_or_gives_a_grammar() {
    const PIECES: &[&str] = &[
        "{", "}", "(", ")", "[", "]", "\"", "'", "\\", "/", "/*", "*", "%%", "%{", "\n", " ", "<",
        "$", "^", "|", "é", "\0", "\n#", "if (", "return ", "BEGIN ", "{0}", "\\x80", "?", ":",
        ",",
    ];
    let (mut rng, mut imported, mut refused) = (Rng(7), 0, 0);
    for _ in 0..600 {
        let mut text: Vec<char> = crate::random::lexer(&mut rng).chars().collect();
        for _ in 0..=rng.below(2) {
            let at = rng.below(text.len());
            text.splice(at..text.len().min(at + rng.below(3)), rng.pick(PIECES).chars());
        }
        let text: String = text.into_iter().collect();
        match try_import(GRAMMAR, text.as_bytes()) {
            Ok(_) => imported += 1,
            Err(error) => {
                assert_eq!(error.source().name(), "g.l", "{text}\n{error}");
                assert!(error.to_string().contains("g.l:"));
                refused += 1;
            }
        }
    }
    assert!(imported > 100 && refused > 100, "{imported} imported, {refused} refused");
}
