//! Recovery from a text whose lexer is modal.
//!
//! While a repair is being chosen, the parser cannot say which contextual terminals it accepts. So
//! the tokens that are held back are guesses: the lexer treats contextual terminals as unmarked, and
//! the search may read each token as any other terminal with the same text. Once the repair has been
//! made and one more token has been shifted, the guesses that are left are dropped, and their text
//! is lexed again with the parser's help. That one token is what makes sure that recovery ends.
//!
//! A repair that closes a bracket, or deletes one that opens, also pops the lexer's mode.

use alloc::{collections::VecDeque, vec::Vec};

use super::outcome::Edit;
use super::{Recovered, Recovering};
use crate::engine::{Kind, PushParser};
use crate::error::ParseError;
use crate::lexer::modal::{Cursor, Input, Machine, ModalLexer, NoParser, Step};
use crate::lexer::{Dfa, FromText, Lexeme};

impl<P: PushParser> Recovering<P> {
    /// The next token of a generated `Lexer`, for a grammar with contextual terminals. While a
    /// repair is being chosen, they count as unmarked.
    pub fn next_lexeme<'t, K: Kind, D: Dfa<K>>(
        &mut self,
        lexer: &mut impl AsMut<ModalLexer<'t, K, D>>,
    ) -> Option<Result<Lexeme<'t, K>, ParseError>> {
        self.parser.driver().next_lexeme(lexer.as_mut())
    }
}

impl<'t, P: PushParser<Values: FromText<'t>>> Recovering<P> {
    pub(super) fn parse_modal(
        &mut self,
        text: &'t str,
        actions: &mut P::Actions,
    ) -> Result<Recovered<P::Output>, P::Error> {
        self.unheard = Some(Vec::new());
        let pushed = self.push_text(text, actions);
        self.unheard = None;
        pushed?;
        Ok(self.finish(actions)?.located(text))
    }

    fn push_text(&mut self, text: &'t str, actions: &mut P::Actions) -> Result<(), P::Error> {
        let (dfa, input) = (self.parser.driver().values.dfa(), Input::whole(text));
        let no_parser =
            NoParser { max_depth: self.parser.driver().max_depth, ..NoParser::ALLOWING };
        let mut lexer = Machine::new(dfa, text);
        // For each held token, the lexer as it was after that token.
        let mut after_held: VecDeque<Cursor> = VecDeque::new();
        loop {
            let (is_guess, mode) = (self.is_repairing(), lexer.mode());
            let step = if is_guess {
                lexer.step(dfa, input, &mut { no_parser })
            } else {
                lexer.step(dfa, input, self.parser.driver())
            };
            let is_over = matches!(step, Step::End | Step::Starved);
            match step {
                Step::Token(terminal, range) => {
                    let others =
                        is_guess.then(|| lexer.terminals(dfa, input, (mode, range.clone())));
                    let lexeme = input.lexeme(terminal, range);
                    self.push_readings(lexeme, &others.unwrap_or_default(), actions)?;
                    after_held.extend((!self.held.is_empty()).then(|| lexer.cursor.clone()));
                }
                Step::Error(error) => self.skip_text(error),
                Step::End | Step::Starved => self.work(true, actions)?,
            }
            let dealt_with = after_held.len().saturating_sub(self.held.len());
            let after_last = after_held.drain(..dealt_with).next_back();
            match after_last.filter(|_| !self.is_repairing() && !self.held.is_empty()) {
                Some(cursor) => {
                    (self.pushed, self.end) = (self.pushed - self.held.len(), cursor.previous_end);
                    self.journal.withdraw(self.pushed);
                    self.held.clear();
                    self.inputs.clear();
                    after_held.clear();
                    lexer.cursor = cursor;
                }
                None if is_over => return Ok(()),
                None => {}
            }
            if let Some(edits) = self.unheard.as_mut().filter(|_| self.trouble.is_none()) {
                let depth_change = |edit| match edit {
                    Edit::Insert(terminal) => dfa.rules().depth_change(terminal),
                    Edit::Delete(terminal) => -dfa.rules().depth_change(terminal),
                    Edit::Shift(_) | Edit::Pop(_) => 0,
                };
                let change: isize = edits.drain(..).map(depth_change).sum();
                (change..0).for_each(|_| lexer.cursor.pop_mode());
            }
        }
    }
}
