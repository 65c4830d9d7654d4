//! A grammar's names in Rust's cases.

use crate::index::Map;

/// Words that are identifiers only when raw.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen if \
    impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof unsafe unsized \
    use virtual where while yield";

/// Keywords that cannot be raw identifiers either.
pub(crate) const PATH_KEYWORDS: [&str; 3] = ["crate", "self", "super"];

/// Whether `name` needs `r#` to be an identifier.
pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// The name of a variant's field: in snake case, and with a trailing `_` if it is a keyword.
pub(crate) fn field(name: &str) -> String {
    let is_snake = !name.contains(|letter: char| letter.is_ascii_uppercase())
        && !name.trim_matches('_').contains("__");
    let name = if is_snake { name.into() } else { snake(&upper_camel(name)) };
    if is_keyword(&name) || PATH_KEYWORDS.contains(&name.as_str()) { name + "_" } else { name }
}

/// `STRING_LITERAL`, `string_literal` and `stringLiteral` all give `StringLiteral`.
pub(crate) fn upper_camel(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_').filter(|word| !word.is_empty()) {
        let (first, rest) = word.split_at(1);
        camel += &first.to_ascii_uppercase();
        if word.bytes().any(|byte| byte.is_ascii_lowercase()) {
            camel += rest;
        } else {
            camel += &rest.to_ascii_lowercase();
        }
    }
    match camel.bytes().next() {
        None => "Underscore".into(),
        Some(b'0'..=b'9') => format!("_{camel}"),
        Some(_) => camel,
    }
}

/// `StringLiteral` gives `string_literal`.
pub(crate) fn snake(camel: &str) -> String {
    let mut snake = String::new();
    for character in camel.chars() {
        if character.is_ascii_uppercase() && !snake.is_empty() && !snake.ends_with('_') {
            snake.push('_');
        }
        snake.push(character.to_ascii_lowercase());
    }
    snake
}

/// The name of an enum's variant. `ALL` is a constant of `TerminalKind`.
pub(crate) fn variant(camel: String) -> String {
    if camel == "Self" || camel == "ALL" { camel + "_" } else { camel }
}

/// The name of an associated type of `Types`.
pub(crate) fn associated_type(camel: String) -> String {
    if camel == "Error" { camel + "_" } else { variant(camel) }
}

/// Hands out each name once, and numbers those that are asked for again.
#[derive(Default)]
pub(crate) struct Numbering {
    /// For each name that is taken, the last number that has been tried after it.
    taken: Map<String, usize>,
}

impl Numbering {
    /// Takes `name` if it is free.
    pub fn claim(&mut self, name: &str) -> bool {
        !self.taken.contains_key(name) && self.taken.insert(name.into(), 0).is_none()
    }

    /// `name`, or else the first free one of `name1`, `name2` and so on.
    pub fn unique(&mut self, name: &str) -> String {
        let mut candidate = name.to_string();
        while !self.claim(&candidate) {
            let number = self.taken.entry(name.into()).or_default();
            *number += 1;
            candidate = format!("{}{number}", name.trim_end_matches('_'));
        }
        candidate
    }
}
