//! The parser's tables: default actions, shared rows and row displacement.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::{ProductionId, RuleId, StateId, Symbol, TerminalId};
use crate::table::{BindingSource, Choice, Item, Move, Outline, Spelling, Stand, Table};
use crate::token::Binding;

/// A list of numbers, in whatever width holds them.
pub trait Column {
    /// The number at `index`.
    fn at(&self, index: usize) -> usize;
    /// How many there are.
    fn count(&self) -> usize;
}

macro_rules! columns {
    ($($type:ty),*) => {$(
        impl Column for $type {
            #[inline(always)]
            fn at(&self, index: usize) -> usize {
                self[index] as usize
            }

            #[inline(always)]
            fn count(&self) -> usize {
                self.len()
            }
        }
    )*};
}

columns!(&[u8], &[u16], &[u32], Vec<u32>);

/// The bits of [`Tables::symbol_flags`].
pub mod flags {
    /// A rule that matches the empty text.
    pub const NULLABLE: u32 = 1;
    /// A rule that the generator made.
    pub const HELPER: u32 = 2;
    /// A `prec` or `conflict` terminal.
    pub const BRINGS_BINDING: u32 = 4;
    /// On `error`: a production holds it.
    pub const USED: u32 = 8;
}

/// A parser's tables, in columns of three widths: `S` for symbols, `M` for moves and states, and
/// `O` for offsets. Symbols are numbered terminals first, then rules.
#[derive(Clone, Debug, Default)]
pub struct Tables<S, M, O, N> {
    /// The number of terminals, with the end of input and `error`.
    pub terminal_count: usize,
    /// States from this one on make their default reduction without a lookahead.
    pub first_immediate: usize,
    /// By start rule: its first state.
    pub starts: M,

    /// By state: where its row starts in `action_keys` and `actions`.
    pub action_rows: O,
    /// The terminal that each cell of `actions` is for. Rows overlap, and start at distinct places.
    pub action_keys: S,
    /// Moves, as [`Move::encode`] numbers them.
    pub actions: M,
    /// By state: the move on terminals that have no cell.
    pub default_actions: M,

    /// By state: where its row starts in `goto_keys` and `gotos`.
    pub goto_rows: O,
    /// The rule that each cell of `gotos` is for.
    pub goto_keys: S,
    /// States.
    pub gotos: M,

    /// By production: where its rule leads from states that have no cell for it.
    pub usual_states: M,
    /// By production: that state's entry in `action_rows`.
    pub usual_rows: O,
    /// By production: that state's entry in `default_actions`. Most reductions lead by default to
    /// a state that reduces by default, so a chain of them waits for one load each.
    pub usual_actions: M,

    /// By production: its rule.
    pub rules: S,
    /// By production: its number of symbols.
    pub lengths: S,
    /// By production: 1 if reducing it leaves the values as they are. Empty if none does.
    pub idle: S,
    /// Four numbers for each [`Choice`].
    pub choices: O,
    /// By production: the precedence that it carries. Empty without operator rules.
    pub carried: O,
    /// By terminal: its fallback, or 0. Empty if none has one.
    pub fallbacks: S,

    /// Each symbol as declared, as written in a rule, and as displayed. An empty one is the same as
    /// the one before.
    pub names: N,
    /// Where each spelling starts in `names`, and where the last ends.
    pub name_starts: O,
    /// By symbol: its [`flags`].
    pub symbol_flags: S,
    /// Pairs of an opening and a closing bracket.
    pub brackets: S,
    /// By rule: its first production. One more ends the last.
    pub first_productions: M,
    /// By production: where its symbols start in `symbols`.
    pub symbol_starts: O,
    /// The symbols of all productions.
    pub symbols: O,
    /// By state: its first item in `items`. One more ends the last.
    pub item_starts: O,
    /// Kernel items, as pairs of a production and a dot.
    pub items: M,
}

