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
mod guesses;
mod scan;
mod scopes;

use gazelle_runtime::{ParseError, Recovered, RecoveryLimits};

use actions::Analysis;
pub use actions::Outline;
use grammar::{Terminal, TerminalKind};
use guesses::Guesses;
use scan::Scanner;
pub use scopes::Meaning;

/// The most passes over a text with mistakes, after the first.
const CAREFUL_PASSES: usize = 3;

/// Parses a translation unit, and repairs its mistakes.
pub fn parse(text: &str) -> Recovered<Outline<'_>> {
    let mut guesses = Guesses::default();
    // The first pass does not compare repairs, so that the scopes hardly lag.
    let mut hasty = RecoveryLimits::default();
    hasty.lookahead = 0;
    let mut best = pass(text, hasty, &mut guesses);
    if best.errors.is_empty() {
        return best;
    }
    for _ in 0..CAREFUL_PASSES {
        guesses.is_corrected = false;
        let careful = pass(text, RecoveryLimits::default(), &mut guesses);
        if careful.errors.len() <= best.errors.len() {
            best = careful;
        }
        if !guesses.is_corrected {
            break;
        }
    }
    best.located(text)
}

fn pass<'t>(
    text: &'t str,
    limits: RecoveryLimits,
    guesses: &mut Guesses,
) -> Recovered<Outline<'t>> {
    push_all(text, limits, &mut Analysis::new(guesses))
        .expect("only actions fail under recovery, and ours never do")
}

fn push_all<'t>(
    text: &'t str,
    limits: RecoveryLimits,
    analysis: &mut Analysis<'t, '_>,
) -> Result<Recovered<Outline<'t>>, ParseError> {
    let mut parser = grammar::Parser::new().recovering().with_limits(limits);
    for lexeme in Scanner::new(text) {
        match lexeme {
            Err(error) => parser.skip_text(error),
            Ok(name) if name.kind == TerminalKind::Name => {
                parser.push_lexeme(name.clone(), analysis)?;
                // Now the actions that this name completes have run, unless recovery holds it back.
                let meaning = if parser.is_repairing() {
                    analysis.guess(name.text, name.range.start)
                } else {
                    analysis.meaning(name.text)
                };
                let second = match meaning {
                    Meaning::Type => Terminal::Type,
                    Meaning::Variable => Terminal::Variable,
                };
                parser.push_at(second, name.range, analysis)?;
            }
            Ok(other) => parser.push_lexeme(other, analysis)?,
        }
    }
    parser.finish(analysis)
}
