//! Gazelle's generator: from a `.gzl` grammar to an LR(1) parser.
//!
//! To generate a module from a build script, use `gazelle-build`. This library is for tools, and
//! for grammars that are known only at run time:
//!
//! ```
//! use gazelle_gen::{Settings, compile, explain::Examples, grammar::Grammar};
//! use gazelle_runtime::dynamic::Start;
//!
//! let grammar = Grammar::parse(r#"
//!     start sum;
//!     terminals { NUM = /[0-9]+/, PLUS = "+" }
//!     sum = sum "+" NUM => add | NUM => num;
//! "#)?;
//! let compiled = compile(grammar, &Settings::default())?;
//! assert!(compiled.check(Examples::Search).is_empty());
//!
//! let language = compiled.language();
//! let tree = language.cst_parser(Start::default()).parse("1+2")?;
//! assert_eq!(tree.to_string(), "(sum.add (sum.num NUM) PLUS NUM)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Data flows one way through the modules: [`diagnostic`], [`syntax`], [`grammar`], [`lr`],
//! [`explain`], [`emit`], and [`project`], which reads options and writes files.

mod automaton;
mod compile;
pub mod diagnostic;
#[cfg(feature = "tools")]
pub mod diff;
pub mod emit;
pub mod explain;
mod fallback;
#[cfg(feature = "tools")]
mod flex;
pub mod grammar;
mod index;
mod lexer;
mod limits;
pub mod lr;
pub mod project;
#[cfg(feature = "tools")]
pub mod report;
#[cfg(feature = "tools")]
pub mod sample;
pub mod syntax;
mod table;
#[cfg(feature = "tools")]
pub mod yacc;

pub use compile::{Compiled, Settings, compile};
pub use index::{Id, IndexVec};
