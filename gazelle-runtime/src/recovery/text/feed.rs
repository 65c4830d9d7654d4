//! The feed of tokens from a text.

use core::ops::Range;

use super::ahead::{Obstacle, Popper, TextAhead};
use super::strings::{self, broken_string, opening_quote};
use crate::engine::{Driver, Stopped, TerminalId, Token, Values};
use crate::error::ParseError;
use crate::lexer::modal::{Cursor, Input, Machine, Step};
use crate::lexer::{Dfa, FromText};
use crate::recovery::choice::Ahead;
use crate::recovery::feed::{Feed, Offer, Sight};

/// The lexer, with what it takes to go back by one token.
pub(super) struct Lexing {
    pub lexer: Machine,
    /// A copy of its cursor, except while a token is on its way to the parser.
    saved: Cursor,
    popper: Popper,
    /// The bytes that repairs have depended on.
    pub seen: Option<Range<usize>>,
}

impl Lexing {
    pub fn new(lexer: Machine) -> Self {
        Self { saved: lexer.cursor.clone(), lexer, popper: Popper::default(), seen: None }
    }

    pub fn save(&mut self) {
        self.saved.clone_from(&self.lexer.cursor);
    }

    fn see(&mut self, range: Range<usize>) {
        let seen = self.seen.get_or_insert(range.clone());
        *seen = seen.start.min(range.start)..seen.end.max(range.end);
    }
}

/// It lasts for one step.
pub(super) struct TextFeed<'a, 't> {
    lexing: &'a mut Lexing,
    text: &'t str,
}

/// What comes next in the text.
enum Item {
    Token(TerminalId, Range<usize>),
    /// Text that does not lex, with its quote if it is a string.
    Fault(Range<usize>, Option<char>),
    End,
}

impl<'a, 't> TextFeed<'a, 't> {
    #[inline(always)]
    pub fn new(lexing: &'a mut Lexing, text: &'t str) -> Self {
        Self { lexing, text }
    }

    /// Goes back to the end of the last token.
    #[cold]
    fn rewind<V: Values>(&mut self, _driver: &mut Driver<V>) {
        let Lexing { lexer, saved, .. } = &mut *self.lexing;
        let read = saved.position..lexer.cursor.position + 1;
        lexer.move_to(saved);
        self.lexing.see(read);
    }

    /// Moves past the next item as if it were deleted.
    #[inline(never)]
    fn pass<V: FromText<'t>>(&mut self, driver: &mut Driver<V>) -> Item {
        let (text, lexer) = (self.text, &mut self.lexing.lexer);
        let start = lexer.cursor.position;
        match lexer.step(driver.values.dfa(), Input::whole(text), driver) {
            Step::Token(terminal, range) => {
                lexer.undo_change(range.is_empty());
                Item::Token(driver.reading(terminal), range)
            }
            // Indentation that matches no block is not passed over, since it is skipped anyway.
            Step::Error(_) if !lexer.cursor.is_in_line() => Item::Fault(start..start, None),
            Step::Error(error) => {
                let passed = error.range().start.max(start)..lexer.cursor.position;
                let string = broken_string(&*driver.values.table(), text, &error, passed.clone());
                let (quote, passed) =
                    string.map_or((None, passed.clone()), |it| (Some(it.0), it.1));
                lexer.cursor.pass_to(passed.end);
                if opening_quote(text, &error).is_some() {
                    let end = passed.end.max(passed.start + strings::REACH).min(text.len());
                    self.lexing.see(start..end + 1);
                }
                Item::Fault(passed, quote)
            }
            Step::End | Step::Starved => Item::End,
        }
    }
}

