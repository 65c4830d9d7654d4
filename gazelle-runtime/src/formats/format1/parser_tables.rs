//! The parser's tables: default actions, shared rows and row displacement.

use alloc::vec::Vec;
use core::panic::RefUnwindSafe;

use crate::engine::{Array, Table, TerminalId};
use crate::error::{KeepTable, KeptTable, Spelling};

/// A list of numbers, in whatever width holds them.
pub trait Column {
    /// The number at `index`.
    fn at(&self, index: usize) -> usize;
    /// How many there are.
    fn count(&self) -> usize;
}

macro_rules! columns {
    ($($type:ty),*) => {$(
        impl Column for $type {
            #[inline(always)]
            fn at(&self, index: usize) -> usize {
                self[index] as usize
            }

            #[inline(always)]
            fn count(&self) -> usize {
                self.len()
            }
        }
    )*};
}

columns!(&[u8], &[u16], &[u32], Vec<u32>);

/// A parser's tables, in columns of three widths: `S` for symbols, `M` for moves and states, and
/// `O` for offsets. Symbols are numbered terminals first, then rules.
#[derive(Clone, Debug, Default)]
pub struct Tables<S, M, O, N> {
    /// The number of terminals, with the end of input and `error`.
    pub terminal_count: usize,
    /// States from this one on make their default reduction without a lookahead.
    pub first_immediate: usize,
    /// By start rule: its first state.
    pub starts: M,

    /// By state: where its row starts in `action_keys` and `actions`.
    pub action_rows: O,
    /// The terminal that each cell of `actions` is for. Rows overlap, and start at distinct places.
    pub action_keys: S,
    /// Moves, as `Move::encode` numbers them.
    pub actions: M,
    /// By state: the move on terminals that have no cell.
    pub default_actions: M,

    /// By state: where its row starts in `goto_keys` and `gotos`.
    pub goto_rows: O,
    /// The rule that each cell of `gotos` is for.
    pub goto_keys: S,
    /// States.
    pub gotos: M,

    /// By production: where its rule leads from states that have no cell for it.
    pub usual_states: M,
    /// By production: that state's entry in `action_rows`.
    pub usual_rows: O,
    /// By production: that state's entry in `default_actions`. Most reductions lead by default to
    /// a state that reduces by default, so a chain of them waits for one load each.
    pub usual_actions: M,

    /// By production: its rule.
    pub rules: S,
    /// By production: its number of symbols.
    pub lengths: S,
    /// By production: 1 if reducing it leaves the values as they are. Empty if none does.
    pub idle: S,
    /// Four numbers for each `Choice`.
    pub choices: O,
    /// By production: the precedence that it carries. Empty without operator rules.
    pub carried: O,
    /// By terminal: its fallback, or 0. Empty if none has one.
    pub fallbacks: S,

    /// Each symbol as declared, as written in a rule, and as displayed. An empty one is the same as
    /// the one before.
    pub names: N,
    /// Where each spelling starts in `names`, and where the last ends.
    pub name_starts: O,
    /// By symbol: its `flags`.
    pub symbol_flags: S,
    /// Pairs of an opening and a closing bracket.
    pub brackets: S,
    /// By rule: its first production. One more ends the last.
    pub first_productions: M,
    /// By production: where its symbols start in `symbols`.
    pub symbol_starts: O,
    /// The symbols of all productions.
    pub symbols: O,
    /// By state: its first item in `items`. One more ends the last.
    pub item_starts: O,
    /// Kernel items, as pairs of a production and a dot.
    pub items: M,
}

/// Calls a method of [`Column`] on the column that is `$array`. Other arrays give `$otherwise`.
macro_rules! on_column {
    ($tables:ident, $array:ident, $method:ident $arguments:tt, $otherwise:expr) => {
        match $array {
            Array::Starts => $tables.starts.$method $arguments,
            Array::ActionRows => $tables.action_rows.$method $arguments,
            Array::ActionKeys => $tables.action_keys.$method $arguments,
            Array::Actions => $tables.actions.$method $arguments,
            Array::DefaultActions => $tables.default_actions.$method $arguments,
            Array::GotoRows => $tables.goto_rows.$method $arguments,
            Array::GotoKeys => $tables.goto_keys.$method $arguments,
            Array::Gotos => $tables.gotos.$method $arguments,
            Array::Rules => $tables.rules.$method $arguments,
            Array::Lengths => $tables.lengths.$method $arguments,
            Array::Choices => $tables.choices.$method $arguments,
            Array::Carried => $tables.carried.$method $arguments,
            Array::Fallbacks => $tables.fallbacks.$method $arguments,
            Array::NameStarts => $tables.name_starts.$method $arguments,
            Array::SymbolFlags => $tables.symbol_flags.$method $arguments,
            Array::Brackets => $tables.brackets.$method $arguments,
            Array::FirstProductions => $tables.first_productions.$method $arguments,
            Array::SymbolStarts => $tables.symbol_starts.$method $arguments,
            Array::Symbols => $tables.symbols.$method $arguments,
            Array::ItemStarts => $tables.item_starts.$method $arguments,
            Array::Items => $tables.items.$method $arguments,
            _ => $otherwise,
        }
    };
}

impl<S: Column, M: Column, O: Column, N: AsRef<str>> Table for Tables<S, M, O, N> {
    #[inline(always)]
    fn cell(&self, array: Array, index: usize) -> usize {
        if matches!(array, Array::DefaultGotos) {
            // This format lists default gotos by production, so the rule's first one stands in.
            let first = self.first_productions.at(index);
            return if first < self.usual_states.count() { self.usual_states.at(first) } else { 0 };
        }
        on_column!(self, array, at(index), 0)
    }

    #[inline(always)]
    fn count(&self, array: Array) -> usize {
        if matches!(array, Array::DefaultGotos) {
            return self.first_productions.count().saturating_sub(1);
        }
        on_column!(self, array, count(), 0)
    }

    #[inline(always)]
    fn terminal_count(&self) -> usize {
        self.terminal_count
    }

    #[inline(always)]
    fn first_immediate(&self) -> usize {
        self.first_immediate
    }

    fn names(&self) -> &str {
        self.names.as_ref()
    }
}

impl<S: Column, M: Column, O: Column, N: AsRef<str>> Tables<S, M, O, N> {
    /// The name with which a terminal was declared.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        <dyn Table>::terminal_name(self, terminal, Spelling::Name)
    }
}

impl<S, M, O, N> KeepTable for &'static Tables<S, M, O, N>
where
    Tables<S, M, O, N>: Table + Sync + RefUnwindSafe,
{
    fn keep(&self) -> KeptTable {
        KeptTable::generated(*self)
    }
}
