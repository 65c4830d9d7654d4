//! The reference for one match: which spelling wins at an offset, and where it ends.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::oracle::{NoParser, Oracle, Recalling};
use super::tails::{Rival, Tails};
use super::until::Search;
use super::{Ahead, Candidate, Effect, Input, ModeId, Outcome, Rules, is_line_start};
use crate::error::Evidence;
use crate::lexer::{Dfa, LexState, Match, SPACING};

/// How far the lexer looks for a contextual token that the parser refuses, to name it in the error.
const REFUSED_REACH: usize = 256;

/// The winning spelling, and the end of its match. For an opener that is the end of the opener.
pub(super) type Found = (Candidate, usize);

/// The text so far is not enough to decide. [`Memory::hunger`] says what is missing.
pub(super) struct Starved;

/// Where a stream's lexer ran out of text, so that it need not start again for each new byte.
#[derive(Clone, Default)]
pub(super) struct Hunger {
    /// It has to wait while the DFA stays alive from this state and offset.
    pub scan: Option<(LexState, usize)>,
    /// It has to wait for this closer.
    pub search: Option<Search>,
    /// It may wait until the text has this length, since all that can come is an error.
    pub length: usize,
}

/// What a lexer keeps only to save work. No token depends on it.
#[derive(Clone, Default)]
pub(super) struct Memory {
    pub tails: Tails,
    pub hunger: Hunger,
    /// The bytes that the reference has read, which tests count.
    pub steps: usize,
    /// The greatest offset at which the reference has looked at a character, or for the end of the
    /// text. The fast path never looks past the character after its match.
    pub furthest: usize,
}

impl<'a> Rules<'a> {
    /// The best of the candidates of `outcome` that take part in a match which ends at `end`, and
    /// the rest of its list.
    #[inline(always)]
    fn winner(
        &self,
        outcome: Outcome,
        (text, end): (&str, usize),
        oracle: &mut impl Oracle,
    ) -> Option<(Candidate, &'a [Candidate])> {
        let mut list = self.candidates_from(outcome);
        loop {
            let (candidate, rest) = list.split_first()?;
            if self.takes_part(candidate, (text, end), oracle) {
                return Some((*candidate, rest));
            }
            list = candidate.has_next.then_some(rest)?;
        }
    }

    #[inline(always)]
    fn takes_part(
        &self,
        candidate: &Candidate,
        (text, end): (&str, usize),
        oracle: &mut impl Oracle,
    ) -> bool {
        (candidate.ahead == Ahead::Any || self.holds(candidate.ahead, text, end))
            && candidate.condition().is_none_or(|terminal| oracle.accepts(terminal))
    }

    /// `winner`, or the contextual candidate among the `rest` of its list that it gives way to.
    #[inline(always)]
    fn settle(
        &self,
        (winner, rest): (Candidate, &[Candidate]),
        place: (&str, usize),
        oracle: &mut impl Oracle,
    ) -> Candidate {
        if !winner.gives_way
            || !oracle.has_parser()
            || matches!(winner.effect, Effect::Token(terminal) if oracle.accepts_reading(terminal))
        {
            return winner;
        }
        let is_taken =
            |other: &Candidate| other.is_contextual && self.takes_part(other, place, oracle);
        list(rest).find(is_taken).unwrap_or(winner)
    }

    /// The fast path's choice where the DFA stops, unless a shorter match has to be looked for.
    #[inline(always)]
    pub(super) fn choose(
        &self,
        outcome: Outcome,
        place: (&str, usize),
        oracle: &mut impl Oracle,
    ) -> Option<Candidate> {
        if self.candidates_from(outcome).first()?.may_follow_opener {
            return None;
        }
        let winner = self.winner(outcome, place, oracle)?;
        Some(self.settle(winner, place, oracle))
    }

    /// All the candidates of a state that has this match.
    fn all(&self, matched: Match) -> impl Iterator<Item = Candidate> {
        let (only, listed) = match self.classify(matched) {
            Ok(only) => (only, &[][..]),
            Err(outcome) => (None, self.candidates_from(outcome)),
        };
        only.into_iter().chain(list(listed))
    }

