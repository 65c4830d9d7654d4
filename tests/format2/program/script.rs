use gazelle_runtime::{ErrorKind, Ignore, ParseError};
use gazelle_syntax::Edit;
use languages::script::syntax::{self, Label};
use languages::script::{self, Lexer, Parser, Recognize, ast};

const SCRIPT: &str = "match (a\n+ b):\n  {- x {- y -} -}\n  match(/usr/bin / 2)\n  \"a${r#\"\"\"#}\"\n1..2.";

#[test]
fn the_lexer_follows_modes_layout_and_the_parser() {
    let (mut lexer, mut parser, mut names) = (Lexer::new(SCRIPT), Parser::new(), Vec::new());
    while let Some(lexeme) = parser.next_lexeme(&mut lexer) {
        let lexeme = lexeme.unwrap();
        names.push(lexeme.kind.name());
        parser.push_lexeme(lexeme, &mut Recognize).unwrap();
    }
    parser.finish(&mut Recognize).unwrap();
    let expected = "MATCH LPAREN NAME PLUS NAME RPAREN COLON NEWLINE INDENT \
        MATCH LPAREN PATH SLASH NUM RPAREN NEWLINE QUOTE TEXT HOLE RAW RBRACE QUOTE NEWLINE DEDENT \
        NUM DOTS NUM NEWLINE";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn a_fork_tells_a_statement_from_a_call() {
    let file = ast::parse(SCRIPT).unwrap();
    let ast::Statement::Match { subject, body, .. } = &file.statements[0] else { panic!() };
    assert_eq!((&SCRIPT[subject.range()], body.len()), ("(a\n+ b)", 2));
    assert!(matches!(body[0], ast::Statement::Evaluate(..)));
}

#[test]
fn a_stream_may_be_cut_anywhere() {
    let mut stream = Parser::new().stream();
    SCRIPT.as_bytes().chunks(1).for_each(|byte| stream.feed(byte, &mut Recognize).unwrap());
    stream.finish(&mut Recognize).unwrap();
}

#[test]
fn bad_text_is_refused_at_its_place() {
    let refuse = |text| script::parse(text, &mut Recognize).unwrap_err();
    assert_eq!(refuse("a + 1x").message(), "a number cannot be followed by a letter");
    assert_eq!((refuse("a {- b").kind(), refuse("a {- b").range().start), (ErrorKind::InvalidText, 2));
    assert_eq!(refuse("a..b..c").range(), 4..6);
}

#[test]
fn a_tie_is_reported() {
    struct Ties(Vec<(usize, usize)>);
    impl script::Types for Ties {
        type Error = ParseError;
        type Name = Ignore;
        type Num = Ignore;
        type Raw = Ignore;
        type Path = Ignore;
        type Text = Ignore;
        type File = Ignore;
        type Statement = Ignore;
        type Sum = Ignore;
        type Expr = Ignore;
        type Word = Ignore;
        type Part = Ignore;

        fn ambiguous(&mut self, start: usize, end: usize) -> Result<(), ParseError> {
            self.0.push((start, end));
            Ok(())
        }
    }
    let (mut parser, mut ties) = (Parser::new(), Ties(Vec::new()));
    use script::Terminal::{Newline, Num, Plus};
    for terminal in [Num(Ignore), Plus, Num(Ignore), Plus, Num(Ignore), Newline] {
        parser.push(terminal, &mut ties).unwrap();
    }
    parser.finish(&mut ties).unwrap();
    assert_eq!(ties.0, [(0, 5)]);
}

#[test]
fn recovery_and_syntax_trees_agree() {
    let (mut parser, broken) = (syntax::Parser::new(), SCRIPT.replace("2)", "2"));
    let tree = parser.parse(SCRIPT);
    assert_eq!(tree.root().preorder().filter(|node| node.label() == Some(Label::Match)).count(), 1);
    let newer = parser.reparse(&tree, &broken, Edit::between(SCRIPT, &broken));
    assert_eq!(newer, parser.parse(&broken));
    let recovered = ast::parse_recovering(&broken);
    assert!(recovered.value.is_some() && !recovered.errors.is_empty());
    assert_eq!(newer.errors(), recovered.errors);
}
