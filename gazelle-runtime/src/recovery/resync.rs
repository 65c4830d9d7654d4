//! The last resort: popping states and skipping tokens until the input fits again.

use super::fork::Fork;
use super::window::{PROOF, Window};
use crate::table::Outline;

/// The most pops and skips, together, that are weighed at once.
const REACH: usize = 32;

pub(super) struct Point {
    /// The symbols to keep on the stack.
    pub depth: usize,
    pub skip: usize,
    /// Whether parsing goes on from there. If not, these tokens fit nowhere near.
    pub fits: bool,
}

/// The fewest pops and skips after which three tokens are shifted or none is left, unless more
/// tokens are needed to tell.
pub(super) fn find<T: Outline>(window: &Window<'_, T>) -> Option<Point> {
    window.input(REACH + PROOF)?;
    let full = window.stack.depth();
    for distance in 0..=REACH {
        for pops in 0..=distance.min(full) {
            let point = Point { depth: full - pops, skip: distance - pops, fits: true };
            if fits(window, &point) {
                return Some(point);
            }
        }
    }
    Some(Point { depth: full, skip: REACH / 2, fits: false })
}

fn fits<T: Outline>(window: &Window<'_, T>, point: &Point) -> bool {
    let start = Fork::of(window.stack.truncated(point.depth));
    let mut inputs = window.inputs.iter().skip(point.skip).take(PROOF);
    inputs.try_fold(start, |fork, &input| Some(window.advance(&fork, input).next()?.0)).is_some()
}
