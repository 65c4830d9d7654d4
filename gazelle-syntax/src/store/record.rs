//! One step of a parse.

/// Twice the depth of the stack after a step, and one more for a continuation or for skipped text.
/// In a [`Chunk`](super::Chunk) it is relative to the depth at the chunk's start.
pub(crate) type Key = isize;

/// What a [`Record`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A token of the terminal with this index.
    Token(u32),
    /// The same, made up by recovery.
    Missing(u32),
    /// Skipped text, with the index of its name.
    Skipped(Option<u32>),
    /// A reduction by the production with this index.
    Reduce(u32),
    /// Text that did not lex.
    Unlexed,
    /// An error node. It holds all the slots that it removes from the stack.
    Error,
    /// The first record of a tree. It fills slot 0, so that this slot can have continuations.
    Begin,
    /// The end of input. It is no leaf, but skipped text can come before it as before a token.
    End,
    /// The last record of a tree, which holds every slot.
    Root,
}

impl Step {
    /// Whether it is a leaf other than skipped text.
    #[inline]
    pub fn is_token(self) -> bool {
        matches!(self, Self::Token(_) | Self::Missing(_) | Self::Unlexed)
    }

    #[inline]
    pub fn is_skipped(self) -> bool {
        matches!(self, Self::Skipped(_))
    }
}

/// A [`Step`] with the offset at which the text so far ends. A leaf starts where the record before
/// it ends.
///
/// From the lowest bit up it holds a tag, an index, and the offset from the start of its chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Record(u64);

impl Record {
    const TAG_BITS: u32 = 3;
    /// The generator allows far fewer productions and terminals than the index has room for. That
    /// leaves 40 bits for the offset.
    const STEP_BITS: u32 = 24;

    #[inline(always)]
    pub fn new(step: Step, end: usize) -> Self {
        let (tag, index) = match step {
            Step::Token(terminal) => (0, terminal),
            Step::Missing(terminal) => (1, terminal),
            Step::Skipped(name) => (2, name.map_or(0, |name| name + 1)),
            Step::Reduce(production) => (3, production),
            Step::Unlexed => (4, 0),
            Step::Error => (5, 0),
            Step::Begin => (6, 0),
            Step::End => (6, 1),
            Step::Root => (6, 2),
        };
        debug_assert!(index < 1 << (Self::STEP_BITS - Self::TAG_BITS));
        Self((end as u64) << Self::STEP_BITS | u64::from(index << Self::TAG_BITS | tag))
    }

    #[inline]
    pub fn step(self) -> Step {
        let bits = self.0 as u32 & ((1 << Self::STEP_BITS) - 1);
        match (bits & ((1 << Self::TAG_BITS) - 1), bits >> Self::TAG_BITS) {
            (0, terminal) => Step::Token(terminal),
            (1, terminal) => Step::Missing(terminal),
            (2, name) => Step::Skipped(name.checked_sub(1)),
            (3, production) => Step::Reduce(production),
            (4, _) => Step::Unlexed,
            (5, _) => Step::Error,
            (_, 0) => Step::Begin,
            (_, 1) => Step::End,
            _ => Step::Root,
        }
    }

    #[inline]
    pub fn end(self) -> usize {
        (self.0 >> Self::STEP_BITS) as usize
    }

    /// This record in a chunk that starts so many bytes later.
    #[inline]
    pub fn moved_back(self, bytes: usize) -> Self {
        Self(self.0 - ((bytes as u64) << Self::STEP_BITS))
    }
}
