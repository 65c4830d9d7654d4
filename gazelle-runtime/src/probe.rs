//! Asking what a parser would do, without touching it.

use alloc::vec::Vec;

use crate::ids::TerminalId;
use crate::table::{Outline, Table};
use crate::token::{Binding, Precedence, Token};
use crate::walk::{self, Entry, Refusal, States};

/// A parser's stack, or a lower part of it.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot<'a> {
    pub beneath: &'a [Entry],
    pub top: Entry,
}

impl<'a> Snapshot<'a> {
    pub fn depth(self) -> usize {
        self.beneath.len()
    }

    /// The entry that has `depth` symbols up to and including its own.
    pub fn at(self, depth: usize) -> Entry {
        self.beneath.get(depth).copied().unwrap_or(self.top)
    }

    pub fn truncated(self, depth: usize) -> Self {
        Self { beneath: &self.beneath[..depth], top: self.at(depth) }
    }

    pub fn probe(self) -> Probe<'a> {
        let near = [Entry::default(); NEAR];
        Probe { shared: self.beneath, own: 0, near, far: Vec::new(), top: self.top }
    }

    /// The depth at which `token` would be shifted.
    pub fn try_token<T: Table + ?Sized>(self, table: &T, token: Token) -> Result<usize, Refusal> {
        let mut probe = self.probe();
        walk::reduce_before(table, &mut probe, token)?;
        Ok(probe.depth())
    }

    pub fn accepts(self, table: &dyn Outline, token: Token) -> bool {
        self.try_token(table, token).is_ok()
    }

    /// Whether some token of `terminal` is accepted, whatever it has to bring for that.
    pub fn accepts_some(self, table: &dyn Outline, terminal: TerminalId) -> bool {
        let accepts = |binding| self.accepts(table, Token { terminal, binding });
        if !table.brings_binding(terminal) {
            return accepts(Binding::NONE);
        }
        // Either kind of token meets its first choice with a shift at hand, so a token that
        // always shifts is accepted if any is. Only a tie at the top level keeps one from it.
        accepts(Binding::of(Precedence::Right(u8::MAX)))
            || accepts(Binding::NONE)
                && (0..u8::MAX).any(|level| accepts(Binding::of(Precedence::Left(level))))
    }

    /// The declared terminals that are accepted here.
    pub fn expected(self, table: &dyn Outline) -> impl Iterator<Item = TerminalId> {
        table.declared_terminals().filter(move |&terminal| self.accepts_some(table, terminal))
    }
}

/// Entries that a probe holds without allocating: one token rarely needs more.
const NEAR: usize = 8;

/// A stack that borrows its lower part and owns what was pushed on that.
pub(crate) struct Probe<'a> {
    shared: &'a [Entry],
    own: usize,
    near: [Entry; NEAR],
    far: Vec<Entry>,
    top: Entry,
}

impl States for Probe<'_> {
    fn depth(&self) -> usize {
        self.shared.len() + self.own
    }

    fn top(&self) -> Entry {
        self.top
    }

    fn below(&self, distance: usize) -> Entry {
        match self.own.checked_sub(distance) {
            None => self.shared[self.depth() - distance],
            Some(index @ ..NEAR) => self.near[index],
            Some(index) => self.far[index - NEAR],
        }
    }

    fn push(&mut self, entry: Entry) {
        if self.own < NEAR {
            self.near[self.own] = self.top;
        } else {
            self.far.truncate(self.own - NEAR);
            self.far.push(self.top);
        }
        self.own += 1;
        self.top = entry;
    }

    fn replace(&mut self, count: usize, entry: Entry) {
        let own = self.own.min(count - 1);
        self.own -= own;
        self.shared = &self.shared[..self.shared.len() - (count - 1 - own)];
        self.top = entry;
    }
}
