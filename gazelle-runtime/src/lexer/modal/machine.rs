//! The loop that takes a modal lexer from one token to the next.

use alloc::{format, string::String};
use core::ops::Range;

use super::edits::Change;
use super::matcher::{Found, Matcher, Memory, Starved};
use super::oracle::{NoParser, Oracle};
use super::state::{Cursor, Line};
use super::until::Search;
use super::{Candidate, Effect, Input, ModeChange};
use crate::engine::{Kind, TerminalId};
use crate::error::{ErrorKind, ParseError, Place};
use crate::lexer::{Dfa, Scan};

/// What comes next in a text.
pub(crate) enum Step {
    Token(TerminalId, Range<usize>),
    /// It has no line and column yet. The lexer has moved past the faulty text.
    Error(ParseError),
    End,
    /// More text is needed to tell. This is never the answer for a complete text.
    Starved,
}

/// A modal lexer without its text and its tables, which come with each call.
#[derive(Clone, Default)]
pub(crate) struct Machine {
    pub cursor: Cursor,
    pub(super) memory: Memory,
    /// The latest match that changed the mode, so that recovery can delete its token.
    pub(super) last_change: Option<Change>,
}

impl Machine {
    /// A lexer at the start of `text`, or after its byte-order mark.
    pub fn new<K>(dfa: impl Dfa<K>, text: &str) -> Self {
        let mut machine = Self::default();
        machine.cursor.position = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        if dfa.rules().layout.is_some() {
            machine.start_line();
        }
        machine
    }

    /// Moves past the next token or error.
    #[inline(always)]
    pub fn step<K: Kind, D: Dfa<K>>(
        &mut self,
        dfa: D,
        input: Input<'_>,
        oracle: &mut impl Oracle,
    ) -> Step {
        let step = self.uncounted_step(dfa, input, oracle);
        self.cursor.count += usize::from(matches!(step, Step::Token(..)));
        step
    }

    #[inline(always)]
    fn uncounted_step<K: Kind, D: Dfa<K>>(
        &mut self,
        dfa: D,
        input: Input<'_>,
        oracle: &mut impl Oracle,
    ) -> Step {
        let (rules, bytes) = (dfa.rules(), input.text.as_bytes());
        // Each time round, one match is made. The cursor is always a place to go on from.
        loop {
            let mut has_moved = false;
            if let Some(layout) = rules.layout
                && self.cursor.state.line != Line::Open
            {
                let skips_spaces = dfa.blanks_in(self.cursor.state.mode, b" ", 0) == 1;
                if let Some(step) = self.before_match(layout, input, skips_spaces) {
                    return step;
                }
                has_moved = self.cursor.state.line == Line::Moved;
            }

            let (mode, mut start, mut found) = (self.cursor.state.mode, self.cursor.position, None);
            // The fast path does not know of earlier tails, and so could scan them again.
            if start >= self.memory.tails.horizon {
                start = dfa.blanks_in(mode, bytes, start);
                match dfa.scan_in(mode, bytes, start) {
                    Scan::Token(outcome, end) if input.is_decided(end) => {
                        found = match rules.plain(outcome) {
                            Some(terminal) if !has_moved => {
                                self.pass_token(end, rules.layout.is_some());
                                return Step::Token(terminal, start..end);
                            }
                            Some(_) => Some(Candidate::token(outcome)),
                            None if has_moved => rules
                                .choose(outcome, (input.text, end), &mut { NoParser::REFUSING }),
                            None => rules.choose(outcome, (input.text, end), oracle),
                        }
                        .map(|candidate| (candidate, end));
                    }
                    Scan::Skip(end) if input.is_decided(end) => {
                        self.pass_skipped(start..end, input, rules.layout.is_some());
                        continue;
                    }
                    _ => {}
                }
            }
            self.cursor.position = start;
            let (candidate, end) = match found {
                Some(found) => found,
                None => match self.by_reference(dfa, input, oracle) {
                    Ok(found) => found,
                    Err(Some(step)) => return step,
                    Err(None) => continue,
                },
            };
            let step = match rules.layout {
                Some(layout)
                    if has_moved
                        && matches!(candidate.effect, Effect::Token(_) | Effect::Error(_)) =>
                {
                    self.move_indentation(layout, input)
                }
                _ => self.apply(dfa, input, (candidate, end), oracle.max_depth()),
            };
            if let Some(step) = step {
                return step;
            }
            if let Some(name) = candidate.name {
                oracle.skipped(name, start..self.cursor.position);
            }
        }
    }

