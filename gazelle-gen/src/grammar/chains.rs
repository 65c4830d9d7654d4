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
//! does just what it would do with the subsets. `lr::chains` checks that reducing `end` competes with
//! nothing, and reshapes a chain for which it does.
//!
//! The positions of an alternative that a chain stands for are its *slots*, and each way to expand a
//! slot is a *choice*. The value of every rule of a chain is one tuple, with an optional field for
//! each choice. Each reduction fills in the fields of its own choices. The production that holds the
//! head takes the tuple apart and runs the actions of the `inline` rules in it, so that they run at
//! the same time and in the same order as they would without a chain.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{
    Alternative, AlternativeId, Build, Grammar, Origin, Production, ProductionId,
    ProductionPrecedence, Rule, RuleId, RuleKind, Symbol, ValueType,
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
    /// No chain covers these positions.
    pub excluded: BTreeSet<Position>,
}

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// Where the first slot stands, in each alternative that uses the chain.
    pub uses: Vec<Position>,
    pub slots: Vec<Slot>,
    pub head: RuleId,
    pub ending: Ending,
    /// Stands for the first slot in an [`Origin`].
    whole: AlternativeId,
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
    /// It takes the place of the first slot, and its one symbol is the head.
    Whole,
    /// It takes the place of a later slot, and has no symbols.
    Covered,
    /// It matches these choices, given by slot and index, and then the tail after them.
    Step(Vec<(usize, usize)>),
    End,
}

/// Collects chains, with the rules and alternatives that they add to a grammar.
pub(super) struct ChainMaker<'g> {
    grammar: &'g Grammar,
    pub chains: IndexVec<ChainId, Chain>,
    /// Each with its productions.
    pub rules: Vec<(Rule, Vec<Production>)>,
    pub alternatives: Vec<Alternative>,
    /// The symbols of all productions in `rules`.
    pub symbols: usize,
}

