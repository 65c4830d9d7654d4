//! `gazelle-gen import` and `gazelle-gen export`.

#![cfg(feature = "cli")]

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const SUM: &str = "%token NUM\n%%\nsum: sum '+' sum { add(); } | NUM;\n";

struct Folder(TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    /// A folder that holds `sum.y`.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("sum.y", SUM);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        self.pipe(arguments, "")
    }

    fn pipe(&self, arguments: &str, input: &str) -> Ran {
        let mut child = Command::new(env!("CARGO_BIN_EXE_gazelle-gen"))
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

#[test]
fn an_imported_grammar_generates_and_parses() {
    let folder = Folder::new();
    let ran = folder.run("import sum.y -o sum.gzl");
    assert_eq!((ran.status, &*ran.out), (0, ""));
    let summary = "sum.y: 1 action left behind, 1 conflict expected\n\
                   note: these terminals have no pattern yet: NUM\n";
    assert!(ran.err.starts_with(summary), "{}", ran.err);
    assert_eq!(folder.run("import sum.y").out, folder.read("sum.gzl"));
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 2);
    assert_eq!(folder.run("generate sum.gzl -o sum").status, 0);
    assert_eq!(folder.pipe("parse sum.gzl --tokens", "NUM PLUS NUM").status, 0);
}

#[test]
fn both_commands_are_filters() {
    let folder = Folder::new();
    let exported = folder.pipe("export - -o -", &folder.pipe("import -", SUM).out);
    assert_eq!((exported.status, &*exported.err), (0, ""));
    assert!(exported.out.ends_with("sum\n  : sum \"+\" sum\n  | NUM\n  ;\n"), "{}", exported.out);
}

#[test]
fn warnings_go_to_standard_error() {
    let folder = Folder::new();
    let ran = folder.pipe("import -", &format!("%implicit_tokens\n{SUM}"));
    assert!(ran.status == 0 && ran.err.contains("`%implicit_tokens` has no equal"), "{}", ran.err);
    let ran = folder.pipe("export -", "start e; terminals { N, prec OP } e = N | e OP e;");
    assert!(ran.status == 0 && ran.err.contains("run-time precedence of `OP`"), "{}", ran.err);
}

#[test]
fn the_input_is_never_replaced() {
    let folder = Folder::new();
    folder.write("s.gzl", "start s; s = _;");
    for arguments in ["import sum.y -o ./sum.y --force", "export s.gzl -o s.gzl --force"] {
        let ran = folder.run(arguments);
        assert!(ran.status == 2 && ran.err.contains("is the input"), "{}", ran.err);
    }
    assert_eq!((&*folder.read("sum.y"), &*folder.read("s.gzl")), (SUM, "start s; s = _;"));
}

#[test]
fn another_file_is_replaced_only_by_force_and_on_success() {
    let folder = Folder::new();
    folder.write("sum.gzl", "edited");
    let ran = folder.run("import sum.y -o sum.gzl");
    assert!(ran.status == 2 && ran.err.contains("--force"), "{}", ran.err);
    let ran = folder.pipe("import - -o sum.gzl --force", "%%\ns: t;");
    assert!(ran.status == 1 && ran.err.contains("<stdin>:2:4"), "{}", ran.err);
    assert_eq!(folder.read("sum.gzl"), "edited");

    assert_eq!(folder.run("import sum.y -o sum.gzl --force").status, 0);
    assert!(folder.read("sum.gzl").contains("start sum;"));
    assert_eq!(folder.run("import sum.y -o sum.gzl").status, 0, "the same text again");
}

#[test]
fn failures_have_their_exit_status() {
    let folder = Folder::new();
    for (arguments, status, message) in [
        ("import none.y", 2, "cannot read none.y"),
        ("import sum.y -o none/sum.gzl", 2, "cannot write none/sum.gzl"),
        ("import sum.y -o .", 2, "cannot write ."),
        ("import sum.y --max-states 2", 1, "limit of 2 states"),
        ("export sum.y", 1, "sum.y:1:1"),
    ] {
        let ran = folder.run(arguments);
        assert_eq!((ran.status, &*ran.out), (status, ""), "{arguments}");
        assert!(ran.err.contains(message), "{}", ran.err);
    }
}

#[test]
fn help_has_an_example() {
    for command in ["import", "export"] {
        let help = Folder::new().run(&format!("{command} --help")).out;
        assert!(help.contains(&format!("Example:\n  gazelle-gen {command} ")), "{help}");
    }
}

#[test]
fn import_takes_a_flex_file_with_lexer() {
    let folder = Folder::new();
    let lexer = "%%\n[0-9]+ return NUM;\n\"+\" return '+';\nx REJECT;\n";
    folder.write("sum.l", lexer);
    let imported = folder.run("import sum.y --lexer sum.l -o sum.gzl");
    assert_eq!(imported.status, 0, "{}", imported.err);
    assert!(imported.err.contains("sum.l:4:1"), "{}", imported.err);
    assert!(!imported.err.contains("no pattern yet"), "{}", imported.err);
    assert_eq!(folder.pipe("parse sum.gzl", "1 + 23\n").status, 0);

    let incomplete = folder.pipe("import sum.y --lexer -", "%%\n\"+\" return '+';\n");
    assert!(incomplete.err.contains("no pattern yet: NUM\n"), "{}", incomplete.err);
    assert!(folder.run("import sum.l").err.contains("import G.y --lexer G.l"));
    for wrong in ["sum.y --lexer sum.l -o sum.l --force", "sum.y --lexer none.l", "- --lexer -"] {
        assert_eq!(folder.run(&format!("import {wrong}")).status, 2, "{wrong}");
    }
    assert_eq!(folder.read("sum.l"), lexer);
}

#[test]
fn aliases_that_are_taken_for_literals_are_listed() {
    let folder = Folder::new();
    let tokens = r#"%token IF "if" POW "power" LE "<=" NUM "number" FI "'fi'""#;
    folder.write("g.y", &format!("{tokens}\n%%\ns: IF POW LE NUM FI 'x';\n"));
    let note = "taken for the text of their tokens: POW = \"power\", IF = \"if\"\n";
    assert_eq!(folder.run("import g.y").err.matches(note).count(), 1);
    folder.write("g.l", "%%\nif return IF;\n");
    assert!(!folder.run("import g.y --lexer g.l").err.contains("taken for the text"));
}
