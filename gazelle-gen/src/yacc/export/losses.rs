//! Warnings for what yacc cannot say.

use std::collections::BTreeSet;

use super::ranks::Ranks;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, ProductionId, Symbol, Terminal};
use crate::index::IndexVec;
use crate::lr::resolve::{Contender, Duel};
use crate::syntax::Modifier;
use crate::yacc::cells::{Cell, winner};

/// `order` is that of the productions in the exported file.
pub(super) fn find(
    grammar: &Grammar,
    cells: &BTreeSet<Cell>,
    ranks: &Ranks,
    order: &[ProductionId],
) -> Vec<Diagnostic> {
    let mut warnings: Vec<Diagnostic> = grammar.terminals.values().flat_map(of_terminal).collect();
    if let Some(second) = grammar.starts.get(1) {
        warnings.push(
            Diagnostic::warning("several start rules need Bison 3.8 and its parser in C")
                .at(grammar.rules[second.goal].span),
        );
    }

    let mut places = IndexVec::filled(grammar.productions.len(), 0);
    order.iter().enumerate().for_each(|(place, &id)| places[id] = place);
    let mut reported = BTreeSet::new();
    for cell in cells {
        let Some(ours) = contenders(grammar, cell) else { continue };
        let mut reductions = cell.reductions.clone();
        reductions.sort_by_key(|&id| places[id]);
        let theirs = reductions.into_iter().map(|production| Contender {
            production,
            duel: Duel::between(ranks.productions[production], ranks.terminals[cell.terminal]),
            preferred: false,
        });
        let first = cell.reductions[0];
        let alternative = grammar.productions[first].alternative();
        if winner(cell.can_shift, ours) != winner(cell.can_shift, theirs)
            && reported.insert(alternative)
        {
            let message = format!(
                "yacc settles the conflict of `{}` on {} in another way",
                grammar.show_production(first, None),
                grammar.show(Symbol::Terminal(cell.terminal))
            );
            warnings
                .push(Diagnostic::warning(message).at(grammar.alternatives[alternative].span).note(
                "yacc has one associativity for each level, and only precedence and order to say \
                 `shift`, `reduce` and `@prefer` with",
            ));
        }
    }
    warnings
}

fn of_terminal(terminal: &Terminal) -> impl Iterator<Item = Diagnostic> {
    let warning = |what: &str, consequence: &str| {
        Diagnostic::warning(format!("yacc cannot say {what} `{}`", terminal.name))
            .at(terminal.span)
            .note(consequence)
    };
    let modifier = match terminal.modifier {
        Some(Modifier::Prec) => Some(warning(
            "the run-time precedence of",
            "the conflicts that it settles stay unresolved, so the shift wins",
        )),
        Some(Modifier::Conflict) => Some(warning(
            "the run-time resolution of",
            "its conflicts are left to static precedence, or else the shift wins",
        )),
        _ => None,
    };
    let fallback = terminal.fallback.map(|_| {
        warning("the `fallback` of", "list it in a rule beside the terminal that it falls back to")
    });
    let contextual = terminal.is_contextual.then(|| {
        warning("the `contextual` of", "its lexer cannot ask the parser which tokens it accepts")
    });
    let layout = terminal.is_layout.then(|| {
        warning(
            "the `layout` that supplies",
            "its lexer has to make these tokens from the indentation",
        )
    });
    modifier.into_iter().chain(fallback).chain(contextual).chain(layout)
}

/// The reductions as Gazelle sees them, unless one is compared at run time.
fn contenders(grammar: &Grammar, cell: &Cell) -> Option<Vec<Contender<ProductionId>>> {
    let contender = |&production: &ProductionId| {
        Some(Contender::new(grammar, cell.terminal, production))
            .filter(|contender| !cell.can_shift || contender.duel != Duel::AtRunTime)
    };
    cell.reductions.iter().map(contender).collect()
}
