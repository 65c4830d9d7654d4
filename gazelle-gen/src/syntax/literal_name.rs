//! What to call a terminal that has only its text.

/// `+=` gives `PLUS_EQ`, and `end of line` gives `END_OF_LINE`.
pub(crate) fn literal_name(text: &str) -> String {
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
