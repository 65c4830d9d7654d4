//! The feed of tokens that a program pushes. After an error they are held back, and are repaired
//! as they were pushed.

use alloc::{collections::VecDeque, vec::Vec};
use core::{cmp::Reverse, ops::Range};

use super::choice::{Fault, Mark, PROOF, Reach, Read, StackId, Stacks, Surroundings, View, Word};
use super::feed::{Feed, Offer, Sight};
use crate::engine::{Driver, Reduce, Refusal, Stopped, TerminalId, Token};
use crate::error::ParseError;

/// The tokens before an error from which the habits of the input's author are learnt.
const REMEMBERED: usize = 2000;

/// Makes the token for a range from what the actions have recorded.
type Classify<V> =
    fn(&mut <V as Reduce>::Actions, Range<usize>) -> <V as crate::engine::Values>::Terminal;

/// A token that the parser has not taken yet.
pub(super) struct PushedToken<V: Reduce> {
    pub first: Reading<V>,
    /// What it is read as if the first is refused.
    pub others: Vec<Reading<V>>,
    /// Given where the readings are only guesses.
    pub classify: Option<Classify<V>>,
    pub range: Range<usize>,
}

impl<V: Reduce> PushedToken<V> {
    fn tokens(&self) -> impl Iterator<Item = Token> {
        core::iter::once(&self.first).chain(&self.others).map(|reading| reading.token)
    }
}

pub(super) struct Reading<V: Reduce> {
    token: Token,
    /// It is there until it is shifted.
    terminal: Option<V::Terminal>,
}

impl<V: Reduce> Reading<V> {
    pub fn of(terminal: V::Terminal) -> Self {
        Self { token: V::token(&terminal), terminal: Some(terminal) }
    }
}

pub(super) struct PushedFeed<V: Reduce> {
    held: VecDeque<PushedToken<V>>,
    /// The errors of text that the program has skipped, each with the index of the next token.
    skipped: VecDeque<ParseError>,
    /// The latest terminals that the parser has taken.
    recent: VecDeque<TerminalId>,
    /// The number of tokens that have been pushed.
    pub count: usize,
    /// No more tokens will come.
    pub has_ended: bool,
}

impl<V: Reduce> PushedFeed<V> {
    pub fn new(count: usize) -> Self {
        let (held, skipped, recent) = Default::default();
        Self { held, skipped, recent, count, has_ended: false }
    }

    pub fn hold(&mut self, held: PushedToken<V>) {
        self.count += 1;
        self.held.push_back(held);
    }

    pub fn held_count(&self) -> usize {
        self.held.len()
    }

    pub fn skip_text(&mut self, mut error: ParseError) {
        error.set_token_index(self.count);
        self.skipped.push_back(error);
    }

    /// Drops the held tokens, and gives the errors of the text that was skipped among them.
    pub fn abandon(&mut self) -> impl Iterator<Item = ParseError> {
        self.held.clear();
        self.skipped.drain(..)
    }

    /// The terminal and the range of the next token.
    pub fn next(&self) -> Option<(TerminalId, Range<usize>)> {
        self.held.front().map(|held| (held.first.token.terminal, held.range.clone()))
    }

    /// The error of text that was skipped before the next token.
    pub fn take_skipped(&mut self) -> Option<ParseError> {
        self.skipped.front().filter(|error| error.token_index() <= self.index())?;
        self.skipped.pop_front()
    }

    fn remember(&mut self, terminal: TerminalId) {
        if self.recent.len() == REMEMBERED {
            self.recent.pop_front();
        }
        self.recent.push_back(terminal);
    }
}

impl<V: Reduce> Feed<V> for PushedFeed<V> {
    fn offer(
        &mut self,
        driver: &mut Driver<V>,
        actions: &mut V::Actions,
    ) -> Result<Offer, V::Error> {
        if let Some(error) = self.take_skipped() {
            return Ok(Offer::Skipped(error));
        }
        let Some(PushedToken { first, others, classify, range }) = self.held.front_mut() else {
            return Ok(if self.has_ended { Offer::End } else { Offer::Waiting });
        };
        if let Some(classify) = classify {
            *first = Reading::of(classify(actions, range.clone()));
            others.clear();
        }
        let (found, mut why) = (first.token.terminal, None);
        for Reading { token, terminal } in core::iter::once(first).chain(others) {
            match driver.take(*token, terminal, range.clone(), actions) {
                Ok(()) => {
                    let taken = token.terminal;
                    self.held.pop_front();
                    self.remember(taken);
                    return Ok(Offer::Taken(taken));
                }
                Err(Stopped::Failed(error)) => return Err(error),
                Err(Stopped::Refused(
                    refusal @ (Refusal::Unexpected | Refusal::NonAssociative),
                )) => {
                    why = why.or(Some(refusal));
                }
                // A reading that is over a limit fits the grammar, so a search would find no mistake.
                Err(Stopped::Refused(limit)) => why = Some(limit),
            }
        }
        Ok(Offer::Refused(why.unwrap_or(Refusal::Unexpected), found, range.clone()))
    }

