//! The list of errors, in which a cascade is one entry.
//!
//! A repair that is cheapest can still be wrong, and leave the parser where nothing fits. Then
//! errors come close together and need many edits. So from the second such error on, those that
//! follow closely are added to its repair.

use alloc::{collections::VecDeque, vec::Vec};

use super::outcome::{Edit, RepairedError};
use crate::engine::{Table, TerminalId};
use crate::error::ParseError;

/// An error follows closely if no more tokens than this lie between it and the last repair.
const CLOSE: usize = 32;
/// A wrong, missing or stray token takes no more edits than this.
const SLIP: usize = 2;

/// The steps after which a cascade starts a new entry, so that no entry grows without end.
const MOST_ADDED: usize = 2000;

#[derive(Default)]
pub(super) struct Journal {
    errors: Vec<RepairedError>,
    /// Text that did not lex, until the tokens before it are dealt with.
    unlexed: VecDeque<ParseError>,
    /// The last error, while more may be added to it.
    last: Option<JournalEntry>,
}

struct JournalEntry {
    error: ParseError,
    edits: Vec<Edit>,
    shifted_since: Vec<TerminalId>,
    follows_closely: bool,
}

impl Journal {
    pub fn skipped(&mut self, error: ParseError) {
        self.unlexed.push_back(error);
    }

    /// Takes back the text that was skipped after the first `tokens` tokens, to be lexed again.
    pub fn withdraw(&mut self, tokens: usize) {
        self.unlexed.truncate(self.unlexed.partition_point(|error| error.token_index() < tokens));
    }

    /// The error of text that was skipped right before the token of this index. Where that left a
    /// hole it is the one mistake, and the repair is part of it.
    pub fn cause(&mut self, index: usize, table: &dyn Table) -> Option<ParseError> {
        let position = self.unlexed.iter().rposition(|skipped| skipped.token_index() == index);
        let cause = position.and_then(|position| self.unlexed.remove(position));
        self.list_unlexed(index + 1, table);
        cause
    }

    /// Notes a token that is no part of a repair.
    pub fn shifted(&mut self, terminal: TerminalId, table: &dyn Table) {
        match &mut self.last {
            Some(last) if last.shifted_since.len() < CLOSE => last.shifted_since.push(terminal),
            _ => self.list_last(table),
        }
    }

    pub fn repaired(&mut self, error: ParseError, edits: Vec<Edit>, table: &dyn Table) {
        let is_slip = |edits: &[Edit]| {
            edits.iter().filter(|edit| !matches!(edit, Edit::Shift(_))).nth(SLIP).is_none()
        };
        let is_automatic = |edits: &[Edit]| {
            !edits.iter().take(MOST_ADDED).any(|edit| *edit == Edit::Insert(TerminalId::ERROR))
        };
        // Closing what is open takes many edits, but is no sign of a cascade.
        let is_plausible = is_slip(&edits) || error.is_at_end();
        if let Some(last) = &mut self.last
            && last.follows_closely
            && last.edits.len() < MOST_ADDED
            && error.found().is_some()
            && !(is_slip(&last.edits) && is_plausible)
            && is_automatic(&last.edits)
            && is_automatic(&edits)
        {
            last.edits.extend(last.shifted_since.drain(..).map(Edit::Shift).chain(edits));
            return;
        }
        let follows_closely = self.last.is_some();
        self.list_last(table);
        self.last = Some(JournalEntry { error, edits, shifted_since: Vec::new(), follows_closely });
    }

    /// All that is known of the input before the token of index `end`.
    pub fn take(&mut self, end: usize, table: &dyn Table) -> Vec<RepairedError> {
        self.list_last(table);
        self.list_unlexed(end, table);
        core::mem::take(&mut self.errors)
    }

    fn list_last(&mut self, table: &dyn Table) {
        self.errors.extend(
            self.last.take().map(|last| RepairedError::new(last.error, &last.edits, table)),
        );
    }

    fn list_unlexed(&mut self, end: usize, table: &dyn Table) {
        while self.unlexed.front().is_some_and(|error| error.token_index() < end) {
            self.list_last(table);
            self.errors.extend(
                self.unlexed.pop_front().map(|error| RepairedError::new(error, &[], table)),
            );
        }
    }
}
