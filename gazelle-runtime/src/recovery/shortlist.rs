//! Choosing among the cheapest repairs by parsing on with each.

use alloc::vec::Vec;
use core::mem;

use super::outcome::Edit;
use super::trial::Trial;
use super::window::Window;
use crate::engine::Table;

/// With this many candidates, a guess no longer doubles them.
const MOST_GUESSES: usize = 256;

pub(super) struct Candidate {
    /// The number of held tokens that it has dealt with.
    pub position: usize,
    pub trial: Trial,
    pub odds: f32,
    pub edits: Vec<Edit>,
}

/// The repairs that are still in the running, of which there is always one.
pub(super) struct Shortlist(Vec<Candidate>);

impl Shortlist {
    pub fn new(candidates: Vec<Candidate>) -> Self {
        Self(candidates)
    }

    /// The winner's edits, unless more tokens are needed to tell.
    pub fn resume<T: Table>(
        &mut self,
        window: &Window<'_, T>,
        lookahead: usize,
    ) -> Option<Vec<Edit>> {
        loop {
            // Candidates that have come to the same stack can no longer part: keep the likeliest.
            self.0.sort_by(|a, b| {
                (a.position, &a.trial).cmp(&(b.position, &b.trial)).then(b.odds.total_cmp(&a.odds))
            });
            self.0.dedup_by(|later, first| {
                (later.position, &later.trial) == (first.position, &first.trial)
            });
            let position = self.0.first()?.position;
            if self.0.iter().all(|other| other.edits == self.0[0].edits) || position >= lookahead {
                break;
            }
            let input = window.input(position)?;
            let (mut alive, mut failed) = (Vec::new(), Vec::new());
            for candidate in mem::take(&mut self.0) {
                if candidate.position > position {
                    alive.push(candidate);
                    continue;
                }
                let before = alive.len();
                let readings = window
                    .advance(&candidate.trial, input)
                    .take(if before < MOST_GUESSES { 2 } else { 1 });
                alive.extend(readings.map(|(trial, odds)| Candidate {
                    position: position + 1,
                    trial,
                    odds: candidate.odds * odds,
                    edits: candidate.edits.clone(),
                }));
                failed.extend((alive.len() == before).then_some(candidate));
            }
            let over = alive.is_empty() || input.is_end();
            self.0 = if alive.is_empty() { failed } else { alive };
            if over {
                break;
            }
        }
        let winner = self.0.drain(..).min_by(|a, b| b.odds.total_cmp(&a.odds))?;
        Some(winner.edits)
    }
}
