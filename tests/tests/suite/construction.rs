//! The automaton against a textbook's.

use std::collections::BTreeSet;

use gazelle_gen::grammar::{Grammar, ProductionId, Symbol};
use gazelle_gen::{Compiled, Settings};
use gazelle_tests::random::{Plain, Rng};
use gazelle_tests::textbook::{Conflict, Textbook};
use gazelle_tests::{Verdict, compile, verdict};

pub fn compile_canonical(text: &str) -> Compiled {
    let mut settings = Settings::default();
    settings.canonical = true;
    gazelle_gen::compile(Grammar::parse(text).unwrap(), &settings).unwrap()
}

pub fn conflicts(compiled: &Compiled) -> BTreeSet<Conflict> {
    let grammar = compiled.grammar();
    let number = |production: ProductionId| grammar.productions()[production].alternative().index();
    let convert = |conflict: &gazelle_gen::lr::Conflict| {
        let shifts = conflict.shifts.iter().map(|item| number(item.production));
        (
            grammar.name(Symbol::Terminal(conflict.terminal)).into(),
            conflict.reductions.iter().copied().map(number).collect(),
            shifts.collect(),
        )
    };
    compiled.automaton().conflicts().iter().map(convert).collect()
}

#[test]
fn marked_canonical_and_textbook_parsers_agree() {
    let (mut with_conflicts, mut beyond_lalr, mut accepted, mut refused) = (0, 0, 0, 0);
    for seed in 0..1000 {
        let rng = &mut Rng(seed);
        let grammar = Plain::random(rng);
        let (text, textbook) = (grammar.text(), Textbook::new(&grammar));
        let both = [compile(&text), compile_canonical(&text)];
        for compiled in &both {
            assert_eq!(conflicts(compiled), textbook.conflicts, "seed {seed}\n{text}");
        }
        with_conflicts += usize::from(!textbook.conflicts.is_empty());
        beyond_lalr += usize::from(
            textbook.conflicts.is_empty()
                && grammar.levels.is_empty()
                && both[0].automaton().states().len() > textbook.cores,
        );

        let languages = both.map(|compiled| compiled.language());
        for input in (0..10).map(|_| grammar.input(rng)) {
            let expected = textbook.verdict(&input);
            for language in &languages {
                assert_eq!(verdict(language, &input), expected, "seed {seed}, {input:?}\n{text}");
            }
            *if matches!(expected, Verdict::Accepted(_)) { &mut accepted } else { &mut refused } +=
                1;
        }
    }
    let seen = [with_conflicts, beyond_lalr, accepted, refused];
    assert!(
        with_conflicts > 160 && beyond_lalr > 15 && accepted > 1600 && refused > 1600,
        "too tame: {seen:?}"
    );
}

#[test]
fn a_reduction_that_loses_to_a_shift_still_makes_no_false_conflict() {
    let compiled = compile(
        "start s; terminals { A, B, C, shift T, U, V }
         s = A x T | A y U | A z | B x V | B y T | B z; x = C; y = C; z = C T;",
    );
    assert!(compiled.automaton().conflicts().is_empty());
    let unsettled = "start s; terminals { A, B, C, T, U, V } s = A x T | A y U | A z | B x V | B y T | B z; x = C; y = C; z = C T;";
    assert_eq!(
        conflicts(&compile(unsettled)).iter().map(|conflict| conflict.1.len()).collect::<Vec<_>>(),
        [1, 1]
    );
}

#[test]
fn a_loop_of_empty_reductions_refuses_the_token() {
    let language =
        compile("start s; terminals { X, P, Q } s = a b s X | a P | a b Q; a = _; b = _;")
            .language();
    assert!(matches!(verdict(&language, &["X"]), Verdict::Refused { at: 0, .. }));
    let language = compile("start s; terminals { X, reduce P } s = a s X | P; a = _;").language();
    assert_eq!(verdict(&language, &["P"]), Verdict::Refused { at: 0, expected: vec![] });
}

/// These parsers plan at once, and meet more situations than their shared store has room for.
#[test]
fn parsers_on_several_threads_agree() {
    let each = |text: &dyn Fn(usize) -> String| (0..60).map(text).collect::<Vec<_>>();
    let (names, rules) =
        (each(&|index| format!("T{index}")), each(&|index| format!("T{index} s => a{index}")));
    let language = compile(&format!(
        "start s; terminals {{ {} }} s = _ | {};",
        names.join(", "),
        rules.join(" | ")
    ))
    .language();
    let check = |seed| {
        let rng = &mut Rng(seed);
        let input: Vec<usize> = (0..5000).map(|_| rng.below(names.len())).collect();
        let expected = ["s.empty".into()]
            .into_iter()
            .chain(input.iter().rev().map(|index| format!("s.a{index}")));
        let tokens: Vec<&String> = input.iter().map(|&index| &names[index]).collect();
        assert!(verdict(&language, &tokens) == Verdict::Accepted(expected.collect()));
    };
    std::thread::scope(|scope| (0..4).for_each(|seed| _ = scope.spawn(move || check(seed))));
}
