//! How likely a terminal is after two others, as learnt from the input so far.
//!
//! Many repairs cost the same and parse equally far: a missing operator can be any operator. The
//! one that gives the text its author is likeliest to have written is the best guess.

use alloc::{vec, vec::Vec};

use crate::engine::TerminalId;

/// The two terminals before a place.
pub(super) type Recent = [TerminalId; 2];

/// Counts of single terminals, and hashed counts of pairs and triples, in a fixed space.
pub(super) struct Habits {
    singles: Vec<f32>,
    runs: Vec<f32>,
    total: f32,
    pub recent: Recent,
}

const SLOT_BITS: u32 = 12;
/// How many sightings the shorter context is worth beside the longer.
const PRIOR: f32 = 2.0;

impl Habits {
    pub fn new(terminals: usize) -> Self {
        Self {
            singles: vec![0.0; terminals],
            runs: vec![0.0; 1 << SLOT_BITS],
            total: 0.0,
            recent: [TerminalId::END; 2],
        }
    }

    pub fn forget(&mut self) {
        self.singles.fill(0.0);
        self.runs.fill(0.0);
        (self.total, self.recent) = (0.0, [TerminalId::END; 2]);
    }

    pub fn learn(&mut self, terminal: TerminalId) {
        let [first, second] = self.recent;
        self.total += 1.0;
        self.singles[terminal.index()] += 1.0;
        self.runs[slot(&[second, terminal])] += 1.0;
        self.runs[slot(&[first, second, terminal])] += 1.0;
        self.recent = [second, terminal];
    }

    pub fn likelihood(&self, [first, second]: Recent, terminal: TerminalId) -> f32 {
        let blend = |seen: f32, chances: f32, otherwise: f32| {
            (seen.min(chances) + PRIOR * otherwise) / (chances + PRIOR)
        };
        let alone =
            (self.singles[terminal.index()] + 1.0) / (self.total + self.singles.len() as f32);
        let after_one =
            blend(self.runs[slot(&[second, terminal])], self.singles[second.index()], alone);
        blend(
            self.runs[slot(&[first, second, terminal])],
            self.runs[slot(&[first, second])],
            after_one,
        )
    }

    /// How likely a stray token is to be of one given terminal.
    pub fn stray(&self) -> f32 {
        1.0 / self.singles.len() as f32
    }
}

fn slot(run: &[TerminalId]) -> usize {
    let mix = |hash: u32, terminal: &TerminalId| {
        (hash.rotate_left(11) ^ terminal.index() as u32).wrapping_mul(0x9e37_79b1)
    };
    (run.iter().fold(run.len() as u32, mix) >> (32 - SLOT_BITS)) as usize
}
