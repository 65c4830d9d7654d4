//! The text of the `.gzl` file. Comments are written with `//`, so that none reaches rustdoc.

use super::names::Names;
use super::plan::{Block, Plan};
use super::{labels, lexer, tokens};
use crate::diagnostic::{Span, counted};
use crate::flex::Lexer;
use crate::index::{IndexVec, Map, Set};
use crate::syntax::{self, ConflictKind};
use crate::yacc::model::{Class, Role, Rule, RuleNumber, Symbol, SymbolId, YaccFile};
use crate::yacc::{one_line, write_comments};

const WIDTH: usize = 100;
const INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct Written {
    pub text: String,
    /// What each alternative was made from, in the order of the text.
    pub alternatives: Vec<Option<RuleNumber>>,
    /// Offsets in the text, each with the place in the yacc file of what is written from there on.
    origins: Vec<(usize, Span)>,
}

impl Written {
    pub fn origin(&self, span: Span) -> Option<Span> {
        let passed = self.origins.partition_point(|&(offset, _)| offset <= span.range().start);
        self.origins[..passed].last().map(|&(_, origin)| origin)
    }
}

/// What stands before the body: the file's own first comment, a word on the import, and `expect`.
pub(super) fn heading(file: &YaccFile, name: &str, conflicts: &[(ConflictKind, usize)]) -> String {
    let mut text = String::new();
    write_comments(&mut text, "", &file.header);
    if !text.is_empty() {
        text.push('\n');
    }
    let name = file_name(name);
    text += &match file.actions {
        0 => format!("// Imported from {name}.\n\n"),
        count => {
            format!("// Imported from {name}, leaving {} behind.\n\n", counted(count, "action"))
        }
    };
    let expected: Vec<String> = (conflicts.iter().filter(|&&(_, count)| count > 0))
        .map(|(kind, count)| format!("expect {count} {};\n", kind.keyword()))
        .collect();
    if !expected.is_empty() {
        text +=
            "// As in yacc, the shift wins these conflicts, or else the earliest alternative.\n";
        text += &(expected.concat() + "\n");
    }
    text
}

fn file_name(path: &str) -> String {
    one_line(path.rsplit(['/', '\\']).next().unwrap_or(path))
}

/// What stands between a terminal's name and its spellings.
pub(super) fn details(symbol: &Symbol, name: &str, literal: Option<&str>) -> String {
    let mut text = String::from(if symbol.has_value { ": _" } else { "" });
    if let Some(description) = tokens::description(symbol, name, literal) {
        text += &format!(" as {}", syntax::quote(&visible(description), '"'));
    }
    text
}

/// The declarations and the rules. `lexer` comes with the name of its file.
pub(super) fn body(
    file: &YaccFile,
    names: &Names,
    plan: &Plan,
    lexer: Option<(&str, &Lexer)>,
) -> Written {
    let mut writer = Writer {
        file,
        names,
        plan,
        labels: IndexVec::filled(file.rules.len(), None),
        parts: Map::default(),
        shared: file.rules.values().filter_map(|rule| file.symbols[rule.left].twin_of).collect(),
        out: Written::default(),
    };
    let mut by_left: Map<SymbolId, Vec<RuleNumber>> = Map::default();
    for (number, rule) in file.rules.iter().filter(|(_, rule)| rule.role != Role::Whole) {
        by_left.entry(file.node_owner(rule.left)).or_default().push(number);
    }
    for numbers in by_left.values() {
        let rules: Vec<&Rule> = numbers.iter().map(|&number| &file.rules[number]).collect();
        for (&number, label) in numbers.iter().zip(labels::choose(file, names, &rules)) {
            writer.labels[number] = label;
        }
    }
    for block in &plan.blocks {
        writer.parts.entry(block.left).or_default().extend(block.part.as_deref());
    }

    let starts: Vec<&str> = file.starts.iter().map(|&id| names.of(id)).collect();
    writer.out.text += &format!("start {};\n", starts.join(", "));
    if file.is_generalized {
        writer.out.text += "\n// As with `%glr-parser`, each conflict is tried every way.\nfork;\n";
    }
    match lexer {
        Some((name, lexer)) => writer.lexer(name, lexer),
        None => writer.terminals(),
    }
    writer.precedence();
    plan.blocks.iter().for_each(|block| writer.block(block));
    writer.out
}

