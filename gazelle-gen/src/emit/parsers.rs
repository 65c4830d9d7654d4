//! A parser for each start rule.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, StartNames, ident, outside};
use super::{Derive, docs};

pub(super) fn items(names: &Names<'_>, is_modal: bool) -> TokenStream {
    names.starts.iter().map(|start| parser(names, start, is_modal)).collect()
}

fn parser(names: &Names<'_>, start: &StartNames, is_modal: bool) -> TokenStream {
    let name = &start.parser;
    let (a, parser) = (&names.parameter, ident(name));
    let rule = &names.grammar.rules[start.rule];
    let summary = format!(
        "A push parser for {}.\n\nA refused token changes nothing, so another can be pushed in its place.",
        docs::code(&rule.name)
    );
    let docs = docs::attributes(&[], &summary);
    let start_constant = ident(&start.constant);
    let output = &names.output(start.rule);
    let stack = names.stack(names.start_value(start.rule));
    let terminal = names.terminal_type(a);
    let [debug, default, push_parser, range, recovering, result, vec] = [
        outside::DEBUG,
        outside::DEFAULT,
        outside::PUSH_PARSER,
        outside::RANGE,
        outside::RECOVERING,
        outside::RESULT,
        outside::VEC,
    ]
    .map(|item| names.path(item));
    // Clippy asks for this only where it can see that no value changes behind a shared reference.
    let must_use = (!names.holds_generic_values()).then(|| quote!(#[must_use]));
    let from_text = names.grammar.has_patterns().then(|| text_methods(names, output, is_modal));
    let for_forks = names.grammar.asks_for_forks().then(|| {
        quote! {
            /// Limits the graph of a fork to this many entries, instead of 2,000,000.
            #[must_use]
            pub fn with_max_fork_size(self, max_size: usize) -> Self {
                Self(self.0.with_max_fork_size(max_size))
            }

            /// Whether several parses are alive, so that actions lag behind the tokens.
            pub fn is_forked(&self) -> bool {
                self.0.is_forked()
            }
        }
    });
    let clone = names.derives.contains(&Derive::Clone).then(|| {
        let clone = names.path(outside::CLONE);
        quote! {
            impl<#a: Types> #clone for #parser<#a> {
                fn clone(&self) -> Self {
                    Self(self.0.clone())
                }
            }
        }
    });
    quote! {
        #docs
        pub struct #parser<#a: Types>(format2::Driver<reduce::Values<#a>>);

        impl<#a: Types> #parser<#a> {
            /// A parser that has read nothing.
            #[must_use]
            pub fn new() -> Self {
                Self(format2::Driver::new(reduce::Values::new(), tables::start::#start_constant))
            }

            /// Limits the stack to this many symbols, instead of 10,000.
            #[must_use]
            pub fn with_max_depth(self, max_depth: usize) -> Self {
                Self(self.0.with_max_depth(max_depth))
            }

            #for_forks

            /// Takes a token, and runs the actions that are now due. Ranges count tokens, not bytes.
            #[inline]
            pub fn push(&mut self, token: #terminal, actions: &mut #a) -> #result<(), #a::Error> where #a: Actions {
                self.0.push(token, self.0.next_range(), actions)
            }

            /// Takes a token with its range, and runs the actions that are now due.
            #[inline]
            pub fn push_at(&mut self, token: #terminal, range: #range<usize>, actions: &mut #a) -> #result<(), #a::Error> where #a: Actions {
                self.0.push(token, range, actions)
            }

            /// Ends the input. The parser is then ready for a new one, or unchanged if the end is refused.
            pub fn finish(&mut self, actions: &mut #a) -> #result<#output, #a::Error> where #a: Actions {
                self.0.finish(actions, Self::output)
            }

            #from_text

            /// This parser, repairing syntax errors instead of returning them.
            #must_use
            pub fn recovering(self) -> #recovering<Self> where #a: Actions {
                #recovering::new(self)
            }

            /// Whether `token` would be taken.
            #must_use
            pub fn accepts(&self, token: &#terminal) -> bool {
                self.0.accepts(token)
            }

            /// The terminals of which some token would be taken.
            #must_use
            pub fn expected(&self) -> #vec<TerminalKind> {
                self.0.expected()
            }

            /// Whether the input may end here.
            #must_use
            pub fn is_complete(&self) -> bool {
                self.0.is_complete()
            }

            /// Whether an action has failed, so that nothing is taken until [`reset`](Self::reset).
            #must_use
            pub fn is_failed(&self) -> bool {
                self.0.is_failed()
            }

            /// Drops all that was read.
            pub fn reset(&mut self) {
                self.0.reset();
            }

            /// Takes the value of the start rule.
            fn output(values: &mut reduce::Values<#a>) -> #output {
                values.#stack.pop()
            }
        }

        impl<#a: Types> #default for #parser<#a> {
            fn default() -> Self {
                Self::new()
            }
        }

        #clone

        impl<#a: Types> #debug for #parser<#a> {
            fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                formatter.debug_struct(#name).finish_non_exhaustive()
            }
        }

        impl<#a: Actions> #push_parser for #parser<#a> {
            type Terminal = #terminal;
            type Actions = #a;
            type Error = #a::Error;
            type Output = #output;
            type Values = reduce::Values<#a>;

            fn driver(&mut self) -> &mut format2::Driver<Self::Values> {
                &mut self.0
            }

            fn output(values: &mut Self::Values) -> Self::Output {
                Self::output(values)
            }
        }
    }
}

fn text_methods(names: &Names<'_>, output: &TokenStream, is_modal: bool) -> TokenStream {
    let (a, lexeme, result) =
        (&names.parameter, names.path(outside::LEXEME), names.path(outside::RESULT));
    let (stream, parse) =
        (names.path(outside::STREAM), ident(if is_modal { "parse_modal" } else { "parse" }));
    let next_lexeme = is_modal.then(|| {
        let (option, parse_error) = (names.path(outside::OPTION), names.path(outside::PARSE_ERROR));
        quote! {
            /// The next token of `lexer`. A contextual terminal takes part only if it would be taken.
            #[inline]
            pub fn next_lexeme<'t>(&mut self, lexer: &mut Lexer<'t>) -> #option<#result<#lexeme<'t, TerminalKind>, #parse_error>> {
                self.0.next_lexeme(&mut lexer.0)
            }
        }
    });
    quote! {
        #next_lexeme

        /// Takes a token from the [`Lexer`]. If it is refused, its `fallback` is tried instead.
        #[inline]
        pub fn push_lexeme<'t>(&mut self, lexeme: #lexeme<'t, TerminalKind>, actions: &mut #a) -> #result<(), #a::Error> where #a: Actions + Lex<'t> {
            self.0.push_lexeme(lexeme, actions)
        }

        /// Parses the whole of `text`, from a fresh start.
        pub fn parse<'t>(&mut self, text: &'t str, actions: &mut #a) -> #result<#output, #a::Error> where #a: Actions + Lex<'t> {
            self.0.#parse(text, actions, Self::output)
        }

        /// This parser, taking its text as bytes in pieces.
        #[must_use]
        pub fn stream(self) -> #stream<Self> where #a: Actions {
            #stream::new(self)
        }
    }
}
