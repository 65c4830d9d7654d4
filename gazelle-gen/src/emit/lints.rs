//! The lints that generated code allows.
//!
//! A module should draw no warning in a crate that turns many lints on. The first remedy is to write
//! code that does not draw the lint, because an `allow` is an error in a crate that has a `forbid`
//! for it. What is left is allowed by name, never by group, and only where it may be drawn.

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::filled;
use super::names::{Names, ident};
use crate::grammar::names::snake;
use crate::grammar::{Grammar, ValueType};

/// Lints that a file allows for one reason.
pub(super) struct Exception {
    pub reason: &'static str,
    /// Each lint, with a piece of text without which the code cannot draw it.
    pub lints: &'static [(&'static str, &'static str)],
}

/// The piece of text for a lint that any module may draw.
pub(super) const ALWAYS: &str = "";

const OF_THE_MODULE: [Exception; 2] = [
    Exception {
        reason: "the module may be private or public, with or without `std`, and partly used",
        lints: &[
            ("dead_code", ALWAYS),
            ("redundant_imports", ALWAYS),
            ("unnameable_types", ALWAYS),
            ("unreachable_pub", ALWAYS),
        ],
    },
    Exception {
        reason: "the API has the same shape for every grammar",
        lints: &[
            ("clippy::allow_attributes", "#[allow("),
            ("clippy::exhaustive_enums", ALWAYS),
            ("clippy::exhaustive_structs", "pub struct Recognize;"),
            ("clippy::inline_always", "#[inline(always)]"),
            ("clippy::match_wildcard_for_single_variants", "_ =>"),
            ("clippy::missing_errors_doc", ALWAYS),
            ("clippy::missing_inline_in_public_items", ALWAYS),
            ("clippy::module_name_repetitions", ALWAYS),
            ("clippy::same_name_method", ALWAYS),
            ("clippy::trivially_copy_pass_by_ref", "pub enum Terminal {"),
            ("clippy::uninhabited_references", "match *self {}"),
            ("clippy::unnecessary_wraps", "pub enum Terminal {"),
            ("clippy::wildcard_enum_match_arm", "_ =>"),
        ],
    },
];

const OF_THE_AUTHOR: Exception = Exception {
    reason: "doc comments are copied from the grammar",
    lints: &[("clippy::doc_markdown", ALWAYS), ("clippy::too_long_first_doc_paragraph", ALWAYS)],
};

const OF_REDUCE: Exception = Exception {
    reason: "every production is written out in the same way",
    lints: &[
        ("let_underscore_drop", "let _ ="),
        ("clippy::arithmetic_side_effects", ".index() "),
        ("clippy::as_conversions", " as "),
        ("clippy::cognitive_complexity", "?;"),
        ("clippy::equatable_if_let", "if let "),
        ("clippy::indexing_slicing", "ALL["),
        ("clippy::let_underscore_untyped", "let _ ="),
        ("clippy::many_single_char_names", "let e ="),
        ("clippy::match_same_arms", ALWAYS),
        ("clippy::missing_docs_in_private_items", ALWAYS),
        ("clippy::option_option", "Option<Option<"),
        ("clippy::semicolon_if_nothing_returned", ALWAYS),
        ("clippy::struct_field_names", ALWAYS),
        ("clippy::too_many_lines", ALWAYS),
    ],
};

const OF_TABLES: Exception = Exception {
    reason: "the tables are data",
    lints: &[
        ("clippy::decimal_literal_representation", ALWAYS),
        ("clippy::missing_docs_in_private_items", ALWAYS),
        ("clippy::unreadable_literal", "[u32;"),
    ],
};

const OF_THE_LEXER: Exception = Exception {
    reason: "the lexer's code follows its states, and its offsets stay inside the text",
    lints: &[
        ("clippy::arithmetic_side_effects", "fn scan"),
        ("clippy::cognitive_complexity", "fn scan"),
        ("clippy::indexing_slicing", "fn scan"),
        ("clippy::inline_always", "fn scan"),
        ("clippy::match_same_arms", "fn scan"),
        ("clippy::pattern_type_mismatch", "text.get("),
        ("clippy::range_plus_one", "text.get(at.."),
        ("clippy::shadow_reuse", "let at ="),
        ("clippy::single_match_else", "fn scan"),
        ("clippy::too_many_lines", "fn scan"),
        ("clippy::wildcard_enum_match_arm", "other => other"),
    ],
};

const OF_LITERALS: Exception = Exception {
    reason: "literals are spelled as in the grammar",
    lints: &[("clippy::non_ascii_literal", ALWAYS)],
};

