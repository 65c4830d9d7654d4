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
    /// Each of the cell's [`forked`](Settlement::forked) actions.
    Fork,
}

impl Decision {
    pub(crate) fn can_shift(self) -> bool {
        matches!(self, Self::Shift | Self::Choose(_))
    }

    /// The one reduction that it can come to.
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
    /// Nothing: the shift won, or else the earliest reduction.
    Unresolved,
    /// `@fork` or `fork;`: all that nothing else settled is tried.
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
    /// The reductions that nothing ranks against the shift.
    pub(crate) against_shift: Vec<ProductionId>,
    /// The reductions that nothing ranks against each other.
    pub(crate) rivals: Vec<ProductionId>,
    /// The reductions that were ranked against the shift by precedence.
    pub(crate) ranked: Vec<ProductionId>,
}

impl Settlement {
    /// The reductions of an unresolved cell that precedence and `@prefer` have left.
    pub(crate) fn survivors(&self) -> impl Iterator<Item = ProductionId> {
        if self.rivals.is_empty() { &self.against_shift } else { &self.rivals }.iter().copied()
    }

    /// The decision, or those of a fork.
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

/// The outcome of one reduction against the shift.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Duel {
    Shift,
    Reduce,
    Neither,
    AtRunTime,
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

/// A reduction in a cell. The yacc tools number productions in their own way, hence the parameter.
pub(crate) struct Contender<Production> {
    pub production: Production,
    pub duel: Duel,
    pub preferred: bool,
}

impl Contender<ProductionId> {
    /// How `production` stands against the shift of `terminal`, by what `grammar` declares.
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
    pub shift: bool,
    /// A `nonassoc` has made the cell an error.
    pub refused: bool,
    /// In the order in which they were given.
    pub reductions: Vec<Contender<Production>>,
    /// The reductions, surviving or not, whose duel with the shift had an outcome.
    ranked: Vec<Production>,
    /// `@prefer` had a say.
    by_preference: bool,
}

impl<Production: Copy> Survivors<Production> {
    /// Lets each reduction meet the shift in turn.
    pub fn of(can_shift: bool, all: impl IntoIterator<Item = Contender<Production>>) -> Self {
        let (mut shift, mut refused) = (can_shift, false);
        let (mut reductions, mut ranked) = (Vec::new(), Vec::new());
        for contender in all {
            // As in Bison, a reduction that comes after the shift has lost is compared with nothing.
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

/// `reductions` are in the order of their productions, and there is at least one action.
pub(super) fn settle(
    grammar: &Grammar,
    terminal: TerminalId,
    can_shift: bool,
    reductions: Vec<ProductionId>,
) -> Settlement {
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
