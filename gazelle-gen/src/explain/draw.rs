//! Examples as text, with a bracket for each rule.
//!
//! ```text
//!         ┌──────── expr ────────┐
//! shift            ┌─── expr ────┐
//!         expr '+' expr • '+' expr
//! reduce  └─── expr ────┘
//!         └──────── expr ────────┘
//! ```

use std::ops::Range;

use super::derivation::{Explanation, Parse};
use crate::grammar::{Grammar, RuleKind, Symbol, TerminalId};

/// The most rows of brackets that are shown for one parse, and the most parses that are shown.
const MOST_ROWS: usize = 6;
/// An example of more symbols than this is shown without brackets, and only around the dot.
const MOST_SYMBOLS: usize = 60;

struct Bracket {
    label: String,
    /// The words that it spans. The dot counts as a word.
    words: Range<usize>,
    /// Its row, counting outwards from the sentence.
    row: usize,
    /// Whether it is the rule in which the conflict's action is taken.
    is_focus: bool,
}

/// Draws an ambiguity as one sentence with a parse above and a parse below it, and any other
/// explanation as a figure for each action.
pub(crate) fn explanation(
    grammar: &Grammar,
    terminal: TerminalId,
    explanation: &Explanation,
) -> String {
    let rules: Vec<_> = explanation
        .parses
        .iter()
        .filter_map(|parse| parse.reduces)
        .map(|production| grammar.productions[production].rule)
        .collect();
    // If two reductions make the same rule, only their labels can tell them apart.
    let with_labels = rules.iter().enumerate().any(|(index, rule)| rules[..index].contains(rule));
    let side = |parse: &Parse| {
        (
            if parse.reduces.is_some() { "reduce" } else { "shift" },
            brackets(grammar, parse, with_labels),
        )
    };
    match &explanation.parses[..] {
        [above, below] if explanation.ambiguous => {
            figure(words(grammar, terminal, above), Some(side(above)), side(below))
        }
        parses => parses
            .iter()
            .take(MOST_ROWS)
            .map(|parse| figure(words(grammar, terminal, parse), None, side(parse)))
            .collect::<Vec<_>>()
            .join("\n"),
    }
}

fn words<'g>(grammar: &'g Grammar, terminal: TerminalId, parse: &Parse) -> Vec<&'g str> {
    let derivation = &parse.derivation;
    let mut words: Vec<&str> =
        derivation.symbols.iter().map(|&symbol| grammar.show(symbol)).collect();
    if derivation.symbols.last() == Some(&Symbol::Terminal(TerminalId::END)) {
        words.pop();
    }
    if derivation.dot == words.len() {
        words.push(grammar.show(Symbol::Terminal(terminal)));
    }
    words.insert(derivation.dot, "•");
    if derivation.symbols.len() > MOST_SYMBOLS {
        let near = derivation.dot.saturating_sub(MOST_SYMBOLS / 4)
            ..words.len().min(derivation.dot + MOST_SYMBOLS / 4);
        return [&["…"], &words[near], &["…"]].concat();
    }
    words
}

/// The brackets of one parse. Of several rules that span the same words, only the innermost is
/// drawn. An empty rule is drawn only if it is at the dot.
fn brackets(grammar: &Grammar, parse: &Parse, with_labels: bool) -> Vec<Bracket> {
    let derivation = &parse.derivation;
    let mut brackets: Vec<Bracket> = Vec::new();
    for (index, (production, leaves)) in
        derivation.groups.iter().enumerate().filter(|_| derivation.symbols.len() <= MOST_SYMBOLS)
    {
        let production = &grammar.productions[*production];
        let is_focus = derivation.around_dot.first() == Some(&index);
        let holds_dot = derivation.around_dot.contains(&index);
        let after_dot = !holds_dot && leaves.start >= derivation.dot;
        let words =
            leaves.start + usize::from(after_dot)..leaves.end + usize::from(holds_dot || after_dot);
        let rule = &grammar.rules[production.rule];
        if rule.kind == RuleKind::Goal
            || words.is_empty()
            || brackets.iter().any(|inner| inner.words == words)
        {
            continue;
        }
        let inside = brackets
            .iter()
            .filter(|inner| words.start <= inner.words.start && inner.words.end <= words.end);
        let row = inside.map(|inner| inner.row + 1).max().unwrap_or(0);
        let own = &grammar.alternatives[production.alternative()].label;
        let label = if is_focus && with_labels && !own.is_empty() {
            format!("{} => {own}", rule.name)
        } else {
            rule.name.clone()
        };
        brackets.push(Bracket { label, words, row, is_focus });
    }
    brackets.retain(|bracket| bracket.row < MOST_ROWS);
    brackets
}

type Side<'a> = (&'a str, Vec<Bracket>);

fn figure(words: Vec<&str>, above: Option<Side<'_>>, below: Side<'_>) -> String {
    const MARGIN: usize = 8;
    let mut widths: Vec<usize> = words.iter().map(|word| word.chars().count()).collect();
    let span = |widths: &[usize], words: &Range<usize>| {
        widths[words.clone()].iter().sum::<usize>() + words.len() - 1
    };
    // Where a bracket is too short for its label, pad its last word. The 4 is for the two corners
    // and the spaces around the label.
    for bracket in above.iter().chain([&below]).flat_map(|(_, brackets)| brackets) {
        widths[bracket.words.end - 1] +=
            (bracket.label.chars().count() + 4).saturating_sub(span(&widths, &bracket.words));
    }
    let column = |word: usize| MARGIN + widths[..word].iter().sum::<usize>() + word;
    let rows = |(name, brackets): &Side<'_>, [left, right]: [char; 2]| -> Vec<String> {
        let row = |row| {
            let mut line = String::new();
            let mut in_row: Vec<&Bracket> =
                brackets.iter().filter(|bracket| bracket.row == row).collect();
            in_row.sort_by_key(|bracket| bracket.words.start);
            if in_row.iter().any(|bracket| bracket.is_focus) {
                line += name;
            }
            for bracket in in_row {
                let (indent, inner) =
                    (column(bracket.words.start), span(&widths, &bracket.words) - 2);
                line = format!(
                    "{line:indent$}{left}{:─^inner$}{right}",
                    format!(" {} ", bracket.label)
                );
            }
            line
        };
        (0..brackets.iter().map(|bracket| bracket.row + 1).max().unwrap_or(0)).map(row).collect()
    };

    let sentence = words
        .iter()
        .enumerate()
        .fold(String::new(), |line, (index, word)| format!("{line:0$}{word}", column(index)));
    let mut lines = above.map_or_else(Vec::new, |above| rows(&above, ['┌', '┐']));
    lines.reverse();
    lines.push(sentence);
    lines.extend(rows(&below, ['└', '┘']));
    lines.join("\n")
}
