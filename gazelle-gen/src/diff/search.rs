//! The bounded search for inputs on which two parsers differ.
//!
//! Each grammar proposes inputs in three ways: all its shortest sentences; the shortest sentence
//! through each production, and through each production in each place where its rule is used; and
//! random derivations. What is found is then shortened for as long as it shows the same difference.

use std::collections::BTreeMap;

use super::alphabet::Alphabet;
use super::judge::{Difference, Input, Judge};
use crate::grammar::{Production, ProductionId, ProductionPrecedence, RuleId, Symbol, TerminalId};
use crate::index::{IndexVec, Set};
use crate::sample::{Budget, Coverage, Deriver, Marks, Rng, Steering, shortest_first};

/// How many choices of marks are tried for an input with `prec` or `conflict` terminals.
const MARKINGS: usize = 16;
/// The spare tokens of a random derivation.
const RANDOM_SIZE: usize = 12;

struct Search<'a> {
    judge: &'a Judge<'a>,
    marks: Marks,
    rng: Rng,
    found: BTreeMap<Difference, Input>,
}

/// The shortest input found for each kind of difference. `goals` are the old and the new.
pub(super) fn search(
    judge: &Judge<'_>,
    goals: [RuleId; 2],
    steps: usize,
) -> BTreeMap<Difference, Input> {
    let marks = Marks::new(&judge.sides.each_ref().map(|side| side.alphabet.grammar));
    let mut search = Search { judge, marks, rng: Rng(0), found: BTreeMap::new() };
    let share = |sixteenths: usize| Budget(steps / 16 * sixteenths);
    let [old, new] = &judge.sides;
    for (side, other, goal) in [(old, new, goals[0]), (new, old, goals[1])] {
        let mut budget = share(1);
        for terminals in shortest_first(side.language, side.start, share(1)) {
            if budget.is_spent() {
                break;
            }
            search.propose(side.alphabet, &terminals, &mut budget);
        }
        let deriver = Deriver::new(side.alphabet.grammar, goal);
        search.each_production(side.alphabet, other.alphabet, &deriver, share(4));
        search.at_random(side.alphabet, &deriver, share(2));
    }
    let shorten = |(difference, input)| (difference, shortened(judge, difference, input, share(1)));
    search.found.into_iter().map(shorten).collect()
}

impl Search<'_> {
    fn each_production(
        &mut self,
        alphabet: &Alphabet<'_>,
        other: &Alphabet<'_>,
        deriver: &Deriver<'_>,
        mut budget: Budget,
    ) {
        let known: Set<String> = fingerprints(other).collect();
        let changed: IndexVec<ProductionId, bool> =
            fingerprints(alphabet).map(|fingerprint| !known.contains(&fingerprint)).collect();
        let productions = || deriver.productions.iter().copied();
        let alone = |wanted: bool| {
            let changed = &changed;
            productions().filter(move |&each| changed[each] == wanted).map(|each| (each, None))
        };
        let nested = || {
            productions()
                .flat_map(|inner| deriver.uses_of(inner).iter().map(move |&at| (inner, at)))
        };
        // What has changed goes first, because a large grammar uses up the budget.
        let nested_with = |changes: usize| {
            let changed = &changed;
            let count = move |one, other| usize::from(changed[one]) + usize::from(changed[other]);
            nested()
                .take(budget.0)
                .filter(move |(inner, at)| count(*inner, at.production) == changes)
                .map(|(inner, at)| (inner, Some(at)))
        };
        let candidates = (alone(true).chain(nested_with(2)).chain(nested_with(1)))
            .chain(alone(false))
            .chain(nested_with(0));
        for (production, place) in candidates {
            if budget.is_spent() {
                break;
            }
            if let Some(terminals) = deriver.shortest_with(production, place, &mut budget) {
                self.propose(alphabet, &terminals, &mut budget);
            }
        }
    }

    fn at_random(&mut self, alphabet: &Alphabet<'_>, deriver: &Deriver<'_>, mut budget: Budget) {
        let mut coverage = Coverage::new(alphabet.grammar, &[]);
        while budget.spend(1).is_some() {
            let steering = Steering { coverage: &mut coverage, rng: &mut self.rng };
            if let Some(terminals) = steering.derive(deriver, RANDOM_SIZE, &mut budget) {
                self.propose(alphabet, &terminals, &mut budget);
            }
        }
    }

    fn propose(&mut self, from: &Alphabet<'_>, terminals: &[TerminalId], budget: &mut Budget) {
        for _ in 0..MARKINGS {
            let marked = |&terminal: &TerminalId| {
                let letter = from.letters[terminal];
                let mark = self.judge.sides.iter().rev().find_map(|side| {
                    let terminal = side.alphabet.terminals[letter]?;
                    self.marks.pick(&side.alphabet.grammar.terminals[terminal], &mut self.rng)
                });
                (letter, mark)
            };
            let input: Input = terminals.iter().map(marked).collect();
            let has_marks = input.iter().any(|(_, mark)| mark.is_some());
            if let Some(difference) = self.judge.compare(&input, budget)
                && self.found.get(&difference).is_none_or(|best| input.len() < best.len())
            {
                self.found.insert(difference, input);
            }
            if !has_marks || budget.is_spent() {
                break;
            }
        }
    }
}

/// For each production, its symbols and all that settles its conflicts.
fn fingerprints(alphabet: &Alphabet<'_>) -> impl Iterator<Item = String> {
    let grammar = alphabet.grammar;
    let rank = |level| (grammar.levels[level].number, grammar.levels[level].associativity);
    grammar.productions.values().map(move |production: &Production| {
        let own = match production.precedence {
            Some(ProductionPrecedence::Static(level)) => Some(rank(level)),
            _ => None,
        };
        let terminals = production.symbols.iter().filter_map(|&symbol| match symbol {
            Symbol::Terminal(id) => {
                Some((grammar.terminals[id].modifier, grammar.terminals[id].level.map(rank)))
            }
            Symbol::Rule(_) => None,
        });
        let key = alphabet.key(production.rule, &production.symbols);
        let marks: Vec<(bool, i32)> = (production.origin.alternatives().into_iter())
            .map(|id| (grammar.alternatives[id].fork.is_some(), grammar.alternatives[id].weight))
            .filter(|&marks| marks != (false, 0))
            .collect();
        format!("{key} {own:?} {} {marks:?} {:?}", production.prefer, terminals.collect::<Vec<_>>())
    })
}

/// Drops runs of tokens, the longest first, while the difference stays.
fn shortened(
    judge: &Judge<'_>,
    difference: Difference,
    mut input: Input,
    mut budget: Budget,
) -> Input {
    loop {
        let length = input.len();
        let runs =
            (1..=length).rev().flat_map(|run| (0..=length - run).map(move |at| at..at + run));
        let mut shorter = runs.map(|run| [&input[..run.start], &input[run.end..]].concat());
        let found = shorter.find(|shorter| {
            budget.is_spent() || judge.compare(shorter, &mut budget) == Some(difference)
        });
        match found {
            Some(shorter) if !budget.is_spent() => input = shorter,
            _ => return input,
        }
    }
}
