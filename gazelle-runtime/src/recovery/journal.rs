//! The list of reports, in which a cascade is one entry.
//!
//! The best repair can still be wrong, and leave the parser where nothing fits. Then errors come
//! close together and need many edits. So from the second such error on, those that follow closely
//! are added to its repair.

use alloc::vec::Vec;

use super::outcome::{Edit, RepairedError, locate};
use crate::engine::{Table, TerminalId};
use crate::error::{ErrorKind, ParseError};

/// An error follows closely if no more tokens than this lie between it and the last repair.
pub(super) const CLOSE: usize = 32;
/// A wrong, missing or stray token takes no more edits than this.
const SLIP: usize = 2;
/// The steps after which a cascade starts a new entry, so that no entry grows without end.
const MOST_ADDED: usize = 2000;

#[derive(Default)]
pub(super) struct Journal {
    errors: Vec<RepairedError>,
    /// The last error, while more may be added to it.
    last: Option<JournalEntry>,
}

struct JournalEntry {
    error: ParseError,
    edits: Vec<Edit>,
    shifted_since: Vec<TerminalId>,
    follows_closely: bool,
}

impl JournalEntry {
    /// Whether `error`, which was repaired by `edits`, is no mistake of its own.
    fn has_caused(&self, error: &ParseError, edits: &[Edit]) -> bool {
        let is_slip = |edits: &[Edit]| {
            edits.iter().filter(|edit| !matches!(edit, Edit::Shift(_))).nth(SLIP).is_none()
        };
        let is_automatic = |edits: &[Edit]| !edits.contains(&Edit::Insert(TerminalId::ERROR));
        if self.error.kind() == ErrorKind::DepthLimit {
            return error.kind() != ErrorKind::InvalidText;
        }
        if error.found().is_none() || self.edits.len() >= MOST_ADDED {
            return false;
        }
        // Skipped text may leave a hole, and a repair at the end may take several rounds.
        if self.shifted_since.is_empty() && self.error.found().is_none() || self.error.is_at_end() {
            return true;
        }
        // Closing what is open takes many edits, but is no sign of a cascade.
        let is_plausible = is_slip(edits) || error.is_at_end();
        let is_cascade = self.follows_closely && !(is_slip(&self.edits) && is_plausible);
        (is_cascade || self.shifted_since.is_empty())
            && is_automatic(&self.edits)
            && is_automatic(edits)
    }
}

impl Journal {
    /// The last error, if it is close enough for another to be added to it.
    pub fn last_error(&self) -> Option<&ParseError> {
        self.last.as_ref().map(|last| &last.error)
    }

    /// Notes a token that is no part of a repair.
    pub fn shifted(&mut self, terminal: TerminalId, table: &dyn Table) {
        match &mut self.last {
            Some(last) if last.shifted_since.len() < CLOSE => last.shifted_since.push(terminal),
            _ => self.list_last(table),
        }
    }

    /// Notes an error. With `is_echo`, it is known to come of the same mistake as the last one.
    pub fn repaired(
        &mut self,
        error: ParseError,
        edits: Vec<Edit>,
        is_echo: bool,
        table: &dyn Table,
    ) {
        if let Some(last) = &mut self.last
            && (is_echo || last.has_caused(&error, &edits))
        {
            last.edits.extend(last.shifted_since.drain(..).map(Edit::Shift).chain(edits));
            return;
        }
        let follows_closely = self.last_error().and(error.found()).is_some();
        self.list_last(table);
        self.last = Some(JournalEntry { error, edits, shifted_since: Vec::new(), follows_closely });
    }

    /// Takes all the reports so far.
    pub fn take(&mut self, table: &dyn Table) -> Vec<RepairedError> {
        self.list_last(table);
        core::mem::take(&mut self.errors)
    }

    /// Gives all the reports so far their lines and columns.
    pub fn locate(&mut self, text: &str, table: &dyn Table) {
        self.list_last(table);
        locate(&mut self.errors, text);
    }

    /// Finishes the last report, so that nothing more is added to it.
    pub fn list_last(&mut self, table: &dyn Table) {
        self.errors.extend(
            self.last.take().map(|last| RepairedError::new(last.error, &last.edits, table)),
        );
    }
}
