//! The feed of tokens from a text.

use core::ops::Range;

use super::runaway::{self, Doubt};
use super::strings::{self, broken_string, opening_quote};
use super::view::{Obstacle, Popper, TextView};
use crate::engine::{Driver, Stopped, Table, TerminalId, Token, Values};
use crate::error::{ParseError, char_start};
use crate::lexer::modal::{Cursor, Input, Machine, Step};
use crate::lexer::{Dfa, FromText};
use crate::recovery::choice::{Stacks, View, with_stacks};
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
    /// A string that is to be cut short: its quote, and the range that it is left with.
    cut: Option<(char, Range<usize>)>,
}

/// What comes next in the text.
enum Upcoming {
    Token(TerminalId, Range<usize>),
    /// Text that does not lex, with its quote if it is a string.
    Fault(Range<usize>, Option<char>),
    End,
}

impl<'a, 't> TextFeed<'a, 't> {
    #[inline(always)]
    pub fn new(lexing: &'a mut Lexing, text: &'t str) -> Self {
        Self { lexing, text, cut: None }
    }

    /// Goes back to the end of the last token.
    #[cold]
    fn rewind<V: Values>(&mut self, driver: &mut Driver<V>) {
        let Lexing { lexer, saved, .. } = &mut *self.lexing;
        let read = saved.position..lexer.cursor.position + 1;
        lexer.move_to(saved);
        driver.values.rewind(saved.position);
        self.lexing.see(read);
    }

