//! The actions: they compute each setting, and hold it to its type.

use std::{fmt, ops::Range};

use gazelle_runtime::{Action, ParseError};

use crate::grammar::{self, Entry, Expr, File, Operator, Type};

/// A value with the dotted path of its sections and name.
pub type Setting = (String, Value);

#[derive(Debug)]
pub enum Value {
    Int(i64),
    Bool(bool),
    List(Vec<Value>),
}

impl Value {
    fn is_of(&self, declared: &Type<Evaluator>) -> bool {
        match (self, declared) {
            (Self::Int(_), Type::Int) | (Self::Bool(_), Type::Bool) => true,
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
    type File = Vec<Setting>;
    type Entry = Vec<Setting>;
    type Type = Box<Type<Self>>;
    type Expr = Value;
    type Operator = Operator;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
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
            Entry::Section(section, entries) => {
                let qualify = |(name, value)| (format!("{section}.{name}"), value);
                Ok(entries.into_iter().flatten().map(qualify).collect())
            }
            Entry::Setting(name, declared, value) if value.is_of(&declared) => {
                Ok(vec![(name, value)])
            }
            Entry::Setting(..) => Err(self.error("the value is not of the declared type")),
        }
    }
}

impl Action<Expr<Self>> for Evaluator {
    fn build(&mut self, node: Expr<Self>) -> Result<Value, ParseError> {
        match node {
            Expr::Number(number) => Ok(Value::Int(number)),
            Expr::List(items) => Ok(Value::List(items.map(|(items, _)| items).unwrap_or_default())),
            Expr::Binary(Value::Int(left), operator, Value::Int(right)) => {
                apply(left, operator, right).ok_or_else(|| self.error("the result is out of range"))
            }
            Expr::Binary(..) => Err(self.error("both operands must be numbers")),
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
