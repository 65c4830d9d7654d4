//! Choosing among the cheapest repairs by parsing on with each.

use alloc::vec::Vec;
use core::mem;

use super::fork::Fork;
use super::outcome::Edit;
use super::window::Window;
use crate::table::Outline;

pub(super) struct Candidate {
    /// The number of held tokens that it has dealt with.
    pub position: usize,
    pub fork: Fork,
    pub odds: f32,
    pub edits: Vec<Edit>,
}

/// The repairs that are still in the running, of which there is always one.
pub(super) struct Contest(Vec<Candidate>);

impl Contest {
    pub fn new(candidates: Vec<Candidate>) -> Self {
        Self(candidates)
    }

    /// The winner's edits, unless more tokens are needed to tell.
    pub fn resume<T: Outline>(
        &mut self,
        window: &Window<'_, T>,
        lookahead: usize,
    ) -> Option<Vec<Edit>> {
        let mut scratch = Fork::default();
        loop {
            // Candidates that have come to the same stack can no longer part: keep the likeliest.
            self.0.sort_by(|a, b| {
                (a.position, &a.fork).cmp(&(b.position, &b.fork)).then(b.odds.total_cmp(&a.odds))
            });
            self.0.dedup_by(|later, first| {
                (later.position, &later.fork) == (first.position, &first.fork)
            });
            let position = self.0.first()?.position;
            if self.0.len() == 1 || position >= lookahead {
                break;
            }
            let input = window.input(position)?;
            let (mut alive, mut failed) = (Vec::new(), Vec::new());
            for mut candidate in mem::take(&mut self.0) {
                if candidate.position > position {
                    alive.push(candidate);
                } else if window.advance(&candidate.fork, input, &mut scratch) {
                    mem::swap(&mut candidate.fork, &mut scratch);
                    candidate.position += 1;
                    alive.push(candidate);
                } else {
                    failed.push(candidate);
                }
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
