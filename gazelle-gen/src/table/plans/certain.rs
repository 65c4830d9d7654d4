//! The terminals that will be shifted in each situation, whatever lies beneath its known state.

use super::local::{SituationId, Situations};
use crate::grammar::{Grammar, RuleId, TerminalSet};
use crate::index::{IndexVec, Interner, Map, Worklist, id_type};
use crate::lr::{Automaton, StateId};

/// The most states and gotos that are listed on the way. PostgreSQL needs under a tenth of it.
const BUDGET: usize = 10_000_000;

id_type! {
    /// A sorted list of states.
    ListId
}

id_type! {
    /// The gotos that one reduction can come to: those of a list of states, on one rule. Many
    /// situations share one, which is what keeps the work small.
    LandingId
}

struct Landing {
    /// The terminals that are still held to be certain in all of its gotos.
    certain: TerminalSet,
    /// The situations that pop to it, each with the index of that pop in its outcome.
    users: Vec<(SituationId, usize)>,
}

/// The certain terminals of each situation, unless that costs too much to work out.
///
/// It starts from every terminal that could be certain, and strikes out those that are not. What is
/// left may rest on itself, as in a right-recursive rule. That is sound, because each pop makes the
/// real stack shorter, and so the parser cannot go round for ever.
pub(super) fn solve(
    grammar: &Grammar,
    automaton: &Automaton,
    situations: &Situations,
) -> Option<IndexVec<SituationId, TerminalSet>> {
    let outcomes = &situations.outcomes;
    let mut beneath = Beneath::new(automaton);
    let mut landings: IndexVec<LandingId, Landing> = IndexVec::default();
    let mut known: Map<(ListId, RuleId), LandingId> = Map::default();
    let mut landings_of: IndexVec<SituationId, Vec<LandingId>> =
        IndexVec::filled(outcomes.len(), Vec::new());
    let mut certain: IndexVec<SituationId, TerminalSet> = IndexVec::default();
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

    // Each time round, `shrunk` holds the situations whose landings have not seen their loss yet.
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

/// The states that can lie some distance beneath a state.
struct Beneath {
    predecessors: IndexVec<StateId, Vec<StateId>>,
    lists: Interner<ListId, Vec<StateId>>,
    /// For a list, the list of all its states' predecessors.
    earlier: Map<ListId, ListId>,
    work: usize,
}

impl Beneath {
    fn new(automaton: &Automaton) -> Self {
        let mut predecessors = IndexVec::filled(automaton.states().len(), Vec::new());
        let mut lists = Interner::new();
        for state in automaton.states().ids() {
            automaton.transitions(state).for_each(|(_, target)| predecessors[target].push(state));
            // So the list of one state alone has that state's number.
            lists.intern(&vec![state]);
        }
        Self { predecessors, lists, earlier: Map::default(), work: 0 }
    }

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
