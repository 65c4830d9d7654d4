//! Parsing on from a candidate repair, to see how far it gets.
//!
//! Most candidates that survive soon come to the same stack at the same place, and cannot part
//! again. So the outcome is kept for each position on the way, and a later run stops at the first
//! position that it finds there.

use alloc::vec::Vec;

use super::{Interner, Mark, Reach, Read, StackId, Stacks, View};
use crate::engine::Token;

/// A run is not followed once its parses have built a graph of more edges than this.
const MOST_BRANCHES: usize = 256;

/// A stack, at a place in the input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::recovery) struct Position {
    pub stack: StackId,
    pub mark: Mark,
}

/// What comes of parsing on from a position.
#[derive(Clone, Copy)]
pub(in crate::recovery) struct Run {
    pub reach: Reach,
    pub stop: Stop,
    /// The position at which it stopped.
    pub last: Position,
    pub shifted: u32,
    /// So many of the lowest symbols were never popped.
    pub kept: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::recovery) enum Stop {
    /// A token or the end of input is refused, or the text of the error still does not lex.
    Refused,
    /// Some later text does not lex.
    Fault,
    Accepted,
    /// No more can be seen.
    Horizon,
}

pub(in crate::recovery) struct Trials<'a> {
    pub stacks: Stacks<'a>,
    pub view: &'a mut dyn View,
    positions: Interner<Position>,
    /// By position.
    runs: Vec<Run>,
}

impl<'a> Trials<'a> {
    pub fn new(stacks: Stacks<'a>, view: &'a mut dyn View) -> Self {
        Self { stacks, view, positions: Interner::default(), runs: Vec::new() }
    }

    /// The parser as it is.
    pub fn start(&self) -> Position {
        Position { stack: self.stacks.parser(), mark: Mark::START }
    }

    pub fn read(&mut self, from: Position) -> Read {
        self.view.read(from.mark, &mut self.stacks, from.stack)
    }

    pub fn run(&mut self, from: Position) -> Run {
        // Most runs end here, and are not worth keeping.
        let (mut at, first_kept) = match self.shift(from) {
            Ok(next) => next,
            Err(run) => return run,
        };
        // Until the run has stopped, its new entries in `runs` hold only the `kept` of one token.
        let first = self.runs.len();
        let (mut run, passed) = loop {
            let index = self.positions.intern_copy(&at);
            if let Some(&known) = self.runs.get(index) {
                debug_assert!(index < first, "each token moves the mark on");
                break (known, first..self.runs.len());
            }
            match self.shift(at) {
                Ok((next, kept)) => {
                    self.runs.push(Run { kept, ..stopped(at, Reach::ALL, Stop::Horizon) });
                    at = next;
                }
                Err(run) => {
                    self.runs.push(run);
                    break (run, first..index);
                }
            }
        };
        for earlier in self.runs[passed].iter_mut().rev() {
            run = Run { shifted: run.shifted + 1, kept: run.kept.min(earlier.kept), ..run };
            *earlier = run;
        }
        Run { shifted: run.shifted + 1, kept: run.kept.min(first_kept), ..run }
    }

    /// The position after the next token and the symbols that it keeps, or the run that stops here.
    #[inline]
    fn shift(&mut self, at: Position) -> Result<(Position, u32), Run> {
        if self.stacks.branches(at.stack) > MOST_BRANCHES {
            return Err(stopped(at, Reach::ALL, Stop::Horizon));
        }
        Err(match self.read(at) {
            Read::Word(word) => match self.stacks.advance(at.stack, word.token) {
                Some(next) => {
                    return Ok((Position { stack: next.stack, mark: word.kept }, next.kept));
                }
                None => stopped(at, word.reach, Stop::Refused),
            },
            Read::Fault { reach, is_later: true } => stopped(at, reach, Stop::Fault),
            Read::Fault { reach, is_later: false } => stopped(at, reach, Stop::Refused),
            Read::Unknown => stopped(at, Reach::ALL, Stop::Horizon),
            Read::End => match self.stacks.advance(at.stack, Token::END) {
                Some(_) => Run { kept: 0, ..stopped(at, Reach::ALL, Stop::Accepted) },
                None => stopped(at, Reach::END, Stop::Refused),
            },
        })
    }
}

fn stopped(last: Position, reach: Reach, stop: Stop) -> Run {
    Run { reach, stop, last, shifted: 0, kept: u32::MAX }
}
