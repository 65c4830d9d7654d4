//! Examples of conflicts, against Earley's parser.

use gazelle_tests::earley::{Chart, verify_examples};
use gazelle_tests::random::{Plain, Rng};
use gazelle_tests::{compile, files_in, root, sugared};

#[test]
fn examples_for_random_grammars_are_true() {
    let (mut conflicts, mut ambiguous) = (0, 0);
    for seed in 0..150 {
        let rng = &mut Rng(seed);
        let compiled = compile(&if seed % 5 == 0 {
            sugared::grammar(rng, |_| true)
        } else {
            Plain::random(rng).text()
        });
        if compiled.automaton().conflicts().len() <= 8 {
            conflicts += compiled.automaton().conflicts().len();
            ambiguous += verify_examples(&compiled);
        }
    }
    assert!(ambiguous > 50 && conflicts - ambiguous > 15, "too tame: {ambiguous} of {conflicts}");
}

#[test]
fn examples_for_the_gallery_are_true() {
    let files = files_in(&root().join("grammars/conflicts"), "gzl");
    let ambiguous: usize = files
        .iter()
        .map(|path| verify_examples(&compile(&std::fs::read_to_string(path).unwrap())))
        .sum();
    assert!(ambiguous >= 5);
}

#[test]
fn the_reference_counts_derivations() {
    let compiled = compile("start e; terminals { N, PLUS } e = e PLUS e | N;");
    let [n, plus] = ["N", "PLUS"].map(|name| compiled.language().terminal(name).unwrap());
    let count = |sentence: &[_]| Chart::new(compiled.grammar(), sentence).derivations();
    assert_eq!([count(&[n, plus]), count(&[n, plus, n]), count(&[n, plus, n, plus, n])], [0, 1, 2]);
}
