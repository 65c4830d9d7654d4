//! Counts what alternatives expand to, and finds those with so many options that they need chains.
//!
//! Counting comes before expanding, so that an explosion is refused at once.

use std::ops::Range;

use super::{AlternativeId, Grammar, PrecedenceMark, RuleId, RuleKind, Symbol};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::{IndexVec, Map};
use crate::limits;
use crate::syntax::Modifier;

/// Written-out sugar may multiply one alternative by this much, which is six options. Up to there a
/// production for each subset is no burden, and it parses faster than a chain.
const MOST_SUBSETS: usize = 64;
/// The most choices that one slot of a chain may have.
const MOST_CHOICES: usize = 4_096;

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

/// What an alternative, a rule or one symbol expands to.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub productions: usize,
    /// Symbols and expansions in the longest.
    pub longest: usize,
    /// The productions that have no symbols.
    empty: usize,
    nesting: usize,
    /// Sugar is written out in it.
    has_sugar: bool,
    /// It can give the production around it a `@prefer`, a `@fork` or a weight.
    prefers: bool,
    /// It can give the production around it a precedence.
    carries: bool,
}

#[derive(Clone, Copy)]
enum Measure {
    Unknown,
    InProgress,
    Known(Size),
}

pub(super) struct Measurer<'g> {
    grammar: &'g Grammar,
    sizes: IndexVec<RuleId, Measure>,
    /// For each measured alternative that needs chains, the positions that each of them covers.
    pub chained: Map<AlternativeId, Vec<Range<usize>>>,
}

impl<'g> Measurer<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let sizes = IndexVec::filled(grammar.rules.len(), Measure::Unknown);
        Self { grammar, sizes, chained: Map::default() }
    }

    pub fn rule(&mut self, id: RuleId, depth: usize) -> Result<Size, Diagnostic> {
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
            let size = self.alternative(alternative, depth)?;
            total.productions = total.productions.saturating_add(size.productions);
            total.empty = total.empty.saturating_add(size.empty);
            total.has_sugar |= size.has_sugar;
            total.prefers |= size.prefers;
            total.carries |= size.carries;
            total.longest = total.longest.max(size.longest);
            total.nesting = total.nesting.max(size.nesting + 1);
        }
        self.sizes[id] = Measure::Known(total);
        if total.nesting > limits::NESTING { Err(too_deep()) } else { Ok(total) }
    }

    pub fn alternative(&mut self, id: AlternativeId, depth: usize) -> Result<Size, Diagnostic> {
        let alternative = &self.grammar.alternatives[id];
        let length = alternative.symbols.len();
        let sizes: Vec<Size> = (0..length)
            .map(|position| self.symbol(id, position, depth))
            .collect::<Result<_, _>>()?;
        let mut total = Size {
            productions: 1,
            longest: length + sizes.iter().map(|size| size.longest).sum::<usize>(),
            empty: product(sizes.iter().map(|size| size.empty)),
            nesting: sizes.iter().map(|size| size.nesting).max().unwrap_or(0),
            has_sugar: sizes.iter().any(|size| size.has_sugar),
            prefers: alternative.prefer
                || alternative.fork.is_some()
                || alternative.weight != 0
                || sizes.iter().any(|size| size.prefers),
            carries: match alternative.mark {
                Some(PrecedenceMark::Nothing) => false,
                Some(_) => true,
                None => sizes.iter().any(|size| size.carries),
            },
        };
        if total.longest > limits::ALTERNATIVE_LENGTH {
            let message = format!(
                "this alternative expands to more than the limit of {} symbols",
                limits::ALTERNATIVE_LENGTH
            );
            return Err(Diagnostic::error(message).at(alternative.span));
        }
        let chains = self.plan_chains(id, &sizes);
        let mut factors: Vec<usize> = sizes.iter().map(|size| size.productions).collect();
        for slots in &chains {
            factors[slots.clone()].fill(1);
            let is_leftward = self.grammar.expansion.chaining.leftward.contains(&id);
            factors[slots.start] = if is_leftward { slots.len() } else { 1 }
                + product(sizes[slots.clone()].iter().map(|size| size.empty));
        }
        total.productions = product(factors.into_iter());
        if !chains.is_empty() {
            self.chained.insert(id, chains);
        }
        Ok(total)
    }

    fn symbol(
        &mut self,
        id: AlternativeId,
        position: usize,
        depth: usize,
    ) -> Result<Size, Diagnostic> {
        let grammar = self.grammar;
        let Some(rule) = grammar.replacement(id, position) else {
            let carries = match grammar.alternatives[id].symbols[position] {
                Symbol::Rule(rule) => grammar.rules[rule].is_operator,
                Symbol::Terminal(terminal) => {
                    grammar.terminals[terminal].level.is_some()
                        || grammar.has_modifier(terminal, Modifier::Prec)
                }
            };
            return Ok(Size { productions: 1, carries, ..Size::default() });
        };
        let size = self.rule(rule, depth + 1)?;
        let is_sugar = grammar.rules[rule].kind != RuleKind::Written;
        Ok(Size {
            has_sugar: size.has_sugar || is_sugar,
            carries: size.carries && !is_sugar,
            ..size
        })
    }

    /// The stretches of an alternative that become chains, given the size of each of its symbols.
    fn plan_chains(&self, id: AlternativeId, sizes: &[Size]) -> Vec<Range<usize>> {
        let (grammar, chaining) = (self.grammar, &self.grammar.expansion.chaining);
        let sugared = sizes.iter().filter(|size| size.has_sugar);
        if chaining.is_off || product(sugared.map(|size| size.productions)) <= MOST_SUBSETS {
            return Vec::new();
        }
        let symbols = &grammar.alternatives[id].symbols;
        // What decides how the production settles a conflict has to stay in the production. A
        // terminal's static level is the exception, as that is read from the alternative.
        let can_be_slot = |&position: &usize| {
            let size = sizes[position];
            let is_static = matches!(symbols[position], Symbol::Terminal(terminal)
                if !grammar.has_modifier(terminal, Modifier::Prec));
            (is_static || !size.carries)
                && !size.prefers
                && size.empty <= 1
                && size.productions <= MOST_CHOICES
                && !chaining.excluded.contains(&(id, position))
        };
        let possible: Vec<usize> = (0..sizes.len()).filter(can_be_slot).collect();
        let chain_in = |run: &[usize]| {
            let mut sugared = run.iter().copied().filter(|&position| sizes[position].has_sugar);
            let (first, last) = (sugared.next()?, sugared.next_back()?);
            // Options just after the last would be reduced as empty at the moment that the chain
            // ends, or else begin with a token that it waits for. So they join it.
            let joins = |&position: &usize| {
                chaining.is_extended(id) || grammar.is_nullable(symbols[position])
            };
            let more = (last + 1..=run[run.len() - 1]).take_while(joins).count();
            Some(first..last + 1 + more)
        };
        possible.chunk_by(|before, after| before + 1 == *after).filter_map(chain_in).collect()
    }
}

fn product(factors: impl Iterator<Item = usize>) -> usize {
    factors.fold(1, usize::saturating_mul)
}
