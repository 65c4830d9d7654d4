//! Asking what a parser would do, by running the reference on a throwaway view of its stack.

use alloc::vec::Vec;

use super::stack::Slot;
use super::step::{advance, reduce_before};
use super::{Binding, Entry, Precedence, Refusal, Snapshot, States, Table, TerminalId, Token};

impl<'a> Snapshot<'a> {
    pub fn probe(self) -> Probe<'a> {
        Probe { shared: self.slots, own: 0, near: [Entry::default(); NEAR], far: Vec::new() }
    }

    /// The number of symbols on which `token` would be shifted.
    #[inline(never)]
    pub fn try_token<T: Table + ?Sized>(self, table: &T, token: Token) -> Result<usize, Refusal> {
        let mut probe = self.probe();
        reduce_before(table, &mut probe, token)?;
        Ok(probe.depth())
    }

    /// The depth and the top entry, which are enough to tell one outcome of a token from another.
    pub fn summary(self) -> (usize, Entry) {
        (self.depth(), self.at(self.depth()))
    }

    /// The [summary](Self::summary) of the stack after `token`, if it is accepted.
    pub fn after(self, table: &dyn Table, token: Token) -> Option<(usize, Entry)> {
        let mut probe = self.probe();
        advance(table, &mut probe, token).ok().map(|()| (probe.depth(), probe.below(0)))
    }

    pub fn accepts(self, table: &dyn Table, token: Token) -> bool {
        self.try_token(table, token).is_ok()
    }

    /// Whether some token of `terminal` is accepted, whatever it has to bring for that.
    pub fn accepts_some(self, table: &dyn Table, terminal: TerminalId) -> bool {
        any_token(terminal, table.brings_binding(terminal), |token| self.accepts(table, token))
    }

    /// The declared terminals that are accepted here.
    pub fn expected(self, table: &dyn Table) -> impl Iterator<Item = TerminalId> {
        table.declared_terminals().filter(move |&terminal| self.accepts_some(table, terminal))
    }
}

/// Whether `accepts` holds for some token of `terminal`.
#[inline(always)]
pub(crate) fn any_token(
    terminal: TerminalId,
    brings_binding: bool,
    mut accepts: impl FnMut(Token) -> bool,
) -> bool {
    let mut accepts = |binding| accepts(Token { terminal, binding });
    if !brings_binding {
        return accepts(Binding::NONE);
    }
    // Every token of the terminal comes to the same first choice, where a shift is possible.
    // The tightest precedence takes that shift, unless it ties with the stack at level 255.
    if accepts(Binding::of(Precedence::Right(u8::MAX))) {
        return true;
    }
    // A token without a precedence always takes that shift. If even it is refused, then the
    // terminal is refused before it comes to a choice, and no precedence can help.
    let comes_to_choice = accepts(Binding::NONE);
    // What is left is the rare tie at level 255. A looser token reduces first, and may then fit.
    comes_to_choice && (0..u8::MAX).any(|level| accepts(Binding::of(Precedence::Left(level))))
}

/// The entries that a probe holds without allocating. One token rarely needs more.
const NEAR: usize = 8;

/// A stack that borrows its lower part from the real one, and owns what was pushed on that.
pub(crate) struct Probe<'a> {
    shared: &'a [Slot],
    /// The number of entries above `shared`. The first are in `near`, and the others in `far`.
    own: usize,
    near: [Entry; NEAR],
    far: Vec<Entry>,
}

impl States for Probe<'_> {
    #[inline]
    fn depth(&self) -> usize {
        self.shared.len() + self.own - 1
    }

    #[inline]
    fn below(&self, distance: usize) -> Entry {
        match self.own.checked_sub(distance + 1) {
            None => self.shared[self.depth() - distance].entry,
            Some(index @ ..NEAR) => self.near[index],
            Some(index) => self.far[index - NEAR],
        }
    }

    #[inline]
    fn replace(&mut self, count: usize, entry: Entry) {
        let from_own = count.min(self.own);
        self.own -= from_own;
        self.shared = &self.shared[..self.shared.len() - (count - from_own)];
        debug_assert!(!self.shared.is_empty(), "the start state is never popped");
        if self.own < NEAR {
            self.near[self.own] = entry;
        } else {
            self.far.truncate(self.own - NEAR);
            self.far.push(entry);
        }
        self.own += 1;
    }
}
