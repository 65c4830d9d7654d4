//! `[[package.metadata.gazelle.grammar]]` in a `Cargo.toml`.

use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::files::{resolved, shown};
use super::{Error, Job, Output, module_stem};
use crate::diagnostic::{Diagnostic, Diagnostics, Span, closest};
use crate::emit::{Derive, Submodule};

/// A package's folder, and the grammars that its `Cargo.toml` lists.
#[derive(Clone, Debug)]
pub struct Manifest {
    pub(super) folder: PathBuf,
    /// Where the build script is, if the package may have one.
    pub(super) script: Option<PathBuf>,
    /// The files and folders in which no modules are looked for.
    pub(super) ignored: Vec<PathBuf>,
    jobs: Vec<Job>,
}

type Value<'a> = Spanned<DeValue<'a>>;

/// The keys of a grammar, besides one for each [`Submodule`].
const KEYS: [&str; 5] = ["path", "module", "derive", "max-states", "max-lexer-states"];

impl Manifest {
    /// Reads the `Cargo.toml` in `folder`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or its options are wrong. Unknown keys are errors.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        Ok(Self::read_if_package(folder)?.unwrap_or_else(|| Self::without_options(folder)))
    }

    fn without_options(folder: &Path) -> Self {
        Self { folder: resolved(folder), script: None, ignored: Vec::new(), jobs: Vec::new() }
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
        let mut manifest = Self::without_options(folder);
        manifest.script = match package.get_ref().get("build").map(Spanned::get_ref) {
            Some(DeValue::Boolean(false)) => None,
            build => {
                Some(manifest.folder.join(build.and_then(DeValue::as_str).unwrap_or("build.rs")))
            }
        };
        if let Some(options) =
            package.get_ref().get("metadata").and_then(|metadata| metadata.get_ref().get("gazelle"))
        {
            manifest.read_options(options).map_err(invalid)?;
        }
        Ok(Some(manifest))
    }

    fn read_options(&mut self, options: &Value<'_>) -> Result<(), Diagnostic> {
        let options = table(options, &["grammar", "ignore"])?;
        if let Some(list) = options.get("ignore") {
            for path in
                list.get_ref().as_array().ok_or_else(|| wrong(list, "a list of paths"))?.iter()
            {
                self.ignored.push(resolved(&self.folder.join(string(path)?)));
            }
        }
        let Some(list) = options.get("grammar") else { return Ok(()) };
        let entries = list.get_ref().as_array().ok_or_else(|| {
            wrong(list, "a list of tables")
                .help("write `[[package.metadata.gazelle.grammar]]`, with double brackets")
        })?;
        for entry in entries.iter() {
            let job = self.read_job(entry)?;
            if self.jobs.iter().any(|other| other.output.overlaps(&job.output)) {
                return Err(Diagnostic::error("two grammars have the same module")
                    .at(Span::new(entry.span()))
                    .help("give this one another, with `module = \"…\"`"));
            }
            self.jobs.push(job);
        }
        Ok(())
    }

    fn read_job(&self, entry: &Value<'_>) -> Result<Job, Diagnostic> {
        let options = table(entry, &[&KEYS[..], &Submodule::ALL.map(Submodule::name)].concat())?;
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
                path if has_variable(path) => {
                    return Err(Diagnostic::error("variables are not expanded in `module`")
                        .at(Span::new(module.span()))
                        .help("for Cargo's output folder, write exactly `module = \"OUT_DIR\"`")
                        .help("any other path starts from the package's folder, as in `module = \"src/parser\"`"));
                }
                path => Output::at(self.folder.join(path)),
            };
        }
        for submodule in Submodule::ALL {
            let Some(value) = options.get(submodule.name()) else { continue };
            let is_on =
                value.get_ref().as_bool().ok_or_else(|| wrong(value, "`true` or `false`"))?;
            job.submodules.extend(is_on.then_some(submodule));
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
                        return Err(wrong(
                            name,
                            "`Clone`, `PartialEq`, `Eq`, `Hash` or `Serialize`",
                        ));
                    }
                    Some(Derive::Serialize) if !job.submodules.contains(&Submodule::Ast) => {
                        return Err(Diagnostic::error(
                            "only the tree in `ast` can derive `Serialize`",
                        )
                        .at(Span::new(name.span()))
                        .help("add `ast = true` to this grammar's options"));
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
}

/// Whether a path was written as if a shell, Cargo or rustc would fill in a part of it.
fn has_variable(path: &str) -> bool {
    path.split(['/', '\\']).any(|part| {
        let is_between = |open, close| part.starts_with(open) && part.ends_with(close);
        ["OUT_DIR", "OUT_DIR.rs", "CARGO_MANIFEST_DIR", "~"].contains(&part)
            || part.starts_with('$')
            || part.contains("env!(")
            || is_between('%', '%')
            || is_between('{', '}')
    })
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
