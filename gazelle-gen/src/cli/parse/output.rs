//! Trees and errors as text, JSON and dot. None of these recurses, so any depth can be printed.

use std::io::{self, Write};

use gazelle_runtime::dynamic::{Cst, CstNode, Visit};
use gazelle_runtime::{Location, ParseError, RepairStep, RepairedError};
use serde_json::{Value, json};

use super::Parsed;
use super::tokens::Word;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
}

/// Deeper nodes give their depth as a number, or the output would grow with its square.
const DEEPEST_INDENT: usize = 60;

pub struct Printer<'a> {
    pub format: Format,
    pub name: &'a str,
    pub text: &'a str,
    /// The lines of the file before `text`.
    pub lines_before: usize,
    pub is_tokens: bool,
}

impl Printer<'_> {
    /// Returns whether the input was valid.
    pub fn print(&self, out: &mut impl Write, parsed: &Parsed<'_>) -> io::Result<bool> {
        let (tree, refused, repaired) = match parsed {
            Parsed::Tree(tree) => (Some(tree), None, None),
            Parsed::Refused(error) => (None, Some(error), None),
            Parsed::Recovered(tree, errors) => (tree.as_ref(), None, Some(&errors[..])),
        };
        let errors = || {
            refused
                .map(|error| (error, None))
                .into_iter()
                .chain(repaired.into_iter().flatten().map(|error| (error.error(), Some(error))))
        };
        match (self.format, tree) {
            (Format::Json, _) => self.json(out, tree, refused, repaired)?,
            (Format::Text, Some(tree)) => self.outline(out, tree)?,
            (Format::Dot, Some(tree)) => self.dot(out, tree)?,
            (_, None) => {}
        }
        for (error, repair) in errors().filter(|_| self.format != Format::Json) {
            out.flush()?;
            let repair = repair
                .map_or_else(String::new, |repair| format!("\n  repair: {}", repair.description()));
            crate::io::complain(&format!(
                "{}{repair}",
                error.clone().with_location(self.location(error)).report(self.name, self.text)
            ));
        }
        Ok(errors().next().is_none())
    }

    fn location(&self, error: &ParseError) -> Location {
        let within =
            error.location().unwrap_or_else(|| Location::of(self.text, error.range().start));
        Location { line: within.line + self.lines_before, ..within }
    }

    fn text_of(&self, token: CstNode<'_>) -> &str {
        let text = self.text.get(token.range()).unwrap_or("");
        if self.is_tokens { Word::new(text).text } else { text }
    }

    fn caption(&self, node: CstNode<'_>) -> String {
        match (node.label(), self.text_of(node)) {
            (Some(label), _) => format!("{} => {label}", node.name()),
            (None, _) if node.range().is_empty() => format!("{} (inserted)", node.name()),
            (None, "") => node.name().into(),
            (None, text) => format!("{} {text:?}", node.name()),
        }
    }

    fn outline(&self, out: &mut impl Write, tree: &Cst<'_>) -> io::Result<()> {
        let mut depth = 0;
        for visit in tree.root().walk() {
            let (Visit::Enter(node) | Visit::Token(node)) = visit else {
                depth -= 1;
                continue;
            };
            let number = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
            writeln!(
                out,
                "{:indent$}{number}{}",
                "",
                self.caption(node),
                indent = 2 * depth.min(DEEPEST_INDENT)
            )?;
            depth += usize::from(node.terminal().is_none());
        }
        Ok(())
    }

    fn dot(&self, out: &mut impl Write, tree: &Cst<'_>) -> io::Result<()> {
        writeln!(out, "digraph tree {{\n  ordering=out;\n  node [fontname=\"monospace\"];")?;
        let mut parents = Vec::new();
        for (id, visit) in tree.root().walk().enumerate() {
            let (Visit::Enter(node) | Visit::Token(node)) = visit else {
                parents.pop();
                continue;
            };
            let label: String = self.caption(node).chars().take(200).collect();
            let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            writeln!(
                out,
                "  n{id} [shape={}, label=\"{label}\"];",
                if node.terminal().is_some() { "box" } else { "plaintext" }
            )?;
            parents.last().map_or(Ok(()), |parent| writeln!(out, "  n{parent} -> n{id};"))?;
            parents.extend(node.terminal().is_none().then_some(id));
        }
        writeln!(out, "}}")
    }

    fn json(
        &self,
        out: &mut impl Write,
        tree: Option<&Cst<'_>>,
        refused: Option<&ParseError>,
        repaired: Option<&[RepairedError]>,
    ) -> io::Result<()> {
        if let Some(error) = refused {
            return writeln!(out, "{}", json!({ "error": self.error_json(error) }));
        }
        write!(out, "{{\"tree\":{}", if tree.is_none() { "null" } else { "" })?;
        let mut is_first = true;
        for visit in tree.iter().flat_map(|tree| tree.root().walk()) {
            let comma = if is_first { "" } else { "," };
            match visit {
                Visit::Enter(node) => write!(
                    out,
                    "{comma}{{\"rule\":{},\"label\":{},\"children\":[",
                    json!(node.name()),
                    json!(node.label())
                )?,
                Visit::Token(node) if node.range().is_empty() => write!(
                    out,
                    "{comma}{}",
                    json!({ "terminal": node.name(), "text": "", "inserted": true })
                )?,
                Visit::Token(node) => write!(
                    out,
                    "{comma}{}",
                    json!({ "terminal": node.name(), "text": self.text_of(node) })
                )?,
                Visit::Leave(_) => write!(out, "]}}")?,
            }
            is_first = matches!(visit, Visit::Enter(_));
        }
        if let Some(errors) = repaired {
            write!(
                out,
                ",\"errors\":{}",
                errors.iter().map(|error| self.repair_json(error)).collect::<Value>()
            )?;
        }
        writeln!(out, "}}")
    }

    fn error_json(&self, error: &ParseError) -> Value {
        let at = self.location(error);
        // The reader of tokens does not count, so its errors learn their place here.
        let words_before = || self.text[..error.range().start].split_whitespace().count();
        let is_uncounted = self.is_tokens && error.found().is_none() && error.token_index() == 0;
        json!({
            "at": if is_uncounted { words_before() } else { error.token_index() },
            "found": error.found(),
            "expected": error.expected().collect::<Vec<_>>(),
            "message": error.message(),
            "line": at.line,
            "column": at.column,
        })
    }

    fn repair_json(&self, repaired: &RepairedError) -> Value {
        let step = |step: &RepairStep| match step {
            RepairStep::Insert(name) => json!({ "insert": name }),
            RepairStep::Delete(name) => json!({ "delete": name }),
            RepairStep::Shift(name) => json!({ "shift": name }),
            RepairStep::Pop(name) => json!({ "pop": name }),
            _ => Value::Null,
        };
        let mut error = self.error_json(repaired.error());
        error["repair"] = repaired.repair().iter().map(step).collect();
        error["description"] = repaired.description().into();
        error
    }
}
