//! Takes one error from its refusal, through the phases of choosing, to the repair being played.

use alloc::{boxed::Box, vec::Vec};
use core::{mem, ops::Range};

use super::outcome::Edit;
use super::search::{Progress, Search};
use super::shortlist::Shortlist;
use super::trial::Trial;
use super::window::{Input, with_window};
use super::{BUDGETS_IN_STORE, Recovering, completion, resync};
use crate::engine::{PushParser, Reduce, Refusal, Stopped, Table, TerminalId, Token, Values};
use crate::error::ParseError;
use crate::forks::Outlook;

/// Describing an error takes time in proportion to the fork that it lies in. So after this many
/// errors in one fork, only the parse that ranks first goes on.
const MOST_ERRORS_IN_FORK: usize = 16;

/// The error that is being repaired.
pub(super) struct Trouble {
    error: ParseError,
    edits: Vec<Edit>,
    phase: Phase,
}

enum Phase {
    Searching(Search),
    Choosing(Shortlist),
    Resyncing,
    /// `error` is shifted, and tokens are dropped until one fits.
    Skipping,
    /// The stack or the graph is full, and tokens are dropped while they would add to it.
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
        if matches!(phase, Phase::Resyncing) {
            self.parser.driver().keep_first_parse(actions)?;
        }
        let (driver, inputs) = (&*self.parser.driver(), &self.inputs);
        Ok(match phase {
            Phase::Searching(mut search) => {
                let before = search.steps_left;
                let progress =
                    with_window(driver, inputs, ended, |it| search.resume(it, &self.habits));
                self.steps_in_store =
                    self.steps_in_store.saturating_sub(before - search.steps_left);
                match progress {
                    Progress::NeedsTokens => Next::Wait(Phase::Searching(search)),
                    Progress::Found(candidates) => {
                        Next::Continue(Phase::Choosing(Shortlist::new(candidates)))
                    }
                    Progress::GaveUp => Next::Continue(Phase::Resyncing),
                }
            }
            Phase::Choosing(mut shortlist) => match with_window(driver, inputs, ended, |it| {
                shortlist.resume(it, self.limits.lookahead)
            }) {
                None => Next::Wait(Phase::Choosing(shortlist)),
                Some(edits) if self.apply(&edits, actions)? => Next::Repaired,
                Some(_) => Next::Continue(Phase::Resyncing),
            },
            Phase::Resyncing => match with_window(driver, inputs, ended, resync::find) {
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
                    (Err(Refusal::TooForked), _) if self.parser.driver().is_forked() => {
                        self.parser.driver().keep_first_parse(actions)?;
                        Next::Continue(phase)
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
        let cause = self.journal.cause(index, &*self.parser.driver().values.table());
        let error = cause.map_or(error, |cause| self.parser.driver().with_evidence(cause));
        self.trouble =
            Some(Box::new(Trouble { error, edits: Vec::new(), phase: Phase::Overflowing }));
        if P::Values::MAY_FORK && self.parser.driver().is_forked() {
            self.errors_in_fork += 1;
            if refusal == Refusal::TooForked || self.errors_in_fork > MOST_ERRORS_IN_FORK {
                self.parser.driver().keep_first_parse(actions)?;
            }
        }
        if !matches!(refusal, Refusal::TooDeep | Refusal::TooForked) {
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
        let trial = with_window(self.parser.driver(), &self.inputs, false, Trial::of_parser);
        let mut search = Search::new(trial, insertable, &self.habits, budget);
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
        if !<dyn Table>::has_error_alternatives(&*table) {
            return Ok(false);
        }
        // The other parses of a fork are given up only if the first can take `error`.
        let first = if P::Values::MAY_FORK { driver.first_stack() } else { None };
        let stack = first.as_ref().unwrap_or(&driver.stack).snapshot();
        let fits = |&depth: &usize| match stack.truncated(depth) {
            lower if P::Values::MAY_FORK => Outlook::of_stack(&*table, lower).accepts(Token::ERROR),
            lower => lower.accepts(&*table, Token::ERROR),
        };
        let Some(depth) = (0..=stack.depth()).rev().find(fits) else { return Ok(false) };
        driver.keep_first_parse(actions)?;
        let stack = driver.stack.snapshot();
        let popped = stack.range(depth..stack.depth());
        let refused = self.held.front().filter(|_| popped.is_empty());
        let popped = refused.map_or(popped, |held| held.range.start..held.range.start);
        self.pop_to(depth);
        self.record(Edit::Insert(TerminalId::ERROR));
        self.force(Token::ERROR, None, popped, actions)
    }

    /// Closes all that is open at the end of input, and says whether that was possible.
    pub(super) fn complete(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        let is_too_forked = P::Values::MAY_FORK
            && self.parser.driver().check(Token::END) == Err(Refusal::TooForked);
        if self.trouble.is_none() {
            self.open(
                if is_too_forked { Refusal::TooForked } else { Refusal::Unexpected },
                actions,
            )?;
        }
        if P::Values::MAY_FORK && self.complete_fork(actions)? {
            return Ok(true);
        }
        let mut search = self.search(actions);
        let found = with_window(self.parser.driver(), &self.inputs, true, |window| {
            let (closer, depth) =
                (completion::Closer::new(window.table, &search.insertable), window.stack.depth());
            let whole = closer.close(window, depth).or_else(|| search.finish(window, &self.habits));
            whole.map(|edits| (depth, edits)).or_else(|| closer.close_part(window))
        });
        let Some((depth, edits)) = found else { return Ok(false) };
        self.pop_to(depth);
        Ok(self.apply(&edits, actions)? && self.parser.driver().check(Token::END).is_ok())
    }

    /// Looks for insertions that complete any live parse. Failing that, it keeps the first parse.
    fn complete_fork(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        if !self.parser.driver().is_forked() {
            return Ok(false);
        }
        let mut search = self.search(actions);
        let driver = self.parser.driver();
        let edits = with_window(driver, &self.inputs, true, |it| search.finish(it, &self.habits));
        let is_complete = self.apply(&edits.unwrap_or_default(), actions)?
            && self.parser.driver().check(Token::END).is_ok();
        if !is_complete {
            self.parser.driver().keep_first_parse(actions)?;
        }
        Ok(is_complete)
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
        let fits = |token| {
            !matches!(driver.check(token), Err(Refusal::Unexpected | Refusal::NonAssociative))
        };
        Ok(next.is_none_or(|next| next.readings().any(fits)))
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
        let mut taken = self.take(token, &mut terminal, range.clone(), actions);
        if P::Values::MAY_FORK && matches!(taken, Ok(Err(Refusal::TooForked))) {
            let kept = self.parser.driver().keep_first_parse(actions);
            taken = kept.and_then(|()| self.take(token, &mut terminal, range, actions));
        }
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
            taken = self.take(token, fallback, held.range.clone(), actions)?;
            // A reading that is over a limit fits the grammar, so a search would find no mistake.
            if matches!(taken, Err(Refusal::Unexpected | Refusal::NonAssociative)) {
                taken = Err(refusal);
            }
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
                if P::Values::MAY_FORK && !self.parser.driver().is_forked() {
                    self.errors_in_fork = 0;
                }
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
