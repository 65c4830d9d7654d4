//! A grammar's text, cut into the pieces that a stamp hashes.
//!
//! White space and plain comments are dropped, so that editing them leaves a module current. This
//! does not use the scanner in `syntax`, on purpose: that one changes with the language, whereas
//! these pieces must stay the same for every grammar that was ever valid. New syntax needs a change
//! here only if it gives a meaning to text that is dropped.

/// Punctuation that is one piece, although it has several characters.
const LONG_MARKS: [&str; 3] = ["=>", "->", "%%"];

/// The tokens of `text`, and `///` followed by the text for each line of a doc comment.
pub(super) fn of(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        text = text.trim_ascii_start();
        let Some(first) = text.chars().next() else { break };
        if let Some(comment) = text.strip_prefix("//") {
            let (line, rest) = comment.split_once('\n').unwrap_or((comment, ""));
            if let Some(doc) = line.strip_prefix('/').filter(|doc| !doc.starts_with('/')) {
                pieces.extend(["///", doc.strip_prefix(' ').unwrap_or(doc).trim_end()]);
            }
            text = rest;
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|it| it.split_once("*/")) {
            text = rest;
        } else {
            let (piece, rest) = text.split_at(token_length(text, first));
            pieces.push(piece);
            text = rest;
        }
    }
    // The end of the text is an empty token.
    pieces.push("");
    pieces
}

fn token_length(text: &str, first: char) -> usize {
    match first {
        '"' | '\'' => literal_length(text),
        '/' => pattern_length(text),
        _ if word_length(text) > 0 => word_length(text),
        _ => LONG_MARKS
            .into_iter()
            .find(|mark| text.starts_with(mark))
            .map_or(first.len_utf8(), str::len),
    }
}

fn word_length(text: &str) -> usize {
    text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
}

/// A literal includes the `i` that makes it match in any case.
fn literal_length(text: &str) -> usize {
    let quote = text.as_bytes()[0];
    let length = delimited_length(text, |byte| byte == quote);
    let rest = &text[length..];
    length + usize::from(&rest[..word_length(rest)] == "i")
}

/// A slash ends a pattern unless it is in a class.
fn pattern_length(text: &str) -> usize {
    let mut open_classes = 0_usize;
    delimited_length(text, |byte| {
        match byte {
            b'[' => open_classes += 1,
            b']' => open_classes = open_classes.saturating_sub(1),
            _ => {}
        }
        byte == b'/' && open_classes == 0
    })
}

/// The length up to and including the first byte that `closes` accepts. It is not shown the opening
/// byte, or any that a backslash escapes.
fn delimited_length(text: &str, mut closes: impl FnMut(u8) -> bool) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((offset, byte)) = bytes.next() {
        if byte == b'\\' {
            bytes.next();
        } else if closes(byte) {
            return offset + 1;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::of;

    #[test]
    fn only_white_space_and_plain_comments_are_dropped() {
        let text = "/// Doc \n////no\na/* b */=>'\\'// 'i \"x\"in /[/ ]\\/ /%% // c";
        let pieces = ["///", "Doc", "a", "=>", "'\\'// 'i", "\"x\"", "in", "/[/ ]\\/ /", "%%", ""];
        assert_eq!(of(text), pieces);
    }

    #[test]
    fn unfinished_tokens_are_kept() {
        for text in ["'é\\", "/[é/", "/* é", "é"] {
            assert_eq!(of(text), [text, ""]);
        }
    }
}
