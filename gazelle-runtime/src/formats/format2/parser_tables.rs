//! The parser's tables: as constants in a generated module, or made at run time.

use alloc::{string::String, vec::Vec};
use core::ops::{Index, IndexMut};

use crate::engine::{Array, Table, TerminalId};
use crate::error::{KeepTable, KeptTable, Spelling};

/// An array of numbers, in the narrowest type that holds them all.
#[derive(Clone, Copy, Debug)]
pub enum Cells {
    /// One byte each.
    U8(&'static [u8]),
    /// Two bytes each.
    U16(&'static [u16]),
    /// Four bytes each.
    U32(&'static [u32]),
}

impl Cells {
    pub(super) const EMPTY: Self = Self::U8(&[]);

    /// The number at `index`. A look-up that cannot panic costs nothing where its result is unused.
    #[inline(always)]
    pub(super) fn at(self, index: usize) -> usize {
        debug_assert!(index < self.count(), "the tables hold only indices that are in bounds");
        match self {
            Self::U8(cells) if index < cells.len() => cells[index].into(),
            Self::U16(cells) if index < cells.len() => cells[index].into(),
            Self::U32(cells) if index < cells.len() => cells[index] as usize,
            _ => out_of_bounds(),
        }
    }

    #[inline(always)]
    fn count(self) -> usize {
        match self {
            Self::U8(cells) => cells.len(),
            Self::U16(cells) => cells.len(),
            Self::U32(cells) => cells.len(),
        }
    }
}

/// It is cold so that the compiler lays out the look-ups without a jump.
#[cold]
#[inline]
const fn out_of_bounds() -> usize {
    0
}

impl Array {
    /// Every array, in the order of the declaration.
    pub const ALL: &[Self] = &[
        Self::Starts,
        Self::ActionRows,
        Self::ActionKeys,
        Self::Actions,
        Self::DefaultActions,
        Self::GotoRows,
        Self::GotoKeys,
        Self::Gotos,
        Self::DefaultGotos,
        Self::Rules,
        Self::Lengths,
        Self::Choices,
        Self::Carried,
        Self::TerminalBindings,
        Self::NonAssociative,
        Self::Fallbacks,
        Self::Sets,
        Self::Certain,
        Self::PlanRows,
        Self::PlanKeys,
        Self::PlanNumbers,
        Self::DefaultPlans,
        Self::Plans,
        Self::Climbs,
        Self::StateStops,
        Self::TerminalStops,
        Self::NameStarts,
        Self::SymbolFlags,
        Self::Brackets,
        Self::FirstProductions,
        Self::SymbolStarts,
        Self::Symbols,
        Self::ItemStarts,
        Self::Items,
        Self::Contextual,
        Self::Forks,
        Self::Weights,
        Self::PrecedenceDepths,
    ];
}

/// The tables of a generated module.
#[derive(Debug)]
pub struct Tables {
    terminal_count: usize,
    first_immediate: usize,
    names: &'static str,
    arrays: [Cells; Array::ALL.len()],
}

impl Tables {
    /// Tables whose arrays are all empty. [`OwnedTables`] says what the arguments are.
    pub const fn new(terminal_count: usize, first_immediate: usize, names: &'static str) -> Self {
        Self { terminal_count, first_immediate, names, arrays: [Cells::EMPTY; Array::ALL.len()] }
    }

    /// These tables with one array filled in.
    #[must_use]
    pub const fn with(mut self, array: Array, cells: Cells) -> Self {
        self.arrays[array as usize] = cells;
        self
    }

    /// The name with which a terminal was declared.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        <dyn Table>::terminal_name(self, terminal, Spelling::Name)
    }

    /// What messages call a terminal.
    pub fn terminal_display_name(&self, terminal: TerminalId) -> &str {
        <dyn Table>::terminal_name(self, terminal, Spelling::Display)
    }
}

impl KeepTable for &'static Tables {
    #[inline]
    fn keep(&self) -> KeptTable {
        KeptTable::generated(*self)
    }
}

impl Table for Tables {
    #[inline(always)]
    fn cell(&self, array: Array, index: usize) -> usize {
        self.arrays[array as usize].at(index)
    }

    #[inline(always)]
    fn count(&self, array: Array) -> usize {
        self.arrays[array as usize].count()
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
        self.names
    }
}

/// The tables as the generator makes them. They are indexed by [`Array`].
#[derive(Clone, Debug)]
pub struct OwnedTables {
    /// The number of terminals, with the end of input and `error`.
    pub terminal_count: usize,
    /// States from this one on make their default reduction without a lookahead.
    pub first_immediate: usize,
    /// Each symbol as declared, as written in a rule, and as displayed, all end to end. A spelling
    /// is left empty if it is the same as the one before.
    pub names: String,
    arrays: [Vec<u32>; Array::ALL.len()],
    /// The copy that errors share, once the tables are complete.
    kept: Option<KeptTable>,
}

impl Default for OwnedTables {
    fn default() -> Self {
        let arrays = [const { Vec::new() }; Array::ALL.len()];
        Self { terminal_count: 0, first_immediate: 0, names: String::new(), arrays, kept: None }
    }
}

impl OwnedTables {
    /// A copy of tables of any format.
    pub(crate) fn copy_of(table: &dyn Table) -> Self {
        let cells = |array| (0..table.count(array)).map(move |at| table.cell(array, at) as u32);
        Self {
            terminal_count: table.terminal_count(),
            first_immediate: table.first_immediate(),
            names: table.names().into(),
            arrays: core::array::from_fn(|index| cells(Array::ALL[index]).collect()),
            kept: None,
        }
    }

    /// These tables, ready to be parsed with. They must not change any more.
    pub(crate) fn completed(self) -> Self {
        Self { kept: Some((&self).keep()), ..self }
    }
}

impl KeepTable for &OwnedTables {
    fn keep(&self) -> KeptTable {
        self.kept.clone().unwrap_or_else(|| KeptTable::loaded(OwnedTables::clone(self)))
    }
}

impl Index<Array> for OwnedTables {
    type Output = Vec<u32>;

    #[inline(always)]
    fn index(&self, array: Array) -> &Vec<u32> {
        &self.arrays[array as usize]
    }
}

impl IndexMut<Array> for OwnedTables {
    fn index_mut(&mut self, array: Array) -> &mut Vec<u32> {
        debug_assert_eq!(Array::ALL[array as usize], array);
        &mut self.arrays[array as usize]
    }
}

impl Table for OwnedTables {
    #[inline(always)]
    fn cell(&self, array: Array, index: usize) -> usize {
        self[array][index] as usize
    }

    #[inline(always)]
    fn count(&self, array: Array) -> usize {
        self[array].len()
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
        &self.names
    }
}
