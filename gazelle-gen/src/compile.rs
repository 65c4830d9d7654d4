//! The stages from a checked grammar to its parser, in one call.

use gazelle_runtime::dynamic::Language;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::explain::{self, Examples};
use crate::grammar::Grammar;
use crate::lexer::{self, LexerDfa};
use crate::lr::{self, Automaton};
use crate::syntax::ConflictKind;
use crate::table;

/// How automata are built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Builds every canonical LR(1) state before merging. That is slower, and behaves the same.
    pub canonical: bool,
    /// The most LR states before merging. It also bounds their memory, at 1 KiB each on average.
    pub max_states: usize,
    /// The most lexer states before merging.
    pub max_lexer_states: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { canonical: false, max_states: 500_000, max_lexer_states: 50_000 }
    }
}

/// A grammar with its parser and lexer. It may still have conflicts: see [`check`](Self::check).
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(crate) grammar: Grammar,
    pub(crate) automaton: Automaton,
    pub(crate) lexer: LexerDfa,
    pub(crate) settings: Settings,
    lexer_warnings: Vec<Diagnostic>,
}

/// Builds a grammar's parser and lexer.
///
/// # Errors
///
/// For bad patterns, and for automata that pass the limits in `settings`. Conflicts are no error
/// here: the shift wins, or else the earliest reduction.
pub fn compile(grammar: Grammar, settings: &Settings) -> Result<Compiled, Diagnostics> {
    let source = grammar.source.clone();
    let mut lexer_warnings = Vec::new();
    let lexer = lexer::build(&grammar, settings, &mut lexer_warnings)
        .map_err(|errors| Diagnostics::new(&source, errors))?;
    let (grammar, automaton) = lr::build_writing_out(grammar, settings)
        .map_err(|error| Diagnostics::new(&source, vec![error]))?;
    Ok(Compiled { grammar, automaton, lexer, settings: *settings, lexer_warnings })
}

impl Compiled {
    /// The grammar, with `?` and `*` written out where that removed a conflict.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The parser's states and conflicts.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// All warnings, and an error for each conflict that `expect` does not cover.
    pub fn check(&self, examples: Examples) -> Diagnostics {
        let mut list = explain::diagnose(&self.grammar, &self.automaton, &self.settings, examples);
        list.extend(self.grammar.warnings.iter().chain(&self.lexer_warnings).cloned());
        list.extend(crate::fallback::warnings(self));
        list.extend(crate::fallback::shared_tokens(self));
        Diagnostics::new(&self.grammar.source, list)
    }

    /// Whether there is a conflict that `expect` does not cover.
    pub fn has_unexpected_conflicts(&self) -> bool {
        let is_unexpected = |kind| {
            self.automaton.count(kind) > 0 && !self.automaton.is_as_expected(&self.grammar, kind)
        };
        ConflictKind::ALL.into_iter().any(is_unexpected)
            || self.automaton.conflicts().iter().any(|conflict| !conflict.counted)
    }

    /// An explanation of each of the automaton's conflicts, in their order.
    pub fn explain(&self) -> Vec<explain::Explanation> {
        explain::explain_all(&self.grammar, &self.automaton, self.automaton.conflicts())
    }

    /// An explanation of each of the automaton's [forks](Automaton::forks), in their order.
    pub fn explain_forks(&self) -> Vec<explain::Explanation> {
        explain::explain_all(&self.grammar, &self.automaton, self.automaton.forks())
    }

    /// The tables, ready for the runtime to parse with.
    pub fn language(&self) -> Language {
        table::language(&self.grammar, &self.automaton, &self.lexer)
    }
}
