//! The list of commands, and how the command line chooses one.

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::args::GrammarFile;
use crate::{check, generate, parse, tools, yacc};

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
