//! The part of a parser that holds tokens while it is forked, and hands them back for the replay.

use core::ops::Range;

use super::graph::{EdgeId, Ground, NodeId};
use super::level::{Level, Limits};
use super::{Forks, Held, Phase};
use crate::engine::{Driver, Lookup, Reduce, Refusal, Snapshot, Stopped, Token, Values};

/// What becomes of a token that is accepted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// It meets no fork.
    Plain,
    /// The live parses have taken it, and it has to be held.
    Hold,
    /// A replay has been made ready, and the token is only there to set it off.
    Replay,
}

impl<V: Values> Driver<V> {
    /// Limits the graph of a fork to this many entries.
    #[must_use]
    pub fn with_max_fork_size(mut self, max_size: usize) -> Self {
        if let Some(forks) = self.values.forks_mut() {
            // Ids have 32 bits, and they also count the stack and what a last step adds.
            forks.max_size = max_size.min(i32::MAX as usize / 4);
        }
        self
    }

    /// Whether several parses are alive, so that actions lag behind the tokens.
    pub fn is_forked(&self) -> bool {
        V::MAY_FORK && self.values.forks().is_some_and(|forks| forks.phase == Phase::Forked)
    }

    /// Whether there are tokens that the stack has not seen.
    #[inline(always)]
    pub(crate) fn is_holding(&self) -> bool {
        V::MAY_FORK && self.values.forks().is_some_and(|forks| forks.phase != Phase::Single)
    }

    /// Decides a token that the plans could not. A refusal changes nothing.
    #[inline(never)]
    pub(crate) fn route(&mut self, token: Token) -> Result<Route, Refusal> {
        let (table, stack) = (&*self.values.table(), self.stack.snapshot());
        if self.is_failed() || !self.is_holding() && !table.is_forked(self.stack.top(), token) {
            match self.check_unforked(token) {
                Err(Refusal::Forked) => {}
                verdict => return verdict.map(|()| Route::Plain),
            }
        }
        let forks = self.values.forks_mut().ok_or(Refusal::Unexpected)?;
        match forks.phase {
            Phase::Single => forks.lanes.start_on(stack),
            Phase::Forked => {}
            Phase::Replaying => return Ok(Route::Replay),
        }
        let limits = Limits { depth: self.max_depth, size: forks.max_size };
        if forks.lanes.count() > 0 && forks.lanes.take(table, stack, token, limits) {
            return Ok(Route::Hold);
        }
        self.take_in_graph(token, limits).map(|()| Route::Hold)
    }

    #[inline(never)]
    fn take_in_graph(&mut self, token: Token, limits: Limits) -> Result<(), Refusal> {
        let (table, stack) = (&*self.values.table(), self.stack.snapshot());
        let forks = self.values.forks_mut().ok_or(Refusal::Unexpected)?;
        forks.leave_lanes(table, stack);
        Level::new(table, Ground::of(stack), &mut forks.graph, &mut forks.agenda)
            .take(token, limits)
    }

    /// Writes the script of the graph's one stack, if no more are left, and says whether it did.
    #[inline(never)]
    fn write_only_stack(&mut self) -> bool {
        let table = &*self.values.table();
        let Some(forks) = self.values.forks_mut() else { return false };
        let (graph, ground) = (&mut forks.graph, Ground::of(self.stack.snapshot()));
        let is_immediate =
            |&top: &NodeId| table.immediate(graph.entry(ground, top).state).is_some();
        let only = match graph.tops[..] {
            [top] if graph.footing(ground, top).1 => Some(top),
            // Parses that all end here, as at the `;` of a statement, need not wait for a token.
            _ if graph.tops.iter().all(is_immediate) => {
                Level::new(table, ground, graph, &mut forks.agenda).converge(forks.max_size)
            }
            _ => None,
        };
        let Some(top) = only else { return false };
        forks.script.write_only(table, &forks.graph, top);
        true
    }

    /// The next token of a replay. After the last, there is one parse again.
    #[inline(always)]
    pub(crate) fn release(&mut self) -> Option<Held<V::Terminal>> {
        let forks = self.values.forks_mut().filter(|forks| forks.phase == Phase::Replaying)?;
        let next = forks.held.pop_front();
        if next.is_none() {
            debug_assert!(forks.script.decisions.is_empty(), "a replay needs every decision");
            forks.phase = Phase::Single;
        }
        next
    }
}

impl<V: Reduce> Driver<V> {
    /// Holds a token that the live parses have taken, and starts the replay if one parse is left.
    #[inline(never)]
    pub(crate) fn hold(
        &mut self,
        held: Held<V::Terminal>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        let Some(forks) = self.values.forks_mut() else { return Ok(()) };
        if forks.phase == Phase::Single {
            (forks.phase, forks.end) = (Phase::Forked, self.stack.end);
        }
        // The end of input, and tokens that recovery inserts, lie at the end of the latest token.
        self.stack.end = held.range.end;
        forks.held.push_back(held);

        if forks.lanes.count() == 1 {
            forks.script.ties.clear();
            forks.lanes.finish(&mut forks.script.decisions);
        } else if forks.lanes.count() > 1 || !self.write_only_stack() {
            return Ok(());
        }
        self.begin_replay(actions)
    }

    /// Gives up all parses but the one that ranks first, and runs the actions that it has held.
    pub(crate) fn keep_first_parse(&mut self, actions: &mut V::Actions) -> Result<(), V::Error> {
        if !V::MAY_FORK || !self.is_forked() {
            return Ok(());
        }
        let table = self.values.table();
        let Some(forks) = self.values.forks_mut() else { return Ok(()) };
        forks.leave_lanes(&*table, self.stack.snapshot());
        forks.script.write_first(&*table, &forks.graph);
        self.begin_replay(actions)?;
        // `take` has the one loop that runs actions. It ignores this token, but counts it.
        self.count -= 1;
        match self.take(Token::END, &mut None, 0..0, actions) {
            Err(Stopped::Failed(error)) => Err(error),
            Ok(()) | Err(Stopped::Refused(_)) => Ok(()),
        }
    }

    /// Makes ready to replay the parse in the script, and reports its ties.
    #[inline]
    fn begin_replay(&mut self, actions: &mut V::Actions) -> Result<(), V::Error> {
        let Some(forks) = self.values.forks_mut() else { return Ok(()) };
        (forks.phase, self.stack.end) = (Phase::Replaying, forks.end);
        self.failed = true;
        for &edge in &forks.script.ties {
            V::ambiguous(forks.range(self.stack.snapshot(), edge), actions)?;
        }
        self.failed = false;
        Ok(())
    }
}

impl<T> Forks<T> {
    /// The range that the symbol of `edge` covers.
    #[cold]
    fn range(&self, stack: Snapshot<'_>, edge: EdgeId) -> Range<usize> {
        let edge = self.graph.edge(edge);
        let position = |node| self.graph.own(node).map_or(0, |node| node.position as usize);
        let mut tokens = self.held.range(position(edge.to)..position(edge.from));
        let last = position(edge.from).checked_sub(1);
        let end = last.map_or(self.end, |last| self.held[last].range.end);
        let start = stack.start_above(edge.to.index()).or(tokens.next().map(|it| it.range.start));
        start.map_or(end, |start| start.min(end))..end
    }
}
