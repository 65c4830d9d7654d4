//! Saying what a grammar lacks to read text.
//!
//! A grammar that was imported from yacc has literals for its punctuation, but no patterns for
//! terminals such as `NUM`, and no `skip`. Valid text then fails with "unrecognised text", which
//! blames the input. Such a grammar can still read some text, so the notes wait for an error that
//! they may explain, and each is given once in a run.

use std::collections::BTreeSet;

use gazelle_gen::grammar::{Grammar, Symbol, TerminalId};
use gazelle_gen::syntax;
use gazelle_runtime::dynamic::Language;
use gazelle_runtime::{ErrorKind, ParseError};

use crate::io::{Failure, Outcome};

/// The most terminals that a note lists by name.
const LISTED: usize = 8;

/// What a grammar lacks, and has not been reported yet.
pub struct MissingPatterns<'g> {
    /// The terminals that a rule uses and that have no pattern, in the order of their declaration.
    terminals: Vec<&'g str>,
    /// The pattern to suggest, if the grammar has no `skip`.
    skip: Option<&'static str>,
}

impl<'g> MissingPatterns<'g> {
    /// Fails if no terminal has a pattern, since then no token can be read.
    pub fn of(grammar: &'g Grammar, language: &Language) -> Outcome<Self> {
        let used: BTreeSet<Symbol> =
            grammar.alternatives().values().flat_map(|each| each.symbols.iter().copied()).collect();
        let is_needed =
            |id| id >= TerminalId::FIRST_DECLARED && used.contains(&Symbol::Terminal(id));
        let terminals: Vec<&str> = (grammar.terminals().iter())
            .filter(|&(id, terminal)| !terminal.is_lexed() && is_needed(id))
            .map(|(_, terminal)| terminal.name.as_str())
            .collect();
        if grammar.terminals().values().all(|terminal| terminal.pattern.is_none()) {
            return Err(Failure::usage(format_args!(
                "no terminal of this grammar has a pattern, so it cannot read text\n{}",
                help(terminals.first().unwrap_or(&"NAME"))
            )));
        }
        // Where a line break is a token, `\s+` would swallow it along with the spaces before it.
        let reads_line_breaks = matches!(language.lex("\n").next(), Some(Ok(_)) | None);
        let space = if reads_line_breaks { r"/[ \t]+/" } else { r"/\s+/" };
        let lacks_skip = syntax::parse(grammar.source())?.skips.is_empty();
        Ok(Self { terminals, skip: lacks_skip.then_some(space) })
    }

    /// A note on what may have caused `error` in `text`, unless it has been given before.
    pub fn explain(&mut self, error: &ParseError, text: &str) -> Option<String> {
        let is_unrecognised = error.kind() == ErrorKind::InvalidText;
        // A keyword that has no literal lexes as a name, and the error comes some tokens later.
        let is_unexpected = error.kind() == ErrorKind::UnexpectedToken;
        let mut notes = Vec::new();
        if (is_unrecognised || is_unexpected) && !self.terminals.is_empty() {
            notes.push(note_on_terminals(&std::mem::take(&mut self.terminals)));
        }
        let has_space =
            || text.get(error.range()).is_some_and(|text| text.contains(char::is_whitespace));
        if let Some(pattern) = self.skip.take_if(|_| is_unrecognised && has_space()) {
            notes.push(format!(
                "note: the grammar has no `skip`, so white space is not ignored\n  \
                 = help: to ignore it, add `skip {pattern};`"
            ));
        }
        (!notes.is_empty()).then(|| notes.join("\n"))
    }
}

fn note_on_terminals(terminals: &[&str]) -> String {
    let subject = match terminals {
        [only] => format!("the terminal {only} has no pattern, so the lexer never produces it"),
        _ => {
            let (listed, rest) = terminals.split_at(terminals.len().min(LISTED));
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            format!(
                "these terminals have no pattern, so the lexer never produces them: {}{more}",
                listed.join(", ")
            )
        }
    };
    format!("note: {subject}\n{}", help(terminals[0]))
}

fn help(terminal: &str) -> String {
    format!(
        "  = help: give patterns in `terminals`, as in `{terminal} = \"text\"` or `{terminal} = /regex/`\n  \
         = help: or pass --tokens, and give the names of terminals in place of text"
    )
}
