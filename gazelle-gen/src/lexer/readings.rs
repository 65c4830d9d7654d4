//! The texts that the lexer reads in different ways, depending on what the parser accepts.

use std::collections::{BTreeSet, VecDeque};

use gazelle_runtime::format2::{Ahead, Candidate, Effect, Match};

use super::LexerDfa;
use crate::automaton::StateId;
use crate::grammar::{Grammar, TerminalId};
use crate::index::Set;
use crate::syntax::PatternKind;

impl LexerDfa {
    /// Pairs of a terminal that wins some text if it is accepted, and the tokens that the same text
    /// makes otherwise. Only the shortest text of each state is tried, within its own mode.
    pub fn contextual_readings(&self) -> BTreeSet<(TerminalId, Vec<TerminalId>)> {
        let mut readings = BTreeSet::new();
        for [start, _] in self.mode_starts().filter(|_| self.rules.is_some()) {
            for (state, text) in self.shortest_texts(start) {
                let (candidates, mut refused) = (self.candidates(state), Vec::new());
                // A `skip` gives way to any contextual terminal, and so it ranks last in effect.
                for candidate in candidates.iter().filter(|it| it.effect != Effect::Skip) {
                    let Effect::Token(terminal) = candidate.effect else { break };
                    if !candidate.is_contextual && !candidate.gives_way {
                        break;
                    }
                    refused.push(terminal);
                    readings.extend(self.read(start, &text, &refused).map(|it| (terminal, it)));
                }
            }
        }
        readings
    }

    /// The terminals whose patterns take the literal of the contextual `keyword` where it is refused,
    /// by rank. The grammar cannot tell in which mode the lexer will be, so one is listed only if it
    /// comes after the keyword in every mode in which it matches that text.
    pub fn patterns_behind(&self, grammar: &Grammar, keyword: TerminalId) -> Vec<TerminalId> {
        let terminal = &grammar.terminals[keyword];
        let Some(text) = terminal.literal().filter(|_| terminal.is_contextual) else {
            return Vec::new();
        };
        let (mut behind, mut ahead) = (Vec::new(), Vec::new());
        for [start, _] in self.mode_starts() {
            let end = text.bytes().try_fold(start, |state, byte| self.next(state, byte));
            let mut is_behind = false;
            for candidate in end.into_iter().flat_map(|state| self.candidates(state)) {
                match candidate.effect {
                    Effect::Token(id) if id == keyword => is_behind = true,
                    Effect::Token(id) if !is_behind => ahead.push(id),
                    Effect::Token(id) if !behind.contains(&id) => behind.push(id),
                    _ => {}
                }
            }
        }
        let has_pattern = |id: TerminalId| {
            grammar.terminals[id].spellings.iter().any(|it| it.pattern.kind == PatternKind::Regex)
        };
        behind.retain(|&id| has_pattern(id) && !ahead.contains(&id));
        behind
    }

    /// Each state that `start` leads to, with a shortest text that leads there.
    fn shortest_texts(&self, start: StateId) -> impl Iterator<Item = (StateId, Vec<u8>)> {
        let (mut queue, mut seen) = (VecDeque::from([(start, Vec::new())]), Set::default());
        std::iter::from_fn(move || {
            let (state, text) = queue.pop_front()?;
            for edge in self.dfa.edges(state).iter().filter(|edge| seen.insert(edge.target)) {
                let longer = text.iter().copied().chain(self.bytes(edge.label).take(1));
                queue.push_back((edge.target, longer.collect()));
            }
            Some((state, text))
        })
    }

    /// What matches in `state` whatever text follows, by rank.
    fn candidates(&self, state: StateId) -> Vec<Candidate> {
        let terminal = match self.matches[state] {
            Match::None => return Vec::new(),
            Match::Skip => return vec![Candidate::new(Effect::Skip)],
            Match::Terminal(terminal) => terminal,
        };
        // The numbers after those of the terminals stand for lists of candidates.
        let listed = self.rules.as_ref().and_then(|rules| {
            let rest = &rules.candidates[terminal.index().checked_sub(rules.terminal_count)?..];
            rest.split_inclusive(|candidate| !candidate.has_next).next()
        });
        let plain = [Candidate::new(Effect::Token(terminal))];
        let is_whole = |it: &&Candidate| it.ahead == Ahead::Any && it.closer.is_none();
        listed.unwrap_or(&plain).iter().filter(is_whole).copied().collect()
    }

    /// The tokens of `text`, if it can be read without the `refused` terminals.
    fn read(
        &self,
        start: StateId,
        mut text: &[u8],
        refused: &[TerminalId],
    ) -> Option<Vec<TerminalId>> {
        let is_allowed = |it: &Candidate| refused.iter().all(|&id| it.effect != Effect::Token(id));
        let mut tokens = Vec::new();
        while !text.is_empty() {
            let states = text.iter().scan(start, |state, &byte| {
                *state = self.next(*state, byte)?;
                Some(*state)
            });
            let matches = states.zip(1..).filter_map(|(state, length)| {
                Some((self.candidates(state).into_iter().find(is_allowed)?.effect, length))
            });
            let (effect, length) = matches.last()?;
            match effect {
                Effect::Token(terminal) => tokens.push(terminal),
                Effect::Skip => {}
                _ => return None,
            }
            text = &text[length..];
        }
        Some(tokens)
    }
}
