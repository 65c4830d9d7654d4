//! A parser's tables, whatever format they are stored in.
//!
//! The tables are [arrays](Array) of numbers. The moves, the gotos and the plans each form a
//! sparse matrix with a row for every state, and are compressed by *row displacement*: the rows
//! are laid over each other in one array, each starting where its cells fall into the gaps of the
//! others. A second array holds the key (the terminal or rule) that each cell is for. Different
//! rows never start at the same place, so if the key at `start + key` matches, the cell belongs to
//! the row. Otherwise a default applies.
//!
//! A small matrix is not compressed. It has no starts and no keys, and its rows follow each other.

use core::ops::Range;

use super::{Binding, ProductionId, RuleId, StateId, TerminalId, Token};

/// The name of an array in a parser's tables. An array that a grammar has no use for is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Array {
    /// By start rule: its first state.
    Starts,
    /// By state: where its row starts in `ActionKeys` and `Actions`.
    ActionRows,
    /// The terminal that each cell of `Actions` is for.
    ActionKeys,
    /// Moves, as [`Move::encode`] numbers them.
    Actions,
    /// By state: the move on terminals that have no cell.
    DefaultActions,
    /// By state: where its row starts in `GotoKeys` and `Gotos`.
    GotoRows,
    /// The rule that each cell of `Gotos` is for.
    GotoKeys,
    /// States.
    Gotos,
    /// By rule: where it leads from states that have no cell for it.
    DefaultGotos,
    /// By production: its rule.
    Rules,
    /// By production: its number of symbols.
    Lengths,
    /// Each [`Choice`], as [`Choice::encode`] numbers it.
    Choices,
    /// By production: the [`BindingSource`] of the precedence that it passes on to its rule.
    Carried,
    /// By terminal: the static [`Binding`] that it has in choices.
    TerminalBindings,
    /// Each static [`Binding`] that is non-associative and can meet a choice.
    NonAssociative,
    /// By terminal: its fallback, or 0.
    Fallbacks,
    /// Sets of terminals. Each takes one bit for every terminal, in as many 32-bit words as needed.
    Sets,
    /// By state: the set of the terminals on which its reduction is certain to end in a shift.
    Certain,
    /// By state: where its row starts in `PlanKeys` and `PlanNumbers`.
    PlanRows,
    /// The rule that each cell of `PlanNumbers` is for.
    PlanKeys,
    /// The number of the plan for each goto.
    PlanNumbers,
    /// By rule: the number of its plan in states that have no cell for it.
    DefaultPlans,
    /// Each [`Plan`](super::Plan), as its `encode` numbers it.
    Plans,
    /// By production: its [`Climb`](super::Climb), as its `encode` numbers it.
    Climbs,
    /// By state: the climbs that it stops, when it lies beneath the top symbol.
    StateStops,
    /// By terminal: the climbs that it stops. One more mask is for having no lookahead.
    TerminalStops,
    /// Where each of a symbol's three names starts in [`Table::names`], and where the last one ends.
    NameStarts,
    /// By symbol: its flags. Symbols are numbered terminals first, then rules.
    SymbolFlags,
    /// Pairs of an opening and a closing bracket.
    Brackets,
    /// By rule: its first production. One more number ends the last rule.
    FirstProductions,
    /// By production: where its symbols start in `Symbols`.
    SymbolStarts,
    /// The symbols of all productions.
    Symbols,
    /// By state: its first item in `Items`. One more number ends the last state.
    ItemStarts,
    /// Kernel items, as pairs of a production and the position of the dot.
    Items,
    /// The terminals that are `contextual`.
    Contextual,
    /// For each fork, its number of moves and then their codes. The first move is what the cell
    /// would do without the fork, and the others only reduce.
    Forks,
    /// By production: its own weight, and that with its `inline` rules, as [`encode_weight`] has them.
    Weights,
    /// By state: how many entries from the top of the stack may hold a precedence that one of its
    /// productions will read. Two parses of a fork can merge only if they agree in those.
    PrecedenceDepths,
}

