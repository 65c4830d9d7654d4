//! Real grammars against Bison's recorded answers.

use std::collections::HashMap;

use gazelle_gen::{Compiled, yacc};
use gazelle_tests::{Verdict, compile, corpus, verdict};

use crate::import;

/// The corpus labels a rule's alternatives `alt1`, `alt2` and so on.
fn assert_cases(name: &str, compiled: &Compiled) {
    let (grammar, language) = (compiled.grammar(), compiled.language());
    let mut numbered = HashMap::new();
    for rule in grammar.rules().values() {
        for (index, &id) in rule.alternatives.iter().enumerate() {
            let label = &grammar.alternatives()[id].label;
            numbered.insert(
                format!("{}.{label}", rule.name),
                format!("{}.alt{}", rule.name, index + 1),
            );
        }
    }
    for (tokens, expected) in corpus::cases(name) {
        let mut found = verdict(&language, &tokens);
        if let Verdict::Accepted(reductions) = &mut found {
            reductions.iter_mut().for_each(|reduction| *reduction = numbered[reduction].clone());
        }
        assert_eq!(found, expected, "{name}: {tokens:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn imported_grammars_give_bisons_answers() {
    for entry in corpus::entries() {
        assert_cases(&entry.name, &import(&corpus::read(&format!("{}.y", entry.name))).1);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn exported_and_imported_grammars_give_bisons_answers() {
    for entry in corpus::entries() {
        let exported = yacc::export(&compile(&corpus::read(&format!("{}.gzl", entry.name))));
        assert!(exported.warnings.is_empty(), "{}", exported.warnings);
        assert_cases(&entry.name, &import(&exported.text).1);
    }
}
