//! Settles a cell in which several actions are possible. The rules are applied in this order:
//!
//! 1. If there is a shift, each reduction in turn has a [`Duel`] with it. The terminal's modifier
//!    decides the duel if it is `shift`, `reduce` or `conflict`, and otherwise precedence does. The
//!    loser is removed.
//! 2. If several reductions are left and some have `@prefer`, the others are removed.
//! 3. If several actions are still left, the conflict is unresolved. The shift wins, or else the
//!    reduction that is written first.
//!
//! For example, let `"*"` have a higher level than `"+"`, and let both be left-associative. In the
//! state `e = e "+" e •`, the shift wins on `"*"` because of its level, and the reduction wins on
//! `"+"` because of associativity. A duel can also be put off until run time, when the tokens bring
//! their own precedence.
//!
//! `forks` may afterwards turn an unresolved cell into a fork.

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
    /// The shift or this reduction, depending on what the tokens bring at run time.
    Choose(ProductionId),
    /// A syntax error.
    NonAssociative,
    /// Each of the cell's [`forked`](Settlement::forked) actions.
    Fork,
}

impl Decision {
    pub(crate) fn can_shift(self) -> bool {
        matches!(self, Self::Shift | Self::Choose(_))
    }

    /// The reduction that it makes or may choose. For a fork, ask each of its actions instead.
    pub(crate) fn reduction(self) -> Option<ProductionId> {
        match self {
            Self::Reduce(production) | Self::Choose(production) => Some(production),
            Self::Shift | Self::NonAssociative | Self::Fork => None,
        }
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
    /// Nothing did. The shift won by default, or else the earliest reduction.
    Unresolved,
    /// `@fork` or `fork;`, so the parser tries every action that nothing else has ruled out.
    Forked,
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
    /// The actions of a fork. The first is the decision that the cell would have without it. A later
    /// [`Choose`](Decision::Choose) is a reduction that the tokens can rule out.
    pub forked: Vec<Decision>,
    /// The reductions that are left in an unresolved shift/reduce conflict.
    pub(crate) against_shift: Vec<ProductionId>,
    /// The reductions that are left in an unresolved reduce/reduce conflict: none, or at least two.
    pub(crate) rivals: Vec<ProductionId>,
    /// The reductions whose duel with the shift is decided by precedence, now or at run time.
    pub(crate) ranked: Vec<ProductionId>,
}

impl Settlement {
    /// The reductions of an unresolved cell that precedence and `@prefer` have not removed.
    pub(crate) fn survivors(&self) -> impl Iterator<Item = ProductionId> {
        if self.rivals.is_empty() { &self.against_shift } else { &self.rivals }.iter().copied()
    }

    /// What the parser does in this cell: the one decision, or all those of a fork.
    pub(crate) fn outcomes(&self) -> &[Decision] {
        if self.forked.is_empty() { std::slice::from_ref(&self.decision) } else { &self.forked }
    }
}

/// A static precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rank {
    pub level: usize,
    pub associativity: Associativity,
}

/// The outcome of comparing one reduction with the shift.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Duel {
    Shift,
    Reduce,
    /// They tie at a non-associative level, which makes the cell a syntax error.
    Neither,
    /// It depends on what the tokens bring.
    AtRunTime,
    /// The grammar does not say.
    Unresolved,
}

impl Duel {
    /// Compares the precedence of a production with that of the lookahead.
    pub fn between(production: Option<Rank>, token: Option<Rank>) -> Self {
        use Associativity::{Left, NonAssoc, Right, Unspecified};
        let (Some(production), Some(token)) = (production, token) else { return Self::Unresolved };
        match (production.level.cmp(&token.level), production.associativity, token.associativity) {
            (Ordering::Greater, ..) => Self::Reduce,
            (Ordering::Less, ..) => Self::Shift,
            (_, NonAssoc, _) | (.., NonAssoc) => Self::Neither,
            (_, Unspecified, _) | (.., Unspecified) => Self::Unresolved,
            (_, Left, _) => Self::Reduce,
            (_, Right, _) => Self::Shift,
        }
    }
}

/// A reduction in a contested cell. It is generic because the tools for yacc grammars, which number
/// productions in their own way, use it too.
pub(crate) struct Contender<Production> {
    pub production: Production,
    pub duel: Duel,
    pub preferred: bool,
}

