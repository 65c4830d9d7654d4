//! Indices into a grammar's tables.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The identifier at `index`.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position that this identifier stands for.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use index_type;

index_type! {
    /// A terminal of one grammar. Declared terminals follow [`Self::END`] and [`Self::ERROR`].
    TerminalId
}

index_type! {
    /// A rule of one grammar, written by its author or made for sugar.
    RuleId
}

index_type! {
    /// A plain sequence of symbols that a parser reduces to a rule in one step.
    ProductionId
}

index_type! {
    /// A state of one parser.
    StateId
}

impl TerminalId {
    /// The end of input, named `$`.
    pub const END: Self = Self(0);
    /// The recovery terminal `error`.
    pub const ERROR: Self = Self(1);
    /// The first terminal that the grammar declares.
    pub const FIRST_DECLARED: Self = Self(2);
}

/// A terminal or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A rule.
    Rule(RuleId),
}

/// A terminal without its value: a generated `TerminalKind`, or a [`TerminalId`].
pub trait Kind: Copy {
    /// The terminal's place in the tables.
    fn id(self) -> TerminalId;
    /// The declared terminal at that place.
    fn from_id(id: TerminalId) -> Self;
}

impl Kind for TerminalId {
    fn id(self) -> TerminalId {
        self
    }

    fn from_id(id: TerminalId) -> Self {
        id
    }
}
