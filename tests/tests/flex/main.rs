//! `import --lexer`.

mod actions;
mod broken;
mod conditions;
mod examples;
mod oracle;
mod patterns;
mod random;

use gazelle_gen::Settings;
use gazelle_gen::diagnostic::Diagnostics;
use gazelle_gen::explain::Examples;
use gazelle_gen::yacc::{self, Imported};
use gazelle_runtime::dynamic::{Language, Start, Symbol};

/// The grammar for most tests. It takes any sequence of its tokens.
const GRAMMAR: &str = "%token A B C D END 0\n%%\ns: %empty | s t;\nt: A | B | C | D | '+' | '-';\n";

fn try_import(grammar: &str, lexer: &[u8]) -> Result<Imported, Diagnostics> {
    yacc::import_with_lexer("g.y", grammar.as_bytes(), "g.l", lexer, &Settings::default())
}

/// Each message, after its line.
fn messages(diagnostics: &Diagnostics) -> Vec<String> {
    let placed = diagnostics.iter().zip(diagnostics.locations());
    placed.map(|(message, at)| format!("{}: {}", at.line, message.message())).collect()
}

/// An imported pair of files, which `check` has accepted.
struct Lexer {
    imported: Imported,
    language: Language,
}

impl Lexer {
    #[track_caller]
    fn new(lexer: impl AsRef<[u8]>) -> Self {
        Self::with_grammar(GRAMMAR, lexer)
    }

    #[track_caller]
    fn with_grammar(grammar: &str, lexer: impl AsRef<[u8]>) -> Self {
        let imported = try_import(grammar, lexer.as_ref())
            .unwrap_or_else(|error| panic!("{}\n{error}", String::from_utf8_lossy(lexer.as_ref())));
        let compiled = gazelle_tests::compile(&imported.text);
        let messages = compiled.check(Examples::Skip);
        assert!(!messages.has_errors(), "{}\n{messages}", imported.text);
        Self { language: compiled.language(), imported }
    }

    /// Each token as `NAME:text`, up to the first `error`.
    fn tokens(&self, text: &str) -> Vec<String> {
        let mut tokens = Vec::new();
        for lexeme in self.language.lex(text) {
            let Ok(lexeme) = lexeme else {
                tokens.push("error".into());
                break;
            };
            let name = self.language.name(Symbol::Terminal(lexeme.kind));
            tokens.push(format!("{name}:{}", lexeme.text));
        }
        tokens
    }

    fn parses(&self, text: &str) -> bool {
        self.language.cst_parser(Start::default()).parse(text).is_ok()
    }

    fn warnings(&self) -> Vec<String> {
        messages(self.imported.lexer_warnings.as_ref().unwrap())
    }

    #[track_caller]
    fn assert_lexes(&self, text: &str, tokens: &str) {
        assert_eq!(self.tokens(text).join(" "), tokens, "{text:?}\n{}", self.imported.text);
    }

    #[track_caller]
    fn assert_has(&self, pieces: &[&str]) {
        for piece in pieces {
            assert!(self.imported.text.contains(piece), "no `{piece}` in:\n{}", self.imported.text);
        }
    }
}

/// A flex file, a text, and the tokens that flex makes of it.
type Case = (&'static str, &'static str, &'static str);

fn assert_import_lexes(cases: &[Case]) {
    cases.iter().for_each(|(lexer, text, tokens)| Lexer::new(lexer).assert_lexes(text, tokens));
}

/// Shows that the tokens in `cases` really are flex's.
fn assert_flex_lexes(cases: &[Case]) {
    for (lexer, text, tokens) in cases {
        assert_eq!(oracle::tokens(lexer, &[text])[0].join(" "), *tokens, "{lexer}");
    }
}
