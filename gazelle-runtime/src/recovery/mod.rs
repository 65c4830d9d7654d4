//! Repairing syntax errors while tokens stream in.
//!
//! After a refusal, tokens are held back. An `error` alternative is tried first. Otherwise `search`
//! finds the cheapest repairs and `contest` picks one; if the budget runs out, `resync` pops states
//! and skips tokens. `completion` closes what is open at the end. Only then does any action run.

mod completion;
mod contest;
mod fork;
mod habits;
mod outcome;
mod resync;
mod search;
mod window;

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::{fmt, mem, ops::Range};

use crate::driver::{PushParser, Reduce, Values};
use crate::engine::Stopped;
use crate::error::{ErrorKind, ParseError};
use crate::ids::TerminalId;
use crate::lexer::{Kind, Lexeme, Lexer};
use crate::table::{Outline, Table};
use crate::text::FromText;
use crate::token::Token;
use crate::walk::Refusal;
use contest::Contest;
use habits::Habits;
use outcome::Edit;
pub use outcome::{Recovered, RepairStep, RepairedError};
use search::{Progress, Search};
use window::{Input, Window};

/// How hard [`Recovering`] tries. Both limits are counts, so results repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecoveryLimits {
    /// The terminals that the search for one repair may try. Its memory grows in proportion, by
    /// about 100 bytes for each at the most.
    pub steps: usize,
    /// The tokens that may be held back to choose among the cheapest repairs.
    pub lookahead: usize,
}

impl Default for RecoveryLimits {
    fn default() -> Self {
        Self { steps: 100_000, lookahead: 250 }
    }
}

/// Searches share a store of this many full budgets, so that garbage cannot have one per token.
const BUDGETS_IN_STORE: usize = 4;
/// The tokens after which the store has gained one budget.
const TOKENS_PER_BUDGET: usize = 1000;

/// A parser that repairs syntax errors instead of returning them. `parser.recovering()` makes one.
///
/// After a refused token it holds tokens back until it can choose a repair, so actions lag until
/// then. A repair is a cheapest sequence of insertions and deletions after which three tokens are
/// shifted or the input is accepted. Among equals the one that parses furthest wins, and then the
/// one that looks most like the input so far.
pub struct Recovering<P: PushParser> {
    parser: P,
    limits: RecoveryLimits,
    held: VecDeque<Held<P::Terminal>>,
    /// What the search sees of `held`.
    inputs: VecDeque<Input>,
    /// The number of tokens pushed, and the end of the last.
    pushed: usize,
    end: usize,
    trouble: Option<Box<Trouble>>,
    /// Text that did not lex, until the tokens before it are dealt with.
    unlexed: VecDeque<ParseError>,
    errors: Vec<RepairedError>,
    habits: Habits,
    steps_in_store: usize,
}

struct Held<T> {
    /// There until it is shifted.
    terminal: Option<T>,
    fallback: Option<T>,
    range: Range<usize>,
}

/// The error that is being repaired.
struct Trouble {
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
    /// The stack is full, and tokens are dropped until one fits.
    Overflowing,
}

/// Whether recovery can go on with the tokens that it has.
enum Next {
    Continue(Phase),
    Wait(Phase),
    Repaired,
}

impl<P: PushParser> Recovering<P> {
    #[doc(hidden)]
    pub fn new(mut parser: P) -> Self {
        let driver = parser.driver();
        let (pushed, end) = (driver.count, driver.ranges.end);
        let habits = Habits::new(driver.values.table().terminal_count());
        Self {
            parser,
            limits: RecoveryLimits::default(),
            held: VecDeque::new(),
            inputs: VecDeque::new(),
            pushed,
            end,
            trouble: None,
            unlexed: VecDeque::new(),
            errors: Vec::new(),
            habits,
            steps_in_store: usize::MAX,
        }
    }

    /// Changes how hard recovery tries.
    #[must_use]
    pub fn with_limits(mut self, limits: RecoveryLimits) -> Self {
        self.limits = limits;
        self
    }

    /// The wrapped parser, which has not seen the tokens that are held back.
    pub fn parser(&self) -> &P {
        &self.parser
    }

    /// Whether a repair is being chosen, so that actions lag behind the tokens.
    pub fn is_repairing(&self) -> bool {
        self.trouble.is_some()
    }

