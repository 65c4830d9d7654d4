//! One parse of one text, which can be looked into and moved forward between its steps.

use alloc::vec::Vec;

use super::sink::{Forwarding, Operators, Sink, Source};
use super::{Layouts, LexerState, Numbers};
use crate::engine::{Array, BindingSource, DEFAULT_MAX_DEPTH, Driver, Entry, Lookup, Slot, Table};
use crate::engine::{Token, Values};
use crate::error::Location;
use crate::forks::Forks;
use crate::lexer::modal::Input;
use crate::recovery::{RecoveryLimits, RepairedError, TextDriver};

/// All that a parse depends on, besides the grammar, the text and the precedence of operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The index of the start rule.
    pub start: usize,
    /// The limit of the stack and of pushed modes.
    pub max_depth: usize,
    /// The limit of a fork's graph, unless that is the default.
    pub max_fork_size: Option<usize>,
    /// How hard recovery tries.
    pub limits: RecoveryLimits,
}

impl Settings {
    /// The defaults for a start rule.
    pub fn new(start: usize) -> Self {
        let limits = RecoveryLimits::default();
        Self { start, max_depth: DEFAULT_MAX_DEPTH, max_fork_size: None, limits }
    }
}

/// A parser's state, with the precedence of the symbol that led to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackEntry(Entry);

/// One slot of the parser's stack. Slot 0 holds the start state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackSymbol {
    /// What the parser's next steps depend on.
    pub entry: StackEntry,
    /// Where the symbol's first token starts, if it has one.
    pub start: Option<usize>,
    /// Where the token before the symbol ends.
    pub previous_end: usize,
}

/// The tokens so far. Errors are numbered by them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// Those that the lexer has made.
    pub lexed: usize,
    /// Those that the parser has taken.
    pub taken: usize,
}

/// What some steps have depended on, besides the text that they passed, the character after it, and
/// the symbols that they reduced.
#[derive(Clone, Debug)]
pub struct Reach {
    /// The first offset at which text was looked at, and the last. It may lie inside the text that
    /// was passed.
    pub text: (usize, usize),
    /// Questions from the lexer have read the stack from this slot up, if it asked any.
    pub slot: Option<usize>,
}

/// A parser and a lexer at work on one text.
pub struct Session<'t, T: Source, S: Sink> {
    text: &'t str,
    driver: Driver<Forwarding<T, S>>,
    feed: TextDriver,
    operators: Operators,
    /// The work that forks had done when the [`Reach`] was last taken.
    fork_steps: usize,
}

impl<'t, T: Source, S: Sink> Session<'t, T, S> {
    /// A session at the start of `text`.
    pub fn new(source: T, layouts: &Layouts, settings: Settings, text: &'t str, sink: S) -> Self {
        let values = Forwarding { source, sink, forks: Forks::new() };
        let mut driver = Driver::new(values, settings.start).with_max_depth(settings.max_depth);
        if let Some(size) = settings.max_fork_size {
            driver = driver.with_max_fork_size(size);
        }
        let feed = TextDriver::new(source.dfa(), text, settings.limits);
        let operators = Operators(layouts.numbers(Numbers::Operators).into());
        let mut session = Self { text, driver, feed, operators, fork_steps: 0 };
        session.take_reach();
        session
    }

    /// How many slots beneath the top one a choice by precedence can read.
    pub fn choice_reach(source: T) -> usize {
        let table = &*source.table();
        let reach = |index| match table.choice(index).production {
            BindingSource::Carrier(distance) => distance,
            BindingSource::Fixed(_) => 0,
        };
        (0..table.count(Array::Choices) / 4).map(reach).max().unwrap_or(0)
    }

    /// Takes one token or makes one repair, and says whether the text has ended.
    #[inline(always)]
    pub fn step(&mut self) -> bool {
        // Only actions can fail, and those of a sink do not.
        self.feed.step(&mut self.driver, self.text, &mut self.operators).unwrap_or(true)
    }

