//! `report`, `diff` and `sample`.

use std::path::PathBuf;

use gazelle_gen::lr::StateId;
use gazelle_gen::report::Report;
use gazelle_gen::sample::Sampler;
use gazelle_gen::{Compiled, diff, sample};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use crate::progress;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show a grammar's sets, states, conflicts, class, table sizes and diagrams
    #[command(after_help = "Examples:\n  gazelle-gen report calc.gzl\n  \
        gazelle-gen report calc.gzl --format html -o calc.html\n  \
        gazelle-gen report calc.gzl --format dot --state 7 | dot -Tsvg > state.svg")]
    Report(ReportArgs),
    /// Show what a change to a grammar means for its API, conflicts and language
    #[command(after_help = "Examples:\n  gazelle-gen diff old.gzl new.gzl\n  \
        git show HEAD:calc.gzl | gazelle-gen diff - calc.gzl\n\n\
        Exit status: 0 no difference was found; 1 one was; 2 trouble, such as a bad grammar.")]
    Diff(DiffArgs),
    /// Print random sentences that a grammar's parser accepts
    #[command(after_help = "Examples:\n  gazelle-gen sample json.gzl --count 20 --seed 7\n  \
        gazelle-gen sample calc.gzl --tokens | gazelle-gen parse calc.gzl --tokens --lines")]
    Sample(SampleArgs),
}

#[derive(clap::Args)]
pub struct ReportArgs {
    #[command(flatten)]
    grammar: GrammarFile,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// With `--format dot`: draw only this state and its neighbours
    #[arg(long, value_name = "N")]
    state: Option<u32>,
    /// How many transitions away from that state to go
    #[arg(long, value_name = "N", default_value_t = 1, requires = "state")]
    radius: usize,
    /// Where to write the report
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    construction: Construction,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Html,
}

#[derive(clap::Args)]
pub struct DiffArgs {
    /// The grammar as it was
    #[arg(value_name = "OLD.gzl")]
    old: PathBuf,
    /// The grammar as it is
    #[arg(value_name = "NEW.gzl")]
    new: PathBuf,
    /// The budget of the search for sentences
    #[arg(long, value_name = "N", default_value_t = diff::Options::default().steps)]
    steps: usize,
    #[command(flatten)]
    construction: Construction,
}

#[derive(clap::Args)]
pub struct SampleArgs {
    #[command(flatten)]
    grammar: GrammarFile,
    /// How many sentences
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most tokens added to those that a sentence needs
    #[arg(long, value_name = "N", default_value_t = sample::Options::default().size)]
    size: usize,
    /// The start rule [default: the first]
    #[arg(long, value_name = "R")]
    start: Option<String>,
    /// Print terminal names, as `parse --tokens` reads them, even if text could be made
    #[arg(long)]
    tokens: bool,
    /// End each sentence with a zero byte, for grammars whose text has line breaks
    #[arg(long)]
    null: bool,
    #[command(flatten)]
    construction: Construction,
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Report(args) => report(&args),
        Command::Diff(args) => compare(&args),
        Command::Sample(args) => sample(&args),
    }
}

fn report(args: &ReportArgs) -> Outcome {
    if args.state.is_some() && args.format != Format::Dot {
        return Err(Failure::usage("--state needs --format dot"));
    }
    io::refuse_input_as_output(&args.output, &args.grammar.path)?;
    if args.output.extension().is_some_and(|extension| extension == "gzl") {
        return Err(Failure::usage("a report is no grammar; name another output than a .gzl file"));
    }
    let compiled = args.construction.compile(&args.grammar)?;
    let text = progress::showing("making the report", || {
        let report = Report::new(&compiled);
        match (args.format, args.state) {
            (Format::Text, _) => Ok(report.text()),
            (Format::Json, _) => Ok(report.json()),
            (Format::Html, _) => Ok(report.html()),
            (Format::Dot, None) => Ok(report.dot()),
            (Format::Dot, Some(state)) => {
                report.dot_around(StateId::new(state as usize), args.radius).ok_or(state)
            }
        }
    });
    let text = text.map_err(|state| {
        let last = compiled.automaton().states().len() - 1;
        Failure::usage(format_args!("there is no state {state}; they go from 0 to {last}"))
    })?;
    if io::is_standard(&args.output) {
        return io::print(&text);
    }
    std::fs::write(&args.output, text).map_err(|error| {
        Failure::usage(format_args!("cannot write {}: {error}", args.output.display()))
    })
}

fn compare(args: &DiffArgs) -> Outcome {
    if io::is_standard(&args.old) && io::is_standard(&args.new) {
        return Err(Failure::usage("the two grammars cannot both be standard input"));
    }
    // Status 1 means that the grammars differ, so a bad one must not end with it.
    let compile = |path: &PathBuf| -> Outcome<Compiled> {
        let compiled = args.construction.compile(&GrammarFile { path: path.clone() });
        compiled.map_err(|failure| match failure {
            Failure::Refused => Failure::usage(format_args!("cannot compare {}", io::name(path))),
            other => other,
        })
    };
    let (old, new) = (compile(&args.old)?, compile(&args.new)?);
    let mut options = diff::Options::default();
    options.steps = args.steps;
    let changes = progress::showing("searching for sentences", || diff::diff(&old, &new, &options));
    match io::print(&changes.to_string()) {
        Ok(()) | Err(Failure::PipeClosed) => io::verdict(changes.is_empty()),
        trouble => trouble,
    }
}

fn sample(args: &SampleArgs) -> Outcome {
    /// Sentences are printed in batches, so that progress never shares a line with them.
    const BATCH_BYTES: usize = 1 << 20;

    let compiled = args.construction.compile(&args.grammar)?;
    let mut options = sample::Options::default();
    (options.seed, options.size, options.tokens) = (args.seed, args.size, args.tokens);
    options.start.clone_from(&args.start);
    let sampler = progress::showing("sampling", || Sampler::new(&compiled, &options));
    let sampler = sampler.map_err(|error| sample_failure(&compiled, &error))?;
    if compiled.has_unexpected_conflicts() {
        io::complain(
            "warning: the grammar has unresolved conflicts, so the default choices are used; `gazelle-gen check` explains them",
        );
    }
    let terminals = compiled.grammar().terminals();
    if !args.tokens && !sampler.writes_text() && terminals.values().any(|t| t.pattern.is_some()) {
        io::complain(
            "note: these are tokens, because a terminal has no text of its own or the text does not lex back",
        );
    }

    let end = if args.null { '\0' } else { '\n' };
    let mut lines = sampler.take(args.count).map(|sentence| format!("{sentence}{end}"));
    loop {
        let mut batch = String::new();
        progress::showing("sampling", || {
            while batch.len() < BATCH_BYTES
                && let Some(line) = lines.next()
            {
                batch += &line;
            }
        });
        if batch.is_empty() {
            return Ok(());
        }
        io::print(&batch)?;
    }
}

fn sample_failure(compiled: &Compiled, error: &sample::Error) -> Failure {
    if let sample::Error::UnknownStart(_) = error {
        let grammar = compiled.grammar();
        let names: Vec<&str> = grammar
            .starts()
            .iter()
            .map(|start| grammar.rules()[start.rule].name.as_str())
            .collect();
        return Failure::usage(format_args!("{error}; the grammar has {}", names.join(", ")));
    }
    io::complain(&format!("error: {error}"));
    Failure::Refused
}
