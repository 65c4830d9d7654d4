//! The engine's fast path against its reference, and against the automaton itself.
//!
//! `accepts` and `expected` run the reference, and `push` runs the fast path. In a debug build the
//! engine also compares the stack that each push leaves with the one that the reference would.

use std::fmt::Write;

use gazelle_gen::Compiled;
use gazelle_gen::emit::Module;
use gazelle_gen::grammar::TerminalId;
use gazelle_gen::lr::{Action, StateId};
use gazelle_runtime::dynamic::{Event, Language, Start, Token, Visit};
use gazelle_runtime::{ErrorKind, Precedence};
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{compile, featured};

/// Follows a parser's events on the uncompressed automaton, which has no defaults and no plans.
struct Replay<'a> {
    compiled: &'a Compiled,
    states: Vec<StateId>,
    choices: usize,
}

impl Replay<'_> {
    fn top(&self) -> StateId {
        self.states[self.states.len() - 1]
    }

    /// Asserts that `events` are all that the automaton does on `terminal`.
    fn follow(&mut self, terminal: TerminalId, events: &[Event]) {
        let automaton = self.compiled.automaton();
        let mut lookahead = Some(terminal);
        let action = |state, lookahead: Option<TerminalId>| {
            let listed =
                automaton.actions(state).into_iter().find(|(on, _)| Some(*on) == lookahead);
            let immediate = automaton.states()[state].immediate.map(Action::Reduce);
            immediate.or(listed.map(|(_, action)| action))
        };
        for event in events {
            let action = action(self.top(), lookahead);
            self.choices += usize::from(matches!(action, Some(Action::Choose(..))));
            match (event, action) {
                (Event::Shift { .. }, Some(Action::Shift(target) | Action::Choose(target, _))) => {
                    self.states.push(target);
                    lookahead = None;
                }
                (
                    &Event::Reduce { production, length, .. },
                    Some(Action::Reduce(listed) | Action::Choose(_, listed)),
                ) if listed == production => {
                    self.states.truncate(self.states.len() - length);
                    let rule = self.compiled.grammar().productions()[production].rule;
                    let goto = automaton.gotos(self.top()).find(|&(on, _)| on == rule);
                    self.states.push(goto.unwrap().1);
                }
                _ => panic!("{event:?} where the automaton has {action:?}"),
            }
        }
        let last = (terminal == TerminalId::END).then_some(Action::Accept);
        assert_eq!((lookahead.is_some(), action(self.top(), lookahead)), (last.is_some(), last));
    }
}

#[test]
fn the_fast_path_equals_the_reference() {
    let (mut taken, mut choices, mut with_climbs) = (0, 0, 0);
    let mut refusals: Vec<ErrorKind> = Vec::new();
    for seed in 0..150 {
        let rng = &mut Rng(seed);
        let (text, compiled) = featured::grammar(rng);
        let language = compiled.language();
        let terminals: Vec<TerminalId> = language.terminals().collect();
        let module = Module::new(&compiled, "g", &[]);
        with_climbs += usize::from(module.file().contains("static CLIMBS"));
        for max_depth in [3, 19, 10_000, 10_000] {
            let mut parser = language.event_parser(Start::default()).with_max_depth(max_depth);
            let states = vec![compiled.automaton().starts()[0]];
            let mut replay = Replay { compiled: &compiled, states, choices: 0 };
            for _ in 0..40 {
                let expected = parser.expected();
                let is_wrong = expected.is_empty() || rng.one_in(3);
                let terminal = *rng.pick(if is_wrong { &terminals } else { &expected });
                let token = featured::token(&language, terminal, rng);
                let is_accepted = parser.accepts(token);
                match parser.push(token) {
                    Ok(events) => {
                        assert!(is_accepted && expected.contains(&terminal), "{text}");
                        replay.follow(terminal, events);
                        taken += 1;
                    }
                    Err(error) => {
                        assert!(!is_accepted, "{text}");
                        assert_eq!(
                            parser.expected(),
                            expected,
                            "a refusal changes nothing: {text}"
                        );
                        refusals.push(error.kind());
                    }
                }
            }
            let is_complete = parser.is_complete();
            let finished = parser.finish().map(|events| replay.follow(TerminalId::END, events));
            assert_eq!(finished.is_ok(), is_complete, "{text}");
            choices += replay.choices;
        }
    }
    assert!(taken > 8000 && choices > 500 && with_climbs > 50, "{taken} {choices} {with_climbs}");
    for kind in [ErrorKind::UnexpectedToken, ErrorKind::NonAssociative, ErrorKind::DepthLimit] {
        assert!(refusals.iter().filter(|&&refused| refused == kind).count() > 20, "{kind:?}");
    }
}

