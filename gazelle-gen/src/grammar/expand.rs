//! Makes productions from alternatives, expanding `inline` rules and written-out sugar in place.

use std::collections::BTreeSet;

use super::analysis::reach;
use super::{AlternativeId, Grammar, Origin, Production, RuleId, RuleKind, Symbol};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::IndexVec;
use crate::limits;

/// What is expanded in place besides the rules that are marked `inline`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Expansion {
    pub inline: BTreeSet<RuleId>,
    /// Uses of `?` and `*`, by their alternative and position.
    pub written_out: BTreeSet<(AlternativeId, usize)>,
}

pub(super) fn within_limits(
    alternatives: usize,
    symbols: usize,
    span: Span,
) -> Result<(), Diagnostic> {
    let exceeded = match (alternatives, symbols) {
        (..=limits::ALTERNATIVES, ..=limits::SYMBOLS) => return Ok(()),
        (..=limits::ALTERNATIVES, _) => format!("{} symbols", limits::SYMBOLS),
        _ => format!("{} alternatives", limits::ALTERNATIVES),
    };
    let error =
        Diagnostic::error(format!("the grammar expands to more than the limit of {exceeded}"));
    Err(error
        .label(span, "the limit is passed here")
        .note("sugar, templates and `inline` rules count as they are after expansion"))
}

/// How much an alternative or a rule expands to. Counting first refuses an explosion at once.
#[derive(Clone, Copy, Default)]
struct Size {
    productions: usize,
    /// Symbols and expansions in the longest.
    longest: usize,
    nesting: usize,
}

#[derive(Clone, Copy)]
enum Measure {
    Unknown,
    InProgress,
    Known(Size),
}

struct Expander<'g> {
    grammar: &'g Grammar,
    sizes: IndexVec<RuleId, Measure>,
}

pub(super) fn make_productions(grammar: &mut Grammar) -> Result<(), Diagnostic> {
    let mut expander =
        Expander { grammar, sizes: IndexVec::filled(grammar.rules.len(), Measure::Unknown) };
    for rule in grammar.rules.ids().filter(|&rule| grammar.is_inline(rule)) {
        expander.measure_rule(rule, 0)?;
    }
    let needed = expander.needed_rules();
    let (mut count, mut symbols) = (0_usize, 0_usize);
    for rule in grammar
        .rules
        .values()
        .zip(needed.values())
        .filter(|&(rule, &needed)| needed && rule.kind != RuleKind::Goal)
    {
        for &alternative in &rule.0.alternatives {
            let size = expander.measure(alternative, 0)?;
            count = count.saturating_add(size.productions);
            symbols = symbols.saturating_add(size.productions.saturating_mul(size.longest));
            within_limits(count, symbols, grammar.alternatives[alternative].span)?;
        }
    }

    let mut productions = IndexVec::default();
    let mut ranges = Vec::new();
    for (id, rule) in grammar.rules.iter() {
        let first = productions.len();
        for &alternative in rule.alternatives.iter().filter(|_| needed[id]) {
            expander
                .expand(alternative)
                .into_iter()
                .for_each(|production| _ = productions.push(production));
        }
        ranges.push(first..productions.len());
    }
    for (rule, range) in grammar.rules.ids().zip(ranges) {
        grammar.rules[rule].productions = range;
    }
    grammar.productions = productions;
    Ok(())
}

impl Grammar {
    pub(crate) fn is_inline(&self, rule: RuleId) -> bool {
        self.rules[rule].inline || self.expansion.inline.contains(&rule)
    }
}

