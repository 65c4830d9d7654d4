//! Typed indices, and the collections that the stages share.

use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use gazelle_runtime::dynamic::{ProductionId, RuleId, StateId, TerminalId};
use gazelle_runtime::format2::ModeId;

/// A position in an [`IndexVec`].
pub trait Id: Copy + 'static {
    /// The identifier at `index`.
    fn from_index(index: usize) -> Self;
    /// The position that this identifier stands for.
    fn to_index(self) -> usize;
}

macro_rules! implement_id {
    ($($name:ident),*) => {$(
        impl $crate::index::Id for $name {
            #[inline(always)]
            fn from_index(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn to_index(self) -> usize {
                self.index()
            }
        }
    )*};
}
pub(crate) use implement_id;

implement_id!(ModeId, ProductionId, RuleId, StateId, TerminalId);

macro_rules! id_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            #[inline(always)]
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position that this identifier stands for.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        $crate::index::implement_id!($name);
    };
}
pub(crate) use id_type;

/// A list that is indexed by `I` alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexVec<I, T>(Vec<T>, PhantomData<fn(I)>);

impl<I: Id, T> IndexVec<I, T> {
    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The indices, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::from_index)
    }

    /// The elements, in order.
    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    /// The elements with their indices.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.0.iter().enumerate().map(|(index, value)| (I::from_index(index), value))
    }

    pub(crate) fn filled(length: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; length], PhantomData)
    }

    pub(crate) fn next_id(&self) -> I {
        I::from_index(self.0.len())
    }

    pub(crate) fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::from_index(self.0.len() - 1)
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0[id.to_index()]
    }
}

impl<I: Id, T> IndexMut<I> for IndexVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.to_index()]
    }
}

/// For look-ups only: its order must never reach the output.
pub(crate) type Map<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<WordHasher>>;
/// For look-ups only, as [`Map`].
pub(crate) type Set<K> = std::collections::HashSet<K, BuildHasherDefault<WordHasher>>;

/// A multiplicative hash: the standard one would take most of an unoptimised build script's time.
#[derive(Clone, Copy, Default)]
pub(crate) struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for &word in words {
            self.write_u64(u64::from_le_bytes(word));
        }
        for &byte in rest {
            self.write_u64(byte.into());
        }
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = (self.0 ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = product ^ (product >> 29);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Numbers distinct values in the order in which they are first seen.
pub(crate) struct Interner<I, T> {
    pub values: IndexVec<I, T>,
    ids: Map<T, I>,
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn new() -> Self {
        Self { values: IndexVec::default(), ids: Map::default() }
    }

    pub fn intern(&mut self, value: &T) -> I {
        if let Some(&id) = self.ids.get(value) {
            return id;
        }
        let id = self.values.push(value.clone());
        self.ids.insert(value.clone(), id);
        id
    }
}

/// A queue that holds each index at most once.
pub(crate) struct Worklist<I> {
    queue: std::collections::VecDeque<I>,
    queued: Vec<bool>,
}

impl<I: Id> Worklist<I> {
    pub fn empty(length: usize) -> Self {
        Self { queue: std::collections::VecDeque::new(), queued: vec![false; length] }
    }

    pub fn full(length: usize) -> Self {
        Self { queue: (0..length).map(I::from_index).collect(), queued: vec![true; length] }
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn push(&mut self, id: I) {
        if !std::mem::replace(&mut self.queued[id.to_index()], true) {
            self.queue.push_back(id);
        }
    }

    pub fn pop(&mut self) -> Option<I> {
        let id = self.queue.pop_front()?;
        self.queued[id.to_index()] = false;
        Some(id)
    }
}