/// What a format has to provide. It is this small so that `dyn Table` adds little to a program.
pub trait Table {
    /// The number at `index` of an array.
    fn cell(&self, array: Array, index: usize) -> usize;
    /// The length of an array.
    fn count(&self, array: Array) -> usize;
    /// The number of terminals, with the end of input and `error`.
    fn terminal_count(&self) -> usize;
    /// States from this one on are *immediate*: all that they can do is one reduction, which is
    /// therefore made without waiting for a lookahead.
    fn first_immediate(&self) -> usize;
    /// The names of all symbols, end to end. Each has three: as it is declared, as a rule writes
    /// it, and as messages display it.
    fn names(&self) -> &str;
}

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
    /// Take several moves. Forks are numbered after the choices, so subtracting the number of
    /// choices from this index gives the place of the moves in [`Array::Forks`].
    Fork(usize),
}

impl Move {
    /// The *code* of this move, in a parser with so many productions and states. A reduction's
    /// code is its production's index, so generated code can `match` on it as it is.
    pub fn encode(self, productions: usize, states: usize) -> usize {
        match self {
            Self::Reduce(production) => production.index(),
            Self::Shift(state) => productions + state.index(),
            Self::Accept => productions + states,
            Self::Refuse => productions + states + 1,
            Self::NonAssociative => productions + states + 2,
            Self::Choose(index) | Self::Fork(index) => productions + states + 3 + index,
        }
    }
}

/// The number that stands for a weight. Its lowest bit is the sign, so that small weights stay small.
pub fn encode_weight(weight: i32) -> usize {
    (weight << 1 ^ weight >> (i32::BITS - 1)).cast_unsigned() as usize
}

/// A shift/reduce conflict that is settled when the token comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    /// Where a shift leads.
    pub shift: StateId,
    /// What a reduction reduces.
    pub reduce: ProductionId,
    /// The precedence of the production in `reduce`, or where on the stack to find it.
    pub production: BindingSource,
    /// The precedence of the lookahead terminal. It is `None` if each token brings its own.
    pub terminal: Option<Binding>,
}

impl Choice {
    /// The numbers that stand for this choice.
    pub fn encode(self) -> [usize; 4] {
        let terminal = self.terminal.map_or(0, Binding::encode);
        [self.shift.index(), self.reduce.index(), self.production.encode(), terminal]
    }
}

/// Where the precedence of a production is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BindingSource {
    /// It is known from the grammar.
    Fixed(Binding),
    /// It is in the stack entry this far below the top.
    Carrier(usize),
}

impl BindingSource {
    /// No precedence.
    pub const NONE: Self = Self::Fixed(Binding::NONE);

