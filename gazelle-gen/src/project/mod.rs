//! Options from `Cargo.toml`, output paths and safe writing. The command and the build script both
//! go through here, so both write the same bytes.

mod copies;
mod error;
mod files;
mod manifest;
mod output;
mod script;
mod stamp;
mod survey;

use std::fs;
use std::path::{Path, PathBuf};

pub use error::Error;
#[doc(hidden)] // For the command alone, which is a crate of its own.
pub use files::replace_all;
pub use manifest::Manifest;
pub use output::Output;

use crate::diagnostic::{Diagnostic, Diagnostics, Source};
use crate::emit::{Derive, Module, Submodule};
use crate::explain::Examples;
use crate::grammar::Grammar;
use crate::{Settings, compile};

/// How the module on disk compares with its grammar and options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Freshness {
    /// This version of the generator wrote it from them.
    Current,
    /// Another version of the generator wrote it from them, so it is a correct parser.
    OtherGenerator,
    /// It is missing, was edited, or is from another grammar or other options.
    Stale,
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
    /// The optional parts of its module.
    pub submodules: Vec<Submodule>,
    /// How its automata are built.
    pub settings: Settings,
}

/// A module in memory, ready to be compared or written.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The file for each text. There is none for `OUT_DIR` outside a build script.
    paths: Vec<PathBuf>,
    texts: Vec<String>,
    output: Output,
    warnings: Diagnostics,
}

impl Job {
    /// The job for a grammar that no `Cargo.toml` has a say in. Its module goes beside it.
    pub fn new(grammar: &Path) -> Self {
        let output = Output::Folder(grammar.with_file_name(module_stem(grammar)));
        Self {
            grammar: grammar.into(),
            output,
            derives: Vec::new(),
            submodules: Vec::new(),
            settings: Settings::default(),
        }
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
        self.freshness(source) == Freshness::Current
    }

    /// Compares the stamp of the module on disk with this grammar and these options.
    pub fn freshness(&self, source: &Source) -> Freshness {
        self.judge(Some(source))
    }

    /// Checks that `other` does not write this job's module from another grammar.
    ///
    /// # Errors
    ///
    /// [`Error::SharedModule`], if it does.
    pub fn check_apart_from(&self, other: &Self) -> Result<(), Error> {
        if self.output.overlaps(&other.output)
            && files::resolved(&self.grammar) != files::resolved(&other.grammar)
        {
            return Err(Error::SharedModule(other.grammar.clone(), self.grammar.clone()));
        }
        Ok(())
    }

    fn judge(&self, source: Option<&Source>) -> Freshness {
        let has_leftovers = !self.output.leftovers(&self.output.files()).is_empty();
        if has_leftovers { Freshness::Stale } else { self.judge_stamp(source) }
    }

    /// As [`judge`](Self::judge), whatever else lies in the module's place.
    fn judge_stamp(&self, source: Option<&Source>) -> Freshness {
        let stamped = self.output.stamped_texts();
        stamped.map_or(Freshness::Stale, |(stamp, texts)| stamp.judge(self, source, &texts))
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
        if self.submodules.contains(&Submodule::Syntax) && !compiled.grammar.has_patterns() {
            let error = Diagnostic::error("`syntax = true` needs the built-in lexer")
                .note("a syntax tree is made from a text, and this grammar has no patterns")
                .help("give the terminals literals or patterns, or remove the option");
            return Err(Error::Invalid(Diagnostics::new(source, vec![error])));
        }
        let module = Module::with_submodules(
            &compiled,
            &self.grammar_name(),
            &self.derives,
            &self.submodules,
        );
        let (names, mut texts): (Vec<String>, Vec<String>) = match self.output {
            Output::Folder(_) => module.named_files().into_iter().unzip(),
            Output::File(_) => (Vec::new(), vec![module.file()]),
            Output::OutDir(_) => (Vec::new(), vec![module.included()]),
        };
        stamp::add(self, source, &names, &mut texts);
        let paths = match &self.output {
            Output::Folder(folder) => names.iter().map(|name| folder.join(name)).collect(),
            other => other.files(),
        };
        Ok(Generated { paths, texts, output: self.output.clone(), warnings })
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

    /// The files whose text on disk is another, line endings aside, and the generated files that the
    /// module no longer needs.
    pub fn stale_files(&self) -> Vec<PathBuf> {
        self.stale().map(|(path, _)| path).chain(self.output.leftovers(&self.paths)).collect()
    }

    /// Writes the files that are stale, and returns them. Either all are replaced or none is.
    ///
    /// It then removes the generated files that the module no longer needs, such as its old folder
    /// when it has become one file.
    ///
    /// # Errors
    ///
    /// If a file that Gazelle did not generate is in the way, or writing fails.
    pub fn write(&self) -> Result<Vec<PathBuf>, Error> {
        self.output.check_free(&self.paths)?;
        // The old stamp lists these, so they must be found before it is replaced.
        let leftovers = self.output.leftovers(&self.paths);
        let stale: Vec<(PathBuf, &str)> = self.stale().collect();
        files::replace_all(&stale)?;
        for file in leftovers {
            fs::remove_file(&file).map_err(|error| Error::Write(file.clone(), error))?;
            // This fails, as it should, while the folder holds anything else.
            _ = file.parent().map(fs::remove_dir);
        }
        Ok(stale.into_iter().map(|(path, _)| path).collect())
    }

    fn stale(&self) -> impl Iterator<Item = (PathBuf, &str)> {
        let all = self.paths.iter().cloned().zip(self.texts.iter().map(String::as_str));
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
