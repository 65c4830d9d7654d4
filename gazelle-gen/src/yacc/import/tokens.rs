//! What the quoted text of a token means.

use super::alias;
use crate::yacc::model::{Spelling, Symbol};

/// The text that the token stands for.
pub(super) fn literal(symbol: &Symbol) -> Option<&str> {
    match (&symbol.spelling, &symbol.alias) {
        (Spelling::Character(text), _) => Some(text),
        (Spelling::Text(text), _) if is_upper_case_name(text) => None,
        (Spelling::Text(text), _) => alias::spelling(text, text, symbol.has_value),
        (Spelling::Name(name), Some(alias)) if !alias.is_description => {
            alias::spelling(name, &alias.text, symbol.has_value)
        }
        (Spelling::Name(_), _) => None,
    }
}

/// Whether `literal`, which the token was given, is a word that its alias may only describe it by.
pub(super) fn is_guess(symbol: &Symbol, literal: &str) -> bool {
    matches!(symbol.spelling, Spelling::Name(_))
        && symbol.alias.as_ref().is_some_and(|alias| alias.text == literal)
        && literal.starts_with(char::is_alphabetic)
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
    let is_literal = literal.is_some_and(|it| it == text || *text == format!("'{it}'"));
    (!text.is_empty() && text != name && !is_literal).then_some(text)
}

fn is_upper_case_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}
