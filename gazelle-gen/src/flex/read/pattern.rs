//! Reads flex's patterns into trees that match bytes.

use std::ops::Range;

use super::{Read, class, leading_name};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::flex::characters::Encoding;
use crate::flex::model::Pattern;
use crate::flex::regex::{Definition, Regex, difference, single};
use crate::index::Map;

/// Of parentheses and definitions, and of the tree that they make.
const DEEPEST: usize = 60;
/// The most nodes of a tree with its definitions and counts written out.
const LARGEST: usize = 100_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Options {
    pub any_case: bool,
    /// A definition is used without parentheses, and a count repeats all that stands before it.
    pub is_lex: bool,
    /// A count repeats all that stands before it.
    pub is_posix: bool,
}

/// What `(?isx:…)` sets.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub any_case: bool,
    dot_takes_line_break: bool,
    ignores_space: bool,
}

/// What all the patterns of a file share.
pub(super) struct Patterns<'t> {
    text: &'t str,
    encoding: Encoding,
    pub options: Options,
    /// The text of each definition. It is read where it is used, as in flex.
    pub definitions: Map<&'t str, Span>,
    /// The definitions that have been read, each with whether it names all high bytes.
    trees: Map<(&'t str, Flags), (Regex, bool)>,
    /// Whether a pattern has a character beyond ASCII that is not escaped.
    pub met_raw_high_byte: bool,
}

impl<'t> Patterns<'t> {
    pub fn new(text: &'t str, encoding: Encoding) -> Self {
        let (options, definitions, trees) = Default::default();
        Self { text, encoding, options, definitions, trees, met_raw_high_byte: false }
    }

    fn default_flags(&self) -> Flags {
        Flags { any_case: self.options.any_case, ..Flags::default() }
    }

    /// The pattern at `start`, and where it ends.
    pub fn read(&mut self, start: usize) -> Read<(Pattern, usize)> {
        let mut parser = Parser {
            flags: self.default_flags(),
            input: start..self.text.len(),
            shared: self,
            suspended: Vec::new(),
            depth: 0,
            steps: 0,
            in_context: false,
            names_high_bytes: false,
        };
        let pattern = parser.pattern()?;
        let end = parser.suspended.first().unwrap_or(&parser.input).start;
        for regex in [&pattern.body].into_iter().chain(&pattern.context) {
            check_extent(regex, Span::new(start..end))?;
        }
        Ok((pattern, end))
    }
}

fn check_extent(regex: &Regex, span: Span) -> Read {
    let extent = regex.extent();
    if extent.nodes > LARGEST || extent.depth > DEEPEST {
        return Err(too_large(span));
    }
    Ok(())
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this pattern is too large").at(span).note(format!(
        "with its definitions and counts written out, it may have {LARGEST} parts, {DEEPEST} deep"
    ))
}

pub(super) struct Parser<'p, 't> {
    shared: &'p mut Patterns<'t>,
    /// What is left of the text that is being read.
    input: Range<usize>,
    /// The texts to go back to, while a definition is read in place of its name.
    suspended: Vec<Range<usize>>,
    pub flags: Flags,
    depth: usize,
    steps: usize,
    in_context: bool,
    pub names_high_bytes: bool,
}

