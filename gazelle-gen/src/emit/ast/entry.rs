//! The ways to get a tree: `parse`, `parse_recovering` and `Actions`.

use proc_macro2::TokenStream;
use quote::quote;

use super::shape::Part;
use super::spelling::Scope;
use crate::emit::names::{Names, StartNames, ident, outside};
use crate::emit::{docs, ready_made};
use crate::grammar::names::{Numbering, snake};

/// The `//!` lines of `ast.rs`.
pub(super) fn docs(names: &Names<'_>) -> String {
    let start = if names.grammar.has_patterns() {
        "//! [`parse`] makes one from a text, and [`visit::Visit`] walks it.\n"
    } else {
        "//! The grammar has no patterns, so there is no `parse` here. Push your own tokens into a parser\n\
         //! with these [`Actions`], and its `finish` returns the tree. [`visit::Visit`] walks it.\n"
    };
    format!("//! A syntax tree, in which every node and token knows its range.\n//!\n{start}")
}

pub(super) fn items(scope: &Scope<'_>) -> TokenStream {
    let names = scope.tree.names;
    let mut functions = Numbering::default();
    let starts = names.starts.iter().enumerate().filter(|_| names.grammar.has_patterns());
    let parsers = starts.map(|(index, start)| {
        let stem = snake(&names.grammar.rules[start.rule].stem);
        let plain =
            if index == 0 { "parse".into() } else { format!("parse_{}", stem.trim_matches('_')) };
        let plain = functions.unique(&plain);
        let recovering = functions.unique(&format!("{plain}_recovering"));
        parse_functions(scope, start, [&plain, &recovering])
    });
    parsers.chain([actions(scope)]).collect()
}

/// The type parameter of a precedence function with its bound, and its name alone.
fn precedence_type(scope: &Scope<'_>) -> (TokenStream, TokenStream) {
    let is_taken = scope.tree.names.nodes.values().any(|node| node.name == "F");
    let name = ident(if is_taken { "F_" } else { "F" });
    let (function, precedence) = (scope.path(outside::FN), scope.path(outside::PRECEDENCE));
    (quote!(#name: #function(&str) -> #precedence + 'static), quote!(#name))
}

fn parse_functions(scope: &Scope<'_>, start: &StartNames, functions: [&str; 2]) -> TokenStream {
    let names = scope.tree.names;
    let ([plain, recovering], parser) = (functions.map(ident), ident(&start.parser));
    let rule = docs::code(&names.grammar.rules[start.rule].name);
    let root = Part::of(names.start_value(start.rule));
    let output = scope.part_type(&root, &quote!('_), None);
    let [parse_error, recovered, result, format] =
        [outside::PARSE_ERROR, outside::RECOVERED, outside::RESULT, outside::FORMAT]
            .map(|item| scope.path(item));

    let (mut generics, mut parameter, mut argument, mut note) = (None, None, None, "");
    if ready_made::lexes_operators(names) {
        let (bounded, name) = precedence_type(scope);
        (generics, parameter) = (Some(quote!(<#bounded>)), Some(quote!(, precedence: #name)));
        argument = Some(quote!(precedence));
        note = "\n\n`precedence` gives that of each operator, by its text.";
    }
    let documented = |how: &str| {
        docs::attributes(&[], &format!("Parses the whole of `text` as {rule}, and {how}.{note}"))
    };
    let (plain_docs, recovering_docs) =
        (documented("stops at the first error"), documented("repairs its syntax errors"));
    let hold = root.needs_holding().then(|| quote!(.map(#format::ast::hold)));
    quote! {
        #plain_docs
        pub fn #plain #generics(text: &str #parameter) -> #result<#output, #parse_error> {
            #format::ast::check_length(text.len())?;
            super::#parser::new().parse(text, &mut Actions::new(#argument)) #hold
        }

        #recovering_docs
        #[must_use]
        pub fn #recovering #generics(text: &str #parameter) -> #recovered<#output> {
            let mut parser = super::#parser::new().recovering();
            #format::ast::recovered(text, || parser.parse(text, &mut Actions::new(#argument)))
        }
    }
}

fn actions(scope: &Scope<'_>) -> TokenStream {
    let (phantom, range) = (scope.path(outside::PHANTOM), scope.path(outside::RANGE));
    let (derives, field, constructor) = if ready_made::lexes_operators(scope.tree.names) {
        let (bounded, name) = precedence_type(scope);
        let format = scope.path(outside::FORMAT);
        let operators = quote!(#format::Operators);
        let constructor = quote! {
            /// The actions, with the precedence of each operator by its text.
            pub fn new<#bounded>(precedence: #name) -> Self {
                Self { range: 0..0, operators: #operators::new(precedence), text: #phantom }
            }
        };
        let field = quote!(#[doc = " The precedence function."] pub(super) operators: #operators,);
        (quote!(Debug), field, constructor)
    } else {
        let constructor = quote! {
            /// The actions.
            #[must_use]
            pub const fn new() -> Self {
                Self { range: 0..0, text: #phantom }
            }
        };
        (quote!(Clone, Debug, Default), quote!(), constructor)
    };
    quote! {
        /// The actions that build this tree, for a parser that you make or feed yourself.
        #[derive(#derives)]
        pub struct Actions<'t> {
            /// The range of the node or token that is made next.
            pub(super) range: #range<usize>,
            #field
            /// Tokens borrow the text.
            text: #phantom<&'t str>,
        }

        impl Actions<'_> { #constructor }
    }
}
