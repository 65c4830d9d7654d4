//! Builds the parser for a slightly changed grammar, so that a help can be tried before it is
//! given.

use crate::Settings;
use crate::grammar::chains::Chaining;
use crate::grammar::{Expansion, Grammar, RuleId, RuleKind, Symbol};
use crate::lr::{Automaton, Trials};

/// The budget for all variants together, which allows a few trials even for the largest grammars.
const TRIAL_STATES: usize = 60_000;

pub(super) struct Variants<'a> {
    grammar: &'a Grammar,
    trials: Trials,
}

impl<'a> Variants<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &Automaton, settings: &Settings) -> Self {
        let max_states = 4 * automaton.split.dfa.len() + 1000;
        let settings = Settings { canonical: false, max_states, ..*settings };
        Self { grammar, trials: Trials { settings, budget: TRIAL_STATES } }
    }

    /// The parser that the author would get after `edit`. Sugar is written out afresh.
    pub fn edited(&mut self, edit: impl FnOnce(&mut Grammar)) -> Option<(Grammar, Automaton)> {
        (self.trials.budget > 0).then_some(())?;
        let mut grammar = self.grammar.clone();
        edit(&mut grammar);
        let chaining =
            Chaining { is_off: grammar.expansion.chaining.is_off, ..Chaining::default() };
        let plain = self.trials.build(&grammar, Expansion { chaining, ..Expansion::default() })?;
        Some(self.trials.write_out(plain))
    }

    /// The parser that the author would get by making `edit` and marking `rules` as `inline`. It is
    /// `None` if one of them cannot be `inline`.
    pub fn inlining(
        &mut self,
        rules: &[RuleId],
        edit: impl FnOnce(&mut Grammar),
    ) -> Option<(Grammar, Automaton)> {
        let grammar = self.grammar;
        let can_be_inline = |&rule: &RuleId| {
            let written = &grammar.rules[rule];
            let is_recursive = written.productions().any(|production| {
                grammar.productions[production].symbols.contains(&Symbol::Rule(rule))
            });
            written.kind == RuleKind::Written
                && !written.inline
                && !is_recursive
                && grammar.starts.iter().all(|start| start.rule != rule)
        };
        rules.iter().all(can_be_inline).then_some(())?;
        self.edited(|changed| {
            edit(changed);
            // Marking a template as `inline` affects all its uses, which have the same span.
            for (id, other) in grammar.rules.iter() {
                changed.rules[id].inline |= other.kind == RuleKind::Written
                    && rules.iter().any(|&rule| grammar.rules[rule].span == other.span);
            }
        })
    }

    /// The parser with exactly this expansion.
    pub fn expanded(&mut self, expansion: Expansion) -> Option<(Grammar, Automaton)> {
        (self.trials.budget > 0).then_some(())?;
        self.trials.build(self.grammar, expansion)
    }
}

/// The names of the definitions of these rules, without the arguments of templates.
pub(super) fn definitions<'g>(grammar: &'g Grammar, rules: &[RuleId]) -> Vec<&'g str> {
    let mut names: Vec<&str> =
        rules.iter().filter_map(|&rule| grammar.rules[rule].name.split('<').next()).collect();
    names.dedup();
    names
}
