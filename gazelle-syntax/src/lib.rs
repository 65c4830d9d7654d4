//! Lossless syntax trees for Gazelle's grammars, and reparsing that always equals a fresh parse.
//!
//! With the option `syntax = true`, a generated module has a submodule `syntax`, whose `Parser`
//! makes a [`Tree`]. For a grammar that is loaded at run time, use this crate's [`Parser`]:
//!
//! ```
//! use gazelle_gen::{Settings, compile, grammar::Grammar};
//! use gazelle_runtime::dynamic::Start;
//! use gazelle_syntax::{Edit, Parser};
//!
//! let grammar = Grammar::parse(
//!     r#"start file;
//!     terminals { NAME: _ = /[a-z]+/, NUM: _ = /[0-9]+/, EQ = "=", SEMI = ";" }
//!     skip /\s+/;
//!     file = setting*;
//!     setting = key:NAME "=" value:NUM ";";"#,
//! )?;
//! let language = compile(grammar, &Settings::default())?.language();
//! let mut parser = Parser::new(&language, Start::default());
//!
//! let (text, new_text) = ("a = 1; b = 2;", "a = 1; b = 25;");
//! let tree = parser.parse(text);
//! let edit = Edit::between(text, new_text);
//! let newer = parser.reparse(&tree, new_text, edit);
//! assert_eq!(newer, parser.parse(new_text));
//!
//! let setting = newer.root().last_child().unwrap();
//! assert_eq!(&new_text[setting.child_by_field_name("value").unwrap().range()], "25");
//! assert_eq!(newer.changed_ranges(&tree, edit), [11..13]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A tree holds ranges and no text, and is read through its [`Node`]s. [`LineIndex`] turns offsets
//! into lines and columns.
#![no_std]
#![forbid(unsafe_code)]

// `store` keeps the steps of a parse, `walk` reads them as a tree, and `parse` makes and reuses
// them. Start with the notes at the top of `store/mod.rs`.

extern crate alloc;

mod changes;
pub mod dynamic;
mod edit;
#[doc(hidden)]
pub mod format;
mod grammar;
mod iterators;
mod line_index;
mod node;
mod parse;
mod store;
mod tree;
mod walk;

pub use edit::Edit;
pub use grammar::{Grammar, Kind};
pub use iterators::{Children, Preorder, Tokens, Walk, WalkEvent};
pub use line_index::{Encoding, LineIndex, Position};
pub use node::Node;
pub use parse::Parser;
pub use tree::Tree;

/// Without atomics there are no threads to send a tree to.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
