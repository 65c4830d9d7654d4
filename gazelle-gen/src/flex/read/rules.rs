//! Reads the second section: rules, and the scopes of start conditions around them.

use super::{BLANKS, Read, Reader, comment_lines, leading_name};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::flex::model::{ConditionId, Rule};

/// A `<…>{` that is open.
struct Scope {
    /// Its own conditions and those of the scopes around it.
    conditions: Vec<ConditionId>,
    span: Span,
}

impl Reader<'_> {
    /// Reads up to and including the line with the second `%%`, if there is one.
    pub(super) fn rules(&mut self) -> Read {
        self.entry_code()?;
        let (mut scopes, mut comments) = (Vec::<Scope>::new(), Vec::new());
        // The rules whose action is `|`, which wait for the next action.
        let mut waiting = Vec::new();
        loop {
            self.skip_white_space();
            let start = self.at;
            if self.rest().is_empty() || self.rest().starts_with("%%") {
                self.next_line();
                break;
            } else if self.rest().starts_with("%{") {
                let code = self.code_block(|_| true)?;
                self.file.code.push(code);
            } else if let Some(comment) = self.block_comment()? {
                comments.extend(comment_lines(comment));
            } else if self.eat("//") {
                comments.push(self.line().trim_start_matches('/').trim().into());
                self.next_line();
            } else if self.rest().starts_with('}') && scopes.pop().is_some() {
                // Flex takes what follows a blank here for code.
                self.eat("}");
                if self.rest().starts_with(BLANKS) {
                    self.braced_code()?;
                }
            } else {
                let mut conditions = scopes.last().map_or(Vec::new(), |it| it.conditions.clone());
                conditions.extend(self.condition_list()?);
                conditions.sort_unstable();
                conditions.dedup();
                if self.opens_scope() {
                    scopes.push(Scope { conditions, span: Span::new(start..self.at) });
                    continue;
                }
                let (rule, has_action) = self.rule(start, conditions)?;
                let action = rule.action;
                waiting.push(self.file.rules.push(Rule { comments, ..rule }));
                comments = Vec::new();
                if has_action {
                    waiting.drain(..).for_each(|id| self.file.rules[id].action = action);
                }
            }
        }
        match scopes.last() {
            Some(scope) => Err(Diagnostic::error("this scope is never closed")
                .at(scope.span)
                .help("end it with `}`")),
            None => Ok(()),
        }
    }

    /// Before the first rule, an indented line is code. After it, such a line is a rule.
    fn entry_code(&mut self) -> Read {
        while self.rest().starts_with([' ', '\t', '\n']) || self.rest().starts_with("%{") {
            let code = if self.line().trim_start_matches(BLANKS).starts_with("%{") {
                self.skip_blanks();
                self.code_block(|_| true)?
            } else {
                self.indented_code()
            };
            self.file.code.push(code);
            self.file.entry_code.push(code);
        }
        Ok(())
    }

    /// Reads `<A,B>` or `<*>`, if that comes next.
    fn condition_list(&mut self) -> Read<Vec<ConditionId>> {
        let mut conditions = Vec::new();
        if self.at_end_of_file_mark() || !self.eat("<") {
            return Ok(conditions);
        }
        loop {
            self.skip_white_space();
            if self.eat("*") {
                conditions.extend(self.file.conditions.ids());
            } else {
                let (name, span) = self.name().ok_or_else(|| {
                    self.error_here("expected the name of a start condition")
                        .help("to match `<` at the start of a pattern, write `\"<\"`")
                })?;
                conditions.push(self.file.condition(name).ok_or_else(|| {
                    let known = self.file.conditions.values().map(|condition| condition.name);
                    Diagnostic::error(format!("the start condition `{name}` is not declared"))
                        .at(span)
                        .suggest(closest(name, known))
                })?);
            }
            self.skip_white_space();
            if self.eat(">") {
                self.skip_white_space();
                return Ok(conditions);
            } else if !self.eat(",") {
                return Err(self.error_here("expected `,` or `>`"));
            }
        }
    }

    fn at_end_of_file_mark(&self) -> bool {
        self.rest().get(.."<<EOF>>".len()).is_some_and(|it| it.eq_ignore_ascii_case("<<EOF>>"))
    }

    /// Reads a `{` that does not start the use of a definition.
    fn opens_scope(&mut self) -> bool {
        let Some(rest) = self.rest().strip_prefix('{') else { return false };
        !leading_name(rest).is_some_and(|name| rest[name.len()..].starts_with('}')) && self.eat("{")
    }

    /// Also says whether the rule has an action of its own.
    fn rule(&mut self, start: usize, mut conditions: Vec<ConditionId>) -> Read<(Rule, bool)> {
        let pattern_start = self.at;
        let pattern = if self.at_end_of_file_mark() {
            self.at += "<<EOF>>".len();
            None
        } else {
            let (pattern, end) = self.patterns.read(self.at)?;
            self.at = end;
            Some(pattern)
        };
        let pattern_span = Span::new(pattern_start..self.at);
        if conditions.is_empty() {
            let all = self.file.conditions.iter();
            let active = all.filter(|(_, condition)| pattern.is_none() || !condition.is_exclusive);
            conditions.extend(active.map(|(id, _)| id));
        }
        self.skip_blanks();
        let has_action = !self.eat("|");
        let action = if !has_action {
            self.next_line();
            pattern_span.after()
        } else if self.rest().starts_with("%{") {
            self.code_block(|_| true)?
        } else {
            self.braced_code()?
        };
        let span = Span::new(start..self.text[..self.at].trim_end().len());
        Ok((Rule { conditions, pattern, pattern_span, span, action, comments: vec![] }, has_action))
    }

    /// Reads code up to the first line break outside braces and `/* … */`.
    ///
    /// Flex does not know `//`, so it counts the braces in such a comment. A file may rely on
    /// that, or be meant for another lex, so the comments are passed over only if flex's way fails.
    pub(super) fn braced_code(&mut self) -> Read<Span> {
        let start = self.at;
        let length = (code_length(self.rest(), false).or_else(|| code_length(self.rest(), true)))
            .ok_or_else(|| {
            self.error_here("this code is never closed").help("look for a lost `}`")
        })?;
        self.at += length;
        Ok(Span::new(start..self.at))
    }
}

fn code_length(code: &str, knows_line_comments: bool) -> Option<usize> {
    let (bytes, mut at, mut depth, mut quote) = (code.as_bytes(), 0, 0_isize, None);
    while let Some(&byte) = bytes.get(at) {
        match (byte, quote) {
            (b'\n', _) if depth <= 0 => return Some(at),
            // A quote ends with its line.
            (b'\n', _) => quote = None,
            (b'\\', Some(_)) => at += 1,
            (_, Some(open)) => quote = quote.filter(|_| byte != open),
            (b'"' | b'\'', None) => quote = Some(byte),
            (b'{', None) => depth += 1,
            (b'}', None) => depth -= 1,
            (b'/', None) if code[at..].starts_with("/*") => at += code[at + 2..].find("*/")? + 3,
            (b'/', None) if knows_line_comments && code[at..].starts_with("//") => {
                at += code[at..].find('\n').unwrap_or(code.len() - at) - 1;
            }
            _ => {}
        }
        at += 1;
    }
    (depth <= 0).then_some(code.len())
}
