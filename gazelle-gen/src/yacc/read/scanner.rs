//! The tokens of a yacc file, up to the second `%%`.

use super::code::{self, Syntax};
use super::literal;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::yacc::model::Spelling;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Symbol(Spelling),
    /// `_("text")`.
    Translated(String),
    Number,
    /// `%word`.
    Directive,
    /// `%%`.
    Section,
    /// `{ … }`.
    Code,
    /// `%{ … %}`.
    Prologue,
    /// `<type>`.
    Tag,
    /// `[name]`.
    Reference,
    /// `:`, or the `-> Type :` of grmtools.
    Colon,
    /// Any other character.
    Mark,
    End,
}

#[derive(Clone)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
    /// The comments between it and the token before, if they start on a line of their own.
    pub above: Vec<String>,
    /// The comments that start behind it on its line.
    pub behind: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Bison,
    /// Both kinds of quotes hold a token's name, and the code is Rust.
    Grmtools,
}

const GRMTOOLS_DIRECTIVES: [&str; 7] = [
    "%actiontype",
    "%avoid_insert",
    "%epp",
    "%expect-unused",
    "%grmtools",
    "%implicit_tokens",
    "%parse-generics",
];

struct Scanner<'t> {
    text: &'t str,
    at: usize,
    dialect: Dialect,
    /// That of the code, for as long as nothing shows that the file is for grmtools.
    syntax: Syntax,
    tokens: Vec<Token<'t>>,
    in_rules: bool,
}

/// The last token is [`Kind::End`].
pub(super) fn scan(text: &str, syntax: Syntax) -> Result<(Vec<Token<'_>>, Dialect), Diagnostic> {
    let mut scanner = Scanner {
        text,
        at: 0,
        dialect: Dialect::Bison,
        syntax,
        tokens: Vec::new(),
        in_rules: false,
    };
    while scanner.tokens.last().is_none_or(|token| token.kind != Kind::End) {
        let above = scanner.comments()?;
        let start = scanner.at;
        let (kind, end) = scanner.token()?;
        let (text, span) = (&text[start..end], Span::new(start..end));
        if matches!(kind, Kind::Symbol(_) | Kind::Translated(_)) && text.len() > LONGEST_SYMBOL {
            let message = format!("this symbol is longer than the limit of {LONGEST_SYMBOL} bytes");
            return Err(Diagnostic::error(message).at(span));
        }
        scanner.at = end;
        if kind == Kind::Directive {
            scanner.grmtools_directive(text);
        }
        scanner.tokens.push(Token { kind, text, span, above, behind: Vec::new() });
    }
    Ok((scanner.tokens, scanner.dialect))
}

