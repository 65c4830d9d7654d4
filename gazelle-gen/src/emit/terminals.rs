//! `Terminal` and `TerminalKind`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::{Names, TerminalNames, outside};
use super::{docs, lints};

pub(super) fn enums(names: &Names<'_>) -> TokenStream {
    let a = &names.parameter;
    let variants = names.terminals.iter().map(|terminal| {
        let (docs, variant) =
            (docs::attributes(&terminal.declared.docs, &summary(terminal)), &terminal.variant);
        let value = terminal.value.iter().map(|value| quote!(#a::#value));
        let fields = value.chain(terminal.brings.map(|modifier| names.brought_type(modifier)));
        if terminal.has_fields() {
            quote!(#docs #variant(#(#fields),*))
        } else {
            quote!(#docs #variant)
        }
    });
    let kinds = names.terminals.iter().map(|terminal| {
        let (docs, variant) = (docs::attributes(&[], &summary(terminal)), &terminal.variant);
        quote!(#docs #variant)
    });
    let spelled: Vec<String> =
        names.terminals.iter().map(|terminal| terminal.variant.to_string()).collect();
    let allow = |name| {
        lints::for_enum(name, &spelled.iter().map(String::as_str).collect::<Vec<_>>(), [].iter())
    };
    let (allow_terminal, allow_kind) = (allow("Terminal"), allow("TerminalKind"));
    let (derive, generics) = if names.terminal_is_generic() {
        (quote!(), quote!(<#a: Types>))
    } else {
        (quote!(#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]), quote!())
    };
    quote! {
        /// A token, with what it carries.
        #derive
        #allow_terminal
        pub enum Terminal #generics { #(#variants,)* }

        /// A terminal, without what its tokens carry.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #allow_kind
        pub enum TerminalKind { #(#kinds,)* }
    }
}

pub(super) fn summary(terminal: &TerminalNames<'_>) -> String {
    let declared = terminal.declared;
    docs::code(
        &declared.show_spellings().map_or_else(
            || declared.name.clone(),
            |pattern| format!("{} = {pattern}", declared.name),
        ),
    )
}

pub(super) fn methods(names: &Names<'_>) -> TokenStream {
    let (a, option) = (&names.parameter, names.path(outside::OPTION));
    let generics = names.terminal_is_generic().then(|| quote!(<#a: Types>));
    let terminal_type = names.terminal_type(a);
    let kinds = names.terminals.iter().map(|terminal| {
        let (variant, fields) = (&terminal.variant, terminal.has_fields().then(|| quote!((..))));
        quote!(Self::#variant #fields => TerminalKind::#variant)
    });
    let bare: Vec<_> = names
        .terminals
        .iter()
        .filter(|terminal| !terminal.has_fields())
        .map(|terminal| &terminal.variant)
        .collect();
    let others = (bare.len() < names.terminals.len()).then(|| quote!(_ => None,));
    let (kind, from_kind) = if bare.is_empty() {
        (quote!(_kind), quote!(None))
    } else {
        (quote!(kind), quote!(match kind { #(TerminalKind::#bare => Some(Self::#bare),)* #others }))
    };
    let count = Literal::usize_unsuffixed(names.terminals.len());
    let all = names.terminals.iter().map(|terminal| &terminal.variant);
    quote! {
        impl #generics #terminal_type {
            /// The token's terminal.
            #[inline]
            #[must_use]
            pub const fn kind(&self) -> TerminalKind {
                match *self { #(#kinds,)* }
            }

            /// The token of a terminal that carries nothing.
            #[inline]
            #[must_use]
            pub const fn from_kind(#kind: TerminalKind) -> #option<Self> {
                #from_kind
            }
        }

        impl TerminalKind {
            /// Every terminal, in the order of the grammar.
            pub const ALL: [Self; #count] = [#(Self::#all),*];

            /// The terminal's name in the grammar.
            #[must_use]
            pub fn name(self) -> &'static str {
                tables::PARSER.terminal_name(format2::Kind::id(self))
            }

            /// What messages call it: its display name, or its literal in quotes, or its name.
            #[must_use]
            pub fn display_name(self) -> &'static str {
                tables::PARSER.terminal_display_name(format2::Kind::id(self))
            }
        }
    }
}
