//! A parser for TOML 1.1.
//!
//! ```
//! use toml_decoder::Value;
//!
//! let root = toml_decoder::parse("[server]\nport = 8_080")?;
//! let Some(Value::Table(server)) = root.get("server") else { panic!("no table") };
//! assert_eq!(server.get("port"), Some(&Value::Integer(8080)));
//! # Ok::<(), gazelle_runtime::ParseError>(())
//! ```

mod build;
mod date_time;
pub mod grammar;
mod scalars;
mod table;

use gazelle_runtime::ParseError;

pub use date_time::{Date, DateTime, Time};
pub use table::{Table, Value};

/// Each level of nesting holds symbols on the parser's stack, in a dotted key too. So this limit
/// makes it safe to drop or print a table by recursion.
const MAX_DEPTH: usize = 500;

/// Parses a document into its root table.
///
/// # Errors
///
/// At the first mistake.
pub fn parse(text: &str) -> Result<Table<'_>, ParseError> {
    let mut builder = build::Builder::default();
    let mut parser = grammar::Parser::new().with_max_depth(MAX_DEPTH);
    parser.parse(text, &mut builder).map_err(|error| error.located(text))?;
    Ok(builder.into_root())
}
