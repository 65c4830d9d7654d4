//! The warnings about keywords that are names too.

use gazelle_gen::explain::Examples;
use gazelle_gen::syntax::ConflictKind;
use gazelle_runtime::dynamic::{Language, Start, Token};
use gazelle_tests::compile;
use gazelle_tests::random::{Plain, Rng};

use crate::messages::messages;

fn check(terminals: &str, rules: &str) -> String {
    messages("g.gzl", format!("start s;\nterminals {{ {terminals} }}\n{rules}").as_bytes())
}

#[test]
fn chains_and_cycles_are_sound() {
    let chain = "ONE = '1' fallback DIGIT, DIGIT = /[0-9]/ fallback WORD, WORD = /[0-9a-z]+/";
    assert_eq!(check(chain, "s = WORD;"), "");
    let cycle = "A = 'a' fallback B, // allow(fallback-text)\nB = 'b' fallback A";
    assert_eq!(check(cycle, "s = A B;"), "");
}

#[test]
fn a_fallback_must_match_each_text_that_it_is_handed() {
    for (terminals, stray) in [
        ("K = 'all' fallback N, N = /[0-9]+/", Some("all")),
        ("K = 'if'i fallback N, N = /[a-z]+/", Some("IF")),
        ("K = /[0-9]+/ fallback N, N = /[a-z1-9][a-z0-9]*/", Some("0")),
        ("K = '1' fallback D, D = /[0-9]/ fallback N, N = /[a-z02-9]+/", Some("1")),
        ("K = 'task'i fallback N, N = /[a-zA-Z]+/", None),
        ("K = 'all' fallback N, N", None),
        ("K = 'all' fallback N, // allow(fallback-text)\nN = /[0-9]+/", None),
    ] {
        let shown = check(terminals, "s = N;");
        let expected = stray.map(|text| {
            format!(
                "warning: `K` falls back to `N`, whose pattern cannot match the text \"{text}\""
            )
        });
        assert_eq!(shown.lines().next(), expected.as_deref(), "{shown}");
    }
}

const SHOW: &str = "SHOW = 'show' fallback NAME, NAME = /[a-z]+/, EQ = '='";

#[test]
fn the_rule_in_the_help_gets_the_sentence_back() {
    let shown = check(SHOW, "s = SHOW NAME | NAME '=' NAME;");
    let (rule, alternative) = ("inline any_name = NAME | 'show';", "any_name '=' NAME");
    assert!(shown.contains(rule) && shown.contains("^ write `any_name`\n"), "{shown}");
    let mended = format!("s = SHOW NAME | {alternative}; {rule}");
    assert_eq!(check(SHOW, &mended), "");
    let language = compile(&format!("start s; terminals {{ {SHOW} }} {mended}")).language();
    assert!(parses(&language, ("SHOW", "NAME"), &["SHOW", "EQ", "SHOW"]));
}

#[test]
fn the_help_keeps_fields_and_says_what_changes() {
    let terminals = "SHOW = 'show' fallback NAME, NAME: _ = /[a-z]+/, EQ = '='";
    let shown = check(terminals, "s = SHOW NAME | targets:NAME+ '=' value:NAME => assign;");
    assert!(shown.contains("write `any_name+` for each `NAME+`"), "{shown}");
    let shown = check(terminals, "s = SHOW NAME | target:NAME '=' value:NAME => assign;");
    assert!(shown.contains("write `target:any_name`"), "{shown}");
    assert!(shown.contains("variant has no text") && !shown.contains("@fork"), "{shown}");
    let shown = check(terminals, "s = SHOW NAME | set<NAME>; set<T> = T '=' NAME;");
    assert!(shown.contains("pass `any_name` in place of `NAME`"), "{shown}");
}

#[test]
fn the_help_has_a_fork_where_it_would_bring_a_conflict() {
    let terminals = "MATCH = 'match' fallback NAME, NAME = /[a-z]+/, L = '(', R = ')', COLON = ':'";
    let rules = "s = 'match' e ':' => match | e => e | e ':' e => typed; \
        e = '(' e ')' => _ | NAME '(' e ')' => call | ':' => unit;";
    let (shown, rule) = (check(terminals, rules), "inline any_name = NAME | 'match' @fork;");
    assert!(shown.contains(rule), "{shown}");
    let mended = format!("{} {rule}", rules.replace("NAME", "any_name"));
    assert_eq!(check(terminals, &mended), "");
    assert!(check(terminals, &mended.replace("@fork", "")).starts_with("error: "));
    let language = compile(&format!("start s; terminals {{ {terminals} }} {mended}")).language();
    for text in ["match(:)", "match(:):", "match(:)::"] {
        assert!(language.cst_parser(Start::default()).parse(text).is_ok(), "{text}");
    }
}

