//! What a modal lexer knows besides its DFA.
//!
//! A generated module holds these as constants, so the code for a feature disappears where its list
//! is empty. They are made by methods and not by struct literals, so that they can grow.

use core::ops::Range;

use crate::engine::{TerminalId, index_type};

index_type! {
    /// A mode of one lexer. The opener of a `nested` token has one of its own, after the grammar's.
    ModeId
}

impl ModeId {
    /// The mode in which a text starts.
    pub const MAIN: Self = Self::new(0);
}

index_type! {
    /// What a match in one state of the DFA comes to.
    ///
    /// The number of a terminal means a token of it and nothing more. Any higher number, less the
    /// number of terminals, is the index of the first of a list of [`Candidate`]s.
    Outcome
}

/// A stretch of [`Rules::with_texts`] or of [`Rules::with_classes`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slice(pub u32, pub u32);

impl Slice {
    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// What matched text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effect {
    /// A token.
    Token(TerminalId),
    /// Text to pass over.
    Skip,
    /// A line break that `layout` looks at.
    LineBreak,
    /// A mistake, with this text as its message.
    Error(Slice),
}

/// What has to follow a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ahead {
    /// Anything.
    Any,
    /// The end of a line or of the text.
    LineEnd,
    /// A character of this class.
    In(Slice),
    /// Any other character, or the end of the text.
    NotIn(Slice),
}

/// What a match does to the mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModeChange {
    /// Nothing.
    Stay,
    /// `-> push`.
    Push(ModeId),
    /// `-> pop`.
    Pop,
    /// `-> switch`.
    Switch(ModeId),
}

/// One of the spellings that match in a state of the DFA. A state lists them by rank, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Candidate {
    /// What the text is.
    pub effect: Effect,
    /// What has to follow it.
    pub ahead: Ahead,
    /// What it does to the mode.
    pub change: ModeChange,
    /// For an opener, the index of its [`Closer`].
    pub closer: Option<u16>,
    /// For skipped text that has a name, the index of that name.
    pub name: Option<u16>,
    /// It takes part only where the parser accepts its terminal.
    pub is_contextual: bool,
    /// Unless the parser wants it, a contextual candidate later in the list is taken instead.
    pub gives_way: bool,
    /// A shorter match may be an opener, and so rank higher. This is set on the first of a list.
    pub may_follow_opener: bool,
    /// The list goes on after it.
    pub has_next: bool,
}

impl Candidate {
    /// A spelling with no condition that is the last of its list.
    pub const fn new(effect: Effect) -> Self {
        Self {
            effect,
            ahead: Ahead::Any,
            change: ModeChange::Stay,
            closer: None,
            name: None,
            is_contextual: false,
            gives_way: false,
            may_follow_opener: false,
            has_next: false,
        }
    }

    /// As [`new`](Self::new), for a token of the terminal whose number `terminal` has.
    pub const fn token(terminal: Outcome) -> Self {
        Self::new(Effect::Token(TerminalId::new(terminal.index())))
    }

    /// Sets `ahead`.
    #[must_use]
    pub const fn before(self, ahead: Ahead) -> Self {
        Self { ahead, ..self }
    }

    /// Sets `change`.
    #[must_use]
    pub const fn then(self, change: ModeChange) -> Self {
        Self { change, ..self }
    }

    /// Sets `closer`.
    #[must_use]
    pub const fn until(self, closer: u16) -> Self {
        Self { closer: Some(closer), ..self }
    }

    /// Sets `name`.
    #[must_use]
    pub const fn named(self, name: u16) -> Self {
        Self { name: Some(name), ..self }
    }

    /// Sets `is_contextual`.
    #[must_use]
    pub const fn contextual(self) -> Self {
        Self { is_contextual: true, ..self }
    }

    /// Sets `gives_way`.
    #[must_use]
    pub const fn giving_way(self) -> Self {
        Self { gives_way: true, ..self }
    }

    /// Sets `may_follow_opener`.
    #[must_use]
    pub const fn following_opener(self) -> Self {
        Self { may_follow_opener: true, ..self }
    }

    /// Sets `has_next`.
    #[must_use]
    pub const fn or_next(self) -> Self {
        Self { has_next: true, ..self }
    }

    /// The terminal that the parser has to accept for it to take part.
    #[inline(always)]
    pub(super) fn condition(&self) -> Option<TerminalId> {
        match self.effect {
            Effect::Token(terminal) if self.is_contextual => Some(terminal),
            _ => None,
        }
    }
}

/// How a token that starts with an opener ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Closer {
    /// The text that ends it. With a `group`, it has `\1` for that group and `\\` for a backslash.
    pub text: Slice,
    /// What the error for a missing closer calls the token.
    pub noun: Slice,
    /// The number of characters before and after the opener's group.
    pub group: Option<(u32, u32)>,
    /// If further openers are counted, the mode in which only they match.
    pub nested: Option<ModeId>,
}

impl Closer {
    /// A closer that is always the same text, and does not nest.
    pub const fn new(text: Slice, noun: Slice) -> Self {
        Self { text, noun, group: None, nested: None }
    }

    /// Sets `group`.
    #[must_use]
    pub const fn with_group(self, before: u32, after: u32) -> Self {
        Self { group: Some((before, after)), ..self }
    }

    /// Sets `nested`.
    #[must_use]
    pub const fn nesting(self, openers: ModeId) -> Self {
        Self { nested: Some(openers), ..self }
    }
}

