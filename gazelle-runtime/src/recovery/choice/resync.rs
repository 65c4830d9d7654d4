//! The last resort: popping symbols and deleting tokens until the input fits again.

use alloc::vec::Vec;

use super::trials::{Position, Stop, Trials};
use super::{PROOF, Reach, Read, Request, StackId};

/// The most pops and deletions, together, that are weighed at once.
const REACH: usize = 32;
/// Three tokens fit in many wrong places, from which errors would follow. So many seldom do.
const CONVINCING: u32 = 64;

#[derive(Clone, Copy)]
pub(in crate::recovery) struct Resync {
    /// The symbols to keep on the stack.
    pub depth: usize,
    pub deletions: usize,
    /// Whether parsing goes on from there. If not, these tokens fit nowhere near.
    pub fits: bool,
}

/// The fewest pops and deletions after which parsing goes on convincingly, or else furthest. The
/// parser must have one stack.
pub(in crate::recovery) fn resync(request: Request<'_>) -> Resync {
    let mut trials = Trials::new(request.stacks, request.view);
    let (full, mut best) = (trials.stacks.real.depth(), None);
    // By the number of pops: where the deletions have got to, while more can be made.
    let mut positions: Vec<Option<Position>> = Vec::new();
    let mut most_deletions = 0;
    for distance in 0..=REACH {
        if let Some(depth) = full.checked_sub(distance) {
            let mark = trials.view.pop(&trials.stacks, depth);
            positions.push(mark.map(|mark| Position { stack: StackId::real(depth), mark }));
        }
        for (pops, position) in positions.iter_mut().enumerate() {
            let Some(at) = position.take() else { continue };
            let point = Resync { depth: full - pops, deletions: distance - pops, fits: true };
            let run = trials.run(at);
            let is_unrefuted = run.stop == Stop::Horizon && run.shifted as usize >= PROOF;
            let is_at_end = run.reach == Reach::END || run.stop == Stop::Accepted;
            if run.shifted >= CONVINCING || is_unrefuted || is_at_end {
                return point;
            }
            let is_proven = run.shifted as usize >= PROOF || run.stop == Stop::Fault;
            if is_proven && best.is_none_or(|(longest, _)| run.shifted > longest) {
                best = Some((run.shifted, point));
            }
            if let Read::Word(word) = trials.read(at) {
                *position = Some(Position { mark: word.deleted, ..at });
                most_deletions = most_deletions.max(point.deletions + 1);
            }
        }
    }
    let deletions = most_deletions.div_ceil(2);
    best.map_or(Resync { depth: full, deletions, fits: false }, |(_, point)| point)
}
