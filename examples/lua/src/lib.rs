//! A parser for Lua 5.4.
//!
//! ```
//! use lua::ast::StatKind;
//!
//! let chunk = lua::parse("local x = 1; print(x)")?;
//! let call = &chunk[chunk.root].stats[2];
//! assert!(matches!(call.kind, StatKind::Call(_)));
//! assert_eq!(call.range, 13..21);
//! # Ok::<(), gazelle_runtime::ParseError>(())
//! ```

pub mod ast;
mod build;
pub mod grammar;

use gazelle_runtime::{ParseError, Recovered};

use ast::Chunk;
use build::Builder;

/// Parses a file.
///
/// # Errors
///
/// At the first mistake.
pub fn parse(text: &str) -> Result<Chunk<'_>, ParseError> {
    let mut builder = Builder::default();
    let root = grammar::parse(text, &mut builder)?;
    Ok(builder.into_chunk(root))
}

/// Parses a file and repairs its mistakes. What a repair made up has no text and an empty range.
pub fn parse_recovering(text: &str) -> Recovered<Chunk<'_>> {
    const INFALLIBLE: &str = "only actions fail under recovery, and the builder's never do";
    let mut builder = Builder::default();
    let Recovered { value, errors } =
        grammar::parse_recovering(text, &mut builder).expect(INFALLIBLE);
    Recovered { value: value.map(|root| builder.into_chunk(root)), errors }
}
