//! Automata as the compressed tables of the runtime's current format.

mod brackets;
mod columns;
mod language;
mod lexer;
mod outline;
mod pack;
mod parser;

pub(crate) use columns::{Width, columns};
pub(crate) use language::language;
pub(crate) use lexer::lexer_tables;
pub(crate) use parser::{module_tables, parser_tables};

/// Every number fits: the limits keep automata far smaller.
fn cell(number: usize) -> u32 {
    number as u32
}
