//! The columns of the parser's tables, grouped by the integer type that they share.

use std::fmt;

use gazelle_runtime::dynamic::LoadedTables;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    U8 = 1,
    U16 = 2,
    U32 = 4,
}

impl Width {
    /// The narrowest type that holds every cell.
    pub fn of(cells: &[u32]) -> Self {
        match cells.iter().copied().max().unwrap_or(0) {
            0..=0xff => Self::U8,
            0x100..=0xffff => Self::U16,
            _ => Self::U32,
        }
    }

    pub fn bytes(self) -> usize {
        self as usize
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "u{}", 8 * self.bytes())
    }
}

pub(crate) struct Column<'a> {
    pub name: &'static str,
    pub cells: &'a [u32],
    /// Whether parsing reads it, and not only messages and recovery.
    #[cfg_attr(not(feature = "tools"), expect(dead_code, reason = "only reports ask"))]
    pub drives: bool,
}

pub(crate) struct Group<'a> {
    pub width: Width,
    pub columns: Vec<Column<'a>>,
}

/// The columns of symbols, of moves and of offsets.
pub(crate) fn columns(tables: &LoadedTables) -> [Group<'_>; 3] {
    macro_rules! group {
        ($($driving:ident),*; $($describing:ident),*) => {{
            let columns = vec![
                $(Column { name: stringify!($driving), cells: &tables.$driving, drives: true },)*
                $(Column { name: stringify!($describing), cells: &tables.$describing, drives: false },)*
            ];
            Group { width: columns.iter().map(|column| Width::of(column.cells)).max().unwrap_or(Width::U8), columns }
        }};
    }
    [
        group!(action_keys, goto_keys, rules, lengths, idle, fallbacks; symbol_flags, brackets),
        group!(starts, actions, default_actions, gotos, usual_states, usual_actions; first_productions, items),
        group!(action_rows, goto_rows, usual_rows, choices, carried; name_starts, symbol_starts, symbols, item_starts),
    ]
}
