//! The `gazelle-gen` command.

mod args;
mod check;
mod command;
mod generate;
mod io;
mod parse;
mod progress;
mod tools;
mod workspace;
mod yacc;

use std::process::ExitCode;

use command::Command;
use io::{Failure, Outcome};

fn main() -> ExitCode {
    match run(command::parse()) {
        Ok(()) | Err(Failure::PipeClosed) => ExitCode::SUCCESS,
        Err(Failure::Refused) => ExitCode::from(1),
        Err(Failure::Trouble(message)) => {
            io::complain(&message);
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Generate(args) => generate::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Parse(args) => parse::run(&args),
        Command::Scaffold(args) => generate::scaffold(&args),
        Command::Yacc(command) => yacc::run(command),
        Command::Tools(command) => tools::run(command),
        Command::Completions { shell } => io::print(&command::completions(shell)),
    }
}