    /// Takes a token, whose range is its number.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn push(
        &mut self,
        terminal: P::Terminal,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        self.push_at(terminal, self.pushed..self.pushed + 1, actions)
    }

    /// Takes a token with its range.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn push_at(
        &mut self,
        terminal: P::Terminal,
        range: Range<usize>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        self.hold(terminal, None, range, actions)
    }

    /// Reports text that did not lex and was passed over, between the last token and the next.
    pub fn skip_text(&mut self, mut error: ParseError) {
        error.set_token_index(self.pushed);
        self.unlexed.push_back(error);
    }

    /// Takes the errors that are repaired so far, which `finish` then leaves out. An endless
    /// stream needs this to stay in bounded memory.
    pub fn take_errors(&mut self) -> Vec<RepairedError> {
        if self.trouble.is_none() {
            self.report_unlexed(self.pushed);
        }
        mem::take(&mut self.errors)
    }

    /// Ends the input, and leaves the parser fresh.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn finish(&mut self, actions: &mut P::Actions) -> Result<Recovered<P::Output>, P::Error> {
        self.work(true, actions)?;
        let driver = self.parser.driver();
        let value = if driver.is_complete() || driver.is_failed() || self.complete(actions)? {
            Some(self.parser.driver().finish(actions, P::output)?)
        } else {
            None
        };
        self.close();
        self.report_unlexed(usize::MAX);
        let errors = mem::take(&mut self.errors);
        self.reset();
        Ok(Recovered { value, errors })
    }

    /// Drops all that was read, held back or reported.
    pub fn reset(&mut self) {
        self.parser.driver().reset();
        self.held.clear();
        self.inputs.clear();
        self.unlexed.clear();
        self.errors.clear();
        self.habits.forget();
        (self.pushed, self.end, self.trouble, self.steps_in_store) = (0, 0, None, usize::MAX);
    }

    fn hold(
        &mut self,
        terminal: P::Terminal,
        fallback: Option<P::Terminal>,
        range: Range<usize>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let token = P::Values::token(&terminal);
        self.inputs.push_back(Input { token, fallback: fallback.as_ref().map(P::Values::token) });
        (self.pushed, self.end) = (self.pushed + 1, range.end);
        self.held.push_back(Held { terminal: Some(terminal), fallback, range });
        self.steps_in_store =
            self.steps_in_store.saturating_add(self.limits.steps / TOKENS_PER_BUDGET);
        self.work(false, actions)
    }

    /// Parses and repairs as far as the held tokens allow.
    fn work(&mut self, ended: bool, actions: &mut P::Actions) -> Result<(), P::Error> {
        loop {
            let Some(trouble) = &mut self.trouble else {
                let Some(input) = self.inputs.front().copied() else { return Ok(()) };
                if let Err(refusal) = self.shift_held(actions)? {
                    self.open(refusal, input.token.terminal, actions)?;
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
            Window { table: &*table, stack: driver.engine.snapshot(), inputs: &self.inputs, ended };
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
                if self.shift_held(actions)?.is_ok() {
                    return Ok(Next::Repaired);
                }
                self.delete();
                Next::Continue(phase)
            }
        })
    }

    /// Starts on the error at the first held token, or at the end of input.
    fn open(
        &mut self,
        refusal: Refusal,
        found: TerminalId,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let index = self.pushed - self.held.len();
        let range = self.held.front().map_or(self.end..self.end, |held| held.range.clone());
        let mut error = self.parser.driver().error(refusal, found, range);
        error.set_token_index(index);
        if error.kind() == ErrorKind::Failed {
            self.held.clear();
            self.inputs.clear();
            return Err(error.into());
        }

        // Where skipped text left the hole, it is the one mistake, and this repair is part of it.
        let cause = self.unlexed.iter().rposition(|skipped| skipped.token_index() == index);
        let cause = cause.and_then(|position| self.unlexed.remove(position));
        self.report_unlexed(index + 1);
        let error = cause.unwrap_or(error);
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
            Search::new(self.parser.driver().engine.snapshot(), insertable, &self.habits, budget);
        search.follows_hole =
            self.trouble.as_ref().is_some_and(|trouble| trouble.error.found().is_none());
        search
    }

    fn insertable(&mut self, actions: &mut P::Actions) -> Vec<Token> {
        let table = self.parser.driver().values.table();
        let made = <dyn Outline>::declared_terminals(&*table)
            .filter_map(|terminal| P::Values::missing(terminal, actions));
        made.map(|terminal| P::Values::token(&terminal)).collect()
    }

    /// Shifts `error` at the highest place in the stack that takes it.
    fn shift_error(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let stack = driver.engine.snapshot();
        let fits = |&depth: &usize| stack.truncated(depth).accepts(&*table, Token::ERROR);
        let Some(depth) =
            (0..=stack.depth()).rev().take_while(|_| table.has_error_alternatives()).find(fits)
        else {
            return Ok(false);
        };
        let popped = driver.ranges.of(depth..stack.depth(), stack.depth());
        let refused = self.held.front().filter(|_| popped.is_empty());
        let popped = refused.map_or(popped, |held| held.range.start..held.range.start);
        self.pop_to(depth);
        self.record(Edit::Insert(TerminalId::ERROR));
        self.force(Token::ERROR, None, popped, actions)
    }

    /// Closes all that is open at the end of input, and says whether that was possible.
    fn complete(&mut self, actions: &mut P::Actions) -> Result<bool, P::Error> {
        if self.trouble.is_none() {
            self.open(Refusal::Unexpected, TerminalId::END, actions)?;
        }
        let mut search = self.search(actions);
        let driver = self.parser.driver();
        let table = driver.values.table();
        let stack = driver.engine.snapshot();
        let window = Window { table: &*table, stack, inputs: &self.inputs, ended: true };
        let closer = completion::Closer::new(&*table, &search.insertable);

        let whole = closer.close(stack).or_else(|| match search.resume(&window, &self.habits) {
            Progress::Found(candidates) => Contest::new(candidates).resume(&window, 0),
            Progress::NeedsTokens | Progress::GaveUp => None,
        });
        let found = whole.map(|edits| (stack.depth(), edits)).or_else(|| closer.close_part(stack));
        let Some((depth, edits)) = found else { return Ok(false) };
        self.pop_to(depth);
        Ok(self.apply(&edits, actions)? && self.parser.driver().is_complete())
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
        let (table, stack) = (driver.values.table(), driver.engine.snapshot());
        Ok(next.is_none_or(|next| next.readings().any(|token| stack.accepts(&*table, token))))
    }

    fn insert(&mut self, terminal: TerminalId, actions: &mut P::Actions) -> Result<bool, P::Error> {
        let Some(made) = P::Values::missing(terminal, actions) else { return Ok(false) };
        let end = self.parser.driver().ranges.end;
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
        let max_depth = mem::replace(&mut self.parser.driver().engine.max_depth, usize::MAX);
        let taken = self.take(token, &mut terminal, range, actions);
        self.parser.driver().engine.max_depth = max_depth;
        Ok(taken?.is_ok())
    }

    /// Pushes the first held token. Refused, it stays held.
    fn shift_held(&mut self, actions: &mut P::Actions) -> Result<Result<(), Refusal>, P::Error> {
        let (Some(input), Some(mut held)) = (self.inputs.pop_front(), self.held.pop_front()) else {
            return Ok(Err(Refusal::Unexpected));
        };
        let mut taken = self.take(input.token, &mut held.terminal, held.range.clone(), actions)?;
        if let (Err(refusal), Some(fallback)) = (taken, input.fallback) {
            taken = self
                .take(fallback, &mut held.fallback, held.range.clone(), actions)?
                .or(Err(refusal));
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
        let (table, stack) = (driver.values.table(), driver.engine.snapshot());
        let popped = (depth + 1..=stack.depth())
            .filter_map(|at| <dyn Outline>::symbol_before(&*table, stack.at(at).state));
        if let Some(trouble) = &mut self.trouble {
            trouble.edits.extend(popped.map(Edit::Pop));
        }
        driver.discard_to(depth);
    }

    fn record(&mut self, edit: Edit) {
        if let Some(trouble) = &mut self.trouble {
            trouble.edits.push(edit);
        }
    }

    fn set_phase(&mut self, phase: Phase) {
        if let Some(trouble) = &mut self.trouble {
            trouble.phase = phase;
        }
    }

    fn close(&mut self) {
        if let Some(trouble) = self.trouble.take() {
            let table = self.parser.driver().values.table();
            self.errors.push(RepairedError::new(trouble.error, &trouble.edits, &*table));
        }
    }

    /// Reports the skipped text that lies before the token of index `end`.
    fn report_unlexed(&mut self, end: usize) {
        let table = self.parser.driver().values.table();
        let count = self.unlexed.iter().take_while(|error| error.token_index() < end).count();
        self.errors.extend(
            self.unlexed.drain(..count).map(|error| RepairedError::new(error, &[], &*table)),
        );
    }
}

