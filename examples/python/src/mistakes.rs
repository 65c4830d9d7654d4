//! Seeded typing mistakes, for tests and benchmarks.
//!
//! ```
//! use python_outline::mistakes::{MistakeKind, Typist};
//!
//! let text = "print(x)\n";
//! let mistake = Typist::new(text)?.mistake(MistakeKind::DeletedName, 7).unwrap();
//! assert!(["(x)\n", "print()\n"].contains(&mistake.apply(text).as_str()));
//! # Ok::<(), gazelle_runtime::ParseError>(())
//! ```

use std::ops::Range;

use gazelle_runtime::ParseError;

use crate::grammar::{Lexer, Parser, Recognize, TerminalKind};

const BRACKETS: &[&str] = &["(", ")", "[", "]", "{", "}"];
const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "//", "%", "@", "**", "<<", ">>", "&", "|", "^", "~", "==", "!=", "<",
    "<=", ">", ">=", "=", "+=", "-=", ".", "->", ":=",
];

/// A kind of typing mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum MistakeKind {
    DeletedBracket,
    DeletedComma,
    DeletedColon,
    DeletedOperator,
    DeletedName,
    InsertedBracket,
    InsertedComma,
    InsertedColon,
    InsertedOperator,
    KeywordWithoutLastLetter,
    MissingClosingQuote,
}

impl MistakeKind {
    /// Every kind.
    pub const ALL: [Self; 11] = [
        Self::DeletedBracket,
        Self::DeletedComma,
        Self::DeletedColon,
        Self::DeletedOperator,
        Self::DeletedName,
        Self::InsertedBracket,
        Self::InsertedComma,
        Self::InsertedColon,
        Self::InsertedOperator,
        Self::KeywordWithoutLastLetter,
        Self::MissingClosingQuote,
    ];

    /// The texts that it can insert. A deletion inserts the empty text.
    fn insertions(self) -> &'static [&'static str] {
        match self {
            Self::InsertedBracket => BRACKETS,
            Self::InsertedComma => &[","],
            Self::InsertedColon => &[":"],
            Self::InsertedOperator => OPERATORS,
            _ => &[""],
        }
    }

    /// The bytes that it replaces, if it can happen at this token.
    fn place(self, token: &Token<'_>) -> Option<Range<usize>> {
        use TerminalKind as T;
        let Token { kind, text, ref range } = *token;
        let whole = |applies: bool| applies.then(|| range.clone());
        let last_byte = |applies: bool| applies.then(|| range.end - 1..range.end);
        match self {
            Self::DeletedBracket => whole(BRACKETS.contains(&text)),
            Self::DeletedComma => whole(text == ","),
            Self::DeletedColon => whole(text == ":"),
            Self::DeletedOperator => whole(OPERATORS.contains(&text) || kind == T::AugmentedAssign),
            Self::DeletedName => whole(kind == T::Name),
            Self::InsertedBracket
            | Self::InsertedComma
            | Self::InsertedColon
            | Self::InsertedOperator => (kind != T::FstringEnd).then_some(range.start..range.start),
            Self::KeywordWithoutLastLetter => {
                last_byte(kind != T::Name && text.bytes().all(|byte| byte.is_ascii_alphabetic()))
            }
            Self::MissingClosingQuote => {
                last_byte(matches!(kind, T::String | T::Bytes | T::FstringEnd))
            }
        }
    }
}

/// One edit of a valid text. The result can still be valid, as after deleting the `x` of `f(x)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Its kind.
    pub kind: MistakeKind,
    /// The bytes of the valid text that it deletes. An insertion has an empty range.
    pub range: Range<usize>,
    /// What it puts in their place.
    pub inserted: &'static str,
}

impl Mistake {
    /// The text with the mistake in it.
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.range.start], self.inserted, &text[self.range.end..]].concat()
    }
}

struct Token<'t> {
    kind: TerminalKind,
    text: &'t str,
    range: Range<usize>,
}

/// Makes mistakes in one valid text.
pub struct Typist<'t> {
    /// The tokens, but for indentation and the text of f-strings.
    tokens: Vec<Token<'t>>,
}

impl<'t> Typist<'t> {
    /// Finds the tokens of `text`.
    ///
    /// # Errors
    ///
    /// If it has a mistake already.
    pub fn new(text: &'t str) -> Result<Self, ParseError> {
        let (mut lexer, mut parser, mut tokens) = (Lexer::new(text), Parser::new(), Vec::new());
        while let Some(lexeme) = parser.next_lexeme(&mut lexer).transpose()? {
            let (kind, text, range) = (lexeme.kind, lexeme.text, lexeme.range.clone());
            if !text.is_empty() && kind != TerminalKind::Text {
                tokens.push(Token { kind, text, range });
            }
            parser.push_lexeme(lexeme, &mut Recognize)?;
        }
        parser.finish(&mut Recognize)?;
        Ok(Self { tokens })
    }

    /// A mistake of this kind, at a token that `seed` chooses among all where it can happen.
    pub fn mistake(&self, kind: MistakeKind, seed: u64) -> Option<Mistake> {
        let places: Vec<_> = self.tokens.iter().filter_map(|token| kind.place(token)).collect();
        let mut random = Random(seed);
        let range = random.pick(&places)?.clone();
        Some(Mistake { kind, range, inserted: random.pick(kind.insertions())? })
    }

    /// A mistake whose kind `seed` chooses too. It is `None` if the text has no place for that kind.
    pub fn any_mistake(&self, seed: u64) -> Option<Mistake> {
        self.mistake(*Random(!seed).pick(&MistakeKind::ALL)?, seed)
    }
}

/// The SplitMix64 generator, with its seed.
pub struct Random(pub u64);

impl Random {
    /// One of `items`, if there is any.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        items.get((mixed ^ (mixed >> 31)).checked_rem(items.len() as u64)? as usize)
    }
}
