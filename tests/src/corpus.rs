//! Real grammars with Bison's answers. They are not part of the repository.

use std::{fs, path::PathBuf};

use serde_json::Value;

use crate::Verdict;

/// The corpus: `GAZELLE_CORPUS`, or else `shared/corpus` beside the repository.
pub fn folder() -> PathBuf {
    let folder = std::env::var_os("GAZELLE_CORPUS")
        .map_or_else(|| crate::root().join("../shared/corpus"), PathBuf::from);
    assert!(folder.is_dir(), "there is no corpus at {}; set GAZELLE_CORPUS", folder.display());
    folder
}

/// The text of a file in the corpus's `grammars` folder.
pub fn read(file: &str) -> String {
    fs::read_to_string(folder().join("grammars").join(file)).unwrap()
}

/// What Bison says of one grammar.
pub struct Entry {
    /// The stem of its files.
    pub name: String,
    /// Its IELR(1) states.
    pub ielr_states: usize,
    /// Its conflicts of both kinds.
    pub conflicts: usize,
}

/// Every grammar of the corpus.
pub fn entries() -> Vec<Entry> {
    let entry = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let number = |index: usize| fields[index].parse::<usize>().unwrap();
        Entry { name: fields[0].into(), ielr_states: number(3), conflicts: number(4) + number(5) }
    };
    let entries: Vec<Entry> = read("bison.tsv").lines().skip(1).map(entry).collect();
    assert!(!entries.is_empty());
    entries
}

/// The inputs for one grammar, each with Bison's verdict.
pub fn cases(name: &str) -> Vec<(Vec<String>, Verdict)> {
    let strings = |list: &Value| -> Vec<String> {
        list.as_array().unwrap().iter().map(|item| item.as_str().unwrap().into()).collect()
    };
    let case = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let verdict = match case.get("error") {
            None => Verdict::Accepted(strings(&case["reductions"])),
            Some(error) => {
                let mut expected = strings(&error["expected"]);
                expected.sort();
                Verdict::Refused { at: error["at"].as_u64().unwrap() as usize, expected }
            }
        };
        (case["tokens"].as_str().unwrap().split_whitespace().map(String::from).collect(), verdict)
    };
    let cases: Vec<_> = read(&format!("{name}.cases")).lines().map(case).collect();
    assert!(!cases.is_empty());
    cases
}
