//! Which named field each symbol of a production belongs to.
//!
//! Names are written in alternatives, but a parser reduces productions, in which `inline` rules and
//! sugar may be expanded. With `call = f:NAME "(" arguments:(expr %% ",") ")"` and its list written
//! out, one production is `NAME "(" (expr % ",") "," ")"`. Its claims give the first symbol to `f`
//! and the third to `arguments`, and put the fourth outside any field. The runtime's `Claim` says
//! how a tree is built from them.

use gazelle_runtime::dynamic::{Claim, Claims, Fields};

use super::chains::{Link, Others};
use super::{Alternative, Grammar, Origin, RuleKind};
use crate::index::Map;

impl Grammar {
    /// The names of all fields, and the claims of each production.
    pub(crate) fn named_fields(&self) -> Fields {
        let (mut names, mut indices) = (Vec::new(), Map::default());
        let prefixes = self.alternatives.values().flat_map(|alternative| &alternative.prefixes);
        for name in prefixes.filter_map(|prefix| prefix.name.as_deref()) {
            indices.entry(name).or_insert_with(|| {
                names.push(name.to_string());
                names.len() - 1
            });
        }
        let claims = self.productions.values().filter(|_| !names.is_empty()).map(|production| {
            let mut walk = Walk { grammar: self, indices: &indices, claims: Claims::default() };
            walk.visit(&production.origin, &Claim::Open);
            walk.claims
        });
        Fields { claims: claims.collect(), names }
    }
}

struct Walk<'a> {
    grammar: &'a Grammar,
    indices: &'a Map<&'a str, usize>,
    claims: Claims,
}

impl Walk<'_> {
    /// Adds the claims within an expansion, on which the alternative around it has the claim `outer`.
    fn visit(&mut self, origin: &Origin, outer: &Claim) {
        let grammar = self.grammar;
        for (position, part) in origin.parts(grammar, 0).into_iter().enumerate() {
            let claim = |position| self.claim(origin, position, outer);
            match part.expanded.map(|inner| (inner, grammar.link(inner))) {
                None => self.claims.symbols.push(claim(position)),
                Some((inner, None)) => self.visit(inner, &claim(position)),
                Some((_, Some((_, &Link::Whole(count))))) => {
                    let slots = (position..position + count).map(claim).collect();
                    self.claims.symbols.push(Claim::Slots(slots));
                }
                Some((_, Some(_))) => {}
            }
        }
        if grammar.rules[grammar.alternatives[origin.alternative].rule].kind == RuleKind::Written {
            self.claims.nodes.push(outer.clone());
        }
    }

    /// The claim on the symbol at `position` of an expansion's alternative.
    fn claim(&self, origin: &Origin, position: usize, outer: &Claim) -> Claim {
        let alternative = &self.grammar.alternatives[origin.alternative];
        if let Some((_, Link::Step(steps, others))) = self.grammar.link(origin) {
            let step = position.checked_sub(usize::from(*others == Others::Before));
            let slot = step.and_then(|step| steps.get(step));
            return slot.map_or(Claim::Open, |&(slot, _)| Claim::Slot(slot));
        }
        if self.grammar.rules[alternative.rule].kind == RuleKind::Written {
            let name = alternative.field_name(position);
            return name.map_or(Claim::Open, |name| Claim::Field(self.indices[name]));
        }
        if self.adds_to_value(alternative, position) { outer.clone() } else { Claim::Outside }
    }

    /// Whether a symbol of sugar is part of the sugar's value. A token without a value is so where
    /// it is counted, as in `"mut"?`, but not beside a value, as in `("else" block)?`.
    fn adds_to_value(&self, alternative: &Alternative, position: usize) -> bool {
        let rule = &self.grammar.rules[alternative.rule];
        let is_beside_value = matches!(rule.kind, RuleKind::Group(_))
            && rule.value.is_some()
            && self.grammar.value(alternative.symbols[position]).is_none();
        alternative.keeps(position) && !is_beside_value
    }
}
