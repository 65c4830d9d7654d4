//! Makes the rules, alternatives and productions of chains.

use super::{Chain, ChainId, Ending, Link, Others, Position, Slot};
use crate::grammar::{
    Alternative, AlternativeId, Build, Grammar, Origin, Production, Rule, RuleId, RuleKind, Symbol,
    ValueType,
};
use crate::index::IndexVec;

/// Collects chains, with the rules and alternatives that they add to a grammar.
pub(crate) struct ChainMaker<'g> {
    grammar: &'g Grammar,
    pub chains: IndexVec<ChainId, Chain>,
    /// The new rules, each with its productions. Their ids continue after those of the grammar.
    pub rules: Vec<(Rule, Vec<Production>)>,
    /// The new alternatives. Their ids also continue after those of the grammar.
    pub alternatives: Vec<Alternative>,
    /// The total size of the productions in `rules`, which counts towards the limit on symbols.
    pub symbols: usize,
}

/// The chain that is being made.
struct ChainDraft<'a> {
    id: ChainId,
    /// The first alternative that uses it.
    written: AlternativeId,
    first_rule: RuleId,
    slots: &'a [Slot],
    value: ValueType,
}

impl ChainDraft<'_> {
    fn rule(&self, index: usize) -> RuleId {
        RuleId::new(self.first_rule.index() + index)
    }

    /// The ways to leave the slots `first..last` empty and then match something for the slot
    /// `last`, each as the list of a [`Link::Step`]. There are none if one of those slots cannot be
    /// empty.
    ///
    /// An empty choice that has no field changes nothing in the tuple, so it is left out of the
    /// lists.
    fn steps(&self, first: usize, last: usize) -> Vec<Vec<(usize, usize)>> {
        let skipped = (first..last).map(|slot| Some((slot, self.slots[slot].empty_choice()?)));
        let Some(mut skipped) = skipped.collect::<Option<Vec<_>>>() else { return Vec::new() };
        skipped.retain(|&(slot, choice)| self.slots[slot].choices[choice].field.is_some());
        let ending_in = |choice| [&skipped[..], &[(last, choice)]].concat();
        self.slots[last].solid_choices().map(ending_in).collect()
    }
}

