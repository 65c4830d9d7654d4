//! `report`, `diff` and `sample`, as a user runs them.
#![cfg(feature = "cli")]

use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const SUMS: &str = r#"start e;
    terminals { NUM: _ = /[0-9]+/, prec OP: _ = /[+*@]/, OPEN = "(", CLOSE = ")" }
    skip /\s+/;
    e = e OP e => op | "(" e ")" => _ | NUM => num;"#;

/// A folder with a few grammars in it.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("sums.gzl", SUMS),
            ("more.gzl", &SUMS.replace("=> num", "=> num | \"(\" \")\" => unit")),
            ("bad.gzl", "start e; e = missing;"),
            ("hopeless.gzl", "start e; terminals { A } e = error A;"),
            ("lines.gzl", r#"start e; terminals { A = "a", END = "\n" } e = A END;"#),
        ] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, line: &str) -> Run {
        self.pipe("", line)
    }

    fn pipe(&self, input: &str, line: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gazelle-gen"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

#[test]
fn each_command_has_an_example() {
    let folder = Folder::new();
    for command in ["report", "diff", "sample"] {
        let help = folder.run(&format!("{command} --help")).out;
        assert!(help.contains(&format!("Examples:\n  gazelle-gen {command} ")), "{help}");
    }
}

#[test]
fn report_writes_each_format() {
    let folder = Folder::new();
    for (options, start) in [
        ("", "sums.gzl: 4 terminals, 1 rule, "),
        (" --format json", "{\"grammar\":\"sums.gzl\""),
        (" --format dot", "digraph"),
        (" --format dot --state 1 --radius 0", "digraph"),
        (" --format html", "<!DOCTYPE html>"),
    ] {
        let run = folder.run(&format!("report sums.gzl{options}"));
        assert!(run.status == 0 && run.out.starts_with(start), "{options}: {}{}", run.out, run.err);
        assert_eq!(folder.run(&format!("report sums.gzl{options} -o out")).out, "");
        assert_eq!(std::fs::read_to_string(folder.0.path().join("out")).unwrap(), run.out);
    }
}

#[test]
fn diff_ends_as_diff_does() {
    let folder = Folder::new();
    let same = folder.pipe(SUMS, "diff - sums.gzl --steps 20000");
    assert!(same.status == 0 && same.out.contains("no proof"), "{}", same.out);

    let changed = folder.run("diff sums.gzl more.gzl --steps 20000");
    assert_eq!(changed.status, 1);
    assert!(changed.out.contains("  + variant E::Unit\n"), "{}", changed.out);
    let sentence = changed.out.split_once("accepts, as `e`: ").unwrap().1.lines().next().unwrap();
    assert_eq!(folder.pipe(sentence, "parse more.gzl --tokens").status, 0);
    assert_eq!(folder.pipe(sentence, "parse sums.gzl --tokens").status, 1);
}

#[test]
fn diff_sees_swapped_labels() {
    let folder = Folder::new();
    let grammar =
        |first, second| format!("start e; terminals {{ A, B }} e = A => {first} | B => {second};");
    std::fs::write(folder.0.path().join("old.gzl"), grammar("add", "sub")).unwrap();
    let run = folder.pipe(&grammar("sub", "add"), "diff old.gzl - --steps 100");
    let change = "  ~ `e = A` builds E::Add\n    is now `e = A` builds E::Sub\n";
    assert!(run.status == 1 && run.out.contains(change), "{}", run.out);
}

#[test]
fn samples_parse_as_text_and_as_tokens() {
    let folder = Folder::new();
    for form in ["", " --tokens"] {
        let sample = folder.run(&format!("sample sums.gzl --count 40 --seed 3{form}"));
        assert_eq!((sample.out.lines().count(), sample.err.as_str()), (40, ""));
        assert_eq!(sample.out.contains("@<"), !form.is_empty());
        let parsed = folder.pipe(&sample.out, &format!("parse sums.gzl --lines{form}"));
        assert_eq!(parsed.status, 0, "{}", parsed.err);
    }
    assert_eq!(folder.run("sample lines.gzl --count 2 --null").out, "a\n\0a\n\0");
    let long = format!(r#"start e; terminals {{ A = "{}" }} e = A;"#, "a".repeat(999));
    assert_eq!(folder.pipe(&long, "sample - --count 1100").out.len(), 1000 * 1100);
}

#[test]
fn failures_say_why_and_print_nothing() {
    let folder = Folder::new();
    for (line, status, message) in [
        ("report bad.gzl", 1, "missing"),
        ("report sums.gzl --state 1", 2, "--state needs --format dot"),
        ("report sums.gzl --format dot --state 99", 2, "there is no state 99"),
        ("report sums.gzl -o no/such/folder", 2, "cannot write"),
        ("report sums.gzl -o ./sums.gzl", 2, "is the input"),
        ("report sums.gzl -o more.gzl", 2, "a report is no grammar"),
        ("diff sums.gzl bad.gzl", 2, "missing"),
        ("diff bad.gzl sums.gzl", 2, "cannot compare bad.gzl"),
        ("diff sums.gzl absent.gzl", 2, "cannot read absent.gzl"),
        ("diff - -", 2, "both be standard input"),
        ("sample bad.gzl", 1, "missing"),
        ("sample hopeless.gzl", 1, "found no sentence for `e`"),
        ("sample sums.gzl --start f", 2, "`f` is no start rule; the grammar has e"),
    ] {
        let run = folder.run(line);
        assert_eq!((run.status, run.out.as_str()), (status, ""), "{line}");
        assert!(run.err.contains(message), "{line}: {}", run.err);
    }
}
