//! The arrays of a generated module, each with its name and what it holds.

use std::fmt;

use gazelle_runtime::format2::{Array, OwnedTables};

use super::lexer::LexerTables;

/// The integer type of an array's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    U8 = 1,
    U16 = 2,
    U32 = 4,
}

impl Width {
    pub fn bytes(self) -> usize {
        self as usize
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "u{}", 8 * self.bytes())
    }
}

/// What an array is read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Parsing,
    /// Error messages and recovery.
    Messages,
    Lexing,
}

/// An array of numbers.
pub(crate) struct Column<'a> {
    pub name: &'static str,
    /// A sentence that says what it holds.
    pub about: &'static str,
    #[cfg_attr(not(feature = "tools"), expect(dead_code, reason = "only the report reads it"))]
    pub purpose: Purpose,
    pub cells: &'a [u32],
}

impl Column<'_> {
    /// The narrowest type that holds every cell.
    pub fn width(&self) -> Width {
        match self.cells.iter().copied().max().unwrap_or(0) {
            0..=0xff => Width::U8,
            0x100..=0xffff => Width::U16,
            _ => Width::U32,
        }
    }
}

/// An array, its name in generated code, and the comment that is written above it there.
type Described = (Array, &'static str, &'static str);

#[rustfmt::skip]
const FOR_PARSING: &[Described] = &[
    (Array::Starts, "starts", "For each start rule, its first state."),
    (Array::ActionRows, "action_rows", "For each state, where its row starts in the next two tables. Rows overlap."),
    (Array::ActionKeys, "action_keys", "The terminal that each cell of `ACTIONS` is for."),
    (Array::Actions, "actions", "What each state does on each terminal. Reductions are numbered first, then shifts, then the rest."),
    (Array::DefaultActions, "default_actions", "For each state, what it does on the terminals that have no cell in its row."),
    (Array::GotoRows, "goto_rows", "For each state, where its row starts in the next two tables. Rows overlap."),
    (Array::GotoKeys, "goto_keys", "The rule that each cell of `GOTOS` is for."),
    (Array::Gotos, "gotos", "Where each state leads once a rule has been read."),
    (Array::DefaultGotos, "default_gotos", "For each rule, where it leads from the states that have no cell for it."),
    (Array::Rules, "rules", "For each production, its rule."),
    (Array::Lengths, "lengths", "For each production, its number of symbols."),
    (Array::Choices, "choices", "For each choice made at run time: its shift, its reduction, and the precedence of both."),
    (Array::Carried, "carried", "For each production, where the precedence that it passes on to its rule is found."),
    (Array::TerminalBindings, "terminal_bindings", "For each terminal, the static precedence that it has in choices."),
    (Array::NonAssociative, "non_associative", "The static levels that are non-associative and can meet a choice."),
    (Array::Forks, "forks", "For each fork, its number of moves, and then those moves as `ACTIONS` numbers them."),
    (Array::Weights, "weights", "For each production, its weight alone and with its `inline` rules. The lowest bit is the sign."),
    (Array::CarrierReaches, "carrier_reaches", "For each state, in how many of the top symbols a production can still find its precedence."),
    (Array::Fallbacks, "fallbacks", "For each terminal, its fallback, or 0."),
    (Array::Contextual, "contextual", "The terminals about which the lexer asks the parser."),
    (Array::Sets, "sets", "The sets of terminals that `CERTAIN` and `PLANS` refer to, with a bit for each terminal."),
    (Array::Certain, "certain", "For each state, the set of terminals whose reductions are certain to end in a shift."),
    (Array::PlanRows, "plan_rows", "For each state, where its row starts in the next two tables. Rows overlap."),
    (Array::PlanKeys, "plan_keys", "The rule that each cell of `PLAN_NUMBERS` is for."),
    (Array::PlanNumbers, "plan_numbers", "Which of the `PLANS` holds once a rule has been read in a state."),
    (Array::DefaultPlans, "default_plans", "For each rule, its plan in the states that have no cell for it."),
    (Array::Plans, "plans", "For each plan: the set that is certain, the set that pops further, how far, and for which rule."),
    (Array::Climbs, "climbs", "For each production, the one-symbol reduction that usually follows it, times 32, plus its bit."),
    (Array::StateStops, "state_stops", "For each state, the bits of the `CLIMBS` that are not taken on top of it."),
    (Array::TerminalStops, "terminal_stops", "For each terminal, and then for no lookahead, the bits of the `CLIMBS` that are not taken."),
];

#[rustfmt::skip]
const FOR_MESSAGES: &[Described] = &[
    (Array::NameStarts, "name_starts", "Where each of a symbol's three spellings starts in `NAMES`."),
    (Array::SymbolFlags, "symbol_flags", "For each symbol, flags such as whether it can be empty."),
    (Array::Brackets, "brackets", "Pairs of an opening and a closing bracket."),
    (Array::FirstProductions, "first_productions", "For each rule, its first production."),
    (Array::SymbolStarts, "symbol_starts", "For each production, where its symbols start in `SYMBOLS`."),
    (Array::Symbols, "symbols", "The symbols of all productions."),
    (Array::ItemStarts, "item_starts", "For each state, its first item in `ITEMS`."),
    (Array::Items, "items", "The kernel items of all states, as pairs of a production and the position of the dot."),
];

/// The parser's arrays that are not empty.
pub(crate) fn parser_columns(tables: &OwnedTables) -> Vec<(Array, Column<'_>)> {
    debug_assert_eq!(FOR_PARSING.len() + FOR_MESSAGES.len(), Array::ALL.len());
    let mut columns = Vec::new();
    for (purpose, arrays) in [(Purpose::Parsing, FOR_PARSING), (Purpose::Messages, FOR_MESSAGES)] {
        for &(array, name, about) in arrays.iter().filter(|(array, ..)| !tables[*array].is_empty())
        {
            columns.push((array, Column { name, about, purpose, cells: &tables[array] }));
        }
    }
    columns
}

/// The lexer's arrays, in the order in which the runtime takes them.
#[rustfmt::skip]
pub(crate) fn lexer_columns(tables: &LexerTables) -> [Column<'_>; 5] {
    [
        ("lexer_matches", &tables.matches, "For each state of the lexer, the terminal that ends there. 0 is none, and 1 is skipped text."),
        ("lexer_bases", &tables.bases, "For each state, the state that it acts like on the bytes that it does not list, or 0."),
        ("lexer_rows", &tables.row_starts, "For each state, where its ranges of bytes start in the next two tables."),
        ("lexer_last_bytes", &tables.last_bytes, "The last byte of each range."),
        ("lexer_targets", &tables.targets, "The state that each range leads to. 0 is none, and 1 leaves the byte to the base."),
    ]
    .map(|(name, cells, about)| Column { name, about, purpose: Purpose::Lexing, cells })
}