impl Expander<'_> {
    /// The rule whose alternatives take the place of the symbol at `position`.
    fn replacement(&self, alternative: AlternativeId, position: usize) -> Option<RuleId> {
        let Symbol::Rule(rule) = self.grammar.alternatives[alternative].symbols[position] else {
            return None;
        };
        let written_out = self.grammar.rules[rule]
            .written_out
            .filter(|_| self.grammar.expansion.written_out.contains(&(alternative, position)));
        written_out.or(self.grammar.is_inline(rule).then_some(rule))
    }

    /// The rules that a start rule leads to, and that stand in some production as a symbol.
    fn needed_rules(&self) -> IndexVec<RuleId, bool> {
        let grammar = self.grammar;
        let uses = |rule: RuleId| {
            grammar.rules[rule].alternatives.iter().flat_map(move |&id| {
                grammar.alternatives[id].symbols.iter().enumerate().filter_map(
                    move |(position, &symbol)| match symbol {
                        Symbol::Rule(used) => Some((used, self.replacement(id, position))),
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

    fn measure_rule(&mut self, id: RuleId, depth: usize) -> Result<Size, Diagnostic> {
        let rule = &self.grammar.rules[id];
        let too_deep = || {
            Diagnostic::error(format!(
                "`inline` rules are nested more deeply than the limit of {} levels",
                limits::NESTING
            ))
            .at(rule.span)
        };
        match self.sizes[id] {
            Measure::Known(size) => return Ok(size),
            Measure::InProgress => {
                let error = Diagnostic::error(format!(
                    "`inline` rule `{}` uses itself, so it expands without end",
                    rule.name
                ));
                return Err(error.at(rule.span).help("remove `inline` from one rule of the loop"));
            }
            Measure::Unknown if depth > limits::NESTING => return Err(too_deep()),
            Measure::Unknown => self.sizes[id] = Measure::InProgress,
        }
        let mut total = Size::default();
        for &alternative in &rule.alternatives {
            let size = self.measure(alternative, depth)?;
            total.productions = total.productions.saturating_add(size.productions);
            total.longest = total.longest.max(size.longest);
            total.nesting = total.nesting.max(size.nesting + 1);
        }
        self.sizes[id] = Measure::Known(total);
        if total.nesting > limits::NESTING { Err(too_deep()) } else { Ok(total) }
    }

    fn measure(&mut self, id: AlternativeId, depth: usize) -> Result<Size, Diagnostic> {
        let alternative = &self.grammar.alternatives[id];
        let mut total = Size { productions: 1, longest: alternative.symbols.len(), nesting: 0 };
        for position in 0..alternative.symbols.len() {
            if let Some(rule) = self.replacement(id, position) {
                let size = self.measure_rule(rule, depth + 1)?;
                total.productions = total.productions.saturating_mul(size.productions);
                total.longest += size.longest;
                total.nesting = total.nesting.max(size.nesting);
            }
        }
        if total.longest > limits::ALTERNATIVE_LENGTH {
            let message = format!(
                "this alternative expands to more than the limit of {} symbols",
                limits::ALTERNATIVE_LENGTH
            );
            return Err(Diagnostic::error(message).at(alternative.span));
        }
        Ok(total)
    }

    fn expand(&self, id: AlternativeId) -> Vec<Production> {
        let alternative = &self.grammar.alternatives[id];
        let origin = Origin { alternative: id, expanded: Vec::new(), length: 0 };
        let symbols = Vec::with_capacity(alternative.symbols.len());
        let mut made = vec![Production {
            rule: alternative.rule,
            symbols,
            origin,
            precedence: None,
            prefer: alternative.prefer,
        }];
        for (position, &symbol) in alternative.symbols.iter().enumerate() {
            let Some(rule) = self.replacement(id, position) else {
                made.iter_mut().for_each(|production| production.symbols.push(symbol));
                continue;
            };
            let choices: Vec<Production> = self.grammar.rules[rule]
                .alternatives
                .iter()
                .flat_map(|&inner| self.expand(inner))
                .collect();
            let join = |(before, choice): (&Production, &Production)| {
                let mut production = before.clone();
                production.symbols.extend(&choice.symbols);
                production.origin.expanded.push((position, choice.origin.clone()));
                production.prefer |= choice.prefer;
                production
            };
            made = made
                .iter()
                .flat_map(|before| choices.iter().map(move |choice| (before, choice)))
                .map(join)
                .collect();
        }
        made.iter_mut().for_each(|production| production.origin.length = production.symbols.len());
        made
    }
}