    /// Makes the last reductions, once the text has ended. They leave one symbol. If recovery has
    /// found no way to complete the input, all symbols are discarded instead.
    pub fn finish(&mut self) {
        let (driver, operators) = (&mut self.driver, &mut self.operators);
        // A repair at the end has taken the lexer back, and the sink has yet to hear what it skips.
        let (dfa, input) = (driver.values.source.dfa(), Input::whole(self.text));
        self.feed.change_lexer(|lexer| {
            while lexer.cursor.position < self.text.len() {
                lexer.step(dfa, input, driver);
            }
        });
        let end = driver.stack.end;
        if driver.take(Token::END, &mut None, end..end, operators).is_err() {
            _ = driver.keep_first_parse(operators);
            driver.discard_to(0);
        }
    }

    /// The sink.
    #[inline(always)]
    pub fn sink(&mut self) -> &mut S {
        &mut self.driver.values.sink
    }

    /// Whether all later steps depend only on the text, the stack, the lexer's state and the counts.
    /// The lexer then stands at the end of the last token, which has to be `end`.
    #[inline]
    pub fn is_at_rest(&self, end: usize) -> bool {
        let lexer = self.feed.lexer();
        lexer.is_at_rest()
            && lexer.cursor.position == end
            && self.driver.stack.end == end
            && !self.driver.is_holding()
            && self.feed.is_at_rest()
    }

    /// The lexer's state. Only at rest is that all that it knows.
    pub fn lexer_state(&self) -> LexerState {
        self.feed.lexer().state()
    }

    /// The tokens so far.
    pub fn counts(&self) -> Counts {
        Counts { lexed: self.feed.lexer().token_count(), taken: self.driver.count }
    }

    /// The slots of the stack, from the one at `first` up.
    pub fn stack_from(&self, first: usize) -> impl Iterator<Item = StackSymbol> {
        self.driver.stack.snapshot().slots[first..].iter().map(|slot| {
            let (start, previous_end) = slot.offsets();
            StackSymbol { entry: StackEntry(slot.entry), start, previous_end }
        })
    }

    /// What the steps since the last call have depended on.
    pub fn take_reach(&mut self) -> Reach {
        let seen = self.feed.take_seen();
        let (first, mut furthest) = seen.map_or((usize::MAX, 0), |seen| (seen.start, seen.end));
        self.feed.change_lexer(|lexer| furthest = furthest.max(lexer.take_furthest()));
        // A walk reads the slot beneath the lowest symbol that it makes.
        let mut slot = self.driver.stack.answers.lowest.take().map(|it| it.saturating_sub(1));
        let steps = self.driver.values.forks().map_or(0, Forks::steps);
        if core::mem::replace(&mut self.fork_steps, steps) != steps {
            // Parses that died may have reached anywhere, and have counted against the limits.
            slot = Some(0);
        }
        Reach { text: (first, furthest), slot }
    }

    /// The errors since the last call, without their lines. It must be at rest or finished.
    pub fn take_errors(&mut self) -> Vec<RepairedError> {
        self.feed.take_errors(&self.driver)
    }

    /// Moves from one rest to another at `position`. The stack keeps its lowest `kept` slots, and
    /// gets `symbols` on top of those. The sink hears nothing of this.
    pub fn resume(
        &mut self,
        (kept, symbols): (usize, &[StackSymbol]),
        (position, state): (usize, &LexerState),
        counts: Counts,
    ) {
        debug_assert!(self.text.is_char_boundary(position));
        self.driver.stack.truncate(kept - 1);
        for &StackSymbol { entry, start, previous_end } in symbols {
            self.driver.restore(Slot::new(entry.0, start, previous_end));
        }
        (self.driver.stack.end, self.driver.count) = (position, counts.taken);
        self.feed.change_lexer(|lexer| lexer.resume(state, position, counts.lexed));
    }
}

/// Moves an error into an edited text, where it comes after `token_index` tokens.
pub fn relocate(error: &mut RepairedError, token_index: usize, moved: &dyn Fn(usize) -> usize) {
    error.error_mut().set_token_index(token_index);
    error.error_mut().move_offsets(moved);
}

/// Gives an error its line and column, as [`Recovered::located`](crate::Recovered::located) does.
pub fn locate(error: &mut RepairedError, location: &dyn Fn(usize) -> Location) {
    let error = error.error_mut();
    error.set_location(location(error.range().start));
    error.note_distant_lines_by(&|offset| location(offset).line);
}
