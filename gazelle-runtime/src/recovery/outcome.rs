//! What recovery did.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

use crate::diagnostic::{self, Diagnostic};
use crate::engine::{Symbol, Table, TerminalId};
use crate::error::{LineCounter, LineStarts, Location, ParseError, Spelling};

/// The result of a parse with recovery.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovered<T> {
    /// The start rule's value. There is none only if no input that can be made up completes it.
    pub value: Option<T>,
    /// The errors, in the order of the input.
    pub errors: Vec<RepairedError>,
}

impl<T> Recovered<T> {
    /// This result with the line and column of each error, for ranges that are bytes of `text`.
    #[must_use]
    pub fn located(mut self, text: &str) -> Self {
        locate(&mut self.errors, text);
        self
    }
}

/// Gives each error its line and column.
pub(crate) fn locate(errors: &mut [RepairedError], text: &str) {
    let (mut counter, mut starts) = (LineCounter::default(), None);
    for RepairedError { error, .. } in errors {
        error.locate_with(text, &mut counter);
        error.note_distant_lines(starts.get_or_insert_with(|| LineStarts::of(text)));
    }
}

/// One step of a repair, with the name of its symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairStep {
    /// A terminal was made up. It is `error` where an `error` alternative took over.
    Insert(String),
    /// The next token was dropped.
    Delete(String),
    /// The next token was kept, between two edits.
    Shift(String),
    /// A symbol that had been read was dropped, with its value. Several are listed in input order.
    Pop(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(TerminalId),
    Delete(TerminalId),
    Shift(TerminalId),
    Pop(Symbol),
    /// Text that does not lex is passed over.
    Skip,
    /// A string that does not lex is taken as a token of this terminal.
    Mend(TerminalId),
}

/// An error, and what was done about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairedError {
    error: ParseError,
    repair: Vec<RepairStep>,
    description: String,
}

const NO_REPAIR: &str = "none found";

impl RepairedError {
    pub(super) fn new(error: ParseError, edits: &[Edit], table: &dyn Table) -> Self {
        const CLAUSES: usize = 5;
        let name = |terminal| String::from(table.terminal_name(terminal, Spelling::Name));
        let step = |edit: &Edit| {
            Some(match *edit {
                Edit::Insert(terminal) | Edit::Mend(terminal) => RepairStep::Insert(name(terminal)),
                Edit::Delete(terminal) => RepairStep::Delete(name(terminal)),
                Edit::Shift(terminal) => RepairStep::Shift(name(terminal)),
                Edit::Pop(symbol) => RepairStep::Pop(table.spell(symbol, Spelling::Name).into()),
                Edit::Skip => return None,
            })
        };
        let mut clauses = Vec::new();
        for run in edits.split(|edit| matches!(edit, Edit::Shift(_))) {
            describe(run, table, &mut clauses);
        }
        if clauses.len() > CLAUSES {
            let more = clauses.split_off(CLAUSES - 1).len();
            clauses.push(format!("made {more} more changes"));
        }
        let description =
            if clauses.is_empty() { NO_REPAIR.into() } else { clauses.join(", then ") };
        Self { error, repair: edits.iter().filter_map(step).collect(), description }
    }

    /// An error about which nothing could be done.
    pub(crate) fn unrepaired(error: ParseError) -> Self {
        Self { error, repair: Vec::new(), description: NO_REPAIR.into() }
    }

    /// The error.
    pub fn error(&self) -> &ParseError {
        &self.error
    }

    pub(crate) fn error_mut(&mut self) -> &mut ParseError {
        &mut self.error
    }

    /// The steps of the repair, which start at the error's token.
    pub fn repair(&self) -> &[RepairStep] {
        &self.repair
    }

    /// The repair in words: `inserted ';'`, `deleted '+'`, `replaced ']' with ')'`.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// As [`ParseError::with_location`].
    #[must_use]
    pub fn with_location(self, location: Location) -> Self {
        Self { error: self.error.with_location(location), ..self }
    }

    /// As [`ParseError::diagnostic`]. Where the repair is a simple one, a label suggests it.
    pub fn diagnostic<'t>(&self, text: &'t str) -> Diagnostic<'t> {
        diagnostic::diagnose(&self.error, &self.repair, text)
    }

    /// As [`ParseError::report`], with the repair.
    pub fn report<'a>(&'a self, name: &'a str, text: &'a str) -> impl fmt::Display + 'a {
        WithRepair(self.error.report(name, text), &self.description)
    }
}

/// Puts into words a run of edits that no kept token divides.
fn describe(run: &[Edit], table: &dyn Table, clauses: &mut Vec<String>) {
    const LISTED: usize = 8;
    let spell = |symbol| match symbol {
        Symbol::Rule(rule) if table.is_helper(rule) => table.spell(symbol, Spelling::Name),
        _ => table.spell(symbol, Spelling::Display),
    };
    let list = |pick: fn(Edit) -> Option<Symbol>| {
        let symbols = || run.iter().filter_map(|&edit| pick(edit));
        let words: Vec<&str> = symbols().take(LISTED).map(spell).collect();
        match symbols().count() {
            0 => None,
            1..=LISTED => Some(words.join(" ")),
            count => Some(format!("{} and {} more", words.join(" "), count - LISTED)),
        }
    };
    let popped = list(|edit| if let Edit::Pop(symbol) = edit { Some(symbol) } else { None });
    let deleted = list(|edit| {
        if let Edit::Delete(terminal) = edit { Some(Symbol::Terminal(terminal)) } else { None }
    });
    let inserted = list(|edit| match edit {
        Edit::Insert(terminal) if terminal != TerminalId::ERROR => Some(Symbol::Terminal(terminal)),
        _ => None,
    });
    clauses.extend(run.iter().find_map(|&edit| match edit {
        Edit::Skip => Some("skipped the text".into()),
        Edit::Mend(string) => Some(format!("took the text as {}", spell(Symbol::Terminal(string)))),
        _ => None,
    }));
    clauses.extend(popped.map(|popped| format!("discarded {popped}")));
    if run.contains(&Edit::Insert(TerminalId::ERROR)) {
        clauses.push("took an `error` alternative".into());
    }
    clauses.extend(match (deleted, inserted) {
        (Some(deleted), Some(inserted)) => Some(format!("replaced {deleted} with {inserted}")),
        (Some(deleted), None) => Some(format!("deleted {deleted}")),
        (None, inserted) => inserted.map(|inserted| format!("inserted {inserted}")),
    });
}

struct WithRepair<'a, E>(E, &'a str);

impl<E: fmt::Display> fmt::Display for WithRepair<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  repair: {}", self.0, self.1)
    }
}

impl fmt::Display for RepairedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        WithRepair(&self.error, &self.description).fmt(f)
    }
}

impl core::error::Error for RepairedError {}
