//! The last resort: popping states and skipping tokens until the input fits again.

use super::trial::Trial;
use super::window::{PROOF, Window};
use crate::engine::Table;

/// The most pops and skips, together, that are weighed at once.
const REACH: usize = 32;
/// Three tokens fit in many wrong places, from which errors would follow. So many seldom do.
const CONVINCING: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The symbols to keep on the stack.
    pub depth: usize,
    pub skip: usize,
    /// Whether parsing goes on from there. If not, these tokens fit nowhere near.
    pub fits: bool,
}

/// The fewest pops and skips after which parsing goes on convincingly, or else furthest, unless
/// more tokens are needed to tell.
pub(super) fn find<T: Table>(window: &Window<'_, T>) -> Option<Point> {
    window.input(REACH + CONVINCING)?;
    let full = window.stack.depth();
    let points = (0..=REACH).flat_map(|distance| {
        (0..=distance.min(full)).map(move |pops| Point {
            depth: full - pops,
            skip: distance - pops,
            fits: true,
        })
    });
    let mut best = None;
    for point in points {
        let run = run(window, point);
        if run == CONVINCING {
            return Some(point);
        }
        if run >= PROOF && best.is_none_or(|(longest, _)| run > longest) {
            best = Some((run, point));
        }
    }
    Some(best.map_or(Point { depth: full, skip: REACH / 2, fits: false }, |(_, point)| point))
}

/// The tokens that are shifted from `point` on. To shift the last of all is convincing too.
fn run<T: Table>(window: &Window<'_, T>, point: Point) -> usize {
    let mut trial = Trial::of(window.stack.truncated(point.depth));
    for (shifted, input) in window.inputs.iter().skip(point.skip).take(CONVINCING).enumerate() {
        let Some((next, _)) = window.advance(&trial, input).next() else { return shifted };
        trial = next;
    }
    CONVINCING
}
