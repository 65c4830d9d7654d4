//! Remembering near misses, so that lexing takes linear time.
//!
//! To find the longest match, the DFA runs until it dies, which can be far past the match. With
//! the patterns `a` and `a+b`, each `a` of `aaaa…` would cost a scan to the end of the text. But a
//! scan that comes to the same state at the same offset as one that failed will fail too. So such
//! pairs are remembered, as in Thomas Reps's "Maximal-munch tokenization in linear time" (TOPLAS,
//! 1998). To save memory that is done only at *checkpoints*, which are [`SPACING`] bytes apart.
//!
//! Each pair is passed once, so the steps are at most the length of the text times the sum of the
//! spacing and the number of states.

use alloc::{vec, vec::Vec};

use super::LexState;

pub(super) const SPACING: usize = 64;

/// A checkpoint's offset and a state. Offset 0 is no checkpoint, so it marks a vacant bucket.
type Pair = (usize, LexState);

const VACANT: Pair = (0, LexState::DEAD);

/// The pairs from which no further match can be reached. A pair is added as soon as it is passed,
/// so this holds only of those that lie after the last match found.
#[derive(Clone, Default)]
pub(super) struct Misses {
    /// A hash table with linear probing. Its length is 0 or a power of two, and it is never more
    /// than half full, so a search always ends at a vacant bucket.
    buckets: Vec<Pair>,
    count: usize,
    /// Pairs up to this offset are not to be trusted.
    floor: usize,
    /// No pair lies past this offset.
    pub horizon: usize,
}

impl Misses {
    pub fn contains(&self, pair: Pair) -> bool {
        pair.0 > self.floor && pair.0 <= self.horizon && self.buckets[self.bucket(pair)] == pair
    }

    pub fn forget_up_to(&mut self, offset: usize) {
        self.floor = offset;
    }

    /// Adds a pair. Those up to `position` can no longer be reached, and may be forgotten.
    pub fn insert(&mut self, pair: Pair, position: usize) {
        debug_assert!(pair.0 > position && pair.0.is_multiple_of(SPACING));
        if 2 * self.count >= self.buckets.len() {
            let is_live = |pair: &&Pair| pair.0 > position;
            let live = self.buckets.iter().filter(is_live).count();
            let fresh = vec![VACANT; (4 * live + 16).next_power_of_two()];
            let old = core::mem::replace(&mut self.buckets, fresh);
            self.count = 0;
            old.iter().filter(is_live).for_each(|&pair| self.place(pair));
        }
        self.place(pair);
        self.horizon = self.horizon.max(pair.0);
    }

    fn place(&mut self, pair: Pair) {
        let bucket = self.bucket(pair);
        self.count += usize::from(self.buckets[bucket] == VACANT);
        self.buckets[bucket] = pair;
    }

    /// The bucket that holds `pair`, or else the vacant one where it belongs.
    fn bucket(&self, pair: Pair) -> usize {
        /// 2^64 divided by the golden ratio, which spreads neighbouring keys far apart.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let key = (pair.0 as u64).wrapping_mul(SPREAD).rotate_left(32) ^ pair.1.0 as u64;
        let mask = self.buckets.len() - 1;
        let mut bucket = (key.wrapping_mul(SPREAD) >> 32) as usize & mask;
        while self.buckets[bucket] != pair && self.buckets[bucket] != VACANT {
            bucket = (bucket + 1) & mask;
        }
        bucket
    }
}
