//! The loop of one parse: reuse old pieces while they fit, parse a segment, and so on.

use alloc::{boxed::Box, vec::Vec};

use gazelle_runtime::RepairedError;
use gazelle_runtime::syntax::{Counts, LexerState, Session, Source, StackSymbol, locate};

use super::old_pieces::{Candidate, OldPieces};
use super::repairs::Repairs;
use super::replay::{MOST_SLOTS, Need, Push};
use super::{Precedences, Recorder, Replay};
use crate::Shared;
use crate::store::{Piece, balanced};

/// The lexer looks this far back to see whether a line starts: at a line break or a byte-order mark.
const LOOKBEHIND: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// How many slots beneath the top one a choice by precedence can read.
    pub choice_reach: usize,
    pub segment_weight: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub parsed_bytes: usize,
    pub reused_pieces: usize,
}

pub(super) struct Parsed {
    pub records: Shared<Piece>,
    pub errors: Vec<RepairedError>,
    pub precedences: Precedences,
    pub work: Work,
}

pub(super) struct Run<'a, T: Source> {
    session: Session<'a, T, Recorder<'a>>,
    text: &'a str,
    max_depth: usize,
    tuning: Tuning,

    /// These four say how things stood at the end of the last piece. The lexer has no state once the
    /// text has ended.
    position: usize,
    stack: Vec<StackSymbol>,
    lexer: Option<Shared<LexerState>>,
    counts: Counts,

    pieces: Vec<Shared<Piece>>,
    errors: Vec<RepairedError>,
    work: Work,
}

impl<'a, T: Source> Run<'a, T> {
    pub fn new(
        session: Session<'a, T, Recorder<'a>>,
        text: &'a str,
        max_depth: usize,
        tuning: Tuning,
    ) -> Self {
        Self {
            position: 0,
            stack: session.stack_from(0).collect(),
            lexer: Some(Shared::new(session.lexer_state())),
            counts: Counts::default(),
            pieces: Vec::with_capacity(64),
            errors: Vec::new(),
            work: Work::default(),
            session,
            text,
            max_depth,
            tuning,
        }
    }

    /// Parses to the end of the text.
    pub fn finish(mut self, mut old: OldPieces<'_>) -> Parsed {
        self.reuse(&mut old);
        while let Some(lexer) = self.lexer.take() {
            let has_ended = self.parse_segment(&mut old);
            self.close_segment(lexer, has_ended);
            self.reuse(&mut old);
        }
        let (records, text) = (balanced(self.pieces), self.text);
        self.errors.iter_mut().for_each(|it| locate(it, &|offset| records.location(text, offset)));
        let precedences = self.session.sink().precedences.take().finished();
        Parsed { records, errors: self.errors, precedences, work: self.work }
    }

    /// Takes old pieces for as long as they fit, and then moves the session to where they end.
    fn reuse(&mut self, old: &mut OldPieces<'_>) {
        let (before, mut kept) = (self.position, self.stack.len());
        while let Some(lexer) = &self.lexer
            && let Some(Candidate { piece, replay, start }) =
                old.next_from(self.position, &mut self.pieces)
            && start == self.position
        {
            // The end is inside a character only if the text has also changed outside the edit.
            let end = start + piece.size.bytes;
            if !replay.fits((&self.stack, self.max_depth), lexer, start)
                || !self.text.is_char_boundary(end)
            {
                old.split();
                continue;
            }
            old.pass();
            let own = self.stack.len() - replay.pops;
            match &replay.repairs {
                Some(repairs) => repairs.apply(
                    (&mut self.stack, own),
                    (start, self.counts.lexed),
                    &mut self.errors,
                ),
                None => replay.apply(&mut self.stack, start),
            }
            kept = kept.min(own);
            (self.position, self.lexer) = (end, replay.lexer_after.clone());
            self.counts.lexed += replay.counts.lexed;
            self.counts.taken += replay.counts.taken;
            self.pieces.push(piece.clone());
            self.work.reused_pieces += 1;
        }
        if let Some(lexer) = self.lexer.as_ref().filter(|_| self.position > before) {
            self.session.resume((kept, &self.stack[kept..]), (self.position, lexer), self.counts);
            self.session.sink().restart(self.position);
        }
    }

