//! `check`.

use gazelle_gen::diagnostic::{Diagnostics, Severity, Source};
use gazelle_gen::explain::{Examples, Explanation};
use gazelle_gen::grammar::{Grammar, Symbol, TerminalId};
use gazelle_gen::lr::Conflict;
use gazelle_gen::{Compiled, compile};
use serde::Serialize;

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Outcome};
use crate::progress;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFile,
    /// Do not search for examples of conflicts
    #[arg(long)]
    no_examples: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    construction: Construction,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub fn run(args: &Args) -> Outcome {
    let examples = if args.no_examples { Examples::Skip } else { Examples::Search };
    let path = &args.grammar.path;
    let (name, bytes) = (io::name(path), io::read_grammar(path)?);
    let settings = args.construction.apply(args.grammar.job()?.settings);
    let compiled = progress::showing("building the parser", || {
        compile(Grammar::read(&Source::decode(&name, &bytes)?)?, &settings)
    });
    let diagnostics = progress::showing("explaining conflicts", || {
        compiled.as_ref().map_or_else(Diagnostics::clone, |compiled| compiled.check(examples))
    });

    if args.format == Format::Json {
        let checked = progress::showing("explaining conflicts", || {
            CheckJson::new(compiled.as_ref().ok(), &diagnostics, examples)
        });
        let line = serde_json::to_string(&checked).expect("every key is a string");
        io::print(&format!("{line}\n"))?;
    } else {
        io::show(&diagnostics);
        if let Ok(compiled) = &compiled {
            let conflicts = match compiled.automaton().conflicts().len() {
                0 => "no conflicts".into(),
                1 => "1 unresolved conflict".into(),
                count => format!("{count} unresolved conflicts"),
            };
            let forks = match compiled.automaton().forks().len() {
                0 => String::new(),
                1 => ", 1 fork".into(),
                count => format!(", {count} forks"),
            };
            io::print(&format!(
                "{name}: {} states, {conflicts}{forks}\n",
                compiled.automaton().states().len()
            ))?;
        }
    }
    io::verdict(!diagnostics.has_errors())
}

/// What `check --format json` prints. Scripts read it, so keys may be added but never changed.
#[derive(Serialize)]
struct CheckJson<'a> {
    /// The number of states, or 0 if the grammar has a mistake that kept them from being built.
    states: usize,
    diagnostics: Vec<DiagnosticJson<'a>>,
    /// The unresolved conflicts, whether or not the grammar expects them.
    conflicts: Vec<ConflictJson<'a>>,
    /// The conflicts that the parser tries every way.
    forks: Vec<ConflictJson<'a>>,
}

#[derive(Serialize)]
struct DiagnosticJson<'a> {
    #[serde(with = "SeverityJson")]
    severity: Severity,
    message: &'a str,
    line: usize,
    column: usize,
    help: &'a [String],
}

#[derive(Serialize)]
#[serde(remote = "Severity", rename_all = "lowercase")]
enum SeverityJson {
    Error,
    Warning,
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    /// `shift/reduce` or `reduce/reduce`.
    kind: String,
    terminal: &'a str,
    ambiguous: bool,
    /// Sentences of terminal names: one with two parses if `ambiguous`, or else one for each action.
    examples: Vec<Vec<&'a str>>,
    /// For each example, the index of the token at which the parser has to choose.
    positions: Vec<usize>,
    /// The productions that could be reduced, as text.
    reduce: Vec<String>,
    /// The items that could shift the terminal, as text.
    shift: Vec<String>,
}

impl<'a> CheckJson<'a> {
    fn new(
        compiled: Option<&'a Compiled>,
        diagnostics: &'a Diagnostics,
        examples: Examples,
    ) -> Self {
        let messages = diagnostics.iter().zip(diagnostics.locations()).map(|(diagnostic, at)| {
            DiagnosticJson {
                severity: diagnostic.severity(),
                message: diagnostic.message(),
                line: at.line,
                column: at.column,
                help: diagnostic.helps(),
            }
        });
        let conflicts = compiled.into_iter().flat_map(|compiled| {
            let mut explanations =
                if examples == Examples::Search { compiled.explain() } else { Vec::new() }
                    .into_iter();
            let conflicts = compiled.automaton().conflicts().iter();
            conflicts.map(move |conflict| {
                ConflictJson::new(compiled.grammar(), conflict, explanations.next())
            })
        });
        let forks = compiled.into_iter().flat_map(|compiled| {
            let mut explanations =
                if examples == Examples::Search { compiled.explain_forks() } else { Vec::new() }
                    .into_iter();
            let forks = compiled.automaton().forks().iter();
            forks.map(move |fork| ConflictJson::new(compiled.grammar(), fork, explanations.next()))
        });
        Self {
            states: compiled.map_or(0, |compiled| compiled.automaton().states().len()),
            diagnostics: messages.collect(),
            conflicts: conflicts.collect(),
            forks: forks.collect(),
        }
    }
}

impl<'a> ConflictJson<'a> {
    fn new(grammar: &'a Grammar, conflict: &Conflict, explanation: Option<Explanation>) -> Self {
        let name = |&terminal: &TerminalId| grammar.name(Symbol::Terminal(terminal));
        let ambiguous = explanation.as_ref().is_some_and(|explanation| explanation.ambiguous);
        let mut parses = explanation.map_or_else(Vec::new, |explanation| explanation.parses);
        if ambiguous {
            parses.truncate(1);
        }
        let (reductions, shifts) = (conflict.reductions.iter(), conflict.shifts.iter());
        Self {
            kind: conflict.kind.to_string(),
            terminal: name(&conflict.terminal),
            ambiguous,
            examples: parses
                .iter()
                .map(|parse| parse.sentence.iter().map(name).collect())
                .collect(),
            positions: parses.iter().map(|parse| parse.position).collect(),
            reduce: reductions
                .map(|&production| grammar.show_production(production, None))
                .collect(),
            shift: shifts
                .map(|item| grammar.show_production(item.production, Some(item.dot)))
                .collect(),
        }
    }
}
