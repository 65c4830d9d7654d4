//! What a change to a grammar means: for the generated API, the conflicts and the language.
//!
//! ```
//! use gazelle_gen::diff::{Change, Finding, Options, diff};
//! use gazelle_gen::{Settings, compile, grammar::Grammar};
//!
//! let old = Grammar::parse("start s; terminals { A, B } s = A B => one;")?;
//! let new = Grammar::parse("start s; terminals { A, B } s = A B => one | B => two;")?;
//! let settings = Settings::default();
//! let changes = diff(&compile(old, &settings)?, &compile(new, &settings)?, &Options::default());
//! assert_eq!(changes.api, [Change::Added("variant S::Two".into())]);
//! assert_eq!(changes.examples[0].finding, Finding::OnlyNew);
//! assert_eq!(changes.examples[0].tokens, ["B"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alphabet;
mod api;
mod change;
mod example;
mod judge;
mod search;
mod tree;

pub use change::Change;
pub use example::{Example, Finding};

use std::collections::BTreeMap;
use std::fmt;

use crate::Compiled;
use crate::grammar::{Grammar, Start};
use alphabet::Alphabet;
use judge::{Difference, Judge, Side};

/// How far [`diff`] searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The budget of the search for sentences. A step is about one symbol derived or parsed.
    pub steps: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { steps: 4_000_000 }
    }
}

/// How two grammars differ. It prints as `gazelle-gen diff` shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// Types, variants, parsers and `Lex` methods of the generated module.
    pub api: Vec<Change>,
    /// Spellings, `skip`s, fragments, modes and `layout`.
    pub patterns: Vec<Change>,
    /// Unresolved conflicts, expected or not, and forks, whose text starts with `forked`.
    pub conflicts: Vec<Change>,
    /// At most one sentence for each kind of [`Finding`]. That one is missing proves nothing.
    pub examples: Vec<Example>,
}

/// Compares two grammars. Unresolved conflicts are settled by the default choices.
pub fn diff(old: &Compiled, new: &Compiled, options: &Options) -> Diff {
    let alphabets = Alphabet::pair(old.grammar(), new.grammar());
    let mut conflicts = change::changes(&alphabets[0].conflicts(old), &alphabets[1].conflicts(new));
    // A conflict whose terminals are only spelled otherwise is the same conflict.
    conflicts.retain(|change| !matches!(change, Change::Altered { .. }));
    let mut changes = change::changes(&api::items(old.grammar()), &api::items(new.grammar()));
    changes.extend(api::relabelled(&alphabets));
    Diff {
        api: changes,
        patterns: change::changes(&api::patterns(old.grammar()), &api::patterns(new.grammar())),
        conflicts,
        examples: examples([old, new], &alphabets, options.steps),
    }
}

fn examples(compiled: [&Compiled; 2], alphabets: &[Alphabet<'_>; 2], steps: usize) -> Vec<Example> {
    let languages = compiled.map(Compiled::language);
    let pairs = paired_starts(alphabets[0].grammar, alphabets[1].grammar);
    let mut best: BTreeMap<Difference, Example> = BTreeMap::new();
    for starts in &pairs {
        let name = |side: usize| &alphabets[side].grammar.rules[starts[side].rule].name;
        let judge = Judge::new([0, 1].map(|side| Side {
            alphabet: &alphabets[side],
            language: &languages[side],
            start: languages[side].start(name(side)).unwrap_or_default(),
            start_name: name(side),
        }));
        let found = search::search(&judge, starts.map(|start| start.goal), steps / pairs.len());
        for (difference, input) in found {
            if best.get(&difference).is_none_or(|known| input.len() < known.tokens.len()) {
                best.extend(judge.example(&input).map(|example| (difference, example)));
            }
        }
    }
    best.into_values().collect()
}

/// Start rules of one name, and the two defaults unless each has such a partner.
fn paired_starts(old: &Grammar, new: &Grammar) -> Vec<[Start; 2]> {
    let partner = |start: &Start| {
        let name = &old.rules[start.rule].name;
        Some([*start, *new.starts.iter().find(|other| new.rules[other.rule].name == *name)?])
    };
    let mut pairs: Vec<[Start; 2]> = old.starts.iter().filter_map(partner).collect();
    let defaults = [old.starts[0], new.starts[0]];
    let is_paired = |side: usize| pairs.iter().any(|pair| pair[side].rule == defaults[side].rule);
    if !is_paired(0) || !is_paired(1) {
        pairs.insert(0, defaults);
    }
    pairs
}

impl Diff {
    /// Whether no difference was found.
    pub fn is_empty(&self) -> bool {
        [&self.api, &self.patterns, &self.conflicts].iter().all(|changes| changes.is_empty())
            && self.examples.is_empty()
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sections =
            [("API", &self.api), ("Patterns", &self.patterns), ("Conflicts", &self.conflicts)];
        for (title, changes) in sections.into_iter().filter(|(_, changes)| !changes.is_empty()) {
            writeln!(f, "{title}")?;
            for change in changes {
                match change {
                    Change::Added(text) => writeln!(f, "  + {text}")?,
                    Change::Removed(text) => writeln!(f, "  - {text}")?,
                    Change::Altered { old, new } => writeln!(f, "  ~ {old}\n    is now {new}")?,
                }
            }
            writeln!(f)?;
        }

        writeln!(f, "Sentences")?;
        let mut missing =
            ["is newly accepted", "is no longer accepted", "groups differently"].map(Some);
        for Example { start, tokens, finding } in &self.examples {
            let sentence = if tokens.is_empty() { "(no tokens)".into() } else { tokens.join(" ") };
            let (kind, title) = match finding {
                Finding::OnlyNew => (Difference::OnlyNew, "only the new grammar accepts"),
                Finding::OnlyOld => (Difference::OnlyOld, "only the old grammar accepts"),
                Finding::Regrouped { .. } => (Difference::Regrouped, "this groups differently"),
            };
            missing[kind as usize] = None;
            writeln!(f, "  {title}, as `{start}`: {sentence}")?;
            if let Finding::Regrouped { old, new } = finding {
                writeln!(f, "    old: {old}\n    new: {new}")?;
            }
        }
        let missing: Vec<&str> = missing.into_iter().flatten().collect();
        if !missing.is_empty() {
            writeln!(f, "  none was found that {}", missing.join(", or that "))?;
            writeln!(f, "  the search is bounded, so that is no proof")?;
        }
        Ok(())
    }
}
