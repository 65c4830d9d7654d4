//! The command's subcommands, flags, exit statuses and JSON. Its standard error is not promised.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::support::{DANGLING, Folder, LETTERS, Ran, SUMS, YACC, repository};

/// Cargo tells the path of a program only to the tests of its own package, so it is asked here.
static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--offline",
        "--package=gazelle-gen",
        "--bin=gazelle-gen",
        "--message-format=json",
    ]);
    let messages = Ran::of(cargo.current_dir(repository(""))).ends_with(0);
    let executable =
        |line| serde_json::from_str::<Value>(line).ok()?["executable"].as_str().map(PathBuf::from);
    messages.lines().find_map(executable).unwrap()
});

const OPERATORS: &str = r#"start e, pair;
terminals { N = /[0-9]/, prec OP = /[-^<]/, conflict BANG = "!" }
e = e OP e => binary | e "!" => bang | N => n;
pair = N N;
"#;

struct Shell(Folder);

impl Shell {
    fn new() -> Self {
        Self(Folder::with(&[
            ("sums.gzl", SUMS),
            ("dangling.gzl", DANGLING),
            ("letters.gzl", LETTERS),
            ("operators.gzl", OPERATORS),
            ("bad.gzl", "start s;\ns = missing;"),
            ("g.y", YACC),
        ]))
    }

    /// Runs a command line, in which `~` is a space inside an argument, and gives its standard output.
    #[track_caller]
    fn run(&self, line: &str, input: &str, status: i32) -> String {
        self.0.write("stdin.txt", input);
        let mut command = Command::new(&*PROGRAM);
        command
            .args(line.split_whitespace().map(|word| word.replace('~', " ")))
            .current_dir(self.0.root());
        Ran::of(command.stdin(File::open(self.0.path("stdin.txt")).unwrap())).ends_with(status)
    }

    #[track_caller]
    fn json(&self, line: &str, input: &str, status: i32) -> Value {
        let output = self.run(&format!("{line} --format json"), input, status);
        assert_eq!(output.lines().count(), 1);
        serde_json::from_str(&output).unwrap()
    }
}

/// Whether `actual` is `expected`, but for keys that were added to its objects.
fn extends(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => expected
            .iter()
            .all(|(key, value)| actual.get(key).is_some_and(|actual| extends(actual, value))),
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len()
                && actual.iter().zip(expected).all(|(actual, value)| extends(actual, value))
        }
        _ => actual == expected,
    }
}

#[track_caller]
fn assert_extends(actual: &Value, expected: Value) {
    assert!(extends(actual, &expected), "\n{actual}\ndoes not hold\n{expected}");
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn help_and_wrong_usage() {
    let shell = Shell::new();
    for subcommand in [
        "",
        "generate",
        "check",
        "parse",
        "scaffold",
        "import",
        "export",
        "report",
        "diff",
        "sample",
        "completions",
    ] {
        for flag in ["-h", "--help"] {
            assert!(shell.run(&format!("{subcommand} {flag}"), "", 0).contains(subcommand));
        }
    }
    assert!(
        ["-V", "--version"].iter().all(|flag| shell.run(flag, "", 0).starts_with("gazelle-gen "))
    );
    for name in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(shell.run(&format!("completions {name}"), "", 0).contains("scaffold"));
    }
    for line in [
        "",
        "nonsense",
        "check",
        "check none.gzl",
        "check sums.gzl --nonsense",
        "parse sums.gzl none.txt",
        "parse - -",
    ] {
        assert_eq!(shell.run(line, "", 2), "");
    }
}

#[test]
fn construction_flags_go_with_every_subcommand_that_builds_a_parser() {
    let shell = Shell::new();
    let lines = [
        "generate sums.gzl -o -",
        "check sums.gzl",
        "parse sums.gzl",
        "import g.y",
        "export sums.gzl",
        "report sums.gzl",
        "sample sums.gzl",
    ];
    for line in lines.into_iter().chain(["diff sums.gzl sums.gzl --steps 1000"]) {
        shell.run(&format!("{line} --canonical --max-states 1000 --max-lexer-states 1000"), "1", 0);
    }
    shell.run("check sums.gzl --max-states 2", "", 1);
    shell.run("check sums.gzl --max-lexer-states 2", "", 1);
}

