//! The module of `script.gzl`: one file with no derive, a Unicode lexer and static precedence.

use gazelle_runtime::{Action, ErrorKind, Ignore, Lexeme, ParseError, Recovered, Subtree};
use syntax::script::{self, Choice, Expr, First, Lexer, ListWord, Operator, Parser, Recognize};
use syntax::script::{Script, Second, Statement, SumParser, Terminal, TerminalKind, Tree};

/// Writes each node with parentheses that show how it was grouped.
struct Print;

/// It has no trait but `Debug`, which is all that a module without derives may ask for.
#[derive(Debug)]
struct Printed(String);

impl script::Types for Print {
    type Error = ParseError;
    type Word = String;
    type Num = String;
    type Raw = u8;
    type Script = Vec<String>;
    type Statement = Printed;
    type Expr = String;
    type Operator = Operator;
    type Choice = Choice<Self>;
    type First = First<Self>;
    type Second = Box<Second<Self>>;
    type ListWord = Vec<String>;
}

impl<'t> script::Lex<'t> for Print {
    fn word(&mut self, text: &'t str) -> Result<String, ParseError> {
        if text == "forbidden" {
            Err(ParseError::custom("not that word", 0..0))
        } else {
            Ok(text.into())
        }
    }

    fn num(&mut self, text: &'t str) -> Result<String, ParseError> {
        Ok(text.into())
    }
}

impl Action<Script<Self>> for Print {
    fn build(
        &mut self,
        Script::Script(statements): Script<Self>,
    ) -> Result<Vec<String>, ParseError> {
        Ok(statements.into_iter().map(|statement| statement.0).collect())
    }
}

impl Action<Statement<Self>> for Print {
    fn build(&mut self, node: Statement<Self>) -> Result<Printed, ParseError> {
        Ok(Printed(match node {
            Statement::When(test, then) => format!("(if {test} {})", then.0),
            Statement::Either(test, then, other) => format!("(if {test} {} {})", then.0, other.0),
            Statement::Show(values) => values.join(","),
            Statement::Table(flag, dots, pairs) => {
                let fields: (bool, usize, Vec<(String, String)>) = (flag, dots, pairs);
                format!("{fields:?}")
            }
            Statement::Counts(ats, bangs, number) => {
                let fields: (usize, usize, Option<String>) = (ats, bangs, number);
                format!("{fields:?}")
            }
            Statement::Words(words) => words.join("/"),
            Statement::Choice(Choice::First(First::First(number))) => format!("first {number}"),
            Statement::Choice(Choice::Second(second)) => {
                let Second::Second(number) = *second;
                format!("second {number}")
            }
            Statement::Raw(byte) => format!("raw {byte}"),
            Statement::Broken => "broken".into(),
        }))
    }
}

impl Action<Expr<Self>> for Print {
    fn build(&mut self, node: Expr<Self>) -> Result<String, ParseError> {
        Ok(match node {
            Expr::Less(left, right) => format!("({left}<{right})"),
            Expr::Binary(left, Operator::Plus, right) => format!("({left}+{right})"),
            Expr::Binary(left, Operator::Minus, right) => format!("({left}-{right})"),
            Expr::Binary(left, Operator::Star, right) => format!("({left}*{right})"),
            Expr::Power(left, right) => format!("({left}^{right})"),
            Expr::Negate(operand) => format!("(-{operand})"),
            Expr::Test(operand) => format!("({operand}?)"),
            Expr::Number(text) | Expr::Word(text) => text,
        })
    }
}

impl Action<ListWord<Self>> for Print {
    fn build(&mut self, node: ListWord<Self>) -> Result<Vec<String>, ParseError> {
        Ok(match node {
            ListWord::One(word) => vec![word],
            ListWord::More(words, word) => [words, vec![word]].concat(),
        })
    }
}

fn run<'t, A: script::Actions + script::Lex<'t>>(
    text: &'t str,
    actions: &mut A,
) -> Result<A::Script, A::Error> {
    script::parse(text, actions)
}

#[test]
fn static_precedence_groups_operators() {
    let grouped = |text| SumParser::new().parse(text, &mut Print).unwrap();
    assert_eq!(grouped("1 - 2 + 3 * 4 < 5"), "(((1-2)+(3*4))<5)");
    assert_eq!(grouped("-1 ^ 2 ^ 3 * 4"), "((-(1^(2^3)))*4)");
    assert_eq!(grouped("(1 + 2) * 3"), "((1+2)*3)");
    let error = SumParser::new().parse("1 < 2 < 3", &mut Print).unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::NonAssociative, 6..7));
    assert_eq!(error.message(), "'<' is non-associative and cannot be chained; add parentheses");
}

#[test]
fn modifiers_and_prefer_settle_conflicts() {
    let printed = run("IF a Then if b THEN show 1; eLsE show 2; show 1 + 2 ?; # 7;", &mut Print);
    assert_eq!(printed.unwrap(), ["(if a (if b 1 2))", "((1+2)?)", "second 7"]);
}

