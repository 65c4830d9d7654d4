//! The module of `calc.gzl`: a folder with every derive, run-time precedence and two start rules.

use std::rc::Rc;

use gazelle_runtime::{Action, ErrorKind, Ignore, ParseError, Precedence, RepairStep, Resolution};
use syntax::calc::{self, Expr, Op, Sign, Stmt, Terminal, TerminalKind};

fn precedence(operator: &str) -> Precedence {
    match operator {
        "<" => Precedence::NonAssoc(0),
        "+" => Precedence::Left(1),
        _ => Precedence::Left(2),
    }
}

/// A number that counts itself among the living.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Counted(i64, Rc<()>);

/// Fails on the number 13, and panics on 666.
#[derive(Default)]
struct Eval {
    living: Rc<()>,
    log: Vec<String>,
    range: (usize, usize),
    lexeme_ranges: Vec<(usize, usize)>,
    supplies_numbers: bool,
}

#[derive(Debug, PartialEq)]
enum Error {
    Syntax(ErrorKind),
    Unlucky,
}

impl From<ParseError> for Error {
    fn from(error: ParseError) -> Self {
        Self::Syntax(error.kind())
    }
}

impl Eval {
    fn number(&self, value: i64) -> Counted {
        Counted(value, self.living.clone())
    }

    fn living(&self) -> usize {
        Rc::strong_count(&self.living) - 1
    }

    fn feed(&mut self, parser: &mut calc::Parser<Self>, text: &str) -> Result<(), Error> {
        calc::Lexer::new(text).try_for_each(|lexeme| parser.push_lexeme(lexeme?, self))
    }
}

impl calc::Types for Eval {
    type Error = Error;
    type Num = Counted;
    type Name = Counted;
    type OpToken = char;
    type Program = Ignore;
    type Stmt = Counted;
    type Sign = i64;
    type Expr = Counted;
    type Op = Op<Self>;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = (start, end);
    }

    fn missing(&mut self, kind: TerminalKind) -> Option<Terminal<Self>> {
        match kind {
            TerminalKind::Num if self.supplies_numbers => Some(Terminal::Num(self.number(100))),
            _ => Terminal::from_kind(kind),
        }
    }
}

impl calc::Lex<'_> for Eval {
    fn num(&mut self, text: &str) -> Result<Counted, Error> {
        Ok(self.number(text.parse().unwrap()))
    }

    fn name(&mut self, _: &str) -> Result<Counted, Error> {
        Ok(self.number(0))
    }

    fn op_token(&mut self, text: &str) -> Result<(char, Precedence), Error> {
        Ok((text.parse().unwrap(), precedence(text)))
    }

    fn bang(&mut self, _: &str) -> Result<Resolution, Error> {
        Ok(Resolution::Reduce)
    }

    fn set_lexeme_range(&mut self, start: usize, end: usize) {
        self.lexeme_ranges.push((start, end));
    }
}

impl Action<Sign> for Eval {
    fn build(&mut self, node: Sign) -> Result<i64, Error> {
        self.log.push(format!("{node:?} at {:?}", self.range));
        Ok(match node {
            Sign::Plus => 1,
            Sign::Minus => -1,
        })
    }
}

impl Action<Stmt<Self>> for Eval {
    fn build(&mut self, node: Stmt<Self>) -> Result<Counted, Error> {
        let value = match node {
            Stmt::Eval(value) => value.0,
            Stmt::Define(_, sign, value) => sign * value.0,
            Stmt::Skipped => -999,
        };
        self.log.push(format!("{value} at {:?}", self.range));
        Ok(self.number(value))
    }
}

impl Action<Expr<Self>> for Eval {
    fn build(&mut self, node: Expr<Self>) -> Result<Counted, Error> {
        Ok(self.number(match node {
            Expr::Number(Counted(13, _)) => return Err(Error::Unlucky),
            Expr::Number(Counted(666, _)) => panic!("on purpose"),
            Expr::Number(value) => value.0,
            Expr::Binary(left, Op::OpToken('*'), right) => left.0 * right.0,
            Expr::Binary(left, Op::OpToken(_), right) => left.0 + right.0,
            Expr::Binary(left, Op::Minus, right) => left.0 - right.0,
            Expr::Factorial(value) => (1..=value.0).product(),
            Expr::Call(_, arguments) => arguments.iter().flatten().map(|argument| argument.0).sum(),
        }))
    }
}