impl<'g> ChainMaker<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (chains, rules, alternatives) = Default::default();
        Self { grammar, chains, rules, alternatives, symbols: 0 }
    }

    /// Makes the chain for `slots`, the first of which is written at `first`.
    pub fn make(&mut self, first: Position, mut slots: Vec<Slot>) -> ChainId {
        debug_assert!(
            slots.iter().all(|slot| slot.choices.len() - slot.solid_choices().count() <= 1),
            "two empty choices in one slot are an ambiguity, which a chain would hide"
        );
        let (grammar, id) = (self.grammar, self.chains.next_id());
        let value = ValueType::Chain(id, Box::new(self.assign_fields(&mut slots)));
        let first_rule = RuleId::new(grammar.rules.len() + self.rules.len());
        let draft = ChainDraft { id, written: first.0, first_rule, slots: &slots, value };
        let heads = if grammar.expansion.chaining.leftward.contains(&first.0) {
            self.recursing_left(&draft)
        } else {
            self.recursing_right(&draft)
        };
        let head = |(rule, covered)| {
            let symbols = vec![Symbol::Rule(rule)];
            (rule, covered, self.add_alternative(&draft, rule, symbols, Link::Whole(covered)))
        };
        let heads = heads.into_iter().map(head).collect();
        let covered = self.add_alternative(&draft, first_rule, Vec::new(), Link::Covered);
        let (uses, ending) = (vec![first], Ending::Unlike);
        self.chains.push(Chain { uses, slots, first_rule, ending, heads, covered })
    }

    /// Makes the form that recurses on the right. Rule 0 is the head, the last rule is the end, and
    /// each rule in between matches the slots from its own index on. Returns the head, with the
    /// number of slots that it covers.
    fn recursing_right(&mut self, draft: &ChainDraft<'_>) -> Vec<(RuleId, usize)> {
        let (slots, count) = (draft.slots, draft.slots.len());
        (0..=count).for_each(|first| self.add_rule(draft, &slots[first..]));
        // Each rule gets its productions after the rules that it uses, so that it is known by then
        // whether those are nullable.
        self.add_production(draft, draft.rule(count), Vec::new(), None);
        for index in (1..count).rev() {
            for choice in 0..slots[index].choices.len() {
                let tail = Some((draft.rule(index + 1), Others::After));
                self.add_production(draft, draft.rule(index), vec![(index, choice)], tail);
            }
        }
        // The head starts directly with the first slot that is not empty, so no reduction comes
        // before that slot's first token.
        for index in 0..count {
            for steps in draft.steps(0, index) {
                let tail = Some((draft.rule(index + 1), Others::After));
                self.add_production(draft, draft.rule(0), steps, tail);
            }
        }
        vec![(draft.rule(0), count)]
    }

    /// Makes the form that recurses on the left. Rule `n` matches the texts in which slot `n` is
    /// the last that is not empty. Returns the rules that have productions, which are all heads,
    /// each with the number of slots that it covers.
    fn recursing_left(&mut self, draft: &ChainDraft<'_>) -> Vec<(RuleId, usize)> {
        let mut made: Vec<(RuleId, usize)> = Vec::new();
        // Each time round, `made` has the heads for the earlier slots. This slot can follow any of
        // them, or come first, provided that the slots in between can be empty.
        for (index, slot) in draft.slots.iter().enumerate() {
            self.add_rule(draft, &draft.slots[..=index]);
            let earlier =
                made.iter().map(|&(rule, covered)| (Some((rule, Others::Before)), covered));
            for (before, covered) in [(None, 0)].into_iter().chain(earlier) {
                for steps in draft.steps(covered, index) {
                    self.add_production(draft, draft.rule(index), steps, before);
                }
            }
            made.extend(slot.solid_choices().next().map(|_| (draft.rule(index), index + 1)));
        }
        made
    }

    /// The ways in which a chain can appear in a production that holds it: as nothing, if all its
    /// slots can be empty, or as one of its heads. Each comes with an origin for every slot.
    pub fn expansions(&self, id: ChainId) -> Vec<(Vec<Symbol>, Vec<Origin>)> {
        let chain = &self.chains[id];
        let stand_in = |alternative, length| Origin { alternative, expanded: Vec::new(), length };
        let empty_from = |first: usize| -> Option<Vec<Origin>> {
            let empty = |slot: &Slot| slot.choices[slot.empty_choice()?].origin.clone();
            chain.slots[first..].iter().map(empty).collect()
        };
        let with_head = |&(rule, covered, whole): &(RuleId, usize, AlternativeId)| {
            let mut origins = vec![stand_in(whole, 1)];
            origins.resize(covered, stand_in(chain.covered, 0));
            origins.extend(empty_from(covered)?);
            Some((vec![Symbol::Rule(rule)], origins))
        };
        let all_empty = empty_from(0).map(|origins| (Vec::new(), origins));
        all_empty.into_iter().chain(chain.heads.iter().filter_map(with_head)).collect()
    }

    /// Adds a rule that stands for `slots`. Messages may show it, so it is named after their
    /// symbols.
    fn add_rule(&mut self, draft: &ChainDraft<'_>, slots: &[Slot]) {
        let grammar = self.grammar;
        let symbols: Vec<Symbol> = slots.iter().map(|slot| slot.symbol).collect();
        let name = match symbols[..] {
            [first, _, .., last] if slots.len() < draft.slots.len() => {
                format!("{} … {}", grammar.show(first), grammar.show(last))
            }
            _ => grammar.show_all(&symbols, None),
        };
        let written = &grammar.alternatives[draft.written];
        let stem = format!("{}Options{}", grammar.rules[written.rule].stem, slots.len());
        let (kind, value) = (RuleKind::Group(symbols), Some(draft.value.clone()));
        let rule =
            Rule { chain: Some(draft.id), ..Rule::new(name, stem, written.span, kind, value) };
        self.rules.push((rule, Vec::new()));
    }

    /// Adds to `rule` an alternative and its production. They match the choices in `steps`, and
    /// `others` is the rule for the remaining slots with the side on which it stands.
    fn add_production(
        &mut self,
        draft: &ChainDraft<'_>,
        rule: RuleId,
        steps: Vec<(usize, usize)>,
        others: Option<(RuleId, Others)>,
    ) {
        // `symbols` is for the alternative, and has each slot as it is written. `matched` is for
        // the production, and has the symbols of each choice instead.
        let on = |side| others.filter(|&(_, own)| own == side).map(|(rule, _)| Symbol::Rule(rule));
        let mut symbols: Vec<Symbol> = on(Others::Before).into_iter().collect();
        let (mut matched, mut expanded) = (symbols.clone(), Vec::new());
        for &(slot, choice) in &steps {
            let (slot, choice) = (&draft.slots[slot], &draft.slots[slot].choices[choice]);
            expanded.extend(choice.origin.clone().map(|origin| (symbols.len(), origin)));
            symbols.push(slot.symbol);
            matched.extend(&choice.symbols);
        }
        symbols.extend(on(Others::After));
        matched.extend(on(Others::After));

        self.symbols += matched.len() + expanded.len();
        let is_nullable =
            |&symbol: &Symbol| matches!(symbol, Symbol::Rule(used) if self.rule(used).nullable);
        let nullable = matched.iter().all(is_nullable);
        let link = Link::Step(steps, others.map_or(Others::Nowhere, |(_, side)| side));
        let alternative = self.add_alternative(draft, rule, symbols, link);
        let origin = Origin { alternative, expanded, length: matched.len() };
        let (made, productions) = &mut self.rules[rule.index() - self.grammar.rules.len()];
        made.nullable |= nullable;
        made.alternatives.push(alternative);
        productions.push(Production::new(rule, matched, origin));
    }

    fn add_alternative(
        &mut self,
        draft: &ChainDraft<'_>,
        rule: RuleId,
        symbols: Vec<Symbol>,
        link: Link,
    ) -> AlternativeId {
        let span = self.grammar.alternatives[draft.written].span;
        self.alternatives.push(Alternative::new(rule, symbols, span, Build::Chain(draft.id, link)));
        AlternativeId::new(self.grammar.alternatives.len() + self.alternatives.len() - 1)
    }

    /// Looks a rule up, whether it is in the grammar already or has been made for a chain.
    fn rule(&self, id: RuleId) -> &Rule {
        let added = id.index().checked_sub(self.grammar.rules.len());
        added.map_or_else(|| &self.grammar.rules[id], |index| &self.rules[index].0)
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
