//! What the tests share: seeded randomness, random grammars, and access to the corpus.

pub mod corpus;
pub mod random;

use std::path::{Path, PathBuf};

use gazelle_gen::grammar::Grammar;
use gazelle_gen::{Compiled, Settings};
use gazelle_runtime::dynamic::{Event, Language, Start, Token};

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate lies in the workspace").into()
}

/// Reads and compiles a grammar that has no mistakes. It may have conflicts.
pub fn compile(text: &str) -> Compiled {
    gazelle_gen::compile(Grammar::parse(text).unwrap(), &Settings::default()).unwrap()
}

/// What a parser makes of a list of tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The alternatives that were reduced, in order, as `rule.label`.
    Accepted(Vec<String>),
    /// A token, or the end of input, was refused.
    Refused {
        /// Its index.
        at: usize,
        /// The terminals that would have been accepted, sorted, with `$` for the end of input.
        expected: Vec<String>,
    },
}

/// Runs the engine on the terminals of these names.
pub fn verdict(language: &Language, tokens: &[impl AsRef<str>]) -> Verdict {
    let mut parser = language.event_parser(Start::default());
    let mut reductions = Vec::new();
    for name in tokens.iter().map(|name| Some(name.as_ref())).chain([None]) {
        let terminal = name.map(|name| {
            language.terminal(name).unwrap_or_else(|| panic!("no terminal is called {name}"))
        });
        let events = match terminal {
            Some(terminal) => parser.push(Token::new(terminal)),
            None => parser.finish(),
        };
        match events {
            Ok(events) => {
                for event in events {
                    if let Event::Reduce { production, .. } = event {
                        reductions.extend(
                            language
                                .alternatives(*production)
                                .map(|(rule, label)| format!("{rule}.{label}")),
                        );
                    }
                }
            }
            Err(error) => {
                let mut expected: Vec<String> = error.expected().map(String::from).collect();
                expected.sort();
                return Verdict::Refused { at: error.token_index(), expected };
            }
        }
    }
    Verdict::Accepted(reductions)
}
