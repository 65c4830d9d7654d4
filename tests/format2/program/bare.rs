use gazelle_runtime::{ErrorKind, Ignore, ParseError};
use languages::bare::{Parser, Statement, Terminal, TerminalKind, Types};

struct Kinds;

impl Types for Kinds {
    type Error = ParseError;
    type Statement = Statement<Self>;
    type Declarator = Ignore;
    type Expr = Ignore;
}

#[test]
fn a_weight_chooses_between_two_parses() {
    let mut parser = Parser::<Kinds>::new();
    for terminal in [Terminal::Type, Terminal::Lparen, Terminal::Name] {
        parser.push(terminal, &mut Kinds).unwrap();
    }
    assert_eq!(parser.expected(), [TerminalKind::Rparen]);
    let error = parser.push(Terminal::Name, &mut Kinds).unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::UnexpectedToken, 3..4));
    parser.push(Terminal::Rparen, &mut Kinds).unwrap();
    assert!(parser.is_complete());
    assert!(matches!(parser.finish(&mut Kinds), Ok(Statement::Declare(Ignore))));
}