impl<'t> Parser<'_, 't> {
    pub fn rest(&self) -> &'t str {
        &self.shared.text[self.input.clone()]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.input.start += if is_next { text.len() } else { 0 };
        is_next
    }

    /// The next character, or the empty span at the end of a line.
    pub fn here(&self) -> Span {
        let next = self.rest().chars().next().filter(|&next| next != '\n');
        Span::new(self.input.start..self.input.start + next.map_or(0, char::len_utf8))
    }

    fn pattern(&mut self) -> Read<Pattern> {
        self.advance_to_item()?;
        let at_line_start = self.eat("^");
        let body = self.choice()?;
        self.in_context = self.eat("/");
        let mut context = if self.in_context { Some(self.choice()?) } else { None };
        if self.eat("$") {
            context = Some(Regex::sequence(context.into_iter().chain([Regex::Set(single('\n'))])));
        }
        self.advance_to_item()?;
        if self.rest().starts_with(|next: char| !next.is_ascii_whitespace()) {
            return Err(self.stray());
        }
        Ok(Pattern { at_line_start, body, context, names_high_bytes: self.names_high_bytes })
    }

    fn stray(&self) -> Diagnostic {
        let mark = &self.shared.text[self.here().range()];
        Diagnostic::error(format!("`{}` cannot stand here in a pattern", mark.escape_debug()))
            .at(self.here())
            .help("to match the character itself, put it in quotes")
    }

    /// Passes over comments, goes back from a definition that has ended, and enters one that flex
    /// would use without parentheses.
    fn advance_to_item(&mut self) -> Read {
        loop {
            self.steps += 1;
            if self.steps > 10 * LARGEST || self.suspended.len() > DEEPEST {
                return Err(too_large(self.here()));
            }
            let rest = self.rest();
            let comment_end = match () {
                () if rest.starts_with("(?#") => Some(")"),
                () if rest.starts_with("/*") && self.flags.ignores_space => Some("*/"),
                () => None,
            };
            if let Some(end) = comment_end {
                let unclosed = Diagnostic::error("this comment is never closed").at(self.here());
                self.input.start += 2 + rest[2..].find(end).ok_or(unclosed)? + end.len();
            } else if self.flags.ignores_space && rest.trim_ascii_start().len() < rest.len() {
                self.input.start += rest.len() - rest.trim_ascii_start().len();
            } else if let Some(outer) = self.suspended.pop_if(|_| rest.is_empty()) {
                self.input = outer;
            } else if let Some((name, text)) = self.definition_ahead()?
                && self.is_used_bare(name, text)
            {
                self.input.start += name.len() + 2;
                self.suspended.push(std::mem::replace(&mut self.input, text.range()));
            } else {
                return Ok(());
            }
        }
    }

    /// The name and the text of the definition, if `{name}` comes next.
    fn definition_ahead(&self) -> Read<Option<(&'t str, Span)>> {
        let rest = self.rest();
        let name = rest.strip_prefix('{').and_then(leading_name);
        let Some(name) = name.filter(|name| rest[1 + name.len()..].starts_with('}')) else {
            return Ok(None);
        };
        let text = self.shared.definitions.get(name).ok_or_else(|| {
            let mut known: Vec<&str> = self.shared.definitions.keys().copied().collect();
            known.sort_unstable();
            Diagnostic::error(format!("`{name}` is not defined"))
                .at(Span::new(self.input.start..self.input.start + name.len() + 2))
                .suggest(closest(name, known))
        })?;
        Ok(Some((name, *text)))
    }

    /// Flex leaves out the parentheses where they would hide an anchor. It goes by the text alone,
    /// so that happens to a definition that ends in `\$` too.
    fn is_used_bare(&self, name: &str, text: Span) -> bool {
        let text = &self.shared.text[text.range()];
        let ends_context = self.in_context && self.ends_after(name.len() + 2);
        self.shared.options.is_lex || text.starts_with('^') || text.ends_with('$') || ends_context
    }

    /// Whether the whole pattern ends after the next `length` bytes.
    fn ends_after(&self, length: usize) -> bool {
        let outer = self.suspended.iter().rev().map(|range| &self.shared.text[range.clone()]);
        let next =
            [&self.rest()[length..]].into_iter().chain(outer).find_map(|it| it.chars().next());
        self.depth == 0 && next.is_none_or(|next| next.is_ascii_whitespace())
    }

    fn choice(&mut self) -> Read<Regex> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(Regex::choice(alternatives))
    }

    fn sequence(&mut self) -> Read<Regex> {
        let mut items: Vec<Regex> = Vec::new();
        loop {
            self.advance_to_item()?;
            let (start, rest) = (self.here(), self.rest());
            let is_count = rest.starts_with('{');
            match rest.chars().next() {
                None | Some('|' | ')' | '/' | ' ' | '\t' | '\n') => break,
                Some('$') if self.ends_after(1) => break,
                _ => {}
            }
            if !items.is_empty()
                && let Some((min, max)) = self.repetition()?
            {
                let Options { is_lex, is_posix, .. } = self.shared.options;
                let from = if is_count && (is_lex || is_posix) { 0 } else { items.len() - 1 };
                let repeated = Regex::repeat(Regex::sequence(items.drain(from..)), min, max);
                check_extent(&repeated, start)?;
                items.push(repeated);
            } else {
                self.item(&mut items)?;
            }
        }
        Ok(Regex::sequence(items))
    }

    fn repetition(&mut self) -> Read<Option<(u32, Option<u32>)>> {
        for (operator, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.eat(operator) {
                return Ok(Some(bounds));
            }
        }
        let is_number = |text: &&str| text.starts_with(|first: char| first.is_ascii_digit());
        let Some(rest) = self.rest().strip_prefix('{').filter(is_number) else { return Ok(None) };
        let count = || {
            let (inside, _) = rest.split_once('}')?;
            let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
            let min: u32 = min.parse().ok()?;
            let max = if max.is_empty() { None } else { Some(max.parse().ok()?) };
            max.is_none_or(|max| min <= max).then_some((inside.len(), min, max))
        };
        let (length, min, max) = count().ok_or_else(|| {
            Diagnostic::error("this count is not valid")
                .at(self.here())
                .help("write `{2}`, `{2,}` or `{2,5}`")
        })?;
        self.input.start += length + 2;
        Ok(Some((min, max)))
    }

    /// A character beyond ASCII adds several items, since flex repeats only its last byte.
    fn item(&mut self, items: &mut Vec<Regex>) -> Read {
        let start = self.here();
        if let Some((name, text)) = self.definition_ahead()? {
            self.input.start += name.len() + 2;
            items.push(self.definition(name, text, start)?);
        } else if self.eat("(") {
            items.push(self.group(start)?);
        } else if self.rest().starts_with('[') {
            items.push(Regex::set(self.class_expression()?));
        } else if self.eat(".") {
            let all = class::all_bytes();
            let takes_all = self.flags.dot_takes_line_break;
            items.push(Regex::Set(if takes_all { all } else { difference(&all, &single('\n')) }));
        } else if self.eat("\"") {
            let mut text = Vec::new();
            while !self.eat("\"") {
                let unclosed = || Diagnostic::error("this quote is never closed").at(start);
                text.extend(self.matching_character().ok_or_else(unclosed)?);
            }
            items.push(Regex::sequence(text));
        } else if self.rest().starts_with(['*', '+', '?', '{', '}']) {
            return Err(self.stray());
        } else {
            items.extend(self.matching_character().ok_or_else(|| self.stray())?);
        }
        Ok(())
    }

    fn matching_character(&mut self) -> Option<Vec<Regex>> {
        let any_case = self.flags.any_case;
        Some(self.bytes()?.into_iter().map(|it| Regex::Set(class::of_byte(it, any_case))).collect())
    }

    /// Reads a character or an escape, unless the line has ended.
    pub fn bytes(&mut self) -> Option<Vec<u8>> {
        let rest = self.rest();
        if let Some((byte, length)) = rest.strip_prefix('\\').and_then(escape) {
            self.input.start += 1 + length;
            return Some(vec![byte]);
        }
        self.eat("\\");
        let character = self.rest().chars().next().filter(|&next| next != '\n')?;
        self.input.start += character.len_utf8();
        self.shared.met_raw_high_byte |= !character.is_ascii();
        Some(match (self.shared.encoding, u8::try_from(character)) {
            (Encoding::Latin1, Ok(byte)) => vec![byte],
            _ => character.to_string().into_bytes(),
        })
    }

    /// Reads what follows `(`.
    fn group(&mut self, open: Span) -> Read<Regex> {
        let outer = self.flags;
        if self.eat("?") {
            let mut is_on = true;
            while !self.eat(":") {
                match self.rest().chars().next().map(|flag| flag.to_ascii_lowercase()) {
                    Some('i') => self.flags.any_case = is_on,
                    Some('s') => self.flags.dot_takes_line_break = is_on,
                    Some('x') => self.flags.ignores_space = is_on,
                    Some('-') => is_on = false,
                    _ => {
                        let error = Diagnostic::error("expected `i`, `s`, `x`, `-` or `:`");
                        return Err(error.at(self.here()));
                    }
                }
                self.input.start += 1;
            }
        }
        let inside = self.nested_choice(open)?;
        self.flags = outer;
        match self.rest().chars().next() {
            _ if self.eat(")") => Ok(inside),
            Some('/') => Err(self.stray()),
            _ => Err(Diagnostic::error("this parenthesis is never closed")
                .at(open)
                .note("a space ends the pattern, unless it is in quotes or in a class")),
        }
    }

    fn nested_choice(&mut self, start: Span) -> Read<Regex> {
        if self.depth == DEEPEST {
            return Err(too_large(start).help("look for a definition that uses itself"));
        }
        self.depth += 1;
        let inside = self.choice()?;
        self.depth -= 1;
        Ok(inside)
    }

    fn definition(&mut self, name: &'t str, text: Span, used_at: Span) -> Read<Regex> {
        let key = (name, self.flags);
        if !self.shared.trees.contains_key(&key) {
            let input = std::mem::replace(&mut self.input, text.range());
            let suspended = std::mem::take(&mut self.suspended);
            let outer_names_high_bytes = std::mem::take(&mut self.names_high_bytes);
            let body = self.nested_choice(used_at)?;
            let rest = self.rest().trim_start();
            if !(rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//")) {
                return Err(self.stray());
            }
            check_extent(&body, text)?;
            // A fragment has its own flags, so under other flags the definition needs another one.
            let Flags { any_case, dot_takes_line_break, ignores_space } = self.flags;
            let mut fragment = name.to_string();
            if self.flags != self.shared.default_flags() {
                fragment += if any_case { " i" } else { " " };
                fragment += if dot_takes_line_break { "s" } else { "" };
                fragment += if ignores_space { "x" } else { "" };
            }
            let tree = match body {
                _ if body == Regex::NOTHING || body == Regex::EMPTY => body,
                _ => Regex::Named(Definition::new(fragment, body)),
            };
            self.shared.trees.insert(key, (tree, self.names_high_bytes));
            (self.input, self.suspended) = (input, suspended);
            self.names_high_bytes = outer_names_high_bytes;
        }
        let (tree, names_high_bytes) = &self.shared.trees[&key];
        self.names_high_bytes |= names_high_bytes;
        Ok(tree.clone())
    }
}

/// The byte meant by what follows a backslash, and the length of that, unless it means itself.
/// C's character constants have the same escapes.
pub(in crate::flex) fn escape(rest: &str) -> Option<(u8, usize)> {
    let number = |from: usize, radix: u32, most: usize| {
        let digits = rest[from..].chars().take(most).take_while(|digit| digit.is_digit(radix));
        let end = from + digits.count();
        // Flex keeps the low byte of `\777`.
        Some((u32::from_str_radix(&rest[from..end], radix).ok()? as u8, end))
    };
    match rest.chars().next()? {
        '0'..='7' => number(0, 8, 3),
        'x' => number(1, 16, 2),
        // These are the codes from 7 to 13.
        letter => Some((7 + "abtnvfr".find(letter)? as u8, 1)),
    }
}