/// The same function is written out in [`PROGRAM`].
fn precedence(operator: &str) -> Precedence {
    match operator {
        "+" => Precedence::Left(2),
        "^" => Precedence::Right(4),
        _ => Precedence::NonAssoc(1),
    }
}

const PROGRAM: &str = r#"
use gazelle_runtime::Precedence;

fn precedence(operator: &str) -> Precedence {
    match operator {
        "+" => Precedence::Left(2),
        "^" => Precedence::Right(4),
        _ => Precedence::NonAssoc(1),
    }
}

macro_rules! run {
    ($module:ident, $inputs:expr) => {
        for input in $inputs {
            match $module::parse(input, &mut $module::Tree::new(precedence)) {
                Ok(tree) => {
                    let tree = format!("{tree:?}");
                    let words = tree.split(|character: char| !character.is_alphanumeric());
                    println!("{:?}", words.filter(|word| word.starts_with('V')).collect::<Vec<_>>());
                }
                Err(error) => println!("{:?}", error.to_string()),
            }
        }
    };
}
"#;

/// The labels of the tree's nodes, as [`PROGRAM`] prints them.
fn labels(language: &Language, text: &str) -> Result<Vec<String>, gazelle_runtime::ParseError> {
    let parser = language.cst_parser(Start::default());
    let tree = parser.with_operators(|operator| Some(precedence(operator))).parse(text)?;
    let label = |visit| match visit {
        Visit::Enter(node) => {
            node.label().filter(|label| label.starts_with('v')).map(str::to_uppercase)
        }
        _ => None,
    };
    Ok(tree.root().walk().filter_map(label).collect())
}

/// Texts that grow by what the parser takes, but for a mistake now and then.
fn texts(language: &Language, rng: &mut Rng) -> Vec<String> {
    let mut texts = vec![String::new()];
    for _ in 0..60 {
        let longer =
            format!("{}{}", texts[texts.len() - 1], char::from(*rng.pick(b"aab()<*-srq+^=kjn")));
        let goes_on = labels(language, &longer).err().is_none_or(|error| error.range().is_empty());
        let place = texts.len() - usize::from(!goes_on);
        texts.insert(place, longer);
    }
    texts
}

#[test]
fn generated_parsers_equal_the_engine_with_every_feature() {
    let scratch = Scratch::with_runtime();
    let (mut program, mut main, mut expected) = (String::from(PROGRAM), String::new(), Vec::new());
    for seed in 0..12 {
        let rng = &mut Rng(seed);
        let compiled = featured::grammar(rng).1;
        scratch.write(&format!("g{seed}.rs"), Module::new(&compiled, "g", &[]).file());
        let language = compiled.language();
        let inputs: Vec<String> = (0..3).flat_map(|_| texts(&language, rng)).collect();
        writeln!(program, "mod g{seed};").unwrap();
        writeln!(main, "run!(g{seed}, {inputs:?});").unwrap();
        expected.extend(inputs.iter().map(|input| match labels(&language, input) {
            Ok(labels) => format!("{labels:?}"),
            Err(error) => format!("{:?}", error.to_string()),
        }));
    }
    let actual = scratch.run(&format!("{program} fn main() {{ {main} }}"), "");
    for (actual, expected) in actual.lines().zip(&expected) {
        assert_eq!(actual, expected);
    }
    assert_eq!(actual.lines().count(), expected.len());
    assert!(expected.iter().filter(|line| line.starts_with('[')).count() > 150);
}

fn token(language: &Language, name: &str) -> Token {
    Token::new(language.terminal(name).unwrap())
}

