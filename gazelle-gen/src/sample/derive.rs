//! Derivations that pass through a chosen production.
//!
//! They follow the rules alone. A settled conflict can make the parser refuse one, or read it in
//! another way, so whoever uses a derivation parses it.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Budget, Rng};
use crate::explain::Shortest;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use crate::index::IndexVec;

/// The longest sentence that is made. `error` counts as longer, so it is never part of one.
pub(super) const MOST_TOKENS: usize = 100_000;

/// Where a rule is used.
#[derive(Clone, Copy)]
pub(crate) struct RuleUse {
    pub production: ProductionId,
    pub position: usize,
}

/// A production, and the tokens that it needs beyond the shortest text of its rule.
#[derive(Clone, Copy)]
pub(crate) struct Priced {
    pub production: ProductionId,
    pub extra: usize,
}

/// Makes the choices that a route leaves open.
pub(crate) trait Chooser {
    /// One of `affordable`, which is not empty and has the cheapest first.
    fn choose(&mut self, affordable: &[Priced], spare: usize) -> Priced;
    /// How many of the `spare` tokens go to the next of this many `rules`.
    fn share(&mut self, spare: usize, rules: usize) -> usize;
}

struct Cheapest;

impl Chooser for Cheapest {
    fn choose(&mut self, affordable: &[Priced], _spare: usize) -> Priced {
        affordable[0]
    }

    fn share(&mut self, _spare: usize, _rules: usize) -> usize {
        0
    }
}

/// What remains to be written.
enum Task {
    Terminal(TerminalId),
    /// The production at this depth of the route.
    Routed(usize),
    Free(RuleId),
}

/// The part of a grammar that sentences of one start rule can use.
pub(crate) struct Deriver<'g> {
    grammar: &'g Grammar,
    shortest: Shortest,
    /// Cheapest first.
    choices: IndexVec<RuleId, Vec<Priced>>,
    uses: IndexVec<RuleId, Vec<RuleUse>>,
    /// The use with the least text around it. The goal has none.
    nearest: IndexVec<RuleId, Option<RuleUse>>,
    /// Those with the least text around them come first.
    pub productions: Vec<ProductionId>,
}

impl<'g> Deriver<'g> {
    /// Finds the shortest context of each rule, by Dijkstra's algorithm.
    pub fn new(grammar: &'g Grammar, goal: RuleId) -> Self {
        let (rules, shortest) = (grammar.rules.len(), Shortest::new(grammar));
        let mut choices: IndexVec<RuleId, Vec<Priced>> = IndexVec::filled(rules, Vec::new());
        let mut uses: IndexVec<RuleId, Vec<RuleUse>> = IndexVec::filled(rules, Vec::new());
        let mut nearest = IndexVec::filled(rules, None);
        let mut context: IndexVec<RuleId, usize> = IndexVec::filled(rules, usize::MAX);
        let mut productions = Vec::new();
        let mut queue = BinaryHeap::from([Reverse((0, goal))]);
        context[goal] = 0;
        while let Some(Reverse((around, rule))) = queue.pop() {
            if around > context[rule] {
                continue;
            }
            for production in grammar.rules[rule].productions() {
                let symbols = &grammar.productions[production].symbols;
                let length = shortest.total(symbols);
                if around + length > MOST_TOKENS {
                    continue;
                }
                productions.push(production);
                let extra = length - shortest.length(Symbol::Rule(rule));
                choices[rule].push(Priced { production, extra });
                for (position, &symbol) in symbols.iter().enumerate() {
                    let Symbol::Rule(inner) = symbol else { continue };
                    let place = RuleUse { production, position };
                    uses[inner].push(place);
                    let around = around + length - shortest.length(symbol);
                    if around < context[inner] {
                        (context[inner], nearest[inner]) = (around, Some(place));
                        queue.push(Reverse((around, inner)));
                    }
                }
            }
            choices[rule].sort_by_key(|priced| priced.extra);
        }
        Self { grammar, shortest, choices, uses, nearest, productions }
    }

    /// The places in which the rule of `production` is used.
    pub fn uses_of(&self, production: ProductionId) -> &[RuleUse] {
        &self.uses[self.grammar.productions[production].rule]
    }

    /// The way from `production` out to the goal: by `detours` random uses, and then the shortest.
    pub fn random_route(
        &self,
        production: ProductionId,
        detours: usize,
        rng: &mut Rng,
    ) -> Vec<RuleUse> {
        let (mut route, mut outermost) = (Vec::new(), production);
        while route.len() < detours
            && let Some(&place) = rng.pick(self.uses_of(outermost))
        {
            route.push(place);
            outermost = place.production;
        }
        route.extend(self.shortest_route(outermost));
        route
    }

    fn shortest_route(&self, production: ProductionId) -> impl Iterator<Item = RuleUse> {
        let outer = |production| self.nearest[self.grammar.productions[production].rule];
        std::iter::successors(outer(production), move |place| outer(place.production))
    }

    /// The shortest sentence that has `production`, at `place` if one is given.
    pub fn shortest_with(
        &self,
        production: ProductionId,
        place: Option<RuleUse>,
        budget: &mut Budget,
    ) -> Option<Vec<TerminalId>> {
        let outermost = place.map_or(production, |place| place.production);
        let route: Vec<RuleUse> = place.into_iter().chain(self.shortest_route(outermost)).collect();
        self.derive(production, &route, 0, &mut Cheapest, budget)
    }

    /// A sentence with `target` at the end of `route`, up to `spare` tokens longer than need be.
    pub fn derive(
        &self,
        target: ProductionId,
        route: &[RuleUse],
        spare: usize,
        chooser: &mut impl Chooser,
        budget: &mut Budget,
    ) -> Option<Vec<TerminalId>> {
        let (mut sentence, mut pending) = (Vec::new(), vec![(Task::Routed(route.len()), spare)]);
        // What one rule had no use for goes to the next.
        let mut unspent = 0;
        while let Some((task, share)) = pending.pop() {
            budget.spend(1)?;
            unspent += share;
            let (production, routed) = match task {
                Task::Terminal(terminal) => {
                    sentence.extend((terminal != TerminalId::END).then_some(terminal));
                    continue;
                }
                Task::Routed(0) => (target, None),
                Task::Routed(depth) => {
                    (route[depth - 1].production, Some((route[depth - 1].position, depth - 1)))
                }
                // The derivation of an empty text can be exponentially large.
                Task::Free(rule) if unspent + self.shortest.length(Symbol::Rule(rule)) == 0 => {
                    continue;
                }
                Task::Free(rule) => {
                    let choices = &self.choices[rule];
                    let affordable = choices.partition_point(|priced| priced.extra <= unspent);
                    let chosen = chooser.choose(&choices[..affordable], unspent);
                    unspent -= chosen.extra;
                    (chosen.production, None)
                }
            };
            let symbols = &self.grammar.productions[production].symbols;
            let mut rules = symbols.iter().filter(|s| matches!(s, Symbol::Rule(_))).count();
            for (position, &symbol) in symbols.iter().enumerate().rev() {
                pending.push(match symbol {
                    Symbol::Terminal(terminal) => (Task::Terminal(terminal), 0),
                    Symbol::Rule(rule) => {
                        let share = chooser.share(unspent, rules);
                        (unspent, rules) = (unspent - share, rules - 1);
                        match routed {
                            Some((at, depth)) if at == position => (Task::Routed(depth), share),
                            _ => (Task::Free(rule), share),
                        }
                    }
                });
            }
        }
        (sentence.len() <= MOST_TOKENS).then_some(sentence)
    }
}