/// Where the DFA starts in one mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// The state within a line.
    pub start: u32,
    /// The state at the start of a line, where patterns with `^` match as well.
    pub line_start: u32,
    /// What the error for a text that ends in this mode calls it.
    pub noun: Slice,
}

impl Mode {
    /// A mode whose matches all start in `state`, and which no error names.
    pub const fn starting_in(state: u32) -> Self {
        Self { start: state, line_start: state, noun: Slice(0, 0) }
    }

    /// This mode, with another state for the start of a line.
    #[must_use]
    pub const fn with_line_start(self, state: u32) -> Self {
        Self { line_start: state, ..self }
    }

    /// This mode, with its name in errors.
    #[must_use]
    pub const fn with_noun(self, noun: Slice) -> Self {
        Self { noun, ..self }
    }
}

/// What a token does to the mode if recovery inserts it: its terminal, the mode in which it is
/// inserted, and the change that the terminal's first spelling in that mode makes.
pub type Insertion = (Outcome, ModeId, ModeChange);

/// The terminals that `layout` names.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub newline: TerminalId,
    pub indent: TerminalId,
    pub dedent: TerminalId,
}

/// All that a modal lexer knows besides its DFA.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    terminal_count: usize,
    pub(super) modes: &'a [Mode],
    candidates: &'a [Candidate],
    pub(super) closers: &'a [Closer],
    classes: &'a [(char, char)],
    texts: &'a str,
    pub(super) layout: Option<Layout>,
    pub(super) insertions: &'a [Insertion],
}

impl<'a> Rules<'a> {
    /// The rules of a plain lexer, whose DFA says everything.
    pub const PLAIN: Self = Self::new(usize::MAX, &[], &[]);

    /// The rules of a grammar with so many terminals, counting the end of input and `error`.
    pub const fn new(
        terminal_count: usize,
        modes: &'a [Mode],
        candidates: &'a [Candidate],
    ) -> Self {
        let (closers, classes, texts, insertions) = (&[], &[], "", &[]);
        Self {
            terminal_count,
            modes,
            candidates,
            closers,
            classes,
            texts,
            layout: None,
            insertions,
        }
    }

    /// These rules with the closers that candidates refer to.
    #[must_use]
    pub const fn with_closers(self, closers: &'a [Closer]) -> Self {
        Self { closers, ..self }
    }

    /// These rules with classes of characters, end to end. Each is a sorted list of ranges.
    #[must_use]
    pub const fn with_classes(self, classes: &'a [(char, char)]) -> Self {
        Self { classes, ..self }
    }

    /// These rules with the texts of closers and messages, end to end.
    #[must_use]
    pub const fn with_texts(self, texts: &'a str) -> Self {
        Self { texts, ..self }
    }

    /// These rules with the three terminals of a `layout`, in the order of its declaration.
    #[must_use]
    pub const fn with_layout(self, terminals: [Outcome; 3]) -> Self {
        let layout = Layout {
            newline: TerminalId::new(terminals[0].index()),
            indent: TerminalId::new(terminals[1].index()),
            dedent: TerminalId::new(terminals[2].index()),
        };
        Self { layout: Some(layout), ..self }
    }

    /// These rules with the insertions that change the mode, sorted by terminal and then by mode.
    #[must_use]
    pub const fn with_insertions(self, insertions: &'a [Insertion]) -> Self {
        Self { insertions, ..self }
    }

    /// The terminal of an outcome that is a token and nothing more.
    #[inline(always)]
    pub(super) fn plain(&self, outcome: Outcome) -> Option<TerminalId> {
        (outcome.index() < self.terminal_count).then_some(TerminalId::new(outcome.index()))
    }

    /// The candidates of an outcome that is not plain, followed by those of later outcomes.
    #[inline(always)]
    pub(super) fn candidates_from(&self, outcome: Outcome) -> &'a [Candidate] {
        self.candidates.get(outcome.index().wrapping_sub(self.terminal_count)..).unwrap_or_default()
    }

    pub(super) fn text(&self, slice: Slice) -> &'a str {
        self.texts.get(slice.range()).unwrap_or_default()
    }

    /// Whether `ahead` holds after a match that ends at `end`.
    #[inline(always)]
    pub(super) fn holds(&self, ahead: Ahead, text: &str, end: usize) -> bool {
        let is_in = |class: Slice| {
            let class = self.classes.get(class.range()).unwrap_or_default();
            text.get(end..).and_then(|rest| rest.chars().next()).is_some_and(|next| {
                let range = class.get(class.partition_point(|&(_, last)| last < next));
                range.is_some_and(|&(first, _)| first <= next)
            })
        };
        match ahead {
            Ahead::Any => true,
            Ahead::LineEnd => match text.as_bytes().get(end) {
                None | Some(b'\r') => true,
                Some(b'\n') => !text.as_bytes()[..end].ends_with(b"\r"),
                Some(_) => false,
            },
            Ahead::In(class) => is_in(class),
            Ahead::NotIn(class) => !is_in(class),
        }
    }
}

/// Whether a line starts at `at`. The first line starts after a byte-order mark.
#[inline]
pub fn is_line_start(text: &[u8], at: usize) -> bool {
    match text.get(..at).unwrap_or_default() {
        [] | [.., b'\n'] | [0xef, 0xbb, 0xbf] => true,
        [.., b'\r'] => text.get(at) != Some(&b'\n'),
        _ => false,
    }
}
