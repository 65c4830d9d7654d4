//! A parser that builds a [`Cst`].

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, mem, ops::Range};

use super::cst::{Arena, NodeId};
use super::events::parser_queries;
use super::lexer::LoadedDfa;
use super::{Claim, Cst, Language, NodeShape, Start};
use crate::engine::{
    Driver, Precedence, PushParser, Reduce, Reduction, Shape, Table, TerminalId, Token, Values,
};
use crate::error::ParseError;
use crate::format2::{Forks, OwnedTables};
use crate::lexer::modal::Stream;
use crate::lexer::{Dfa, FromText, Lexeme};
use crate::recovery::Recovering;

/// Gives a token of a `prec` terminal its precedence, from its text.
type Operators<'l> = Box<dyn Fn(&str) -> Option<Precedence> + Send + 'l>;

/// A push parser that builds a [`Cst`].
pub struct CstParser<'l>(Driver<Builder<'l>>);

impl<'l> CstParser<'l> {
    pub(super) fn new(language: &'l Language, start: Start) -> Self {
        let builder = Builder {
            language,
            operators: Box::new(|_| None),
            arena: Arena::default(),
            open: Vec::new(),
            firsts: Vec::new(),
            forks: Forks::new(),
        };
        Self(Driver::new(builder, start.0))
    }

    /// Sets the precedence that tokens of `prec` terminals have in [`parse`](Self::parse), by their
    /// text. An operator without one is always shifted.
    #[must_use]
    pub fn with_operators(
        mut self,
        operators: impl Fn(&str) -> Option<Precedence> + Send + 'l,
    ) -> Self {
        self.0.values.operators = Box::new(operators);
        self
    }

    /// Parses the whole of `text`, from a fresh start.
    ///
    /// # Errors
    ///
    /// At the first text that does not lex or token that is refused.
    pub fn parse(&mut self, text: &str) -> Result<Cst<'l>, ParseError> {
        if self.0.values.dfa().is_modal() {
            self.0.parse_modal(text, &mut (), Self::output)
        } else {
            self.0.parse(text, &mut (), Self::output)
        }
    }

    /// Takes a token of the lexer, as its `fallback` where only that is accepted.
    ///
    /// # Errors
    ///
    /// If it is refused, which changes nothing.
    pub fn push_lexeme(&mut self, lexeme: Lexeme<'_, TerminalId>) -> Result<(), ParseError> {
        self.0.push_lexeme(lexeme, &mut ())
    }

    /// This parser, taking its text as bytes in pieces. Its actions are `&mut ()`.
    pub fn stream(self) -> Stream<Self> {
        Stream::new(self)
    }

    /// Takes a token that has no place in a text. After `n` tokens, it gets the range `n..n + 1`.
    ///
    /// # Errors
    ///
    /// If it is refused, which changes nothing.
    pub fn push(&mut self, token: Token) -> Result<(), ParseError> {
        self.push_at(token, self.0.next_range())
    }

    /// Takes a token with its range.
    ///
    /// # Errors
    ///
    /// If it is refused, which changes nothing.
    pub fn push_at(&mut self, token: Token, range: Range<usize>) -> Result<(), ParseError> {
        self.0.push(token, range, &mut ())
    }

    /// Ends the input, and leaves the parser fresh.
    ///
    /// # Errors
    ///
    /// If the input is incomplete, which changes nothing.
    pub fn finish(&mut self) -> Result<Cst<'l>, ParseError> {
        self.0.finish(&mut (), Self::output)
    }

    /// This parser with error recovery. Its actions are `&mut ()`.
    pub fn recovering(self) -> Recovering<Self> {
        Recovering::new(self)
    }

    parser_queries!();
}

impl fmt::Debug for CstParser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CstParser").field("tokens", &self.0.count).finish_non_exhaustive()
    }
}

impl<'l> PushParser for CstParser<'l> {
    type Terminal = Token;
    type Actions = ();
    type Error = ParseError;
    type Output = Cst<'l>;
    type Values = Builder<'l>;

    fn driver(&mut self) -> &mut Driver<Builder<'l>> {
        &mut self.0
    }

    fn output(builder: &mut Builder<'l>) -> Cst<'l> {
        let arena = mem::take(&mut builder.arena);
        builder.clear();
        Cst { language: builder.language, arena }
    }
}

/// The nodes that have no parent yet.
pub struct Builder<'l> {
    language: &'l Language,
    operators: Operators<'l>,
    arena: Arena,
    open: Vec<NodeId>,
    /// For each symbol on the stack, where its nodes start in `open`. Sugar has any number.
    firsts: Vec<usize>,
    forks: Forks<Token>,
}

