//! `Lex`, `parse` and `Lexer`, for a grammar with patterns.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, TerminalNames, outside};
use super::{lints, terminals};

pub(super) fn items(names: &Names<'_>, is_modal: bool) -> TokenStream {
    if !names.grammar.has_patterns() {
        return quote!();
    }
    let a = &names.parameter;
    let [iterator, lexeme, option, parse_error, recovered, result] = [
        outside::ITERATOR,
        outside::LEXEME,
        outside::OPTION,
        outside::PARSE_ERROR,
        outside::RECOVERED,
        outside::RESULT,
    ]
    .map(|item| names.path(item));
    let methods = names.terminals.iter().filter_map(|terminal| {
        let method = terminal.method.as_ref()?;
        let (docs, allow, made) = (format!(" Reads {}.", terminals::summary(terminal)), lints::for_method(&method.to_string()), made_type(names, terminal));
        Some(quote!(#[doc = #docs] #allow fn #method(&mut self, text: &'t str) -> #result<#made, Self::Error>;))
    });
    let output = names.output(names.grammar.starts[0].rule);
    let lexer = if is_modal { quote!(format2::ModalLexer) } else { quote!(format2::Lexer) };
    let inner = quote!(#lexer<'t, TerminalKind, tables::Dfa>);
    // This is how `Recovering::next_lexeme` gets at the runtime's lexer.
    let as_mut = is_modal.then(|| {
        let as_mut = names.path(outside::AS_MUT);
        quote! {
            #[doc(hidden)]
            impl<'t> #as_mut<#inner> for Lexer<'t> {
                fn as_mut(&mut self) -> &mut #inner {
                    &mut self.0
                }
            }
        }
    });
    quote! {
        /// Makes what tokens carry from their text.
        pub trait Lex<'t>: Types {
            #(#methods)*

            /// Called before each token is read, with its range.
            fn set_lexeme_range(&mut self, _start: usize, _end: usize) {}
        }

        /// Parses the whole of `text`, and stops at the first error.
        pub fn parse<'t, #a: Actions + Lex<'t>>(text: &'t str, actions: &mut #a) -> #result<#output, #a::Error> {
            Parser::new().parse(text, actions)
        }

        /// Parses the whole of `text`, and repairs its syntax errors. Only the actions can make it fail.
        pub fn parse_recovering<'t, #a: Actions + Lex<'t>>(text: &'t str, actions: &mut #a) -> #result<#recovered<#output>, #a::Error> {
            Parser::new().recovering().parse(text, actions)
        }

        /// The tokens of a text. After an error it goes on after the text that did not lex.
        #[derive(Clone, Debug)]
        pub struct Lexer<'t>(#inner);

        impl<'t> Lexer<'t> {
            /// A lexer at the start of `text`, or after its byte-order mark.
            #[must_use]
            pub fn new(text: &'t str) -> Self {
                Self(#lexer::new(tables::Dfa::NEW, text))
            }

            /// The text that has not been lexed.
            #[must_use]
            pub fn remainder(&self) -> &'t str {
                self.0.remainder()
            }

            /// The byte offset at which the remainder starts.
            #[must_use]
            pub fn offset(&self) -> usize {
                self.0.offset()
            }

            /// Passes over `bytes` that were lexed by hand. It panics unless they end on a character.
            pub fn bump(&mut self, bytes: usize) {
                self.0.bump(bytes);
            }
        }

        impl<'t> #iterator for Lexer<'t> {
            type Item = #result<#lexeme<'t, TerminalKind>, #parse_error>;

            #[inline(always)]
            fn next(&mut self) -> #option<Self::Item> {
                self.0.next()
            }
        }

        #as_mut
    }
}

/// What a terminal's method in `Lex` makes.
pub(super) fn made_type(names: &Names<'_>, terminal: &TerminalNames<'_>) -> TokenStream {
    one_or_pair(
        terminal.value.as_ref().map(|value| quote!(Self::#value)),
        terminal.brings.map(|modifier| names.brought_type(modifier)),
    )
}

pub(super) fn one_or_pair(value: Option<TokenStream>, brought: Option<TokenStream>) -> TokenStream {
    match (value, brought) {
        (Some(value), Some(brought)) => quote!((#value, #brought)),
        (value, brought) => quote!(#value #brought),
    }
}
