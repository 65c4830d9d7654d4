//! Placing skipped text and empty nodes among the parts of a node.
//!
//! Skipped text is stored before the token that follows it. In the tree it is a sibling of the
//! largest item that starts with that token, other than the root. That puts it in the smallest node
//! that has tokens on both sides of it.

use core::ops::Range;

use super::{Item, Neighbour, View};
use crate::store::{Spot, Step};

impl<'a> View<'a> {
    pub fn parent(self, item: Item<'a>) -> Option<Item<'a>> {
        match item.spot.step() {
            Step::Root => None,
            Step::Skipped(_) => Some(self.owner(self.part_after_skipped(item.spot)).0),
            _ => Some(self.owner(item).0),
        }
    }

    /// The index of the field that `item` belongs to in its parent.
    pub fn field(self, item: Item<'a>) -> Option<u32> {
        match item.spot.step() {
            Step::Root | Step::Skipped(_) => None,
            _ => self.owner(item).1,
        }
    }

    pub fn first_child(self, item: Item<'a>) -> Option<Item<'a>> {
        if item.is_leaf() {
            return None;
        }
        let first = self.first_part(item)?;
        if item.is_root() { self.arrive_at(first, || true).ok() } else { Some(first) }
    }

    pub fn last_child(self, item: Item<'a>) -> Option<Item<'a>> {
        if item.is_leaf() {
            return None;
        }
        let last = self.last_part(item)?;
        if item.is_root() { self.previous(last).ok() } else { Some(last) }
    }

    /// The item is not the root.
    pub fn next(self, item: Item<'a>) -> Neighbour<'a> {
        if item.spot.step().is_skipped() {
            let next = item.spot.next();
            return match next.step() {
                Step::Skipped(_) => Ok(Item::leaf(next)),
                Step::End => Err(self.root_item()),
                _ => Ok(self.part_after_skipped(item.spot)),
            };
        }
        let part = self.next_part(item)?;
        self.arrive_at(part, || self.first_token(item).is_some() || self.is_outermost(part))
    }

    /// The child that follows all that a record holds.
    pub fn next_after(self, spot: Spot<'a>) -> Neighbour<'a> {
        let part = self.part_after(spot)?;
        self.arrive_at(part, || self.is_outermost(part))
    }

    /// The item is not the root.
    pub fn previous(self, item: Item<'a>) -> Neighbour<'a> {
        let is_skipped = item.spot.step().is_skipped();
        let first = if is_skipped { Some(item.spot) } else { self.first_token(item) };
        match first.map(Spot::previous).filter(|before| before.step().is_skipped()) {
            Some(before) if is_skipped || self.is_outermost(item) => Ok(Item::leaf(before)),
            _ if is_skipped => self.previous_part(self.part_after_skipped(item.spot)),
            _ => self.previous_part(item),
        }
    }

    /// `part`, or the skipped text before it if that is its sibling.
    fn arrive_at(self, part: Item<'a>, is_outermost: impl FnOnce() -> bool) -> Neighbour<'a> {
        let before = self.first_token(part).map(Spot::previous);
        match before.filter(|before| before.step().is_skipped() && is_outermost()) {
            Some(mut first) => {
                while first.previous().step().is_skipped() {
                    first = first.previous();
                }
                Ok(Item::leaf(first))
            }
            None if part.spot.step() == Step::End => Err(self.root_item()),
            None => Ok(part),
        }
    }

    /// Whether no node but the root is larger than `part` and starts with the same token.
    fn is_outermost(self, part: Item<'a>) -> bool {
        let first = |item| self.first_token(item).map(Spot::index);
        let owner = self.owner(part).0;
        owner.is_root() || first(owner) != first(part)
    }

    /// The sibling that follows a run of skipped text.
    fn part_after_skipped(self, mut token: Spot<'a>) -> Item<'a> {
        while token.step().is_skipped() {
            token = token.next();
        }
        let mut part = Item::leaf(token);
        loop {
            let owner = self.owner(part).0;
            if owner.is_root() || self.first_token(owner).map(Spot::index) != Some(token.index()) {
                return part;
            }
            part = owner;
        }
    }

    /// The first token of a part, if it has one. The end of input is its own.
    pub fn first_token(self, part: Item<'a>) -> Option<Spot<'a>> {
        if part.is_leaf() {
            return Some(part.spot);
        }
        let (before, last) = self.bounds(part);
        first_token_between(before, last)
    }

    pub fn range(self, item: Item<'a>) -> Range<usize> {
        if item.is_leaf() {
            return item.spot.range();
        }
        if item.is_root() {
            return 0..item.spot.end();
        }
        let (before, last) = self.bounds(item);
        if let Some(first) = first_token_between(before, last) {
            return first.range().start..last.end();
        }
        // A node without tokens lies at the end of the token before it, unless that is outside the
        // nearest ancestor that has tokens. It then lies at the start of that ancestor.
        let ancestors = core::iter::successors(self.parent(item), |&node| self.parent(node));
        let first =
            ancestors.take_while(|node| !node.is_root()).find_map(|it| self.first_token(it));
        let offset = first.map_or(0, |first| first.range().start).max(last.end());
        offset..offset
    }
}

/// The first token after `before`, up to and including `last`.
#[inline(always)]
fn first_token_between<'a>(mut before: Spot<'a>, last: Spot<'a>) -> Option<Spot<'a>> {
    while before.index() < last.index() {
        before = before.next();
        if before.step().is_token() {
            return Some(before);
        }
    }
    None
}
