//! The traits that turn a generated node into the user's value.

use alloc::boxed::Box;

/// Implemented by every generated node enum. It keeps the ready-made conversions apart.
pub trait NodeMarker {}

/// A generated node enum, with the types that the actions `A` chose for it.
pub trait Node<A>: NodeMarker {
    /// What the node becomes: the associated type of its name in `Types`.
    type Output;
    /// `Types::Error`.
    type Error;
}

/// Gives the node `N` its meaning.
///
/// Implement it once for each node enum of a generated module. No implementation is needed where
/// the associated type is the node itself, a [`Box`] of it, or [`Ignore`].
pub trait Action<N: Node<Self>>: Sized {
    /// Turns a node, whose children are already built, into its value.
    ///
    /// # Errors
    ///
    /// An error ends the parse until the parser is `reset`.
    fn build(&mut self, node: N) -> Result<N::Output, N::Error>;
}

/// A value that is made from a node with no [`Action`] written for it.
///
/// The unused parameter `A` lets a crate other than the module's implement [`Action`]: it makes the
/// absence of this trait knowable there.
#[diagnostic::on_unimplemented(
    message = "`{A}` has no action for `{N}`",
    label = "nothing turns this node into a `{Self}`",
    note = "write `impl Action<{N}> for {A}` with a `fn build(&mut self, node)` that returns `Ok` of a `{Self}`",
    note = "or make the node's type in `Types` the node itself, a `Box` of it, or `Ignore`"
)]
pub trait FromNode<N, A> {
    /// Makes the value.
    fn from_node(node: N) -> Self;
}

/// The value of a node or terminal that is of no interest. It takes no space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ignore;

#[diagnostic::do_not_recommend]
impl<N: NodeMarker, A> FromNode<N, A> for N {
    #[inline]
    fn from_node(node: N) -> Self {
        node
    }
}

#[diagnostic::do_not_recommend]
impl<N: NodeMarker, A> FromNode<N, A> for Box<N> {
    #[inline]
    fn from_node(node: N) -> Self {
        Box::new(node)
    }
}

#[diagnostic::do_not_recommend]
impl<N: NodeMarker, A> FromNode<N, A> for Ignore {
    #[inline]
    fn from_node(_: N) -> Self {
        Ignore
    }
}

impl<A, N: Node<A>> Action<N> for A
where
    N::Output: FromNode<N, A>,
{
    #[inline]
    fn build(&mut self, node: N) -> Result<N::Output, N::Error> {
        Ok(FromNode::from_node(node))
    }
}
