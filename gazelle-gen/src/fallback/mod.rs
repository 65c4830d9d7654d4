//! Warns of the sentences that are lost because a keyword is not read as its `fallback`.
//!
//! A keyword falls back only where the parser refuses it. Where the keyword and its fallback are
//! both accepted, the keyword wins, whatever comes next:
//!
//! ```text
//! SHOW = "show" fallback NAME
//! stmt = SHOW NAME | NAME "=" NAME;        `x = y` parses, and `show = y` does not
//! ```
//!
//! A `contextual` keyword loses sentences in the same way. A pattern that matches its text too
//! counts as its fallback here.
//!
//! That both are accepted is no fault in itself, since the rules may list the keyword as a name.
//! So `search` looks for a sentence that is really lost, among the stacks that `contexts` gives.
//! It runs on `machine`, a light copy of the parser. Each find is then tried on the finished parser,
//! so no warning is false. The search has a budget, and can miss a loss.
//!
//! `forks` does the same for the token that the parses of a fork have to share.

mod contexts;
mod forks;
mod machine;
mod message;
mod remedy;
mod search;

use gazelle_runtime::dynamic::{Language, Token};

pub(crate) use forks::shared_tokens;

use crate::Compiled;
use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::{Grammar, TerminalId};
use crate::index::IndexVec;
use crate::lr::Item;

/// A sentence that parses with `target` at `position`, but not with `keyword` there.
struct Loss {
    keyword: TerminalId,
    target: TerminalId,
    /// An index into the grammar's start rules.
    start: usize,
    /// With `target` at `position`.
    sentence: Vec<TerminalId>,
    position: usize,
    /// The items that have just read `target`, and have no counterpart that reads `keyword`.
    items: Vec<Item>,
}

/// For each terminal, the others that its text is read as where it is refused, in the order of trial.
struct Readings(IndexVec<TerminalId, Vec<TerminalId>>);

impl Readings {
    fn new(compiled: &Compiled) -> Self {
        let grammar = &compiled.grammar;
        let others = |keyword: TerminalId| {
            let mut others: Vec<TerminalId> = grammar.fallbacks(keyword).collect();
            for pattern in compiled.lexer.patterns_behind(grammar, keyword) {
                for other in [pattern].into_iter().chain(grammar.fallbacks(pattern)) {
                    others.extend((other != keyword && !others.contains(&other)).then_some(other));
                }
            }
            others
        };
        Self(grammar.terminals.ids().map(others).collect())
    }

    /// `lexeme` itself, and then the others.
    fn of(&self, lexeme: TerminalId) -> impl Iterator<Item = TerminalId> {
        [lexeme].into_iter().chain(self.0[lexeme].iter().copied())
    }
}

pub(crate) fn warnings(compiled: &Compiled) -> Vec<Diagnostic> {
    let (grammar, readings) = (&compiled.grammar, &Readings::new(compiled));
    let is_checked = |id: TerminalId| {
        !grammar.allowed.covers(Lint::ReservedWord, grammar.terminals[id].declaration())
    };
    let pairs: Vec<(TerminalId, TerminalId)> = (grammar.terminals.ids())
        .flat_map(|keyword| readings.of(keyword).skip(1).map(move |target| (keyword, target)))
        .filter(|&(keyword, target)| is_checked(keyword) && is_checked(target))
        .take(search::MOST_PAIRS)
        .collect();
    if pairs.is_empty() {
        return Vec::new();
    }
    let mut finished = None;
    let losses = search::losses(grammar, &compiled.automaton, readings, &pairs, |loss| {
        let language = finished.get_or_insert_with(|| compiled.language());
        let parses = |terminal| parses(grammar, language, readings, loss, terminal);
        parses(loss.target) && !parses(loss.keyword)
    });
    message::warnings(compiled, &losses)
}

/// Whether the sentence of `loss` parses as text does, with a lexeme of `terminal` at its position.
fn parses(
    grammar: &Grammar,
    language: &Language,
    readings: &Readings,
    loss: &Loss,
    terminal: TerminalId,
) -> bool {
    let start = language.start(&grammar.rules[grammar.starts[loss.start].rule].name);
    let mut parser = language.event_parser(start.unwrap_or_default());
    let mut lexemes = loss.sentence.clone();
    lexemes[loss.position] = terminal;
    lexemes.into_iter().all(|lexeme| {
        let reading = readings.of(lexeme).find(|&terminal| parser.accepts(Token::new(terminal)));
        reading.is_some_and(|terminal| parser.push(Token::new(terminal)).is_ok())
    }) && parser.is_complete()
}
