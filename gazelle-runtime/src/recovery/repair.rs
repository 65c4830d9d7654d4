//! Takes one error from its refusal, through the phases of choosing, to the repair being played.

use alloc::{boxed::Box, vec::Vec};
use core::{mem, ops::Range};

use super::contest::Contest;
use super::outcome::Edit;
use super::search::{Progress, Search};
use super::window::{Input, Window};
use super::{BUDGETS_IN_STORE, Recovering, completion, resync};
use crate::engine::{PushParser, Reduce, Refusal, Stopped, Table, TerminalId, Token, Values};
use crate::error::ParseError;

/// The error that is being repaired.
pub(super) struct Trouble {
    error: ParseError,
    edits: Vec<Edit>,
    phase: Phase,
}

enum Phase {
    Searching(Search),
    Choosing(Contest),
    Resyncing,
    /// `error` is shifted, and tokens are dropped until one fits.
    Skipping,
    /// The stack is full, and tokens are dropped while they would add to it.
    Overflowing,
}

/// Whether recovery can go on with the tokens that it has.
enum Next {
    Continue(Phase),
    Wait(Phase),
    Repaired,
}

impl<P: PushParser> Recovering<P> {
    /// Parses and repairs as far as the held tokens allow.
    pub(super) fn work(&mut self, ended: bool, actions: &mut P::Actions) -> Result<(), P::Error> {
        let worked = if self.parser.driver().is_failed() {
            Err(self.error_at_front(Refusal::Failed).into())
        } else {
            self.parse_and_repair(ended, actions)
        };
        if worked.is_err() {
            // The values of a failed parser do not match its stack, so nothing may go on with it.
            self.held.clear();
            self.inputs.clear();
            self.close();
        }
        self.parser.driver().lagging = self.is_repairing();
        worked
    }

    fn parse_and_repair(&mut self, ended: bool, actions: &mut P::Actions) -> Result<(), P::Error> {
        loop {
            let Some(trouble) = &mut self.trouble else {
                if self.held.is_empty() {
                    return Ok(());
                }
                match self.shift_held(actions)? {
                    Err(refusal) => self.open(refusal, actions)?,
                    Ok(()) if self.unheard.is_some() => return Ok(()),
                    Ok(()) => {}
                }
                continue;
            };
            let phase = mem::replace(&mut trouble.phase, Phase::Resyncing);
            match self.step(phase, ended, actions)? {
                Next::Repaired => self.close(),
                Next::Continue(phase) => self.set_phase(phase),
                Next::Wait(phase) => {
                    self.set_phase(phase);
                    return Ok(());
                }
            }
        }
    }

