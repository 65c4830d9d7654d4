//! Why a module was not generated.

use std::path::PathBuf;
use std::{fmt, io};

use super::files::shown;
use crate::diagnostic::Diagnostics;

/// Why a module was not generated.
#[non_exhaustive]
pub enum Error {
    /// The grammar or its options are wrong.
    Invalid(Diagnostics),
    /// A file that Gazelle did not generate is where the module goes.
    InTheWay(PathBuf),
    /// A file could not be read.
    Read(PathBuf, io::Error),
    /// A file could not be written.
    Write(PathBuf, io::Error),
    /// The module of this grammar is stale, in a copy of its package that must not be changed.
    Stale(PathBuf),
    /// These two grammars would write the same module.
    SharedModule(PathBuf, PathBuf),
    /// It is not known which file a generated module is from.
    #[non_exhaustive]
    UnknownGrammar {
        /// The module's folder or file.
        module: PathBuf,
        /// The file name that the module gives for its grammar.
        name: String,
        /// The files of that name: none, or several.
        candidates: Vec<PathBuf>,
    },
}

const LIST: &str = "[[package.metadata.gazelle.grammar]] in Cargo.toml";

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Invalid(diagnostics)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(diagnostics) => diagnostics.fmt(f),
            Self::InTheWay(path) => write!(
                f,
                "error: {} is in the way: Gazelle did not generate it, so it is left as it is\n  \
                 = help: move it, or choose another place with `module = \"…\"` under {LIST}, or with `--output`",
                shown(path)
            ),
            Self::Read(path, error) => write!(f, "error: cannot read {}: {error}", shown(path)),
            Self::Write(path, error) => write!(f, "error: cannot write {}: {error}", shown(path)),
            Self::Stale(grammar) => write!(
                f,
                "error: the module of {} is out of date\n  \
                 = note: the grammar, its options or the module changed after the module was generated\n  \
                 = note: this copy of the package is packaged, vendored or read-only, so it is left as it is\n  \
                 = help: in the package's own source, run `gazelle-gen generate` or `cargo build`, and commit the result",
                shown(grammar)
            ),
            Self::SharedModule(first, second) => write!(
                f,
                "error: {} and {} would have the same module\n  \
                 = help: give one a `module` under {LIST}, or name another place with `--output`",
                shown(first),
                shown(second)
            ),
            Self::UnknownGrammar { module, name, candidates } => {
                write!(f, "error: {} was generated from {name}, ", shown(module))?;
                let candidates: Vec<String> = candidates.iter().map(|path| shown(path)).collect();
                match &candidates[..] {
                    [] => write!(f, "which cannot be found")?,
                    _ => write!(f, "which could be {}", candidates.join(" or "))?,
                }
                write!(
                    f,
                    "\n  = help: list the grammar with its `path` and `module` under {LIST}\n  \
                     = help: or delete the module, or add it to `ignore` under [package.metadata.gazelle]"
                )
            }
        }
    }
}

/// The same as `Display`, which is what a reader wants from `unwrap`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
