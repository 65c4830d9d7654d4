//! Reads a yacc file. Reading ends at the first mistake in its syntax, since what follows a stray
//! brace or quote cannot be told from code.

mod check;
mod code;
mod declarations;
pub(super) mod lex_file;
mod literal;
mod rules;
mod scanner;

use super::model::{Class, Spelling, Symbol, SymbolId, YaccFile};
use crate::diagnostic::{Diagnostic, Diagnostics, Source, Span};
use crate::index::Map;
use crate::limits;
use code::Syntax;
use scanner::{Dialect, Kind, Token};

/// Decodes as [`Source::decode`] does, but takes Latin-1 too, which old comments are written in.
pub(super) fn decode(
    name: &str,
    bytes: &[u8],
    messages: &mut Vec<Diagnostic>,
) -> Result<Source, Diagnostics> {
    let is_wide = bytes.iter().take(4).any(|&byte| byte == 0);
    match std::str::from_utf8(bytes) {
        Err(error) if !is_wide && bytes.len() <= limits::FILE_BYTES => {
            let source = Source::new(name, &literal::utf8_or_latin1(bytes));
            let valid = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
            let at = Source::new(name, &valid).text().len();
            messages.push(
                Diagnostic::warning("the file is not valid UTF-8, so this is read as Latin-1")
                    .at(Span::new(at..at))
                    .help("if the comments come out wrong, save the file as UTF-8"),
            );
            Ok(source)
        }
        _ => Source::decode(name, bytes),
    }
}

/// Warnings, and mistakes other than those of syntax, go to `messages`.
///
/// A file seldom says in which language its actions are, and the languages disagree about where
/// some comments and quotes end. So the file is first read as Bison would read it. Only if that
/// fails is the code taken to be in another language.
pub(super) fn read(text: &str, messages: &mut Vec<Diagnostic>) -> Result<YaccFile, Diagnostic> {
    let attempt = |syntax| {
        let mut found = Vec::new();
        (read_as(text, syntax, &mut found), found)
    };
    let (file, mut found) = match attempt(Syntax::Bison) {
        (Err(first), found) => match attempt(Syntax::Any) {
            // The reading that got further is more likely the right one.
            (Err(second), _) if second.span() < first.span() => (Err(first), found),
            second => second,
        },
        first => first,
    };
    messages.append(&mut found);
    let mut file = file?;
    check::check(&mut file, messages);
    Ok(file)
}

fn read_as(text: &str, syntax: Syntax, messages: &mut Vec<Diagnostic>) -> Read<YaccFile> {
    let (mut tokens, dialect) = scanner::scan(text, syntax)?;
    let header = std::mem::take(&mut tokens[0].above);
    let mut reader = Reader {
        aliases: declarations::aliases(&tokens, dialect),
        tokens: &tokens,
        position: 0,
        dialect,
        file: YaccFile { header, ..YaccFile::default() },
        ids: Map::default(),
        has_types: false,
        passed_on: Vec::new(),
        messages,
    };
    reader.declarations()?;
    reader.rules()?;
    Ok(reader.file)
}

struct Reader<'r, 't> {
    tokens: &'r [Token<'t>],
    position: usize,
    dialect: Dialect,
    file: YaccFile,
    ids: Map<Spelling, SymbolId>,
    /// For each string, the token that it stands for. It may be used before it is declared.
    aliases: Map<String, Spelling>,
    /// Whether any declaration has a `<type>`.
    has_types: bool,
    /// The symbols whose value yacc's default action passes on.
    passed_on: Vec<SymbolId>,
    messages: &'r mut Vec<Diagnostic>,
}

type Read<T = ()> = Result<T, Diagnostic>;

impl<'r, 't> Reader<'r, 't> {
    fn peek(&self, distance: usize) -> &'r Token<'t> {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn token(&self) -> &'r Token<'t> {
        self.peek(0)
    }

    fn bump(&mut self) -> &'r Token<'t> {
        let token = self.token();
        self.position += 1;
        token
    }

    fn eat(&mut self, kind: &Kind) -> Option<&'r Token<'t>> {
        (self.token().kind == *kind).then(|| self.bump())
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let token = self.token();
        let found = match &token.kind {
            Kind::End if token.text.is_empty() => "the end of the file".into(),
            Kind::Code | Kind::Prologue => "code".into(),
            Kind::Symbol(spelling) => spelling.to_string(),
            _ => format!("`{}`", token.text.chars().take(40).collect::<String>().escape_debug()),
        };
        Diagnostic::error(format!("expected {wanted}, found {found}")).at(token.span)
    }

    /// Whether `name:` or `name[reference]:` comes next. That ends a rule that lacks its `;`.
    fn at_rule(&self) -> bool {
        let colon = if self.peek(1).kind == Kind::Reference { 2 } else { 1 };
        matches!(self.token().kind, Kind::Symbol(Spelling::Name(_)))
            && self.peek(colon).kind == Kind::Colon
    }

    /// Reads a symbol, which is entered if this is the first that is seen of it.
    fn symbol(&mut self, wanted: &str) -> Read<SymbolId> {
        let Kind::Symbol(written) = &self.token().kind else { return Err(self.unexpected(wanted)) };
        let span = self.bump().span;
        let spelling = match (written, self.dialect) {
            (Spelling::Text(text), _) | (Spelling::Character(text), Dialect::Grmtools) => {
                self.aliases.get(text).cloned().unwrap_or_else(|| Spelling::Text(text.clone()))
            }
            (Spelling::Name(name), _) if name == "YYerror" => Spelling::Name("error".into()),
            _ => written.clone(),
        };
        if let Some(&id) = self.ids.get(&spelling) {
            return Ok(id);
        }
        let class = match &spelling {
            Spelling::Name(name) => match name.as_str() {
                "error" => Class::Error,
                "YYEOF" | "$end" => Class::End,
                "YYUNDEF" => Class::Token,
                _ => Class::Unknown,
            },
            Spelling::Character(text) | Spelling::Text(text) if text.is_empty() => {
                return Err(Diagnostic::error("a literal cannot be empty").at(span));
            }
            _ => Class::Token,
        };
        let id = self.add_symbol(spelling.clone(), class, span);
        self.ids.insert(spelling, id);
        Ok(id)
    }

    fn add_symbol(&mut self, spelling: Spelling, class: Class, span: Span) -> SymbolId {
        self.file.symbols.push(Symbol {
            spelling,
            class,
            span,
            alias: None,
            has_value: false,
            rank: None,
            twin_of: None,
            comments: Vec::new(),
        })
    }

    /// Records that what stands at `span` makes a symbol a token, a level or a nonterminal.
    fn classify(&mut self, id: SymbolId, class: Class, span: Span) -> Read {
        let symbol = &mut self.file.symbols[id];
        match (symbol.class, class) {
            (Class::Unknown, _) | (Class::Level, Class::Token) => {
                (symbol.class, symbol.span) = (class, span);
            }
            _ if symbol.is_nonterminal() == (class == Class::Nonterminal) => {}
            _ => {
                let message = format!("{} is both a token and a rule", symbol.spelling);
                let error = Diagnostic::error(message).at(span);
                return Err(if symbol.span == span {
                    error
                } else {
                    error.label(symbol.span, "the other")
                });
            }
        }
        Ok(())
    }

    /// Warns of a directive that bears on the language, but has no equal.
    fn no_equal(&mut self, directive: &Token<'_>, consequence: &str) {
        let message = format!("`{}` has no equal in Gazelle", directive.text);
        self.messages.push(Diagnostic::warning(message).at(directive.span).note(consequence));
    }
}
