use std::ops::Range;

use gazelle_runtime::{Action, ErrorKind, Ignore, ParseError, Precedence};
use gazelle_syntax::Edit;
use languages::calc::ast::visit::{self, Visit};
use languages::calc::syntax::{self, Field, Kind, Label, NodeKind, SkipKind};
use languages::calc::{self, Expr, ExprParser, Lexer, Parser, Stmt, Terminal, TerminalKind, Tree, ast};

fn precedence(operator: &str) -> Precedence {
    match operator {
        "^" => Precedence::Right(3),
        "*" => Precedence::Left(2),
        _ => Precedence::Left(1),
    }
}

/// Evaluates a program. A variable is worth 100, and a call adds up its arguments.
#[derive(Default)]
struct Eval {
    last_range: Range<usize>,
}

impl calc::Types for Eval {
    type Error = ParseError;
    type Num = i64;
    type Name = Ignore;
    type Op = char;
    type Stmt = Option<i64>;
    type Expr = i64;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.last_range = start..end;
    }
}

impl calc::Lex<'_> for Eval {
    fn num(&mut self, text: &str) -> Result<i64, ParseError> {
        Ok(text.parse().unwrap())
    }

    fn name(&mut self, _: &str) -> Result<Ignore, ParseError> {
        Ok(Ignore)
    }

    fn op(&mut self, text: &str) -> Result<(char, Precedence), ParseError> {
        Ok((text.chars().next().unwrap(), precedence(text)))
    }
}

impl Action<Stmt<Self>> for Eval {
    fn build(&mut self, node: Stmt<Self>) -> Result<Option<i64>, ParseError> {
        Ok(match node {
            Stmt::Let { value, .. } | Stmt::Print(value) => Some(value),
            Stmt::Broken => None,
        })
    }
}

impl Action<Expr<Self>> for Eval {
    fn build(&mut self, node: Expr<Self>) -> Result<i64, ParseError> {
        Ok(match node {
            Expr::Binary { left, operator: '+', right } => left + right,
            Expr::Binary { left, operator: '-', right } => left - right,
            Expr::Binary { left, operator: '*', right } => left * right,
            Expr::Binary { left, right, .. } => left.pow(right as u32),
            Expr::Call { arguments, .. } => arguments.iter().sum(),
            Expr::Number(value) => value,
            Expr::Variable(_) => 100,
        })
    }
}

const PROGRAM: &str = "let größe = 9 - 2 - 3 * 2; # one\n2 ^ 3 ^ 2 + f(1, (let),);";
const VALUES: [Option<i64>; 2] = [Some(1), Some(613)];

#[test]
fn actions_evaluate_text() {
    let mut eval = Eval::default();
    assert_eq!(calc::parse(PROGRAM, &mut eval).unwrap(), VALUES);
    assert_eq!(&PROGRAM[eval.last_range], "2 ^ 3 ^ 2 + f(1, (let),);");
}

#[test]
fn a_stream_and_a_loop_give_the_same_values() {
    let (mut stream, mut eval) = (Parser::new().stream(), Eval::default());
    PROGRAM.as_bytes().chunks(1).for_each(|byte| stream.feed(byte, &mut eval).unwrap());
    assert_eq!(stream.finish(&mut eval).unwrap(), VALUES);

    let mut parser = Parser::new();
    Lexer::new(PROGRAM).for_each(|lexeme| parser.push_lexeme(lexeme.unwrap(), &mut eval).unwrap());
    assert_eq!(parser.finish(&mut eval).unwrap(), VALUES);
}

#[test]
fn a_second_start_rule_takes_pushed_tokens() {
    let (mut parser, mut eval) = (ExprParser::<Eval>::new(), Eval::default());
    parser.push(Terminal::Num(6), &mut eval).unwrap();
    assert_eq!(parser.expected(), [TerminalKind::Op]);
    assert!(parser.push(Terminal::Semi, &mut eval).is_err());
    parser.push(Terminal::Op('*', Precedence::Left(2)), &mut eval).unwrap();
    parser.push(Terminal::Num(7), &mut eval).unwrap();
    assert_eq!(parser.finish(&mut eval), Ok(42));
}

#[test]
fn errors_have_places_names_and_repairs() {
    let text = "let x = (1 + 2;";
    let error = calc::parse(text, &mut Eval::default()).unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::UnexpectedToken, 14..15));
    let shown = error.diagnostic(text).render("input").to_string();
    assert!(shown.contains("input:1:15") && shown.contains("an operator"), "{shown}");

    // The start rule `expr` cannot reach the error alternative, so its text is repaired.
    let recovered = ExprParser::new().recovering().parse("(1 + 2", &mut Eval::default()).unwrap();
    assert_eq!((recovered.value, recovered.errors.len()), (Some(3), 1));
    let recovered = calc::parse_recovering("= = = = = = = =; 5;", &mut Eval::default()).unwrap();
    assert_eq!(recovered.value, Some(vec![None, Some(5)]));
}

#[test]
fn the_ready_made_tree_keeps_text() {
    let statements = calc::parse("let x = 1;", &mut Tree::new(precedence)).unwrap();
    let Stmt::Let { name: "x", value } = &*statements[0] else { panic!("{statements:?}") };
    assert_eq!(**value, Expr::Number("1"));
}

#[test]
fn the_ast_has_ranges_a_visitor_and_derives() {
    struct Numbers<'t>(Vec<&'t str>);
    impl<'t> Visit<'t> for Numbers<'t> {
        fn visit_expr(&mut self, expr: &'t ast::Expr<'t>) {
            if let ast::Expr::Number(digits) = expr {
                self.0.push(digits.text());
            }
            visit::visit_expr(self, expr);
        }
    }
    let statements = ast::parse(PROGRAM, precedence).unwrap();
    let mut numbers = Numbers(Vec::new());
    statements.iter().for_each(|statement| numbers.visit_stmt(statement));
    assert_eq!(numbers.0.concat(), "92322321");
    assert_eq!(&PROGRAM[statements[0].range()], "let größe = 9 - 2 - 3 * 2;");
    assert!(statements.clone() == statements && statements[0] != statements[1]);
    drop(ast::parse(&format!("{}1;", "1+".repeat(100_000)), precedence).unwrap());
}

#[test]
fn a_syntax_tree_is_lossless_and_can_be_reparsed() {
    let (mut parser, text) = (syntax::Parser::new(precedence), "f(1, 2); # one\n".repeat(100));
    let tree = parser.parse(&text);
    assert_eq!(tree.root().tokens().map(|leaf| &text[leaf.range()]).collect::<String>(), text);
    assert_eq!(tree.token_at(10).unwrap().kind(), Kind::Skipped(Some(SkipKind::Comment)));
    let call = tree.covering(0..7).unwrap();
    assert_eq!((call.kind(), call.label()), (Kind::Node(NodeKind::Expr), Some(Label::Call)));
    assert_eq!(call.fields(Field::Arguments).map(|it| it.range()).collect::<Vec<_>>(), [2..3, 5..6]);

    let edited = format!("{}{}", &text[..756], &text[757..]);
    let newer = parser.reparse(&tree, &edited, Edit::new(756..757, 0));
    assert_eq!((newer.errors().len(), &newer), (1, &parser.parse(&edited)));
}
