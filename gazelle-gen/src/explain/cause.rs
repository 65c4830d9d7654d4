//! Conflicts that share a message.

use crate::grammar::TerminalId;
use crate::lr::Conflict;

/// The most terminals, or alternatives of one role, that a message names.
pub(super) const LISTED: usize = 4;

/// Conflicts that one change settles.
pub(super) struct Cause<'a> {
    pub conflicts: Vec<&'a Conflict>,
}

impl Cause<'_> {
    pub fn first(&self) -> &Conflict {
        self.conflicts[0]
    }

    pub fn terminals(&self) -> Vec<TerminalId> {
        let mut terminals: Vec<TerminalId> =
            self.conflicts.iter().map(|conflict| conflict.terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}
