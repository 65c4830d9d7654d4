//! The tokens of the grammar language. Any one can be scanned from its offset alone.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    Number,
    Literal {
        text: String,
        any_case: bool,
    },
    /// A literal that has `\1` in it.
    Closer {
        /// Its text, cut at each `\1`.
        parts: Vec<String>,
        /// Where the first of those stands.
        first: Span,
    },
    Regex,
    /// Punctuation, ours or not: the token's text tells which.
    Mark,
    Invalid(Box<Diagnostic>),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
    /// The lines of the doc comments before it.
    pub docs: Vec<&'t str>,
}

impl Token<'_> {
    /// Whether this is the given word or punctuation.
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// All the tokens of `text`. The last is [`Kind::End`].
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::successors(Some(scan(text, 0)), |token| {
        (token.kind != Kind::End).then(|| scan(text, token.span.range().end))
    })
}

/// The first token at or after `offset`.
pub(super) fn scan(text: &str, mut offset: usize) -> Token<'_> {
    let mut docs = Vec::new();
    let (kind, length) = loop {
        let rest = text[offset..].trim_ascii_start();
        offset = text.len() - rest.len();
        if let Some(comment) = rest.strip_prefix("//") {
            let line = comment.split('\n').next().unwrap_or("");
            if let Some(doc) = line.strip_prefix('/').filter(|doc| !doc.starts_with('/')) {
                docs.push(doc.strip_prefix(' ').unwrap_or(doc).trim_end());
            }
            offset += 2 + line.len();
        } else if let Some(comment) = rest.strip_prefix("/*") {
            match comment.find("*/") {
                Some(length) => offset += length + 4,
                None => {
                    break (
                        invalid(
                            Diagnostic::error("this comment is never closed")
                                .at(Span::new(offset..offset + 2))
                                .help("end it with `*/`"),
                        ),
                        rest.len(),
                    );
                }
            }
        } else {
            break token(rest, offset);
        }
    };
    let range = offset..offset + length;
    Token { kind, text: &text[range.clone()], span: Span::new(range), docs }
}

fn invalid(error: Diagnostic) -> Kind {
    Kind::Invalid(Box::new(error))
}

fn token(rest: &str, offset: usize) -> (Kind, usize) {
    let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
    let word = rest.bytes().take_while(|&byte| is_name_byte(byte)).count();
    match first {
        _ if word > limits::NAME_BYTES => {
            let message =
                format!("this name is longer than the limit of {} characters", limits::NAME_BYTES);
            (invalid(Diagnostic::error(message).at(Span::new(offset..offset + 1))), word)
        }
        '0'..='9' => (Kind::Number, word),
        '_' if word == 1 => (Kind::Mark, 1),
        _ if word > 0 => (Kind::Name, word),
        '"' | '\'' => literal(rest, offset, first),
        '/' => regex(rest, offset),
        _ if first.is_ascii_punctuation() => {
            let long = ["=>", "->", "%%", "::=", ":=", "<-"]
                .into_iter()
                .find(|mark| rest.starts_with(mark));
            (Kind::Mark, long.map_or(1, str::len))
        }
        _ => {
            (invalid(stray(first, Span::new(offset..offset + first.len_utf8()))), first.len_utf8())
        }
    }
}

fn stray(character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    let (message, help) = match character {
        '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' => {
            (format!("curly quote {character} ({code})"), "use a straight quote, `\"`")
        }
        '\u{a0}' | '\u{202f}' | '\u{2007}' => {
            (format!("no-break space ({code})"), "use an ordinary space")
        }
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            (format!("invisible character ({code})"), "delete it")
        }
        'ε' => ("`ε`".into(), "the empty alternative is `_`, or nothing at all"),
        '→' => ("`→`".into(), "a rule is written `name = alternatives;`"),
        _ if character.is_whitespace() => {
            (format!("space character ({code})"), "use an ordinary space")
        }
        _ if character.is_control() => (format!("control character ({code})"), "delete it"),
        _ if character.is_alphanumeric() => {
            (format!("letter `{character}` ({code})"), "names are ASCII letters, digits and `_`")
        }
        _ => (
            format!("character `{character}` ({code})"),
            "text to match goes in quotes, in the `terminals` block",
        ),
    };
    Diagnostic::error(format!("unexpected {message}")).at(span).help(help)
}

