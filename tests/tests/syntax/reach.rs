//! Edits that change the tree far from where they are, and edits that do not fit.

use std::cell::Cell;

use gazelle_runtime::{ErrorKind, Precedence};
use gazelle_syntax::{Edit, Grammar, Parser};
use gazelle_tests::compile;

use crate::chains::{Chain, Tally};
use crate::{LUA, checks, parser, python_parser, shipped};

/// Replaces the first `old` with `new` and back, and checks each reparse. The edit has to change the
/// tree at the last `far`, which lies in another segment.
#[track_caller]
fn reaches<G: Grammar, F: Fn(&str) -> Option<Precedence>>(
    parser: Parser<G, F>,
    text: &str,
    (old, new): (&str, &str),
    far: &str,
) {
    let (mut chain, tally) =
        (Chain::new(parser.with_segment_weight(1), text), &mut Tally::default());
    let (before, start) = (chain.tree.clone(), text.find(old).unwrap());
    chain.replace(start..start + old.len(), new, tally);
    let ranges = chain.tree.changed_ranges(&before, Edit::new(start..start + old.len(), new.len()));
    let place = chain.text.rfind(far).unwrap();
    assert!(ranges.iter().any(|it| it.start <= place && place <= it.end), "{place} {ranges:?}");
    chain.replace(start..start + new.len(), old, tally);
    assert_eq!(chain.tree, before);
}

#[test]
fn opening_a_string_or_a_comment() {
    let text = "a = 1\nb = 2\nc = 3\nd = ''' e = 4 '''\nf = 5\n";
    reaches(python_parser(), text, ("1", "'''"), "e =");
    let lua = shipped("lua");
    reaches(parser(&lua), "a = 1 b = 2 c = d[e[3]] f = 4", ("b", "--[[b"), "3");
    reaches(parser(&lua), "a = [=[ b = 2 ]==] c = 3 d = 4 --]=]", ("[=[", "[==["), "4");
}

#[test]
fn closing_a_token_that_the_lexer_had_given_up() {
    let grammar =
        r#"start s; terminals { A = "a", LONG = /a+b/, C = "c" } s = item*; item = A | LONG | C;"#;
    let language = compile(grammar).language();
    for length in [10, 200] {
        reaches(parser(&language), &format!("c{}cc", "a".repeat(length)), ("cc", "bc"), "aab");
    }
}

#[test]
fn changing_indentation() {
    let text = "if a:\n    if b:\n        c\n    d\n    if e:\n        f\n        g\nh\n";
    reaches(python_parser(), text, ("    if e:", "if e:"), "g");
    reaches(python_parser(), text, ("    if b:", "if b:"), "c");
    reaches(python_parser(), "x = (1)\nif a:\n    b\nc\nd\n", (")", ""), "\nif");
}

#[test]
fn deleting_the_operator_that_joined_two_lines() {
    let language = compile(include_str!("../../fixtures/script.gzl")).language();
    reaches(parser(&language), "a ..\n b ..\n c .. d\ne\n", (" ..", ""), "b");
    reaches(python_parser(), "a = 1 + \\\n  -2 * 3 * 4\nb\n", ("+ \\\n  ", "\n"), "4");
}

#[test]
fn editing_the_token_that_decided_a_fork() {
    let grammar = r#"start s; fork; terminals { N = "n", X = "x", Y = "y" } skip " ";
        s = line*; line = a* X | b* Y; a = N; b = N;"#;
    let language = compile(grammar).language();
    reaches(parser(&language), "n y n  n n n n n n x n y", ("x", "y"), "n  ");
    let text = "a\nmatch (b, c, d):\n    case 1: e\nf\n";
    reaches(python_parser(), text, (":\n    case 1: e", ""), "match");
}

#[test]
fn editing_the_token_that_decided_a_repair() {
    let grammar = r#"start s; terminals { A = "a", B = "b", N = "n", X = "x", Y = "y", P = "." } skip " ";
        s = line*; line = P A N* X => first | P B N* Y => second;"#;
    let language = compile(grammar).language();
    let text = format!(".a x .  {}x {}", "n ".repeat(40), ".b y ".repeat(20));
    reaches(parser(&language), &text, ("n x", "n y"), ".  ");
}

