//! The traits that a module of format 1 implements, and how they give it the engine's.

use core::marker::PhantomData;
use core::ops::{Deref, Range};

use crate::engine::{self, Kind, Reduction, Shape, Table, TerminalId, Token};
use crate::error::{KeepTable, ParseError};
use crate::lexer::{self, Dfa, Lexeme};

/// A module declares a `static` of this type for a cache. The engine keeps none, so it is empty.
#[derive(Debug, Default)]
pub struct LeapStore<const SLOTS: usize>(());

impl<const SLOTS: usize> LeapStore<SLOTS> {
    /// The empty store.
    pub const fn new() -> Self {
        Self(())
    }

    /// A handle to it.
    pub fn leaps(&self) -> Leaps<'_> {
        Leaps(PhantomData)
    }
}

/// A handle to a [`LeapStore`].
#[derive(Clone, Copy, Debug)]
pub struct Leaps<'a>(PhantomData<&'a ()>);

impl Leaps<'_> {
    /// The `SLOTS` that a module with so many states declares.
    pub fn slots_for(states: usize) -> usize {
        (8 * states).next_power_of_two().clamp(1 << 7, 1 << 15)
    }
}

/// The values of the symbols on a parser's stack.
pub trait Values {
    /// The grammar's tables.
    type Table: Table;
    /// A reference to them that does not borrow the values.
    type TableRef: Deref<Target = Self::Table> + KeepTable;
    /// A token with its value.
    type Terminal;

    /// The grammar's tables.
    fn table(&self) -> Self::TableRef;
    /// The module's [`LeapStore`].
    fn leaps<'a>(&self) -> Leaps<'a>
    where
        Self: 'a;
    /// What the engine needs to know of a token.
    fn token(terminal: &Self::Terminal) -> Token;
    /// Keeps the value of a token.
    fn shift(&mut self, terminal: Self::Terminal, range: Range<usize>);
    /// Notes that `error` was shifted.
    fn shift_error(&mut self, _range: Range<usize>) {}
    /// Drops the value of the top symbol, which has this number: terminals first, then rules.
    fn discard(&mut self, symbol: usize);
    /// Drops every value.
    fn clear(&mut self);
}

/// [`Values`] with the actions that build them.
pub trait Reduce: Values {
    /// The user's actions.
    type Actions;
    /// Their error.
    type Error: From<ParseError>;

    /// Replaces the values of a production's symbols with the value of its rule, and says whether
    /// there is such a production.
    fn reduce(
        &mut self,
        reduction: Reduction<'_>,
        actions: &mut Self::Actions,
    ) -> Result<bool, Self::Error>;
    /// A token for recovery to insert.
    fn missing(terminal: TerminalId, actions: &mut Self::Actions) -> Option<Self::Terminal>;
}

/// [`Reduce`] for a grammar with patterns.
pub trait FromText<'t>: Reduce {
    /// A terminal without its value.
    type Kind: Kind;
    /// The lexer's tables.
    type Dfa: Dfa<Self::Kind>;

    /// The lexer's tables.
    fn dfa(&self) -> Self::Dfa;
    /// Gives a lexeme its value.
    fn terminal(
        &self,
        lexeme: &Lexeme<'t, Self::Kind>,
        actions: &mut Self::Actions,
    ) -> Result<Self::Terminal, Self::Error>;
}

impl<V: Values> engine::Values for V {
    type Table = V::Table;
    type TableRef = V::TableRef;
    type Terminal = V::Terminal;

    #[inline(always)]
    fn table(&self) -> V::TableRef {
        Values::table(self)
    }

    #[inline(always)]
    fn token(terminal: &V::Terminal) -> Token {
        <V as Values>::token(terminal)
    }

    #[inline(always)]
    fn shift(&mut self, terminal: V::Terminal, range: Range<usize>) {
        Values::shift(self, terminal, range);
    }

    fn shift_error(&mut self, range: Range<usize>) {
        Values::shift_error(self, range);
    }

    fn discard(&mut self, symbol: usize) {
        Values::discard(self, symbol);
    }

    fn clear(&mut self) {
        Values::clear(self);
    }
}

impl<V: Reduce> engine::Reduce for V {
    type Actions = V::Actions;
    type Error = V::Error;

    #[inline(always)]
    fn reduce(
        &mut self,
        reduction: Reduction<'_>,
        actions: &mut V::Actions,
    ) -> Result<Shape, V::Error> {
        Reduce::reduce(self, reduction, actions).map(|_| reduction.shape)
    }

    fn missing(terminal: TerminalId, actions: &mut V::Actions) -> Option<V::Terminal> {
        <V as Reduce>::missing(terminal, actions)
    }
}

impl<'t, V: FromText<'t>> lexer::FromText<'t> for V {
    type Kind = V::Kind;
    type Dfa = V::Dfa;

    #[inline(always)]
    fn dfa(&self) -> V::Dfa {
        FromText::dfa(self)
    }

    #[inline(always)]
    fn terminal(
        &self,
        lexeme: &Lexeme<'t, V::Kind>,
        actions: &mut V::Actions,
    ) -> Result<V::Terminal, V::Error> {
        FromText::terminal(self, lexeme, actions)
    }
}
