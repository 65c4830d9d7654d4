//! Writes `?` and `*` out in place where that removes a conflict.
//!
//! An empty `x?` is reduced before anything behind it is seen, so `a = X? Y Z | Y V` conflicts on
//! `Y`. As `X Y Z | Y Z | Y V` it does not. Only uses that are in a conflict are tried, and a trial
//! is kept only if it leaves fewer conflicts. `x* % sep` and `%%` are written out in the same way,
//! also where the conflict is about their end. Forks come afterwards, and so a conflict that will be
//! forked counts here like any other.

use std::collections::BTreeSet;

use super::chains::reshaped;
use super::conflicts::ConflictKey;
use super::{Automaton, Conflict, Item, StateId};
use crate::Settings;
use crate::diagnostic::Diagnostic;
use crate::grammar::chains::{Chaining, Position};
use crate::grammar::{Expansion, Grammar, Production, RuleKind, Symbol};
use crate::syntax::ConflictKind;

type Uses = BTreeSet<Position>;

/// The states that all trials together may build: hundreds of trials for most grammars.
const TRIAL_STATES: usize = 200_000;
/// What a trial costs however small its grammar is.
const LEAST_COST: usize = 200;
/// Once this many uses in one alternative are written out, those that follow without a break are
/// written out together, and no longer cost a trial each. Only chains get so far.
const MANY_USES: usize = 17;

/// The automaton, and the grammar as it was built.
pub(crate) fn build_writing_out(
    grammar: Grammar,
    settings: &Settings,
) -> Result<(Grammar, Automaton), Diagnostic> {
    let is_as_expected = |(grammar, automaton): &(Grammar, Automaton)| {
        ConflictKind::ALL.into_iter().all(|kind| automaton.is_as_expected(grammar, kind))
    };
    let built = write_out(grammar, settings)?;
    let expects_conflicts = built.0.expects.iter().any(|expect| expect.count > 0);
    if built.0.chains.is_empty() || !expects_conflicts || is_as_expected(&built) {
        return Ok(built);
    }
    // The number after `expect` may count conflicts that only a chain can remove. A grammar that
    // accepts those conflicts keeps them, and with them its language.
    let chaining = Chaining { is_off: true, ..Chaining::default() };
    let unchained = built.0.with_expansion(Expansion { chaining, ..Expansion::default() })?;
    Ok(write_out(unchained, settings).ok().filter(is_as_expected).unwrap_or(built))
}

fn write_out(grammar: Grammar, settings: &Settings) -> Result<(Grammar, Automaton), Diagnostic> {
    let automaton = Automaton::build(&grammar, settings)?;
    // Both constructions find the same conflicts, so the quicker serves for trials.
    let mut trials =
        Trials { settings: Settings { canonical: false, ..*settings }, budget: TRIAL_STATES };
    let mut best = trials.write_out((grammar, automaton));
    if settings.canonical && !best.0.expansion.written_out.is_empty() {
        best.1 = Automaton::build(&best.0, settings)?;
    }
    Ok(best)
}

/// Builds parsers for other expansions of a grammar.
pub(crate) struct Trials {
    pub settings: Settings,
    /// The states that may still be built.
    pub budget: usize,
}

impl Trials {
    /// Writes out the sugar of a parser wherever that leaves fewer conflicts.
    pub fn write_out(&mut self, mut best: (Grammar, Automaton)) -> (Grammar, Automaton) {
        let everything: Uses = suspects(&best, &BTreeSet::new()).into_iter().flatten().collect();
        if everything.is_empty() {
            return best;
        }
        if let Some(clean) = self
            .attempt(&best, &everything)
            .filter(|(_, automaton)| automaton.findings.before_forking.is_empty())
        {
            best = clean;
        }
        let mut tried = BTreeSet::new();
        while let Some(uses) = suspects(&best, &BTreeSet::new())
            .into_iter()
            .find(|uses| self.budget > 0 && tried.insert(uses.clone()))
        {
            best = self.attempt(&best, &uses).unwrap_or(best);
        }
        best
    }

    /// The parser for an expansion, with its chains shaped so that they change nothing.
    pub fn build(
        &mut self,
        base: &Grammar,
        mut expansion: Expansion,
    ) -> Option<(Grammar, Automaton)> {
        expansion.chaining = Chaining { is_off: expansion.chaining.is_off, ..Chaining::default() };
        loop {
            let grammar = base.with_expansion(expansion.clone()).ok()?;
            self.budget = self.budget.saturating_sub(grammar.productions.len().max(LEAST_COST));
            let automaton = Automaton::build(&grammar, &self.settings).ok()?;
            self.budget = self.budget.saturating_sub(automaton.split.dfa.len());
            match reshaped(&grammar, &automaton) {
                Some(chaining) => expansion.chaining = chaining,
                None => return Some((grammar, automaton)),
            }
        }
    }

