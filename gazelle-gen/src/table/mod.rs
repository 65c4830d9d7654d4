//! Turns the parser's and the lexer's automata into the tables that the runtime reads (`format2`).
//!
//! - `parser` encodes the actions and gotos, and calls the other modules for the parser's tables.
//! - `pack` compresses a sparse matrix, and `dense` writes a small one out in full again.
//! - `plans` and `climbs` work out shortcuts. They make a parser faster and never change its
//!   result.
//! - `forks` adds what a parser needs in order to try several actions at once.
//! - `outline` and `brackets` describe the grammar for error messages and recovery.
//! - `lexer` encodes the lexer of a generated module. `dense_lexer` encodes that of a grammar that
//!   is loaded at run time, and `language` puts such a grammar together.
//! - `layouts` says which nodes of a syntax tree each production makes.
//! - `columns` names and describes each array, for generated code and for reports.

mod brackets;
mod climbs;
mod columns;
mod dense;
mod dense_lexer;
mod forks;
mod language;
mod layouts;
mod lexer;
mod outline;
mod pack;
mod parser;
mod plans;
mod strings;

pub(crate) use columns::{Column, lexer_columns, parser_columns};
#[cfg(feature = "tools")]
pub(crate) use columns::{Purpose, Width};
pub(crate) use language::language;
pub(crate) use layouts::SyntaxTables;
pub(crate) use lexer::lexer_tables;
pub(crate) use parser::parser_tables;

/// Converts a number to a cell of a table. The limits on the size of an automaton keep every number
/// far below `u32::MAX`.
fn cell(number: usize) -> u32 {
    debug_assert!(number <= u32::MAX as usize);
    number as u32
}