    /// The one candidate of a state, or none, or else the outcome that lists them.
    #[inline(always)]
    fn classify(&self, matched: Match) -> Result<Option<Candidate>, Outcome> {
        match matched {
            Match::None => Ok(None),
            Match::Skip => Ok(Some(Candidate::new(Effect::Skip))),
            Match::Terminal(number) => {
                let outcome = Outcome::new(number.index());
                self.plain(outcome).map(|_| Some(Candidate::token(outcome))).ok_or(outcome)
            }
        }
    }
}

/// The candidates up to the end of the list that `candidates` starts in.
#[inline(always)]
fn list(candidates: &[Candidate]) -> impl Iterator<Item = Candidate> {
    let mut goes_on = true;
    candidates.iter().copied().take_while(move |it| core::mem::replace(&mut goes_on, it.has_next))
}

/// A DFA at work on a text.
pub(super) struct Matcher<'a, K, D> {
    pub dfa: D,
    pub input: Input<'a>,
    pub memory: &'a mut Memory,
    kind: PhantomData<fn() -> K>,
}

impl<'a, K, D: Dfa<K>> Matcher<'a, K, D> {
    #[inline(always)]
    pub fn new(dfa: D, input: Input<'a>, memory: &'a mut Memory) -> Self {
        Self { dfa, input, memory, kind: PhantomData }
    }

    /// The state in which a match starts at `at`.
    #[inline]
    pub fn start(&self, mode: ModeId, at: usize) -> LexState {
        match self.dfa.rules().modes.get(mode.index()) {
            None => self.dfa.start(),
            Some(mode) => LexState(mode.start_at(self.input.text.as_bytes(), at)),
        }
    }

    /// The number of bytes from `start` on for which the DFA stays alive. It looks a bounded way
    /// ahead, since this is asked for every error.
    pub fn viable_bytes(&mut self, mode: ModeId, start: usize) -> usize {
        let (rest, mut state) = (&self.input.text.as_bytes()[start..], self.start(mode, start));
        let death = rest.iter().take(REFUSED_REACH).position(|&byte| {
            state = self.dfa.next(state, byte);
            state == LexState::DEAD
        });
        self.memory.furthest = self.memory.furthest.max(start + death.unwrap_or(REFUSED_REACH));
        death.unwrap_or(if rest.len() <= REFUSED_REACH { rest.len() } else { Evidence::UNKNOWN })
    }

    /// The match at `start`. If there is none, this is the token that would have matched had every
    /// contextual terminal been allowed, which the parser will go on to refuse by its name.
    pub fn best_or_refused(
        &mut self,
        mode: ModeId,
        start: usize,
        oracle: &mut dyn Oracle,
    ) -> Result<Option<Found>, Starved> {
        match self.best(mode, start, usize::MAX, oracle)? {
            None if oracle.has_parser() && !self.dfa.rules().modes.is_empty() => {
                self.best(mode, start, start + REFUSED_REACH, &mut { NoParser::ALLOWING })
            }
            found => Ok(found),
        }
    }

