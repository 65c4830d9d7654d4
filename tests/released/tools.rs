//! The results of the modules behind the feature `tools`: `report`, `diff`, `sample` and `yacc`.

use gazelle_gen::diff::{self, Change, Finding};
use gazelle_gen::lr::StateId;
use gazelle_gen::report::{Class, Report};
use gazelle_gen::sample::{self, Mark, Sampler};
use gazelle_gen::{Settings, yacc};
use gazelle_runtime::dynamic::{Start, Token};
use gazelle_runtime::{Precedence, Resolution};

use crate::support::{DANGLING, SUMS, YACC, compiled};

#[test]
fn a_report_finds_the_class() {
    let class = |rules: &str| {
        Report::new(&compiled(&format!("start s; terminals {{ A, B, C, D, E }} {rules}"))).class()
    };
    let classes = [
        "s = A B;",
        "s = A | A B;",
        "s = l A r | r; l = B r | C; r = l;",
        "s = A x C | A y D | B x D | B y C; x = E; y = E;",
        "s = s s | A;",
    ]
    .map(class);
    assert_eq!(classes, [Class::Lr0, Class::Slr1, Class::Lalr1, Class::Lr1, Class::NotLr1]);
    assert_eq!(
        classes.map(|class| class.to_string()),
        ["LR(0)", "SLR(1)", "LALR(1)", "LR(1)", "none"]
    );
}

#[test]
fn a_report_comes_in_four_formats() {
    let sums = compiled(SUMS);
    let report = Report::new(&sums);
    assert!(report.text().contains("expr") && report.html().contains("An expression."));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&report.json()).unwrap()["class"], "none");
    let near = report.dot_around(sums.automaton().starts()[0], 0).unwrap();
    assert!(
        report.dot().starts_with("digraph")
            && near.starts_with("digraph")
            && near.len() < report.dot().len()
    );
    assert_eq!(report.dot_around(StateId::new(sums.automaton().states().len()), 1), None);
}

#[test]
fn a_diff_finds_what_changed() {
    let mut options = diff::Options::default();
    options.steps = 20_000;
    let between = |old: &str, new: &str| diff::diff(&compiled(old), &compiled(new), &options);
    assert!(between(SUMS, SUMS).is_empty());

    let signed = SUMS.replace("NUM => num", "NUM => num | '+' NUM => signed");
    let (grown, shrunk) = (between(SUMS, &signed), between(&signed, SUMS));
    assert!(!grown.is_empty() && grown.to_string().contains("Signed"));
    assert!(
        grown
            .api
            .iter()
            .any(|change| matches!(change, Change::Added(item) if item.contains("Signed")))
    );
    assert!(
        shrunk
            .api
            .iter()
            .any(|change| matches!(change, Change::Removed(item) if item.contains("Signed")))
    );
    let example = &grown.examples[0];
    assert_eq!((example.start.as_str(), example.tokens.join(" ")), ("expr", "PLUS NUM".into()));
    assert_eq!(
        (&example.finding, &shrunk.examples[0].finding),
        (&Finding::OnlyNew, &Finding::OnlyOld)
    );

    let regrouped = between(SUMS, &SUMS.replace(r#"left "+""#, r#"right "+""#));
    assert!(
        matches!(&regrouped.examples[0].finding, Finding::Regrouped { old, new } if old != new)
    );
    let patterns = between(SUMS, &SUMS.replace("[0-9]", "[0-7]")).patterns;
    assert!(
        matches!(&patterns[..], [Change::Altered { old, new }] if old.contains("[0-9]") && new.contains("[0-7]"))
    );
    assert!(matches!(
        between(DANGLING, &DANGLING.replace("ELSE,", "shift ELSE,")).conflicts[..],
        [Change::Removed(_)]
    ));
}

#[test]
fn samples_are_accepted_and_repeat() {
    let sums = compiled(SUMS);
    let language = sums.language();
    let mut options = sample::Options::default();
    (options.seed, options.size, options.start) = (7, 6, Some("expr".into()));
    let mut sampler = Sampler::new(&sums, &options).unwrap();
    assert!(sampler.writes_text() && sampler.unused().count() > 0);
    let sentences: Vec<_> = sampler.by_ref().take(20).collect();
    assert_eq!(sampler.unused().count(), 0);
    for (sentence, again) in sentences.iter().zip(Sampler::new(&sums, &options).unwrap()) {
        let text = sentence.text.as_ref().unwrap();
        assert!(
            *text == again.to_string() && language.cst_parser(Start::default()).parse(text).is_ok()
        );
        assert!(
            language
                .lex(text)
                .map(|lexeme| Token::new(lexeme.unwrap().kind))
                .eq(sentence.words.iter().map(|word| word.token()))
        );
        assert!(sentence.words.iter().all(|word| language.terminal(&word.name)
            == Some(word.terminal)
            && word.mark.is_none()));
    }
    options.tokens = true;
    let sentence = Sampler::new(&sums, &options).unwrap().next().unwrap();
    let words: Vec<String> = sentence.words.iter().map(ToString::to_string).collect();
    assert_eq!((&sentence.text, sentence.to_string()), (&None, words.join(" ")));
    let marks = [Mark::Precedence(Precedence::Left(2)), Mark::Resolution(Resolution::Reduce)];
    assert_eq!(marks.map(|mark| mark.to_string()), ["@<2", "@reduce"]);

    options.start = Some("other".into());
    let error = Sampler::new(&sums, &options).err().unwrap();
    assert!(
        error.to_string().contains("other")
            && matches!(error, sample::Error::UnknownStart(name) if name == "other")
    );
}

#[test]
fn yacc_grammars_go_both_ways() {
    let imported = yacc::import("g.y", YACC.as_bytes(), &Settings::default()).unwrap();
    assert_eq!(
        (imported.actions, imported.conflicts, imported.warnings.has_errors()),
        (2, 1, false)
    );
    let exported = yacc::export(&compiled(&imported.text));
    assert!(exported.text.contains("%%") && !exported.warnings.has_errors());
    let again = yacc::import("g.y", exported.text.as_bytes(), &Settings::default()).unwrap();
    for text in [imported.text, again.text] {
        let grammar = compiled(&text);
        let language = grammar.language();
        assert!(!grammar.has_unexpected_conflicts());
        let semicolon = grammar
            .grammar()
            .terminals()
            .iter()
            .find(|(_, terminal)| terminal.literal() == Some(";"))
            .unwrap()
            .0;
        let mut parser = language.cst_parser(Start::default());
        let terminals =
            [language.terminal("IF").unwrap(), language.terminal("NUM").unwrap(), semicolon];
        assert!(
            terminals.into_iter().all(|terminal| parser.push(Token::new(terminal)).is_ok())
                && parser.is_complete()
        );
    }
    assert!(
        yacc::import("g.y", b"%%\ns: missing ;", &Settings::default()).unwrap_err().has_errors()
    );
}