    fn remove(&mut self, _: &mut Driver<V>) -> Option<(Option<TerminalId>, Range<usize>)> {
        self.held.pop_front().map(|held| (Some(held.first.token.terminal), held.range))
    }

    fn note_insertion(&mut self, _: &Driver<V>, terminal: TerminalId) {
        self.remember(terminal);
    }

    fn note_pops(&mut self, _: &Driver<V>, _depth: usize) {
        self.recent.pop_back();
    }

    fn index(&self) -> usize {
        self.count - self.held.len()
    }

    fn position(&self) -> usize {
        self.index()
    }

    fn heeds_edits(&self, _: &Driver<V>) -> bool {
        false
    }

    fn is_echo(&self, _earlier: &ParseError, _error: &ParseError) -> bool {
        false
    }

    fn sight(&self, tokens: usize) -> Sight {
        let held = self.held.len();
        if self.has_ended || held >= tokens { Sight::Full } else { Sight::Partial(held) }
    }

    fn look_ahead<R>(
        &mut self,
        driver: &mut Driver<V>,
        _: &mut V::Actions,
        tokens: usize,
        choose: impl FnOnce(&Driver<V>, &mut dyn View) -> R,
    ) -> R {
        choose(driver, &mut PushedView { feed: self, visible: tokens.min(self.held.len()) })
    }
}

/// The first held tokens. A mark is the number of them that have been dealt with.
struct PushedView<'a, V: Reduce> {
    feed: &'a PushedFeed<V>,
    visible: usize,
}

impl<V: Reduce> PushedView<'_, V> {
    /// How the token at `index` is read: as the first of its readings that is accepted. Where they
    /// are only guesses, it is the one after which most of the next few tokens are.
    fn reading(&self, index: usize, stacks: &mut Stacks<'_>, stack: StackId) -> Token {
        let held = &self.feed.held[index];
        let judges = if held.classify.is_some() { PROOF } else { 0 };
        let following = self.feed.held.range(index + 1..self.visible).take(judges);
        let mut shifted = |&token: &Token| {
            let mut stack = stacks.advance(stack, token)?.stack;
            let accepted = following.clone().map_while(|later| {
                stack = later.tokens().find_map(|it| stacks.advance(stack, it))?.stack;
                Some(())
            });
            Some(accepted.count())
        };
        held.tokens().min_by_key(|token| Reverse(shifted(token))).unwrap_or(held.first.token)
    }
}

impl<V: Reduce> View for PushedView<'_, V> {
    fn read(&mut self, at: Mark, stacks: &mut Stacks<'_>, stack: StackId) -> Read {
        let Some(held) = self.feed.held.get(at.index()) else {
            return if self.feed.has_ended { Read::End } else { Read::Unknown };
        };
        if at.index() == self.visible {
            return Read::Unknown;
        }
        let token = if held.others.is_empty() {
            held.first.token
        } else {
            self.reading(at.index(), stacks, stack)
        };
        let next = Mark::new(at.index() + 1);
        Read::Word(Word { token, reach: Reach::at(at.index()), kept: next, deleted: next })
    }

    fn may_be_refused(&self, at: Mark, stacks: &mut Stacks<'_>, stack: StackId) -> bool {
        let guessed = self.feed.held.get(at.index()).filter(|held| held.classify.is_some());
        guessed.is_some_and(|held| held.tokens().any(|it| stacks.advance(stack, it).is_none()))
    }

    fn insert(&mut self, at: Mark, _terminal: TerminalId) -> Option<Mark> {
        Some(at)
    }

    fn pop(&mut self, _stacks: &Stacks<'_>, _depth: usize) -> Option<Mark> {
        Some(Mark::START)
    }

    fn place(&self, mark: Mark) -> usize {
        mark.index()
    }

    fn fault(&self) -> Option<Fault> {
        None
    }

    fn surroundings(&mut self) -> Surroundings {
        let after = self.feed.held.iter().take(self.visible).map(|held| held.first.token.terminal);
        // The view is short in a streak of errors, where learning more is not worth its time.
        let forgotten = self.feed.recent.len().saturating_sub(match self.feed.has_ended {
            true => REMEMBERED,
            false => 8 * self.visible.max(16),
        });
        let before = self.feed.recent.range(forgotten..).copied();
        Surroundings { before: before.collect(), after: after.collect() }
    }
}
