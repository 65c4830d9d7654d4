//! Helper rules that stand for many written-out options at once.
//!
//! Writing out the options of `s = A? B? C? X` gives a production for each subset of them, and the
//! number of subsets doubles with each option. A *chain* matches the same texts with one rule for
//! each remaining tail of the options:
//!
//! ```text
//! s      = X | head X
//! head   = A tail_b | B tail_c | C end
//! tail_b = tail_c | B tail_c
//! tail_c = end | C end
//! end    = _
//! ```
//!
//! The rules recurse on the right, so none of them is reduced before `end` is. Until then the parser
//! does just what it would do with the subsets. But it has to know where the options end, which it
//! may not if `X` can begin one. For that there is a second, larger form. It has one rule for each
//! option that can be the last so far, and reduces as it goes:
//!
//! ```text
//! s       = X | up_to_a X | up_to_b X | up_to_c X
//! up_to_a = A
//! up_to_b = B | up_to_a B
//! up_to_c = C | up_to_a C | up_to_b C
//! ```
//!
//! `lr::chains` checks that a chain's reductions compete with nothing, and reshapes it if they do.
//!
//! The positions of an alternative that a chain stands for are its *slots*, and each way to expand a
//! slot is a *choice*. The value of every rule of a chain is one tuple, with an optional field for
//! each choice. Each reduction fills in the fields of its own choices. The production that holds the
//! chain takes the tuple apart and runs the actions of the `inline` rules in it, so that they run at
//! the same time and in the same order as they would without a chain.

mod maker;

pub(super) use maker::ChainMaker;

use std::collections::BTreeSet;
use std::ops::Range;

use super::{
    AlternativeId, Build, Grammar, Origin, Production, ProductionId, ProductionPrecedence, Rule,
    RuleId, RuleKind, Symbol,
};
use crate::index::{IndexVec, id_type};

id_type! {
    /// A chain of one grammar.
    pub(crate) ChainId
}

/// A position in an alternative.
pub(crate) type Position = (AlternativeId, usize);

/// How chains are shaped. By default each is as short as it can be, and equal ones are shared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chaining {
    /// No chain is made.
    pub is_off: bool,
    /// The chains of these alternatives are not shared, and run as far to the right as they can.
    pub extended: BTreeSet<AlternativeId>,
    /// The chains of these alternatives recurse on the left, and are not extended.
    pub leftward: BTreeSet<AlternativeId>,
    /// No chain covers these positions.
    pub excluded: BTreeSet<Position>,
}

impl Chaining {
    pub fn is_extended(&self, alternative: AlternativeId) -> bool {
        self.extended.contains(&alternative) && !self.leftward.contains(&alternative)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// Where the first slot stands, in each alternative that uses the chain.
    pub uses: Vec<Position>,
    pub slots: Vec<Slot>,
    /// The first of its rules, which have consecutive ids.
    pub first_rule: RuleId,
    pub ending: Ending,
    /// For each rule that can stand in a production outside the chain: the rule, the number of
    /// slots that it covers, and the alternative that stands for the first of them in an [`Origin`].
    heads: Vec<(RuleId, usize, AlternativeId)>,
    /// Stands for each later slot in an [`Origin`].
    covered: AlternativeId,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// As the alternative has it.
    pub symbol: Symbol,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub symbols: Vec<Symbol>,
    /// There is none if the slot's symbol is not expanded.
    pub origin: Option<Origin>,
    /// Its field in the chain's tuple. That holds the values of `symbols`, and then the range of
    /// each `inline` rule that has an action. One choice with nothing to hold needs no field: it is
    /// the one that was taken if no field of its slot is filled.
    pub field: Option<usize>,
}

/// How far reducing the end of a chain is like reducing the production that holds its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// More follows the head, or several alternatives hold it.
    Unlike,
    /// Both happen at the same moment, but the end lacks the precedence, which is not fixed.
    SameMoment,
    /// Both happen at the same moment, with the same precedence.
    Alike,
}

/// The part that an alternative plays in a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// It takes the place of the first slot. Its one symbol matches this many slots.
    Whole(usize),
    /// It takes the place of a later slot, and has no symbols.
    Covered,
    /// It matches these choices, given by slot and index. All but the last are empty.
    Step(Vec<(usize, usize)>, Others),
}

/// Where a production of a chain has the rule for the other slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Others {
    Before,
    After,
    /// It has none, and so it makes the tuple.
    Nowhere,
}

impl Slot {
    /// The indices of the choices that have symbols.
    fn solid_choices(&self) -> impl Iterator<Item = usize> {
        (0..self.choices.len()).filter(|&index| !self.choices[index].symbols.is_empty())
    }

    fn empty_choice(&self) -> Option<usize> {
        self.choices.iter().position(|choice| choice.symbols.is_empty())
    }
}

