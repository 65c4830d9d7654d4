//! `generate` and `scaffold`.

use std::path::{Path, PathBuf};

use gazelle_gen::project::{self, Freshness, Job, Manifest, Output};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use crate::{progress, workspace};

#[derive(clap::Args)]
pub struct Args {
    /// The grammars [default: all of the package or workspace]
    #[arg(value_name = "G.gzl")]
    grammars: Vec<PathBuf>,
    /// Where the module goes: a folder, one .rs file, or `-`
    #[arg(short, long, value_name = "DIR|FILE.rs")]
    output: Option<PathBuf>,
    /// Write nothing, and fail if a module is out of date
    #[arg(long)]
    check: bool,
    /// Ignore stamps: generate even where one matches, or is another grammar's
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    construction: Construction,
}

/// One module to write or check.
struct Task {
    job: Job,
    from_stdin: bool,
    to_stdout: bool,
}

impl Task {
    fn new(mut job: Job, from_stdin: bool, args: &Args) -> Self {
        let to_stdout = args.output.as_deref().map_or(from_stdin, io::is_standard);
        job.settings = args.construction.apply(job.settings);
        match &args.output {
            _ if to_stdout => job.output = Output::File("-".into()),
            Some(path) => job.output = Output::at(path.clone()),
            None => {}
        }
        Self { job, from_stdin, to_stdout }
    }

    fn is_on_disk(&self) -> bool {
        !self.to_stdout && !matches!(self.job.output, Output::OutDir(_))
    }
}

pub fn run(args: &Args) -> Outcome {
    let mut tasks = Vec::new();
    // A grammar or a module that is rejected does not stop the others.
    let mut passed = true;
    let mut record = |outcome: Outcome| match outcome {
        Err(Failure::Refused) => {
            passed = false;
            Ok(())
        }
        other => other,
    };
    for file in args.grammars.iter().map(|path| GrammarFile { path: path.clone() }) {
        let jobs = if args.output.is_some() { vec![file.job()?] } else { file.jobs()? };
        tasks.extend(jobs.into_iter().map(|job| Task::new(job, io::is_standard(&file.path), args)));
    }
    if args.grammars.is_empty() {
        for job in jobs_here(args)? {
            record(job.map(|job| tasks.push(Task::new(job, false, args))).map_err(Failure::from))?;
        }
    }
    if args.output.is_some() && tasks.len() > 1 {
        return Err(Failure::usage("--output is for one grammar at a time"));
    }
    let on_disk: Vec<&Job> =
        tasks.iter().filter(|task| task.is_on_disk()).map(|task| &task.job).collect();
    for (index, job) in on_disk.iter().enumerate() {
        on_disk[..index].iter().try_for_each(|other| job.check_apart_from(other))?;
    }
    for task in &tasks {
        record(generate(task, args))?;
    }
    io::verdict(passed)
}

/// The jobs of the package or workspace that the working directory is in.
fn jobs_here(args: &Args) -> Outcome<Vec<Result<Job, project::Error>>> {
    let mut jobs = Vec::new();
    for folder in workspace::packages_here()? {
        let manifest = Manifest::read(&folder)?;
        // `--output` is for one grammar, and its module from an earlier run must not count as another.
        if args.output.is_some() && !manifest.jobs().is_empty() {
            jobs.extend(manifest.jobs().iter().cloned().map(Ok));
        } else {
            jobs.extend(manifest.all_jobs());
        }
    }
    if jobs.is_empty() {
        return Err(Failure::usage(
            "no grammar is named, and no package here has one\n  = help: name one, or list it under [[package.metadata.gazelle.grammar]] in Cargo.toml",
        ));
    }
    Ok(jobs)
}

fn generate(task: &Task, args: &Args) -> Outcome {
    let job = &task.job;
    if task.to_stdout && args.check {
        return Err(Failure::usage(
            "--check needs a module to compare with; name it with --output",
        ));
    }
    let source =
        if task.from_stdin { GrammarFile { path: "-".into() }.source()? } else { job.source()? };
    if task.is_on_disk() && !args.force {
        match job.freshness(&source) {
            Freshness::Current => return Ok(()),
            Freshness::OtherGenerator if args.check => {
                io::complain(&format!(
                    "note: the module of {} matches it, but another version of Gazelle generated it",
                    source.name()
                ));
                return Ok(());
            }
            _ => {}
        }
    }
    if task.is_on_disk() && !task.from_stdin && !args.check && !args.grammars.is_empty() {
        spare_other_grammars(job, args)?;
    }

    let generated = progress::showing("generating", || job.generate(&source))?;
    io::show(generated.warnings());
    if task.to_stdout {
        return io::print(&generated.texts().concat());
    }
    if !task.is_on_disk() {
        io::complain(&format!(
            "{} is fine; its module goes to OUT_DIR, where only the build script writes",
            source.name()
        ));
        return Ok(());
    }
    let stale = generated.stale_files();
    if args.check {
        for path in &stale {
            let detail = if path.exists() { "" } else { " (it does not exist)" };
            io::complain(&format!("error: {} is out of date{detail}", shown(path)));
        }
        if !stale.is_empty() {
            io::complain(
                "  = help: run `gazelle-gen generate` without --check, and commit the result",
            );
        }
        return io::verdict(stale.is_empty());
    }
    let written = generated.write()?;
    for path in &stale {
        let verb = if written.contains(path) { "wrote" } else { "removed" };
        io::complain(&format!("{verb} {}", shown(path)));
    }
    Ok(())
}

/// Keeps one grammar from taking the module of another.
fn spare_other_grammars(job: &Job, args: &Args) -> Outcome {
    let refuse = |error: project::Error| {
        Failure::Trouble(format!("{error}\n  = help: or pass --force to replace the module"))
    };
    // A mistake in the manifest of the package that is written to is not this command's concern.
    let package = job.output.files().first().and_then(|file| Manifest::find(file).ok()?);
    if let Some(package) = package.filter(|_| !args.force) {
        package.check_unclaimed(job).map_err(refuse)?;
    }
    let Some(other) = job.displaced_grammar() else { return Ok(()) };
    // A place that was asked for by name may be a scratch file that serves one grammar after another.
    if args.output.is_none() && !args.force {
        return Err(refuse(project::Error::SharedModule(other, job.grammar.clone())));
    }
    io::complain(&format!(
        "warning: this replaces the module of {}; two grammars cannot have the same module",
        shown(&other)
    ));
    Ok(())
}

fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

pub fn scaffold(file: &GrammarFile) -> Outcome {
    io::print(&gazelle_gen::emit::scaffold(&file.read()?, &file.job()?.output.module_name()))
}
