//! Fifteen levels of operators: by run-time precedence, as a ladder, and by a Pratt parser.

use gazelle_benches::inputs::Rng;
use gazelle_benches::{compare, work};
use gazelle_runtime::{Action, ParseError, Precedence};

include!(concat!(env!("OUT_DIR"), "/expressions.rs"));

#[derive(Clone, Copy)]
enum Token {
    Number(u64),
    Operator(u8),
    Open,
    Close,
}

/// Any other grouping gives another value.
fn combine(left: u64, level: u8, right: u64) -> u64 {
    left.wrapping_mul(31).wrapping_add(right ^ u64::from(level))
}

struct Eval;

impl flat::parser::Types for Eval {
    type Error = ParseError;
    type Op = u8;
    type Num = u64;
    type E = u64;
}

impl Action<flat::parser::E<Self>> for Eval {
    fn build(&mut self, node: flat::parser::E<Self>) -> Result<u64, ParseError> {
        Ok(match node {
            flat::parser::E::Binary(left, level, right) => combine(left, level, right),
            flat::parser::E::Number(value) => value,
        })
    }
}

fn by_precedence(tokens: &[Token]) -> Result<u64, ParseError> {
    use flat::parser::{Parser, Terminal};

    let mut parser = Parser::new();
    for &token in tokens {
        let terminal = match token {
            Token::Number(value) => Terminal::Num(value),
            Token::Operator(level) => Terminal::Op(level, Precedence::Left(level)),
            Token::Open => Terminal::Lp,
            Token::Close => Terminal::Rp,
        };
        parser.push(terminal, &mut Eval)?;
    }
    parser.finish(&mut Eval)
}

impl ladder::parser::Types for Eval {
    type Error = ParseError;
    type Num = u64;
    type E = u64;
}

macro_rules! rungs {
    ($($variant:ident $level:literal)*) => {
        impl Action<ladder::parser::E<Self>> for Eval {
            fn build(&mut self, node: ladder::parser::E<Self>) -> Result<u64, ParseError> {
                Ok(match node {
                    $(ladder::parser::E::$variant(left, right) => combine(left, $level, right),)*
                    ladder::parser::E::Number(value) => value,
                })
            }
        }
    };
}

rungs!(Binary0 0 Binary1 1 Binary2 2 Binary3 3 Binary4 4 Binary5 5 Binary6 6 Binary7 7 Binary8 8
    Binary9 9 Binary10 10 Binary11 11 Binary12 12 Binary13 13 Binary14 14);

fn by_ladder(tokens: &[Token]) -> Result<u64, ParseError> {
    use ladder::parser::{Parser, Terminal, TerminalKind};

    let mut parser = Parser::new();
    for &token in tokens {
        let terminal = match token {
            Token::Number(value) => Terminal::Num(value),
            Token::Operator(level) => {
                Terminal::from_kind(TerminalKind::ALL[usize::from(level)]).unwrap()
            }
            Token::Open => Terminal::Lp,
            Token::Close => Terminal::Rp,
        };
        parser.push(terminal, &mut Eval)?;
    }
    parser.finish(&mut Eval)
}

fn by_pratt(tokens: &mut &[Token], least: u8) -> Option<u64> {
    let mut left = match *tokens.split_off_first()? {
        Token::Number(value) => value,
        Token::Open => by_pratt(tokens, 0)
            .filter(|_| matches!(tokens.split_off_first(), Some(Token::Close)))?,
        _ => return None,
    };
    while let [Token::Operator(level), rest @ ..] = *tokens
        && *level >= least
    {
        *tokens = rest;
        left = combine(left, *level, by_pratt(tokens, level + 1)?);
    }
    Some(left)
}

fn main() {
    let (mut rng, mut tokens, mut open) = (Rng(1), Vec::new(), 0);
    while tokens.len() < 200_000 {
        let (opens, closes) = (
            usize::from(open < 5 && rng.below(5) == 0),
            usize::from(open > 0 && rng.below(4) == 0),
        );
        open = open + opens - closes;
        tokens.extend(
            vec![Token::Open; opens]
                .into_iter()
                .chain([Token::Number(rng.below(100) as u64)])
                .chain(vec![Token::Close; closes]),
        );
        tokens.push(Token::Operator(rng.below(15) as u8));
    }
    tokens.extend([Token::Number(1)].into_iter().chain(vec![Token::Close; open]));
    let contestants = vec![
        ("run-time precedence", work(|| by_precedence(&tokens).unwrap())),
        ("ladder", work(|| by_ladder(&tokens).unwrap())),
        ("Pratt", work(|| by_pratt(&mut &tokens[..], 0).unwrap())),
    ];
    compare("expressions", (tokens.len(), "token"), contestants);
}
