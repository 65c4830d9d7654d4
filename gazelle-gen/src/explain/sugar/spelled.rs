//! The text of the alternatives that replace one whose sugar is written out by hand.
//!
//! It can be pasted over that alternative: the field names and marks are kept, and each new
//! alternative gets a label of its own.

use super::remedies::Rewrite;
use crate::grammar::names::Numbering;
use crate::grammar::{Alternative, Grammar, PrecedenceMark, RuleKind, Symbol};

/// The most uses of sugar, since the number of alternatives doubles with each.
const MOST_OPTIONS: usize = 2;
/// The alternatives share a line if that is no longer than this.
const SHORT_LINE: usize = 60;
/// If one alternative is longer than this, nothing is shown.
const LONGEST: usize = 100;

/// An alternative in the making.
#[derive(Clone, Default)]
struct Draft {
    terms: Vec<String>,
    /// The names of the fields that are left out.
    absent: Vec<String>,
}

/// `None` if the rewrite is too large to show, or is not that of one plain alternative.
pub(super) fn alternatives(grammar: &Grammar, rewrite: &Rewrite) -> Option<String> {
    let &(id, _) = rewrite.options.first()?;
    let alternative = &grammar.alternatives[id];
    let rule = &grammar.rules[alternative.rule];
    let label = alternative.label_span.map(|_| &alternative.label);
    let is_plain = rewrite.options.len() <= MOST_OPTIONS
        && rewrite.options.iter().all(|&(other, _)| other == id)
        && rule.kind == RuleKind::Written
        // The symbols of a template's use are not those of its text.
        && !rule.name.contains('<')
        && label.is_none_or(|label| label != "_");
    is_plain.then_some(())?;

    let mut drafts = vec![Draft::default()];
    for (position, &symbol) in alternative.symbols.iter().enumerate() {
        let written_out = match symbol {
            Symbol::Rule(rule) if rewrite.options.contains(&(id, position)) => {
                grammar.rules[rule].written_out
            }
            _ => None,
        };
        let choices: Vec<&[Symbol]> = match written_out {
            Some(rule) => (grammar.rules[rule].alternatives.iter().rev())
                .map(|&choice| &grammar.alternatives[choice].symbols[..])
                .collect(),
            None => vec![std::slice::from_ref(&symbol)],
        };
        let extended = |draft: &Draft, choice: &[Symbol]| {
            let (mut draft, symbols) = (draft.clone(), ungrouped(grammar, choice, rewrite));
            draft.absent.extend(
                alternative.field_name(position).filter(|_| symbols.is_empty()).map(String::from),
            );
            draft.terms.extend(terms(grammar, alternative, position, &symbols));
            draft
        };
        drafts =
            drafts.iter().flat_map(|draft| choices.iter().map(|it| extended(draft, it))).collect();
    }

    let mut labels = Numbering::default();
    for &other in rule.alternatives.iter().filter(|&&other| other != id) {
        labels.claim(&grammar.alternatives[other].label);
    }
    let finish = |Draft { terms, absent }| {
        let symbols = if terms.is_empty() { "_".into() } else { terms.join(" ") };
        let label = label.map(|label| match absent[..] {
            [] => labels.unique(label),
            _ => labels.unique(&format!("{label}_without_{}", absent.join("_or_"))),
        });
        symbols
            + &marks(grammar, alternative)
            + &label.map_or_else(String::new, |it| format!(" => {it}"))
    };
    let texts: Vec<String> = drafts.into_iter().map(finish).collect();
    let line = texts.join(" | ");
    let fits = texts.iter().all(|text| text.len() <= LONGEST);
    fits.then(|| if line.len() <= SHORT_LINE { line } else { texts.join("\n | ") })
}

/// The terms for `symbols`, which stand in for the symbol at `position` and take over its prefix.
fn terms(
    grammar: &Grammar,
    alternative: &Alternative,
    position: usize,
    symbols: &[Symbol],
) -> Vec<String> {
    if symbols == [alternative.symbols[position]] {
        let text = &grammar.source.text()[alternative.symbol_spans[position].range()];
        if !text.contains('\n') {
            return vec![text.into()];
        }
    }
    let mut fields = Numbering::default();
    let term = |&symbol: &Symbol| {
        let prefix = match (grammar.value(symbol), alternative.field_name(position)) {
            (None, _) => String::new(),
            (Some(_), Some(name)) => fields.unique(name) + ":",
            (Some(_), None) => alternative.show_prefix(position),
        };
        prefix + grammar.show(symbol)
    };
    symbols.iter().map(term).collect()
}

/// The marks of `alternative`, each after a space.
fn marks(grammar: &Grammar, alternative: &Alternative) -> String {
    let precedence = alternative.mark.map(|mark| match mark {
        PrecedenceMark::Nothing => "_",
        PrecedenceMark::Level(level) => &grammar.levels[level].shown,
        PrecedenceMark::Symbol(position, _) => grammar.show(alternative.symbols[position]),
    });
    let marks = [
        precedence.map(|name| format!(" @prec({name})")),
        alternative.prefer.then(|| " @prefer".into()),
        alternative.fork.map(|_| " @fork".into()),
        (alternative.weight != 0).then(|| format!(" @weight({})", alternative.weight)),
    ];
    marks.into_iter().flatten().collect()
}

fn ungrouped(grammar: &Grammar, symbols: &[Symbol], rewrite: &Rewrite) -> Vec<Symbol> {
    let ungroup = |&symbol: &Symbol| match symbol {
        Symbol::Rule(rule) if rewrite.groups.contains(&rule) => match &grammar.rules[rule].kind {
            RuleKind::Group(inner) => ungrouped(grammar, inner, rewrite),
            _ => vec![symbol],
        },
        _ => vec![symbol],
    };
    symbols.iter().flat_map(ungroup).collect()
}
