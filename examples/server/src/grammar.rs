//! Loading the grammar.

use std::{error::Error, fs::File, path::Path, sync::Arc};

use gazelle_gen::diagnostic::Source;
use gazelle_gen::{Settings, explain::Examples, grammar::Grammar};
use gazelle_runtime::dynamic::Start;

use crate::Parser;

/// A parser for the grammar in the file `path`, which begins at the rule `start`, or else at the
/// first start rule.
///
/// # Errors
///
/// It fails where `gazelle-gen check` does, and with the same words. It also fails if the grammar
/// has no lexer, or if `start` is not one of its start rules.
pub fn load(path: &Path, start: Option<&str>) -> Result<Parser, Box<dyn Error>> {
    let name = path.to_string_lossy();
    let bytes = File::open(path)
        .and_then(Source::read_bytes)
        .map_err(|error| format!("error: cannot read {name}: {error}"))?;
    let grammar = Grammar::read(&Source::decode(&name, &bytes)?)?;
    if grammar.terminals().values().all(|terminal| terminal.pattern.is_none()) {
        let message = format!("error: no terminal of {name} has a pattern, so it cannot read text");
        return Err(message.into());
    }
    let compiled = gazelle_gen::compile(grammar, &Settings::default())?;
    // The search for examples is slow, and is needed only to explain a conflict that is an error.
    if compiled.check(Examples::Skip).has_errors() {
        return Err(compiled.check(Examples::Search).into());
    }
    let language = compiled.language();
    let start = match start {
        Some(rule) => language
            .start(rule)
            .ok_or_else(|| format!("error: `{rule}` is not a start rule of {name}"))?,
        None => Start::default(),
    };
    Ok(Parser::new(Arc::new(language), start))
}
