//! The text of the lexer's declarations.

use super::action::Change;
use super::model::{ConditionId, FlexFile, RuleId};
use super::modes::{Mode, Placed};
use super::print::{Position, Printer, class_text};
use super::spellings::{Outcome, Spelled, Spelling, SpellingId};
use super::{TokenId, legal_name};
use crate::grammar::names::Numbering;
use crate::index::{IndexVec, Map, Set};
use crate::syntax::quote;
use crate::yacc::write_comments;

const WIDTH: usize = 100;
const INDENT: &str = "    ";

/// What the grammar says of a terminal.
pub(crate) struct Declaration {
    pub token: TokenId,
    pub name: String,
    /// What follows the name where it is first declared, such as `: _`.
    pub details: String,
    pub comments: Vec<String>,
}

/// A translated lexer, which lacks only the names of its terminals.
pub(crate) struct Lexer {
    header: Vec<String>,
    fragments: Vec<(String, String)>,
    /// The first is `main`.
    modes: Vec<ModeText>,
    /// For each text that is written as a literal, the terminals that have it.
    literals: Map<String, Vec<TokenId>>,
    /// The tokens that only `<<EOF>>` returns.
    pub end_tokens: Vec<TokenId>,
}

#[derive(Default)]
struct ModeText {
    /// What stands between `mode` and the brace.
    head: String,
    entries: Vec<OutputEntry>,
    /// The rules that were not carried over, as the lines of a comment.
    left_out: Vec<String>,
}

/// A terminal with some of its spellings, or a `skip`.
struct OutputEntry {
    token: Option<TokenId>,
    spellings: Vec<String>,
    comments: Vec<String>,
}

impl Lexer {
    pub(super) fn new(
        file: &FlexFile<'_>,
        spelled: &Spelled,
        modes: &IndexVec<ConditionId, Mode>,
    ) -> Self {
        let mut taken = Numbering::default();
        let name = |(id, condition): (ConditionId, &super::model::Condition<'_>)| {
            taken.unique(&legal_name(if id == ConditionId::INITIAL {
                "main"
            } else {
                condition.name
            }))
        };
        let mut speller = Speller {
            file,
            all: &spelled.spellings,
            names: file.conditions.iter().map(name).collect(),
            ended: taken.unique("ended"),
            printer: Printer::default(),
            commented: Set::default(),
        };
        let mut texts: Vec<ModeText> =
            modes.iter().map(|(id, mode)| speller.mode(id, mode)).collect();
        let mut left_out: Vec<&(RuleId, String)> = spelled.left_out.iter().collect();
        left_out.sort();
        let line_starts: Vec<usize> = file.text.match_indices('\n').map(|(at, _)| at).collect();
        for (id, reason) in left_out {
            let rule = &file.rules[*id];
            let line = line_starts.partition_point(|&at| at < rule.span.range().start) + 1;
            let lines = &mut texts[rule.conditions[0].index()].left_out;
            lines.push(format!("The rule in line {line} is left out, since {reason}:"));
            lines.extend(file.text[rule.span.range()].lines().map(|it| format!("{INDENT}{it}")));
        }

        let (mut literals, mut ends) = (Map::<String, Vec<TokenId>>::default(), false);
        for placed in modes.values().flat_map(Mode::own) {
            let outcome = &spelled.spellings[placed.id].outcome;
            ends |= *outcome == Outcome::End;
            if let (Outcome::Token(token), Some(literal)) = (outcome, &placed.literal) {
                literals.entry(literal.text.clone()).or_default().push(*token);
            }
        }
        if ends {
            let comments = vec!["An action has returned the end of input.".into()];
            let rest = OutputEntry { token: None, spellings: vec!["/(?s:.)+/".into()], comments };
            texts.push(ModeText { head: speller.ended, entries: vec![rest], left_out: Vec::new() });
        }
        let (header, fragments) = (file.header.clone(), speller.printer.fragments);
        Self { header, fragments, modes: texts, literals, end_tokens: spelled.end_tokens.clone() }
    }

    /// Whether rules can write `text` in quotes for `token`.
    pub fn is_literal_of(&self, text: &str, token: TokenId) -> bool {
        self.literals.get(text).is_some_and(|owners| owners.iter().all(|&owner| owner == token))
    }

