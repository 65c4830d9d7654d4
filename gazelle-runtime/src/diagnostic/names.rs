//! What symbols and typed text are called in a sentence.

use alloc::{format, string::String, vec::Vec};

use super::scene::Scene;
use super::source::{is_sign, is_word};
use crate::engine::{Symbol, TerminalId};
use crate::error::{Spelling, char_start, flags, visible, width};

pub(super) const END_OF_LINE: &str = "the end of the line";
pub(super) const OPERATOR: &str = "an operator";

/// Abbreviations that are common in the names of symbols.
#[rustfmt::skip]
const ABBREVIATIONS: &[(&str, &str)] = &[
    ("arg", "argument"), ("args", "arguments"), ("bool", "boolean"), ("char", "character"),
    ("decl", "declaration"), ("def", "definition"), ("exp", "expression"), ("expr", "expression"),
    ("id", "identifier"), ("ident", "identifier"), ("int", "integer"), ("lit", "literal"),
    ("num", "number"), ("op", "operator"), ("param", "parameter"), ("params", "parameters"),
    ("stat", "statement"), ("stmt", "statement"), ("str", "string"), ("var", "variable"),
];

/// The usual names of punctuation, for terminals that have no literal since they are lexed by hand.
#[rustfmt::skip]
const PUNCTUATION: &[(&str, &str)] = &[
    ("LPAREN", "("), ("RPAREN", ")"), ("LBRACKET", "["), ("RBRACKET", "]"), ("LBRACE", "{"),
    ("RBRACE", "}"), ("COMMA", ","), ("SEMI", ";"), ("SEMICOLON", ";"), ("COLON", ":"), ("DOT", "."),
    ("PLUS", "+"), ("MINUS", "-"), ("STAR", "*"), ("SLASH", "/"),
];

impl<'a> Scene<'a> {
    /// The display name, if the grammar gives one.
    pub fn given_name(self, symbol: Symbol) -> Option<&'a str> {
        let display = self.table.spell(symbol, Spelling::Display);
        (display != self.table.spell(symbol, Spelling::Written)).then_some(display)
    }

    /// The text of a terminal that has only one, unless that needs escapes.
    pub fn literal(self, terminal: TerminalId) -> Option<&'a str> {
        let written = self.table.terminal_name(terminal, Spelling::Written);
        match written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            Some("\\'") => Some("'"),
            Some(text) => Some(text).filter(|text| !text.contains('\\')),
            None if self.given_name(Symbol::Terminal(terminal)).is_some() => None,
            None => PUNCTUATION.iter().find(|(name, _)| *name == written).map(|&(_, text)| text),
        }
    }

    pub fn keyword(self, terminal: TerminalId) -> Option<&'a str> {
        self.literal(terminal).filter(|text| text.chars().all(is_word))
    }

    /// The terminal whose literal is `text`.
    pub fn with_literal(self, text: &str) -> Option<TerminalId> {
        self.table.declared_terminals().find(|&terminal| self.literal(terminal) == Some(text))
    }

    pub fn with_name(self, name: &str) -> Option<TerminalId> {
        let mut all = self.table.declared_terminals().chain([TerminalId::END]);
        all.find(|&terminal| self.table.terminal_name(terminal, Spelling::Name) == name)
    }

    fn has_role(self, terminal: TerminalId, flag: u32, usual: &[&str]) -> bool {
        self.table.has_flag(Symbol::Terminal(terminal), flag)
            || usual.contains(&self.table.terminal_name(terminal, Spelling::Written))
    }

    pub fn is_line_break(self, terminal: TerminalId) -> bool {
        self.has_role(terminal, flags::NEWLINE, &["NEWLINE", "NL", "EOL", "'\\n'", "'\\r\\n'"])
    }

    pub fn is_indent(self, terminal: TerminalId) -> bool {
        self.has_role(terminal, flags::INDENT, &["INDENT"])
    }

    pub fn is_dedent(self, terminal: TerminalId) -> bool {
        self.has_role(terminal, flags::DEDENT, &["DEDENT"])
    }

    pub fn is_separator(self, terminal: TerminalId) -> bool {
        matches!(self.literal(terminal), Some("," | ";")) || self.is_line_break(terminal)
    }

    pub fn is_string(self, terminal: TerminalId) -> bool {
        self.table.quotes(terminal).next().is_some()
    }

    /// Whether it could be an operator, to judge by its text or its name alone.
    pub fn looks_like_operator(self, terminal: TerminalId) -> bool {
        match self.literal(terminal) {
            Some("=" | "->" | "=>") => false,
            Some(text) => text.chars().all(is_sign),
            None => self.mention(Symbol::Terminal(terminal)) == OPERATOR,
        }
    }

    /// Whether its tokens are the names that a user makes up.
    pub fn is_name(self, terminal: TerminalId) -> bool {
        let mention = self.mention(Symbol::Terminal(terminal));
        mention.ends_with(" name") || mention.ends_with(" identifier")
    }

    /// The first terminal that has this word in what it is called.
    pub fn called(self, word: &str) -> Option<TerminalId> {
        let has_word =
            |&it: &TerminalId| self.mention(Symbol::Terminal(it)).split(' ').any(|it| it == word);
        self.table.declared_terminals().find(has_word)
    }

    /// What a sentence calls a symbol: `')'`, `a number`.
    pub fn mention(self, symbol: Symbol) -> String {
        if symbol == Symbol::Terminal(TerminalId::END) {
            return "the end of the input".into();
        }
        if let Some(given) = self.given_name(symbol) {
            return given.into();
        }
        let written = self.table.spell(symbol, Spelling::Written);
        match symbol {
            Symbol::Terminal(it) if self.is_line_break(it) => END_OF_LINE.into(),
            Symbol::Terminal(it) if self.is_indent(it) => "an indented block".into(),
            Symbol::Terminal(it) if self.is_dedent(it) => "the end of the block".into(),
            Symbol::Terminal(it) if self.literal(it).is_some() => {
                quoted(self.literal(it).unwrap_or_default())
            }
            _ if written.starts_with('\'') => written.into(),
            _ => in_words(written),
        }
    }
}