    /// The number that stands for this source. Its lowest bit tells the two variants apart.
    pub fn encode(self) -> usize {
        match self {
            Self::Fixed(binding) => binding.encode() << 1,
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

/// The questions that the engine asks of a [`Table`].
///
/// A generated module's table is a constant. Once these are inlined, the lengths of its arrays are
/// known, and the code for an array that is empty disappears.
pub(crate) trait Lookup: Table {
    #[inline(always)]
    fn state_count(&self) -> usize {
        self.count(Array::DefaultActions)
    }

    #[inline(always)]
    fn production_count(&self) -> usize {
        self.count(Array::Rules)
    }

    #[inline(always)]
    fn has_choices(&self) -> bool {
        self.count(Array::Choices) > 0
    }

    #[inline(always)]
    fn choice_count(&self) -> usize {
        self.count(Array::Choices) / 4
    }

    #[inline(always)]
    fn has_forks(&self) -> bool {
        self.count(Array::Forks) > 0
    }

    #[inline(always)]
    fn start(&self, index: usize) -> StateId {
        StateId::new(self.cell(Array::Starts, index))
    }

    /// The cell for `key` in the row of `state`, if there is one. Keys are below `width`.
    #[inline(always)]
    fn matrix(
        &self,
        arrays: [Array; 3],
        width: usize,
        state: StateId,
        key: usize,
    ) -> Option<usize> {
        let [rows, keys, cells] = arrays;
        if self.count(rows) == 0 {
            return Some(self.cell(cells, state.index() * width + key));
        }
        let place = self.cell(rows, state.index()) + key;
        if self.cell(keys, place) == key { Some(self.cell(cells, place)) } else { None }
    }

    /// The [code](Move::encode) of what `state` does on `terminal`.
    #[inline(always)]
    fn move_code(&self, state: StateId, terminal: TerminalId) -> usize {
        let arrays = [Array::ActionRows, Array::ActionKeys, Array::Actions];
        match self.matrix(arrays, self.terminal_count(), state, terminal.index()) {
            Some(code) => code,
            None => self.cell(Array::DefaultActions, state.index()),
        }
    }

    #[inline(always)]
    fn decode(&self, code: usize) -> Move {
        let Some(state) = code.checked_sub(self.production_count()) else {
            return Move::Reduce(ProductionId::new(code));
        };
        match state.checked_sub(self.state_count()) {
            None => Move::Shift(StateId::new(state)),
            Some(index @ 3..) if self.has_forks() && index - 3 >= self.choice_count() => {
                Move::Fork(index - 3)
            }
            Some(index @ 3..) if self.has_choices() => Move::Choose(index - 3),
            Some(0) => Move::Accept,
            Some(2) => Move::NonAssociative,
            Some(_) => Move::Refuse,
        }
    }

    /// The reduction that `state` makes without a lookahead.
    #[inline(always)]
    fn immediate(&self, state: StateId) -> Option<ProductionId> {
        (state.index() >= self.first_immediate())
            .then(|| ProductionId::new(self.cell(Array::DefaultActions, state.index())))
    }

    /// Where `state` leads once `rule` has been read.
    #[inline(always)]
    fn goto(&self, state: StateId, rule: RuleId) -> StateId {
        let arrays = [Array::GotoRows, Array::GotoKeys, Array::Gotos];
        StateId::new(
            match self.matrix(arrays, self.count(Array::DefaultGotos), state, rule.index()) {
                Some(target) => target,
                None => self.cell(Array::DefaultGotos, rule.index()),
            },
        )
    }

    #[inline(always)]
    fn rule(&self, production: ProductionId) -> RuleId {
        RuleId::new(self.cell(Array::Rules, production.index()))
    }

    #[inline(always)]
    fn length(&self, production: ProductionId) -> usize {
        self.cell(Array::Lengths, production.index())
    }

    #[inline(always)]
    fn choice(&self, index: usize) -> Choice {
        let field = |offset| self.cell(Array::Choices, 4 * index + offset);
        Choice {
            shift: StateId::new(field(0)),
            reduce: ProductionId::new(field(1)),
            production: BindingSource::decode(field(2)),
            terminal: Some(Binding(field(3) as u32)).filter(|&binding| binding != Binding::NONE),
        }
    }

    /// Whether `state` has several moves on `token`.
    #[inline(always)]
    fn is_forked(&self, state: StateId, token: Token) -> bool {
        matches!(self.decode(self.move_code(state, token.terminal)), Move::Fork(_))
    }

    /// Where the codes of a fork's moves are in [`Array::Forks`].
    #[inline(always)]
    fn fork(&self, index: usize) -> Range<usize> {
        let place = index - self.choice_count();
        place + 1..place + 1 + self.cell(Array::Forks, place)
    }

    /// The weight of a production's own alternative, and its sum with those of its `inline` rules.
    #[inline(always)]
    fn weights(&self, production: ProductionId) -> (i64, i64) {
        let weight = |offset| {
            let number = self.optional(Array::Weights, 2 * production.index() + offset) as i64;
            number >> 1 ^ -(number & 1)
        };
        (weight(0), weight(1))
    }

    /// The precedence that a production of an operator rule passes on to that rule.
    #[inline(always)]
    fn carried(&self, production: ProductionId) -> BindingSource {
        BindingSource::decode(self.optional(Array::Carried, production.index()))
    }

    /// The terminal that a refused keyword is read as.
    #[inline(always)]
    fn fallback(&self, terminal: TerminalId) -> Option<TerminalId> {
        let fallback = self.optional(Array::Fallbacks, terminal.index());
        (fallback != 0).then_some(TerminalId::new(fallback))
    }

    /// Whether the lexer ever asks the parser what it accepts.
    #[inline(always)]
    fn is_asked_by_lexer(&self) -> bool {
        self.count(Array::Fallbacks) > 0 || self.count(Array::Contextual) > 0
    }

    /// A cell of an array that is left empty where all its cells would be 0.
    #[inline(always)]
    fn optional(&self, array: Array, index: usize) -> usize {
        if self.count(array) > 0 { self.cell(array, index) } else { 0 }
    }
}

impl<T: Table + ?Sized> Lookup for T {}
