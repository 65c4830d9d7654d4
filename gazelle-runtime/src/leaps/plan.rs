//! Works a leap out from the tables.

use core::sync::atomic::Ordering::Relaxed;

use super::{HEIGHT, Leap, Link, MOST_STEPS, Next, SHIFTED, Situation, Step, StepKind};
use crate::ids::TerminalId;
use crate::table::{Move, Stand, Table};

impl Leap {
    /// Walks the tables over a stack of its own, and logs the steps.
    #[inline(always)]
    pub(super) fn plan<T: Table>(&self, table: &T, situation: Situation) {
        let (below, begin, mut ahead) = situation.parts();
        let (mut states, mut height, mut logged, mut shifts) = ([below; HEIGHT], 0, 0, false);
        let mut action = match begin.get() {
            Next::Stay(state) => {
                (states[0], height) = (state, 1);
                next_move(table, table.enter(state), ahead)
            }
            Next::Reduce(production) => Move::Reduce(production),
            Next::Shift(state) => Move::Shift(state),
            _ => Move::Refuse,
        };
        let next = loop {
            let length =
                if let Move::Reduce(production) = action { table.length(production) } else { 0 };
            // With no entry yet, the symbols to reduce have been popped.
            let place = if height == 0 { Some(0) } else { usize::checked_sub(height, length) };
            let (kind, place, stand) = match (action, place) {
                (Move::Accept, _) => break Next::Done,
                (Move::Refuse | Move::NonAssociative, _) => break Next::Refuse,
                (Move::Choose(index), _) => break Next::Choose(index),
                (Move::Reduce(production), _)
                    if height > 0 && table.carried(production).is_some() =>
                {
                    break Next::Carry(production);
                }
                (Move::Reduce(production), None) => break Next::Reduce(production),
                (_, None | Some(HEIGHT..)) => break Next::Stay(states[height - 1]),
                _ if logged + 2 > MOST_STEPS => break Next::Stay(states[height - 1]),
                (Move::Reduce(production), Some(place)) => {
                    let under = place.checked_sub(1).map_or(below, |under| states[under]);
                    (StepKind::Reduce(production), place, table.goto(under, production))
                }
                (Move::Shift(state), Some(place)) => {
                    (shifts, ahead) = (true, SHIFTED);
                    (StepKind::Shift, place, table.enter(state))
                }
            };
            let mut log = |kind| {
                let step = Step::new(kind, place, length, table.production_count());
                self.steps[logged].store(step.0, Relaxed);
                logged += 1;
            };
            if length == 0 && matches!(kind, StepKind::Reduce(_)) {
                log(StepKind::BeforeEmpty);
            }
            if !matches!(kind, StepKind::Reduce(production) if table.is_idle(production)) {
                log(kind);
            }
            (states[place], height) = (stand.state, place + 1);
            action = next_move(table, stand, ahead);
        };
        let popped = if let Next::Reduce(production) = next { table.length(production) } else { 1 };
        let link = Link::new(next);
        let onward = match next {
            Next::Done => {
                let under = height.checked_sub(2).map_or(below, |under| states[under]);
                Situation::at_rest(under, states[height - 1])
            }
            _ if link.begins_leap() => Situation(0).by(link).before(ahead),
            _ => Situation(0).before(ahead),
        };
        for (own, state) in self.states.iter().zip(states) {
            own.store(state.index() as u32, Relaxed);
        }
        self.onward.store(onward.0, Relaxed);
        self.next.store(link.0, Relaxed);
        self.rise.store(height as i16 - popped as i16, Relaxed);
        self.step_count.store(logged as u8, Relaxed);
        self.shifts.store(shifts, Relaxed);
    }
}

/// Once the token is shifted, only reductions that need no lookahead are made.
#[inline(always)]
fn next_move<T: Table>(table: &T, stand: Stand, ahead: TerminalId) -> Move {
    match ahead {
        SHIFTED => table.immediate(stand).map_or(Move::Accept, Move::Reduce),
        terminal => table.action(stand, terminal),
    }
}