impl Choice {
    /// The symbols that each `inline` rule with an action covers, in the order of the actions.
    pub fn actions(&self, grammar: &Grammar) -> Vec<Range<usize>> {
        fn add(grammar: &Grammar, origin: &Origin, offset: usize, found: &mut Vec<Range<usize>>) {
            // The stand-ins for an inner chain have no action, and may not be in the grammar yet.
            if origin.alternative.index() >= grammar.alternatives.len() {
                return;
            }
            for part in origin.parts(grammar, offset) {
                part.expanded.into_iter().for_each(|inner| add(grammar, inner, part.offset, found));
            }
            if matches!(grammar.alternatives[origin.alternative].build, Build::Variant(_)) {
                found.push(offset..offset + origin.length);
            }
        }
        let mut found = Vec::new();
        self.origin.iter().for_each(|origin| add(grammar, origin, 0, &mut found));
        found
    }
}

/// Ties each chain to the productions that hold it. Their precedence must be known.
pub(super) fn attach(grammar: &mut Grammar) {
    let mut holders: IndexVec<ChainId, Vec<ProductionId>> =
        IndexVec::filled(grammar.chains.len(), Vec::new());
    for (id, production) in grammar.productions.iter().filter(|_| !grammar.chains.is_empty()) {
        let used = super::analysis::rules_in(&production.symbols);
        for chain in used.filter_map(|rule| grammar.rules[rule].chain) {
            if grammar.rules[production.rule].chain != Some(chain) {
                holders[chain].push(id);
            }
        }
    }
    // A chain is made after those in its slots, so this goes from the outside in.
    for (id, holders) in holders.iter().rev() {
        let head = grammar.chains[id].first_rule;
        let holders = || holders.iter().map(|&holder| &grammar.productions[holder]);
        let Some(first) = holders().next() else { continue };
        let (written, precedence) = (first.written, first.precedence);
        let ends_with_head = |holder: &Production| {
            let place = holder.symbols.iter().position(|&symbol| symbol == Symbol::Rule(head));
            holder.written == written && place == Some(holder.symbols.len() - 1)
        };
        let is_fixed = !matches!(precedence, Some(ProductionPrecedence::Carrier(_)))
            && holders().all(|holder| holder.precedence == precedence);
        let ending = match (holders().all(ends_with_head), is_fixed) {
            (false, _) => Ending::Unlike,
            (true, false) => Ending::SameMoment,
            (true, true) => Ending::Alike,
        };
        let own = grammar.rules.ids().skip(head.index());
        let own: Vec<RuleId> =
            own.take_while(|&rule| grammar.rules[rule].chain == Some(id)).collect();
        for rule in own {
            for production in grammar.rules[rule].productions() {
                let production = &mut grammar.productions[production];
                production.written = written;
                production.precedence = precedence.filter(|_| ending == Ending::Alike);
            }
        }
        grammar.chains[id].ending = ending;
    }
}

impl Grammar {
    /// The chain that an expansion belongs to, and the part that it plays there.
    pub(crate) fn link(&self, origin: &Origin) -> Option<(&Chain, &Link)> {
        match &self.alternatives[origin.alternative].build {
            Build::Chain(chain, link) => Some((&self.chains[*chain], link)),
            _ => None,
        }
    }

    /// The symbols of each production outside the chains, with the slots in place of each chain.
    pub(crate) fn unchained_symbols(&self) -> impl Iterator<Item = Vec<Symbol>> {
        let unchain = |&symbol: &Symbol| match symbol {
            Symbol::Rule(rule) => match &self.rules[rule] {
                Rule { chain: Some(_), kind: RuleKind::Group(slots), .. } => slots.clone(),
                _ => vec![symbol],
            },
            Symbol::Terminal(_) => vec![symbol],
        };
        let outside = |production: &&Production| self.rules[production.rule].chain.is_none();
        let productions = self.productions.values().filter(outside);
        productions.map(move |production| production.symbols.iter().flat_map(unchain).collect())
    }

    /// Where the symbol at `dot` of a production is written. That of a shared chain is written in
    /// several alternatives.
    pub(crate) fn written_at(&self, production: ProductionId, dot: usize) -> Vec<Position> {
        let (mut origin, mut offset) = (&self.productions[production].origin, 0);
        loop {
            let parts = origin.parts(self, offset);
            let Some(position) = parts.iter().rposition(|part| part.offset <= dot) else {
                return Vec::new();
            };
            match (parts[position].expanded, self.link(origin)) {
                (Some(inner), _) => (origin, offset) = (inner, parts[position].offset),
                (None, Some((chain, Link::Step(steps, others)))) => {
                    let step = position.checked_sub(usize::from(*others == Others::Before));
                    let slot = step.and_then(|step| steps.get(step)).map_or(0, |&(slot, _)| slot);
                    return chain.positions(slot).collect();
                }
                (None, Some((chain, _))) => return chain.positions(0).collect(),
                (None, None) => return vec![(origin.alternative, position)],
            }
        }
    }
}

impl Chain {
    /// Where a slot stands, in each alternative that uses the chain.
    pub fn positions(&self, slot: usize) -> impl Iterator<Item = Position> {
        self.uses.iter().map(move |&(alternative, first)| (alternative, first + slot))
    }
}
