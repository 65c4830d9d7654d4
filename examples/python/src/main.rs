//! Prints the classes and functions of Python files, with their line numbers.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use python_outline::{Definition, ast, outline};

/// Prints one file's outline, as far as its mistakes allow. Returns whether it had none.
fn print_outline(path: &Path, out: &mut impl Write) -> io::Result<bool> {
    let path_name = path.display().to_string();
    let text = match fs::read_to_string(path) {
        Ok(text) => text,
        Err(error) => {
            writeln!(io::stderr(), "error: cannot read {path_name}: {error}")?;
            return Ok(false);
        }
    };
    let recovered = ast::parse_recovering(&text);
    for error in &recovered.errors {
        writeln!(io::stderr(), "{}", error.diagnostic(&text).render(&path_name))?;
    }
    let definitions = recovered.value.iter().flat_map(|module| outline(module, &text));
    for Definition { kind, name, line, depth } in definitions {
        writeln!(out, "{line:>5}  {}{kind} {name}", "    ".repeat(depth))?;
    }
    Ok(recovered.errors.is_empty())
}

fn print_outlines(paths: &[PathBuf]) -> io::Result<bool> {
    let (mut out, mut are_valid) = (BufWriter::new(io::stdout().lock()), true);
    for path in paths {
        if paths.len() > 1 {
            writeln!(out, "{}:", path.display())?;
        }
        are_valid &= print_outline(path, &mut out)?;
        out.flush()?;
    }
    Ok(are_valid)
}

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        eprintln!("usage: python-outline FILE...");
        return ExitCode::from(2);
    }
    match print_outlines(&paths) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        // The reader, such as `head`, has seen enough.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
