//! Two push parsers composed: the actions of the generated one push to the loaded one.

use std::ops::Range;

use gazelle_runtime::dynamic::{Cst, CstParser, Language, Start, TerminalId, Token};
use gazelle_runtime::{Action, ParseError, Precedence};

use crate::tokens::{self, Associativity};

/// Parses the tokens that `text` spells. Errors and ranges of both parsers are in bytes of it.
pub fn parse<'l>(language: &'l Language, text: &str) -> Result<Cst<'l>, ParseError> {
    let mut feed = Feed { language, parser: language.cst_parser(Start::default()), range: 0..0 };
    tokens::parse(text, &mut feed)?;
    feed.parser.finish()
}

struct Feed<'l> {
    language: &'l Language,
    parser: CstParser<'l>,
    range: Range<usize>,
}

impl tokens::Types for Feed<'_> {
    type Error = ParseError;
    type Name = Option<TerminalId>;
    type Level = Option<u8>;
    type Token = ();
    type Associativity = Associativity;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }
}

/// Bad text is `None` here, and becomes an error in the action, which knows its range.
impl tokens::Lex<'_> for Feed<'_> {
    fn name(&mut self, text: &str) -> Result<Option<TerminalId>, ParseError> {
        Ok(self.language.terminal(text))
    }

    fn level(&mut self, text: &str) -> Result<Option<u8>, ParseError> {
        Ok(text.parse().ok())
    }
}

impl Action<tokens::Token<Self>> for Feed<'_> {
    fn build(&mut self, node: tokens::Token<Self>) -> Result<(), ParseError> {
        let tokens::Token::Token { terminal, precedence } = node;
        let invalid = |message| ParseError::custom(message, self.range.clone());
        let mut token = Token::new(terminal.ok_or_else(|| invalid("no terminal has this name"))?);
        if let Some((associativity, level)) = precedence {
            let level = level.ok_or_else(|| invalid("a level is at most 255"))?;
            token = token.with_precedence(match associativity {
                Associativity::Left => Precedence::Left(level),
                Associativity::Right => Precedence::Right(level),
                Associativity::Nonassoc => Precedence::NonAssoc(level),
            });
        }
        self.parser.push_at(token, self.range.clone())
    }
}
