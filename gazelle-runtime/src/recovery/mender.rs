//! Takes one error from its refusal, through the choice of a repair, to its report.

use alloc::{boxed::Box, vec::Vec};
use core::{mem, ops::Range};

use super::RecoveryLimits;
use super::choice::{self, Effort, PROOF, Phrasebook, Request, Resync, with_stacks};
use super::feed::{Feed, Offer, Sight};
use super::journal::{CLOSE, Journal};
use super::outcome::Edit;
use super::resumption::depth_for_error;
use crate::engine::{Driver, Reduce, Refusal, Stopped, Table, TerminalId, Token};
use crate::error::{ErrorKind, ParseError};
use crate::forks::Outlook;

/// Describing an error takes time in proportion to the fork that it lies in. So after this many
/// errors in one fork, only the parse that ranks first goes on.
const MOST_ERRORS_IN_FORK: usize = 16;
/// After so many errors at one place, tokens are only dropped. This is why recovery always ends.
const MOST_STALLS: usize = 3;

/// All that recovery keeps from one token to the next.
#[derive(Default)]
pub(super) struct Mender {
    pub limits: RecoveryLimits,
    pub journal: Journal,
    trouble: Option<Box<Trouble>>,
    streak: Streak,
    /// The errors since the parser last had one parse.
    errors_in_fork: usize,
    /// It only saves work, and no repair depends on what it holds.
    phrasebook: Phrasebook,
}

/// A run of errors that each follow the last closely.
#[derive(Default)]
struct Streak {
    errors: usize,
    /// It ends once so many more tokens have been shifted.
    tokens_left: usize,
    /// The feed's position at the last error, and how many errors there have been at it.
    position: usize,
    stalls: usize,
}

/// The error that is being repaired.
struct Trouble {
    error: ParseError,
    edits: Vec<Edit>,
    phase: RepairPhase,
    is_echo: bool,
    /// Text that did not lex, among the tokens that are being dropped.
    faults: Vec<ParseError>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum RepairPhase {
    /// Edits are looked for. While tokens are still coming, the next try is at so many of them.
    Choosing { next_try: usize },
    /// No edits were found, so symbols are popped and tokens dropped until the input fits again.
    Resyncing,
    /// Tokens are dropped until one fits, as they are after `error`.
    Skipping,
    /// The stack or the graph is full, and tokens are dropped while they would add to it.
    Overflowing,
    /// The input has ended, and what is open has to be closed.
    Completing,
}

/// What a step has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Advanced,
    /// Nothing more can be done until another token is pushed.
    Waiting,
    /// The input is used up. If the parser is not complete now, nothing can make it so.
    Ended,
}

impl Mender {
    pub fn new(limits: RecoveryLimits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub fn is_repairing(&self) -> bool {
        self.trouble.is_some()
    }

    /// Whether nothing is left of earlier errors that could bear on a later one.
    #[inline(always)]
    pub fn is_at_rest(&self) -> bool {
        self.streak.tokens_left == 0 && self.errors_in_fork == 0
    }

    /// Takes one token, or deals with one error as far as the feed allows.
    #[inline(always)]
    pub fn step<V: Reduce>(
        &mut self,
        driver: &mut Driver<V>,
        feed: &mut impl Feed<V>,
        actions: &mut V::Actions,
    ) -> Result<Progress, V::Error> {
        let offer = if self.trouble.is_none() { Some(feed.offer(driver, actions)?) } else { None };
        match offer {
            Some(Offer::Taken(_)) if self.is_at_rest() => Ok(Progress::Advanced),
            Some(Offer::Waiting) => Ok(Progress::Waiting),
            offer => Work { mender: self, driver, feed, actions }.deal_with(offer),
        }
    }

    /// Reports the error that is being repaired, with the edits that have been made.
    pub fn close(&mut self, table: &dyn Table) {
        let Some(trouble) = self.trouble.take() else { return };
        self.journal.repaired(trouble.error, trouble.edits, trouble.is_echo, table);
        for fault in trouble.faults {
            self.journal.repaired(fault, [Edit::Skip].into(), false, table);
        }
    }

    /// Reports text that the program has skipped. Unless `is_next`, a repair has gone past it.
    pub fn report_skipped<V: Reduce>(
        &mut self,
        driver: &Driver<V>,
        error: ParseError,
        is_next: bool,
    ) {
        let table = driver.values.table();
        let error = if is_next { driver.with_evidence(error) } else { error };
        self.journal.repaired(error, [Edit::Skip].into(), false, &*table);
        if !is_next {
            // It has left no hole before the next token.
            self.journal.list_last(&*table);
        }
        self.streak.tokens_left = CLOSE + 1;
    }

    /// The limits for the current error. The longer a streak is, the likelier it is to be garbage.
    fn effort(&self, terminals: usize) -> Effort {
        let RecoveryLimits { steps, lookahead } = self.limits;
        let earlier = self.streak.errors.saturating_sub(1).min(6);
        // Even the least budget affords every repair of one edit.
        let steps = (steps >> earlier).max(4 * terminals).min(steps);
        let lookahead = (lookahead >> earlier).max(CLOSE).min(lookahead).max(PROOF + 1);
        Effort { steps, lookahead }
    }
}

/// A mender with all that it works on.
struct Work<'a, V: Reduce, F> {
    mender: &'a mut Mender,
    driver: &'a mut Driver<V>,
    feed: &'a mut F,
    actions: &'a mut V::Actions,
}