impl Builder<'_> {
    /// Applies a production's claims to the nodes of its symbols, which start at `base`.
    fn claim(&mut self, claims: &[Claim], base: usize) {
        let starts = &self.firsts[base..];
        // A list leaves its earlier items open, so they are not visited again for each new one.
        for (symbol, claim) in claims.iter().enumerate().filter(|(_, it)| **it != Claim::Open) {
            let end = starts.get(symbol + 1).copied().unwrap_or(self.open.len());
            self.open[starts[symbol]..end].iter().for_each(|&node| self.arena.claim(node, claim));
        }
    }

    /// Makes the nodes of a production into which `inline` rules were expanded.
    fn nest(
        &mut self,
        shapes: &[NodeShape],
        claims: &[Claim],
        reduction: Reduction<'_>,
        first: usize,
    ) {
        let flat = self.open.split_off(first);
        let starts = &self.firsts[reduction.base()..];
        let edge = |symbol: usize| starts.get(symbol).map_or(flat.len(), |start| start - first);
        let mut copied = 0;
        // For each shape, the place in `open` at which its node stands.
        let mut places: Vec<usize> = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            let start = edge(shape.symbols.start);
            let place = match shape.nested {
                0 => self.open.len() + start - copied,
                nested => {
                    places[index - nested] - (edge(shapes[index - nested].symbols.start) - start)
                }
            };
            self.open.extend(&flat[copied..edge(shape.symbols.end)]);
            copied = edge(shape.symbols.end);
            let node = self.arena.rule(
                shape.name,
                self.open.drain(place..),
                reduction.range_of(shape.symbols.clone()),
            );
            claims.get(index).into_iter().for_each(|claim| self.arena.claim(node, claim));
            self.open.push(node);
            places.push(place);
        }
        self.open.extend(&flat[copied..]);
    }
}

impl<'l> Values for Builder<'l> {
    type Table = OwnedTables;
    type TableRef = &'l OwnedTables;
    type Terminal = Token;
    const MAY_FORK: bool = true;

    fn table(&self) -> &'l OwnedTables {
        &self.language.tables
    }

    fn forks(&self) -> Option<&Forks<Token>> {
        Some(&self.forks)
    }

    fn forks_mut(&mut self) -> Option<&mut Forks<Token>> {
        Some(&mut self.forks)
    }

    fn token(terminal: &Token) -> Token {
        *terminal
    }

    fn shift(&mut self, token: Token, range: Range<usize>) {
        self.firsts.push(self.open.len());
        self.open.push(self.arena.token(token.terminal, range));
    }

    fn shift_error(&mut self, range: Range<usize>) {
        self.shift(Token::ERROR, range);
    }

    fn discard(&mut self, _symbol: usize) {
        self.open.truncate(self.firsts.pop().unwrap_or(0));
        if self.firsts.is_empty() {
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.arena = Arena::default();
        self.open.clear();
        self.firsts.clear();
    }
}

impl Reduce for Builder<'_> {
    type Actions = ();
    type Error = ParseError;

    fn reduce(&mut self, reduction: Reduction<'_>, (): &mut ()) -> Result<Shape, ParseError> {
        let shapes = &self.language.shapes[reduction.production()];
        let first = self.firsts.get(reduction.base()).copied().unwrap_or(self.open.len());
        let claims = self.language.fields.claims.get(reduction.production());
        claims.into_iter().for_each(|claims| self.claim(&claims.symbols, reduction.base()));
        let claims = claims.map_or(&[][..], |claims| &claims.nodes);
        match &shapes[..] {
            [] => {}
            [whole] if whole.symbols.len() == reduction.shape.length => {
                let node = self.arena.rule(whole.name, self.open.drain(first..), reduction.range());
                claims.iter().for_each(|claim| self.arena.claim(node, claim));
                self.open.push(node);
            }
            shapes => self.nest(shapes, claims, reduction, first),
        }
        self.firsts.truncate(reduction.base());
        self.firsts.push(first);
        Ok(reduction.shape)
    }

    fn missing(terminal: TerminalId, (): &mut ()) -> Option<Token> {
        Some(Token::new(terminal))
    }
}

impl<'t, 'l> FromText<'t> for Builder<'l> {
    type Kind = TerminalId;
    type Dfa = LoadedDfa<'l>;

    fn dfa(&self) -> LoadedDfa<'l> {
        self.language.dfa()
    }

    fn terminal(&self, lexeme: &Lexeme<'t, TerminalId>, (): &mut ()) -> Result<Token, ParseError> {
        let token = Token::new(lexeme.kind);
        let table: &dyn Table = &self.language.tables;
        let precedence = table.brings_binding(lexeme.kind).then(|| (self.operators)(lexeme.text));
        Ok(precedence.flatten().map_or(token, |precedence| token.with_precedence(precedence)))
    }
}
