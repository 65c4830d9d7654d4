//! Runs of steps that have been planned before.
//!
//! Stepping through the tables waits for one load after another, and a token takes about five steps
//! in a language like Java. But until a reduction reaches further down, all of them follow from the
//! top two states and the terminal, and real input meets few such triples. So each run, a *leap*,
//! is logged once by `plan`, and then found in the `store` with one look-up.

mod plan;
mod store;

use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};

use crate::ids::{ProductionId, StateId, TerminalId};
pub(crate) use plan::Draft;
pub(crate) use store::OwnedLeaps;
pub use store::{LeapStore, Leaps};

/// The most entries that a leap leaves on the stack.
pub(crate) const HEIGHT: usize = 3;

/// How a leap comes by its first entry.
#[derive(Clone, Copy)]
pub(crate) enum Begin {
    /// It is there.
    Stay(StateId),
    /// By this reduction, whose symbols have been popped.
    Reduce(ProductionId),
    /// By shifting the token.
    Shift(StateId),
}

/// All that a leap depends on: the state under its first entry, how it begins, and the token's
/// terminal until that is shifted. Its upper half is never 0 or all ones.
///
/// The generator's limit keeps terminals to 14 bits, and no table of 2^24 states fits in memory.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Situation(u64);

impl Situation {
    const SHIFTED: u64 = (1 << 14) - 1;

    #[inline(always)]
    pub fn new(below: StateId, begin: Begin, ahead: Option<TerminalId>) -> Self {
        let (kind, index) = match begin {
            Begin::Stay(state) => (0, state.index()),
            Begin::Reduce(production) => (1, production.index()),
            Begin::Shift(state) => (2, state.index()),
        };
        let ahead = ahead.map_or(Self::SHIFTED, |terminal| terminal.index() as u64);
        Self((below.index() as u64 + 1) << 40 | (index as u64) << 16 | kind << 14 | ahead)
    }

    fn parts(self) -> (StateId, Begin, Option<TerminalId>) {
        let index = (self.0 >> 16) as usize & 0xff_ffff;
        let begin = match self.0 >> 14 & 3 {
            0 => Begin::Stay(StateId::new(index)),
            1 => Begin::Reduce(ProductionId::new(index)),
            _ => Begin::Shift(StateId::new(index)),
        };
        let ahead = Some(self.0 & Self::SHIFTED).filter(|&ahead| ahead != Self::SHIFTED);
        (
            StateId::new((self.0 >> 40) as usize - 1),
            begin,
            ahead.map(|ahead| TerminalId::new(ahead as usize)),
        )
    }
}

/// One thing to do to the values on the stack: from the low bits up, a production or one of two
/// numbers just past those, the number of symbols reduced, and which of the leap's entries it
/// makes. The generator's limits keep each within its bits.
#[derive(Clone, Copy)]
pub(crate) struct Step(u32);

#[derive(Clone, Copy)]
pub(crate) enum StepKind {
    Reduce(ProductionId),
    Shift,
    /// The next step reduces nothing.
    BeforeEmpty,
}

impl Step {
    const LENGTH_AT: u32 = 20;
    const PLACE_AT: u32 = 30;

    fn new(kind: StepKind, place: usize, length: usize, productions: usize) -> Self {
        let code = match kind {
            StepKind::Reduce(production) => production.index(),
            StepKind::Shift => productions,
            StepKind::BeforeEmpty => productions + 1,
        };
        Self(code as u32 | (length as u32) << Self::LENGTH_AT | (place as u32) << Self::PLACE_AT)
    }

    #[inline(always)]
    pub fn kind(self, productions: usize) -> StepKind {
        match (self.0 % (1 << Self::LENGTH_AT)) as usize {
            code if code < productions => StepKind::Reduce(ProductionId::new(code)),
            code if code == productions => StepKind::Shift,
            _ => StepKind::BeforeEmpty,
        }
    }

    /// The number of symbols beneath the one that it makes, in a leap that starts at `first`.
    #[inline(always)]
    pub fn base(self, first: usize) -> usize {
        (first + (self.0 >> Self::PLACE_AT) as usize).wrapping_sub(1)
    }

    /// The number of symbols that it reduces.
    #[inline(always)]
    pub fn length(self) -> usize {
        ((self.0 % (1 << Self::PLACE_AT)) >> Self::LENGTH_AT) as usize
    }
}

/// A step where parsers can share it.
#[derive(Debug, Default)]
pub(crate) struct SharedStep(AtomicU32);

impl SharedStep {
    const fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    #[inline(always)]
    pub fn get(&self) -> Step {
        Step(self.0.load(Relaxed))
    }

    fn set(&self, step: Step) {
        self.0.store(step.0, Relaxed);
    }
}

/// Why a leap ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Then {
    /// The token is taken.
    Done,
    /// This reduction reaches further down, or carries a precedence.
    Reduce(ProductionId),
    /// The choice of this index has to be made.
    Choose(usize),
    /// It has no room for more.
    Continue,
    Refuse,
}

/// Its fields are atomic only so that parsers can share it. It does not change while it is read.
#[derive(Debug, Default)]
#[repr(align(32))]
pub(crate) struct Leap {
    /// The halves of its situation, once it is in a store.
    key: [AtomicU32; 2],
    /// The entries that it leaves, and stale ones behind those.
    states: [AtomicU32; HEIGHT],
    /// What `then` is about.
    operand: AtomicU32,
    first_step: AtomicU32,
    step_count: AtomicU8,
    rise: AtomicU8,
    shifts: AtomicBool,
    then: AtomicU8,
}

impl Leap {
    const fn new() -> Self {
        Self {
            key: [const { AtomicU32::new(0) }; 2],
            states: [const { AtomicU32::new(0) }; HEIGHT],
            operand: AtomicU32::new(0),
            first_step: AtomicU32::new(0),
            step_count: AtomicU8::new(0),
            rise: AtomicU8::new(0),
            shifts: AtomicBool::new(false),
            then: AtomicU8::new(0),
        }
    }

    #[inline(always)]
    pub fn state(&self, place: usize) -> StateId {
        StateId::new(self.states[place].load(Relaxed) as usize)
    }

    /// The place of its top entry.
    #[inline(always)]
    pub fn rise(&self) -> usize {
        self.rise.load(Relaxed).into()
    }

    /// Whether it shifts the token.
    #[inline(always)]
    pub fn shifts(&self) -> bool {
        self.shifts.load(Relaxed)
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.then.load(Relaxed) == 0
    }

    #[inline(always)]
    pub fn then(&self) -> Then {
        let operand = self.operand.load(Relaxed) as usize;
        match self.then.load(Relaxed) {
            0 => Then::Done,
            1 => Then::Reduce(ProductionId::new(operand)),
            2 => Then::Choose(operand),
            3 => Then::Continue,
            _ => Then::Refuse,
        }
    }

    fn set(&self, states: [StateId; HEIGHT], rise: usize, shifts: bool, then: Then) {
        let (then, operand) = match then {
            Then::Done => (0, 0),
            Then::Reduce(production) => (1, production.index()),
            Then::Choose(index) => (2, index),
            Then::Continue => (3, 0),
            Then::Refuse => (4, 0),
        };
        self.states
            .iter()
            .zip(states)
            .for_each(|(own, state)| own.store(state.index() as u32, Relaxed));
        self.operand.store(operand as u32, Relaxed);
        self.rise.store(rise as u8, Relaxed);
        self.shifts.store(shifts, Relaxed);
        self.then.store(then, Relaxed);
    }
}
