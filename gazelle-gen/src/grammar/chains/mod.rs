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
//! These rules recurse on the right, so none of them is reduced before `end` is. Until then, the
//! parser does just what it would do with the subsets. But it has to know where the options end,
//! and it may not be able to if `X` can also begin an option. For that case there is a second,
//! larger form, which recurses on the left. It has one rule for each option that can be the last
//! one so far, and it reduces as it goes:
//!
//! ```text
//! s       = X | up_to_a X | up_to_b X | up_to_c X
//! up_to_a = A
//! up_to_b = B | up_to_a B
//! up_to_c = C | up_to_a C | up_to_b C
//! ```
//!
//! `lr::chains` checks that a chain's reductions compete with no other action, and reshapes the
//! chain if they do.
//!
//! The positions of the alternative that a chain stands for are its *slots*, and each way to expand
//! a slot is a *choice*. Above, there are three slots, and the choices of the first are `A` and
//! nothing. A rule of a chain that appears outside the chain, such as `head` or `up_to_b`, is a
//! *head*, and a production in which it appears *holds* the chain.
//!
//! All rules of a chain have the same tuple as their value, which has an optional field for each
//! choice. Each reduction fills in the fields of its own choices. The production that holds the
//! chain takes the tuple apart, and only then runs the actions of any `inline` rules in it. So
//! those actions run at the same time, and in the same order, as they would without a chain.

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

/// An alternative, and the index of one of its symbols.
pub(crate) type Position = (AlternativeId, usize);

/// How chains are shaped. By default each is as short as it can be and recurses on the right, and
/// alternatives with the same options share one chain.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chaining {
    /// Whether no chains are made at all, so that every subset gets a production.
    pub is_off: bool,
    /// The alternatives whose chains are not shared, and take in as many following symbols as they
    /// can.
    pub extended: BTreeSet<AlternativeId>,
    /// The alternatives whose chains recurse on the left. This overrides `extended`.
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
    /// For each head: its rule, the number of slots that it covers, and its [`Link::Whole`]
    /// alternative.
    heads: Vec<(RuleId, usize, AlternativeId)>,
    /// The chain's [`Link::Covered`] alternative.
    covered: AlternativeId,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// The symbol as it is written in the alternative.
    pub symbol: Symbol,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub symbols: Vec<Symbol>,
    /// How the slot's symbol was expanded to `symbols`, or `None` if it stands as it is.
    pub origin: Option<Origin>,
    /// The index of its field in the chain's tuple. The field holds the values of `symbols`,
    /// followed by the range of each `inline` rule that has an action.
    ///
    /// In each slot, the first choice that has nothing to hold gets no field. If no field of the
    /// slot is filled, that is the choice that was taken.
    pub field: Option<usize>,
}

/// How closely reducing a chain's empty `end` rule resembles reducing the production that holds the
/// chain. The closer it is, the more conflicts are settled just as they would be without the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// More symbols follow the head, or several alternatives hold the chain.
    Unlike,
    /// The head is the last symbol, so both are reduced on the same token. But the holders have no
    /// single static precedence, so the end cannot be given theirs.
    SameMoment,
    /// Both are reduced on the same token, and have the same precedence.
    Alike,
}

/// The part that an alternative plays in a chain.
///
/// The [`Origin`] of a production that holds a chain needs an expansion at each slot. `Whole` and
/// `Covered` are placeholders for that purpose, and have no productions of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// The placeholder for the first slot. Its one symbol is a head, which covers this many slots.
    Whole(usize),
    /// The placeholder for each of the other slots that the head covers. It has no symbols.
    Covered,
    /// An alternative of one of the chain's rules. It matches these choices, each given as a slot
    /// and an index among that slot's choices. All but the last of them are empty.
    Step(Vec<(usize, usize)>, Others),
}

/// Where an alternative of a chain has the rule that matches the remaining slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Others {
    Before,
    After,
    /// It has no such rule, so it is the one that creates the tuple.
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
    /// For each `inline` rule in this choice that has an action, the range of `symbols` that it
    /// covers. They are in the order in which the actions run.
    pub fn actions(&self, grammar: &Grammar) -> Vec<Range<usize>> {
        fn add(grammar: &Grammar, origin: &Origin, offset: usize, found: &mut Vec<Range<usize>>) {
            // A chain can be nested in a slot. Its placeholders have no action, and may not have
            // been added to the grammar yet.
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

/// Works out each chain's [`Ending`], and gives its productions the alternative and, where the
/// ending allows, the precedence of the productions that hold it. Those must already have their
/// precedence.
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
    // A chain is made after any that are nested in its slots. Going backwards therefore finishes an
    // outer chain before its productions are consulted as holders of an inner one.
    for (id, holders) in holders.iter().rev() {
        let head = grammar.chains[id].first_rule;
        let holders = || holders.iter().map(|&holder| &grammar.productions[holder]);
        let Some(first) = holders().next() else { continue };
        let (written, precedence) = (first.written, first.precedence);
        let ends_with_head = |holder: &Production| {
            let position = holder.symbols.iter().position(|&symbol| symbol == Symbol::Rule(head));
            holder.written == written && position == Some(holder.symbols.len() - 1)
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

    /// The symbols of each production that is not part of a chain, with every head replaced by the
    /// symbols of the slots that it covers.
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

    /// Where the symbol at index `dot` of a production was written. There are several answers if it
    /// belongs to a chain that several alternatives share.
    pub(crate) fn written_at(&self, production: ProductionId, dot: usize) -> Vec<Position> {
        let (mut origin, mut offset) = (&self.productions[production].origin, 0);
        // Each time round, `origin` is an expansion that contains the symbol, and it starts at
        // `offset` in the production.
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
