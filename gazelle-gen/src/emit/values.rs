//! `reduce.rs`: the stacks of values, and the runtime's traits for them.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::{imports, pretty};
use super::names::{FORKS_FIELD, Names, Outside, ident};
use super::rejoin::rejoin;
use super::text_api::one_or_pair;
use super::{Derive, arms, lints};
use crate::grammar::{Symbol, ValueType};
use crate::syntax::Modifier;

pub(super) const DOCS: &str = "\
//! The values of the symbols on the parser's stack, and what each reduction does to them.
//!
//! Each arm of `reduce` returns a `Shape`: how many symbols to pop, and the rule that they make.
";

pub(super) fn file(names: &Names<'_>) -> String {
    let has_patterns = names.grammar.has_patterns();
    let mut paths = vec![
        "core::ops::Range",
        "gazelle_runtime::Action",
        "gazelle_runtime::Node",
        "gazelle_runtime::format2::self",
        "gazelle_runtime::format2::Reduction",
        "gazelle_runtime::format2::Shape",
        "gazelle_runtime::format2::Stack",
        "gazelle_runtime::format2::TerminalId",
        "gazelle_runtime::format2::Token",
        "super::Actions",
        "super::Terminal",
        "super::TerminalKind",
        "super::Types",
        "super::tables::self",
        "super::tables::production",
        "super::tables::symbol",
    ];
    paths.extend(["gazelle_runtime::Lexeme", "super::Lex"].into_iter().filter(|_| has_patterns));
    let has_lists = names
        .grammar
        .rules
        .values()
        .any(|rule| rule.reachable && matches!(rule.value, Some(ValueType::Vec(_))));
    paths.extend(has_lists.then_some("gazelle_runtime::format2::Vec"));
    let from_text = has_patterns.then(|| from_text(names));
    let (declaration, reduce, values) = (declaration(names), arms::reduce(names), values(names));
    format!(
        "{}\n{}",
        imports(paths),
        rejoin(&pretty(quote!(#declaration #reduce #values #from_text)))
    )
}

fn declaration(names: &Names<'_>) -> TokenStream {
    let bare = |(Outside::Prelude(path) | Outside::Imported(path))| {
        let name = ident(path.rsplit("::").next().unwrap_or(path));
        quote!(#name)
    };
    let outputs: Vec<ValueType> = names
        .grammar
        .starts
        .iter()
        .filter_map(|start| names.grammar.value(Symbol::Rule(start.rule)))
        .collect();
    let fields = names.stacks.iter().map(|(value, field)| {
        let (visibility, value) = (
            outputs.contains(value).then(|| quote!(pub(super))),
            names.value_type(value, &ident("A"), &bare),
        );
        quote!(#visibility #field: Stack<#value>)
    });
    let allow = lints::allow(&[(
        names.stacks.iter().any(|(value, _)| lints::is_complex(value)),
        "type_complexity",
    )]);
    let stacks: Vec<_> = names.stacks.iter().map(|(_, field)| field).collect();
    let needs_marker = !names.holds_generic_values();
    let marker_field = needs_marker.then(|| quote!(actions: core::marker::PhantomData<fn() -> A>,));
    let marker = needs_marker.then(|| quote!(actions: core::marker::PhantomData,));
    let forks = names.grammar.asks_for_forks().then(|| ident(FORKS_FIELD));
    let (forks, terminal) = (forks.as_slice(), names.terminal_type(&ident("A")));
    let clone = names.derives.contains(&Derive::Clone).then(|| {
        quote! {
            impl<A: Types> Clone for Values<A> {
                fn clone(&self) -> Self {
                    Self { #(#stacks: self.#stacks.clone(),)* #(#forks: self.#forks.clone(),)* #marker }
                }
            }
        }
    });
    quote! {
        /// A stack for each type of value.
        #allow
        pub struct Values<A: Types> { #(#fields,)* #(#forks: format2::Forks<#terminal>,)* #marker_field }

        impl<A: Types> Values<A> {
            pub(super) const fn new() -> Self {
                Self { #(#stacks: Stack::EMPTY,)* #(#forks: format2::Forks::new(),)* #marker }
            }
        }

        impl<A: Types> core::fmt::Debug for Values<A> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Values").finish_non_exhaustive()
            }
        }

        #clone
    }
}

fn values(names: &Names<'_>) -> TokenStream {
    let terminal_type = names.terminal_type(&ident("A"));
    let bringing: Vec<TokenStream> = (names.terminals.iter())
        .filter_map(|terminal| {
            let (variant, value) = (&terminal.variant, terminal.value.as_ref().map(|_| quote!(_,)));
            let (brought, method) = if terminal.brings? == Modifier::Prec {
                ("precedence", "with_precedence")
            } else {
                ("resolution", "with_resolution")
            };
            let (brought, method) = (ident(brought), ident(method));
            Some(quote!(Terminal::#variant(#value #brought) => token.#method(#brought),))
        })
        .collect();
    let token = quote!(Token::new(format2::Kind::id(terminal.kind())));
    let others = (bringing.len() < names.terminals.len()).then(|| quote!(_ => token,));
    let token = if bringing.is_empty() {
        token
    } else {
        quote!(let token = #token; match *terminal { #(#bringing)* #others })
    };

    let keeping: Vec<(TokenStream, TokenStream)> =
        (names.terminals.iter().filter(|terminal| terminal.value.is_some()))
            .map(|terminal| {
                let (variant, brought, stack) = (
                    &terminal.variant,
                    terminal.brings.map(|_| quote!(, _)),
                    names.stack(&ValueType::Terminal(terminal.id)),
                );
                (quote!(Terminal::#variant(value #brought)), quote!(self.#stack.push(value)))
            })
            .collect();
    let shifted = ident(if keeping.is_empty() { "_terminal" } else { "terminal" });
    let shift = choose(&quote!(terminal), &keeping, keeping.len() == names.terminals.len());

    let discarding = names.symbol_constants.iter().filter_map(|(symbol, constant)| {
        let (constant, stack) = (ident(constant), names.stack(&names.grammar.value(*symbol)?));
        Some((quote!(symbol::#constant), quote!(self.#stack.discard())))
    });
    let discard = choose(&quote!(number), &discarding.collect::<Vec<_>>(), false);
    let id = if names.terminals.is_empty() {
        quote!(match self {})
    } else {
        quote!(TerminalId::new(TerminalId::FIRST_DECLARED.index() + self as usize))
    };
    let forks = names.grammar.asks_for_forks().then(|| {
        let field = ident(FORKS_FIELD);
        quote! {
            const MAY_FORK: bool = true;

            #[inline]
            fn forks(&self) -> Option<&format2::Forks<Self::Terminal>> {
                Some(&self.#field)
            }

            #[inline]
            fn forks_mut(&mut self) -> Option<&mut format2::Forks<Self::Terminal>> {
                Some(&mut self.#field)
            }
        }
    });
    let no_terminals = lints::for_no_terminals(names);
    quote! {
        #no_terminals
        impl<A: Types> format2::Values for Values<A> {
            type Table = format2::Tables;
            type TableRef = &'static format2::Tables;
            type Terminal = #terminal_type;
            #forks

            #[inline]
            fn table(&self) -> Self::TableRef {
                tables::PARSER
            }

            #[inline]
            fn token(terminal: &Self::Terminal) -> Token {
                #token
            }

            #[inline]
            fn shift(&mut self, #shifted: Self::Terminal, _range: Range<usize>) {
                #shift
            }

            fn discard(&mut self, number: usize) {
                #discard
            }

            fn clear(&mut self) {
                *self = Self::new();
            }
        }

        impl format2::Kind for TerminalKind {
            #[inline]
            fn id(self) -> TerminalId {
                #id
            }

            #[inline]
            fn from_id(id: TerminalId) -> Self {
                Self::ALL[id.index() - TerminalId::FIRST_DECLARED.index()]
            }
        }
    }
}

/// A `match` that does nothing in other cases, or what a person would write for one so short.
fn choose(
    subject: &TokenStream,
    arms: &[(TokenStream, TokenStream)],
    exhaustive: bool,
) -> TokenStream {
    match arms {
        [] => quote!(),
        [(pattern, action)] if exhaustive => quote!(let #pattern = #subject; #action;),
        [(pattern, action)] => quote!(if let #pattern = #subject { #action; }),
        _ => {
            let (arms, others) = (
                arms.iter().map(|(pattern, action)| quote!(#pattern => #action,)),
                (!exhaustive).then(|| quote!(_ => {})),
            );
            quote!(match #subject { #(#arms)* #others })
        }
    }
}

fn from_text(names: &Names<'_>) -> TokenStream {
    let arms = names.terminals.iter().map(|terminal| {
        let variant = &terminal.variant;
        let brought = terminal.brings.map(|modifier| if modifier == Modifier::Prec { quote!(precedence) } else { quote!(resolution) });
        let made = match (&terminal.method, terminal.value.as_ref().and(brought)) {
            (Some(method), None) => quote!(Lex::#method(actions, lexeme.text).map(Terminal::#variant)),
            (Some(method), brought) => {
                let pair = one_or_pair(Some(quote!(value)), brought);
                quote!({ let #pair = Lex::#method(actions, lexeme.text)?; Ok(Terminal::#variant #pair) })
            }
            (None, _) if terminal.has_fields() => quote!(Err(format2::without_pattern(lexeme).into())),
            (None, _) => quote!(Ok(Terminal::#variant)),
        };
        quote!(TerminalKind::#variant => #made,)
    });
    quote! {
        impl<'t, A: Actions + Lex<'t>> format2::FromText<'t> for Values<A> {
            type Kind = TerminalKind;
            type Dfa = tables::Dfa;

            #[inline]
            fn dfa(&self) -> Self::Dfa {
                tables::Dfa::NEW
            }

            #[inline]
            fn terminal(&self, lexeme: &Lexeme<'t, TerminalKind>, actions: &mut A) -> Result<Self::Terminal, A::Error> {
                Lex::set_lexeme_range(actions, lexeme.range.start, lexeme.range.end);
                match lexeme.kind { #(#arms)* }
            }
        }
    }
}
