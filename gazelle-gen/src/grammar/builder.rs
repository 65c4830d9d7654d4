//! A grammar built in code.

use std::fmt::Write;

use super::Grammar;
use crate::diagnostic::{Diagnostic, Diagnostics, Source};
use crate::syntax::{self, Associativity, ConflictKind, Modifier};

/// Builds a grammar from names. It writes the grammar's text, so that messages have lines to show.
///
/// ```
/// use gazelle_gen::grammar::{Alt, Builder, TerminalSpec};
/// use gazelle_gen::syntax::Associativity;
///
/// let grammar = Builder::new()
///     .start("sum")
///     .terminal(TerminalSpec::new("NUM").with_value().pattern("[0-9]+"))
///     .terminal(TerminalSpec::new("PLUS").literal("+"))
///     .precedence(Associativity::Left, 1, ["PLUS"])
///     .rule("sum", [Alt::new(["sum", "PLUS", "sum"]).label("add"), Alt::new(["NUM"])])
///     .build()?;
/// assert_eq!(grammar.rules().values().next().map(|rule| rule.alternatives.len()), Some(2));
/// # Ok::<(), gazelle_gen::diagnostic::Diagnostics>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    text: String,
    bad_names: Vec<String>,
}

/// A terminal for a [`Builder`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TerminalSpec {
    name: String,
    modifier: Option<Modifier>,
    has_value: bool,
    pattern: Option<String>,
}

/// An alternative for a [`Builder`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Alt {
    symbols: Vec<String>,
    precedence: Option<String>,
    prefer: bool,
    label: Option<String>,
}

impl Builder {
    /// An empty grammar.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a start rule.
    pub fn start(mut self, rule: &str) -> Self {
        let rule = self.name(rule);
        self.line(format_args!("start {rule};"))
    }

    /// Adds a terminal.
    pub fn terminal(mut self, terminal: TerminalSpec) -> Self {
        let modifier = terminal
            .modifier
            .map_or_else(String::new, |modifier| format!("{} ", modifier.keyword()));
        let name = self.name(&terminal.name);
        let value = if terminal.has_value { ": _" } else { "" };
        let pattern = terminal.pattern.map_or_else(String::new, |pattern| format!(" = {pattern}"));
        self.line(format_args!("terminals {{ {modifier}{name}{value}{pattern} }}"))
    }

    /// Adds a pattern that the lexer passes over.
    pub fn skip(self, pattern: &str) -> Self {
        self.line(format_args!("skip {};", slashed(pattern)))
    }

    /// Adds a line of precedence. Higher levels bind tighter.
    pub fn precedence<'a>(
        mut self,
        associativity: Associativity,
        level: u32,
        members: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let members: Vec<String> = members.into_iter().map(|member| self.name(member)).collect();
        self.line(format_args!(
            "precedence {{ {} {level} {}; }}",
            associativity.keyword(),
            members.join(", ")
        ))
    }

    /// Allows exactly `count` unresolved conflicts of one kind.
    pub fn expect(self, count: usize, kind: ConflictKind) -> Self {
        self.line(format_args!("expect {count} {};", kind.keyword()))
    }

    /// Adds a rule.
    pub fn rule(mut self, name: &str, alternatives: impl IntoIterator<Item = Alt>) -> Self {
        let name = self.name(name);
        let alternatives: Vec<String> =
            alternatives.into_iter().map(|alternative| self.alternative(&alternative)).collect();
        self.line(format_args!("{name} = {};", alternatives.join("\n    | ")))
    }

    /// Checks the grammar.
    ///
    /// # Errors
    ///
    /// As [`Grammar::read`], and for a name that could not stand in a `.gzl` file.
    pub fn build(&self) -> Result<Grammar, Diagnostics> {
        let source = Source::new("grammar", &self.text);
        if self.bad_names.is_empty() {
            return Grammar::read(&source);
        }
        let error = |name: &String| {
            Diagnostic::error(format!("{name:?} is no name"))
                .help("names are ASCII letters, digits and `_`")
        };
        Err(Diagnostics::new(&source, self.bad_names.iter().map(error).collect()))
    }

    fn alternative(&mut self, alternative: &Alt) -> String {
        let mut words: Vec<String> =
            alternative.symbols.iter().map(|symbol| self.name(symbol)).collect();
        if words.is_empty() {
            words.push("_".into());
        }
        let mut name_or_blank =
            |name: &String| if name == "_" { name.clone() } else { self.name(name) };
        words.extend(
            alternative.precedence.as_ref().map(|level| format!("@prec({})", name_or_blank(level))),
        );
        words.extend(alternative.prefer.then(|| "@prefer".into()));
        words
            .extend(alternative.label.as_ref().map(|label| format!("=> {}", name_or_blank(label))));
        words.join(" ")
    }

    fn name(&mut self, name: &str) -> String {
        if !syntax::is_name(name) {
            self.bad_names.push(name.into());
        }
        name.into()
    }

    fn line(mut self, line: std::fmt::Arguments<'_>) -> Self {
        _ = writeln!(self.text, "{line}");
        self
    }
}

impl TerminalSpec {
    /// A terminal with no value and no pattern.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Its tokens carry a value.
    pub fn with_value(self) -> Self {
        Self { has_value: true, ..self }
    }

    /// It is declared `prec`, `shift`, `reduce` or `conflict`.
    pub fn modifier(self, modifier: Modifier) -> Self {
        Self { modifier: Some(modifier), ..self }
    }

    /// The lexer matches this text for it.
    pub fn literal(self, text: &str) -> Self {
        Self { pattern: Some(syntax::quote(text, '"')), ..self }
    }

    /// The lexer matches this regular expression for it.
    pub fn pattern(self, regex: &str) -> Self {
        Self { pattern: Some(slashed(regex)), ..self }
    }
}

impl Alt {
    /// An alternative of the terminals and rules of these names.
    pub fn new<'a>(symbols: impl IntoIterator<Item = &'a str>) -> Self {
        Self { symbols: symbols.into_iter().map(String::from).collect(), ..Self::default() }
    }

    /// `=> label`.
    pub fn label(self, label: &str) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// `@prec(level)`.
    pub fn precedence(self, level: &str) -> Self {
        Self { precedence: Some(level.into()), ..self }
    }

    /// `@prefer`.
    pub fn prefer(self) -> Self {
        Self { prefer: true, ..self }
    }
}

/// `regex` between slashes, with nothing in it that could end it or start a comment.
fn slashed(regex: &str) -> String {
    let mut text =
        String::from(if regex.is_empty() || regex.starts_with('*') { "/()" } else { "/" });
    let mut escaped = false;
    for character in regex.chars() {
        if !escaped && matches!(character, '/' | '\n' | '\r') {
            text.push('\\');
        }
        text.push(match character {
            '\n' => 'n',
            '\r' => 'r',
            other => other,
        });
        escaped = !escaped && character == '\\';
    }
    text + "/"
}
