//! How likely a terminal is after two others, as learnt from the input around an error.
//!
//! Many repairs cost the same and parse equally far: a missing operator can be any operator. The
//! one that gives the text its author is likeliest to have written is the best guess.

use alloc::{vec, vec::Vec};

use super::Surroundings;
use crate::engine::{Array, Table, TerminalId};
use crate::error::Spelling;

/// The two terminals before a place.
type Recent = [TerminalId; 2];

const SLOT_BITS: u32 = 12;
/// How many sightings the shorter context is worth beside the longer.
const PRIOR: f32 = 2.0;

/// Counts of single terminals, and hashed counts of pairs and triples, in a fixed space.
pub(super) struct Habits {
    singles: Vec<f32>,
    runs: Vec<f32>,
    total: f32,
    /// The last three terminals before the error.
    pub before: [TerminalId; 3],
}

impl Habits {
    pub fn new(table: &dyn Table, Surroundings { before, after }: Surroundings) -> Self {
        // Where the input is short, the grammar is the better guide: it uses separators and
        // brackets in many places, and each operator in few.
        let mut singles = vec![0.5; table.terminal_count()];
        for index in 0..table.count(Array::Symbols) {
            if let Some(count) = singles.get_mut(table.cell(Array::Symbols, index)) {
                *count = (*count + 0.5_f32).min(4.0);
            }
        }
        let last = |back| before.len().checked_sub(back).map_or(TerminalId::END, |at| before[at]);
        let (total, runs) = (singles.iter().sum(), vec![0.0; 1 << SLOT_BITS]);
        let mut habits = Self { singles, runs, total, before: [3, 2, 1].map(last) };
        habits.learn(&before);
        habits.learn(after.get(1..).unwrap_or_default());
        habits
    }

    fn learn(&mut self, terminals: &[TerminalId]) {
        let [mut first, mut second] = [TerminalId::END; 2];
        for &terminal in terminals {
            self.total += 1.0;
            self.singles[terminal.index()] += 1.0;
            self.runs[slot(&[second, terminal])] += 1.0;
            self.runs[slot(&[first, second, terminal])] += 1.0;
            [first, second] = [second, terminal];
        }
    }

    /// How likely `terminals` are after `recent`.
    pub fn likelihood(&self, mut recent: Recent, terminals: &[TerminalId]) -> f64 {
        let next = |&terminal| {
            let likelihood = self.of_next(recent, terminal);
            recent = [recent[1], terminal];
            f64::from(likelihood)
        };
        terminals.iter().map(next).product()
    }

    fn of_next(&self, [first, second]: Recent, terminal: TerminalId) -> f32 {
        let blend = |seen: f32, chances: f32, otherwise: f32| {
            (seen.min(chances) + PRIOR * otherwise) / (chances + PRIOR)
        };
        let alone = self.singles[terminal.index()] / self.total;
        let after_one =
            blend(self.runs[slot(&[second, terminal])], self.singles[second.index()], alone);
        blend(
            self.runs[slot(&[first, second, terminal])],
            self.runs[slot(&[first, second])],
            after_one,
        )
    }

    /// How likely a token of `terminal` is to be typed by accident. People slip on punctuation far
    /// more often than they type a whole name or number that they did not mean.
    pub fn stray(&self, table: &dyn Table, terminal: TerminalId) -> f64 {
        let is_literal = table.terminal_name(terminal, Spelling::Written).starts_with(['\'', '"']);
        (if is_literal { 0.5 } else { 0.02 }) / self.singles.len() as f64
    }
}

fn slot(run: &[TerminalId]) -> usize {
    let mix = |hash: u32, terminal: &TerminalId| {
        (hash.rotate_left(11) ^ terminal.index() as u32).wrapping_mul(0x9e37_79b1)
    };
    (run.iter().fold(run.len() as u32, mix) >> (32 - SLOT_BITS)) as usize
}
