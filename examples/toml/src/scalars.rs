//! The values of strings and numbers. The lexer has checked their syntax, so only ranges can fail.

use std::borrow::Cow;

/// What is wrong with a token's value.
pub type Fault = &'static str;

/// The content of a string on one line.
pub fn string(token: &str) -> Result<Cow<'_, str>, Fault> {
    let content = &token[1..token.len() - 1];
    if token.starts_with('"') && content.contains('\\') {
        unescape(content).map(Cow::Owned)
    } else {
        Ok(content.into())
    }
}

/// The content of a multi-line string. Its lines end in `\n`, whatever the file uses.
pub fn multiline_string(token: &str) -> Result<Cow<'_, str>, Fault> {
    let content = &token[3..token.len() - 3];
    let content = content.strip_prefix('\n').or(content.strip_prefix("\r\n")).unwrap_or(content);
    // The lexer lets a carriage return pass only before a line feed.
    let content: Cow<'_, str> =
        if content.contains('\r') { content.replace('\r', "").into() } else { content.into() };
    if token.starts_with('"') && content.contains('\\') {
        unescape(&content).map(Cow::Owned)
    } else {
        Ok(content)
    }
}

fn unescape(mut rest: &str) -> Result<String, Fault> {
    let mut value = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        value += plain;
        let code_point = |digits: usize| {
            let character =
                u32::from_str_radix(&escape[1..=digits], 16).ok().and_then(char::from_u32);
            character
                .map(|character| (character, 1 + digits))
                .ok_or("an escape in this string is not a Unicode scalar value")
        };
        let (character, length) = match escape.as_bytes()[0] {
            b'b' => ('\x08', 1),
            b't' => ('\t', 1),
            b'n' => ('\n', 1),
            b'f' => ('\x0c', 1),
            b'r' => ('\r', 1),
            b'e' => ('\x1b', 1),
            b'"' => ('"', 1),
            b'\\' => ('\\', 1),
            b'x' => code_point(2)?,
            b'u' => code_point(4)?,
            b'U' => code_point(8)?,
            // A backslash at the end of a line removes the white space after it.
            _ => {
                rest = escape.trim_start_matches([' ', '\t', '\n']);
                continue;
            }
        };
        value.push(character);
        rest = &escape[length..];
    }
    Ok(value + rest)
}

pub fn integer(token: &str) -> Result<i64, Fault> {
    let (radix, digits) = match token.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, token),
    };
    i64::from_str_radix(&without_underscores(digits), radix)
        .or(Err("this integer does not fit in 64 bits"))
}

pub fn float(token: &str) -> Result<f64, Fault> {
    let is_in_range = |number: &f64| !number.is_infinite() || token.ends_with("inf");
    without_underscores(token)
        .parse()
        .ok()
        .filter(is_in_range)
        .ok_or("this float does not fit in 64 bits")
}

fn without_underscores(digits: &str) -> Cow<'_, str> {
    if digits.contains('_') { digits.replace('_', "").into() } else { digits.into() }
}
