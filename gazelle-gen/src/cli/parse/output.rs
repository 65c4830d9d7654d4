//! Trees and errors as text, JSON and dot. None of these recurses, so any depth can be printed.

use std::io::{self, Write};

use gazelle_gen::grammar::Grammar;
use gazelle_runtime::diagnostic::Label;
use gazelle_runtime::dynamic::{Cst, CstNode, Visit};
use gazelle_runtime::{ErrorKind, Location, ParseError, RepairedError};
use gazelle_syntax::{Kind, WalkEvent};

use super::drawing::{self, Step};
use super::tokens::Word;
use super::{MOST_PARSES, Parsed, SyntaxNode, SyntaxTree, inserted, json};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
}

pub struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub format: Format,
    pub name: &'a str,
    pub text: &'a str,
    /// The lines of the file before `text`.
    pub lines_before: usize,
    pub is_tokens: bool,
    pub explains: bool,
}

impl Printer<'_> {
    /// Returns whether the input was valid.
    pub fn print(&self, out: &mut impl Write, parsed: &Parsed<'_>) -> io::Result<bool> {
        if let (Format::Text | Format::Dot, Parsed::All(count, trees)) = (self.format, parsed) {
            return self.all(out, *count, trees).map(|()| true);
        }
        let inserted = match parsed {
            Parsed::Recovered(Some(tree), errors) => inserted::tokens(self.grammar, tree, errors),
            _ => Vec::new(),
        };
        if self.format == Format::Json {
            self.json(out, parsed, &inserted)?;
        } else if let Parsed::Syntax(tree) = parsed {
            self.draw(out, self.syntax_steps(tree))?;
        } else if let Some(tree) = parsed.tree() {
            self.draw(out, self.steps(tree, &inserted))?;
        }
        for (error, repair) in parsed.errors().filter(|_| self.format != Format::Json) {
            out.flush()?;
            crate::io::complain(&self.message(error, repair));
        }
        Ok(parsed.errors().next().is_none())
    }

    /// An error as the language's users see it, and under `--explain` as its grammar does.
    fn message(&self, error: &ParseError, repair: Option<&RepairedError>) -> String {
        let at = self.location(error);
        let (mut diagnostic, in_grammar) = match repair {
            Some(repaired) => {
                let repaired = repaired.clone().with_location(at);
                (repaired.diagnostic(self.text), repaired.to_string())
            }
            None => {
                let error = error.clone().with_location(at);
                (error.diagnostic(self.text), error.to_string())
            }
        };
        if self.is_tokens {
            // This input is written in the names of terminals, so advice on its text would mislead.
            diagnostic.title = error.message().into();
            diagnostic.labels = vec![Label::new(error.range(), "")];
            diagnostic.labels.extend(error.unclosed().map(|it| Label::new(it, "opened here")));
            diagnostic.help.retain(|_| error.kind() == ErrorKind::DepthLimit);
        }
        let shown = diagnostic.render(self.name);
        if self.explains { format!("{shown}\nnote: {in_grammar}") } else { shown }
    }

    fn location(&self, error: &ParseError) -> Location {
        let within =
            error.location().unwrap_or_else(|| Location::of(self.text, error.range().start));
        Location { line: within.line + self.lines_before, ..within }
    }

    fn all(&self, out: &mut impl Write, count: u64, trees: &[Cst<'_>]) -> io::Result<()> {
        let comment = if self.format == Format::Dot { "// " } else { "" };
        let counted = match count {
            1 => "1 parse".into(),
            MOST_PARSES => format!("{count} parses or more"),
            _ => format!("{count} parses"),
        };
        writeln!(out, "{comment}{counted}")?;
        for (number, tree) in (1..).zip(trees) {
            writeln!(out, "\n{comment}parse {number}:")?;
            self.draw(out, self.steps(tree, &[]))?;
        }
        Ok(())
    }

    fn text_of(&self, token: CstNode<'_>) -> &str {
        let text = self.text.get(token.range()).unwrap_or("");
        if self.is_tokens { Word::new(text).text } else { text }
    }

    fn caption(&self, node: CstNode<'_>, is_inserted: bool) -> String {
        let caption = match (node.label(), self.text_of(node)) {
            (Some(label), _) => format!("{} => {label}", node.name()),
            (None, _) if is_inserted => format!("{} (inserted)", node.name()),
            (None, "") => node.name().into(),
            (None, text) => format!("{} {text:?}", node.name()),
        };
        node.field_name().map(|name| format!("{name}: ")).unwrap_or_default() + &caption
    }

    fn draw(&self, out: &mut impl Write, steps: impl Iterator<Item = Step>) -> io::Result<()> {
        match self.format {
            Format::Dot => drawing::dot(out, steps),
            _ => drawing::outline(out, steps),
        }
    }

    /// `inserted` has a flag for each token, or is empty if none was inserted.
    fn steps(&self, tree: &Cst<'_>, inserted: &[bool]) -> impl Iterator<Item = Step> {
        let mut flags = inserted.iter();
        tree.root().walk().map(move |visit| match visit {
            Visit::Enter(node) => Step::Enter(self.caption(node, false)),
            Visit::Token(node) => Step::Leaf(self.caption(node, flags.next() == Some(&true))),
            Visit::Leave(_) => Step::Leave,
        })
    }

    fn syntax_caption(&self, node: SyntaxNode<'_>) -> String {
        let name = node.kind_name().unwrap_or_default();
        let what = match (node.kind(), node.label_name()) {
            (Kind::Node(_), Some(label)) => {
                format!("{} => {label}", node.rule_name().unwrap_or(name))
            }
            (Kind::Node(_), None) => node.rule_name().unwrap_or(name).into(),
            (Kind::Token(_), _) => name.into(),
            (Kind::Skipped(Some(_)), _) => format!("(skipped {name})"),
            (Kind::Skipped(None), _) => "(skipped)".into(),
            (Kind::Error, _) => "(error)".into(),
        };
        let content = match (node.is_leaf(), node.is_missing()) {
            (false, _) => String::new(),
            (true, true) => " (inserted)".into(),
            (true, false) => format!(" {:?}", &self.text[node.range()]),
        };
        let field = node.field_name().map(|name| format!("{name}: ")).unwrap_or_default();
        format!("{field}{what} {:?}{content}", node.range())
    }

    fn syntax_steps(&self, tree: &SyntaxTree<'_>) -> impl Iterator<Item = Step> {
        tree.root().walk().filter_map(|event| match event {
            WalkEvent::Enter(node) if node.is_leaf() => Some(Step::Leaf(self.syntax_caption(node))),
            WalkEvent::Enter(node) => Some(Step::Enter(self.syntax_caption(node))),
            WalkEvent::Leave(node) => (!node.is_leaf()).then_some(Step::Leave),
        })
    }

    fn json(&self, out: &mut impl Write, parsed: &Parsed<'_>, inserted: &[bool]) -> io::Result<()> {
        let errors = match parsed {
            Parsed::Refused(error) => return json::write_refused(out, self.error_json(error)),
            Parsed::All(count, trees) => {
                return json::write_all(out, *count, trees, |token| self.text_of(token));
            }
            Parsed::Syntax(tree) => {
                let errors = tree.errors().iter().map(|each| {
                    let range = Some(each.error().range().into());
                    json::Repaired::new(
                        json::Error { range, ..self.error_json(each.error()) },
                        each,
                    )
                });
                return json::write_syntax(out, tree, self.text, errors.collect());
            }
            Parsed::Tree(_) => None,
            Parsed::Recovered(_, errors) => Some(
                errors
                    .iter()
                    .map(|each| json::Repaired::new(self.error_json(each.error()), each))
                    .collect(),
            ),
        };
        json::write_accepted(out, parsed.tree(), inserted, |token| self.text_of(token), errors)
    }

    fn error_json<'e>(&self, error: &'e ParseError) -> json::Error<'e> {
        let Location { line, column } = self.location(error);
        // The reader of tokens does not count, so its errors learn their place here.
        let words_before = || self.text[..error.range().start].split_whitespace().count();
        let is_uncounted = self.is_tokens && error.found().is_none() && error.token_index() == 0;
        json::Error {
            at: if is_uncounted { words_before() } else { error.token_index() },
            found: error.found(),
            expected: error.expected().collect(),
            message: error.message(),
            line,
            column,
            range: None,
        }
    }
}
