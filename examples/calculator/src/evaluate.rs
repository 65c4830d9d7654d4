//! Actions that compute, and build no tree.

use std::collections::HashMap;

use gazelle_runtime::{Action, ParseError, Precedence};

use crate::calc::{self, Expr, Program, Stmt};

#[derive(Default)]
pub struct Evaluator<'t> {
    variables: HashMap<&'t str, f64>,
}

#[derive(Debug, PartialEq)]
pub enum Error {
    Syntax(ParseError),
    Undefined(String),
}

impl From<ParseError> for Error {
    fn from(error: ParseError) -> Self {
        Self::Syntax(error)
    }
}

impl<'t> calc::Types for Evaluator<'t> {
    type Error = Error;
    type Num = f64;
    type Name = &'t str;
    type Op = &'t str;
    type Program = Vec<f64>;
    type Stmt = Option<f64>;
    type Expr = f64;
}

impl<'t> calc::Lex<'t> for Evaluator<'t> {
    fn num(&mut self, text: &'t str) -> Result<f64, Error> {
        Ok(text.parse().expect("the pattern matches only numbers"))
    }

    fn name(&mut self, text: &'t str) -> Result<&'t str, Error> {
        Ok(text)
    }

    fn op(&mut self, text: &'t str) -> Result<(&'t str, Precedence), Error> {
        Ok((text, crate::precedence(text)))
    }
}

impl Action<Program<Self>> for Evaluator<'_> {
    fn build(&mut self, Program::Program(results): Program<Self>) -> Result<Vec<f64>, Error> {
        Ok(results.into_iter().flatten().collect())
    }
}

impl Action<Stmt<Self>> for Evaluator<'_> {
    fn build(&mut self, node: Stmt<Self>) -> Result<Option<f64>, Error> {
        match node {
            Stmt::Assign { name, value } => {
                self.variables.insert(name, value);
                Ok(None)
            }
            Stmt::Print(value) => Ok(Some(value)),
        }
    }
}

impl Action<Expr<Self>> for Evaluator<'_> {
    fn build(&mut self, node: Expr<Self>) -> Result<f64, Error> {
        Ok(match node {
            Expr::Binary { left, operator: "+", right } => left + right,
            Expr::Binary { left, operator: "*", right } => left * right,
            Expr::Binary { left, operator: "/", right } => left / right,
            Expr::Binary { left, right, .. } => left.powf(right),
            Expr::Subtract { left, right } => left - right,
            Expr::Negate(value) => -value,
            Expr::Number(value) => value,
            Expr::Variable(name) => {
                *self.variables.get(name).ok_or_else(|| Error::Undefined(name.into()))?
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(text: &str) -> Result<Vec<f64>, Error> {
        calc::parse(text, &mut Evaluator::default())
    }

    #[test]
    fn operators_group_by_precedence() {
        assert_eq!(
            evaluate("1 + 2 * 3; 2 ^ 3 ^ 2; 8 - 2 - 1 + 1; -2 ^ 2; -2 * -3"),
            Ok(vec![7.0, 512.0, 6.0, -4.0, 6.0])
        );
    }

    #[test]
    fn variables_need_a_value() {
        assert_eq!(evaluate("x = 4; x / 8;"), Ok(vec![0.5]));
        assert_eq!(evaluate("y"), Err(Error::Undefined("y".into())));
    }
}