#[test]
fn sugar_and_templates_have_their_values() {
    let printed =
        run("!; ! ? ... a → 1 b → 2; . @ !; . @,@,@ !! 5; @(a, b, c) show 1, x;", &mut Print);
    let table = r#"(true, 3, [("a", "1"), ("b", "2")])"#;
    assert_eq!(
        printed.unwrap(),
        ["(false, 0, [])", table, "(1, 1, None)", r#"(3, 2, Some("5"))"#, "a/b/c", "1,x"]
    );
}

#[test]
fn a_keyword_falls_back_to_a_word() {
    assert_eq!(run("show show + shows; @(show)", &mut Print).unwrap(), ["(show+shows)", "show"]);
}

#[test]
fn the_lexer_reads_unicode_and_goes_on_after_an_error() {
    let mut lexer = Lexer::new("\u{feff}λόγος\u{2003}漢é→٣४ // gone\n§ iffy");
    assert_eq!(lexer.offset(), 3);
    assert_eq!(
        lexer.next(),
        Some(Ok(Lexeme { kind: TerminalKind::Word, text: "λόγος", range: 3..13 }))
    );
    let three: Vec<_> = lexer
        .by_ref()
        .take(3)
        .map(Result::unwrap)
        .map(|lexeme| (lexeme.kind, lexeme.text))
        .collect();
    assert_eq!(
        three,
        [(TerminalKind::Word, "漢é"), (TerminalKind::Arrow, "→"), (TerminalKind::Num, "٣४")]
    );
    assert_eq!(lexer.clone().count(), 2);
    let error = lexer.next().unwrap().unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::InvalidText, "unrecognised text '§'"));
    assert_eq!(
        (error.token_index(), error.found(), error.line(), error.column()),
        (4, None, Some(2), Some(1))
    );
    assert_eq!(lexer.next().unwrap().unwrap().text, "iffy");
    assert!(lexer.next().is_none() && lexer.remainder().is_empty());
    assert!(!format!("{lexer:?}").is_empty());
}

#[test]
fn errors_use_display_names_and_pass_on_those_of_lex() {
    let error = run("show 1 + ;", &mut Print).unwrap_err();
    assert_eq!(error.message(), "unexpected ';', expected an expression");
    assert_eq!(error.expected().collect::<Vec<_>>(), ["WORD", "NUM", "MINUS", "LPAREN"]);
    assert_eq!(run("# x;", &mut Print).unwrap_err().message(), "unexpected word, expected choice");
    assert_eq!(run("show forbidden;", &mut Print).unwrap_err().message(), "not that word");
}

#[test]
fn a_terminal_without_a_pattern_is_pushed_with_its_value() {
    let mut parser = Parser::new();
    let lexeme = Lexeme { kind: TerminalKind::Raw, text: "r", range: 3..4 };
    let error = parser.push_lexeme(lexeme, &mut Print).unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::InvalidText, 3..4));
    parser.push_at(Terminal::Raw(9), 3..4, &mut Print).unwrap();
    assert_eq!(parser.finish(&mut Print).unwrap(), ["raw 9"]);
}

#[test]
fn recovery_resumes_at_an_error_alternative() {
    let text = "show 1;\nshow 2 2 2;\nshow show;";
    let Recovered { value, errors } = script::parse_recovering(text, &mut Print).unwrap();
    assert_eq!(value.unwrap(), ["1", "broken", "show"]);
    assert_eq!(
        (errors.len(), errors[0].error().line(), errors[0].error().column()),
        (1, Some(2), Some(8))
    );

    let mut parser = Parser::new().recovering();
    Lexer::new(text).try_for_each(|lexeme| parser.push_lexeme(lexeme?, &mut Print)).unwrap();
    let pushed = parser.finish(&mut Print).unwrap().located(text);
    assert_eq!((pushed.value.unwrap().len(), pushed.errors), (3, errors));
}

#[test]
fn the_ready_made_actions_have_their_types() {
    fn is_plain<T: std::fmt::Debug + Copy + Default + Send + Sync>() {}
    is_plain::<(Recognize, Tree<'_>)>();
    let checked: [Result<Ignore, ParseError>; 2] =
        [run("!;", &mut Recognize), run("!", &mut Recognize::new())];
    assert!(checked[0].is_ok() && checked[1].is_err());

    let tree: Subtree<Script<Tree<'_>>> = run("show α + 1;", &mut Tree::new()).unwrap();
    assert_eq!(format!("{tree:?}"), r#"Script([Show([Binary(Word("α"), Plus, Number("1"))])])"#);
    let sum: Subtree<Expr<Tree<'_>>> =
        SumParser::new().parse("α * 1", &mut Tree::default()).unwrap();
    let Expr::Binary(left, Operator::Star, _) = sum.into_inner() else { panic!("not a product") };
    assert!(matches!(*left, Expr::Word("α")));
}
