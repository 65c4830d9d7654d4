//! `check`.

use gazelle_gen::diagnostic::{Diagnostics, Severity, Source};
use gazelle_gen::explain::{Examples, Explanation};
use gazelle_gen::grammar::{Grammar, Symbol, TerminalId};
use gazelle_gen::lr::Conflict;
use gazelle_gen::{Compiled, compile};
use serde_json::{Value, json};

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
        let object = progress::showing("explaining conflicts", || {
            to_json(compiled.as_ref().ok(), &diagnostics, examples)
        });
        io::print(&format!("{object}\n"))?;
    } else {
        io::show(&diagnostics);
        if let Ok(compiled) = &compiled {
            let conflicts = match compiled.automaton().conflicts().len() {
                0 => "no conflicts".into(),
                1 => "1 unresolved conflict".into(),
                count => format!("{count} unresolved conflicts"),
            };
            io::print(&format!(
                "{name}: {} states, {conflicts}\n",
                compiled.automaton().states().len()
            ))?;
        }
    }
    io::verdict(!diagnostics.has_errors())
}

fn to_json(compiled: Option<&Compiled>, diagnostics: &Diagnostics, examples: Examples) -> Value {
    let messages = diagnostics.iter().zip(diagnostics.locations()).map(|(diagnostic, at)| {
        json!({
            "severity": if diagnostic.severity() == Severity::Error { "error" } else { "warning" },
            "message": diagnostic.message(),
            "line": at.line,
            "column": at.column,
            "help": diagnostic.helps(),
        })
    });
    let conflicts = compiled.into_iter().flat_map(|compiled| {
        let mut explanations =
            if examples == Examples::Search { compiled.explain() } else { Vec::new() }.into_iter();
        compiled
            .automaton()
            .conflicts()
            .iter()
            .map(move |conflict| conflict_json(compiled.grammar(), conflict, explanations.next()))
    });
    json!({
        "states": compiled.map_or(0, |compiled| compiled.automaton().states().len()),
        "diagnostics": messages.collect::<Vec<_>>(),
        "conflicts": conflicts.collect::<Vec<_>>(),
    })
}

fn conflict_json(
    grammar: &Grammar,
    conflict: &Conflict,
    explanation: Option<Explanation>,
) -> Value {
    let name = |&terminal: &TerminalId| grammar.name(Symbol::Terminal(terminal));
    let ambiguous = explanation.as_ref().is_some_and(|explanation| explanation.ambiguous);
    let mut parses = explanation.map_or_else(Vec::new, |explanation| explanation.parses);
    if ambiguous {
        parses.truncate(1);
    }
    json!({
        "kind": conflict.kind.to_string(),
        "terminal": name(&conflict.terminal),
        "ambiguous": ambiguous,
        "examples": parses.iter().map(|parse| parse.sentence.iter().map(name).collect()).collect::<Vec<Vec<_>>>(),
        "positions": parses.iter().map(|parse| parse.position).collect::<Vec<_>>(),
        "reduce": conflict.reductions.iter().map(|&production| grammar.show_production(production, None)).collect::<Vec<_>>(),
        "shift": conflict.shifts.iter().map(|item| grammar.show_production(item.production, Some(item.dot))).collect::<Vec<_>>(),
    })
}
