//! Forks together with every other feature of the parser.

use gazelle_gen::grammar::TerminalId;
use gazelle_runtime::dynamic::{Cst, Language, Start, Token, Visit};
use gazelle_runtime::{ErrorKind, Precedence};
use gazelle_tests::earley::Chart;
use gazelle_tests::random::Rng;
use gazelle_tests::{compile, featured};

use crate::{events, numbered};

/// Tokens that `language` accepts one after the other, and that mostly end where the input can.
fn walk(language: &Language, rng: &mut Rng) -> Vec<Token> {
    let (mut parser, mut tokens) = (language.event_parser(Start::default()), Vec::new());
    for _ in 0..20 {
        let expected = parser.expected();
        if expected.is_empty() || parser.is_complete() && rng.one_in(5) {
            break;
        }
        let token = featured::token(language, *rng.pick(&expected), rng);
        tokens.extend(parser.push(token).is_ok().then_some(token));
    }
    tokens
}

#[test]
fn without_weights_a_fork_changes_no_tree() {
    let (mut rng, mut compared, mut gained) = (Rng(1), 0, 0);
    for _ in 0..120 {
        let (unforked, text, forked) = featured::forking(&mut rng, false);
        let (before, after) = (unforked.language(), forked.language());
        for round in 0..16 {
            let tokens = walk(if round % 2 == 0 { &before } else { &after }, &mut rng);
            let [old, new] =
                [&before, &after].map(|it| events(&mut it.event_parser(Start::default()), &tokens));
            if old.is_ok() {
                assert_eq!(old, new, "{text}{tokens:?}");
                compared += 1;
            } else if new.is_ok() {
                let terminals: Vec<TerminalId> = tokens.iter().map(|it| it.terminal()).collect();
                let most = Chart::new(forked.grammar(), &terminals).all_derivations() as u64;
                assert!(numbered(&after, &tokens, 0).unwrap().0 <= most, "{text}{tokens:?}");
                gained += 1;
            }
        }
    }
    assert!(compared > 800 && gained > 30, "{compared} {gained}");
}

#[test]
fn questions_foretell_a_push_and_a_refusal_changes_nothing() {
    let (mut rng, mut kinds) = (Rng(2), Vec::new());
    for _ in 0..120 {
        let (_, text, compiled) = featured::forking(&mut rng, true);
        let language = compiled.language();
        let terminals: Vec<TerminalId> = language.terminals().collect();
        for _ in 0..4 {
            let (depth, size) = (*rng.pick(&[4, 10_000]), *rng.pick(&[150, 100_000]));
            let fresh = language.event_parser(Start::default());
            let mut parser = fresh.with_max_depth(depth).with_max_fork_size(size);
            let mut undisturbed = parser.clone();
            for _ in 0..24 {
                let expected = parser.expected();
                let from =
                    if expected.is_empty() || rng.one_in(3) { &terminals } else { &expected };
                let token = featured::token(&language, *rng.pick(from), &mut rng);
                assert_eq!(parser.is_complete(), parser.clone().finish().is_ok(), "{text}");
                let (accepts, was_forked) = (parser.accepts(token), parser.is_forked());
                match parser.push(token) {
                    Ok(events) => {
                        assert!(accepts && expected.contains(&token.terminal()), "{text}");
                        assert_eq!(Ok(events), undisturbed.push(token), "{text}");
                        assert_eq!(events.is_empty(), undisturbed.is_forked(), "{text}");
                    }
                    Err(error) => {
                        assert!(!accepts, "{text}");
                        kinds.extend(was_forked.then_some(error.kind()));
                    }
                }
            }
        }
    }
    use ErrorKind::{DepthLimit, ForkLimit, NonAssociative, UnexpectedToken};
    for kind in [UnexpectedToken, NonAssociative, DepthLimit, ForkLimit] {
        assert!(kinds.contains(&kind), "{kind:?}");
    }
}

