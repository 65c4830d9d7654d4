//! Recovery from a whole text, for `parse_recovering` and for syntax trees.
//!
//! Nothing is held back here, since the text can be lexed again. At an error the lexer goes back to
//! the end of the last token. Each candidate repair lexes the text from there for itself (`view`),
//! and the chosen one is played through the real lexer and parser (`feed`).

mod feed;
mod runaway;
mod strings;
mod view;

use alloc::vec::Vec;
use core::ops::Range;

use super::mender::{Mender, Progress};
use super::{RecoveryLimits, RepairedError};
use crate::engine::{Driver, Values};
use crate::lexer::modal::Machine;
use crate::lexer::{Dfa, FromText};
use feed::{Lexing, TextFeed};

/// Feeds a parser from a text, one token or one repair at a time.
pub(crate) struct TextDriver {
    pub(super) mender: Mender,
    lexing: Lexing,
}

impl TextDriver {
    pub fn new<K>(dfa: impl Dfa<K>, text: &str, limits: RecoveryLimits) -> Self {
        Self { mender: Mender::new(limits), lexing: Lexing::new(Machine::new(dfa, text)) }
    }

    /// Takes one token, or makes one whole repair, and says whether the text is used up.
    ///
    /// The end of input is left for the caller to give. If the parser is not complete by then, the
    /// text has no value.
    #[inline(always)]
    pub fn step<'t, V: FromText<'t>>(
        &mut self,
        driver: &mut Driver<V>,
        text: &'t str,
        actions: &mut V::Actions,
    ) -> Result<bool, V::Error> {
        let mut feed = TextFeed::new(&mut self.lexing, text);
        Ok(self.mender.step(driver, &mut feed, actions)? != Progress::Advanced)
    }

    /// Whether later steps depend on nothing but the parser, the lexer's cursor and the text.
    #[inline(always)]
    pub fn is_at_rest(&self) -> bool {
        self.mender.is_at_rest()
    }

    /// The lexer, to look at.
    #[inline(always)]
    pub fn lexer(&self) -> &Machine {
        &self.lexing.lexer
    }

    /// Changes the lexer. Its cursor may be moved only at rest.
    pub fn change_lexer(&mut self, change: impl FnOnce(&mut Machine)) {
        change(&mut self.lexing.lexer);
        self.lexing.save();
    }

    /// Takes the bytes that repairs have depended on since this was last called, if any. The range
    /// ends past the text if they have seen its end.
    pub fn take_seen(&mut self) -> Option<Range<usize>> {
        self.lexing.seen.take()
    }

    /// Takes the reports so far, without lines and columns. Only at rest and at the end does that
    /// leave later reports as they would have been.
    pub fn take_errors<V: Values>(&mut self, driver: &Driver<V>) -> Vec<RepairedError> {
        self.mender.journal.take(&*driver.values.table())
    }
}