    /// The best match at `start` that ends by `limit`: an opener first, then the longest, and then
    /// the first in the list of its state.
    #[inline(never)]
    pub fn best(
        &mut self,
        mode: ModeId,
        start: usize,
        limit: usize,
        oracle: &mut dyn Oracle,
    ) -> Result<Option<Found>, Starved> {
        let (dfa, text, oracle) = (self.dfa, self.input.text, &mut Recalling::new(oracle));
        let (rules, bytes) = (dfa.rules(), &text.as_bytes()[..limit.min(text.len())]);
        let (mut state, mut end) = (self.start(mode, start), start);
        let (mut best, mut best_state, mut best_end) = (None, state, start);
        let (mut has_opener, mut known_rivals) = (false, Vec::new());
        // Each time round, the text from `start` to `end` leads to `state`, which is alive. The
        // loop says whether it has learnt all that matches.
        let is_exhausted = loop {
            let Some(&byte) = bytes.get(end) else {
                if end == text.len() && !self.input.is_complete && self.needs_more(state) {
                    self.memory.steps += end - start;
                    self.memory.hunger.scan = Some((state, end));
                    return Err(Starved);
                }
                break end == text.len();
            };
            state = dfa.next(state, byte);
            if state == LexState::DEAD {
                break true;
            }
            end += 1;
            let winner = match rules.classify(dfa.matched(state)) {
                Ok(only) => only.map(|only| (only, &[][..])),
                Err(outcome) => rules.winner(outcome, (text, end), oracle),
            };
            if let Some(winner) = winner.filter(|(it, _)| it.closer.is_some() || !has_opener) {
                (best, best_state, best_end) = (Some(winner), state, end);
                has_opener = winner.0.closer.is_some();
            }
            let would_win = |rival: &Rival| {
                (rival.is_opener || !has_opener)
                    && rival.condition.is_none_or(|terminal| oracle.accepts(terminal))
            };
            if end.is_multiple_of(SPACING)
                && let Some(rivals) = self.memory.tails.get(end, state)
                && !rivals.iter().any(would_win)
            {
                known_rivals = rivals.into();
                // The scan that found this tail may have gone anywhere.
                self.memory.furthest = text.len();
                break true;
            }
        };
        self.memory.steps += end - start + 1;
        self.memory.furthest = self.memory.furthest.max(end);
        // A short tail is cheaper to scan again than to remember.
        if is_exhausted && end - best_end > SPACING {
            self.memory.tails.advance(start);
            self.remember(best_state, best_end..end, &known_rivals);
        }
        Ok(best.map(|winner| (rules.settle(winner, (text, best_end), oracle), best_end)))
    }

    /// Whether the text after `state` can change the match.
    pub fn needs_more(&self, state: LexState) -> bool {
        self.dfa.rules().all(self.dfa.matched(state)).any(|it| it.ahead != Ahead::Any)
            || (0..=u8::MAX).any(|byte| self.dfa.next(state, byte) != LexState::DEAD)
    }

    /// Runs the DFA again from `state` over `tail`, to find the checkpoints in it and the rivals
    /// beyond each. `beyond` are the rivals after its end.
    #[cold]
    fn remember(&mut self, mut state: LexState, tail: core::ops::Range<usize>, beyond: &[Rival]) {
        let (dfa, text) = (self.dfa, self.input.text);
        let rules = dfa.rules();
        let mut last_ends: Vec<(Rival, usize)> =
            beyond.iter().map(|&it| (it, usize::MAX)).collect();
        let mut checkpoints = Vec::new();
        self.memory.steps += tail.len();
        for (end, &byte) in (tail.start + 1..).zip(&text.as_bytes()[tail]) {
            state = dfa.next(state, byte);
            for candidate in rules.all(dfa.matched(state)) {
                let rival = Rival {
                    condition: candidate.condition(),
                    is_opener: candidate.closer.is_some(),
                };
                if rules.holds(candidate.ahead, text, end) {
                    match last_ends.iter_mut().find(|known| known.0 == rival) {
                        Some(known) => known.1 = known.1.max(end),
                        None => last_ends.push((rival, end)),
                    }
                }
            }
            checkpoints.extend(end.is_multiple_of(SPACING).then_some((end, state)));
        }
        for (offset, state) in checkpoints {
            let rivals = last_ends.iter().filter(|known| known.1 > offset).map(|known| known.0);
            self.memory.tails.insert(offset, state, rivals);
        }
    }
}

impl super::Mode {
    /// The state in which a match starts at `at`.
    #[inline(always)]
    pub(crate) fn start_at(&self, text: &[u8], at: usize) -> usize {
        let is_anchored = self.line_start != self.start && is_line_start(text, at);
        (if is_anchored { self.line_start } else { self.start }) as usize
    }
}