#[test]
fn actions_run_in_order_with_their_ranges() {
    let mut eval = Eval::default();
    calc::parse(" 1 * 2 + 3 - 1; let let - 4; let x 5; f(1, 2) + 1 + 1!;", &mut eval).unwrap();
    assert_eq!(
        eval.log,
        [
            "4 at (1, 15)",
            "Minus at (24, 25)",
            "-4 at (16, 28)",
            "Plus at (34, 34)",
            "5 at (29, 37)",
            "120 at (38, 55)"
        ]
    );
    assert_eq!(eval.living(), 0);
}

#[test]
fn a_statement_runs_when_its_semicolon_is_pushed() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    parser.push(Terminal::Num(eval.number(7)), &mut eval).unwrap();
    assert!(eval.log.is_empty() && !parser.is_complete());
    parser.push(Terminal::Semi, &mut eval).unwrap();
    assert!(eval.log == ["7 at (0, 2)"] && parser.is_complete());
}

#[test]
fn a_refused_token_changes_nothing() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    eval.feed(&mut parser, "(1 + 2 * 3").unwrap();
    let (living, range) = (eval.living(), eval.range);
    assert!(!parser.accepts(&Terminal::Semi) && parser.accepts(&Terminal::Rp));
    for refused in [";", "4", ","] {
        assert_eq!(eval.feed(&mut parser, refused), Err(Error::Syntax(ErrorKind::UnexpectedToken)));
    }
    assert_eq!(parser.finish(&mut eval), Err(Error::Syntax(ErrorKind::UnexpectedToken)));
    assert_eq!((eval.living(), eval.range), (living, range));
    assert_eq!(
        parser.expected(),
        [TerminalKind::OpToken, TerminalKind::Bang, TerminalKind::Minus, TerminalKind::Rp]
    );
    eval.feed(&mut parser, "* 2);").unwrap();
    assert!(eval.log[0].starts_with("13 ") && parser.finish(&mut eval).is_ok());
    assert_eq!(eval.living(), 0);
}

#[test]
fn a_failed_action_ends_the_parse_until_reset() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    assert_eq!(eval.feed(&mut parser, "1; f(2, 3 + 13"), Err(Error::Unlucky));
    assert!(parser.is_failed() && !parser.accepts(&Terminal::Rp) && parser.expected().is_empty());
    assert_eq!(eval.feed(&mut parser, ")"), Err(Error::Syntax(ErrorKind::Failed)));
    parser.reset();
    assert_eq!(eval.living(), 0);
    assert!(eval.feed(&mut parser, "1;").is_ok());
}

#[test]
fn a_panicking_action_leaks_nothing() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    assert!(
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(
            || eval.feed(&mut parser, "1; f(2, 3 + 666")
        ))
        .is_err()
    );
    assert!(parser.is_failed() && eval.living() > 0);
    drop(parser);
    assert_eq!(eval.living(), 0);
}

#[test]
fn an_abandoned_parse_leaks_nothing() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    for end in [calc::Parser::reset, |parser: &mut _| *parser = calc::Parser::new()] {
        eval.feed(&mut parser, "1; 2; f(g(), 3, 4 + (5").unwrap();
        end(&mut parser);
        assert_eq!(eval.living(), 0);
    }
}

#[test]
fn a_saved_parser_resumes() {
    let (mut parser, mut eval) = (calc::Parser::new(), Eval::default());
    eval.feed(&mut parser, "2 * 3").unwrap();
    let mut saved = parser.clone();
    eval.feed(&mut parser, "+ 1;").and_then(|()| eval.feed(&mut saved, "* 5;")).unwrap();
    assert!(eval.log[0].starts_with("7 ") && eval.log[1].starts_with("30 "));
}

#[test]
fn another_start_rule_has_its_own_parser_with_a_depth_limit() {
    let (mut parser, mut eval) = (calc::ExprParser::new().with_max_depth(5), Eval::default());
    assert_eq!(parser.parse("(((1)))", &mut eval).map(|value| value.0), Ok(1));
    assert_eq!(parser.parse("((((1))))", &mut eval), Err(Error::Syntax(ErrorKind::DepthLimit)));
    assert_eq!(parser.parse("1 < 2 < 3", &mut eval), Err(Error::Syntax(ErrorKind::NonAssociative)));
}

