//! The grammar behind a parser's tables: its names, productions and kernel items.
//!
//! Messages and recovery work from these. Parsing valid input never reads them.

use crate::engine::{Array, Lookup, ProductionId, RuleId, StateId, Symbol, Table, TerminalId};

/// The bits of a symbol's flags.
pub mod flags {
    /// A rule that matches the empty text.
    pub const NULLABLE: u32 = 1;
    /// A rule that the generator made.
    pub const HELPER: u32 = 2;
    /// A `prec` or `conflict` terminal.
    pub const BRINGS_BINDING: u32 = 4;
    /// On `error`: a production holds it.
    pub const USED: u32 = 8;
    /// A terminal with a spelling that starts and ends with `"`.
    pub const DOUBLE_QUOTED: u32 = 16;
    /// A terminal with a spelling that starts and ends with `'`.
    pub const SINGLE_QUOTED: u32 = 32;
    /// A terminal with a spelling that starts and ends with a backquote.
    pub const BACKQUOTED: u32 = 64;
    /// Each quote character, with the flag of the strings that it encloses.
    pub const QUOTES: [(char, u32); 3] =
        [('"', DOUBLE_QUOTED), ('\'', SINGLE_QUOTED), ('`', BACKQUOTED)];
    /// The terminal that `layout` supplies at the end of a line.
    pub const NEWLINE: u32 = 128;
    /// The terminal that `layout` supplies at the start of a block.
    pub const INDENT: u32 = 256;
    /// The terminal that `layout` supplies at the end of a block.
    pub const DEDENT: u32 = 512;
}

/// A production with a position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: usize,
}

/// The ways to write a symbol, in the order in which the tables hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// As declared: `LPAREN`, `expr`.
    Name,
    /// As in a rule: `'('`, `expr?`. Inside sugar, symbols go by their display names.
    Written,
    /// As in a sentence: `'('`, `an expression`.
    Display,
}

impl dyn Table + '_ {
    pub(crate) fn rule_count(&self) -> usize {
        self.count(Array::FirstProductions) - 1
    }

    pub(crate) fn declared_terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (TerminalId::FIRST_DECLARED.index()..self.terminal_count()).map(TerminalId::new)
    }

    /// A symbol's place when terminals and then rules are counted.
    pub(crate) fn symbol_number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(rule) => self.terminal_count() + rule.index(),
        }
    }

    pub(crate) fn spell(&self, symbol: Symbol, spelling: Spelling) -> &str {
        let first = 3 * self.symbol_number(symbol);
        let start = |index| self.cell(Array::NameStarts, index);
        // A spelling that is stored as empty is the same as the one before it.
        let mut index = first + spelling as usize;
        while index > first && start(index) == start(index + 1) {
            index -= 1;
        }
        self.names().get(start(index)..start(index + 1)).unwrap_or_default()
    }

    pub(crate) fn terminal_name(&self, terminal: TerminalId, spelling: Spelling) -> &str {
        self.spell(Symbol::Terminal(terminal), spelling)
    }

    /// The symbol at a position of a production.
    pub(crate) fn symbol(&self, production: ProductionId, position: usize) -> Symbol {
        let first = self.cell(Array::SymbolStarts, production.index());
        let number = self.cell(Array::Symbols, first + position);
        match number.checked_sub(self.terminal_count()) {
            None => Symbol::Terminal(TerminalId::new(number)),
            Some(rule) => Symbol::Rule(RuleId::new(rule)),
        }
    }

    /// The kernel items of a state.
    pub(crate) fn items(&self, state: StateId) -> impl Iterator<Item = Item> {
        let start = |state| self.cell(Array::ItemStarts, state);
        (start(state.index())..start(state.index() + 1)).map(|item| Item {
            production: ProductionId::new(self.cell(Array::Items, 2 * item)),
            dot: self.cell(Array::Items, 2 * item + 1),
        })
    }

    /// The symbols of an item that are still to be read.
    pub(crate) fn rest(&self, item: Item) -> impl DoubleEndedIterator<Item = Symbol> {
        (item.dot..self.length(item.production)).map(move |at| self.symbol(item.production, at))
    }

    /// An item at the start of each production of `rule`.
    pub(crate) fn first_items(&self, rule: RuleId) -> impl Iterator<Item = Item> + use<> {
        let first = |rule| self.cell(Array::FirstProductions, rule);
        (first(rule.index())..first(rule.index() + 1))
            .map(|index| Item { production: ProductionId::new(index), dot: 0 })
    }

    /// The symbol whose reading leads to `state`. A start state has none.
    pub(crate) fn symbol_before(&self, state: StateId) -> Option<Symbol> {
        let item = self.items(state).next()?;
        Some(self.symbol(item.production, item.dot.checked_sub(1)?))
    }

    /// Whether `item` is of the production that ends with the end of input.
    pub(crate) fn is_goal(&self, item: Item) -> bool {
        self.rest(item).next_back() == Some(Symbol::Terminal(TerminalId::END))
    }

    pub(crate) fn is_nullable(&self, rule: RuleId) -> bool {
        self.has_flag(Symbol::Rule(rule), flags::NULLABLE)
    }

    /// Whether the generator made this rule, so that messages look through it.
    pub(crate) fn is_helper(&self, rule: RuleId) -> bool {
        self.has_flag(Symbol::Rule(rule), flags::HELPER)
    }

    /// Whether tokens of this terminal bring a precedence or a resolution.
    pub(crate) fn brings_binding(&self, terminal: TerminalId) -> bool {
        self.has_flag(Symbol::Terminal(terminal), flags::BRINGS_BINDING)
    }

    pub(crate) fn has_error_alternatives(&self) -> bool {
        self.has_flag(Symbol::Terminal(TerminalId::ERROR), flags::USED)
    }

    /// The bracket that closes `terminal`, if that opens one.
    pub(crate) fn closer(&self, terminal: TerminalId) -> Option<TerminalId> {
        let bracket = |index| TerminalId::new(self.cell(Array::Brackets, index));
        let pair =
            (0..self.count(Array::Brackets) / 2).find(|pair| bracket(2 * pair) == terminal)?;
        Some(bracket(2 * pair + 1))
    }

    /// The quote characters that can enclose a token of `terminal`. If there is one, the terminal is
    /// a *string*. Tables of format 1 know of no strings.
    pub(crate) fn quotes(&self, terminal: TerminalId) -> impl Iterator<Item = char> {
        let is_used = move |flag| self.has_flag(Symbol::Terminal(terminal), flag);
        flags::QUOTES.into_iter().filter_map(move |(quote, flag)| is_used(flag).then_some(quote))
    }

    pub(crate) fn has_flag(&self, symbol: Symbol, flag: u32) -> bool {
        self.flags(symbol) & flag != 0
    }

    pub(crate) fn flags(&self, symbol: Symbol) -> u32 {
        self.cell(Array::SymbolFlags, self.symbol_number(symbol)) as u32
    }
}
