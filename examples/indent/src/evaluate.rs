//! The actions: they compute each setting, and hold it to its type.

use std::{fmt, ops::Range};

use gazelle_runtime::{Action, ParseError};

use crate::grammar::{self, Entry, Expr, File, Operator, Piece, Type};

/// A value with the dotted path of its sections and name.
pub type Setting = (String, Value);

#[derive(Debug)]
pub enum Value {
    Int(i64),
    Bool(bool),
    String(String),
    List(Vec<Value>),
}

impl Value {
    fn is_of(&self, declared: &Type<Evaluator>) -> bool {
        match (self, declared) {
            (Self::Int(_), Type::Int)
            | (Self::Bool(_), Type::Bool)
            | (Self::String(_), Type::String) => true,
            (Self::List(items), Type::List(inner)) => items.iter().all(|item| item.is_of(inner)),
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::String(text) => write!(f, "{text:?}"),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
        }
    }
}

#[derive(Default)]
pub struct Evaluator {
    range: Range<usize>,
}

impl Evaluator {
    fn error(&self, message: &str) -> ParseError {
        ParseError::custom(message, self.range.clone())
    }
}

impl grammar::Types for Evaluator {
    type Error = ParseError;
    type Name = String;
    type Num = i64;
    type Text = String;
    type File = Vec<Setting>;
    type Entry = Vec<Setting>;
    type Type = Box<Type<Self>>;
    type Expr = Value;
    type Piece = String;
    type Operator = Operator;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }
}

impl grammar::Lex<'_> for Evaluator {
    fn set_lexeme_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }

    fn name(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.into())
    }

    fn num(&mut self, text: &str) -> Result<i64, ParseError> {
        text.parse().map_err(|_| self.error("this number is too large"))
    }

    /// An escape is a token of its own.
    fn text(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.strip_prefix('\\').unwrap_or(text).into())
    }
}

impl Action<File<Self>> for Evaluator {
    fn build(&mut self, File::File(entries): File<Self>) -> Result<Vec<Setting>, ParseError> {
        Ok(entries.into_iter().flatten().collect())
    }
}

impl Action<Entry<Self>> for Evaluator {
    fn build(&mut self, node: Entry<Self>) -> Result<Vec<Setting>, ParseError> {
        match node {
            Entry::Section { name: section, entries } => {
                let qualify = |(name, value)| (format!("{section}.{name}"), value);
                Ok(entries.into_iter().flatten().map(qualify).collect())
            }
            Entry::Setting { name, declared, value } if value.is_of(&declared) => {
                Ok(vec![(name, value)])
            }
            Entry::Setting { .. } => Err(self.error("the value is not of the declared type")),
        }
    }
}

impl Action<Expr<Self>> for Evaluator {
    fn build(&mut self, node: Expr<Self>) -> Result<Value, ParseError> {
        match node {
            Expr::Number(number) => Ok(Value::Int(number)),
            Expr::String(pieces) => Ok(Value::String(pieces.concat())),
            Expr::List(items) => Ok(Value::List(items)),
            Expr::Binary(Value::Int(left), operator, Value::Int(right)) => {
                apply(left, operator, right).ok_or_else(|| self.error("the result is out of range"))
            }
            Expr::Binary(..) => Err(self.error("both operands must be numbers")),
        }
    }
}

impl Action<Piece<Self>> for Evaluator {
    fn build(&mut self, node: Piece<Self>) -> Result<String, ParseError> {
        match node {
            Piece::Text(text) | Piece::Hole(Value::String(text)) => Ok(text),
            // Quoting the strings of a list at each level of holes would double their length each time.
            Piece::Hole(Value::List(_)) => Err(self.error("a list cannot be put into a string")),
            Piece::Hole(value) => Ok(value.to_string()),
        }
    }
}

fn apply(left: i64, operator: Operator, right: i64) -> Option<Value> {
    let number = match operator {
        Operator::Lt => return Some(Value::Bool(left < right)),
        Operator::Gt => return Some(Value::Bool(left > right)),
        Operator::Shl => left.checked_mul(2_i64.checked_pow(right.try_into().ok()?)?),
        Operator::Shr => left.checked_shr(right.try_into().ok()?),
        Operator::Plus => left.checked_add(right),
        Operator::Minus => left.checked_sub(right),
        Operator::Star => left.checked_mul(right),
    };
    number.map(Value::Int)
}
