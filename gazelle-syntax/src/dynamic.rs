//! The kinds, labels and fields of a grammar that was loaded at run time.
//!
//! They are numbers, which mean something only within one [`Language`]. A [`Node`](crate::Node)
//! also gives each of them by name.

use gazelle_runtime::dynamic::{Language, Symbol, TerminalId};
use gazelle_runtime::syntax::{Layouts, layouts_of};

use crate::{Grammar, Shared};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// Its place among those of its grammar, which are counted from 0.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// The type of a node.
    NodeKindId
    /// A name of skipped text.
    SkipId
    /// The label of an alternative.
    LabelId
    /// The name of a field.
    FieldId
}

macro_rules! grammar_for {
    ($($handle:ty),*) => {$(
        impl Grammar for $handle {
            type NodeKind = NodeKindId;
            type TerminalKind = TerminalId;
            type SkipKind = SkipId;
            type Label = LabelId;
            type Field = FieldId;
            type Source<'a>
                = &'a Language
            where
                Self: 'a;

            fn source(&self) -> &Language {
                self
            }

            fn layouts(&self) -> &Layouts {
                layouts_of(self)
            }

            fn is_same(&self, other: &Self) -> bool {
                core::ptr::eq(self.source(), other.source())
            }

            fn terminal_name(&self, terminal: TerminalId) -> &str {
                self.name(Symbol::Terminal(terminal))
            }

            fn terminal_kind(terminal: TerminalId) -> TerminalId {
                terminal
            }

            fn node_kind(index: u32) -> NodeKindId {
                NodeKindId(index)
            }

            fn skip_kind(index: u32) -> SkipId {
                SkipId(index)
            }

            fn label(index: u32) -> LabelId {
                LabelId(index)
            }

            fn field(index: u32) -> FieldId {
                FieldId(index)
            }
        }
    )*};
}

grammar_for!(&Language, Shared<Language>);