impl Exception {
    /// The inner attribute for a file that holds `code`, or nothing if it needs none.
    pub fn attribute(&self, code: &str) -> String {
        let drawn = self.lints.iter().filter(|(_, piece)| code.contains(piece));
        match filled(drawn.map(|(lint, _)| lint), 4) {
            lints if lints.is_empty() => lints,
            lints => format!("#![allow(\n{lints}    reason = {:?}\n)]\n", self.reason),
        }
    }
}

/// The inner attributes of a whole module, all of whose `code` is given.
pub(super) fn for_module(grammar: &Grammar, code: &str) -> String {
    let has_docs = !grammar.docs.is_empty()
        || grammar.terminals.values().any(|terminal| !terminal.docs.is_empty())
        || grammar.rules.values().any(|rule| !rule.docs.is_empty())
        || grammar.alternatives.values().any(|alternative| !alternative.docs.is_empty());
    let exceptions = OF_THE_MODULE.iter().chain(has_docs.then_some(&OF_THE_AUTHOR));
    exceptions.map(|exception| exception.attribute(code)).collect()
}

/// The `code` of `reduce.rs`, after its inner attributes.
pub(super) fn in_reduce(code: &str) -> String {
    format!("{}\n{code}", OF_REDUCE.attribute(code))
}

/// The `code` of `tables.rs`, after its inner attributes.
pub(super) fn in_tables(code: &str) -> String {
    let literals = if code.is_ascii() { String::new() } else { OF_LITERALS.attribute(code) };
    format!("{}{}{literals}\n{code}", OF_TABLES.attribute(code), OF_THE_LEXER.attribute(code))
}

/// The attribute for one item whose names or shape come from the grammar. It allows those of
/// Clippy's lints that are paired with `true`.
pub(super) fn allow(lints: &[(bool, &str)]) -> TokenStream {
    let lints: Vec<_> =
        lints.iter().filter(|&&(applies, _)| applies).map(|&(_, lint)| ident(lint)).collect();
    if lints.is_empty() {
        return quote!();
    }
    quote!(#[allow(#(clippy::#lints,)* reason = "from the grammar")])
}

pub(super) fn for_enum<'a>(
    name: &str,
    variants: &[&str],
    fields: impl Iterator<Item = &'a ValueType>,
) -> TokenStream {
    let words: Vec<String> = variants.iter().map(|variant| snake(variant)).collect();
    let share = |word: fn(&str) -> Option<&str>| {
        words.iter().all(|other| word(other).is_some() && word(other) == word(&words[0]))
    };
    let repeats_name = |variant: &&str| variant.starts_with(name) || variant.ends_with(name);
    let repetitive = share(|words| Some(words.split_once('_')?.0))
        || share(|words| Some(words.rsplit_once('_')?.1))
        || variants.iter().any(repeats_name);
    let is_acronym =
        |name: &&str| name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    let fields: Vec<&ValueType> = fields.collect();
    let is_twice_optional = |value: &ValueType| matches!(value, ValueType::Option(inner) if matches!(**inner, ValueType::Option(_)));
    allow(&[
        (variants.len() > 2 && repetitive, "enum_variant_names"),
        (variants.iter().chain([&name]).any(is_acronym), "upper_case_acronyms"),
        (fields.iter().copied().any(is_complex), "type_complexity"),
        (fields.iter().any(|field| field.any(&is_twice_optional)), "option_option"),
    ])
}

pub(super) fn is_complex(value: &ValueType) -> bool {
    fn weight(value: &ValueType, depth: usize) -> usize {
        match value {
            ValueType::Option(inner) | ValueType::Vec(inner) => depth + weight(inner, depth + 1),
            ValueType::Tuple(parts) => {
                depth + parts.iter().map(|part| weight(part, depth + 1)).sum::<usize>()
            }
            _ => 2 * depth + 1,
        }
    }
    matches!(value, ValueType::Chain(..)) || weight(value, 2) > 22
}

/// For a method of `Lex`, which takes `&mut self` whatever its name suggests.
pub(super) fn for_method(name: &str) -> TokenStream {
    let misleads = ["from_", "into_", "to_"].iter().any(|prefix| name.starts_with(prefix));
    allow(&[
        (misleads || name == "new", "wrong_self_convention"),
        (name == "new", "new_ret_no_self"),
        (name == "len", "len_without_is_empty"),
    ])
}

/// Code that handles a token cannot be reached in a grammar that has none.
pub(super) fn for_no_terminals(names: &Names<'_>) -> Option<TokenStream> {
    names.terminals.is_empty().then(|| quote!(#[allow(unreachable_code, reason = "no terminals")]))
}
