//! The names, productions and items from which the runtime words errors and plans repairs.

use gazelle_runtime::format2::{Array, OwnedTables, flags};

use super::{brackets, cell};
use crate::grammar::{Grammar, RuleKind, Symbol, TerminalId};
use crate::lr::State;

pub(super) fn describe<'a>(
    grammar: &Grammar,
    states: impl Iterator<Item = &'a State>,
    tables: &mut OwnedTables,
) {
    let mut add_symbol = |name: &str, shown: &str, display: Option<&str>, set: [(bool, u32); 2]| {
        for spelling in [name, if shown == name { "" } else { shown }, display.unwrap_or("")] {
            let start = cell(tables.names.len());
            tables[Array::NameStarts].push(start);
            tables.names += spelling;
        }
        tables[Array::SymbolFlags]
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
    let start = cell(tables.names.len());
    tables[Array::NameStarts].push(start);
    tables[Array::Brackets] = brackets::pairs(grammar)
        .into_iter()
        .flatten()
        .map(|terminal| cell(terminal.index()))
        .collect();

    tables[Array::FirstProductions] = grammar
        .rules
        .values()
        .map(|rule| rule.productions.start)
        .chain([grammar.productions.len()])
        .map(cell)
        .collect();
    for production in grammar.productions.values() {
        let start = cell(tables[Array::Symbols].len());
        tables[Array::SymbolStarts].push(start);
        tables[Array::Symbols]
            .extend(production.symbols.iter().map(|&symbol| cell(grammar.symbol_number(symbol))));
    }
    tables[Array::ItemStarts].push(0);
    for state in states {
        tables[Array::Items].extend(
            state
                .items
                .iter()
                .flat_map(|(item, _)| [cell(item.production.index()), cell(item.dot)]),
        );
        let end = cell(tables[Array::Items].len() / 2);
        tables[Array::ItemStarts].push(end);
    }
}
