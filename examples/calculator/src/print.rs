//! Actions that write the program again, with even spaces and only the parentheses that it needs.

use gazelle_runtime::{Action, ParseError, Precedence};

use crate::calc::{self, Expr, Program, Stmt};

pub struct Printer;

/// An expression's text, and the level of its loosest operator outside parentheses.
#[derive(Debug)]
pub struct Printed(String, u8);

const NEGATION: u8 = 3;

impl Printed {
    fn at_least(self, level: u8) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }

    fn binary(self, operator: &str, right: Self) -> Self {
        let (level, left_level, right_level) = match crate::precedence(operator) {
            Precedence::Right(level) => (level, level + 1, level),
            other => (other.level(), other.level(), other.level() + 1),
        };
        Self(
            format!("{} {operator} {}", self.at_least(left_level), right.at_least(right_level)),
            level,
        )
    }
}

impl calc::Types for Printer {
    type Error = ParseError;
    type Num = String;
    type Name = String;
    type Op = String;
    type Program = String;
    type Stmt = String;
    type Expr = Printed;
}

impl calc::Lex<'_> for Printer {
    fn num(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.into())
    }

    fn name(&mut self, text: &str) -> Result<String, ParseError> {
        Ok(text.into())
    }

    fn op(&mut self, text: &str) -> Result<(String, Precedence), ParseError> {
        Ok((text.into(), crate::precedence(text)))
    }
}

impl Action<Program<Self>> for Printer {
    fn build(&mut self, Program::Program(statements): Program<Self>) -> Result<String, ParseError> {
        Ok(statements.join("; "))
    }
}

impl Action<Stmt<Self>> for Printer {
    fn build(&mut self, node: Stmt<Self>) -> Result<String, ParseError> {
        Ok(match node {
            Stmt::Assign { name, value } => format!("{name} = {}", value.0),
            Stmt::Print(value) => value.0,
        })
    }
}

impl Action<Expr<Self>> for Printer {
    fn build(&mut self, node: Expr<Self>) -> Result<Printed, ParseError> {
        Ok(match node {
            Expr::Binary { left, operator, right } => left.binary(&operator, right),
            Expr::Subtract { left, right } => left.binary("-", right),
            Expr::Negate(value) => Printed(format!("-{}", value.at_least(NEGATION)), NEGATION),
            Expr::Number(text) | Expr::Variable(text) => Printed(text, u8::MAX),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_needed_parentheses_stay() {
        let printed = calc::parse("x=((1+2))*(3^(4^5));(1-2)-(3-4);(-x)^2", &mut Printer);
        assert_eq!(printed.as_deref(), Ok("x = (1 + 2) * 3 ^ 4 ^ 5; 1 - 2 - (3 - 4); (-x) ^ 2"));
    }
}
