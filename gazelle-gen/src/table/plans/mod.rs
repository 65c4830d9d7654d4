//! Deciding at generation time which tokens are sure to be shifted.
//!
//! A refused token must run no action, so the runtime has to know that a token will be shifted
//! before it makes the token's first reduction. The tables made here let it know without a trial
//! run. The runtime's `engine::plan` shows how they are read.
//!
//! The question is asked of *situations*: a state on top of the stack, or a rule that has just been
//! read in a state (a goto). Either way only that one state is known, and not what lies beneath it.
//!
//! 1. `local` follows the parser for as long as the known state stays on the stack. On each
//!    terminal the parser shifts, or refuses, or makes a reduction that pops the known state.
//! 2. `certain` deals with the last case. Such a terminal is *certain* if it is certain in every
//!    goto that the reduction can come to, which is a greatest fixed point.
//!
//! For example, in `sum = sum "+" term | term`, the goto on `term` after `+` pops that state when
//! `;` is ahead. If every `sum` in the grammar can be followed by `;`, then `;` is certain there.
//! If a `sum` can also stand in brackets, it is not. The runtime then looks at the state that the
//! reduction uncovers, and asks that state's goto on `sum`.

mod certain;
mod local;

use gazelle_runtime::format2::{Array, OwnedTables, Plan};

use super::cell;
use super::pack::pack_by_rule;
use crate::grammar::{Grammar, RuleId, TerminalSet};
use crate::index::{Interner, id_type};
use crate::lr::{Automaton, StateId};
use local::Situations;

id_type! {
    /// A set of terminals in the tables.
    SetId
}

id_type! {
    /// A plan in the tables.
    PlanId
}

/// Fills in the plans for the states in `order`. Where they would cost too much to work out, they
/// are left out, which makes the parser slower but no different.
pub(super) fn add(
    grammar: &Grammar,
    automaton: &Automaton,
    order: &[StateId],
    tables: &mut OwnedTables,
) {
    let situations = Situations::new(grammar, automaton);
    let Some(certain) = certain::solve(grammar, automaton, &situations) else { return };

    let (mut sets, mut plans) =
        (Interner::<SetId, TerminalSet>::new(), Interner::<PlanId, _>::new());
    let nothing = sets.intern(&TerminalSet::new(grammar.terminals.len())).index();
    let mut rows: Vec<Vec<(RuleId, u32)>> = Vec::with_capacity(order.len());
    for &state in order {
        // The runtime asks only where the move is no shift. Without those, more sets are equal.
        let mut reducing = certain[situations.on_top(state)].clone();
        reducing.remove_all(&situations.shifts[state]);
        tables[Array::Certain].push(cell(sets.intern(&reducing).index()));

        let row = situations.gotos(state).map(|(rule, goto)| {
            let mut plan = Plan {
                certain: sets.intern(&certain[goto]).index(),
                popping: nothing,
                distance: 0,
                rule: RuleId::default(),
            };
            // A plan has room for one pop. It takes the one that leaves the most terminals open.
            let pops = situations.outcomes[goto].pops.iter();
            let open = pops.map(|pop| (pop.terminals.count_outside(&certain[goto]), pop));
            if let Some((1.., pop)) = open.max_by_key(|&(count, _)| count) {
                plan.popping = sets.intern(&pop.terminals).index();
                (plan.distance, plan.rule) = (pop.distance, pop.rule);
            }
            (rule, cell(plans.intern(&plan).index()))
        });
        rows.push(row.collect());
    }

    let arrays = [Array::PlanRows, Array::PlanKeys, Array::PlanNumbers, Array::DefaultPlans];
    pack_by_rule(&rows, grammar.rules.len(), arrays, tables);
    tables[Array::Plans] = plans.values.values().flat_map(|plan| plan.encode().map(cell)).collect();
    let words = grammar.terminals.len().div_ceil(u32::BITS as usize);
    for set in sets.values.values() {
        let halves = set.0.iter().flat_map(|&word| [word as u32, (word >> u32::BITS) as u32]);
        tables[Array::Sets].extend(halves.take(words));
    }
}
