//! Writing down the parser's steps as the records of one segment.

use alloc::{collections::VecDeque, vec::Vec};
use core::{cell::RefCell, ops::Range};

use gazelle_runtime::Precedence;
use gazelle_runtime::dynamic::TerminalId;
use gazelle_runtime::syntax::{Effect, Layouts, Numbers, Sink};

use super::precedences::{Function, Precedences};
use crate::store::{Piece, Record, Step};

/// So many bytes of text weigh as much as a record, since they take about as long to parse.
const BYTES_PER_WEIGHT: usize = 16;

pub(super) struct Recorder<'a> {
    effects: &'a [u32],
    operators: Function<'a>,
    pub precedences: RefCell<Precedences>,

    /// The records of the segment, and their keys. Both count from its start.
    records: Vec<Record>,
    keys: Vec<i32>,
    /// Where the segment starts, and where its last leaf ends.
    pub start: usize,
    pub end: usize,
    /// How much deeper the stack is than at the start, and the least and the most that this has
    /// been. The least is counted in the middle of a reduction, before its rule is pushed.
    depth: i32,
    pub least_depth: i32,
    pub greatest_depth: i32,
    is_last_token_empty: bool,

    /// Skipped text that has a name, and what recovery has passed over. Both wait for the next token
    /// to be shifted, since the reductions before that shift belong before them.
    named: VecDeque<(u16, Range<usize>)>,
    passed: VecDeque<(Step, Range<usize>)>,
}

impl<'a> Recorder<'a> {
    pub fn new(layouts: &'a Layouts, operators: Function<'a>, precedences: Precedences) -> Self {
        let mut recorder = Self {
            effects: layouts.numbers(Numbers::Effects),
            operators,
            precedences: RefCell::new(precedences),
            records: Vec::with_capacity(2 * super::SEGMENT_WEIGHT),
            keys: Vec::with_capacity(2 * super::SEGMENT_WEIGHT),
            start: 0,
            end: 0,
            depth: 0,
            least_depth: 0,
            greatest_depth: 0,
            is_last_token_empty: false,
            named: VecDeque::new(),
            passed: VecDeque::new(),
        };
        recorder.write(Step::Begin, 0);
        recorder
    }

    /// Starts an empty segment.
    pub fn restart(&mut self, start: usize) {
        self.records.clear();
        self.keys.clear();
        (self.start, self.end) = (start, start);
        (self.depth, self.least_depth, self.greatest_depth) = (0, 0, 0);
    }

    /// About how long the segment takes to parse.
    #[inline(always)]
    pub fn weight(&self) -> usize {
        self.records.len() + (self.end - self.start) / BYTES_PER_WEIGHT
    }

    /// Whether a segment may end here. Ending one only after a token that has text makes sure that
    /// every token of earlier segments starts before the next segment does.
    #[inline]
    pub fn is_at_rest(&self) -> bool {
        !self.is_last_token_empty && self.named.is_empty() && self.passed.is_empty()
    }

    pub fn segment(&self, text: &str) -> Piece {
        Piece::segment(&self.records, &self.keys, text, self.start)
    }

    /// Writes the last records of a tree. The segment has started on `depth` symbols.
    pub fn finish(&mut self, length: usize, depth: usize) {
        self.write_passed(usize::MAX);
        self.write_leaf(Step::End, length..length);
        self.write(Step::Root, -2 * depth as i32);
    }

    #[inline(always)]
    fn write(&mut self, step: Step, key: i32) {
        self.records.push(Record::new(step, self.end - self.start));
        self.keys.push(key);
    }

    /// Writes a leaf into a new slot, after the skipped text before it. Leaves never overlap: one
    /// that starts too early loses that part.
    #[inline(always)]
    fn write_leaf(&mut self, step: Step, range: Range<usize>) {
        self.depth += 1;
        if range.start > self.end {
            if !self.named.is_empty() {
                self.write_named(range.start);
            }
            self.write_skipped(None, range.start);
        }
        self.end = self.end.max(range.end);
        self.write(step, 2 * self.depth);
    }

