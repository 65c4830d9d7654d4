//! The parser's stack. A token is planned over the untouched stack, and committed only if it fits.

use alloc::{vec, vec::Vec};

use crate::ids::{StateId, TerminalId};
use crate::leaps::{HEIGHT, Leap, Leaps, Link, Next, Situation, Step};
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
    /// Made of the top two states.
    rest: Situation,
    /// Room for a leap that the store does not keep.
    draft: Leap,
    /// For planning, while `draft` may hold the token's first leap.
    lookout: Leap,
    pub max_depth: usize,
}

/// Where a leap begins.
struct Cursor {
    /// The number of symbols up to and with its first entry. The one under that has this index.
    first: usize,
    begin: Link,
    /// The first entry's.
    binding: Binding,
}

impl Engine {
    const DEFAULT_MAX_DEPTH: usize = 10_000;

    pub fn new(start: StateId) -> Self {
        Self {
            stack: vec![Entry::plain(start); 16],
            depth: 0,
            rest: Situation::at_rest(start, start),
            draft: Leap::new(),
            lookout: Leap::new(),
            max_depth: Self::DEFAULT_MAX_DEPTH,
        }
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        let depth = self.depth as usize;
        Snapshot { beneath: &self.stack[1..=depth], top: self.stack[depth + 1] }
    }

    pub fn truncate(&mut self, depth: usize) {
        self.depth = depth as u32;
        self.rest = Situation::at_rest(self.stack[depth].state, self.stack[depth + 1].state);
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
        let mut first = self.depth as usize;
        let mut leap = leaps.get(table, self.rest.before(token.terminal), &self.draft);
        // Most tokens are shifted by their first leap, which is then the whole plan.
        if !leap.shifts() || first + HEIGHT > self.max_depth {
            self.plan(table, leaps, token, leap).map_err(Stopped::Refused)?;
        }
        loop {
            // Known not to overflow, which spares a test.
            let at = first as u32 as usize;
            let Some(entries) = self.stack.get_mut(at + 1..at + 1 + HEIGHT) else {
                grow(&mut self.stack);
                continue;
            };
            for (place, entry) in entries.iter_mut().enumerate() {
                entry.state = leap.state(place);
                // Only a carrier's binding is ever read. Above the first entry, that is the token's.
                if place > 0 && table.has_choices() {
                    entry.binding = token.binding;
                }
            }
            for step in leap.steps() {
                sink.step(step, first).map_err(Stopped::Failed)?;
            }
            first = first.wrapping_add_signed(leap.rise());
            let (next, mut onward) = (leap.next(), leap.onward());
            if next == Link::DONE {
                (self.depth, self.rest) = (first as u32, onward);
                return Ok(());
            }
            if table.has_choices() && !next.begins_leap() {
                let top = self.stack[first + 1].binding;
                let cursor = settle(table, next, &self.stack, first, top, token)
                    .ok_or(Stopped::Refused(Refusal::Unexpected))?;
                (first, onward) = (cursor.first, onward.by(cursor.begin));
                if self.stack.len() <= first + 1 {
                    grow(&mut self.stack);
                }
                self.stack[first + 1].binding = cursor.binding;
            }
            leap = leaps.get(table, onward.over(self.stack[first].state), &self.draft);
        }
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
        let mut first = self.depth as usize;
        let mut top = self.stack.get(first + 1).map_or(Binding::NONE, |entry| entry.binding);
        // A leap that ends higher than it began would have to be written for the next to be found.
        while self.depth as usize + HEIGHT <= self.max_depth && leap.rise() <= 0 {
            let (next, mut onward) = (leap.next(), leap.onward());
            first = first.wrapping_add_signed(leap.rise());
            if !next.begins_leap() {
                match settle(table, next, &self.stack, first, top, token) {
                    Some(cursor) if matches!(cursor.begin.get(), Next::Shift(_)) => return Ok(()),
                    Some(cursor) if cursor.first <= first => {
                        (first, top) = (cursor.first, cursor.binding);
                        onward = onward.by(cursor.begin);
                    }
                    _ => break,
                }
            }
            leap = leaps.get(table, onward.over(self.stack[first].state), &self.lookout);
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

/// Where the next leap begins when that takes a precedence, unless the token is refused. There are
/// `depth` symbols, and the last of them binds as `top`.
#[inline(always)]
fn settle(
    table: &impl Table,
    next: Link,
    stack: &[Entry],
    depth: usize,
    top: Binding,
    token: Token,
) -> Option<Cursor> {
    let binding = |source| match source {
        BindingSource::Fixed(binding) => binding,
        BindingSource::Carrier(0) => top,
        BindingSource::Carrier(distance) => stack
            .get((depth + 1).wrapping_sub(distance))
            .map_or(Binding::NONE, |entry| entry.binding),
    };
    let production = match next.get() {
        _ if !table.has_choices() => return None,
        Next::Carry(production) => production,
        Next::Choose(index) => {
            let choice = table.choice(index);
            match binding(choice.production).against(choice.terminal.unwrap_or(token.binding)) {
                Verdict::Reduce => choice.reduce,
                Verdict::Shift => {
                    let begin = Link::new(Next::Shift(choice.shift));
                    return Some(Cursor { first: depth + 1, begin, binding: token.binding });
                }
                Verdict::NonAssociative => return None,
            }
        }
        _ => return None,
    };
    Some(Cursor {
        first: (depth + 1).wrapping_sub(table.length(production)),
        begin: Link::new(Next::Reduce(production)),
        binding: table.carried(production).map_or(Binding::NONE, binding),
    })
}
