//! Going through the pieces of an old tree, to find the largest ones whose text an edit has not
//! touched.

use alloc::vec::Vec;

use super::Replay;
use crate::store::Piece;
use crate::{Edit, Shared};

/// An old piece that can be reused if the parser comes to its start in the right state.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub piece: &'a Shared<Piece>,
    pub replay: &'a Replay,
    /// Where it would start in the new text.
    pub start: usize,
}

/// An old piece whose parts are being looked at one by one.
#[derive(Clone, Copy)]
struct Opened<'a> {
    /// `None` stands above the root, which is its one part.
    parent: Option<&'a Shared<Piece>>,
    /// The parts that are left.
    parts: &'a [Shared<Piece>],
}

pub(super) struct OldPieces<'a> {
    edit: Edit,
    /// The pieces that have been opened, the largest first.
    open: Vec<Opened<'a>>,
    /// Where the next piece starts in the old text.
    start: usize,
}

impl<'a> OldPieces<'a> {
    pub fn none() -> Self {
        Self { edit: Edit::new(0..0, 0), open: Vec::new(), start: 0 }
    }

    /// The edit fits, and is of whole characters.
    pub fn new(root: &'a Shared<Piece>, edit: Edit) -> Self {
        let mut open = Vec::with_capacity(root.height + 1);
        open.push(Opened { parent: None, parts: core::slice::from_ref(root) });
        Self { edit, open, start: 0 }
    }

    /// The first candidate that starts at `position` of the new text or later.
    ///
    /// `made` holds the new tree's pieces so far. Where they end with all the parts of an old piece,
    /// that piece takes their place. So a piece stays shared even if it had to be reused in parts.
    pub fn next_from(
        &mut self,
        position: usize,
        made: &mut Vec<Shared<Piece>>,
    ) -> Option<Candidate<'a>> {
        let edited = self.edit.old_range();
        loop {
            let &Opened { parent, parts } = self.open.last()?;
            let Some(piece) = parts.first() else {
                self.open.pop();
                parent.into_iter().for_each(|parent| put_together(parent, made));
                continue;
            };
            let (start, end) = (self.start, self.start + piece.size.bytes);
            let candidate = piece.replay.as_ref().and_then(|replay| {
                let start = if end + replay.ahead < edited.start {
                    start
                } else {
                    (start > edited.end + replay.behind).then(|| self.edit.shift(start))?
                };
                (start >= position).then_some(Candidate { piece, replay, start })
            });
            if candidate.is_some() {
                return candidate;
            }
            let new_end =
                if end < edited.end { end.min(edited.start) } else { self.edit.shift(end) };
            let is_replaced = edited.start <= start && end <= edited.end;
            if new_end < position || is_replaced { self.pass() } else { self.split() }
        }
    }

    /// Moves past the next piece.
    pub fn pass(&mut self) {
        self.start += self.take().map_or(0, |piece| piece.size.bytes);
    }

    /// Goes on with the parts of the next piece. A segment is passed.
    pub fn split(&mut self) {
        match self.take() {
            Some(piece) if piece.height > 0 => {
                self.open.push(Opened { parent: Some(piece), parts: piece.parts() });
            }
            piece => self.start += piece.map_or(0, |piece| piece.size.bytes),
        }
    }

    fn take(&mut self) -> Option<&'a Shared<Piece>> {
        self.open.last_mut()?.parts.split_off_first()
    }
}

fn put_together(parent: &Shared<Piece>, made: &mut Vec<Shared<Piece>>) {
    if let Some(first) = made.len().checked_sub(parent.parts().len())
        && made[first..].iter().zip(parent.parts()).all(|(new, old)| Shared::ptr_eq(new, old))
    {
        made.truncate(first);
        made.push(parent.clone());
    }
}
