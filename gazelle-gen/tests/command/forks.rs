//! `check` and `parse` on grammars that fork.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::Folder;

const SUM: &str = r#"start e; terminals { N = /[0-9]/, PLUS = "+" }
    e = e "+" e @fork => add | N => number;"#;

fn sum_of(operands: usize) -> String {
    vec!["1"; operands].join("+")
}

#[test]
fn all_counts_the_catalan_numbers_and_prints_ten_different_trees() {
    let folder = Folder::with(SUM);
    for (operands, parses) in [(1, 1), (3, 2), (4, 5), (6, 42), (21, 6_564_120_420), (45, 1 << 63)]
    {
        let (all, text) =
            (&folder.json("parse g.gzl --all", &sum_of(operands))[0], sum_of(operands));
        assert_eq!(all["parses"].as_u64(), Some(parses));
        let trees = all["trees"].as_array().unwrap();
        let different: BTreeSet<String> = trees.iter().map(Value::to_string).collect();
        assert_eq!([trees.len(), different.len()], [parses.min(10) as usize; 2]);
        assert_eq!(trees[0], folder.json("parse g.gzl", &text)[0]["tree"]);
    }
}

#[test]
fn all_works_as_text_on_tokens_and_on_refused_input() {
    let folder = Folder::with(SUM);
    let ran = folder.run("parse g.gzl --all", "1");
    assert_eq!(ran.out, "1 parse\n\nparse 1:\ne => number\n  N \"1\"\n");
    let ran = folder.run("parse g.gzl --all --tokens", "N PLUS N PLUS N");
    assert!(ran.out.starts_with("2 parses\n") && ran.out.contains("\nparse 2:\n"), "{}", ran.out);
    let lines = folder.json("parse g.gzl --all --lines", "1+2+3\n1+2+\n1+2+3+4");
    assert_eq!([&lines[0]["parses"], &lines[2]["parses"]], [2, 5]);
    assert_eq!(lines[1]["error"]["expected"], json!(["N"]));
    assert_eq!(folder.run("parse g.gzl --all", "1+").status, 1);
    assert_eq!(folder.status("parse g.gzl --all --recover"), 2);
}

#[test]
fn the_limit_is_a_flag_and_a_trace_shows_held_tokens() {
    let folder = Folder::with(SUM);
    let ran = folder.run("parse g.gzl --max-fork-size 50", &sum_of(20));
    assert!(ran.status == 1 && ran.err.contains("fork limit is 50"), "{}", ran.err);
    let trace = folder.run("parse g.gzl --trace", "1+2+3").out;
    assert_eq!(
        (trace.matches("hold ").count(), trace.matches("shift ").count()),
        (2, 5),
        "{trace}"
    );
}

#[test]
fn check_lists_forks_apart_from_conflicts() {
    let folder = Folder::with(SUM);
    let ran = folder.run("check g.gzl", "");
    assert!(ran.status == 0 && ran.out.ends_with(" no conflicts, 1 fork\n"), "{}", ran.out);
    let checked = &folder.json("check g.gzl", "")[0];
    assert_eq!(checked["conflicts"], json!([]));
    let fork = &checked["forks"][0];
    assert_eq!((&fork["terminal"], &fork["ambiguous"]), (&json!("PLUS"), &json!(true)));
    assert_eq!(fork["examples"], json!([["N", "PLUS", "N", "PLUS", "N"]]));
}
