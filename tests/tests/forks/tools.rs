//! Forks in messages, reports, diffs and samples.

use gazelle_gen::diff::{self, Change, Finding};
use gazelle_gen::emit::Module;
use gazelle_gen::explain::Examples;
use gazelle_gen::report::Report;
use gazelle_gen::sample::{self, Sampler};
use gazelle_runtime::dynamic::Start;
use gazelle_tests::compile;
use gazelle_tests::scratch::Scratch;

const SECTIONS: &str = r#"start file;
    terminals { NAME = /[a-z]+/, NUM = /[0-9]+/, COLON = ":", IS = "=" } skip " ";
    file = section+; section = NAME ":" item+ @fork; item = NAME "=" NUM;"#;

fn messages(text: &str) -> String {
    compile(text).check(Examples::Search).to_string()
}

#[test]
fn the_offered_fork_removes_the_conflict() {
    for rules in [
        "s = t+; t = A B i+; i = A C X;",
        "s = a X Y | b X Z; a = A; b = A;",
        "s = (A B) X Y | A B X Z;",
        "s = (A B) X Y | (A) B X Z | C (A B);",
        "s = (A B) X Y | (C? A B) X Z;",
        "s = e X Y | X Z; e = _;",
    ] {
        let head = "start s; terminals { A, B, C, X, Y, Z }";
        let checked = compile(&format!("{head} {rules}")).check(Examples::Search);
        let helps = checked.iter().find(|it| it.message().contains("conflict")).unwrap().helps();
        let offer = &helps[usize::from(helps[0].contains("`inline`"))];
        let marked = offer.strip_suffix('`').unwrap().rsplit('`').next().unwrap();
        let changed = rules.replacen(marked.strip_suffix(" @fork").expect(offer), marked, 1);
        let forked = compile(&format!("{head} {changed}"));
        assert!(forked.automaton().conflicts().is_empty(), "{changed}");
    }
}

#[test]
fn the_help_shows_what_shifting_loses_and_offers_no_fork_for_an_ambiguity() {
    let shown = messages(&SECTIONS.replace("@fork", ""));
    assert!(shown.contains("would lose sentences"), "{shown}");
    let lost = "with `shift`, the parser refuses `NAME ':' NAME '=' NUM NAME ':' NAME '=' NUM`";
    assert!(shown.contains(lost), "{shown}");
    assert!(!messages("start e; terminals { N, P } e = e P e | N;").contains("fork"));
}

const GENERICS: &str = r#"start s;
    terminals { NAME = /[a-z]/, LT = "<", GT = ">", contextual SHR = ">>" }
    skip " ";
    precedence { left LT; left SHR; }
    s = type NAME @weight(1) => declare | expr => evaluate;
    type = type_name | type_name LT type GT => apply;
    type_name = NAME @fork;
    expr = NAME | expr LT expr => less | expr SHR expr => shift;"#;