impl<'t, P: PushParser<Values: FromText<'t>>> Recovering<P> {
    /// Takes a lexeme of the built-in lexer, as its `fallback` where only that is accepted.
    ///
    /// While tokens are held back that is not known yet, so both values of a keyword are made.
    ///
    /// # Errors
    ///
    /// Only if an action or a method of `Lex` fails, or an action has failed.
    pub fn push_lexeme(
        &mut self,
        mut lexeme: Lexeme<'t, <P::Values as FromText<'t>>::Kind>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let mut other = table.fallback(lexeme.kind.id());
        if other.is_some() && self.trouble.is_none() {
            lexeme.kind = driver.reading(lexeme.kind);
            other =
                other.filter(|_| !driver.engine.snapshot().accepts_some(&*table, lexeme.kind.id()));
        }
        let terminal = driver.values.terminal(&lexeme, actions)?;
        let other = other.map(|kind| Lexeme { kind: Kind::from_id(kind), ..lexeme.clone() });
        let fallback = other.map(|other| driver.values.terminal(&other, actions)).transpose()?;
        self.hold(terminal, fallback, lexeme.range, actions)
    }

    /// Parses the whole of `text`, from a fresh start. The errors know their lines and columns.
    ///
    /// # Errors
    ///
    /// Only if an action or a method of `Lex` fails.
    pub fn parse(
        &mut self,
        text: &'t str,
        actions: &mut P::Actions,
    ) -> Result<Recovered<P::Output>, P::Error> {
        self.reset();
        for lexeme in Lexer::new(self.parser.driver().values.dfa(), text) {
            match lexeme {
                Ok(lexeme) => self.push_lexeme(lexeme, actions)?,
                Err(error) => self.skip_text(error),
            }
        }
        Ok(self.finish(actions)?.located(text))
    }
}

impl<P: PushParser> fmt::Debug for Recovering<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovering")
            .field("held", &self.held.len())
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}
