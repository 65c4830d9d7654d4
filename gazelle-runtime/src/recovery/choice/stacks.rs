//! Copies of the parser's stack, each of which is one number.
//!
//! A copy is an entry on top of another copy, or on top of a part of the real stack. Equal copies
//! get the same number, so they are cheap to keep and to compare. Where the grammar forks, a number
//! may also stand for several parses.

use alloc::{boxed::Box, vec::Vec};

use super::Interner;
use crate::engine::{
    self, Driver, Entry, Lookup, Refusal, Snapshot, StateId, States, Table, TerminalId, Token,
    Values, any_token,
};
use crate::forks::{Branch, Branching, Outlook, Parses};

/// A token counts as one step, and as one more for so many reductions.
const REDUCTIONS_IN_STEP: usize = 32;

/// Up to the depth of the real stack, a number stands for so many of its symbols. Higher ones are
/// copies, and those with [`Self::FORKED`] are sets of parses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::recovery) struct StackId(u32);

impl StackId {
    const FORKED: u32 = 1 << 31;

    /// The lowest `depth` symbols of the real stack.
    pub fn real(depth: usize) -> Self {
        Self(depth as u32)
    }

    fn fork(self) -> Option<usize> {
        self.0.checked_sub(Self::FORKED).map(|index| index as usize)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackNode {
    under: StackId,
    entry: Entry,
    depth: u32,
}

/// What a stack has become by a token.
#[derive(Clone, Copy)]
pub(in crate::recovery) struct Advance {
    pub stack: StackId,
    /// So many of the lowest symbols were not popped.
    pub kept: u32,
}

/// The engine's reference, compiled for the grammar's own tables.
type Reference<'a> = &'a dyn Fn(&mut Walker<'_>, Token) -> Result<(), Refusal>;

pub(in crate::recovery) struct Stacks<'a> {
    pub table: &'a dyn Table,
    pub real: Snapshot<'a>,
    reference: Reference<'a>,
    /// It is there if the grammar has forks.
    forks: Option<&'a dyn Branching>,
    nodes: Interner<StackNode>,
    /// The first has no branches, and so stands for the parser's own live parses.
    parses: Interner<Box<[Branch]>>,
    pushed: Vec<Entry>,
    /// The work done so far.
    pub steps: usize,
}

/// Calls `look` with copies of the stack of `driver`.
#[inline(always)]
pub(in crate::recovery) fn with_stacks<V: Values, R>(
    driver: &Driver<V>,
    look: impl FnOnce(Stacks<'_>) -> R,
) -> R {
    let table = &*driver.values.table();
    let reference = |walker: &mut Walker<'_>, token| engine::advance(table, walker, token);
    let outlook = (V::MAY_FORK && table.has_forks()).then(|| Outlook::of(table, driver));
    let mut parses = Interner::default();
    parses.insert(&Box::default());
    look(Stacks {
        table,
        real: driver.stack.snapshot(),
        reference: &reference,
        forks: outlook.as_ref().filter(|_| V::MAY_FORK).map(|outlook| outlook as _),
        nodes: Interner::default(),
        parses,
        pushed: Vec::new(),
        steps: 0,
    })
}

impl Stacks<'_> {
    /// All the parses that the parser has.
    pub fn parser(&self) -> StackId {
        let is_forked = self.forks.is_some_and(|forks| forks.is_forked());
        if is_forked { StackId(StackId::FORKED) } else { StackId::real(self.real.depth()) }
    }

    /// The number of symbols, unless there are several parses.
    pub fn depth(&self, stack: StackId) -> Option<u32> {
        stack.fork().is_none().then(|| self.tree().depth(stack))
    }

    /// The states of the top `symbols` symbols and the one beneath, unless there are several parses.
    pub fn top_states(&self, stack: StackId, symbols: usize) -> Option<Vec<StateId>> {
        let (tree, count) = (self.tree(), symbols.min(self.depth(stack)? as usize));
        Some((0..=count).rev().map(|distance| tree.top(tree.pop(stack, distance)).state).collect())
    }

    /// The size of the graph that the parses of `stack` have built.
    pub fn branches(&self, stack: StackId) -> usize {
        stack.fork().map_or(0, |fork| self.parses[fork].len())
    }

    /// Whether some token of `terminal` is accepted, whatever it has to bring for that.
    pub fn wants(&mut self, stack: StackId, terminal: TerminalId) -> bool {
        let brings_binding = self.table.brings_binding(terminal);
        any_token(terminal, brings_binding, |token| self.advance(stack, token).is_some())
    }

    /// What `stack` becomes by `token`, if that is accepted.
    pub fn advance(&mut self, stack: StackId, token: Token) -> Option<Advance> {
        self.steps += 1;
        if stack.fork().is_some() {
            return self.advance_parses(stack, token);
        }
        self.pushed.clear();
        let tree = StackTree { real: self.real, nodes: &self.nodes };
        let kept = tree.depth(stack);
        let mut walker = Walker { tree, base: stack, kept, pushed: &mut self.pushed, moves: 0 };
        let verdict = (self.reference)(&mut walker, token);
        let Walker { base, kept, moves, .. } = walker;
        self.steps += moves / REDUCTIONS_IN_STEP;
        match verdict {
            Ok(()) => Some(Advance { stack: self.push_all(base), kept }),
            Err(Refusal::Forked) => self.advance_parses(stack, token),
            Err(_) => None,
        }
    }

    #[cold]
    fn advance_parses(&mut self, stack: StackId, token: Token) -> Option<Advance> {
        let advanced = match stack.fork() {
            Some(fork) => self.forks?.advance(Parses::Several(&self.parses[fork]), token),
            None => {
                let (mut base, mut own) = (stack, Vec::new());
                while let Some(node) = self.tree().node(base) {
                    own.push(node.entry);
                    base = node.under;
                }
                own.reverse();
                self.forks?.advance(Parses::One(base.0 as usize + 1, &own), token)
            }
        };
        self.steps += self.branches(stack) / 2;
        Some(match advanced? {
            Parses::One(shared, own) => {
                self.pushed = own;
                Advance { stack: self.push_all(StackId::real(shared - 1)), kept: shared as u32 - 1 }
            }
            Parses::Several(branches) => {
                self.steps += branches.len() / 2;
                let fork = self.parses.intern_copy(&branches) as u32;
                Advance { stack: StackId(StackId::FORKED | fork), kept: u32::MAX }
            }
        })
    }

    /// The stack that has the entries of `pushed` on top of `under`.
    fn push_all(&mut self, mut under: StackId) -> StackId {
        let (real, mut depth) = (self.real, self.tree().depth(under));
        for &entry in &self.pushed {
            depth += 1;
            let next = under.0 as usize + 1;
            under = StackId::real(if next <= real.depth() && real.at(next) == entry {
                next
            } else {
                real.depth() + 1 + self.nodes.intern_copy(&StackNode { under, entry, depth })
            });
        }
        under
    }

    fn tree(&self) -> StackTree<'_> {
        StackTree { real: self.real, nodes: &self.nodes }
    }
}

/// All the stacks that are not forked, to be read.
#[derive(Clone, Copy)]
struct StackTree<'a> {
    real: Snapshot<'a>,
    nodes: &'a Interner<StackNode>,
}

