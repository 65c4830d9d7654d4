//! Sentences that are lost by settling a conflict: the warnings, and the costs that helps show.

use gazelle_gen::Compiled;
use gazelle_gen::diagnostic::Diagnostic;
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::Grammar;
use gazelle_gen::syntax::ConflictKind;
use gazelle_runtime::dynamic::Language;
use gazelle_tests::contested::{Contested, all_inputs};
use gazelle_tests::earley::Chart;
use gazelle_tests::random::Rng;
use gazelle_tests::{Verdict, compile, verdict};

const SEEDS: u64 = 320;

/// A finished parser, beside the grammar as it was written.
struct Subject {
    written: Grammar,
    compiled: Compiled,
    language: Language,
}

impl Subject {
    /// There is none if the grammar has a mistake.
    fn new(text: &str) -> Option<Self> {
        let (written, compiled) = (Grammar::parse(text).ok()?, compile(text));
        Some(Self { written, language: compiled.language(), compiled })
    }

    /// The same, with an `expect` for any conflicts.
    fn expecting(text: &str) -> Option<Self> {
        let compiled = Self::new(text)?.compiled;
        let [sr, rr] = [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce].map(|kind| {
            compiled.automaton().conflicts().iter().filter(|it| it.kind == kind).count()
        });
        Self::new(&format!("{text} expect {sr} sr; expect {rr} rr;"))
    }

    fn text(&self) -> &str {
        self.written.source().text()
    }

    fn accepts(&self, sentence: &[&str]) -> bool {
        matches!(verdict(&self.language, sentence), Verdict::Accepted(_))
    }

    /// Whether Earley's parser finds the sentence in the grammar, and our parser refuses it.
    fn loses(&self, sentence: &[&str]) -> bool {
        let terminal = |name: &&str| self.language.terminal(name).unwrap();
        let terminals: Vec<_> = sentence.iter().map(terminal).collect();
        !self.accepts(sentence) && Chart::new(&self.written, &terminals).derivations() > 0
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let messages = self.compiled.check(Examples::Skip);
        assert!(!messages.has_errors(), "{messages}");
        messages
            .iter()
            .filter(|it| it.message().contains("which the grammar allows"))
            .cloned()
            .collect()
    }

    fn helps(&self) -> Vec<String> {
        let messages = self.compiled.check(Examples::Search);
        let conflicts = messages.iter().filter(|it| it.message().contains("conflict on"));
        conflicts.flat_map(|message| message.helps().to_vec()).collect()
    }
}

/// The sentence that a line says is refused.
fn refused(line: &str) -> Option<Vec<&str>> {
    let (_, shown) = line.split_once("refuses ")?;
    if shown.starts_with("the empty input") {
        return Some(Vec::new());
    }
    Some(shown.split('`').nth(1).unwrap().split(' ').collect())
}

/// The sentence that a help says is refused after the choice with which a line begins.
fn cost<'a>(help: &'a str, choice: &str) -> Option<Vec<&'a str>> {
    help.lines().find(|line| line.starts_with(choice)).and_then(refused)
}

/// Checks the one warning for `text`, and that making the replacement gets its sentence back.
#[track_caller]
fn warns(text: &str, sentence: &str, advice: &str, (old, new): (&str, &str)) {
    let (subject, sentence) = (Subject::new(text).unwrap(), Vec::from_iter(sentence.split(' ')));
    let [warning] = &subject.warnings()[..] else { panic!("{:#?}", subject.warnings()) };
    assert_eq!(refused(warning.message()).unwrap(), sentence);
    assert!(subject.loses(&sentence));
    assert!(warning.helps().iter().any(|help| help.contains(advice)), "{warning:#?}");
    let cured = Subject::new(&text.replace(old, new)).unwrap();
    assert!(cured.accepts(&sentence));
    assert!(cured.warnings().is_empty());
}

#[test]
fn a_modifier_that_settles_an_option_draws_a_warning() {
    let text = "start a; terminals { X, shift Y, Z, V } a = X? Y Z | Y V;";
    warns(text, "Y Z", "remove `shift` from `Y`", ("shift Y", "Y"));
    warns(text, "Y Z", "`X Y Z | Y Z`", ("X? Y Z", "X Y Z | Y Z"));
    let text = "start a; terminals { X, reduce Y, Z, V } a = X* Y Z | Y V;";
    warns(text, "Y V", "`X+ Y Z | Y Z`", ("X* Y Z", "X+ Y Z | Y Z"));
}

