//! What the two grammars have in common: terminals, and alternatives made of them.

use super::change::DiffEntry;
use crate::Compiled;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use crate::index::{IndexVec, Map, id_type};

id_type! {
    /// A terminal of either grammar, or of both.
    pub(super) Letter
}

/// One grammar's terminals as letters.
pub(super) struct Alphabet<'g> {
    pub grammar: &'g Grammar,
    pub letters: IndexVec<TerminalId, Letter>,
    pub terminals: IndexVec<Letter, Option<TerminalId>>,
}

impl<'g> Alphabet<'g> {
    /// Terminals are the same if their names are. A renamed one is known by its pattern.
    pub fn pair(old: &'g Grammar, new: &'g Grammar) -> [Self; 2] {
        let names = |grammar: &'g Grammar| -> Map<&str, TerminalId> {
            grammar.terminals.iter().map(|(id, terminal)| (terminal.name.as_str(), id)).collect()
        };
        let (old_names, new_names) = (names(old), names(new));
        let mut dropped: Map<String, TerminalId> = (old.terminals.iter())
            .filter(|(_, terminal)| !new_names.contains_key(terminal.name.as_str()))
            .filter_map(|(id, terminal)| Some((terminal.pattern.as_ref()?.to_string(), id)))
            .collect();
        let mut count = old.terminals.len();
        let new_letters = new.terminals.values().map(|terminal| {
            let named = old_names.get(terminal.name.as_str()).copied();
            let same = named.or_else(|| dropped.remove(&terminal.pattern.as_ref()?.to_string()));
            count += usize::from(same.is_none());
            Letter::new(same.map_or(count - 1, TerminalId::index))
        });
        let new_letters: IndexVec<TerminalId, Letter> = new_letters.collect();
        let old_letters = (0..old.terminals.len()).map(Letter::new).collect();
        [(old, old_letters), (new, new_letters)].map(|(grammar, letters)| {
            let mut terminals = IndexVec::filled(count, None);
            letters.iter().for_each(|(terminal, &letter)| terminals[letter] = Some(terminal));
            Self { grammar, letters, terminals }
        })
    }

    /// Text that is the same in both grammars for the same rule with the same symbols.
    pub fn key(&self, rule: RuleId, symbols: &[Symbol]) -> String {
        let word = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => self.letters[terminal].index().to_string(),
            Symbol::Rule(_) => self.grammar.name(symbol).into(),
        };
        let words: Vec<String> = symbols.iter().map(word).collect();
        format!("{} = {}", self.grammar.rules[rule].name, words.join(" "))
    }

    /// The unresolved conflicts and the forks, each known by its terminal and its alternatives.
    pub fn conflicts(&self, compiled: &Compiled) -> Vec<DiffEntry> {
        let grammar = self.grammar;
        let describe = |verb: &str, productions: Vec<ProductionId>| -> Vec<(String, String)> {
            let mut lines: Vec<(String, String)> = (productions.into_iter())
                .map(|production| {
                    let id = grammar.productions[production].alternative();
                    let alternative = &grammar.alternatives[id];
                    let key = self.key(alternative.rule, &alternative.symbols);
                    (format!("{verb} {key}"), format!("{verb} {}", grammar.show_alternative(id)))
                })
                .collect();
            lines.sort();
            lines.dedup();
            lines
        };
        let unresolved = compiled.automaton().conflicts().iter().map(|conflict| ("", conflict));
        let forks = compiled.automaton().forks().iter().map(|fork| ("forked ", fork));
        let entries = unresolved.chain(forks).map(|(forked, conflict)| {
            let shifts = conflict.shifts.iter().map(|item| item.production).collect();
            let lines =
                [describe("reduce", conflict.reductions.clone()), describe("shift", shifts)];
            let (keys, texts): (Vec<_>, Vec<_>) = lines.into_iter().flatten().unzip();
            let terminal = grammar.show(Symbol::Terminal(conflict.terminal));
            DiffEntry {
                key: format!(
                    "{forked}{}\n{}",
                    self.letters[conflict.terminal].index(),
                    keys.join("\n")
                ),
                text: format!("{forked}{} on {terminal}: {}", conflict.kind, texts.join(", or ")),
            }
        });
        entries.collect()
    }
}
