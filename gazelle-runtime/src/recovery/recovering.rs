//! The public face of recovery: a parser that repairs its errors.

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use super::mender::{Mender, Progress};
use super::outcome::Edit;
use super::pushed::{PushedFeed, PushedToken, Reading};
use super::{Recovered, RecoveryLimits, RepairedError, TextDriver};
use crate::engine::{Kind, Lookup, PushParser, Refusal, TerminalId, Values};
use crate::error::ParseError;
use crate::lexer::modal::ModalLexer;
use crate::lexer::{self, Dfa, FromText, Lexeme};

/// A parser that repairs syntax errors instead of returning them. `parser.recovering()` makes one.
///
/// A repair inserts and deletes tokens. The one that is chosen needs few edits and does the least
/// damage to the tokens that follow. So after a refused token, those that are pushed are held back
/// until enough of them have come, and actions lag until then.
pub struct Recovering<P: PushParser> {
    parser: P,
    mender: Mender,
    feed: PushedFeed<P::Values>,
}

impl<P: PushParser> Recovering<P> {
    #[doc(hidden)]
    pub fn new(mut parser: P) -> Self {
        let feed = PushedFeed::new(parser.driver().count);
        Self { parser, mender: Mender::default(), feed }
    }

    /// Changes how hard recovery tries.
    #[must_use]
    pub fn with_limits(mut self, limits: RecoveryLimits) -> Self {
        self.mender.limits = limits;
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
        self.mender.is_repairing()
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
        self.push_at(terminal, self.feed.count..self.feed.count + 1, actions)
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
        let first = Reading::of(terminal);
        self.hold(PushedToken { first, others: Vec::new(), classify: None, range }, actions)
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
        if !self.is_repairing() {
            return self.push_at(guess, range, actions);
        }
        let (first, others) = (Reading::of(guess), choices.map(Reading::of).into());
        self.hold(PushedToken { first, others, classify: Some(classify), range }, actions)
    }

    /// The next token of a generated `Lexer`, for a grammar with contextual terminals. While a
    /// repair is being chosen, they count as unmarked.
    pub fn next_lexeme<'t, K: Kind, D: Dfa<K>>(
        &mut self,
        lexer: &mut impl AsMut<ModalLexer<'t, K, D>>,
    ) -> Option<Result<Lexeme<'t, K>, ParseError>> {
        self.parser.driver().next_lexeme(lexer.as_mut())
    }

    /// Reports text that did not lex and was passed over, between the last token and the next.
    pub fn skip_text(&mut self, error: ParseError) {
        self.feed.skip_text(error);
        if !self.is_repairing()
            && let Some(error) = self.feed.take_skipped()
        {
            self.mender.report_skipped(self.parser.driver(), error, true);
        }
    }

    /// Takes the errors that are repaired so far, which `finish` then leaves out. An endless
    /// stream needs this to stay in bounded memory.
    ///
    /// After an action has failed, it gives the errors that were found before that.
    pub fn take_errors(&mut self) -> Vec<RepairedError> {
        self.mender.journal.take(&*self.parser.driver().values.table())
    }

    /// Ends the input, and leaves the parser fresh.
    ///
    /// # Errors
    ///
    /// Only if an action fails, or has failed.
    pub fn finish(&mut self, actions: &mut P::Actions) -> Result<Recovered<P::Output>, P::Error> {
        self.feed.has_ended = true;
        self.work(actions)?;
        self.conclude(actions)
    }

    /// Drops all that was read, held back or reported.
    pub fn reset(&mut self) {
        self.parser.driver().reset();
        (self.mender, self.feed) = (Mender::new(self.mender.limits), PushedFeed::new(0));
    }

    fn hold(
        &mut self,
        held: PushedToken<P::Values>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        self.feed.hold(held);
        self.work(actions)
    }

    /// Parses and repairs as far as the held tokens allow.
    fn work(&mut self, actions: &mut P::Actions) -> Result<(), P::Error> {
        let (driver, mut worked) = (self.parser.driver(), Ok(Progress::Advanced));
        if driver.is_failed() {
            let end = driver.stack.end;
            let (found, range) = self.feed.next().unwrap_or((TerminalId::END, end..end));
            let mut error = driver.error(Refusal::Failed, found, range);
            error.set_token_index(self.feed.count - self.feed.held_count());
            worked = Err(error.into());
        }
        while let Ok(Progress::Advanced) = worked {
            worked = self.mender.step(driver, &mut self.feed, actions);
        }
        if worked.is_err() {
            // The values of a failed parser do not match its stack, so nothing may go on with it.
            let table = driver.values.table();
            self.mender.close(&*table);
            for error in self.feed.abandon() {
                self.mender.journal.repaired(error, [Edit::Skip].into(), false, &*table);
            }
        }
        driver.lagging = self.mender.is_repairing();
        worked.map(drop)
    }

    /// Takes the value and the errors, once the input is used up.
    fn conclude(&mut self, actions: &mut P::Actions) -> Result<Recovered<P::Output>, P::Error> {
        let driver = self.parser.driver();
        let value = driver.is_complete().then(|| driver.finish(actions, P::output)).transpose()?;
        let errors = self.take_errors();
        self.reset();
        Ok(Recovered { value, errors })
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
        mut lexeme: Lexeme<'t, <P::Values as FromText<'t>>::Kind>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        let driver = self.parser.driver();
        let table = driver.values.table();
        let mut has_fallbacks = table.fallback(lexeme.kind.id()).is_some();
        if has_fallbacks && !self.mender.is_repairing() {
            lexeme.kind = driver.reading(lexeme.kind);
            has_fallbacks = !driver.wants(lexeme.kind.id());
        }
        let (first, mut others) =
            (Reading::of(driver.values.terminal(&lexeme, actions)?), Vec::new());
        if has_fallbacks {
            for kind in lexer::readings(&*table, lexeme.kind.id()).skip(1) {
                let other = Lexeme { kind: Kind::from_id(kind), ..lexeme.clone() };
                others.push(Reading::of(driver.values.terminal(&other, actions)?));
            }
        }
        self.hold(PushedToken { first, others, classify: None, range: lexeme.range }, actions)
    }

    /// Parses the whole of `text`, from a fresh start. The errors know their lines and columns.
    ///
    /// # Errors
    ///
    /// Only if an action or a method of `Lex` fails. [`take_errors`](Self::take_errors) then gives
    /// the syntax errors that were found before that.
    pub fn parse(
        &mut self,
        text: &'t str,
        actions: &mut P::Actions,
    ) -> Result<Recovered<P::Output>, P::Error> {
        self.reset();
        let driver = self.parser.driver();
        let mut text_driver = TextDriver::new(driver.values.dfa(), text, self.mender.limits);
        let mut has_ended = Ok(false);
        while let Ok(false) = has_ended {
            has_ended = text_driver.step(driver, text, actions);
        }
        self.mender = text_driver.mender;
        let table = driver.values.table();
        self.mender.close(&*table);
        self.mender.journal.locate(text, &*table);
        has_ended?;
        self.conclude(actions)
    }
}

impl<P: PushParser> fmt::Debug for Recovering<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovering").field("held", &self.feed.held_count()).finish_non_exhaustive()
    }
}
