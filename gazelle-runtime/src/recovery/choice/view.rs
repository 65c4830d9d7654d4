//! The input after an error, as candidate repairs see it.

use alloc::vec::Vec;

use super::{StackId, Stacks};
use crate::engine::{TerminalId, Token, index_type};

index_type! {
    /// A place in the input after an error, together with the lexer's state there.
    Mark
}

impl Mark {
    /// The place after the last token that the parser has taken.
    pub const START: Self = Self::new(0);
}

/// How far into the input something lies. Unlike marks, these can be compared between candidates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::recovery) struct Reach(usize);

impl Reach {
    /// The end of input.
    pub const END: Self = Self(usize::MAX - 1);
    /// Past all that can be seen.
    pub const ALL: Self = Self(usize::MAX);

    pub fn at(place: usize) -> Self {
        Self(place)
    }
}

/// What comes after a mark.
#[derive(Clone, Copy)]
pub(in crate::recovery) enum Read {
    Word(Word),
    /// Text that does not lex. With `is_later`, it lies past the error that is being repaired.
    Fault {
        reach: Reach,
        is_later: bool,
    },
    End,
    /// The view ends here.
    Unknown,
}

/// A token of the input, with the mark after it if it is kept, and if it is deleted.
#[derive(Clone, Copy)]
pub(in crate::recovery) struct Word {
    pub token: Token,
    pub reach: Reach,
    pub kept: Mark,
    pub deleted: Mark,
}

/// Text that does not lex, where that is the error.
#[derive(Clone, Copy)]
pub(in crate::recovery) struct Fault {
    /// The mark after it.
    pub skipped: Mark,
    /// Its quote, if it is a string.
    pub quote: Option<char>,
}

/// The terminals on either side of an error, as far as they can be told without a repair.
pub(in crate::recovery) struct Surroundings {
    pub before: Vec<TerminalId>,
    pub after: Vec<TerminalId>,
}

/// A bounded view of the input. Asking it changes no answer.
pub(in crate::recovery) trait View {
    /// What comes after `at`, for a parser that has `stack`.
    fn read(&mut self, at: Mark, stacks: &mut Stacks<'_>, stack: StackId) -> Read;

    /// Whether the token at a mark is only guessed, and could turn out to be one that `stack` refuses.
    fn may_be_refused(&self, _at: Mark, _stacks: &mut Stacks<'_>, _stack: StackId) -> bool {
        false
    }
    /// The mark after a token that is inserted at `at`, unless no such token may be.
    fn insert(&mut self, at: Mark, terminal: TerminalId) -> Option<Mark>;
    /// What the first mark becomes if only `depth` symbols are kept, unless that cannot be told.
    fn pop(&mut self, stacks: &Stacks<'_>, depth: usize) -> Option<Mark>;
    /// Where a mark lies: its offset in a text, or its number among pushed tokens.
    fn place(&self, mark: Mark) -> usize;
    fn fault(&self) -> Option<Fault>;
    fn surroundings(&mut self) -> Surroundings;
}
