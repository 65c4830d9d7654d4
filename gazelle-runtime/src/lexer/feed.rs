//! Feeding a parser from the built-in lexer.

use super::{Dfa, Lexeme, Lexer};
use crate::engine::{Driver, Kind, Lookup, Reduce, Table, TerminalId, Token, Values};
use crate::error::ParseError;

/// [`Reduce`] for a grammar with patterns.
pub trait FromText<'t>: Reduce {
    /// A terminal without its value.
    type Kind: Kind;
    /// The lexer's tables.
    type Dfa: Dfa<Self::Kind>;

    /// The lexer's tables.
    fn dfa(&self) -> Self::Dfa;
    /// Gives a lexeme its value.
    fn terminal(
        &self,
        lexeme: &Lexeme<'t, Self::Kind>,
        actions: &mut Self::Actions,
    ) -> Result<Self::Terminal, Self::Error>;
}

/// The error for a lexeme that was made by hand, of a terminal whose value `Lex` cannot make.
#[cold]
pub fn without_pattern<K>(lexeme: &Lexeme<'_, K>) -> ParseError {
    ParseError::invalid_text(
        "this terminal has no pattern, so its token must be pushed with its value",
        lexeme.range.clone(),
    )
}

impl<'t, V: FromText<'t>> Driver<V> {
    /// Gives a lexeme its value and pushes it, as its `fallback` where only that is accepted.
    pub fn push_lexeme(
        &mut self,
        mut lexeme: Lexeme<'t, V::Kind>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        let terminal = self.read(&mut lexeme, actions)?;
        self.push(terminal, lexeme.range, actions)
    }

    /// Parses the whole of `text`, from a fresh start.
    pub fn parse<T>(
        &mut self,
        text: &'t str,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        self.reset();
        let mut lexer = Lexer::new(self.values.dfa(), text);
        // The lexer, the engine and the actions are one loop, which takes the end of input too.
        loop {
            let (token, mut terminal, range) =
                match lexer.next().transpose().map_err(|error| self.with_evidence(error))? {
                    Some(mut lexeme) => {
                        let terminal = self.read(&mut lexeme, actions)?;
                        (V::token(&terminal), Some(terminal), lexeme.range)
                    }
                    None => (Token::END, None, self.stack.end..self.stack.end),
                };
            self.take_in_line(token, &mut terminal, range.clone(), actions)
                .map_err(|stopped| self.explain(stopped, token, range, Some(text)))?;
            if token.terminal == TerminalId::END {
                self.restart();
                return Ok(output(&mut self.values));
            }
        }
    }

    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        lexeme: &mut Lexeme<'t, V::Kind>,
        actions: &mut V::Actions,
    ) -> Result<V::Terminal, V::Error> {
        lexeme.kind = self.reading(lexeme.kind);
        self.values.terminal(lexeme, actions)
    }
}

impl<V: Values> Driver<V> {
    /// The terminal as which a lexeme of `kind` is read here: the first of its [`readings`] that
    /// is accepted. If none is, it stays as it is, to be refused under its own name.
    #[inline(always)]
    pub(crate) fn reading<K: Kind>(&mut self, kind: K) -> K {
        if self.values.table().fallback(kind.id()).is_none() || self.wants(kind.id()) {
            return kind;
        }
        self.wanted_fallback(kind.id()).map_or(kind, K::from_id)
    }
}

/// `first`, its fallback, that terminal's fallback, and so on. Fallbacks may form a cycle, so the
/// chain is cut off before a terminal comes again.
pub(crate) fn readings(table: &dyn Table, first: TerminalId) -> impl Iterator<Item = TerminalId> {
    let chain = move || core::iter::successors(Some(first), |&terminal| table.fallback(terminal));
    let is_new = move |&(index, terminal): &(usize, TerminalId)| {
        chain().take(index).all(|earlier| earlier != terminal)
    };
    chain().enumerate().take_while(is_new).map(|(_, terminal)| terminal)
}
