//! The table that says which nodes each production makes, and what they and their fields are called.
//!
//! A production's *layout* is a list of [`Mark`]s: its symbols, with brackets around those that form
//! a node. With `inline op = "+" => plus`, the alternative `left:expr op right:expr => binary` has
//! the layout `Open(binary) Symbol(left) Open(plus) Symbol Close Symbol(right) Close`. The layout
//! of sugar has no brackets, so its symbols become children of whichever node comes to hold them.
//!
//! Generated modules hold these numbers, so their meaning must not change. The table can grow: an
//! array that a module does not give is empty.

use alloc::{string::String, vec::Vec};

/// An array of numbers in [`Layouts`].
#[derive(Clone, Copy, Debug)]
pub enum Numbers {
    /// By production: its [`Effect`].
    Effects,
    /// By production: where its layout starts in `Marks`. One more number ends the last.
    LayoutStarts,
    /// All layouts, as [`Mark::encode`] numbers them.
    Marks,
    /// The lists that [`Claim::Slots`] points to.
    Slots,
    /// Four numbers for each sort of node: its kind, its rule, its label plus one or else 0, and
    /// the [`Claim`] on the node itself.
    Nodes,
    /// By start rule: the sort of node for a root that the rule does not make itself.
    Roots,
    /// The `prec` terminals, in order.
    Operators,
}

/// A list of names in [`Layouts`].
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each is a list of what its name says")]
pub enum Names {
    Kinds,
    Rules,
    Labels,
    Fields,
    Skips,
}

/// The layouts of one grammar's productions. Its lists are indexed by [`Numbers`] and [`Names`].
#[derive(Clone, Debug)]
pub enum Layouts {
    /// Those of a generated module.
    Static(&'static [&'static [u32]], &'static [&'static [&'static str]]),
    /// Those of a grammar that was loaded at run time.
    Owned(Vec<Vec<u32>>, Vec<Vec<String>>),
}

impl Default for Layouts {
    fn default() -> Self {
        Self::Static(&[], &[])
    }
}

impl Layouts {
    /// One of the arrays.
    #[inline]
    pub fn numbers(&self, array: Numbers) -> &[u32] {
        match self {
            Self::Static(arrays, _) => arrays.get(array as usize).copied().unwrap_or_default(),
            Self::Owned(arrays, _) => arrays.get(array as usize).map_or(&[], Vec::as_slice),
        }
    }

    /// The name at `index` of a list.
    pub fn name(&self, list: Names, index: usize) -> Option<&str> {
        match self {
            Self::Static(_, lists) => lists.get(list as usize)?.get(index).copied(),
            Self::Owned(_, lists) => lists.get(list as usize)?.get(index).map(String::as_str),
        }
    }
}

/// What a reduction does to a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing: it has one symbol, and makes no node and no claim.
    Passes,
    /// It adds its other symbols to the list that is its first.
    Appends,
    /// Anything else.
    Groups,
}

/// One entry of a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The production's next symbol.
    Symbol(Claim),
    /// The start of a node, with the index of its sort in [`Numbers::Nodes`].
    Open(u32),
    /// The end of the innermost node.
    Close,
}

impl Mark {
    /// The number that stands for this mark. Its two low bits tell the variants apart.
    pub fn encode(self) -> u32 {
        match self {
            Self::Symbol(claim) => claim.encode() << 2,
            Self::Open(sort) => sort << 2 | 1,
            Self::Close => 2,
        }
    }

    /// The inverse of [`encode`](Self::encode).
    #[inline]
    pub fn decode(number: u32) -> Self {
        match number & 3 {
            0 => Self::Symbol(Claim::decode(number >> 2)),
            1 => Self::Open(number >> 2),
            _ => Self::Close,
        }
    }
}

/// A [`dynamic::Claim`](crate::dynamic::Claim) that fits in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`dynamic::Claim` describes them")]
pub enum Claim {
    Open,
    Outside,
    Field(u32),
    Slot(u32),
    /// The claims start at this index of [`Numbers::Slots`].
    Slots(u32),
}

impl Claim {
    /// The number that stands for this claim. Its two low bits tell the variants with an index apart.
    pub fn encode(self) -> u32 {
        match self {
            Self::Open => 0,
            Self::Outside => 1 << 2,
            Self::Field(index) => index << 2 | 1,
            Self::Slot(index) => index << 2 | 2,
            Self::Slots(index) => index << 2 | 3,
        }
    }

    /// The inverse of [`encode`](Self::encode).
    #[inline]
    pub fn decode(number: u32) -> Self {
        match (number & 3, number >> 2) {
            (0, 0) => Self::Open,
            (0, _) => Self::Outside,
            (1, index) => Self::Field(index),
            (2, index) => Self::Slot(index),
            (_, index) => Self::Slots(index),
        }
    }
}
