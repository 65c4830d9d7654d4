//! The text of a `.gzl` file as a tree with spans. Nothing here knows what a name refers to.

mod comments;
mod declarations;
mod lexing;
mod literal_name;
mod reader;
mod rules;
mod scanner;
pub(crate) mod spelling;

use crate::diagnostic::{Diagnostics, Source, Span};
pub(crate) use comments::line_comments;
pub(crate) use literal_name::literal_name;

/// Reads a grammar's text.
///
/// # Errors
///
/// With every syntax error that could be told apart.
pub fn parse(source: &Source) -> Result<File, Diagnostics> {
    if source.text().len() > crate::limits::FILE_BYTES {
        return Err(source.too_large());
    }
    reader::Reader::new(source.text()).file().map_err(|errors| Diagnostics::new(source, errors))
}

/// Whether `text` can name a terminal, a rule or a label.
pub(crate) fn is_name(text: &str) -> bool {
    text != "_"
        && text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(scanner::is_name_byte)
}

/// `text` as a literal between two `quote`s.
pub(crate) fn quote(text: &str, quote: char) -> String {
    let mut quoted = String::from(quote);
    for character in text.chars() {
        match character {
            '"' | '\'' if character != quote => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted.push(quote);
    quoted
}

/// A whole grammar, with each kind of declaration in the order of the text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct File {
    /// The lines of the doc comments on `start`, `terminals` and `grammar`.
    pub docs: Vec<String>,
    /// The start rules.
    pub starts: Vec<Text>,
    /// The terminals.
    pub terminals: Vec<Terminal>,
    /// The patterns of all `skip`s, in every mode.
    pub skips: Vec<Pattern>,
    /// The lines of the `precedence` blocks.
    pub precedence: Vec<PrecedenceLine>,
    /// The `expect` declarations.
    pub expects: Vec<Expect>,
    /// The rules and templates.
    pub rules: Vec<Rule>,
    pub(crate) skipped: Vec<spelling::Skip>,
    pub(crate) fragments: Vec<spelling::Fragment>,
    pub(crate) modes: Vec<spelling::Mode>,
    pub(crate) layouts: Vec<spelling::Layout>,
    /// Where the declaration `fork` stands.
    pub(crate) fork: Option<Span>,
}

/// A name, or the contents of a literal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// What it says.
    pub text: String,
    /// Where.
    pub span: Span,
}

/// One entry of a `terminals` block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Terminal {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// The word before its name.
    pub modifier: Option<Modifier>,
    /// Its name.
    pub name: Text,
    /// Whether it is marked `: _`.
    pub has_value: bool,
    /// Its name in syntax errors, after `as`.
    pub display: Option<Text>,
    /// The literal or pattern of its first spelling.
    pub pattern: Option<Pattern>,
    /// The terminal after `fallback`.
    pub fallback: Option<Text>,
    pub(crate) is_contextual: bool,
    pub(crate) spellings: Vec<spelling::Spelling>,
}

/// How a terminal settles its shift/reduce conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modifier {
    /// `prec`: each token brings a precedence.
    Prec,
    /// `shift`: it is always shifted.
    Shift,
    /// `reduce`: the reduction always comes first.
    Reduce,
    /// `conflict`: each token brings a resolution.
    Conflict,
}

impl Modifier {
    pub(crate) const ALL: [Self; 4] = [Self::Prec, Self::Shift, Self::Reduce, Self::Conflict];

    /// The keyword.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Prec => "prec",
            Self::Shift => "shift",
            Self::Reduce => "reduce",
            Self::Conflict => "conflict",
        }
    }
}

/// What the built-in lexer matches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// How `text` is meant.
    pub kind: PatternKind,
    /// A literal with its escapes resolved, or all that stands between the slashes.
    pub text: String,
    /// Where it stands, with its quotes or slashes.
    pub span: Span,
}

/// How a pattern is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternKind {
    /// `"text"`.
    Literal,
    /// `"text"i`.
    AnyCase,
    /// `/regex/`.
    Regex,
}

impl std::fmt::Display for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.kind {
            PatternKind::Literal => write!(f, "{}", quote(&self.text, '"')),
            PatternKind::AnyCase => write!(f, "{}i", quote(&self.text, '"')),
            PatternKind::Regex => write!(f, "/{}/", self.text),
        }
    }
}

