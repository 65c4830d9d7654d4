//! Following several parses at once, where the grammar asks for it (generalised LR).
//!
//! A *forked* cell of the tables lists several actions. When a token comes to one, the parser stops
//! running actions, holds its tokens back, and follows every action on a graph of states. Once one
//! parse is left, the held tokens are *replayed* through the ordinary engine. At each forked cell
//! the engine is told which action that parse took, which is called a *decision*. So only states
//! are ever shared between parses, and each action runs once.
//!
//! Take `section = NAME ":" item+ @fork` and `item = NAME "=" NUM`. After an item, a `NAME` may be
//! shifted as the start of another item, or the section may be reduced first. Both are done in the
//! graph, and the `NAME` is held. If `:` comes next, the first parse dies. The engine is then given
//! `NAME` and `:` again, with the one decision "reduce the section".
//!
//! | Module | Job |
//! |---|---|
//! | `lanes` | Following a short fork as a few separate stacks, before the graph is needed |
//! | `graph` | The graph-structured stack, and the derivations of its symbols |
//! | `level` | Taking one token in every parse |
//! | `rank` | Choosing among parses |
//! | `script` | The decisions of the chosen parse |
//! | `driver` | Holding tokens and replaying them |
//! | `outlook` | Asking what the parses would do, without changing them |
//!
//! The graph is Tomita's. Reductions cross it one edge at a time and share their work, which makes
//! the time cubic at worst, as in Scott, Johnstone and Economopoulos, "BRNGLR: a cubic Tomita-style
//! GLR parsing algorithm", Acta Informatica 44 (2007).
//!
//! Nothing here is reached unless `Values::MAY_FORK` is set, so other parsers do not link it.

mod driver;
mod graph;
mod lanes;
mod level;
mod outlook;
mod rank;
mod script;

use alloc::collections::VecDeque;
use core::{fmt, ops::Range};

use crate::engine::{Step, Token};
pub(crate) use driver::Route;
use graph::Graph;
use lanes::Lanes;
use level::Agenda;
pub(crate) use outlook::{Branch, Branching, Outlook, Parses};
use script::Script;

/// The most nodes, edges and links in a graph, unless the parser is given another limit.
const DEFAULT_MAX_SIZE: usize = 2_000_000;

/// What a parser needs in order to fork. `T` is a token with its value.
#[derive(Clone)]
pub struct Forks<T> {
    phase: Phase,
    held: VecDeque<Held<T>>,
    /// The end of the last token before the held ones.
    end: usize,
    max_size: usize,
    /// These four keep their memory from one fork to the next. While there are lanes, `graph` is out
    /// of date.
    lanes: Lanes,
    graph: Graph,
    agenda: Agenda,
    script: Script,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// There is one parse, and it is on the parser's stack.
    Single,
    /// There are several, and the stack stays as it was before the first held token.
    Forked,
    /// One has been chosen, and the held tokens are on their way through the engine.
    Replaying,
}

/// A token whose actions have yet to run.
#[derive(Clone)]
pub(crate) struct Held<T> {
    pub token: Token,
    pub terminal: Option<T>,
    pub range: Range<usize>,
}

impl<T> Forks<T> {
    /// No fork has been met.
    pub const fn new() -> Self {
        Self {
            phase: Phase::Single,
            held: VecDeque::new(),
            end: 0,
            max_size: DEFAULT_MAX_SIZE,
            lanes: Lanes::new(),
            graph: Graph::new(),
            agenda: Agenda::new(),
            script: Script::new(),
        }
    }

    /// The action to take in the forked cell that a replay has come to.
    #[inline]
    pub(crate) fn next_decision(&mut self) -> Option<Step> {
        self.script.decisions.pop_front()
    }

    /// Drops the held tokens.
    pub(crate) fn clear(&mut self) {
        self.phase = Phase::Single;
        self.held.clear();
        self.lanes.clear();
    }

    /// Starts to count parses. Where there are several, the one with this number is taken, and
    /// number 0 is the one that ranks first.
    pub(crate) fn select_parse(&mut self, number: u64) {
        self.script.census = Some(script::Census { parses: 1, wanted: number });
    }

    /// The number of parses of all that was read since [`select_parse`](Self::select_parse).
    pub(crate) fn parse_count(&self) -> u64 {
        self.script.census.map_or(1, |census| census.parses)
    }

    /// The work done on graphs so far, which tests count.
    pub(crate) fn steps(&self) -> usize {
        self.lanes.steps + self.agenda.steps + self.script.ranking.steps
    }
}

impl<T> Default for Forks<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Forks<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forks").field("held", &self.held.len()).finish_non_exhaustive()
    }
}
