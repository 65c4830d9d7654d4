//! Finds the terminals that are certain to be shifted in each situation.
//!
//! `local` has found the terminals that are shifted while the known state is still on the stack. On
//! other terminals a reduction pops that state, and what happens next depends on the state that it
//! uncovers. We do not know which that is, but walking the automaton's edges backwards gives all
//! the candidates. Their gotos on the reduced rule are the reduction's *landing*. A terminal is
//! certain if it is certain in every goto of the landing.
//!
//! That definition is circular. With `list = ITEM list | ITEM`, the goto on `list` after an `ITEM`
//! reduces and may land on that same goto again. So we look for the greatest fixed point: assume
//! that every terminal that is shifted or pops is certain, and strike out terminals until nothing
//! changes. If the only `list` of the grammar is followed by `;`, then `;` is never struck out.
//!
//! It is sound for a terminal to remain only because of such a cycle. Each pop moves the known
//! state further down the real stack, so the parser cannot go round the cycle for ever.

use super::local::{SituationId, Situations};
use crate::grammar::{Grammar, RuleId, TerminalSet};
use crate::index::{IndexVec, Interner, Map, Worklist, id_type};
use crate::lr::{Automaton, StateId};

/// The most states and gotos that may be listed before we give up. PostgreSQL's grammar needs less
/// than a tenth of this.
const BUDGET: usize = 10_000_000;

id_type! {
    /// A sorted list of states.
    ListId
}

id_type! {
    /// A landing, which is identified by a list of states and a rule. Many reductions share one
    /// landing, and that is what keeps the work small.
    LandingId
}

struct Landing {
    /// The terminals that have not yet been struck out in any of the landing's gotos.
    certain: TerminalSet,
    /// The situations with a pop that lands here, each with the index of that pop in its outcome.
    users: Vec<(SituationId, usize)>,
}

/// The certain terminals of each situation, or `None` if they cost too much to work out.
pub(super) fn solve(
    grammar: &Grammar,
    automaton: &Automaton,
    situations: &Situations,
) -> Option<IndexVec<SituationId, TerminalSet>> {
    let outcomes = &situations.outcomes;
    let mut beneath = Beneath::new(automaton);
    let mut landings: IndexVec<LandingId, Landing> = IndexVec::default();
    let mut known: Map<(ListId, RuleId), LandingId> = Map::default();
    // For each goto, the landings that it is part of.
    let mut landings_of: IndexVec<SituationId, Vec<LandingId>> =
        IndexVec::filled(outcomes.len(), Vec::new());
    let mut certain: IndexVec<SituationId, TerminalSet> = IndexVec::default();
    // Find the landing of every pop, and start each situation with all that could be certain in it.
    for (id, outcome) in outcomes.iter() {
        let mut possible = outcome.shifted.clone();
        for (index, pop) in outcome.pops.iter().enumerate() {
            possible.add_all(&pop.terminals);
            let list = beneath.states(situations.known_state(id), pop.distance);
            let landing = *known.entry((list, pop.rule)).or_insert_with(|| {
                let states = &beneath.lists.values[list];
                beneath.work += states.len();
                for goto in states.iter().filter_map(|&state| situations.goto(state, pop.rule)) {
                    landings_of[goto].push(landings.next_id());
                }
                let certain = TerminalSet::full(grammar.terminals.len());
                landings.push(Landing { certain, users: Vec::new() })
            });
            landings[landing].users.push((id, index));
        }
        certain.push(possible);
        if beneath.work > BUDGET {
            return None;
        }
    }

    // Now strike terminals out. `shrunk` holds the situations whose sets have not been passed on to
    // their landings since they last changed. `narrowed` holds the landings whose sets have not
    // been passed on to their users. Sets only ever lose terminals, so the loop ends.
    let (mut shrunk, mut narrowed) =
        (Worklist::full(outcomes.len()), Worklist::empty(landings.len()));
    while !shrunk.is_empty() {
        while let Some(goto) = shrunk.pop() {
            for &landing in &landings_of[goto] {
                if landings[landing].certain.keep_only(&certain[goto]) {
                    narrowed.push(landing);
                }
            }
        }
        while let Some(landing) = narrowed.pop() {
            let Landing { certain: kept, users } = &landings[landing];
            for &(user, index) in users {
                let mut lost = outcomes[user].pops[index].terminals.clone();
                lost.remove_all(kept);
                if certain[user].remove_all(&lost) {
                    shrunk.push(user);
                }
            }
        }
    }
    Some(certain)
}

/// Finds the states that can lie a given distance beneath a state on the stack.
struct Beneath {
    predecessors: IndexVec<StateId, Vec<StateId>>,
    lists: Interner<ListId, Vec<StateId>>,
    /// For each list that has been stepped down from, the list of all its states' predecessors.
    earlier: Map<ListId, ListId>,
    /// The work done so far, which is compared with [`BUDGET`].
    work: usize,
}

impl Beneath {
    fn new(automaton: &Automaton) -> Self {
        let mut predecessors = IndexVec::filled(automaton.states().len(), Vec::new());
        let mut lists = Interner::new();
        for state in automaton.states().ids() {
            automaton.transitions(state).for_each(|(_, target)| predecessors[target].push(state));
            // `states` relies on the list of a single state having that state's number.
            let list: ListId = lists.intern(&vec![state]);
            debug_assert_eq!(list.index(), state.index());
        }
        Self { predecessors, lists, earlier: Map::default(), work: 0 }
    }

    /// The states that can be uncovered by popping `distance` symbols when `top` is on top.
    fn states(&mut self, top: StateId, distance: usize) -> ListId {
        self.work += distance;
        (0..distance).fold(ListId::new(top.index()), |list, _| self.step_down(list))
    }

    fn step_down(&mut self, list: ListId) -> ListId {
        *self.earlier.entry(list).or_insert_with(|| {
            let mut earlier = Vec::new();
            for &state in &self.lists.values[list] {
                earlier.extend_from_slice(&self.predecessors[state]);
            }
            self.work += earlier.len();
            earlier.sort();
            earlier.dedup();
            self.lists.intern(&earlier)
        })
    }
}