/// One line of a `precedence` block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrecedenceLine {
    /// Its first word.
    pub associativity: Associativity,
    /// Its number, if it gives one.
    pub level: Option<u32>,
    /// Its names and literals.
    pub members: Vec<Term>,
    /// Its first word and number.
    pub span: Span,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `left`.
    Left,
    /// `right`.
    Right,
    /// `nonassoc`: chaining them is a syntax error.
    NonAssoc,
    /// `level`: a tie stays a conflict.
    Unspecified,
}

impl Associativity {
    pub(crate) const ALL: [Self; 4] = [Self::Left, Self::Right, Self::NonAssoc, Self::Unspecified];

    /// The keyword.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssoc => "nonassoc",
            Self::Unspecified => "level",
        }
    }
}

/// `expect N sr;` or `expect N rr;`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Expect {
    /// Which conflicts it counts.
    pub kind: ConflictKind,
    /// How many.
    pub count: usize,
    /// Where.
    pub span: Span,
}

/// What competes in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ConflictKind {
    /// A shift and a reduction.
    ShiftReduce,
    /// Several reductions.
    ReduceReduce,
}

impl ConflictKind {
    pub(crate) const ALL: [Self; 2] = [Self::ShiftReduce, Self::ReduceReduce];

    /// The word after `expect N`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::ShiftReduce => "sr",
            Self::ReduceReduce => "rr",
        }
    }
}

impl std::fmt::Display for ConflictKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
        })
    }
}

/// A rule, or a template if it has parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Whether it is marked `inline`.
    pub inline: bool,
    /// Whether it is marked `shared`.
    pub shared: bool,
    /// Its name.
    pub name: Text,
    /// The names between `<` and `>`.
    pub parameters: Vec<Text>,
    /// The node type after `:`.
    pub node: Option<Text>,
    /// Its name in syntax errors, after `as`.
    pub display: Option<Text>,
    /// Its alternatives.
    pub alternatives: Vec<Alternative>,
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alternative {
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its symbols.
    pub terms: Vec<Term>,
    /// What stands in `@prec( )`, which may be the name `_`.
    pub precedence: Option<Term>,
    /// Where `@prefer` stands.
    pub prefer: Option<Span>,
    /// Where `@fork` stands.
    pub fork: Option<Span>,
    /// What stands in `@weight( )`.
    pub weight: Option<i32>,
    /// What follows `=>`, which may be `_`.
    pub label: Option<Text>,
    /// Its symbols, or for want of any its marks or its place.
    pub span: Span,
}

/// A symbol, or sugar around symbols.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// Where.
    pub span: Span,
}

/// The forms of a [`Term`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TermKind {
    /// `name`.
    Name(String),
    /// `"text"`.
    Literal(String),
    /// `name<a, b>`.
    Template(Text, Vec<Term>),
    /// `(a b)`.
    Group(Vec<Term>),
    /// `a?`.
    Optional(Box<Term>),
    /// `a*`.
    Star(Box<Term>),
    /// `a+`.
    Plus(Box<Term>),
    /// `a % b`.
    Separated(Box<Term>, Box<Term>),
    /// `a* % b`, `a %% b` or `a* %% b`.
    List(Box<Term>, Box<Term>, ListForm),
    /// `name:a`.
    Field(Text, Box<Term>),
    /// `_:a`.
    Dropped(Box<Term>),
}

/// What a separated list allows that `a % b` does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ListForm {
    /// `a* % b`: it may be empty.
    Star,
    /// `a %% b`: it may end with a separator.
    Trailing,
    /// `a* %% b`: it may be empty, or else end with a separator.
    StarTrailing,
}

impl ListForm {
    /// Whether the list may have no items.
    pub fn allows_empty(self) -> bool {
        matches!(self, Self::Star | Self::StarTrailing)
    }

    /// Whether a separator may follow the last item.
    pub fn allows_trailing(self) -> bool {
        matches!(self, Self::Trailing | Self::StarTrailing)
    }

    /// What is written between the item and the separator.
    pub(crate) fn operator(self) -> &'static str {
        match self {
            Self::Star => "* % ",
            Self::Trailing => " %% ",
            Self::StarTrailing => "* %% ",
        }
    }
}
