//! A node on the heap.

use alloc::boxed::Box;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut};
use core::{fmt, mem::ManuallyDrop};

use super::dropper::Dropper;
use super::support::{Dismantle, Part};

/// A box for a node, which a tree uses where the node may contain its parent or is large.
///
/// It dereferences to the node, so `match &**child` looks inside a borrowed one, and a function that
/// takes `&Expr` accepts a `&Child<Expr>`. Unlike a `Box`, it drops a tree of any depth in a bounded
/// amount of stack.
pub struct Child<N: Dismantle> {
    /// It is `None` only while the child is dropped. `ManuallyDrop` keeps the compiler's drop check
    /// from following every rule of a large grammar, which would pass its recursion limit.
    node: ManuallyDrop<Option<Box<N>>>,
}

const PRESENT: &str = "a child holds its node until it is dropped";

impl<N: Dismantle> Child<N> {
    /// Boxes a node.
    #[inline]
    pub fn new(node: N) -> Self {
        Self { node: ManuallyDrop::new(Some(Box::new(node))) }
    }

    /// Takes the node out, to match on it by value.
    #[inline]
    pub fn into_inner(mut self) -> N {
        *self.node.take().expect(PRESENT)
    }
}

impl<N: Dismantle> Part for Child<N> {
    type Value = N;

    #[inline]
    fn hold(node: N) -> Self {
        Self::new(node)
    }

    #[inline]
    fn release<'a>(mut self, dropper: &mut Dropper<'a>)
    where
        Self: 'a,
    {
        if let Some(node) = self.node.take() {
            dropper.descend(move |dropper| node.dismantle(dropper));
        }
    }
}

impl<N: Dismantle> Drop for Child<N> {
    #[inline]
    fn drop(&mut self) {
        if let Some(node) = self.node.take() {
            Dropper::run(|dropper| node.dismantle(dropper));
        }
    }
}

impl<N: Dismantle> From<N> for Child<N> {
    fn from(node: N) -> Self {
        Self::new(node)
    }
}

impl<N: Dismantle> Deref for Child<N> {
    type Target = N;

    #[inline]
    fn deref(&self) -> &N {
        self.node.as_deref().expect(PRESENT)
    }
}

impl<N: Dismantle> DerefMut for Child<N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut N {
        self.node.as_deref_mut().expect(PRESENT)
    }
}

impl<N: Dismantle> AsRef<N> for Child<N> {
    fn as_ref(&self) -> &N {
        self
    }
}

impl<N: Dismantle> AsMut<N> for Child<N> {
    fn as_mut(&mut self) -> &mut N {
        self
    }
}

impl<N: Dismantle + fmt::Debug> fmt::Debug for Child<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        N::fmt(self, f)
    }
}

impl<N: Dismantle + Clone> Clone for Child<N> {
    fn clone(&self) -> Self {
        Self::new(N::clone(self))
    }
}

impl<N: Dismantle + PartialEq> PartialEq for Child<N> {
    fn eq(&self, other: &Self) -> bool {
        N::eq(self, other)
    }
}

impl<N: Dismantle + Eq> Eq for Child<N> {}

impl<N: Dismantle + Hash> Hash for Child<N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        N::hash(self, state);
    }
}