    #[inline(always)]
    fn write_skipped(&mut self, name: Option<u32>, end: usize) {
        if end > self.end {
            self.end = end;
            self.write(Step::Skipped(name), 2 * self.depth + 1);
        }
    }

    #[inline(never)]
    fn write_named(&mut self, end: usize) {
        while let Some((name, range)) = self.named.front().filter(|it| it.1.end <= end).cloned() {
            self.named.pop_front();
            self.write_skipped(None, range.start);
            self.write_skipped(Some(name.into()), range.end);
        }
    }

    /// Puts what recovery has passed over before `end` into an error node.
    #[cold]
    fn write_passed(&mut self, end: usize) {
        let is_due = |(_, range): &(Step, Range<usize>)| range.end <= end;
        if !self.passed.front().is_some_and(is_due) {
            return;
        }
        let depth = self.depth;
        let key = self.reopen_error().unwrap_or(2 * depth + 1);
        // The leaves take slots above the parser's own, which the error node removes again.
        self.depth = self.keys.last().map_or(0, |key| key >> 1);
        while let Some((step, range)) = self.passed.front().filter(|it| is_due(it)).cloned() {
            self.passed.pop_front();
            self.write_leaf(step, range);
        }
        self.depth = depth;
        self.write(Step::Error, key);
    }

    /// If the last record is an error node, takes it back and returns its key. So all that one repair
    /// sets aside in one place ends up in one node.
    fn reopen_error(&mut self) -> Option<i32> {
        self.records.pop_if(|record| record.step() == Step::Error)?;
        self.keys.pop()
    }
}

impl Sink for Recorder<'_> {
    #[inline(always)]
    fn shift(&mut self, terminal: TerminalId, is_inserted: bool, range: Range<usize>) {
        if !self.passed.is_empty() {
            self.write_passed(range.start);
        }
        let index = terminal.index() as u32;
        self.is_last_token_empty = range.is_empty();
        let step =
            if is_inserted && range.is_empty() { Step::Missing(index) } else { Step::Token(index) };
        self.write_leaf(step, range);
        self.greatest_depth = self.greatest_depth.max(self.depth);
    }

    fn shift_error(&mut self) {
        // What has just been popped becomes the content of `error`.
        if self.keys.last().is_some_and(|key| key & 1 == 1) {
            self.reopen_error();
        }
        (self.depth, self.is_last_token_empty) = (self.depth + 1, true);
        self.greatest_depth = self.greatest_depth.max(self.depth);
        self.write(Step::Error, 2 * self.depth);
    }

    #[inline(always)]
    fn reduce(&mut self, production: usize, length: usize) {
        let base = self.depth - length as i32;
        (self.depth, self.least_depth) = (base + 1, self.least_depth.min(base));
        let effect = self.effects[production];
        if effect != Effect::Passes as u32 {
            let is_continuation = effect == Effect::Appends as u32;
            self.write(
                Step::Reduce(production as u32),
                2 * self.depth + i32::from(is_continuation),
            );
        }
    }

    fn discard(&mut self) {
        self.reopen_error();
        self.depth -= 1;
        self.least_depth = self.least_depth.min(self.depth);
        self.write(Step::Error, 2 * self.depth + 1);
    }

    fn pass_over(&mut self, terminal: Option<TerminalId>, range: Range<usize>) {
        let step = terminal.map_or(Step::Unlexed, |terminal| Step::Token(terminal.index() as u32));
        self.passed.push_back((step, range));
    }

    #[inline]
    fn skipped(&mut self, name: u16, range: Range<usize>) {
        self.rewind(range.start);
        self.named.push_back((name, range));
    }

    #[inline]
    fn rewind(&mut self, offset: usize) {
        while self.named.back().is_some_and(|(_, range)| range.end > offset) {
            self.named.pop_back();
        }
    }

    fn precedence(&self, text: &str) -> Option<Precedence> {
        self.precedences.borrow_mut().ask(self.operators, text)
    }
}
