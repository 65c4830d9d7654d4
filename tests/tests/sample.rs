//! Sampled sentences, against the parser and against a naive recogniser.

use std::collections::BTreeSet;

use gazelle_gen::Compiled;
use gazelle_gen::sample::{Error, Mark, Options, Sampler, Sentence};
use gazelle_runtime::dynamic::Start;
use gazelle_tests::random::{Plain, Rng, Sym};
use gazelle_tests::{Verdict, compile, corpus, root, verdict};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn sentences(compiled: &Compiled, options: &Options, count: usize) -> Vec<Sentence> {
    Sampler::new(compiled, options).unwrap().take(count).collect()
}

fn names(sentence: &Sentence) -> Vec<&str> {
    sentence.words.iter().map(|word| word.name.as_str()).collect()
}

/// Whether the rules derive `tokens`: the (rule, start, end) that match, until no more are found.
fn derives(grammar: &Plain, tokens: &[&str]) -> bool {
    let mut spans: BTreeSet<(usize, usize, usize)> = BTreeSet::new();
    loop {
        let known = spans.len();
        for (alt, start) in
            grammar.alts.iter().flat_map(|alt| (0..=tokens.len()).map(move |start| (alt, start)))
        {
            let ends = alt.symbols.iter().fold(BTreeSet::from([start]), |ends, &symbol| {
                let after = |at: usize| match symbol {
                    Sym::Terminal(_) if tokens.get(at) == Some(&&*symbol.to_string()) => {
                        vec![at + 1]
                    }
                    Sym::Terminal(_) => vec![],
                    Sym::Rule(rule) => spans
                        .range((rule, at, 0)..(rule, at + 1, 0))
                        .map(|&(.., end)| end)
                        .collect(),
                };
                ends.into_iter().flat_map(after).collect()
            });
            spans.extend(ends.into_iter().map(|end| (alt.rule, start, end)));
        }
        if spans.len() == known {
            return spans.contains(&(0, 0, tokens.len()));
        }
    }
}

fn accepts_something_short(compiled: &Compiled, terminals: usize) -> bool {
    let language = compiled.language();
    (0..=4).any(|length| {
        (0..terminals.pow(length)).any(|number| {
            let name = |place| format!("T{}", number / terminals.pow(place) % terminals);
            let tokens: Vec<String> = (0..length).map(name).collect();
            matches!(verdict(&language, &tokens), Verdict::Accepted(_))
        })
    })
}

#[test]
fn sentences_of_random_grammars_are_derived_and_accepted() {
    let (mut rng, mut checked) = (Rng(8), 0);
    for seed in 0..300 {
        let grammar = Plain::random(&mut rng);
        let (text, options) = (grammar.text(), options(|o| (o.seed, o.size) = (seed, 6)));
        let compiled = compile(&text);
        let Ok(mut sampler) = Sampler::new(&compiled, &options) else {
            assert!(!accepts_something_short(&compiled, grammar.terminals), "{text}");
            continue;
        };
        let (language, mut reduced) = (compiled.language(), BTreeSet::new());
        for sentence in sampler.by_ref().take(8) {
            let Verdict::Accepted(labels) = verdict(&language, &names(&sentence)) else {
                panic!("{text}refuses {sentence}");
            };
            assert!(derives(&grammar, &names(&sentence)), "{text}does not derive {sentence}");
            reduced.extend(labels.iter().map(|label| label.split_once('.').unwrap().1.to_string()));
            checked += 1;
        }
        let all = compiled.grammar().alternatives();
        let unused: BTreeSet<String> = sampler.unused().map(|id| all[id].label.clone()).collect();
        assert!(unused.is_disjoint(&reduced), "{text}");
        assert_eq!(unused.len() + reduced.len(), grammar.alts.len(), "{text}");
    }
    assert!(checked > 2_000);
}

