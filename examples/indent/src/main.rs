//! Reads indented settings on standard input, and prints each with its full name and its value.

mod evaluate;
mod grammar;
#[cfg(test)]
mod tests;

use std::io::{self, Read, Write};
use std::process::ExitCode;

use gazelle_runtime::ParseError;

use evaluate::{Evaluator, Setting};

/// Values and types are walked recursively, so they must not nest without bound.
const MAX_DEPTH: usize = 500;

fn parse(text: &str) -> Result<Vec<Setting>, ParseError> {
    grammar::Parser::new().with_max_depth(MAX_DEPTH).parse(text, &mut Evaluator::default())
}

fn main() -> io::Result<ExitCode> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let parsed = match str::from_utf8(&bytes).map_err(|invalid| invalid.valid_up_to()) {
        Ok(text) => parse(text),
        Err(at) => Err(ParseError::invalid_text("this is not UTF-8", at..at)),
    };
    match parsed {
        Ok(settings) => {
            for (path, value) in settings {
                writeln!(io::stdout(), "{path} = {value}")?;
            }
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            eprintln!("{}", error.diagnostic(&text).render("stdin"));
            Ok(ExitCode::FAILURE)
        }
    }
}
