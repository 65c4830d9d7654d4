//! A small linter for Lua, on the tree that the option `ast = true` generates.

mod linter;

use std::{env, fs, process::ExitCode};

use gazelle_runtime::ParseError;
use lua::grammar::ast;

/// The reports on one file: its syntax errors, or else what the linter finds.
fn reports(name: &str, text: &str) -> Vec<String> {
    let parsed = ast::parse_recovering(text);
    // A repaired tree is a guess, and warnings about a guess would mislead.
    let Some(chunk) = parsed.value.filter(|_| parsed.errors.is_empty()) else {
        return parsed.errors.iter().map(|error| error.diagnostic(text).render(name)).collect();
    };
    let report = |finding: linter::Finding| {
        ParseError::custom(finding.message, finding.range).diagnostic(text).render(name)
    };
    linter::check(&chunk).into_iter().map(report).collect()
}

fn main() -> ExitCode {
    if env::args_os().len() < 2 {
        eprintln!("usage: lua-lint FILE...");
        return ExitCode::from(2);
    }
    let mut status = 0;
    for path in env::args_os().skip(1) {
        let name = path.to_string_lossy();
        let (messages, failure) = match fs::read_to_string(&path) {
            Ok(text) => (reports(&name, &text), 1),
            Err(error) => (vec![format!("{name}: error: {error}")], 2),
        };
        for message in messages {
            eprintln!("{message}");
            status = status.max(failure);
        }
    }
    ExitCode::from(status)
}