#[test]
fn steering_reaches_what_chance_would_not() {
    // An even choice gets to the last rule once in 2^40 sentences.
    let mut text = String::from("start r0; terminals { A, B } r40 = B B => last;");
    (0..40).for_each(|n| text += &format!("r{n} = A => stop | B r{} => on;", n + 1));
    let compiled = compile(&text);
    let mut sampler = Sampler::new(&compiled, &Options::default()).unwrap();
    assert_eq!(sampler.unused().count(), 81);
    assert_eq!(sampler.by_ref().take(41).count(), 41);
    assert_eq!(sampler.unused().count(), 0);
}

#[test]
fn a_seed_repeats_and_another_differs() {
    let compiled = compile(&std::fs::read_to_string(root().join("grammars/json.gzl")).unwrap());
    let with_seed = |seed| sentences(&compiled, &options(|o| o.seed = seed), 20);
    assert_eq!(with_seed(1), with_seed(1));
    assert_ne!(with_seed(1), with_seed(2));
}

#[test]
fn text_lexes_back_where_patterns_overlap() {
    let compiled = compile(
        r#"start s;
        terminals {
            NAME: _ = /[ab]{1,2}/, AB = "ab", B = "b"i fallback NAME, SLASH = "/", STAR = "*",
            GREEK: _ = /\p{Greek}+/, STRING: _ = /"([^"\\]|\\.)*"/,
        }
        skip /\/\*[^*]*\*\//, / +/;
        s = item*;
        item = NAME | AB | B | SLASH STAR | GREEK | STRING;"#,
    );
    let language = compiled.language();
    let all = sentences(&compiled, &Options::default(), 100);
    for sentence in &all {
        let text = sentence.text.as_ref().unwrap();
        let lexed: Vec<_> = language.lex(text).map(|lexeme| lexeme.unwrap().kind).collect();
        assert_eq!(lexed, sentence.words.iter().map(|word| word.terminal).collect::<Vec<_>>());
        assert!(!text.contains('\n'));
        language.cst_parser(Start::default()).parse(text).unwrap();
    }
    assert_eq!(all.iter().flat_map(names).collect::<BTreeSet<_>>().len(), 7);
}

