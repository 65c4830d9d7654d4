//! Reads the rules, between the two `%%`.

use super::scanner::{Kind, Token};
use super::{Read, Reader, code};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::Set;
use crate::limits;
use crate::yacc::model::{Class, Rule, RuleNumber, Spelling, SymbolId};

/// An alternative that is being read.
#[derive(Default)]
struct Draft<'t> {
    rule: Rule,
    /// What actions can call each symbol, besides its number.
    names: Vec<&'t str>,
    /// What follows each `$` in its actions.
    references: Set<&'t str>,
    /// The latest action, until something follows that makes it a mid-rule action.
    action: Option<Span>,
    empty: Option<Span>,
}

impl<'t> Reader<'_, 't> {
    pub(super) fn rules(&mut self) -> Read {
        let mut left = None;
        loop {
            let token = self.token();
            match (&token.kind, left) {
                (Kind::End, _) => break,
                _ if self.at_rule() => left = Some(self.rule()?),
                // yacc lets `| more` follow a `;`.
                (Kind::Mark, Some(left)) if token.text == "|" => {
                    let bar = self.position;
                    self.bump();
                    self.alternative(left, bar, token.above.clone())?;
                }
                (Kind::Mark, _) if token.text == ";" => {
                    self.bump();
                    if let Some(last) = self.file.rules.len().checked_sub(1) {
                        let comments = token.above.iter().chain(&token.behind).cloned();
                        self.file.rules[RuleNumber::new(last)].beside.extend(comments);
                    }
                }
                (Kind::Directive, _) => self.declaration()?,
                (Kind::Prologue, _) => _ = self.bump(),
                (Kind::Symbol(Spelling::Name(_)), _) => {
                    self.bump();
                    return Err(self.unexpected("`:`").label(token.span, "this starts a rule"));
                }
                _ => return Err(self.unexpected("a rule")),
            }
        }
        let mut defined = self.file.rules.values().map(|rule| rule.left);
        let first = defined.find(|&id| self.file.symbols[id].class != Class::MidRule);
        let first = first.ok_or_else(|| self.unexpected("a rule"))?;
        if self.file.starts.is_empty() {
            self.file.starts.push(first);
        }
        // Without `<type>`s all values have one type, and `exp: NUM` uses that of `NUM`.
        if !self.has_types && self.file.actions > 0 {
            self.passed_on.iter().for_each(|&id| self.file.symbols[id].has_value = true);
        }
        Ok(())
    }

    /// Reads `name:` and the first alternative.
    fn rule(&mut self) -> Read<SymbolId> {
        let (first, head) = (self.position, self.token());
        let left = self.symbol("a rule")?;
        self.classify(left, Class::Nonterminal, head.span)?;
        self.eat(&Kind::Reference);
        self.bump();
        self.alternative(left, first, head.above.clone())?;
        Ok(left)
    }

    /// `first` is the position of the `|` or the rule's name.
    fn alternative(&mut self, left: SymbolId, first: usize, above: Vec<String>) -> Read {
        let start = self.position;
        let mut draft = Draft { rule: Rule { left, above, ..Rule::default() }, ..Draft::default() };
        while self.item(&mut draft)? {
            if draft.rule.right.len() > limits::ALTERNATIVE_LENGTH {
                let limit = limits::ALTERNATIVE_LENGTH;
                let message = format!("this rule is longer than the limit of {limit} symbols");
                return Err(Diagnostic::error(message).at(self.tokens[start].span));
            }
        }
        if let Some(span) = draft.empty.filter(|_| !draft.rule.right.is_empty()) {
            return Err(Diagnostic::error("`%empty` stands in a rule that is not empty").at(span));
        }

        let tokens = &self.tokens[first..self.position];
        let above = tokens[1..].iter().map(|token| token.above.as_slice());
        let comments = std::iter::once(&[][..]).chain(above).zip(tokens);
        let comments = comments.flat_map(|(above, token)| above.iter().chain(&token.behind));
        draft.rule.beside = comments.cloned().collect();
        let items = self.tokens[start..self.position].iter();
        let mut symbols = items.filter(|token| matches!(token.kind, Kind::Symbol(_)));
        let opening = symbols.next().unwrap_or(&tokens[0]).span;
        draft.rule.span = symbols.next_back().map_or(opening, |last| opening.to(last.span));

        self.note_values(&draft);
        self.file.rules.push(draft.rule);
        Ok(())
    }

    /// Reads one piece of an alternative, unless it is over.
    fn item(&mut self, draft: &mut Draft<'t>) -> Read<bool> {
        let token = self.token();
        match (&token.kind, token.text) {
            (Kind::Symbol(_), _) if !self.at_rule() => {
                self.end_mid_rule(draft);
                draft.rule.right.push(self.symbol("a symbol")?);
                let reference = self.eat(&Kind::Reference).map(|reference| reference.text);
                let name = reference.map(|name| name[1..name.len() - 1].trim());
                draft.names.push(name.unwrap_or(token.text));
            }
            (Kind::Code, _) => {
                self.end_mid_rule(draft);
                draft.action = Some(self.bump().span);
                draft.references.extend(code::references(token.text));
                self.file.actions += 1;
                self.eat(&Kind::Reference);
            }
            // A typed mid-rule action, and the `= { … }` of early yaccs.
            (Kind::Tag, _) | (Kind::Mark, "=") if self.peek(1).kind == Kind::Code => {
                _ = self.bump()
            }
            (Kind::Directive, _) => return self.annotation(token, draft),
            (Kind::Symbol(_) | Kind::End | Kind::Prologue, _) | (Kind::Mark, "|" | ";") => {
                return Ok(false);
            }
            _ => return Err(self.unexpected("a symbol, an action, `|` or `;`")),
        }
        Ok(true)
    }

    /// Reads a directive, if it is one of those that belong to an alternative.
    fn annotation(&mut self, directive: &Token<'t>, draft: &mut Draft<'t>) -> Read<bool> {
        let (argument, wanted) = match directive.text {
            "%empty" => {
                draft.empty = Some(self.bump().span);
                return Ok(true);
            }
            "%prec" => {
                self.bump();
                let span = self.token().span;
                let id = self.symbol("a token")?;
                self.classify(id, Class::Level, span)?;
                if draft.rule.precedence.replace(id).is_some() {
                    return Err(Diagnostic::error("`%prec` is given twice").at(directive.span));
                }
                return Ok(true);
            }
            "%?" => {
                self.no_equal(directive, "the predicate is left behind like an action");
                self.bump();
                return Ok(true);
            }
            "%dprec" => {
                self.bump();
                if draft.rule.weight.replace(self.weight()?).is_some() {
                    return Err(Diagnostic::error("`%dprec` is given twice").at(directive.span));
                }
                return Ok(true);
            }
            "%merge" => {
                self.no_equal(
                    directive,
                    "one parse is kept: choose it with `@weight`, or learn of the tie in `Types::ambiguous`",
                );
                (Kind::Tag, "`<function>`")
            }
            "%expect" | "%expect-rr" | "%expect_rr" => (Kind::Number, "a number"),
            "%token" | "%nterm" | "%type" | "%left" | "%right" | "%nonassoc" | "%precedence"
            | "%start" | "%code" | "%union" | "%destructor" | "%printer" | "%default-prec"
            | "%no-default-prec" => return Ok(false),
            _ => return Err(self.unexpected("a symbol, an action, `%prec`, `%empty`, `|` or `;`")),
        };
        self.bump();
        self.eat(&argument).map(|_| true).ok_or_else(|| self.unexpected(wanted))
    }

    /// Reads the number after `%dprec`.
    fn weight(&mut self) -> Read<u32> {
        let token = self.eat(&Kind::Number).ok_or_else(|| self.unexpected("a number"))?;
        let number = match token.text.strip_prefix("0x").or(token.text.strip_prefix("0X")) {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => token.text.parse(),
        };
        number.map_err(|_| Diagnostic::error("this number is too large").at(token.span))
    }

    /// Turns the action before the next item into an empty rule. As in yacc, that is numbered
    /// before the rule that it stands in.
    fn end_mid_rule(&mut self, draft: &mut Draft<'t>) {
        let Some(action) = draft.action.take() else { return };
        let span = Span::new(action.range().start..action.range().start + 1);
        let owner = self.file.symbols[draft.rule.left].spelling.clone();
        let left = self.add_symbol(owner, Class::MidRule, span);
        self.file.rules.push(Rule { left, span, ..Rule::default() });
        draft.rule.right.push(left);
        draft.names.push("{");
    }

    /// A token without a `<type>` still has a value if an action uses that.
    fn note_values(&mut self, draft: &Draft<'t>) {
        for (index, (&id, name)) in draft.rule.right.iter().zip(&draft.names).enumerate() {
            let is_used = |reference: &str| draft.references.contains(reference);
            self.file.symbols[id].has_value |= is_used(name) || is_used(&(index + 1).to_string());
        }
        if let (&[only], None) = (&draft.rule.right[..], draft.action)
            && matches!(self.file.symbols[only].spelling, Spelling::Name(_))
        {
            self.passed_on.push(only);
        }
    }
}
