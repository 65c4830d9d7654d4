//! Keeps track of the alternatives that the parser has reduced, and favours the others.

use gazelle_runtime::dynamic::Event;

use super::derive::{Chooser, Priced};
use super::{Budget, Deriver, Rng};
use crate::grammar::{AlternativeId, Grammar, Origin, ProductionId, RuleKind, Symbol, TerminalId};
use crate::index::IndexVec;

/// How often a production is aimed at before it is taken to lose all its conflicts.
const MOST_AIMS: usize = 24;
/// How often it is favoured on the way to another. One that spoils sentences must not spoil all.
const MOST_FAVOURS: usize = 2;
/// The spare tokens from which a production that can grow is as likely as it gets.
const AMPLE: usize = 4;

pub(crate) struct Coverage<'g> {
    grammar: &'g Grammar,
    used: IndexVec<AlternativeId, bool>,
    favours: IndexVec<ProductionId, usize>,
    /// The productions still to aim at, each with how often it has been.
    wanted: Vec<(ProductionId, usize)>,
}

impl<'g> Coverage<'g> {
    pub fn new(grammar: &'g Grammar, productions: &[ProductionId]) -> Self {
        // A goal is accepted, and never reduced.
        let is_goal = |rule| grammar.rules[rule].kind == RuleKind::Goal;
        Self {
            grammar,
            used: grammar.alternatives.values().map(|each| is_goal(each.rule)).collect(),
            favours: IndexVec::filled(grammar.productions.len(), 0),
            wanted: productions.iter().map(|&production| (production, 0)).collect(),
        }
    }

    pub fn is_used(&self, alternative: AlternativeId) -> bool {
        self.used[alternative]
    }

    pub fn record(&mut self, events: &[Event]) {
        let reduced = events.iter().filter_map(|event| match *event {
            Event::Reduce { production, .. } => Some(&self.grammar.productions[production].origin),
            _ => None,
        });
        let mut pending: Vec<&Origin> = reduced.collect();
        while let Some(origin) = pending.pop() {
            self.used[origin.alternative] = true;
            pending.extend(origin.expanded.iter().map(|(_, inner)| inner));
        }
    }

    /// A production with an unused alternative, and how often it was aimed at in vain.
    fn aim(&mut self, rng: &mut Rng) -> Option<(ProductionId, usize)> {
        while !self.wanted.is_empty() {
            let index = rng.below(self.wanted.len());
            let (production, misses) = self.wanted[index];
            if misses < MOST_AIMS && self.has_unused(&self.grammar.productions[production].origin) {
                self.wanted[index].1 += 1;
                return Some((production, misses));
            }
            self.wanted.swap_remove(index);
        }
        None
    }

    fn has_unused(&self, origin: &Origin) -> bool {
        !self.used[origin.alternative]
            || origin.expanded.iter().any(|(_, inner)| self.has_unused(inner))
    }
}

pub(crate) struct Steering<'a, 'g> {
    pub coverage: &'a mut Coverage<'g>,
    pub rng: &'a mut Rng,
}

impl Steering<'_, '_> {
    /// A derivation through an unused alternative, or through any once there is none.
    pub fn derive(
        mut self,
        deriver: &Deriver<'_>,
        size: usize,
        budget: &mut Budget,
    ) -> Option<Vec<TerminalId>> {
        let aimed = self.coverage.aim(self.rng);
        let (target, misses) =
            aimed.or_else(|| Some((*self.rng.pick(&deriver.productions)?, 0)))?;
        // After a miss the surroundings may be to blame, so they get more varied and smaller.
        let route = deriver.random_route(target, self.rng.below(3 + misses / 2), self.rng);
        let spare = self.rng.below(size / (1 + misses % 4) + 1);
        deriver.derive(target, &route, spare, &mut self, budget)
    }
}

impl Chooser for Steering<'_, '_> {
    fn choose(&mut self, affordable: &[Priced], spare: usize) -> Priced {
        let productions = &self.coverage.grammar.productions;
        let is_fresh = |priced: &&Priced| {
            self.coverage.favours[priced.production] < MOST_FAVOURS
                && self.coverage.has_unused(&productions[priced.production].origin)
        };
        let fresh: Vec<&Priced> = affordable.iter().filter(is_fresh).collect();
        if let Some(&&priced) = self.rng.pick(&fresh) {
            self.coverage.favours[priced.production] += 1;
            return priced;
        }
        // Even odds would end most lists at once, however many tokens there are to spare.
        let can_grow = |priced: Priced| {
            productions[priced.production].symbols.iter().any(|s| matches!(s, Symbol::Rule(_)))
        };
        let mut draw = || affordable[self.rng.below(affordable.len())];
        (0..(spare / 2).min(AMPLE)).map(|_| draw()).find(|&p| can_grow(p)).unwrap_or_else(draw)
    }

    fn share(&mut self, spare: usize, rules: usize) -> usize {
        if rules == 1 { spare } else { self.rng.below(2 * spare / rules + 1) }
    }
}
