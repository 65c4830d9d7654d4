//! Implementations to start from.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::layout::pretty;
use super::names::{Names, NodeNames, ident, lower_ident, outside, variant_body};
use super::text_api::{made_type, one_or_pair};
use super::{cycles, docs};
use crate::grammar::Grammar;
use crate::grammar::names::Numbering;
use crate::syntax::{self, Modifier};

/// `Types`, an `Action` for each node and `Lex`, for a grammar whose module is called `module`.
///
/// They compile and run as they are: terminals are `String`s, and every node is `()`. A comment marks
/// each node that would need a `Box` to be kept as it is.
pub fn scaffold(grammar: &Grammar, module: &str) -> String {
    let names = Names::new(grammar, Vec::new());
    let module = lower_ident(if syntax::is_name(module) { module } else { "grammar" });
    let terminals = names.terminals.iter().filter_map(|terminal| terminal.value.as_ref());
    let cycles = cycles::find(&names);
    let nodes = names.nodes.iter().map(|(id, NodeNames { name, .. })| {
        let advice =
            cycles[id].map(|next| cycles::advice(&names, id, next, &format!("{module}::{name}")));
        let docs = docs::attributes(&[], &advice.unwrap_or_default());
        quote!(#docs type #name = ();)
    });
    let actions = names.nodes.values().map(|node| action(&names, &module, node));
    let methods: Vec<TokenStream> = (names.terminals.iter())
        .filter_map(|terminal| {
            let (method, made) = (terminal.method.as_ref()?, made_type(&names, terminal));
            let text = ident(if terminal.value.is_some() { "text" } else { "_text" });
            let brought = terminal.brings.map(|modifier| (names.brought_type(modifier), modifier));
            let brought = brought.map(|(name, modifier)| if modifier == Modifier::Prec { quote!(#name::Left(1)) } else { quote!(#name::Shift) });
            let body = one_or_pair(terminal.value.as_ref().map(|_| quote!(text.to_owned())), brought);
            Some(quote!(fn #method(&mut self, #text: &str) -> Result<#made, Self::Error> { Ok(#body) }))
        })
        .collect();
    let lex = grammar
        .has_patterns()
        .then(|| quote!(impl #module::Lex<'_> for MyActions { #(#methods)* }));
    let parse_error = names.path(outside::PARSE_ERROR);
    let actions = actions.map(|(node, body)| {
        let action_trait = names.path(outside::ACTION);
        quote! {
            impl #action_trait<#node> for MyActions {
                fn build(&mut self, node: #node) -> Result<(), #parse_error> { #body }
            }
        }
    });
    let ambiguous = grammar.asks_for_forks().then(|| {
        quote! {
            /// Called for each range with several parses that weights do not choose between.
            fn ambiguous(&mut self, _start: usize, _end: usize) -> Result<(), Self::Error> {
                Ok(())
            }
        }
    });
    let items = pretty(quote! {
        struct MyActions;

        impl #module::Types for MyActions {
            type Error = #parse_error;
            #(type #terminals = String;)*
            #(#nodes)*
            #ambiguous
        }

        #(#actions)*
        #lex
    });
    format!("{}\n{items}", names.imports())
}

/// The node's type, and the body of its action.
fn action(names: &Names<'_>, module: &Ident, node: &NodeNames<'_>) -> (TokenStream, TokenStream) {
    let (name, applied) = (&node.name, node.applied(&ident("Self")));
    let arms = node.variants.iter().map(|variant| {
        let mut numbering = Numbering::default();
        let fields = variant.fields.iter().map(|field| {
            if field.name.is_some() {
                return (&field.name, quote!(_));
            }
            let words = names.value_words(&field.value);
            let variable = ident(&format!("_{}", numbering.unique(words.trim_start_matches('_'))));
            (&field.name, quote!(#variable))
        });
        let (variant, fields) = (ident(variant.name), variant_body(fields));
        quote!(#module::#name::#variant #fields => Ok(()),)
    });
    (quote!(#module::#applied), quote!(match node { #(#arms)* }))
}
