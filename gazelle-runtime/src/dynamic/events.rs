//! A parser that says what it does.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Language, Start};
use crate::engine::{
    Driver, Lookup, ProductionId, Reduce, Reduction, Shape, TerminalId, Token, Values,
};
use crate::error::ParseError;
use crate::forks::Outlook;
use crate::format2::{Forks, OwnedTables};

/// One thing that a parser has done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A token went on the stack.
    Shift {
        /// Its terminal.
        terminal: TerminalId,
        /// Its range.
        range: Range<usize>,
    },
    /// The top symbols of the stack became one.
    Reduce {
        /// What they matched.
        production: ProductionId,
        /// How many they were.
        length: usize,
        /// The range that they cover.
        range: Range<usize>,
    },
}

/// The methods that do not depend on what a parser builds.
macro_rules! parser_queries {
    () => {
        /// Limits the stack to this many symbols, instead of 10,000.
        #[must_use]
        pub fn with_max_depth(self, max_depth: usize) -> Self {
            Self(self.0.with_max_depth(max_depth))
        }

        /// Limits the graph of a fork to this many entries, instead of 2,000,000.
        #[must_use]
        pub fn with_max_fork_size(self, max_size: usize) -> Self {
            Self(self.0.with_max_fork_size(max_size))
        }

        /// Whether several parses are alive, so that the latest tokens are held back.
        pub fn is_forked(&self) -> bool {
            self.0.is_forked()
        }

        /// Counts the parses from now on, and takes the one of this number. The usual one is 0.
        #[doc(hidden)]
        pub fn select_parse(&mut self, number: u64) {
            self.0.values.forks.select_parse(number);
        }

        /// The number of parses of all that was read since `select_parse`. It saturates.
        #[doc(hidden)]
        pub fn parse_count(&self) -> u64 {
            self.0.values.forks.parse_count()
        }

        /// Whether `token` would be taken.
        pub fn accepts(&self, token: Token) -> bool {
            self.0.accepts(&token)
        }

        /// The terminals of which some token would be taken.
        pub fn expected(&self) -> Vec<TerminalId> {
            self.0.expected()
        }

        /// Whether the input may end here.
        pub fn is_complete(&self) -> bool {
            self.0.is_complete()
        }

        /// The next token of `lexer`, in which a contextual terminal takes part only if it would be
        /// taken.
        pub fn next_lexeme<'t>(
            &mut self,
            lexer: &mut super::Lexer<'_, 't>,
        ) -> Option<Result<crate::Lexeme<'t, TerminalId>, ParseError>> {
            self.0.next_lexeme(&mut lexer.0)
        }

        /// The work done on forks and to answer the lexer, for tests of how time grows.
        #[doc(hidden)]
        pub fn steps(&self) -> usize {
            self.0.stack.answers.steps + self.0.values.forks.steps()
        }

        /// Drops all that was read.
        pub fn reset(&mut self) {
            self.0.reset();
        }
    };
}
pub(super) use parser_queries;

/// A push parser that hands out the [`Event`]s of each token that it takes.
#[derive(Clone, Debug)]
pub struct EventParser<'l>(Driver<Log<'l>>);

impl<'l> EventParser<'l> {
    pub(super) fn new(language: &'l Language, start: Start) -> Self {
        Self(Driver::new(Log { language, events: Vec::new(), forks: Forks::new() }, start.0))
    }

    /// Takes a token that has no place in a text. After `n` tokens, it gets the range `n..n + 1`.
    ///
    /// # Errors
    ///
    /// If it is refused, which changes nothing.
    pub fn push(&mut self, token: Token) -> Result<&[Event], ParseError> {
        self.push_at(token, self.0.next_range())
    }

    /// Takes a token with its range.
    ///
    /// # Errors
    ///
    /// If it is refused, which changes nothing.
    pub fn push_at(&mut self, token: Token, range: Range<usize>) -> Result<&[Event], ParseError> {
        self.0.values.clear();
        self.0.push(token, range, &mut ())?;
        Ok(&self.0.values.events)
    }

    /// Ends the input with the last reductions, and leaves the parser fresh.
    ///
    /// # Errors
    ///
    /// If the input is incomplete, which changes nothing.
    pub fn finish(&mut self) -> Result<&[Event], ParseError> {
        self.0.values.clear();
        self.0.finish(&mut (), |_| ())?;
        Ok(&self.0.values.events)
    }

    /// The terminal as which a lexeme of `terminal` is read here: its `fallback`, where only that
    /// is accepted.
    pub fn reading(&self, terminal: TerminalId) -> TerminalId {
        let table = self.0.values.table();
        let outlook = Outlook::of(table, &self.0);
        let has_fallback = table.fallback(terminal).is_some();
        let is_read = |&other: &TerminalId| !has_fallback || outlook.accepts_some(other);
        crate::lexer::readings(table, terminal).find(is_read).unwrap_or(terminal)
    }

    parser_queries!();
}

#[derive(Clone, Debug)]
struct Log<'l> {
    language: &'l Language,
    events: Vec<Event>,
    forks: Forks<Token>,
}

impl<'l> Values for Log<'l> {
    type Table = OwnedTables;
    type TableRef = &'l OwnedTables;
    type Terminal = Token;
    const MAY_FORK: bool = true;

    fn table(&self) -> &'l OwnedTables {
        &self.language.tables
    }

    fn forks(&self) -> Option<&Forks<Token>> {
        Some(&self.forks)
    }

    fn forks_mut(&mut self) -> Option<&mut Forks<Token>> {
        Some(&mut self.forks)
    }

    fn token(terminal: &Token) -> Token {
        *terminal
    }

    fn shift(&mut self, token: Token, range: Range<usize>) {
        self.events.push(Event::Shift { terminal: token.terminal, range });
    }

    fn discard(&mut self, _symbol: usize) {}

    fn clear(&mut self) {
        self.events.clear();
    }
}

impl Reduce for Log<'_> {
    type Actions = ();
    type Error = ParseError;

    fn reduce(&mut self, reduction: Reduction<'_>, (): &mut ()) -> Result<Shape, ParseError> {
        self.events.push(Event::Reduce {
            production: ProductionId::new(reduction.production()),
            length: reduction.shape.length,
            range: reduction.range(),
        });
        Ok(reduction.shape)
    }

    fn missing(terminal: TerminalId, (): &mut ()) -> Option<Token> {
        Some(Token::new(terminal))
    }
}
