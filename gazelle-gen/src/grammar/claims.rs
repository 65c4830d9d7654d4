//! Works out which named field each symbol of a production belongs to.
//!
//! Fields are named in alternatives, but a parser reduces productions, in which `inline` rules and
//! sugar may have been expanded. A symbol's *claim* says which field it ends up in.
//!
//! Take `call = f:NAME "(" arguments:(expr %% ",") ")"` with its list written out. One of its
//! productions is `NAME "(" (expr % ",") "," ")"`. The claims give the first symbol to `f` and the
//! third to `arguments`. They put the fourth outside any field, since a separator is not part of a
//! list's value. The runtime's `Claim` says how a tree is built from them.

use gazelle_runtime::dynamic::{Claim, Claims, Fields};

use super::chains::{Link, Others};
use super::{Alternative, AlternativeId, Grammar, Origin, Production, RuleKind};
use crate::index::Map;

impl Grammar {
    /// The names of all fields, and the claims of each production.
    pub(crate) fn named_fields(&self) -> Fields {
        let (names, indices) = self.field_names();
        let is_node = |it: &Alternative| self.rules[it.rule].kind == RuleKind::Written;
        let claims = self.productions.values().filter(|_| !names.is_empty()).map(|production| {
            let (mut claims, mut open) = (Claims::default(), Vec::new());
            for mark in self.marks(production, &indices, &is_node) {
                match mark {
                    Mark::Symbol(claim) => claims.symbols.push(claim),
                    Mark::Open(_, claim) => open.push(claim),
                    Mark::Close => claims.nodes.extend(open.pop()),
                }
            }
            claims
        });
        Fields { claims: claims.collect(), names }
    }

    /// The name of each field once, and the index of each name in that list.
    pub(crate) fn field_names(&self) -> (Vec<String>, Map<&str, usize>) {
        let (mut names, mut indices) = (Vec::new(), Map::default());
        let prefixes = self.alternatives.values().flat_map(|alternative| &alternative.prefixes);
        for name in prefixes.filter_map(|prefix| prefix.name.as_deref()) {
            indices.entry(name).or_insert_with(|| {
                names.push(name.to_string());
                names.len() - 1
            });
        }
        (names, indices)
    }

    /// The symbols and nodes of a production from left to right, in a tree that has a node for each
    /// alternative that passes `is_node`. `indices` come from [`field_names`](Self::field_names).
    pub(crate) fn marks(
        &self,
        production: &Production,
        indices: &Map<&str, usize>,
        is_node: &dyn Fn(&Alternative) -> bool,
    ) -> Vec<Mark> {
        let mut walk = Walk { grammar: self, indices, is_node, marks: Vec::new() };
        walk.visit(&production.origin, &Claim::Open);
        walk.marks
    }
}

/// A symbol of a production, or one end of a node that the production makes.
pub(crate) enum Mark {
    Symbol(Claim),
    Open(AlternativeId, Claim),
    Close,
}

struct Walk<'a> {
    grammar: &'a Grammar,
    indices: &'a Map<&'a str, usize>,
    is_node: &'a dyn Fn(&Alternative) -> bool,
    marks: Vec<Mark>,
}

impl Walk<'_> {
    /// Adds the claims for the symbols and nodes of one expansion. `outer` is the claim that the
    /// surrounding alternative has on the symbol that was expanded.
    fn visit(&mut self, origin: &Origin, outer: &Claim) {
        let grammar = self.grammar;
        let is_node = (self.is_node)(&grammar.alternatives[origin.alternative]);
        self.marks.extend(is_node.then(|| Mark::Open(origin.alternative, outer.clone())));
        for (position, part) in origin.parts(grammar, 0).into_iter().enumerate() {
            let claim = |position| self.claim(origin, position, outer);
            match part.expanded.map(|inner| (inner, grammar.link(inner))) {
                None => self.marks.push(Mark::Symbol(claim(position))),
                Some((inner, None)) => self.visit(inner, &claim(position)),
                Some((_, Some((_, &Link::Whole(count))))) => {
                    let slots = (position..position + count).map(claim).collect();
                    self.marks.push(Mark::Symbol(Claim::Slots(slots)));
                }
                // The other slots of a chain have no symbols here, since its head stands for them
                // all.
                Some((_, Some(_))) => {}
            }
        }
        self.marks.extend(is_node.then_some(Mark::Close));
    }

    /// The claim on the symbol at `position` of an expansion's alternative.
    fn claim(&self, origin: &Origin, position: usize, outer: &Claim) -> Claim {
        let alternative = &self.grammar.alternatives[origin.alternative];
        if let Some((_, Link::Step(steps, others))) = self.grammar.link(origin) {
            let step = position.checked_sub(usize::from(*others == Others::Before));
            let slot = step.and_then(|step| steps.get(step));
            return slot.map_or(Claim::Open, |&(slot, _)| Claim::Slot(slot));
        }
        if (self.is_node)(alternative) {
            let name = alternative.field_name(position);
            return name.map_or(Claim::Open, |name| Claim::Field(self.indices[name]));
        }
        if self.adds_to_value(alternative, position) { outer.clone() } else { Claim::Outside }
    }

    /// Whether a symbol inside sugar is part of the sugar's value. A token that has no value of its
    /// own is a part where its presence is what the value records, as in `"mut"?`. It is not where
    /// it merely stands beside a value, as in `("else" block)?`.
    fn adds_to_value(&self, alternative: &Alternative, position: usize) -> bool {
        let rule = &self.grammar.rules[alternative.rule];
        let is_beside_value = matches!(rule.kind, RuleKind::Group(_) | RuleKind::Written)
            && rule.value.is_some()
            && self.grammar.value(alternative.symbols[position]).is_none();
        alternative.keeps(position) && !is_beside_value
    }
}
