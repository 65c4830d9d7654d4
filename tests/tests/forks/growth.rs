//! How the work grows with the input, by counting steps, and what happens at the limit.

use gazelle_runtime::ErrorKind;
use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;

use crate::{events, tokens};

fn steps(language: &Language, names: &str) -> usize {
    let mut parser = language.event_parser(Start::default()).with_max_depth(usize::MAX);
    events(&mut parser, &tokens(language, names)).unwrap();
    parser.steps()
}

#[test]
fn the_most_ambiguous_grammar_takes_polynomial_time() {
    let language =
        compile("fork; start s; terminals { X } s = s s s => three | s s => two | X;").language();
    let [short, long] = [20, 40].map(|length| {
        let mut parser = language.event_parser(Start::default());
        let input = tokens(&language, &"X ".repeat(length));
        input.into_iter().for_each(|token| _ = parser.push(token).unwrap());
        let to_read = parser.steps();
        parser.finish().unwrap();
        (to_read, parser.steps())
    });
    // Reading is cubic. Each tie can then take a walk along both parses.
    assert!(long.0 > 4 * short.0 && long.0 < 10 * short.0, "{short:?} {long:?}");
    assert!(long.1 < 20 * short.1, "{short:?} {long:?}");
}

#[test]
fn short_forks_take_linear_time_and_little_room() {
    let language = compile(
        "start file; terminals { NAME, COLON, IS, NUM }
         file = section+; section = NAME COLON item+ @fork; item = NAME IS NUM;",
    )
    .language();
    let input = |count: usize| "NAME COLON NAME IS NUM NAME IS NUM ".repeat(count);
    let [short, long] = [100, 1000].map(|count| steps(&language, &input(count)));
    assert!(short > 0 && long < 11 * short, "{short} {long}");
    let mut parser = language.event_parser(Start::default()).with_max_fork_size(40);
    events(&mut parser, &tokens(&language, &input(1000))).unwrap();
}

/// Only the last token tells an `a` from a `b`.
const LATE: &str = "start s; terminals { X, Y, Z }
    s = a Y | b Z; a = p a => more | p => last; b = q b => more | q => last; p = X @fork; q = X;";

#[test]
fn a_long_fork_takes_linear_time_and_does_not_recurse() {
    let language = compile(LATE).language();
    let [short, long] = [5_000, 50_000].map(|count| steps(&language, &("X ".repeat(count) + "Z")));
    assert!(long < 11 * short, "{short} {long}");
}

/// A fork starts as separate stacks, and moves to the graph once it is too long or too wide.
#[test]
fn a_fork_of_any_length_and_width_keeps_each_parse() {
    for (width, lengths) in [(2, 190..215), (8, 1..60), (9, 1..4)] {
        let each = |text: fn(usize) -> String| (0..width).map(text).collect::<String>();
        let language = compile(&format!(
            "fork; start s; terminals {{ X, {} }} s = {}; {}",
            each(|n| format!("E{n},")),
            each(|n| format!("| a{n} E{n} => v{n}")),
            each(|n| format!("a{n} = a{n} X => more | X => one;")),
        ))
        .language();
        for length in lengths {
            let (last, mut parser) = (length % width, language.cst_parser(Start::default()));
            let input = tokens(&language, &format!("{}E{last}", "X ".repeat(length)));
            input.into_iter().for_each(|token| parser.push(token).unwrap());
            assert!(!parser.is_forked());
            let tree = parser.finish().unwrap().to_string();
            assert_eq!(tree.matches(&format!("(a{last}.")).count(), length, "{tree}");
        }
    }
}

#[test]
fn a_fork_past_the_limit_is_an_error_that_recovery_survives() {
    let language = compile(LATE).language();
    let input = tokens(&language, &("X ".repeat(500) + "Y"));
    let mut parser = language.event_parser(Start::default()).with_max_fork_size(1000);
    let error = events(&mut parser, &input).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ForkLimit);
    assert_eq!(
        error.message(),
        "the input stays ambiguous for too long: the parser's fork limit is 1000"
    );
    // The start of a fork is read twice: as separate stacks, and then into the graph.
    assert!(parser.is_forked() && parser.steps() < 2200);

    let mut parser = language.cst_parser(Start::default()).with_max_fork_size(1000).recovering();
    input.iter().for_each(|&token| parser.push(token, &mut ()).unwrap());
    let recovered = parser.finish(&mut ()).unwrap();
    let errors: Vec<_> =
        recovered.errors.iter().map(|it| (it.error(), it.repair().len())).collect();
    assert_eq!(errors, [(&error, 0)]);
    assert_eq!(recovered.value.unwrap().root().range(), 0..501);
}

#[test]
fn the_default_limit_ends_a_cubic_fork() {
    let language =
        compile("fork; start s; terminals { X } s = s s s => three | s s => two | X;").language();
    let mut parser = language.event_parser(Start::default());
    let error = events(&mut parser, &tokens(&language, &"X ".repeat(5000))).unwrap_err();
    assert!(error.kind() == ErrorKind::ForkLimit && error.message().ends_with(" 2000000"));
    assert!(parser.steps() < 2_010_000);
}
