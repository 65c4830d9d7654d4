//! Writes `?` and `*` out in place where that removes a conflict.
//!
//! An empty `x?` is reduced before anything behind it is seen, so `a = X? Y Z | Y V` conflicts on
//! `Y`. As `X Y Z | Y Z | Y V` it does not. Only uses that are in a conflict are tried, and a trial
//! is kept only if it leaves fewer conflicts.

use std::collections::BTreeSet;

use super::conflicts::ConflictKey;
use super::{Automaton, Conflict, Item};
use crate::Settings;
use crate::diagnostic::Diagnostic;
use crate::grammar::{AlternativeId, Grammar, Origin, Symbol};

type Uses = BTreeSet<(AlternativeId, usize)>;

/// The states that all trials together may build: hundreds of trials for most grammars.
const TRIAL_STATES: usize = 200_000;
/// What a trial costs however small its grammar is.
const LEAST_COST: usize = 200;

/// The automaton, and the grammar as it was built.
pub(crate) fn build_writing_out(
    grammar: Grammar,
    settings: &Settings,
) -> Result<(Grammar, Automaton), Diagnostic> {
    let automaton = Automaton::build(&grammar, settings)?;
    if automaton
        .conflicts()
        .iter()
        .all(|conflict| uses_in(&grammar, &automaton, conflict).is_empty())
    {
        return Ok((grammar, automaton));
    }
    // Both constructions find the same conflicts, so the quicker serves for trials.
    let mut trials =
        Trials { settings: Settings { canonical: false, ..*settings }, budget: TRIAL_STATES };
    let mut best = (grammar, automaton);
    let everything: Uses = suspects(&best, &BTreeSet::new()).into_iter().flatten().collect();
    if let Some(clean) =
        trials.attempt(&best, &everything).filter(|(_, automaton)| automaton.conflicts().is_empty())
    {
        best = clean;
    }
    let mut tried = BTreeSet::new();
    while let Some(uses) = suspects(&best, &BTreeSet::new())
        .into_iter()
        .find(|uses| trials.budget > 0 && tried.insert(uses.clone()))
    {
        best = trials.attempt(&best, &uses).unwrap_or(best);
    }
    if settings.canonical {
        best.1 = Automaton::build(&best.0, settings)?;
    }
    Ok(best)
}

struct Trials {
    settings: Settings,
    budget: usize,
}

impl Trials {
    /// Writes `uses` out, and then any sugar that their conflicts move on to.
    fn attempt(
        &mut self,
        base: &(Grammar, Automaton),
        uses: &Uses,
    ) -> Option<(Grammar, Automaton)> {
        let unrelated = base
            .1
            .conflicts()
            .iter()
            .filter(|conflict| uses_in(&base.0, &base.1, conflict).is_disjoint(uses));
        let unrelated: BTreeSet<ConflictKey> =
            unrelated.map(|conflict| conflict.key(&base.0)).collect();
        let mut expansion = base.0.expansion.clone();
        let mut more = uses.clone();
        loop {
            expansion.written_out.append(&mut more);
            let grammar = base.0.with_expansion(expansion.clone()).ok()?;
            self.budget = self.budget.saturating_sub(grammar.productions.len().max(LEAST_COST));
            let automaton = Automaton::build(&grammar, &self.settings).ok()?;
            self.budget = self.budget.saturating_sub(automaton.split.dfa.len());
            let trial = (grammar, automaton);
            more = suspects(&trial, &unrelated).into_iter().flatten().collect();
            if more.is_empty() {
                return (trial.1.conflicts().len() < base.1.conflicts().len()).then_some(trial);
            }
            if self.budget == 0 {
                return None;
            }
        }
    }
}

/// For each conflict but the `ignored`, the uses of sugar whose empty form is in it.
fn suspects(
    (grammar, automaton): &(Grammar, Automaton),
    ignored: &BTreeSet<ConflictKey>,
) -> Vec<Uses> {
    let conflicts =
        automaton.conflicts().iter().filter(|conflict| !ignored.contains(&conflict.key(grammar)));
    conflicts
        .map(|conflict| uses_in(grammar, automaton, conflict))
        .filter(|uses| !uses.is_empty())
        .collect()
}

fn uses_in(grammar: &Grammar, automaton: &Automaton, conflict: &Conflict) -> Uses {
    let reduced = conflict.reductions.iter().map(|&production| &grammar.productions[production]);
    let empty = reduced.filter(|production| {
        production.symbols.is_empty() && grammar.rules[production.rule].written_out.is_some()
    });
    let mut uses = Uses::new();
    for sugar in empty.map(|production| production.rule) {
        let items =
            conflict.all_states.iter().flat_map(|&state| automaton.split.items(grammar, state));
        let is_use = |item: &Item| {
            item.rest(grammar).first() == Some(&Symbol::Rule(sugar))
                && grammar.productions[item.production].rule != sugar
        };
        uses.extend(items.filter(is_use).filter_map(|item| {
            written_at(grammar, &grammar.productions[item.production].origin, 0, item.dot)
        }));
    }
    uses
}

/// The alternative and position that the symbol at `dot` of a production comes from.
fn written_at(
    grammar: &Grammar,
    origin: &Origin,
    offset: usize,
    dot: usize,
) -> Option<(AlternativeId, usize)> {
    let parts = origin.parts(grammar, offset);
    let position = parts.iter().rposition(|part| part.offset <= dot)?;
    match parts[position].expanded {
        Some(inner) => written_at(grammar, inner, parts[position].offset, dot),
        None => Some((origin.alternative, position)),
    }
}
