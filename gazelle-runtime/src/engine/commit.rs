//! The hot loop: the reductions and the shift of a token that is known to be accepted.

use core::ops::Range;

use super::climb::Stops;
use super::stack::Stack;
use super::step::{Step, binding, resolve};
use super::{
    Entry, Lookup, ProductionId, Reduce, Reduction, Refusal, RuleId, Shape, StateId, Table, Token,
};
use crate::forks::Forks;

/// A token on its way onto the stack.
pub(super) struct Lookahead<'a, T> {
    pub token: Token,
    /// Its value, until it is shifted. `error` and the end of input have none.
    pub terminal: &'a mut Option<T>,
    pub range: Range<usize>,
}

/// Makes the reductions before the token, shifts it, and makes the immediate reductions after it.
/// `code` is the top state's move on the token. After an error the stack is of no further use.
/// A forked cell is met only in a replay, which knows the action to take there.
///
/// Both kinds of reduction go through one loop, so that the actions are compiled only once.
#[inline(always)]
pub(super) fn commit<V: Reduce>(
    stack: &mut Stack,
    values: &mut V,
    mut code: usize,
    Lookahead { token, terminal, range }: Lookahead<'_, V::Terminal>,
    actions: &mut V::Actions,
) -> Result<(), V::Error> {
    let (table, mut stack) = (&*values.table(), stack.open());
    let mut is_shifted = false;
    // Once the token is shifted, the loop ends at the first state that needs a new lookahead.
    let is_done =
        |is_shifted: bool, state: StateId| is_shifted && state.index() < table.first_immediate();
    let mut stops_ahead = Stops::of_lookahead(table, Some(token.terminal));
    // Each time round, `code` is the next move, and `values` matches the symbols on the stack.
    loop {
        if code >= table.production_count() {
            debug_assert!(!is_shifted, "an immediate state only reduces");
            let mut step = resolve(table, code, |distance| stack.below(distance), token);
            if V::MAY_FORK && step == Err(Refusal::Forked) {
                step = values.forks_mut().and_then(Forks::next_decision).ok_or(Refusal::Forked);
            }
            match step {
                Ok(Step::Shift(state)) => {
                    stack.shift(Entry { state, binding: token.binding }, &range);
                    match terminal.take() {
                        Some(terminal) => values.shift(terminal, range.clone()),
                        None => values.shift_error(range.clone()),
                    }
                    let Some(production) = table.immediate(state) else { break };
                    (code, is_shifted) = (production.index(), true);
                    stops_ahead = Stops::of_lookahead(table, None);
                }
                Ok(Step::Reduce(chosen)) => code = chosen.index(),
                last => {
                    debug_assert_eq!(last, Ok(Step::Accept), "the token was not to be refused");
                    break;
                }
            }
        }

        let mut production = ProductionId::new(code);
        let mut stops = stops_ahead.over(table, stack.under);
        // This loop makes one reduction and the climbs that follow it. The state in the top slot
        // is left out of date until it ends.
        let rule = loop {
            let symbol = table.terminal_count() + table.rule(production).index();
            let listed = Shape { length: table.length(production), symbol };
            let reduction = Reduction {
                production: production.index(),
                shape: listed,
                stack: stack.snapshot(),
            };
            let shape = values.reduce(reduction, actions)?;
            debug_assert_eq!(shape, listed, "the arms and the tables are of one grammar");

            let binding = binding(table.carried(production), |distance| stack.below(distance));
            if shape.length != 1 {
                stack.reduce(shape.length);
                if table.is_asked_by_lexer() {
                    stack.forget_answers();
                }
                stops = stops_ahead.over(table, stack.under);
            }
            // Only choices read bindings.
            if table.has_choices() || cfg!(debug_assertions) {
                stack.set_binding(binding);
            }
            let rule = RuleId::new(shape.symbol - table.terminal_count());
            let Some(next) = stops.climb(table, production) else { break rule };
            debug_assert!({
                let state = table.goto(stack.under, rule);
                !is_done(is_shifted, state)
                    && table.move_code(state, token.terminal) == next.index()
            });
            production = next;
        };
        stack.set_state(table.goto(stack.under, rule));
        if is_done(is_shifted, stack.top) {
            break;
        }
        // An immediate state has the same move on every terminal, so the old token still finds it.
        code = table.move_code(stack.top, token.terminal);
    }
    stack.close();
    Ok(())
}
