//! What the scanner's code calls its results, and the rules of a modal lexer as constants.

use std::collections::BTreeSet;
use std::fmt::Write;

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{Ahead, Candidate, Effect, Match, ModeChange, ModeId, Slice};

use crate::emit::layout::filled;
use crate::emit::names::Names;
use crate::grammar::TerminalId;
use crate::grammar::names::{Numbering, snake};
use crate::index::{IndexVec, Map};

/// The results of a scanner. Those of a plain lexer are terminals. Those of a modal one are
/// outcomes, which are numbered as terminals are, with the lists of candidates after them.
pub(super) struct Outcomes {
    /// The name of their type.
    pub type_name: &'static str,
    /// For each, its name in snake case, and the expression for it.
    names: Map<TerminalId, (String, String)>,
    /// The module that declares the outcomes.
    constants: String,
    /// The name of the constant for each mode.
    modes: IndexVec<ModeId, String>,
}

impl Outcomes {
    pub fn new(names: &Names<'_>, rules: Option<&LoadedRules>) -> Self {
        let word = |id| snake(&names.terminal(id).variant.to_string());
        let terminals = names.terminals.iter();
        let Some(rules) = rules else {
            let named = terminals.map(|it| (it.id, (word(it.id), format!("Kind::{}", it.variant))));
            let (constants, modes) = Default::default();
            return Self { type_name: "Kind", names: named.collect(), constants, modes };
        };
        let lists = lists(rules).map(|(first, list)| {
            let word = match list[0].effect {
                Effect::Token(id) => word(id),
                Effect::LineBreak => "line_break".into(),
                Effect::Error(_) => "error".into(),
                _ => "skipped".into(),
            };
            (TerminalId::new(rules.terminal_count + first), word, "_CANDIDATES")
        });
        // The modes after the grammar's find the further openers inside a `nested` token.
        let declared = names.grammar.lexicon.modes.values().map(|it| it.name.to_ascii_uppercase());
        let all = declared.chain(std::iter::repeat("NESTED".into())).take(rules.modes.len());
        let mut taken = Numbering::default();
        let modes = all.map(|name| taken.unique(&name)).collect();
        let mut outcomes =
            Self { type_name: "Outcome", names: Map::default(), constants: String::new(), modes };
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
        let mut head = String::from("Rules::new(TERMINAL_COUNT, &MODES, &CANDIDATES)");
        let modes = rules.modes.iter().zip(self.modes.values()).map(|(mode, name)| {
            let mut code = format!("// {name}\n    Mode::starting_in({})", mode.start);
            if mode.line_start != mode.start {
                _ = write!(code, ".with_line_start({})", mode.line_start);
            }
            if mode.noun != Slice::default() {
                _ = write!(code, ".with_noun({})", slice(mode.noun));
            }
            code
        });
        let mut arrays = array(
            "For each mode, the state of the lexer's DFA in which its matches start.",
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
                    closer.nested.map(|mode| format!(".nesting(mode::{})", self.modes[mode])),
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
                format!("({terminal}, mode::{}, {})", self.modes[mode], self.mode_change(change))
            });
            head += "\n    .with_insertions(&INSERTIONS)";
            let about = "What a token that recovery inserts in some mode does to that mode.";
            arrays += &array(about, ("INSERTIONS", "Insertion"), insertions.collect());
        }
        if !rules.texts.is_empty() {
            head += "\n    .with_texts(TEXTS)";
            arrays += &texts(rules);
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
{}
/// What the lexer knows besides its DFA. A `Slice` is a range of its texts or of its classes.
const LEXER_RULES: Rules<'static> = {head};
{arrays}",
            self.constants,
            self.mode_constants(rules)
        )
    }

    /// The module that names those modes to which the rules refer.
    fn mode_constants(&self, rules: &LoadedRules) -> String {
        let changes = rules.candidates.iter().map(|it| it.change);
        let targets =
            changes.chain(rules.insertions.iter().map(|it| it.2)).filter_map(|it| match it {
                ModeChange::Push(mode) | ModeChange::Switch(mode) => Some(mode),
                _ => None,
            });
        let used: BTreeSet<ModeId> = targets
            .chain(rules.insertions.iter().map(|it| it.1))
            .chain(rules.closers.iter().filter_map(|it| it.nested))
            .collect();
        if used.is_empty() {
            return String::new();
        }
        let mut text =
            String::from("\n/// Indices into `MODES`.\nmod mode {\n    use super::ModeId;\n\n");
        for mode in used {
            let (name, index) = (&self.modes[mode], mode.index());
            _ = writeln!(text, "    pub const {name}: ModeId = ModeId::new({index});");
        }
        text + "}\n"
    }

    fn mode_change(&self, change: ModeChange) -> String {
        match change {
            ModeChange::Push(mode) => format!("ModeChange::Push(mode::{})", self.modes[mode]),
            ModeChange::Switch(mode) => format!("ModeChange::Switch(mode::{})", self.modes[mode]),
            change => format!("ModeChange::{change:?}"),
        }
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
            _ = write!(code, ".then({})", self.mode_change(candidate.change));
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

/// Whether the code for these rules has a `Slice` in it, and so needs to import the type.
pub(in crate::emit) fn names_slices(rules: &LoadedRules) -> bool {
    let looks_at_class = |it: &Candidate| matches!(it.ahead, Ahead::In(_) | Ahead::NotIn(_));
    !rules.texts.is_empty() || rules.candidates.iter().any(looks_at_class)
}

/// Each list of candidates, with the index of its first.
fn lists(rules: &LoadedRules) -> impl Iterator<Item = (usize, &[Candidate])> {
    let lists = rules.candidates.split_inclusive(|candidate| !candidate.has_next);
    lists.scan(0, |next, list| Some((std::mem::replace(next, *next + list.len()), list)))
}

/// The constant `TEXTS`, with a line for each text that the rules refer to.
fn texts(rules: &LoadedRules) -> String {
    let messages = rules.candidates.iter().filter_map(|candidate| match candidate.effect {
        Effect::Error(message) => Some(message),
        _ => None,
    });
    let slices = messages
        .chain(rules.modes.iter().map(|it| it.noun))
        .chain(rules.closers.iter().flat_map(|it| [it.text, it.noun]));
    let bounds: BTreeSet<u32> =
        slices.flat_map(|it| [it.0, it.1]).chain([0, rules.texts.len() as u32]).collect();
    let mut lines = String::new();
    for (&start, &end) in bounds.iter().zip(bounds.iter().skip(1)) {
        let text = &rules.texts[start as usize..end as usize];
        _ = writeln!(lines, "    {text:?}, // {}", slice(Slice(start, end)));
    }
    format!(
        "\n/// The closers of `until`, and the words of the lexer's errors, end to end.\n\
         const TEXTS: &str = concat!(\n{lines});\n"
    )
}

fn slice(Slice(start, end): Slice) -> String {
    format!("Slice({start}, {end})")
}

/// A static array with one item on each line.
fn array(about: &str, (name, item_type): (&str, &str), items: Vec<String>) -> String {
    let lines: String = items.iter().flat_map(|item| ["    ", item, ",\n"]).collect();
    format!("\n/// {about}\nstatic {name}: [{item_type}; {}] = [\n{lines}];\n", items.len())
}
