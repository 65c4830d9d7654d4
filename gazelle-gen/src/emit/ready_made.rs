//! `Recognize` and `Tree`: actions that users need not write.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, NodeNames, ident, outside};
use super::text_api::{made_type, one_or_pair};
use crate::syntax::Modifier;

/// What tells the two apart.
#[derive(Clone)]
struct Flavour<'a> {
    /// Its type, with the lifetime of the text if it has one.
    this: TokenStream,
    terminal_type: TokenStream,
    node_type: &'a dyn Fn(&NodeNames<'_>) -> TokenStream,
    /// A terminal's value, unless that is its text.
    lexed: Option<TokenStream>,
    inserted: TokenStream,
}

pub(super) fn items(names: &Names<'_>) -> TokenStream {
    // Asking for a path imports it, which only a grammar that has values should do.
    let has_values = names.terminal_is_generic() || !names.nodes.is_empty();
    let ignore = if has_values { names.path(outside::IGNORE) } else { quote!() };
    let this = ident("Self");
    let recognize = Flavour {
        this: quote!(Recognize),
        terminal_type: ignore.clone(),
        node_type: &|_| ignore.clone(),
        lexed: Some(ignore.clone()),
        inserted: ignore.clone(),
    };
    let boxed = |node: &NodeNames<'_>| {
        let applied = node.applied(&this);
        let subtree = node.is_generic.then(|| names.path(outside::SUBTREE));
        subtree.map_or(applied.clone(), |subtree| quote!(#subtree<#applied>))
    };
    let tree = Flavour {
        this: quote!(Tree<'t>),
        terminal_type: quote!(&'t str),
        node_type: &boxed,
        lexed: None,
        inserted: quote!(""),
    };
    let (recognize_docs, tree_docs) = (
        " Actions that build nothing, to check syntax alone.",
        " Actions that build the tree of nodes, with their text for terminals' values.",
    );
    let [recognize_struct, tree_struct] = declarations(names);
    let lifetime = quote!(<'t>);
    let tree_types = if names.terminal_is_generic() {
        types(names, &tree, Some(&lifetime))
    } else {
        types(names, &Flavour { this: quote!(Tree<'_>), ..tree.clone() }, None)
    };
    let (recognize_types, recognize_lex, tree_lex) =
        (types(names, &recognize, None), lex(names, &recognize), lex(names, &tree));
    quote! {
        #[doc = #recognize_docs]
        #recognize_struct
        #recognize_types
        #recognize_lex

        #[doc = #tree_docs]
        #tree_struct
        #tree_types
        #tree_lex
    }
}

pub(super) fn lexes_operators(names: &Names<'_>) -> bool {
    names
        .terminals
        .iter()
        .any(|terminal| terminal.method.is_some() && terminal.brings == Some(Modifier::Prec))
}

fn declarations(names: &Names<'_>) -> [TokenStream; 2] {
    let phantom = names.path(outside::PHANTOM);
    if !lexes_operators(names) {
        let constructor = |this: TokenStream, value: TokenStream| quote!(impl #this { #[doc = " The actions."] #[must_use] pub const fn new() -> Self { #value } });
        let (new_recognize, new_tree) = (
            constructor(quote!(Recognize), quote!(Self)),
            constructor(quote!(Tree<'_>), quote!(Self(#phantom))),
        );
        return [
            quote!(#[derive(Clone, Copy, Debug, Default)] pub struct Recognize; #new_recognize),
            quote!(#[derive(Clone, Copy, Debug, Default)] pub struct Tree<'t>(#phantom<&'t str>); #new_tree),
        ];
    }
    let (function, precedence) = (names.path(outside::FN), names.path(outside::PRECEDENCE));
    let constructor = |this: TokenStream, marker: TokenStream| {
        quote! {
            impl #this {
                /// The actions, with the precedence of each operator by its text.
                pub fn new<F: #function(&str) -> #precedence + 'static>(precedence: F) -> Self {
                    Self(format2::Operators::new(precedence) #marker)
                }
            }
        }
    };
    let (new_recognize, new_tree) = (
        constructor(quote!(Recognize), quote!()),
        constructor(quote!(Tree<'_>), quote!(, #phantom)),
    );
    [
        quote!(#[derive(Debug)] pub struct Recognize(format2::Operators); #new_recognize),
        quote!(#[derive(Debug)] pub struct Tree<'t>(format2::Operators, #phantom<&'t str>); #new_tree),
    ]
}

fn types(names: &Names<'_>, flavour: &Flavour<'_>, generics: Option<&TokenStream>) -> TokenStream {
    let Flavour { this, terminal_type, inserted, .. } = flavour;
    let parse_error = names.path(outside::PARSE_ERROR);
    let terminals = names.terminals.iter().filter_map(|terminal| terminal.value.as_ref());
    let nodes = names.nodes.values().map(|node| {
        let (name, value) = (&node.name, (flavour.node_type)(node));
        quote!(type #name = #value;)
    });
    let arms: Vec<TokenStream> = (names.terminals.iter().filter(|terminal| terminal.has_fields()))
        .map(|terminal| {
            let variant = &terminal.variant;
            let brought = terminal.brings.map(|modifier| neutral(names, modifier));
            let fields = terminal.value.iter().map(|_| inserted).chain(&brought);
            quote!(TerminalKind::#variant => Some(Terminal::#variant(#(#fields),*)),)
        })
        .collect();
    let missing = (!arms.is_empty()).then(|| {
        let (option, terminal) = (names.path(outside::OPTION), names.terminal_type(&ident("Self")));
        let others =
            (arms.len() < names.terminals.len()).then(|| quote!(_ => Terminal::from_kind(kind),));
        quote! {
            #[inline]
            fn missing(&mut self, kind: TerminalKind) -> #option<#terminal> {
                match kind { #(#arms)* #others }
            }
        }
    });
    quote! {
        impl #generics Types for #this {
            type Error = #parse_error;
            #(type #terminals = #terminal_type;)*
            #(#nodes)*
            #missing
        }
    }
}

/// What a token brings where nothing says otherwise.
fn neutral(names: &Names<'_>, modifier: Modifier) -> TokenStream {
    let brought = names.brought_type(modifier);
    if modifier == Modifier::Prec { quote!(#brought::Left(0)) } else { quote!(#brought::Shift) }
}

fn lex(names: &Names<'_>, flavour: &Flavour<'_>) -> Option<TokenStream> {
    let methods = names.terminals.iter().filter_map(|terminal| {
        let (method, made, result) = (terminal.method.as_ref()?, made_type(names, terminal), names.path(outside::RESULT));
        let is_operator = terminal.brings == Some(Modifier::Prec);
        let text = ident(if is_operator || terminal.value.is_some() && flavour.lexed.is_none() { "text" } else { "_text" });
        let value = terminal.value.as_ref().map(|_| flavour.lexed.clone().unwrap_or_else(|| quote!(text)));
        let brought = terminal.brings.map(|modifier| if is_operator { quote!(self.0.precedence(text)) } else { neutral(names, modifier) });
        let body = one_or_pair(value, brought);
        Some(quote!(#[inline] fn #method(&mut self, #text: &'t str) -> #result<#made, Self::Error> { Ok(#body) }))
    });
    let (this, methods): (_, Vec<_>) = (&flavour.this, methods.collect());
    let header = if methods.is_empty() && flavour.lexed.is_some() {
        quote!(impl Lex<'_>)
    } else {
        quote!(impl<'t> Lex<'t>)
    };
    names.grammar.has_patterns().then(|| quote!(#header for #this { #(#methods)* }))
}
