//! The parts of a grammar.

use std::ops::Range;

use super::chains::{ChainId, Link};
use super::fields::Prefix;
use super::{ProductionId, RuleId, Symbol, TerminalId};
use crate::diagnostic::Span;
use crate::index::id_type;
use crate::syntax::spelling::Spelling;
use crate::syntax::{Associativity, ListForm, Modifier, Pattern};

id_type! {
    /// An alternative of one grammar.
    pub AlternativeId
}

id_type! {
    /// A member of the `precedence` block.
    pub(crate) LevelId
}

id_type! {
    /// A generated enum.
    pub(crate) NodeId
}

/// A terminal.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Terminal {
    /// Its name; `$` for the end of input.
    pub name: String,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Where its name is declared.
    pub span: Span,
    /// Whether its tokens carry a value.
    pub has_value: bool,
    /// How it settles shift/reduce conflicts.
    pub modifier: Option<Modifier>,
    /// The literal or pattern of its first spelling.
    pub pattern: Option<Pattern>,
    /// What it is read as where it is refused.
    pub fallback: Option<TerminalId>,
    /// How messages show it: by its text if it has one, and otherwise by its name.
    pub(crate) shown: String,
    /// The text after `as`.
    pub(crate) display: Option<String>,
    pub(crate) level: Option<LevelId>,
    pub(crate) is_contextual: bool,
    /// Whether `layout` supplies it.
    pub(crate) is_layout: bool,
    /// Its spellings as they are written, in all modes.
    pub(crate) spellings: Vec<Spelling>,
}

impl Terminal {
    /// The text of its first spelling, unless that is a pattern or has an `until`.
    pub fn literal(&self) -> Option<&str> {
        self.spellings.first()?.literal()
    }

    /// Whether the built-in lexer makes its tokens, by a spelling or by `layout`.
    pub fn is_lexed(&self) -> bool {
        self.pattern.is_some() || self.is_layout
    }

    /// All its spellings, if it has any.
    pub(crate) fn show_spellings(&self) -> Option<String> {
        let shown: Vec<String> = self.spellings.iter().map(Spelling::to_string).collect();
        (!shown.is_empty()).then(|| shown.join(" | "))
    }

    /// Whether each of its tokens brings a precedence or a resolution with it at run time.
    pub(crate) fn brings_binding(&self) -> bool {
        matches!(self.modifier, Some(Modifier::Prec | Modifier::Conflict))
    }
}

/// A terminal or other name in the `precedence` block.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub shown: String,
    pub span: Span,
    pub number: u32,
    pub associativity: Associativity,
}

/// A start rule.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Start {
    /// The author's rule.
    pub rule: RuleId,
    /// The rule that matches it and then the end of input.
    pub goal: RuleId,
}

/// A rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its name, or the sugar or use of a template as it was written.
    pub name: String,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Where its name is declared, or where the sugar is first used.
    pub span: Span,
    /// Where it comes from.
    pub kind: RuleKind,
    /// Its alternatives.
    pub alternatives: Vec<AlternativeId>,
    pub(crate) inline: bool,
    pub(crate) shared: bool,
    /// Its name in upper camel case, from which the names of types and variants are made.
    pub(crate) stem: String,
    /// The text after `as`.
    pub(crate) display: Option<String>,
    pub(crate) value: Option<ValueType>,
    pub(crate) nullable: bool,
    pub(crate) reachable: bool,
    /// Whether it is an operator rule, which passes on the precedence of whichever of its
    /// productions was reduced. See the `precedence` module.
    pub(crate) is_operator: bool,
    /// For `x?`, `x*` and a [`RuleKind::List`], the rule whose alternatives replace a use of this
    /// one where that use is written out.
    pub(crate) written_out: Option<RuleId>,
    /// The chain that this rule is part of, if any.
    pub(crate) chain: Option<ChainId>,
    /// The indices of its productions, which are consecutive.
    pub(crate) productions: Range<usize>,
}

