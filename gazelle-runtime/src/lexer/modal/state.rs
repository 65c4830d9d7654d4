//! What a modal lexer remembers from one token to the next.

use alloc::vec::Vec;
use core::ops::Range;

use super::ModeId;

/// All that the next token depends on, besides the text from its offset on and the parser.
///
/// It holds no offsets, so it stays true if the text before it grows or shrinks. It allocates only
/// where brackets or blocks are nested more than [`INLINE`] deep.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(super) mode: ModeId,
    /// For each push, the mode that it left, and [`Self::BY_SKIP`] if a `skip` made it.
    pushed: SmallStack,
    pub(super) indents: Indents,
    pub(super) line: Line,
    /// The `DEDENT`s that are still to be given. Their levels have already left `indents`.
    pub(super) dedents: u32,
}

impl State {
    /// The generator allows far fewer modes than this.
    const BY_SKIP: u16 = 1 << 15;

    /// The number of modes that are pushed.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.pushed.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mode: ModeId, by_skip: bool) {
        self.pushed.push(self.mode.index() as u16 | if by_skip { Self::BY_SKIP } else { 0 });
        self.mode = mode;
    }

    /// Goes back to the mode before the last push, if any, and says whether a `skip` had made it.
    #[inline(always)]
    fn pop(&mut self) -> bool {
        let Some(frame) = self.pushed.pop() else { return false };
        self.mode = ModeId::new((frame & !Self::BY_SKIP).into());
        frame & Self::BY_SKIP != 0
    }

    pub(super) fn is_pushed_by_skip(&self) -> bool {
        self.depth().checked_sub(1).is_some_and(|top| self.pushed.at(top) & Self::BY_SKIP != 0)
    }
}

/// How far `layout` has got with the current line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Line {
    /// It has a token, so its end gives a `NEWLINE`. Without `layout`, a line is always open.
    #[default]
    Open,
    /// It has no token yet, and its indentation has not been measured.
    Fresh,
    /// It has no token yet, and its first one needs no further `INDENT` or `DEDENT`.
    Level,
    /// It has no token yet, and its indentation is not that of the innermost block.
    Moved,
}

/// A [`State`] at its place in a text. Lexing can be taken up again from a copy of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    pub(super) state: State,
    /// Where the next match starts. It is always on a character boundary.
    pub position: usize,
    /// The end of the last token.
    pub previous_end: usize,
    /// The number of tokens so far.
    pub count: usize,
    /// While the line is not open, its indentation as far as that has been measured.
    pub(super) indentation: Range<usize>,
    /// For each push that a `skip` made and that has not been popped, its range and its mode.
    pub(super) skip_pushes: Vec<(Range<usize>, ModeId)>,
}

impl Cursor {
    /// Goes back to the mode before the last push, if there was one.
    #[inline(always)]
    pub fn pop_mode(&mut self) {
        if self.state.pop() {
            self.skip_pushes.pop();
        }
    }

    /// Becomes a copy of `later`, which is this cursor after one more step of the lexer.
    ///
    /// This takes time in proportion to the text of that step, however deep the stacks are. A step
    /// pops at most one mode for each byte, and it either opens or closes blocks.
    #[inline(always)]
    pub fn follow(&mut self, later: &Self) {
        let pops = later.position - self.position;
        self.state.pushed.follow(&later.state.pushed, pops);
        self.state.indents.runs.follow(&later.state.indents.runs, 0);
        follow(&mut self.skip_pushes, &later.skip_pushes, pops);
        let (state, new) = (&mut self.state, &later.state);
        (state.mode, state.line, state.dedents) = (new.mode, new.line, new.dedents);
        state.indents.weight = new.indents.weight;
        (self.position, self.previous_end) = (later.position, later.previous_end);
        (self.count, self.indentation) = (later.count, later.indentation.clone());
        debug_assert!(self.state.depth() > 4 * INLINE || self == later);
    }

    /// A copy that is cheap to clone, for looking ahead. It has only the innermost pushed modes.
    pub fn shallow(&self) -> Self {
        const KEPT: usize = 64;
        let State { mode, line, dedents, .. } = self.state;
        let (pushed, indents) = (SmallStack::default(), self.state.indents.clone());
        let mut state = State { mode, pushed, indents, line, dedents };
        let kept = self.state.depth().saturating_sub(KEPT)..self.state.depth();
        kept.for_each(|index| state.pushed.push(self.state.pushed.at(index)));
        let skip_pushes = self.skip_pushes[self.skip_pushes.len().saturating_sub(KEPT)..].to_vec();
        Self { state, skip_pushes, indentation: self.indentation.clone(), ..*self }
    }
}

/// Makes `own` equal to `later`, which was made from it by at most `pops` pops and any pushes, or
/// by pops alone.
#[inline(always)]
fn follow<T: Clone>(own: &mut Vec<T>, later: &[T], pops: usize) {
    if !(own.is_empty() && later.is_empty()) {
        own.truncate(own.len().saturating_sub(pops).min(later.len()));
        own.extend_from_slice(&later[own.len()..]);
    }
}

