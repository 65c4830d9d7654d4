//! Clippy's objections to names and shapes that the grammar chose. Each is allowed only on an item
//! that may draw it.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, ident};
use crate::grammar::ValueType;
use crate::grammar::names::snake;

pub(super) fn allow(lints: &[(bool, &str)]) -> TokenStream {
    let lints: Vec<_> =
        lints.iter().filter(|&&(applies, _)| applies).map(|&(_, lint)| ident(lint)).collect();
    if lints.is_empty() { quote!() } else { quote!(#[allow(#(clippy::#lints),*)]) }
}

pub(super) fn for_enum<'a>(
    name: &str,
    variants: &[&str],
    mut fields: impl Iterator<Item = &'a ValueType>,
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
    allow(&[
        (variants.len() > 2 && repetitive, "enum_variant_names"),
        (variants.iter().chain([&name]).any(is_acronym), "upper_case_acronyms"),
        (fields.any(is_complex), "type_complexity"),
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
    weight(value, 2) > 22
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
    names.terminals.is_empty().then(|| quote!(#[allow(unreachable_code)]))
}