#[test]
fn generate_writes_and_checks_modules() {
    let shell = Shell::new();
    shell.run("generate sums.gzl --check", "", 1);
    assert!(!shell.0.has("sums"));
    shell.run("sums.gzl", "", 0);
    shell.run("generate sums.gzl letters.gzl", "", 0);
    shell.run("generate sums.gzl letters.gzl --check --force", "", 0);
    shell.run("generate sums.gzl -o folder", "", 0);
    shell.run("generate sums.gzl --output file.rs", "", 0);
    assert!(
        ["sums/mod.rs", "letters/tables.rs", "folder/reduce.rs", "file.rs"]
            .iter()
            .all(|file| shell.0.has(file))
    );
    assert!(shell.run("generate sums.gzl -o -", "", 0).contains("enum Expr"));
    assert!(shell.run("generate -", SUMS, 0).contains("enum Expr"));

    shell.0.write("sums.gzl", &SUMS.replace("=> add", "=> renamed"));
    shell.run("generate sums.gzl --check", "", 1);
    shell.0.write("mine.rs", "// Mine.");
    shell.run("generate sums.gzl -o mine.rs --force", "", 1);
    assert_eq!(shell.0.read("mine.rs"), "// Mine.");
    shell.run("generate dangling.gzl", "", 1);
    shell.run("generate sums.gzl letters.gzl -o both", "", 2);
    assert!(shell.run("scaffold sums.gzl", "", 0).contains("impl sums::Types for"));
}

#[test]
fn generate_takes_its_options_from_the_manifest() {
    let shell = Shell(Folder::package(
        "[[package.metadata.gazelle.grammar]]\npath = 'sums.gzl'\nmodule = 'src/calc.rs'",
    ));
    shell.run("generate --check", "", 1);
    shell.run("generate", "", 0);
    assert!(shell.0.has("src/calc.rs"));
    shell.run("generate --check", "", 0);
    shell.0.write("Cargo.toml", &(shell.0.read("Cargo.toml") + "derive = ['Clone']\n"));
    shell.run("generate --check", "", 1);
    shell.0.write("Cargo.toml", &(shell.0.read("Cargo.toml") + "max-states = 2\n"));
    shell.run("check sums.gzl", "", 1);
}

#[test]
fn check_lists_diagnostics_and_conflicts() {
    let shell = Shell::new();
    assert!(shell.run("check - --format text", SUMS, 0).contains("no conflicts"));
    let fine = shell.json("check sums.gzl", "", 0);
    assert!(fine["states"].as_u64() > Some(0) && list(&fine["conflicts"]).is_empty());
    assert!(
        list(&fine["diagnostics"]).iter().all(|diagnostic| diagnostic["severity"] == "warning")
    );

    let bad = shell.json("check bad.gzl", "", 1);
    assert_extends(&bad, json!({"states": 0, "conflicts": []}));
    let diagnostic = &bad["diagnostics"][0];
    assert_extends(diagnostic, json!({"severity": "error", "line": 2, "column": 5}));
    assert!(
        diagnostic["message"].as_str().unwrap().contains("missing")
            && diagnostic["help"].is_array()
    );
    let unused = shell.json("check -", "start s; terminals { A, B } s = A;", 0);
    assert_eq!(unused["diagnostics"][0]["severity"], "warning");

    let conflict = json!({
        "kind": "shift/reduce", "terminal": "ELSE", "ambiguous": true,
        "examples": [["IF", "IF", "GO", "ELSE", "GO"]], "positions": [3],
        "reduce": ["stmt = IF stmt"], "shift": ["stmt = IF stmt • ELSE stmt"],
    });
    assert_extends(&shell.json("check dangling.gzl", "", 1), json!({"conflicts": [conflict]}));
    assert_extends(
        &shell.json("check dangling.gzl --no-examples", "", 1),
        json!({"conflicts": [{"examples": []}]}),
    );
}

