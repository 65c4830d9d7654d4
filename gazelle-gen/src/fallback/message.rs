//! Turns lost sentences into a few warnings, each with the rule that gets them back.

use std::collections::{BTreeMap, BTreeSet};

use super::Loss;
use crate::diagnostic::{Diagnostic, Lint, counted, listed};
use crate::grammar::names::{Numbering, snake, upper_camel};
use crate::grammar::{AlternativeId, Grammar, Origin, RuleKind, Symbol, TerminalId};
use crate::lr::Item;

/// The most warnings for one grammar, and the most places that one of them shows.
const MOST_WARNINGS: usize = 10;
const MOST_PLACES: usize = 8;
/// The column after which the rule in a help goes on in a new line.
const WIDTH: usize = 80;

/// A symbol of an alternative, by its position. It is the fallback, or sugar that holds it.
type Position = (AlternativeId, usize);

/// The places where one set of keywords has to be listed beside one fallback.
struct Group<'l> {
    example: &'l Loss,
    keywords: BTreeSet<TerminalId>,
    places: Vec<Position>,
}

pub(super) fn warnings(grammar: &Grammar, losses: &[Loss]) -> Vec<Diagnostic> {
    let groups = groups(grammar, losses);
    let mut names = Numbering::default();
    let rules = grammar.rules.values().map(|rule| &rule.name);
    for name in rules.chain(grammar.terminals.values().map(|terminal| &terminal.name)) {
        names.claim(&snake(&upper_camel(name)));
    }
    let (shown, rest) = groups.split_at(groups.len().min(MOST_WARNINGS));
    let mut warnings: Vec<Diagnostic> = (shown.iter())
        .map(|group| {
            warning(grammar, group, &mut names)
                .help(Lint::ReservedWord.help("the alternative or of either terminal"))
        })
        .collect();
    if !rest.is_empty() {
        let places = counted(rest.iter().map(|group| group.places.len()).sum(), "more place");
        let message = format!("a keyword is not read as its fallback in {places}");
        warnings.push(
            Diagnostic::warning(message).note("they are shown once the others are dealt with"),
        );
    }
    warnings
}

fn groups<'l>(grammar: &Grammar, losses: &'l [Loss]) -> Vec<Group<'l>> {
    let mut by_place: BTreeMap<(Position, TerminalId), Vec<&Loss>> = BTreeMap::new();
    for loss in losses {
        for &item in &loss.items {
            let place @ (alternative, _) = place(grammar, item);
            if !grammar.allowed.covers(Lint::ReservedWord, grammar.alternatives[alternative].span) {
                by_place.entry((place, loss.target)).or_default().push(loss);
            }
        }
    }
    let mut groups: Vec<Group<'_>> = Vec::new();
    for ((place, target), losses) in by_place {
        let keywords: BTreeSet<TerminalId> = losses.iter().map(|loss| loss.keyword).collect();
        let is_same = |group: &&mut Group<'_>| {
            group.example.target == target
                && group.keywords == keywords
                && group.places.len() < MOST_PLACES
        };
        match groups.iter_mut().find(is_same) {
            Some(group) => group.places.push(place),
            None => groups.push(Group { example: losses[0], keywords, places: vec![place] }),
        }
    }
    groups
}

/// Where the symbol before the dot of `item` is written. Inside `inline` rules that is the innermost
/// alternative that the author wrote.
fn place(grammar: &Grammar, item: Item) -> Position {
    let is_written = |origin: &&Origin| {
        grammar.rules[grammar.alternatives[origin.alternative].rule].kind == RuleKind::Written
    };
    let (mut origin, mut offset) = (&grammar.productions[item.production].origin, 0);
    loop {
        let parts = origin.parts(grammar, offset);
        let position = parts.iter().rposition(|part| part.offset < item.dot).unwrap_or(0);
        match parts[position].expanded.filter(is_written) {
            Some(inner) => (origin, offset) = (inner, parts[position].offset),
            None => return (origin.alternative, position),
        }
    }
}

fn warning(grammar: &Grammar, group: &Group<'_>, names: &mut Numbering) -> Diagnostic {
    let Loss { keyword, target, ref sentence, position, .. } = *group.example;
    let show = |id: TerminalId| grammar.show(Symbol::Terminal(id));
    let name = |id: TerminalId| grammar.name(Symbol::Terminal(id));
    let rule = names.unique(&format!("any_{}", snake(&upper_camel(name(target)))));
    let message = match group.keywords.len() {
        1 => format!(
            "`{}` and its fallback `{}` are both accepted here",
            name(keyword),
            name(target)
        ),
        count => {
            format!("{count} keywords and their fallback `{}` are all accepted here", name(target))
        }
    };
    let mut warning = Diagnostic::warning(format!("{message}, so sentences are lost"));
    for &(id, at) in &group.places {
        let alternative = &grammar.alternatives[id];
        let owner = &grammar.rules[alternative.rule];
        let (span, text) = if owner.kind == RuleKind::Written {
            let words =
                alternative.symbols.iter().enumerate().map(|(index, &symbol)| match symbol {
                    _ if index != at => grammar.show(symbol).into(),
                    Symbol::Terminal(_) => rule.clone(),
                    Symbol::Rule(_) => renamed(grammar.show(symbol), name(target), &rule),
                });
            (alternative.span, format!("write `{}`", words.collect::<Vec<_>>().join(" ")))
        } else {
            let new = renamed(&owner.name, name(target), &rule);
            (owner.span, format!("write `{new}` for each `{}`", owner.name))
        };
        warning = warning.label(span, text);
    }

    let word = |(index, &id): (usize, &TerminalId)| {
        let id = if index == position { keyword } else { id };
        let is_plain =
            |text: &&str| !text.contains(|it: char| it.is_whitespace() || it.is_control());
        grammar.terminals[id].literal().filter(is_plain).unwrap_or(show(id))
    };
    let text = sentence.iter().enumerate().map(word).collect::<Vec<_>>().join(" ");
    warning = warning.note(format!(
        "`{text}` is refused: a keyword that is accepted is never read as `{}`",
        name(target)
    ));
    if group.keywords.len() > 1 {
        let keywords = listed(group.keywords.iter().map(|&id| show(id).into()));
        warning = warning.note(format!("the keywords are {keywords}"));
    }
    let mut definition = format!("inline {rule} = {}", name(target));
    for &id in &group.keywords {
        let is_full = definition.len() - definition.rfind('\n').unwrap_or(0) > WIDTH;
        definition += &format!("{} | {}", if is_full { "\n   " } else { "" }, show(id));
    }
    warning.help(format!("add the rule `{definition};` and use it as shown"))
}

/// The spelling of some sugar, with `new` for each whole word `old`.
fn renamed(sugar: &str, old: &str, new: &str) -> String {
    let ends_word = |character: char| !character.is_ascii_alphanumeric() && character != '_';
    let piece = |piece: &str| match piece.strip_prefix(old) {
        Some(rest) if rest.chars().all(ends_word) => format!("{new}{rest}"),
        _ => piece.into(),
    };
    sugar.split_inclusive(ends_word).map(piece).collect()
}
