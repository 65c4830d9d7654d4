//! Quoted characters and strings, with the escapes of C.

use crate::diagnostic::{Diagnostic, Span};

/// The text meant by the literal whose quote is at `start`, and where the literal ends.
pub(super) fn scan(text: &str, start: usize, quote: char) -> Result<(String, usize), Diagnostic> {
    let (mut bytes, mut at) = (Vec::new(), start + 1);
    while let Some(character) = text[at..].chars().next().filter(|&character| character != '\n') {
        at += character.len_utf8();
        if character == quote {
            return Ok((utf8_or_latin1(&bytes), at));
        } else if character == '\\' {
            at += escape(&text[at..], &mut bytes).ok_or_else(|| {
                Diagnostic::error("unknown escape")
                    .at(Span::new(at - 1..at))
                    .help(r"a backslash itself is written `\\`")
            })?;
        } else {
            bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
    }
    Err(Diagnostic::error("this literal is never closed")
        .at(Span::new(start..at))
        .help(format!("end it with `{quote}` on the same line")))
}

/// Adds what the text behind a backslash means to `bytes`, and returns the length of that text.
fn escape(rest: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let number = |from: usize, radix: u32, most: usize| {
        let digits = rest[from..].chars().take(most).take_while(|digit| digit.is_digit(radix));
        let end = from + digits.count();
        Some((u32::from_str_radix(&rest[from..end], radix).ok()?, end))
    };
    let (code, length) = match *rest.as_bytes().first()? {
        b'0'..=b'7' => number(0, 8, 3)?,
        b'x' => number(1, 16, 8)?,
        letter @ (b'u' | b'U') => {
            let (code, length) = number(1, 16, if letter == b'u' { 4 } else { 8 })?;
            bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
            return Some(length);
        }
        same @ (b'\\' | b'\'' | b'"' | b'?') => (same.into(), 1),
        // These are the codes from 7 to 13.
        letter => (7 + "abtnvfr".find(char::from(letter))? as u32, 1),
    };
    bytes.push(code.try_into().ok()?);
    Some(length)
}

/// UTF-8, in which any byte that does not belong is taken for Latin-1.
pub(super) fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
