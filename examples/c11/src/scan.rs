//! The generated lexer, with digraphs, directives and plain words for bad tokens.

use gazelle_runtime::{Lexeme, ParseError};

use crate::grammar::{Lexer, TerminalKind};

type Token<'t> = Lexeme<'t, TerminalKind>;

/// A bad constant or string is still yielded, just before its error, so that recovery need not
/// guess what stood there.
pub struct Scanner<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    pending: Option<ParseError>,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, lexer: Lexer::new(text), pending: None }
    }

    /// The preprocessor leaves line markers and `#pragma` in its output.
    fn is_directive(&self, start: usize) -> bool {
        let before = self.text[..start].trim_end_matches([' ', '\t', '\u{feff}']);
        self.text[start..].starts_with('#') && (before.is_empty() || before.ends_with('\n'))
    }

    fn skip_line(&mut self) {
        let rest = self.lexer.remainder();
        let is_spliced = |at: usize| rest[..at].trim_end_matches('\r').ends_with('\\');
        let end = rest.match_indices('\n').map(|(at, _)| at).find(|&at| !is_spliced(at));
        self.lexer.bump(end.unwrap_or(rest.len()));
    }

    /// All that touches a number is part of it (6.4.8), so `08` and `1x` are one bad token each.
    fn check_number(&mut self, number: &Token<'t>) -> Result<(), ParseError> {
        let mut previous = number.text.as_bytes()[number.text.len() - 1];
        let touches = |&byte: &u8| {
            let is_sign = b"+-".contains(&byte) && b"eEpP".contains(&previous);
            previous = byte;
            is_sign || byte.is_ascii_alphanumeric() || b"_.".contains(&byte)
        };
        let excess = self.lexer.remainder().bytes().take_while(touches).count();
        if excess == 0 {
            return Ok(());
        }
        self.lexer.bump(excess);
        Err(ParseError::invalid_text("malformed number", number.range.start..self.lexer.offset()))
    }
}

impl<'t> Iterator for Scanner<'t> {
    type Item = Result<Token<'t>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(error) = self.pending.take() {
            return Some(Err(error));
        }
        let mut token = loop {
            match self.lexer.next()? {
                Ok(token) => break token,
                Err(error) if self.is_directive(error.range().start) => self.skip_line(),
                error => return Some(error),
            }
        };
        match (token.kind, token.text) {
            (TerminalKind::Integer | TerminalKind::Floating, _) => {
                self.pending = self.check_number(&token).err();
            }
            (TerminalKind::Character, _) => self.pending = check_quoted(&token, b'\'').err(),
            (TerminalKind::String, _) => self.pending = check_quoted(&token, b'"').err(),
            (_, "<:") => token.kind = TerminalKind::Lbracket,
            (_, ":>") => token.kind = TerminalKind::Rbracket,
            (_, "<%") => token.kind = TerminalKind::Lbrace,
            (_, "%>") => token.kind = TerminalKind::Rbrace,
            (_, "/") if self.lexer.remainder().starts_with('*') => {
                self.lexer.bump(self.lexer.remainder().len());
                let opener = token.range.start..token.range.end + 1;
                return Some(Err(ParseError::invalid_text("this comment is never closed", opener)));
            }
            _ => {}
        }
        Some(Ok(token))
    }
}

fn check_quoted(token: &Token<'_>, quote: u8) -> Result<(), ParseError> {
    let bytes = token.text.as_bytes();
    let first = bytes.iter().take_while(|&&byte| byte != quote).count() + 1;
    let whole = |message| Err(ParseError::invalid_text(message, token.range.clone()));
    let mut at = first;
    loop {
        match &bytes[at..] {
            [] | [b'\\'] => return whole("the closing quote is missing"),
            [b'\''] if quote == b'\'' && at == first => return whole("empty character constant"),
            [last] if *last == quote => return Ok(()),
            [b'\\', escape @ ..] if is_escape(escape) => at += 2,
            [b'\\', ..] => {
                let start = token.range.start + at;
                return Err(ParseError::invalid_text("invalid escape", start..start + 1));
            }
            _ => at += 1,
        }
    }
}

/// Whether this can follow a backslash.
fn is_escape(escape: &[u8]) -> bool {
    let digits = match escape[0] {
        b'x' => 1,
        b'u' => 4,
        b'U' => 8,
        other => return b"'\"?\\abfnrtv01234567\r\n".contains(&other),
    };
    escape.get(1..=digits).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}
