//! The names, productions and items from which the runtime words errors and plans repairs.

use gazelle_runtime::dynamic::LoadedTables;
use gazelle_runtime::format1::flags;

use super::{brackets, cell};
use crate::grammar::{Grammar, RuleKind, Symbol, TerminalId};
use crate::lr::State;

pub(super) fn describe<'a>(
    grammar: &Grammar,
    states: impl Iterator<Item = &'a State>,
    tables: &mut LoadedTables,
) {
    let mut add_symbol = |name: &str, shown: &str, display: Option<&str>, set: [(bool, u32); 2]| {
        for spelling in [name, if shown == name { "" } else { shown }, display.unwrap_or("")] {
            tables.name_starts.push(cell(tables.names.len()));
            tables.names += spelling;
        }
        tables
            .symbol_flags
            .push(set.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum());
    };
    let uses_error = grammar
        .productions
        .values()
        .any(|production| production.symbols.contains(&Symbol::Terminal(TerminalId::ERROR)));
    for (id, terminal) in grammar.terminals.iter() {
        let set = [
            (terminal.brings_binding(), flags::BRINGS_BINDING),
            (id == TerminalId::ERROR && uses_error, flags::USED),
        ];
        add_symbol(&terminal.name, &terminal.shown, terminal.display.as_deref(), set);
    }
    for rule in grammar.rules.values() {
        let set =
            [(rule.nullable, flags::NULLABLE), (rule.kind != RuleKind::Written, flags::HELPER)];
        add_symbol(&rule.name, &rule.name, rule.display.as_deref(), set);
    }
    tables.name_starts.push(cell(tables.names.len()));
    tables.brackets = brackets::pairs(grammar)
        .into_iter()
        .flatten()
        .map(|terminal| cell(terminal.index()))
        .collect();

    tables.first_productions = grammar
        .rules
        .values()
        .map(|rule| rule.productions.start)
        .chain([grammar.productions.len()])
        .map(cell)
        .collect();
    for production in grammar.productions.values() {
        tables.symbol_starts.push(cell(tables.symbols.len()));
        tables
            .symbols
            .extend(production.symbols.iter().map(|&symbol| cell(grammar.symbol_number(symbol))));
    }
    tables.item_starts.push(0);
    for state in states {
        tables.items.extend(
            state
                .items
                .iter()
                .flat_map(|(item, _)| [cell(item.production.index()), cell(item.dot)]),
        );
        tables.item_starts.push(cell(tables.items.len() / 2));
    }
}
