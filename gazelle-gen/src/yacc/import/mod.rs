//! From yacc to `.gzl`.
//!
//! The grammar is written once as it stands, and compiled. That shows every cell in which actions
//! compete, so `plan` can add just the marks that make Gazelle settle them as yacc does.

mod alias;
mod end;
mod labels;
mod lexer;
mod names;
mod plan;
mod tokens;
mod write;

use super::cells::{self, Winner};
use super::model::{Class, RuleNumber, SymbolId, YaccFile};
use super::read;
use crate::diagnostic::{Diagnostic, Diagnostics, Source, has_errors};
use crate::flex::Lexer;
use crate::grammar::{Grammar, ProductionId, Symbol, TerminalId};
use crate::index::{Map, Set};
use crate::syntax::ConflictKind;
use crate::{Compiled, Settings, compile};
use lexer::LexerFile;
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
    /// The same for the flex file, if one was given.
    pub lexer_warnings: Option<Diagnostics>,
    /// The number of actions that were left behind.
    pub actions: usize,
    /// The number of unresolved conflicts, which the text declares with `expect`.
    pub conflicts: usize,
    /// The terminals that the rules use and that need a pattern before text can be parsed.
    pub without_pattern: Vec<String>,
    /// The terminals whose alias is a word that was taken for their text, each with that text. Those
    /// whose name differs from it come first. With a flex file there are none.
    pub guessed_literals: Vec<(String, String)>,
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
    import_files(name, bytes, None, settings)
}

/// Translates a yacc file as [`import`] does, together with the flex file that makes its tokens.
///
/// The grammar's lexer gives the tokens that flex's does, except where one of
/// [`lexer_warnings`](Imported::lexer_warnings) says otherwise.
///
/// ```
/// use gazelle_gen::{Settings, yacc};
///
/// let grammar = b"%token NUM \n %% \n sum: sum '+' NUM | NUM";
/// let lexer = b"%%\n[0-9]+ return NUM;\n. return yytext[0];\n";
/// let imported = yacc::import_with_lexer("sum.y", grammar, "sum.l", lexer, &Settings::default())?;
/// assert!(imported.text.contains("NUM = /[0-9]+/"));
/// assert!(imported.without_pattern.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`import`], and for a mistake in the flex file.
pub fn import_with_lexer(
    name: &str,
    bytes: &[u8],
    lexer_name: &str,
    lexer_bytes: &[u8],
    settings: &Settings,
) -> Result<Imported, Diagnostics> {
    import_files(name, bytes, Some(LexerFile { name: lexer_name, bytes: lexer_bytes }), settings)
}

fn import_files(
    name: &str,
    bytes: &[u8],
    lexer_file: Option<LexerFile<'_>>,
    settings: &Settings,
) -> Result<Imported, Diagnostics> {
    let (mut messages, mut lexer_warnings) = (Vec::new(), None);
    let mut guessed_literals = Vec::new();
    let source = read::decode(name, bytes, &mut messages)?;
    let translated = match read::read(source.text(), &mut messages) {
        Ok(mut file) if !has_errors(&messages) => {
            let lexer =
                lexer_file.map(|it| lexer::translate(it, &mut file, settings)).transpose()?;
            let (lexer, warnings) = lexer.unzip();
            lexer_warnings = warnings;
            end::remove(&mut file, &mut messages);
            let lexer = lexer_file.map(|it| it.name).zip(lexer.as_ref());
            if lexer.is_none() {
                guessed_literals = guesses(&file);
            }
            let translated = translate(&file, name, lexer, settings, &mut messages);
            translated.map(|(text, compiled)| (text, compiled, file.actions))
        }
        unread => match read::lex_file::recognise(name, source.text()) {
            Some(error) => return Err(Diagnostics::new(&source, vec![error])),
            None => Err(unread.err().into_iter().collect()),
        },
    };
    match translated {
        Ok((text, compiled, actions)) => Ok(Imported {
            text,
            warnings: Diagnostics::new(&source, messages),
            lexer_warnings,
            actions,
            conflicts: compiled.automaton().conflicts().len(),
            without_pattern: without_pattern(compiled.grammar()),
            guessed_literals,
        }),
        Err(errors) => Err(Diagnostics::new(&source, [errors, messages].concat())),
    }
}

