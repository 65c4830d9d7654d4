//! The module of `bare.gzl`: included from a file, with no lexer and with wide tables.

use gazelle_runtime::{Action, ErrorKind, Ignore, ParseError, PushParser, Recovering};
use syntax::bare::Terminal::{Dot, Else, Go, If, Star, Type, Variable};
use syntax::bare::{
    self, Page, PageParser, Parser, Parser_, Recognize, Row, Terminal, TerminalKind, Tree,
};

#[derive(Default)]
struct Notes {
    range: (usize, usize),
    is_type: bool,
}

impl bare::Types for Notes {
    type Error = ParseError;
    type Parser_ = String;
    type Page = Page<Self>;
    type Row = (usize, usize);

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = (start, end);
    }
}

impl Action<Parser_<Self>> for Notes {
    fn build(&mut self, node: Parser_<Self>) -> Result<String, ParseError> {
        Ok(match node {
            Parser_::When(then) => format!("(if {then})"),
            Parser_::Either(then, other) => format!("(if {then} {other})"),
            Parser_::Go => "go".into(),
            Parser_::Declare => "declare".into(),
            Parser_::Multiply => "multiply".into(),
        })
    }
}

impl Action<Row> for Notes {
    fn build(&mut self, Row::Row: Row) -> Result<(usize, usize), ParseError> {
        Ok(self.range)
    }
}

fn run<A: bare::Actions>(tokens: &[Terminal], actions: &mut A) -> Result<A::Parser_, A::Error> {
    let mut parser = Parser::<A>::default();
    tokens.iter().try_for_each(|&token| parser.push(token, actions))?;
    parser.finish(actions)
}

#[test]
fn an_expected_conflict_shifts() {
    assert_eq!(run(&[If, If, Go, Else, Go], &mut Notes::default()).unwrap(), "(if (if go go))");
    let tree = run(&[If, Go], &mut Tree::new()).unwrap();
    assert!(
        tree == run(&[If, Go], &mut Tree::new()).unwrap()
            && tree != run(&[Go], &mut Tree::new()).unwrap()
    );
    assert_eq!(run(&[Go], &mut Recognize), Ok(Ignore));
}

#[test]
fn an_error_names_terminals_and_counts_tokens() {
    let error = run(&[Dot, Dot, Star], &mut Recognize::new()).unwrap_err();
    assert_eq!(error.message(), "unexpected STAR, expected TYPE or VARIABLE");
    assert_eq!((error.token_index(), error.range(), error.location()), (2, 2..3, None));
}

#[test]
fn terminals_without_values_have_no_type_parameter() {
    let tokens = TerminalKind::ALL.map(|kind| Terminal::from_kind(kind).unwrap());
    assert_eq!(tokens, [If, Else, Go, Type, Variable, Star, Dot]);
    assert_eq!(
        tokens.map(|token| token.kind().name()),
        ["IF", "ELSE", "GO", "TYPE", "VARIABLE", "STAR", "DOT"]
    );
}

#[test]
fn a_long_alternative_gives_each_inline_rule_its_range() {
    let (mut parser, mut notes) = (PageParser::default().with_max_depth(300), Notes::default());
    for index in 0..272 {
        assert!(!parser.is_complete() && parser.accepts(&Dot));
        assert_eq!(parser.expected(), [TerminalKind::Dot]);
        parser.push_at(Dot, 2 * index..2 * index + 1, &mut notes).unwrap();
    }
    assert_eq!(parser.push(Dot, &mut notes).unwrap_err().kind(), ErrorKind::UnexpectedToken);
    let Page::Page(first, second, .., last) = parser.finish(&mut notes).unwrap();
    assert_eq!([first, second, last], [(0, 31), (32, 63), (512, 543)]);

    parser.push(Dot, &mut notes).unwrap();
    parser.reset();
    assert!(!parser.is_failed() && !format!("{parser:?}").is_empty());
    assert_eq!(parser.finish(&mut notes).unwrap_err().token_index(), 0);
}

#[test]
fn push_either_asks_the_actions_which_token_it_is() {
    fn wrapped<
        P: PushParser<Terminal = Terminal, Actions = Notes, Error = ParseError, Output = String>,
    >(
        parser: Recovering<P>,
    ) -> Recovering<P> {
        parser
    }
    for (is_type, expected) in [(true, "declare"), (false, "multiply")] {
        let mut notes = Notes { is_type, ..Notes::default() };
        let mut parser: Recovering<Parser<Notes>> = wrapped(Parser::new().recovering());
        [Dot, Dot].into_iter().try_for_each(|token| parser.push(token, &mut notes)).unwrap();
        let classify = |notes: &mut Notes, _| if notes.is_type { Type } else { Variable };
        parser.push_either([Type, Variable], 2..3, classify, &mut notes).unwrap();
        [Star, Go].into_iter().try_for_each(|token| parser.push(token, &mut notes)).unwrap();
        let recovered = parser.finish(&mut notes).unwrap();
        assert_eq!((recovered.value.as_deref(), recovered.errors.len()), (Some(expected), 0));
    }
}
