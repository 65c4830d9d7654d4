//! A hash set that numbers its items, since `alloc` has none.

use alloc::{vec, vec::Vec};
use core::hash::{Hash, Hasher};

const VACANT: u32 = u32::MAX;

/// Distinct items, numbered in the order in which they first came. No result depends on a hash.
pub(in crate::recovery) struct Interner<T> {
    items: Vec<T>,
    /// Numbers of items, with linear probing. Its length is a power of two, and it is never more
    /// than half full, so a search always ends at a vacant bucket.
    buckets: Vec<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), buckets: vec![VACANT; 64] }
    }
}

impl<T: Hash + Eq + Clone> Interner<T> {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// The number of `item`, which is the former [`len`](Self::len) if it is new.
    #[inline]
    pub fn intern_copy(&mut self, item: &T) -> usize {
        let bucket = self.bucket(item);
        if self.buckets[bucket] != VACANT {
            return self.buckets[bucket] as usize;
        }
        self.buckets[bucket] = self.items.len() as u32;
        self.items.push(item.clone());
        if 2 * self.items.len() > self.buckets.len() {
            self.grow();
        }
        self.items.len() - 1
    }

    /// Adds `item`, and says whether it is new.
    pub fn insert(&mut self, item: &T) -> bool {
        self.len() == self.intern_copy(item)
    }

    /// The bucket that holds `item`, or else the vacant one where it belongs.
    #[inline]
    fn bucket(&self, item: &T) -> usize {
        let (mut mixer, mask) = (Mixer(0), self.buckets.len() - 1);
        item.hash(&mut mixer);
        let mut bucket = mixer.finish() as usize & mask;
        while self.items.get(self.buckets[bucket] as usize).is_some_and(|other| other != item) {
            bucket = (bucket + 1) & mask;
        }
        bucket
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![VACANT; 4 * self.buckets.len()];
        for index in 0..self.items.len() {
            let bucket = self.bucket(&self.items[index]);
            self.buckets[bucket] = index as u32;
        }
    }
}

impl<T> core::ops::Index<usize> for Interner<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.items[index]
    }
}

struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0 >> 32
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        /// 2^64 divided by the golden ratio, which spreads neighbouring keys far apart.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        self.0 = (self.0.rotate_left(29) ^ word).wrapping_mul(SPREAD);
    }
}
