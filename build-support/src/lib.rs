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

use gazelle_gen::project::{self, Job, Manifest, Output};

/// Brings the module of `grammar` up to date. The path is relative to the package's folder.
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
/// place that was not generated, and files that cannot be read or written.
pub fn try_compile(grammar: impl AsRef<Path>) -> Result<(), Error> {
    let folder =
        env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| PathBuf::from("."), PathBuf::from);
    watch(&folder.join("Cargo.toml"));
    let failed = |error| Error(Problem::Project(error));
    let manifest = Manifest::read(&folder).map_err(failed)?;
    for job in manifest.jobs_for(&folder.join(grammar)) {
        claim_module(&job)?;
        update(&job, manifest.is_packaged()).map_err(failed)?;
    }
    Ok(())
}

/// Keeps the calls of one script from overwriting each other's modules.
fn claim_module(job: &Job) -> Result<(), Error> {
    static CLAIMS: Mutex<Vec<(Output, PathBuf)>> = Mutex::new(Vec::new());
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let grammar = job.grammar.canonicalize().unwrap_or_else(|_| job.grammar.clone());
    let is_rival =
        |(output, other): &&(Output, PathBuf)| *output == job.output && *other != grammar;
    if let Some((_, other)) = claims.iter().find(is_rival) {
        return Err(Error(Problem::SharedModule(other.clone(), grammar)));
    }
    claims.push((job.output.clone(), grammar));
    Ok(())
}

fn update(job: &Job, is_packaged: bool) -> Result<(), project::Error> {
    let files = job.output.files();
    let is_checked_in =
        !matches!(job.output, Output::OutDir(_)) && files.iter().all(|file| file.is_file());
    if is_packaged && is_checked_in {
        return Ok(());
    }
    watch(&job.grammar);
    files.iter().for_each(|file| watch(file));
    let source = job.source()?;
    // The stamp is there to keep diffs quiet. A module in `OUT_DIR` is in no diff.
    if is_checked_in && job.is_current(&source) {
        return Ok(());
    }
    let keep = || {
        warn(&format!(
            "the module of {} is out of date, but read-only; it is used as it is",
            source.name()
        ));
        Ok(())
    };
    let is_read_only =
        |path: &Path| fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly());
    if is_checked_in && files.iter().filter_map(|file| file.parent()).any(is_read_only) {
        return keep();
    }

    let generated = job.generate(&source)?;
    warn(&generated.warnings().to_string());
    match generated.write() {
        Ok(written) => date_like(&job.grammar, &written),
        Err(project::Error::Write(_, error))
            if is_checked_in
                && matches!(
                    error.kind(),
                    io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem
                ) =>
        {
            return keep();
        }
        Err(error) => return Err(error),
    }
    Ok(())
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
pub struct Error(Problem);

enum Problem {
    Project(project::Error),
    SharedModule(PathBuf, PathBuf),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Problem::Project(error) => error.fmt(f),
            Problem::SharedModule(first, second) => write!(
                f,
                "error: {} and {} would have the same module\n  = help: give one a `module` under [[package.metadata.gazelle.grammar]] in Cargo.toml",
                first.display(),
                second.display()
            ),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
