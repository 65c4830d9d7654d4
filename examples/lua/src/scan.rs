//! The generated lexer, and the few things in Lua's text that patterns cannot do.

use gazelle_runtime::{Lexeme, ParseError};

use crate::grammar::{Lexer, TerminalKind};

/// The tokens of a Lua file.
///
/// A bad number or string is still yielded, just before its error. So recovery need not guess what
/// stood there, and takes the `)` that an open string swallowed as part of the same mistake.
#[derive(Clone, Debug)]
pub struct Scanner<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    pending: Option<ParseError>,
}

type Token<'t> = Lexeme<'t, TerminalKind>;

impl<'t> Scanner<'t> {
    /// A scanner at the start of `text`, or behind a first line such as `#!/usr/bin/lua`.
    pub fn new(text: &'t str) -> Self {
        let mut lexer = Lexer::new(text);
        let rest = lexer.remainder();
        if rest.starts_with('#') {
            lexer.bump(rest.find('\n').unwrap_or(rest.len()));
        }
        Self { text, lexer, pending: None }
    }

    /// Extends an opening long bracket to the closer with as many `=`.
    fn long_bracket(&mut self, opener: Token<'t>) -> Result<Token<'t>, ParseError> {
        let closer = opener.text.trim_start_matches('-').replace('[', "]");
        let rest = self.lexer.remainder();
        let Some(length) = rest.find(&closer) else {
            self.lexer.bump(rest.len());
            let what = if opener.text.starts_with('-') { "comment" } else { "string" };
            let message = format!("this long {what} is never closed");
            return Err(ParseError::invalid_text(message, opener.range));
        };
        self.lexer.bump(length + closer.len());
        let range = opener.range.start..self.lexer.offset();
        Ok(Lexeme { kind: opener.kind, text: &self.text[range.clone()], range })
    }

    /// A number must not touch a letter or a dot: `3x` and `1..2` are one bad token each.
    fn check_number(&mut self, number: &Token<'t>) -> Result<(), ParseError> {
        let touches = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.');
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

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(error) = self.pending.take() {
            return Some(Err(error));
        }
        loop {
            let token = match self.lexer.next()? {
                Ok(token) => token,
                error => return Some(error),
            };
            match token.kind {
                TerminalKind::Number => self.pending = self.check_number(&token).err(),
                TerminalKind::String => self.pending = check_string(&token).err(),
                TerminalKind::LongBracket => match self.long_bracket(token) {
                    Ok(comment) if comment.text.starts_with('-') => continue,
                    string => return Some(string),
                },
                _ => {}
            }
            return Some(Ok(token));
        }
    }
}

fn check_string(string: &Token<'_>) -> Result<(), ParseError> {
    let bytes = string.text.as_bytes();
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        if byte == bytes[0] {
            return Ok(());
        }
        if byte == b'\\' && at + 1 < bytes.len() {
            if let Err(message) = check_escape(&string.text[at + 1..]) {
                let start = string.range.start + at;
                return Err(ParseError::invalid_text(message, start..start + 1));
            }
            at += 1;
        }
        at += 1;
    }
    Err(ParseError::invalid_text("this string is never closed", string.range.clone()))
}

/// Checks what follows a backslash.
fn check_escape(escape: &str) -> Result<(), &'static str> {
    let hex_digits = |text: &str| text.bytes().take_while(u8::is_ascii_hexdigit).count();
    match escape.as_bytes() {
        [b'a' | b'b' | b'f' | b'n' | b'r' | b't' | b'v' | b'z', ..]
        | [b'\\' | b'"' | b'\'' | b'\n' | b'\r', ..] => Ok(()),
        [b'x', ..] if hex_digits(&escape[1..]) >= 2 => Ok(()),
        [b'x', ..] => Err(r"`\x` takes two hexadecimal digits"),
        [b'0'..=b'9', ..] => {
            let digits = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
            escape[..digits].parse::<u8>().map(drop).or(Err("a decimal escape is at most 255"))
        }
        [b'u', ..] => {
            let braced = escape.strip_prefix("u{").unwrap_or_default();
            let (digits, rest) = braced.split_at(hex_digits(braced));
            let is_valid = i32::from_str_radix(digits, 16).is_ok() && rest.starts_with('}');
            is_valid.then_some(()).ok_or(r"write `\u{X}`, with X hexadecimal and below 2^31")
        }
        _ => Err("unknown escape"),
    }
}
