//! A whole parser, which a generated `Parser` wraps in the types of its grammar.

use alloc::vec::Vec;
use core::ops::Range;

use super::commit::{Lookahead, commit};
use super::plan::{TieLevels, is_certain};
use super::stack::{Slot, Stack};
use super::{HEADROOM, Kind, Lookup, Reduce, Refusal, Table, TerminalId, Token, Values};
use crate::error::{KeepTable, ParseError, Place};
use crate::forks::{Held, Route};

pub(crate) const DEFAULT_MAX_DEPTH: usize = 10_000;

/// A stack of states, and the values `V` of its symbols.
#[derive(Clone, Debug)]
pub struct Driver<V> {
    pub(crate) stack: Stack,
    pub(crate) values: V,
    /// The number of tokens taken.
    pub(crate) count: usize,
    /// The depth limit. A token is refused if its reductions leave this many symbols or more.
    pub(crate) max_depth: usize,
    tie_levels: TieLevels,
    /// Unless this is set, `values` has exactly the values of the symbols on `stack`. It is set
    /// while the user's code runs, so that it stays set if that code fails or panics.
    pub(crate) failed: bool,
    /// Recovery is holding tokens back, so the stack cannot tell what may come next.
    pub(crate) lagging: bool,
}

/// The two ways in which pushing a token can go wrong: before any action has run, or in an action.
pub(crate) enum Stopped<E> {
    /// The parser refused the token, and nothing has changed.
    Refused(Refusal),
    /// An action returned this error during this push. Until the parser is reset, it refuses all
    /// later tokens with [`Refusal::Failed`].
    Failed(E),
}

impl<V: Values> Driver<V> {
    /// A parser for the start rule of this index.
    pub fn new(values: V, start: usize) -> Self {
        let table = values.table();
        Self {
            stack: Stack::new(table.start(start)),
            values,
            count: 0,
            max_depth: DEFAULT_MAX_DEPTH,
            tie_levels: TieLevels::of_grammar(&*table),
            failed: false,
            lagging: false,
        }
    }

    /// Limits the number of symbols on the stack.
    pub fn with_max_depth(mut self, max_depth: usize) -> Self {
        self.max_depth = max_depth.min(i32::MAX as usize);
        self
    }

    /// Whether a push of `terminal` would not be refused.
    pub fn accepts(&self, terminal: &V::Terminal) -> bool {
        !self.lagging && self.check(V::token(terminal)).is_ok()
    }

    /// The terminals of which some token is accepted, without the end of input.
    pub fn expected<K: Kind>(&self) -> Vec<K> {
        if self.failed || self.lagging {
            return Vec::new();
        }
        if V::MAY_FORK && self.values.table().has_forks() {
            return self.expected_by_any().into_iter().map(K::from_id).collect();
        }
        self.stack.snapshot().expected(&*self.values.table()).map(K::from_id).collect()
    }

