//! What the quoted text of a token means, and what to call a token that has nothing else.

use crate::yacc::model::{Spelling, Symbol};

/// Words that are more often the name of a class of tokens than a keyword.
const CLASSES: [&str; 7] = ["id", "identifier", "integer", "name", "newline", "number", "string"];

/// The text that the token stands for. yacc does not tell `"if"` from `"number"`, so a word is
/// taken for a description if the token has a value or the word names a class.
pub(super) fn literal(symbol: &Symbol) -> Option<&str> {
    let text = match (&symbol.spelling, &symbol.alias) {
        (Spelling::Character(text), _) => return Some(text),
        (Spelling::Text(text), _) if is_upper_case_name(text) => return None,
        (Spelling::Text(text), _) => text,
        (Spelling::Name(_), Some(alias)) if !alias.is_description => &alias.text,
        (Spelling::Name(_), _) => return None,
    };
    let is_description = text.contains(char::is_alphabetic)
        && (symbol.has_value
            || text.contains(' ')
            || text.starts_with('<') && text.ends_with('>')
            || CLASSES.contains(&text.as_str()));
    (!is_description && !text.is_empty()).then_some(text)
}

/// What messages should call the token, if that is neither its `name` nor its `literal`.
pub(super) fn description<'s>(
    symbol: &'s Symbol,
    name: &str,
    literal: Option<&str>,
) -> Option<&'s str> {
    let text = match (&symbol.alias, &symbol.spelling) {
        (Some(alias), _) => &alias.text,
        (None, Spelling::Text(text) | Spelling::Character(text)) => text,
        (None, Spelling::Name(_)) => return None,
    };
    (!text.is_empty() && text != name && Some(text.as_str()) != literal).then_some(text)
}

fn is_upper_case_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

/// `+=` gives `PLUS_EQ`, and `end of line` gives `END_OF_LINE`.
pub(super) fn name_for(text: &str) -> String {
    const MOST_WORDS: usize = 8;
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let has_words = text.contains(|character: char| character.is_ascii_alphanumeric());
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next().filter(|_| words.len() < MOST_WORDS) {
        let word =
            if has_words { rest.find(|next| !is_word(next)).unwrap_or(rest.len()) } else { 0 };
        if word > 0 {
            words.push(rest[..word].to_ascii_uppercase());
        } else if !(has_words && matches!(first, ' ' | '-')) {
            let code = || format!("U{:04X}", u32::from(first));
            words.push(punctuation(first).map_or_else(code, String::from));
        }
        rest = &rest[word.max(first.len_utf8())..];
    }
    let name = words.join("_");
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        format!("DIGIT_{name}")
    } else {
        name
    }
}

fn punctuation(character: char) -> Option<&'static str> {
    Some(match character {
        '\t' => "TAB",
        '\n' => "NEWLINE",
        '\r' => "CARRIAGE_RETURN",
        ' ' => "SPACE",
        '!' => "BANG",
        '"' => "DOUBLE_QUOTE",
        '#' => "HASH",
        '$' => "DOLLAR",
        '%' => "PERCENT",
        '&' => "AMP",
        '\'' => "QUOTE",
        '(' => "LPAREN",
        ')' => "RPAREN",
        '*' => "STAR",
        '+' => "PLUS",
        ',' => "COMMA",
        '-' => "MINUS",
        '.' => "DOT",
        '/' => "SLASH",
        ':' => "COLON",
        ';' => "SEMI",
        '<' => "LT",
        '=' => "EQ",
        '>' => "GT",
        '?' => "QUESTION",
        '@' => "AT",
        '[' => "LBRACKET",
        '\\' => "BACKSLASH",
        ']' => "RBRACKET",
        '^' => "CARET",
        '_' => "UNDERSCORE",
        '`' => "BACKTICK",
        '{' => "LBRACE",
        '|' => "PIPE",
        '}' => "RBRACE",
        '~' => "TILDE",
        _ => return None,
    })
}