#[test]
fn parse_prints_trees() {
    let shell = Shell::new();
    let number = |text| json!({"rule": "expr", "label": "num", "children": [{"terminal": "NUM", "text": text}]});
    let sum = json!({"rule": "expr", "label": "add", "children": [number("1"), {"terminal": "PLUS", "text": "+"}, number("23")]});
    shell.0.write("input.txt", "1 + 23");
    assert_extends(&shell.json("parse sums.gzl input.txt", "", 0), json!({"tree": sum}));
    assert_extends(&shell.json("parse - input.txt", SUMS, 0), json!({"tree": sum}));
    assert_extends(
        &shell.json("parse sums.gzl - --tokens", "NUM:1 PLUS:+ NUM:23", 0),
        json!({"tree": sum}),
    );
    assert_eq!(shell.json("parse sums.gzl", "(1)", 0)["tree"]["label"], "_");
    assert_eq!(shell.json("parse operators.gzl --start pair", "12", 0)["tree"]["rule"], "pair");
    assert_eq!(
        shell.json("parse dangling.gzl --tokens", "IF IF GO ELSE GO", 0)["tree"]["label"],
        "when"
    );
    assert_eq!(shell.run("parse sums.gzl --format text", "7", 0), "expr => num\n  NUM \"7\"\n");
    assert!(shell.run("parse sums.gzl --format dot", "7", 0).starts_with("digraph"));
    let trace = shell.run("parse sums.gzl --trace", "7", 0);
    assert!(["shift NUM", "reduce expr = NUM", "accept"].iter().all(|step| trace.contains(step)));
    assert_extends(&shell.json("parse sums.gzl --trace", "7", 0), json!({"tree": number("7")}));
    shell.run("parse sums.gzl --start other", "1", 2);
    shell.run("parse dangling.gzl", "GO", 2);
    shell.run("parse bad.gzl", "", 1);
}

#[test]
fn parse_gives_operators_their_precedence() {
    let shell = Shell::new();
    let first_child = |flags: &str, input| {
        shell.json(&format!("parse operators.gzl {flags}"), input, 0)["tree"]["children"][0]["label"].clone()
    };
    let ranks = "--prec left~1~- --prec right~2~^ --prec nonassoc~0~<";
    assert_eq!(
        ["1-2-3", "1^2^3", "1^2-3"].map(|input| first_child(ranks, input)),
        ["binary", "n", "binary"]
    );
    assert_eq!(first_child("", "1-2-3"), "n");
    shell.run(&format!("parse operators.gzl {ranks}"), "1<2<3", 1);
    let marked = [
        "N OP@<1 N OP@<1 N",
        "N OP:^@>1 N OP@>1 N",
        "N OP@<1 N BANG@reduce",
        "N OP@<1 N BANG@shift",
    ];
    assert_eq!(marked.map(|input| first_child("--tokens", input)), ["binary", "n", "binary", "n"]);
    shell.run("parse operators.gzl --tokens", "N OP@=1 N OP@=1 N", 1);
    shell.run("parse operators.gzl --prec sideways~1~-", "1", 2);
}

