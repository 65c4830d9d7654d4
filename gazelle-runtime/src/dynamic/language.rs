//! A compiled grammar in memory.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::lexer::LoadedDfa;
use super::{CstParser, EventParser, Fields, LoadedRules};
use crate::engine::{Array, Lookup, ProductionId, RuleId, Symbol, Table, TerminalId};
use crate::error::{Item, ParseError, Spelling};
use crate::format1::{LexerTables, Tables};
use crate::format2::OwnedTables;
use crate::lexer::modal::ModalLexer;
use crate::lexer::{Dfa, Lexeme, Lexer};
use crate::syntax::Layouts;

/// A parser's tables in format 1.
pub type LoadedTables = Tables<Vec<u32>, Vec<u32>, Vec<u32>, String>;
/// A lexer's tables, as the generator makes them.
pub type LoadedLexer = LexerTables<Vec<u32>>;

/// What the nodes of one alternative are called.
#[derive(Clone, Debug)]
pub struct NodeName {
    /// The rule.
    pub rule: String,
    /// The alternative's label.
    pub label: String,
}

/// A node that a production adds to a tree.
#[derive(Clone, Debug)]
pub struct NodeShape {
    /// The index of its [`NodeName`].
    pub name: usize,
    /// The production's symbols that it covers.
    pub symbols: Range<usize>,
    /// How many of the nodes just before it lie inside it.
    pub nested: usize,
}

/// One of a grammar's start rules. The default is the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Start(pub(crate) usize);

/// A compiled grammar, from which any number of parsers can be made.
#[derive(Clone, Debug)]
pub struct Language {
    pub(crate) tables: OwnedTables,
    lexer: LoadedLexer,
    rules: LoadedRules,
    pub(super) names: Vec<NodeName>,
    /// By production: its nodes, inner ones first. Sugar has none, and `inline` rules add theirs.
    pub(super) shapes: Vec<Vec<NodeShape>>,
    pub(super) fields: Fields,
    pub(crate) layouts: Layouts,
}

impl Language {
    #[doc(hidden)]
    pub fn new(
        tables: LoadedTables,
        lexer: LoadedLexer,
        names: Vec<NodeName>,
        shapes: Vec<Vec<NodeShape>>,
    ) -> Self {
        Self::from_parts(
            OwnedTables::copy_of(&tables),
            (lexer, LoadedRules::default()),
            names,
            shapes,
        )
    }

    #[doc(hidden)]
    pub fn from_parts(
        tables: OwnedTables,
        (lexer, rules): (LoadedLexer, LoadedRules),
        names: Vec<NodeName>,
        shapes: Vec<Vec<NodeShape>>,
    ) -> Self {
        let (fields, layouts) = Default::default();
        Self { tables: tables.completed(), lexer, rules, names, shapes, fields, layouts }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_layouts(self, layouts: Layouts) -> Self {
        Self { layouts, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_fields(self, fields: Fields) -> Self {
        Self { fields, ..self }
    }

    /// A parser that hands out events.
    pub fn event_parser(&self, start: Start) -> EventParser<'_> {
        EventParser::new(self, start)
    }

    /// A parser that builds a tree.
    pub fn cst_parser(&self, start: Start) -> CstParser<'_> {
        CstParser::new(self, start)
    }

    /// The tokens of `text`, by the grammar's literals and patterns. Contextual terminals count as
    /// unmarked.
    pub fn lex<'t>(
        &self,
        text: &'t str,
    ) -> impl Iterator<Item = Result<Lexeme<'t, TerminalId>, ParseError>> {
        let plain = (!self.dfa().is_modal()).then(|| Lexer::new(self.dfa(), text));
        let modal = self.dfa().is_modal().then(|| self.lexer(text));
        plain.into_iter().flatten().chain(modal.into_iter().flatten())
    }

    /// A lexer at the start of `text`, for a parser's `next_lexeme`.
    pub fn lexer<'t>(&self, text: &'t str) -> super::Lexer<'_, 't> {
        super::Lexer(ModalLexer::new(self.dfa(), text))
    }

    /// The start rule of this name.
    pub fn start(&self, name: &str) -> Option<Start> {
        let table = self.outline();
        let is_named = |item: Item| {
            table.rest(item).next().is_some_and(|rule| table.spell(rule, Spelling::Name) == name)
        };
        (0..table.count(Array::Starts))
            .find(|&index| table.items(table.start(index)).any(is_named))
            .map(Start)
    }

    /// The terminal that is declared with this name.
    pub fn terminal(&self, name: &str) -> Option<TerminalId> {
        self.terminals().find(|&terminal| self.name(Symbol::Terminal(terminal)) == name)
    }

    /// The declared terminals.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        self.outline().declared_terminals()
    }

    /// The name of a symbol. A rule made for sugar is named as the sugar was written.
    pub fn name(&self, symbol: Symbol) -> &str {
        self.outline().spell(symbol, Spelling::Name)
    }

    /// What messages call a symbol: its display name, or else its literal in quotes, or else its name.
    pub fn display_name(&self, symbol: Symbol) -> &str {
        self.outline().spell(symbol, Spelling::Display)
    }

    /// The rule that a production is reduced to.
    pub fn rule(&self, production: ProductionId) -> RuleId {
        self.tables.rule(production)
    }

    /// The symbols of a production.
    pub fn symbols(&self, production: ProductionId) -> impl Iterator<Item = Symbol> {
        self.outline().rest(Item { production, dot: 0 })
    }

    /// The rule and label of each alternative that a reduction completes, in order: none for sugar,
    /// and several where `inline` rules were expanded.
    pub fn alternatives(&self, production: ProductionId) -> impl Iterator<Item = (&str, &str)> {
        let names = self.shapes[production.index()].iter().map(|shape| &self.names[shape.name]);
        names.map(|name| (name.rule.as_str(), name.label.as_str()))
    }

    /// The parser's tables, for tests that keep values of their own.
    #[doc(hidden)]
    pub fn tables(&self) -> &OwnedTables {
        &self.tables
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn dfa(&self) -> LoadedDfa<'_> {
        LoadedDfa(&self.lexer, &self.rules)
    }

    fn outline(&self) -> &(dyn Table + 'static) {
        &self.tables
    }
}
