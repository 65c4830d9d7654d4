//! What an error keeps so that a [`Diagnostic`](crate::diagnostic::Diagnostic) can be made later.
//!
//! Every parser links the code that makes its errors, but not every program shows them to people.
//! So an error only copies the top of the stack and keeps a handle to the tables. The code that
//! reasons about them is linked only into programs that ask for a diagnostic.

use alloc::vec::Vec;
use core::{ops::Range, panic::RefUnwindSafe};

use super::context::accepted;
use super::{Location, ParseError, char_start};
use crate::engine::{Driver, Lookup, Slot, Snapshot, Table, Values};
use crate::forks::Outlook;

/// The most symbols of the stack that an error keeps. Recovery may keep many errors.
const KEPT_SYMBOLS: usize = 32;
/// Counting the lines in so many bytes is cheap enough to do each time that an error is shown.
const NEAR: usize = 512;

#[cfg(target_has_atomic = "ptr")]
type Shared = alloc::sync::Arc<dyn Table + Send + Sync + RefUnwindSafe>;
/// Without atomics nothing can be shared between threads, so each error has a copy.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared = alloc::boxed::Box<crate::format2::OwnedTables>;

/// A handle to a grammar's tables that can outlive the parser and the grammar.
#[derive(Clone)]
pub struct KeptTable(Handle);

#[derive(Clone)]
enum Handle {
    Generated(&'static (dyn Table + Sync + RefUnwindSafe)),
    Loaded(Shared),
}

impl KeptTable {
    pub(crate) fn generated(table: &'static (dyn Table + Sync + RefUnwindSafe)) -> Self {
        Self(Handle::Generated(table))
    }

    pub(crate) fn loaded(tables: crate::format2::OwnedTables) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        let shared = alloc::sync::Arc::new(tables);
        #[cfg(not(target_has_atomic = "ptr"))]
        let shared = alloc::boxed::Box::new(tables);
        Self(Handle::Loaded(shared))
    }

    fn get(&self) -> &dyn Table {
        match &self.0 {
            Handle::Generated(table) => *table,
            Handle::Loaded(table) => &**table,
        }
    }
}

impl core::fmt::Debug for KeptTable {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("KeptTable").finish_non_exhaustive()
    }
}

/// A reference to tables from which an error can get a handle of its own.
pub trait KeepTable {
    /// The handle.
    fn keep(&self) -> KeptTable;
}

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    parser: Option<KeptParser>,
    /// For text that no pattern matches: how many of its bytes are the start of some token. It is
    /// [`Self::UNKNOWN`] where finding that out would have made the lexer slower than linear.
    pub viable_bytes: Option<usize>,
    /// For such text, whether each terminal was accepted there. It is empty if the kept stack can
    /// tell, which it cannot where it was cut or may be one of several.
    pub accepted: Vec<bool>,
    /// Offsets far before the error, each with the number of lines between it and the error.
    pub lines_above: Vec<(usize, usize)>,
}

#[derive(Clone)]
struct KeptParser {
    table: KeptTable,
    /// The top of the stack. Only the state of the first slot counts, as in a whole stack.
    slots: Vec<Slot>,
    end: usize,
}

impl Evidence {
    pub const UNKNOWN: usize = usize::MAX;

    /// The tables and the top of the stack, if a parser had a part in the error.
    pub fn parser(&self) -> Option<(&dyn Table, Snapshot<'_>)> {
        let KeptParser { table, slots, end } = self.parser.as_ref()?;
        Some((table.get(), Snapshot { slots, end: *end }))
    }
}

/// Errors are equal if all that their methods tell is equal. The numbers of states are no part of
/// that, and differ between two builds of one grammar.
impl PartialEq for Evidence {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Evidence {}

impl<V: Values> Driver<V> {
    /// Adds the parser's state to an error of the lexer that lies right after the last token.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_evidence(&self, mut error: ParseError) -> ParseError {
        self.add_evidence(&mut error);
        error
    }

    pub(crate) fn add_evidence(&self, error: &mut ParseError) {
        let (table, stack) = (self.values.table(), self.stack.snapshot());
        if V::MAY_FORK && table.has_forks() {
            let outlook = Outlook::of(&*table, self);
            let accepts = |terminal| outlook.accepts_some(terminal);
            error.0.evidence.accepted = accepted(&*table, stack, Some(&accepts));
            if let Some(first) = self.first_stack() {
                return error.keep_parser(table.keep(), first.snapshot());
            }
        } else if stack.depth() > KEPT_SYMBOLS {
            error.0.evidence.accepted = accepted(&*table, stack, None);
        }
        error.keep_parser(table.keep(), stack);
    }
}

