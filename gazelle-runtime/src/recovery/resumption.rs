//! Finding the highest place in the stack at which `error` can be shifted.
//!
//! Trying `error` at one depth may start reductions that go all the way down the stack. To keep the
//! whole search linear, each walk stops at the first stack that an earlier walk has failed from.

use alloc::collections::BTreeSet;

use crate::engine::{Lookup, Refusal, Snapshot, States, Step, Table, Token, reduce, step};

/// The greatest number of symbols of `stack` after which `error` is accepted. `by_forks` answers
/// for a stack on which it comes to a forked cell.
pub(super) fn depth_for_error(
    table: &dyn Table,
    stack: Snapshot<'_>,
    by_forks: impl Fn(Snapshot<'_>) -> bool,
) -> Option<usize> {
    // Each stands for the real stack up to that depth, but with that entry on top.
    let mut failed = BTreeSet::new();
    (0..=stack.depth()).rev().find(|&depth| {
        let lower = stack.truncated(depth);
        let (mut probe, mut lowest) = (lower.probe(), depth);
        // This is the bound by which the engine ends a loop of empty reductions.
        while probe.depth() <= depth + table.state_count() {
            match step(table, |distance| probe.below(distance), Token::ERROR) {
                Ok(Step::Reduce(production)) => reduce(table, &mut probe, production),
                Err(Refusal::Forked) => return by_forks(lower),
                last => return last.is_ok(),
            }
            if probe.depth() < lowest {
                lowest = probe.depth();
                if !failed.insert((lowest, probe.below(0))) {
                    break;
                }
            }
        }
        false
    })
}
