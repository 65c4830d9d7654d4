//! Nullable, FIRST and FOLLOW, each by a worklist, so that a long chain of rules is no worse than a short one.

use super::{AlternativeId, Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Worklist};

pub(super) fn rules_in(symbols: &[Symbol]) -> impl Iterator<Item = RuleId> + '_ {
    symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Rule(rule) => Some(rule),
        Symbol::Terminal(_) => None,
    })
}

/// The rules that `next` leads to from `roots`, and the roots.
pub(super) fn reach<Next: Iterator<Item = RuleId>>(
    rules: usize,
    roots: impl Iterator<Item = RuleId>,
    next: impl Fn(RuleId) -> Next,
) -> IndexVec<RuleId, bool> {
    let mut reached = IndexVec::filled(rules, false);
    let mut pending: Vec<RuleId> = roots.collect();
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(next(rule));
        }
    }
    reached
}

/// The rules that derive some string of the `allowed` terminals, which may be the empty one.
pub(super) fn rules_deriving(
    grammar: &Grammar,
    allowed: impl Fn(TerminalId) -> bool,
) -> IndexVec<RuleId, bool> {
    let mut users: IndexVec<RuleId, Vec<AlternativeId>> =
        IndexVec::filled(grammar.rules.len(), Vec::new());
    let mut unproven: IndexVec<AlternativeId, usize> = IndexVec::default();
    let mut proven = Vec::new();
    for (id, alternative) in grammar.alternatives.iter() {
        rules_in(&alternative.symbols).for_each(|rule| users[rule].push(id));
        let count = alternative
            .symbols
            .iter()
            .filter(|&&symbol| !matches!(symbol, Symbol::Terminal(terminal) if allowed(terminal)))
            .count();
        unproven.push(count);
        proven.extend((count == 0).then_some(alternative.rule));
    }
    let mut derives = IndexVec::filled(grammar.rules.len(), false);
    while let Some(rule) = proven.pop() {
        if !std::mem::replace(&mut derives[rule], true) {
            for &user in &users[rule] {
                unproven[user] -= 1;
                proven.extend((unproven[user] == 0).then_some(grammar.alternatives[user].rule));
            }
        }
    }
    derives
}

pub(super) fn first_sets(grammar: &Grammar) -> IndexVec<RuleId, TerminalSet> {
    let mut flow = Flow::new(grammar);
    for alternative in grammar.alternatives.values() {
        for &symbol in &alternative.symbols {
            match symbol {
                Symbol::Terminal(terminal) => flow.sets[alternative.rule].insert(terminal),
                Symbol::Rule(rule) => flow.into[rule].push(alternative.rule),
            }
            if !grammar.is_nullable(symbol) {
                break;
            }
        }
    }
    flow.settle()
}

pub(super) fn follow_sets(grammar: &Grammar) -> IndexVec<RuleId, TerminalSet> {
    let mut flow = Flow::new(grammar);
    for alternative in grammar
        .alternatives
        .values()
        .filter(|alternative| grammar.rules[alternative.rule].reachable)
    {
        for (position, &symbol) in alternative.symbols.iter().enumerate() {
            if let Symbol::Rule(rule) = symbol
                && grammar.add_first(&alternative.symbols[position + 1..], &mut flow.sets[rule])
            {
                flow.into[alternative.rule].push(rule);
            }
        }
    }
    flow.settle()
}

/// A set for each rule, and the sets that each is included in.
struct Flow {
    sets: IndexVec<RuleId, TerminalSet>,
    into: IndexVec<RuleId, Vec<RuleId>>,
}

impl Flow {
    fn new(grammar: &Grammar) -> Self {
        let rules = grammar.rules.len();
        Self {
            sets: IndexVec::filled(rules, TerminalSet::new(grammar.terminals.len())),
            into: IndexVec::filled(rules, Vec::new()),
        }
    }

    fn settle(mut self) -> IndexVec<RuleId, TerminalSet> {
        // Rules mostly use later ones, so going backwards settles most sets in one visit.
        let mut pending = Worklist::empty(self.sets.len());
        self.sets.ids().rev().for_each(|rule| pending.push(rule));
        while let Some(rule) = pending.pop() {
            let set = self.sets[rule].clone();
            for &target in &self.into[rule] {
                if self.sets[target].add_all(&set) {
                    pending.push(target);
                }
            }
        }
        self.sets
    }
}