#[test]
fn changing_what_lies_beneath_a_stretch() {
    // Whether a line break ends the sum depends on a bracket far down the stack.
    let grammar = r#"start s; terminals { N = "n", PLUS = "+", LP = "(", RP = ")", contextual NL = "\n" }
        skip /\s/; s = (sum NL)*; sum = atom | atom PLUS sum => add; atom: Sum = N | LP sum RP => _;"#;
    let language = compile(grammar).language();
    reaches(parser(&language), "n+n+n+n+n+n+n+n+n+n+n+n+n\n+n)\n", ("n", "(n"), "\n+");

    let grammar = r#"start e; terminals { N = "n", prec OP = /[+*^]/ } e = e OP e => binary | N;"#;
    let language = compile(grammar).language();
    let operators = |text: &str| Some(Precedence::Left("+*^".find(text)? as u8));
    reaches(parser(&language).with_operators(operators), "n+n^n^n^n^n*n", ("+", "*"), "n^n*");
}

#[test]
fn crossing_the_depth_limit_far_from_the_edit() {
    let (json, text) = (shipped("json"), "[[1, 2, [3, 4, [[5]], 6], 7]]");
    let is_enough =
        |&depth: &usize| parser(&json).with_max_depth(depth).parse(text).errors().is_empty();
    let parser = parser(&json).with_max_depth((1..).find(is_enough).unwrap());
    let mut chain = Chain::new(parser.with_segment_weight(1), text);
    chain.replace(1..1, "0,", &mut Tally::default());
    assert_eq!(chain.tree.errors()[0].error().kind(), ErrorKind::DepthLimit);
}

#[test]
fn a_tree_from_a_different_parser_is_not_reused() {
    let grammar = r#"start e; terminals { N = "n", prec OP = /[+*]/ } e = e OP e => binary | N;"#;
    let (language, other) =
        (compile(grammar).language(), compile(&grammar.replace("binary", "b")).language());
    let (text, edit, plus) = ("n+n*n+n*n+n", Edit::new(10..11, 1), Cell::new(1));
    let operators = |text: &str| Some(Precedence::Left(if text == "+" { plus.get() } else { 2 }));
    let make = |language| parser(language).with_operators(operators).with_segment_weight(1);
    let old = make(&language).parse(text);

    let mut same = make(&language);
    assert_eq!(same.reparse(&old, text, edit), old);
    assert!(same.work().1 > 0);
    for mut different in [make(&other), make(&language).with_max_depth(3)] {
        let tree = different.reparse(&old, text, edit);
        assert!(tree != old && tree == different.parse(text));
    }
    plus.set(3);
    let tree = same.reparse(&old, text, edit);
    assert!(tree != old && tree == same.parse(text));
}

#[test]
fn an_edit_that_does_not_fit_or_splits_a_character_gives_the_right_tree() {
    let json = shipped("json");
    let mut parser = parser(&json).with_segment_weight(1);
    let (before, after) = (r#"[1, "é", 2, "ü"]"#, r#"[1, "è", 2, "ü"]"#);
    let (old, fresh) = (parser.parse(before), parser.parse(after));
    let offsets = || (0..=before.len() + 1).chain([usize::MAX]);
    for (start, end) in offsets().flat_map(|start| offsets().map(move |end| (start, end))) {
        for length in [0, 1, end.wrapping_sub(start), usize::MAX] {
            let edit = Edit::new(start..end, length);
            let tree = parser.reparse(&old, after, edit);
            assert_eq!(tree, fresh, "{edit:?}");
            tree.changed_ranges(&old, edit.then(edit));
            tree.changed_ranges(&old, edit);
        }
    }
    // Only the second byte of the character differs, and the first text has an error.
    let (before, after) = ("[1, é, 2]", "[1, è, 2]");
    let old = parser.parse(before);
    assert_eq!(parser.reparse(&old, after, Edit::new(5..6, 1)), parser.parse(after));
}

#[test]
fn an_edit_that_hides_other_changes_does_not_panic() {
    let lua = shipped("lua");
    let mut parser = parser(&lua).with_segment_weight(4);
    let old = parser.parse(LUA);
    let other = "é\n€".repeat(LUA.len() / 6) + &" ".repeat(LUA.len() % 6);
    for start in (0..LUA.len()).step_by(97) {
        let tree = parser.reparse(&old, &other, Edit::new(start..start, 0));
        checks::changes_are_covered(&tree, &tree, Edit::new(0..0, 0));
        assert_eq!(tree.root().tokens().map(|it| it.range().len()).sum::<usize>(), other.len());
    }
}