impl<'a> StackTree<'a> {
    /// The top of `stack`, unless that is a part of the real one.
    #[inline(always)]
    fn node(self, stack: StackId) -> Option<&'a StackNode> {
        (stack.0 as usize).checked_sub(self.real.depth() + 1).map(|index| &self.nodes[index])
    }

    #[inline(always)]
    fn depth(self, stack: StackId) -> u32 {
        self.node(stack).map_or(stack.0, |node| node.depth)
    }

    #[inline(always)]
    fn pop(self, mut stack: StackId, mut count: usize) -> StackId {
        while count > 0
            && let Some(node) = self.node(stack)
        {
            (stack, count) = (node.under, count - 1);
        }
        StackId(stack.0 - count as u32)
    }

    #[inline(always)]
    fn top(self, stack: StackId) -> Entry {
        self.node(stack).map_or_else(|| self.real.at(stack.0 as usize), |node| node.entry)
    }
}

/// A stack on its way through one token: `base`, which has `kept` symbols, and then `pushed`.
struct Walker<'a> {
    tree: StackTree<'a>,
    base: StackId,
    kept: u32,
    pushed: &'a mut Vec<Entry>,
    moves: usize,
}

impl States for Walker<'_> {
    #[inline(always)]
    fn depth(&self) -> usize {
        self.kept as usize + self.pushed.len()
    }

    #[inline(always)]
    fn below(&self, distance: usize) -> Entry {
        match distance.checked_sub(self.pushed.len()) {
            None => self.pushed[self.pushed.len() - 1 - distance],
            Some(count) => self.tree.top(self.tree.pop(self.base, count)),
        }
    }

    #[inline(always)]
    fn replace(&mut self, count: usize, entry: Entry) {
        let from_base = count.saturating_sub(self.pushed.len());
        self.pushed.truncate(self.pushed.len() + from_base - count);
        self.pushed.push(entry);
        self.base = self.tree.pop(self.base, from_base);
        self.kept -= from_base as u32;
        self.moves += 1;
    }
}
