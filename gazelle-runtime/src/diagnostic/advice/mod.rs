//! Finding out which mistake was made, for a refused token or for text that does not lex.

mod brackets;
mod characters;
mod edits;
mod habits;
mod indentation;
mod layout;
mod spelling;
mod strings;

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::expected::{Expected, Role};
use super::names::{END_OF_LINE, OPERATOR, quoted, shortened};
use super::scene::Scene;
use super::source::{Source, is_break, is_quote, is_word};
use super::{Diagnostic, Label};
use crate::engine::{Symbol, TerminalId};
use crate::error::Spelling;
use crate::{ErrorKind, ParseError, RepairStep};

/// All that is known about an error.
struct Case<'a> {
    scene: Scene<'a>,
    source: Source<'a>,
    /// The refused terminal. Text that does not lex has none.
    found: Option<TerminalId>,
    /// What is pointed at. It lies in the text.
    range: Range<usize>,
    expected: Expected,
    repair: &'a [RepairStep],
}

/// Looks for one kind of mistake. If it finds that, it says so in the diagnostic. If not, it returns
/// `None` and has changed nothing.
type Advice = fn(&Case<'_>, &mut Diagnostic<'_>) -> Option<()>;

/// The more specific a sign of a mistake is, the earlier it is looked for.
const ADVICE: &[Advice] = &[
    layout::unexpected_indent,
    layout::missing_indent,
    strings::open_mode,
    strings::wrong_quotes,
    strings::earlier_quote_missing,
    |case, diagnostic| characters::unusual(case.source, case.range.start, diagnostic),
    characters::foreign_comment,
    characters::broken_number,
    characters::bare_fraction,
    habits::compound_assignment,
    habits::else_if,
    spelling::reserved_word,
    spelling::misspelled,
    edits::extra_separator,
    brackets::left_open,
    habits::split_name,
    strings::missing_quotes,
    brackets::unmatched,
    edits::from_repair,
    edits::missing_token,
    edits::missing_pair,
    brackets::mismatched,
    edits::stray_token,
    habits::missing_parentheses,
    edits::missing_line_break,
];

pub(super) fn explain(
    error: &ParseError,
    repair: &[RepairStep],
    source: Source<'_>,
    diagnostic: &mut Diagnostic<'_>,
) {
    let mut range = source.clamp(error.range());
    if error.kind() == ErrorKind::InvalidText {
        // An error that has a message of its own keeps it.
        let has_message = error.evidence().viable_bytes.is_none();
        if has_message || strings::broken(error, source, diagnostic).is_some() {
            let scene = error.evidence().parser().map(|(table, stack)| Scene { table, stack });
            layout::add_details(source, diagnostic);
            return strings::add_details(scene, source, diagnostic);
        }
        // The lexer resumes wherever something matches, which may be in the middle of a word.
        if source.char_at(range.start).is_some_and(is_word) {
            range = source.back(range.start, is_word)..source.forward(range.start, is_word);
        }
        diagnostic.title = format!("unexpected {}", quoted(source.get(range.clone())));
        diagnostic.labels[0].range = range.clone();
    }
    let Some((table, stack)) = error.evidence().parser() else {
        characters::unusual(source, range.start, diagnostic);
        return;
    };
    let scene = Scene { table, stack };
    let found = error.found().and_then(|name| scene.with_name(name));
    let all = table.declared_terminals().chain([TerminalId::END]);
    let (terminals, repair): (Vec<TerminalId>, _) = if found.is_some() {
        // The names are in the order of the terminals.
        let mut names = error.expected().peekable();
        let is_named =
            |&it: &TerminalId| names.next_if_eq(&table.terminal_name(it, Spelling::Name)).is_some();
        (all.filter(is_named).collect(), repair)
    } else {
        // This repair only fills the hole that the skipped text has left.
        let is_accepted = |&terminal: &TerminalId| {
            let known = error.evidence().accepted.get(terminal.index());
            known.copied().unwrap_or_else(|| scene.fits(&[terminal]))
        };
        (all.filter(is_accepted).collect(), &[][..])
    };
    if found == Some(TerminalId::END) {
        range = source.after_last_visible(range.start);
    }
    let case =
        Case { scene, source, found, range, expected: Expected::new(scene, &terminals), repair };
    case.write_title(diagnostic, &case.found_in_words());
    diagnostic.labels[0].range = case.range.clone();
    if ADVICE.iter().all(|advice| advice(&case, diagnostic).is_none()) {
        case.show_what_is_needed(diagnostic);
        brackets::show_opener(&case, diagnostic);
    }
}

