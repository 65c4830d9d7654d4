//! Format 1, which the generator no longer writes.
//!
//! Its tables have no plans and its arms do not know their productions' shapes. So the engine asks
//! the reference about every token that is not shifted at once, which is slower but no different.

mod lexer_tables;
mod moves;
mod parser_tables;
mod traits;

pub use alloc::vec::Vec;

pub use super::macros::debug_variant;
pub use crate::engine::{
    Binding, BindingSource, Choice, Driver, Kind, Reduction, StateId, TerminalId, Token,
};
pub use crate::error::{Item, flags};
pub use crate::lexer::{Lexer, Match, without_pattern};
pub use crate::values::{Detach, Operators, Pending, Stack};
pub use crate::{__format1_impls as impls, __format1_nodes as nodes};
pub use lexer_tables::LexerTables;
pub use moves::Move;
pub use parser_tables::{Column, Tables};
pub use traits::{FromText, LeapStore, Leaps, Reduce, Values};