    /// Writes `uses` out, and then any sugar that their conflicts move on to.
    fn attempt(
        &mut self,
        base: &(Grammar, Automaton),
        uses: &Uses,
    ) -> Option<(Grammar, Automaton)> {
        let unrelated = base
            .1
            .findings
            .before_forking
            .iter()
            .filter(|conflict| uses_in(&base.0, &base.1, conflict).is_disjoint(uses));
        let unrelated: BTreeSet<ConflictKey> =
            unrelated.map(|conflict| conflict.key(&base.0)).collect();
        let mut expansion = base.0.expansion.clone();
        let mut more = uses.clone();
        loop {
            expansion.written_out.append(&mut more);
            let trial = self.build(&base.0, expansion.clone())?;
            more = suspects(&trial, &unrelated).into_iter().flatten().collect();
            more = with_followers(&trial.0, more);
            if more.is_empty() {
                return (trial.1.findings.before_forking.len()
                    < base.1.findings.before_forking.len())
                .then_some(trial);
            }
            if self.budget == 0 {
                return None;
            }
        }
    }
}

/// Adds the sugar that directly follows each use in an alternative with [`MANY_USES`].
fn with_followers(grammar: &Grammar, mut uses: Uses) -> Uses {
    for (alternative, position) in uses.clone() {
        let done = grammar.expansion.written_out.range((alternative, 0)..(alternative, position));
        if done.count() >= MANY_USES {
            let symbols = &grammar.alternatives[alternative].symbols;
            let is_option = |&later: &usize| matches!(symbols[later], Symbol::Rule(rule) if grammar.rules[rule].written_out.is_some() && grammar.rules[rule].nullable);
            let followers = (position..symbols.len()).take_while(is_option);
            uses.extend(followers.map(|later| (alternative, later)));
        }
    }
    uses
}

/// For each conflict but the `ignored`, the uses of sugar that take part in it.
fn suspects(
    (grammar, automaton): &(Grammar, Automaton),
    ignored: &BTreeSet<ConflictKey>,
) -> Vec<Uses> {
    let conflicts = automaton
        .findings
        .before_forking
        .iter()
        .filter(|conflict| !ignored.contains(&conflict.key(grammar)));
    conflicts
        .map(|conflict| uses_in(grammar, automaton, conflict))
        .filter(|uses| !uses.is_empty())
        .collect()
}

fn uses_in(grammar: &Grammar, automaton: &Automaton, conflict: &Conflict) -> Uses {
    let reduced = conflict.reductions.iter().map(|&production| &grammar.productions[production]);
    let mut uses = Uses::new();
    for production in reduced.filter(|production| can_be_put_off(grammar, production)) {
        let sugar = production.rule;
        let states = states_before(automaton, conflict, &production.symbols);
        let items = states.iter().flat_map(|&state| automaton.split.items(grammar, state));
        let is_use = |item: &Item| {
            item.rest(grammar).first() == Some(&Symbol::Rule(sugar))
                && grammar.productions[item.production].rule != sugar
        };
        uses.extend(
            items.filter(is_use).flat_map(|item| grammar.written_at(item.production, item.dot)),
        );
    }
    uses
}

/// Whether writing sugar out is tried as a way to avoid this reduction.
fn can_be_put_off(grammar: &Grammar, production: &Production) -> bool {
    let rule = &grammar.rules[production.rule];
    match rule.kind {
        // Written-out sugar carries no precedence, so an operator rule would change its meaning.
        RuleKind::List(..) => !rule.is_operator,
        _ => production.symbols.is_empty() && rule.written_out.is_some(),
    }
}

/// The states from which `symbols` lead to a conflict.
fn states_before(automaton: &Automaton, conflict: &Conflict, symbols: &[Symbol]) -> Vec<StateId> {
    if symbols.is_empty() {
        return conflict.all_states.to_vec();
    }
    let split = &automaton.split;
    let leads_there = |&start: &StateId| {
        let end = symbols.iter().try_fold(start, |state, &symbol| split.target(state, symbol));
        end.is_some_and(|end| conflict.all_states.contains(&end))
    };
    split.core_of.ids().filter(leads_there).collect()
}