/// The indentation of the open blocks, as runs of spaces or tabs, the outermost first.
///
/// Each block's indentation starts with that of the block around it, so it is enough to keep the
/// innermost one, and to mark the runs at which a level ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Indents {
    runs: SmallStack,
    /// The sum of the [weights](Self::weight) of the runs.
    weight: u64,
}

/// How the indentation of a line compares with that of the open blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Same,
    /// It is that of the innermost block, and so many bytes more.
    Deeper(usize),
    /// It is that of an outer block, which has so many runs.
    Outer(usize),
    /// It matches no level, and differs first in the run of this index.
    Mismatch(usize),
}

impl Indents {
    const IS_TAB: u16 = 1 << 15;
    const ENDS_LEVEL: u16 = 1 << 14;
    /// The other bits hold the length of the run. A longer run is split.
    const LENGTH: u16 = Self::ENDS_LEVEL - 1;

    /// A run's length, where a tab counts for more than any number of spaces.
    fn weight(run: u16) -> u64 {
        u64::from(run & Self::LENGTH) << if run & Self::IS_TAB == 0 { 0 } else { u32::BITS }
    }

    /// The number of runs, which is at least that of the open blocks.
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// Whether the innermost block is indented by so many spaces, and nothing else.
    #[inline(always)]
    pub fn is_spaces(&self, count: u32) -> bool {
        self.weight == u64::from(count)
    }

    /// This takes time in proportion to `indentation`, however many blocks are open.
    #[inline]
    pub fn compare(&self, mut indentation: &[u8]) -> Comparison {
        let mut is_at_level = true;
        for index in 0..self.runs.len() {
            if is_at_level && indentation.is_empty() {
                return Comparison::Outer(index);
            }
            let run = self.runs.at(index);
            let byte = if run & Self::IS_TAB == 0 { b' ' } else { b'\t' };
            match indentation.split_at_checked((run & Self::LENGTH).into()) {
                Some((start, rest)) if start.iter().all(|&own| own == byte) => indentation = rest,
                _ => return Comparison::Mismatch(index),
            }
            is_at_level = run & Self::ENDS_LEVEL != 0;
        }
        if indentation.is_empty() {
            Comparison::Same
        } else {
            Comparison::Deeper(indentation.len())
        }
    }

    /// Opens a block that is indented by `extra` more than the innermost one.
    pub fn open(&mut self, extra: &[u8]) {
        let runs = extra.chunk_by(u8::eq).flat_map(|run| run.chunks(Self::LENGTH.into()));
        let mut left = extra.len();
        for run in runs {
            left -= run.len();
            let tab = if run[0] == b'\t' { Self::IS_TAB } else { 0 };
            let run = run.len() as u16 | tab | if left == 0 { Self::ENDS_LEVEL } else { 0 };
            self.weight = self.weight.wrapping_add(Self::weight(run));
            self.runs.push(run);
        }
    }

    /// The number of runs up to the end of the level that has the run of this index.
    pub fn end_of_level(&self, index: usize) -> usize {
        let last = (index..self.runs.len()).find(|&run| self.runs.at(run) & Self::ENDS_LEVEL != 0);
        last.map_or(self.runs.len(), |last| last + 1)
    }

    /// Closes the innermost block, if one is open.
    pub fn close_innermost(&mut self) {
        let mut outer_runs = 0..self.runs.len().saturating_sub(1);
        let last = outer_runs.rfind(|&run| self.runs.at(run) & Self::ENDS_LEVEL != 0);
        self.close_to(last.map_or(0, |last| last + 1));
    }

    /// Closes blocks until `runs` are left, and returns how many it closed.
    pub fn close_to(&mut self, runs: usize) -> u32 {
        let closed = (runs..self.runs.len()).filter_map(|_| self.runs.pop());
        let closed =
            closed.inspect(|&run| self.weight = self.weight.wrapping_sub(Self::weight(run)));
        closed.map(|run| u32::from(run & Self::ENDS_LEVEL != 0)).sum()
    }
}

/// The items that a [`SmallStack`] holds without allocating.
const INLINE: usize = 14;

/// A stack that is cheap to clone while it is low. Unused places hold 0, so that `==` can be derived.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct SmallStack {
    length: u32,
    first: [u16; INLINE],
    rest: Vec<u16>,
}

impl SmallStack {
    #[inline(always)]
    fn len(&self) -> usize {
        self.length as usize
    }

    #[inline(always)]
    fn at(&self, index: usize) -> u16 {
        if index < INLINE { self.first[index] } else { self.rest[index - INLINE] }
    }

    #[inline(always)]
    fn follow(&mut self, later: &Self, pops: usize) {
        (self.length, self.first) = (later.length, later.first);
        follow(&mut self.rest, &later.rest, pops);
    }

    #[inline(always)]
    fn push(&mut self, item: u16) {
        match self.first.get_mut(self.length as usize) {
            Some(place) => *place = item,
            None => self.rest.push(item),
        }
        self.length += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u16> {
        self.length = self.length.checked_sub(1)?;
        match self.first.get_mut(self.length as usize) {
            Some(place) => Some(core::mem::take(place)),
            None => self.rest.pop(),
        }
    }
}
