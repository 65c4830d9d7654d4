//! The loop between the lexer and the parser. It makes the tokens that the lexer cannot.

use std::ops::Range;

use gazelle_runtime::ParseError;
use logos::Logos;

use crate::evaluate::{Evaluator, Setting};
use crate::grammar::{Parser, Terminal};
use crate::token::Token;

/// Values and types are walked recursively, so they must not nest without bound.
const MAX_DEPTH: usize = 500;

pub fn parse(text: &str) -> Result<Vec<Setting>, ParseError> {
    let mut layout = Layout {
        parser: Parser::new().with_max_depth(MAX_DEPTH),
        evaluator: Evaluator::default(),
        indents: Vec::new(),
    };
    // Until the first token of a line is seen, where that line starts.
    let mut line_start = Some(0);
    let mut open_brackets = 0_usize;
    for (token, range) in Token::lexer(text).spanned() {
        let invalid = |message| ParseError::invalid_text(message, range.clone());
        let token = token.map_err(|()| invalid("unrecognised text"))?;
        if token == Token::Newline {
            // Blank lines, and line breaks inside brackets, mean nothing.
            if open_brackets == 0 && line_start.replace(range.end).is_none() {
                layout.push(Terminal::Newline, range)?;
            }
            continue;
        }
        if let Some(start) = line_start.take() {
            layout.indent(&text[start..range.start], range.start)?;
        }
        match token {
            Token::Lparen | Token::Lbracket => open_brackets += 1,
            Token::Rparen | Token::Rbracket => open_brackets = open_brackets.saturating_sub(1),
            Token::Shr if layout.wants_half_of_shift() => {
                layout.push(Terminal::Gt, range.start..range.start + 1)?;
                layout.push(Terminal::Gt, range.start + 1..range.end)?;
                continue;
            }
            _ => {}
        }
        layout.push(token.terminal(&text[range.clone()]).map_err(invalid)?, range)?;
    }
    if open_brackets == 0 {
        if line_start.is_none() {
            layout.push(Terminal::Newline, text.len()..text.len())?;
        }
        layout.indent("", text.len())?;
    }
    layout.parser.finish(&mut layout.evaluator)
}

struct Layout {
    parser: Parser<Evaluator>,
    evaluator: Evaluator,
    /// The widths of the open sections.
    indents: Vec<usize>,
}

impl Layout {
    fn push(&mut self, token: Terminal<Evaluator>, range: Range<usize>) -> Result<(), ParseError> {
        self.parser.push_at(token, range, &mut self.evaluator)
    }

    /// True at the end of `list<list<int>>`, and false in `8 >> 1`.
    fn wants_half_of_shift(&self) -> bool {
        self.parser.accepts(&Terminal::Gt) && !self.parser.accepts(&Terminal::Shr)
    }

    /// Opens or closes sections for a line whose `margin` ends at the offset `end`.
    fn indent(&mut self, margin: &str, end: usize) -> Result<(), ParseError> {
        let width = margin.len();
        let invalid = |message| Err(ParseError::invalid_text(message, end - width..end));
        if margin.bytes().any(|byte| byte != b' ') {
            return invalid("indent with spaces only");
        }
        if width > self.width() {
            self.indents.push(width);
            return self.push(Terminal::Indent, end - width..end);
        }
        while width < self.width() {
            self.indents.pop();
            self.push(Terminal::Dedent, end..end)?;
        }
        if width == self.width() { Ok(()) } else { invalid("no open section is indented this far") }
    }

    fn width(&self) -> usize {
        self.indents.last().copied().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(text: &str) -> Vec<String> {
        parse(text).unwrap().iter().map(|(path, value)| format!("{path} = {value}")).collect()
    }

    #[test]
    fn indentation_opens_and_closes_sections() {
        let text = "a:\n  b:\n     c: int = 1\n\n # note\n     d: int = 2\r\ne:\n f:\n  g: int = 3";
        assert_eq!(settings(text), ["a.b.c = 1", "a.b.d = 2", "e.f.g = 3"]);
        assert!(settings("\n  # nothing\n").is_empty());
    }

    #[test]
    fn brackets_suspend_the_layout() {
        let text = "a:\n  b: list<int> = [\n1,\n      2,\n]\n  c: int = 3\n";
        assert_eq!(settings(text), ["a.b = [1, 2]", "a.c = 3"]);
    }

    #[test]
    fn a_shift_is_split_only_in_a_type() {
        assert_eq!(settings("a: list<list<int>>= [[64 >> 1 + 1], []]"), ["a = [[16], []]"]);
        assert_eq!(settings("a: list<list<list<bool>>> = [[[8 >> 1 > 3]]]"), ["a = [[[true]]]"]);
    }

    #[test]
    fn an_error_has_its_place() {
        let deep = format!("a: int = {}", "[".repeat(100_000));
        for (text, line, column, message) in [
            ("a: list<int>> = []", 1, 13, "unexpected '>'"),
            ("a:\nb: int = 1", 2, 1, "unexpected name, expected an indented line"),
            ("a: int = 1\n b: int = 2", 2, 1, "unexpected indented line"),
            ("a:\n  b: int = 1\n c: int = 2", 3, 1, "no open section"),
            ("a:\n\tb: int = 1", 2, 1, "indent with spaces"),
            ("a: int = (1\n", 1, 12, "unexpected end of input"),
            ("a: int = é", 1, 10, "unrecognised text"),
            ("a: int = 99999999999999999999", 1, 10, "this number is too large"),
            ("a: int = 1 + (1 << 63)", 1, 15, "the result is out of range"),
            ("a: int = [] + 1", 1, 10, "both operands"),
            ("a: list<int> = [1 < 2]", 1, 1, "the value is not"),
            (&deep, 1, 505, "nested too deeply"),
        ] {
            let error = parse(text).unwrap_err().located(text);
            assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
            assert!(error.message().starts_with(message), "{error}");
        }
    }
}
