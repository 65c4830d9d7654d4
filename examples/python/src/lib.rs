//! A parser for Python 3.12, and an outline of a file's classes and functions.
//!
//! ```
//! use python_outline::ast::{self, Stmt};
//!
//! let module = ast::parse("def twice(x):\n    return 2 * x\n")?;
//! let Stmt::Function(function) = &module.body[0] else { panic!("no function") };
//! assert_eq!(function.name.text(), "twice");
//! # Ok::<(), gazelle_runtime::ParseError>(())
//! ```

pub mod grammar;
pub mod mistakes;
mod outline;

pub use grammar::ast;
pub use outline::{Definition, DefinitionKind, outline};

impl<'t> ast::Identifier<'t> {
    /// The name as it is written, whether or not it is a soft keyword elsewhere.
    pub fn text(&self) -> &'t str {
        let (Self::Plain(token) | Self::Match(token) | Self::Type(token)) = self;
        token.text()
    }
}
