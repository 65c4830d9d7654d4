//! The order of the rules and the marks on them, such that each conflict ends as it does in yacc.
//!
//! The two differ in a rule's precedence, and in the order of alternatives: yacc's is that of the
//! file, where Gazelle has all those of one rule together.

use std::collections::BTreeSet;

use super::names::Names;
use crate::index::{IndexVec, Map};
use crate::lr::resolve::{Contender, Duel, Rank};
use crate::yacc::cells::{Winner, winner};
use crate::yacc::model::{Class, Role, RuleNumber, SymbolId, YaccFile};

/// A cell in which actions compete.
pub(super) struct Contest {
    pub token: Option<Rank>,
    pub can_shift: bool,
    /// In yacc's order.
    pub rules: Vec<RuleNumber>,
}

/// One rule of the `.gzl` file.
pub(super) struct Block {
    pub left: SymbolId,
    pub rules: Vec<RuleNumber>,
    /// Its own name, if it holds alternatives that have to stand apart from the others of `left`.
    pub part: Option<String>,
}

pub(super) struct Plan {
    pub blocks: Vec<Block>,
    /// The alternatives with `@prec(_)`.
    pub unranked: BTreeSet<RuleNumber>,
    /// The alternatives with `@prefer`.
    pub preferred: BTreeSet<RuleNumber>,
    /// Where each alternative stands, counted over all blocks.
    places: IndexVec<RuleNumber, usize>,
}

impl Plan {
    /// Each rule where it is first defined, followed by its mid-rule actions, and no marks.
    pub fn plain(file: &YaccFile) -> Self {
        let (unranked, preferred, places) = Default::default();
        let mut plan = Self { blocks: Vec::new(), unranked, preferred, places };
        let mut order: Vec<RuleNumber> = Vec::with_capacity(file.rules.len());
        let mut waiting = Vec::new();
        for (number, rule) in file.rules.iter() {
            if file.symbols[rule.left].class == Class::MidRule {
                waiting.push(number);
            } else {
                order.push(number);
                order.append(&mut waiting);
            }
        }
        plan.arrange(file, order, |_| None);
        plan
    }

    /// Adds what it takes to settle `contests` as yacc does, and says whether that was anything.
    pub fn follow_yacc(
        &mut self,
        file: &YaccFile,
        names: &mut Names,
        contests: &[Contest],
    ) -> bool {
        if file.is_generalized {
            // Every action that precedence leaves is taken. So each precedence that is compared
            // has to be yacc's own, and a `@prefer` would lose parses.
            let compared = contests.iter().filter(|contest| contest.token.is_some());
            self.unranked.extend(compared.flat_map(|contest| &contest.rules).filter(|&&number| {
                file.rank(&file.rules[number]) != file.inherited_rank(&file.rules[number])
            }));
            return !self.unranked.is_empty();
        }
        if self.agrees(file, contests) {
            return false;
        }
        self.unrank(file, contests);
        for contest in contests {
            if let Winner::Reduce(rule) = in_yacc(file, contest)
                && self.decide(file, contest) != Winner::Reduce(rule)
            {
                self.preferred.insert(rule);
            }
        }
        if !self.agrees(file, contests) {
            self.preferred.clear();
            self.keep_order(file, names, contests);
            self.unrank(file, contests);
        }
        true
    }

    fn agrees(&self, file: &YaccFile, contests: &[Contest]) -> bool {
        contests.iter().all(|contest| self.decide(file, contest) == in_yacc(file, contest))
    }

    /// Takes the precedence from the alternatives that have none in yacc, where it tips a contest.
    fn unrank(&mut self, file: &YaccFile, contests: &[Contest]) {
        loop {
            let before = self.unranked.len();
            for contest in contests {
                let as_marked =
                    contest.winner(&contest.rules, |rule| self.rank(file, rule), |_| false);
                if as_marked != in_yacc(file, contest) {
                    self.unranked.extend(contest.rules.iter().filter(|&&number| {
                        let rule = &file.rules[number];
                        file.rank(rule) != file.inherited_rank(rule)
                    }));
                }
            }
            // A mark can tip another contest with several reductions.
            if self.unranked.len() == before {
                return;
            }
        }
    }