impl Rule {
    pub(crate) fn new(
        name: String,
        stem: String,
        span: Span,
        kind: RuleKind,
        value: Option<ValueType>,
    ) -> Self {
        Self {
            name,
            docs: Vec::new(),
            span,
            kind,
            alternatives: Vec::new(),
            inline: false,
            shared: false,
            stem,
            display: None,
            value,
            nullable: false,
            reachable: false,
            is_operator: false,
            written_out: None,
            chain: None,
            productions: 0..0,
        }
    }

    /// Its productions. A rule that is expanded wherever it is used has none.
    pub fn productions(
        &self,
    ) -> impl DoubleEndedIterator<Item = ProductionId> + ExactSizeIterator + Clone + use<> {
        self.productions.clone().map(ProductionId::new)
    }

    /// The node type of its value. There is none for sugar, or for a rule that passes on a value of
    /// some other type.
    pub(crate) fn node(&self) -> Option<NodeId> {
        match self.value {
            Some(ValueType::Node(node)) if self.kind == RuleKind::Written => Some(node),
            _ => None,
        }
    }
}

/// Where a rule comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleKind {
    /// The author wrote it, or the template that it is a use of.
    Written,
    /// `x?`.
    Optional(Symbol),
    /// `x*`.
    Star(Symbol),
    /// `x+`.
    Plus(Symbol),
    /// `x % separator`.
    Separated(Symbol, Symbol),
    /// `(x y)`, or a stretch of an alternative in which many options are written out.
    Group(Vec<Symbol>),
    /// A start rule followed by the end of input.
    Goal,
    /// `x* % separator`, `x %% separator` or `x* %% separator`.
    List(Symbol, Symbol, ListForm),
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alternative {
    /// Its rule.
    pub rule: RuleId,
    /// Its symbols.
    pub symbols: Vec<Symbol>,
    /// Where they stand.
    pub span: Span,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its label, written or derived. It is `_` where a value is passed on, and empty for sugar.
    pub label: String,
    pub(crate) label_span: Option<Span>,
    /// Where each symbol is written, with its prefix. It is empty for sugar.
    pub(crate) symbol_spans: Vec<Span>,
    /// Its `name:` and `_:` prefixes, sorted by position. A list's separator counts as having a
    /// `_:`.
    pub(crate) prefixes: Vec<Prefix>,
    pub(crate) mark: Option<PrecedenceMark>,
    pub(crate) prefer: bool,
    /// Where its `@fork` stands.
    pub(crate) fork: Option<Span>,
    pub(crate) weight: i32,
    pub(crate) build: Build,
}

impl Alternative {
    pub(crate) fn new(rule: RuleId, symbols: Vec<Symbol>, span: Span, build: Build) -> Self {
        Self {
            rule,
            symbols,
            span,
            docs: Vec::new(),
            label: String::new(),
            label_span: None,
            symbol_spans: Vec::new(),
            prefixes: Vec::new(),
            mark: None,
            prefer: false,
            fork: None,
            weight: 0,
            build,
        }
    }
}

/// What an alternative's `@prec(…)` names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PrecedenceMark {
    /// `@prec(_)`: the alternative has no precedence.
    Nothing,
    Level(LevelId),
    /// The alternative's own symbol at this position, which must bring a precedence at run time.
    Symbol(usize, Span),
}

/// How an alternative's value is made from the values that it [keeps](Alternative::keeps).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Build {
    /// The user's action is called with this variant of the rule's node type.
    Variant(String),
    /// A single kept value is passed on, and several become a tuple. If none is kept, there is no
    /// value.
    Gather,
    /// The empty form of `x?`.
    Absent,
    /// The form of `x?` that has an `x`.
    Present,
    /// A list with no items.
    EmptyList,
    /// A list that holds just this item.
    FirstItem,
    /// The last symbol is an item, which is appended to the list that is the first symbol.
    NextItem,
    /// The alternative is part of a chain, and the link says what it does there.
    Chain(ChainId, Link),
}

