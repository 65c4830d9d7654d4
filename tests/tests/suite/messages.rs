//! What users read, as snapshots.

use std::fs;

use gazelle_gen::diagnostic::{Source, Style};
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::Grammar;
use gazelle_gen::{Settings, compile};
use gazelle_tests::{assert_snapshot, files_in, root};

pub fn messages(name: &str, bytes: &[u8]) -> String {
    let compiled = Source::decode(name, bytes)
        .and_then(|source| compile(Grammar::read(&source)?, &Settings::default()));
    compiled
        .map_or_else(|errors| errors, |compiled| compiled.check(Examples::Search))
        .render(Style::Plain)
}

#[test]
fn the_gallery_of_conflicts() {
    for path in files_in(&root().join("grammars/conflicts"), "gzl") {
        let shown =
            messages(&path.file_name().unwrap().to_string_lossy(), &fs::read(&path).unwrap());
        assert!(shown.contains("= help: "), "{}", path.display());
        assert_snapshot(&path.with_extension("txt"), &format!("{}\n", shown.trim_end()));
    }
}

/// The file holds grammars, each between a line of `=` and one of `-`, with their messages behind.
#[test]
fn mistakes_in_grammars() {
    let path = root().join("tests/fixtures/mistakes.txt");
    let case = |case: &str| {
        let grammar = case.split("-----\n").next().unwrap();
        let shown = messages("g.gzl", grammar.as_bytes());
        assert!(!shown.is_empty(), "{grammar}");
        format!("=====\n{grammar}-----\n{shown}")
    };
    assert_snapshot(
        &path,
        &fs::read_to_string(&path).unwrap().split("=====\n").skip(1).map(case).collect::<String>(),
    );
}

#[test]
fn the_project_s_own_grammars_draw_no_message() {
    for path in files_in(&root().join("grammars"), "gzl") {
        assert_eq!(messages("g.gzl", &fs::read(&path).unwrap()), "", "{}", path.display());
    }
}

#[test]
fn expected_conflicts_draw_no_message() {
    assert_eq!(
        messages("g.gzl", b"start e; terminals { N, PLUS } expect 1 sr; e = e PLUS e | N;"),
        ""
    );
}

#[test]
fn a_skip_that_swallows_a_line_break_draws_a_warning() {
    let layout = "layout NL, IN, DE; terminals { N = 'n' } s = N NL (IN N NL DE)?;";
    let plain = r"terminals { N = 'n', NL = '\n' } s = N NL;";
    for (grammar, skip, warns) in [
        (layout, r"/#[^\n]*\n/", true),
        (layout, r"/#.*\r?\n?/", true),
        (layout, r"/ \s*/", true),
        (layout, r"'#' until '\n'", true),
        (layout, r"/#[^\n]*/", false),
        (layout, r"/\\[ \t]*\r?\n/", false),
        (layout, r"/^#[^\n]*\n/", false),
        (layout, r"/\{[^}]*\}/, '(*' until '*)'", false),
        (plain, r"/\s+/", true),
        (plain, r"/[ \t]+/", false),
        (plain, r"' ', /\n[ \t]+/", false),
    ] {
        let text = format!("start s; {grammar}\nskip {skip};");
        let shown = messages("g.gzl", text.as_bytes());
        assert_eq!(
            (shown.contains("skipped-line-break"), shown.is_empty()),
            (warns, !warns),
            "{text}\n{shown}"
        );
        assert_eq!(
            messages("g.gzl", format!("{text} // allow(skipped-line-break)").as_bytes()),
            ""
        );
    }
}

#[test]
fn a_conflict_in_shared_sugar_is_shown_at_the_use_that_has_it() {
    let grammar =
        "start s; terminals { DEF = 'def', N = /[a-z]+/, L = '(', R = ')', COMMA = ',', TO = '=>' }
s = 'def' '(' N* % ',' ')' => def | e => e;
e = '(' N* % ',' ')' '=>' e => lambda | N => name | '(' e ')' => _;";
    let shown = messages("g.gzl", grammar.as_bytes());
    assert!(shown.contains("conflict") && shown.contains("\n3 | e = "), "{shown}");
    assert!(!shown.contains("\n2 | s = "), "{shown}");
}
