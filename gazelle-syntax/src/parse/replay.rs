//! What a piece of a parse depended on, and what it did to the parser.
//!
//! Take a piece that starts inside `f(a +` and reads `b), c`. It *needs* the top five slots, since it
//! reduces four symbols and looks at the state beneath them. It *pops* those four, and *pushes* the
//! call, the comma and `c`. Wherever a stack ends in those five slots, the same text has the same
//! effect, whatever lies further down.

use alloc::{boxed::Box, vec::Vec};

use gazelle_runtime::syntax::{Counts, LexerState, StackEntry, StackSymbol};

use super::repairs::Repairs;
use crate::Shared;
use crate::store::Piece;

/// A piece has no replay if that would list more slots than this, beyond those that a segment pops
/// and pushes itself. Otherwise a text that only nests would take more than linear memory.
pub(super) const MOST_SLOTS: usize = 256;

pub(crate) struct Replay {
    /// How many bytes before its start it has looked at. It has also looked at the character that
    /// starts `ahead` bytes after its end, or for the end of the text there.
    pub(super) behind: usize,
    pub(super) ahead: usize,
    pub(super) lexer_before: Shared<LexerState>,
    /// There is none if the piece ends the text.
    pub(super) lexer_after: Option<Shared<LexerState>>,
    /// The top of the stack at its start. Only slot 0 has the start state, so a replay that needs
    /// that slot fits one depth alone.
    pub(super) needs: Box<[Need]>,
    /// It is less than the number of needs.
    pub(super) pops: usize,
    pub(super) pushes: Box<[Push]>,
    /// The most by which a shift has taken the stack above its depth at the start.
    pub(super) growth: usize,
    pub(super) counts: Counts,
    /// Only a segment can have them. A larger piece with errors in it has no replay.
    pub(super) repairs: Option<Box<Repairs>>,
}

/// A slot, as far as it matters to the steps after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Need {
    entry: StackEntry,
    has_tokens: bool,
}

impl Need {
    pub fn of(symbol: &StackSymbol) -> Self {
        Self { entry: symbol.entry, has_tokens: symbol.start.is_some() }
    }
}

/// A [`StackSymbol`] that a piece leaves on the stack.
#[derive(Clone, Copy)]
pub(super) struct Push {
    entry: StackEntry,
    start: Option<Offset>,
    previous_end: Offset,
}

#[derive(Clone, Copy)]
enum Offset {
    /// It lies before the piece, and is that of the symbols which the piece has popped.
    Inherited,
    /// It lies so many bytes after the start of the piece.
    Own(usize),
}

impl Push {
    /// The symbol as a piece that starts at `start` has pushed it.
    pub fn of(symbol: &StackSymbol, start: usize) -> Self {
        let relative =
            |offset: usize| offset.checked_sub(start).map_or(Offset::Inherited, Offset::Own);
        let previous_end = relative(symbol.previous_end);
        Self { entry: symbol.entry, start: symbol.start.map(relative), previous_end }
    }
}

impl Replay {
    /// Whether parsing would repeat the piece, if its text is the same. It would start at `start`.
    pub(super) fn fits(
        &self,
        (stack, max_depth): (&[StackSymbol], usize),
        lexer: &Shared<LexerState>,
        start: usize,
    ) -> bool {
        let Some(unseen) = stack.len().checked_sub(self.needs.len()) else { return false };
        self.needs.iter().copied().eq(stack[unseen..].iter().map(Need::of))
            && stack.len() - 1 + self.growth <= max_depth
            && self.lexer_before == *lexer
            && self.repairs.as_ref().is_none_or(|it| it.fit(stack, start, self.behind))
    }

    /// Does to a stack that fits what the piece would do. It has no repairs.
    pub(super) fn apply(&self, stack: &mut Vec<StackSymbol>, start: usize) {
        let kept = stack.len() - self.pops;
        let first_start = stack[kept..].iter().find_map(|symbol| symbol.start).unwrap_or(start);
        let previous_end = stack.get(kept).map_or(start, |symbol| symbol.previous_end);
        let absolute = |offset, inherited| match offset {
            Offset::Inherited => inherited,
            Offset::Own(bytes) => start + bytes,
        };
        stack.truncate(kept);
        stack.extend(self.pushes.iter().map(|push| StackSymbol {
            entry: push.entry,
            start: push.start.map(|offset| absolute(offset, first_start)),
            previous_end: absolute(push.previous_end, previous_end),
        }));
    }

    /// The replay of several pieces that have followed each other.
    pub fn of_parts(parts: &[Shared<Piece>]) -> Option<Self> {
        let mut sum = Sum::default();
        for part in parts {
            let replay = part.replay.as_ref().filter(|replay| replay.repairs.is_none())?;
            if sum.needs.len() + sum.pushes.len() + replay.needs.len() + replay.pushes.len()
                > MOST_SLOTS
            {
                return None;
            }
            sum.add(replay, part.size.bytes);
        }
        Some(Self {
            behind: sum.behind,
            ahead: sum.furthest - sum.bytes,
            lexer_before: parts.first()?.replay.as_ref()?.lexer_before.clone(),
            lexer_after: parts.last()?.replay.as_ref()?.lexer_after.clone(),
            needs: sum.needs.into(),
            pops: sum.pops,
            pushes: sum.pushes.into(),
            growth: sum.growth,
            counts: sum.counts,
            repairs: None,
        })
    }
}

/// The replay of the first few parts of a piece.
#[derive(Default)]
struct Sum {
    bytes: usize,
    behind: usize,
    furthest: usize,
    needs: Vec<Need>,
    pops: usize,
    pushes: Vec<Push>,
    growth: usize,
    counts: Counts,
}

impl Sum {
    fn add(&mut self, next: &Replay, bytes: usize) {
        self.behind = self.behind.max(next.behind.saturating_sub(self.bytes));
        self.furthest = self.furthest.max(self.bytes + bytes + next.ahead);
        self.growth = self.growth.max((self.pushes.len() + next.growth).saturating_sub(self.pops));
        self.counts.lexed += next.counts.lexed;
        self.counts.taken += next.counts.taken;

        // The earlier parts vouch for the slots that they needed and kept, and for their own.
        let known = self.needs.len() - self.pops + self.pushes.len();
        if let Some(deeper) = next.needs.len().checked_sub(known) {
            self.needs.splice(..0, next.needs[..deeper].iter().copied());
        }

        // What the next part inherits comes from those parts, unless it pops further down.
        let further = next.pops.saturating_sub(self.pushes.len());
        let kept = self.pushes.len() - (next.pops - further);
        let mut first_start = self.pushes[kept..].iter().find_map(|push| push.start);
        let mut previous_end = self.pushes.get(kept).map(|push| push.previous_end);
        if further > 0 {
            let popped = &self.needs[self.needs.len() - self.pops - further..][..further];
            first_start = first_start.filter(|_| popped.iter().all(|need| !need.has_tokens));
            previous_end = None;
        }
        let moved = |offset, inherited: Option<Offset>| match offset {
            Offset::Inherited => inherited.unwrap_or(Offset::Inherited),
            Offset::Own(bytes) => Offset::Own(self.bytes + bytes),
        };
        self.pushes.truncate(kept);
        self.pushes.extend(next.pushes.iter().map(|push| Push {
            entry: push.entry,
            start: push.start.map(|offset| moved(offset, first_start)),
            previous_end: moved(push.previous_end, previous_end),
        }));
        (self.pops, self.bytes) = (self.pops + further, self.bytes + bytes);
    }
}
