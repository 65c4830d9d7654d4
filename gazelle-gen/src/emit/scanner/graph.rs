//! The hot part of the lexer's DFA, which is written out as code.
//!
//! That is the states nearest to the start, without those that spell keywords. It has edges for
//! ASCII. Other characters get one edge where they are all treated alike, as inside a string.
//! Whatever is left out is *cold*: there the code gives up, and the runtime uses the tables.
//! The matches of error spellings are always cold, since they are rare and can take much code.

use gazelle_runtime::format2::Match;
use regex_syntax::utf8::Utf8Sequences;

use super::bytes::ByteSet;
use crate::automaton::StateId;
use crate::index::{IndexVec, Map, id_type};
use crate::lexer::LexerDfa;

/// This many states hold the whole lexer of most languages, and take about 600 lines at the most.
const MOST_STATES: usize = 200;
/// So many more are allowed where there are several starts.
const STATES_FOR_MODES: usize = 100;

id_type! {
    /// A hot state. The starts come first, and that of `main` is the first of them.
    pub(super) HotId
}

impl HotId {
    pub const START: Self = Self::new(0);
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Hot(HotId),
    Cold,
}

/// A set of ASCII bytes, with a bit for each.
pub(super) type Ascii = u128;

pub(super) struct HotState {
    pub matched: Match,
    /// One edge for each target, in the order of their lowest bytes.
    pub edges: Vec<(Ascii, Target)>,
    /// Where every character beyond ASCII leads.
    pub beyond: Option<Target>,
    /// A shortest text that leads here.
    pub example: String,
    /// For a start, the function that deals with the bytes for which it has no edge.
    pub base: Option<String>,
}

impl HotState {
    /// The hot states that it leads to, once for each edge.
    pub fn targets(&self) -> impl Iterator<Item = HotId> {
        let all = self.edges.iter().map(|&(_, target)| target).chain(self.beyond);
        all.filter_map(|target| if let Target::Hot(id) = target { Some(id) } else { None })
    }
}

pub(super) struct Graph {
    pub states: IndexVec<HotId, HotState>,
}

impl Graph {
    /// `shadowed` gives the state that stands in for each one that spells a keyword. `errors` are
    /// the matches that can only be errors.
    pub fn new(
        lexer: &LexerDfa,
        starts: &[StateId],
        shadowed: &IndexVec<StateId, Option<StateId>>,
        errors: &[Match],
    ) -> Self {
        let is_doomed = doomed_states(lexer, errors);
        // A start gets a second number if it is entered again, so that the first is on no cycle.
        let mut pending: IndexVec<HotId, (StateId, String)> = IndexVec::default();
        starts.iter().for_each(|&start| _ = pending.push((start, String::new())));
        let most = MOST_STATES + if starts.len() > 1 { starts.len() + STATES_FOR_MODES } else { 0 };
        let mut numbers: Map<StateId, HotId> = Map::default();
        let mut states: IndexVec<HotId, HotState> = IndexVec::default();
        while states.len() < pending.len() {
            let (state, example) = pending[states.next_id()].clone();
            let mut target = |next: StateId, character: char| {
                let next = shadowed[next].unwrap_or(next);
                if pending.len() < most && !is_doomed[next] {
                    numbers.entry(next).or_insert_with(|| {
                        // A letter or a digit is a likelier example than the first byte that fits.
                        let leads_there = |&byte: &u8| {
                            lexer.next(state, byte).map(|to| shadowed[to].unwrap_or(to))
                                == Some(next)
                        };
                        let plain = (b'a'..=b'z').chain(b'0'..=b'9').find(leads_there);
                        pending.push((
                            next,
                            format!("{example}{}", plain.map_or(character, char::from)),
                        ))
                    });
                }
                numbers.get(&next).map_or(Target::Cold, |&id| Target::Hot(id))
            };
            let mut edges: Vec<(Ascii, Target)> = Vec::new();
            // Printable bytes go first, since they make better examples.
            for byte in (b'!'..=b'~').chain((0..=b' ').rev()).chain([0x7f]) {
                let Some(next) = lexer.next(state, byte) else { continue };
                let target = target(next, byte.into());
                match edges.iter_mut().find(|(_, known)| *known == target) {
                    Some((bytes, _)) => *bytes |= 1 << byte,
                    None => edges.push((1 << byte, target)),
                }
            }
            edges.sort_by_key(|(bytes, _)| bytes.trailing_zeros());
            let is_alive = (0x80..=u8::MAX).any(|byte| lexer.next(state, byte).is_some());
            let beyond = is_alive.then(|| {
                after_any_character(lexer, state).map_or(Target::Cold, |next| target(next, 'é'))
            });
            let matched = lexer.matches[state];
            states.push(HotState {
                matched: if errors.contains(&matched) { Match::None } else { matched },
                edges,
                beyond,
                example,
                base: None,
            });
        }
        Self { states }
    }