    #[inline(always)]
    fn pass_token(&mut self, end: usize, has_layout: bool) {
        (self.cursor.position, self.cursor.previous_end) = (end, end);
        if has_layout {
            self.cursor.state.line = Line::Open;
        }
    }

    #[inline(always)]
    fn pass_skipped(&mut self, range: Range<usize>, input: Input<'_>, has_layout: bool) {
        self.cursor.position = range.end;
        if has_layout && self.cursor.state.line != Line::Open {
            self.after_leading_skip(range.start, input);
        }
    }

    /// Moves past the match that starts at the cursor, and does what it stands for.
    #[inline(always)]
    fn apply<K, D: Dfa<K>>(
        &mut self,
        dfa: D,
        input: Input<'_>,
        (candidate, mut end): Found,
        max_depth: usize,
    ) -> Option<Step> {
        let (rules, start) = (dfa.rules(), self.cursor.position);
        let has_layout = rules.layout.is_some();
        if !rules.closers.is_empty()
            && let Some(closer) = candidate.closer
        {
            let search = Search::new(closer, start..end);
            match Matcher::new(dfa, input, &mut self.memory).find_closer(search) {
                Err(Starved) => return Some(Step::Starved),
                Ok(Some(closed)) => end = closed,
                Ok(None) => {
                    self.cursor.position = input.text.len();
                    if matches!(candidate.effect, Effect::Token(_)) {
                        self.cursor.state.line = Line::Open;
                    }
                    let noun = rules.text(rules.closers[usize::from(closer)].noun);
                    return Some(self.unclosed(noun, start..end));
                }
            }
        }

        let (cursor, by_skip) = (&mut self.cursor, candidate.effect == Effect::Skip);
        if candidate.change != ModeChange::Stay {
            self.last_change = Some(Change::before(&cursor.state, end));
        }
        match candidate.change {
            ModeChange::Stay => {}
            ModeChange::Push(_) if cursor.state.depth() >= max_depth => {
                return Some(self.too_deep(max_depth, start..end));
            }
            ModeChange::Push(mode) => {
                cursor.state.push(mode, by_skip);
                if by_skip {
                    cursor.skip_pushes.push((start..end, mode));
                }
            }
            ModeChange::Pop => cursor.pop_mode(),
            ModeChange::Switch(mode) => cursor.state.mode = mode,
        }

        match candidate.effect {
            Effect::Token(terminal) => {
                self.pass_token(end, has_layout);
                Some(Step::Token(terminal, start..end))
            }
            Effect::Skip => {
                self.pass_skipped(start..end, input, has_layout);
                None
            }
            Effect::LineBreak => {
                cursor.position = end;
                let (layout, is_open) = (rules.layout?, cursor.state.line == Line::Open);
                if is_open && cursor.state.depth() > 0 {
                    return None;
                }
                if is_open {
                    cursor.previous_end = end;
                }
                self.start_line();
                is_open.then_some(Step::Token(layout.newline, start..end))
            }
            Effect::Error(message) => {
                (cursor.position, cursor.state.line) = (end, Line::Open);
                Some(self.error(ErrorKind::InvalidText, rules.text(message).into(), start..end))
            }
        }
    }

