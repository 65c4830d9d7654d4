//! Running a grammar that was loaded at run time.
//!
//! `gazelle-gen` compiles a grammar to a [`Language`]. Its [`EventParser`] hands out shifts and
//! reductions, and its [`CstParser`] builds a [`Cst`]. Both run the engine of generated parsers.

mod cst;
mod cst_parser;
mod events;
mod fields;
mod language;
mod lexer;

pub use crate::engine::{ProductionId, RuleId, StateId, Symbol, TerminalId, Token};
pub use cst::{Cst, CstNode, Visit};
pub use cst_parser::CstParser;
pub use events::{Event, EventParser};
#[doc(hidden)]
pub use fields::{Claim, Claims, Fields};
pub use language::{Language, Start};
#[doc(hidden)]
pub use language::{LoadedLexer, LoadedTables, NodeName, NodeShape};
pub use lexer::Lexer;
#[doc(hidden)]
pub use lexer::{LoadedDfa, LoadedRules};
