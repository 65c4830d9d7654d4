//! One parser that lives across lines.

use std::ops::Range;

use gazelle_runtime::{Lexeme, Location, ParseError};

use crate::calculator::Calculator;
use crate::grammar::{Lexer, Parser, Terminal, TerminalKind};

#[derive(Default)]
pub struct Session {
    parser: Parser<Calculator>,
    calculator: Calculator,
    /// The lines since the input was last complete. Ranges are bytes of this.
    text: String,
    lines_before: usize,
}

impl Session {
    /// Whether no statement is under way.
    pub fn is_complete(&self) -> bool {
        self.parser.is_complete()
    }

    /// Reads a line. An error drops the rest of it, and the statement that was under way.
    pub fn read(&mut self, line: &str) -> Result<(), String> {
        if self.is_complete() {
            self.parser.reset();
            self.lines_before += self.text.lines().count();
            self.text.clear();
        }
        let start = self.text.len();
        self.text.extend([line, "\n"]);
        let in_text = |range: Range<usize>| start + range.start..start + range.end;
        let outcome = Lexer::new(line).try_for_each(|lexeme| match lexeme {
            Ok(lexeme) => self.push(Lexeme { range: in_text(lexeme.range), ..lexeme }),
            Err(error) => Err(ParseError::invalid_text(error.message(), in_text(error.range()))),
        });
        outcome.map_err(|error| self.give_up(error))
    }

    /// Ends the input.
    pub fn finish(&mut self) -> Result<(), String> {
        self.parser.finish(&mut self.calculator).map(drop).map_err(|error| self.give_up(error))
    }

    /// The values of the statements that have ended since this was last asked.
    pub fn take_results(&mut self) -> Vec<f64> {
        std::mem::take(&mut self.calculator.results)
    }

    fn push(&mut self, lexeme: Lexeme<'_, TerminalKind>) -> Result<(), ParseError> {
        if lexeme.kind != TerminalKind::Symbol
            || self.parser.accepts(&Terminal::Symbol(String::new()))
        {
            return self.parser.push_lexeme(lexeme, &mut self.calculator);
        }
        let Some(&(operation, precedence)) = self.calculator.operators.get(lexeme.text) else {
            let message = "unknown operator; define one as in `operator ** pow right 9;`";
            return Err(ParseError::invalid_text(message, lexeme.range));
        };
        self.parser.push_at(Terminal::Op(operation, precedence), lexeme.range, &mut self.calculator)
    }

    fn give_up(&mut self, error: ParseError) -> String {
        self.parser.reset();
        let mut location = Location::of(&self.text, error.range().start);
        location.line += self.lines_before;
        error.with_location(location).diagnostic(&self.text).render("stdin")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results(text: &str) -> Vec<f64> {
        let mut session = Session::default();
        text.lines().for_each(|line| session.read(line).unwrap());
        session.finish().unwrap();
        session.take_results()
    }

    #[test]
    fn a_new_operator_works_at_once() {
        assert_eq!(results("operator ** pow right 9;\n2 ** 3 ** 2;"), [512.0]);
        assert_eq!(results("operator ** pow right 9; 2 ** 3 ** 2; -2 ** 2;"), [512.0, -4.0]);
    }

    #[test]
    fn an_operator_can_be_defined_again() {
        assert_eq!(results("1 + 2 * 3 - 1; operator + add left 8; 1 + 2 * 3 - 1;"), [6.0, 8.0]);
    }

    #[test]
    fn a_statement_continues_until_its_semicolon() {
        let mut session = Session::default();
        for (line, is_complete, results) in
            [("1; (2 +", false, vec![1.0]), ("", false, vec![]), ("3) * 4;", true, vec![20.0])]
        {
            session.read(line).unwrap();
            assert_eq!((session.is_complete(), session.take_results()), (is_complete, results));
        }
    }

    #[test]
    fn an_error_has_its_place_and_the_session_goes_on() {
        let deep = "(".repeat(20_000);
        for (line, place, title) in [
            ("1 ** 2;", "3:3", "unknown operator"),
            ("1 # 2;", "3:3", "unrecognised text '#'"),
            ("1 <> 2 <> 3;", "3:8", "'<>' cannot be chained"),
            ("1; operator ^ power left 1;", "3:15", "unknown function"),
            ("1; operator ^ pow left 256;", "3:24", "a level is a whole number"),
            (&deep, "3:9998", "nested too deeply"),
        ] {
            let mut session = Session::default();
            session.read("operator <> max nonassoc 1;").unwrap();
            session.read("0 +").unwrap();
            let report = session.read(line).unwrap_err();
            assert!(report.starts_with(&format!("error: {title}")), "{report}");
            assert!(report.contains(&format!("--> stdin:{place}\n")), "{report}");
            session.read("4 <> 5;").unwrap();
            assert_eq!(session.take_results().last(), Some(&5.0));
        }
    }

    #[test]
    fn the_input_cannot_end_inside_a_statement() {
        let mut session = Session::default();
        session.read("1 + 2").unwrap();
        assert!(
            session.finish().unwrap_err().contains("found the end of the input\n --> stdin:1:6")
        );
    }
}