    /// Parses until a segment should end, and says whether the text has.
    fn parse_segment(&mut self, old: &mut OldPieces<'_>) -> bool {
        let usual = self.tuning.segment_weight;
        let mut start_from = |position, pieces: &mut _| {
            old.next_from(position, pieces).map_or(usize::MAX, |candidate| candidate.start)
        };
        // Where the next old piece could be taken.
        let mut goal = start_from(self.position, &mut self.pieces);
        while !self.session.step() {
            let recorder = self.session.sink();
            let (end, weight) = (recorder.end, recorder.weight());
            if end < goal && weight < usual
                || !recorder.is_at_rest()
                || !self.session.is_at_rest(end)
            {
                continue;
            }
            if end > goal {
                goal = start_from(end, &mut self.pieces);
            }
            // Edits must not leave ever more small segments. So a small one takes in the next old
            // one, and one that is nearly at an old piece runs on to it.
            let is_nearly_there = goal - end < (end - self.position) / 2 && weight < 2 * usual;
            if if end == goal { weight >= usual / 4 } else { weight >= usual && !is_nearly_there } {
                return false;
            }
        }
        true
    }

    /// Makes a piece of what has been parsed since the last one.
    fn close_segment(&mut self, lexer_before: Shared<LexerState>, has_ended: bool) {
        let (session, start, depth) = (&mut self.session, self.position, self.stack.len() - 1);
        if has_ended {
            session.finish();
            session.sink().finish(self.text.len(), depth);
        }
        let (errors, reach, counts) =
            (session.take_errors(), session.take_reach(), session.counts());
        let recorder = session.sink();
        let (mut piece, end) = (recorder.segment(self.text), recorder.end);
        let (pops, growth) =
            (recorder.least_depth.unsigned_abs() as usize, recorder.greatest_depth as usize);
        recorder.restart(end);
        self.lexer = (!has_ended).then(|| match session.lexer_state() {
            state if state == *lexer_before => lexer_before.clone(),
            state => Shared::new(state),
        });

        let kept = self.stack.len() - pops;
        // A repair may read any slot, and so may the end of the text. A question about the first token
        // can read the slot beneath the top one, and a choice by precedence reads further down.
        let asked = reach.slot.unwrap_or(depth).min(depth.saturating_sub(1));
        let lowest = if has_ended || !errors.is_empty() { 0 } else { asked.min(kept - 1) };
        let first = lowest.saturating_sub(self.tuning.choice_reach);
        self.errors.extend_from_slice(&errors);
        piece.replay = (kept - first <= MOST_SLOTS).then(|| Replay {
            behind: start.saturating_sub(reach.text.0) + LOOKBEHIND,
            ahead: reach.text.1.saturating_sub(end),
            lexer_before,
            lexer_after: self.lexer.clone(),
            needs: self.stack[first..].iter().map(Need::of).collect(),
            pops,
            pushes: session.stack_from(kept).map(|symbol| Push::of(&symbol, start)).collect(),
            growth,
            counts: Counts {
                lexed: counts.lexed - self.counts.lexed,
                taken: counts.taken - self.counts.taken,
            },
            repairs: (!errors.is_empty()).then(|| {
                let outcome = (errors, session.stack_from(kept).collect());
                Box::new(Repairs::new(outcome, &self.stack, start, self.counts.lexed))
            }),
        });

        self.stack.truncate(kept);
        self.stack.extend(session.stack_from(kept));
        (self.position, self.counts) = (end, counts);
        self.pieces.push(Shared::new(piece));
        self.work.parsed_bytes += end - start;
    }
}