    /// Whether the input may end here.
    pub fn is_complete(&self) -> bool {
        !self.lagging && self.check(Token::END).is_ok()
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

    /// The range for a next token that is pushed without one: `n..n + 1`, after `n` tokens.
    #[inline]
    pub fn next_range(&self) -> Range<usize> {
        self.count..self.count + 1
    }

    /// Empties the stack of states. The caller sees to the values.
    pub(crate) fn restart(&mut self) {
        self.stack.truncate(0);
        if V::MAY_FORK
            && let Some(forks) = self.values.forks_mut()
        {
            forks.clear();
        }
        self.tie_levels = TieLevels::of_grammar(&*self.values.table());
        (self.stack.end, self.count, self.failed, self.lagging) = (0, 0, false, false);
    }

    /// Pops symbols, with their values, until `depth` are left.
    pub(crate) fn discard_to(&mut self, depth: usize) {
        debug_assert!(!self.failed, "the values of a failed parser do not match its stack");
        let table = self.values.table();
        let (table, stack): (&dyn Table, _) = (&*table, self.stack.snapshot());
        self.failed = true;
        for top in (depth + 1..stack.depth() + 1).rev() {
            if let Some(symbol) = table.symbol_before(stack.at(top).state) {
                self.values.discard(table.symbol_number(symbol));
            }
        }
        self.failed = false;
        self.stack.truncate(depth);
    }

    /// Puts a symbol on the stack as an earlier parse had it. The caller sees to its value.
    pub(crate) fn restore(&mut self, slot: Slot) {
        let token = Token { binding: slot.entry.binding, ..Token::END };
        self.tie_levels.note(&*self.values.table(), token);
        let (start, previous_end) = slot.offsets();
        self.stack.end = previous_end;
        let mut stack = self.stack.open();
        match start {
            Some(start) => stack.shift(slot.entry, &(start..start)),
            None => {
                stack.reduce(0);
                stack.set_state(slot.entry.state);
                stack.set_binding(slot.entry.binding);
            }
        }
        stack.close();
    }

    /// Asks the reference whether `token` would be taken.
    #[inline(always)]
    pub(crate) fn check(&self, token: Token) -> Result<(), Refusal> {
        let is_forked = self.is_forked() && !self.failed;
        match if is_forked { Err(Refusal::Forked) } else { self.check_unforked(token) } {
            Err(Refusal::Forked) if V::MAY_FORK => self.check_forked(token),
            verdict => verdict,
        }
    }

    /// As [`check`](Self::check), by the stack alone.
    #[cold]
    #[inline(never)]
    pub(crate) fn check_unforked(&self, token: Token) -> Result<(), Refusal> {
        if self.failed {
            return Err(Refusal::Failed);
        }
        let depth = self.stack.snapshot().try_token::<dyn Table>(&*self.values.table(), token)?;
        let has_room = depth < self.max_depth || token.terminal == TerminalId::END;
        if has_room { Ok(()) } else { Err(Refusal::TooDeep) }
    }

    #[cold]
    pub(crate) fn error(&self, why: Refusal, found: TerminalId, range: Range<usize>) -> ParseError {
        let (table, place) = (self.values.table(), Place { index: self.count, range });
        if V::MAY_FORK && table.has_forks() {
            return self.error_of_all(why, found, place);
        }
        let stack = self.stack.snapshot();
        let mut error =
            ParseError::refused(&*table, (stack, None), self.max_depth, why, found, place);
        error.keep_parser(table.keep(), stack);
        error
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
        // A small parser is worth a copy in the caller's loop, where the terminal is often known.
        let taken = if V::IS_SMALL {
            self.take_in_line(token, &mut Some(terminal), range.clone(), actions)
        } else {
            self.take(token, &mut Some(terminal), range.clone(), actions)
        };
        taken.map_err(|stopped| self.explain(stopped, token, range, None))
    }

    /// Ends the input. `output` takes the start rule's value.
    pub fn finish<T>(
        &mut self,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        let end = self.stack.end;
        self.take(Token::END, &mut None, end..end, actions)
            .map_err(|stopped| self.explain(stopped, Token::END, end..end, None))?;
        self.restart();
        Ok(output(&mut self.values))
    }

    /// The error to return. A syntax error is located in `text`, if that is given.
    #[cold]
    pub(crate) fn explain(
        &self,
        stopped: Stopped<V::Error>,
        token: Token,
        range: Range<usize>,
        text: Option<&str>,
    ) -> V::Error {
        match stopped {
            Stopped::Refused(why) => self.error(why, token.terminal, range).located_in(text).into(),
            Stopped::Failed(error) => error,
        }
    }

    /// Takes `token`, and takes its value out of `terminal`. A refused token's value stays there.
    ///
    /// All who push tokens share this one copy of the hot loop and of the actions in it.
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
        mut token: Token,
        terminal: &mut Option<V::Terminal>,
        mut range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), Stopped<V::Error>> {
        let (table, top) = (&*self.values.table(), self.stack.top());
        let mut code = table.move_code(top, token.terminal);
        self.tie_levels.note(table, token);
        let is_simple = !self.failed
            && !self.is_holding()
            && self.stack.depth() + HEADROOM < self.max_depth
            && is_certain(table, self.stack.snapshot(), (top, code), token, self.tie_levels);
        let route = match is_simple {
            true => Route::Plain,
            false if V::MAY_FORK => self.route(token).map_err(Stopped::Refused)?,
            false => self.check(token).map(|()| Route::Plain).map_err(Stopped::Refused)?,
        };
        if V::MAY_FORK && route == Route::Hold {
            let held = Held { token, terminal: terminal.take(), range: range.clone() };
            self.hold(held, actions).map_err(Stopped::Failed)?;
        }
        // A plain token goes round once. When a fork ends, its held tokens go round in turn, so
        // that they need no second copy of the actions.
        loop {
            if V::MAY_FORK && route != Route::Plain {
                let Some(held) = self.release() else { break };
                Held { token, terminal: *terminal, range } = held;
                code = table.move_code(self.stack.top(), token.terminal);
            }
            // A debug build works out by the reference what the stack must be after the commit.
            let expected_summary = (cfg!(debug_assertions) && route == Route::Plain)
                .then(|| self.stack.snapshot().after(table, token));

            self.failed = true;
            let lookahead = Lookahead { token, terminal, range: range.clone() };
            commit(&mut self.stack, &mut self.values, code, lookahead, actions)
                .map_err(Stopped::Failed)?;
            debug_assert!(
                expected_summary.is_none_or(|it| it == Some(self.stack.snapshot().summary()))
            );
            self.failed = false;
            if !V::MAY_FORK || route == Route::Plain {
                break;
            }
        }
        self.count += 1;
        Ok(())
    }
}
