//! The nodes of the B-tree that holds a tree's records.

use alloc::{boxed::Box, vec::Vec};
use core::ops::{Add, Sub};

use gazelle_runtime::Location;

use super::lines::Lines;
use super::{Chunk, Key, Record};
use crate::Shared;
use crate::parse::Replay;

/// The most records in a chunk. It bounds the time of a search.
const LARGEST_CHUNK: usize = 1024;
/// The parts of each piece inside a segment that has more records than that.
const FAN_OUT: usize = 8;

/// How much a piece holds. The sum of all pieces before one is its place in the tree.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub records: usize,
    pub bytes: usize,
    /// Twice the change in the depth of the stack.
    pub key: Key,
}

impl Add for Size {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (records, bytes) = (self.records + other.records, self.bytes + other.bytes);
        Self { records, bytes, key: self.key + other.key }
    }
}

impl Sub for Size {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let (records, bytes) = (self.records - other.records, self.bytes - other.bytes);
        Self { records, bytes, key: self.key - other.key }
    }
}

/// A stretch of records. It holds nothing that depends on where it stands, so trees can share it.
pub(crate) struct Piece {
    pub size: Size,
    pub least_key: Key,
    lines: Lines,
    /// It is 0 for a *segment*, which is what a parser makes at once, and the least that it reuses.
    /// A segment is one chunk, unless the parser found no place to stop.
    pub height: usize,
    pub body: Body,
    /// What a parser needs in order to reuse the piece whole.
    pub replay: Option<Replay>,
}

pub(crate) enum Body {
    Chunk(Chunk),
    Parts(Box<[Shared<Piece>]>),
}

impl Piece {
    /// The segment that starts at `start` in `text`, and has these records with these keys.
    pub fn segment(records: &[Record], keys: &[i32], text: &str, start: usize) -> Self {
        let mut base = (0, 0);
        let mut chunk = |(records, keys)| {
            let chunk = Chunk::new(records, keys, base);
            let piece = Self::of_chunk(chunk, text, start + base.0);
            base = (base.0 + piece.size.bytes, base.1 + piece.size.key as i32);
            piece
        };
        if records.len() <= LARGEST_CHUNK {
            return chunk((records, keys));
        }
        let runs = records.chunks(LARGEST_CHUNK / 4).zip(keys.chunks(LARGEST_CHUNK / 4));
        let mut parts: Vec<_> = runs.map(chunk).map(Shared::new).collect();
        while parts.len() > FAN_OUT {
            let joined = parts.chunks(FAN_OUT).map(|parts| Self::of_parts(parts.into(), 0));
            parts = joined.map(Shared::new).collect();
        }
        Self::of_parts(parts.into(), 0)
    }

    fn of_chunk(chunk: Chunk, text: &str, start: usize) -> Self {
        let last = chunk.records.len() - 1;
        let (bytes, key) = (chunk.records[last].end(), chunk.key(last) & !1);
        Self {
            size: Size { records: last + 1, bytes, key },
            least_key: chunk.least_key(),
            lines: Lines::of(text.as_bytes(), start..start + bytes),
            height: 0,
            body: Body::Chunk(chunk),
            replay: None,
        }
    }

    /// A piece that cannot be reused whole.
    pub fn of_parts(parts: Box<[Shared<Self>]>, height: usize) -> Self {
        let (mut size, mut least_key, mut lines) = (Size::default(), Key::MAX, Lines::default());
        for part in &parts {
            least_key = least_key.min(size.key + part.least_key);
            (size, lines) = (size + part.size, lines.then(part.lines));
        }
        Self { size, least_key, lines, height, body: Body::Parts(parts), replay: None }
    }

    #[inline]
    pub fn parts(&self) -> &[Shared<Self>] {
        match &self.body {
            Body::Chunk(_) => &[],
            Body::Parts(parts) => parts,
        }
    }

    /// The line and column of `offset`, where this piece is the whole of `text`.
    pub fn location(&self, text: &str, offset: usize) -> Location {
        let offset = crate::edit::char_start(text, offset);
        let (mut parts, mut start, mut lines) = (self.parts(), 0, Lines::default());
        while let Some((first, later)) = parts.split_first() {
            if start + first.size.bytes <= offset {
                (parts, start, lines) = (later, start + first.size.bytes, lines.then(first.lines));
            } else {
                parts = first.parts();
            }
        }
        lines.then(Lines::of(text.as_bytes(), start..offset)).location()
    }
}