impl<V: Reduce, F: Feed<V>> Work<'_, V, F> {
    /// Goes on from `offer`, or else with the error that was waiting for tokens.
    #[cold]
    #[inline(never)]
    fn deal_with(&mut self, offer: Option<Offer>) -> Result<Progress, V::Error> {
        match offer {
            None | Some(Offer::Waiting) => {}
            Some(Offer::Taken(terminal)) => self.note_shift(terminal),
            Some(Offer::Skipped(error)) => {
                let is_next = error.token_index() == self.feed.index();
                self.mender.report_skipped(self.driver, error, is_next);
            }
            Some(Offer::Refused(refusal, found, range)) => self.refuse(refusal, found, range)?,
            Some(Offer::Fault(error)) => self.open_fault(error),
            Some(Offer::End) => match self.driver.check(Token::END) {
                Ok(()) => return Ok(Progress::Ended),
                Err(refusal) => {
                    let end = self.driver.stack.end;
                    let is_limit = refusal == Refusal::TooForked;
                    let refusal = if is_limit { refusal } else { Refusal::Unexpected };
                    self.refuse(refusal, TerminalId::END, end..end)?;
                }
            },
        }
        while let Some(phase) = self.mender.trouble.as_ref().map(|trouble| trouble.phase) {
            let progress = match phase {
                RepairPhase::Choosing { next_try } => self.choose(next_try)?,
                RepairPhase::Resyncing => self.resync()?,
                RepairPhase::Skipping | RepairPhase::Overflowing => self.skip(phase)?,
                RepairPhase::Completing => self.complete()?,
            };
            if progress != Progress::Advanced {
                return Ok(progress);
            }
        }
        Ok(Progress::Advanced)
    }

    /// Notes a token that is no part of a repair.
    fn note_shift(&mut self, terminal: TerminalId) {
        let Mender { journal, streak, errors_in_fork, .. } = self.mender;
        journal.shifted(terminal, &*self.driver.values.table());
        streak.tokens_left = streak.tokens_left.saturating_sub(1);
        if streak.tokens_left == 0 {
            *streak = Streak::default();
        }
        if !self.driver.is_forked() {
            *errors_in_fork = 0;
        }
    }

    fn open(&mut self, error: ParseError, phase: RepairPhase) {
        let (streak, position) = (&mut self.mender.streak, self.feed.position());
        let stalls = if streak.position == position { streak.stalls + 1 } else { 1 };
        *streak = Streak { errors: streak.errors + 1, tokens_left: CLOSE + 1, position, stalls };
        let earlier = self.mender.journal.last_error();
        let is_echo = earlier.is_some_and(|earlier| self.feed.is_echo(earlier, &error));
        let (edits, faults) = (Vec::new(), Vec::new());
        self.mender.trouble = Some(Box::new(Trouble { error, edits, phase, is_echo, faults }));
    }

    fn is_stalled(&self) -> bool {
        self.mender.streak.stalls > MOST_STALLS
    }

    /// Starts on a token that the parser has refused, or on the end of input.
    fn refuse(
        &mut self,
        refusal: Refusal,
        found: TerminalId,
        range: Range<usize>,
    ) -> Result<(), V::Error> {
        debug_assert_ne!(refusal, Refusal::Failed, "a failed parser is given no tokens");
        let mut error = self.driver.error(refusal, found, range.clone());
        error.set_token_index(self.feed.index());
        self.open(error, RepairPhase::Overflowing);
        if self.driver.is_forked() {
            self.mender.errors_in_fork += 1;
            if refusal == Refusal::TooForked || self.mender.errors_in_fork > MOST_ERRORS_IN_FORK {
                self.driver.keep_first_parse(self.actions)?;
            }
        }
        if matches!(refusal, Refusal::TooDeep | Refusal::TooForked) {
            return Ok(());
        }
        // The shortest completion is the best one, unless it misses a parse or the lexer's tokens.
        let needs_no_search = found == TerminalId::END
            && !self.driver.is_forked()
            && !self.feed.heeds_edits(self.driver);
        let phase = if self.is_stalled() || self.shift_error(range.start)? {
            RepairPhase::Skipping
        } else if needs_no_search {
            RepairPhase::Completing
        } else {
            RepairPhase::Choosing { next_try: PROOF + 1 }
        };
        self.set_phase(phase);
        Ok(())
    }

    /// Starts on text that does not lex.
    fn open_fault(&mut self, error: ParseError) {
        let is_too_deep = error.kind() == ErrorKind::DepthLimit;
        self.open(self.driver.with_evidence(error), RepairPhase::Choosing { next_try: 0 });
        if is_too_deep {
            self.remove();
            self.set_phase(RepairPhase::Overflowing);
        }
    }

    fn choose(&mut self, next_try: usize) -> Result<Progress, V::Error> {
        let sight = self.feed.sight(self.effort().lookahead);
        if matches!(sight, Sight::Partial(tokens) if tokens < next_try) {
            return Ok(Progress::Waiting);
        }
        let error = self.mender.trouble.as_ref().map(|trouble| &trouble.error);
        let is_fault = error.is_some_and(|error| error.found().is_none());
        let is_at_end = error.is_some_and(ParseError::is_at_end);
        let edits = match sight {
            Sight::Partial(_) => self.ask(choice::obvious_repair),
            // A hole that the text leaves is for an `error` alternative to fill.
            Sight::Full if is_fault && (self.is_stalled() || self.depth_for_error().is_some()) => {
                None
            }
            Sight::Full => self.ask(choice::repair),
        };
        match (edits, sight) {
            (Some(edits), _) => self.play(&edits)?,
            (None, Sight::Partial(tokens)) => {
                self.set_phase(RepairPhase::Choosing { next_try: 2 * tokens });
                return Ok(Progress::Waiting);
            }
            (None, _) if is_fault => {
                let edit = self.ask(choice::way_past_fault);
                self.play(&[edit])?;
            }
            (None, _) => {
                self.set_phase(if is_at_end {
                    RepairPhase::Completing
                } else {
                    RepairPhase::Resyncing
                });
                return Ok(Progress::Advanced);
            }
        }
        self.close();
        Ok(Progress::Advanced)
    }

    fn resync(&mut self) -> Result<Progress, V::Error> {
        if self.feed.sight(self.effort().lookahead) != Sight::Full {
            return Ok(Progress::Waiting);
        }
        self.driver.keep_first_parse(self.actions)?;
        let Resync { depth, deletions, fits } = self.ask(choice::resync);
        self.pop_to(depth);
        let deleted = (0..deletions).take_while(|_| self.remove()).count();
        if fits || deleted == 0 {
            self.close();
        }
        Ok(Progress::Advanced)
    }

    /// Drops the next token, unless it fits.
    fn skip(&mut self, phase: RepairPhase) -> Result<Progress, V::Error> {
        match self.feed.offer(self.driver, self.actions)? {
            Offer::Waiting => return Ok(Progress::Waiting),
            Offer::End => self.set_phase(RepairPhase::Completing),
            Offer::Taken(terminal) => {
                self.close();
                self.note_shift(terminal);
            }
            Offer::Refused(Refusal::Unexpected, ..)
                if phase == RepairPhase::Overflowing && !self.is_stalled() =>
            {
                self.set_phase(RepairPhase::Resyncing);
            }
            Offer::Refused(Refusal::TooForked, ..) if self.driver.is_forked() => {
                self.driver.keep_first_parse(self.actions)?;
            }
            Offer::Refused(..) => _ = self.remove(),
            Offer::Skipped(error) => self.note_fault(error),
            Offer::Fault(error) => {
                if let Some((_, range)) = self.feed.remove(self.driver) {
                    self.pass_over(None, range);
                }
                self.note_fault(error);
            }
        }
        Ok(Progress::Advanced)
    }

    fn note_fault(&mut self, error: ParseError) {
        let Some(trouble) = &mut self.mender.trouble else { return };
        if trouble.phase != RepairPhase::Overflowing || error.kind() != ErrorKind::DepthLimit {
            trouble.faults.push(error);
        }
    }

    /// Closes all that is open at the end of input, if that can be done.
    fn complete(&mut self) -> Result<Progress, V::Error> {
        // A completion that the parser refuses has been judged without its limits, or with a token
        // that `missing` no longer gives. The second round makes the best of what the first left.
        for _ in 0..2 {
            if self.driver.check(Token::END).is_ok() {
                break;
            }
            self.driver.keep_first_parse(self.actions)?;
            let edits = self.ask(choice::ending);
            self.play(&edits.unwrap_or_default())?;
        }
        self.close();
        Ok(Progress::Ended)
    }

    fn effort(&self) -> Effort {
        self.mender.effort(self.driver.values.table().terminal_count())
    }

    /// Puts a question about the current error to the `choice` module.
    fn ask<R>(&mut self, question: fn(Request<'_>) -> R) -> R {
        let (effort, table) = (self.effort(), self.driver.values.table());
        let made = <dyn Table>::declared_terminals(&*table)
            .filter_map(|terminal| V::missing(terminal, self.actions));
        let Mender { phrasebook, journal, .. } = self.mender;
        phrasebook.set_insertable(made.map(|terminal| V::token(&terminal)).collect());
        let follows_hole = journal.last_error().is_some_and(|earlier| {
            earlier.found().is_none() && earlier.token_index() == self.feed.index()
        });
        self.feed.look_ahead(self.driver, self.actions, effort.lookahead, |driver, view| {
            let first = if V::MAY_FORK { driver.first_stack() } else { None };
            let first_stack = first.as_ref().unwrap_or(&driver.stack).snapshot();
            with_stacks(driver, |stacks| {
                question(Request { stacks, first_stack, view, phrasebook, effort, follows_hole })
            })
        })
    }

    /// The depth at which the parse that ranks first can take `error`.
    fn depth_for_error(&self) -> Option<usize> {
        let table: &dyn Table = &*self.driver.values.table();
        table.has_error_alternatives().then_some(())?;
        let first = if V::MAY_FORK { self.driver.first_stack() } else { None };
        depth_for_error(table, first.as_ref().unwrap_or(&self.driver.stack).snapshot(), |lower| {
            V::MAY_FORK && Outlook::of_stack(table, lower).accepts(Token::ERROR)
        })
    }

    /// Shifts `error` at the highest place that takes it. The refused token begins at `start`.
    fn shift_error(&mut self, start: usize) -> Result<bool, V::Error> {
        let Some(depth) = self.depth_for_error() else { return Ok(false) };
        self.driver.keep_first_parse(self.actions)?;
        let stack = self.driver.stack.snapshot();
        let popped = stack.range(depth..stack.depth());
        self.pop_to(depth);
        self.record(Edit::Insert(TerminalId::ERROR));
        self.force(Token::ERROR, None, if popped.is_empty() { start..start } else { popped })
    }

    /// Plays a repair through the parser. It stops early if the parser answers otherwise than its
    /// copy did, because of a limit or of what actions have done meanwhile.
    fn play(&mut self, edits: &[Edit]) -> Result<(), V::Error> {
        let pops = edits.iter().take_while(|edit| matches!(edit, Edit::Pop(_))).count();
        self.pop_to(self.driver.stack.depth() - pops);
        for &edit in &edits[pops..] {
            let is_done = match edit {
                Edit::Delete(_) | Edit::Skip | Edit::Pop(_) => self.remove(),
                Edit::Shift(_) => self.shift()?,
                Edit::Insert(terminal) => {
                    let end = self.driver.stack.end;
                    let is_done = self.make_up(edit, terminal, end..end)?;
                    if is_done {
                        self.feed.note_insertion(self.driver, terminal);
                    }
                    is_done
                }
                Edit::Mend(terminal) => {
                    let Some((_, range)) = self.feed.remove(self.driver) else { break };
                    let is_done = self.make_up(edit, terminal, range.clone())?;
                    if !is_done {
                        self.pass_over(None, range);
                        self.record(Edit::Skip);
                    }
                    is_done
                }
            };
            if !is_done {
                break;
            }
        }
        Ok(())
    }

    /// Shifts a token that lies between two edits.
    fn shift(&mut self) -> Result<bool, V::Error> {
        loop {
            match self.feed.offer(self.driver, self.actions)? {
                Offer::Skipped(error) => self.note_fault(error),
                Offer::Taken(terminal) => {
                    self.record(Edit::Shift(terminal));
                    return Ok(true);
                }
                _ => return Ok(false),
            }
        }
    }

    /// Pushes the token that `missing` gives, as the outcome of `edit`.
    fn make_up(
        &mut self,
        edit: Edit,
        terminal: TerminalId,
        range: Range<usize>,
    ) -> Result<bool, V::Error> {
        V::announce_missing(range.clone(), self.actions);
        let Some(made) = V::missing(terminal, self.actions) else { return Ok(false) };
        let is_taken = self.force(V::token(&made), Some(made), range)?;
        if is_taken {
            self.record(edit);
        }
        Ok(is_taken)
    }

    /// Pushes a token of our own making, for which there is room even on a full stack.
    fn force(
        &mut self,
        token: Token,
        mut terminal: Option<V::Terminal>,
        range: Range<usize>,
    ) -> Result<bool, V::Error> {
        let Self { driver, actions, .. } = self;
        let max_depth = mem::replace(&mut driver.max_depth, usize::MAX);
        let mut taken = driver.take(token, &mut terminal, range.clone(), actions);
        if V::MAY_FORK && matches!(taken, Err(Stopped::Refused(Refusal::TooForked))) {
            let kept = driver.keep_first_parse(actions).map_err(Stopped::Failed);
            taken = kept.and_then(|()| driver.take(token, &mut terminal, range, actions));
        }
        driver.max_depth = max_depth;
        match taken {
            Err(Stopped::Failed(error)) => Err(error),
            taken => Ok(taken.is_ok()),
        }
    }

    /// Deletes the next token, or skips the text that does not lex, if the input has not ended.
    fn remove(&mut self) -> bool {
        let Some((terminal, range)) = self.feed.remove(self.driver) else { return false };
        self.pass_over(terminal, range);
        self.record(terminal.map_or(Edit::Skip, Edit::Delete));
        true
    }

    fn pass_over(&mut self, terminal: Option<TerminalId>, range: Range<usize>) {
        if terminal.is_some() || !range.is_empty() {
            self.driver.values.pass_over(terminal, range);
        }
    }

    fn pop_to(&mut self, depth: usize) {
        let (table, stack) = (self.driver.values.table(), self.driver.stack.snapshot());
        if depth == stack.depth() {
            return;
        }
        debug_assert!(!self.driver.is_forked(), "popping needs one stack");
        let popped = (depth + 1..=stack.depth())
            .filter_map(|at| <dyn Table>::symbol_before(&*table, stack.at(at).state));
        if let Some(trouble) = &mut self.mender.trouble {
            trouble.edits.extend(popped.map(Edit::Pop));
        }
        // What is reduced or inserted next ends where the symbols that stay end.
        let end = stack.truncated(depth).end;
        self.feed.note_pops(self.driver, depth);
        self.driver.discard_to(depth);
        self.driver.stack.end = end;
    }

    fn record(&mut self, edit: Edit) {
        if let Some(trouble) = &mut self.mender.trouble {
            trouble.edits.push(edit);
        }
    }

    fn set_phase(&mut self, phase: RepairPhase) {
        if let Some(trouble) = &mut self.mender.trouble {
            trouble.phase = phase;
        }
    }

    fn close(&mut self) {
        self.mender.close(&*self.driver.values.table());
    }
}
