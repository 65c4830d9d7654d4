//! The node types of a tree, and their `range` methods.

use proc_macro2::TokenStream;
use quote::quote;

use super::shape::VariantShape;
use super::spelling::{SPAN, Scope, named_value};
use crate::emit::names::{Names, ident, outside};
use crate::emit::{Derive, docs, lints, nodes};
use crate::grammar::NodeId;

pub(super) fn types(scope: &Scope<'_>) -> TokenStream {
    scope.tree.nodes.ids().map(|id| node_type(scope, id)).collect()
}

/// The line that explains a missing feature of the runtime, in a module that needs it.
pub(super) fn serde_check(names: &Names<'_>) -> &'static str {
    if names.is_serialized { "gazelle_runtime::format2::ast::require_serde!();\n\n" } else { "" }
}

fn node_type(scope: &Scope<'_>, id: NodeId) -> TokenStream {
    let (names, node) = (scope.tree.names, &scope.tree.nodes[id]);
    let grammar = names.grammar;
    let (derives, this) = (derives(scope, id), scope.tree.node_type(id, &quote!('t)));
    let values = node.variants.iter().flat_map(|it| &it.declared.fields).map(|it| &it.value);
    let labels: Vec<&str> = node.variants.iter().map(|variant| variant.declared.name).collect();
    let allow = lints::for_enum(&grammar.nodes[id].name, &labels, values);
    let mut written = nodes::written_docs(names, id);
    if let ([only], true) = (&node.variants[..], node.is_struct) {
        let (more, summary) = nodes::variant_docs(grammar, only.declared);
        written.extend((!written.is_empty() && !more.is_empty()).then(String::new));
        written.extend(more);
        let (docs, fields) = (docs::attributes(&written, &summary), fields(scope, id, only));
        let end = (!only.has_named_fields()).then(|| quote!(;));
        return quote!(#docs #derives #allow pub struct #this #fields #end);
    }
    let variants = node.variants.iter().map(|variant| {
        let (written, summary) = nodes::variant_docs(grammar, variant.declared);
        let (docs, name) = (docs::attributes(&written, &summary), ident(variant.declared.name));
        let fields = fields(scope, id, variant);
        quote!(#docs #name #fields)
    });
    let docs = docs::attributes(&written, &format!("A node of {}.", nodes::rule_list(names, id)));
    quote!(#docs #derives #allow pub enum #this { #(#variants,)* })
}

fn derives(scope: &Scope<'_>, id: NodeId) -> TokenStream {
    let (names, is_copy) = (scope.tree.names, !scope.tree.nodes[id].owns_memory);
    let clone = (is_copy || names.derives.contains(&Derive::Clone)).then_some("Clone");
    let others = names.derives.iter().filter(|&&it| it != Derive::Clone).map(|it| it.name());
    let traits = clone.into_iter().chain(is_copy.then_some("Copy")).chain(["Debug"]).chain(others);
    let traits = traits.map(ident);
    let serialize = names.is_serialized.then(|| {
        quote! {
            #[derive(gazelle_runtime::format2::ast::serde::Serialize)]
            #[serde(crate = "gazelle_runtime::format2::ast::serde")]
        }
    });
    quote!(#[derive(#(#traits),*)] #serialize)
}

fn fields(scope: &Scope<'_>, id: NodeId, variant: &VariantShape<'_>) -> TokenStream {
    let visibility = scope.tree.nodes[id].is_struct.then(|| quote!(pub));
    let span = variant.has_span.then(|| scope.exported(SPAN));
    let types =
        variant.parts().map(|part| scope.part_type(part, &quote!('t), Some(id))).chain(span);
    if !variant.has_named_fields() {
        return quote!((#(#visibility #types),*));
    }
    let written = variant.declared.fields.iter().filter_map(|field| {
        let docs = nodes::field_docs(scope.tree.names.grammar, variant.declared, field);
        Some((ident(field.name.as_ref()?), docs))
    });
    let span = (variant.span_name(), docs::attributes(&[], "The text that the node covers."));
    let all = written.chain([span]).zip(types);
    let fields = all.map(|((name, docs), part)| quote!(#docs #visibility #name: #part));
    quote!({ #(#fields,)* })
}

pub(super) fn ranges(scope: &Scope<'_>) -> TokenStream {
    scope.tree.nodes.ids().map(|id| range(scope, id)).collect()
}

fn range(scope: &Scope<'_>, id: NodeId) -> TokenStream {
    let (tree, node) = (scope.tree, &scope.tree.nodes[id]);
    let pattern = |variant: &VariantShape<'_>| {
        let constructor = tree.constructor(id, variant, &quote!(Self));
        let fields = match (variant.has_span, variant.has_named_fields()) {
            (false, _) => variant.pattern(|_| true),
            (true, true) => {
                let span = named_value(&variant.span_name(), quote!(span));
                quote!({ #span, .. })
            }
            (true, false) if variant.fields.is_empty() => quote!((span)),
            (true, false) => quote!((.., span)),
        };
        quote!(#constructor #fields)
    };
    let (with_span, wrappers): (Vec<_>, Vec<_>) = node.variants.iter().partition(|it| it.has_span);
    let with_span: Vec<TokenStream> = with_span.into_iter().map(pattern).collect();
    let first = (!with_span.is_empty()).then(|| (quote!(#(#with_span)|*), ident("span")));
    let others = wrappers.into_iter().map(|it| (pattern(it), VariantShape::variable(0)));
    let (patterns, holders): (Vec<_>, Vec<_>) = first.into_iter().chain(others).unzip();
    let body = match node.variants.len() {
        0 => quote!(match *self {}),
        1 => quote!(#(let #patterns = self; #holders.range())*),
        _ => quote!(match self { #(#patterns => #holders.range(),)* }),
    };
    let (this, range) = (tree.node_type(id, &quote!('_)), scope.path(outside::RANGE));
    // A box cannot be looked into by a `const fn`, and Clippy asks for one wherever it is possible.
    let constant = node.has_constant_range.then(|| quote!(const));
    quote! {
        impl #this {
            /// The bytes of the text that the node covers.
            #[must_use]
            pub #constant fn range(&self) -> #range<usize> { #body }
        }
    }
}
