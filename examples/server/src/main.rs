//! Serves the language of a grammar to an editor, over standard input and output.

use std::io::{self, Write};
use std::{env, error::Error, path::Path, process::ExitCode};

use lsp_server::Connection;
use server::Ending;

fn run(grammar: &Path, start: Option<&str>) -> Result<(), Box<dyn Error>> {
    let parser = server::load(grammar, start)?;
    let (connection, threads) = Connection::stdio();
    let ending = server::serve(&connection, parser);
    if ending == Ending::OutputClosed {
        // The thread that reads may wait for ever, so it is not joined.
        return Err("error: the editor has stopped reading".into());
    }
    drop(connection);
    threads.join().map_err(|error| format!("error: the connection has failed: {error}"))?;
    match ending {
        Ending::ShutDown => Ok(()),
        _ => Err("error: the editor has left without a `shutdown` request".into()),
    }
}

fn main() -> ExitCode {
    // Standard output belongs to the protocol. Editors keep standard error in a log.
    let fail = |status: u8, message: &str| {
        _ = writeln!(io::stderr(), "{}", message.trim_end());
        ExitCode::from(status)
    };
    // Some editors add `--stdio`, to choose what is the only transport here.
    let arguments: Vec<_> = env::args_os().skip(1).filter(|it| it != "--stdio").collect();
    let has_flag = arguments.iter().any(|it| it.as_encoded_bytes().starts_with(b"-"));
    if has_flag || !(1..=2).contains(&arguments.len()) {
        return fail(2, "usage: gazelle-lsp GRAMMAR.gzl [START_RULE]");
    }
    let start = arguments.get(1).map(|name| name.to_string_lossy());
    match run(arguments[0].as_ref(), start.as_deref()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => fail(1, &error.to_string()),
    }
}
