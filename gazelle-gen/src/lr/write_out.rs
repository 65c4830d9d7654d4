//! Writes `?` and `*` out in place where that removes a conflict.
//!
//! As a rule of its own, an empty `x?` has to be reduced before the parser has read anything after
//! it. So `a = X? Y Z | Y V` has a conflict on `Y`: the parser cannot yet tell whether to reduce an
//! empty `X?`. *Written out* as `a = X Y Z | Y Z | Y V`, it has no such reduction and no conflict.
//!
//! Writing everything out would make the grammar much larger, so this module runs *trials*. A trial
//! writes out the uses of sugar that take part in a conflict, and builds the automaton again. It is
//! kept only if fewer conflicts remain.
//!
//! `x* % sep` and `%%` are written out in the same way, and also where the conflict is about where
//! the list ends. Forks are applied afterwards, so a conflict that will be forked counts here like
//! any other.

use std::collections::BTreeSet;

use super::chains::reshaped;
use super::conflicts::ConflictKey;
use super::{Automaton, Conflict, Item, StateId};
use crate::Settings;
use crate::diagnostic::Diagnostic;
use crate::grammar::chains::{Chaining, Position};
use crate::grammar::{Expansion, Grammar, Production, RuleKind, Symbol};
use crate::syntax::ConflictKind;

/// Uses of sugar, each given by where it stands in an alternative.
type Uses = BTreeSet<Position>;

/// The budget for all trials together. A trial is charged for its productions and its states, which
/// allows hundreds of trials for most grammars.
const TRIAL_STATES: usize = 200_000;
/// The least that a trial is charged for its productions, however small the grammar is.
const LEAST_COST: usize = 200;
/// In a long run of options, writing one out tends to move the conflict on to the next, and each
/// step costs a trial. Once this many uses in an alternative are written out, the rest of the run
/// is written out at once. Without chains, an alternative would exceed the limits before it got so
/// far.
const MANY_USES: usize = 17;

/// Builds the automaton. Also returns the grammar that it belongs to, which has other productions
/// than the given one if any sugar was written out.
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
    // The number after `expect` may count conflicts that only a chain can remove. Removing them
    // could change the language that the author has accepted, so see if the number is right without
    // chains.
    let chaining = Chaining { is_off: true, ..Chaining::default() };
    let unchained = built.0.with_expansion(Expansion { chaining, ..Expansion::default() })?;
    Ok(write_out(unchained, settings).ok().filter(is_as_expected).unwrap_or(built))
}

fn write_out(grammar: Grammar, settings: &Settings) -> Result<(Grammar, Automaton), Diagnostic> {
    let automaton = Automaton::build(&grammar, settings)?;
    // The canonical construction finds the same conflicts as the usual one, so trials use the
    // faster.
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
    /// What is left of the budget for trials.
    pub budget: usize,
}

impl Trials {
    /// Writes out the sugar of a parser wherever that leaves fewer conflicts.
    pub fn write_out(&mut self, mut best: (Grammar, Automaton)) -> (Grammar, Automaton) {
        let everything: Uses = suspects(&best, &BTreeSet::new()).into_iter().flatten().collect();
        if everything.is_empty() {
            return best;
        }
        // Try all suspects at once first. If that removes every conflict, nothing else has to be
        // tried.
        if let Some(clean) = self
            .attempt(&best, &everything)
            .filter(|(_, automaton)| automaton.findings.before_forking.is_empty())
        {
            best = clean;
        }
        // Otherwise go conflict by conflict. Each time round, `best` has the fewest conflicts so
        // far, and no set of uses is tried twice.
        let mut tried = BTreeSet::new();
        while let Some(uses) = suspects(&best, &BTreeSet::new())
            .into_iter()
            .find(|uses| self.budget > 0 && tried.insert(uses.clone()))
        {
            best = self.attempt(&best, &uses).unwrap_or(best);
        }
        best
    }

    /// Builds the parser for an expansion, and reshapes its chains until they no longer affect how
    /// any conflict is settled. Returns `None` if that exceeds a limit.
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

    /// Writes out `uses`, and then any sugar that their conflicts move on to. Returns the result
    /// only if it has fewer conflicts than `base`.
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
        // Each time round, `more` has the sugar that is still involved in a conflict. The conflicts
        // that had nothing to do with `uses` are left for other attempts.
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

/// Adds the options that directly follow each use, if [`MANY_USES`] earlier uses in its alternative
/// are written out already.
fn with_followers(grammar: &Grammar, mut uses: Uses) -> Uses {
    for (alternative, position) in uses.clone() {
        let done = grammar.expansion.written_out.range((alternative, 0)..(alternative, position));
        if done.count() >= MANY_USES {
            let symbols = &grammar.alternatives[alternative].symbols;
            let is_option = |&later: &usize| {
                let Symbol::Rule(rule) = symbols[later] else { return false };
                grammar.rules[rule].written_out.is_some() && grammar.rules[rule].nullable
            };
            let followers = (position..symbols.len()).take_while(is_option);
            uses.extend(followers.map(|later| (alternative, later)));
        }
    }
    uses
}

/// For each conflict that involves sugar and is not `ignored`, the uses of sugar that take part in
/// it.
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

/// The uses of sugar that take part in a conflict. For each of its reductions that writing out
/// could avoid, they are found in the states where that sugar started, as the items with their dot
/// before it.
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
        // Written-out sugar gives no precedence, so writing out an operator rule would change the
        // grammar's meaning.
        RuleKind::List(..) => !rule.is_operator,
        _ => production.symbols.is_empty() && rule.written_out.is_some(),
    }
}

/// The states from which reading `symbols` leads to a state that has the conflict.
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
