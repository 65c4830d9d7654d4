//! Joins a flex file to the yacc grammar whose tokens it returns.

use super::names::Names;
use super::write;
use crate::Settings;
use crate::diagnostic::{Diagnostics, Source};
use crate::flex::{self, Declaration, Encoding, Lexer, TokenId, Tokens};
use crate::yacc::model::{Class, Spelling, SymbolId, YaccFile};
use crate::yacc::read;

/// A flex file, and what messages call it.
#[derive(Clone, Copy)]
pub(super) struct LexerFile<'f> {
    pub name: &'f str,
    pub bytes: &'f [u8],
}

pub(super) fn token(id: SymbolId) -> TokenId {
    TokenId::new(id.index())
}

/// The lexer, and the warnings about it. A token that the lexer returns only at the end of its
/// text becomes the end of input in `grammar`.
pub(super) fn translate(
    from: LexerFile<'_>,
    grammar: &mut YaccFile,
    settings: &Settings,
) -> Result<(Lexer, Diagnostics), Diagnostics> {
    let mut messages = Vec::new();
    let source = read::decode(from.name, from.bytes, &mut messages)?;
    let is_unicode = Source::decode(from.name, from.bytes).is_ok();
    let encoding = if is_unicode { Encoding::Utf8 } else { Encoding::Latin1 };
    match flex::translate(source.text(), encoding, &tokens(grammar), settings, &mut messages) {
        Ok(lexer) => {
            for token in &lexer.end_tokens {
                grammar.symbols[SymbolId::new(token.index())].class = Class::End;
            }
            Ok((lexer, Diagnostics::new(&source, messages)))
        }
        Err(error) => Err(Diagnostics::new(&source, vec![error])),
    }
}

fn tokens(grammar: &YaccFile) -> Tokens {
    let mut tokens = Tokens { prefix: grammar.token_prefix.clone(), ..Tokens::default() };
    for (id, symbol) in grammar.symbols.iter() {
        tokens.with_value.extend(symbol.has_value.then(|| token(id)));
        match (&symbol.spelling, symbol.class) {
            (Spelling::Name(name), Class::End) => _ = tokens.by_name.insert(name.clone(), None),
            (Spelling::Name(name), Class::Token) => {
                tokens.by_name.insert(name.clone(), Some(token(id)));
            }
            (Spelling::Character(text), Class::Token) => {
                tokens.by_character.extend(text.parse::<char>().ok().map(|it| (it, token(id))));
            }
            _ => {}
        }
    }
    tokens
}

pub(super) fn declarations(grammar: &YaccFile, names: &Names) -> Vec<Declaration> {
    let terminals = grammar.symbols.iter().filter(|(_, symbol)| symbol.class == Class::Token);
    terminals
        .map(|(id, symbol)| Declaration {
            token: token(id),
            name: names.of(id).into(),
            details: write::details(symbol, names.of(id), names.literal(id)),
            comments: symbol.comments.clone(),
        })
        .collect()
}
