//! Recovery, against the plain parser and against brute force.

mod featured;
mod growth;
mod mistakes;

use gazelle_gen::grammar::TerminalId;
use gazelle_runtime::dynamic::{Cst, EventParser, Language, Start, Token, Visit};
use gazelle_runtime::{ErrorKind, Recovered, RecoveryLimits, RepairStep};
use gazelle_tests::random::{Plain, Rng};
use gazelle_tests::{Verdict, compile, root, verdict};

fn terminals(language: &Language, names: &[String]) -> Vec<TerminalId> {
    names.iter().map(|name| language.terminal(name).unwrap()).collect()
}

fn recover<'l>(
    language: &'l Language,
    tokens: &[TerminalId],
    limits: RecoveryLimits,
) -> Recovered<Cst<'l>> {
    let mut parser = language.cst_parser(Start::default()).recovering().with_limits(limits);
    tokens.iter().for_each(|&terminal| parser.push(Token::new(terminal), &mut ()).unwrap());
    parser.finish(&mut ()).unwrap()
}

fn leaves(tree: &Cst<'_>) -> Vec<String> {
    tree.root()
        .walk()
        .filter_map(
            |visit| if let Visit::Token(token) = visit { Some(token.name().into()) } else { None },
        )
        .collect()
}

/// The input as the reported steps say that it was repaired, unless symbols were popped.
fn repaired(input: &[String], recovered: &Recovered<Cst<'_>>) -> Option<Vec<String>> {
    let (mut output, mut next) = (Vec::new(), 0);
    for error in &recovered.errors {
        output.extend_from_slice(&input[next..error.error().token_index()]);
        next = error.error().token_index();
        for step in error.repair() {
            match step {
                RepairStep::Insert(name) => output.push(name.clone()),
                RepairStep::Delete(name) | RepairStep::Shift(name) => {
                    assert_eq!(*name, input[next]);
                    output.extend(matches!(step, RepairStep::Shift(_)).then(|| name.clone()));
                    next += 1;
                }
                _ => return None,
            }
        }
    }
    Some([&output, &input[next..]].concat())
}

/// Whether inserting or deleting one token before `rest` makes the whole input valid.
fn one_edit_is_enough(parser: &EventParser<'_>, rest: &[TerminalId]) -> bool {
    let is_valid = |tokens: &[TerminalId]| {
        let mut parser = parser.clone();
        tokens.iter().all(|&it| parser.push(Token::new(it)).is_ok()) && parser.is_complete()
    };
    rest.get(1..).is_some_and(is_valid)
        || parser.expected().into_iter().any(|first| is_valid(&[&[first], rest].concat()))
}

#[test]
fn repairs_are_valid_and_one_edit_is_found_where_it_is_enough() {
    let (mut checked, mut valid, mut popped) = (0, 0, 0);
    for seed in 0..500 {
        let rng = &mut Rng(seed);
        let grammar = Plain::random(rng);
        let compiled = compile(&grammar.text());
        let is_unsettled =
            compiled.automaton().states().values().all(|state| state.settlements.is_empty());
        let language = compiled.language();
        for input in (0..6).map(|_| grammar.input(rng)) {
            let (tokens, context) = (
                terminals(&language, &input),
                format!("seed {seed}: {input:?}\n{}", grammar.text()),
            );
            let mut limits = RecoveryLimits::default();
            limits.steps = if seed % 4 == 0 { 0 } else { 3000 };
            let recovered = recover(&language, &tokens, limits);
            assert!(recovered.value.is_some() || !is_unsettled, "{context}");
            if let Some(tree) = &recovered.value {
                let output = repaired(&input, &recovered);
                popped += usize::from(output.is_none());
                assert!(output.as_ref().is_none_or(|output| *output == leaves(tree)), "{context}");
                if output.is_some() || is_unsettled {
                    let mut plain = language.cst_parser(Start::default());
                    terminals(&language, &leaves(tree))
                        .into_iter()
                        .for_each(|terminal| plain.push(Token::new(terminal)).expect(&context));
                    assert_eq!(
                        plain.finish().expect(&context).to_string(),
                        tree.to_string(),
                        "{context}"
                    );
                }
            }

            let Verdict::Refused { at, .. } = verdict(&language, &input) else {
                assert!(recovered.errors.is_empty() && recovered.value.is_some(), "{context}");
                valid += 1;
                continue;
            };
            assert_eq!(recovered.errors[0].error().token_index(), at, "{context}");
            let mut parser = language.event_parser(Start::default());
            tokens[..at]
                .iter()
                .for_each(|&terminal| _ = parser.push(Token::new(terminal)).unwrap());
            if limits.steps > 0 && one_edit_is_enough(&parser, &tokens[at..]) {
                let lengths: Vec<_> = recovered.errors.iter().map(|it| it.repair().len()).collect();
                assert_eq!(lengths, [1], "{context}");
                checked += 1;
            }
        }
    }
    assert!(checked > 300 && valid > 500 && popped > 20, "too tame: {checked} {valid} {popped}");
}

fn json() -> Language {
    compile(&std::fs::read_to_string(root().join("grammars/json.gzl")).unwrap()).language()
}

fn descriptions(language: &Language, text: &str) -> Vec<String> {
    let recovered =
        language.cst_parser(Start::default()).recovering().parse(text, &mut ()).unwrap();
    assert!(recovered.value.is_some());
    recovered
        .errors
        .iter()
        .map(|error| format!("{}: {}", error.error().column().unwrap(), error.description()))
        .collect()
}

