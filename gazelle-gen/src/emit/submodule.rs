//! The options that add a public submodule to a generated module.

use super::names::Names;
use super::{ast, syntax};

/// An optional part of a generated module. The option of its name turns it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Submodule {
    /// `ast`: a finished tree, with ranges and a visitor.
    Ast,
    /// `syntax`: lossless trees that can be reparsed. The module then needs the crate
    /// `gazelle-syntax`. A grammar without patterns has no text to keep, and gets no such submodule.
    Syntax,
}

/// One file of a submodule. In a module that is one file, it is an inner module.
#[derive(Clone, Debug)]
pub(super) struct File {
    /// The name that follows `mod`.
    pub name: &'static str,
    pub is_public: bool,
    /// Its `//!` lines.
    pub docs: String,
    /// Its inner attributes and its items.
    pub text: String,
}

impl Submodule {
    pub(crate) const ALL: [Self; 2] = [Self::Ast, Self::Syntax];

    /// The name of the submodule, and of its key in `Cargo.toml`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ast => "ast",
            Self::Syntax => "syntax",
        }
    }

    pub(super) fn files(self, names: &Names<'_>) -> Vec<File> {
        match self {
            Self::Ast => ast::files(names),
            Self::Syntax => syntax::files(names),
        }
    }
}

impl File {
    /// `mod name` or `pub mod name`.
    pub fn declaration(&self) -> String {
        format!("{}mod {}", if self.is_public { "pub " } else { "" }, self.name)
    }
}
