//! The sizes of the tables in a generated module.

use crate::Compiled;
pub(super) use crate::table::Purpose;
use crate::table::{self, Column, Width};

impl Purpose {
    pub(super) const ALL: [Self; 3] = [Self::Parsing, Self::Messages, Self::Lexing];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Parsing => "parsing",
            Self::Messages => "messages",
            Self::Lexing => "lexing",
        }
    }

    pub(super) fn bytes(self, tables: &[Table]) -> usize {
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
    fn of(column: &Column<'_>) -> Self {
        let (name, purpose) = (column.name, column.purpose);
        Self { name, purpose, cells: column.cells.len(), width: column.width() }
    }

    pub fn bytes(&self) -> usize {
        self.cells * self.width.bytes()
    }
}

/// The tables of numbers that are not empty. The text of names is not among them.
pub(super) fn tables(compiled: &Compiled) -> Vec<Table> {
    let parser = table::parser_tables(&compiled.grammar, &compiled.automaton);
    let mut tables: Vec<Table> =
        table::parser_columns(&parser).iter().map(|(_, column)| Table::of(column)).collect();
    if compiled.grammar.has_patterns() {
        let lexer = table::lexer_tables(&compiled.lexer);
        tables.extend(table::lexer_columns(&lexer).iter().map(Table::of));
    }
    tables
}
