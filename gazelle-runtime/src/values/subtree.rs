//! The box of the ready-made `Tree`, which drops without recursion.

use alloc::{boxed::Box, vec::Vec};
use core::hash::{Hash, Hasher};
use core::{fmt, mem::ManuallyDrop, ops::Deref};

use super::action::{FromNode, NodeMarker};

/// A boxed node of a generated module's `Tree`. It dereferences to the node.
///
/// Dropping it takes the tree apart in a loop, so a tree of any depth is safe to drop. Printing,
/// cloning and comparing do recurse.
pub struct Subtree<N: Detach> {
    // `ManuallyDrop` keeps the compiler's drop check from following every rule of a large grammar.
    node: ManuallyDrop<Option<Box<N>>>,
}

const PRESENT: &str = "a subtree holds its node until it is dropped";

impl<N: Detach> Subtree<N> {
    /// Boxes a node.
    pub fn new(node: N) -> Self {
        Self { node: ManuallyDrop::new(Some(Box::new(node))) }
    }

    /// Takes the node out, to match on it by value.
    pub fn into_inner(mut self) -> N {
        *self.node.take().expect(PRESENT)
    }
}

impl<N: Detach> Deref for Subtree<N> {
    type Target = N;

    fn deref(&self) -> &N {
        self.node.as_deref().expect(PRESENT)
    }
}

impl<N: Detach> AsRef<N> for Subtree<N> {
    fn as_ref(&self) -> &N {
        self
    }
}

impl<N: Detach> Drop for Subtree<N> {
    fn drop(&mut self) {
        if let Some(node) = self.node.take() {
            dismantle(node);
        }
    }
}

fn dismantle(mut node: Box<dyn Detach + '_>) {
    let mut pending = Vec::new();
    loop {
        node.detach(&mut pending);
        let Some(next) = pending.pop() else { return };
        node = next;
    }
}

#[diagnostic::do_not_recommend]
impl<N: NodeMarker + Detach, A> FromNode<N, A> for Subtree<N> {
    fn from_node(node: N) -> Self {
        Self::new(node)
    }
}

impl<N: Detach + fmt::Debug> fmt::Debug for Subtree<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        N::fmt(self, f)
    }
}

impl<N: Detach + Clone> Clone for Subtree<N> {
    fn clone(&self) -> Self {
        Self::new(N::clone(self))
    }
}

impl<N: Detach + PartialEq> PartialEq for Subtree<N> {
    fn eq(&self, other: &Self) -> bool {
        N::eq(self, other)
    }
}

impl<N: Detach + Eq> Eq for Subtree<N> {}

impl<N: Detach + Hash> Hash for Subtree<N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        N::hash(self, state);
    }
}

/// Nodes that wait to be dropped.
pub type Pending<'a> = Vec<Box<dyn Detach + 'a>>;

/// A part of a `Tree` that can give up the subtrees directly inside it.
pub trait Detach {
    /// Moves those subtrees to `pending`, after which dropping `self` does not recurse.
    fn detach<'a>(&mut self, _pending: &mut Pending<'a>)
    where
        Self: 'a,
    {
    }
}

impl Detach for &str {}
impl Detach for bool {}
impl Detach for usize {}

macro_rules! detach_parts {
    ([$($generics:tt)*] $type:ty, |$this:ident, $pending:ident| $body:block) => {
        impl<$($generics)*> Detach for $type {
            fn detach<'a>(&mut self, $pending: &mut Pending<'a>)
            where
                Self: 'a,
            {
                let $this = self;
                $body
            }
        }
    };
}

detach_parts!([N: Detach] Subtree<N>, |subtree, pending| {
    if let Some(node) = subtree.node.take() {
        pending.push(node);
    }
});

detach_parts!([T: Detach] Option<T>, |option, pending| {
    if let Some(part) = option {
        part.detach(pending);
    }
});

detach_parts!([T: Detach] Vec<T>, |list, pending| {
    for part in list {
        part.detach(pending);
    }
});

macro_rules! detach_tuples {
    ($last:ident $last_part:ident) => {};
    ($first:ident $first_part:ident $($type:ident $part:ident)+) => {
        detach_parts!([$first: Detach, $($type: Detach),+] ($first, $($type),+), |tuple, pending| {
            let ($first_part, $($part),+) = tuple;
            $first_part.detach(pending);
            $($part.detach(pending);)+
        });
        detach_tuples!($($type $part)+);
    };
}

detach_tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
