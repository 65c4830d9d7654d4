//! Settles one cell of the table in which several actions meet.

use std::cmp::Ordering;

use crate::grammar::{Grammar, LevelId, ProductionId, ProductionPrecedence, TerminalId};
use crate::syntax::{Associativity, Modifier};

/// The action that a contested cell ends up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decision {
    /// The shift.
    Shift,
    /// This reduction.
    Reduce(ProductionId),
    /// The shift or this reduction, by what the tokens bring.
    Choose(ProductionId),
    /// A syntax error.
    NonAssociative,
}

impl Decision {
    pub(crate) fn can_shift(self) -> bool {
        matches!(self, Self::Shift | Self::Choose(_))
    }
}

/// What settled a contested cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// The terminal's `shift`, `reduce` or `conflict`.
    Modifier,
    /// Precedence or associativity.
    Precedence,
    /// `@prefer`.
    Prefer,
    /// Nothing: the shift won, or else the earliest reduction.
    Unresolved,
}

/// A cell with several possible actions, and how it was settled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settlement {
    /// The lookahead.
    pub terminal: TerminalId,
    /// Whether a shift took part.
    pub can_shift: bool,
    /// The reductions that took part.
    pub reductions: Vec<ProductionId>,
    /// The outcome.
    pub decision: Decision,
    /// The last rule that had to be applied.
    pub reason: Reason,
    /// The reductions that nothing ranks against the shift.
    pub(crate) against_shift: Vec<ProductionId>,
    /// The reductions that nothing ranks against each other.
    pub(crate) rivals: Vec<ProductionId>,
    /// The reductions that were ranked against the shift by precedence.
    pub(crate) ranked: Vec<ProductionId>,
}

/// One reduction against the shift.
#[derive(Clone, Copy, PartialEq)]
enum Duel {
    Shift,
    Reduce,
    Neither,
    AtRunTime,
    Unresolved,
}

/// `reductions` are in the order of their productions, and there is at least one action.
pub(super) fn settle(
    grammar: &Grammar,
    terminal: TerminalId,
    can_shift: bool,
    reductions: Vec<ProductionId>,
) -> Settlement {
    let by_modifier = !matches!(grammar.terminals[terminal].modifier, None | Some(Modifier::Prec));
    let mut reason = if by_modifier { Reason::Modifier } else { Reason::Precedence };
    let (mut shift_stands, mut refused) = (can_shift, false);
    let (mut left, mut ranked) = (Vec::new(), Vec::new());
    for &production in &reductions {
        // As in Bison, a reduction that comes after the shift has lost is compared with nothing.
        let duel = shift_stands.then(|| duel(grammar, terminal, production));
        if !by_modifier && duel.is_some_and(|duel| duel != Duel::Unresolved) {
            ranked.push(production);
        }
        shift_stands &= !matches!(duel, Some(Duel::Reduce | Duel::Neither));
        refused |= duel == Some(Duel::Neither);
        if !matches!(duel, Some(Duel::Shift | Duel::Neither)) {
            left.push((production, duel));
        }
    }

    let preferred = |&(production, _): &(ProductionId, _)| grammar.productions[production].prefer;
    if left.len() > 1 && left.iter().any(preferred) {
        left.retain(preferred);
        reason = Reason::Prefer;
    }
    let rivals: Vec<ProductionId> =
        left.iter().filter(|_| left.len() > 1).map(|&(production, _)| production).collect();
    let unranked = left.iter().filter(|&&(_, duel)| shift_stands && duel == Some(Duel::Unresolved));
    let against_shift: Vec<ProductionId> = unranked.map(|&(production, _)| production).collect();
    if !rivals.is_empty() || !against_shift.is_empty() {
        reason = Reason::Unresolved;
    }
    let decision = match left.first() {
        _ if refused => Decision::NonAssociative,
        Some(&(winner, _)) if !shift_stands => Decision::Reduce(winner),
        Some(&(winner, Some(Duel::AtRunTime))) => Decision::Choose(winner),
        _ => Decision::Shift,
    };
    Settlement { terminal, can_shift, reductions, decision, reason, against_shift, rivals, ranked }
}

fn duel(grammar: &Grammar, terminal: TerminalId, production: ProductionId) -> Duel {
    let terminal = &grammar.terminals[terminal];
    match (terminal.modifier, terminal.level, grammar.productions[production].precedence) {
        (Some(Modifier::Shift), ..) => Duel::Shift,
        (Some(Modifier::Reduce), ..) => Duel::Reduce,
        (Some(Modifier::Conflict), ..) | (Some(Modifier::Prec), _, Some(_)) => Duel::AtRunTime,
        (_, Some(_), Some(ProductionPrecedence::Carrier(_))) => Duel::AtRunTime,
        (_, Some(token), Some(ProductionPrecedence::Static(own))) => compare(grammar, own, token),
        (_, None, _) | (.., None) => Duel::Unresolved,
    }
}

fn compare(grammar: &Grammar, production: LevelId, token: LevelId) -> Duel {
    let (production, token) = (&grammar.levels[production], &grammar.levels[token]);
    match (production.number.cmp(&token.number), production.associativity, token.associativity) {
        (Ordering::Greater, ..) => Duel::Reduce,
        (Ordering::Less, ..) => Duel::Shift,
        (_, Associativity::NonAssoc, _) | (.., Associativity::NonAssoc) => Duel::Neither,
        (_, Associativity::Unspecified, _) | (.., Associativity::Unspecified) => Duel::Unresolved,
        (_, Associativity::Left, _) => Duel::Reduce,
        (_, Associativity::Right, _) => Duel::Shift,
    }
}
