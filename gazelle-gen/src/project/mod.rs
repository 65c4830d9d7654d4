//! Options from `Cargo.toml`, output paths and safe writing. The command and the build script both
//! go through here, so both write the same bytes.

mod files;
mod manifest;
mod stamp;

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub use manifest::Manifest;

use crate::diagnostic::{Diagnostics, Source};
use crate::emit::{Derive, Module};
use crate::explain::Examples;
use crate::grammar::Grammar;
use crate::{Settings, compile};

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
}

/// Where a module goes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// `mod.rs`, `reduce.rs` and `tables.rs` in this folder.
    Folder(PathBuf),
    /// This one file.
    File(PathBuf),
    /// A file of this name in Cargo's `OUT_DIR`, for `include!`.
    OutDir(PathBuf),
}

impl Output {
    /// One file if `path` ends in `.rs`, and else a folder.
    pub fn at(path: PathBuf) -> Self {
        if path.extension().is_some_and(|extension| extension == "rs") {
            Self::File(path)
        } else {
            Self::Folder(path)
        }
    }

    /// The module's files. For [`OutDir`](Self::OutDir), that needs Cargo's variable to be set.
    pub fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Folder(folder) => Module::FILES.iter().map(|name| folder.join(name)).collect(),
            Self::File(file) => vec![file.clone()],
            Self::OutDir(name) => std::env::var_os("OUT_DIR")
                .map(|folder| Path::new(&folder).join(name))
                .into_iter()
                .collect(),
        }
    }

    /// The name under which a crate declares the module.
    pub fn module_name(&self) -> String {
        let (Self::Folder(path) | Self::File(path) | Self::OutDir(path)) = self;
        let path = path.parent().filter(|_| path.ends_with("mod.rs")).unwrap_or(path);
        path.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

/// One grammar with its options: all that decides a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The grammar's file.
    pub grammar: PathBuf,
    /// Where its module goes.
    pub output: Output,
    /// The traits of its enums, besides `Debug`.
    pub derives: Vec<Derive>,
    /// How its automata are built.
    pub settings: Settings,
}

/// A module in memory, ready to be compared or written.
#[derive(Clone, Debug)]
pub struct Generated {
    texts: Vec<String>,
    output: Output,
    warnings: Diagnostics,
}

impl Job {
    /// The job for a grammar that no `Cargo.toml` has a say in. Its module goes beside it.
    pub fn new(grammar: &Path) -> Self {
        let output = Output::Folder(grammar.with_file_name(module_stem(grammar)));
        Self { grammar: grammar.into(), output, derives: Vec::new(), settings: Settings::default() }
    }

    /// Reads the grammar's file.
    ///
    /// # Errors
    ///
    /// If it cannot be read or decoded.
    pub fn source(&self) -> Result<Source, Error> {
        files::source(&self.grammar)
    }

    /// Whether the module on disk bears the stamp of this grammar, these options, this version of
    /// the generator and its own text.
    pub fn is_current(&self, source: &Source) -> bool {
        let texts: Option<Vec<String>> =
            self.output.files().iter().map(|path| files::read(path).ok().flatten()).collect();
        texts.is_some_and(|texts| stamp::matches(self, source, texts))
    }

    /// Generates the module, and touches no file.
    ///
    /// # Errors
    ///
    /// For mistakes in the grammar, and conflicts that it does not expect.
    pub fn generate(&self, source: &Source) -> Result<Generated, Error> {
        let compiled = compile(Grammar::read(source)?, &self.settings)?;
        let warnings = compiled.check(Examples::Search);
        if warnings.has_errors() {
            return Err(Error::Invalid(warnings));
        }
        let module = Module::new(&compiled, &self.grammar_name(), &self.derives);
        let mut texts = match self.output {
            Output::Folder(_) => module.folder().into(),
            Output::File(_) => vec![module.file()],
            Output::OutDir(_) => vec![module.included()],
        };
        stamp::add(self, source, &mut texts);
        Ok(Generated { texts, output: self.output.clone(), warnings })
    }

    /// The file's name alone, which is the same from wherever the generator is run.
    fn grammar_name(&self) -> String {
        self.grammar.file_name().unwrap_or_default().to_string_lossy().into()
    }
}

impl Generated {
    /// The grammar's warnings.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The text of each of the output's [`files`](Output::files).
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    /// The files whose text on disk is another, line endings aside.
    pub fn stale_files(&self) -> Vec<PathBuf> {
        self.stale().map(|(path, _)| path).collect()
    }

    /// Writes the files that are stale, and returns them. Either all are replaced or none is.
    ///
    /// # Errors
    ///
    /// If a file that was not generated is in the way, or writing fails.
    pub fn write(&self) -> Result<Vec<PathBuf>, Error> {
        files::check_free(&self.output)?;
        let stale: Vec<(PathBuf, &str)> = self.stale().collect();
        files::replace_all(&stale)?;
        Ok(stale.into_iter().map(|(path, _)| path).collect())
    }

    fn stale(&self) -> impl Iterator<Item = (PathBuf, &str)> {
        let all = self.output.files().into_iter().zip(self.texts.iter().map(String::as_str));
        all.filter(|(path, text)| files::read(path).ok().flatten().as_deref() != Some(text))
    }
}

/// The grammar's stem, made fit to follow `mod`.
fn module_stem(grammar: &Path) -> String {
    let stem = grammar
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    if stem.starts_with(|first: char| first.is_ascii_digit()) { format!("_{stem}") } else { stem }
}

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
                "error: {} is in the way: it has no `@generated` line, so it is left as it is\n  \
                 = help: move it, or choose another place with `module = \"…\"` under [[package.metadata.gazelle.grammar]] in Cargo.toml",
                files::shown(path)
            ),
            Self::Read(path, error) => {
                write!(f, "error: cannot read {}: {error}", files::shown(path))
            }
            Self::Write(path, error) => {
                write!(f, "error: cannot write {}: {error}", files::shown(path))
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
