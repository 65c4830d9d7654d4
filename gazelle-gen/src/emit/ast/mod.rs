//! The submodule `ast`: a finished tree, for which the user writes no code.
//!
//! `ast.rs` has the node types, the functions that parse, and the visitor. The private
//! `ast_actions.rs` builds the tree through the same `Types` and `Action`s that a user would write,
//! so the tree works with every parser of the module, with recovery, and with a loop of one's own.
//!
//! `shape` decides what the types look like, and the other modules here spell that out.

mod actions;
mod declarations;
mod entry;
mod lints;
mod shape;
mod spelling;
mod visit;

use proc_macro2::TokenStream;
use quote::quote;

use super::layout::{indented, pretty};
use super::names::Names;
use super::submodule::File;
use shape::Tree;
use spelling::Scope;

pub(super) fn files(names: &Names<'_>) -> Vec<File> {
    let tree = Tree::new(names);
    let scope = Scope::new(&tree);
    let items = [entry::items(&scope), declarations::types(&scope), declarations::ranges(&scope)];
    let items = pretty(items.into_iter().collect());
    let visit = indented(&visit::module(&tree));
    let serde = declarations::serde_check(names);
    let api = format!("{}\n{serde}{items}\npub mod visit {{\n{visit}}}\n", scope.imports());
    vec![
        File { name: "ast", is_public: true, docs: entry::docs(names), text: lints::in_api(&api) },
        File {
            name: "ast_actions",
            is_public: false,
            docs: actions::DOCS.into(),
            text: lints::in_actions(&actions::file(&tree)),
        },
    ]
}

/// The method of `Types` through which the tree learns where an inserted token lies.
pub(super) fn types_method(names: &Names<'_>) -> Option<TokenStream> {
    names.has_ast().then(|| {
        quote! {
            /// Called before `missing` makes a token that is then inserted, with that token's range.
            fn set_missing_range(&mut self, _start: usize, _end: usize) {}
        }
    })
}

/// The method of `Reduce` that calls [`types_method`].
pub(super) fn reduce_method(names: &Names<'_>) -> Option<TokenStream> {
    names.has_ast().then(|| {
        quote! {
            fn announce_missing(range: Range<usize>, actions: &mut A) {
                Types::set_missing_range(actions, range.start, range.end);
            }
        }
    })
}