#[test]
fn the_report_says_what_was_done() {
    let json = json();
    assert_eq!(descriptions(&json, r#"{"a" 1, "b": 2}"#), ["6: inserted ':'"]);
    assert_eq!(descriptions(&json, "[1, 2 : , 3, 4]"), ["7: deleted ':'"]);
    assert_eq!(descriptions(&json, "[[1, 2}, 3, 4, [5]]"), ["7: replaced '}' with ']'"]);
    assert_eq!(descriptions(&json, "[1, 2}"), ["6: replaced '}' with ']'"]);
    assert_eq!(
        descriptions(&json, "[1, 2 #, 3, 'x', 4, 5]"),
        ["7: skipped the text", "13: skipped the text, then inserted NUMBER"]
    );
}

#[test]
fn among_equals_the_repair_that_parses_furthest_wins() {
    let language = compile(
        "start s; terminals { A = 'a', B = 'b', X = 'x', Y = 'y', Z = 'z' } s = A X* Y | B X* Z;",
    )
    .language();
    assert_eq!(descriptions(&language, "xxxxxxxxy"), ["1: inserted 'a'"]);
    assert_eq!(descriptions(&language, "xxxxxxxxz"), ["1: inserted 'b'"]);
}

#[test]
fn everything_open_is_closed_at_the_end() {
    assert_eq!(descriptions(&json(), &"[{\"a\":".repeat(1000)).len(), 1);
    let json = json();
    let recovered =
        json.cst_parser(Start::default()).recovering().parse(&"[".repeat(12_000), &mut ()).unwrap();
    assert_eq!(
        recovered.errors.iter().map(|error| error.error().kind()).collect::<Vec<_>>(),
        [ErrorKind::DepthLimit]
    );
    assert_eq!(leaves(&recovered.value.unwrap()).len(), 20_000);
}

#[test]
fn actions_catch_up_while_tokens_stream() {
    let json = json();
    let mut parser = json.cst_parser(Start::default()).recovering();
    let lagging = "LBRACKET NULL NULL COMMA NULL COMMA NULL".split(' ').map(|name| {
        parser.push(Token::new(json.terminal(name).unwrap()), &mut ()).unwrap();
        parser.is_repairing()
    });
    assert_eq!(lagging.collect::<Vec<_>>(), [false, false, true, true, true, false, false]);
    assert_eq!(parser.take_errors().len(), 1);
}

#[test]
fn error_alternatives_come_first() {
    let language = compile("start p; terminals { N = 'n', X = 'x', SEMI = ';' } p = _ | p s; s = N ';' => good | error ';' => bad;").language();
    let tree = |text| {
        let recovered =
            language.cst_parser(Start::default()).recovering().parse(text, &mut ()).unwrap();
        (leaves(&recovered.value.unwrap()).join(" "), recovered.errors.len())
    };
    assert_eq!(tree("xx;n;"), ("error SEMI N SEMI".into(), 1));
    assert_eq!(tree("n;nnx;x;n;"), ("N SEMI error SEMI error SEMI N SEMI".into(), 2));
    assert_eq!(tree("nx"), ("error SEMI".into(), 1));
    assert!(language.cst_parser(Start::default()).parse("x;").is_err());
}

#[test]
fn keywords_fall_back_while_they_are_held() {
    let language = compile("start s; terminals { NAME = /[a-z]+/, IF = 'if' fallback NAME, EQ = '=', SEMI = ';' } skip ' '; s = (IF NAME EQ NAME SEMI)*;").language();
    assert_eq!(descriptions(&language, "if x if; if if = if;"), ["6: inserted '='"]);
}

#[test]
fn close_slips_are_each_reported_and_a_cascade_is_not() {
    let json = json();
    assert_eq!(descriptions(&json, r#"{"a" 1, "b" 2, "c" 3, "d" 4}"#).len(), 4);
    assert_eq!(descriptions(&json, &format!("[{}0]", "1, 2, ::: 3, 4, ".repeat(10))).len(), 2);
}

#[test]
fn garbage_ends_in_a_tree() {
    let (json, rng) = (json(), &mut Rng(1));
    let all: Vec<TerminalId> = json.terminals().collect();
    let tokens: Vec<TerminalId> = (0..20_000).map(|_| *rng.pick(&all)).collect();
    let tree = recover(&json, &tokens, RecoveryLimits::default()).value.unwrap();
    assert!(matches!(verdict(&json, &leaves(&tree)), Verdict::Accepted(_)));
}

#[test]
fn parsing_goes_on_behind_what_is_nested_too_deeply() {
    let language = compile(
        r#"start all; terminals { N: _ = /[0-9]/, OPEN = "(", CLOSE = ")", SEMI = ";" }
        all = (e ";")*; e = N | "(" e ")" => nested;"#,
    )
    .language();
    let parser = language.cst_parser(Start::default()).with_max_depth(5);
    let recovered = parser.recovering().parse("1;((((((4))))));2;3;4;5;", &mut ()).unwrap();
    assert_eq!(recovered.errors.len(), 1, "{:?}", recovered.errors);
    assert_eq!(recovered.errors[0].error().kind(), gazelle_runtime::ErrorKind::DepthLimit);
    let leaves = leaves(&recovered.value.unwrap());
    assert_eq!(leaves.iter().filter(|leaf| *leaf == "SEMI").count(), 5);
}
