//! `tables.rs`: every number of the module, and the code of its lexer.

use std::fmt::Write;

use gazelle_runtime::format2::{Ahead, Array, Candidate, Effect, ModeChange, OwnedTables};

use super::layout::{WIDE, filled_to, imports};
use super::names::Names;
use super::scanner;
use crate::Compiled;
use crate::grammar::RuleKind;
use crate::table::{self, Column};

pub(super) const DOCS: &str = "\
//! The tables of the parser, and the lexer if there is one. The runtime's `format2` reads them.
//!
//! Terminals are numbered before rules. Terminal 0 is the end of input, and terminal 1 is `error`.
//! An action is the number of a production to reduce. After those numbers come a shift for each state,
//! and then accepting, two kinds of error, and any choices and forks.
//!
//! The rows of a large table overlap. A state has a cell for a key if the table of keys holds that key
//! at the start of the state's row plus the key. Otherwise a default applies.
//!
//! Plans and climbs are only shortcuts. A plan tells the parser in advance that a token will be
//! shifted, and a climb makes a one-symbol reduction without looking it up.
";

pub(super) fn file(compiled: &Compiled, names: &Names<'_>) -> String {
    let grammar = &compiled.grammar;
    let mut text = String::new();
    constants(
        &mut text,
        ("start", "The number of each start rule."),
        names.starts.iter().enumerate().map(|(index, start)| (start.constant.clone(), index)),
    );
    constants(
        &mut text,
        ("symbol", "The number of each rule, and of each terminal that has a value."),
        names.symbol_constants.iter().map(|(symbol, name)| (name, grammar.symbol_number(*symbol))),
    );
    let reduced = names
        .production_constants
        .iter()
        .filter(|&(id, _)| grammar.rules[grammar.productions[id].rule].kind != RuleKind::Goal);
    constants(
        &mut text,
        ("production", "The number of each production, which is a plain sequence of symbols."),
        reduced.map(|(id, name)| (name, id.index())),
    );
    parser(&mut text, &table::parser_tables(grammar, &compiled.automaton));
    if !grammar.has_patterns() {
        return format!("use gazelle_runtime::format2::{{Array, Cells, Tables}};\n{text}");
    }
    let tables = table::lexer_tables(&compiled.lexer);
    let scanner = scanner::items(&compiled.lexer, tables.rules.as_ref(), names);
    text += &scanner;
    lexer(&mut text, &table::lexer_columns(&tables));

    let mut used = vec!["self", "Array", "Cells", "LexerTables", "Scan", "Tables"];
    if let Some(rules) = &tables.rules {
        let any = |test: fn(&Candidate) -> bool| rules.candidates.iter().any(test);
        used.extend(["Candidate", "Mode", "ModeId", "Outcome", "Rules"]);
        used.extend(scanner::names_slices(rules).then_some("Slice"));
        used.extend(any(|it| it.ahead != Ahead::Any).then_some("Ahead"));
        used.extend((!rules.closers.is_empty()).then_some("Closer"));
        used.extend(any(|it| !matches!(it.effect, Effect::Token(_))).then_some("Effect"));
        let has_insertions = !rules.insertions.is_empty();
        used.extend(has_insertions.then_some("Insertion"));
        let changes_mode = has_insertions || any(|it| it.change != ModeChange::Stay);
        used.extend(changes_mode.then_some("ModeChange"));
    }
    let paths: Vec<String> =
        used.iter().map(|name| format!("gazelle_runtime::format2::{name}")).collect();
    format!(
        "{}\nuse super::TerminalKind as Kind;\n{text}",
        imports(paths.iter().map(String::as_str))
    )
}

fn constants(
    text: &mut String,
    (module, about): (&str, &str),
    values: impl Iterator<Item = (impl std::fmt::Display, usize)>,
) {
    _ = writeln!(text, "\n/// {about}\npub mod {module} {{");
    for (name, value) in values {
        _ = writeln!(text, "    pub const {name}: usize = {value};");
    }
    *text += "}\n";
}

fn parser(text: &mut String, tables: &OwnedTables) {
    let columns = table::parser_columns(tables);
    // A constant, so that the engine is compiled with the arrays' lengths known. The arrays are
    // statics, so that they are in the program once.
    _ = write!(
        text,
        "\n/// The number of terminals, with the end of input and `error`.\n\
         const TERMINAL_COUNT: usize = {};\n\
         /// The states from this one on can only reduce one production, and so need no lookahead.\n\
         const FIRST_IMMEDIATE_STATE: usize = {};\n\
         \n/// The tables of the parser.\n\
         pub const PARSER: &Tables = &Tables::new(TERMINAL_COUNT, FIRST_IMMEDIATE_STATE, NAMES)",
        tables.terminal_count, tables.first_immediate
    );
    for (array, column) in &columns {
        _ = write!(text, "\n    .with(Array::{array:?}, {})", cells(column));
    }
    *text += ";\n";
    columns.iter().for_each(|(_, column)| array(text, column));

    let bounds = tables[Array::NameStarts].windows(2).filter(|pair| pair[0] < pair[1]);
    let names =
        bounds.map(|pair| format!("{:?}", &tables.names[pair[0] as usize..pair[1] as usize]));
    _ = writeln!(
        text,
        "\n/// The name of each symbol, followed by how messages show it and by its `as` text if it has those.\n\
         const NAMES: &str = concat!(\n{});",
        filled_to(WIDE, names, 4)
    );
}

fn lexer(text: &mut String, columns: &[Column<'_>; 5]) {
    let [matches, bases, rows, last_bytes, targets] = columns;
    let [matches, bases, rows, targets] = [matches, bases, rows, targets].map(cells);
    _ = writeln!(
        text,
        "\n/// The whole DFA of the lexer. State 0 is dead, and state 1 is the start.\n\
         const LEXER: LexerTables = LexerTables::new(\n    {matches},\n    {bases},\n    {rows},\n    &{},\n    {targets},\n);",
        constant(last_bytes)
    );
    columns.iter().for_each(|column| array(text, column));
}

fn constant(column: &Column<'_>) -> String {
    column.name.to_ascii_uppercase()
}

fn cells(column: &Column<'_>) -> String {
    format!("Cells::{:?}(&{})", column.width(), constant(column))
}

fn array(text: &mut String, column: &Column<'_>) {
    let Column { about, cells, .. } = column;
    let (name, width, length) = (constant(column), column.width(), cells.len());
    _ = writeln!(
        text,
        "\n/// {about}\nstatic {name}: [{width}; {length}] = [\n{}];",
        filled_to(WIDE, *cells, 4)
    );
}
