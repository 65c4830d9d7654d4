//! The reference: what the tables mean, one LR step at a time.

use super::token::Verdict;
use super::{Binding, BindingSource, Lookup, Move, ProductionId, StateId, Table, Token};

/// A state on the stack, with the precedence of the symbol that led to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Entry {
    pub state: StateId,
    pub binding: Binding,
}

/// What the parser does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Reduce(ProductionId),
    Shift(StateId),
    Accept,
}

/// Why the parser refuses a token. This is known before any action runs, so nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// The grammar does not allow the token here.
    Unexpected,
    /// The token would chain a non-associative operator.
    NonAssociative,
    /// The stack would pass its depth limit.
    TooDeep,
    /// An action failed during an earlier push, and the parser has not been reset since.
    Failed,
    /// The token has come to a forked cell, so one stack cannot tell whether it is accepted.
    Forked,
    /// The graph of a fork would pass its limit.
    TooForked,
}

/// A stack of states without values, for looking ahead.
///
/// It has an entry for the start state and one for each symbol, so it is never empty.
pub(crate) trait States {
    /// The number of symbols.
    fn depth(&self) -> usize;
    /// The entry that lies `distance` below the top.
    fn below(&self, distance: usize) -> Entry;
    /// Pops `count` entries, which may be none, and pushes `entry`.
    fn replace(&mut self, count: usize, entry: Entry);
}

/// The next step with `token` ahead. `below` reads the stack, as [`States::below`] does.
#[inline(always)]
pub(crate) fn step<T: Table + ?Sized>(
    table: &T,
    below: impl Fn(usize) -> Entry,
    token: Token,
) -> Result<Step, Refusal> {
    resolve(table, table.move_code(below(0).state, token.terminal), below, token)
}

/// The step that the move with this code stands for, once any choice in it has been made.
#[inline(always)]
pub(crate) fn resolve<T: Table + ?Sized>(
    table: &T,
    code: usize,
    below: impl Fn(usize) -> Entry,
    token: Token,
) -> Result<Step, Refusal> {
    match table.decode(code) {
        Move::Reduce(production) => Ok(Step::Reduce(production)),
        Move::Shift(state) => Ok(Step::Shift(state)),
        Move::Accept => Ok(Step::Accept),
        Move::Refuse => Err(Refusal::Unexpected),
        Move::NonAssociative => Err(Refusal::NonAssociative),
        Move::Fork(_) => Err(Refusal::Forked),
        Move::Choose(index) => {
            let choice = table.choice(index);
            let terminal = choice.terminal.unwrap_or(token.binding);
            match binding(choice.production, below).against(terminal) {
                Verdict::Shift => Ok(Step::Shift(choice.shift)),
                Verdict::Reduce => Ok(Step::Reduce(choice.reduce)),
                Verdict::NonAssociative => Err(Refusal::NonAssociative),
            }
        }
    }
}

/// The precedence that `source` stands for, on the stack that `below` reads.
#[inline(always)]
pub(crate) fn binding(source: BindingSource, below: impl Fn(usize) -> Entry) -> Binding {
    match source {
        BindingSource::Fixed(binding) => binding,
        BindingSource::Carrier(distance) => below(distance).binding,
    }
}

/// Reduces until `token` can be shifted, and returns the state to shift into. At the end of input
/// there is none. After a refusal `states` is of no further use.
#[inline(always)]
pub(crate) fn reduce_before<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    token: Token,
) -> Result<Option<StateId>, Refusal> {
    // Settled conflicts can close a loop of empty reductions. Once the stack has grown by more
    // entries than there are states, a state has come again with nothing read, and would for ever.
    let endless = states.depth() + table.state_count();
    while states.depth() <= endless {
        match step(table, |distance| states.below(distance), token)? {
            Step::Reduce(production) => reduce(table, states, production),
            Step::Shift(state) => return Ok(Some(state)),
            Step::Accept => return Ok(None),
        }
    }
    Err(Refusal::Unexpected)
}

/// Takes `token` in full. After a refusal `states` is of no further use.
pub(crate) fn advance<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    token: Token,
) -> Result<(), Refusal> {
    if let Some(state) = reduce_before(table, states, token)? {
        states.replace(0, Entry { state, binding: token.binding });
        while let Some(production) = table.immediate(states.below(0).state) {
            reduce(table, states, production);
        }
    }
    Ok(())
}

#[inline(always)]
pub(crate) fn reduce<T: Table + ?Sized>(
    table: &T,
    states: &mut impl States,
    production: ProductionId,
) {
    let length = table.length(production);
    debug_assert!(length <= states.depth(), "a production's symbols are on the stack");
    let binding = binding(table.carried(production), |distance| states.below(distance));
    let state = table.goto(states.below(length).state, table.rule(production));
    states.replace(length, Entry { state, binding });
}
