//! What the scanner's code calls its results, and the rules of a modal lexer as constants.

use std::fmt::Write;

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{Ahead, Candidate, Effect, Match, ModeChange, Slice};

use crate::emit::layout::filled;
use crate::emit::names::Names;
use crate::grammar::TerminalId;
use crate::grammar::names::{Numbering, snake};
use crate::index::Map;

/// The results of a scanner. Those of a plain lexer are terminals. Those of a modal one are
/// outcomes, which are numbered as terminals are, with the lists of candidates after them.
pub(super) struct Outcomes {
    /// The name of their type.
    pub type_name: &'static str,
    /// For each, its name in snake case, and the expression for it.
    names: Map<TerminalId, (String, String)>,
    /// The module that declares the outcomes.
    constants: String,
}

impl Outcomes {
    pub fn new(names: &Names<'_>, rules: Option<&LoadedRules>) -> Self {
        let word = |id| snake(&names.terminal(id).variant.to_string());
        let terminals = names.terminals.iter();
        let Some(rules) = rules else {
            let named = terminals.map(|it| (it.id, (word(it.id), format!("Kind::{}", it.variant))));
            return Self { type_name: "Kind", names: named.collect(), constants: String::new() };
        };
        let lists = lists(rules).map(|(first, list)| {
            let word = match list[0].effect {
                Effect::Token(id) => word(id),
                Effect::LineBreak => "line_break".into(),
                Effect::Error(_) => "error".into(),
                _ => "skipped".into(),
            };
            (TerminalId::new(rules.terminal_count + first), word, "_LIST")
        });
        let mut outcomes =
            Self { type_name: "Outcome", names: Map::default(), constants: String::new() };
        let mut taken = Numbering::default();
        for (id, word, suffix) in terminals.map(|it| (it.id, word(it.id), "")).chain(lists) {
            let name = taken.unique(&(word.to_ascii_uppercase() + suffix));
            _ = writeln!(
                outcomes.constants,
                "    pub const {name}: Outcome = Outcome::new({});",
                id.index()
            );
            outcomes.names.insert(id, (word, format!("outcome::{name}")));
        }
        outcomes
    }

    /// The expression, or the pattern, for a result.
    pub fn value(&self, id: TerminalId) -> &str {
        &self.names[&id].1
    }

    /// A result's part in the name of a function.
    pub fn word(&self, id: TerminalId) -> &str {
        self.names[&id].0.trim_matches('_')
    }

    /// The constant `LEXER_RULES`, with all that it refers to.
    pub fn rules(&self, rules: &LoadedRules) -> String {
        let mut head = format!("Rules::new({}, &MODES, &CANDIDATES)", rules.terminal_count);
        let modes = rules
            .modes
            .iter()
            .map(|it| format!("Mode::new({}, {}, {})", it.start, it.line_start, slice(it.noun)));
        let mut arrays = array(
            "For each mode, its first state within a line and at the start of one, and its name in errors.",
            ("MODES", "Mode"),
            modes.collect(),
        );
        let candidates = lists(rules).flat_map(|(first, list)| {
            let name = self.value(TerminalId::new(rules.terminal_count + first));
            let heads =
                std::iter::once(format!("// {name}\n    ")).chain(std::iter::repeat(String::new()));
            heads.zip(list).map(|(head, candidate)| head + &self.candidate(candidate))
        });
        arrays += &array(
            "For each outcome that is a list, the spellings that match there, best first.",
            ("CANDIDATES", "Candidate"),
            candidates.collect(),
        );
        if !rules.closers.is_empty() {
            let closers = rules.closers.iter().map(|closer| {
                let mut code =
                    format!("Closer::new({}, {})", slice(closer.text), slice(closer.noun));
                code.extend(
                    closer.group.map(|(before, after)| format!(".with_group({before}, {after})")),
                );
                code.extend(
                    closer.nested.map(|mode| format!(".nesting(ModeId::new({}))", mode.index())),
                );
                code
            });
            head += "\n    .with_closers(&CLOSERS)";
            let about = "For each `until`, its closer and its name in errors.";
            arrays += &array(about, ("CLOSERS", "Closer"), closers.collect());
        }
        if !rules.classes.is_empty() {
            let ranges = rules.classes.iter().map(|(first, last)| {
                format!("('{}', '{}')", first.escape_default(), last.escape_default())
            });
            head += "\n    .with_classes(&CLASSES)";
            _ = writeln!(
                arrays,
                "\n/// The ranges of characters that lookaheads test.\nstatic CLASSES: [(char, char); {}] = [\n{}];",
                rules.classes.len(),
                filled(ranges, 4)
            );
        }
        if !rules.insertions.is_empty() {
            let insertions = rules.insertions.iter().map(|&(terminal, mode, change)| {
                let terminal = self.value(TerminalId::new(terminal.index()));
                format!("({terminal}, ModeId::new({}), {})", mode.index(), mode_change(change))
            });
            head += "\n    .with_insertions(&INSERTIONS)";
            let about = "What a token that recovery inserts in some mode does to that mode.";
            arrays += &array(about, ("INSERTIONS", "Insertion"), insertions.collect());
        }
        if !rules.texts.is_empty() {
            _ = write!(head, "\n    .with_texts({:?})", rules.texts);
        }
        if let Some(layout) = rules.layout {
            let terminals = layout.map(|it| self.value(TerminalId::new(it.index())));
            _ = write!(head, "\n    .with_layout([{}])", terminals.join(", "));
        }
        format!(
            "
/// The possible results of a match: either simply a token, or one of the lists in `CANDIDATES`.
mod outcome {{
    use super::Outcome;

{}}}

/// What the lexer knows besides its DFA. A `Slice` is a range of its texts or of its classes.
const LEXER_RULES: Rules<'static> = {head};
{arrays}",
            self.constants
        )
    }

