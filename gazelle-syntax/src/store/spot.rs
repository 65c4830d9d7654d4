//! A place among a tree's records, and the searches that start from it.

use core::ops::Range;

use super::{Body, Chunk, Key, Piece, Size, Step};
use crate::Shared;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Back,
}

/// One record of one tree.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'a> {
    root: &'a Piece,
    chunk: &'a Chunk,
    /// All that lies before the chunk.
    base: Size,
    /// The record's index in the chunk.
    own: usize,
}

impl<'a> Spot<'a> {
    /// The record with this index, which exists.
    #[inline(never)]
    pub fn at(root: &'a Piece, index: usize) -> Self {
        let (chunk, base) = root.chunk_where(|end| index < end.records);
        Self { root, chunk, base, own: index - base.records }
    }

    /// The leaf that holds the byte at `offset`.
    pub fn holding(root: &'a Piece, offset: usize) -> Option<Self> {
        (offset < root.size.bytes).then(|| {
            let (chunk, base) = root.chunk_where(|end| offset < end.bytes);
            let own = chunk.records.partition_point(|record| base.bytes + record.end() <= offset);
            Self { root, chunk, base, own }
        })
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.base.records + self.own
    }

    #[inline(always)]
    pub fn step(self) -> Step {
        self.chunk.records[self.own].step()
    }

    #[inline(always)]
    pub fn key(self) -> Key {
        self.base.key + self.chunk.key(self.own)
    }

    /// The slot of the stack that the record fills or continues.
    #[inline(always)]
    pub fn slot(self) -> Key {
        self.key() >> 1
    }

    #[inline(always)]
    pub fn is_continuation(self) -> bool {
        self.key() & 1 == 1
    }

    /// Where the text up to this record ends.
    #[inline(always)]
    pub fn end(self) -> usize {
        self.base.bytes + self.chunk.records[self.own].end()
    }

    /// The text of a leaf. Other records have none.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        let start = self.own.checked_sub(1).map_or(0, |before| self.chunk.records[before].end());
        self.base.bytes + start..self.end()
    }

    /// The record after this one, which is not the last.
    #[inline(always)]
    pub fn next(self) -> Self {
        match self.own + 1 {
            own if own < self.chunk.records.len() => Self { own, ..self },
            _ => Self::at(self.root, self.index() + 1),
        }
    }

    /// The record before this one, which is not the first.
    #[inline(always)]
    pub fn previous(self) -> Self {
        match self.own.checked_sub(1) {
            Some(own) => Self { own, ..self },
            None => Self::at(self.root, self.index() - 1),
        }
    }

    /// The first later record whose key is at most `bound`. The last record of a tree has the key 0,
    /// so there is one.
    #[inline(always)]
    pub fn find_after(self, bound: Key) -> Self {
        match self.chunk.find_from(self.own + 1, bound - self.base.key) {
            Some(own) => Self { own, ..self },
            None => Self::find_from(self.root, self.base.records + self.chunk.records.len(), bound),
        }
    }

    /// The last earlier record whose key is at most `bound`. The first record of a tree has the key
    /// 0, so there is one.
    #[inline(always)]
    pub fn find_before(self, bound: Key) -> Self {
        match self.chunk.find_before(self.own, bound - self.base.key) {
            Some(own) => Self { own, ..self },
            None => Self::find_up_to(self.root, self.base.records, bound),
        }
    }

    /// Goes on with a forward search at the chunk that starts with the record `from`.
    #[cold]
    fn find_from(root: &'a Piece, from: usize, bound: Key) -> Self {
        let found = root.first_chunk(Size::default(), from, bound);
        let (chunk, base) = found.expect("the root's record ends every search");
        let own = chunk.find_from(0, bound - base.key).unwrap_or_default();
        Self { root, chunk, base, own }
    }

    /// Goes on with a backward search at the chunk that ends before the record `end`.
    #[cold]
    fn find_up_to(root: &'a Piece, end: usize, bound: Key) -> Self {
        let found = root.last_chunk(Size::default(), end, bound);
        let (chunk, base) = found.expect("the first record ends every search");
        let own = chunk.find_before(chunk.records.len(), bound - base.key).unwrap_or_default();
        Self { root, chunk, base, own }
    }

    /// For how many records in a row two trees agree, starting from these two and going one way. It
    /// is at most `limit`, and both trees have that many. Pieces that they share are not looked into.
    pub fn agreement(mut self, mut other: Self, direction: Direction, limit: usize) -> usize {
        let mut count = 0;
        while count < limit {
            let is_equal = self.step() == other.step()
                && self.key() == other.key()
                && self.range().len() == other.range().len();
            if !is_equal {
                return count;
            }
            let run = self.shared_run(other, direction).unwrap_or(1);
            count += run;
            if count < limit {
                (self, other) = (self.moved(run, direction), other.moved(run, direction));
            }
        }
        limit
    }

    fn moved(self, count: usize, direction: Direction) -> Self {
        match (direction, count) {
            (Direction::Forward, 1) => self.next(),
            (Direction::Back, 1) => self.previous(),
            (Direction::Forward, _) => Self::at(self.root, self.index() + count),
            (Direction::Back, _) => Self::at(self.root, self.index() - count),
        }
    }

    /// If both records are one in a piece that the trees share, the number of records from it to the
    /// edge of the largest such piece.
    fn shared_run(self, other: Self, direction: Direction) -> Option<usize> {
        if !core::ptr::eq(self.chunk, other.chunk) || self.own != other.own {
            return None;
        }
        let is_shared = |ours: &(&Piece, usize)| other.path().any(|it| core::ptr::eq(it.0, ours.0));
        let (piece, own) = self.path().find(is_shared)?;
        Some(if direction == Direction::Forward { piece.size.records - own } else { own + 1 })
    }

    /// The pieces that hold this record, the largest first, each with the record's index in it.
    fn path(self) -> impl Iterator<Item = (&'a Piece, usize)> {
        core::iter::successors(Some((self.root, self.index())), |&(piece, mut index)| {
            let holds = |part: &&Shared<Piece>| {
                index.checked_sub(part.size.records).map(|later| index = later).is_none()
            };
            let part = piece.parts().iter().find(holds)?;
            Some((&**part, index))
        })
    }
}

