//! The questions that the engine asks of tables, whatever their format.

use core::ops::Range;

use crate::ids::{ProductionId, RuleId, StateId, Symbol, TerminalId};
use crate::token::Binding;

/// What a state does on a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Reduce, and look again.
    Reduce(ProductionId),
    /// Take the token.
    Shift(StateId),
    /// The input is complete.
    Accept,
    /// The token cannot stand here.
    Refuse,
    /// The token would chain a non-associative operator.
    NonAssociative,
    /// Shift or reduce, by the [`Choice`] of this index.
    Choose(usize),
}

/// A state, with what its table has looked up about it in advance.
#[derive(Clone, Copy, Debug)]
pub struct Stand {
    pub(crate) state: StateId,
    pub(crate) row: usize,
    pub(crate) default: usize,
}

/// A shift/reduce conflict that is settled when the token comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    /// Where a shift leads.
    pub shift: StateId,
    /// What a reduction reduces.
    pub reduce: ProductionId,
    /// How tightly that production binds.
    pub production: BindingSource,
    /// The terminal's static precedence, unless the token brings its own.
    pub terminal: Option<Binding>,
}

/// Where the precedence of a production is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BindingSource {
    /// It is known from the grammar.
    Fixed(Binding),
    /// It is in the stack entry this far below the top.
    Carrier(usize),
}

/// A production with a position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: usize,
}

/// The ways to write a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As declared: `LPAREN`, `expr`.
    Name,
    /// As in a rule: `'('`, `expr?`.
    Written,
    /// As in a sentence: `'('`, `an expression`.
    Display,
}

/// The tables that drive a parser.
pub trait Table {
    /// The number of states.
    fn state_count(&self) -> usize;
    /// The number of productions.
    fn production_count(&self) -> usize;
    /// Whether any conflict is left to run time.
    fn has_choices(&self) -> bool;
    /// Gets ready to act in `state`.
    fn enter(&self, state: StateId) -> Stand;
    /// What a state does on `terminal`.
    fn action(&self, stand: Stand, terminal: TerminalId) -> Move;
    /// The reduction that a state makes without a lookahead.
    fn immediate(&self, stand: Stand) -> Option<ProductionId>;
    /// Where `state` leads once `production` is reduced on top of it.
    fn goto(&self, state: StateId, production: ProductionId) -> Stand;
    /// The rule that a production belongs to.
    fn rule(&self, production: ProductionId) -> RuleId;
    /// The number of symbols in a production.
    fn length(&self, production: ProductionId) -> usize;
    /// The choice that [`Move::Choose`] refers to.
    fn choice(&self, index: usize) -> Choice;
    /// The precedence that a production of an operator rule passes on.
    fn carried(&self, production: ProductionId) -> Option<BindingSource>;
    /// Whether reducing a production leaves the values as they are, so that it needs no step.
    fn is_idle(&self, production: ProductionId) -> bool;
    /// The terminal that a refused keyword is read as.
    fn fallback(&self, terminal: TerminalId) -> Option<TerminalId>;
}

/// The grammar behind a [`Table`], for messages and recovery.
pub trait Outline: Table {
    /// The number of terminals, with the end of input and `error`.
    fn terminal_count(&self) -> usize;
    /// The number of rules.
    fn rule_count(&self) -> usize;
    /// The state in which the start rule of this index is read.
    fn start(&self, index: usize) -> StateId;
    /// How a symbol is written.
    fn spell(&self, symbol: Symbol, spelling: Spelling) -> &str;
    /// The indices of a rule's productions.
    fn productions(&self, rule: RuleId) -> Range<usize>;
    /// The symbol at a position of a production.
    fn symbol(&self, production: ProductionId, position: usize) -> Symbol;
    /// The kernel item of this index in a state.
    fn item(&self, state: StateId, index: usize) -> Option<Item>;
    /// Whether a rule matches the empty text.
    fn is_nullable(&self, rule: RuleId) -> bool;
    /// Whether the generator made this rule, so that messages look through it.
    fn is_helper(&self, rule: RuleId) -> bool;
    /// Whether tokens of this terminal bring a precedence or a resolution.
    fn brings_binding(&self, terminal: TerminalId) -> bool;
    /// Whether any production holds `error`.
    fn has_error_alternatives(&self) -> bool;
    /// The bracket that closes `terminal`, if that opens one.
    fn closer(&self, terminal: TerminalId) -> Option<TerminalId>;
}

impl dyn Outline + '_ {
    pub(crate) fn declared_terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (TerminalId::FIRST_DECLARED.index()..self.terminal_count()).map(TerminalId::new)
    }

    pub(crate) fn items(&self, state: StateId) -> impl Iterator<Item = Item> {
        (0..).map_while(move |index| self.item(state, index))
    }

    /// The symbols of an item that are still to be read.
    pub(crate) fn rest(&self, item: Item) -> impl DoubleEndedIterator<Item = Symbol> {
        (item.dot..self.length(item.production)).map(move |at| self.symbol(item.production, at))
    }

    /// An item at the start of each production of `rule`.
    pub(crate) fn first_items(&self, rule: RuleId) -> impl Iterator<Item = Item> + use<> {
        self.productions(rule).map(|index| Item { production: ProductionId::new(index), dot: 0 })
    }

    /// The symbol whose reading leads to `state`. A start state has none.
    pub(crate) fn symbol_before(&self, state: StateId) -> Option<Symbol> {
        let item = self.item(state, 0)?;
        Some(self.symbol(item.production, item.dot.checked_sub(1)?))
    }

    /// Whether `item` is of the production that ends with the end of input.
    pub(crate) fn is_goal(&self, item: Item) -> bool {
        self.rest(item).next_back() == Some(Symbol::Terminal(TerminalId::END))
    }

    pub(crate) fn terminal_name(&self, terminal: TerminalId, spelling: Spelling) -> &str {
        self.spell(Symbol::Terminal(terminal), spelling)
    }
}