#[test]
fn a_tie_behind_an_empty_operator_has_one_answer() {
    let language = compile(
        r#"start s; terminals { A = "a", LT = "<", prec OP = "+" } precedence { nonassoc 5 LT; }
        s = e | e "<" A; e = A o | A o "<" A; o = OP | _ @prec(LT);"#,
    )
    .language();
    let (mut parser, less) = (language.event_parser(Start::default()), token(&language, "LT"));
    parser.push(token(&language, "A")).unwrap();
    let (is_accepted, is_expected) =
        (parser.accepts(less), parser.expected().contains(&less.terminal()));
    let error = parser.push(less).unwrap_err();
    assert_eq!((is_accepted, is_expected, error.kind()), (false, false, ErrorKind::NonAssociative));
    assert!(!error.expected().any(|name| name == "LT"));
    let recovered =
        language.cst_parser(Start::default()).recovering().parse("a<a", &mut ()).unwrap();
    assert!(recovered.value.is_some() && recovered.errors.len() == 1);
}

#[test]
fn fallbacks_chain_and_may_form_a_cycle() {
    let language = compile(
        r#"start s; terminals { ONE = "1" fallback DIGIT, DIGIT = /[0-9]/ fallback WORD, WORD = /\w+/,
        X = "x" fallback Y, Y = "y" fallback X, SEMI = ";" } s = WORD | ";" DIGIT | ";" ";" Y;"#,
    )
    .language();
    let parses = |text| language.cst_parser(Start::default()).parse(text).is_ok();
    assert_eq!(
        ["1", "2", ";1", ";;x", "x", ";a"].map(parses),
        [true, true, true, true, false, false]
    );
    // Recovery holds the `1` back while it deletes the stray `y`.
    let recovered = language.cst_parser(Start::default()).recovering().parse(";;;1", &mut ());
    assert_eq!(recovered.unwrap().errors.len(), 1);
}

#[test]
fn a_parser_that_lags_says_so() {
    let language = compile("start s; terminals { N, SEMI } s = (N SEMI)*;").language();
    let [number, semicolon] = ["N", "SEMI"].map(|name| token(&language, name));
    let mut parser = language.cst_parser(Start::default()).recovering();
    parser.push(number, &mut ()).unwrap();
    assert!(parser.caught_up().unwrap().accepts(semicolon));
    for token in [number, semicolon] {
        parser.push(token, &mut ()).unwrap();
    }
    // The stack still ends in the first `N`, after which a semicolon would fit.
    assert!(parser.is_repairing() && parser.caught_up().is_none());
    assert!(!parser.parser().accepts(semicolon) && parser.parser().expected().is_empty());
    for token in [number, semicolon].repeat(200) {
        parser.push(token, &mut ()).unwrap();
    }
    assert_eq!(parser.caught_up().unwrap().expected(), [number.terminal()]);
}

#[test]
fn a_failed_action_of_an_error_alternative_fails_the_parser() {
    let scratch = Scratch::with_runtime();
    let grammar = "start list; terminals { N, SEMI } list = item*; item = N SEMI => good | error SEMI => bad;";
    scratch.generate("g", grammar, &[]);
    let program = r#"mod g;
        use g::Terminal::{N, Semi};
        use gazelle_runtime::{Action, Ignore, ParseError};
        struct Strict;
        impl g::Types for Strict { type Error = ParseError; type List = Ignore; type Item = (); }
        impl Action<g::Item> for Strict {
            fn build(&mut self, item: g::Item) -> Result<(), ParseError> {
                if matches!(item, g::Item::Bad) { Err(ParseError::custom("bad item", 0..0)) } else { Ok(()) }
            }
        }
        fn main() {
            for more in [0, 1, 200] {
                let mut parser = g::Parser::new().recovering();
                let tokens = [N, Semi, N, N, Semi].into_iter().chain((0..more).flat_map(|_| [N, Semi]));
                let mut results: Vec<_> = tokens.map(|token| parser.push(token, &mut Strict)).collect();
                results.push(parser.finish(&mut Strict).map(drop));
                let mut errors = results.into_iter().skip_while(Result::is_ok);
                let first = errors.next().unwrap().unwrap_err();
                println!("{} {} {}", first.message(), errors.all(|later| later.is_err()), parser.parser().is_failed());
            }
        }"#;
    assert_eq!(scratch.run(program, ""), "bad item true true\n".repeat(3));
}