    /// The comment at the top of the flex file.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The fragments, terminals, skips and modes. `declarations` has every terminal.
    pub fn write(&self, declarations: &[Declaration]) -> String {
        let mut writer = Writer {
            declarations: declarations.iter().map(|it| (it.token, it)).collect(),
            declared: Set::default(),
            out: String::new(),
        };
        if !self.fragments.is_empty() {
            writer.out.push('\n');
        }
        for (name, pattern) in &self.fragments {
            writer.out += &format!("fragment {name} = /{pattern}/;\n");
        }
        let entries = self.modes.iter().flat_map(|mode| &mode.entries);
        let spelled: Set<TokenId> = entries.filter_map(|entry| entry.token).collect();
        let unspelled: Vec<OutputEntry> =
            (declarations.iter().filter(|it| !spelled.contains(&it.token)))
                .map(|it| OutputEntry {
                    token: Some(it.token),
                    spellings: Vec::new(),
                    comments: Vec::new(),
                })
                .collect();
        for (index, mode) in self.modes.iter().enumerate() {
            if index == 0 {
                writer.out += if mode.entries.is_empty() { "" } else { "\n" };
                writer.mode(mode, "");
            } else {
                writer.out += &format!("\nmode {} {{\n", mode.head);
                writer.mode(mode, INDENT);
                writer.out += "}\n";
            }
        }
        if !unspelled.is_empty() {
            writer.out += "\n// No rule that was carried over returns these.\n";
            writer.entries(&unspelled, "");
        }
        writer.out
    }
}

struct Speller<'s> {
    file: &'s FlexFile<'s>,
    all: &'s IndexVec<SpellingId, Spelling>,
    names: IndexVec<ConditionId, String>,
    /// The name of the mode that ignores the rest of the text.
    ended: String,
    printer: Printer,
    /// The rules whose comments have been written.
    commented: Set<RuleId>,
}

