//! Tells an alias that spells its token from one that only describes it.
//!
//! yacc writes `%token IF "if"` and `%token EOL "end-of-line"` alike, so this is a judgement. The
//! two mistakes are not equally bad. A description that is taken for a literal makes a lexer that
//! is silently wrong, whereas `import` lists every terminal that still needs a pattern. So where
//! the signs are unclear, an alias is a description.

/// Words for a class of tokens. They describe, alone or at the end of a longer alias.
const CLASSES: &str = "atom blank character comment constant dedent digit digits eof eol id ident \
    identifier indent integer invalid keyword label letter lit literal name newline nl num number \
    numeral numeric op operator outdent regex regexp space str string sym symbol text token \
    unknown value variable whitespace word ws varname typeid eos";
/// The names of punctuation, which describe in the same way.
const PUNCTUATION: &str = "ampersand arrow assign assignment asterisk backslash bang brace bracket \
    caret colon comma dash dot ellipsis equal equals lbrace lbracket lparen minus paren \
    parenthesis percent pipe plus quote rbrace rbracket rparen semi semicolon slash star tilde \
    times underscore";
/// Words that are keywords even on a token with a value, which is then mostly its place.
const KEYWORDS: &str = "and begin break case catch class continue def do elif else elsif end enum \
    false finally fn for foreach goto if import in let not or repeat return struct switch then \
    throw true try until when where while with yield";
/// Parts of a token's name that say that it is a keyword, and parts that say that it is not.
const KEYWORD_MARKS: &str = "keyword kw kwd";
const CLASS_MARKS: &str = "const constant id ident identifier lit literal num number val value";

/// The text of the token called `name`, if `alias` spells it.
pub(super) fn spelling<'a>(name: &str, alias: &'a str, has_value: bool) -> Option<&'a str> {
    // Some grammars add the token's name for their messages, as in `"+= (T_PLUS_EQUAL)"`.
    let alias = alias.strip_suffix(&format!(" ({name})")).unwrap_or(alias);
    let quoted = unquoted(alias);
    let text = quoted.unwrap_or(alias);
    let spells = match text {
        "" | "$end" | "$undefined" | r"\n" | r"\r" | r"\r\n" | r"\t" | r"\0" => false,
        _ if quoted.is_some() || !text.contains(char::is_alphabetic) => true,
        _ if text.contains(char::is_control) && !text.contains(' ') => true,
        _ => is_keyword(&words(name), text, has_value),
    };
    spells.then_some(text)
}

/// What stands between the quotes of `'if'`, `"if"`, `` `if' `` or `‘if’`.
fn unquoted(alias: &str) -> Option<&str> {
    const QUOTES: [(char, char); 6] =
        [('\'', '\''), ('"', '"'), ('`', '\''), ('`', '`'), ('‘', '’'), ('“', '”')];
    QUOTES.into_iter().find_map(|(open, close)| {
        let inside = alias.strip_prefix(open)?.strip_suffix(close)?;
        // `'a' or 'b'` is not one quotation, and `'''` may be one or may be a token itself.
        (!inside.is_empty() && !inside.contains(close)).then_some(inside)
    })
}

/// Judges an alias that has letters. `name` holds the words of the token's name.
fn is_keyword(name: &[String], text: &str, has_value: bool) -> bool {
    // A keyword may have marks around it, as `#include`, `<?php` and `defined?` do.
    let unprefixed =
        text.trim_start_matches(['#', '%', '@', '$', '\\', '.', ':', '<', '?', '!', '-']);
    let bare = unprefixed.trim_end_matches(['?', '!', ':', '=']);
    let own = words(bare);
    let is_one_word = bare.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '-'));
    let Some(last) = own.last().filter(|_| is_one_word && !bare.ends_with('-')) else {
        return false;
    };
    let name_has = |marks| name.iter().any(|word| is_among(marks, word) && !own.contains(word));
    let repeats_name = name.concat().contains(&own.concat());
    if name_has(KEYWORD_MARKS) && !is_among(KEYWORD_MARKS, last) {
        return true;
    }
    if has_value {
        return repeats_name && is_among(KEYWORDS, &text.to_lowercase());
    }
    if unprefixed != text {
        return true;
    }
    let describes = is_among(CLASSES, last)
        || is_among(PUNCTUATION, last)
        || name_has(CLASS_MARKS)
        || own.concat().starts_with("endof")
        || own.len() > 1 && is_among("t tk tok token", &own[0]);
    // `FUNCTION "fn"` is a keyword, but `NE "NOTEQ"` and `BAD "bad-input"` are only other names.
    let is_plain_word = own.len() == 1 && !bare.contains(char::is_uppercase);
    !describes && (is_plain_word || repeats_name)
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// `T_STRING`, `tString` and `t-string` all give `t` and `string`.
fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut after_lower_case) = (String::new(), false);
    for character in text.chars() {
        if after_lower_case && character.is_uppercase() {
            spaced.push(' ');
        }
        after_lower_case = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let pieces = spaced.split(|character: char| !character.is_alphanumeric());
    pieces.filter(|piece| !piece.is_empty()).map(String::from).collect()
}
