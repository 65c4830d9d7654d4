//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use gazelle_gen::Settings;
use gazelle_gen::diagnostic::Source;
use gazelle_gen::grammar::Grammar;
use gazelle_gen::project::{Job, Manifest};

use crate::io::{self, Outcome};
use crate::{check, generate, parse, progress, tools, yacc};

/// Gazelle, an LR(1) parser generator for Rust.
#[derive(Parser)]
#[command(name = "gazelle-gen", version, arg_required_else_help = true)]
#[command(
    after_help = "`gazelle-gen G.gzl` is short for `gazelle-gen generate G.gzl`. `-` is standard input or output.\n\
    Exit status: 0 fine; 1 the grammar, input or check failed; 2 wrong usage or I/O."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the Rust modules of grammars
    #[command(
        after_help = "Examples:\n  gazelle-gen generate calc.gzl -o src/calc\n  gazelle-gen generate --check"
    )]
    Generate(generate::Args),
    /// Show a grammar's errors, warnings and conflicts
    #[command(after_help = "Example:\n  gazelle-gen check calc.gzl")]
    Check(check::Args),
    /// Run a grammar on text, without compiling anything
    #[command(after_help = "Examples:\n  gazelle-gen parse json.gzl data.json\n  \
        echo '1 + 2 * 3' | gazelle-gen parse calc.gzl --prec 'left 1 + -' --prec 'left 2 * /'\n  \
        echo 'NUM:1 OP:+@<1 NUM:2' | gazelle-gen parse calc.gzl --tokens --trace")]
    Parse(parse::Args),
    /// Print Types, Action and Lex implementations to start from
    #[command(after_help = "Example:\n  gazelle-gen scaffold calc.gzl >> src/main.rs")]
    Scaffold(GrammarFile),
    #[command(flatten)]
    Yacc(yacc::Command),
    #[command(flatten)]
    Tools(tools::Command),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(gazelle-gen completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub fn parse() -> Command {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let is_file =
        |word: &str| word == "-" || !word.starts_with('-') && word.contains(['.', '/', '\\']);
    let first = arguments.get(1).map(|first| first.to_string_lossy());
    let is_option =
        |word: &str| word.starts_with('-') && !["-h", "--help", "-V", "--version"].contains(&word);
    if first.is_some_and(|first| is_file(&first) || is_option(&first)) {
        arguments.insert(1, "generate".into());
    }
    Cli::parse_from(arguments).command
}

pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "gazelle-gen", &mut script);
    String::from_utf8_lossy(&script).into()
}

/// How automata are built. What is not given comes from `Cargo.toml`.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Construction")]
pub struct Construction {
    /// Build every canonical LR(1) state before merging: slower, and the same in behaviour
    #[arg(long)]
    canonical: bool,
    /// The most LR states before merging [default: 500000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// The most lexer states before merging [default: 50000]
    #[arg(long, value_name = "N")]
    max_lexer_states: Option<usize>,
}

impl Construction {
    pub fn apply(&self, mut settings: Settings) -> Settings {
        settings.canonical |= self.canonical;
        settings.max_states = self.max_states.unwrap_or(settings.max_states);
        settings.max_lexer_states = self.max_lexer_states.unwrap_or(settings.max_lexer_states);
        settings
    }

    /// Builds a grammar's automata. Its conflicts and warnings are left to the caller.
    pub fn compile(&self, file: &GrammarFile) -> Outcome<gazelle_gen::Compiled> {
        let (grammar, settings) = (file.read()?, self.apply(file.job()?.settings));
        Ok(progress::showing("building the parser", || gazelle_gen::compile(grammar, &settings))?)
    }
}

#[derive(clap::Args)]
pub struct GrammarFile {
    /// The grammar
    #[arg(value_name = "G.gzl")]
    pub path: PathBuf,
}

impl GrammarFile {
    pub fn source(&self) -> Outcome<Source> {
        Ok(Source::decode(&io::name(&self.path), &io::read_grammar(&self.path)?)?)
    }

    pub fn read(&self) -> Outcome<Grammar> {
        Ok(Grammar::read(&self.source()?)?)
    }

    /// The grammar's jobs by the package that lists it here, or else by the one that it lies in.
    pub fn jobs(&self) -> Outcome<Vec<Job>> {
        if io::is_standard(&self.path) {
            return Ok(vec![Job::new("grammar.gzl".as_ref())]);
        }
        let here = Manifest::find(".".as_ref())?.filter(|manifest| manifest.lists(&self.path));
        let manifest =
            if here.is_some() { here } else { Manifest::find(&self.path.with_file_name("."))? };
        Ok(manifest
            .map_or_else(|| vec![Job::new(&self.path)], |manifest| manifest.jobs_for(&self.path)))
    }

    pub fn job(&self) -> Outcome<Job> {
        Ok(self.jobs()?.swap_remove(0))
    }
}
