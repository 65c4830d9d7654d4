//! Reads the directives, which stand before the first `%%` or between rules.

use super::scanner::{Dialect, Kind, Token};
use super::{Read, Reader};
use crate::diagnostic::{Diagnostic, closest};
use crate::index::Map;
use crate::lr::resolve::Rank;
use crate::syntax::Associativity;
use crate::yacc::model::{Alias, Class, Level, Spelling, SymbolId};

/// The directives that shape only the generated code or the reports. Gazelle counts conflicts
/// differently, so `%expect` is among them.
const PASSED_OVER: &str = "actiontype avoid-insert code debug define defines destructor \
    error-verbose expect expect-rr expect-unused file-prefix fixed-output-files grmtools header \
    ident initial-action language lex-param locations name-prefix no-lines output param \
    parse-generics parse-param printer pure-parser require skeleton token-table union verbose yacc";

const READ: &str = "token left right nonassoc precedence type nterm start";

fn declares_tokens(directive: &str) -> bool {
    matches!(directive, "%token" | "%term")
}

/// The token that each string stands for.
pub(super) fn aliases(tokens: &[Token<'_>], dialect: Dialect) -> Map<String, Spelling> {
    let mut aliases = Map::default();
    let (mut in_list, mut named) = (false, None);
    for token in tokens {
        match (&token.kind, dialect) {
            (Kind::Directive | Kind::Section | Kind::Colon, _) => {
                (in_list, named) = (declares_tokens(token.text), None);
            }
            _ if !in_list => {}
            (Kind::Symbol(spelling @ Spelling::Name(name)), Dialect::Grmtools) => {
                aliases.insert(name.clone(), spelling.clone());
            }
            (Kind::Symbol(Spelling::Text(text)) | Kind::Translated(text), Dialect::Bison) => {
                if let Some(spelling) = named.take() {
                    aliases.entry(text.clone()).or_insert(spelling);
                }
            }
            (Kind::Symbol(spelling), Dialect::Bison) => named = Some(spelling.clone()),
            _ => {}
        }
    }
    aliases
}

impl Reader<'_, '_> {
    /// Reads up to and including the first `%%`.
    pub(super) fn declarations(&mut self) -> Read {
        while self.eat(&Kind::Section).is_none() {
            match self.token().kind {
                Kind::Directive => self.declaration()?,
                Kind::Prologue => _ = self.bump(),
                _ if self.token().text == ";" => _ = self.bump(),
                _ if self.at_rule() || self.token().kind == Kind::End => {
                    return Err(self.unexpected("`%%`").help("the rules follow a line with `%%`"));
                }
                _ => return Err(self.unexpected("a directive or `%%`")),
            }
        }
        Ok(())
    }

    pub(super) fn declaration(&mut self) -> Read {
        let directive = self.bump();
        match directive.text[1..].replace('_', "-").as_str() {
            _ if declares_tokens(directive.text) => return self.symbol_list(Some(Class::Token)),
            "nterm" => return self.symbol_list(Some(Class::Nonterminal)),
            "type" => return self.symbol_list(None),
            "left" => return self.level(Associativity::Left),
            "right" => return self.level(Associativity::Right),
            "nonassoc" | "binary" => return self.level(Associativity::NonAssoc),
            "precedence" => return self.level(Associativity::Unspecified),
            "start" => return self.starts(),
            "epp" => return self.description(),
            "define" if self.token().text == "api.token.prefix" => {
                let prefix = self.peek(1).text.trim_matches(['{', '}', '"', ' ', '\t']);
                self.file.token_prefix = prefix.into();
            }
            "default-prec" => self.file.explicit_precedence_only = false,
            "no-default-prec" => self.file.explicit_precedence_only = true,
            "glr-parser" | "nondeterministic-parser" => self.file.is_generalized = true,
            "implicit-tokens" => {
                self.no_equal(directive, "leave these tokens out in the lexer, as `skip` does");
            }
            word if PASSED_OVER.split(' ').any(|known| known == word) => {}
            word => {
                let near = closest(word, READ.split(' ').chain(PASSED_OVER.split(' ')));
                let word: String = word.chars().take(40).collect();
                self.messages.push(
                    Diagnostic::warning(format!("unknown directive `%{word}` is passed over"))
                        .at(directive.span)
                        .suggest(near.map(|near| format!("%{near}")).as_deref()),
                );
            }
        }
        while !self.at_declaration_end() {
            self.bump();
        }
        Ok(())
    }

    fn at_declaration_end(&self) -> bool {
        let token = self.token();
        matches!(token.kind, Kind::Directive | Kind::Section | Kind::Prologue | Kind::End)
            || token.text == ";"
            || self.at_rule()
    }

    /// Passes over commas and `<type>`, and says whether the list has another symbol.
    fn list_goes_on(&mut self, is_typed: &mut bool) -> bool {
        while self.token().text == "," || self.token().kind == Kind::Tag {
            *is_typed |= self.bump().kind == Kind::Tag;
        }
        self.has_types |= *is_typed;
        !self.at_declaration_end()
    }

    fn symbol_list(&mut self, class: Option<Class>) -> Read {
        let mut is_typed = false;
        while self.list_goes_on(&mut is_typed) {
            let (first, written) = (self.position, self.token());
            let id = self.symbol("a symbol")?;
            self.file.symbols[id].has_value |= is_typed;
            if let Some(class) = class {
                self.classify(id, class, written.span)?;
            }
            if class != Some(Class::Token) {
                continue;
            }
            self.token_number(id);
            if let Kind::Symbol(Spelling::Text(text)) | Kind::Translated(text) = &self.token().kind
                && self.dialect == Dialect::Bison
                && !matches!(written.kind, Kind::Symbol(Spelling::Text(_)))
            {
                let is_description = matches!(self.bump().kind, Kind::Translated(_));
                self.file.symbols[id].alias = Some(Alias { text: text.clone(), is_description });
            }
            let comments = self.comments_since(first);
            self.file.symbols[id].comments.extend(comments);
        }
        Ok(())
    }

    /// Reads the number that may follow a token. Only 0, the end of input, means anything to us.
    fn token_number(&mut self, id: SymbolId) {
        let is_zero = |number: &Token<'_>| number.text.chars().all(|digit| "0xX".contains(digit));
        if self.eat(&Kind::Number).is_some_and(is_zero) {
            self.file.symbols[id].class = Class::End;
        }
    }

    fn level(&mut self, associativity: Associativity) -> Read {
        let rank = Rank { level: self.file.levels.len(), associativity };
        let (first, mut is_typed, mut members) = (self.position, false, Vec::new());
        while self.list_goes_on(&mut is_typed) {
            let span = self.token().span;
            let id = self.symbol("a token")?;
            self.classify(id, Class::Level, span)?;
            self.token_number(id);
            let symbol = &mut self.file.symbols[id];
            symbol.has_value |= is_typed;
            match symbol.rank.replace(rank) {
                None => members.push(id),
                Some(earlier) if earlier == rank => {}
                Some(_) => {
                    let message = format!("{} is given a precedence twice", symbol.spelling);
                    return Err(Diagnostic::error(message).at(span));
                }
            }
        }
        let comments = self.comments_since(first);
        self.file.levels.push(Level { associativity, members, comments });
        Ok(())
    }

    fn comments_since(&self, first: usize) -> Vec<String> {
        self.tokens[first..self.position].iter().flat_map(|token| token.behind.clone()).collect()
    }

    fn starts(&mut self) -> Read {
        loop {
            let id = self.symbol("the name of a rule")?;
            self.file.starts.push(id);
            if self.at_declaration_end() {
                return Ok(());
            }
        }
    }

    /// `%epp TOKEN "what messages call it"`.
    fn description(&mut self) -> Read {
        let span = self.token().span;
        let id = match &self.token().kind {
            // A token that only quotes name elsewhere is written bare here.
            Kind::Symbol(Spelling::Name(name)) if !self.aliases.contains_key(name) => {
                self.bump();
                let spelling = Spelling::Text(name.clone());
                let known = self.ids.get(&spelling).copied();
                let id =
                    known.unwrap_or_else(|| self.add_symbol(spelling.clone(), Class::Token, span));
                self.ids.insert(spelling, id);
                id
            }
            _ => self.symbol("a token")?,
        };
        let Kind::Symbol(Spelling::Text(text) | Spelling::Character(text)) = &self.token().kind
        else {
            return Err(self.unexpected("a string"));
        };
        self.bump();
        self.file.symbols[id].alias = Some(Alias { text: text.clone(), is_description: true });
        Ok(())
    }
}