    fn candidate(&self, candidate: &Candidate) -> String {
        let mut code = match candidate.effect {
            Effect::Token(id) => format!("Candidate::token({})", self.value(id)),
            Effect::Error(message) => format!("Candidate::new(Effect::Error({}))", slice(message)),
            effect => format!("Candidate::new(Effect::{effect:?})"),
        };
        if candidate.ahead != Ahead::Any {
            _ = write!(code, ".before(Ahead::{:?})", candidate.ahead);
        }
        code.extend(candidate.closer.map(|closer| format!(".until({closer})")));
        code.extend(candidate.name.map(|name| format!(".named({name})")));
        if candidate.change != ModeChange::Stay {
            _ = write!(code, ".then({})", mode_change(candidate.change));
        }
        let flags = [
            (candidate.is_contextual, ".contextual()"),
            (candidate.gives_way, ".giving_way()"),
            (candidate.may_follow_opener, ".following_opener()"),
            (candidate.has_next, ".or_next()"),
        ];
        code.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1));
        code
    }
}

/// The matches whose candidates are all error spellings.
pub(super) fn errors(rules: &LoadedRules) -> Vec<Match> {
    let is_error = |candidate: &Candidate| matches!(candidate.effect, Effect::Error(_));
    lists(rules)
        .filter(|(_, list)| list.iter().all(is_error))
        .map(|(first, _)| Match::Terminal(TerminalId::new(rules.terminal_count + first)))
        .collect()
}

/// Each list of candidates, with the index of its first.
fn lists(rules: &LoadedRules) -> impl Iterator<Item = (usize, &[Candidate])> {
    let lists = rules.candidates.split_inclusive(|candidate| !candidate.has_next);
    lists.scan(0, |next, list| Some((std::mem::replace(next, *next + list.len()), list)))
}

fn mode_change(change: ModeChange) -> String {
    match change {
        ModeChange::Push(mode) => format!("ModeChange::Push(ModeId::new({}))", mode.index()),
        ModeChange::Switch(mode) => format!("ModeChange::Switch(ModeId::new({}))", mode.index()),
        change => format!("ModeChange::{change:?}"),
    }
}

fn slice(Slice(start, end): Slice) -> String {
    format!("Slice({start}, {end})")
}

/// A static array with one item on each line.
fn array(about: &str, (name, item_type): (&str, &str), items: Vec<String>) -> String {
    let lines: String = items.iter().flat_map(|item| ["    ", item, ",\n"]).collect();
    format!("\n/// {about}\nstatic {name}: [{item_type}; {}] = [\n{lines}];\n", items.len())
}