/// The Rust type of a symbol's value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValueType {
    Terminal(TerminalId),
    Node(NodeId),
    Option(Box<ValueType>),
    Vec(Box<ValueType>),
    Tuple(Vec<ValueType>),
    /// The type of `x?` where `x` has no value.
    Bool,
    /// The type of a list whose items have no value, which is their number.
    Count,
    /// The range of an `inline` rule whose action has yet to run.
    Range,
    /// The tuple that the rules of a chain fill in.
    Chain(ChainId, Box<ValueType>),
}

/// A generated enum, which one or more rules make.
#[derive(Clone, Debug)]
pub(crate) struct NodeType {
    /// Its name in Rust.
    pub name: String,
    pub rules: Vec<RuleId>,
}

/// A plain sequence of symbols that the parser reduces in one step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Production {
    /// Its rule.
    pub rule: RuleId,
    /// Its symbols.
    pub symbols: Vec<Symbol>,
    pub(crate) origin: Origin,
    /// The alternative under which messages list it. That is the alternative of `origin`, except in
    /// a chain, where it is that of the production which uses the chain.
    pub(crate) written: AlternativeId,
    pub(crate) precedence: Option<ProductionPrecedence>,
    pub(crate) prefer: bool,
}

impl Production {
    pub(crate) fn new(rule: RuleId, symbols: Vec<Symbol>, origin: Origin) -> Self {
        Self { rule, symbols, written: origin.alternative, origin, precedence: None, prefer: false }
    }

    /// The alternative that it is made from.
    pub fn alternative(&self) -> AlternativeId {
        self.written
    }
}

/// Records how a production was made: an alternative, and the alternative that was chosen for each
/// of its symbols that is expanded in place. Those can have expansions too, so this is a tree.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub alternative: AlternativeId,
    /// The expanded symbols, each with its position in the alternative, sorted by position.
    pub expanded: Vec<(usize, Origin)>,
    /// How many of the production's symbols come from this alternative and its expansions.
    pub length: usize,
}

/// One symbol of an alternative, and what became of it in a production.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    /// The symbol as it is written in the alternative.
    pub symbol: Symbol,
    /// The position in the production of the symbol, or of the start of its expansion.
    pub offset: usize,
    /// What replaced the symbol, if it was expanded in place.
    pub expanded: Option<&'a Origin>,
}

impl Origin {
    /// Its alternative, and those of everything that is expanded in it.
    pub fn alternatives(&self) -> Vec<AlternativeId> {
        let inner = self.expanded.iter().flat_map(|(_, origin)| origin.alternatives());
        [self.alternative].into_iter().chain(inner).collect()
    }

    /// A part for each symbol of the alternative, given that it starts at `offset` in its
    /// production.
    pub fn parts<'a>(&'a self, grammar: &super::Grammar, mut offset: usize) -> Vec<Part<'a>> {
        let mut inner = self.expanded.iter().peekable();
        let part = |(position, &symbol): (usize, &Symbol)| {
            let expanded = inner.next_if(|(at, _)| *at == position).map(|(_, origin)| origin);
            let part = Part { symbol, offset, expanded };
            offset += expanded.map_or(1, |origin| origin.length);
            part
        };
        grammar.alternatives[self.alternative].symbols.iter().enumerate().map(part).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProductionPrecedence {
    /// A level that is known from the grammar.
    Static(LevelId),
    /// The precedence that the symbol at this position brings at run time. That symbol, a `prec`
    /// terminal or an operator rule, is the production's *carrier*.
    Carrier(usize),
}

impl ValueType {
    /// Whether it holds a value whose type the actions choose.
    pub fn is_generic(&self) -> bool {
        self.any(&|part| matches!(part, Self::Terminal(_) | Self::Node(_)))
    }

    /// Whether this type, or any inside it, passes `test`.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Option(inner) | Self::Vec(inner) | Self::Chain(_, inner) => inner.any(test),
                Self::Tuple(parts) => parts.iter().any(|part| part.any(test)),
                _ => false,
            }
    }
}
