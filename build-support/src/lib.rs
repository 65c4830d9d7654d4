//! Generates a Gazelle parser from a build script.
//!
//! ```no_run
//! // in build.rs, in `fn main`
//! gazelle_build::compile("grammar.gzl");
//! ```
//!
//! That writes `src/grammar/`, which the crate declares with `mod grammar;` and checks in. Options
//! go in `Cargo.toml`, where the `gazelle-gen` command reads them too:
//!
//! ```toml
//! [[package.metadata.gazelle.grammar]]
//! path = "grammar.gzl"
//! module = "src/calc"                  # a folder; or one file, "src/calc.rs"; or "OUT_DIR"
//! derive = ["Clone", "PartialEq"]      # also "Eq" and "Hash"
//! ```

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs, io};

use gazelle_gen::project::{self, Freshness, Job, Manifest, Output};

/// Brings the module of `grammar` up to date. The path is relative to the package's folder.
///
/// The grammars that `Cargo.toml` lists are brought up to date too, so one call is enough for them.
///
/// This tells Cargo which files to watch, and Cargo then stops watching the rest of the package. The
/// other steps of the build script must print `cargo::rerun-if-changed` for their own inputs.
///
/// On any problem this prints it and ends the build script, leaving the old module whole.
pub fn compile(grammar: impl AsRef<Path>) {
    if let Err(error) = try_compile(grammar) {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

/// As [`compile`], but returns the problem.
///
/// # Errors
///
/// For a mistake or an unexpected conflict in the grammar, wrong options, a file in the module's
/// place that Gazelle did not generate, a stale module in a copy of the package that must not
/// change, and files that cannot be read or written.
pub fn try_compile(grammar: impl AsRef<Path>) -> Result<(), Error> {
    let folder =
        env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| PathBuf::from("."), PathBuf::from);
    watch(&folder.join("Cargo.toml"));
    update_all(&folder, &folder.join(grammar)).map_err(Error)
}

fn update_all(folder: &Path, grammar: &Path) -> Result<(), project::Error> {
    let manifest = Manifest::read(folder)?;
    for job in manifest.jobs_for(grammar) {
        manifest.jobs().iter().try_for_each(|listed| job.check_apart_from(listed))?;
        update(&job, &manifest, Reason::Named)?;
    }
    // A published package may leave out a grammar that its build script does not use.
    let mut listed = manifest.jobs().iter().filter(|job| job.grammar.exists());
    listed.try_for_each(|job| update(job, &manifest, Reason::Listed))
}

/// Why a job is run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// The build script named its grammar.
    Named,
    /// `Cargo.toml` lists its grammar.
    Listed,
}

/// A job that this run of the build script has started.
struct Started {
    job: Job,
    /// The text of the grammar, if the job succeeded.
    finished_with: Option<Vec<u8>>,
}

/// Runs a job, unless an earlier call in this build script has done so.
fn update(job: &Job, manifest: &Manifest, reason: Reason) -> Result<(), project::Error> {
    static STARTED: Mutex<Vec<Started>> = Mutex::new(Vec::new());
    let mut started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
    started.iter().try_for_each(|earlier| job.check_apart_from(&earlier.job))?;
    // The script may have rewritten the grammar since the earlier call.
    let text = fs::read(&job.grammar).ok();
    if let Some(earlier) = started.iter().rfind(|earlier| earlier.job.output == job.output) {
        let is_done = text.is_some() && earlier.finished_with == text;
        if reason == Reason::Listed
            || is_done && job.output.files().iter().all(|file| file.exists())
        {
            return Ok(());
        }
    }
    let outcome = refresh(job, manifest);
    if job.grammar.exists() || outcome.is_err() {
        watch(&job.grammar);
    }
    job.output.files().iter().for_each(|file| watch(file));
    started.push(Started { job: job.clone(), finished_with: text.filter(|_| outcome.is_ok()) });
    outcome
}

fn refresh(job: &Job, manifest: &Manifest) -> Result<(), project::Error> {
    if manifest.keeps_module(job)? {
        return Ok(());
    }
    let source = job.source()?;
    let generated = job.generate(&source)?;
    warn(&generated.warnings().to_string());
    let is_denied = |error: &io::Error| {
        matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem)
    };
    match generated.write() {
        Ok(written) => date_like(&job.grammar, &written),
        Err(project::Error::Write(_, error))
            if is_denied(&error) && !matches!(job.output, Output::OutDir(_)) =>
        {
            if job.freshness(&source) == Freshness::Stale {
                return Err(project::Error::Stale(job.grammar.clone()));
            }
        }
        Err(error) => return Err(error),
    }
    warn_of_old_modules(job, manifest);
    Ok(())
}

/// When `module` names a new place or the grammar is renamed, the module in the old place stays, and
/// the crate may go on using it. It is not removed, because the command may have put it there on purpose.
fn warn_of_old_modules(job: &Job, manifest: &Manifest) {
    let kept = manifest.jobs_for(&job.grammar);
    let is_kept = |output: &Output| kept.iter().any(|job| job.output == *output);
    for other in manifest.all_jobs() {
        match other {
            Ok(Job { grammar, output, .. })
                if grammar.canonicalize().ok() == job.grammar.canonicalize().ok()
                    && !is_kept(&output) =>
            {
                if let Output::Folder(module) | Output::File(module) = &output {
                    warn_of_old_module(module, "the same grammar", "list it in Cargo.toml");
                }
            }
            Err(project::Error::UnknownGrammar { module, name, candidates, .. })
                if candidates.is_empty() && !is_kept(&Output::at(module.clone())) =>
            {
                warn_of_old_module(
                    &module,
                    &format!("{name}, which cannot be found"),
                    "add it to `ignore` under [package.metadata.gazelle] in Cargo.toml",
                );
            }
            _ => {}
        }
    }
}

fn warn_of_old_module(module: &Path, origin: &str, remedy: &str) {
    static WARNED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    let mut warned = WARNED.lock().unwrap_or_else(PoisonError::into_inner);
    if warned.iter().any(|earlier| earlier == module) {
        return;
    }
    warned.push(module.into());
    warn(&format!(
        "{} is from {origin}, and the build script does not keep it up to date; delete it, or {remedy}",
        module.display()
    ));
    // Cargo repeats a warning until the script runs again, so deleting the module must rerun it.
    watch(module);
}

/// Cargo runs the script again if a watched file is newer than the run, as new output would be.
fn date_like(grammar: &Path, files: &[PathBuf]) {
    for file in files {
        // Failing costs one needless run.
        _ = fs::metadata(grammar).and_then(|grammar| {
            fs::File::options().write(true).open(file)?.set_modified(grammar.modified()?)
        });
    }
}

/// A path that does not fit on one line would give Cargo further orders, so its folder is watched.
fn watch(path: &Path) {
    if let Some(path) =
        path.ancestors().filter_map(Path::to_str).find(|path| !path.contains(['\n', '\r']))
    {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn warn(text: &str) {
    for line in text.lines() {
        println!("cargo::warning={}", line.strip_prefix("warning: ").unwrap_or(line));
    }
}

/// Why a module was not generated. It prints as the command would print it.
pub struct Error(project::Error);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
