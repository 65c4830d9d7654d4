//! How the work and the memory of recovery grow. Work is counted in reads of the tables.

use gazelle_runtime::dynamic::{Language, Token};
use gazelle_tests::compile;
use gazelle_tests::ledger::Counted;
use gazelle_tests::random::Rng;

use super::json;

/// Checks that four times the size takes less than five times the work.
fn assert_linear(language: &Language, size: usize, text: impl Fn(usize) -> String) {
    let [small, large] = [size, 4 * size].map(|size| {
        let tables = Counted::new(language);
        let recovered = tables.audit(&mut tables.parser(10_000), &text(size));
        assert!(recovered.value.is_some() && !recovered.errors.is_empty());
        tables.reads()
    });
    assert!(large < 5 * small, "{small} and {large} for {:?}", text(3));
}

fn garbage(words: &[&str], count: usize) -> String {
    let mut rng = Rng(2);
    (0..count).map(|_| *rng.pick(words)).collect()
}

#[test]
fn garbage_takes_linear_work() {
    let words = ["{", "}", "[", "]", ",", ":", "1 ", "null", "\"a\"", "\"", "?", "\n"];
    assert_linear(&json(), 500, |count| garbage(&words, count));
    let blocks = compile(include_str!("../../../fixtures/blocks.gzl")).language();
    let words = ["if ", "print ", "a ", ":", ",", "(", ")", "\n", "\n ", "\n   ", "?"];
    assert_linear(&blocks, 500, |count| garbage(&words, count));
}

#[test]
fn many_slips_take_linear_work() {
    assert_linear(&json(), 50, |count| format!("[{}0]", "1 2,\n3,4,5,6,\n".repeat(count)));
}

#[test]
fn an_error_alternative_is_found_in_linear_work() {
    // At every depth, `error` reduces the whole list before it is refused.
    let language = compile(
        r#"start s; terminals { N = "n", X = "x", SEMI = ";" }
        s = list ";" => good | error ";" => bad; list = N => last | N list => more;"#,
    );
    assert_linear(&language.language(), 500, |count| "n".repeat(count) + "x;");
}

#[test]
fn few_tokens_and_no_reports_pile_up_in_an_endless_stream() {
    let (json, mut rng) = (json(), Rng(3));
    let (tables, all) = (Counted::new(&json), Vec::from_iter(json.terminals()));
    let (mut parser, mut most_held, mut longest_repair) = (tables.parser(10_000), 0, 0);
    for _ in 0..4000 {
        parser.push(tables.token(Token::new(*rng.pick(&all))), &mut ()).unwrap();
        most_held = most_held.max(tables.living());
        let lengths = parser.take_errors().into_iter().map(|error| error.repair().len());
        longest_repair = lengths.fold(longest_repair, usize::max);
    }
    assert!((4..=250).contains(&most_held), "{most_held}");
    assert!((1..500).contains(&longest_repair), "{longest_repair}");
}