    /// The match at the cursor. If there is none, this deals with what is there instead, and fails
    /// with the step that it comes to, if any.
    #[cold]
    #[inline(never)]
    fn by_reference<K, D: Dfa<K>>(
        &mut self,
        dfa: D,
        input: Input<'_>,
        oracle: &mut dyn Oracle,
    ) -> Result<Found, Option<Step>> {
        let (start, mode, line) =
            (self.cursor.position, self.cursor.state.mode, self.cursor.state.line);
        if start == input.text.len() {
            return Err(Some(if input.is_complete {
                self.end(dfa, oracle)
            } else {
                Step::Starved
            }));
        }
        let mut matcher = Matcher::new(dfa, input, &mut self.memory);
        // In a line that has moved, the only question is whether the text is skipped. The generator
        // makes sure that no contextual terminal has a say in that.
        let found = if line == Line::Moved {
            matcher.best(mode, start, usize::MAX, &mut { NoParser::REFUSING })
        } else {
            matcher.best_or_refused(mode, start, oracle)
        };
        if let Some(found) = found.map_err(|Starved| Step::Starved)? {
            return Ok(found);
        }
        Err(match dfa.rules().layout {
            // Indentation needs no `skip`.
            Some(_) if line != Line::Open && start < self.cursor.indentation.end => {
                self.cursor.position = self.cursor.indentation.end;
                None
            }
            Some(layout) if line == Line::Moved => self.move_indentation(layout, input),
            _ => Some(self.unlexed(dfa, input, oracle)),
        })
    }

    /// Passes over characters until something matches, and reports them.
    fn unlexed<K, D: Dfa<K>>(&mut self, dfa: D, input: Input<'_>, oracle: &mut dyn Oracle) -> Step {
        let (text, start, mode) = (input.text, self.cursor.position, self.cursor.state.mode);
        let (mut matcher, mut end) = (Matcher::new(dfa, input, &mut self.memory), start);
        loop {
            end = crate::format2::after_character(text.as_bytes(), end);
            let found = if end == text.len() && !input.is_complete {
                Err(Starved)
            } else {
                matcher.best_or_refused(mode, end, oracle)
            };
            match found {
                Ok(None) if end < text.len() => {}
                Ok(_) => break,
                Err(Starved) => {
                    // Trying again only when the text has grown by a part keeps the time linear.
                    self.memory.hunger.scan = None;
                    self.memory.hunger.length = text.len() + (text.len() - start) / 8;
                    return Step::Starved;
                }
            }
        }
        let viable_bytes = matcher.viable_bytes(mode, start);
        (self.cursor.position, self.cursor.state.line) = (end, Line::Open);
        Step::Error(ParseError::unlexed(text, self.place(start..end), viable_bytes))
    }

    /// What the end of the text gives next.
    fn end<K, D: Dfa<K>>(&mut self, dfa: D, oracle: &mut dyn Oracle) -> Step {
        let (rules, cursor) = (dfa.rules(), &mut self.cursor);
        if cursor.state.is_pushed_by_skip()
            && let Some((range, mode)) = cursor.skip_pushes.last().cloned()
        {
            // Openers around this one are part of the same mistake.
            while cursor.state.is_pushed_by_skip() {
                cursor.pop_mode();
            }
            return self.unclosed(rules.text(rules.modes[mode.index()].noun), range);
        }
        rules.layout.and_then(|layout| self.close_layout(layout, oracle)).unwrap_or(Step::End)
    }

    #[cold]
    fn unclosed(&self, noun: &str, opener: Range<usize>) -> Step {
        self.error(ErrorKind::InvalidText, format!("this {noun} is not closed"), opener)
    }

    #[cold]
    fn too_deep(&mut self, max_depth: usize, range: Range<usize>) -> Step {
        self.cursor.position = range.end;
        let message = format!("nested too deeply: the parser's depth limit is {max_depth}");
        self.error(ErrorKind::DepthLimit, message, range)
    }

    #[cold]
    pub(super) fn error(&self, kind: ErrorKind, message: String, range: Range<usize>) -> Step {
        Step::Error(ParseError::bare(kind, message, self.place(range)))
    }

    pub(super) fn place(&self, range: Range<usize>) -> Place {
        Place { index: self.cursor.count, range }
    }
}