impl<'g> ChainMaker<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (chains, rules, alternatives) = Default::default();
        Self { grammar, chains, rules, alternatives, symbols: 0 }
    }

    /// Makes the chain for `slots`, of which none has more than one empty choice.
    pub fn make(&mut self, first: Position, mut slots: Vec<Slot>) -> ChainId {
        let (grammar, id) = (self.grammar, self.chains.next_id());
        let value = ValueType::Chain(id, Box::new(self.assign_fields(&mut slots)));
        let written = &grammar.alternatives[first.0];
        let symbols: Vec<Symbol> = slots.iter().map(|slot| slot.symbol).collect();
        // The head comes first, then the tail that starts at each later slot, and last the end.
        let first_rule = self.rules.len();
        let rule_at = |slot: usize| RuleId::new(grammar.rules.len() + first_rule + slot);
        for slot in 0..=slots.len() {
            let rest = &symbols[slot..];
            let name = match rest {
                [first, _, .., last] if slot > 0 => {
                    format!("{} … {}", grammar.show(*first), grammar.show(*last))
                }
                _ => grammar.show_all(rest, None),
            };
            let stem = format!("{}Tail{slot}", grammar.rules[written.rule].stem);
            let kind = RuleKind::Group(rest.to_vec());
            let rule = Rule::new(name, stem, written.span, kind, Some(value.clone()));
            self.rules.push((Rule { chain: Some(id), ..rule }, Vec::new()));
        }

        let mut add = |at: usize, steps: Vec<(usize, usize)>| {
            let tail = steps.last().map(|&(slot, _)| Symbol::Rule(rule_at(slot + 1)));
            let choices = || steps.iter().map(|&(slot, choice)| &slots[slot].choices[choice]);
            let matched: Vec<Symbol> =
                choices().flat_map(|choice| &choice.symbols).copied().chain(tail).collect();
            let expanded = (choices().enumerate())
                .filter_map(|(position, choice)| Some((position, choice.origin.clone()?)))
                .collect();
            let own = steps.iter().map(|&(slot, _)| symbols[slot]).chain(tail).collect();
            let link = if steps.is_empty() { Link::End } else { Link::Step(steps) };
            let alternative = self.add_alternative(rule_at(at), own, first.0, id, link);
            let origin = Origin { alternative, expanded, length: matched.len() };
            self.symbols += matched.len();
            let (rule, productions) = &mut self.rules[first_rule + at];
            rule.alternatives.push(alternative);
            productions.push(Production::new(rule_at(at), matched, origin));
        };
        // The empty choices of all slots so far, as long as each has one.
        let mut skipped = Some(Vec::new());
        for (index, slot) in slots.iter().enumerate() {
            for (number, choice) in slot.choices.iter().enumerate() {
                if index > 0 {
                    add(index, vec![(index, number)]);
                }
                if let Some(skipped) = skipped.as_deref().filter(|_| !choice.symbols.is_empty()) {
                    add(0, [skipped, &[(index, number)]].concat());
                }
            }
            skipped = skipped.zip(slot.empty_choice()).map(|(mut skipped, number)| {
                skipped.push((index, number));
                skipped
            });
        }
        add(slots.len(), Vec::new());
        self.mark_nullable(first_rule);

        let head = rule_at(0);
        let whole = self.add_alternative(head, vec![Symbol::Rule(head)], first.0, id, Link::Whole);
        let covered = self.add_alternative(head, Vec::new(), first.0, id, Link::Covered);
        let ending = Ending::Unlike;
        self.chains.push(Chain { uses: vec![first], slots, head, ending, whole, covered })
    }

    /// The ways in which a chain's slots appear in a production: as its head, or all empty.
    pub fn expansions(&self, id: ChainId) -> Vec<(Vec<Symbol>, Vec<Origin>)> {
        let chain = &self.chains[id];
        let stand_in = |alternative, length| Origin { alternative, expanded: Vec::new(), length };
        let covered = (1..chain.slots.len()).map(|_| stand_in(chain.covered, 0));
        let some = [stand_in(chain.whole, 1)].into_iter().chain(covered).collect();
        let none: Option<Vec<Origin>> = (chain.slots.iter())
            .map(|slot| slot.choices[slot.empty_choice()?].origin.clone())
            .collect();
        let none = none.map(|origins| (Vec::new(), origins));
        none.into_iter().chain([(vec![Symbol::Rule(chain.head)], some)]).collect()
    }

    fn add_alternative(
        &mut self,
        rule: RuleId,
        symbols: Vec<Symbol>,
        written: AlternativeId,
        chain: ChainId,
        link: Link,
    ) -> AlternativeId {
        let span = self.grammar.alternatives[written].span;
        self.alternatives.push(Alternative::new(rule, symbols, span, Build::Chain(chain, link)));
        AlternativeId::new(self.grammar.alternatives.len() + self.alternatives.len() - 1)
    }

    /// A rule of the grammar, or of an earlier chain.
    fn rule(&self, id: RuleId) -> &Rule {
        let added = id.index().checked_sub(self.grammar.rules.len());
        added.map_or_else(|| &self.grammar.rules[id], |index| &self.rules[index].0)
    }

    /// Each rule of a chain uses only later ones, so one pass backwards is enough.
    fn mark_nullable(&mut self, first_rule: usize) {
        for index in (first_rule..self.rules.len()).rev() {
            let is_nullable =
                |&symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if self.rule(rule).nullable);
            self.rules[index].0.nullable = (self.rules[index].1.iter())
                .any(|production| production.symbols.iter().all(is_nullable));
        }
    }

    /// Gives the choices their fields, and returns the type of the tuple.
    fn assign_fields(&self, slots: &mut [Slot]) -> ValueType {
        let value = |&symbol: &Symbol| match symbol {
            Symbol::Rule(rule) => self.rule(rule).value.clone(),
            Symbol::Terminal(_) => self.grammar.value(symbol),
        };
        let mut fields = Vec::new();
        for slot in slots {
            let mut has_default = false;
            for choice in &mut slot.choices {
                let mut held: Vec<ValueType> = choice.symbols.iter().filter_map(value).collect();
                held.extend(choice.actions(self.grammar).iter().map(|_| ValueType::Range));
                if held.is_empty() && !std::mem::replace(&mut has_default, true) {
                    continue;
                }
                choice.field = Some(fields.len());
                let held = if held.len() == 1 { held.remove(0) } else { ValueType::Tuple(held) };
                fields.push(ValueType::Option(Box::new(held)));
            }
        }
        ValueType::Tuple(fields)
    }
}

impl Slot {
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

/// Ties each chain to the productions that hold its head. Their precedence must be known.
pub(super) fn attach(grammar: &mut Grammar) {
    let mut holders: IndexVec<ChainId, Vec<ProductionId>> =
        IndexVec::filled(grammar.chains.len(), Vec::new());
    for (id, production) in grammar.productions.iter().filter(|_| !grammar.chains.is_empty()) {
        for rule in super::analysis::rules_in(&production.symbols) {
            let chain = grammar.rules[rule].chain.filter(|&it| grammar.chains[it].head == rule);
            chain.into_iter().for_each(|chain| holders[chain].push(id));
        }
    }
    // A chain is made after those in its slots, so this goes from the outside in.
    for (id, holders) in holders.iter().rev() {
        let Chain { head, ref slots, .. } = grammar.chains[id];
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
        for rule in (head.index()..=head.index() + slots.len()).map(RuleId::new) {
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

    /// The symbols of each production outside the chains, with the slots in place of each head.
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
                (None, Some((chain, Link::Step(steps)))) if position < steps.len() => {
                    return chain.positions(steps[position].0).collect();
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
