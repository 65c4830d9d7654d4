//! Takes out of a spelling the texts that flex gives to an earlier rule with trailing context.
//!
//! With the rules `a/b` and `[a-z]b`, both match two characters of `ab` in flex, and the first
//! wins. In Gazelle the second would be longer, so it has to become `[b-z]b`. The new pattern is
//! read off the minimal automaton by eliminating its states one by one (Brzozowski and McCluskey).

use std::collections::BTreeMap;

use super::characters::join_across_surrogates;
use super::matches::Matches;
use super::regex::Regex;
use super::spellings::{Spelling, SpellingId};
use crate::automaton::{ClassId, StateId, minimize};
use crate::index::IndexVec;

/// Beyond these, nobody would want to keep the pattern.
const MOST_STATES: usize = 200;
const MOST_NODES: usize = 500;

/// The body of `spelling` without the texts that any of `winners`, which are earlier, matches with
/// its lookahead. There is none if it would be too large.
pub(super) fn subtract(
    all: &IndexVec<SpellingId, Spelling>,
    spelling: SpellingId,
    winners: &[SpellingId],
    max_states: usize,
) -> Option<Regex> {
    let members = winners.iter().chain([&spelling]).map(|&id| (id, &all[id]));
    let matches = Matches::of(members, max_states).ok()?;
    let accepts = |state: StateId| matches.ends[state].whole == [spelling];
    let classes = matches.dfa.states().map(|state| ClassId::new(accepts(state).into())).collect();
    let (dfa, merged) = minimize(&matches.dfa, &classes);
    if dfa.len() > MOST_STATES {
        return None;
    }

    let (entry, exit) = (StateId::new(dfa.len()), StateId::new(dfa.len() + 1));
    let mut edges = Edges::default();
    edges.add(entry, merged[matches.dfa.starts[1]], Regex::EMPTY);
    for state in matches.dfa.states().filter(|&state| accepts(state)) {
        edges.0.insert((merged[state], exit), Regex::EMPTY);
    }
    for state in dfa.states() {
        for edge in dfa.edges(state) {
            edges.add(state, edge.target, Regex::Set(matches.classes[edge.label].clone()));
        }
    }
    // The states are numbered breadth first, so going backward keeps common beginnings together.
    for state in dfa.states().rev() {
        edges.eliminate(state)?;
    }
    edges.0.remove(&(entry, exit))
}

/// What is matched on the way from one state to another.
#[derive(Default)]
struct Edges(BTreeMap<(StateId, StateId), Regex>);

impl Edges {
    fn add(&mut self, from: StateId, to: StateId, regex: Regex) {
        let both = match (self.0.remove(&(from, to)), regex) {
            (Some(Regex::Set(mut class)), Regex::Set(other)) => {
                class.union(&other);
                join_across_surrogates(&mut class);
                Regex::Set(class)
            }
            (earlier, regex) => Regex::choice(earlier.into_iter().chain([regex])),
        };
        self.0.insert((from, to), both);
    }

    fn eliminate(&mut self, state: StateId) -> Option<()> {
        let around = self.0.remove(&(state, state)).map(|body| Regex::repeat(body, 0, None));
        let (mut incoming, mut outgoing) = (Vec::new(), Vec::new());
        for ((from, to), regex) in std::mem::take(&mut self.0) {
            match (from == state, to == state) {
                (true, _) => outgoing.push((to, regex)),
                (_, true) => incoming.push((from, regex)),
                _ => _ = self.0.insert((from, to), regex),
            }
        }
        for (from, before) in &incoming {
            for (to, after) in &outgoing {
                let parts = [Some(before), around.as_ref(), Some(after)];
                self.add(*from, *to, Regex::sequence(parts.into_iter().flatten().cloned()));
                if self.0[&(*from, *to)].extent().nodes > MOST_NODES {
                    return None;
                }
            }
        }
        Some(())
    }
}
