//! Reads `start`, `terminals`, `precedence` and `expect`.

use super::reader::{Read, Reader, Reported};
use super::scanner::Kind;
use super::{Associativity, ConflictKind, Expect, Modifier, PrecedenceLine, Terminal};
use crate::diagnostic::{Diagnostic, closest};

impl Reader<'_> {
    pub(super) fn starts(&mut self) -> Read<()> {
        self.take_module_docs();
        self.bump();
        let names = self.commas(";", |reader| reader.name("the name of a rule"))?;
        self.file.starts.extend(names);
        self.semicolon("`,` or ")
    }

    pub(super) fn expectation(&mut self) -> Read<()> {
        let keyword = self.bump().span;
        let count = self.number()? as usize;
        let Some(kind) = ConflictKind::ALL.into_iter().find(|kind| self.eat(kind.keyword())) else {
            return Err(self.unexpected("`sr` or `rr`"));
        };
        self.file.expects.push(Expect { kind, count, span: keyword.to(self.previous) });
        self.semicolon("")
    }

    pub(super) fn fork(&mut self) -> Read<()> {
        let keyword = self.bump().span;
        self.file.fork.get_or_insert(keyword);
        self.semicolon("")
    }

    /// The number in `@weight( )`, which may be negative.
    pub(super) fn weight(&mut self) -> Read<i32> {
        let sign = if self.eat("-") { -1 } else { 1 };
        Ok(sign * self.number()?.cast_signed())
    }

    pub(super) fn terminals(&mut self) -> Read<()> {
        self.take_module_docs();
        self.block(",", |reader| {
            let terminal = reader.terminal()?;
            reader.file.terminals.push(terminal);
            if reader.token.is("}") || reader.eat(",") {
                return Ok(());
            }
            if reader.token.kind != Kind::Name && !reader.token.is(";") {
                return Err(reader.unexpected("`,` or `}`"));
            }
            let keywords = Modifier::ALL.map(Modifier::keyword).into_iter().chain(["contextual"]);
            let modifier = closest(&reader.text[reader.previous.range()], keywords);
            let error = Diagnostic::error("missing `,` between terminals");
            let error = if reader.token.is(";") {
                error.label(reader.token.span, "replace this with `,`")
            } else {
                error.label(reader.previous.after(), "add `,` here")
            };
            reader.report(error.suggest(modifier));
            reader.eat(";");
            Ok(())
        })
    }

    pub(super) fn precedence(&mut self) -> Read<()> {
        self.block(";", Self::precedence_line)
    }

    /// A keyword and braces around entries. After a bad entry, reading goes on behind `separator`.
    fn block(&mut self, separator: &str, entry: fn(&mut Self) -> Read<()>) -> Read<()> {
        let keyword = self.bump().span;
        self.expect("{")?;
        let mut is_sound = true;
        while !self.eat("}") {
            if self.is_over() && !is_sound {
                // The bad entry has most likely swallowed the brace.
                return Err(Reported);
            }
            if self.is_over() {
                return Err(self.report(
                    Diagnostic::error("this block is never closed")
                        .at(keyword)
                        .help("end it with `}`"),
                ));
            }
            is_sound = entry(self).is_ok();
            if !is_sound {
                while !(self.is_over() || self.token.is("}") || self.bump().is(separator)) {}
            }
        }
        self.eat(";");
        Ok(())
    }

    fn terminal(&mut self) -> Read<Terminal> {
        let docs = self.take_docs();
        let is_contextual =
            self.token.is("contextual") && self.name_follows() && self.eat("contextual");
        let modifier = self.modifier();
        if self.token.is("contextual") && self.name_follows() {
            let error = Diagnostic::error("`contextual` comes first, and only once");
            return Err(self.report(error.at(self.token.span)));
        }
        if self.modifier().is_some() {
            let error = Diagnostic::error("a terminal takes only one modifier").at(self.previous);
            return Err(self.report(error));
        }
        if let Kind::Literal { .. } | Kind::Regex = self.token.kind {
            let help = format!("give it a name: `NAME = {}`", self.token.text);
            return Err(self.report(self.complaint("the name of a terminal").help(help)));
        }
        let name = self.name("the name of a terminal")?;
        let has_value = self.eat(":");
        if has_value && !self.eat("_") {
            let help = match self.token.kind {
                Kind::Literal { .. } | Kind::Regex => {
                    format!("a pattern follows `=`: `{} = {}`", name.text, self.token.text)
                }
                _ => format!(
                    "write `{}: _`; a grammar holds no Rust, so the type is chosen in your `impl Types`",
                    name.text
                ),
            };
            return Err(self.report(self.complaint("`_`").help(help)));
        }
        let display = self.display_name()?;
        let spellings = if self.eat("=") { self.spellings()? } else { Vec::new() };
        let pattern = spellings.first().map(|first| first.pattern.clone());
        if self.token.is("as") && matches!(self.peek(1).kind, Kind::Literal { .. }) {
            return Err(self.report(
                self.complaint("`,` or `}`").help("the display name goes before the `=`"),
            ));
        }
        let fallback =
            if self.eat("fallback") { Some(self.name("the name of a terminal")?) } else { None };
        Ok(Terminal {
            docs,
            modifier,
            name,
            has_value,
            display,
            pattern,
            fallback,
            is_contextual,
            spellings,
        })
    }

    fn modifier(&mut self) -> Option<Modifier> {
        let is_next =
            |modifier: &Modifier| self.token.is(modifier.keyword()) && self.name_follows();
        let modifier = Modifier::ALL.into_iter().find(is_next)?;
        self.bump();
        Some(modifier)
    }

    /// Whether the next word is a terminal's name, and not a keyword of the declaration of this one.
    fn name_follows(&self) -> bool {
        let (next, then) = (self.peek(1), self.peek(2));
        let is_keyword = next.is("as") && matches!(then.kind, Kind::Literal { .. })
            || next.is("fallback") && then.kind == Kind::Name && !then.is("as");
        next.kind == Kind::Name && !is_keyword
    }

    fn precedence_line(&mut self) -> Read<()> {
        let first = self.token.span;
        let Some(associativity) =
            Associativity::ALL.into_iter().find(|associativity| self.eat(associativity.keyword()))
        else {
            let error = self.complaint("`left`, `right`, `nonassoc` or `level`");
            return Err(self.report(if self.token.is("%") {
                error.help("leave out yacc's `%`")
            } else {
                error
            }));
        };
        let level = if self.token.kind == Kind::Number { Some(self.number()?) } else { None };
        let span = first.to(self.previous);
        let members = self
            .commas(";", |reader| reader.name_or_literal("a terminal or a name for the level"))?;
        self.file.precedence.push(PrecedenceLine { associativity, level, members, span });
        self.semicolon("`,` or ")
    }

    fn number(&mut self) -> Read<u32> {
        const LARGEST: u32 = 1_000_000_000;
        match self.token.text.parse() {
            Ok(number @ ..=LARGEST) => {
                self.bump();
                Ok(number)
            }
            _ if self.token.kind == Kind::Number => {
                Err(self.unexpected(&format!("a number up to {LARGEST}")))
            }
            _ => Err(self.unexpected("a number")),
        }
    }
}