impl Speller<'_> {
    /// Keeps the spellings of a terminal together, and the skips after the terminals, wherever
    /// that moves no spelling before one that it must lose to.
    fn mode(&mut self, id: ConditionId, mode: &Mode) -> ModeText {
        let (mut entries, mut skips) = (Vec::<OutputEntry>::new(), Vec::<OutputEntry>::new());
        // The entry of each spelling, and whether it is a literal. A waiting skip has no entry.
        let mut places: Map<SpellingId, (Option<usize>, bool)> = Map::default();
        let mut waiting: Vec<SpellingId> = Vec::new();
        let mut last_entries: Map<TokenId, usize> = Map::default();
        for placed in mode.own() {
            let (mut entry, is_literal) = (self.entry(placed), placed.literal.is_some());
            let Some(token) = entry.token else {
                places.insert(placed.id, (None, is_literal));
                waiting.push(placed.id);
                skips.push(entry);
                continue;
            };
            // A literal beats a pattern wherever it stands.
            let winners: Vec<Option<usize>> =
                (placed.loses_to.iter().filter_map(|it| places.get(it)))
                    .filter_map(|&(place, literal)| (literal == is_literal).then_some(place))
                    .collect();
            let follows_all =
                |index: &usize| winners.iter().all(|it| it.is_some_and(|it| it <= *index));
            if let Some(index) = last_entries.get(&token).copied().filter(follows_all) {
                entries[index].spellings.append(&mut entry.spellings);
                entries[index].comments.append(&mut entry.comments);
            } else {
                if winners.contains(&None) {
                    entries.append(&mut skips);
                    for skip in waiting.drain(..) {
                        places.entry(skip).and_modify(|place| place.0 = Some(entries.len() - 1));
                    }
                }
                last_entries.insert(token, entries.len());
                entries.push(entry);
            }
            places.insert(placed.id, (Some(last_entries[&token]), is_literal));
        }
        entries.append(&mut skips);
        let extends = mode.extends.map(|base| format!(" extends {}", self.names[base]));
        let head = self.names[id].clone() + extends.as_deref().unwrap_or("");
        ModeText { head, entries, left_out: Vec::new() }
    }

    fn entry(&mut self, placed: &Placed) -> OutputEntry {
        let spelling = &self.all[placed.id];
        let mut text = match &placed.literal {
            Some(literal) if literal.any_case => quote(&literal.text, '"') + "i",
            Some(literal) if literal.text.contains('"') => quote(&literal.text, '\''),
            Some(literal) => quote(&literal.text, '"'),
            None => self.pattern(spelling, placed),
        };
        text += &match &spelling.outcome {
            Outcome::SkipComment => " until \"*/\"".into(),
            Outcome::End => format!(" -> switch {}", self.ended),
            Outcome::Error(message) => format!(" -> error {}", quote(message, '"')),
            Outcome::Leftover => " -> error \"unexpected character\"".into(),
            Outcome::Token(_) | Outcome::Skip => String::new(),
        };
        text += &match spelling.change {
            Some(Change::Switch(_)) if self.names.len() == 1 => String::new(),
            Some(Change::Switch(to)) => format!(" -> switch {}", self.names[to]),
            Some(Change::Push(to)) => format!(" -> push {}", self.names[to]),
            Some(Change::Pop) => " -> pop".into(),
            None => String::new(),
        };
        let comments = match spelling.rule {
            None => {
                vec!["As in flex, a character that nothing else matches is passed over.".into()]
            }
            Some(rule) if self.commented.insert(rule) => self.file.rules[rule].comments.clone(),
            Some(_) => Vec::new(),
        };
        let token = if let Outcome::Token(token) = spelling.outcome { Some(token) } else { None };
        OutputEntry { token, spellings: vec![text], comments }
    }

    fn pattern(&mut self, spelling: &Spelling, placed: &Placed) -> String {
        let start = if spelling.at_line_start { "^" } else { "" };
        // Flex's `$` is `(?=\n)`: Gazelle's would also match before `\r` and at the end of the text.
        let end = spelling.lookahead.iter().map(|class| format!("(?={})", class_text(class)));
        let end: String = end.collect();
        let is_alone = start.is_empty() && end.is_empty();
        let position = if is_alone { Position::Alone } else { Position::InSequence };
        let body = self.printer.print(placed.narrowed.as_ref().unwrap_or(&spelling.body), position);
        format!("/{start}{body}{end}/")
    }
}

struct Writer<'w> {
    declarations: Map<TokenId, &'w Declaration>,
    declared: Set<TokenId>,
    out: String,
}

impl Writer<'_> {
    fn mode(&mut self, mode: &ModeText, indent: &str) {
        self.entries(&mode.entries, indent);
        if !mode.left_out.is_empty() && !self.out.ends_with("{\n") {
            self.out.push('\n');
        }
        write_comments(&mut self.out, indent, &mode.left_out);
    }

    fn entries(&mut self, entries: &[OutputEntry], indent: &str) {
        for run in entries.chunk_by(|one, next| one.token.is_some() && next.token.is_some()) {
            if let [OutputEntry { token: None, spellings, comments }] = run {
                write_comments(&mut self.out, indent, comments);
                self.out += &format!("{indent}skip {};\n", spellings.join(", "));
                continue;
            }
            self.out += &format!("{indent}terminals {{\n");
            for (token, entry) in run.iter().filter_map(|entry| Some((entry.token?, entry))) {
                self.terminal(token, entry, &format!("{indent}{INDENT}"));
            }
            self.out += &format!("{indent}}}\n");
        }
    }

    fn terminal(&mut self, token: TokenId, entry: &OutputEntry, indent: &str) {
        let declaration = self.declarations[&token];
        let mut head = format!("{indent}{}", declaration.name);
        write_comments(&mut self.out, indent, &entry.comments);
        if self.declared.insert(token) {
            write_comments(&mut self.out, indent, &declaration.comments);
            head += &declaration.details;
        }
        let line = format!("{head} = {},\n", entry.spellings.join(" | "));
        self.out += &match entry.spellings.len() {
            0 => head + ",\n",
            2.. if line.len() > WIDTH => {
                let below = format!("\n{indent}{INDENT}");
                format!("{head}{below}= {},\n", entry.spellings.join(&format!("{below}| ")))
            }
            _ => line,
        };
    }
}
