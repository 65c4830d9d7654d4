//! A run of records, and the searches within it.

use alloc::{boxed::Box, vec::Vec};

use super::{Key, Record};

/// A search looks at the least key of so many records before it looks at their own.
const BLOCK: usize = 16;

/// Some records in order. There is at least one.
pub(crate) struct Chunk {
    pub records: Box<[Record]>,
    /// The key of each record, and then the least key of each block.
    keys: Box<[i32]>,
}

impl Chunk {
    /// The chunk for records whose offsets and keys still count from `bytes` and `key` before it.
    pub fn new(records: &[Record], keys: &[i32], (bytes, key): (usize, i32)) -> Self {
        let mut own = Vec::with_capacity(keys.len() + keys.len().div_ceil(BLOCK));
        own.extend(keys.iter().map(|own| own - key));
        own.extend(
            keys.chunks(BLOCK).map(|block| block.iter().fold(i32::MAX, |a, &b| a.min(b)) - key),
        );
        let records = records.iter().map(|record| record.moved_back(bytes)).collect();
        Self { records, keys: own.into() }
    }

    #[inline]
    pub fn key(&self, index: usize) -> Key {
        self.keys[index] as Key
    }

    pub fn least_key(&self) -> Key {
        self.keys[self.records.len()..].iter().min().map_or(0, |&key| key as Key)
    }

    /// The first record from `index` on whose key is at most `bound`.
    #[inline]
    pub fn find_from(&self, mut index: usize, bound: Key) -> Option<usize> {
        let count = self.records.len();
        while index < count {
            if index.is_multiple_of(BLOCK) && self.key(count + index / BLOCK) > bound {
                index += BLOCK;
            } else if self.key(index) > bound {
                index += 1;
            } else {
                return Some(index);
            }
        }
        None
    }

    /// The last record before `end` whose key is at most `bound`.
    #[inline]
    pub fn find_before(&self, mut end: usize, bound: Key) -> Option<usize> {
        let count = self.records.len();
        while end > 0 {
            if end.is_multiple_of(BLOCK) && self.key(count + end / BLOCK - 1) > bound {
                end -= BLOCK;
            } else if self.key(end - 1) > bound {
                end -= 1;
            } else {
                return Some(end - 1);
            }
        }
        None
    }
}
