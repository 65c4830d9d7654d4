//! The lexer, by logos.

use logos::Logos;

use crate::evaluate::Evaluator;
use crate::grammar::Terminal;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Num,
    #[token("\n")]
    Newline,
    #[token("int")]
    Int,
    #[token("bool")]
    Bool,
    #[token("list")]
    List,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token("<")]
    Lt,
    #[token(">")]
    Gt,
    #[token("<<")]
    Shl,
    #[token(">>")]
    Shr,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("(")]
    Lparen,
    #[token(")")]
    Rparen,
    #[token("[")]
    Lbracket,
    #[token("]")]
    Rbracket,
}

impl Token {
    /// This token for the parser. The error says what is wrong with its text.
    pub fn terminal(self, text: &str) -> Result<Terminal<Evaluator>, &'static str> {
        Ok(match self {
            Self::Name => Terminal::Name(text.into()),
            Self::Num => Terminal::Num(text.parse().or(Err("this number is too large"))?),
            Self::Newline => Terminal::Newline,
            Self::Int => Terminal::Int,
            Self::Bool => Terminal::Bool,
            Self::List => Terminal::List,
            Self::Colon => Terminal::Colon,
            Self::Equals => Terminal::Equals,
            Self::Comma => Terminal::Comma,
            Self::Lt => Terminal::Lt,
            Self::Gt => Terminal::Gt,
            Self::Shl => Terminal::Shl,
            Self::Shr => Terminal::Shr,
            Self::Plus => Terminal::Plus,
            Self::Minus => Terminal::Minus,
            Self::Star => Terminal::Star,
            Self::Lparen => Terminal::Lparen,
            Self::Rparen => Terminal::Rparen,
            Self::Lbracket => Terminal::Lbracket,
            Self::Rbracket => Terminal::Rbracket,
        })
    }
}
