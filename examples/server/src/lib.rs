//! A language server for any Gazelle grammar.
//!
//! [`load`] makes a parser from a grammar file, and [`serve`] answers an editor with it. `document`
//! keeps each open text and its syntax tree in step with the editor. `diagnostics`, `folding` and
//! `selection` each read that tree to give one feature, and know nothing of any one language.

mod diagnostics;
mod document;
mod folding;
mod grammar;
mod protocol;
mod selection;

use std::sync::Arc;

use gazelle_runtime::dynamic::Language;

pub use grammar::load;
pub use protocol::{Ending, serve};

/// A parser for a grammar that was loaded at run time. Its trees share that grammar with it.
pub type Parser = gazelle_syntax::Parser<Arc<Language>>;
type Tree = gazelle_syntax::Tree<Arc<Language>>;
type Node<'a> = gazelle_syntax::Node<'a, Arc<Language>>;
