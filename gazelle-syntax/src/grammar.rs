//! What trees know of their grammar.

use core::{fmt::Debug, hash::Hash};

use gazelle_runtime::dynamic::TerminalId;
use gazelle_runtime::syntax::{Layouts, Source};

/// What a [`Node`](crate::Node) is. `N`, `T` and `S` are a grammar's types for these three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind<N, T, S> {
    /// A node of this node type.
    Node(N),
    /// A token of this terminal.
    Token(T),
    /// Skipped text, with its name if the grammar gives it one. Skipped text without a name is one
    /// leaf for as far as it runs.
    Skipped(Option<S>),
    /// A node that holds what recovery has set aside, or a leaf of text that did not lex.
    Error,
}

/// The [`Kind`] of the grammar `G`.
pub(crate) type KindOf<G> =
    Kind<<G as Grammar>::NodeKind, <G as Grammar>::TerminalKind, <G as Grammar>::SkipKind>;

/// A grammar that has syntax trees: the `syntax::Grammar` of a generated module, or a `&Language`
/// or `Arc<Language>` that was loaded at run time. It is not meant to be implemented by hand.
pub trait Grammar: Clone {
    /// The type of a node.
    type NodeKind: Copy + Debug + Eq + Hash;
    /// A terminal.
    type TerminalKind: Copy + Debug + Eq + Hash;
    /// A name of skipped text.
    type SkipKind: Copy + Debug + Eq + Hash;
    /// The label of an alternative.
    type Label: Copy + Debug + Eq + Hash;
    /// The name of a field.
    type Field: Copy + Debug + Eq + Hash;

    #[doc(hidden)]
    type Source<'a>: Source
    where
        Self: 'a;

    #[doc(hidden)]
    fn source(&self) -> Self::Source<'_>;
    #[doc(hidden)]
    fn layouts(&self) -> &Layouts;
    #[doc(hidden)]
    fn is_same(&self, other: &Self) -> bool;
    #[doc(hidden)]
    fn terminal_name(&self, terminal: TerminalId) -> &str;

    #[doc(hidden)]
    fn terminal_kind(terminal: TerminalId) -> Self::TerminalKind;
    #[doc(hidden)]
    fn node_kind(index: u32) -> Self::NodeKind;
    #[doc(hidden)]
    fn skip_kind(index: u32) -> Self::SkipKind;
    #[doc(hidden)]
    fn label(index: u32) -> Self::Label;
    #[doc(hidden)]
    fn field(index: u32) -> Self::Field;
}
