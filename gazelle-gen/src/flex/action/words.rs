//! The tokens of C and C++. They are called words here, since a token is what an action returns.

use std::rc::Rc;

pub(super) type Word = Rc<str>;

pub(super) enum Piece<'t> {
    Word(&'t str),
    /// A line for the preprocessor, without its `#`.
    Directive(&'t str),
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// The words and directives of `code`, without its comments.
pub(super) fn pieces(mut code: &str, mut at_line_start: bool) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        loop {
            let is_directive = at_line_start && code.starts_with('#');
            let length = if is_directive { directive_length(code) } else { word_length(code)? };
            let (word, rest) = code.split_at(length);
            code = rest;
            if word == "\n" {
                at_line_start = true;
            } else if is_directive {
                return Some(Piece::Directive(&word[1..]));
            } else if !(word.starts_with(char::is_whitespace)
                || ["\\\n", "//", "/*"].iter().any(|start| word.starts_with(start)))
            {
                at_line_start = false;
                return Some(Piece::Word(word));
            }
        }
    })
}

/// The words of one line.
pub(super) fn words(line: &str) -> Vec<Word> {
    let word = |piece| if let Piece::Word(word) = piece { Some(word.into()) } else { None };
    pieces(line, false).filter_map(word).collect()
}

fn directive_length(code: &str) -> usize {
    let mut at = 0;
    while let Some(length) = word_length(&code[at..]).filter(|_| !code[at..].starts_with('\n')) {
        at += length;
    }
    at
}

/// The length of the word, comment or white space character that `code` starts with.
fn word_length(code: &str) -> Option<usize> {
    const PAIRS: [&str; 12] =
        ["::", "->", "##", "==", "!=", "<=", ">=", "+=", "-=", "&&", "||", "\\\n"];
    let is_name_part = |it: char| it.is_ascii_alphanumeric() || it == '_';
    Some(match code.chars().next()? {
        _ if code.starts_with("//") => code.find('\n').unwrap_or(code.len()),
        _ if code.starts_with("/*") => code[2..].find("*/").map_or(code.len(), |at| at + 4),
        _ if PAIRS.iter().any(|pair| code.starts_with(pair)) => 2,
        quote @ ('"' | '\'') => {
            let mut is_escaped = false;
            let mut closes = |next: char| {
                let closes = !is_escaped && (next == quote || next == '\n');
                is_escaped = !is_escaped && next == '\\';
                closes
            };
            match code.char_indices().skip(1).find(|&(_, next)| closes(next)) {
                Some((at, closer)) => at + usize::from(closer == quote),
                None => code.len(),
            }
        }
        first if is_name_part(first) => code.find(|it| !is_name_part(it)).unwrap_or(code.len()),
        first => first.len_utf8(),
    })
}

/// The word at `index`, or the empty text.
pub(super) fn at(words: &[Word], index: usize) -> &str {
    words.get(index).map_or("", |word| word)
}

/// The positions of the words that no bracket encloses. The outermost brackets are among them.
pub(super) fn outermost(words: &[Word]) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    (0..words.len()).filter(move |&index| match &*words[index] {
        "(" | "[" | "{" => {
            depth += 1;
            depth == 1
        }
        ")" | "]" | "}" => {
            depth = depth.saturating_sub(1);
            depth == 0
        }
        _ => depth == 0,
    })
}

/// The first position of `word` outside brackets.
pub(super) fn find(words: &[Word], word: &str) -> Option<usize> {
    outermost(words).find(|&index| *words[index] == *word)
}

/// If `words` starts with the bracket `open`: what it encloses, and what follows its closer.
pub(super) fn bracketed<'w>(words: &'w [Word], open: &str) -> Option<(&'w [Word], &'w [Word])> {
    let close = outermost(words).take_while(|_| at(words, 0) == open).nth(1)?;
    Some((&words[1..close], &words[close + 1..]))
}

/// The parts between the commas that no bracket encloses.
pub(super) fn arguments(mut words: &[Word]) -> Vec<&[Word]> {
    let mut parts = Vec::new();
    while let Some(comma) = find(words, ",") {
        parts.push(&words[..comma]);
        words = &words[comma + 1..];
    }
    parts.push(words);
    parts
}