    fn step(
        &mut self,
        phase: Phase,
        ended: bool,
        actions: &mut P::Actions,
    ) -> Result<Next, P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let window =
            Window { table: &*table, stack: driver.stack.snapshot(), inputs: &self.inputs, ended };
        Ok(match phase {
            Phase::Searching(mut search) => {
                let before = search.steps_left;
                let progress = search.resume(&window, &self.habits);
                self.steps_in_store =
                    self.steps_in_store.saturating_sub(before - search.steps_left);
                match progress {
                    Progress::NeedsTokens => Next::Wait(Phase::Searching(search)),
                    Progress::Found(candidates) => {
                        Next::Continue(Phase::Choosing(Contest::new(candidates)))
                    }
                    Progress::GaveUp => Next::Continue(Phase::Resyncing),
                }
            }
            Phase::Choosing(mut contest) => match contest.resume(&window, self.limits.lookahead) {
                None => Next::Wait(Phase::Choosing(contest)),
                Some(edits) if self.apply(&edits, actions)? => Next::Repaired,
                Some(_) => Next::Continue(Phase::Resyncing),
            },
            Phase::Resyncing => match resync::find(&window) {
                None => Next::Wait(Phase::Resyncing),
                Some(point) => {
                    self.pop_to(point.depth);
                    (0..point.skip).for_each(|_| self.delete());
                    match (point.fits, self.held.is_empty()) {
                        (true, false) => Next::Repaired,
                        (_, true) => Next::Wait(Phase::Resyncing),
                        (false, false) => Next::Continue(Phase::Resyncing),
                    }
                }
            },
            Phase::Skipping | Phase::Overflowing if self.held.is_empty() => Next::Wait(phase),
            Phase::Skipping | Phase::Overflowing => {
                let next =
                    self.inputs.front().map_or(TerminalId::END, |input| input.token.terminal);
                match (self.shift_held(actions)?, &phase) {
                    (Ok(()), _) => {
                        self.close();
                        self.journal.shifted(next, &*self.parser.driver().values.table());
                        Next::Repaired
                    }
                    (Err(Refusal::Unexpected), Phase::Overflowing) => {
                        Next::Continue(Phase::Resyncing)
                    }
                    (Err(_), _) => {
                        self.delete();
                        Next::Continue(phase)
                    }
                }
            }
        })
    }

    /// The error for the first held token, or for the end of input.
    fn error_at_front(&mut self, refusal: Refusal) -> ParseError {
        let found = self.inputs.front().map_or(TerminalId::END, |input| input.token.terminal);
        let range = self.held.front().map_or(self.end..self.end, |held| held.range.clone());
        let mut error = self.parser.driver().error(refusal, found, range);
        error.set_token_index(self.pushed - self.held.len());
        error
    }

    /// Starts on the error at the first held token, or at the end of input.
    fn open(&mut self, refusal: Refusal, actions: &mut P::Actions) -> Result<(), P::Error> {
        debug_assert_ne!(refusal, Refusal::Failed, "a failed parser is given no tokens");
        let error = self.error_at_front(refusal);
        let index = error.token_index();
        let error =
            self.journal.cause(index, &*self.parser.driver().values.table()).unwrap_or(error);
        self.trouble =
            Some(Box::new(Trouble { error, edits: Vec::new(), phase: Phase::Overflowing }));
        if refusal != Refusal::TooDeep {
            let phase = if self.shift_error(actions)? {
                Phase::Skipping
            } else {
                Phase::Searching(self.search(actions))
            };
            self.set_phase(phase);
        }
        Ok(())
    }

    fn search(&mut self, actions: &mut P::Actions) -> Search {
        let insertable = self.insertable(actions);
        let steps = self.limits.steps;
        self.steps_in_store = self.steps_in_store.min(steps.saturating_mul(BUDGETS_IN_STORE));
        // Even an empty store affords every repair of one edit.
        let budget = self.steps_in_store.max(4 * insertable.len() + 4).min(steps);
        let mut search =
            Search::new(self.parser.driver().stack.snapshot(), insertable, &self.habits, budget);
        search.follows_hole =
            self.trouble.as_ref().is_some_and(|trouble| trouble.error.found().is_none());
        search
    }

    fn insertable(&mut self, actions: &mut P::Actions) -> Vec<Token> {
        let table = self.parser.driver().values.table();
        let made = <dyn Table>::declared_terminals(&*table)
            .filter_map(|terminal| P::Values::missing(terminal, actions));
        made.map(|terminal| P::Values::token(&terminal)).collect()
    }

    /// Shifts `error` at the highest place in the stack that takes it.
    fn shift_error(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let stack = driver.stack.snapshot();
        let fits = |&depth: &usize| stack.truncated(depth).accepts(&*table, Token::ERROR);
        let is_used = <dyn Table>::has_error_alternatives(&*table);
        let Some(depth) = (0..=stack.depth()).rev().take_while(|_| is_used).find(fits) else {
            return Ok(false);
        };
        let popped = stack.range(depth..stack.depth());
        let refused = self.held.front().filter(|_| popped.is_empty());
        let popped = refused.map_or(popped, |held| held.range.start..held.range.start);
        self.pop_to(depth);
        self.record(Edit::Insert(TerminalId::ERROR));
        self.force(Token::ERROR, None, popped, actions)
    }

    /// Closes all that is open at the end of input, and says whether that was possible.
    pub(super) fn complete(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        if self.trouble.is_none() {
            self.open(Refusal::Unexpected, actions)?;
        }
        let mut search = self.search(actions);
        let driver = self.parser.driver();
        let table = driver.values.table();
        let stack = driver.stack.snapshot();
        let window = Window { table: &*table, stack, inputs: &self.inputs, ended: true };
        let closer = completion::Closer::new(&*table, &search.insertable);

        let whole = closer.close(stack).or_else(|| match search.resume(&window, &self.habits) {
            Progress::Found(candidates) => Contest::new(candidates).resume(&window, 0),
            Progress::NeedsTokens | Progress::GaveUp => None,
        });
        let found = whole.map(|edits| (stack.depth(), edits)).or_else(|| closer.close_part(stack));
        let Some((depth, edits)) = found else { return Ok(false) };
        self.pop_to(depth);
        Ok(self.apply(&edits, actions)? && self.parser.driver().check(Token::END).is_ok())
    }

    /// Plays a repair through the parser. That fails only if `missing` has changed its mind.
    fn apply(&mut self, edits: &[Edit], actions: &mut P::Actions) -> Result<bool, P::Error> {
        for &edit in edits {
            let done = match edit {
                Edit::Insert(terminal) => self.insert(terminal, actions)?,
                Edit::Shift(_) => self.shift_held(actions)?.is_ok(),
                Edit::Delete(_) | Edit::Pop(_) => {
                    self.delete();
                    continue;
                }
            };
            if !done {
                return Ok(false);
            }
            self.record(edit);
        }
        let (driver, next) = (self.parser.driver(), self.inputs.front());
        let (table, stack) = (driver.values.table(), driver.stack.snapshot());
        Ok(next.is_none_or(|next| next.readings().any(|token| stack.accepts(&*table, token))))
    }

    fn insert(&mut self, terminal: TerminalId, actions: &mut P::Actions) -> Result<bool, P::Error> {
        let end = self.parser.driver().stack.end;
        P::Values::announce_missing(end..end, actions);
        let Some(made) = P::Values::missing(terminal, actions) else { return Ok(false) };
        self.force(P::Values::token(&made), Some(made), end..end, actions)
    }

    /// Pushes a token of our own making, for which there is room even on a full stack.
    fn force(
        &mut self,
        token: Token,
        mut terminal: Option<P::Terminal>,
        range: Range<usize>,
        actions: &mut P::Actions,
    ) -> Result<bool, P::Error> {
        let max_depth = mem::replace(&mut self.parser.driver().max_depth, usize::MAX);
        let taken = self.take(token, &mut terminal, range, actions);
        self.parser.driver().max_depth = max_depth;
        Ok(taken?.is_ok())
    }

    /// Pushes the first held token. Refused, it stays held.
    fn shift_held(&mut self, actions: &mut P::Actions) -> Result<Result<(), Refusal>, P::Error> {
        let (Some(mut input), Some(mut held)) = (self.inputs.pop_front(), self.held.pop_front())
        else {
            return Ok(Err(Refusal::Unexpected));
        };
        if let Some(classify) = held.classify {
            let terminal = held.terminal.insert(classify(actions, held.range.clone()));
            input = Input::certain(P::Values::token(terminal));
        }
        let mut taken = self.take(input.token, &mut held.terminal, held.range.clone(), actions)?;
        for (&token, fallback) in input.others.iter().zip(&mut held.fallbacks) {
            let Err(refusal) = taken else { break };
            taken = self.take(token, fallback, held.range.clone(), actions)?.or(Err(refusal));
        }
        if taken.is_err() {
            self.inputs.push_front(input);
            self.held.push_front(held);
        }
        Ok(taken)
    }

    fn take(
        &mut self,
        token: Token,
        terminal: &mut Option<P::Terminal>,
        range: Range<usize>,
        actions: &mut P::Actions,
    ) -> Result<Result<(), Refusal>, P::Error> {
        match self.parser.driver().take(token, terminal, range, actions) {
            Ok(()) => {
                self.habits.learn(token.terminal);
                if self.trouble.is_none() {
                    self.journal.shifted(token.terminal, &*self.parser.driver().values.table());
                }
                Ok(Ok(()))
            }
            Err(Stopped::Refused(refusal)) => Ok(Err(refusal)),
            Err(Stopped::Failed(error)) => Err(error),
        }
    }

    fn delete(&mut self) {
        if let (Some(input), Some(_)) = (self.inputs.pop_front(), self.held.pop_front()) {
            self.record(Edit::Delete(input.token.terminal));
        }
    }

    fn pop_to(&mut self, depth: usize) {
        let driver = self.parser.driver();
        let (table, stack) = (driver.values.table(), driver.stack.snapshot());
        let popped = (depth + 1..=stack.depth())
            .filter_map(|at| <dyn Table>::symbol_before(&*table, stack.at(at).state));
        if let Some(trouble) = &mut self.trouble {
            trouble.edits.extend(popped.map(Edit::Pop));
        }
        driver.discard_to(depth);
    }

    fn record(&mut self, edit: Edit) {
        self.unheard.iter_mut().for_each(|unheard| unheard.push(edit));
        if let Some(trouble) = &mut self.trouble {
            trouble.edits.push(edit);
        }
    }

    fn set_phase(&mut self, phase: Phase) {
        if let Some(trouble) = &mut self.trouble {
            trouble.phase = phase;
        }
    }

    pub(super) fn close(&mut self) {
        if let Some(trouble) = self.trouble.take() {
            let table = self.parser.driver().values.table();
            self.journal.repaired(trouble.error, trouble.edits, &*table);
        }
    }
}
