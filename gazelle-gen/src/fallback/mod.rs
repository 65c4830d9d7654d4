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
mod search;

use gazelle_runtime::dynamic::{Language, Token};

pub(crate) use forks::shared_tokens;

use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::{Grammar, TerminalId};
use crate::lr::{Automaton, Item};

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

/// `language` makes the finished parser, and is called only if there is something to try on it.
pub(crate) fn warnings(
    grammar: &Grammar,
    automaton: &Automaton,
    language: impl Fn() -> Language,
) -> Vec<Diagnostic> {
    let is_checked = |id: TerminalId| {
        !grammar.allowed.covers(Lint::ReservedWord, grammar.terminals[id].declaration())
    };
    let pairs: Vec<(TerminalId, TerminalId)> = (grammar.terminals.ids())
        .flat_map(|keyword| grammar.fallbacks(keyword).map(move |target| (keyword, target)))
        .filter(|&(keyword, target)| is_checked(keyword) && is_checked(target))
        .take(search::MOST_PAIRS)
        .collect();
    if pairs.is_empty() {
        return Vec::new();
    }
    let mut finished = None;
    let losses = search::losses(grammar, automaton, &pairs, |loss| {
        let language = finished.get_or_insert_with(&language);
        let parses = |terminal| parses(grammar, language, loss, terminal);
        parses(loss.target) && !parses(loss.keyword)
    });
    message::warnings(grammar, &losses)
}

/// Whether the sentence of `loss` parses as text does, with a lexeme of `terminal` at its position.
fn parses(grammar: &Grammar, language: &Language, loss: &Loss, terminal: TerminalId) -> bool {
    let start = language.start(&grammar.rules[grammar.starts[loss.start].rule].name);
    let mut parser = language.event_parser(start.unwrap_or_default());
    let mut lexemes = loss.sentence.clone();
    lexemes[loss.position] = terminal;
    lexemes.into_iter().all(|lexeme| {
        let reading = grammar.reading(lexeme, |terminal| parser.accepts(Token::new(terminal)));
        reading.is_some_and(|terminal| parser.push(Token::new(terminal)).is_ok())
    }) && parser.is_complete()
}
