//! The format of `--tokens`: `NAME[:text][@<n|@>n|@=n|@shift|@reduce]`, apart by white space.

use std::collections::BTreeMap;

use gazelle_gen::grammar::{Grammar, TerminalId};
use gazelle_runtime::dynamic::Token;
use gazelle_runtime::{Lexeme, ParseError, Precedence, Resolution};

use super::Input;

pub struct TokenReader<'g>(BTreeMap<&'g str, TerminalId>);

/// One word, taken apart.
pub struct Word<'t> {
    name: &'t str,
    pub text: &'t str,
    /// What follows the `@`.
    mark: Option<&'t str>,
}

impl<'t> Word<'t> {
    /// The text may hold an `@` too, so only what looks like a mark is one.
    pub fn new(word: &'t str) -> Self {
        let is_level = |mark: &str| {
            mark.strip_prefix(['<', '>', '=']).is_some_and(|level| {
                !level.is_empty() && level.bytes().all(|byte| byte.is_ascii_digit())
            })
        };
        let marked = word
            .rsplit_once('@')
            .filter(|&(_, mark)| is_level(mark) || mark == "shift" || mark == "reduce");
        let (body, mark) = marked.map_or((word, None), |(body, mark)| (body, Some(mark)));
        let (name, text) = body.split_once(':').unwrap_or((body, ""));
        Self { name, text, mark }
    }
}

impl<'g> TokenReader<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let declared =
            grammar.terminals().iter().filter(|&(id, _)| id >= TerminalId::FIRST_DECLARED);
        Self(declared.map(|(id, terminal)| (terminal.name.as_str(), id)).collect())
    }

    pub(super) fn read<'t>(
        &'t self,
        text: &'t str,
    ) -> impl Iterator<Item = Result<Input<'t>, ParseError>> {
        let mut end = 0;
        text.split_whitespace().map(move |whole| {
            let start = text.len() - text[end..].trim_start().len();
            end = start + whole.len();
            let invalid = |message: String| ParseError::invalid_text(message, start..end);
            let word = Word::new(whole);
            let kind = *self
                .0
                .get(word.name)
                .ok_or_else(|| invalid(format!("{:?} is no declared terminal", word.name)))?;
            let token = word
                .mark
                .map(|mark| {
                    marked(Token::new(kind), mark)
                        .ok_or_else(|| invalid("a level goes up to 255".into()))
                })
                .transpose()?;
            Ok(Input { lexeme: Lexeme { kind, text: word.text, range: start..end }, token })
        })
    }
}

fn marked(token: Token, mark: &str) -> Option<Token> {
    Some(match mark.split_at(1) {
        ("<", level) => token.with_precedence(Precedence::Left(level.parse().ok()?)),
        (">", level) => token.with_precedence(Precedence::Right(level.parse().ok()?)),
        ("=", level) => token.with_precedence(Precedence::NonAssoc(level.parse().ok()?)),
        _ => token.with_resolution(if mark == "reduce" {
            Resolution::Reduce
        } else {
            Resolution::Shift
        }),
    })
}
