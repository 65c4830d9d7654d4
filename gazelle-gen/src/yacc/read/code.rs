//! Passes over embedded code.

use crate::diagnostic::{Diagnostic, Span};

/// Whose strings, characters and comments are recognised in code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    /// Those of C, as Bison reads them whatever the language.
    Bison,
    /// Those of C, C++, Java, D, Go and Rust, all at once.
    Any,
    /// The same, but comments nest.
    Rust,
}

/// The end of the `{ … }` or `%{ … %}` that opens at `start`.
pub(super) fn skip(text: &str, start: usize, syntax: Syntax) -> Result<usize, Diagnostic> {
    let is_prologue = text[start..].starts_with("%{");
    let (mut at, mut depth) = (start, 0_isize);
    while let Some(character) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match character {
            '%' if is_prologue && rest.starts_with("%}") => return Ok(at + 2),
            '{' | '}' if !is_prologue => {
                depth += if character == '{' { 1 } else { -1 };
                if character == '}' && depth <= 0 {
                    return Ok(at + 1);
                }
                Ok(1)
            }
            // C spells braces `<%` and `%>` too, but `<<%` is a shift and a remainder.
            '<' | '%' if !is_prologue => {
                let pairs = [("<<", 0), ("<%", 1), ("%>", -1)];
                let found =
                    pairs.into_iter().find_map(|(pair, step)| Some((spliced(rest, pair)?, step)));
                let (length, step) = found.unwrap_or((1, 0));
                depth += step;
                Ok(length)
            }
            _ if syntax == Syntax::Bison => piece_of_c(rest, character),
            '/' if rest.starts_with("//") => Ok(rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => {
                block_comment(rest, syntax == Syntax::Rust).ok_or("comment")
            }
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

/// The length of the comment, literal or other character of C that `rest` starts with, or else
/// what is not closed. Code in other languages soon fails here, which is how it is noticed.
fn piece_of_c(rest: &str, first: char) -> Result<usize, &'static str> {
    if let Some(mut at) = spliced(rest, "//") {
        loop {
            at += splices(&rest[at..]);
            match rest[at..].chars().next() {
                None | Some('\n') => return Ok(at),
                Some(next) => at += next.len_utf8(),
            }
        }
    }
    if let Some(opener) = spliced(rest, "/*") {
        let mut stars = rest[opener..].match_indices('*').map(|(at, _)| opener + at);
        return stars.find_map(|at| Some(at + spliced(&rest[at..], "*/")?)).ok_or("comment");
    }
    match first {
        '"' => literal_of_c(rest, first).ok_or("string"),
        '\'' => literal_of_c(rest, first).ok_or("character constant"),
        '`' => Err("string"),
        // Bison knows no raw strings, but no author means a brace in one to count.
        _ if first.is_ascii_alphabetic() => word_or_raw_string(rest).ok_or("string"),
        _ => Ok(first.len_utf8()),
    }
}

/// A string or a character constant of any length, which must end on its line.
fn literal_of_c(rest: &str, quote: char) -> Option<usize> {
    let (mut at, mut is_escaped) = (1, false);
    loop {
        at += splices(&rest[at..]);
        let next = rest[at..].chars().next().filter(|&next| next != '\n')?;
        at += next.len_utf8();
        if next == quote && !is_escaped {
            return Some(at);
        }
        is_escaped = next == '\\' && !is_escaped;
    }
}

/// The length of the backslashes with line breaks at the start of `rest`, which C ignores.
fn splices(rest: &str) -> usize {
    let mut after = rest;
    while let Some(next_line) = after.strip_prefix('\\').and_then(|line| {
        line.trim_start_matches([' ', '\t', '\r', '\x0b', '\x0c']).strip_prefix('\n')
    }) {
        after = next_line;
    }
    rest.len() - after.len()
}

/// The length of the two characters of `pair`, if `rest` starts with them. A splice may part them.
fn spliced(rest: &str, pair: &str) -> Option<usize> {
    let (first, second) = pair.split_at(1);
    let between = splices(rest.strip_prefix(first)?);
    rest[1 + between..].starts_with(second).then_some(between + 2)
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
