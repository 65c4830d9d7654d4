//! Sets of terminals, stored as bits. Terminal `n` is bit `n % 64` of word `n / 64`.
//!
//! All sets of one grammar have the same number of words, and the operations on two sets rely on
//! that.

use super::TerminalId;

/// A set of one grammar's terminals.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(pub(crate) Vec<u64>);

impl TerminalSet {
    pub(crate) fn new(terminals: usize) -> Self {
        Self(vec![0; words::needed(terminals)])
    }

    pub(crate) fn full(terminals: usize) -> Self {
        let mut words = vec![u64::MAX; terminals / 64];
        words.extend((!terminals.is_multiple_of(64)).then(|| (1 << (terminals % 64)) - 1));
        Self(words)
    }

    /// Whether it holds `terminal`.
    pub fn contains(&self, terminal: TerminalId) -> bool {
        words::contains(&self.0, terminal)
    }

    /// Its terminals, in order.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        words::members(&self.0)
    }

    pub(crate) fn insert(&mut self, terminal: TerminalId) {
        words::insert(&mut self.0, terminal);
    }

    pub(crate) fn remove(&mut self, terminal: TerminalId) {
        self.0[terminal.index() / 64] &= !(1 << (terminal.index() % 64));
    }

    pub(crate) fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// Whether the two sets have a terminal in common.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    /// Adds the terminals of `other`. Returns whether any of them was new.
    pub(crate) fn add_all(&mut self, other: &Self) -> bool {
        words::add_all(&mut self.0, &other.0)
    }

    /// Removes the terminals that `other` lacks. Returns whether there were any.
    pub(crate) fn keep_only(&mut self, other: &Self) -> bool {
        words::keep(&mut self.0, &other.0, 0)
    }

    /// Removes the terminals that `other` has. Returns whether there were any.
    pub(crate) fn remove_all(&mut self, other: &Self) -> bool {
        words::keep(&mut self.0, &other.0, u64::MAX)
    }

    pub(crate) fn common(&self, other: &Self) -> Self {
        let mut common = self.clone();
        common.keep_only(other);
        common
    }

    /// The number of its terminals that `other` lacks.
    pub(crate) fn count_outside(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(ours, theirs)| (ours & !theirs).count_ones()).sum()
    }
}

/// The same operations on borrowed words, for the many sets that are kept end to end in one list.
pub(crate) mod words {
    use super::TerminalId;

    /// The number of words in a set, for a grammar with this many terminals.
    pub fn needed(terminals: usize) -> usize {
        terminals.div_ceil(64)
    }

    #[inline(always)]
    pub fn contains(set: &[u64], terminal: TerminalId) -> bool {
        set[terminal.index() / 64] >> (terminal.index() % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(set: &mut [u64], terminal: TerminalId) {
        set[terminal.index() / 64] |= 1 << (terminal.index() % 64);
    }

    /// Adds the terminals of `other` to `set`. Returns whether any of them was new.
    #[inline]
    pub fn add_all(set: &mut [u64], other: &[u64]) -> bool {
        // Iterators would cost ten times as much in an unoptimised build script.
        let (length, mut index, mut new) = (set.len(), 0, 0);
        assert!(other.len() == length);
        while index < length {
            new |= other[index] & !set[index];
            set[index] |= other[index];
            index += 1;
        }
        new != 0
    }

    /// Intersects `set` with `other` if `flipped` is 0, or with the complement of `other` if it is
    /// `u64::MAX`. Returns whether the set lost a terminal.
    #[inline]
    pub fn keep(set: &mut [u64], other: &[u64], flipped: u64) -> bool {
        let (length, mut index, mut lost) = (set.len(), 0, 0);
        assert!(other.len() == length);
        while index < length {
            let kept = other[index] ^ flipped;
            lost |= set[index] & !kept;
            set[index] &= kept;
            index += 1;
        }
        lost != 0
    }

    pub fn members(set: &[u64]) -> impl Iterator<Item = TerminalId> + '_ {
        let (mut next, mut word) = (0, 0_u64);
        // `word` holds the bits of `set[next - 1]` that have not been returned yet.
        std::iter::from_fn(move || {
            while word == 0 {
                word = *set.get(next)?;
                next += 1;
            }
            let bit = word.trailing_zeros() as usize;
            // This clears the lowest bit that is set.
            word &= word - 1;
            Some(TerminalId::new((next - 1) * 64 + bit))
        })
    }
}