#[test]
fn parse_prints_errors_and_repairs() {
    let shell = Shell::new();
    let error = json!({"at": 2, "found": "RP", "expected": ["NUM", "LP"], "message": "unexpected ')', expected expr", "line": 2, "column": 2});
    assert_extends(&shell.json("parse sums.gzl", "1 +\n )", 1), json!({"error": error}));
    assert_extends(
        &shell.json("parse sums.gzl", "1 +", 1),
        json!({"error": {"at": 2, "found": "$"}}),
    );
    assert_extends(
        &shell.json("parse sums.gzl", "1 ?", 1),
        json!({"error": {"at": 1, "found": null, "message": "unrecognised text '?'"}}),
    );
    assert_eq!(shell.run("parse sums.gzl", "1 +", 1), "");
    shell.run("parse sums.gzl --max-depth 2", "(((1)))", 1);

    let lines = shell.run("parse sums.gzl --lines --format json", "1\n+\r\n3\n", 1);
    let lines: Value =
        lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    assert_extends(&lines, json!([{"tree": {}}, {"error": {"at": 0, "line": 2}}, {"tree": {}}]));

    let recovered = |input, status| shell.json("parse letters.gzl --recover", input, status);
    assert_extends(&recovered("abcdefg", 0), json!({"tree": {"rule": "word"}, "errors": []}));
    let inserted = recovered("acdefg", 1);
    assert_extends(
        &inserted["tree"]["children"][1],
        json!({"terminal": "B", "text": "", "inserted": true}),
    );
    let error = json!({"at": 1, "found": "C", "expected": ["B"], "line": 1, "column": 2, "repair": [{"insert": "B"}], "description": "inserted 'b'"});
    assert_extends(&inserted["errors"], json!([error]));
    assert_extends(&recovered("axbcdefg", 1)["errors"], json!([{"repair": [{"delete": "X"}]}]));
    shell.0.write(
        "resume.gzl",
        "start s; terminals { A = 'a', B = 'b', S = ';' } s = A A ';' | error ';';",
    );
    let resumed = shell.json("parse resume.gzl --recover", "ab;", 1);
    assert!(
        [json!({"pop": "A"}), json!({"insert": "error"})]
            .iter()
            .all(|step| list(&resumed["errors"][0]["repair"]).contains(step))
    );
}

#[test]
fn report_describes_a_grammar_as_json() {
    let shell = Shell::new();
    let report = shell.json("report sums.gzl", "", 0);
    assert_extends(
        &report,
        json!({"grammar": "sums.gzl", "class": "none", "conflicts": [], "starts": [{"rule": "expr"}]}),
    );
    assert_extends(
        &report["terminals"][0],
        json!({"name": "NUM", "pattern": "/[0-9]+/", "docs": []}),
    );
    let expr = json!({"name": "expr", "docs": ["An expression."], "nullable": false, "first": ["NUM", "LP"], "follow": ["$", "PLUS", "STAR", "RP"]});
    assert_extends(&report["rules"][0], expr);
    let table = &report["tables"][0];
    assert!(
        ["name", "purpose", "type"].iter().all(|key| table[key].is_string())
            && ["cells", "bytes"].iter().all(|key| table[key].is_u64())
    );

    // States and productions are reached by the numbers that the report itself gives.
    let at = |key: &str, index: &Value| &report[key][index.as_u64().unwrap() as usize];
    let start = at("states", &report["starts"][0]["state"]);
    let number = at("states", &start["actions"]["NUM"]["shift"]);
    assert_extends(
        at("productions", &number["immediate"]),
        json!({"rule": "expr", "label": "num", "symbols": ["NUM"]}),
    );
    assert_extends(
        &number["items"],
        json!([{"production": number["immediate"], "dot": 1, "lookaheads": ["$", "PLUS", "STAR", "RP"]}]),
    );
    let operand = at("states", &start["gotos"]["expr"]);
    assert_extends(operand, json!({"immediate": null, "actions": {"$": "accept"}, "settled": []}));
    let sum = at("states", &at("states", &operand["actions"]["PLUS"]["shift"])["gotos"]["expr"]);
    let add = &sum["actions"]["PLUS"]["reduce"];
    assert_eq!(at("productions", add)["label"], "add");
    let settled = |terminal, outcome| json!({"terminal": terminal, "shift": true, "reduce": [add], "outcome": outcome, "reason": "precedence"});
    assert_extends(&sum["settled"], json!([settled("PLUS", "reduce"), settled("STAR", "shift")]));

    let report = shell.json("report dangling.gzl", "", 0);
    assert_extends(
        &report["ruled_out"],
        json!({"class": "LR(1)", "terminal": "ELSE", "shift": true, "reduce": [0]}),
    );
    let conflict = json!({
        "kind": "shift/reduce", "terminal": "ELSE", "shift": [{"production": 1, "dot": 2}], "reduce": [0],
        "ambiguous": true, "examples": [["IF", "IF", "GO", "ELSE", "GO"]],
    });
    assert_extends(&report["conflicts"], json!([conflict]));
    assert!(report["ruled_out"]["state"].is_u64() && report["conflicts"][0]["states"][0].is_u64());
    assert_extends(
        &shell.json("report letters.gzl", "", 0),
        json!({"class": "LR(0)", "ruled_out": null}),
    );

    let report = shell.json("report operators.gzl", "", 0);
    let chooses =
        |state: &Value| ["shift", "reduce"].iter().all(|key| state["actions"]["OP"][key].is_u64());
    assert_eq!(
        list(&report["states"]).iter().find(|state| chooses(state)).unwrap()["settled"][0]["outcome"],
        "run time"
    );
    let report = shell.json("report -", &SUMS.replace("left", "nonassoc"), 0);
    assert!(list(&report["states"]).iter().any(|state| state["actions"]["PLUS"] == "refuse"));
}