    /// The bytes of white space, if any run of them is skipped and nothing else starts with one.
    /// Their edge is taken out of `start`. Passing over them before the `match` on the first byte
    /// saves a jump that is hard to predict.
    pub fn take_blanks(&mut self, start: HotId) -> Option<ByteSet> {
        let is_blank = |&(bytes, target): &(_, Target)| {
            let Target::Hot(id) = target else { return false };
            let state = &self.states[id];
            state.matched == Match::Skip
                && state.beyond.is_none()
                && (state.edges.is_empty() || state.edges == [(bytes, target)])
        };
        let index = self.states[start].edges.iter().position(is_blank)?;
        Some(ByteSet { ascii: self.states[start].edges.remove(index).0, beyond: false })
    }

    /// The earlier start that has the most edges in common with `start`, if that is worth a call.
    /// It must have no edge for a byte for which `start` has none.
    pub fn best_base(&self, start: HotId) -> Option<HotId> {
        const FEWEST_SHARED: usize = 4;
        let own = &self.states[start];
        let bytes = |state: &HotState| state.edges.iter().fold(0, |all, edge| all | edge.0);
        let fits = |base: &HotState| {
            bytes(base) & !bytes(own) == 0 && (base.beyond.is_none() || own.beyond.is_some())
        };
        let shared =
            |base: &HotState| own.edges.iter().filter(|edge| base.edges.contains(edge)).count();
        let earlier = self.states.iter().take(start.index()).filter(|(_, base)| fits(base));
        let best = earlier.max_by_key(|&(id, base)| (shared(base), std::cmp::Reverse(id)));
        best.filter(|(_, base)| shared(base) >= FEWEST_SHARED).map(|(id, _)| id)
    }

    /// Takes from `start` what it has in common with `base`, and leaves that to `function`.
    pub fn inherit(&mut self, start: HotId, base: HotId, function: String) {
        let (edges, beyond) = (self.states[base].edges.clone(), self.states[base].beyond);
        let own = &mut self.states[start];
        own.edges.retain_mut(|(bytes, target)| {
            edges.iter().filter(|edge| edge.1 == *target).for_each(|edge| *bytes &= !edge.0);
            *bytes != 0
        });
        own.beyond.take_if(|target| Some(*target) == beyond);
        own.base = Some(function);
    }

    /// Whether `to` can be reached from `from` through other states, none of which is `avoided`.
    pub fn reaches(&self, from: HotId, to: HotId, avoided: &[HotId]) -> bool {
        let mut seen = IndexVec::filled(self.states.len(), false);
        avoided.iter().for_each(|&id| seen[id] = true);
        let mut pending: Vec<HotId> =
            self.states[from].targets().filter(|&id| id != from).collect();
        while let Some(id) = pending.pop() {
            if id == to {
                return true;
            }
            if !std::mem::replace(&mut seen[id], true) {
                pending.extend(self.states[id].targets());
            }
        }
        false
    }

    /// What the nearest state from `from` on matches.
    pub fn nearest_match(&self, from: HotId) -> Match {
        let (mut order, mut next) = (vec![from], 0);
        while let Some(&id) = order.get(next) {
            next += 1;
            if self.states[id].matched != Match::None {
                return self.states[id].matched;
            }
            for target in self.states[id].targets() {
                if !order.contains(&target) {
                    order.push(target);
                }
            }
        }
        Match::None
    }
}

/// For each state, whether all the matches that it can still come to are among `errors`.
fn doomed_states(lexer: &LexerDfa, errors: &[Match]) -> IndexVec<StateId, bool> {
    let mut is_doomed = IndexVec::filled(lexer.matches.len(), !errors.is_empty());
    if errors.is_empty() {
        return is_doomed;
    }
    let mut sources: IndexVec<StateId, Vec<StateId>> =
        IndexVec::filled(is_doomed.len(), Vec::new());
    for state in lexer.matches.ids() {
        for next in (0..=u8::MAX).filter_map(|byte| lexer.next(state, byte)) {
            if sources[next].last() != Some(&state) {
                sources[next].push(state);
            }
        }
    }
    let is_sound = |matched: &Match| *matched != Match::None && !errors.contains(matched);
    let mut pending: Vec<StateId> =
        lexer.matches.ids().filter(|&state| is_sound(&lexer.matches[state])).collect();
    while let Some(state) = pending.pop() {
        if std::mem::take(&mut is_doomed[state]) {
            pending.extend(&sources[state]);
        }
    }
    is_doomed
}

/// The one state to which every character beyond ASCII leads from `state`.
fn after_any_character(lexer: &LexerDfa, state: StateId) -> Option<StateId> {
    let mut ends: Vec<StateId> = Vec::new();
    for sequence in Utf8Sequences::new('\u{80}', char::MAX) {
        let mut states = vec![state];
        for range in sequence.as_slice() {
            let mut next = Vec::new();
            for &state in &states {
                for byte in range.start..=range.end {
                    next.push(lexer.next(state, byte)?);
                }
            }
            next.sort_unstable();
            next.dedup();
            states = next;
        }
        ends.extend(states);
    }
    ends.iter().all(|&end| end == ends[0]).then(|| ends[0])
}
