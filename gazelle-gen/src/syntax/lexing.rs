//! Reads spellings, `skip`, `fragment`, `mode` and `layout`.

use super::reader::{Read, Reader, Reported};
use super::scanner::Kind;
use super::spelling::{Action, Fragment, Layout, Mode, Skip, Spelling, Until};
use super::{Pattern, PatternKind, Text};
use crate::diagnostic::{Diagnostic, closest};

impl Reader<'_> {
    pub(super) fn skips(&mut self) -> Read<()> {
        self.bump();
        for skip in self.commas(";", Self::skip)? {
            self.file.skips.extend(skip.spellings.iter().map(|it| it.pattern.clone()));
            self.file.skipped.push(skip);
        }
        self.semicolon("`,` or ")
    }

    fn skip(&mut self) -> Read<Skip> {
        let is_named = self.token.kind == Kind::Name && self.peek(1).is("=");
        let name = is_named.then(|| self.name("a name")).transpose()?;
        if is_named {
            self.bump();
        }
        Ok(Skip { name, spellings: self.spellings()? })
    }

    pub(super) fn fragment(&mut self) -> Read<()> {
        self.bump();
        let name = self.name("the name of a fragment")?;
        self.expect("=")?;
        let pattern = self.pattern()?;
        self.file.fragments.push(Fragment { name, pattern });
        self.semicolon("")
    }

    pub(super) fn layout(&mut self) -> Read<()> {
        let span = self.bump().span;
        let names = self.commas(";", |reader| reader.name("the name of a terminal"))?;
        let Ok(names) = names.try_into() else {
            let error =
                Diagnostic::error("`layout` takes three terminals").at(span.to(self.previous));
            return Err(self.report(error.help("write `layout NEWLINE, INDENT, DEDENT;`")));
        };
        self.file.layouts.push(Layout { names, span });
        self.semicolon("")
    }

    pub(super) fn mode(&mut self) -> Read<()> {
        let keyword = self.bump().span;
        let name = self.name("the name of a mode")?;
        let mut extends = Vec::new();
        if self.eat("extends") {
            extends = self.commas("{", |reader| reader.name("the name of a mode"))?;
        }
        self.expect("{")?;
        self.mode = Some(name.text.clone());
        self.file.modes.push(Mode { name, extends });
        let mut is_sound = true;
        while !(self.is_over() || self.token.is("}")) {
            let read = match self.token.text {
                "terminals" if !self.at_rule() => self.terminals(),
                "skip" if !self.at_rule() => self.skips(),
                // If the `}` is missing, each later rule would draw the same error.
                _ if !is_sound => Err(Reported),
                _ => {
                    let error = self.complaint("`terminals`, `skip` or `}`");
                    Err(self.report(error.label(keyword, "a mode holds nothing else")))
                }
            };
            is_sound &= read.is_ok();
            if read.is_err() {
                while !(self.is_over() || self.token.is("}") || self.bump().is(";")) {}
            }
        }
        self.mode = None;
        if self.eat("}") {
            self.eat(";");
            return Ok(());
        }
        let error = Diagnostic::error("this mode is never closed").at(keyword);
        Err(if is_sound { self.report(error.help("end it with `}`")) } else { Reported })
    }

    /// One or more spellings, separated by `|`.
    pub(super) fn spellings(&mut self) -> Read<Vec<Spelling>> {
        let mut spellings = vec![self.spelling()?];
        while self.eat("|") {
            spellings.push(self.spelling()?);
        }
        Ok(spellings)
    }

    fn spelling(&mut self) -> Read<Spelling> {
        let pattern = self.pattern()?;
        let until = self.eat("until").then(|| self.until()).transpose()?;
        let has_action = self.eat("->") || self.report_missing_arrow();
        let action = has_action.then(|| self.action()).transpose()?;
        Ok(Spelling { pattern, until, action, mode: self.mode.clone() })
    }

    /// Says whether an action comes next without its `->`, or after `=>`, which is then passed over.
    fn report_missing_arrow(&mut self) -> bool {
        let arrow = usize::from(self.token.is("=>"));
        let (word, next) = (self.peek(arrow), self.peek(arrow + 1));
        let last = match word.text {
            "push" | "switch" if next.kind == Kind::Name => next.span,
            "error" if matches!(next.kind, Kind::Literal { .. }) => next.span,
            "pop" if [",", ";", "|", "}", "fallback"].contains(&next.text) => word.span,
            _ => return false,
        };
        let help = format!("write `-> {}`", &self.text[word.span.to(last).range()]);
        self.report(self.complaint("`->`").help(help));
        self.eat("=>");
        true
    }

    fn until(&mut self) -> Read<Until> {
        let parts = match &self.token.kind {
            Kind::Literal { text, any_case: false } => vec![text.clone()],
            Kind::Closer { parts, .. } => parts.clone(),
            Kind::Literal { .. } | Kind::Regex => {
                let error = self.complaint("a plain \"literal\"");
                return Err(self.report(error.help("for a closer that has many texts, use a mode")));
            }
            _ => return Err(self.unexpected("a \"literal\" that closes the token")),
        };
        let (span, is_nested) = (self.bump().span, self.eat("nested"));
        Ok(Until { parts, is_nested, span })
    }

    fn action(&mut self) -> Read<Action> {
        if self.eat("push") {
            self.name("the name of a mode").map(Action::Push)
        } else if self.eat("switch") {
            self.name("the name of a mode").map(Action::Switch)
        } else if self.eat("pop") {
            Ok(Action::Pop)
        } else if self.eat("error") {
            match self.token.kind.clone() {
                Kind::Literal { text, any_case: false } if !text.contains(char::is_control) => {
                    Ok(Action::Error(Text { text, span: self.bump().span }))
                }
                _ => Err(self.unexpected("a message in quotes, without control characters")),
            }
        } else {
            let near = closest(self.token.text, ["push", "pop", "switch", "error"]);
            Err(self.report(self.complaint("`push`, `pop`, `switch` or `error`").suggest(near)))
        }
    }

    fn pattern(&mut self) -> Read<Pattern> {
        let (kind, text) = match &self.token.kind {
            Kind::Literal { text, any_case: false } => (PatternKind::Literal, text.clone()),
            Kind::Literal { text, any_case: true } => (PatternKind::AnyCase, text.clone()),
            Kind::Regex => {
                (PatternKind::Regex, self.token.text[1..self.token.text.len() - 1].into())
            }
            kind => {
                let (error, name) =
                    (self.complaint("a \"literal\" or a /pattern/"), self.token.text);
                let help = format!(
                    "write `/(?&{name})/` to use a fragment, or `\"{name}\"` to match that word"
                );
                return Err(self.report(if *kind == Kind::Name {
                    error.help(help)
                } else {
                    error
                }));
            }
        };
        let span = self.bump().span;
        if kind == PatternKind::Regex
            && self.token.is("i")
            && self.token.span.range().start == span.range().end
        {
            let error = Diagnostic::error("a pattern takes no flags behind it").at(self.token.span);
            return Err(self.report(error.help(format!("write `/(?i){text}/`"))));
        }
        Ok(Pattern { kind, text, span })
    }
}