#[test]
fn a_contextual_keyword_loses_sentences_as_one_with_a_fallback_does() {
    let terminals = "contextual SHOW = 'show', NAME = /[a-z]+/, EQ = '='";
    let parses = |rules: &str| {
        let language = compile(&format!("start s; terminals {{ {terminals} }} {rules}")).language();
        language.cst_parser(Start::default()).parse("show=x").is_ok()
    };
    let rules = "s = SHOW NAME | NAME '=' NAME;";
    let shown = check(terminals, rules);
    assert!(shown.starts_with("warning: the contextual `SHOW` and `NAME`"), "{shown}");
    assert!(shown.contains("`show = NAME` is refused") && !parses(rules), "{shown}");
    assert_eq!(check(terminals, &format!("{rules} // allow(reserved-word)")), "");
    let mended = "s = SHOW NAME | any_name '=' NAME; inline any_name = NAME | 'show';";
    assert!(check(terminals, mended).is_empty() && parses(mended));
    // Here the two are never accepted together, or the pattern does not match the keyword.
    assert_eq!(check(terminals, "s = NAME '=' SHOW NAME;"), "");
    assert_eq!(check(&terminals.replace("a-z", "A-Z"), rules), "");
}

#[test]
fn a_reserved_word_can_be_allowed() {
    assert_eq!(check(SHOW, "s = SHOW NAME\n| NAME '=' NAME; // allow(reserved-word)"), "");
    let terminals = format!("{SHOW} // allow(reserved-word)\n");
    assert_eq!(check(&terminals, "s = SHOW NAME | NAME '=' NAME;"), "");
}

#[test]
fn a_loss_is_found_at_the_end_of_a_chain() {
    let chain = "ONE = '1' fallback DIGIT, DIGIT = /[0-9]/ fallback WORD, WORD = /[0-9a-z]+/";
    let shown = check(chain, "s = ONE ONE | WORD;");
    assert!(shown.contains("`ONE` and its fallback `WORD` are both accepted"), "{shown}");
}

/// Whether `lexemes` parse when `keyword` is read as `target` wherever it is refused.
fn parses(language: &Language, (keyword, target): (&str, &str), lexemes: &[&str]) -> bool {
    let token = |name| Token::new(language.terminal(name).unwrap());
    let mut parser = language.event_parser(Start::default());
    lexemes.iter().all(|&name| {
        let falls_back = name == keyword && !parser.accepts(token(name));
        parser.push(token(if falls_back { target } else { name })).is_ok()
    }) && parser.is_complete()
}

/// Tries every short input for one that parses with `T1` in some place, and not with `T0` there.
fn loses_a_short_sentence(language: &Language, names: &[&str]) -> bool {
    let parses = |lexemes: &[&str]| parses(language, ("T0", "T1"), lexemes);
    let mut inputs: Vec<Vec<&str>> = vec![Vec::new()];
    (0..4).any(|_| {
        let longer = |input: &Vec<_>, name| [&input[..], &[name]].concat();
        inputs = inputs.iter().flat_map(|it| names.iter().map(|&name| longer(it, name))).collect();
        inputs.iter().filter(|input| parses(input)).any(|input| {
            let with_keyword = |at| [&input[..at], &["T0"], &input[at + 1..]].concat();
            (0..input.len()).any(|at| input[at] == "T1" && !parses(&with_keyword(at)))
        })
    })
}

#[test]
fn warnings_agree_with_trying_every_short_input() {
    let (mut rng, mut warned, mut silent) = (Rng(7), 0, 0);
    for _ in 0..300 {
        let plain = Plain::random(&mut rng);
        let text = plain.text().replacen("{ T0,", "{ T0 = 'T0' fallback T1,", 1);
        // Conflicts that are expected take no time to explain.
        let bare = compile(&text);
        let count = |kind| bare.automaton().conflicts().iter().filter(|it| it.kind == kind).count();
        let (sr, rr) = (count(ConflictKind::ShiftReduce), count(ConflictKind::ReduceReduce));
        let compiled = compile(&format!("{text} expect {sr} sr; expect {rr} rr;"));
        // Where conflicts are left, the search may give up before it finds a loss.
        let is_plain = plain.levels.is_empty() && compiled.automaton().conflicts().is_empty();
        let (language, shown) = (compiled.language(), compiled.check(Examples::Skip).to_string());
        if let Some((before, _)) = shown.split_once("` is refused: a keyword") {
            let lost: Vec<&str> = before.rsplit('`').next().unwrap().split(' ').collect();
            let parses = |lexemes: &[&str]| parses(&language, ("T0", "T1"), lexemes);
            let with_name = |at| [&lost[..at], &["T1"], &lost[at + 1..]].concat();
            assert!(!parses(&lost), "{shown}");
            assert!(
                (0..lost.len()).any(|at| lost[at] == "T0" && parses(&with_name(at))),
                "{shown}"
            );
            warned += 1;
        } else if is_plain {
            let names = &["T0", "T1", "T2", "T3", "T4"][..plain.terminals];
            assert!(!loses_a_short_sentence(&language, names), "{text}");
            silent += 1;
        }
    }
    assert!(warned > 50 && silent > 20, "{warned} warned, {silent} silent");
}