impl<'t, V: FromText<'t>> Feed<V> for TextFeed<'_, 't> {
    /// All callers share this one copy of the lexer.
    #[inline(never)]
    fn offer(
        &mut self,
        driver: &mut Driver<V>,
        actions: &mut V::Actions,
    ) -> Result<Offer, V::Error> {
        let (Lexing { lexer, saved, .. }, input) = (&mut *self.lexing, Input::whole(self.text));
        let offer = match lexer.step(driver.values.dfa(), input, driver) {
            Step::Token(terminal, range) => {
                let mut lexeme = input.lexeme(terminal, range);
                let terminal = driver.read(&mut lexeme, actions)?;
                let token = V::token(&terminal);
                match driver.take(token, &mut Some(terminal), lexeme.range.clone(), actions) {
                    Ok(()) => {
                        saved.follow(&lexer.cursor);
                        return Ok(Offer::Taken(token.terminal));
                    }
                    Err(Stopped::Refused(why)) => Offer::Refused(why, token.terminal, lexeme.range),
                    Err(Stopped::Failed(error)) => return Err(error),
                }
            }
            Step::Error(error) => Offer::Fault(error),
            Step::End | Step::Starved if driver.is_complete() => return Ok(Offer::End),
            Step::End | Step::Starved => Offer::End,
        };
        self.rewind(driver);
        Ok(offer)
    }

    fn remove(&mut self, driver: &mut Driver<V>) -> Option<(Option<TerminalId>, Range<usize>)> {
        let removed = match self.pass(driver) {
            Item::Token(terminal, range) => Some((Some(terminal), range)),
            Item::Fault(range, _) => Some((None, range)),
            Item::End => None,
        };
        self.lexing.save();
        removed
    }

    fn note_insertion(&mut self, driver: &Driver<V>, terminal: TerminalId) {
        let (dfa, Lexing { lexer, saved, .. }) = (driver.values.dfa(), &mut *self.lexing);
        if dfa.rules().heeds_edits() {
            lexer.cursor.insert(&dfa.rules(), terminal, self.text);
            saved.insert(&dfa.rules(), terminal, self.text);
        }
    }

    fn note_pops(&mut self, driver: &Driver<V>, depth: usize) {
        let (dfa, Lexing { lexer, popper, .. }) = (driver.values.dfa(), &mut *self.lexing);
        if dfa.rules().heeds_edits() {
            let stack = (&*driver.values.table() as _, driver.stack.snapshot());
            popper.pop(&mut lexer.cursor, &dfa.rules(), stack, depth, usize::MAX);
            self.lexing.save();
        }
    }

    fn index(&self) -> usize {
        self.lexing.saved.count
    }

    fn position(&self) -> usize {
        self.lexing.saved.position
    }

    fn heeds_edits(&self, driver: &Driver<V>) -> bool {
        driver.values.dfa().rules().heeds_edits()
    }

    /// A missing quote turns the rest of its line inside out, and ends in an unclosed string.
    fn is_echo(&self, earlier: &ParseError, error: &ParseError) -> bool {
        let line = self.text.get(earlier.range().start..error.range().start);
        earlier.found().is_some()
            && opening_quote(self.text, error).is_some()
            && line.is_some_and(|line| line.len() < strings::REACH && !line.contains(['\n', '\r']))
    }

    fn sight(&self, _tokens: usize) -> Sight {
        Sight::Full
    }

    fn look_ahead<R>(
        &mut self,
        driver: &mut Driver<V>,
        actions: &mut V::Actions,
        tokens: usize,
        choose: impl FnOnce(&Driver<V>, &mut dyn Ahead) -> R,
    ) -> R {
        let item = self.pass(driver);
        let after = self.lexing.lexer.cursor.shallow();
        self.rewind(driver);
        let (text, driver, dfa) = (self.text, &*driver, driver.values.dfa());
        let obstacle = match item {
            Item::Fault(_, quote) => Obstacle::Fault { after, quote },
            Item::Token(..) | Item::End => Obstacle::Token { after },
        };
        // Only `Lex` knows the precedence of an operator. If it fails, it will do so again.
        let mut bind = |terminal, range| {
            let made = driver.values.terminal(&Input::whole(text).lexeme(terminal, range), actions);
            made.map_or(Token::new(terminal), |made| V::token(&made))
        };
        let Lexing { saved, popper, .. } = &mut *self.lexing;
        let start = saved.shallow();
        let mut ahead = TextAhead::new(dfa, text, (start, obstacle), tokens, popper, &mut bind);
        let answer = choose(driver, &mut ahead);
        let seen = ahead.seen();
        self.lexing.see(seen);
        answer
    }
}
