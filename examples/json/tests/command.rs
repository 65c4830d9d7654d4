//! The command, on good and bad input.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io::Write};

/// The tree that is printed, or else the errors. A crash is neither.
fn run(input: impl AsRef<[u8]>) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_json"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().to_owned();
    match output.status.code() {
        Some(0) => Ok(text(output.stdout)),
        Some(1) => Err(text(output.stderr)),
        _ => panic!("{}: {}", output.status, text(output.stderr)),
    }
}

#[test]
fn the_tree_is_printed() {
    assert_eq!(
        run(r#"{"a": [-1.5e3, null, {}]}"#).unwrap(),
        r#"Object([Member { name: "\"a\"", value: Array([Number("-1.5e3"), Null, Object([])]) }])"#
    );
}

#[test]
fn each_mistake_is_reported_once() {
    let text = r#"{
  "a" [1, 2, 3],
  "b": [true false, 1, 2],
  "c": oops,
  "d": [1, 2}, "e": 3, "f": [[4"#;
    let report = run(text).unwrap_err();
    let places: Vec<_> =
        report.lines().filter_map(|line| Some(line.split_once("--> ")?.1)).collect();
    let expected = ["2:7", "3:14", "4:8", "5:13", "5:32"];
    assert_eq!(places, expected.map(|place| format!("stdin:{place}")), "{report}");
}

#[test]
fn what_only_looks_like_json_is_refused() {
    for text in ["", "01", "1.", "[1,]", "{1: 2}", "'a'", "\"\t\"", r#""\x""#, "1 2", "True"] {
        assert!(run(text).unwrap_err().contains("--> stdin:1:"), "{text}");
    }
    assert!(run(b"\"\xff\"").unwrap_err().contains("byte 1 is not UTF-8"));
}

#[test]
fn no_depth_overflows_the_stack() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert!(run(nested(9_990)).is_ok());
    assert!(run(nested(100_000)).unwrap_err().contains("nested too deeply"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_json_test_suite_gets_its_verdicts() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let folder = env::var_os("GAZELLE_CORPUS").map_or(beside, PathBuf::from).join("json");
    let entries = fs::read_dir(folder).expect("there is no corpus; set GAZELLE_CORPUS");
    let mut count = 0;
    for path in entries.map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.starts_with("y_") || name.starts_with("n_") {
            let outcome = run(fs::read(&path).unwrap());
            assert_eq!(outcome.is_ok(), name.starts_with("y_"), "{name}: {outcome:?}");
            count += 1;
        }
    }
    assert!(count > 250);
}
