//! Real grammars with `fork;` added, against Bison's answers.

use gazelle_tests::{Verdict, compile, corpus, verdict};

/// `text` with `fork;` in place of its `expect` lines.
fn forking(text: &str) -> String {
    let lines = text.lines().filter(|line| !line.starts_with("expect "));
    lines.chain(["fork;"]).collect::<Vec<_>>().join("\n")
}

/// `text` without each stretch that runs from `opener` to `closer`.
fn without(text: &str, opener: &str, closer: &str) -> String {
    let mut pieces = text.split(opener);
    let first = pieces.next();
    first.into_iter().chain(pieces.map(|piece| piece.split_once(closer).unwrap().1)).collect()
}

fn valid_cases(name: &str) -> impl Iterator<Item = (Vec<String>, Verdict)> {
    corpus::cases(name).into_iter().filter(|(_, verdict)| matches!(verdict, Verdict::Accepted(_)))
}

#[test]
#[ignore = "needs the corpus"]
fn with_every_conflict_forked_the_trees_are_bisons() {
    for entry in corpus::entries() {
        let compiled = compile(&forking(&corpus::read(&format!("{}.gzl", entry.name))));
        assert!(compiled.automaton().conflicts().is_empty(), "{}", entry.name);
        assert_eq!(compiled.automaton().forks().is_empty(), entry.conflicts == 0, "{}", entry.name);
        let language = compiled.language();
        for (tokens, expected) in valid_cases(&entry.name) {
            assert_eq!(verdict(&language, &tokens), expected, "{}: {tokens:?}", entry.name);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn without_their_precedence_the_grammars_still_accept() {
    let mut stripped = 0;
    for entry in corpus::entries() {
        let text = corpus::read(&format!("{}.gzl", entry.name));
        let bare = without(&without(&text, "\nprecedence {", "\n}"), "@prec(", ")");
        if bare == text {
            continue;
        }
        stripped += 1;
        let compiled = compile(&forking(&bare));
        assert!(compiled.automaton().conflicts().is_empty(), "{}", entry.name);
        assert!(!compiled.automaton().forks().is_empty(), "{}", entry.name);
        let language = compiled.language();
        for (tokens, _) in valid_cases(&entry.name) {
            let found = verdict(&language, &tokens);
            assert!(matches!(found, Verdict::Accepted(_)), "{}: {tokens:?} {found:?}", entry.name);
        }
    }
    assert!(stripped >= 4, "{stripped}");
}
