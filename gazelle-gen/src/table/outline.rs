//! Describes the grammar to the runtime, which needs its names, productions and kernel items to
//! word error messages and to plan repairs. Parsing valid input never reads these tables.

use gazelle_runtime::format2::{Array, OwnedTables, flags};

use super::{brackets, cell, strings};
use crate::grammar::{Grammar, RuleKind, Symbol, TerminalId};
use crate::lr::State;

/// Fills in those tables. `states` must be in the order in which the tables number them.
pub(super) fn describe<'a>(
    grammar: &Grammar,
    states: impl Iterator<Item = &'a State>,
    tables: &mut OwnedTables,
) {
    // Each symbol has three spellings in `names`: its name, how messages show it, and its `as`
    // text. The second is left empty if it equals the first, and the third if there is none.
    let mut add_symbol = |name: &str, shown: &str, display: Option<&str>, set: &[(bool, u32)]| {
        for spelling in [name, if shown == name { "" } else { shown }, display.unwrap_or("")] {
            let start = cell(tables.names.len());
            tables[Array::NameStarts].push(start);
            tables.names += spelling;
        }
        tables[Array::SymbolFlags]
            .push(set.iter().filter_map(|&(is_set, flag)| is_set.then_some(flag)).sum());
    };
    let uses_error = grammar
        .productions
        .values()
        .any(|production| production.symbols.contains(&Symbol::Terminal(TerminalId::ERROR)));
    let quotes = strings::quote_flags(grammar);
    for (id, terminal) in grammar.terminals.iter() {
        let [is_newline, is_indent, is_dedent] =
            grammar.lexicon.layout.map_or([false; 3], |layout| layout.map(|it| it == id));
        let set = [
            (terminal.brings_binding(), flags::BRINGS_BINDING),
            (id == TerminalId::ERROR && uses_error, flags::USED),
            (true, quotes[id]),
            (is_newline, flags::NEWLINE),
            (is_indent, flags::INDENT),
            (is_dedent, flags::DEDENT),
        ];
        add_symbol(&terminal.name, &terminal.shown, terminal.display.as_deref(), &set);
    }
    for rule in grammar.rules.values() {
        let set =
            [(rule.nullable, flags::NULLABLE), (rule.kind != RuleKind::Written, flags::HELPER)];
        add_symbol(&rule.name, &rule.name, rule.display.as_deref(), &set);
    }
    // One more start marks the end of the last spelling.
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
    // An item takes two cells, its production and its dot. `ItemStarts` counts items, not cells.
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
