//! Recovery from text whose lexer has modes, `layout` or contextual terminals.

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;
use gazelle_tests::random::Rng;

use crate::model::{Model, input};
use crate::{BLOCKS, SCRIPT, outcome, parse};

#[test]
fn it_ends_and_agrees_with_parse_on_random_lexers() {
    let mut counts = [0; 2];
    for seed in 0..120 {
        let rng = &mut Rng(3000 + seed);
        let (_, grammar, compiled) = Model::valid(rng, seed % 3 == 0);
        let language = compiled.language();
        for round in 0..12 {
            let text = input(rng, round == 0);
            let recovered =
                language.cst_parser(Start::default()).recovering().parse(&text, &mut ()).unwrap();
            let starts: Vec<usize> =
                recovered.errors.iter().map(|it| it.error().range().start).collect();
            let (tree, parsed) = (outcome(Ok(recovered.value.unwrap())), parse(&language, &text));
            counts[usize::from(parsed.is_ok())] += 1;
            match parsed {
                Ok(_) => assert_eq!((tree, starts), (parsed, vec![]), "{grammar}\non {text:?}"),
                Err(first) => {
                    assert_eq!(starts.first(), Some(&first.range().start), "{grammar}\non {text:?}")
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

/// The line and the repair of each error.
fn repairs(language: &Language, text: &str) -> Vec<String> {
    let recovered =
        language.cst_parser(Start::default()).recovering().parse(text, &mut ()).unwrap();
    assert!(recovered.value.is_some(), "{text}");
    recovered
        .errors
        .iter()
        .map(|it| format!("{}: {}", it.error().line().unwrap(), it.description()))
        .collect()
}

#[test]
fn one_mistake_does_not_spoil_the_contextual_choices_after_it() {
    let language = compile(SCRIPT).language();
    let rest = "a >>\n b\n\n\nlet a<b<c>>\n\"x${y}\"\n".repeat(40);
    for first in ["a <> <> b", "a 1a", "let a b<c>", "a ? b"] {
        let repairs = repairs(&language, &format!("{first}\n{rest}"));
        assert!(repairs.len() == 1 && repairs[0].starts_with("1: "), "{first}: {repairs:?}");
    }
}

#[test]
fn one_mistake_does_not_spoil_the_blocks_after_it() {
    let language = compile(BLOCKS).language();
    let rest = "if a:\n  print (b,\n c)\n  if d:\n    e\nprint f\n".repeat(40);
    for first in ["if a\n  b", "a b", "if a:\n    b\n  c", "(a, b))", "(a, b", "((a)"] {
        let repairs = repairs(&language, &format!("{first}\n{rest}"));
        assert_eq!(repairs.len(), 1, "{first}: {repairs:?}");
    }
}
