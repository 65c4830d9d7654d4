//! What the quoted text of a token means.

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
