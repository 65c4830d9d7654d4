//! Counts the productions that alternatives expand to, without making them.
//!
//! An alternative with twenty written-out options would have a million productions. Counting comes
//! before expanding, so that such an alternative gets chains (see `chains`), and so that a grammar
//! that would still be too large is refused at once. The count for a rule is the sum over its
//! alternatives, and that for an alternative is the product over its symbols.

use std::ops::Range;

use super::{AlternativeId, Grammar, PrecedenceMark, RuleId, RuleKind, Symbol};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::{IndexVec, Map};
use crate::limits;
use crate::syntax::Modifier;

/// The factor by which written-out sugar may multiply one alternative before it gets chains. This
/// allows six options. Up to there, a production for each subset is no burden, and is faster to
/// parse than a chain.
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

/// A summary of the productions that a rule, an alternative or a single symbol expands to.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    /// How many there are. With chains that recurse on the left, this is an upper bound.
    pub productions: usize,
    /// The size of the largest, counting its symbols and the symbols that were expanded to get
    /// them.
    pub longest: usize,
    /// How many have no symbols.
    empty: usize,
    /// How deeply expansions are nested in each other.
    nesting: usize,
    /// Whether any sugar is written out in them.
    has_sugar: bool,
    /// Whether they can give the surrounding production a `@prefer`, a `@fork` or a weight.
    prefers: bool,
    /// Whether they can give the surrounding production a precedence.
    carries: bool,
}

#[derive(Clone, Copy)]
enum Measure {
    Unknown,
    /// The rule is being measured, so meeting it again means that it expands into itself.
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

    /// Measures a rule that is expanded in place, inside `depth` other expansions.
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

    /// Measures an alternative, and records the chains that it needs.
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
        // A chain multiplies the productions only by its number of heads, plus one if all its slots
        // can be empty.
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
        // Sugar never gives the surrounding production a precedence, even where it is written out.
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
        // Whatever decides how the production settles a conflict has to stay in the production
        // itself, and so cannot be in a slot. A terminal's static level is the exception, because
        // that is read from the alternative.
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
        // In each run of possible slots, the chain goes from the first written-out sugar to the
        // last. A run with fewer than two gets no chain.
        let chain_in = |run: &[usize]| {
            let mut sugared = run.iter().copied().filter(|&position| sizes[position].has_sugar);
            let (first, last) = (sugared.next()?, sugared.next_back()?);
            // Nullable symbols right after the last option join the chain too. Outside it, such a
            // symbol would be reduced as empty at the very moment that the chain ends, or would
            // begin with a token that the chain is still waiting for.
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
