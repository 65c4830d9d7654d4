//! A parser for preprocessed C11.
//!
//! ```
//! let parsed = c11::parse("typedef int T; T * p; int f(int T) { T * *p; }");
//! assert!(parsed.errors.is_empty());
//! let outline = parsed.value.unwrap();
//! assert_eq!(outline.names[0], ("T", c11::Meaning::Type));
//! assert_eq!(outline.operations, [37..43]);
//! ```

mod actions;
pub mod grammar;

mod scan;
mod scopes;

use gazelle_runtime::{ParseError, Recovered};

use actions::Analysis;
pub use actions::Outline;
use grammar::{Terminal, TerminalKind};

use scan::Scanner;
pub use scopes::Meaning;

/// Parses a translation unit, and repairs its mistakes.
pub fn parse(text: &str) -> Recovered<Outline<'_>> {
    push_all(text).expect("only actions fail under recovery, and ours never do").located(text)
}

fn push_all(text: &str) -> Result<Recovered<Outline<'_>>, ParseError> {
    let analysis = &mut Analysis::new(text);
    let mut parser = grammar::Parser::new().recovering();
    for lexeme in Scanner::new(text) {
        match lexeme {
            Err(error) => parser.skip_text(error),
            Ok(name) if name.kind == TerminalKind::Name => {
                let range = name.range.clone();
                parser.push_lexeme(name, analysis)?;
                // This looks the name up once the actions that it completes have run.
                parser.push_either(
                    [Terminal::Type, Terminal::Variable],
                    range,
                    Analysis::classify,
                    analysis,
                )?;
            }
            Ok(other) => parser.push_lexeme(other, analysis)?,
        }
    }
    parser.finish(analysis)
}
