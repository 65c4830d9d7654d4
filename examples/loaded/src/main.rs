//! Loads a grammar at run time, and parses the tokens on the command line with it.

mod feed;
mod tokens;

use std::io::{self, Write};
use std::{env, error::Error, fs::File, path::Path, process::ExitCode};

use gazelle_gen::diagnostic::Source;
use gazelle_gen::{Settings, explain::Examples, grammar::Grammar};
use gazelle_runtime::dynamic::{Cst, Language, Visit};

fn load(path: &Path) -> Result<Language, Box<dyn Error>> {
    let name = path.to_string_lossy();
    let bytes = File::open(path)
        .and_then(Source::read_bytes)
        .map_err(|error| format!("{name}: error: {error}"))?;
    let grammar = Grammar::read(&Source::decode(&name, &bytes)?)?;
    let compiled = gazelle_gen::compile(grammar, &Settings::default())?;
    let diagnostics = compiled.check(Examples::Search);
    if diagnostics.has_errors() {
        return Err(diagnostics.into());
    }
    if !diagnostics.is_empty() {
        eprintln!("{diagnostics}");
    }
    Ok(compiled.language())
}

/// The tree on one line, with each token's text, or else its name.
fn show(tree: &Cst<'_>, text: &str) -> String {
    let piece = |visit: Visit<'_>| match visit {
        Visit::Enter(node) => format!(" ({}", node.label().unwrap_or(node.name())),
        Visit::Token(node) => {
            let written = text[node.range()].split('@').next().unwrap_or_default();
            format!(" {}", written.split_once(':').map_or(written, |(_, text)| text).trim_end())
        }
        Visit::Leave(_) => ")".into(),
    };
    tree.root().walk().map(piece).collect::<String>().trim_start().into()
}

fn run(path: &Path, text: &str) -> Result<(), Box<dyn Error>> {
    let language = load(path)?;
    // The input is a list of terminals' names, so its errors are shown in the grammar's terms.
    let tree =
        feed::parse(&language, text).map_err(|error| error.report("tokens", text).to_string())?;
    Ok(writeln!(io::stdout(), "{}", show(&tree, text))?)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [path, text] = &arguments[..] else {
        eprintln!("usage: loaded GRAMMAR.gzl 'NAME[:text][@<n|@>n|@=n] ...'");
        return ExitCode::from(2);
    };
    match run(path.as_ref(), &text.to_string_lossy()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