#[test]
fn recovery_inserts_only_what_missing_supplies() {
    for text in ["2 * (3 + ) + 1; 4;", "let x ; 4;", "1 +"] {
        let mut eval = Eval::default();
        let recovered = calc::parse_recovering(text, &mut eval).unwrap();
        assert!(!recovered.errors.is_empty());
        let mut steps = recovered.errors.iter().flat_map(|error| error.repair());
        assert!(steps.all(|step| *step != RepairStep::Insert("NUM".into())));
        assert_eq!(eval.living(), 0);
    }
    // An expression cannot be empty, so it has a value only if one can be made up.
    let value = |supplies_numbers| {
        let mut eval = Eval { supplies_numbers, ..Eval::default() };
        let recovered = calc::ExprParser::new().recovering().parse("", &mut eval).unwrap();
        recovered.value.map(|value| value.0)
    };
    assert_eq!((value(true), value(false)), (Some(100), None));
}

#[test]
fn an_error_alternative_takes_over_and_popped_values_are_dropped() {
    let mut eval = Eval::default();
    let recovered = calc::parse_recovering("[1 2] 3; f(4, 5 *", &mut eval).unwrap();
    assert_eq!((recovered.value, eval.living()), (Some(Ignore), 0));
    assert_eq!(eval.log[..2], ["-999 at (0, 5)", "3 at (6, 8)"]);
    assert!(recovered.errors[0].repair().contains(&RepairStep::Insert("error".into())));
    let places: Vec<_> = recovered.errors.iter().map(|error| error.error().range()).collect();
    assert_eq!(places, [1..2, 17..17]);
    // Without recovery, such an alternative is never taken.
    assert_eq!(calc::parse("[1 2]", &mut eval), Err(Error::Syntax(ErrorKind::UnexpectedToken)));
}

#[test]
fn an_action_that_fails_ends_recovery() {
    let recovered = calc::parse_recovering("1; 13; 2;", &mut Eval::default());
    assert_eq!(recovered.err(), Some(Error::Unlucky));
}

#[test]
fn tokens_bring_their_precedence_and_resolution() {
    let grouping = |tokens: Vec<Terminal<calc::Tree<'static>>>| {
        let (mut parser, mut tree) = (calc::ExprParser::default(), calc::Tree::new(precedence));
        tokens.into_iter().try_for_each(|token| parser.push(token, &mut tree))?;
        parser.finish(&mut tree).map(|tree| match &*tree {
            Expr::Binary(left, ..) if matches!(**left, Expr::Number(_)) => "right",
            _ => "left",
        })
    };
    let number = || Terminal::Num("1");
    let operator = |precedence| Terminal::OpToken("+", precedence);
    let between = |first, second| grouping(vec![number(), first, number(), second, number()]);
    use Precedence::{Left, NonAssoc, Right};
    assert_eq!(between(operator(Left(4)), operator(Left(4))), Ok("left"));
    assert_eq!(between(operator(Right(4)), operator(Right(4))), Ok("right"));
    assert_eq!(between(operator(Left(4)), operator(Left(255))), Ok("right"));
    assert_eq!(between(operator(Right(4)), operator(Right(0))), Ok("left"));
    let chained: Result<_, ParseError> = between(operator(NonAssoc(4)), operator(Left(4)));
    assert_eq!(chained.unwrap_err().kind(), ErrorKind::NonAssociative);
    // The operator rule carries the static level of `-`, which is 1, on the same scale.
    assert_eq!(between(Terminal::Minus, operator(Left(2))), Ok("right"));
    assert_eq!(between(Terminal::Minus, operator(Left(0))), Ok("left"));
    assert_eq!(between(operator(Left(0)), Terminal::Minus), Ok("right"));
    let bang = |resolution| {
        grouping(vec![number(), Terminal::Minus, number(), Terminal::Bang(resolution)])
    };
    assert_eq!((bang(Resolution::Shift), bang(Resolution::Reduce)), (Ok("right"), Ok("left")));
}

