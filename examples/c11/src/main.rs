//! Checks the syntax of preprocessed C files, and reports every error in them.

use std::io::{self, Write};
use std::{env, fs, path::Path, process::ExitCode};

use gazelle_runtime::ParseError;

/// Reports on one file, and says whether it is fine.
fn check(path: &Path) -> io::Result<bool> {
    let name = path.to_string_lossy();
    let bytes = fs::read(path)?;
    let text = String::from_utf8_lossy(&bytes);
    if let Err(invalid) = str::from_utf8(&bytes) {
        let at = invalid.valid_up_to();
        let error = ParseError::invalid_text("this is not UTF-8", at..at);
        writeln!(io::stderr(), "{}", error.diagnostic(&text).render(&name))?;
        return Ok(false);
    }
    let parsed = c11::parse(&text);
    for error in &parsed.errors {
        writeln!(io::stderr(), "{}", error.diagnostic(&text).render(&name))?;
    }
    let Some(outline) = parsed.value.filter(|_| parsed.errors.is_empty()) else { return Ok(false) };
    writeln!(io::stdout(), "{name}: {} names at file scope", outline.names.len())?;
    Ok(true)
}

fn main() -> ExitCode {
    if env::args_os().len() < 2 {
        eprintln!("usage: c11 FILE...");
        return ExitCode::from(2);
    }
    let mut status = 0;
    for path in env::args_os().skip(1) {
        match check(path.as_ref()) {
            Ok(true) => {}
            Ok(false) => status = status.max(1),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::from(2),
            Err(error) => {
                eprintln!("{}: error: {error}", path.display());
                status = 2;
            }
        }
    }
    ExitCode::from(status)
}
