//! A calculator prompt with operators that the user defines.

mod calculator;
mod grammar;
mod session;

use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

use session::Session;

/// Runs until the input ends, and says whether all of it was fine.
fn run() -> io::Result<bool> {
    let (mut output, mut messages) = (io::stdout(), io::stderr());
    let is_interactive = io::stdin().is_terminal();
    let mut lines = io::stdin().lock().split(b'\n');
    let mut session = Session::default();
    let mut is_fine = true;
    loop {
        if is_interactive {
            write!(messages, "{}", if session.is_complete() { "> " } else { ". " })?;
        }
        let line = lines.next().transpose()?;
        let outcome = match &line {
            Some(line) => session.read(&String::from_utf8_lossy(line)),
            None => session.finish(),
        };
        for value in session.take_results() {
            writeln!(output, "{value}")?;
        }
        if let Err(report) = outcome {
            writeln!(messages, "{report}")?;
            is_fine = false;
        }
        if line.is_none() {
            return Ok(is_fine);
        }
    }
}

fn main() -> io::Result<ExitCode> {
    Ok(if run()? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
