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
    (Array::ActionRows, "action_rows", "For each state, where its row starts in `ACTION_KEYS` and `ACTIONS`."),
    (Array::ActionKeys, "action_keys", "For each cell of `ACTIONS`, the terminal that it is for."),
    (Array::Actions, "actions", "The action of each state on each terminal, unless that is the state's default."),
    (Array::DefaultActions, "default_actions", "For each state, its default action, which is its most common reduction or else an error."),
    (Array::GotoRows, "goto_rows", "For each state, where its row starts in `GOTO_KEYS` and `GOTOS`."),
    (Array::GotoKeys, "goto_keys", "For each cell of `GOTOS`, the rule that it is for."),
    (Array::Gotos, "gotos", "The state that each state leads to once a rule has been read, unless that is the rule's default."),
    (Array::DefaultGotos, "default_gotos", "For each rule, the state that it most often leads to."),
    (Array::Rules, "rules", "For each production, its rule. Here rules are numbered from 0."),
    (Array::Lengths, "lengths", "For each production, its number of symbols."),
    (Array::Choices, "choices", "Four numbers for each choice made at run time: its shift, its reduction, and the precedence of both."),
    (Array::Carried, "carried", "For each production, where the precedence that it passes on to its rule is found."),
    (Array::TerminalBindings, "terminal_bindings", "For each terminal, the static precedence that it has in choices."),
    (Array::NonAssociative, "non_associative", "The static levels that are non-associative and can meet a choice."),
    (Array::Forks, "forks", "For each fork, its number of moves, and then those moves as `ACTIONS` numbers them."),
    (Array::Weights, "weights", "For each production, its weight alone and with its `inline` rules. The lowest bit is the sign."),
    (Array::PrecedenceDepths, "precedence_depths", "For each state, how many symbols from the top of the stack may hold a precedence that is still needed."),
    (Array::Fallbacks, "fallbacks", "For each terminal, its fallback, or 0."),
    (Array::Contextual, "contextual", "The terminals about which the lexer asks the parser."),
    (Array::Sets, "sets", "The sets of terminals that `CERTAIN` and `PLANS` refer to. Each cell has the bits for 32 terminals."),
    (Array::Certain, "certain", "For each state, the set of terminals that are certain to be shifted after its reductions."),
    (Array::PlanRows, "plan_rows", "For each state, where its row starts in `PLAN_KEYS` and `PLAN_NUMBERS`."),
    (Array::PlanKeys, "plan_keys", "For each cell of `PLAN_NUMBERS`, the rule that it is for."),
    (Array::PlanNumbers, "plan_numbers", "Which of the `PLANS` applies once a rule has been read in a state, unless that is the rule's default."),
    (Array::DefaultPlans, "default_plans", "For each rule, its most common plan."),
    (Array::Plans, "plans", "Four numbers for each plan: the set that is certain, the set that pops the state, how far, and to which rule."),
    (Array::Climbs, "climbs", "For each production, the one-symbol production that is usually reduced next, shifted left by 5 bits.\n/// The low 5 bits say which bit of `STATE_STOPS` and `TERMINAL_STOPS` forbids that shortcut."),
    (Array::StateStops, "state_stops", "For each state, a mask of the `CLIMBS` that must not be taken on top of it."),
    (Array::TerminalStops, "terminal_stops", "For each lookahead, and last for having none, a mask of the `CLIMBS` that must not be taken."),
];

#[rustfmt::skip]
const FOR_MESSAGES: &[Described] = &[
    (Array::NameStarts, "name_starts", "For each symbol, where each of its three names starts in `NAMES`."),
    (Array::SymbolFlags, "symbol_flags", "For each symbol, its `format2::flags`, such as whether it can be empty."),
    (Array::Brackets, "brackets", "The terminals that are brackets, as pairs of an opening and a closing one."),
    (Array::FirstProductions, "first_productions", "For each rule, its first production."),
    (Array::SymbolStarts, "symbol_starts", "For each production, where its symbols start in `SYMBOLS`."),
    (Array::Symbols, "symbols", "The symbols of all productions."),
    (Array::ItemStarts, "item_starts", "For each state, the number of its first pair in `ITEMS`."),
    (Array::Items, "items", "The kernel items of all states, as pairs of a production and the position of the dot."),
];

/// The comment for a matrix that is written out in full, which shows in its having no row starts.
fn about_if_dense(array: Array, tables: &OwnedTables) -> Option<&'static str> {
    let (rows, about) = match array {
        Array::Actions => (Array::ActionRows, "For each state, its action on every terminal."),
        Array::Gotos => (Array::GotoRows, "For each state, where it leads after every rule."),
        Array::PlanNumbers => {
            (Array::PlanRows, "For each state, which of the `PLANS` applies after every rule.")
        }
        _ => return None,
    };
    tables[rows].is_empty().then_some(about)
}

/// The parser's arrays that are not empty.
pub(crate) fn parser_columns(tables: &OwnedTables) -> Vec<(Array, Column<'_>)> {
    debug_assert_eq!(FOR_PARSING.len() + FOR_MESSAGES.len(), Array::ALL.len());
    let mut columns = Vec::new();
    for (purpose, arrays) in [(Purpose::Parsing, FOR_PARSING), (Purpose::Messages, FOR_MESSAGES)] {
        for &(array, name, about) in arrays.iter().filter(|(array, ..)| !tables[*array].is_empty())
        {
            let about = about_if_dense(array, tables).unwrap_or(about);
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
        ("lexer_bases", &tables.bases, "For each state, its base: the state that decides on the bytes that it does not list. 0 is none."),
        ("lexer_rows", &tables.row_starts, "For each state, where its ranges of bytes start in `LEXER_LAST_BYTES` and `LEXER_TARGETS`."),
        ("lexer_last_bytes", &tables.last_bytes, "The last byte of each range. A range starts after the one before it."),
        ("lexer_targets", &tables.targets, "The state that each range leads to. 0 is none, and 1 leaves the byte to the base."),
    ]
    .map(|(name, cells, about)| Column { name, about, purpose: Purpose::Lexing, cells })
}
