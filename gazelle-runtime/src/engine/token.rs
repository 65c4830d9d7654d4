//! What the engine needs to know about a token.

use super::TerminalId;

/// How tightly a token of a `prec` terminal binds. Higher binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precedence {
    /// `a - b - c` is `(a - b) - c`.
    Left(u8),
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right(u8),
    /// `a < b < c` is a syntax error.
    NonAssoc(u8),
}

impl Precedence {
    /// The level, without the associativity.
    pub const fn level(self) -> u8 {
        let (Self::Left(level) | Self::Right(level) | Self::NonAssoc(level)) = self;
        level
    }
}

/// How a token of a `conflict` terminal settles a shift/reduce conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resolution {
    /// The token continues what is being read.
    Shift,
    /// What has been read is complete.
    Reduce,
}

/// A terminal with the precedence or resolution that it brings, and without a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub(crate) terminal: TerminalId,
    pub(crate) binding: Binding,
}

impl Token {
    pub(crate) const END: Self = Self::new(TerminalId::END);
    pub(crate) const ERROR: Self = Self::new(TerminalId::ERROR);

    /// A token without a precedence or a resolution. If its terminal is marked `prec` or `conflict`,
    /// each choice that is left to the token is settled by shifting.
    #[inline]
    pub const fn new(terminal: TerminalId) -> Self {
        Self { terminal, binding: Binding::NONE }
    }

    /// This token, of a `prec` terminal, with its precedence.
    #[inline]
    pub const fn with_precedence(self, precedence: Precedence) -> Self {
        Self { binding: Binding::of(precedence), ..self }
    }

    /// This token, of a `conflict` terminal, with its resolution.
    #[inline]
    pub const fn with_resolution(self, resolution: Resolution) -> Self {
        let binding = match resolution {
            Resolution::Shift => Binding::NONE,
            Resolution::Reduce => Binding::REDUCE,
        };
        Self { binding, ..self }
    }

    /// The token's terminal.
    pub const fn terminal(self) -> TerminalId {
        self.terminal
    }
}

/// A precedence, a resolution or nothing, in the one number that tables and stack entries hold.
///
/// The low three bits say what it is, and the bits above them hold the level of a precedence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Binding(pub(crate) u32);

/// The outcome of a choice that the tables left to run time.
pub(crate) enum Verdict {
    Shift,
    Reduce,
    NonAssociative,
}

impl Binding {
    /// No precedence, or the resolution "shift". Either way the choice is to shift.
    pub(crate) const NONE: Self = Self(0);
    /// The resolution "reduce".
    pub(crate) const REDUCE: Self = Self(5);

    // What the low bits hold for a precedence. `LEVEL_ONLY` comes from a `level` declaration.
    const LEFT: u32 = 1;
    const RIGHT: u32 = 2;
    const NONASSOC: u32 = 3;
    const LEVEL_ONLY: u32 = 4;
    const KIND_BITS: u32 = 3;

    /// A level with its associativity.
    #[inline]
    pub const fn of(precedence: Precedence) -> Self {
        let kind = match precedence {
            Precedence::Left(_) => Self::LEFT,
            Precedence::Right(_) => Self::RIGHT,
            Precedence::NonAssoc(_) => Self::NONASSOC,
        };
        Self((precedence.level() as u32) << Self::KIND_BITS | kind)
    }

    /// A level with no associativity.
    pub const fn level_only(level: u8) -> Self {
        Self((level as u32) << Self::KIND_BITS | Self::LEVEL_ONLY)
    }

    /// Decides between reducing an alternative that binds as `self` and shifting `token`.
    #[inline]
    pub(crate) fn against(self, token: Self) -> Verdict {
        if token == Self::REDUCE {
            return Verdict::Reduce;
        }
        if self == Self::NONE || token == Self::NONE || self.level() < token.level() {
            return Verdict::Shift;
        }
        if self.level() > token.level() {
            return Verdict::Reduce;
        }
        match (self.kind(), token.kind()) {
            (Self::NONASSOC, _) | (_, Self::NONASSOC) => Verdict::NonAssociative,
            (Self::LEFT, Self::LEFT | Self::RIGHT) => Verdict::Reduce,
            _ => Verdict::Shift,
        }
    }

    /// The number that stands for this binding in a table.
    pub const fn encode(self) -> usize {
        self.0 as usize
    }

    /// Whether a tie with this binding is a syntax error.
    #[inline]
    pub fn is_non_associative(self) -> bool {
        self.kind() == Self::NONASSOC
    }

    #[inline]
    pub(crate) fn level(self) -> u32 {
        self.0 >> Self::KIND_BITS
    }

    #[inline]
    fn kind(self) -> u32 {
        self.0 & ((1 << Self::KIND_BITS) - 1)
    }
}
