//! Differences between grammars, against trying every short input.

use gazelle_gen::diff::{Diff, Finding, Options, diff};
use gazelle_tests::random::{Plain, Rng, Sym};
use gazelle_tests::{Verdict, compile, corpus, verdict};

fn compare(old: &str, new: &str) -> Diff {
    let mut options = Options::default();
    options.steps = 40_000;
    diff(&compile(old), &compile(new), &options)
}

/// The two readings of the sentence that groups differently.
fn regrouping(old: &str, new: &str) -> [String; 2] {
    let findings: Vec<_> = compare(old, new).examples.into_iter().map(|e| e.finding).collect();
    let [.., Finding::Regrouped { old, new }] = &findings[..] else { panic!("{findings:?}") };
    [old.clone(), new.clone()]
}

/// The grammar with one symbol or the precedence block changed.
fn mutated(grammar: &Plain, rng: &mut Rng) -> Plain {
    loop {
        let mut new = grammar.clone();
        let symbols = &mut new.alts[rng.below(grammar.alts.len())].symbols;
        match rng.below(3) {
            0 => _ = symbols.pop(),
            1 => symbols.insert(0, Sym::Terminal(rng.below(grammar.terminals))),
            _ => new.levels.reverse(),
        }
        if gazelle_gen::grammar::Grammar::parse(&new.text()).is_ok() {
            return new;
        }
    }
}

#[test]
fn random_changes_get_true_sentences_as_short_as_any() {
    let (mut rng, mut counts) = (Rng(3), [0; 3]);
    for _ in 0..150 {
        let grammar = Plain::random(&mut rng);
        let (old, new) = (grammar.text(), mutated(&grammar, &mut rng).text());
        let languages = [&old, &new].map(|text| compile(text).language());
        let verdicts = |tokens: &[String]| languages.each_ref().map(|each| verdict(each, tokens));
        let accepted =
            |tokens: &[String]| verdicts(tokens).map(|v| matches!(v, Verdict::Accepted(_)));

        let examples = compare(&old, &new).examples;
        for example in &examples {
            let (kind, wanted) = match example.finding {
                Finding::OnlyNew => (0, [false, true]),
                Finding::OnlyOld => (1, [true, false]),
                Finding::Regrouped { .. } => (2, [true, true]),
            };
            assert_eq!(accepted(&example.tokens), wanted, "{old}{new}{example:?}");
            let [one, other] = verdicts(&example.tokens);
            assert_ne!(one, other, "{old}{new}{example:?}");
            counts[kind] += 1;
        }
        for (length, number) in
            (0..=3).flat_map(|length| (0..grammar.terminals.pow(length)).map(move |n| (length, n)))
        {
            let name = |at| format!("T{}", number / grammar.terminals.pow(at) % grammar.terminals);
            let tokens: Vec<String> = (0..length).map(name).collect();
            let finding = match accepted(&tokens) {
                [false, true] => Finding::OnlyNew,
                [true, false] => Finding::OnlyOld,
                _ => continue,
            };
            let found = examples.iter().find(|example| example.finding == finding);
            assert!(found.is_some_and(|e| e.tokens.len() <= tokens.len()), "{old}{new}{tokens:?}");
        }
    }
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
}

#[test]
fn api_changes_are_listed_by_their_rust_names() {
    let changes = compare(
        "start stmt; terminals { NAME, NUM: _, EQ, OP } stmt = NAME EQ NUM => set | OP => nop | mode; mode = EQ;",
        "start stmt, tree; terminals { NAME: _, NUM: _, EQ, prec OP }
         stmt = NAME EQ NUM+ => set | OP => nop; tree = (NAME NUM)? EQ* => self;",
    );
    let text = changes.to_string();
    assert_eq!(
        text.split_once("\n\n").unwrap().0,
        "API
  - variant Stmt::Mode(A::Mode)
  - type Types::Mode
  - enum Mode
  - variant Mode::Mode
  + struct TreeParser -> A::Tree_
  + type Types::Name
  ~ variant Terminal::Name
    is now variant Terminal::Name(A::Name)
  ~ variant Terminal::Op
    is now variant Terminal::Op(Precedence)
  ~ variant Stmt::Set(A::Num)
    is now variant Stmt::Set(A::Name, Vec<A::Num>)
  + type Types::Tree_
  + enum Tree_<A>
  + variant Tree_::Self_(Option<(A::Name, A::Num)>, usize)"
    );
}

#[test]
fn conflicts_are_gained_and_lost_but_not_by_moving() {
    let plain = "start e; terminals { N, PLUS } e = e PLUS e => add | N => n;";
    let moved = r#"start e; terminals { PLUS = "+", N } e = N => n | e "+" e => add;"#;
    let settled = format!("{plain} precedence {{ right PLUS; }}");
    let line = "shift/reduce on PLUS: reduce e = e PLUS e, or shift e = e PLUS e\n";
    assert!(compare(&settled, plain).to_string().starts_with(&format!("Conflicts\n  + {line}")));
    assert!(compare(plain, &settled).to_string().starts_with(&format!("Conflicts\n  - {line}")));
    assert_eq!(compare(plain, &settled).examples, []);
    assert_eq!(compare(plain, moved).conflicts, []);
}

