//! Works a leap out from the tables.

use super::{Begin, HEIGHT, Leap, SharedStep, Situation, Step, StepKind, Then};
use crate::ids::TerminalId;
use crate::table::{Move, Stand, Table};

/// A longer run is several leaps.
const MOST_STEPS: usize = 32;

/// One parser's own room for a leap, which serves even when the store is full.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    leap: Leap,
    steps: [SharedStep; MOST_STEPS],
}

/// It holds nothing between tokens.
impl Clone for Draft {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Draft {
    /// Walks the tables over a stack of its own, and logs the steps.
    #[inline(always)]
    pub(super) fn plan<T: Table>(&self, table: &T, situation: Situation) -> (&Leap, &[SharedStep]) {
        let (below, begin, mut ahead) = situation.parts();
        let (mut states, mut height, mut logged, mut shifts) = ([below; HEIGHT], 0, 0, false);
        let mut next = match begin {
            Begin::Stay(state) => {
                (states[0], height) = (state, 1);
                next_move(table, table.enter(state), ahead)
            }
            Begin::Reduce(production) => Move::Reduce(production),
            Begin::Shift(state) => Move::Shift(state),
        };
        let then = loop {
            let length =
                if let Move::Reduce(production) = next { table.length(production) } else { 0 };
            // With no entry yet, the symbols to reduce have been popped.
            let place = if height == 0 { Some(0) } else { usize::checked_sub(height, length) };
            let (kind, place, stand) = match (next, place) {
                (Move::Accept, _) => break Then::Done,
                (Move::Refuse | Move::NonAssociative, _) => break Then::Refuse,
                (Move::Choose(index), _) => break Then::Choose(index),
                (Move::Reduce(production), None) => break Then::Reduce(production),
                (Move::Reduce(production), _)
                    if height > 0 && table.carried(production).is_some() =>
                {
                    break Then::Reduce(production);
                }
                (_, None | Some(HEIGHT..)) => break Then::Continue,
                _ if logged + 2 > MOST_STEPS => break Then::Continue,
                (Move::Reduce(production), Some(place)) => {
                    let under = place.checked_sub(1).map_or(below, |under| states[under]);
                    (StepKind::Reduce(production), place, table.goto(under, production))
                }
                (Move::Shift(state), Some(place)) => {
                    (shifts, ahead) = (true, None);
                    (StepKind::Shift, place, table.enter(state))
                }
            };
            let is_empty = length == 0 && matches!(kind, StepKind::Reduce(_));
            for kind in is_empty.then_some(StepKind::BeforeEmpty).into_iter().chain([kind]) {
                self.steps[logged].set(Step::new(kind, place, length, table.production_count()));
                logged += 1;
            }
            (states[place], height) = (stand.state, place + 1);
            next = next_move(table, stand, ahead);
        };
        self.leap.set(states, height - 1, shifts, then);
        (&self.leap, &self.steps[..logged])
    }
}

/// Once the token is shifted, only reductions that need no lookahead are made.
#[inline(always)]
fn next_move<T: Table>(table: &T, stand: Stand, ahead: Option<TerminalId>) -> Move {
    match ahead {
        Some(terminal) => table.action(stand, terminal),
        None => table.immediate(stand).map_or(Move::Accept, Move::Reduce),
    }
}
