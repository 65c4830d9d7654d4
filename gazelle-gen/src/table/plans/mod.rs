//! Decides at generation time which tokens are sure to be shifted.
//!
//! A refused token must run no action, so the runtime has to know that a token will be shifted
//! before it makes the first reduction for that token. A trial run would tell it, but would double
//! the work. The tables made here give the answer for most tokens without one. The runtime's
//! `engine::plan` shows how they are read.
//!
//! The question is asked about *situations*. A situation is either a state on top of the stack, or
//! a goto, which is a state in which some rule has just been read. In both cases that one state is
//! the *known state*, and nothing is known about the stack beneath it. A terminal is *certain* in a
//! situation if the parser goes on to shift it, whatever lies beneath. There are two steps:
//!
//! 1. `local` follows the parser for as long as the known state stays on the stack. On each
//!    terminal, the parser shifts it, refuses it, or makes a reduction that pops the known state.
//! 2. `certain` deals with the last case. The terminal is then certain if it is certain in every
//!    goto that the reduction can lead to.
//!
//! For example, take `sum = sum "+" term | term`, with `;` as the lookahead. In the goto on `term`
//! from the state after `+`, the parser reduces the sum, which pops the known state. If every `sum`
//! in the grammar can be followed by `;`, then `;` is certain in that goto. If a `sum` can also
//! stand in brackets, it is not. The goto's [`Plan`] then tells the runtime how far the reduction
//! pops. The runtime looks at the state that this uncovers, and asks about that state's goto on
//! `sum`.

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
    /// The index of a set of terminals in [`Array::Sets`].
    SetId
}

id_type! {
    /// The index of a plan in [`Array::Plans`].
    PlanId
}

/// Fills in the plans. `order` lists the states as the tables number them.
///
/// If the plans would cost too much to work out, they are all left out. The parser is then slower,
/// but gives the same results.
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
        // The runtime does not consult this set about a terminal that the state shifts at once.
        // Leaving those terminals out makes more of the sets equal, and equal sets are stored once.
        let mut reducing = certain[situations.on_top(state)].clone();
        reducing.remove_all(&situations.shifts[state]);
        tables[Array::Certain].push(cell(sets.intern(&reducing).index()));

        let row = situations.gotos(state).map(|(rule, goto)| {
            let mut plan = Plan {
                certain_set: sets.intern(&certain[goto]).index(),
                popping_set: nothing,
                distance: 0,
                rule: RuleId::default(),
            };
            // A plan has room for only one pop. Choose the pop that covers the most terminals that
            // are not certain already. The runtime makes a trial run for the terminals of the
            // others.
            let pops = situations.outcomes[goto].pops.iter();
            let open = pops.map(|pop| (pop.terminals.count_outside(&certain[goto]), pop));
            if let Some((1.., pop)) = open.max_by_key(|&(count, _)| count) {
                plan.popping_set = sets.intern(&pop.terminals).index();
                (plan.distance, plan.rule) = (pop.distance, pop.rule);
            }
            (rule, cell(plans.intern(&plan).index()))
        });
        rows.push(row.collect());
    }

    let arrays = [Array::PlanRows, Array::PlanKeys, Array::PlanNumbers, Array::DefaultPlans];
    pack_by_rule(&rows, grammar.rules.len(), arrays, tables);
    tables[Array::Plans] = plans.values.values().flat_map(|plan| plan.encode().map(cell)).collect();
    // The generator keeps sets in 64-bit words, but a table's cells have 32 bits. In the table,
    // terminal `n` is bit `n % 32` of its set's cell `n / 32`.
    let words = grammar.terminals.len().div_ceil(u32::BITS as usize);
    for set in sets.values.values() {
        let halves = set.0.iter().flat_map(|&word| [word as u32, (word >> u32::BITS) as u32]);
        tables[Array::Sets].extend(halves.take(words));
    }
}
