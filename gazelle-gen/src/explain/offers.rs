//! Finds out which sentences would be lost by each way to settle a conflict that a help offers, so
//! that the help can warn of them.

use super::cause::{Cause, LISTED};
use super::lost::{Finder, Loss};
use super::variants::Variants;
use crate::grammar::{AlternativeId, Grammar, ProductionId, TerminalId};
use crate::index::Map;
use crate::lr::{Automaton, Decision, Policy, Settlement};
use crate::syntax::{ConflictKind, Modifier};

/// The kind of choice that a help offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Offer {
    /// `shift` or `reduce` on the terminals, which settles all of their conflicts.
    Modifier,
    /// A precedence, which makes either the shift or the reduction win.
    Precedence,
    /// `@prefer` on one of the alternatives.
    Prefer,
    /// Rewriting the grammar, which throws no action away and so loses nothing.
    Rewrite,
}

/// Tries choices out, and words what they lose.
pub(super) struct Costs<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    finder: Option<Finder<'a>>,
    /// For each [`ConflictKind`], a sentence that is lost if the default wins in all its conflicts.
    by_default: Map<usize, Option<String>>,
}

impl<'a> Costs<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self { grammar, automaton, finder: None, by_default: Map::default() }
    }

    /// A line for each of the offered choices that loses a sentence. Each starts with a line break.
    pub fn of(&mut self, offer: Offer, cause: &Cause<'_>, variants: &mut Variants<'_>) -> String {
        let (grammar, terminals) = (self.grammar, cause.terminals());
        let is_ours = |cell: &Settlement| is_in(grammar, cause, cell);
        let mut losses: Vec<(String, Option<Loss>)> = Vec::new();
        match offer {
            Offer::Modifier => {
                for modifier in [Modifier::Shift, Modifier::Reduce] {
                    let loss = self.with_modifier(&terminals, modifier, variants);
                    losses.push((format!("with `{}`", modifier.keyword()), loss));
                }
            }
            Offer::Precedence => {
                let shifting = self.lost(&is_ours, &|_| Decision::Shift);
                let reducing = self.lost(&is_ours, &|cell| first_reduction(grammar, cell));
                losses.push(("if the shift wins".into(), shifting));
                losses.push(("if the reduction wins".into(), reducing));
            }
            Offer::Prefer => {
                for &production in cause.first().reductions.iter().take(LISTED) {
                    let alternative = grammar.productions[production].alternative();
                    let decide = |cell: &Settlement| preferring(grammar, alternative, cell);
                    // The mark holds in all of the alternative's conflicts.
                    let applies = |cell: &Settlement| {
                        cell.reductions.len() > 1
                            && reduction_of(grammar, alternative, cell).is_some()
                    };
                    let winner = format!("if `{}` wins", grammar.show_alternative(alternative));
                    losses.push((winner, self.lost(&applies, &decide)));
                }
            }
            Offer::Rewrite => {}
        }
        let line = |(choice, loss): (String, Option<Loss>)| {
            Some(format!("\n{choice}, the parser refuses {}", loss?.show(grammar)))
        };
        losses.into_iter().filter_map(line).collect()
    }

    /// A line like those of [`of`](Self::of), for accepting the conflicts with `expect`. It shows a
    /// sentence that `cause` loses, or else one that any conflict of the kind loses.
    pub fn of_default(&mut self, kind: ConflictKind, cause: Option<&Cause<'_>>) -> String {
        let (grammar, decide) = (self.grammar, Policy::FINISHED.decide);
        let own = cause.and_then(|cause| self.lost(&|cell| is_in(grammar, cause, cell), decide));
        if own.is_none() && !self.by_default.contains_key(&(kind as usize)) {
            let any = self.lost(&|cell| !unresolved(kind, cell).is_empty(), decide);
            self.by_default.insert(kind as usize, any.map(|loss| loss.show(grammar)));
        }
        let shown = own.map(|loss| loss.show(grammar));
        let shown = shown.or_else(|| self.by_default[&(kind as usize)].clone());
        shown.map_or_else(String::new, |shown| format!("\nthe parser then refuses {shown}"))
    }

    fn with_modifier(
        &mut self,
        terminals: &[TerminalId],
        modifier: Modifier,
        variants: &mut Variants<'_>,
    ) -> Option<Loss> {
        let grammar = self.grammar;
        let applies = |cell: &Settlement| cell.can_shift && terminals.contains(&cell.terminal);
        let decide = |cell: &Settlement| match modifier {
            Modifier::Reduce => first_reduction(grammar, cell),
            _ => Decision::Shift,
        };
        // The modifier would also settle conflicts that writing sugar out now removes, and that
        // sugar would then no longer be written out. So the parser has to be built again to see
        // what is lost.
        let is_written_out = !grammar.expansion.written_out.is_empty();
        let edit = |changed: &mut Grammar| {
            terminals.iter().for_each(|&id| changed.terminals[id].modifier = Some(modifier));
        };
        match is_written_out.then(|| variants.edited(edit)).flatten() {
            Some((changed, automaton)) if changed.expansion != grammar.expansion => {
                let policy = Policy { reopens: &|cell, _| applies(cell), ..Policy::FINISHED };
                Finder::new(&changed, &automaton.split).first(policy)
            }
            _ => self.lost(&applies, &decide),
        }
    }

    /// A sentence that is lost if `decide` settles all the cells for which `applies` holds.
    fn lost(
        &mut self,
        applies: &dyn Fn(&Settlement) -> bool,
        decide: &dyn Fn(&Settlement) -> Decision,
    ) -> Option<Loss> {
        let finder =
            self.finder.get_or_insert_with(|| Finder::new(self.grammar, &self.automaton.split));
        finder.first(Policy {
            decide: &|cell| if applies(cell) { decide(cell) } else { cell.decision },
            reopens: &|cell, _| applies(cell),
        })
    }
}

