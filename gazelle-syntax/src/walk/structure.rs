//! Moving among tokens and nodes. Those that a node holds directly are its *parts*: its children
//! without skipped text. The root's last part is the end of input.

use gazelle_runtime::syntax::{Claim, Mark, Numbers};

use super::layout::Layout;
use super::{Item, Neighbour, View};
use crate::store::Direction::{self, Back, Forward};
use crate::store::{Spot, Step};

/// How far a move has got.
#[derive(Clone, Copy)]
enum Place<'a> {
    /// It is about to go into this record.
    Before(Spot<'a>),
    /// It has passed the mark at this position.
    Inside(Layout<'a>, usize),
    /// It has passed this record.
    After(Spot<'a>),
}

impl<'a> View<'a> {
    pub fn first_part(self, node: Item<'a>) -> Option<Item<'a>> {
        self.go(Place::Inside(self.layout(node.spot), node.open), Forward).ok()
    }

    pub fn last_part(self, node: Item<'a>) -> Option<Item<'a>> {
        let layout = self.layout(node.spot);
        self.go(Place::Inside(layout, layout.close_of(node.open)), Back).ok()
    }

    /// The item is not the root.
    pub fn next_part(self, item: Item<'a>) -> Neighbour<'a> {
        if item.is_leaf() {
            return self.part_after(item.spot);
        }
        let layout = self.layout(item.spot);
        self.go(Place::Inside(layout, layout.close_of(item.open)), Forward)
    }

    /// The item is not the root.
    pub fn previous_part(self, item: Item<'a>) -> Neighbour<'a> {
        if item.is_leaf() {
            return self.go(Place::After(item.spot), Back);
        }
        self.go(Place::Inside(self.layout(item.spot), item.open), Back)
    }

    /// The part that follows all that a record holds.
    pub fn part_after(self, spot: Spot<'a>) -> Neighbour<'a> {
        self.go(Place::After(spot), Forward)
    }

    /// Goes on to the next token or edge of a node. Sugar makes no node, so on the way it can go into
    /// several records, and out of several.
    fn go(self, mut place: Place<'a>, direction: Direction) -> Neighbour<'a> {
        loop {
            let (layout, position) = match (place, direction) {
                (Place::Before(spot), _) if spot.step() == Step::Begin => {
                    place = Place::After(spot);
                    continue;
                }
                (Place::Before(spot), _) if Item::leaf(spot).is_leaf() => {
                    return Ok(Item::leaf(spot));
                }
                (Place::Before(spot), _) => {
                    let layout = self.layout(spot);
                    (layout, if direction == Forward { 0 } else { layout.length.wrapping_sub(1) })
                }
                (Place::Inside(layout, passed), Forward) => (layout, passed + 1),
                (Place::Inside(layout, passed), Back) => (layout, passed.wrapping_sub(1)),
                (Place::After(spot), _) => {
                    place = self.leave(spot, direction);
                    continue;
                }
            };
            place = Place::Inside(layout, position);
            let (open, is_entered) = match layout.mark(position) {
                None => {
                    place = Place::After(layout.spot);
                    continue;
                }
                Some(Mark::Symbol(_)) => {
                    // An even bound passes over the slot's continuations, to its first record.
                    let bound = 2 * layout.slot_at(position) + isize::from(direction == Back);
                    place = Place::Before(layout.spot.find_before(bound));
                    continue;
                }
                Some(Mark::Open(_)) => (position, direction == Forward),
                Some(Mark::Close) => {
                    (layout.open_around(position).unwrap_or_default(), direction == Back)
                }
            };
            let node = layout.item(open);
            if self.root.replaces != Some(node.id()) {
                return if is_entered { Ok(node) } else { Err(node) };
            }
        }
    }

    /// From a record to the next one in its slot, or else to the record that takes the slot.
    fn leave(self, spot: Spot<'a>, direction: Direction) -> Place<'a> {
        let slot = spot.slot();
        let other = match direction {
            Forward => spot.find_after(2 * slot + 1),
            Back if spot.is_continuation() => return Place::Before(spot.find_before(2 * slot + 1)),
            Back => spot.find_after(2 * slot),
        };
        if other.key() == 2 * slot + 1 {
            return Place::Before(other);
        }
        let layout = self.layout(other);
        Place::Inside(layout, layout.position_of(slot))
    }

    /// The node that has `part`, which is not the root, and the field that it belongs to there.
    pub fn owner(self, part: Item<'a>) -> (Item<'a>, Option<u32>) {
        if part.is_leaf() {
            return self.owner_of_slot(part.spot, Claim::Open);
        }
        let is_set_aside = part.spot.step() == Step::Error && part.spot.is_continuation();
        let otherwise = if is_set_aside { Claim::Outside } else { Claim::Open };
        let claim = self.sort(part).map_or(otherwise, |sort| sort.claim);
        match self.node_around(self.layout(part.spot), part.open) {
            Some(node) => (node, field(claim)),
            None => self.owner_of_slot(part.spot, claim),
        }
    }

    /// As [`owner`](Self::owner), for a part that comes out of the record at `spot` with `claim`.
    pub fn owner_of_slot(self, mut spot: Spot<'a>, mut claim: Claim) -> (Item<'a>, Option<u32>) {
        loop {
            let layout = self.layout(spot.find_after(2 * spot.slot()));
            let position = layout.position_of(spot.slot());
            // The first claim that settles a part holds. The runtime's `Claim` explains this.
            claim = match (claim, layout.mark(position)) {
                (Claim::Slot(slot), Some(Mark::Symbol(Claim::Slots(first)))) => {
                    Claim::decode(self.layouts.numbers(Numbers::Slots)[(first + slot) as usize])
                }
                (Claim::Open, Some(Mark::Symbol(later))) if !matches!(later, Claim::Slots(_)) => {
                    later
                }
                _ => claim,
            };
            if let Some(node) = self.node_around(layout, position) {
                return (node, field(claim));
            }
            spot = layout.spot;
        }
    }

    fn node_around(self, layout: Layout<'a>, position: usize) -> Option<Item<'a>> {
        let node = layout.item(layout.open_around(position)?);
        (self.root.replaces != Some(node.id())).then_some(node)
    }

    /// The continuation of a list that `part` comes out of, if it is an item of one.
    pub fn continuation_of(self, part: Item<'a>) -> Option<Spot<'a>> {
        let (mut spot, owner) = (part.spot, self.owner(part).0.spot.index());
        while spot.index() < owner {
            if spot.is_continuation() {
                return Some(spot);
            }
            spot = spot.find_after(2 * spot.slot());
        }
        None
    }

    /// The last record before all that a node holds. The node is not the root.
    pub fn record_before(self, node: Item<'a>) -> Spot<'a> {
        node.spot.find_before(2 * self.layout(node.spot).slot_at(node.open) - 1)
    }

    /// The last record that a node holds, or [`record_before`](Self::record_before) if it holds none.
    pub fn last_record(self, node: Item<'a>) -> Spot<'a> {
        let layout = self.layout(node.spot);
        node.spot.find_before(2 * layout.slot_at(layout.close_of(node.open)) - 1)
    }
}

fn field(claim: Claim) -> Option<u32> {
    if let Claim::Field(field) = claim { Some(field) } else { None }
}
