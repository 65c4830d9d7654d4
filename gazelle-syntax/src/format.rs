//! What a generated `syntax` submodule uses. Modules are checked in, so nothing here may change in
//! meaning or go away.

use alloc::boxed::Box;
use core::{fmt::Debug, hash::Hash, marker::PhantomData};

use gazelle_runtime::Precedence;
pub use gazelle_runtime::format2::Tables;
use gazelle_runtime::format2::{Kind, Patterns, TerminalId};
use gazelle_runtime::syntax::Generated;
pub use gazelle_runtime::syntax::{Layouts, Module};

use crate::{Grammar, Parser};

/// The enums of a generated module, each with its variants in the order of the tables.
pub trait Named: Module<Patterns: Patterns<Kind: Debug + Eq + Hash>> + 'static {
    type NodeKind: Copy + Debug + Eq + Hash;
    type Label: Copy + Debug + Eq + Hash;
    type Field: Copy + Debug + Eq + Hash;
    type SkipKind: Copy + Debug + Eq + Hash;
    const NODE_KINDS: &[Self::NodeKind];
    const LABELS: &[Self::Label];
    const FIELDS: &[Self::Field];
    const SKIP_KINDS: &[Self::SkipKind];
    const LAYOUTS: &Layouts;
}

impl<M: Named> Grammar for M {
    type NodeKind = M::NodeKind;
    type TerminalKind = <M::Patterns as Patterns>::Kind;
    type SkipKind = M::SkipKind;
    type Label = M::Label;
    type Field = M::Field;
    type Source<'a> = Generated<M>;

    fn source(&self) -> Generated<M> {
        Generated(PhantomData)
    }

    fn layouts(&self) -> &Layouts {
        M::LAYOUTS
    }

    fn is_same(&self, _other: &Self) -> bool {
        true
    }

    fn terminal_name(&self, terminal: TerminalId) -> &str {
        M::PARSER.terminal_name(terminal)
    }

    fn terminal_kind(terminal: TerminalId) -> Self::TerminalKind {
        Kind::from_id(terminal)
    }

    fn node_kind(index: u32) -> M::NodeKind {
        M::NODE_KINDS[index as usize]
    }

    fn skip_kind(index: u32) -> M::SkipKind {
        M::SKIP_KINDS[index as usize]
    }

    fn label(index: u32) -> M::Label {
        M::LABELS[index as usize]
    }

    fn field(index: u32) -> M::Field {
        M::FIELDS[index as usize]
    }
}

/// A precedence function, as a type that a module can name.
pub type Operators = Box<dyn Fn(&str) -> Option<Precedence>>;

/// Boxes a precedence function.
pub fn operators(precedence: impl Fn(&str) -> Precedence + 'static) -> Operators {
    Box::new(move |text| Some(precedence(text)))
}

/// A parser for the start rule of this index.
pub fn parser<G: Named>(grammar: G, start: usize) -> Parser<G> {
    Parser::at_index(grammar, start)
}