impl Contender<ProductionId> {
    /// Compares `production` with the shift of `terminal`, according to what `grammar` declares.
    pub fn new(grammar: &Grammar, terminal: TerminalId, production: ProductionId) -> Self {
        let (terminal, declared) = (&grammar.terminals[terminal], &grammar.productions[production]);
        let rank = |id: LevelId| {
            let level = &grammar.levels[id];
            Rank { level: level.number as usize, associativity: level.associativity }
        };
        let duel = match (terminal.modifier, terminal.level, declared.precedence) {
            (Some(Modifier::Shift), ..) => Duel::Shift,
            (Some(Modifier::Reduce), ..) => Duel::Reduce,
            (Some(Modifier::Conflict), ..) | (Some(Modifier::Prec), _, Some(_)) => Duel::AtRunTime,
            (_, Some(_), Some(ProductionPrecedence::Carrier(_))) => Duel::AtRunTime,
            (_, token, Some(ProductionPrecedence::Static(own))) => {
                Duel::between(Some(rank(own)), token.map(rank))
            }
            (_, None, _) | (.., None) => Duel::Unresolved,
        };
        Self { production, duel, preferred: declared.prefer }
    }
}

/// The actions of a cell that are left once precedence and `@prefer` have been applied.
pub(crate) struct Survivors<Production> {
    /// Whether the shift is left.
    pub shift: bool,
    /// Whether a non-associative tie has made the cell an error.
    pub refused: bool,
    /// The reductions that are left, in the order in which they were given.
    pub reductions: Vec<Contender<Production>>,
    /// The reductions, surviving or not, whose duel with the shift was not unresolved.
    ranked: Vec<Production>,
    /// Whether `@prefer` was applied.
    by_preference: bool,
}

impl<Production: Copy> Survivors<Production> {
    /// Has each reduction duel with the shift in turn, and then applies `@prefer`.
    pub fn of(can_shift: bool, all: impl IntoIterator<Item = Contender<Production>>) -> Self {
        let (mut shift, mut refused) = (can_shift, false);
        let (mut reductions, mut ranked) = (Vec::new(), Vec::new());
        for contender in all {
            // Once the shift has lost, later reductions have nothing to duel with and all survive.
            // Bison does the same.
            let duel = if shift { contender.duel } else { Duel::Unresolved };
            ranked.extend((duel != Duel::Unresolved).then_some(contender.production));
            shift &= !matches!(duel, Duel::Reduce | Duel::Neither);
            refused |= duel == Duel::Neither;
            if !matches!(duel, Duel::Shift | Duel::Neither) {
                reductions.push(contender);
            }
        }
        let by_preference = reductions.len() > 1 && reductions.iter().any(|each| each.preferred);
        reductions.retain(|each| each.preferred || !by_preference);
        Self { shift, refused, reductions, ranked, by_preference }
    }
}

/// Settles one cell. It must have at least one action, and `reductions` must be sorted, since the
/// earliest wins by default.
pub(super) fn settle(
    grammar: &Grammar,
    terminal: TerminalId,
    can_shift: bool,
    reductions: Vec<ProductionId>,
) -> Settlement {
    debug_assert!(can_shift || !reductions.is_empty());
    debug_assert!(reductions.is_sorted());
    let contenders = reductions.iter().map(|&each| Contender::new(grammar, terminal, each));
    let Survivors { shift, refused, reductions: left, ranked, by_preference } =
        Survivors::of(can_shift, contenders);
    let rivals: Vec<ProductionId> =
        left.iter().filter(|_| left.len() > 1).map(|each| each.production).collect();
    let unranked = left.iter().filter(|each| shift && each.duel == Duel::Unresolved);
    let against_shift: Vec<ProductionId> = unranked.map(|each| each.production).collect();
    let by_modifier = !matches!(grammar.terminals[terminal].modifier, None | Some(Modifier::Prec));
    let reason = if !rivals.is_empty() || !against_shift.is_empty() {
        Reason::Unresolved
    } else if by_preference {
        Reason::Prefer
    } else if by_modifier {
        Reason::Modifier
    } else {
        Reason::Precedence
    };
    let decision = match left.first() {
        _ if refused => Decision::NonAssociative,
        Some(winner) if !shift => Decision::Reduce(winner.production),
        Some(winner) if winner.duel == Duel::AtRunTime => Decision::Choose(winner.production),
        _ => Decision::Shift,
    };
    let ranked = if by_modifier { Vec::new() } else { ranked };
    Settlement {
        terminal,
        can_shift,
        reductions,
        decision,
        reason,
        forked: Vec::new(),
        against_shift,
        rivals,
        ranked,
    }
}
