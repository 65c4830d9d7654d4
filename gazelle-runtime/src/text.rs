//! Feeding a parser from the built-in lexer.

use crate::driver::{Driver, Reduce, Values};
use crate::error::ParseError;
use crate::lexer::{Dfa, Kind, Lexeme, Lexer};
use crate::table::Table;

/// [`Reduce`] for a grammar with patterns.
pub trait FromText<'t>: Reduce {
    /// A terminal without its value.
    type Kind: Kind;
    /// The lexer's tables.
    type Dfa: Dfa;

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
        lexeme: Lexeme<'t, V::Kind>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        self.push_lexeme_in(lexeme, None, actions)
    }

    /// Parses the whole of `text`, from a fresh start.
    pub fn parse<T>(
        &mut self,
        text: &'t str,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        self.reset();
        for lexeme in Lexer::new(self.values.dfa(), text) {
            self.push_lexeme_in(lexeme?, Some(text), actions)?;
        }
        self.finish_in(Some(text), actions, output)
    }

    #[inline(always)]
    fn push_lexeme_in(
        &mut self,
        mut lexeme: Lexeme<'t, V::Kind>,
        text: Option<&str>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        lexeme.kind = self.reading(lexeme.kind);
        let terminal = self.values.terminal(&lexeme, actions)?;
        self.push_in(terminal, lexeme.range, text, actions)
    }
}

impl<V: Values> Driver<V> {
    /// The terminal as which `kind` is read here.
    #[inline(always)]
    pub(crate) fn reading<K: Kind>(&self, kind: K) -> K {
        let table = self.values.table();
        let accepts = |terminal| self.engine.snapshot().accepts_some(&*table, terminal);
        match table.fallback(kind.id()) {
            Some(other) if !accepts(kind.id()) && accepts(other) => Kind::from_id(other),
            _ => kind,
        }
    }
}