/// The offset at which each line of a text starts.
pub(crate) struct LineStarts(Vec<usize>);

impl LineStarts {
    pub fn of(text: &str) -> Self {
        Self(line_ends(text, 0..text.len()).map(|at| at + 1).collect())
    }

    fn line(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset)
    }
}

impl ParseError {
    pub(crate) fn evidence(&self) -> &Evidence {
        &self.0.evidence
    }

    #[inline(never)]
    pub(crate) fn keep_parser(&mut self, table: KeptTable, Snapshot { slots, end }: Snapshot<'_>) {
        let top = slots.get(slots.len().saturating_sub(KEPT_SYMBOLS + 1)..).unwrap_or_default();
        self.0.evidence.parser = Some(KeptParser { table, slots: top.to_vec(), end });
    }

    /// Notes the lines of the distant places that a message may point at. Counting them for each
    /// message would take quadratic time where many errors lie inside one bracket.
    pub(crate) fn note_distant_lines(&mut self, lines: &LineStarts) {
        self.note_distant_lines_by(&|offset| lines.line(offset));
    }

    /// The same, with a function from an offset to its line.
    pub(crate) fn note_distant_lines_by(&mut self, line: &dyn Fn(usize) -> usize) {
        let (start, mut offsets) = (self.range().start, Vec::new());
        if let Some((_, stack)) = self.0.evidence.parser() {
            offsets.extend((0..stack.depth()).map(|index| stack.range(index..index + 1).start));
            offsets.push(stack.end);
        }
        offsets.extend(self.unclosed().map(|opener| opener.start));
        offsets.retain(|&offset| start.saturating_sub(offset) > NEAR);
        offsets.dedup_by(|later, kept| later.abs_diff(*kept) <= NEAR);
        let above = |offset| (offset, line(start) - line(offset));
        self.0.evidence.lines_above = offsets.into_iter().map(above).collect();
    }

    /// Moves every offset that the error holds. Its lines then have to be found again.
    pub(crate) fn move_offsets(&mut self, moved: &dyn Fn(usize) -> usize) {
        let details = &mut *self.0;
        let opener = details.opener.as_mut().map(|opener| &mut opener.range);
        for range in opener.into_iter().chain([&mut details.place.range]) {
            *range = moved(range.start)..moved(range.end);
        }
        if let Some(KeptParser { slots, end, .. }) = &mut details.evidence.parser {
            for slot in slots {
                let (start, previous_end) = slot.offsets();
                *slot = Slot::new(slot.entry, start.map(moved), moved(previous_end));
            }
            *end = moved(*end);
        }
    }

    /// What is known about the lines of `text`.
    pub(crate) fn landmarks(&self, text: &str) -> Landmarks {
        let offset = char_start(text, self.range().start);
        let location = self.location().unwrap_or_else(|| Location::of(text, offset));
        Landmarks { offset, location, lines_above: self.0.evidence.lines_above.clone() }
    }
}

/// Places in a text whose lines are known, from which those of other places are counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Landmarks {
    /// Where the error starts.
    offset: usize,
    pub location: Location,
    lines_above: Vec<(usize, usize)>,
}

impl Landmarks {
    pub fn line(&self, text: &str, offset: usize) -> usize {
        let (known, above) = (self.lines_above.iter().copied())
            .min_by_key(|(known, _)| known.abs_diff(offset))
            .filter(|(known, _)| known.abs_diff(offset) < self.offset.abs_diff(offset))
            .unwrap_or((self.offset, 0));
        let line = self.location.line.saturating_sub(above);
        let between = line_ends(text, known.min(offset)..known.max(offset)).count();
        if offset < known {
            line.saturating_sub(between).max(1)
        } else {
            line.saturating_add(between)
        }
    }

    pub fn locate(&self, text: &str, offset: usize) -> Location {
        let (offset, line) = (char_start(text, offset), self.line(text, offset));
        let between = &text[offset.min(self.offset)..offset.max(self.offset)];
        let column = if between.contains(['\n', '\r']) {
            let start = text[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1);
            Location::of(&text[start..], offset - start).column
        } else if offset < self.offset {
            self.location.column.saturating_sub(between.chars().count()).max(1)
        } else {
            self.location.column.saturating_add(between.chars().count())
        };
        Location { line, column }
    }
}

/// The last byte of each line break in `range`.
fn line_ends(text: &str, range: Range<usize>) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    (range.start..range.end.min(bytes.len())).filter(move |&at| {
        bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
    })
}
