//! Makes productions from alternatives, by expanding `inline` rules and written-out sugar in place.
//!
//! An alternative gets a production for each combination of the alternatives of its expanded
//! symbols. If `A?` is written out and `inline b = B | C`, then `s = A? b` gets the productions
//! `B`, `C`, `A B` and `A C`. Each production has an [`Origin`] that records which combination it
//! is, so that the right values can still be built for it.
//!
//! The number of combinations can explode. So `measure` counts them first, and picks the runs of
//! options that are replaced by chains.

use std::collections::BTreeSet;
use std::ops::Range;

use super::analysis::reach;
use super::chains::{ChainId, ChainMaker, Chaining, Choice, Position, Slot};
use super::measure::{Measurer, within_limits};
use super::{AlternativeId, Grammar, Origin, Production, RuleId, RuleKind, Symbol};
use crate::diagnostic::Diagnostic;
use crate::index::{IndexVec, Map};

/// What is expanded in place besides the rules that are marked `inline`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Expansion {
    /// Further rules that are treated as if they were marked `inline`.
    pub inline: BTreeSet<RuleId>,
    /// The uses of sugar that are written out.
    pub written_out: BTreeSet<Position>,
    pub chaining: Chaining,
}

/// Chains with equal keys are shared. A key has the symbol of each slot with the rule that replaces
/// it, whether the chain recurses on the left, and the chain's position if it must not be shared.
type ChainKey = (Vec<(Symbol, Option<RuleId>)>, bool, Option<Position>);

struct Expander<'g> {
    grammar: &'g Grammar,
    /// For each alternative that needs chains, the positions that each of them covers.
    chained: Map<AlternativeId, Vec<Range<usize>>>,
    maker: ChainMaker<'g>,
    chains: Map<ChainKey, ChainId>,
}

/// Fills in `grammar.productions`, and appends the rules and alternatives of any chains.
pub(super) fn make_productions(grammar: &mut Grammar) -> Result<(), Diagnostic> {
    // First count what would be made. This also finds `inline` rules that use themselves, on which
    // the expansion would never end.
    let mut measurer = Measurer::new(grammar);
    for rule in grammar.rules.ids().filter(|&rule| grammar.is_inline(rule)) {
        measurer.rule(rule, 0)?;
    }
    let needed = grammar.needed_rules();
    let (mut count, mut symbols) = (0_usize, 0_usize);
    for (_, rule) in
        grammar.rules.iter().filter(|&(id, rule)| needed[id] && rule.kind != RuleKind::Goal)
    {
        for &alternative in &rule.alternatives {
            let size = measurer.alternative(alternative, 0)?;
            count = count.saturating_add(size.productions);
            symbols = symbols.saturating_add(size.productions.saturating_mul(size.longest));
            within_limits(count, symbols, grammar.alternatives[alternative].span)?;
        }
    }

    // Then expand. The productions inside chains were not counted, so the limits are checked again.
    let (chained, maker) = (measurer.chained, ChainMaker::new(grammar));
    let mut expander = Expander { grammar, chained, maker, chains: Map::default() };
    let mut by_rule: Vec<Vec<Production>> = Vec::new();
    for (id, rule) in grammar.rules.iter() {
        let mut productions = Vec::new();
        for &alternative in rule.alternatives.iter().filter(|_| needed[id]) {
            productions.append(&mut expander.expand(alternative));
            let (made, span) = (&expander.maker, grammar.alternatives[alternative].span);
            within_limits(count + made.alternatives.len(), symbols + made.symbols, span)?;
        }
        by_rule.push(productions);
    }

    // Finally append the chains' rules, and number all productions rule by rule.
    let ChainMaker { chains, rules, alternatives, .. } = expander.maker;
    grammar.chains = chains;
    alternatives.into_iter().for_each(|alternative| _ = grammar.alternatives.push(alternative));
    for (rule, productions) in rules {
        grammar.rules.push(rule);
        by_rule.push(productions);
    }
    let mut first = 0;
    for (rule, productions) in grammar.rules.ids().zip(&by_rule) {
        grammar.rules[rule].productions = first..first + productions.len();
        first += productions.len();
    }
    grammar.productions = by_rule.into_iter().flatten().collect();
    Ok(())
}

impl Grammar {
    pub(crate) fn is_inline(&self, rule: RuleId) -> bool {
        self.rules[rule].inline || self.expansion.inline.contains(&rule)
    }

    /// The rule whose alternatives replace the symbol at `position`, if that symbol is expanded in
    /// place.
    pub(super) fn replacement(
        &self,
        alternative: AlternativeId,
        position: usize,
    ) -> Option<RuleId> {
        let Symbol::Rule(rule) = self.alternatives[alternative].symbols[position] else {
            return None;
        };
        let written_out = self.rules[rule]
            .written_out
            .filter(|_| self.expansion.written_out.contains(&(alternative, position)));
        written_out.or(self.is_inline(rule).then_some(rule))
    }