    /// Puts all alternatives that meet another in yacc's own order. Those that come after another
    /// rule's get a rule of their own, whose value is passed on. That always works, where `@prefer`
    /// has only two ranks to offer.
    fn keep_order(&mut self, file: &YaccFile, names: &mut Names, contests: &[Contest]) {
        let rivals: BTreeSet<RuleNumber> = (contests.iter())
            .filter(|contest| contest.rules.len() > 1)
            .flat_map(|contest| contest.rules.iter().copied())
            .collect();
        // A run is a stretch of the file in which all rivals belong to one rule.
        let mut runs: IndexVec<RuleNumber, usize> = IndexVec::default();
        let mut first_runs: Map<SymbolId, usize> = Map::default();
        let (mut run, mut owner) = (0, None);
        for (number, rule) in file.rules.iter() {
            let is_new = !first_runs.contains_key(&rule.left);
            if (is_new || rivals.contains(&number)) && owner.replace(rule.left) != Some(rule.left) {
                run += 1;
            }
            runs.push(run);
            first_runs.entry(rule.left).or_insert(run);
        }
        self.arrange(file, file.rules.ids().collect(), |number| {
            let is_late = runs[number] != first_runs[&file.rules[number].left];
            (is_late && rivals.contains(&number)).then_some(runs[number])
        });
        let mut seen = BTreeSet::new();
        for block in self.blocks.iter_mut().filter(|block| !seen.insert(block.left)) {
            block.part = Some(names.part_of(block.left));
        }
    }

    /// Gathers alternatives into blocks, by their rule and their `part`.
    fn arrange(
        &mut self,
        file: &YaccFile,
        order: Vec<RuleNumber>,
        part: impl Fn(RuleNumber) -> Option<usize>,
    ) {
        self.blocks.clear();
        let mut indices = Map::default();
        for number in order {
            let left = file.rules[number].left;
            let index = *indices.entry((left, part(number))).or_insert_with(|| {
                self.blocks.push(Block { left, rules: Vec::new(), part: None });
                self.blocks.len() - 1
            });
            self.blocks[index].rules.push(number);
        }
        self.places = IndexVec::filled(file.rules.len(), 0);
        for (place, &number) in self.blocks.iter().flat_map(|block| &block.rules).enumerate() {
            self.places[number] = place;
        }
    }

    fn rank(&self, file: &YaccFile, number: RuleNumber) -> Option<Rank> {
        file.inherited_rank(&file.rules[number]).filter(|_| !self.unranked.contains(&number))
    }

    /// What Gazelle does under this plan.
    fn decide(&self, file: &YaccFile, contest: &Contest) -> Winner<RuleNumber> {
        let mut rules = contest.rules.clone();
        rules.sort_by_key(|&number| self.places[number]);
        contest.winner(&rules, |rule| self.rank(file, rule), |rule| self.preferred.contains(&rule))
    }
}

/// The action that yacc takes. At the end of input, a rule that `end` has added stands for the
/// shift of that token.
pub(super) fn in_yacc(file: &YaccFile, contest: &Contest) -> Winner<RuleNumber> {
    let (written, added): (Vec<_>, Vec<_>) =
        contest.rules.iter().partition(|&&number| file.rules[number].role == Role::Written);
    let can_shift = contest.can_shift || !added.is_empty();
    let rank = |number| file.rank(&file.rules[number]);
    let original = Contest { token: contest.token, can_shift, rules: written };
    match (original.winner(&original.rules, rank, |_| false), added.first()) {
        (Winner::Shift, Some(&first)) => Winner::Reduce(first),
        (winner, _) => winner,
    }
}

impl Contest {
    fn winner(
        &self,
        order: &[RuleNumber],
        rank: impl Fn(RuleNumber) -> Option<Rank>,
        is_preferred: impl Fn(RuleNumber) -> bool,
    ) -> Winner<RuleNumber> {
        let contender = |&production: &RuleNumber| Contender {
            production,
            duel: Duel::between(rank(production), self.token),
            preferred: is_preferred(production),
        };
        winner(self.can_shift, order.iter().map(contender))
    }
}
