//! A walk through all that a node holds.
//!
//! The moves in `skipped` start from nothing but an item, and have to search for the skipped text
//! around it. A walk meets the leaves in the order of their records, so it only has to remember how
//! far it has got. That makes it about twice as fast.

use super::{Item, View};
use crate::WalkEvent::{self, Enter, Leave};
use crate::store::{Spot, Step};

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    start: Item<'a>,
    latest: Option<WalkEvent<Item<'a>>>,
    /// All leaves up to this record have been entered or passed over.
    done: Spot<'a>,
    /// While skipped text is given, the part that follows it.
    waiting: Option<Item<'a>>,
    /// How many of the innermost open nodes have had no token yet. The root is not counted. Skipped
    /// text never lies in such a node.
    without_tokens: usize,
    pub is_skipping: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(view: View<'a>, start: Item<'a>) -> Self {
        let done = match start.spot.step() {
            Step::Root => Spot::at(view.records, 0),
            _ if start.is_leaf() => start.spot,
            _ => view.bounds(start).0,
        };
        Self { start, latest: None, done, waiting: None, without_tokens: 0, is_skipping: false }
    }

    pub fn next(&mut self, view: View<'a>) -> Option<WalkEvent<Item<'a>>> {
        let is_skipping = core::mem::take(&mut self.is_skipping);
        let event = match self.latest {
            None => Enter(self.start),
            Some(Enter(item)) if item.is_leaf() => {
                self.latest = Some(Leave(item));
                return self.latest;
            }
            Some(Enter(node)) if is_skipping => {
                if !node.is_root() && view.first_token(node).is_some() {
                    (self.done, self.without_tokens) = (view.bounds(node).1, 0);
                }
                Leave(node)
            }
            Some(Enter(node)) => {
                view.first_part(node).map_or(Leave(node), |it| self.arrive(view, it))
            }
            Some(Leave(item)) if item.id() == self.start.id() => return None,
            Some(Leave(item)) => match self.waiting.take().map_or_else(|| view.next_part(item), Ok)
            {
                Ok(part) => self.arrive(view, part),
                Err(parent) => Leave(parent),
            },
        };
        match event {
            Enter(item) if item.is_leaf() => (self.done, self.without_tokens) = (item.spot, 0),
            Enter(node) => self.without_tokens += usize::from(!node.is_root()),
            Leave(_) => self.without_tokens = self.without_tokens.saturating_sub(1),
        }
        self.latest = Some(event);
        self.latest
    }

    /// What comes first: `part`, or skipped text before it.
    #[inline(always)]
    fn arrive(&mut self, view: View<'a>, part: Item<'a>) -> WalkEvent<Item<'a>> {
        if self.without_tokens == 0 {
            let mut leaf = self.done;
            while leaf.index() < part.spot.index() {
                leaf = leaf.next();
                match leaf.step() {
                    Step::Skipped(_) if holds(view, part, leaf) => {
                        self.waiting = Some(part);
                        return Enter(Item::leaf(leaf));
                    }
                    Step::Reduce(_) | Step::Error => self.done = leaf,
                    _ => break,
                }
            }
        }
        if part.spot.step() == Step::End { Leave(view.root_item()) } else { Enter(part) }
    }
}

/// Whether the token after the next skipped text is in `part`. If not, the part has no tokens.
#[inline(always)]
fn holds<'a>(view: View<'a>, part: Item<'a>, skipped: Spot<'a>) -> bool {
    part.is_leaf() || skipped.index() <= view.bounds(part).1.index()
}
