//! The syntax tree of one text.

use alloc::{vec, vec::Vec};
use core::{fmt, ops::Range};

use gazelle_runtime::RepairedError;
use gazelle_runtime::syntax::Settings;

use crate::parse::Precedences;
use crate::store::{Direction, Piece, Spot};
use crate::walk::{Item, Root, View};
use crate::{Edit, Grammar, Node, Shared, WalkEvent, changes};

/// The lossless syntax tree of a text. It holds ranges and no text, never changes, and is cheap to
/// clone.
///
/// Two trees are equal if they have the same nodes, fields, ranges and errors.
#[derive(Clone)]
pub struct Tree<G> {
    pub(crate) grammar: G,
    pub(crate) data: Shared<Data>,
}

pub(crate) struct Data {
    pub records: Shared<Piece>,
    pub root: Root,
    pub errors: Vec<RepairedError>,
    /// What the parser was like. Only one that is the same can reuse the records.
    pub settings: Settings,
    pub precedences: Precedences,
}

impl<G> Tree<G> {
    /// The grammar that it was parsed by.
    pub fn grammar(&self) -> &G {
        &self.grammar
    }

    /// The syntax errors with their repairs, in the order of the text. They are those that
    /// `parse_recovering` gives.
    pub fn errors(&self) -> &[RepairedError] {
        &self.data.errors
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.data, &other.data)
    }

    /// The length of the text.
    pub(crate) fn length(&self) -> usize {
        self.data.records.size.bytes
    }
}

impl<G: Grammar> Tree<G> {
    /// The node that covers the whole text.
    pub fn root(&self) -> Node<'_, G> {
        Node { tree: self, item: self.view().root_item() }
    }

    /// The leaf that holds the byte at `offset`. At the end of the text there is none.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, G>> {
        let spot = Spot::holding(&self.data.records, offset)?;
        Some(Node { tree: self, item: Item::leaf(spot) })
    }

    /// The smallest node or leaf that covers `range`, unless the range is not within the text. An
    /// empty range gives the leaf after it, or the last leaf at the end of the text.
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, G>> {
        if range.start > range.end || range.end > self.length() {
            return None;
        }
        let first = self.token_at(range.start.min(self.length().saturating_sub(1)));
        first.unwrap_or(self.root()).ancestors().find(|node| node.range().end >= range.end)
    }

    /// The ranges of this tree's text in which it differs from `old`, whose text `edit` has changed.
    /// They are in order, and do not touch.
    ///
    /// A leaf outside them has the text, kind and field that it had, and ancestors of the same kinds,
    /// labels and fields. A range is empty where something was only removed. If the edit does not fit
    /// the two trees, the one range is the whole text.
    pub fn changed_ranges(&self, old: &Self, edit: Edit) -> Vec<Range<usize>> {
        if self.grammar.is_same(&old.grammar) && edit.fits(old.length(), self.length()) {
            changes::changed_ranges(self.view(), old.view(), edit)
        } else {
            vec![self.root().range()]
        }
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View { records: &self.data.records, layouts: self.grammar.layouts(), root: &self.data.root }
    }

    /// Equal records make equal nodes, and comparing them is much faster than walking.
    fn has_same_records(&self, other: &Self) -> bool {
        let (ours, theirs) = (&*self.data.records, &*other.data.records);
        let count = ours.size.records;
        self.grammar.is_same(&other.grammar)
            && self.data.settings.start == other.data.settings.start
            && count == theirs.size.records
            && Spot::at(ours, 0).agreement(Spot::at(theirs, 0), Direction::Forward, count) == count
    }

    /// Names are compared, and not numbers, since the trees may come from two copies of a grammar.
    fn has_same_nodes(&self, other: &Self) -> bool {
        fn described<G: Grammar>(event: WalkEvent<Node<'_, G>>) -> Option<impl PartialEq> {
            let WalkEvent::Enter(node) = event else { return None };
            let names = (node.kind_name(), node.label_name(), node.field_name());
            let sort = (core::mem::discriminant(&node.kind()), node.is_leaf(), node.is_missing());
            Some((names, sort, node.range()))
        }
        self.root().walk().map(described).eq(other.root().walk().map(described))
    }
}

impl<G: Grammar> PartialEq for Tree<G> {
    fn eq(&self, other: &Self) -> bool {
        self.errors() == other.errors()
            && (self.has_same_records(other) || self.has_same_nodes(other))
    }
}

impl<G: Grammar> Eq for Tree<G> {}

/// One line for each node and leaf, and then one for each error.
impl<G: Grammar> fmt::Debug for Tree<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().write_all(f)?;
        self.errors().iter().try_for_each(|repaired| {
            let (error, repair) = (repaired.error(), repaired.description());
            writeln!(f, "error at {:?}: {}; {repair}", error.range(), error.message())
        })
    }
}