fn leaves(tree: &Cst<'_>) -> Vec<std::ops::Range<usize>> {
    let leaf = |visit| match visit {
        Visit::Token(node) => Some(node.range()),
        _ => None,
    };
    tree.root().walk().filter_map(leaf).collect()
}

#[test]
fn recovery_ends_with_its_leaves_in_order_and_leaves_valid_text_alone() {
    const CHARACTERS: &[u8] = b"aaab()<*-srq+^kjn";
    let (mut rng, mut repaired, mut valid) = (Rng(3), 0, 0);
    for _ in 0..100 {
        let (_, grammar, compiled) = featured::forking(&mut rng, true);
        let language = compiled.language();
        for _ in 0..8 {
            let length = *rng.pick(&[1, 2, 3, 6, 20]);
            let text: String = (0..length).map(|_| char::from(*rng.pick(CHARACTERS))).collect();
            let size = *rng.pick(&[0, 60, 400, 100_000, 100_000]);
            let parser = || language.cst_parser(Start::default()).with_max_fork_size(size);
            let mut limits = gazelle_runtime::RecoveryLimits::default();
            limits.steps = 300;
            let recovered =
                parser().recovering().with_limits(limits).parse(&text, &mut ()).unwrap();
            let context = format!("{grammar}{text} {size}");
            match parser().parse(&text) {
                Ok(tree) => {
                    assert!(recovered.errors.is_empty(), "{context}");
                    assert_eq!(
                        recovered.value.map(|it| format!("{it:?}")),
                        Some(format!("{tree:?}"))
                    );
                    valid += 1;
                }
                Err(error) => {
                    assert_eq!(recovered.errors[0].error(), &error, "{context}");
                    let Some(tree) = recovered.value else { continue };
                    let leaves = leaves(&tree);
                    assert!(leaves.is_sorted_by(|a, b| a.end <= b.start), "{context}");
                    repaired += 1;
                }
            }
        }
    }
    assert!(repaired > 400 && valid > 15, "{repaired} {valid}");
}

/// The operators of the second grammar have static precedence, so its states keep parses apart.
#[test]
fn run_time_precedence_rules_out_what_static_precedence_does() {
    let grammar = |terminals: &str, binary: &str| {
        compile(&format!(
            "fork; start s; terminals {{ X, END, {terminals} }}
             s = e | s e => more | e END => one | t END END => two;
             e = {binary} | X | X X => pair;
             t = e;"
        ))
        .language()
    };
    let dynamic = grammar("prec OP", "e OP e");
    let fixed = grammar(
        "O0, O1, O2 } precedence { nonassoc O0; left O1; right O2;",
        "e O0 e | e O1 e | e O2 e",
    );
    let precedences = [Precedence::NonAssoc(0), Precedence::Left(1), Precedence::Right(2)];
    let (mut rng, mut ambiguous) = (Rng(4), 0);
    for _ in 0..400 {
        let [mut ours, mut theirs] = [&dynamic, &fixed].map(|it| crate::tokens(it, "X"));
        for _ in 0..rng.below(6) {
            let (level, operand) = (rng.below(3), *rng.pick(&["X", "X", "X X", "X X X"]));
            ours.push(crate::tokens(&dynamic, "OP")[0].with_precedence(precedences[level]));
            ours.extend(crate::tokens(&dynamic, operand));
            theirs.extend(crate::tokens(&fixed, &format!("O{level} {operand}")));
        }
        let shape = |language, tokens| {
            let (count, events) = numbered(language, tokens, 0)?;
            let ranges = events.into_iter().filter_map(|event| match event {
                gazelle_runtime::dynamic::Event::Reduce { range, length, .. } => {
                    Some((range, length))
                }
                gazelle_runtime::dynamic::Event::Shift { .. } => None,
            });
            Some((count, ranges.collect::<Vec<_>>()))
        };
        let expected = shape(&fixed, &theirs);
        assert_eq!(shape(&dynamic, &ours), expected, "{theirs:?}");
        ambiguous += usize::from(expected.is_some_and(|(count, _)| count > 1));
    }
    assert!(ambiguous > 100, "{ambiguous}");
}
