//! Feeding a parser from the modal lexer.

use super::{Input, Machine, ModalLexer, NoParser, Step};
use crate::engine::{Driver, Kind, TerminalId, Token, Values};
use crate::error::ParseError;
use crate::lexer::{Dfa, FromText, Lexeme};

impl<V: Values> Driver<V> {
    /// The next token of `lexer`, where contextual terminals take part only if they are accepted.
    #[inline]
    pub fn next_lexeme<'t, K: Kind, D: Dfa<K>>(
        &mut self,
        lexer: &mut ModalLexer<'t, K, D>,
    ) -> Option<Result<Lexeme<'t, K>, ParseError>> {
        if self.lagging {
            return self.guess_lexeme(lexer);
        }
        Some(lexer.next_for(self)?.map_err(|error| self.with_evidence(error)))
    }

    /// While recovery holds tokens back, the stack cannot tell what may come next.
    #[cold]
    fn guess_lexeme<'t, K: Kind, D: Dfa<K>>(
        &self,
        lexer: &mut ModalLexer<'t, K, D>,
    ) -> Option<Result<Lexeme<'t, K>, ParseError>> {
        lexer.next_for(&mut NoParser { max_depth: self.max_depth, ..NoParser::ALLOWING })
    }
}

impl<'t, V: FromText<'t>> Driver<V> {
    /// As [`parse`](Self::parse), for a grammar whose lexer is modal.
    pub fn parse_modal<T>(
        &mut self,
        text: &'t str,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        self.reset();
        let (dfa, input) = (self.values.dfa(), Input::whole(text));
        let mut lexer = Machine::new(dfa, text);
        // The lexer, the engine and the actions are one loop, which takes the end of input too.
        loop {
            let (token, mut terminal, range) = match lexer.step(dfa, input, self) {
                Step::Token(terminal, range) => {
                    let mut lexeme = input.lexeme(terminal, range);
                    let terminal = self.read(&mut lexeme, actions)?;
                    (V::token(&terminal), Some(terminal), lexeme.range)
                }
                Step::Error(error) => return Err(self.with_evidence(error).located(text).into()),
                Step::End | Step::Starved => (Token::END, None, self.stack.end..self.stack.end),
            };
            self.take_in_line(token, &mut terminal, range.clone(), actions)
                .map_err(|stopped| self.explain(stopped, token, range, Some(text)))?;
            if token.terminal == TerminalId::END {
                self.restart();
                return Ok(output(&mut self.values));
            }
        }
    }
}
