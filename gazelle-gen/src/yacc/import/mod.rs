//! From yacc to `.gzl`.
//!
//! The grammar is written once as it stands, and compiled. That shows every cell in which actions
//! compete, so `plan` can add just the marks that make Gazelle settle them as yacc does.

mod labels;
mod names;
mod plan;
mod tokens;
mod write;

use super::model::{RuleNumber, SymbolId, YaccFile};
use super::{cells, read};
use crate::diagnostic::{Diagnostic, Diagnostics, Source, has_errors};
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::index::Map;
use crate::syntax::ConflictKind;
use crate::{Compiled, Settings, compile};
use names::Names;
use plan::{Contest, Plan};
use write::Written;

/// A yacc grammar as a `.gzl` file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The text of the `.gzl` file. It generates as it is.
    pub text: String,
    /// What could not be carried over, with its place in the yacc file.
    pub warnings: Diagnostics,
    /// The number of actions that were left behind.
    pub actions: usize,
    /// The number of unresolved conflicts, which the text declares with `expect`.
    pub conflicts: usize,
}

/// Translates a file of yacc, Bison, goyacc or grmtools, which messages call `name`.
///
/// The result parses as Bison's canonical LR(1) parser for that file does. The bytes are UTF-8,
/// Latin-1, or UTF-16 with a byte-order mark.
///
/// # Errors
///
/// For a mistake in the file, a rule that derives itself, and a grammar that passes a limit.
pub fn import(name: &str, bytes: &[u8], settings: &Settings) -> Result<Imported, Diagnostics> {
    let mut messages = Vec::new();
    let source = read::decode(name, bytes, &mut messages)?;
    let translated = match read::read(source.text(), &mut messages) {
        Err(error) => Err(vec![error]),
        Ok(_) if has_errors(&messages) => Err(Vec::new()),
        Ok(file) => translate(&file, name, settings).map(|result| (result, file.actions)),
    };
    match translated {
        Ok(((text, conflicts), actions)) => {
            Ok(Imported { text, warnings: Diagnostics::new(&source, messages), actions, conflicts })
        }
        Err(errors) => Err(Diagnostics::new(&source, [errors, messages].concat())),
    }
}

/// The text, and the number of its unresolved conflicts.
fn translate(
    file: &YaccFile,
    name: &str,
    settings: &Settings,
) -> Result<(String, usize), Vec<Diagnostic>> {
    let mut names = Names::choose(file);
    let mut plan = Plan::plain(file);
    let mut written = write::body(file, &names, &plan);
    let mut compiled = build(&written, settings)?;
    let contests = contests(file, &names, &written, &compiled);
    if plan.follow_yacc(file, &mut names, &contests) {
        written = write::body(file, &names, &plan);
        compiled = build(&written, settings)?;
    }
    let counts = ConflictKind::ALL.map(|kind| (kind, compiled.automaton().count(kind)));
    let text = write::heading(file, name, &counts) + &written.text;
    Ok((text, compiled.automaton().conflicts().len()))
}

/// Errors are moved to the place in the yacc file that their line was written from.
fn build(written: &Written, settings: &Settings) -> Result<Compiled, Vec<Diagnostic>> {
    let relocate = |errors: Diagnostics| {
        let errors = errors.iter().filter(|error| has_errors(std::slice::from_ref(error)));
        let moved = errors.map(|error| {
            let moved =
                error.helps().iter().fold(Diagnostic::error(error.message()), Diagnostic::help);
            match error.span().and_then(|span| written.origin(span)) {
                Some(span) => moved.at(span),
                None => moved,
            }
        });
        moved.collect()
    };
    Grammar::read(&Source::new("the imported grammar", &written.text))
        .and_then(|grammar| compile(grammar, settings))
        .map_err(relocate)
}

/// The contested cells, in the terms of the yacc file.
fn contests(
    file: &YaccFile,
    names: &Names,
    written: &Written,
    compiled: &Compiled,
) -> Vec<Contest> {
    let grammar = compiled.grammar();
    let tokens: Map<&str, SymbolId> = file.symbols.ids().map(|id| (names.of(id), id)).collect();
    let number = |&production: &ProductionId| -> Option<RuleNumber> {
        written
            .alternatives
            .get(grammar.productions()[production].alternative().index())
            .copied()?
    };
    let contest = |cell: cells::Cell| {
        let token = tokens.get(grammar.name(Symbol::Terminal(cell.terminal)));
        let mut rules: Vec<RuleNumber> = cell.reductions.iter().filter_map(number).collect();
        rules.sort_unstable();
        let token = token.and_then(|&id| file.symbols[id].rank);
        Contest { token, can_shift: cell.can_shift, rules }
    };
    cells::contested(compiled.automaton()).into_iter().map(contest).collect()
}
