//! Whatever keeps the values: a generated module, a `Cst`, or a list of events.

use core::ops::{Deref, Range};

use super::{Driver, Snapshot, Table, TerminalId, Token};
use crate::error::{KeepTable, ParseError};
use crate::forks::Forks;

/// The values of the symbols on a parser's stack.
pub trait Values {
    /// The grammar's tables.
    type Table: Table;
    /// A reference to them that does not borrow the values.
    type TableRef: Deref<Target = Self::Table> + KeepTable;
    /// A token with its value.
    type Terminal;
    /// Whether the tables can have forks. If so, there have to be [`forks`](Self::forks).
    const MAY_FORK: bool = false;

    /// The grammar's tables.
    fn table(&self) -> Self::TableRef;
    /// What the engine needs to know of a token.
    fn token(terminal: &Self::Terminal) -> Token;
    /// Keeps the value of a token.
    fn shift(&mut self, terminal: Self::Terminal, range: Range<usize>);
    /// Notes that `error` was shifted.
    fn shift_error(&mut self, _range: Range<usize>) {}
    /// Notes that recovery has deleted a token of `terminal`, or has passed over text that is none.
    /// Inside a fork this comes before the shifts of the tokens that are held back.
    fn pass_over(&mut self, _terminal: Option<TerminalId>, _range: Range<usize>) {}
    /// Drops the value of the top symbol, which has this number: terminals first, then rules.
    fn discard(&mut self, symbol: usize);
    /// Notes skipped text that has a name, as soon as the lexer has passed it.
    fn skipped(&mut self, _name: u16, _range: Range<usize>) {}
    /// Notes that the lexer goes back to `offset`, and so will report later skipped text again.
    fn rewind(&mut self, _offset: usize) {}
    /// Drops every value.
    fn clear(&mut self);
    /// The live parses and the tokens that they hold back, which [`clear`](Self::clear) leaves alone.
    fn forks(&self) -> Option<&Forks<Self::Terminal>> {
        None
    }
    /// The same, to be changed.
    fn forks_mut(&mut self) -> Option<&mut Forks<Self::Terminal>> {
        None
    }
}

/// [`Values`] with the actions that build them.
pub trait Reduce: Values {
    /// The user's actions.
    type Actions;
    /// Their error.
    type Error: From<ParseError>;
    /// Whether the parser is so small that each call of `push` should have its own copy of it. This
    /// is a constant so that the copy is not even compiled otherwise.
    const IS_SMALL: bool = false;

    /// Replaces the values of a production's symbols with the value of its rule.
    fn reduce(
        &mut self,
        reduction: Reduction<'_>,
        actions: &mut Self::Actions,
    ) -> Result<Shape, Self::Error>;
    /// A token for recovery to insert.
    fn missing(terminal: TerminalId, actions: &mut Self::Actions) -> Option<Self::Terminal>;
    /// Says that the next token from `missing` will be inserted, with this range.
    fn announce_missing(_range: Range<usize>, _actions: &mut Self::Actions) {}
    /// Reports that `range` has several parses which weights do not choose between.
    fn ambiguous(_range: Range<usize>, _actions: &mut Self::Actions) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// What a reduction does to the stack of states.
///
/// The tables know this too, but a generated arm returns it as constants. The processor guesses
/// which arm comes next, and so can start on the goto before any table has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// The number of symbols that it pops.
    pub length: usize,
    /// The number of the rule that it makes, among all symbols.
    pub symbol: usize,
}

impl Shape {
    /// The shape that pops `length` symbols and makes the rule with the number `symbol`.
    #[inline(always)]
    pub const fn new(length: usize, symbol: usize) -> Self {
        Self { length, symbol }
    }
}

/// A reduction that is being made. Its symbols are still on top of the stack.
#[derive(Clone, Copy)]
pub struct Reduction<'a> {
    pub(crate) production: usize,
    pub(crate) shape: Shape,
    pub(crate) stack: Snapshot<'a>,
}

impl Reduction<'_> {
    /// The index of the production.
    #[inline(always)]
    pub fn production(self) -> usize {
        self.production
    }

    /// The range of the whole production.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.range_of(0..self.shape.length)
    }

    /// The range of the production's symbols at these positions.
    #[inline]
    pub fn range_of(self, symbols: Range<usize>) -> Range<usize> {
        let base = self.base();
        self.stack.range(base.wrapping_add(symbols.start)..base.wrapping_add(symbols.end))
    }

    /// The number of symbols beneath the production's.
    #[inline(always)]
    pub(crate) fn base(self) -> usize {
        self.stack.depth().wrapping_sub(self.shape.length)
    }
}

/// A parser that [`Recovering`](crate::Recovering) can wrap: a generated one, or a
/// [`CstParser`](crate::dynamic::CstParser). It is not meant to be implemented by hand.
pub trait PushParser {
    /// A token with its value.
    type Terminal;
    /// The actions that build values.
    type Actions;
    /// Their error.
    type Error: From<ParseError>;
    /// The value of the start rule.
    type Output;

    #[doc(hidden)]
    type Values: Reduce<Terminal = Self::Terminal, Actions = Self::Actions, Error = Self::Error>;

    #[doc(hidden)]
    fn driver(&mut self) -> &mut Driver<Self::Values>;

    #[doc(hidden)]
    fn output(values: &mut Self::Values) -> Self::Output;
}