#[test]
fn report_has_other_formats() {
    let shell = Shell::new();
    assert!(shell.run("report letters.gzl --format text", "", 0).contains("LR(0)"));
    assert_eq!(shell.run("report sums.gzl --format html -o page.html", "", 0), "");
    assert!(shell.0.read("page.html").contains("<html"));
    let whole = shell.run("report sums.gzl --format dot --output -", "", 0);
    let part = shell.run("report sums.gzl --format dot --state 0 --radius 0", "", 0);
    assert!(
        whole.starts_with("digraph") && part.starts_with("digraph") && part.len() < whole.len()
    );
    shell.run("report sums.gzl --format dot --state 9999", "", 2);
    shell.run("report bad.gzl", "", 1);
}

#[test]
fn diff_ends_as_the_unix_tool_does() {
    let shell = Shell::new();
    shell.run("diff - sums.gzl --steps 10000", SUMS, 0);
    assert!(
        shell
            .run("diff sums.gzl - --steps 10000", &SUMS.replace("=> add", "=> renamed"), 1)
            .contains("Renamed")
    );
    shell.run("diff sums.gzl bad.gzl", "", 2);
}

#[test]
fn sample_prints_sentences_that_parse_reads() {
    let shell = Shell::new();
    assert_eq!(shell.run("sample sums.gzl", "", 0).lines().count(), 10);
    for tokens in ["", "--tokens"] {
        let line = format!("sample sums.gzl --count 5 --seed 3 --size 6 --start expr {tokens}");
        let sentences = shell.run(&line, "", 0);
        assert_eq!((sentences.lines().count(), &sentences), (5, &shell.run(&line, "", 0)));
        shell.run(&format!("parse sums.gzl --lines {tokens}"), &sentences, 0);
    }
    assert_eq!(shell.run("sample letters.gzl --count 2 --null", "", 0), "abcdefg\0abcdefg\0");
    shell.run("sample sums.gzl --start other", "", 2);
}

#[test]
fn import_and_export_replace_a_file_only_when_forced() {
    let shell = Shell::new();
    for (line, file) in [("import g.y", "g.gzl"), ("export sums.gzl", "sums.y")] {
        let printed = shell.run(line, "", 0);
        shell.0.write(file, "Mine.");
        shell.run(&format!("{line} -o {file}"), "", 2);
        assert_eq!(shell.0.read(file), "Mine.");
        shell.run(&format!("{line} --output {file} --force"), "", 0);
        assert_eq!(shell.0.read(file), printed);
    }
    shell.run("check g.gzl", "", 0);
    shell.run("import -", &shell.0.read("sums.y"), 0);
    shell.run("import -", "%%\ns: missing ;", 1);
}
