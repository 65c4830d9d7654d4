//! `[[package.metadata.gazelle.grammar]]` in a `Cargo.toml`.

use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::files::{resolved, shown};
use super::{Error, Job, Output, module_stem};
use crate::diagnostic::{Diagnostic, Diagnostics, Span, closest};
use crate::emit::Derive;

/// A package's folder, and the grammars that its `Cargo.toml` lists.
#[derive(Clone, Debug)]
pub struct Manifest {
    folder: PathBuf,
    jobs: Vec<Job>,
}

type Value<'a> = Spanned<DeValue<'a>>;

const KEYS: [&str; 5] = ["path", "module", "derive", "max-states", "max-lexer-states"];

impl Manifest {
    /// Reads the `Cargo.toml` in `folder`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or its options are wrong. Unknown keys are errors.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        Ok(Self::read_if_package(folder)?
            .unwrap_or_else(|| Self { folder: resolved(folder), jobs: Vec::new() }))
    }

    /// The nearest package at or above `folder`, if there is one.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn find(folder: &Path) -> Result<Option<Self>, Error> {
        let folder = resolved(folder);
        folder
            .ancestors()
            .find(|folder| folder.join("Cargo.toml").is_file())
            .map_or(Ok(None), Self::read_if_package)
    }

    /// The listed grammars.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The jobs for one grammar: as it is listed, or else with the defaults.
    ///
    /// The default module goes beside a grammar under `src/`, and else to `src/<stem>/`.
    pub fn jobs_for(&self, grammar: &Path) -> Vec<Job> {
        let listed: Vec<Job> = self.listed(grammar).cloned().collect();
        if listed.is_empty() { vec![self.default_job(grammar)] } else { listed }
    }

    /// Whether the grammar is listed.
    pub fn lists(&self, grammar: &Path) -> bool {
        self.listed(grammar).next().is_some()
    }

    fn listed(&self, grammar: &Path) -> impl Iterator<Item = &Job> {
        let grammar = resolved(grammar);
        self.jobs.iter().filter(move |job| resolved(&job.grammar) == grammar)
    }

    fn default_job(&self, grammar: &Path) -> Job {
        let (mut job, sources) = (Job::new(grammar), self.folder.join("src"));
        if !resolved(&grammar.with_file_name(".")).starts_with(resolved(&sources)) {
            job.output = Output::Folder(sources.join(module_stem(grammar)));
        }
        job
    }

    fn read_if_package(folder: &Path) -> Result<Option<Self>, Error> {
        let source = super::files::source(&folder.join("Cargo.toml"))?;
        let invalid = |error| Error::Invalid(Diagnostics::new(&source, vec![error]));
        let root = DeTable::parse(source.text()).map_err(|error| {
            invalid(
                Diagnostic::error(error.message()).at(Span::new(error.span().unwrap_or_default())),
            )
        })?;
        let Some(package) = root.get_ref().get("package") else { return Ok(None) };
        let mut manifest = Self { folder: resolved(folder), jobs: Vec::new() };
        if let Some(options) =
            package.get_ref().get("metadata").and_then(|metadata| metadata.get_ref().get("gazelle"))
        {
            manifest.read_options(options).map_err(invalid)?;
        }
        Ok(Some(manifest))
    }

    fn read_options(&mut self, options: &Value<'_>) -> Result<(), Diagnostic> {
        let Some(list) = table(options, &["grammar"])?.get("grammar") else { return Ok(()) };
        let entries = list.get_ref().as_array().ok_or_else(|| {
            wrong(list, "a list of tables")
                .help("write `[[package.metadata.gazelle.grammar]]`, with double brackets")
        })?;
        for entry in entries.iter() {
            let job = self.read_job(entry)?;
            if self.jobs.iter().any(|other| other.output == job.output) {
                return Err(Diagnostic::error("two grammars have the same module")
                    .at(Span::new(entry.span()))
                    .help("give this one another, with `module = \"…\"`"));
            }
            self.jobs.push(job);
        }
        Ok(())
    }

    fn read_job(&self, entry: &Value<'_>) -> Result<Job, Diagnostic> {
        let options = table(entry, &KEYS)?;
        let path = options.get("path").ok_or_else(|| {
            Diagnostic::error("this grammar has no `path`").at(Span::new(entry.span()))
        })?;
        let mut job = self.default_job(&self.folder.join(string(path)?));
        // A package may leave its grammar out, since it uses the module as it is.
        if !job.grammar.exists() && !self.is_packaged() {
            return Err(Diagnostic::error(format!("there is no file {}", shown(&job.grammar)))
                .at(Span::new(path.span())));
        }
        if let Some(module) = options.get("module") {
            job.output = match string(module)? {
                "OUT_DIR" => Output::OutDir(format!("{}.rs", module_stem(&job.grammar)).into()),
                path => Output::at(self.folder.join(path)),
            };
        }
        if let Some(derives) = options.get("derive") {
            for name in derives
                .get_ref()
                .as_array()
                .ok_or_else(|| wrong(derives, "a list of traits"))?
                .iter()
            {
                let text = string(name)?;
                match Derive::ALL.into_iter().find(|derive| derive.name() == text) {
                    None if text != "Debug" => {
                        return Err(wrong(name, "`Clone`, `PartialEq`, `Eq` or `Hash`"));
                    }
                    derive => job.derives.extend(derive),
                }
            }
        }
        for (key, limit) in [
            ("max-states", &mut job.settings.max_states),
            ("max-lexer-states", &mut job.settings.max_lexer_states),
        ] {
            let Some(value) = options.get(key) else { continue };
            let number = value
                .get_ref()
                .as_integer()
                .and_then(|number| usize::from_str_radix(number.as_str(), number.radix()).ok());
            *limit = number.ok_or_else(|| wrong(value, "a number of states"))?;
        }
        Ok(job)
    }

    /// Whether this is a copy that Cargo packaged, vendored or checked out, which must not change.
    pub fn is_packaged(&self) -> bool {
        let holds = |folder: &Path, name: &str| folder.join(name).exists();
        holds(&self.folder, ".cargo-checksum.json")
            || self.folder.ancestors().any(|folder| holds(folder, ".cargo-ok"))
            || self.is_normalised()
    }

    /// A merge tool leaves a `Cargo.toml.orig` too, so Cargo's own header has to be there as well.
    fn is_normalised(&self) -> bool {
        let by_cargo =
            |text: String| text.starts_with("# THIS FILE IS AUTOMATICALLY GENERATED BY CARGO");
        self.folder.join("Cargo.toml.orig").exists()
            && std::fs::read_to_string(self.folder.join("Cargo.toml")).is_ok_and(by_cargo)
    }
}

fn table<'v, 'a>(value: &'v Value<'a>, known: &[&str]) -> Result<&'v DeTable<'a>, Diagnostic> {
    let table = value.get_ref().as_table().ok_or_else(|| wrong(value, "a table"))?;
    let Some(key) = table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) else {
        return Ok(table);
    };
    let error =
        Diagnostic::error(format!("unknown key `{}`", key.get_ref())).at(Span::new(key.span()));
    Err(error
        .note(format!("the keys here are: {}", known.join(", ")))
        .suggest(closest(key.get_ref(), known.iter().copied())))
}

fn string<'v>(value: &'v Value<'_>) -> Result<&'v str, Diagnostic> {
    value
        .get_ref()
        .as_str()
        .filter(|text| !text.is_empty())
        .ok_or_else(|| wrong(value, "a string that is not empty"))
}

fn wrong(value: &Value<'_>, expected: &str) -> Diagnostic {
    Diagnostic::error(format!("expected {expected}")).at(Span::new(value.span()))
}