fn literal(rest: &str, offset: usize, quote: char) -> (Kind, usize) {
    let mut text = String::new();
    let (mut error, mut parts, mut first_cut) = (None, Vec::new(), None);
    let mut at = 1;
    while let Some(character) = rest[at..].chars().next().filter(|&character| character != '\n') {
        let start = at;
        at += character.len_utf8();
        if character == quote {
            let any_case = rest[at..].starts_with('i')
                && !rest.as_bytes().get(at + 1).is_some_and(|&byte| is_name_byte(byte));
            let span = Span::new(offset..offset + at);
            if let Some(first) = first_cut.filter(|_| error.is_none()) {
                parts.push(text);
                return (Kind::Closer { parts, first }, at);
            }
            let error = error.or_else(|| match text.len() {
                0 => Some(
                    Diagnostic::error("a literal cannot be empty")
                        .at(span)
                        .help("the empty alternative is `_`"),
                ),
                1..=limits::NAME_BYTES => None,
                _ => Some(
                    Diagnostic::error(format!(
                        "this literal is longer than the limit of {} bytes",
                        limits::NAME_BYTES
                    ))
                    .at(span),
                ),
            });
            return (
                error.map_or(Kind::Literal { text, any_case }, invalid),
                at + usize::from(any_case),
            );
        } else if character != '\\' {
            text.push(character);
        } else if rest[at..].starts_with('1') {
            at += 1;
            parts.push(std::mem::take(&mut text));
            first_cut.get_or_insert(Span::new(offset + start..offset + at));
        } else if let Some((meant, length)) = escape(&rest[at..]) {
            text.push(meant);
            at += length;
        } else {
            let help = r#"the escapes are \n, \r, \t, \0, \\, \", \', \x7f and \u{e9}"#;
            error.get_or_insert(
                Diagnostic::error("unknown escape")
                    .at(Span::new(offset + start..offset + at))
                    .help(help),
            );
        }
    }
    let mut error =
        Diagnostic::error("this literal is never closed").at(Span::new(offset..offset + at));
    if rest[..at].contains(['”', '’', '“']) {
        error = error.note("a curly quote does not close it");
    }
    (invalid(error.help(format!("end it with `{quote}` on the same line"))), at)
}

/// The character meant by what follows a backslash, and the length of that.
fn escape(rest: &str) -> Option<(char, usize)> {
    let code = |digits: &str| {
        u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| !digits.starts_with('+'))
            .and_then(char::from_u32)
    };
    Some(match rest.chars().next()? {
        'n' => ('\n', 1),
        'r' => ('\r', 1),
        't' => ('\t', 1),
        '0' => ('\0', 1),
        same @ ('\\' | '"' | '\'') => (same, 1),
        'x' => (code(rest.get(1..3)?).filter(char::is_ascii)?, 3),
        'u' => {
            let digits = rest.strip_prefix("u{")?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            (code(&digits[..length])?, length + 3)
        }
        _ => return None,
    })
}

/// A slash ends a pattern unless it is escaped or in a class.
fn regex(rest: &str, offset: usize) -> (Kind, usize) {
    let (mut escaped, mut classes, mut first_slash) = (false, 0_usize, None);
    let mut end = 1;
    for (at, byte) in rest.bytes().enumerate().skip(1).take_while(|&(_, byte)| byte != b'\n') {
        end = at + 1;
        match byte {
            _ if std::mem::take(&mut escaped) => {}
            b'\\' => escaped = true,
            b'[' => classes += 1,
            b']' => classes = classes.saturating_sub(1),
            b'/' if classes == 0 => return (Kind::Regex, end),
            b'/' => first_slash = first_slash.or(Some(end)),
            _ => {}
        }
    }
    let error = match first_slash {
        Some(slash) => Diagnostic::error("a class in this pattern is never closed")
            .at(Span::new(offset..offset + slash))
            .help("end it with `]`, or write `\\[` for the bracket itself"),
        None => Diagnostic::error("this pattern is never closed")
            .at(Span::new(offset..offset + end))
            .help("end it with `/` on the same line"),
    };
    (invalid(error), end)
}
