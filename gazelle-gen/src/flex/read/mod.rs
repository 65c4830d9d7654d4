//! Reads a flex file as flex 2.6 does. Reading ends at the first mistake.
//!
//! A few things that flex refuses are taken as they were meant, such as a comment that starts in
//! the first column among the rules.

mod class;
mod definitions;
mod pattern;
mod rules;

use super::characters::Encoding;
use super::model::{Condition, FlexFile};
use crate::diagnostic::{Diagnostic, Span};
use pattern::Patterns;
pub(super) use pattern::escape;

type Read<T = ()> = Result<T, Diagnostic>;

/// `encoding` is that of the file, which `text` has been decoded from.
pub(super) fn read(text: &str, encoding: Encoding) -> Read<FlexFile<'_>> {
    let initial = Condition { name: "INITIAL", span: Span::default(), is_exclusive: false };
    let file = FlexFile {
        text,
        encoding,
        header: header(text),
        conditions: [initial].into_iter().collect(),
        rules: Default::default(),
        code: Vec::new(),
        entry_code: Vec::new(),
        has_default_rule: true,
    };
    let mut reader = Reader { text, at: 0, file, patterns: Patterns::new(text, encoding) };
    reader.definitions()?;
    reader.rules()?;
    reader.file.code.push(Span::new(reader.at..text.len()));
    // A comment in Latin-1 says nothing about the text that the patterns are for.
    if !reader.patterns.met_raw_high_byte {
        reader.file.encoding = Encoding::Utf8;
    }
    Ok(reader.file)
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    file: FlexFile<'t>,
    patterns: Patterns<'t>,
}

const BLANKS: [char; 2] = [' ', '\t'];

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The rest of this line, without its line break.
    fn line(&self) -> &'t str {
        self.rest().split('\n').next().unwrap_or("")
    }

    fn next_line(&mut self) {
        self.at = self.text.len().min(self.at + self.line().len() + 1);
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches(BLANKS).len();
    }

    fn skip_white_space(&mut self) {
        self.at = self.text.len() - self.rest().trim_ascii_start().len();
    }

    fn name(&mut self) -> Option<(&'t str, Span)> {
        let name = leading_name(self.rest())?;
        self.at += name.len();
        Some((name, Span::new(self.at - name.len()..self.at)))
    }

    fn error_here(&self, message: impl Into<String>) -> Diagnostic {
        let length = self.line().chars().next().map_or(0, char::len_utf8);
        Diagnostic::error(message).at(Span::new(self.at..self.at + length))
    }

    /// Reads a `/* … */` if one comes next.
    fn block_comment(&mut self) -> Read<Option<&'t str>> {
        let Some(rest) = self.rest().strip_prefix("/*") else { return Ok(None) };
        let (comment, _) =
            rest.split_once("*/").ok_or_else(|| self.error_here("this comment is never closed"))?;
        self.at += comment.len() + 4;
        Ok(Some(comment))
    }

    /// Reads from `%{` to the end of the line with the first `%}` that `closes` accepts, given the
    /// text before it. Returns what is between the two.
    fn code_block(&mut self, closes: fn(&str) -> bool) -> Read<Span> {
        let rest = self.rest();
        let (length, _) = (rest
            .match_indices("%}")
            .find(|&(at, _)| at >= 2 && closes(&rest[..at])))
        .ok_or_else(|| self.error_here("this `%{` is never closed").help("end it with `%}`"))?;
        let code = Span::new(self.at + 2..self.at + length);
        self.at += length;
        self.next_line();
        Ok(code)
    }

    /// Reads lines of indented code, as many as follow each other, since a comment may span them.
    fn indented_code(&mut self) -> Span {
        let start = self.at;
        self.next_line();
        while self.rest().starts_with([' ', '\t', '\n'])
            && !self.rest().trim_start_matches(BLANKS).starts_with("%{")
        {
            self.next_line();
        }
        Span::new(start..self.at)
    }
}

/// The name of a definition, a start condition or an option, if `text` starts with one.
fn leading_name(text: &str) -> Option<&str> {
    let is_part = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '-');
    let name = text.split(|it| !is_part(it)).next()?;
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_').then_some(name)
}

fn header(text: &str) -> Vec<String> {
    let text = text.trim_start();
    let text = text.strip_prefix("%{").unwrap_or(text).trim_start();
    let comment = text.strip_prefix("/*").and_then(|rest| rest.split_once("*/"));
    comment.map_or_else(Vec::new, |(comment, _)| comment_lines(comment))
}

/// The lines of a comment, without the stars that frame them.
fn comment_lines(comment: &str) -> Vec<String> {
    let lines: Vec<&str> =
        comment.lines().map(|line| line.trim().trim_matches('*').trim()).collect();
    lines.join("\n").trim().lines().map(String::from).collect()
}
