//! Recovery from text whose lexer has modes, `layout` or contextual terminals.

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;
use gazelle_tests::ledger::Counted;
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
            println!("{grammar}\non {text:?}");
            let tables = Counted::new(&language);
            if round % 3 == 1 {
                tables.audit(&mut tables.parser([2, 1000][round % 2]), &text);
            }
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

#[test]
fn damaged_texts_are_repaired_into_valid_ones() {
    let blocks = "if a:\n  print (b,\n c)\n  if (d, '''e\n'''):\n    e # f\nprint (g)\n";
    let script = "a >>\n b (* c *)\n\nlet a<b<c>>\n\"x${y <> {\"z\"}}\" /* d */ .. r#\"e\"#\n1.5\n";
    let (mut rng, mut repaired) = (Rng(5), 0);
    for (grammar, valid) in [(BLOCKS, blocks), (SCRIPT, script)] {
        let language = compile(grammar).language();
        assert!(parse(&language, valid).is_ok());
        for _ in 0..100 {
            let mut text = valid.repeat(2);
            for _ in 0..=rng.below(4) {
                let (at, from) = (rng.below(text.len() - 2), rng.below(valid.len() - 2));
                text.replace_range(at..at + rng.below(3), &valid[from..from + rng.below(3)]);
            }
            println!("{text:?}");
            let tables = Counted::new(&language);
            let recovered = tables.audit(&mut tables.parser(1000), &text);
            assert_eq!(recovered.errors.is_empty(), parse(&language, &text).is_ok());
            assert_eq!(tables.accepts(&recovered.value.unwrap()), Some(true));
            repaired += usize::from(!recovered.errors.is_empty());
        }
    }
    assert!(repaired > 120, "{repaired}");
}

#[test]
fn edits_act_on_the_lexer_as_their_tokens_would() {
    let (language, rest) = (compile(BLOCKS).language(), "if a:\n  b\nc\n");
    for (first, repair) in [
        ("(a, (b", "2: inserted ')' ')'"),
        ("print a(", "1: deleted '('"),
        ("if a:\n  print (b", "3: inserted ')'"),
    ] {
        assert_eq!(repairs(&language, &format!("{first}\n{rest}")), [repair], "{first}");
    }
    assert_eq!(repairs(&language, "if a:\n  (b"), ["2: inserted ')'"]);
    assert_eq!(repairs(&compile(SCRIPT).language(), "\"a${b \"\nc\nd\n").len(), 1);
}

#[test]
fn popping_symbols_restores_the_modes_and_the_indentation() {
    let resuming = "top*; top = statement | error COMMA NEWLINE => bad;";
    let language = compile(&BLOCKS.replace("statement*;", resuming)).language();
    for first in ["((a : ,", "if a:\n  if b:\n    (c : ,", "(a) : ,"] {
        assert_eq!(repairs(&language, &format!("{first}\nif a:\n  b\nc\n")).len(), 1, "{first}");
    }
}
