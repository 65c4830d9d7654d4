//! Format 1: all that a generated module uses of the runtime beyond its public API.
//!
//! Modules are checked in, so nothing here may change in meaning or go away. A new layout of the
//! tables, or a new shape of generated code, gets a module `format2` beside this one.

mod lexer_tables;
mod macros;
mod operators;
mod parser_tables;
mod stack;

pub use alloc::vec::Vec;

pub use crate::driver::{Driver, Reduce, Values};
pub use crate::ids::{StateId, TerminalId};
pub use crate::leaps::{LeapStore, Leaps};
pub use crate::lexer::{Kind, Lexer, Match};
pub use crate::ranges::Reduction;
pub use crate::subtree::{Detach, Pending};
pub use crate::table::{BindingSource, Choice, Item, Move};
pub use crate::text::{FromText, without_pattern};
pub use crate::token::{Binding, Token};
pub use crate::{__format1_impls as impls, __format1_nodes as nodes};
pub use lexer_tables::LexerTables;
pub use macros::debug_variant;
pub use operators::Operators;
pub use parser_tables::{Column, Tables, flags};
pub use stack::Stack;
