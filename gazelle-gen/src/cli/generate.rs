//! `generate` and `scaffold`.

use std::path::PathBuf;

use gazelle_gen::project::{Job, Manifest, Output};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use crate::progress;

#[derive(clap::Args)]
pub struct Args {
    /// The grammars [default: all that Cargo.toml lists]
    #[arg(value_name = "G.gzl")]
    grammars: Vec<PathBuf>,
    /// Where the module goes: a folder, one .rs file, or `-`
    #[arg(short, long, value_name = "DIR|FILE.rs")]
    output: Option<PathBuf>,
    /// Write nothing, and fail if a module is out of date
    #[arg(long)]
    check: bool,
    /// Generate even where a module's stamp matches
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    construction: Construction,
}

pub fn run(args: &Args) -> Outcome {
    let mut jobs = Vec::new();
    for file in args.grammars.iter().map(|path| GrammarFile { path: path.clone() }) {
        let listed = if args.output.is_some() { vec![file.job()?] } else { file.jobs()? };
        jobs.extend(listed.into_iter().map(|job| (job, io::is_standard(&file.path))));
    }
    if args.grammars.is_empty() {
        jobs.extend(
            Manifest::find(".".as_ref())?
                .iter()
                .flat_map(Manifest::jobs)
                .map(|job| (job.clone(), false)),
        );
    }
    if jobs.is_empty() {
        return Err(Failure::usage(
            "no grammar is named, and no package here lists one\n  = help: name one, or list it under [[package.metadata.gazelle.grammar]] in Cargo.toml",
        ));
    }
    if args.output.is_some() && jobs.len() > 1 {
        return Err(Failure::usage("--output is for one grammar at a time"));
    }
    for (index, (job, _)) in jobs.iter().enumerate() {
        if let Some((other, _)) = jobs[..index]
            .iter()
            .find(|(other, _)| other.output == job.output && other.grammar != job.grammar)
        {
            return Err(Failure::usage(format_args!(
                "{} and {} would have the same module",
                other.grammar.display(),
                job.grammar.display()
            )));
        }
    }
    let mut passed = true;
    for (job, from_stdin) in jobs {
        match generate(job, from_stdin, args) {
            Err(Failure::Rejected) => passed = false,
            other => other?,
        }
    }
    io::verdict(passed)
}

fn generate(mut job: Job, from_stdin: bool, args: &Args) -> Outcome {
    let to_stdout = args.output.as_deref().map_or(from_stdin, io::is_standard);
    if to_stdout && args.check {
        return Err(Failure::usage(
            "--check needs a module to compare with; name it with --output",
        ));
    }
    job.settings = args.construction.apply(job.settings);
    match &args.output {
        _ if to_stdout => job.output = Output::File("-".into()),
        Some(path) => job.output = Output::at(path.clone()),
        None => {}
    }
    let source =
        if from_stdin { GrammarFile { path: "-".into() }.source()? } else { job.source()? };
    let is_on_disk = !to_stdout && !matches!(job.output, Output::OutDir(_));
    if is_on_disk && !args.force && job.is_current(&source) {
        return Ok(());
    }

    let generated = progress::showing("generating", || job.generate(&source))?;
    io::show(generated.warnings());
    if to_stdout {
        return io::print(&generated.texts().concat());
    }
    if !is_on_disk {
        io::complain(&format!(
            "{} is fine; its module goes to OUT_DIR, where only the build script writes",
            source.name()
        ));
        return Ok(());
    }
    let here = std::env::current_dir().unwrap_or_default();
    let changed = if args.check { generated.stale_files() } else { generated.write()? };
    for path in changed.iter().map(|path| path.strip_prefix(&here).unwrap_or(path).display()) {
        io::complain(&if args.check {
            format!("error: {path} is out of date")
        } else {
            format!("wrote {path}")
        });
    }
    if args.check && !changed.is_empty() {
        io::complain("  = help: run this without --check, and commit the result");
    }
    io::verdict(!args.check || changed.is_empty())
}

pub fn scaffold(file: &GrammarFile) -> Outcome {
    io::print(&gazelle_gen::emit::scaffold(&file.read()?, &file.job()?.output.module_name()))
}
