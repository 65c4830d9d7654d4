//! Repairing syntax errors while tokens stream in.
//!
//! After a refusal, tokens are held back. An `error` alternative is tried first. Otherwise `search`
//! finds the cheapest repairs and `shortlist` picks one; if the budget runs out, `resync` pops states
//! and skips tokens. `completion` closes what is open at the end. Only then does any action run.
//!
//! Inside a fork, insertions and deletions are tried on all live parses. Popping needs one stack, so
//! before that the parse that ranks first is kept.

mod completion;
mod habits;
mod journal;
mod outcome;
mod repair;
mod resync;
mod search;
mod shortlist;
mod text;
mod trial;
mod window;

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::{fmt, ops::Range};

use crate::engine::{Kind, Lookup, PushParser, Table, TerminalId, Token, Values};
use crate::error::ParseError;
use crate::lexer::{self, Dfa, FromText, Lexeme, Lexer};
use habits::Habits;
use journal::Journal;
use outcome::Edit;
pub use outcome::{Recovered, RepairStep, RepairedError};
use repair::Trouble;
use window::Input;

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
        Self { steps: 50_000, lookahead: 250 }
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

    held: VecDeque<Held<P>>,
    /// What the search sees of `held`.
    inputs: VecDeque<Input>,
    /// The number of tokens pushed, and the end of the last.
    pushed: usize,
    end: usize,
    trouble: Option<Box<Trouble>>,
    journal: Journal,
    habits: Habits,
    steps_in_store: usize,
    /// While a modal lexer feeds it, the edits that this lexer has not heard of. The held tokens are
    /// then to be lexed again, so only one of them is shifted after a repair.
    unheard: Option<Vec<Edit>>,
    /// The errors since the parser last had one parse.
    errors_in_fork: usize,
}

/// Makes the token for a range from what the actions have recorded.
type Classify<P> = fn(&mut <P as PushParser>::Actions, Range<usize>) -> <P as PushParser>::Terminal;

struct Held<P: PushParser> {
    /// There until it is shifted.
    terminal: Option<P::Terminal>,
    /// The values of its fallbacks, in the order of [`Input::others`].
    fallbacks: Vec<Option<P::Terminal>>,
    /// Given where `terminal` is only a guess.
    classify: Option<Classify<P>>,
    range: Range<usize>,
}

impl<P: PushParser> Recovering<P> {
    #[doc(hidden)]
    pub fn new(mut parser: P) -> Self {
        let driver = parser.driver();
        let (pushed, end) = (driver.count, driver.stack.end);
        let habits = Habits::new(driver.values.table().terminal_count());
        Self {
            parser,
            limits: RecoveryLimits::default(),

            held: VecDeque::new(),
            inputs: VecDeque::new(),
            pushed,
            end,
            trouble: None,
            journal: Journal::default(),
            habits,
            steps_in_store: usize::MAX,
            unheard: None,
            errors_in_fork: 0,
        }
    }

    /// Changes how hard recovery tries.
    #[must_use]
    pub fn with_limits(mut self, limits: RecoveryLimits) -> Self {
        self.limits = limits;
        self
    }

    /// The wrapped parser.
    ///
    /// While a repair is being chosen it has not seen the latest tokens, and cannot tell what may
    /// follow them. It then accepts nothing and expects nothing. Use
    /// [`caught_up`](Self::caught_up) to tell that from a real answer.
    pub fn parser(&self) -> &P {
        &self.parser
    }

    /// The wrapped parser, if it has seen every token that was pushed, so that its `accepts`,
    /// `expected` and `is_complete` answer for the input so far.
    pub fn caught_up(&self) -> Option<&P> {
        (!self.is_repairing()).then_some(&self.parser)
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
        let input = Input::certain(P::Values::token(&terminal));
        self.hold(
            input,
            Held { terminal: Some(terminal), fallbacks: Vec::new(), classify: None, range },
            actions,
        )
    }