/// The text and its parser. Warnings go to `messages`.
fn translate(
    file: &YaccFile,
    name: &str,
    lexer: Option<(&str, &Lexer)>,
    settings: &Settings,
    messages: &mut Vec<Diagnostic>,
) -> Result<(String, Compiled), Vec<Diagnostic>> {
    let mut names = Names::choose(file);
    if let Some((_, lexer)) = lexer {
        names.retain_literals(|id, text| lexer.is_literal_of(text, lexer::token(id)));
    }
    let mut plan = Plan::plain(file);
    let mut written = write::body(file, &names, &plan, lexer);
    let mut compiled = build(&written, settings)?;
    let mut contests = contests(file, &names, &written, &compiled);
    // Only a shift can be forbidden, and no shift is left of the end of input.
    let is_forbidden = |contest: &mut Contest| {
        !contest.can_shift && plan::in_yacc(file, contest) == Winner::Nobody
    };
    if let Some(contest) = contests.extract_if(.., is_forbidden).last() {
        messages.push(
            Diagnostic::warning("`%nonassoc` on the end of input has no equal in Gazelle")
                .at(file.rules[contest.rules[0]].span)
                .note("Bison refuses an input that ends here, and the imported grammar accepts it"),
        );
    }
    if plan.follow_yacc(file, &mut names, &contests) {
        written = write::body(file, &names, &plan, lexer);
        compiled = build(&written, settings)?;
    }
    let counts = ConflictKind::ALL.map(|kind| (kind, compiled.automaton().count(kind)));
    Ok((write::heading(file, name, &counts) + &written.text, compiled))
}

fn guesses(file: &YaccFile) -> Vec<(String, String)> {
    let names = Names::choose(file);
    let guess = |(id, symbol)| {
        let literal = names.literal(id).filter(|text| tokens::is_guess(symbol, text))?;
        Some((names.of(id).to_string(), literal.to_string()))
    };
    let mut guesses: Vec<(String, String)> = file.symbols.iter().filter_map(guess).collect();
    guesses.sort_by_cached_key(|(name, text)| name.to_lowercase().contains(&text.to_lowercase()));
    guesses
}

fn without_pattern(grammar: &Grammar) -> Vec<String> {
    let used: Set<Symbol> =
        grammar.productions().values().flat_map(|each| each.symbols.iter().copied()).collect();
    (grammar.declared_terminals())
        .filter(|&(id, terminal)| {
            terminal.pattern.is_none() && used.contains(&Symbol::Terminal(id))
        })
        .map(|(_, terminal)| terminal.name.clone())
        .collect()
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
    let end = (file.symbols.iter())
        .find(|(_, symbol)| symbol.class == Class::End && symbol.rank.is_some())
        .map(|(id, _)| id);
    let number = |&production: &ProductionId| -> Option<RuleNumber> {
        written
            .alternatives
            .get(grammar.productions()[production].alternative().index())
            .copied()?
    };
    let contest = |cell: cells::Cell| {
        let token = match cell.terminal {
            TerminalId::END => end.as_ref(),
            other => tokens.get(grammar.name(Symbol::Terminal(other))),
        };
        let mut rules: Vec<RuleNumber> = cell.reductions.iter().filter_map(number).collect();
        rules.sort_unstable();
        let token = token.and_then(|&id| file.symbols[id].rank);
        Contest { token, can_shift: cell.can_shift, rules }
    };
    cells::contested(compiled.automaton()).into_iter().map(contest).collect()
}
