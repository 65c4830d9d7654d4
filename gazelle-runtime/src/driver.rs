//! Joins the engine to whatever keeps the values: a generated module, a `Cst` or a list of events.

use core::ops::Range;

use crate::engine::{Engine, Planned, Shift};
use crate::error::{ParseError, Place};
use crate::ids::{Symbol, TerminalId};
use crate::ranges::{Ranges, Reduction};
use crate::table::Outline;
use crate::token::Token;
use crate::walk::Refusal;

/// The values of the symbols on a parser's stack.
pub trait Values {
    /// The grammar's tables.
    type Table: Outline;
    /// A reference to them that does not borrow the values.
    type TableRef: core::ops::Deref<Target = Self::Table>;
    /// A token with its value.
    type Terminal;

    /// The grammar's tables.
    fn table(&self) -> Self::TableRef;
    /// What the engine needs of a token.
    fn token(terminal: &Self::Terminal) -> Token;
    /// Keeps the value of a token.
    fn shift(&mut self, terminal: Self::Terminal, range: Range<usize>);
    /// Notes that `error` was shifted.
    fn shift_error(&mut self, _range: Range<usize>) {}
    /// Drops the value of the top symbol, which has this number: terminals, then rules.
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

    /// Replaces the values of a production's symbols with that of its rule.
    fn reduce(
        &mut self,
        reduction: Reduction<'_>,
        actions: &mut Self::Actions,
    ) -> Result<(), Self::Error>;
    /// A token for recovery to insert.
    fn missing(terminal: TerminalId, actions: &mut Self::Actions) -> Option<Self::Terminal>;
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

/// A parser, without the types that make it pleasant.
#[derive(Clone, Debug)]
pub struct Driver<V> {
    pub(crate) engine: Engine,
    pub(crate) ranges: Ranges,
    pub(crate) values: V,
    /// The number of tokens taken.
    pub(crate) count: usize,
    /// Set while actions run, so that it stays set if one fails or panics.
    failed: bool,
}

impl<V: Values> Driver<V> {
    /// A parser for the start rule of this index.
    pub fn new(values: V, start: usize) -> Self {
        let engine = Engine::new(values.table().start(start));
        Self { engine, ranges: Ranges::default(), values, count: 0, failed: false }
    }

    /// Limits the number of symbols on the stack.
    pub fn with_max_depth(mut self, max_depth: usize) -> Self {
        self.engine.max_depth = max_depth.min(i32::MAX as usize);
        self
    }

    /// Whether a push of `terminal` would not be refused.
    pub fn accepts(&self, terminal: &V::Terminal) -> bool {
        let depth = self.engine.snapshot().try_token(&*self.values.table(), V::token(terminal));
        !self.failed && depth.is_ok_and(|depth| depth < self.engine.max_depth)
    }

    /// The terminals of which some token is accepted, without the end of input.
    pub fn expected<K: crate::lexer::Kind>(&self) -> alloc::vec::Vec<K> {
        let table = self.values.table();
        self.engine.snapshot().expected(&*table).filter(|_| !self.failed).map(K::from_id).collect()
    }

    /// Whether the input may end here.
    pub fn is_complete(&self) -> bool {
        !self.failed && self.engine.snapshot().accepts(&*self.values.table(), Token::END)
    }

    /// Whether an action has failed since the last reset.
    pub fn is_failed(&self) -> bool {
        self.failed
    }

    /// Drops all that was read.
    pub fn reset(&mut self) {
        if self.failed {
            self.values.clear();
        } else {
            self.discard_to(0);
        }
        self.restart();
    }

    /// The range that numbers the next token.
    #[inline]
    pub fn next_range(&self) -> Range<usize> {
        self.count..self.count + 1
    }

    fn restart(&mut self) {
        self.engine.truncate(0);
        self.ranges.truncate(0);
        (self.ranges.end, self.count, self.failed) = (0, 0, false);
    }

    /// Pops symbols, with their values, until `depth` are left.
    pub(crate) fn discard_to(&mut self, depth: usize) {
        let table = self.values.table();
        let table: &dyn Outline = &*table;
        let stack = self.engine.snapshot();
        self.failed = true;
        for place in (depth + 1..=stack.depth()).rev() {
            match table.symbol_before(stack.at(place).state) {
                Some(Symbol::Terminal(terminal)) => self.values.discard(terminal.index()),
                Some(Symbol::Rule(rule)) => {
                    self.values.discard(table.terminal_count() + rule.index())
                }
                None => {}
            }
        }
        self.failed = false;
        self.engine.truncate(depth);
        self.ranges.truncate(depth);
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, token: Token) -> Result<Shift, Refusal> {
        if self.failed {
            return Err(Refusal::Failed);
        }
        self.engine.take(&*self.values.table(), token)
    }

    #[cold]
    pub(crate) fn error(
        &self,
        refusal: Refusal,
        terminal: TerminalId,
        range: Range<usize>,
    ) -> ParseError {
        let place = Place { index: self.count, range };
        let table = self.values.table();
        ParseError::refused(&*table, &self.engine, &self.ranges, refusal, terminal, place)
    }
}

impl<V: Reduce> Driver<V> {
    /// Takes one token and runs the actions that it settles.
    #[inline]
    pub fn push(
        &mut self,
        terminal: V::Terminal,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        self.push_in(terminal, range, None, actions)
    }

    /// As `push`, with the text in which a syntax error is located.
    #[inline(always)]
    pub(crate) fn push_in(
        &mut self,
        terminal: V::Terminal,
        range: Range<usize>,
        text: Option<&str>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        let token = V::token(&terminal);
        match self.take(token) {
            Ok(shift) => self.play(shift, Some(terminal), range, actions),
            Err(refusal) => Err(self.error(refusal, token.terminal, range).located_in(text).into()),
        }
    }

    /// Ends the input. `output` takes the start rule's value.
    pub fn finish<T>(
        &mut self,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        self.finish_in(None, actions, output)
    }

    pub(crate) fn finish_in<T>(
        &mut self,
        text: Option<&str>,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        let end = self.ranges.end;
        let shift = self
            .take(Token::END)
            .map_err(|refusal| self.error(refusal, TerminalId::END, end..end).located_in(text))?;
        self.failed = true;
        run(&mut self.values, &self.engine.log[..shift.after], &mut self.ranges, actions)?;
        self.restart();
        Ok(output(&mut self.values))
    }

    /// Carries out what the engine has just committed. No terminal means `error`.
    #[inline(always)]
    pub(crate) fn play(
        &mut self,
        shift: Shift,
        terminal: Option<V::Terminal>,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        let (before, after) = self.engine.log.split_at(shift.after);
        self.failed = true;
        if !before.is_empty() {
            run(&mut self.values, before, &mut self.ranges, actions)?;
        }
        self.ranges.shift(shift.base, &range);
        match terminal {
            Some(terminal) => self.values.shift(terminal, range),
            None => self.values.shift_error(range),
        }
        if !after.is_empty() {
            run(&mut self.values, after, &mut self.ranges, actions)?;
        }
        self.count += 1;
        self.failed = false;
        Ok(())
    }
}

/// The one place that calls `reduce`, so that the actions are compiled once, into this loop.
#[inline(never)]
fn run<V: Reduce>(
    values: &mut V,
    log: &[Planned],
    ranges: &mut Ranges,
    actions: &mut V::Actions,
) -> Result<(), V::Error> {
    for planned in log {
        let base = planned.base as usize;
        values.reduce(Reduction { production: planned.production, base, ranges }, actions)?;
        ranges.truncate(base + 1);
    }
    Ok(())
}