struct Writer<'w> {
    file: &'w YaccFile,
    names: &'w Names,
    plan: &'w Plan,
    labels: IndexVec<RuleNumber, Option<String>>,
    /// The names of the blocks that stand apart from each rule.
    parts: Map<SymbolId, Vec<&'w str>>,
    /// The rules whose node type a twin has too.
    shared: Set<SymbolId>,
    out: Written,
}

impl Writer<'_> {
    fn note_origin(&mut self, span: Span) {
        self.out.origins.push((self.out.text.len(), span));
    }

    /// Writes an indented line. One line of comment goes behind it, and more go above.
    fn line(&mut self, text: &str, comments: &[String]) {
        match comments {
            [comment] => {
                self.out.text += format!("{INDENT}{text} // {}", one_line(comment)).trim_end()
            }
            _ => {
                write_comments(&mut self.out.text, INDENT, comments);
                self.out.text += &format!("{INDENT}{text}");
            }
        }
        self.out.text.push('\n');
    }

    fn lexer(&mut self, name: &str, lexer: &Lexer) {
        self.out.text += &format!("\n// The lexer is imported from {}.\n", file_name(name));
        if lexer.header() != self.file.header {
            write_comments(&mut self.out.text, "", lexer.header());
        }
        self.out.text += &lexer.write(&lexer::declarations(self.file, self.names));
    }

    fn terminals(&mut self) {
        let terminals = self.file.symbols.iter().filter(|(_, symbol)| symbol.class == Class::Token);
        if terminals.clone().next().is_none() {
            return;
        }
        self.out.text += "\nterminals {\n";
        for (id, symbol) in terminals {
            let (name, literal) = (self.names.of(id), self.names.literal(id));
            let mut text = format!("{name}{}", details(symbol, name, literal));
            if let Some(literal) = literal {
                text += &format!(" = {}", syntax::quote(literal, '"'));
            }
            self.note_origin(symbol.span);
            self.line(&(text + ","), &symbol.comments);
        }
        self.out.text += "}\n";
    }

    fn precedence(&mut self) {
        let mut levels =
            self.file.levels.iter().filter(|level| !level.members.is_empty()).peekable();
        if levels.peek().is_none() {
            return;
        }
        self.out.text += "\nprecedence {\n";
        for level in levels {
            let members: Vec<String> =
                level.members.iter().map(|&id| self.names.mention(id)).collect();
            let words = members.iter().enumerate().map(|(index, member)| {
                format!("{member}{}", if index + 1 == members.len() { ";" } else { "," })
            });
            self.line(&wrapped(level.associativity.keyword(), words), &level.comments);
        }
        self.out.text += "}\n";
    }

    fn block(&mut self, block: &Block) {
        let (file, name) = (self.file, self.names.of(block.left));
        let parts = if block.part.is_none() { self.parts[&block.left].clone() } else { Vec::new() };
        let (owner, own) = (file.node_owner(block.left), block.part.as_deref().unwrap_or(name));
        let node = self.names.node(owner).unwrap_or(self.names.of(owner));
        let head = if node == own { own.into() } else { format!("{own}: {node}") };
        self.out.text.push('\n');
        if block.part.is_some() {
            self.out.text += &format!("// More of `{name}`: its place here settles a conflict.\n");
        } else if file.rules[block.rules[0]].role == Role::Whole {
            self.out.text += "// The input may end after the start rule, or inside it.\n";
        } else if owner != block.left {
            let original = self.names.of(owner);
            self.out.text += &format!("// `{original}`, where it holds the end of input.\n");
        } else if file.symbols[block.left].class == Class::MidRule {
            self.out.text += "// A mid-rule action.\n";
        }
        write_comments(&mut self.out.text, "", &file.rules[block.rules[0]].above);
        self.note_origin(file.symbols[block.left].span);

        if let ([only], []) = (&block.rules[..], &parts[..]) {
            let line = format!("{head} {};\n", self.alternative("=", *only, block));
            if line.len() <= WIDTH && comments(&file.rules[*only]).is_empty() {
                self.out.alternatives.push(Some(*only));
                self.out.text += &line;
                return;
            }
        }
        self.out.text += &format!("{head}\n");
        let count = block.rules.len() + parts.len();
        let end = |index: usize| if index + 1 == count { ";" } else { "" };
        for (index, &number) in block.rules.iter().enumerate() {
            let rule = &file.rules[number];
            if index > 0 {
                write_comments(&mut self.out.text, INDENT, &rule.above);
            }
            let text = self.alternative(if index == 0 { "=" } else { "|" }, number, block);
            self.note_origin(rule.span);
            self.line(&(text + end(index)), comments(rule));
            self.out.alternatives.push(Some(number));
        }
        for (index, part) in parts.iter().enumerate() {
            self.line(&format!("| {part} => _{}", end(block.rules.len() + index)), &[]);
            self.out.alternatives.push(None);
        }
    }

    fn alternative(&self, lead: &str, number: RuleNumber, block: &Block) -> String {
        let rule = &self.file.rules[number];
        let mut words: Vec<String> = rule.right.iter().map(|&id| self.names.mention(id)).collect();
        if words.is_empty() {
            words.push("_".into());
        }
        if self.plan.unranked.contains(&number) {
            words.push("@prec(_)".into());
        } else if let Some(id) = rule.precedence.filter(|&id| self.file.symbols[id].rank.is_some())
        {
            words.push(format!("@prec({})", self.names.mention(id)));
        }
        if self.plan.preferred.contains(&number) {
            words.push("@prefer".into());
        }
        words.extend(rule.weight.map(|weight| format!("@weight({weight})")));
        let is_shared = self.shared.contains(&self.file.node_owner(rule.left));
        match (&self.labels[number], &rule.right[..]) {
            _ if rule.role == Role::Whole => words.push("=> _".into()),
            (Some(label), _) => words.push(format!("=> {label}")),
            // Alone in its block, it would be named after the block.
            (None, symbols) if block.part.is_some() || is_shared && block.rules.len() == 1 => {
                words.push(format!(
                    "=> {}",
                    symbols.first().map_or("empty", |&id| self.names.of(id))
                ));
            }
            (None, _) => {}
        }
        wrapped(lead, words)
    }
}

/// `_` says what `/* empty */` did.
fn comments(rule: &Rule) -> &[String] {
    let says_empty = |comment: &str| {
        let word = comment.trim().trim_end_matches('.').to_lowercase();
        ["empty", "nothing", "epsilon"].contains(&word.as_str())
    };
    match &rule.beside[..] {
        [comment, rest @ ..] if rule.right.is_empty() && says_empty(comment) => rest,
        all => all,
    }
}

/// `lead` and `words` apart by spaces, going on in a new line where one is full.
fn wrapped(lead: &str, words: impl IntoIterator<Item = String>) -> String {
    let mut text = lead.to_string();
    let mut column = INDENT.len() + lead.len();
    for (index, word) in words.into_iter().enumerate() {
        if index > 0 && column + 1 + word.len() >= WIDTH {
            column = INDENT.len() + lead.len();
            text += &format!("\n{:column$}", "");
        }
        column += 1 + word.len();
        text += &format!(" {word}");
    }
    text
}

/// `text` with its control characters spelled out, since a display name can hold none.
fn visible(text: &str) -> String {
    let spell =
        |it: char| if it.is_control() { it.escape_debug().collect() } else { String::from(it) };
    text.chars().map(spell).collect()
}
