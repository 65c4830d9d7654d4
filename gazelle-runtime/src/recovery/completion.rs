//! The fewest tokens that close what is open on the stack.
//!
//! Finishing a kernel item costs the shortest text of its rest and leads to a lower place in the
//! stack, so this is a shortest path of a length in proportion to the depth.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::shortest::Shortest;
use crate::engine::{Lookup, StateId, Symbol, Table, Token};
use crate::error::Item;

/// A state on top of so many symbols of the stack. `None` is the goal.
type StackTop = Option<(usize, StateId)>;

/// The tokens that finish all that was begun in `states`, which are the top of a stack. For a whole
/// stack the last is the end of input. Settled conflicts may keep the parser from accepting them.
pub(super) fn completion(
    table: &dyn Table,
    shortest: &Shortest,
    states: &[StateId],
) -> Option<Vec<Token>> {
    let start = Some((states.len() - 1, *states.last()?));
    // For each place, the length of the best way to it, and the last step of that way.
    let mut best: BTreeMap<StackTop, (usize, StackTop, Item)> = BTreeMap::new();
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    while let Reverse((spent, place @ Some((depth, state)))) = queue.pop()? {
        for item in table.items(state) {
            let Some(length) = shortest.length(table.rest(item)) else { continue };
            let below = depth.checked_sub(item.dot).filter(|_| !table.is_goal(item));
            let rule = table.rule(item.production);
            let next = below.map(|below| (below + 1, table.goto(states[below], rule)));
            let total = spent + length;
            if best.get(&next).is_none_or(|&(known, ..)| total < known) {
                best.insert(next, (total, place, item));
                queue.push(Reverse((total, next)));
            }
        }
    }
    let outermost_first = core::iter::successors(best.get(&None), |(_, from, _)| {
        best.get(from).filter(|_| *from != start)
    });
    let backwards: Vec<Symbol> =
        outermost_first.flat_map(|&(.., item)| table.rest(item).rev()).collect();
    shortest.text(table, backwards.into_iter().rev())
}
