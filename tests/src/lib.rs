//! What the tests share: random grammars, independent references, and scratch crates.

pub mod contested;
pub mod corpus;
pub mod earley;
pub mod featured;
pub mod ledger;
pub mod random;
pub mod scratch;
pub mod sugared;
pub mod textbook;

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

/// Compares `actual` with the file at `path`, or with `UPDATE_SNAPSHOTS` set, writes it there.
pub fn assert_snapshot(path: &Path, actual: &str) {
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(path, actual).unwrap();
    }
    let expected = std::fs::read_to_string(path).unwrap_or_default();
    let difference =
        expected.lines().zip(actual.lines()).find(|(expected, actual)| expected != actual);
    assert!(
        expected == actual,
        "{} differs, first at {difference:#?}; UPDATE_SNAPSHOTS=1 rewrites it",
        path.display()
    );
}

/// The files in `folder` with this extension, in order. There must be one.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    files.sort();
    assert!(!files.is_empty(), "no .{extension} file in {}", folder.display());
    files
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryPage;
