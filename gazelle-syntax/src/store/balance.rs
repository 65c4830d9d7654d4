//! Joining pieces of any heights into one B-tree, and keeping whole as many of them as possible.
//!
//! All segments lie at one depth, and every piece above them has at least [`FEWEST`] parts, except
//! along the right edge. Nothing is ever put after a piece from that edge, since it ends the text.

use alloc::vec::Vec;

use super::Piece;
use crate::Shared;
use crate::parse::Replay;

const FEWEST: usize = 4;
const USUAL: usize = 8;

/// One piece for all of `pieces`, of which there is at least one.
pub(crate) fn balanced(pieces: Vec<Shared<Piece>>) -> Shared<Piece> {
    let mut open = Open(Vec::with_capacity(8 * USUAL));
    pieces.into_iter().for_each(|piece| open.push(piece));
    while open.0.len() > 1 {
        open.close(open.last_run());
    }
    open.0.swap_remove(0)
}

/// The pieces that have no parent yet, in the order of the text. Their heights never rise.
struct Open(Vec<Shared<Piece>>);

impl Open {
    /// The number of pieces at the end that are as high as the last.
    fn last_run(&self) -> usize {
        let height = self.0.last().map(|last| last.height);
        self.0.iter().rev().take_while(|piece| Some(piece.height) == height).count()
    }

    fn push(&mut self, piece: Shared<Piece>) {
        while self.0.last().is_some_and(|last| last.height < piece.height) {
            match self.last_run() {
                // Too few for a parent of their own, so they share one with the new piece's parts.
                ..FEWEST => return piece.parts().iter().for_each(|part| self.push(part.clone())),
                run => self.close(run),
            }
        }
        self.0.push(piece);
        // Enough stay open to fill a parent, whatever comes next.
        if self.last_run() >= USUAL + FEWEST {
            let later = self.0.split_off(self.0.len() - FEWEST);
            self.close(USUAL);
            self.0.extend(later);
        }
    }

    /// Gives the last `count` pieces a parent.
    fn close(&mut self, count: usize) {
        let parts = self.0.split_off(self.0.len() - count);
        let (replay, height) = (Replay::of_parts(&parts), parts[0].height + 1);
        let mut parent = Piece::of_parts(parts.into(), height);
        parent.replay = replay;
        self.push(Shared::new(parent));
    }
}
