//! The meanings of names that recovery holds back.
//!
//! While repairs are compared no action runs, so the scopes lag behind the tokens and a name's
//! meaning is a guess. When its action does run, the scopes have caught up and the meaning is
//! learnt, for the next pass over the text.

use std::collections::HashMap;

use crate::scopes::Meaning;

#[derive(Default)]
pub struct Guesses {
    by_offset: HashMap<usize, Meaning>,
    /// Set when a meaning turns out to differ from the one that was kept.
    pub is_corrected: bool,
}

impl Guesses {
    /// What an earlier pass learnt of the name at `offset`, or else what the stale scopes say.
    pub fn guess(&mut self, offset: usize, stale: Meaning) -> Meaning {
        *self.by_offset.entry(offset).or_insert(stale)
    }

    /// Keeps what the name at `offset` meant when its action ran.
    pub fn learn(&mut self, offset: usize, actual: Meaning) {
        let kept = self.by_offset.insert(offset, actual);
        self.is_corrected |= kept.is_some_and(|kept| kept != actual);
    }
}
