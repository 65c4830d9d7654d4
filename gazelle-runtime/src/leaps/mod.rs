//! Runs of steps that have been planned before.
//!
//! Stepping through the tables waits for one load after another, and a token takes about five steps
//! in a language like Java. But until a reduction reaches further down, all of them follow from the
//! top two states and the terminal, and real input meets few such triples. So each run, a *leap*,
//! is logged once by `plan`, and then found in the `store` with one look-up.

mod plan;
#[cfg_attr(any(gazelle_no_cache, not(target_has_atomic = "64")), path = "no_store.rs")]
mod store;

use core::sync::atomic::{AtomicBool, AtomicI16, AtomicU8, AtomicU32, Ordering::Relaxed};

use crate::ids::{ProductionId, StateId, TerminalId};
pub(crate) use store::OwnedLeaps;
use store::SharedU64;
pub use store::{LeapStore, Leaps};

/// The most entries that a leap leaves on the stack.
pub(crate) const HEIGHT: usize = 3;
/// A longer run is several leaps. With this many, a leap and its key take 128 bytes.
const MOST_STEPS: usize = 23;

impl Leaps<'_> {
    /// The slots that suit a parser of so many states.
    pub fn slots_for(states: usize) -> usize {
        (8 * states).next_power_of_two().clamp(1 << 7, 1 << 15)
    }
}

/// What the engine does next. The first three begin a leap, and say how it comes by its first entry.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// The entry is there.
    Stay(StateId),
    /// By this reduction, whose symbols have been popped.
    Reduce(ProductionId),
    /// By shifting the token.
    Shift(StateId),
    /// This reduction, whose symbols are still there, passes on a precedence.
    Carry(ProductionId),
    /// The choice of this index has to be made.
    Choose(usize),
    Refuse,
    /// The token is taken.
    Done,
}

/// A [`Next`] as one number.
///
/// No table of 2^24 states fits in memory, so an index leaves room for the kind above it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link(u32);

impl Link {
    const KIND_AT: u32 = 24;
    pub const DONE: Self = Self::new(Next::Done);

    #[inline(always)]
    pub const fn new(next: Next) -> Self {
        let (kind, index) = match next {
            Next::Done => (0, 0),
            Next::Stay(state) => (1, state.index()),
            Next::Reduce(production) => (2, production.index()),
            Next::Shift(state) => (3, state.index()),
            Next::Carry(production) => (4, production.index()),
            Next::Choose(index) => (5, index),
            Next::Refuse => (6, 0),
        };
        Self(kind << Self::KIND_AT | index as u32)
    }

    #[inline(always)]
    pub fn get(self) -> Next {
        let index = (self.0 % (1 << Self::KIND_AT)) as usize;
        match self.0 >> Self::KIND_AT {
            0 => Next::Done,
            1 => Next::Stay(StateId::new(index)),
            2 => Next::Reduce(ProductionId::new(index)),
            3 => Next::Shift(StateId::new(index)),
            4 => Next::Carry(ProductionId::new(index)),
            5 => Next::Choose(index),
            _ => Next::Refuse,
        }
    }

    #[inline(always)]
    pub fn begins_leap(self) -> bool {
        (1..4).contains(&(self.0 >> Self::KIND_AT))
    }
}

/// Stands for the token's terminal once that is shifted. The generator's limit keeps real ones lower.
const SHIFTED: TerminalId = TerminalId::new((1 << 14) - 1);

/// All that a leap depends on: the state under its first entry, how it begins, and the terminal
/// ahead. It is never 0. A part that is not known yet is 0, and is filled in later.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Situation(u64);

impl Situation {
    const BEGIN_AT: u32 = 14;
    const BELOW_AT: u32 = 40;

    /// Between tokens, with these states on top. It lacks the terminal.
    #[inline]
    pub fn at_rest(below: StateId, top: StateId) -> Self {
        Self(0).by(Link::new(Next::Stay(top))).over(below)
    }

    #[inline(always)]
    pub fn over(self, below: StateId) -> Self {
        Self(self.0 | (below.index() as u64) << Self::BELOW_AT)
    }

    #[inline(always)]
    pub fn by(self, begin: Link) -> Self {
        Self(self.0 | u64::from(begin.0) << Self::BEGIN_AT)
    }

    #[inline(always)]
    pub fn before(self, ahead: TerminalId) -> Self {
        Self(self.0 | ahead.index() as u64)
    }

    fn parts(self) -> (StateId, Link, TerminalId) {
        (
            StateId::new((self.0 >> Self::BELOW_AT) as usize),
            Link(((self.0 % (1 << Self::BELOW_AT)) >> Self::BEGIN_AT) as u32),
            TerminalId::new((self.0 % (1 << Self::BEGIN_AT)) as usize),
        )
    }
}

/// One thing to do to the values on the stack: from the low bits up, a production or one of two
/// numbers just past those, the number of symbols reduced, and which of the leap's entries it
/// makes. The generator's limits keep each within its bits.
#[derive(Clone, Copy)]
pub(crate) struct Step(u32);

#[derive(Clone, Copy)]
enum StepKind {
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

    /// The index of its production, if it is a reduction.
    #[inline(always)]
    pub fn code(self) -> usize {
        self.0 as usize % (1 << Self::LENGTH_AT)
    }

    #[inline(always)]
    pub fn is_shift(self, productions: usize) -> bool {
        self.code() == productions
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

/// Its fields are atomic only so that parsers can share it. It does not change while it is read.
#[derive(Debug)]
#[repr(C)]
pub(crate) struct Leap {
    onward: SharedU64,
    /// The entries that it leaves, and stale ones behind those.
    states: [AtomicU32; HEIGHT],
    next: AtomicU32,
    rise: AtomicI16,
    step_count: AtomicU8,
    shifts: AtomicBool,
    steps: [AtomicU32; MOST_STEPS],
}

/// A parser's own leaps hold nothing between tokens.
impl Clone for Leap {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl Leap {
    pub const fn new() -> Self {
        Self {
            onward: SharedU64::new(0),
            states: [const { AtomicU32::new(0) }; HEIGHT],
            next: AtomicU32::new(0),
            rise: AtomicI16::new(0),
            step_count: AtomicU8::new(0),
            shifts: AtomicBool::new(false),
            steps: [const { AtomicU32::new(0) }; MOST_STEPS],
        }
    }

    #[inline(always)]
    pub fn state(&self, place: usize) -> StateId {
        StateId::new(self.states[place].load(Relaxed) as usize)
    }

    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        let steps = &self.steps[..self.step_count.load(Relaxed).into()];
        steps.iter().map(|step| Step(step.load(Relaxed)))
    }

    #[inline(always)]
    pub fn next(&self) -> Link {
        Link(self.next.load(Relaxed))
    }

    /// What it knows of the situation that follows. Once the token is taken, that lacks the next
    /// terminal. Until then it lacks the state below, and the beginning unless `next` is one.
    #[inline(always)]
    pub fn onward(&self) -> Situation {
        Situation(self.onward.load(Relaxed))
    }

    /// How far above its first entry the next leap's lies, or else the top of the stack.
    #[inline(always)]
    pub fn rise(&self) -> isize {
        self.rise.load(Relaxed).into()
    }

    /// Whether it shifts the token.
    #[inline(always)]
    pub fn shifts(&self) -> bool {
        self.shifts.load(Relaxed)
    }
}
