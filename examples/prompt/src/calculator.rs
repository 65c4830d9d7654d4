//! The actions: they compute, and keep the table of operators.

use std::{collections::HashMap, ops::Range};

use gazelle_runtime::{Action, Ignore, ParseError, Precedence};

use crate::grammar::{self, Associativity, Expr, Function, Level, Stmt};

type Operation = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Operation); 8] = [
    ("add", |a, b| a + b),
    ("sub", |a, b| a - b),
    ("mul", |a, b| a * b),
    ("div", |a, b| a / b),
    ("rem", |a, b| a % b),
    ("pow", f64::powf),
    ("min", f64::min),
    ("max", f64::max),
];

pub struct Calculator {
    pub operators: HashMap<String, (Operation, Precedence)>,
    /// The values that are still to be shown.
    pub results: Vec<f64>,
    range: Range<usize>,
}

impl Default for Calculator {
    fn default() -> Self {
        let built_in: [(&str, Operation, u8); 3] =
            [("+", |a, b| a + b, 6), ("*", |a, b| a * b, 7), ("/", |a, b| a / b, 7)];
        let operators = built_in.map(|(symbol, operation, level)| {
            (symbol.into(), (operation, Precedence::Left(level)))
        });
        Self { operators: operators.into(), results: Vec::new(), range: 0..0 }
    }
}

/// Values own their text, as a statement can outlive the line on which it began.
impl grammar::Types for Calculator {
    type Error = ParseError;
    type Num = f64;
    type Name = String;
    type Symbol = String;
    type Op = Operation;
    type Session = Ignore;
    type Stmt = ();
    type Function = Operation;
    type Associativity = Associativity;
    type Level = u8;
    type Expr = f64;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }
}

impl grammar::Lex<'_> for Calculator {
    fn num(&mut self, text: &str) -> Result<f64, ParseError> {
        Ok(text.parse().expect("the pattern matches only numbers"))
    }

    fn name(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.into())
    }

    fn symbol(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.into())
    }
}

/// This runs as soon as the `;` is pushed, so the very next token can be the new operator.
impl Action<Stmt<Self>> for Calculator {
    fn build(&mut self, node: Stmt<Self>) -> Result<(), ParseError> {
        match node {
            Stmt::Print(value) => self.results.push(value),
            Stmt::Define { symbol, operation, associativity, level } => {
                let precedence = match associativity {
                    Associativity::Left => Precedence::Left(level),
                    Associativity::Right => Precedence::Right(level),
                    Associativity::Nonassoc => Precedence::NonAssoc(level),
                };
                self.operators.insert(symbol, (operation, precedence));
            }
        }
        Ok(())
    }
}

impl Action<Function<Self>> for Calculator {
    fn build(&mut self, Function::Function(name): Function<Self>) -> Result<Operation, ParseError> {
        let found = FUNCTIONS.into_iter().find(|(known, _)| *known == name);
        found.map(|(_, operation)| operation).ok_or_else(|| {
            let known = FUNCTIONS.map(|(known, _)| known).join(", ");
            let message = format!("unknown function; there are {known}");
            ParseError::custom(message, self.range.clone())
        })
    }
}

impl Action<Level<Self>> for Calculator {
    fn build(&mut self, Level::Level(number): Level<Self>) -> Result<u8, ParseError> {
        (0..=u8::MAX).find(|&level| f64::from(level) == number).ok_or_else(|| {
            ParseError::custom("a level is a whole number up to 255", self.range.clone())
        })
    }
}

impl Action<Expr<Self>> for Calculator {
    fn build(&mut self, node: Expr<Self>) -> Result<f64, ParseError> {
        Ok(match node {
            Expr::Binary { left, operation, right } => operation(left, right),
            Expr::Subtract { left, right } => left - right,
            Expr::Negate(value) => -value,
            Expr::Number(value) => value,
        })
    }
}
