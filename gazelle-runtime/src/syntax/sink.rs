//! The two ends of a [`Session`](super::Session): the tables that it runs, and who hears its steps.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::{Deref, Range};

use super::Layouts;
use crate::dynamic::{Language, LoadedDfa, Start};
use crate::engine::{
    Kind, Lookup, Precedence, Reduce, Reduction, Shape, Table, TerminalId, Token, Values,
};
use crate::error::{KeepTable, ParseError};
use crate::format2::{self, Forks, OwnedTables, Patterns, Tables};
use crate::lexer::{Dfa, FromText, Lexeme};

/// The tables of a parser and of its lexer.
pub trait Source: Copy {
    /// The parser's tables.
    type Table: Table;
    /// A reference to them.
    type TableRef: Deref<Target = Self::Table> + KeepTable;
    /// A terminal without its value.
    type Kind: Kind;
    /// The lexer's tables.
    type Dfa: Dfa<Self::Kind>;
    /// Whether the tables can have forks.
    const MAY_FORK: bool;
    /// What an inserted operator brings. It is what the grammar's other ready-made trees give it, so
    /// that all of them make the same repairs.
    const INSERTED: Option<Precedence>;

    /// The parser's tables.
    fn table(self) -> Self::TableRef;
    /// The lexer's tables.
    fn dfa(self) -> Self::Dfa;
}

/// What a generated module tells the runtime, so that [`Generated`] can be its [`Source`].
pub trait Module: Copy {
    /// Its patterns.
    type Patterns: Patterns;
    /// Its parser's tables.
    const PARSER: &Tables;
    /// Whether its grammar asks for forks.
    const MAY_FORK: bool;
}

/// The tables of the generated module `M`, as constants.
#[derive(Clone, Copy, Debug)]
pub struct Generated<M>(pub PhantomData<M>);

impl<M: Module> Source for Generated<M> {
    type Table = Tables;
    type TableRef = &'static Tables;
    type Kind = <M::Patterns as Patterns>::Kind;
    type Dfa = format2::Dfa<M::Patterns>;
    const MAY_FORK: bool = M::MAY_FORK;
    const INSERTED: Option<Precedence> = Some(Precedence::Left(0));

    #[inline(always)]
    fn table(self) -> &'static Tables {
        M::PARSER
    }

    #[inline(always)]
    fn dfa(self) -> Self::Dfa {
        format2::Dfa::NEW
    }
}

impl<'l> Source for &'l Language {
    type Table = OwnedTables;
    type TableRef = &'l OwnedTables;
    type Kind = TerminalId;
    type Dfa = LoadedDfa<'l>;
    const MAY_FORK: bool = true;
    const INSERTED: Option<Precedence> = None;

    #[inline(always)]
    fn table(self) -> &'l OwnedTables {
        &self.tables
    }

    #[inline(always)]
    fn dfa(self) -> LoadedDfa<'l> {
        Language::dfa(self)
    }
}

/// The layouts of a loaded grammar.
pub fn layouts_of(language: &Language) -> &Layouts {
    &language.layouts
}

/// The place of a start rule among those of its grammar.
pub fn start_index(start: Start) -> usize {
    start.0
}

/// Hears what a parser does, in order. Inside a fork, shifts and reductions come late, and so after
/// the skipped and deleted text that lies between their tokens.
pub trait Sink {
    /// A token is shifted. One that recovery has made up `is_inserted`. Its range is empty, unless
    /// it stands for a string that is not closed.
    fn shift(&mut self, terminal: TerminalId, is_inserted: bool, range: Range<usize>);
    /// `error` is shifted.
    fn shift_error(&mut self);
    /// The top `length` symbols are reduced by this production.
    fn reduce(&mut self, production: usize, length: usize);
    /// Recovery pops the top symbol.
    fn discard(&mut self);
    /// Recovery deletes a token, or passes over text that does not lex.
    fn pass_over(&mut self, terminal: Option<TerminalId>, range: Range<usize>);
    /// The lexer skips text that has a name.
    fn skipped(&mut self, name: u16, range: Range<usize>);
    /// The lexer goes back to `offset`.
    fn rewind(&mut self, offset: usize);
    /// The precedence of a token of a `prec` terminal.
    fn precedence(&self, text: &str) -> Option<Precedence>;
}

