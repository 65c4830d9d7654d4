//! The node enums, `Types` and `Actions`.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, NodeNames, ident, letter, outside};
use super::{Derive, ast, cycles, docs, lints, terminals};
use crate::grammar::fields::{Field, Variant};
use crate::grammar::{Grammar, NodeId, ValueType};
use crate::index::Set;

pub(super) fn enums(names: &Names<'_>) -> TokenStream {
    cycles::find(names).iter().map(|(node, &next)| node_enum(names, node, next)).collect()
}

fn node_enum(names: &Names<'_>, id: NodeId, next_on_cycle: Option<NodeId>) -> TokenStream {
    let (grammar, node, a) = (names.grammar, &names.nodes[id], &names.parameter);
    let written = written_docs(names, id);
    let mut summary = format!("A node of {}.", rule_list(names, id));
    if let Some(next) = next_on_cycle {
        _ = write!(summary, " {}", cycles::advice(names, id, next, &node.name.to_string()));
    }
    let docs = docs::attributes(&written, &summary);
    let variants = node.variants.iter().map(|variant| declaration(names, variant));
    let fields = || node.variants.iter().flat_map(|it| &it.fields).map(|field| &field.value);
    let allow = lints::for_enum(
        &grammar.nodes[id].name,
        &node.variants.iter().map(|variant| variant.name).collect::<Vec<_>>(),
        fields(),
    );
    let name = &node.name;
    if node.is_generic {
        return quote!(#docs #allow pub enum #name<#a: Types> { #(#variants,)* });
    }
    let copy = (!fields().any(|field| field.any(&|part| matches!(part, ValueType::Vec(_)))))
        .then(|| quote!(Copy,));
    quote!(#docs #[derive(Clone, #copy Debug, PartialEq, Eq, Hash)] #allow pub enum #name { #(#variants,)* })
}

/// The doc comments that the author gave a variant, and its alternatives as code.
pub(super) fn variant_docs(grammar: &Grammar, variant: &Variant<'_>) -> (Vec<String>, String) {
    // The uses of a template have the same comment, which is given once.
    let mut places = Set::default();
    let alternatives = variant.alternatives.iter().map(|&id| &grammar.alternatives[id]);
    let written: Vec<Vec<String>> = alternatives
        .filter(|alternative| !alternative.docs.is_empty() && places.insert(alternative.span))
        .map(|alternative| alternative.docs.clone())
        .collect();
    let shown = variant.alternatives.iter().map(|&id| docs::code(&grammar.show_alternative(id)));
    (written.join(&String::new()), shown.collect::<Vec<_>>().join("\n\n"))
}

/// The doc comment of a named field, which is its symbol.
pub(super) fn field_docs(grammar: &Grammar, variant: &Variant<'_>, field: &Field) -> TokenStream {
    let symbol = grammar.alternatives[variant.alternatives[0]].symbols[field.position];
    docs::attributes(&[], &docs::code(grammar.show(symbol)))
}

fn declaration(names: &Names<'_>, variant: &Variant<'_>) -> TokenStream {
    let (grammar, name) = (names.grammar, ident(variant.name));
    let (written, summary) = variant_docs(grammar, variant);
    let docs = docs::attributes(&written, &summary);
    let fields = variant.fields.iter().map(|field| {
        let value = names.value_type(&field.value, &names.parameter, &|item| names.path(item));
        let Some(name) = field.name.as_deref().map(ident) else { return value };
        let docs = field_docs(grammar, variant, field);
        quote!(#docs #name: #value)
    });
    match variant.fields.first().map(|field| &field.name) {
        None => quote!(#docs #name),
        Some(None) => quote!(#docs #name(#(#fields),*)),
        Some(Some(_)) => quote!(#docs #name { #(#fields),* }),
    }
}

/// The doc comments of the rules that make a node, with an empty line between them.
pub(super) fn written_docs(names: &Names<'_>, node: NodeId) -> Vec<String> {
    let rules = names.grammar.nodes[node].rules.iter().map(|&rule| &names.grammar.rules[rule]);
    let comments = rules.filter(|rule| !rule.docs.is_empty()).map(|rule| rule.docs.clone());
    comments.collect::<Vec<_>>().join(&String::new())
}

/// The rules that make a node, in words.
pub(super) fn rule_list(names: &Names<'_>, node: NodeId) -> String {
    let rules: Vec<String> = names.grammar.nodes[node]
        .rules
        .iter()
        .map(|&rule| docs::code(&names.grammar.rules[rule].name))
        .collect();
    match rules.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => rules.concat(),
    }
}

pub(super) fn traits(names: &Names<'_>) -> TokenStream {
    let this = ident("Self");
    let derived = names.derives.iter().filter_map(|derive| match derive {
        Derive::Clone => Some(outside::CLONE),
        Derive::PartialEq => Some(outside::PARTIAL_EQ),
        Derive::Eq => Some(outside::EQ),
        Derive::Hash => Some(outside::HASH),
        Derive::Serialize => None,
    });
    let bounds = [outside::DEBUG].into_iter().chain(derived).map(|item| names.path(item));
    let bounds = quote!(#(#bounds)+*);
    let of_terminals = names
        .terminals
        .iter()
        .filter_map(|terminal| Some((terminal.value.as_ref()?, terminals::summary(terminal))));
    let of_nodes = names.nodes.iter().map(|(id, node)| (&node.name, rule_list(names, id)));
    let types = of_terminals.chain(of_nodes).map(|(name, what)| {
        let docs = format!(" The value of {what}.");
        quote!(#[doc = #docs] type #name: #bounds;)
    });
    let [from, option, parse_error, sized] =
        [outside::FROM, outside::OPTION, outside::PARSE_ERROR, outside::SIZED]
            .map(|item| names.path(item));
    let (terminal, for_ast) = (names.terminal_type(&this), ast::types_method(names));
    let ambiguous = names.grammar.asks_for_forks().then(|| {
        let result = names.path(outside::RESULT);
        quote! {
            /// Called for each range with several parses that weights do not choose between, before
            /// its action runs.
            fn ambiguous(&mut self, _start: usize, _end: usize) -> #result<(), Self::Error> {
                #result::Ok(())
            }
        }
    });
    quote! {
        /// The types of the values that a parse builds.
        pub trait Types: #sized {
            /// What an action fails with, and what a syntax error is turned into.
            type Error: #from<#parse_error>;
            #(#types)*

            /// Called before each action, with the range that its node covers.
            fn set_token_range(&mut self, _start: usize, _end: usize) {}

            /// A token for recovery to insert. A terminal that has none is never inserted.
            fn missing(&mut self, kind: TerminalKind) -> #option<#terminal> {
                Terminal::from_kind(kind)
            }

            #for_ast
            #ambiguous
        }
    }
}

/// As text, because prettyplease does not give each of many bounds a line.
pub(super) fn actions_trait(names: &Names<'_>) -> String {
    let a = &names.parameter;
    let bound = |node: &NodeNames<'_>| {
        let action = names.path(outside::ACTION).to_string().replace(' ', "");
        format!("\n    + {action}<{}{}>", node.name, if node.is_generic { "<Self>" } else { "" })
    };
    let bounds: String = names.nodes.values().map(bound).collect();
    let docs = "/// [`Types`] with an action for every node. It is implemented for every type that qualifies.";
    format!(
        "{docs}\npub trait Actions:\n    Types{bounds}\n{{\n}}\n\nimpl<{a}> Actions for {a}\nwhere\n    Self: Types{},\n{{\n}}\n",
        bounds.replace('\n', "\n    ")
    )
}

/// The macro calls that write out what `#[derive]` cannot.
pub(super) fn implementations(names: &Names<'_>) -> String {
    let a = &names.parameter;
    let traits: Vec<&str> =
        ["Debug"].into_iter().chain(names.derives.iter().map(|derive| derive.name())).collect();
    let traits = traits.join(", ");
    let mut text = String::new();
    if names.terminal_is_generic() {
        let variants = names.terminals.iter().map(|terminal| {
            pattern(
                &terminal.variant.to_string(),
                usize::from(terminal.value.is_some()) + usize::from(terminal.brings.is_some()),
            )
        });
        _ = writeln!(
            text,
            "format2::impls! {{\n{}\n}}\n",
            listed(&format!("[{traits}] Terminal<{a}>"), variants)
        );
    }
    if names.nodes.is_empty() {
        return text.trim_end().lines().map(|line| format!("{line}\n")).collect();
    }
    _ = writeln!(text, "format2::nodes! {{\n    impl<{a}> [{traits}] for");
    for NodeNames { name, variants, is_generic } in names.nodes.values() {
        let patterns = variants.iter().map(node_pattern);
        _ = writeln!(
            text,
            "{},",
            if *is_generic { listed(&name.to_string(), patterns) } else { format!("    {name}") }
        );
    }
    text + "}\n"
}

fn node_pattern(variant: &Variant<'_>) -> String {
    let names: Vec<&str> = variant.fields.iter().filter_map(|it| it.name.as_deref()).collect();
    if names.is_empty() {
        return pattern(variant.name, variant.fields.len());
    }
    format!("{} {{ {} }}", variant.name, names.join(", "))
}

fn pattern(variant: &str, fields: usize) -> String {
    if fields == 0 {
        variant.into()
    } else {
        format!("{variant}({})", (0..fields).map(letter).collect::<Vec<_>>().join(", "))
    }
}

/// On one line if that is short. Else a line each, so that a new variant is a new line in a diff.
fn listed(head: &str, patterns: impl Iterator<Item = String>) -> String {
    let patterns: Vec<String> = patterns.collect();
    let line = format!("    {head} {{ {} }}", patterns.join(", "));
    if line.len() < 100 {
        line
    } else {
        format!("    {head} {{\n        {},\n    }}", patterns.join(",\n        "))
    }
}