impl Move {
    /// The number that stands for this move, in a parser with so many productions and states.
    pub fn encode(self, productions: usize, states: usize) -> usize {
        match self {
            Self::Reduce(production) => production.index(),
            Self::Shift(state) => productions + state.index(),
            Self::Accept => productions + states,
            Self::Refuse => productions + states + 1,
            Self::NonAssociative => productions + states + 2,
            Self::Choose(index) => productions + states + 3 + index,
        }
    }
}

impl BindingSource {
    /// No precedence.
    pub const NONE: Self = Self::Fixed(Binding::NONE);

    /// The number that stands for this source.
    pub fn encode(self) -> usize {
        match self {
            Self::Fixed(binding) => (binding.0 as usize) << 1,
            Self::Carrier(distance) => distance << 1 | 1,
        }
    }

    #[inline(always)]
    fn decode(number: usize) -> Self {
        match number & 1 {
            0 => Self::Fixed(Binding((number >> 1) as u32)),
            _ => Self::Carrier(number >> 1),
        }
    }
}

impl Choice {
    /// The numbers that stand for this choice.
    pub fn encode(self) -> [usize; 4] {
        let terminal = self.terminal.map_or(0, |binding| binding.0 as usize);
        [self.shift.index(), self.reduce.index(), self.production.encode(), terminal]
    }
}

/// Keeps the compiler from turning a branch into a conditional move. The processor guesses past a
/// branch, whereas a move makes the next look-up wait for this one.
#[cold]
#[inline]
fn branch() {}

impl<S: Column, M: Column, O: Column, N> Table for Tables<S, M, O, N> {
    #[inline(always)]
    fn state_count(&self) -> usize {
        self.default_actions.count()
    }

    #[inline(always)]
    fn production_count(&self) -> usize {
        self.rules.count()
    }

    #[inline(always)]
    fn has_choices(&self) -> bool {
        self.choices.count() > 0
    }

    #[inline(always)]
    fn enter(&self, state: StateId) -> Stand {
        Stand {
            state,
            row: self.action_rows.at(state.index()),
            default: self.default_actions.at(state.index()),
        }
    }

    #[inline(always)]
    fn action(&self, stand: Stand, terminal: TerminalId) -> Move {
        let (cell, mut number) = (stand.row + terminal.index(), stand.default);
        if self.action_keys.at(cell) == terminal.index() {
            branch();
            number = self.actions.at(cell);
        }
        let Some(number) = number.checked_sub(self.rules.count()) else {
            return Move::Reduce(ProductionId::new(number));
        };
        match number.checked_sub(self.state_count()) {
            None => Move::Shift(StateId::new(number)),
            Some(index @ 3..) if self.has_choices() => Move::Choose(index - 3),
            Some(0) => Move::Accept,
            Some(2) => Move::NonAssociative,
            Some(_) => Move::Refuse,
        }
    }

    #[inline(always)]
    fn immediate(&self, stand: Stand) -> Option<ProductionId> {
        (stand.state.index() >= self.first_immediate).then_some(ProductionId::new(stand.default))
    }

    #[inline(always)]
    fn goto(&self, state: StateId, production: ProductionId) -> Stand {
        let (production, rule) = (production.index(), self.rules.at(production.index()));
        let cell = self.goto_rows.at(state.index()) + rule;
        if self.goto_keys.at(cell) == rule {
            return self.enter(StateId::new(self.gotos.at(cell)));
        }
        let state = StateId::new(self.usual_states.at(production));
        Stand {
            state,
            row: self.usual_rows.at(production),
            default: self.usual_actions.at(production),
        }
    }

    #[inline(always)]
    fn rule(&self, production: ProductionId) -> RuleId {
        RuleId::new(self.rules.at(production.index()))
    }

    #[inline(always)]
    fn length(&self, production: ProductionId) -> usize {
        self.lengths.at(production.index())
    }