/// The reductions of a cell that are in an unresolved conflict of this kind.
fn unresolved(kind: ConflictKind, cell: &Settlement) -> &[ProductionId] {
    match kind {
        ConflictKind::ShiftReduce => &cell.against_shift,
        ConflictKind::ReduceReduce => &cell.rivals,
    }
}

/// Whether `cell` is part of one of the conflicts of `cause`.
fn is_in(grammar: &Grammar, cause: &Cause<'_>, cell: &Settlement) -> bool {
    let alternative = |&production: &ProductionId| grammar.productions[production].alternative();
    cause.conflicts.iter().filter(|conflict| conflict.terminal == cell.terminal).any(|conflict| {
        let theirs = unresolved(conflict.kind, cell).iter().map(alternative);
        theirs.eq(conflict.reductions.iter().map(alternative))
    })
}

/// The reduction that wins once the shift has lost.
fn first_reduction(grammar: &Grammar, cell: &Settlement) -> Decision {
    let preferred = cell.reductions.iter().find(|&&id| grammar.productions[id].prefer);
    preferred.or(cell.reductions.first()).map_or(cell.decision, |&id| Decision::Reduce(id))
}

fn reduction_of(
    grammar: &Grammar,
    alternative: AlternativeId,
    cell: &Settlement,
) -> Option<ProductionId> {
    cell.reductions.iter().copied().find(|&id| grammar.productions[id].alternative() == alternative)
}

/// The decision in `cell` if `alternative` had a `@prefer`. That only chooses among reductions, and
/// never wins against a shift.
fn preferring(grammar: &Grammar, alternative: AlternativeId, cell: &Settlement) -> Decision {
    match (cell.decision, reduction_of(grammar, alternative, cell)) {
        (Decision::Reduce(_), Some(preferred)) => Decision::Reduce(preferred),
        (Decision::Choose(_), Some(preferred)) => Decision::Choose(preferred),
        (decision, _) => decision,
    }
}
