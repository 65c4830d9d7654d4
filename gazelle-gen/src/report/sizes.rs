//! The sizes of the tables in a generated module.

use crate::Compiled;
use crate::table::{self, Width};

/// What a table is read for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Parsing,
    /// And recovery.
    Messages,
    Lexing,
}

impl Purpose {
    pub const ALL: [Self; 3] = [Self::Parsing, Self::Messages, Self::Lexing];

    pub fn name(self) -> &'static str {
        match self {
            Self::Parsing => "parsing",
            Self::Messages => "messages",
            Self::Lexing => "lexing",
        }
    }

    pub fn bytes(self, tables: &[Table]) -> usize {
        tables.iter().filter(|table| table.purpose == self).map(Table::bytes).sum()
    }
}

pub(super) struct Table {
    pub name: &'static str,
    pub purpose: Purpose,
    pub cells: usize,
    pub width: Width,
}

impl Table {
    pub fn bytes(&self) -> usize {
        self.cells * self.width.bytes()
    }
}

/// The tables of numbers that are not empty. The text of names is not among them.
pub(super) fn tables(compiled: &Compiled) -> Vec<Table> {
    let parser = table::module_tables(&compiled.grammar, &compiled.automaton);
    let mut tables = Vec::new();
    for group in table::columns(&parser) {
        tables.extend(group.columns.iter().map(|column| Table {
            name: column.name,
            purpose: if column.drives { Purpose::Parsing } else { Purpose::Messages },
            cells: column.cells.len(),
            width: group.width,
        }));
    }
    if compiled.grammar.has_patterns() {
        let (lexer, purpose) = (table::lexer_tables(&compiled.lexer), Purpose::Lexing);
        let (cells, width) = (lexer.rows.len(), Width::of(&lexer.rows));
        for (name, by_byte) in [("classes", &lexer.classes), ("loops", &lexer.loops)] {
            tables.push(Table { name, purpose, cells: by_byte.len(), width: Width::U8 });
        }
        tables.push(Table { name: "rows", purpose, cells, width });
    }
    tables.retain(|table| table.cells > 0);
    tables
}
