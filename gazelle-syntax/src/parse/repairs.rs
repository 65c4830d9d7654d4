//! The errors of one segment, and moving them to where the segment is reused.
//!
//! An error holds offsets inside its segment, and offsets of symbols that were already on the stack,
//! such as an opening bracket. The first move with the segment. The others are found again in the
//! same slots of the new stack, since a segment with errors needs the whole stack to be the same.

use alloc::vec::Vec;

use gazelle_runtime::RepairedError;
use gazelle_runtime::syntax::{StackSymbol, relocate};

pub(super) struct Repairs {
    /// They are as the parse made them, without lines and columns.
    errors: Vec<RepairedError>,
    /// The symbols that it left on the stack. Those that a repair has made up can lie where popped
    /// ones did, so their offsets are moved like those of the errors.
    pushes: Vec<StackSymbol>,
    /// Where the segment started in that parse, and after how many tokens.
    start: usize,
    tokens: usize,
    /// The [`offsets`] of the stack there.
    offsets: Vec<usize>,
}

/// All the offsets on a stack in order, and then the end of its last token.
fn offsets(stack: &[StackSymbol], end: usize) -> impl Iterator<Item = usize> {
    let own = |symbol: &StackSymbol| [Some(symbol.previous_end), symbol.start];
    stack[1..].iter().flat_map(own).flatten().chain([end])
}

impl Repairs {
    pub fn new(
        (errors, pushes): (Vec<RepairedError>, Vec<StackSymbol>),
        stack: &[StackSymbol],
        start: usize,
        tokens: usize,
    ) -> Self {
        Self { errors, pushes, start, tokens, offsets: offsets(stack, start).collect() }
    }

    /// Whether the symbols of a stack with the right states also lie as they did. Recovery can tell
    /// which of them are empty, and where they are in the `behind` bytes that it has looked at.
    pub fn fit(&self, stack: &[StackSymbol], start: usize, behind: usize) -> bool {
        let distance = |offset, start: usize| start.saturating_sub(offset).min(behind + 1);
        let mut previous = (0, 0);
        self.offsets.iter().zip(offsets(stack, start)).all(|(&old, new)| {
            let (old_before, new_before) = core::mem::replace(&mut previous, (old, new));
            (old == old_before) == (new == new_before)
                && distance(old, self.start) == distance(new, start)
        })
    }

    /// Repeats the segment at `start`, after so many `tokens`, on a stack that fits and of which it
    /// keeps `kept` slots.
    pub fn apply(
        &self,
        (stack, kept): (&mut Vec<StackSymbol>, usize),
        (start, tokens): (usize, usize),
        errors: &mut Vec<RepairedError>,
    ) {
        let new: Vec<usize> = offsets(stack, start).collect();
        let moved = |offset: usize| match offset.checked_sub(self.start) {
            Some(bytes) => start + bytes,
            None => match self.offsets.iter().rposition(|&old| old == offset) {
                Some(index) => new[index],
                None => start.saturating_sub(self.start - offset),
            },
        };
        errors.extend(self.errors.iter().cloned().map(|mut error| {
            let token_index = (error.error().token_index() + tokens).saturating_sub(self.tokens);
            relocate(&mut error, token_index, &moved);
            error
        }));
        stack.truncate(kept);
        stack.extend(self.pushes.iter().map(|symbol| StackSymbol {
            entry: symbol.entry,
            start: symbol.start.map(moved),
            previous_end: moved(symbol.previous_end),
        }));
    }
}
