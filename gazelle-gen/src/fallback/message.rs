//! Turns lost sentences into a few warnings, each with the rule that gets them back.

use std::collections::{BTreeMap, BTreeSet};

use super::Loss;
use super::remedy::{Position, Remedy};
use crate::Compiled;
use crate::diagnostic::{Diagnostic, Lint, counted, listed};
use crate::grammar::names::{Numbering, snake, upper_camel};
use crate::grammar::{Grammar, Origin, RuleKind, Symbol, TerminalId};
use crate::lr::Item;

/// The most warnings for one grammar, and the most places that one of them shows.
const MOST_WARNINGS: usize = 10;
const MOST_PLACES: usize = 8;
/// The states that may be built for all warnings together, to see whether their helps bring conflicts.
const TRIAL_STATES: usize = 10_000;

/// The places where one set of keywords has to be listed beside one fallback.
struct Group<'l> {
    example: &'l Loss,
    keywords: BTreeSet<TerminalId>,
    places: Vec<Position>,
}

pub(super) fn warnings(compiled: &Compiled, losses: &[Loss]) -> Vec<Diagnostic> {
    let (grammar, mut budget) = (&compiled.grammar, TRIAL_STATES);
    let groups = groups(grammar, losses);
    let mut names = Numbering::default();
    let rules = grammar.rules.values().map(|rule| &rule.name);
    for name in rules.chain(grammar.terminals.values().map(|terminal| &terminal.name)) {
        names.claim(&snake(&upper_camel(name)));
    }
    let (shown, rest) = groups.split_at(groups.len().min(MOST_WARNINGS));
    let mut warnings: Vec<Diagnostic> = (shown.iter())
        .map(|group| {
            warning(compiled, group, &mut names, &mut budget)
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

fn warning(
    compiled: &Compiled,
    group: &Group<'_>,
    names: &mut Numbering,
    budget: &mut usize,
) -> Diagnostic {
    let grammar = &compiled.grammar;
    let Loss { keyword, target, ref sentence, position, .. } = *group.example;
    let show = |id: TerminalId| grammar.show(Symbol::Terminal(id));
    let name = |id: TerminalId| grammar.name(Symbol::Terminal(id));
    let rule = names.unique(&format!("any_{}", snake(&upper_camel(name(target)))));
    let falls_back = |&id: &TerminalId| grammar.fallbacks(id).any(|it| it == target);
    let (first, other) = (name(keyword), name(target));
    let message = match (group.keywords.len(), group.keywords.iter().all(falls_back)) {
        (1, true) => format!("`{first}` and its fallback `{other}` are both accepted"),
        (1, false) => format!(
            "the contextual `{first}` and `{other}`, which matches its text too, are both accepted"
        ),
        (count, true) => format!("{count} keywords and their fallback `{other}` are all accepted"),
        (count, false) => format!(
            "{count} keywords and `{other}`, which matches their texts too, are all accepted"
        ),
    };
    let remedy =
        Remedy { compiled, rule, target, keywords: &group.keywords, places: &group.places };
    let mut warning = Diagnostic::warning(format!("{message} here, so sentences are lost"));
    for &place in &group.places {
        let (span, text) = remedy.label(place);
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
    warning.help(remedy.help(budget))
}