#[test]
fn tokens_stand_in_for_text_that_cannot_be_made() {
    let first = |text| sentences(&compile(text), &Options::default(), 1)[0].to_string();
    assert_eq!(first(r#"start s; terminals { A = "a", B = "b" } s = A B;"#), "ab");
    assert_eq!(first(r#"start s; terminals { A = "a", B = "b" } skip /;/; s = A B;"#), "ab");
    assert_eq!(
        first(r#"start s; terminals { A = /a+/ } skip /;/; s = A A;"#).matches(';').count(),
        1
    );
    assert_eq!(first(r#"start s; terminals { A = /a+/ } s = A A;"#), "A A");
    assert_eq!(first(r#"start s; terminals { A: _ = "a", INDENT } s = A INDENT;"#), "A:a INDENT");
    assert_eq!(first(r#"start s; terminals { A = "a", B = /a/ } s = A B;"#), "A B");
}

#[test]
fn tokens_bring_marks_that_the_parser_accepts() {
    let compiled = compile(
        "start e; terminals { N, prec OP, conflict BANG } e = e OP e => op | e BANG e => bang | N;",
    );
    let (language, mut marks) = (compiled.language(), BTreeSet::new());
    for sentence in sentences(&compiled, &Options::default(), 100) {
        let mut parser = language.cst_parser(Start::default());
        for word in &sentence.words {
            match (word.name.as_str(), word.mark) {
                ("N", None) => {}
                ("OP", Some(mark @ Mark::Precedence(_)))
                | ("BANG", Some(mark @ Mark::Resolution(_))) => {
                    marks.insert(mark.to_string()[..2].to_string());
                }
                other => panic!("{other:?}"),
            }
            parser.push(word.token()).unwrap();
        }
        parser.finish().unwrap();
    }
    assert_eq!(Vec::from_iter(marks), ["@<", "@=", "@>", "@r", "@s"]);
}

#[test]
fn a_non_associative_operator_is_never_chained() {
    let compiled =
        compile("start e; terminals { N, LT } precedence { nonassoc LT; } e = e LT e | N;");
    let all = sentences(&compiled, &Options::default(), 50);
    let distinct: BTreeSet<String> = all.iter().map(Sentence::to_string).collect();
    assert_eq!(Vec::from_iter(distinct), ["N", "N LT N"]);
}

#[test]
fn error_alternatives_are_left_out_and_start_rules_are_chosen() {
    let compiled = compile("start s, t; terminals { A, B } s = A => a | error B => bad; t = B;");
    assert!(sentences(&compiled, &Options::default(), 10).iter().all(|each| names(each) == ["A"]));
    assert_eq!(names(&sentences(&compiled, &options(|o| o.start = Some("t".into())), 1)[0]), ["B"]);
    let unknown = Sampler::new(&compiled, &options(|o| o.start = Some("u".into())));
    assert_eq!(unknown.unwrap_err(), Error::UnknownStart("u".into()));
}

#[test]
fn grammars_without_a_sentence_of_any_use_are_errors() {
    let mut doubling = String::from("start s; terminals { A } s = r0; r60 = A;");
    (0..60).for_each(|n| doubling += &format!("r{n} = r{0} r{0};", n + 1));
    let always_shifts = "start s; terminals { shift A } s = list A; list = A list | A;";
    for text in [&doubling, always_shifts, "start s; terminals { A } s = error A;"] {
        let error = Sampler::new(&compile(text), &Options::default()).unwrap_err();
        assert_eq!(error, Error::NoSentence("s".into()));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_grammars_are_nearly_covered_by_a_sentence_for_each_alternative() {
    for entry in corpus::entries() {
        let compiled = compile(&corpus::read(&format!("{}.gzl", entry.name)));
        let language = compiled.language();
        let mut sampler = Sampler::new(&compiled, &Options::default()).unwrap();
        let all = sampler.unused().count();
        for sentence in sampler.by_ref().take(all) {
            assert!(matches!(verdict(&language, &names(&sentence)), Verdict::Accepted(_)));
        }
        // Those with `error`, and those that only they lead to, cannot be used.
        let unused = sampler.unused().count();
        println!("{}: {unused} of {all} alternatives unused", entry.name);
        assert!(unused <= 12, "{}: {unused} of {all}", entry.name);
    }
}

#[test]
fn a_terminal_without_a_pattern_is_written_as_what_falls_back_to_it() {
    let compiled = compile(
        r#"start s;
           terminals { ONE = "1" fallback DIGIT, DIGIT = /[12]/ fallback WORD, WORD, DOT = "." }
           s = WORD "." | DIGIT "." ".";"#,
    );
    // At the start a digit is accepted as itself, so no text is read as `WORD` there.
    let found = sentences(&compiled, &Options::default(), 20);
    assert!(found.iter().all(|it| it.text.is_none() || names(it)[0] == "DIGIT"), "{found:?}");

    let compiled = compile(
        r#"start s;
           terminals { ONE = "1" fallback DIGIT, DIGIT = /[12]/ fallback WORD, WORD }
           s = WORD;"#,
    );
    for sentence in sentences(&compiled, &Options::default(), 5) {
        assert_eq!((names(&sentence), sentence.text.as_deref()), (vec!["WORD"], Some("2")));
    }
}

#[test]
fn lists_are_sampled_in_each_of_their_forms() {
    let compiled = compile("start s; terminals { N: _, C } s = items:N* %% C => all;");
    let sampled = sentences(&compiled, &Options::default(), 100);
    let sampled: Vec<String> = sampled.iter().map(|sentence| names(sentence).concat()).collect();
    assert!(sampled.iter().all(|text| ["", "N"].contains(&text.trim_start_matches("NC"))));
    assert!(["", "N", "NC", "NCN"].iter().all(|form| sampled.iter().any(|text| text == form)));
}