#[test]
fn terminals_have_their_kinds_and_derived_traits() {
    fn derives<T: std::fmt::Debug + Clone + Eq + std::hash::Hash>() {}
    fn is_plain<T: std::fmt::Debug + Copy + Eq + std::hash::Hash + Send + Sync>() {}
    derives::<(Terminal<Eval>, calc::Program<Eval>, Stmt<Eval>, Expr<Eval>, Op<Eval>)>();
    is_plain::<(Sign, TerminalKind)>();
    let token = |kind| -> Terminal<Boxed<'static>> {
        match kind {
            TerminalKind::Num => Terminal::Num("1"),
            TerminalKind::Name => Terminal::Name("x"),
            TerminalKind::OpToken => Terminal::OpToken(Ignore, Precedence::Left(1)),
            TerminalKind::Let => Terminal::Let,
            TerminalKind::Bang => Terminal::Bang(Resolution::Shift),
            TerminalKind::Minus => Terminal::Minus,
            TerminalKind::Lp => Terminal::Lp,
            TerminalKind::Rp => Terminal::Rp,
            TerminalKind::Comma => Terminal::Comma,
            TerminalKind::Semi => Terminal::Semi,
            TerminalKind::Lb => Terminal::Lb,
            TerminalKind::Rb => Terminal::Rb,
        }
    };
    let all: [TerminalKind; 12] = TerminalKind::ALL;
    assert_eq!(
        all.map(TerminalKind::name).join(" "),
        "NUM NAME OP_TOKEN LET BANG MINUS LP RP COMMA SEMI LB RB"
    );
    assert!(all.windows(2).all(|pair| pair[0] < pair[1]));
    for kind in all {
        let carries = match token(kind) {
            Terminal::Num(_) | Terminal::Name(_) | Terminal::OpToken(..) | Terminal::Bang(_) => {
                true
            }
            Terminal::Let | Terminal::Minus | Terminal::Lp | Terminal::Rp => false,
            Terminal::Comma | Terminal::Semi | Terminal::Lb | Terminal::Rb => false,
        };
        assert_eq!(token(kind).kind(), kind);
        assert_eq!(Terminal::from_kind(kind), (!carries).then(|| token(kind)));
    }
    assert_eq!(format!("{:?}", token(TerminalKind::OpToken)), "OpToken(Ignore, Left(1))");
}

/// Borrows from the text, and needs no action at all.
struct Boxed<'t>(std::marker::PhantomData<&'t str>);

impl<'t> calc::Types for Boxed<'t> {
    type Error = ParseError;
    type Num = &'t str;
    type Name = &'t str;
    type OpToken = Ignore;
    type Program = calc::Program<Self>;
    type Stmt = Stmt<Self>;
    type Sign = Sign;
    type Expr = Box<Expr<Self>>;
    type Op = Ignore;
}

#[test]
fn nodes_boxes_and_ignore_need_no_action() {
    fn is_send<T: Send>(_: &T) {}
    let (text, mut actions) = (String::from("42"), Boxed(Default::default()));
    let mut parser = calc::Parser::new();
    is_send(&parser);
    parser
        .push(Terminal::Num(&text[..]), &mut actions)
        .and_then(|()| parser.push(Terminal::Semi, &mut actions))
        .unwrap();
    assert_eq!(
        parser.finish(&mut actions).unwrap(),
        calc::Program::Program(vec![Stmt::Eval(Box::new(Expr::Number("42")))])
    );
}

#[test]
fn trees_compare_clone_and_hash() {
    let tree = |text| calc::parse(text, &mut calc::Tree::new(precedence)).unwrap();
    let distinct: std::collections::HashSet<_> =
        [tree("1+2;"), tree("(1) + 2;").clone(), tree("1+3;"), tree("1-2;")].into();
    assert_eq!(distinct.len(), 3);
    assert!(tree("1+2;") != tree("1+3;"));
    assert_eq!(
        format!("{:?}", tree("f(1);").into_inner()),
        r#"Program([Eval(Call("f", Some([Number("1")])))])"#
    );
}

#[test]
fn a_deep_tree_drops_without_recursion() {
    let text = format!("1{};", " + 1".repeat(99_999));
    let calc::Program::Program(statements) =
        calc::parse(&text, &mut calc::Tree::new(precedence)).unwrap().into_inner();
    assert_eq!(statements.len(), 1);
}

#[test]
fn the_lexer_lets_its_user_take_over() {
    let mut lexer = calc::Lexer::new("[ raw ] 1");
    assert_eq!(lexer.next().unwrap().unwrap().kind.name(), "LB");
    lexer.bump(lexer.remainder().find(']').unwrap() + 1);
    assert_eq!(lexer.map(|lexeme| lexeme.unwrap().range).collect::<Vec<_>>(), vec![8..9; 1]);
    assert!(
        calc::parse("1 +", &mut calc::Recognize::new(precedence))
            .is_err_and(|error| error.column() == Some(4))
    );
}

#[test]
fn lex_is_told_where_each_token_is() {
    let mut eval = Eval::default();
    calc::parse("12 + 345;", &mut eval).unwrap();
    assert_eq!(eval.lexeme_ranges, [(0, 2), (3, 4), (5, 8), (8, 9)]);
}
