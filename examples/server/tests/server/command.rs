//! The program: its arguments, its streams and its exit status.

use std::io::Write;
use std::process::{Command, Stdio};
use std::{fs, path::Path};

use crate::{PROGRAM, grammar};

/// Returns the exit status, the standard output and the standard error.
fn run(path: &Path, more: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(PROGRAM);
    command
        .arg(path)
        .args(more)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn framed(messages: &[&str]) -> String {
    messages.iter().map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len())).collect()
}

#[test]
fn a_bad_grammar_is_explained_on_standard_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.gzl");
    let refusal = |more: &[&str]| {
        let (status, out, err) = run(&path, more, "");
        assert_eq!((status, out.as_str()), (1, ""), "{err}");
        err
    };
    assert!(refusal(&[]).starts_with("error: cannot read "));
    for (text, start, said) in [
        ("start s;\ns = t;", "s", "g.gzl:2:5"),
        ("start s; terminals { A = \"a\" } s = s s | A;", "s", "conflict"),
        ("start s; terminals { A } s = A;", "s", "has a pattern"),
        ("start s; terminals { A = \"a\" } s = A;", "t", "`t` is not a start rule"),
    ] {
        fs::write(&path, text).unwrap();
        let err = refusal(&[start]);
        assert!(err.contains(said), "{err}");
    }
    assert_eq!(run(Path::new("--help"), &[], "").0, 2);
}

#[test]
fn the_status_says_how_the_client_left() {
    let initialize = r#"{"id": 1, "method": "initialize", "params": {"capabilities": {}}}"#;
    let (shutdown, exit) = (r#"{"id": 2, "method": "shutdown"}"#, r#"{"method": "exit"}"#);
    let serve = |input: &str| run(&grammar("json.gzl"), &["value", "--stdio"], input);

    let (status, out, err) = serve(&framed(&[initialize, shutdown, exit]));
    assert_eq!((status, out.matches("Content-Length").count(), err.as_str()), (0, 2, ""));
    for (input, said) in [
        (framed(&[initialize, exit]), "without a `shutdown`"),
        (String::new(), "without a `shutdown`"),
        (framed(&[initialize, "{"]), "the connection has failed"),
        ("hello\n".into(), "the connection has failed"),
    ] {
        let (status, _, err) = serve(&input);
        assert!(status == 1 && err.contains(said), "{err}");
    }
}
