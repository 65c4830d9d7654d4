//! The LR algorithm step by step, for the copies of a stack that only look ahead.

use crate::ids::{ProductionId, StateId};
use crate::table::{BindingSource, Move, Stand, Table};
use crate::token::{Binding, Token, Verdict};

/// A state, with the precedence of the symbol that led to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub state: StateId,
    pub binding: Binding,
}

impl Entry {
    pub fn plain(state: StateId) -> Self {
        Self { state, binding: Binding::NONE }
    }
}

/// Why a token was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Unexpected,
    NonAssociative,
    TooDeep,
    Failed,
}

/// A stack that is never empty.
pub(crate) trait States {
    /// The number of symbols, which is one less than the number of entries.
    fn depth(&self) -> usize;
    fn top(&self) -> Entry;
    /// The entry `distance` below the top, for a distance of one or more.
    fn below(&self, distance: usize) -> Entry;
    fn push(&mut self, entry: Entry);
    /// Replaces the top `count` entries, one or more, with `entry`.
    fn replace(&mut self, count: usize, entry: Entry);
}

/// Reduces until `token` can be shifted, and returns the entry to push: none at the end of input.
#[inline(always)]
pub(crate) fn reduce_before<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    token: Token,
) -> Result<Option<Entry>, Refusal> {
    // Past this depth a state has come again with nothing read, so it would come for ever.
    let endless = states.depth() + table.state_count();
    let shifted = |state| Ok(Some(Entry { state, binding: token.binding }));
    let mut stand = table.enter(states.top().state);
    loop {
        let production = match table.action(stand, token.terminal) {
            Move::Reduce(production) => production,
            Move::Shift(state) => return shifted(state),
            Move::Accept => return Ok(None),
            Move::Refuse => return Err(Refusal::Unexpected),
            Move::NonAssociative => return Err(Refusal::NonAssociative),
            Move::Choose(index) => {
                let choice = table.choice(index);
                let terminal = choice.terminal.unwrap_or(token.binding);
                match binding(states, choice.production).against(terminal) {
                    Verdict::Shift => return shifted(choice.shift),
                    Verdict::Reduce => choice.reduce,
                    Verdict::NonAssociative => return Err(Refusal::NonAssociative),
                }
            }
        };
        stand = reduce(table, states, production);
        if table.length(production) == 0 && states.depth() > endless {
            return Err(Refusal::Unexpected);
        }
    }
}

/// Pushes a token's entry and makes the reductions that need no lookahead.
#[inline(always)]
pub(crate) fn shift<T: Table + ?Sized>(table: &T, states: &mut impl States, entry: Entry) {
    states.push(entry);
    let mut stand = table.enter(entry.state);
    while let Some(production) = table.immediate(stand) {
        stand = reduce(table, states, production);
    }
}

/// Takes `token` in full. After a refusal `states` is of no further use.
pub(crate) fn advance<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    token: Token,
) -> bool {
    match reduce_before(table, states, token) {
        Ok(Some(entry)) => shift(table, states, entry),
        Ok(None) => {}
        Err(_) => return false,
    }
    true
}

#[inline(always)]
fn reduce<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    production: ProductionId,
) -> Stand {
    let length = table.length(production);
    let stand;
    if length == 0 {
        stand = table.goto(states.top().state, production);
        states.push(Entry::plain(stand.state));
    } else {
        let binding = table.carried(production).map_or(Binding::NONE, |from| binding(states, from));
        stand = table.goto(states.below(length).state, production);
        states.replace(length, Entry { state: stand.state, binding });
    }

    stand
}

#[inline(always)]
fn binding(states: &impl States, source: BindingSource) -> Binding {
    match source {
        BindingSource::Fixed(binding) => binding,
        BindingSource::Carrier(0) => states.top().binding,
        BindingSource::Carrier(distance) => states.below(distance).binding,
    }
}
