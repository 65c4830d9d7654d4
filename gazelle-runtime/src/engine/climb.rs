//! Going up a ladder of one-symbol reductions without looking up each goto and move.
//!
//! Most of an LR parser's steps are reductions such as `product = atom` and `sum = product`, one
//! after the other. Each rule has a usual goto, and that state has a usual move. Where this move
//! is a one-symbol reduction, it is the rule's *climb*. The parser does something else only if the
//! state beneath has another goto (as the state after `+` has for `product`), or if the lookahead
//! has another move (as `*` has). So each climb has a bit, and each state and terminal has a mask
//! of the climbs that it *stops*. A stop is always safe: the tables are then asked as usual.

use super::{Array, ProductionId, StateId, Table, TerminalId};

/// The one-symbol reduction that usually follows a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Climb {
    /// That reduction.
    pub next: ProductionId,
    /// Its bit in the masks of stops. Several climbs can share one.
    pub bit: u32,
}

impl Climb {
    /// No climb. Every terminal stops its bit.
    pub const NONE: Self = Self { next: ProductionId::new(0), bit: 0 };

    const BITS: usize = u32::BITS as usize;

    /// The number that stands for this climb.
    pub fn encode(self) -> usize {
        self.next.index() * Self::BITS + self.bit as usize
    }
}

/// A mask of climbs that must not be taken.
#[derive(Clone, Copy)]
pub(super) struct Stops(u32);

impl Stops {
    /// Those of the lookahead, or of having none.
    #[inline(always)]
    pub fn of_lookahead(table: &impl Table, terminal: Option<TerminalId>) -> Self {
        let index = terminal.map_or(table.terminal_count(), TerminalId::index);
        Self(if has_climbs(table) { table.cell(Array::TerminalStops, index) as u32 } else { 0 })
    }

    /// These stops, and those of the state beneath the top symbol.
    #[inline(always)]
    pub fn over(self, table: &impl Table, under: StateId) -> Self {
        let more = if has_climbs(table) { table.cell(Array::StateStops, under.index()) } else { 0 };
        Self(self.0 | more as u32)
    }

    /// The reduction that follows `production`, unless it is stopped.
    #[inline(always)]
    pub fn climb(self, table: &impl Table, production: ProductionId) -> Option<ProductionId> {
        if !has_climbs(table) {
            return None;
        }
        let number = table.cell(Array::Climbs, production.index());
        let is_stopped = self.0 & (1 << (number % Climb::BITS)) != 0;
        (!is_stopped).then_some(ProductionId::new(number / Climb::BITS))
    }
}

#[inline(always)]
fn has_climbs(table: &impl Table) -> bool {
    table.count(Array::Climbs) > 0
}
