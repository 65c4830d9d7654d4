//! Tells which of the parser's choices come from sugar, and which alternatives contain that sugar.
//!
//! A reduction in a contested cell is a *suspect* in two cases. It may decide that some sugar is
//! absent or complete, as reducing an empty `X?` does. Or it may be contested only because sugar
//! has been written out somewhere, which shows when the grammar is built again with nothing written
//! out.

use std::cell::RefCell;

use super::super::lost::Loss;
use crate::Settings;
use crate::grammar::{
    AlternativeId, Expansion, Grammar, Origin, ProductionId, RuleId, RuleKind, Symbol, TerminalId,
};
use crate::index::{IndexVec, Map, Set};
use crate::lr::{Automaton, Decision, Item, Move, Settlement, Split};

/// Identifies a reduction in a contested cell by its alternative, the terminal, and whether a shift
/// competes. These stay the same when sugar is written out.
type ReductionKey = (AlternativeId, TerminalId, bool);

pub(super) struct Suspects<'a> {
    grammar: &'a Grammar,
    split: &'a Split,
    /// The reductions that were contested before any sugar was written out, or `None` if none has
    /// been.
    original: Option<Set<ReductionKey>>,
    /// A cache for [`follows_itself`].
    follows_itself: RefCell<Map<RuleId, bool>>,
}

impl<'a> Suspects<'a> {
    /// Returns `None` if no contested cell has a suspect.
    pub fn find(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        settings: &Settings,
    ) -> Option<Self> {
        let mut cells = automaton.states().values().flat_map(|state| &state.settlements).peekable();
        cells.peek()?;
        let original = || {
            let plain = grammar.with_expansion(Expansion::default()).ok()?;
            let split = Split::build(&plain, &Settings { canonical: false, ..*settings }).ok()?;
            let cells = split.contested_cells(&plain);
            let keys = cells.iter().flat_map(|(_, cell)| {
                cell.reductions.iter().map(|&production| reduction_key(&plain, cell, production))
            });
            Some(keys.collect())
        };
        let original = (!grammar.expansion.written_out.is_empty()).then(original).flatten();
        let suspects = Self { original, ..Self::of_helpers(grammar, automaton) };
        let is_suspect =
            |cell: &Settlement| cell.reductions.iter().any(|&id| suspects.is_suspect(cell, id));
        cells.any(is_suspect).then_some(suspects)
    }

    /// Recognises only the suspects of the first kind, which needs no second automaton.
    pub fn of_helpers(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self {
            grammar,
            split: &automaton.split,
            original: None,
            follows_itself: RefCell::default(),
        }
    }

    /// The suspect that is to blame if the action `losing` is needed in a cell: either that action
    /// itself, or the reduction that has beaten it.
    pub fn blame(&self, cell: &Settlement, losing: Move) -> Option<ProductionId> {
        let winner = match cell.decision {
            Decision::NonAssociative => return None,
            decision => decision.reduction(),
        };
        let loser = match losing {
            Move::Shift => None,
            Move::Reduce(production) => Some(production),
        };
        loser.into_iter().chain(winner).find(|&production| self.is_suspect(cell, production))
    }

    /// Whether a reduction, or its being in this cell, is due to sugar.
    fn is_suspect(&self, cell: &Settlement, production: ProductionId) -> bool {
        let is_new =
            |original: &Set<_>| !original.contains(&reduction_key(self.grammar, cell, production));
        !self.ending_sugar(production).is_empty() || self.original.as_ref().is_some_and(is_new)
    }

    /// The sugar that is taken to be complete or absent by reducing a production. That is the sugar
    /// which the production belongs to, a list that is its last symbol, and written-out sugar that
    /// is absent at its end.
    fn ending_sugar(&self, id: ProductionId) -> Vec<RuleId> {
        let (grammar, production) = (self.grammar, &self.grammar.productions[id]);
        let mut sugar = Vec::new();
        match grammar.link(&production.origin) {
            Some((chain, _)) => {
                sugar.extend(chain.slots.iter().filter_map(|slot| match slot.symbol {
                    Symbol::Rule(rule) if is_sugar(grammar, rule) => Some(rule),
                    _ => None,
                }))
            }
            None => sugar.extend(is_sugar(grammar, production.rule).then_some(production.rule)),
        }
        if let Some(&Symbol::Rule(last)) = production.symbols.last()
            && let RuleKind::Star(_)
            | RuleKind::Plus(_)
            | RuleKind::Separated(..)
            | RuleKind::List(..) = grammar.rules[last].kind
        {
            sugar.push(last);
        }
        visit(grammar, &production.origin, 0, &mut |_, rule, inner, offset| {
            let is_absent_at_end = inner.length == 0 && offset == production.symbols.len();
            sugar.extend((is_absent_at_end && is_sugar(grammar, rule)).then_some(rule));
        });
        sugar
    }

    /// Whether the choice is like that of a dangling `else`: the terminal could continue an option
    /// or a list, but could also continue another use of the same sugar further out.
    pub fn is_dangling(&self, production: ProductionId, terminal: TerminalId) -> bool {
        let grammar = self.grammar;
        self.ending_sugar(production).into_iter().any(|sugar| {
            let goes_on = match grammar.rules[sugar].kind {
                RuleKind::Separated(_, separator) | RuleKind::List(_, separator, _)
                    if separator == Symbol::Terminal(terminal) =>
                {
                    true
                }
                _ => grammar.first(sugar).contains(terminal),
            };
            let mut known = self.follows_itself.borrow_mut();
            goes_on && *known.entry(sugar).or_insert_with(|| follows_itself(grammar, sugar))
        })
    }

