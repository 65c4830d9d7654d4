//! Files, the standard streams, and how a command ends.

use std::io::{self, IsTerminal, Read, Write};
use std::{fs, path::Path};

use gazelle_gen::diagnostic::{Diagnostics, Source, Style};
use gazelle_gen::project;

pub enum Failure {
    /// The grammar, the input or a check failed, and that has been said.
    Refused,
    /// Wrong usage, or a file that cannot be read or written.
    Trouble(String),
    /// Whoever read our output has seen enough.
    PipeClosed,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn usage(message: impl std::fmt::Display) -> Self {
        Self::Trouble(format!("error: {message}"))
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        show(&diagnostics);
        Self::Refused
    }
}

impl From<project::Error> for Failure {
    fn from(error: project::Error) -> Self {
        match error {
            project::Error::Invalid(diagnostics) => diagnostics.into(),
            project::Error::InTheWay(_) | project::Error::UnknownGrammar { .. } => {
                complain(&error.to_string());
                Self::Refused
            }
            other => Self::Trouble(other.to_string()),
        }
    }
}

/// For writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::usage(format_args!("cannot write the output: {error}")),
        }
    }
}

pub fn verdict(passed: bool) -> Outcome {
    if passed { Ok(()) } else { Err(Failure::Refused) }
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn refuse_input_as_output(output: &Path, input: &Path) -> Outcome {
    let file = |path: &Path| path.canonicalize().ok().filter(|_| !is_standard(path));
    if file(input).is_some_and(|input| Some(input) == file(output)) {
        let name = output.display();
        return Err(Failure::usage(format_args!("{name} is the input; name another output")));
    }
    Ok(())
}

fn read_with(path: &Path, read: fn(Box<dyn Read>) -> io::Result<Vec<u8>>) -> Outcome<Vec<u8>> {
    let bytes = if is_standard(path) {
        read(Box::new(io::stdin()))
    } else {
        fs::File::open(path).and_then(|file| read(Box::new(file)))
    };
    bytes.map_err(|error| Failure::usage(format_args!("cannot read {}: {error}", name(path))))
}

/// Stops just past the limit on a grammar's size.
pub fn read_grammar(path: &Path) -> Outcome<Vec<u8>> {
    read_with(path, Source::read_bytes)
}

pub fn read_input(path: &Path) -> Outcome<Vec<u8>> {
    read_with(path, |mut from| {
        let mut bytes = Vec::new();
        from.read_to_end(&mut bytes).map(|_| bytes)
    })
}

pub fn print(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    Ok(out.write_all(text.as_bytes()).and_then(|()| out.flush())?)
}

/// Writes a line to standard error, which may be closed too.
pub fn complain(message: &str) {
    _ = writeln!(io::stderr(), "{message}");
}

pub fn show(diagnostics: &Diagnostics) {
    let colored = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    _ = io::stderr().write_all(
        diagnostics.render(if colored { Style::Colored } else { Style::Plain }).as_bytes(),
    );
}
