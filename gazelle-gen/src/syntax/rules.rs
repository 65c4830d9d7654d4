//! Reads rules, and recognises the habits of other tools in them.

use super::reader::{Read, Reader, Reported};
use super::scanner::Kind;
use super::{Alternative, ListForm, Rule, Term, TermKind, Text};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// The words that can stand before a rule's name, in their order.
pub(super) const RULE_MODIFIERS: [&str; 2] = ["inline", "shared"];

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Read<()> {
        let docs = self.take_docs();
        let [inline, shared] = RULE_MODIFIERS.map(|word| self.rule_modifier(word));
        if shared && !inline && self.rule_modifier("inline") {
            let error = Diagnostic::error("`inline` comes before `shared`").at(self.previous);
            self.report(error.help(format!("write `inline shared {}`", self.token.text)));
        }
        let name = self.name("the name of a rule")?;
        let mut parameters = Vec::new();
        if self.eat("<") {
            parameters = self.commas(">", |reader| reader.name("the name of a parameter"))?;
            self.expect(">")?;
        }
        let mut node = None;
        if self.token.is(":") && (self.peek(2).is("=") || self.peek(2).is("as")) {
            self.bump();
            node = Some(self.name("the name of a node type")?);
        }
        let display = self.display_name()?;
        if [":", "->", "::=", ":=", "<-"].contains(&self.token.text) {
            self.report(
                self.complaint("`=`")
                    .help(format!("a rule is written `{} = alternatives;`", name.text)),
            );
            self.bump();
        } else {
            self.expect("=")?;
        }

        let mut alternatives = Vec::new();
        loop {
            let docs = if self.token.is("|") { self.take_docs() } else { Vec::new() };
            if !self.eat("|") && !alternatives.is_empty() {
                break;
            }
            alternatives.push(self.alternative(docs)?);
        }
        let rule = Rule { docs, inline, shared, name, parameters, node, display, alternatives };
        self.file.rules.push(rule);
        self.semicolon("`|` or ")
    }

    /// Takes `word` unless it is the rule's name, as it is in `inline as "text" = …`.
    fn rule_modifier(&mut self, word: &str) -> bool {
        self.peek(1).kind == Kind::Name
            && !matches!(self.peek(2).kind, Kind::Literal { .. })
            && self.eat(word)
    }

    fn alternative(&mut self, mut docs: Vec<String>) -> Read<Alternative> {
        let (before, first) = (self.previous, self.token.span);
        if !self.token.is("|") && !self.token.is(";") {
            docs.extend(self.take_docs());
        }
        let terms = if !self.at_prefix() && self.eat("_") { Vec::new() } else { self.sequence(0)? };
        let symbols_end = self.previous;
        let mut alternative = Alternative {
            docs,
            terms,
            precedence: None,
            prefer: None,
            fork: None,
            weight: None,
            label: None,
            span: before,
        };
        while self.token.is("@") {
            self.mark(&mut alternative)?;
        }
        if self.eat("=>") {
            alternative.label = Some(match self.token.text {
                "_" => Text { text: "_".into(), span: self.bump().span },
                "{" => return Err(self.code_block()),
                _ => self.name("a label or `_`")?,
            });
        }
        if self.previous != before {
            alternative.span =
                first.to(if symbols_end == before { self.previous } else { symbols_end });
        }
        self.foreign_habit(&alternative).map(|()| alternative)
    }

    /// Refuses, with a hint, what other tools allow where an alternative ends.
    fn foreign_habit(&mut self, alternative: &Alternative) -> Read<()> {
        let help = match self.token.text {
            "{" => {
                self.code_block();
                return Ok(());
            }
            "@" => "marks such as `@prec` and `@prefer` go before the `=>`",
            "->" | "#" => "an alternative is labelled with `=> label`",
            "[" => "an optional part is written `( … )?`",
            "," => "symbols follow each other with nothing between; a comma to match is `\",\"`",
            "%" if self.peek(1).is("empty") => "the empty alternative is `_`, or nothing at all",
            "%" if self.peek(1).is("prec") => "write `@prec(NAME)`",
            "%" if self.peek(1).is("dprec") => "write `@weight(N)`",
            "=" if !alternative.terms.is_empty() => {
                "a field is written `name:symbol`, and one that collects several is `name:symbol+`"
            }
            ":" => "a field's name stands before its symbol, as in `name:symbol`",
            "_" => "`_` is the empty alternative, and stands alone",
            _ if self.token.kind == Kind::Regex => {
                "a pattern belongs to a terminal: `terminals { NAME: _ = /…/ }`"
            }
            _ if alternative.label.is_none() && alternative.terms.is_empty() && self.at_term() => {
                "an empty alternative has no symbols"
            }
            _ => return Ok(()),
        };
        Err(self.report(self.complaint("`|` or `;`").help(help)))
    }

    /// Reports and passes over `{ … }`, whose contents need not be our tokens.
    fn code_block(&mut self) -> Reported {
        let open = self.token.span;
        let mut depth = 0_usize;
        let closes = |byte| {
            depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
            depth == 0
        };
        let length = self.text[open.range().start..].bytes().position(closes);
        self.jump_to(length.map_or(self.text.len(), |length| open.range().start + length + 1));
        let help =
            "label the alternative with `=> label`, and handle that variant in an `impl Action`";
        self.report(Diagnostic::error("a grammar holds no code").at(open).help(help))
    }

    fn mark(&mut self, alternative: &mut Alternative) -> Read<()> {
        let at = self.bump().span;
        let word = self.name("`prec`, `prefer`, `fork` or `weight`")?;
        let span = at.to(word.span);
        let repeated = match word.text.as_str() {
            "prefer" => alternative.prefer.replace(span).is_some(),
            "fork" => alternative.fork.replace(span).is_some(),
            "weight" => {
                self.expect("(")?;
                let weight = self.weight()?;
                self.expect(")")?;
                alternative.weight.replace(weight).is_some()
            }
            "prec" => {
                self.expect("(")?;
                let term = match self.token.text {
                    "_" => Term { kind: TermKind::Name("_".into()), span: self.bump().span },
                    _ => self.name_or_literal("a terminal, a level or `_`")?,
                };
                self.expect(")")?;
                alternative.precedence.replace(term).is_some()
            }
            other => {
                let error = Diagnostic::error(format!("unknown mark `@{other}`"))
                    .at(span)
                    .note("the marks are `@prec(X)`, `@prefer`, `@fork` and `@weight(N)`");
                self.report(error.help(format!("to label the alternative, write `=> {other}`")));
                false
            }
        };
        if repeated {
            self.report(Diagnostic::error(format!("`@{}` is given twice", word.text)).at(span));
        }
        Ok(())
    }

    fn at_term(&self) -> bool {
        match self.token.kind {
            Kind::Name => !self.at_next_rule(),
            Kind::Literal { .. } => true,
            _ => self.token.is("(") || self.at_prefix(),
        }
    }

    /// Whether `name:` or `_:` starts here.
    fn at_prefix(&self) -> bool {
        (self.token.kind == Kind::Name || self.token.is("_")) && self.peek(1).is(":")
    }

    /// Whether `name=` starts here, which is how other tools name a field. It would otherwise be
    /// taken for the head of the next rule, so it must be in the middle of a line. It must also be
    /// written without spaces, or stand where an alternative is unlikely to end.
    fn at_prefix_with_equals(&self) -> bool {
        if self.token.kind != Kind::Name || !self.peek(1).is("=") {
            return false;
        }
        let (before, name) = (self.previous.range(), self.token.span.range());
        let is_tight = self.peek(2).span.range().start == name.end + 1;
        !self.text[before.end..name.start].contains('\n')
            && (is_tight || ["=", "|", "("].contains(&&self.text[before]))
    }

    /// Whether the `;` is missing here. A template's use and a symbol called `as` look like a head too.
    fn at_next_rule(&self) -> bool {
        let next = self.peek(1);
        let starts_line = self.text[..self.token.span.range().start].ends_with('\n');
        match next.text {
            "=" | "::=" => true,
            "->" => starts_line,
            // Anything else after a colon is the symbol of a named field.
            ":" => self.peek(3).is("=") || self.peek(3).is("as") && self.peek(5).is("="),
            "{" => starts_line && (self.token.is("terminals") || self.token.is("precedence")),
            "as" => self.peek(3).is("=") && self.at_rule(),
            _ => starts_line && RULE_MODIFIERS.contains(&self.token.text) && self.peek(2).is("="),
        }
    }

    fn sequence(&mut self, depth: usize) -> Read<Vec<Term>> {
        let mut terms = Vec::new();
        while self.at_term() || self.at_prefix_with_equals() {
            if terms.len() == limits::ALTERNATIVE_LENGTH {
                let message = format!(
                    "this alternative is longer than the limit of {} symbols",
                    limits::ALTERNATIVE_LENGTH
                );
                return Err(self.report(Diagnostic::error(message).at(self.token.span)));
            }
            terms.push(self.prefixed_term(depth)?);
        }
        Ok(terms)
    }

    /// A term of a sequence, with its `name:` or `_:`. Only the outermost sequence has `depth` 0.
    fn prefixed_term(&mut self, depth: usize) -> Read<Term> {
        if !self.at_prefix() && !self.at_prefix_with_equals() {
            return self.term(depth);
        }
        let (before, name) = (self.previous, self.bump());
        let name = Text { text: name.text.into(), span: name.span };
        let sign = self.bump();
        let term = Box::new(self.term(depth)?);
        if sign.is("=") {
            let error = Diagnostic::error("a field is named with `:`, not `=`").at(sign.span);
            let error =
                error.help(format!("write `{}:{}`", name.text, &self.text[term.span.range()]));
            self.report(error.label(before.after(), "or, if a new rule starts, add `;` here"));
        }
        let span = name.span.to(term.span);
        if name.text == "_" {
            return Ok(Term { kind: TermKind::Dropped(term), span });
        }
        if depth > 0 {
            let help = format!(
                "name the whole term, as in `{}:( … )`, or give the group a rule of its own",
                name.text
            );
            let error = Diagnostic::error("a field cannot be named inside parentheses");
            self.report(error.at(name.span).help(help));
        }
        Ok(Term { kind: TermKind::Field(name, term), span })
    }

    fn at_operator(&self) -> bool {
        let is_yacc = || {
            let next = self.peek(1);
            next.is("prec") && next.span.range().start == self.token.span.range().end
        };
        ["?", "*", "+", "%%"].contains(&self.token.text) || self.token.is("%") && !is_yacc()
    }

    fn at_separator(&self) -> bool {
        self.token.text.starts_with('%') && self.at_operator()
    }

    fn term(&mut self, depth: usize) -> Read<Term> {
        let operand = self.operand(depth)?;
        if !self.at_operator() {
            return Ok(operand);
        }
        let (first, operand) = (operand.span, Box::new(operand));
        let kind = match self.bump().text {
            "?" => TermKind::Optional(operand),
            "*" if self.at_separator() => {
                let form =
                    if self.bump().is("%") { ListForm::Star } else { ListForm::StarTrailing };
                TermKind::List(operand, Box::new(self.operand(depth)?), form)
            }
            "*" => TermKind::Star(operand),
            "+" if self.at_separator() => {
                let message = format!("`{}` already means one or more", self.token.text);
                let error = Diagnostic::error(message).at(self.previous);
                return Err(self.report(error.help("remove the `+`")));
            }
            "+" => TermKind::Plus(operand),
            "%%" => TermKind::List(operand, Box::new(self.operand(depth)?), ListForm::Trailing),
            _ => TermKind::Separated(operand, Box::new(self.operand(depth)?)),
        };
        let span = first.to(self.previous);
        if self.at_operator() {
            let help = format!("write `({}){}`", &self.text[span.range()], self.token.text);
            return Err(self.report(
                Diagnostic::error("stacked operators need parentheses")
                    .at(self.token.span)
                    .help(help),
            ));
        }
        Ok(Term { kind, span })
    }

    fn operand(&mut self, depth: usize) -> Read<Term> {
        let first = self.token.span;
        if depth > limits::NESTING {
            let message =
                format!("nested more deeply than the limit of {} levels", limits::NESTING);
            return Err(self.report(Diagnostic::error(message).at(first)));
        }
        if self.eat("(") {
            return self.group(first, depth);
        }
        if self.at_prefix() {
            return Err(self.misplaced_prefix());
        }
        let term = self.name_or_literal("a symbol")?;
        match term.kind {
            TermKind::Name(text) if self.eat("<") => {
                let arguments = self.commas(">", |reader| reader.term(depth + 1))?;
                self.expect(">")?;
                Ok(Term {
                    kind: TermKind::Template(Text { text, span: first }, arguments),
                    span: first.to(self.previous),
                })
            }
            _ => Ok(term),
        }
    }

    /// Reports a prefix on a separator, on a template's argument, or after another prefix.
    fn misplaced_prefix(&mut self) -> Reported {
        let name = self.token.text;
        let help = match (&self.text[self.previous.range()], name) {
            (":", _) => "a symbol takes one name, or `_`; remove the other",
            (_, "_") => "to drop this value, write `(_:symbol)`",
            _ => "a field takes the whole term, so put its name before that",
        };
        let error = Diagnostic::error(format!("`{name}:` cannot stand here"));
        self.report(error.at(self.token.span.to(self.peek(1).span)).help(help))
    }

    fn group(&mut self, open: Span, depth: usize) -> Read<Term> {
        let terms = self.sequence(depth + 1)?;
        if self.token.is("|") {
            let error = Diagnostic::error("parentheses group a sequence, not alternatives")
                .at(self.token.span);
            return Err(self
                .report(error.help(
                    "give the alternatives a rule of their own, which also names their type",
                )));
        }
        if terms.is_empty() {
            return Err(self.unexpected("a symbol"));
        }
        if !self.eat(")") {
            return Err(self.report(self.complaint("`)`").label(open, "to close this")));
        }
        Ok(Term { kind: TermKind::Group(terms), span: open.to(self.previous) })
    }

    pub(super) fn name_or_literal(&mut self, what: &str) -> Read<Term> {
        let kind = match &self.token.kind {
            Kind::Name => TermKind::Name(self.token.text.into()),
            Kind::Literal { text, any_case: false } => TermKind::Literal(text.clone()),
            Kind::Literal { any_case: true, .. } => {
                let error = Diagnostic::error("the `i` after a literal belongs to its declaration")
                    .at(self.token.span);
                return Err(self.report(
                    error.help("leave it out here, and write it in the `terminals` block"),
                ));
            }
            _ => return Err(self.unexpected(what)),
        };
        Ok(Term { kind, span: self.bump().span })
    }
}