/// A token, with whether recovery made it up.
pub(super) struct Leaf(Token, bool);

/// A [`Sink`] in the place of a parser's values.
pub(super) struct Forwarding<T, S> {
    pub source: T,
    pub sink: S,
    pub forks: Forks<Leaf>,
}

/// The `prec` terminals. They stand in the place of actions, since [`Reduce::missing`] sees no more.
pub(super) struct Operators(pub Vec<u32>);

impl Operators {
    #[inline]
    fn contains(&self, terminal: TerminalId) -> bool {
        self.0.contains(&(terminal.index() as u32))
    }
}

impl<T: Source, S: Sink> Values for Forwarding<T, S> {
    type Table = T::Table;
    type TableRef = T::TableRef;
    type Terminal = Leaf;
    const MAY_FORK: bool = T::MAY_FORK;

    #[inline(always)]
    fn table(&self) -> T::TableRef {
        self.source.table()
    }

    #[inline(always)]
    fn token(terminal: &Leaf) -> Token {
        terminal.0
    }

    #[inline(always)]
    fn shift(&mut self, Leaf(token, is_inserted): Leaf, range: Range<usize>) {
        self.sink.shift(token.terminal, is_inserted, range);
    }

    fn shift_error(&mut self, _range: Range<usize>) {
        self.sink.shift_error();
    }

    fn discard(&mut self, _symbol: usize) {
        self.sink.discard();
    }

    fn pass_over(&mut self, terminal: Option<TerminalId>, range: Range<usize>) {
        self.sink.pass_over(terminal, range);
    }

    #[inline]
    fn skipped(&mut self, name: u16, range: Range<usize>) {
        self.sink.skipped(name, range);
    }

    fn rewind(&mut self, offset: usize) {
        self.sink.rewind(offset);
    }

    fn clear(&mut self) {}

    #[inline(always)]
    fn forks(&self) -> Option<&Forks<Leaf>> {
        Some(&self.forks)
    }

    #[inline(always)]
    fn forks_mut(&mut self) -> Option<&mut Forks<Leaf>> {
        Some(&mut self.forks)
    }
}

impl<T: Source, S: Sink> Reduce for Forwarding<T, S> {
    type Actions = Operators;
    type Error = ParseError;

    #[inline(always)]
    fn reduce(&mut self, reduction: Reduction<'_>, _: &mut Operators) -> Result<Shape, ParseError> {
        self.sink.reduce(reduction.production(), reduction.shape.length);
        Ok(reduction.shape)
    }

    fn missing(terminal: TerminalId, operators: &mut Operators) -> Option<Leaf> {
        let precedence = T::INSERTED.filter(|_| operators.contains(terminal));
        Some(Leaf(with_precedence(terminal, precedence), true))
    }
}

impl<'t, T: Source, S: Sink> FromText<'t> for Forwarding<T, S> {
    type Kind = T::Kind;
    type Dfa = T::Dfa;

    #[inline(always)]
    fn dfa(&self) -> T::Dfa {
        self.source.dfa()
    }

    #[inline(always)]
    fn terminal(
        &self,
        lexeme: &Lexeme<'t, T::Kind>,
        operators: &mut Operators,
    ) -> Result<Leaf, ParseError> {
        let terminal = lexeme.kind.id();
        // Only choices read a precedence. In a generated module, that test is a constant.
        let is_operator = self.table().has_choices() && operators.contains(terminal);
        let precedence = if is_operator { self.sink.precedence(lexeme.text) } else { None };
        Ok(Leaf(with_precedence(terminal, precedence), false))
    }
}

#[inline(always)]
fn with_precedence(terminal: TerminalId, precedence: Option<Precedence>) -> Token {
    let token = Token::new(terminal);
    precedence.map_or(token, |precedence| token.with_precedence(precedence))
}