/// A name from the grammar as a noun with its article: `STRING_LIT` is "a string literal".
fn in_words(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let spelled_out = |word| ABBREVIATIONS.iter().find(|it| it.0 == word).map_or(word, |it| it.1);
    let words: Vec<&str> = name.split('_').filter(|it| !it.is_empty()).map(spelled_out).collect();
    let noun = words.join(" ");
    let is_plural =
        noun.ends_with('s') && !["ss", "us", "as", "is"].iter().any(|it| noun.ends_with(it));
    let sounds_like_you = ["una", "uni", "us", "ur"].iter().any(|it| noun.starts_with(it));
    if is_plural {
        noun
    } else if noun.starts_with(['a', 'e', 'i', 'o', 'u']) && !sounds_like_you {
        format!("an {noun}")
    } else {
        format!("a {noun}")
    }
}

/// The start of typed text, with escapes for what cannot be seen.
pub(super) fn shortened(text: &str) -> String {
    const SHOWN: usize = 30;
    let length = text.chars().take(SHOWN).map(char::len_utf8).sum();
    let (shown, rest) = text.split_at(char_start(text, length));
    let mut shown = visible(shown).replace('\t', "\\t");
    // A mark that has nothing before it would be drawn on the quote.
    if let Some(mark) = shown.chars().next().filter(|it| width(it.encode_utf8(&mut [0; 4])) == 0) {
        shown = format!("{}{}", mark.escape_unicode(), &shown[mark.len_utf8()..]);
    }
    if rest.is_empty() { shown } else { shown + "…" }
}

/// Typed text in quotes that it does not hold itself, if there are such.
pub(super) fn quoted(text: &str) -> String {
    let shown = shortened(text);
    if shown.contains('\'') && !shown.contains('"') {
        format!("\"{shown}\"")
    } else {
        format!("'{shown}'")
    }
}

/// `a`, `a or b`, `a, b or c`.
pub(super) fn one_of(choices: &[&str]) -> String {
    match choices {
        [] => String::new(),
        [only] => (*only).into(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
