//! Passes over embedded code. A file seldom says which language that is, so the strings,
//! characters and comments of C, C++, Java, D, Go and Rust are all recognised at once.

use crate::diagnostic::{Diagnostic, Span};

/// The end of the `{ … }` or `%{ … %}` that opens at `start`.
pub(super) fn skip(text: &str, start: usize, comments_nest: bool) -> Result<usize, Diagnostic> {
    let is_prologue = text[start..].starts_with("%{");
    let (mut at, mut depth) = (start, 0_usize);
    while let Some(character) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match character {
            '%' if is_prologue && rest.starts_with("%}") => return Ok(at + 2),
            '{' if !is_prologue => {
                depth += 1;
                Ok(1)
            }
            '}' if !is_prologue => {
                depth -= 1;
                if depth == 0 {
                    return Ok(at + 1);
                }
                Ok(1)
            }
            '/' if rest.starts_with("//") => Ok(rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => block_comment(rest, comments_nest).ok_or("comment"),
            '"' => string(rest).ok_or("string"),
            '\'' => Ok(character_literal(rest).unwrap_or(1)),
            '`' => Ok(rest[1..].find('`').map_or(1, |length| length + 2)),
            _ if character.is_ascii_alphabetic() => word_or_raw_string(rest).ok_or("string"),
            _ => Ok(character.len_utf8()),
        };
        let opening = Span::new(start..start + 1);
        at += length.map_err(|what| {
            Diagnostic::error(format!("this {what} is never closed"))
                .at(Span::new(at..at + 1))
                .label(opening, "in the code that starts here")
        })?;
    }
    let (open, close) = if is_prologue { ("%{", "%}") } else { ("{", "}") };
    Err(Diagnostic::error(format!("this `{open}` is never closed"))
        .at(Span::new(start..start + open.len()))
        .help(format!("end the code with `{close}`")))
}

/// The length of the `/* … */` at the start of `rest`.
pub(super) fn block_comment(rest: &str, nests: bool) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"*/" => (at, depth) = (at + 2, depth - 1),
            b"/*" if nests => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn string(rest: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match rest.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// There is none for a Rust lifetime, a digit separator, or an apostrophe in an `#error` line.
fn character_literal(rest: &str) -> Option<usize> {
    const LONGEST_ESCAPE: usize = r"u{10ffff}".len();
    let first = rest[1..].chars().next()?;
    if first == '\\' {
        let mut behind = rest.bytes().skip(3).take(LONGEST_ESCAPE);
        return behind.position(|byte| byte == b'\'').map(|length| length + 4);
    }
    rest[1 + first.len_utf8()..].starts_with('\'').then_some(first.len_utf8() + 2)
}

/// A word, with the `r#"…"#` of Rust or the `R"x(…)x"` of C++ if it is the prefix of one.
fn word_or_raw_string(rest: &str) -> Option<usize> {
    const LONGEST_DELIMITER: usize = 16;
    let word =
        rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let behind = &rest[word..];
    let (opening, closing) = match &rest[..word] {
        "r" | "br" | "cr" => {
            let hashes = behind.bytes().take(255).take_while(|&byte| byte == b'#').count();
            if !behind[hashes..].starts_with('"') {
                return Some(word);
            }
            (hashes + 1, format!("\"{}", &behind[..hashes]))
        }
        "R" | "LR" | "uR" | "UR" | "u8R" if behind.starts_with('"') => {
            match behind.bytes().take(LONGEST_DELIMITER + 2).position(|byte| byte == b'(') {
                Some(parenthesis) => (parenthesis + 1, format!("){}\"", &behind[1..parenthesis])),
                None => return Some(word),
            }
        }
        _ => return Some(word),
    };
    Some(word + opening + behind[opening..].find(&closing)? + closing.len())
}

/// What follows each `$` in an action: `1` for `$1` and `$<type>1`, `name` for `$name` and `$[name]`.
pub(super) fn references(code: &str) -> impl Iterator<Item = &str> {
    code.split('$').skip(1).filter_map(|rest| {
        let rest = if rest.starts_with('<') { rest.split_once('>')?.1 } else { rest };
        match rest.strip_prefix('[') {
            Some(bracketed) => Some(bracketed.split_once(']')?.0),
            None => rest.split(|next: char| !next.is_alphanumeric() && next != '_').next(),
        }
    })
}