    /// Takes a token that is one of `choices`, by what the actions have recorded: C's names are
    /// types or variables so.
    ///
    /// While tokens are held back those records are stale. So repairs are tried with both choices,
    /// and `classify` is asked again when the parser gets to the token.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn push_either(
        &mut self,
        choices: [P::Terminal; 2],
        range: Range<usize>,
        classify: fn(&mut P::Actions, Range<usize>) -> P::Terminal,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let guess = classify(actions, range.clone());
        if self.trouble.is_none() {
            return self.push_at(guess, range, actions);
        }
        let token = P::Values::token(&guess);
        let others = choices.iter().map(P::Values::token).filter(|&other| other != token).collect();
        let held =
            Held { terminal: Some(guess), fallbacks: Vec::new(), classify: Some(classify), range };
        self.hold(Input { token, others, is_guess: true }, held, actions)
    }

    /// Reports text that did not lex and was passed over, between the last token and the next.
    pub fn skip_text(&mut self, mut error: ParseError) {
        error.set_token_index(self.pushed);
        if self.held.is_empty() {
            self.parser.driver().add_evidence(&mut error);
        }
        self.journal.skipped(error);
    }

    /// Takes the errors that are repaired so far, which `finish` then leaves out. An endless
    /// stream needs this to stay in bounded memory.
    pub fn take_errors(&mut self) -> Vec<RepairedError> {
        let end = if self.trouble.is_none() { self.pushed } else { 0 };
        self.journal.take(end, &*self.parser.driver().values.table())
    }

    /// Ends the input, and leaves the parser fresh.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn finish(&mut self, actions: &mut P::Actions) -> Result<Recovered<P::Output>, P::Error> {
        self.work(true, actions)?;
        let value = if self.parser.driver().check(Token::END).is_ok() || self.complete(actions)? {
            Some(self.parser.driver().finish(actions, P::output)?)
        } else {
            None
        };
        self.close();
        let errors = self.journal.take(usize::MAX, &*self.parser.driver().values.table());
        self.reset();
        Ok(Recovered { value, errors })
    }

    /// Drops all that was read, held back or reported.
    pub fn reset(&mut self) {
        self.parser.driver().reset();
        self.held.clear();
        self.inputs.clear();
        self.journal = Journal::default();
        self.habits.forget();
        self.unheard = None;
        self.errors_in_fork = 0;
        (self.pushed, self.end, self.trouble, self.steps_in_store) = (0, 0, None, usize::MAX);
    }

    fn hold(
        &mut self,
        input: Input,
        held: Held<P>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        (self.pushed, self.end) = (self.pushed + 1, held.range.end);
        self.inputs.push_back(input);
        self.held.push_back(held);
        self.steps_in_store =
            self.steps_in_store.saturating_add(self.limits.steps / TOKENS_PER_BUDGET);
        self.work(false, actions)
    }
}

impl<'t, P: PushParser<Values: FromText<'t>>> Recovering<P> {
    /// Takes a lexeme of the built-in lexer, as its `fallback` where only that is accepted.
    ///
    /// While tokens are held back that is not known yet, so every value of a keyword is made.
    ///
    /// # Errors
    ///
    /// Only if an action or a method of `Lex` fails, or an action has failed.
    pub fn push_lexeme(
        &mut self,
        lexeme: Lexeme<'t, <P::Values as FromText<'t>>::Kind>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        self.push_readings(lexeme, &[], actions)
    }

    /// Takes a lexeme that may also be read as its fallbacks, and then as any of `others`.
    fn push_readings(
        &mut self,
        mut lexeme: Lexeme<'t, <P::Values as FromText<'t>>::Kind>,
        others: &[TerminalId],
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let mut has_fallbacks = table.fallback(lexeme.kind.id()).is_some();
        if has_fallbacks && self.trouble.is_none() {
            lexeme.kind = driver.reading(lexeme.kind);
            has_fallbacks = !driver.wants(lexeme.kind.id());
        }
        let terminal = driver.values.terminal(&lexeme, actions)?;
        let (mut input, mut fallbacks) = (Input::certain(P::Values::token(&terminal)), Vec::new());
        if has_fallbacks || others.len() > 1 {
            let readings = || lexer::readings(&*table, lexeme.kind.id());
            let is_new = |other: &TerminalId| readings().all(|reading| reading != *other);
            for kind in readings().skip(1).chain(others.iter().copied().filter(is_new)) {
                let other = Lexeme { kind: Kind::from_id(kind), ..lexeme.clone() };
                let fallback = driver.values.terminal(&other, actions)?;
                input.others.push(P::Values::token(&fallback));
                fallbacks.push(Some(fallback));
            }
        }
        let held =
            Held { terminal: Some(terminal), fallbacks, classify: None, range: lexeme.range };
        self.hold(input, held, actions)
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
        let dfa = self.parser.driver().values.dfa();
        if <P::Values as FromText<'t>>::Dfa::MAY_BE_MODAL && dfa.is_modal() {
            return self.parse_modal(text, actions);
        }
        for lexeme in Lexer::new(dfa, text) {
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
        f.debug_struct("Recovering").field("held", &self.held.len()).finish_non_exhaustive()
    }
}
