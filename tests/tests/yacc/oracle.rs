//! Runs Bison, and the parsers that it writes.

use std::path::Path;
use std::{fs, process::Command};

use gazelle_tests::Verdict;

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The rules that `bison --xml` lists and can reach, each as its left side and then its symbols.
/// The first ones are those of `$accept`.
pub fn rules(text: &[u8]) -> Vec<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.y"), text).unwrap();
    run(folder.path(), "bison", &["--xml=g.xml", "g.y"]);
    let xml = fs::read_to_string(folder.path().join("g.xml")).unwrap();
    let symbols = |rule: &str| {
        let names = rule.lines().map(str::trim).filter_map(|line| {
            let rest = line.strip_prefix("<lhs>").or(line.strip_prefix("<symbol>"))?;
            Some(rest[..rest.rfind("</")?].to_string())
        });
        names.collect()
    };
    let rules = xml[..xml.find("</rules>").unwrap()].split("<rule ").skip(1);
    rules.filter(|rule| !rule.contains("useless-in-grammar")).map(symbols).collect()
}

/// Whether the canonical parser has conflicts that precedence does not settle.
pub fn has_conflicts(text: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.y"), text).unwrap();
    run(folder.path(), "bison", &["-Flr.type=canonical-lr", "--report-file=g.txt", "-v", "g.y"]);
    fs::read_to_string(folder.path().join("g.txt")).unwrap().contains(" conflicts: ")
}

const PROLOGUE: &str = r#"%define parse.error custom
%code {
#include <setjmp.h>
#include <stdio.h>
static int yylex(void);
static void yyerror(const char *message) {}
}
"#;

/// Prints a line for each input: what the actions print, and then `=` and the verdict.
const EPILOGUE: &str = r#"
static const int *next;
static int taken;
static jmp_buf endless;
static int yylex(void) {
    if (++taken > 200) longjmp(endless, 1);
    return *next ? *next++ : 0;
}
static int yyreport_syntax_error(const yypcontext_t *context) {
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, expected, YYNTOKENS);
    if (count < 0) return 2;
    // A state in which every token is an error refuses before it reads one.
    printf("=refused %d", taken - (yypcontext_token(context) != YYSYMBOL_YYEMPTY));
    for (int i = 0; i < count; i++) printf(" %s", expected[i] ? yysymbol_name(expected[i]) : "$");
    return 0;
}
int main(void) {
    for (unsigned i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        next = inputs[i];
        taken = 0;
        const char *verdicts[] = {"=accepted", "", "=exhausted"};
        if (setjmp(endless)) puts(verdicts[2]); else puts(verdicts[yyparse()]);
    }
}
"#;

/// The action that reports a reduction.
pub fn action(reduction: &str) -> String {
    format!(" {{ printf(\"{reduction},\"); }}")
}

/// What the canonical parser with lookahead correction makes of each input. There is no verdict
/// where it reduces empty rules until its memory runs out, or shifts the end of input for ever.
pub fn verdicts(grammar: &str, inputs: &[Vec<String>]) -> Vec<Option<Verdict>> {
    let rows: Vec<String> = inputs
        .iter()
        .map(|input| format!("{{{}}}", [&input[..], &["0".into()]].concat().join(",")))
        .collect();
    let table = format!("static const int inputs[][64] = {{{}}};", rows.join(",\n"));
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("g.y"), format!("{PROLOGUE}{grammar}\n%%\n{table}{EPILOGUE}")).unwrap();
    run(folder, "bison", &["-Flr.type=canonical-lr", "-Dparse.lac=full", "-o", "g.c", "g.y"]);
    run(folder, "cc", &["-o", "parser", "g.c"]);
    let verdict = |line: &str| {
        let (reductions, outcome) = line.rsplit_once('=').unwrap();
        let mut words = outcome.split(' ');
        match words.next().unwrap() {
            "accepted" => Some(Verdict::Accepted(
                reductions.split_terminator(',').map(String::from).collect(),
            )),
            "refused" => {
                let at = words.next().unwrap().parse().unwrap();
                let mut expected: Vec<String> = words.map(String::from).collect();
                expected.sort();
                Some(Verdict::Refused { at, expected })
            }
            _ => None,
        }
    };
    let output = run(folder, folder.join("parser").to_str().unwrap(), &[]);
    let verdicts: Vec<_> = output.lines().map(verdict).collect();
    assert_eq!(verdicts.len(), inputs.len());
    verdicts
}
