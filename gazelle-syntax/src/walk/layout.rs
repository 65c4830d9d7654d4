//! The layout of one record: which slots of the stack it takes, and which nodes it makes of them.

use gazelle_runtime::syntax::{Claim, Mark, Numbers};

use super::View;
use crate::store::{Key, Spot, Step};

#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    /// Those of its production. An error node and the root have none. Their marks are an `Open`, a
    /// `Symbol` for each slot that they take, and a `Close`.
    listed: Option<&'a [u32]>,
    /// The number of marks.
    pub length: usize,
    /// The slot of its first `Symbol`.
    first_slot: Key,
}

impl<'a> View<'a> {
    /// The layout of a record that is no leaf. A continuation does not take the slot that it
    /// continues, so that of a list is without the first symbol of its production.
    #[inline(always)]
    pub(super) fn layout(self, spot: Spot<'a>) -> Layout<'a> {
        let first_slot = (spot.key() + 1) >> 1;
        let Step::Reduce(production) = spot.step() else {
            let slots = spot.previous().slot() + 1 - first_slot;
            return Layout { listed: None, length: slots as usize + 2, first_slot };
        };
        let starts = &self.layouts.numbers(Numbers::LayoutStarts)[production as usize..];
        let first = starts[0] as usize + usize::from(spot.is_continuation());
        let marks = &self.layouts.numbers(Numbers::Marks)[first..starts[1] as usize];
        Layout { listed: Some(marks), length: marks.len(), first_slot }
    }
}

impl Layout<'_> {
    #[inline(always)]
    pub fn mark(self, position: usize) -> Option<Mark> {
        match self.listed {
            Some(marks) => marks.get(position).copied().map(Mark::decode),
            None if position >= self.length => None,
            None if position == 0 => Some(Mark::Open(0)),
            None if position == self.length - 1 => Some(Mark::Close),
            None => Some(Mark::Symbol(Claim::Open)),
        }
    }

    /// The slot of the first symbol at `position` or later, or else the slot after the last symbol.
    #[inline(always)]
    pub fn slot_at(self, position: usize) -> Key {
        let symbols = match self.listed {
            Some(marks) => marks[..position].iter().filter(|&&mark| is_symbol(mark)).count(),
            None => position.saturating_sub(1),
        };
        self.first_slot + symbols as Key
    }

    /// The position of the symbol in `slot`, which the record takes.
    #[inline(always)]
    pub fn position_of(self, slot: Key) -> usize {
        let earlier = (slot - self.first_slot) as usize;
        let Some(marks) = self.listed else { return earlier + 1 };
        let mut symbols = (0..marks.len()).filter(|&position| is_symbol(marks[position]));
        symbols.nth(earlier).expect("a record takes the slots between its own and the top")
    }

    /// Where the innermost node around `position` opens. A `Close` lies inside its own node.
    #[inline(always)]
    pub fn open_around(self, position: usize) -> Option<usize> {
        let Some(marks) = self.listed else { return (position > 0).then_some(0) };
        let mut depth = 0;
        (0..position).rfind(|&position| {
            depth += nesting(marks[position]);
            depth > 0
        })
    }

    /// Where the node that opens at `open` closes.
    #[inline(always)]
    pub fn close_of(self, open: usize) -> usize {
        let Some(marks) = self.listed else { return self.length - 1 };
        let mut depth = 0;
        let close = (open..marks.len()).find(|&position| {
            depth += nesting(marks[position]);
            depth == 0
        });
        close.expect("every node of a layout is closed")
    }
}

#[inline(always)]
fn is_symbol(mark: u32) -> bool {
    nesting(mark) == 0
}

#[inline(always)]
fn nesting(mark: u32) -> isize {
    match Mark::decode(mark) {
        Mark::Symbol(_) => 0,
        Mark::Open(_) => 1,
        Mark::Close => -1,
    }
}