    #[inline(always)]
    fn choice(&self, index: usize) -> Choice {
        let field = |offset| self.choices.at(4 * index + offset);
        Choice {
            shift: StateId::new(field(0)),
            reduce: ProductionId::new(field(1)),
            production: BindingSource::decode(field(2)),
            terminal: Some(Binding(field(3) as u32)).filter(|&binding| binding != Binding::NONE),
        }
    }

    #[inline(always)]
    fn carried(&self, production: ProductionId) -> Option<BindingSource> {
        let number = if self.carried.count() > 0 { self.carried.at(production.index()) } else { 0 };
        (number != 0).then(|| BindingSource::decode(number))
    }

    #[inline(always)]
    fn is_idle(&self, production: ProductionId) -> bool {
        self.idle.count() > 0 && self.idle.at(production.index()) != 0
    }

    #[inline(always)]
    fn fallback(&self, terminal: TerminalId) -> Option<TerminalId> {
        let fallback =
            if self.fallbacks.count() > 0 { self.fallbacks.at(terminal.index()) } else { 0 };
        (fallback != 0).then_some(TerminalId::new(fallback))
    }
}

impl<S: Column, M: Column, O: Column, N: AsRef<str>> Tables<S, M, O, N> {
    /// The name with which a terminal was declared.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        self.spell(Symbol::Terminal(terminal), Spelling::Name)
    }

    fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(rule) => self.terminal_count + rule.index(),
        }
    }

    fn has(&self, symbol: Symbol, flag: u32) -> bool {
        self.symbol_flags.at(self.number(symbol)) & flag as usize != 0
    }
}

impl<S: Column, M: Column, O: Column, N: AsRef<str>> Outline for Tables<S, M, O, N> {
    fn terminal_count(&self) -> usize {
        self.terminal_count
    }

    fn rule_count(&self) -> usize {
        self.first_productions.count() - 1
    }

    fn start(&self, index: usize) -> StateId {
        StateId::new(self.starts.at(index))
    }

    fn spell(&self, symbol: Symbol, spelling: Spelling) -> &str {
        let first = 3 * self.number(symbol);
        let name = |index| {
            &self.names.as_ref()[self.name_starts.at(index)..self.name_starts.at(index + 1)]
        };
        (first..=first + spelling as usize)
            .rev()
            .map(name)
            .find(|name| !name.is_empty())
            .unwrap_or("")
    }

    fn productions(&self, rule: RuleId) -> Range<usize> {
        self.first_productions.at(rule.index())..self.first_productions.at(rule.index() + 1)
    }

    fn symbol(&self, production: ProductionId, position: usize) -> Symbol {
        let number = self.symbols.at(self.symbol_starts.at(production.index()) + position);
        match number.checked_sub(self.terminal_count) {
            None => Symbol::Terminal(TerminalId::new(number)),
            Some(rule) => Symbol::Rule(RuleId::new(rule)),
        }
    }

    fn item(&self, state: StateId, index: usize) -> Option<Item> {
        let item = self.item_starts.at(state.index()) + index;
        (item < self.item_starts.at(state.index() + 1)).then(|| Item {
            production: ProductionId::new(self.items.at(2 * item)),
            dot: self.items.at(2 * item + 1),
        })
    }

    fn is_nullable(&self, rule: RuleId) -> bool {
        self.has(Symbol::Rule(rule), flags::NULLABLE)
    }

    fn is_helper(&self, rule: RuleId) -> bool {
        self.has(Symbol::Rule(rule), flags::HELPER)
    }

    fn brings_binding(&self, terminal: TerminalId) -> bool {
        self.has(Symbol::Terminal(terminal), flags::BRINGS_BINDING)
    }

    fn has_error_alternatives(&self) -> bool {
        self.has(Symbol::Terminal(TerminalId::ERROR), flags::USED)
    }

    fn closer(&self, terminal: TerminalId) -> Option<TerminalId> {
        let opener = (0..self.brackets.count())
            .step_by(2)
            .find(|&at| self.brackets.at(at) == terminal.index())?;
        Some(TerminalId::new(self.brackets.at(opener + 1)))
    }
}
