//! Reading a tree's records as nodes.
//!
//! There are two layers. `structure` follows the layouts of productions from one record to another,
//! and knows only tokens and nodes. `skipped` puts skipped text and empty nodes in their places among
//! those. `cursor` does the same for a whole walk. None of them depends on a grammar's types, so they are compiled once.

mod cursor;
mod layout;
mod skipped;
mod structure;

use gazelle_runtime::syntax::{Claim, Layouts, Mark, Numbers};

use crate::store::{Piece, Spot, Step};
pub(crate) use cursor::Cursor;

/// A node or a leaf.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    pub spot: Spot<'a>,
    /// For a node, where it opens in the layout of its record. One reduction can make several.
    pub open: usize,
}

impl<'a> Item<'a> {
    pub fn leaf(spot: Spot<'a>) -> Self {
        Self { spot, open: 0 }
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        !matches!(self.spot.step(), Step::Reduce(_) | Step::Error | Step::Root)
    }

    #[inline]
    pub fn is_root(self) -> bool {
        self.spot.step() == Step::Root
    }

    /// What tells it from the other items of its tree.
    #[inline]
    pub fn id(self) -> ItemId {
        ItemId(self.spot.index(), self.open)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ItemId(usize, usize);

/// What lies next to an item: a sibling, or else the parent whose end has been reached.
pub(crate) type Neighbour<'a> = Result<Item<'a>, Item<'a>>;

/// What the root is.
#[derive(Clone, Copy)]
pub(crate) struct Root {
    sort: u32,
    /// If the start rule has made one node, the root stands in for that node and has its children.
    replaces: Option<ItemId>,
}

/// What the tables say of a node. The numbers are indices of names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sort {
    pub kind: u32,
    pub rule: u32,
    pub label: Option<u32>,
    claim: Claim,
}

/// One tree's records, with the layouts that give them a shape.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub records: &'a Piece,
    pub layouts: &'a Layouts,
    pub root: &'a Root,
}

impl Root {
    /// The root for these records, which come from the start rule with this index.
    pub fn new(records: &Piece, layouts: &Layouts, start: usize) -> Self {
        let plain = Self { sort: layouts.numbers(Numbers::Roots)[start], replaces: None };
        let view = View { records, layouts, root: &plain };
        let first = view.first_part(view.root_item());
        let is_parsed = |item: &Item<'_>| match item.spot.step() {
            Step::Error => !item.spot.is_continuation(),
            step => step != Step::End,
        };
        let mut parsed =
            core::iter::successors(first, |&it| view.next_part(it).ok()).filter(is_parsed);
        match (parsed.next().and_then(|only| Some((only, view.sort_index(only)?))), parsed.next()) {
            (Some((only, sort)), None) => Self { sort, replaces: Some(only.id()) },
            _ => plain,
        }
    }
}

impl<'a> View<'a> {
    pub fn root_item(self) -> Item<'a> {
        Item { spot: Spot::at(self.records, self.records.size.records - 1), open: 0 }
    }

    /// Leaves and error nodes have none.
    pub fn sort(self, item: Item<'a>) -> Option<Sort> {
        let index = self.sort_index(item)? as usize;
        let &[kind, rule, label, claim] =
            self.layouts.numbers(Numbers::Nodes)[4 * index..].first_chunk()?;
        Some(Sort { kind, rule, label: label.checked_sub(1), claim: Claim::decode(claim) })
    }

    fn sort_index(self, item: Item<'a>) -> Option<u32> {
        match item.spot.step() {
            Step::Root => Some(self.root.sort),
            Step::Reduce(_) => match self.layout(item.spot).mark(item.open) {
                Some(Mark::Open(sort)) => Some(sort),
                _ => None,
            },
            _ => None,
        }
    }
}
