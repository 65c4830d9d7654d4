//! The parser's stack. A token is planned over the untouched stack, and committed only if it fits.

use alloc::{vec, vec::Vec};

use crate::ids::{StateId, TerminalId};
use crate::leaps::{Begin, Draft, HEIGHT, Leap, Leaps, Situation, Step, Then};
use crate::probe::Snapshot;
use crate::table::{BindingSource, Table};
use crate::token::{Binding, Token, Verdict};
use crate::walk::{Entry, Refusal};

/// What becomes of the steps of a token that is committed.
pub(crate) trait Sink {
    type Error;

    /// `first` is where the step's leap starts.
    fn step(&mut self, step: Step, first: usize) -> Result<(), Self::Error>;
}

pub(crate) enum Stopped<E> {
    /// Nothing has changed.
    Refused(Refusal),
    /// The stack is of no further use.
    Failed(E),
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    /// One entry to stand under the start state, that state, one for each symbol, and stale ones.
    stack: Vec<Entry>,
    /// The number of symbols.
    depth: u32,
    draft: Draft,
    /// For planning, while `draft` may hold the token's first leap.
    lookout: Draft,
    pub max_depth: usize,
}

/// Where a leap begins.
#[derive(Clone, Copy)]
struct Cursor {
    /// The number of symbols up to and with its first entry. The one under that has this index.
    first: usize,
    begin: Begin,
    /// The first entry's.
    binding: Binding,
}

impl Cursor {
    #[inline(always)]
    fn situation(self, stack: &[Entry], ahead: Option<TerminalId>) -> Situation {
        Situation::new(stack[self.first].state, self.begin, ahead)
    }
}

impl Engine {
    const DEFAULT_MAX_DEPTH: usize = 10_000;

    pub fn new(start: StateId) -> Self {
        Self {
            stack: vec![Entry::plain(start); 16],
            depth: 0,
            draft: Draft::default(),
            lookout: Draft::default(),
            max_depth: Self::DEFAULT_MAX_DEPTH,
        }
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        let depth = self.depth as usize;
        Snapshot { beneath: &self.stack[1..=depth], top: self.stack[depth + 1] }
    }

    pub fn truncate(&mut self, depth: usize) {
        self.depth = depth as u32;
    }

    /// Takes `token` and hands its steps to `sink`, or refuses it and changes nothing.
    #[inline(always)]
    pub fn take<T: Table, S: Sink>(
        &mut self,
        table: &T,
        leaps: Leaps<'_>,
        token: Token,
        sink: &mut S,
    ) -> Result<(), Stopped<S::Error>> {
        let (mut cursor, mut ahead) = (self.cursor(), Some(token.terminal));
        let (mut leap, mut steps) =
            leaps.get(table, cursor.situation(&self.stack, ahead), &self.draft);
        // Most tokens are shifted by their first leap, which is then the whole plan.
        if !leap.shifts() || cursor.first + HEIGHT > self.max_depth {
            self.plan(table, leaps, token, leap).map_err(Stopped::Refused)?;
        }
        loop {
            let Some(entries) = self.stack.get_mut(cursor.first + 1..cursor.first + 1 + HEIGHT)
            else {
                grow(&mut self.stack);
                continue;
            };
            // Only a carrier's binding is ever read, and that is the first entry's or the token's.
            for (place, entry) in entries.iter_mut().enumerate() {
                let binding = if place == 0 { cursor.binding } else { token.binding };
                *entry = Entry {
                    state: leap.state(place),
                    binding: if table.has_choices() { binding } else { Binding::NONE },
                };
            }
            for step in steps {
                sink.step(step.get(), cursor.first).map_err(Stopped::Failed)?;
            }
            let depth = cursor.first + leap.rise();
            if leap.is_done() {
                self.depth = depth as u32;
                return Ok(());
            }
            ahead = ahead.filter(|_| !leap.shifts());
            let top = self.stack.get(depth + 1).copied().unwrap_or_default();
            cursor = after(table, leap, &self.stack, depth, top, token)
                .ok_or(Stopped::Refused(Refusal::Unexpected))?;
            (leap, steps) = leaps.get(table, cursor.situation(&self.stack, ahead), &self.draft);
        }
    }

    #[inline(always)]
    fn cursor(&self) -> Cursor {
        let top = self.stack[self.depth as usize + 1];
        Cursor { first: self.depth as usize, begin: Begin::Stay(top.state), binding: top.binding }
    }

    /// Follows the leaps from the token's first up to the shift, and writes nothing.
    #[inline(always)]
    fn plan<'a, T: Table>(
        &'a self,
        table: &T,
        leaps: Leaps<'a>,
        token: Token,
        mut leap: &'a Leap,
    ) -> Result<(), Refusal> {
        let mut cursor = self.cursor();
        while cursor.first + HEIGHT <= self.max_depth && (leap.rise() == 0 || !table.has_choices())
        {
            let top = Entry { state: leap.state(0), binding: cursor.binding };
            match after(table, leap, &self.stack, cursor.first + leap.rise(), top, token) {
                Some(Cursor { begin: Begin::Shift(_), .. }) => return Ok(()),
                Some(next) if next.first <= cursor.first => cursor = next,
                _ => break,
            }
            leap = leaps
                .get(table, cursor.situation(&self.stack, Some(token.terminal)), &self.lookout)
                .0;
            if leap.shifts() {
                return Ok(());
            }
        }
        self.plan_step_by_step(table, token)
    }

    /// For refusals, the end of input, a stack near its limit, and empty reductions that would have to be written.
    #[cold]
    #[inline(never)]
    fn plan_step_by_step(&self, table: &impl Table, token: Token) -> Result<(), Refusal> {
        let depth = self.snapshot().try_token(table, token)?;
        if depth < self.max_depth || token.terminal == TerminalId::END {
            Ok(())
        } else {
            Err(Refusal::TooDeep)
        }
    }
}

#[cold]
fn grow(stack: &mut Vec<Entry>) {
    stack.resize(2 * stack.len(), Entry::default());
}

/// Where the next leap begins, when `leap` has left `depth` symbols, unless the token is refused.
#[inline(always)]
fn after(
    table: &impl Table,
    leap: &Leap,
    stack: &[Entry],
    depth: usize,
    top: Entry,
    token: Token,
) -> Option<Cursor> {
    let binding = |source| match source {
        BindingSource::Fixed(binding) => binding,
        BindingSource::Carrier(0) => top.binding,
        BindingSource::Carrier(distance) => stack
            .get((depth + 1).wrapping_sub(distance))
            .map_or(Binding::NONE, |entry| entry.binding),
    };
    let production = match leap.then() {
        Then::Reduce(production) => production,
        Then::Choose(index) if table.has_choices() => {
            let choice = table.choice(index);
            match binding(choice.production).against(choice.terminal.unwrap_or(token.binding)) {
                Verdict::Reduce => choice.reduce,
                Verdict::Shift => {
                    return Some(Cursor {
                        first: depth + 1,
                        begin: Begin::Shift(choice.shift),
                        binding: token.binding,
                    });
                }
                Verdict::NonAssociative => return None,
            }
        }
        Then::Continue => {
            return Some(Cursor {
                first: depth,
                begin: Begin::Stay(top.state),
                binding: top.binding,
            });
        }
        _ => return None,
    };
    let binding = table.carried(production).map_or(Binding::NONE, binding);
    Some(Cursor {
        first: (depth + 1).wrapping_sub(table.length(production)),
        begin: Begin::Reduce(production),
        binding,
    })
}
