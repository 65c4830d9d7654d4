//! What a yacc file says of its language.

use crate::diagnostic::Span;
use crate::index::{IndexVec, id_type};
use crate::lr::resolve::Rank;
use crate::syntax::{self, Associativity};

id_type! {
    /// A token or a nonterminal.
    pub(super) SymbolId
}

id_type! {
    /// What yacc calls a rule: one alternative. The lower wins a reduce/reduce conflict.
    pub(super) RuleNumber
}

#[derive(Clone, Default)]
pub(super) struct YaccFile {
    /// The comment at the top, which often holds a licence.
    pub header: Vec<String>,
    pub symbols: IndexVec<SymbolId, Symbol>,
    pub rules: IndexVec<RuleNumber, Rule>,
    /// Loosest first.
    pub levels: Vec<Level>,
    pub starts: Vec<SymbolId>,
    pub actions: usize,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub explicit_precedence_only: bool,
    /// `%glr-parser`: every conflict that precedence leaves is tried each way.
    pub is_generalized: bool,
    /// `%define api.token.prefix`: what a lexer writes before the name of each token.
    pub token_prefix: String,
}

/// How a symbol is written. `'x'` and `"x"` are different tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Name(String),
    Character(String),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    /// It has been used, but not declared or defined, or else nothing is left of it.
    Unknown,
    Token,
    /// Only the precedence declarations or `%prec` name it, so it may be no token at all.
    Level,
    /// The token numbered 0.
    End,
    /// The recovery token.
    Error,
    Nonterminal,
    /// The empty rule that stands for an action in the middle of another.
    MidRule,
}

/// The string that follows a token's name.
#[derive(Clone)]
pub(super) struct Alias {
    pub text: String,
    /// The file itself says that this is meant for messages.
    pub is_description: bool,
}

#[derive(Clone)]
pub(super) struct Symbol {
    pub spelling: Spelling,
    pub class: Class,
    /// Where it is defined, or else first named.
    pub span: Span,
    pub alias: Option<Alias>,
    pub has_value: bool,
    pub rank: Option<Rank>,
    /// For a rule that was added to take the end of input out of another, that other rule. The two
    /// have one node type.
    pub twin_of: Option<SymbolId>,
    pub comments: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Level {
    pub associativity: Associativity,
    pub members: Vec<SymbolId>,
    pub comments: Vec<String>,
}

/// Where a rule comes from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Written,
    /// It is the part of a written rule that comes before the end of input.
    AtEnd,
    /// It passes on the value of a start rule, or of that rule's twin.
    Whole,
}

#[derive(Clone, Default)]
pub(super) struct Rule {
    pub role: Role,
    pub left: SymbolId,
    pub right: Vec<SymbolId>,
    /// The symbol after `%prec`.
    pub precedence: Option<SymbolId>,
    /// The number after `%dprec`.
    pub weight: Option<u32>,
    pub span: Span,
    /// The lines of the comments before it.
    pub above: Vec<String>,
    /// The lines of the comments in and behind it.
    pub beside: Vec<String>,
}

impl Symbol {
    pub fn is_terminal(&self) -> bool {
        matches!(self.class, Class::Token | Class::Level | Class::End | Class::Error)
    }

    pub fn is_nonterminal(&self) -> bool {
        matches!(self.class, Class::Nonterminal | Class::MidRule)
    }
}

impl YaccFile {
    pub fn is_end(&self, id: SymbolId) -> bool {
        self.symbols[id].class == Class::End
    }

    /// The rule whose node type `id` has.
    pub fn node_owner(&self, id: SymbolId) -> SymbolId {
        self.symbols[id].twin_of.unwrap_or(id)
    }

    /// A rule's precedence in yacc: that of its last terminal, even if that has none.
    pub fn rank(&self, rule: &Rule) -> Option<Rank> {
        let last = rule.right.iter().copied().rfind(|&symbol| self.symbols[symbol].is_terminal());
        let carrier = rule.precedence.or(last.filter(|_| !self.explicit_precedence_only))?;
        self.symbols[carrier].rank
    }

    /// The precedence that Gazelle would give the same rule, short of `@prec(_)`.
    pub fn inherited_rank(&self, rule: &Rule) -> Option<Rank> {
        rule.right.iter().chain(&rule.precedence).rev().find_map(|&id| self.symbols[id].rank)
    }
}

impl std::fmt::Display for Spelling {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Character(text) => f.write_str(&syntax::quote(text, '\'')),
            Self::Text(text) => f.write_str(&syntax::quote(text, '"')),
        }
    }
}