#[test]
fn static_and_run_time_precedence_regroup() {
    let with = |levels| {
        format!(
            r#"start e; terminals {{ N, PLUS = "+", STAR = "*" }} precedence {{ {levels} }}
            e = e "+" e => add | e "*" e => mul | N => n;"#
        )
    };
    assert_eq!(
        regrouping(&with(r#"left "+"; left "*";"#), &with(r#"left "+", "*";"#)),
        ["N '+' (N '*' N)", "(N '+' N) '*' N"]
    );
    let with = |level| {
        format!(
            "start e; terminals {{ N, NOT, prec OP }} precedence {{ level {level} NOT; }}
            e = e OP e => op | NOT e => not | N => n;"
        )
    };
    let [old, new] = regrouping(&with(40), &with(30));
    assert!(old.starts_with("(NOT N) OP@") && new.starts_with("NOT (N OP@"), "{old} / {new}");
}

#[test]
fn a_dangling_else_regroups_though_no_groups_cross() {
    let with = |modifier| {
        format!("start s; terminals {{ IF, X, {modifier} ELSE }} s = IF s | IF s ELSE s | X;")
    };
    assert_eq!(
        regrouping(&with("shift"), &with("reduce")),
        ["IF (IF X ELSE X)", "IF (IF X) ELSE X"]
    );
}

#[test]
fn another_choice_among_equal_groups_shows_the_trees() {
    let old = "start s; terminals { N } s = a | b; a = N; b = N;";
    let new = "start s; terminals { N } s = a | b; a = N; b = N @prefer;";
    assert_eq!(regrouping(old, new), ["(s.a (a.a N))", "(s.b (b.b N))"]);
}

#[test]
fn refactoring_finds_no_sentence() {
    let terminals = r#"terminals { A = "a", B = "b" }"#;
    let old = format!("start s; {terminals} s = pair list; pair = A B; list = _ | list B;");
    for new in [
        format!("start s; {terminals} s = A B B*;"),
        format!("start s; {terminals} s = pair list; inline pair = A B; list = _ | list B;"),
        format!("start top; {terminals} top = s; s = pair list; pair = A B; list = _ | list B;"),
        r#"start s; terminals { Y = "b", X = "a" } s = two rest; two = X Y; rest = _ | rest Y;"#
            .into(),
    ] {
        assert_eq!(compare(&old, &new).examples, [], "{new}");
    }
    let same = compare(&old, &format!("// A comment.\n{old}"));
    assert!(same.is_empty() && same.to_string().contains("no proof"));
}

#[test]
fn patterns_and_other_start_rules_are_compared() {
    let changes = compare(
        "start s, t; terminals { A = /a/ } s = A; t = A A;",
        "start s, t; terminals { A = /a+/ } skip / /; s = A; t = A A A;",
    );
    assert_eq!(
        changes.to_string(),
        "Patterns
  ~ A = /a/
    is now A = /a+/
  + skip / /

Sentences
  only the new grammar accepts, as `t`: A A A
  only the old grammar accepts, as `t`: A A
  none was found that groups differently
  the search is bounded, so that is no proof
"
    );
}

#[test]
#[ignore = "needs the corpus"]
fn one_changed_line_is_found_in_the_largest_grammar() {
    let old = corpus::read("postgres.gzl");
    let line = old.lines().rfind(|line| line.contains("left ") && line.contains("STAR")).unwrap();
    let new = old.replace(line, &line.replace("left ", "right "));
    let examples = diff(&compile(&old), &compile(&new), &Options::default()).examples;
    let regrouped = examples.iter().find(|each| matches!(each.finding, Finding::Regrouped { .. }));
    assert!(regrouped.is_some_and(|example| example.tokens.len() <= 6), "{examples:?}");
}

#[test]
fn fields_are_compared_by_name_and_by_the_symbol_that_fills_them() {
    let api = |old: &str, new: &str| {
        let grammar = |rule| format!("start s; terminals {{ N: _, C }} shared s = {rule};");
        let diff = compare(&grammar(old), &grammar(new));
        assert!(diff.examples.is_empty(), "{diff}");
        let lines: Vec<String> =
            diff.to_string().lines().skip(1).map(|it| it.trim().into()).collect();
        if diff.api.is_empty() { String::new() } else { lines[..2].join(" ") }
    };
    for (old, new, expected) in [
        (
            "N C N => v",
            "a:N C type:N => v",
            "~ variant S::V(A::N, A::N) is now variant S::V { a: A::N, type_: A::N }",
        ),
        (
            "(N % C)? => v",
            "N* % C => v",
            "~ variant S::V(Option<Vec<A::N>>) is now variant S::V(Vec<A::N>)",
        ),
        ("N % C C? => v", "N %% C => _", "- type Types::S - enum S<A>"),
        (
            "a:N C b:N => v",
            "b:N C a:N => v",
            "~ `s = a:N C b:N` builds S::V is now `s = b:N C a:N` builds S::V",
        ),
        (
            "N _:N => _",
            "_:N N => _",
            "~ `s = N _:N` passes a value on is now `s = _:N N` passes a value on",
        ),
        ("a:N C? => v", "a:N => v | a:N C => v", ""),
    ] {
        assert_eq!(api(old, new), expected);
    }
}
