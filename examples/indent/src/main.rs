//! Reads indented settings on standard input, and prints each with its full name and its value.

mod evaluate;
mod grammar;
mod layout;
mod token;

use std::io::{self, Read, Write};
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    match layout::parse(&text) {
        Ok(settings) => {
            for (path, value) in settings {
                writeln!(io::stdout(), "{path} = {value}")?;
            }
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            eprintln!("{}", error.report("stdin", &text));
            Ok(ExitCode::FAILURE)
        }
    }
}
