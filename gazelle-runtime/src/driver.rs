//! Joins the engine to whatever keeps the values: a generated module, a `Cst` or a list of events.

use core::ops::Range;

use crate::engine::{Engine, Sink, Stopped};
use crate::error::{ParseError, Place};
use crate::ids::{Symbol, TerminalId};
use crate::leaps::{Leaps, Step};
use crate::ranges::{Ranges, Reduction};
use crate::table::{Outline, Table};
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
    /// What the grammar's parsers have planned so far.
    fn leaps<'a>(&self) -> Leaps<'a>
    where
        Self: 'a;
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

    /// Replaces the values of a production's symbols with that of its rule, and says whether there
    /// is such a production. The engine's other steps are numbered behind the productions, so that
    /// one jump tells all steps apart.
    fn reduce(
        &mut self,
        reduction: Reduction<'_>,
        actions: &mut Self::Actions,
    ) -> Result<bool, Self::Error>;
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

    pub(crate) fn restart(&mut self) {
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
        let token = V::token(&terminal);
        let taken = self.take(token, &mut Some(terminal), range.clone(), actions);
        taken.map_err(|stopped| self.explain(stopped, token, range, None))
    }

    /// Ends the input. `output` takes the start rule's value.
    pub fn finish<T>(
        &mut self,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        let end = self.ranges.end;
        self.take(Token::END, &mut None, end..end, actions)
            .map_err(|stopped| self.explain(stopped, Token::END, end..end, None))?;
        self.restart();
        Ok(output(&mut self.values))
    }

    /// The error to return, located in `text` if it is a syntax error.
    #[cold]
    pub(crate) fn explain(
        &self,
        stopped: Stopped<V::Error>,
        token: Token,
        range: Range<usize>,
        text: Option<&str>,
    ) -> V::Error {
        match stopped {
            Stopped::Refused(refusal) => {
                self.error(refusal, token.terminal, range).located_in(text).into()
            }
            Stopped::Failed(error) => error,
        }
    }

    /// Takes `token`, and its value out of `terminal`. Only `error` and the end of input have none.
    ///
    /// Whoever pushes tokens shares this one copy of the engine and the actions.
    #[inline(never)]
    pub(crate) fn take(
        &mut self,
        token: Token,
        terminal: &mut Option<V::Terminal>,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), Stopped<V::Error>> {
        self.take_in_line(token, terminal, range, actions)
    }

    #[inline(always)]
    pub(crate) fn take_in_line(
        &mut self,
        token: Token,
        terminal: &mut Option<V::Terminal>,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), Stopped<V::Error>> {
        if core::mem::replace(&mut self.failed, true) {
            return Err(Stopped::Refused(Refusal::Failed));
        }
        let (table, leaps) = (self.values.table(), self.values.leaps());
        let mut sink =
            Player { values: &mut self.values, ranges: &mut self.ranges, actions, terminal, range };
        if let Err(stopped) = self.engine.take(&*table, leaps, token, &mut sink) {
            self.failed = matches!(stopped, Stopped::Failed(_));
            return Err(stopped);
        }
        self.count += 1;
        self.failed = false;
        Ok(())
    }
}

/// Carries out the steps of one token.
struct Player<'a, V: Reduce> {
    values: &'a mut V,
    ranges: &'a mut Ranges,
    actions: &'a mut V::Actions,
    terminal: &'a mut Option<V::Terminal>,
    range: Range<usize>,
}

impl<V: Reduce> Sink for Player<'_, V> {
    type Error = V::Error;

    #[inline(always)]
    fn step(&mut self, step: Step, first: usize) -> Result<(), V::Error> {
        let reduction = Reduction { step, first, ranges: self.ranges };
        if self.values.reduce(reduction, self.actions)? {
            return Ok(());
        }
        if step.is_shift(self.values.table().production_count()) {
            self.ranges.shift(step.base(first), &self.range);
            match self.terminal.take() {
                Some(terminal) => self.values.shift(terminal, self.range.clone()),
                None => self.values.shift_error(self.range.clone()),
            }
        } else {
            self.ranges.truncate(step.base(first));
        }
        Ok(())
    }
}
