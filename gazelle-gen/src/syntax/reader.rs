//! The cursor over tokens, and the top level of a file.

use super::rules::RULE_MODIFIERS;
use super::scanner::{Kind, Token, scan};
use super::{File, Text};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::limits;

/// The error has been recorded, and the caller should find a place to go on from.
pub(super) struct Reported;

pub(super) type Read<T> = Result<T, Reported>;

pub(super) struct Reader<'t> {
    pub text: &'t str,
    pub token: Token<'t>,
    /// The span of the token before.
    pub previous: Span,
    pub file: File,
    /// The name of the `mode` block that is being read.
    pub mode: Option<String>,
    errors: Vec<Diagnostic>,
}

const DECLARATIONS: [&str; 11] = [
    "start",
    "terminals",
    "precedence",
    "skip",
    "expect",
    "inline",
    "shared",
    "fragment",
    "mode",
    "layout",
    "fork",
];

impl<'t> Reader<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            token: scan(text, 0),
            previous: Span::default(),
            file: File::default(),
            mode: None,
            errors: Vec::new(),
        }
    }

    pub fn file(mut self) -> Result<File, Vec<Diagnostic>> {
        let wrapped =
            self.token.is("grammar") && self.peek(1).kind == Kind::Name && self.peek(2).is("{");
        if wrapped {
            self.take_module_docs();
            (0..3).for_each(|_| _ = self.bump());
        }
        while !(self.is_over() || wrapped && self.token.is("}")) {
            let start = self.token.span;
            if self.item().is_err() {
                self.skip_item(start);
            }
        }
        if wrapped
            && self.errors.is_empty()
            && self.expect("}").is_ok()
            && self.token.kind != Kind::End
        {
            self.unexpected("the end of the file");
        }
        if self.errors.is_empty() { Ok(self.file) } else { Err(self.errors) }
    }

    fn item(&mut self) -> Read<()> {
        if self.at_rule() {
            return self.rule();
        }
        match self.token.text {
            "start" => self.starts(),
            "terminals" => self.terminals(),
            "precedence" => self.precedence(),
            "skip" => self.skips(),
            "fragment" => self.fragment(),
            "mode" => self.mode(),
            "layout" => self.layout(),
            "expect" => self.expectation(),
            "fork" => self.fork(),
            "%" | "%%" => Err(self.yacc_directive()),
            word if self.token.kind == Kind::Name => {
                let keyword = closest(word, DECLARATIONS);
                let is_line = super::Associativity::ALL
                    .iter()
                    .any(|associativity| associativity.keyword() == word);
                let name = self.bump().span;
                let error =
                    self.complaint("`=`").label(name, "this starts a rule").suggest(keyword);
                Err(self.report(if is_line {
                    error.help("precedence lines go inside `precedence { … }`")
                } else {
                    error
                }))
            }
            _ => Err(self.unexpected("a rule or a declaration")),
        }
    }

    fn yacc_directive(&mut self) -> Reported {
        let next = if self.token.is("%%") { self.peek(0) } else { self.peek(1) };
        let help = match next.text {
            "left" | "right" | "nonassoc" => {
                format!("write `precedence {{ {} A, B; }}`, loosest line first", next.text)
            }
            "precedence" => "write `precedence { level A, B; }`, loosest line first".into(),
            "token" => "write `terminals { A, B }`".into(),
            "start" => "write `start name;`".into(),
            "expect" => "write `expect N sr;`".into(),
            "glr" => "write `fork;`".into(),
            _ => "remove it".into(),
        };
        let span = self.token.span.to(next.span);
        let error = Diagnostic::error(format!(
            "`%{}` is yacc's syntax",
            next.text.strip_prefix('%').unwrap_or(next.text).chars().take(20).collect::<String>()
        ))
        .at(span)
        .help(help);
        let line = self.text[span.range().start..].split('\n').next().unwrap_or("");
        self.jump_to(span.range().start + line.len());
        self.report(error.help("`gazelle-gen import FILE.y` converts a whole yacc grammar"))
    }

    /// Whether a rule's head starts here.
    pub fn at_rule(&self) -> bool {
        let is_head = |name: usize| {
            let next = self.peek(name + 1);
            let display = next.is("as") && matches!(self.peek(name + 2).kind, Kind::Literal { .. });
            self.peek(name).kind == Kind::Name
                && (display || ["=", ":", "<", "->", "::=", ":=", "<-"].contains(&next.text))
        };
        let is_modifier = |at: usize| RULE_MODIFIERS.contains(&self.peek(at).text);
        is_head(0) || is_modifier(0) && (is_head(1) || is_modifier(1) && is_head(2))
    }

    /// Goes on behind the next `;`, or at the next line that starts something.
    fn skip_item(&mut self, start: Span) {
        while !self.is_over() {
            let starts_line = self.text[..self.token.span.range().start].ends_with('\n');
            let starts_item = ["%", "%%"].contains(&self.token.text)
                || DECLARATIONS.contains(&self.token.text)
                || self.at_rule();
            if self.token.span != start && starts_line && starts_item || self.bump().is(";") {
                return;
            }
        }
    }

    pub fn is_over(&self) -> bool {
        self.token.kind == Kind::End || self.errors.len() >= limits::ERRORS
    }

    pub fn peek(&self, distance: usize) -> Token<'t> {
        (0..distance).fold(
            Token { docs: Vec::new(), kind: self.token.kind.clone(), ..self.token },
            |token, _| scan(self.text, token.span.range().end),
        )
    }

    pub fn bump(&mut self) -> Token<'t> {
        self.previous = self.token.span;
        let next = scan(self.text, self.previous.range().end);
        std::mem::replace(&mut self.token, next)
    }

    pub fn jump_to(&mut self, offset: usize) {
        self.previous = Span::new(offset..offset);
        self.token = scan(self.text, offset);
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.token.is(text);
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Read<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Ends a declaration or rule. Where the next plainly starts, only the `;` is missed.
    pub fn semicolon(&mut self, or_else: &str) -> Read<()> {
        if self.eat(";") {
            return Ok(());
        }
        let new_line =
            self.text[self.previous.range().end..self.token.span.range().start].contains('\n');
        if self.token.kind == Kind::End
            || self.token.is("}")
            || self.at_rule()
            || new_line && self.token.kind == Kind::Name
        {
            self.report(
                Diagnostic::error("missing `;`").label(self.previous.after(), "add `;` here"),
            );
            return Ok(());
        }
        Err(self.unexpected(&format!("{or_else}`;`")))
    }

    pub fn name(&mut self, what: &str) -> Read<Text> {
        if self.token.kind != Kind::Name {
            return Err(self.unexpected(what));
        }
        let token = self.bump();
        Ok(Text { text: token.text.into(), span: token.span })
    }

    /// `as "display name"`.
    pub fn display_name(&mut self) -> Read<Option<Text>> {
        if !self.eat("as") {
            return Ok(None);
        }
        match self.token.kind.clone() {
            Kind::Literal { text, any_case: false } if !text.contains(char::is_control) => {
                Ok(Some(Text { text, span: self.bump().span }))
            }
            _ => Err(self.unexpected("a display name in quotes, without control characters")),
        }
    }

    /// One or more of `item`, apart by commas, with perhaps one more before `end`.
    pub fn commas<T>(
        &mut self,
        end: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !self.token.is(end) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn take_docs(&mut self) -> Vec<String> {
        self.token.docs.drain(..).map(String::from).collect()
    }

    pub fn take_module_docs(&mut self) {
        let docs = self.take_docs();
        self.file.docs.extend(docs);
    }

    pub fn report(&mut self, error: Diagnostic) -> Reported {
        self.errors.push(error);
        Reported
    }

    pub fn unexpected(&mut self, expected: &str) -> Reported {
        self.report(self.complaint(expected))
    }

    /// The error for the token at hand.
    pub fn complaint(&self, expected: &str) -> Diagnostic {
        match &self.token.kind {
            Kind::Invalid(error) => (**error).clone(),
            Kind::Closer { first, .. } => Diagnostic::error("unknown escape")
                .at(*first)
                .help(r"`\1` can stand only in the closer after `until`"),
            Kind::End => {
                Diagnostic::error(format!("expected {expected}, found the end of the file"))
                    .at(self.previous.after())
            }
            _ => {
                let found: String = self.token.text.chars().take(40).collect();
                Diagnostic::error(format!("expected {expected}, found `{found}`"))
                    .at(self.token.span)
            }
        }
    }
}