#[test]
fn a_contextual_terminal_that_kills_a_parse_draws_a_warning() {
    let declares = |grammar: &str, text| {
        let language = compile(grammar).language();
        language.cst_parser(Start::default()).parse(text).unwrap().root().label() == Some("declare")
    };
    assert!(declares(GENERICS, "a<b<c> > d") && !declares(GENERICS, "a<b<c>> d"));
    let shown = messages(GENERICS);
    let title = "in a fork, one parse accepts '>>' where another would read that text as '>' '>'";
    assert!(shown.contains(title), "{shown}");
    assert!(shown.contains("NAME '<' NAME '<' NAME • '>' '>' NAME"), "{shown}");
    assert_eq!(messages(&GENERICS.replace("\">>\" }", "\">>\" } // allow(shared-token)")), "");

    let remedied = GENERICS
        .replace(r#"">", contextual SHR = ">>""#, "/>(?!>)/, SHR = />(?=>)/")
        .replace("type GT", "type GT => apart | type_name LT type SHR")
        .replace("SHR expr", "SHR GT expr");
    assert_eq!(messages(&remedied), "");
    assert!(declares(&remedied, "a<b<c>> d") && !declares(&remedied, "a<b<c>> d>>e"));
}

#[test]
fn a_fallback_that_kills_a_parse_draws_a_warning() {
    let grammar = |second: &str| {
        format!(
            r#"start s; terminals {{ A = "A", B = "B", KEY = "k" fallback NAME, NAME = /[a-z]/ }}
            s = p A KEY => key | q A {second} B => name; p = A @fork; q = A;"#
        )
    };
    let shown = messages(&grammar("NAME"));
    assert!(shown.contains("accepts 'k' where another would read that text as NAME"), "{shown}");
    assert_eq!(messages(&grammar("KEY B => listed | q A NAME")), "");
    assert_eq!(messages(&grammar("B NAME")), "");
}

#[test]
fn reports_list_forks_apart_from_conflicts() {
    let compiled = compile(SECTIONS);
    let report = Report::new(&compiled);
    assert!(report.text().contains("\nFork: shift/reduce on NAME, in state "));
    assert!(report.text().contains("0 unresolved conflicts, 1 fork"));
    assert!(report.dot().contains("color=blue") && !report.dot().contains("color=red"));
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["forks"].as_array().unwrap().len(), 1);
    assert_eq!(json["conflicts"], serde_json::json!([]));
    let html = report.html();
    let (before, forks) = html.split_once("<h2 id=\"forks\">").unwrap();
    assert!(before.contains("None is unresolved") && before.contains("href=\"#forks\""));
    assert_eq!(forks.split("<h2").next().unwrap().matches("<figure>").count(), 2);
}

#[test]
fn a_diff_shows_what_a_fork_gains_and_what_a_weight_regroups() {
    let mut options = diff::Options::default();
    options.steps = 100_000;
    let changes = |old: &str, new: &str| diff::diff(&compile(old), &compile(new), &options);
    let forked = changes(&SECTIONS.replace("@fork", ""), SECTIONS);
    assert!(forked.api.contains(&Change::Added("fn Types::ambiguous".into())));
    let [Change::Removed(old), Change::Added(new)] = &forked.conflicts[..] else {
        panic!("{forked}")
    };
    assert_eq!(*new, format!("forked {old}"));
    assert!(forked.examples.iter().map(|it| &it.finding).eq([&Finding::OnlyNew]), "{forked}");
    assert!(changes(SECTIONS, SECTIONS).is_empty());

    let tied = "fork; start s; terminals { X } s = a | b; a = X; b = X;";
    let weighted = changes(tied, &tied.replace("| b", "| b @weight(1)"));
    assert!(matches!(weighted.examples[0].finding, Finding::Regrouped { .. }), "{weighted}");
}

#[test]
fn samples_include_sentences_that_need_the_fork() {
    let (forked, plain) = (compile(SECTIONS), compile(&SECTIONS.replace("@fork", "")).language());
    let language = forked.language();
    let sampler = Sampler::new(&forked, &sample::Options::default()).unwrap();
    let texts: Vec<String> = sampler.take(30).map(|sentence| sentence.to_string()).collect();
    assert!(texts.iter().all(|text| language.cst_parser(Start::default()).parse(text).is_ok()));
    assert!(texts.iter().any(|text| plain.cst_parser(Start::default()).parse(text).is_err()));
}

#[test]
fn a_module_that_asks_for_no_fork_holds_nothing_of_them() {
    let module = |text: &str| Module::new(&compile(text), "g", &[]).included();
    let (forked, plain) = (module(SECTIONS), module(&SECTIONS.replace("@fork", "")));
    for word in ["Forks", "FORKS", "MAY_FORK", "is_forked", "fn ambiguous"] {
        assert!(forked.contains(word) && !plain.contains(word), "{word}");
    }
}

#[test]
fn the_scaffold_of_a_forking_grammar_runs() {
    let scratch = Scratch::with_runtime();
    scratch.generate("grammar", SECTIONS, &[]);
    let scaffold = gazelle_gen::emit::scaffold(compile(SECTIONS).grammar(), "grammar");
    assert!(scaffold.contains("fn ambiguous("), "{scaffold}");
    let main = r#"print!("{:?}", grammar::parse("a: b = 1 c: d = 2", &mut MyActions))"#;
    let program = format!("mod grammar;\n{scaffold}\nfn main() {{ {main} }}");
    assert_eq!(scratch.run(&program, ""), "Ok(())");
}
