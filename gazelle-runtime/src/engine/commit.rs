//! The hot loop: the reductions and the shift of a token that is known to be accepted.

use core::ops::Range;

use super::stack::Stack;
use super::step::{Step, binding, resolve, step};
use super::{Entry, Lookup, ProductionId, Reduce, Reduction, RuleId, Shape, Table, Token};

/// A token on its way onto the stack.
pub(super) struct Lookahead<'a, T> {
    pub token: Token,
    /// Its value, until it is shifted. `error` and the end of input have none.
    pub terminal: &'a mut Option<T>,
    pub range: Range<usize>,
}

/// Makes the reductions before the token, shifts it, and makes the immediate reductions after it.
/// `code` is the top state's move on the token. After an error the stack is of no further use.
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
    let table = &*values.table();
    // The loop ends in a state below this one. Before the shift there is no such state, and after
    // it they are the states that need a lookahead.
    let mut first_to_go_on = 0;
    // Each time round, `code` is the next move, and `values` matches the symbols on the stack. An
    // immediate state has the same move on every terminal, so the old token still finds it.
    loop {
        let top = if code < table.production_count() {
            debug_assert_eq!(
                step(table, |distance| stack.below(distance), token),
                Ok(Step::Reduce(ProductionId::new(code)))
            );
            let production = ProductionId::new(code);
            let symbol = table.terminal_count() + table.rule(production).index();
            let listed = Shape { length: table.length(production), symbol };
            let reduction = Reduction { production: code, shape: listed, stack: stack.snapshot() };
            let shape = values.reduce(reduction, actions)?;
            debug_assert_eq!(shape, listed, "the arms and the tables are of one grammar");

            let binding = binding(table.carried(production), |distance| stack.below(distance));
            let rule = RuleId::new(shape.symbol - table.terminal_count());
            let state = table.goto(stack.below(shape.length).state, rule);
            stack.reduce(shape.length, Entry { state, binding });
            state
        } else {
            debug_assert_eq!(first_to_go_on, 0, "an immediate state only reduces");
            match resolve(table, code, |distance| stack.below(distance), token) {
                Ok(Step::Shift(state)) => {
                    stack.shift(Entry { state, binding: token.binding }, &range);
                    match terminal.take() {
                        Some(terminal) => values.shift(terminal, range.clone()),
                        None => values.shift_error(range.clone()),
                    }
                    first_to_go_on = table.first_immediate();
                    state
                }
                Ok(Step::Reduce(chosen)) => {
                    code = chosen.index();
                    continue;
                }
                last => {
                    debug_assert_eq!(last, Ok(Step::Accept), "the token was not to be refused");
                    return Ok(());
                }
            }
        };
        if top.index() < first_to_go_on {
            return Ok(());
        }
        code = table.move_code(top, token.terminal);
    }
}
