//! What generated modules make users' values with, and keep them in.

mod action;
pub mod ast;
mod operators;
mod stack;
mod subtree;

pub use action::{Action, FromNode, Ignore, Node, NodeMarker};
pub use operators::Operators;
pub use stack::Stack;
pub use subtree::{Detach, Pending, Subtree};