#[test]
fn what_is_written_out_keeps_its_fields_and_can_be_pasted() {
    let alternative = "vis:PUB? size:(AT NUM)? name:NAME COLON @prefer => field";
    let text = format!(
        "start s; terminals {{ shift NAME: _, NUM: _, PUB, AT, COLON, EQ }} s = {alternative} | name:NAME EQ => set;"
    );
    let warnings = Subject::new(&text).unwrap().warnings();
    let help = warnings[0].helps().iter().find(|help| help.contains("` out:")).unwrap();
    let pasted = help.split_once("` out:").unwrap().1.split('`').nth(1).unwrap();
    assert!(
        pasted.ends_with("\n | name:NAME COLON @prefer => field_without_vis_or_size"),
        "{help}"
    );
    let cured = Subject::new(&text.replace(alternative, pasted).replace(" @prefer", "")).unwrap();
    assert!(cured.compiled.check(Examples::Skip).is_empty() && cured.accepts(&["NAME", "COLON"]));
}

#[test]
fn writing_out_is_not_offered_where_the_next_option_would_lose_a_sentence_too() {
    let text = "start s; terminals { shift WITH, A, B, C, D } s = a? b? c? d?;
                a = WITH A; b = WITH B; c = WITH C; d = WITH D;";
    warns(text, "WITH B", "remove `shift` from `WITH`", ("shift WITH", "WITH"));
    let warnings = Subject::new(text).unwrap().warnings();
    assert!(warnings[0].helps().iter().all(|help| !help.contains("` out")), "{warnings:#?}");
}

#[test]
fn a_fork_is_offered_where_every_other_choice_loses_a_sentence() {
    let text = "start a; terminals { M, N, Q } a = M* N Q | M N;";
    assert!(Subject::new(text).unwrap().helps()[0].ends_with("write `M N @fork`"));
    let cured = Subject::new(&text.replace("M N;", "M N @fork;")).unwrap();
    assert!(
        cured.warnings().is_empty()
            && cured.accepts(&["M", "N"])
            && cured.accepts(&["M", "N", "Q"])
    );
}

#[test]
fn a_conflict_that_writing_out_hands_to_precedence_draws_a_warning() {
    let text = "start e; terminals { MINUS, PLUS, Y, BANG } precedence { left MINUS; left PLUS; }
                e = t PLUS Y | MINUS PLUS PLUS; t = MINUS BANG?;";
    warns(text, "MINUS PLUS Y", "`inline t = …`", ("t = ", "inline t = "));
}

#[test]
fn an_expected_conflict_between_lists_draws_a_warning() {
    let text = "start file; terminals { NOTE, CAT, DOG }
                file = cats dog*; cat = NOTE CAT; dog = NOTE DOG; expect 1 sr; cats = cat*;";
    warns(text, "NOTE DOG", "`inline cats = …`", ("expect 1 sr;", "inline"));
}

#[test]
fn a_loop_of_empty_reductions_does_not_hide_a_loss() {
    let text = "start s; terminals { A, reduce B, C } expect 2 sr;
                s = B? u; inline u = u* C | B;";
    let subject = Subject::new(text).unwrap();
    assert!(subject.loses(&["B"]));
    assert!(subject.loses(&refused(subject.warnings()[0].message()).unwrap()));
}

#[test]
fn a_comment_silences_the_warning_for_its_own_alternative() {
    let text = |comment: &str| {
        format!(
            "start s; terminals {{ X, shift Y, Z, V }} s = V a | Z b;
             a = X? Y Z | Y V; {comment}\n b = X* Y X | Y V;"
        )
    };
    assert_eq!(Subject::new(&text("")).unwrap().warnings().len(), 2);
    let silenced = Subject::new(&text("// allow(lost-sentence)")).unwrap();
    let [warning] = &silenced.warnings()[..] else { panic!("{:#?}", silenced.warnings()) };
    assert_eq!(refused(warning.message()).unwrap(), ["Z", "Y", "X"]);
    assert!(silenced.loses(&["V", "Y", "Z"]));
}

#[test]
fn what_the_author_asked_for_draws_no_warning() {
    for (text, lost) in [
        ("terminals { IF, shift ELSE, X } s = IF s (ELSE s)? | X;", None),
        ("terminals { IF, ELSE, X } expect 1 sr; s = IF s (ELSE s)? | X;", None),
        ("terminals { shift W } s = line*; line = W+;", None),
        ("terminals { N, LT } precedence { nonassoc LT; } s = s LT s | N+;", Some("N LT N LT N")),
        ("terminals { X, shift Y, Z, V } s = x Y Z V? | Y V; x = X | _;", Some("Y Z")),
    ] {
        let subject = Subject::new(&format!("start s; {text}")).unwrap();
        assert!(subject.warnings().is_empty(), "{text}");
        assert!(lost.is_none_or(|lost| subject.loses(&Vec::from_iter(lost.split(' ')))), "{text}");
    }
}

