//! The iterators over a node's children, descendants and leaves. None of them allocates.

use core::{fmt, iter::FusedIterator};

use crate::store::Spot;
use crate::walk::{Cursor, Item};
use crate::{Grammar, Node};

/// The iterator of [`Node::children`].
#[derive(Clone)]
pub struct Children<'a, G> {
    parent: Node<'a, G>,
    /// The last child that each end has given.
    front: Option<Node<'a, G>>,
    back: Option<Node<'a, G>>,
    is_finished: bool,
}

impl<'a, G> Children<'a, G> {
    pub(crate) fn new(parent: Node<'a, G>) -> Self {
        Self { parent, front: None, back: None, is_finished: false }
    }
}

impl<'a, G: Grammar> Iterator for Children<'a, G> {
    type Item = Node<'a, G>;

    fn next(&mut self) -> Option<Node<'a, G>> {
        if self.is_finished {
            return None;
        }
        self.front = self.front.map_or_else(|| self.parent.first_child(), |it| it.next_sibling());
        self.is_finished = self.front.is_none() || self.front == self.back;
        self.front.filter(|_| !self.is_finished)
    }
}

impl<G: Grammar> DoubleEndedIterator for Children<'_, G> {
    fn next_back(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        self.back = self.back.map_or_else(|| self.parent.last_child(), |it| it.prev_sibling());
        self.is_finished = self.back.is_none() || self.front == self.back;
        self.back.filter(|_| !self.is_finished)
    }
}

/// One step of a [`Walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WalkEvent<N> {
    /// It comes to this node or leaf, before any of its children.
    Enter(N),
    /// It has passed all the children.
    Leave(N),
}

/// The iterator of [`Node::walk`].
#[derive(Clone)]
pub struct Walk<'a, G> {
    start: Node<'a, G>,
    cursor: Cursor<'a>,
}

impl<'a, G: Grammar> Walk<'a, G> {
    pub(crate) fn new(start: Node<'a, G>) -> Self {
        Self { start, cursor: Cursor::new(start.view(), start.item) }
    }
}

impl<G> Walk<'_, G> {
    /// Passes over the children of the node that was just entered.
    pub fn skip_subtree(&mut self) {
        self.cursor.is_skipping = true;
    }
}

impl<'a, G: Grammar> Iterator for Walk<'a, G> {
    type Item = WalkEvent<Node<'a, G>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.cursor.next(self.start.view())? {
            WalkEvent::Enter(item) => WalkEvent::Enter(self.start.at(item)),
            WalkEvent::Leave(item) => WalkEvent::Leave(self.start.at(item)),
        })
    }
}

/// The iterator of [`Node::preorder`].
#[derive(Clone)]
pub struct Preorder<'a, G>(pub(crate) Walk<'a, G>);

impl<G> Preorder<'_, G> {
    /// Passes over all that the latest node holds.
    pub fn skip_subtree(&mut self) {
        self.0.skip_subtree();
    }
}

impl<'a, G: Grammar> Iterator for Preorder<'a, G> {
    type Item = Node<'a, G>;

    fn next(&mut self) -> Option<Node<'a, G>> {
        self.0.find_map(|event| match event {
            WalkEvent::Enter(node) => Some(node),
            WalkEvent::Leave(_) => None,
        })
    }
}

/// The iterator of [`Node::tokens`].
#[derive(Clone)]
pub struct Tokens<'a, G> {
    node: Node<'a, G>,
    /// The first and the last record that are left, if any are.
    left: Option<(Spot<'a>, Spot<'a>)>,
}

impl<'a, G: Grammar> Tokens<'a, G> {
    pub(crate) fn new(node: Node<'a, G>) -> Self {
        let (view, item) = (node.view(), node.item);
        let left = if item.is_root() {
            Some((Spot::at(view.records, 0), item.spot))
        } else if item.is_leaf() {
            Some((item.spot, item.spot))
        } else {
            view.first_token(item).map(|first| (first, view.bounds(item).1))
        };
        Self { node, left }
    }

    fn leaf(&self, spot: Spot<'a>) -> Option<Node<'a, G>> {
        (spot.step().is_token() || spot.step().is_skipped()).then(|| self.node.at(Item::leaf(spot)))
    }
}

impl<'a, G: Grammar> Iterator for Tokens<'a, G> {
    type Item = Node<'a, G>;

    fn next(&mut self) -> Option<Node<'a, G>> {
        loop {
            let (first, last) = self.left?;
            self.left = (first.index() < last.index()).then(|| (first.next(), last));
            if let Some(leaf) = self.leaf(first) {
                return Some(leaf);
            }
        }
    }
}

impl<G: Grammar> DoubleEndedIterator for Tokens<'_, G> {
    fn next_back(&mut self) -> Option<Self::Item> {
        loop {
            let (first, last) = self.left?;
            self.left = (first.index() < last.index()).then(|| (first, last.previous()));
            if let Some(leaf) = self.leaf(last) {
                return Some(leaf);
            }
        }
    }
}

macro_rules! common_traits {
    ($($name:ident),*) => {$(
        impl<G: Grammar> FusedIterator for $name<'_, G> {}

        impl<G> fmt::Debug for $name<'_, G> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

common_traits!(Children, Walk, Preorder, Tokens);
