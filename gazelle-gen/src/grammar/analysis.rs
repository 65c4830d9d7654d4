//! The classic properties of rules: which are nullable (can match the empty text), which terminals
//! can begin a rule (its FIRST set), and which can come after it (its FOLLOW set).
//!
//! Each is the least solution of a set of constraints. The textbook method sweeps over the whole
//! grammar until nothing changes, and can need a sweep for each rule in a long line of rules that
//! use each other. Here a worklist revisits only the rules that a change affects.
//!
//! For example, `a = b? C` puts `C` into the FIRST set of `a`, and adds the constraint that this
//! set includes the FIRST set of `b?`. Whenever the latter grows, `a` is updated.
//!
//! See Aho, Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools", chapter 4.

use super::{AlternativeId, Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Worklist};

pub(super) fn rules_in(symbols: &[Symbol]) -> impl Iterator<Item = RuleId> + '_ {
    symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Rule(rule) => Some(rule),
        Symbol::Terminal(_) => None,
    })
}

/// For each rule, whether it is one of `roots` or can be reached from one by following `next`.
pub(super) fn reach<Successors: Iterator<Item = RuleId>>(
    rules: usize,
    roots: impl Iterator<Item = RuleId>,
    next: impl Fn(RuleId) -> Successors,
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

/// For each rule, whether it can match some sequence of `allowed` terminals. If no terminal is
/// allowed, these are the nullable rules. If all are, they are the rules that match anything at
/// all.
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
    // Each time round, `unproven` counts, for each alternative, the terminals that are not allowed
    // and the uses of rules not yet in `derives`. An alternative whose count reaches 0 proves its
    // rule.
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
    flow.solve()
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
    flow.solve()
}

/// A set of terminals for each rule, with constraints between the sets.
struct Flow {
    sets: IndexVec<RuleId, TerminalSet>,
    /// For each rule, the rules whose sets must include its set.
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

    /// Grows the sets until all constraints hold.
    fn solve(mut self) -> IndexVec<RuleId, TerminalSet> {
        // Rules mostly use rules that are written later, so going backwards finishes most FIRST
        // sets in one visit.
        let mut pending = Worklist::empty(self.sets.len());
        self.sets.ids().rev().for_each(|rule| pending.push(rule));
        // Each time round, the constraints hold for the set of every rule that is not pending.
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