/// These recurse only on the height of the B-tree. Each gives a chunk with all that lies before it.
impl Piece {
    /// The first chunk whose end passes `is_reached`. The end of the last chunk does.
    fn chunk_where(&self, is_reached: impl Fn(Size) -> bool) -> (&Chunk, Size) {
        let (mut piece, mut base) = (self, Size::default());
        loop {
            let mut parts = match &piece.body {
                Body::Chunk(chunk) => return (chunk, base),
                Body::Parts(parts) => &parts[..],
            };
            while !is_reached(base + parts[0].size) {
                (base, parts) = (base + parts[0].size, &parts[1..]);
            }
            piece = &parts[0];
        }
    }

    /// The first chunk that starts at the record `from` or later, and has a key of at most `bound`.
    fn first_chunk(&self, mut base: Size, from: usize, bound: Key) -> Option<(&Chunk, Size)> {
        let parts = match &self.body {
            Body::Chunk(chunk) => return Some((chunk, base)),
            Body::Parts(parts) => parts,
        };
        for part in parts {
            if base.records + part.size.records > from
                && base.key + part.least_key <= bound
                && let Some(found) = part.first_chunk(base, from, bound)
            {
                return Some(found);
            }
            base = base + part.size;
        }
        None
    }

    /// The last chunk that starts before the record `end`, and has a key of at most `bound`.
    fn last_chunk(&self, mut base: Size, end: usize, bound: Key) -> Option<(&Chunk, Size)> {
        let parts = match &self.body {
            Body::Chunk(chunk) => return Some((chunk, base)),
            Body::Parts(parts) => parts,
        };
        base = base + self.size;
        for part in parts.iter().rev() {
            base = base - part.size;
            if base.records < end
                && base.key + part.least_key <= bound
                && let Some(found) = part.last_chunk(base, end, bound)
            {
                return Some(found);
            }
        }
        None
    }
}
