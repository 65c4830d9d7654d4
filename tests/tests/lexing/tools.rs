//! What the tools make of the lexer's features.

use gazelle_gen::sample::{Options, Sampler};
use gazelle_tests::compile;

use crate::{BLOCKS, SCRIPT};

#[test]
fn samples_are_text_that_parses_and_uses_every_alternative() {
    for grammar in [SCRIPT, BLOCKS] {
        let compiled = compile(grammar);
        let (language, mut sampler) =
            (compiled.language(), Sampler::new(&compiled, &Options::default()).unwrap());
        for sentence in sampler.by_ref().take(40) {
            let text = sentence.text.unwrap();
            let names: Vec<&str> = sentence.words.iter().map(|word| &*word.name).collect();
            assert_eq!(crate::names(&language, &text), names.join(" "), "{text:?}");
            assert!(crate::parse(&language, &text).is_ok(), "{text:?}");
        }
        assert_eq!(sampler.unused().count(), 0);
    }
}

#[test]
fn samples_are_tokens_where_no_text_lexes() {
    let compiled =
        compile("start s; terminals { A = 'a' } mode m { terminals { B = 'b' } } s = A B;");
    assert!(!Sampler::new(&compiled, &Options::default()).unwrap().writes_text());
}

#[test]
#[ignore = "it takes about ten seconds"]
fn diff_sees_every_part_of_the_lexer() {
    let changes = |old: &str, from: &str, to: &str| {
        assert!(old.contains(from), "{from}");
        let (old, new) = (compile(old), compile(&old.replacen(from, to, 1)));
        gazelle_gen::diff::diff(&old, &new, &Default::default()).patterns.len()
    };
    for (from, to) in [
        ("(_?[0-9])*", "[0-9]*"),
        ("| \"<>\"", "| \"<>\" | \"/=\""),
        (" nested", ""),
        ("contextual SHR", "SHR"),
        ("\"{\" -> push", "\"{\" -> switch"),
        ("a number cannot", "no number can"),
        ("mode side_note", "mode side_note extends main"),
    ] {
        assert!(changes(SCRIPT, from, to) > 0, "{from}");
    }
    assert_eq!(changes(BLOCKS, "NEWLINE, INDENT, DEDENT", "NEWLINE, DEDENT, INDENT"), 1);
    assert_eq!(changes(SCRIPT, "\nskip", "\n\nskip"), 0);
}

#[test]
fn export_says_what_yacc_cannot() {
    let exported = gazelle_gen::yacc::export(&compile(BLOCKS));
    let warnings = exported.warnings.to_string();
    assert!(
        warnings.contains("`contextual` of `PRINT`") && warnings.contains("supplies `INDENT`"),
        "{warnings}"
    );
    assert!(
        exported.text.contains("%token LPAREN \"(\" // \"(\" -> push main\n"),
        "{}",
        exported.text
    );
    let shared = "start s; terminals { A = 'x', contextual B = 'x' } s = A B;";
    assert_eq!(
        gazelle_gen::yacc::export(&compile(shared))
            .text
            .matches("%token A \"x\"\n%token B // ")
            .count(),
        1
    );
}

#[test]
fn the_report_shows_every_spelling() {
    let compiled = compile(SCRIPT);
    let report: serde_json::Value =
        serde_json::from_str(&gazelle_gen::report::Report::new(&compiled).json()).unwrap();
    let quote =
        report["terminals"].as_array().unwrap().iter().find(|it| it["name"] == "QUOTE").unwrap();
    assert_eq!(quote["pattern"], r#""\"" -> push string | "\"" -> pop (in string)"#);
}