impl Case<'_> {
    fn text(&self) -> &str {
        self.source.get(self.range.clone())
    }

    fn is_at_end(&self) -> bool {
        self.found == Some(TerminalId::END)
    }

    fn mention(&self, terminal: TerminalId) -> String {
        self.scene.mention(Symbol::Terminal(terminal))
    }

    fn found_in_words(&self) -> String {
        let text = self.text();
        match self.found {
            _ if text.starts_with(is_break) => END_OF_LINE.into(),
            Some(found) if text.trim().is_empty() => self.mention(found),
            Some(found) if self.scene.is_string(found) && text.ends_with(is_quote) => {
                format!("the string {}", shortened(text))
            }
            _ => quoted(text),
        }
    }

    fn write_title(&self, diagnostic: &mut Diagnostic<'_>, found: &str) {
        diagnostic.title = match self.expected.words() {
            Some(expected) => format!("expected {expected}, found {found}"),
            None => format!("{found} cannot come here"),
        };
    }

    /// Repeats the one thing that is needed, at the place where it is.
    fn show_what_is_needed(&self, diagnostic: &mut Diagnostic<'_>) {
        let mut needed = self.expected.listed().filter(|mention| mention.words != OPERATOR);
        let (Some(only), None) = (needed.next(), needed.next()) else { return };
        let last = self.source.clamp(self.scene.range(self.scene.depth()));
        let is_far = !self.source.on_one_line(last.end, self.range.start);
        if is_far && only.role == Role::Required && !self.source.get(last.clone()).trim().is_empty()
        {
            diagnostic.labels.push(Label::new(last, format!("{} has to follow this", only.words)));
        } else {
            diagnostic.remark(format!("expected {}", only.words));
        }
    }

    /// The terminal of the keyword or punctuation that comes next in the line from `at`, if some does.
    fn literal_at(&self, at: usize) -> Option<TerminalId> {
        let rest = self.source.line_after(at).trim_start();
        let word = &rest[..rest.find(|it| !is_word(it)).unwrap_or(rest.len())];
        let sign = rest.get(..1).filter(|it| "()]},;=".contains(it) && !rest.starts_with("=="));
        self.scene.with_literal(sign.unwrap_or(word))
    }

    /// The word with which the last token ends.
    fn last_word(&self) -> Range<usize> {
        let end = self.scene.stack.end;
        self.source.clamp(self.source.back(end, is_word)..end)
    }

    fn line_break(&self) -> Option<TerminalId> {
        self.scene.table.declared_terminals().find(|&it| self.scene.is_line_break(it))
    }

    /// Whether `terminal` is what the input needs here, and not just one of many ways to go on.
    fn wants(&self, terminal: TerminalId) -> bool {
        self.expected.role(terminal).is_some_and(|role| role <= Role::Phrase)
    }

    /// Suggests adding `words` between the last token and the refused one.
    fn suggest_adding(&self, diagnostic: &mut Diagnostic<'_>, words: &str) {
        let place = self.source.after_last_visible(self.scene.stack.end);
        if self.text().trim().is_empty() && place.start >= self.range.start {
            diagnostic.remark(format!("add {words} here"));
        } else if self.text().trim().is_empty()
            || !self.source.on_one_line(place.end, self.range.start)
        {
            diagnostic.labels.push(Label::new(place, format!("add {words} here")));
        } else {
            diagnostic.remark(format!("add {words} before this"));
        }
    }
}
