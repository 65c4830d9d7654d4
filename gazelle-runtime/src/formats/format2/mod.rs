//! Format 2, which the generator writes.
//!
//! The format can grow without breaking a module. Tables are put together by methods and not by
//! struct literals, an array that a module does not give is empty, and a method that is added to a
//! trait has a default.

mod lexer_tables;
mod parser_tables;
mod runs;

pub use alloc::vec::Vec;

pub use super::macros::debug_variant;
pub use crate::engine::{
    Array, Binding, BindingSource, Choice, Climb, Driver, HEADROOM, Kind, Move, Plan, Reduce,
    Reduction, Shape, Table, TerminalId, Token, Values, encode_weight,
};
pub use crate::error::{KeepTable, KeptTable, flags};
pub use crate::forks::Forks;
pub use crate::lexer::modal::{
    Ahead, Candidate, Closer, Effect, Insertion, ModalLexer, Mode, ModeChange, ModeId, Outcome,
    Rules, Slice, is_line_start,
};
pub use crate::lexer::{FromText, Lexer, Match, Scan, without_pattern};
pub use crate::values::ast::support as ast;
pub use crate::values::{Operators, Stack};
pub use crate::{__format1_impls as impls, __format1_nodes as nodes};
pub use lexer_tables::{Dfa, LexerTables, Patterns, lowercase};
pub use parser_tables::{Cells, OwnedTables, Tables};
pub use runs::{after_character, run, run_inside, run_outside};