    /// The author's alternatives that contain the sugar which is to blame for a reduction. There is
    /// at least one, and the innermost comes first.
    pub fn holders(&self, loss: &Loss, reduced: ProductionId) -> Vec<AlternativeId> {
        let grammar = self.grammar;
        let is_written = |&id: &AlternativeId| !is_sugar(grammar, grammar.alternatives[id].rule);
        let production = &grammar.productions[reduced];
        let mut holders = written_out_in(grammar, reduced);
        if !is_sugar(grammar, production.rule) && self.ending_sugar(reduced).is_empty() {
            // The conflict arose when sugar before this rule was written out.
            let parents = self.parents(loss, reduced).into_iter();
            holders.extend(parents.flat_map(|item| written_out_in(grammar, item.production)));
        }

        // Sugar can be nested, so go outwards over the stack until the author's own rules are
        // reached.
        let top = loss.cores.len() - 1;
        let mut pending = vec![(reduced, top - production.symbols.len())];
        let mut seen = Set::default();
        while let Some((id, depth)) = pending.pop() {
            let production = &grammar.productions[id];
            if !is_sugar(grammar, production.rule) {
                holders.push(production.alternative());
            } else if seen.insert((production.rule, depth)) {
                for item in
                    self.split.items_before(loss.cores[depth], Symbol::Rule(production.rule))
                {
                    let positions = grammar.written_at(item.production, item.dot);
                    holders.extend(positions.into_iter().map(|(alternative, _)| alternative));
                    pending.push((item.production, depth - item.dot));
                }
            }
        }
        holders.retain(is_written);
        holders
    }

    /// The items that have their dot before the rule of `reduced`, in the state that this reduction
    /// uncovers at the point of a loss.
    pub fn parents(&self, loss: &Loss, reduced: ProductionId) -> Vec<Item> {
        let production = &self.grammar.productions[reduced];
        let core = loss.cores[loss.cores.len() - 1 - production.symbols.len()];
        self.split.items_before(core, Symbol::Rule(production.rule))
    }
}

fn reduction_key(grammar: &Grammar, cell: &Settlement, production: ProductionId) -> ReductionKey {
    (grammar.productions[production].alternative(), cell.terminal, cell.can_shift)
}

fn is_sugar(grammar: &Grammar, rule: RuleId) -> bool {
    !matches!(grammar.rules[rule].kind, RuleKind::Written | RuleKind::Goal)
}

/// The alternatives whose sugar is written out in a production, from the production's end
/// backwards.
fn written_out_in(grammar: &Grammar, production: ProductionId) -> Vec<AlternativeId> {
    let mut found = Vec::new();
    visit(grammar, &grammar.productions[production].origin, 0, &mut |holder, rule, _, _| {
        found.extend(is_sugar(grammar, rule).then_some(holder));
    });
    found.reverse();
    found
}

/// Calls `found` for each rule that is expanded within `origin`. Its arguments are the alternative
/// that uses the rule, the rule, its expansion, and the position in the production where that
/// starts.
fn visit(
    grammar: &Grammar,
    origin: &Origin,
    offset: usize,
    found: &mut dyn FnMut(AlternativeId, RuleId, &Origin, usize),
) {
    for part in origin.parts(grammar, offset) {
        if let (Symbol::Rule(rule), Some(inner)) = (part.symbol, part.expanded) {
            found(origin.alternative, rule, inner, part.offset);
            visit(grammar, inner, part.offset, found);
        }
    }
}

/// Whether something that ends with `sugar` can be followed directly by something that begins with it.
fn follows_itself(grammar: &Grammar, sugar: RuleId) -> bool {
    let alternatives =
        || grammar.alternatives.values().filter(|it| grammar.rules[it.rule].reachable);
    // Whether one of the `marked` rules comes first among `symbols`, after any that can be empty.
    let meets = |marked: &IndexVec<RuleId, bool>, symbols: &mut dyn Iterator<Item = &Symbol>| {
        let is_marked = |symbol| matches!(symbol, Symbol::Rule(rule) if marked[rule]);
        let mut solid =
            symbols.filter(|&&symbol| is_marked(symbol) || !grammar.is_nullable(symbol));
        solid.next().is_some_and(|&symbol| is_marked(symbol))
    };
    // Find the rules that can begin with the sugar, and those that can end with it.
    let [begins, ends] = [false, true].map(|backwards| {
        let mut marked = IndexVec::filled(grammar.rules.len(), false);
        marked[sugar] = true;
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            // Rules mostly use later ones, so going backwards marks most of them in one round.
            for alternative in alternatives().rev() {
                let symbols = &mut alternative.symbols.iter();
                let is_new = !marked[alternative.rule]
                    && if backwards {
                        meets(&marked, &mut symbols.rev())
                    } else {
                        meets(&marked, symbols)
                    };
                marked[alternative.rule] |= is_new;
                has_grown |= is_new;
            }
        }
        marked
    });
    alternatives().any(|alternative| {
        alternative.symbols.iter().enumerate().any(|(position, &symbol)| {
            matches!(symbol, Symbol::Rule(rule) if ends[rule])
                && meets(&begins, &mut alternative.symbols[position + 1..].iter())
        })
    })
}
