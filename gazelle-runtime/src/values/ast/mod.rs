//! The parts of the tree that the option `ast = true` generates.
//!
//! The module `grammar::ast` has a type for each node of the grammar, and re-exports these four. A
//! node holds a [`Token`] for each terminal that has a value, a [`List`] for each repetition, and
//! its own [`Span`]. It holds another node directly where it can, and otherwise in a [`Child`].
//!
//! With the Cargo feature `serde`, all four implement `Serialize`.

mod child;
mod dropper;
mod list;
#[cfg(feature = "serde")]
mod serialize;
mod span;
#[doc(hidden)] // Generated code reaches it as `format2::ast`.
pub mod support;
mod token;

pub use child::Child;
pub use list::List;
pub use span::Span;
pub use token::Token;
