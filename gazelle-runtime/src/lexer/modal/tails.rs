//! Remembering what lay beyond a match, so that modal lexing takes linear time.
//!
//! This is the idea of `misses`, with one difference. There, a scan that found nothing beyond some
//! point will never find anything there. Here it may have passed over matches that lost only this
//! time: a contextual `/[^\n]+/` that the parser refused, or a long match after a short opener. So
//! each checkpoint keeps those *rivals*. A later scan stops at the checkpoint if none of them would
//! win. If one would, the scan goes on, and its cost is paid for by the long token that it finds.

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};

use crate::engine::TerminalId;
use crate::lexer::{LexState, SPACING};

/// What decides whether a match beats a shorter one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rival {
    /// The terminal that the parser has to accept.
    pub condition: Option<TerminalId>,
    pub is_opener: bool,
}

/// The rivals that lie beyond a checkpoint, for a scan that passes it in this state.
type Tail = (LexState, Box<[Rival]>);

#[derive(Clone, Default)]
pub(super) struct Tails {
    /// The tails of consecutive checkpoints. The first is at the offset `first * SPACING`.
    checkpoints: VecDeque<Vec<Tail>>,
    first: usize,
    /// No tail lies past this offset.
    pub horizon: usize,
}

impl Tails {
    pub fn get(&self, offset: usize, state: LexState) -> Option<&[Rival]> {
        let tails = self.checkpoints.get((offset / SPACING).checked_sub(self.first)?)?;
        tails.iter().find(|tail| tail.0 == state).map(|tail| &*tail.1)
    }

    /// Forgets the checkpoints before `position`.
    pub fn advance(&mut self, position: usize) {
        let passed = (position / SPACING).saturating_sub(self.first);
        self.checkpoints.drain(..passed.min(self.checkpoints.len()));
        self.first += passed;
    }

    /// Adds a tail, unless it is known, or lies before a position that has been passed once.
    pub fn insert(&mut self, offset: usize, state: LexState, rivals: impl Iterator<Item = Rival>) {
        let Some(index) = (offset / SPACING).checked_sub(self.first) else { return };
        if self.get(offset, state).is_none() {
            self.checkpoints.resize_with(self.checkpoints.len().max(index + 1), Vec::new);
            self.checkpoints[index].push((state, rivals.collect()));
            self.horizon = self.horizon.max(offset);
        }
    }
}
