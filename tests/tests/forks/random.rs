//! Random grammars with `fork;`, with empty rules, hidden left recursion and ambiguity.

use std::collections::BTreeSet;

use gazelle_gen::Settings;
use gazelle_gen::grammar::{Grammar, TerminalId};
use gazelle_runtime::dynamic::{Event, Start, Token};
use gazelle_tests::compile;
use gazelle_tests::earley::Chart;
use gazelle_tests::random::{Plain, Rng};

use crate::naive::{Chooser, Step};
use crate::{events, numbered};

/// A grammar without precedence, its text with `fork;`, and the weight of each production.
pub fn weighted(rng: &mut Rng) -> (Plain, String, Vec<i64>) {
    let mut plain = Plain::random(rng);
    plain.levels.clear();
    plain.alts.iter_mut().for_each(|alt| alt.prec = None);
    let choices: &[i64] = if rng.one_in(2) { &[0] } else { &[0, 0, 0, 1, 1, 2, -1] };
    let weights: Vec<i64> = plain.alts.iter().map(|_| *rng.pick(choices)).collect();
    let mut text = format!("fork; {}", plain.text());
    for (index, weight) in weights.iter().enumerate() {
        text = text.replacen(&format!("=> a{index}"), &format!("@weight({weight}) => w{index}"), 1);
    }
    // Rules that cannot be reached have no productions.
    let grammar = Grammar::parse(&text).unwrap();
    let weight = |production: &gazelle_gen::grammar::Production| {
        weights.get(production.alternative().index()).copied().unwrap_or(0)
    };
    (plain, text, grammar.productions().values().map(weight).collect())
}

fn steps(events: &[Event]) -> Vec<Step> {
    let step = |event: &Event| match event {
        Event::Shift { .. } => None,
        Event::Reduce { production, .. } => Some(*production),
    };
    events.iter().map(step).collect()
}

#[test]
fn sentences_counts_and_chosen_trees_are_those_of_the_references() {
    let (mut rng, mut ambiguous, mut refused) = (Rng(15), 0, 0);
    for round in 0..700 {
        let (plain, text, weights) = weighted(&mut rng);
        let mut settings = Settings::default();
        settings.canonical = round % 4 == 0;
        let compiled = gazelle_gen::compile(Grammar::parse(&text).unwrap(), &settings).unwrap();
        assert!(compiled.automaton().conflicts().is_empty(), "{text}");
        let (grammar, language) = (compiled.grammar(), compiled.language());
        for _ in 0..if compiled.automaton().forks().is_empty() { 0 } else { 12 } {
            let names = plain.input(&mut rng);
            let terminals: Vec<TerminalId> =
                names.iter().take(10).map(|name| language.terminal(name).unwrap()).collect();
            let tokens: Vec<Token> = terminals.iter().copied().map(Token::new).collect();
            let context = format!("{text}{names:?}");
            let mut chart = Chart::new(grammar, &terminals);
            let count = chart.all_derivations() as u64;
            let chosen = Chooser::parse(grammar, &weights, &terminals);
            match events(&mut language.event_parser(Start::default()), &tokens) {
                Ok(events) => {
                    assert_eq!(Some(steps(&events)), chosen.map(|it| it.steps), "{context}");
                    assert_eq!(numbered(&language, &tokens, 0), Some((count, events)), "{context}");
                    let parse = |number| steps(&numbered(&language, &tokens, number).unwrap().1);
                    let different: BTreeSet<_> = (0..count.min(6)).map(parse).collect();
                    assert_eq!(different.len() as u64, count.min(6), "{context}");
                    ambiguous += usize::from(count > 1);
                }
                Err(error) => {
                    let at = error.token_index();
                    assert_eq!((count, at), (0, chart.viable_prefix()), "{context}");
                    let goes_on = |&next: &TerminalId| {
                        Chart::new(grammar, &[&terminals[..at], &[next]].concat()).viable_prefix()
                            > at
                    };
                    let expected = language.terminals().chain([TerminalId::END]).filter(goes_on);
                    let expected = expected.map(|it| &grammar.terminals()[it].name[..]);
                    assert!(error.expected().eq(expected), "{context}\n{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(ambiguous > 800 && refused > 800, "{ambiguous} {refused}");
}

#[test]
fn hidden_left_recursion_ends() {
    let language =
        compile("fork; start s; terminals { X, Y } s = a s X => more | Y; a = _;").language();
    let (count, events) = numbered(&language, &crate::tokens(&language, "Y X X X"), 0).unwrap();
    assert_eq!((count, events.len()), (1, 4 + 3 + 4));
}
