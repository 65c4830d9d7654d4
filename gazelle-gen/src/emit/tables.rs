//! `tables.rs`: every number of the module.

use std::fmt::Write;

use gazelle_runtime::dynamic::{LoadedLexer, LoadedTables};
use gazelle_runtime::format1::Leaps;

use super::layout::filled;
use super::names::Names;
use crate::Compiled;
use crate::grammar::RuleKind;
use crate::table::{self, Width};

pub(super) const DOCS: &str =
    "//! Every number of the parser. The runtime's `format1` module says what each column holds.\n";

pub(super) fn file(compiled: &Compiled, names: &Names<'_>) -> String {
    let grammar = &compiled.grammar;
    let mut text = String::from("use gazelle_runtime::format1;\n");
    constants(
        &mut text,
        "start",
        names.starts.iter().enumerate().map(|(index, start)| (start.constant.clone(), index)),
    );
    constants(
        &mut text,
        "symbol",
        names.symbol_constants.iter().map(|(symbol, name)| (name, grammar.symbol_number(*symbol))),
    );
    let reduced = names
        .production_constants
        .iter()
        .filter(|&(id, _)| grammar.rules[grammar.productions[id].rule].kind != RuleKind::Goal);
    constants(&mut text, "production", reduced.map(|(id, name)| (name, id.index())));
    parser(&mut text, &table::module_tables(grammar, &compiled.automaton));
    if grammar.has_patterns() {
        lexer(&mut text, &table::lexer_tables(&compiled.lexer));
    }
    text
}

fn constants(
    text: &mut String,
    module: &str,
    values: impl Iterator<Item = (impl std::fmt::Display, usize)>,
) {
    _ = writeln!(text, "\npub mod {module} {{");
    for (name, value) in values {
        _ = writeln!(text, "    pub const {name}: usize = {value};");
    }
    *text += "}\n";
}

fn parser(text: &mut String, tables: &LoadedTables) {
    let groups = table::columns(tables);
    let [symbols, moves, offsets] = groups.each_ref().map(|group| group.width);
    _ = writeln!(
        text,
        "\npub type Parser = format1::Tables<&'static [{symbols}], &'static [{moves}], &'static [{offsets}], &'static str>;\n"
    );
    // A constant, so that the engine is compiled with these sizes known. Statics, so that the
    // columns are in the program once.
    _ = writeln!(text, "pub const PARSER: &Parser = &Parser {{");
    _ = writeln!(
        text,
        "    terminal_count: {},\n    first_immediate: {},\n    names: NAMES,",
        tables.terminal_count, tables.first_immediate
    );
    for column in groups.iter().flat_map(|group| &group.columns) {
        let value =
            if column.cells.is_empty() { "[]".into() } else { column.name.to_ascii_uppercase() };
        _ = writeln!(text, "    {}: &{value},", column.name);
    }
    let slots = Leaps::slots_for(tables.default_actions.len());
    _ = writeln!(
        text,
        "}};\n\npub static LEAPS: format1::LeapStore<{slots}> = format1::LeapStore::new();"
    );
    for group in &groups {
        for column in group.columns.iter().filter(|column| !column.cells.is_empty()) {
            array(text, &column.name.to_ascii_uppercase(), group.width, column.cells);
        }
    }

    let characters: Vec<char> = tables.names.chars().collect();
    let lines: Vec<String> =
        characters.chunks(80).map(|line| format!("{:?}", String::from_iter(line))).collect();
    _ = match &lines[..] {
        [only] => writeln!(text, "\nconst NAMES: &str = {only};"),
        _ => writeln!(text, "\nconst NAMES: &str = concat!(\n    {},\n);", lines.join(",\n    ")),
    };
}

fn lexer(text: &mut String, tables: &LoadedLexer) {
    let LoadedLexer { start, looping, first_closed, .. } = tables;
    let width = Width::of(&tables.rows);
    _ = write!(
        text,
        "
/// The lexer's tables, as a type that takes no space.
#[derive(Clone, Copy, Debug)]
pub struct Dfa;

impl core::ops::Deref for Dfa {{
    type Target = format1::LexerTables<&'static [{width}]>;

    #[inline]
    fn deref(&self) -> &Self::Target {{
        const {{
            &format1::LexerTables {{
                classes: LEXER_CLASSES,
                start: {start},
                looping: {looping:?},
                loops: LEXER_LOOPS,
                first_closed: {first_closed},
                rows: LEXER_ROWS.as_slice(),
            }}
        }}
    }}
}}

const LEXER_CLASSES: [u8; 256] = [
{}];

const LEXER_LOOPS: [u8; 256] = [
{}];
",
        filled(tables.classes, 4),
        filled(tables.loops, 4)
    );
    array(text, "LEXER_ROWS", width, &tables.rows);
}

fn array(text: &mut String, name: &str, width: Width, cells: &[u32]) {
    _ = writeln!(text, "\nstatic {name}: [{width}; {}] = [\n{}];", cells.len(), filled(cells, 4));
}
