//! Answering the lexer's question, "would the parser accept this terminal?", in amortised constant
//! time.
//!
//! The top state's entry in the tables settles most questions. The others take a walk down the
//! stack, and under a right-recursive rule such as `list = item list | item` that walk can go all
//! the way to the bottom for every token. But what is left of a walk depends only on the part of the
//! stack that it has not popped yet, the entry that it has put on top of that, and the token. So a
//! long walk leaves its answer at each depth that it passes, and the next walk stops at the first
//! answer that it meets. A reduction drops the answers that depend on the symbols that it pops.

use alloc::vec::Vec;

use super::step::{Step, reduce, step};
use super::{
    Driver, Entry, Lookup, Move, Refusal, Snapshot, States, Table, TerminalId, Token, Values,
};

/// A walk that pops no more symbols than this is cheaper to repeat than to remember.
const SHORT: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Answer {
    top: Entry,
    token: Token,
    is_accepted: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Answers {
    /// At index `depth`, the answers for stacks of that depth that differ from the real one only in
    /// their top entry.
    by_depth: Vec<Vec<Answer>>,
    /// The reductions of all walks, which tests count.
    pub steps: usize,
    /// The least depth that a walk has come down to, if any has. It is 0 after an answer that was
    /// not worked out in full. A reparse learns from it how much of the stack the lexer relied on.
    pub lowest: Option<usize>,
}

impl Answers {
    /// Notes that the entry at `depth` has changed, or will before the stack is any deeper.
    #[inline(always)]
    pub fn forget_above(&mut self, depth: usize) {
        if depth + 1 < self.by_depth.len() {
            self.truncate(depth + 1);
        }
    }

    #[cold]
    fn truncate(&mut self, length: usize) {
        self.by_depth.truncate(length);
    }

    /// Runs the reference on `token` until it has the answer, or meets one. Each time that the walk
    /// gets deeper into the stack than before, it shows `passed` the depth and the entry there.
    /// It has no answer if it comes to a forked cell.
    #[inline(always)]
    fn walk(
        &mut self,
        table: &impl Table,
        stack: Snapshot<'_>,
        token: Token,
        mut passed: impl FnMut(usize, Entry),
    ) -> Option<bool> {
        let (mut probe, mut lowest) = (stack.probe(), stack.depth());
        // This is the bound by which the reference ends a loop of empty reductions.
        while probe.depth() <= stack.depth() + table.state_count() {
            match step(table, |distance| probe.below(distance), token) {
                Ok(Step::Reduce(production)) => reduce(table, &mut probe, production),
                Err(Refusal::Forked) => {
                    self.lowest = Some(0);
                    return None;
                }
                last => return Some(last.is_ok()),
            }
            self.steps += 1;
            if probe.depth() < lowest {
                lowest = probe.depth();
                let top = probe.below(0);
                let mut known = self.by_depth.get(lowest).into_iter().flatten();
                if let Some(answer) = known.find(|it| it.top == top && it.token == token) {
                    self.lowest = Some(0);
                    return Some(answer.is_accepted);
                }
                self.lowest = Some(self.lowest.map_or(lowest, |known| known.min(lowest)));
                passed(lowest, top);
            }
        }
        Some(false)
    }

    /// `by_forks` answers for a token that comes to a forked cell.
    #[inline(never)]
    fn accepts(
        &mut self,
        table: &impl Table,
        stack: Snapshot<'_>,
        token: Token,
        by_forks: impl FnOnce() -> bool,
    ) -> bool {
        let mut count = 0;
        let is_accepted =
            self.walk(table, stack, token, |_, _| count += 1).unwrap_or_else(by_forks);
        if count > SHORT {
            self.remember(table, stack, token, is_accepted);
        }
        is_accepted
    }

    #[cold]
    fn remember(
        &mut self,
        table: &impl Table,
        stack: Snapshot<'_>,
        token: Token,
        is_accepted: bool,
    ) {
        let mut passed = Vec::new();
        self.walk(table, stack, token, |depth, top| passed.push((depth, top)));
        for (depth, top) in passed {
            self.by_depth.resize_with(self.by_depth.len().max(depth + 1), Vec::new);
            self.by_depth[depth].push(Answer { top, token, is_accepted });
        }
    }
}

impl<V: Values> Driver<V> {
    /// Whether some token of `terminal` is accepted, whatever it has to bring for that.
    #[inline(always)]
    pub(crate) fn wants(&mut self, terminal: TerminalId) -> bool {
        let table = &*self.values.table();
        if self.is_holding() {
            return self.wants_after_reductions(terminal);
        }
        match table.decode(table.move_code(self.stack.top(), terminal)) {
            Move::Shift(_) | Move::Accept => true,
            Move::Refuse | Move::NonAssociative => false,
            Move::Reduce(_) | Move::Choose(_) | Move::Fork(_) => {
                self.wants_after_reductions(terminal)
            }
        }
    }

    #[inline(never)]
    fn wants_after_reductions(&mut self, terminal: TerminalId) -> bool {
        let table = &*self.values.table();
        let (top, is_forked) = (self.stack.top(), self.is_forked());
        if !is_forked
            && !table.has_choices()
            && super::plan::is_certain_on_top(table, top, terminal)
        {
            return true;
        }
        let (stack, answers) = self.stack.with_answers();
        // `commit` drops stale answers only if the grammar has a contextual terminal or a fallback.
        // For any other grammar a kept answer could go stale, so these are thrown away.
        let answers = if table.is_asked_by_lexer() { answers } else { &mut Answers::default() };
        let brings_binding = table.has_choices() && <dyn Table>::brings_binding(table, terminal);
        super::probe::any_token(terminal, brings_binding, |token| {
            let mut by_forks = || {
                V::MAY_FORK
                    && self.values.forks_mut().is_some_and(|it| it.accepts(table, stack, token))
            };
            if is_forked { by_forks() } else { answers.accepts(table, stack, token, by_forks) }
        })
    }

    /// The first terminal that is accepted, among those that `terminal` falls back to.
    #[inline(always)]
    pub(crate) fn wanted_fallback(&mut self, terminal: TerminalId) -> Option<TerminalId> {
        let table = self.values.table();
        table.fallback(terminal)?;
        crate::lexer::readings(&*table, terminal).skip(1).find(|&other| self.wants(other))
    }
}