    /// Moves past the next item as if it were deleted.
    #[inline(never)]
    fn pass<V: FromText<'t>>(&mut self, driver: &mut Driver<V>) -> Upcoming {
        let (text, lexer) = (self.text, &mut self.lexing.lexer);
        let start = lexer.cursor.position;
        let cut_at = |offset| self.cut.clone().filter(|(_, cut)| cut.start == offset);
        match lexer.step(driver.values.dfa(), Input::whole(text), driver) {
            Step::Token(terminal, range) => {
                lexer.undo_change(range.is_empty());
                let Some((quote, cut)) = cut_at(range.start) else {
                    return Upcoming::Token(driver.reading(terminal), range);
                };
                lexer.cursor.count -= 1;
                lexer.cursor.pass_to(cut.end);
                Upcoming::Fault(cut, Some(quote))
            }
            // Indentation that matches no block is not passed over, since it is skipped anyway.
            Step::Error(error)
                if !lexer.cursor.is_in_line() && text[error.range()].trim().is_empty() =>
            {
                Upcoming::Fault(start..start, None)
            }
            Step::Error(error) => {
                let passed = error.range().start.max(start)..lexer.cursor.position;
                let string = cut_at(passed.start).or_else(|| {
                    broken_string(&*driver.values.table(), text, &error, passed.clone())
                });
                let (quote, passed) = string.map_or((None, passed), |it| (Some(it.0), it.1));
                lexer.cursor.pass_to(passed.end);
                if opening_quote(text, &error).is_some() {
                    let end = passed.end.max(passed.start + strings::REACH).min(text.len());
                    self.lexing.see(start..end + 1);
                }
                Upcoming::Fault(passed, quote)
            }
            Step::End | Step::Starved => Upcoming::End,
        }
    }

    /// Decides whether to cut short the string in `range`, which has just been lexed. It has a
    /// terminal if it is closed.
    #[cold]
    #[inline(never)]
    fn cuts_string<V: FromText<'t>>(
        &mut self,
        driver: &Driver<V>,
        range: Range<usize>,
        terminal: Option<TerminalId>,
    ) -> Option<Range<usize>> {
        let (text, table): (_, &dyn Table) = (self.text, &*driver.values.table());
        let quote = text[range.clone()].chars().find(|it| !it.is_alphabetic())?;
        let is_string = |&it: &TerminalId| {
            table.quotes(it).any(|own| own == quote) && terminal.is_none_or(|own| own == it)
        };
        let mut strings = table.declared_terminals().filter(is_string).map(Token::new).peekable();
        strings.peek()?;
        let mut after = self.lexing.lexer.cursor.shallow();
        after.pass_to(char_start(text, range.end.min(range.start + runaway::REACH)));
        self.lexing.see(range.start..range.end + 1);
        let doubt = match terminal {
            None => Doubt::Strong,
            Some(terminal) => self.look_past(driver, &after, |stacks, view| {
                runaway::doubt(stacks, view, Token::new(terminal))
            })?,
        };
        let cuts = runaway::cuts(text, range.clone(), quote);
        let end = self.look_past(driver, &after, |stacks, view| {
            runaway::best_cut(stacks, view, strings, &cuts, doubt)
        })?;
        self.cut = Some((quote, range.start..end));
        Some(range.start..end)
    }

    /// Calls `look` with a view of the text from `after` on.
    fn look_past<V: FromText<'t>, R>(
        &mut self,
        driver: &Driver<V>,
        after: &Cursor,
        look: impl FnOnce(Stacks<'_>, &mut TextView<'_, V::Kind, V::Dfa>) -> R,
    ) -> R {
        // The text may be valid, and then `Lex` must not hear of any token twice.
        let mut bind = |terminal, _| Token::new(terminal);
        let (dfa, start) =
            (driver.values.dfa(), (after.clone(), Obstacle::Token { after: after.clone() }));
        let popper = &mut self.lexing.popper;
        let mut view = TextView::new(dfa, self.text, start, runaway::LOOKAHEAD, popper, &mut bind);
        let answer = with_stacks(driver, |stacks| look(stacks, &mut view));
        let seen = view.seen();
        self.lexing.see(seen);
        answer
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
        let input = Input::whole(self.text);
        let offer = match self.lexing.lexer.step(driver.values.dfa(), input, driver) {
            Step::Token(terminal, range) => {
                if runaway::is_suspect(self.text, &range)
                    && let Some(cut) = self.cuts_string(driver, range.clone(), Some(terminal))
                {
                    let mut error = ParseError::invalid_text("this string is not closed", cut);
                    error.set_token_index(self.lexing.saved.count);
                    self.rewind(driver);
                    return Ok(Offer::Fault(error));
                }
                let mut lexeme = input.lexeme(terminal, range);
                let terminal = driver.read(&mut lexeme, actions)?;
                let token = V::token(&terminal);
                match driver.take(token, &mut Some(terminal), lexeme.range.clone(), actions) {
                    Ok(()) => {
                        self.lexing.saved.follow(&self.lexing.lexer.cursor);
                        return Ok(Offer::Taken(token.terminal));
                    }
                    Err(Stopped::Refused(why)) => Offer::Refused(why, token.terminal, lexeme.range),
                    Err(Stopped::Failed(error)) => return Err(error),
                }
            }
            Step::Error(error) => {
                let passed = error.range().start..self.lexing.lexer.cursor.position;
                let is_own = passed.start >= self.lexing.saved.position;
                if is_own
                    && passed.end == self.text.len()
                    && opening_quote(self.text, &error).is_some()
                {
                    self.cuts_string(driver, passed, None);
                }
                Offer::Fault(error)
            }
            Step::End | Step::Starved if driver.is_complete() => return Ok(Offer::End),
            Step::End | Step::Starved => Offer::End,
        };
        self.rewind(driver);
        Ok(offer)
    }

    fn remove(&mut self, driver: &mut Driver<V>) -> Option<(Option<TerminalId>, Range<usize>)> {
        let removed = match self.pass(driver) {
            Upcoming::Token(terminal, range) => Some((Some(terminal), range)),
            Upcoming::Fault(range, _) => Some((None, range)),
            Upcoming::End => None,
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
        choose: impl FnOnce(&Driver<V>, &mut dyn View) -> R,
    ) -> R {
        let item = self.pass(driver);
        let after = self.lexing.lexer.cursor.shallow();
        self.rewind(driver);
        let (text, driver, dfa) = (self.text, &*driver, driver.values.dfa());
        let obstacle = match item {
            Upcoming::Fault(_, quote) => Obstacle::Fault { after, quote },
            Upcoming::Token(..) | Upcoming::End => Obstacle::Token { after },
        };
        // Only `Lex` knows the precedence of an operator. If it fails, it will do so again.
        let mut bind = |terminal, range| {
            let made = driver.values.terminal(&Input::whole(text).lexeme(terminal, range), actions);
            made.map_or(Token::new(terminal), |made| V::token(&made))
        };
        let Lexing { saved, popper, .. } = &mut *self.lexing;
        let start = saved.shallow();
        let mut view = TextView::new(dfa, text, (start, obstacle), tokens, popper, &mut bind);
        let answer = choose(driver, &mut view);
        let seen = view.seen();
        self.lexing.see(seen);
        answer
    }
}
