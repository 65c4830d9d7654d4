//! Automata as the compressed tables of the runtime's current format.

mod brackets;
mod climbs;
mod columns;
mod dense;
mod dense_lexer;
mod forks;
mod language;
mod lexer;
mod outline;
mod pack;
mod parser;
mod plans;

pub(crate) use columns::{Column, lexer_columns, parser_columns};
#[cfg(feature = "tools")]
pub(crate) use columns::{Purpose, Width};
pub(crate) use language::language;
pub(crate) use lexer::lexer_tables;
pub(crate) use parser::parser_tables;

/// Every number fits: the limits keep automata far smaller.
fn cell(number: usize) -> u32 {
    number as u32
}
