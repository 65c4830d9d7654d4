//! What a reviewer sees of a change, and what is checked in.

use std::collections::BTreeMap;

use gazelle_gen::diagnostic::Source;
use gazelle_gen::project::{Job, Manifest};
use gazelle_tests::{corpus, root};

fn module(grammar: &str) -> Vec<String> {
    Job::new("g.gzl".as_ref()).generate(&Source::new("g.gzl", grammar)).unwrap().texts().to_vec()
}

/// The lines added and removed. Nothing moves in these files, so counting them is enough.
fn changed_lines(old: &str, new: &str) -> usize {
    let mut counts: BTreeMap<&str, isize> = BTreeMap::new();
    old.lines().for_each(|line| *counts.entry(line).or_default() -= 1);
    new.lines().for_each(|line| *counts.entry(line).or_default() += 1);
    let kept = |text: &'_ str| -> Vec<String> {
        text.lines().filter(|line| counts[line] == 0).map(String::from).collect()
    };
    assert!(kept(old) == kept(new), "lines have moved");
    counts.values().map(|count| count.unsigned_abs()).sum()
}

fn assert_small_change(grammar: &str, rule: &str, alternative: &str) {
    let (old, new) =
        (module(grammar), module(&grammar.replacen(rule, &format!("{rule} {alternative} |"), 1)));
    let changed = changed_lines(&old[0], &new[0]) + changed_lines(&old[1], &new[1]);
    assert!((1..=25).contains(&changed), "{changed} lines");
}

#[test]
fn a_new_alternative_changes_few_lines() {
    let grammar = std::fs::read_to_string(root().join("grammars/calc.gzl")).unwrap();
    assert_small_change(&grammar, "\nstmt =", r#""=" NAME NAME expr => swap"#);
}

#[test]
#[ignore = "needs the corpus"]
fn a_new_alternative_in_java_changes_few_lines() {
    let grammar = corpus::read("java7.gzl");
    assert_small_change(
        &grammar,
        "\nthrow_statement =",
        "THROW THROW name COLON block expression SEMICOLON => twice",
    );
    assert!(module(&grammar).concat().lines().count() <= 12_000);
}

#[test]
fn a_comment_changes_at_most_the_stamp() {
    let grammar = std::fs::read_to_string(root().join("grammars/calc.gzl")).unwrap();
    let without_stamp = |grammar: &str| {
        module(grammar)
            .concat()
            .lines()
            .filter(|line| !line.starts_with("// stamp: "))
            .collect::<Vec<_>>()
            .join("\n")
    };
    assert!(
        without_stamp(&grammar)
            == without_stamp(
                &grammar.replace("\nstmt =", "\n// One.\n// Two.\nstmt /* three */ =")
            )
    );
}

/// The stamp would pass a module that an earlier state of this generator wrote, so this generates.
#[test]
fn every_example_s_module_is_up_to_date() {
    for example in std::fs::read_dir(root().join("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        // The language server has no grammar of its own.
        .filter(|path| path.is_dir() && !path.ends_with("server"))
    {
        let manifest = Manifest::read(&example).unwrap();
        assert!(!manifest.jobs().is_empty(), "{} lists no grammar", example.display());
        for job in manifest.jobs() {
            let stale = job.generate(&job.source().unwrap()).unwrap().stale_files();
            assert!(
                stale.is_empty(),
                "run `gazelle-gen generate --force` in {}",
                example.display()
            );
        }
    }
}