/// Sugar is to blame for a lost sentence if the author would keep it by writing the sugar out.
#[test]
#[ignore = "it takes about ten seconds"]
fn sugar_loses_no_sentence_without_a_true_warning() {
    let (inputs, mut blamed, mut harmless) = (all_inputs(4), 0, 0);
    for seed in 0..SEEDS {
        let grammar = Contested::random(&mut Rng(seed));
        let Some(subject) = Subject::expecting(&grammar.text()) else { continue };
        let warnings = subject.warnings();
        for warning in &warnings {
            let sentence = refused(warning.message()).unwrap();
            assert!(subject.loses(&sentence), "{sentence:?}\n{}", subject.text());
        }
        let Some(by_hand) = Subject::new(&grammar.text_by_hand()) else { continue };
        let lost = inputs.iter().find(|input| by_hand.accepts(input) && subject.loses(input));
        assert!(lost.is_none() || !warnings.is_empty(), "{lost:?}\n{}", subject.text());
        blamed += usize::from(lost.is_some());
        harmless += usize::from(warnings.is_empty());
    }
    assert!(blamed > 20 && harmless > 100, "{blamed} {harmless}");
}

#[test]
fn inline_is_offered_for_rules_that_hold_lists() {
    for (rules, name) in [
        ("file = many<cat> many<dog>; many<T> = T*;", "many"),
        ("file = cats dog*; cats = cat*;", "cats"),
    ] {
        let text = format!(
            "start file; terminals {{ NOTE, CAT, DOG }} cat = NOTE CAT; dog = NOTE DOG; {rules}"
        );
        let helps = Subject::new(&text).unwrap().helps();
        assert!(helps[0].contains(&format!("`inline {name} = …`")), "{helps:?}");
        assert_eq!(cost(&helps[2], "with `shift`").unwrap(), ["NOTE", "DOG"]);
        assert_eq!(cost(&helps[2], "with `reduce`").unwrap(), ["NOTE", "CAT"]);
        assert_eq!(cost(&helps[3], "the parser then").unwrap(), ["NOTE", "DOG"]);
        let cured = text.replace(&format!("; {name}"), &format!("; inline {name}"));
        let cured = Subject::new(&cured).unwrap();
        assert!(cured.compiled.check(Examples::Skip).is_empty());
        assert!(cured.accepts(&["NOTE", "DOG"]) && cured.accepts(&["NOTE", "CAT", "NOTE", "DOG"]));
    }
}

#[test]
fn helps_for_precedence_and_prefer_show_their_cost() {
    let text = "start s; terminals { N, A, B, C } s = x A B | y A C; x = N; y = N;";
    let helps = Subject::new(text).unwrap().helps().join("\n");
    assert_eq!(cost(&helps, "if `x = N` wins").unwrap(), ["N", "A", "C"]);
    assert_eq!(cost(&helps, "if `y = N` wins").unwrap(), ["N", "A", "B"]);

    let text = "start s; terminals { N, OP, END } s = e OP END; e = e OP e | N;";
    let (subject, right) = (Subject::new(text), format!("{text} precedence {{ right OP; }}"));
    let helps = subject.unwrap().helps().join("\n");
    assert!(Subject::new(&right).unwrap().loses(&cost(&helps, "if the shift wins").unwrap()));
    assert_eq!(cost(&helps, "if the reduction wins"), None);
}

/// Takes each modifier and `expect` that a help offers, in grammars with one conflict.
#[test]
fn a_help_shows_a_sentence_if_its_choice_loses_one() {
    let (inputs, mut costly, mut free) = (all_inputs(4), 0, 0);
    for seed in 0..SEEDS {
        let grammar = Contested::random(&mut Rng(seed)).with_modifier("", &["A", "B", "C"]);
        let Some(subject) = Subject::new(&grammar.text()) else { continue };
        let [conflict] = subject.compiled.automaton().conflicts() else { continue };
        let terminal = &subject.written.terminals()[conflict.terminal].name;
        let helps = subject.helps().join("\n");
        let mut choices = vec![("the parser then".into(), Subject::expecting(subject.text()))];
        for modifier in ["shift", "reduce"].into_iter().filter(|_| helps.contains("`reduce`")) {
            let text = grammar.with_modifier(modifier, &[terminal]).text();
            choices.push((format!("with `{modifier}`"), Subject::new(&text)));
        }
        // What the grammar's precedence or `@prefer` has lost already is not the cost of a choice.
        let is_unmarked = !subject.text().contains("precedence") && !subject.text().contains('@');
        for (choice, chosen) in &choices {
            let chosen = chosen.as_ref().unwrap();
            let context = format!("{choice}\n{helps}\n{}", subject.text());
            if let Some(sentence) = cost(&helps, choice) {
                assert!(chosen.loses(&sentence), "{context}");
                costly += 1;
            } else if is_unmarked {
                let lost = inputs.iter().find(|input| chosen.loses(input));
                assert_eq!(lost, None, "{context}");
                free += 1;
            }
        }
    }
    assert!(costly > 30 && free > 10, "{costly} {free}");
}