/// This leaves room for what is added to a name to make it distinct.
const LONGEST_SYMBOL: usize = limits::NAME_BYTES / 2;

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn error(&self, message: &str, length: usize) -> Diagnostic {
        Diagnostic::error(message).at(Span::new(self.at..self.at + length))
    }

    /// Passes over space and comments, and returns those that do not belong to the token before.
    fn comments(&mut self) -> Result<Vec<String>, Diagnostic> {
        let (mut above, mut same_line) = (Vec::new(), true);
        loop {
            // Old editors end a file with Ctrl-Z.
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\x1a');
            let start = self.text.len() - rest.len();
            same_line &= !self.text[self.at..start].contains('\n');
            self.at = start;
            let line = || rest.find('\n').unwrap_or(rest.len());
            let (lines, length) = if rest.starts_with("//") {
                let text = rest[..line()].trim_start_matches('/');
                (vec![text.strip_prefix(' ').unwrap_or(text).into()], line())
            } else if rest.starts_with("/*") {
                let length = code::block_comment(rest, false)
                    .ok_or_else(|| self.error("this comment is never closed", 2))?;
                (comment_lines(&rest[2..length - 2]), length)
            } else if rest.starts_with("#line ") {
                (Vec::new(), line())
            } else {
                return Ok(above);
            };
            self.at += length;
            match self.tokens.last_mut() {
                Some(token) if same_line => token.behind.extend(lines),
                _ => above.extend(lines),
            }
        }
    }

    /// The next token's kind and end.
    fn token(&mut self) -> Result<(Kind, usize), Diagnostic> {
        let (rest, at) = (self.rest(), self.at);
        let Some(first) = rest.chars().next() else { return Ok((Kind::End, at)) };
        let syntax = if self.dialect == Dialect::Grmtools { Syntax::Rust } else { self.syntax };
        let code_at = |start| code::skip(self.text, start, syntax);
        Ok(match first {
            '%' if rest.starts_with("%%") => {
                let is_second = std::mem::replace(&mut self.in_rules, true);
                (if is_second { Kind::End } else { Kind::Section }, at + 2)
            }
            '%' if rest.starts_with("%{") => (Kind::Prologue, code_at(at)?),
            '%' if rest.starts_with("%?") => (Kind::Directive, at + 2),
            '%' => (Kind::Directive, at + 1 + name_length(&rest[1..])),
            '{' => (Kind::Code, code_at(at)?),
            '"' | '\'' => {
                let (text, end) = literal::scan(self.text, at, first)?;
                if first == '\'' && text.chars().count() > 1 {
                    self.dialect = Dialect::Grmtools;
                }
                let spell = if first == '"' { Spelling::Text } else { Spelling::Character };
                (Kind::Symbol(spell(text)), end)
            }
            '_' if rest.starts_with("_(\"") => {
                let (text, end) = literal::scan(self.text, at + 2, '"')?;
                if !self.text[end..].starts_with(')') {
                    return Err(self.error("this `_(` is never closed", 2));
                }
                (Kind::Translated(text), end + 1)
            }
            '<' => {
                let length = tag_length(rest);
                (Kind::Tag, at + length.ok_or_else(|| self.error("this `<` is never closed", 1))?)
            }
            '[' => {
                let close = rest.find([']', '\n']).filter(|&close| rest[close..].starts_with(']'));
                let close = close.ok_or_else(|| self.error("this `[` is never closed", 1))?;
                (Kind::Reference, at + close + 1)
            }
            ':' => (Kind::Colon, at + 1),
            '-' if self.in_rules && rest.starts_with("->") => {
                self.dialect = Dialect::Grmtools;
                let length = type_length(rest);
                (Kind::Colon, at + length.ok_or_else(|| self.error("no `:` follows this type", 2))?)
            }
            '0'..='9' => {
                (Kind::Number, at + rest.bytes().take_while(u8::is_ascii_alphanumeric).count())
            }
            _ if first.is_alphabetic() || matches!(first, '_' | '.' | '$') => {
                let name = &rest[..name_length(rest)];
                (Kind::Symbol(Spelling::Name(name.into())), at + name.len())
            }
            _ => (Kind::Mark, at + first.len_utf8()),
        })
    }

    /// Notes the dialect, and passes over the Rust that some directives have up to the line's end.
    fn grmtools_directive(&mut self, directive: &str) {
        let takes_rust = match directive {
            "%actiontype" | "%parse-generics" => true,
            "%parse-param" => !self.rest().trim_start().starts_with(['{', '/']),
            _ => false,
        };
        if takes_rust || GRMTOOLS_DIRECTIVES.contains(&directive) {
            self.dialect = Dialect::Grmtools;
        }
        if takes_rust {
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }
}

fn name_length(rest: &str) -> usize {
    let ends_name = |&(at, character): &(usize, char)| match character {
        '-' => rest[at..].starts_with("->"),
        _ => !character.is_alphanumeric() && !matches!(character, '_' | '.' | '$'),
    };
    rest.char_indices().find(ends_name).map_or(rest.len(), |(at, _)| at)
}

/// Of `<std::map<int, auto (*)() -> int>>`.
fn tag_length(rest: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let closes = |(at, byte)| {
        match byte {
            b'<' => depth += 1,
            b'>' if !rest[..at].ends_with('-') => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    rest.bytes().enumerate().position(closes).map(|at| at + 1)
}

/// Of `-> std::io::Result<u8> :`.
fn type_length(rest: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += rest[at..].find(':')?;
        if !rest[at..].starts_with("::") {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// The lines of a block comment, without the stars in its margin and the empty lines around it.
fn comment_lines(inside: &str) -> Vec<String> {
    let lines: Vec<&str> = inside.lines().map(|line| without_margin(line.trim())).collect();
    let first = lines.iter().position(|line| !line.is_empty()).unwrap_or(0);
    let end = lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
    lines[first..end].iter().map(|&line| line.into()).collect()
}

fn without_margin(line: &str) -> &str {
    match line.trim_start_matches('*') {
        "" => "",
        text => text.strip_prefix(' ').unwrap_or(line),
    }
}