    /// The rules that need productions: the goals, and the rules that a goal leads to and that
    /// remain as a symbol in some production. A rule that is expanded wherever it is used needs
    /// none.
    fn needed_rules(&self) -> IndexVec<RuleId, bool> {
        let grammar = self;
        let uses = |rule: RuleId| {
            grammar.rules[rule].alternatives.iter().flat_map(move |&id| {
                grammar.alternatives[id].symbols.iter().enumerate().filter_map(
                    move |(position, &symbol)| match symbol {
                        Symbol::Rule(used) => Some((used, grammar.replacement(id, position))),
                        Symbol::Terminal(_) => None,
                    },
                )
            })
        };
        let goals = || grammar.starts.iter().map(|start| start.goal);
        let visited = reach(grammar.rules.len(), goals(), |rule| {
            uses(rule).map(|(used, replacement)| replacement.unwrap_or(used))
        });
        let standing = grammar
            .rules
            .ids()
            .filter(|&rule| visited[rule])
            .flat_map(uses)
            .filter(|(_, replacement)| replacement.is_none());
        reach(grammar.rules.len(), standing.map(|(used, _)| used).chain(goals()), |_| {
            std::iter::empty()
        })
    }
}

impl Expander<'_> {
    /// All the productions of one alternative.
    fn expand(&mut self, id: AlternativeId) -> Vec<Production> {
        let alternative = &self.grammar.alternatives[id];
        let origin = Origin { alternative: id, expanded: Vec::new(), length: 0 };
        let symbols = Vec::with_capacity(alternative.symbols.len());
        let first = Production::new(alternative.rule, symbols, origin);
        let mut made = vec![Production { prefer: alternative.prefer, ..first }];
        let mut chained = self.chained.get(&id).cloned().unwrap_or_default().into_iter().peekable();
        let mut positions = 0..alternative.symbols.len();
        // Each time round, `made` has every expansion of the symbols before `position`.
        while let Some(position) = positions.next() {
            // The ways to go on from here. Each has its symbols, an origin for each position that
            // it covers, and whether it brings a `@prefer`.
            let ways: Vec<(Vec<Symbol>, Vec<Origin>, bool)> =
                if let Some(slots) = chained.next_if(|slots| slots.start == position) {
                    positions.start = slots.end;
                    let chain = self.chain(id, slots);
                    let ways = self.maker.expansions(chain).into_iter();
                    ways.map(|(symbols, origins)| (symbols, origins, false)).collect()
                } else if let Some(rule) = self.grammar.replacement(id, position) {
                    let ways = self.expand_rule(rule).into_iter();
                    ways.map(|way| (way.symbols, vec![way.origin], way.prefer)).collect()
                } else {
                    let symbol = alternative.symbols[position];
                    made.iter_mut().for_each(|production| production.symbols.push(symbol));
                    continue;
                };
            let mut longer = Vec::with_capacity(made.len() * ways.len());
            for before in &made {
                for (symbols, origins, prefer) in &ways {
                    let mut production = before.clone();
                    production.symbols.extend(symbols);
                    production.origin.expanded.extend((position..).zip(origins.iter().cloned()));
                    production.prefer |= prefer;
                    longer.push(production);
                }
            }
            made = longer;
        }
        made.iter_mut().for_each(|production| production.origin.length = production.symbols.len());
        made
    }

    fn expand_rule(&mut self, rule: RuleId) -> Vec<Production> {
        let alternatives = &self.grammar.rules[rule].alternatives;
        alternatives.iter().flat_map(|&alternative| self.expand(alternative)).collect()
    }

    /// The chain for these positions of an alternative, which is made on first use.
    fn chain(&mut self, id: AlternativeId, positions: Range<usize>) -> ChainId {
        let (grammar, first) = (self.grammar, (id, positions.start));
        let slot = |position| {
            (grammar.alternatives[id].symbols[position], grammar.replacement(id, position))
        };
        let chaining = &grammar.expansion.chaining;
        let owner = chaining.is_extended(id).then_some(first);
        let key: ChainKey = (positions.map(slot).collect(), chaining.leftward.contains(&id), owner);
        if let Some(&chain) = self.chains.get(&key) {
            let uses = &mut self.maker.chains[chain].uses;
            uses.extend((!uses.contains(&first)).then_some(first));
            return chain;
        }
        let slots = key.0.iter().map(|&(symbol, replacement)| {
            let choice = |symbols, origin| Choice { symbols, origin, field: None };
            let choices = match replacement {
                None => vec![choice(vec![symbol], None)],
                Some(rule) => (self.expand_rule(rule).into_iter())
                    .map(|production| choice(production.symbols, Some(production.origin)))
                    .collect(),
            };
            Slot { symbol, choices }
        });
        let slots = slots.collect();
        let chain = self.maker.make(first, slots);
        self.chains.insert(key, chain);
        chain
    }
}
