//! Moving among tokens and nodes. Those that a node holds directly are its *parts*: its children
//! without skipped text. The root's last part is the end of input.

use gazelle_runtime::syntax::{Claim, Mark, Numbers};

use super::{Item, Neighbour, View};
use crate::store::{Key, Spot, Step};

/// How far a move has got in one record.
#[derive(Clone, Copy)]
enum Stage {
    /// It is about to go into the record.
    Before,
    /// It has passed the `Open` at this position of the record's layout.
    Open(usize),
    /// It has passed the `Close` of the node that opens at this position.
    Close(usize),
    /// It has passed the symbol in this slot.
    Slot(Key),
    /// It has passed the whole record.
    After,
}

/// The direction is a constant, so that each has its own code.
const FORWARD: bool = true;
const BACK: bool = false;

impl<'a> View<'a> {
    #[inline]
    pub fn first_part(self, node: Item<'a>) -> Option<Item<'a>> {
        self.go::<FORWARD>(node.spot, Stage::Open(node.open)).ok()
    }

    pub fn last_part(self, node: Item<'a>) -> Option<Item<'a>> {
        self.go::<BACK>(node.spot, Stage::Close(node.open)).ok()
    }

    /// The item is not the root.
    #[inline]
    pub fn next_part(self, item: Item<'a>) -> Neighbour<'a> {
        let stage = if item.is_leaf() { Stage::After } else { Stage::Close(item.open) };
        self.go::<FORWARD>(item.spot, stage)
    }

    /// The item is not the root.
    pub fn previous_part(self, item: Item<'a>) -> Neighbour<'a> {
        let stage = if item.is_leaf() { Stage::After } else { Stage::Open(item.open) };
        self.go::<BACK>(item.spot, stage)
    }

    /// The part that follows all that a record holds.
    pub fn part_after(self, spot: Spot<'a>) -> Neighbour<'a> {
        self.go::<FORWARD>(spot, Stage::After)
    }

    /// Goes on to the next token or edge of a node. Sugar makes no node, so on the way it can go into
    /// several records, and out of several.
    #[inline(never)]
    fn go<const IS_FORWARD: bool>(self, mut spot: Spot<'a>, mut stage: Stage) -> Neighbour<'a> {
        let onward =
            |position: usize| position.wrapping_add_signed(if IS_FORWARD { 1 } else { -1 });
        // Each time round, the move goes on in another record.
        loop {
            let slot = spot.slot();
            match stage {
                Stage::Before if spot.step() == Step::Begin => stage = Stage::After,
                Stage::Before if Item::leaf(spot).is_leaf() => return Ok(Item::leaf(spot)),
                // From a record it goes to the next one in its slot, or else to the one that takes
                // the slot.
                Stage::After if !IS_FORWARD && spot.is_continuation() => {
                    (spot, stage) = (spot.find_before(2 * slot + 1), Stage::Before);
                }
                Stage::After => {
                    spot = spot.find_after(2 * slot + Key::from(IS_FORWARD));
                    stage =
                        if spot.key() == 2 * slot + 1 { Stage::Before } else { Stage::Slot(slot) };
                }
                _ => {
                    let layout = self.layout(spot);
                    let mut position = match stage {
                        Stage::Open(open) => onward(open),
                        Stage::Close(open) => onward(layout.close_of(open)),
                        Stage::Slot(slot) => onward(layout.position_of(slot)),
                        _ if IS_FORWARD => 0,
                        _ => onward(layout.length),
                    };
                    while let Some(mark @ (Mark::Open(_) | Mark::Close)) = layout.mark(position) {
                        let is_open = mark != Mark::Close;
                        let open =
                            if is_open { Some(position) } else { layout.open_around(position) };
                        if let Some(node) = self.node_at(spot, open) {
                            return if is_open == IS_FORWARD { Ok(node) } else { Err(node) };
                        }
                        position = onward(position);
                    }
                    stage = Stage::After;
                    if position < layout.length {
                        // An even bound passes over the slot's continuations, to its first record.
                        let bound = 2 * layout.slot_at(position) + Key::from(!IS_FORWARD);
                        (spot, stage) = (spot.find_before(bound), Stage::Before);
                    }
                }
            }
        }
    }

    /// The node that opens there, unless the root stands in for it.
    #[inline(always)]
    fn node_at(self, spot: Spot<'a>, open: Option<usize>) -> Option<Item<'a>> {
        Some(Item { spot, open: open? }).filter(|node| self.root.replaces != Some(node.id()))
    }

    /// The node that has `part`, which is not the root, and the field that it belongs to there.
    pub fn owner(self, part: Item<'a>) -> (Item<'a>, Option<u32>) {
        if part.is_leaf() {
            return self.owner_of_slot(part.spot, Claim::Open);
        }
        let is_set_aside = part.spot.step() == Step::Error && part.spot.is_continuation();
        let otherwise = if is_set_aside { Claim::Outside } else { Claim::Open };
        let claim = self.sort(part).map_or(otherwise, |sort| sort.claim);
        match self.node_at(part.spot, self.layout(part.spot).open_around(part.open)) {
            Some(node) => (node, field(claim)),
            None => self.owner_of_slot(part.spot, claim),
        }
    }

    /// As [`owner`](Self::owner), for a part that comes out of the record at `spot` with `claim`.
    pub fn owner_of_slot(self, mut spot: Spot<'a>, mut claim: Claim) -> (Item<'a>, Option<u32>) {
        loop {
            let slot = spot.slot();
            spot = spot.find_after(2 * slot);
            let layout = self.layout(spot);
            let position = layout.position_of(slot);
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
            if let Some(node) = self.node_at(spot, layout.open_around(position)) {
                return (node, field(claim));
            }
        }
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

    /// The last record before all that a node holds, and the last record that it holds. They are the
    /// same if it holds none. The node is not the root.
    #[inline(always)]
    pub fn bounds(self, node: Item<'a>) -> (Spot<'a>, Spot<'a>) {
        let (spot, layout) = (node.spot, self.layout(node.spot));
        let close = layout.close_of(node.open);
        let before = spot.find_before(2 * layout.slot_at(node.open) - 1);
        if close + 1 == layout.length {
            return (before, spot.previous());
        }
        (before, spot.find_before(2 * layout.slot_at(close) - 1))
    }
}

fn field(claim: Claim) -> Option<u32> {
    if let Claim::Field(field) = claim { Some(field) } else { None }
}
