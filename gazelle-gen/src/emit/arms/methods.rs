//! The arms of a large grammar with a tree, as methods that are compiled apart from the parser's loop.
//!
//! A tree's nodes are large values, and an arm that moves them is several hundred bytes of code. With
//! Python's 460 arms in it, the loop is a function of 250 KB, which is slow to compile and no faster to
//! run. Arms that differ only in their shape, as the expansions of an `inline`
//! rule often do, share a method.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::Arm;
use crate::emit::names::{Names, ident};

/// Up to this many productions, one function compiles quickly enough, and the code is shorter.
const FEW_PRODUCTIONS: usize = 200;

#[derive(Default)]
pub(super) struct Methods {
    /// Each method's name, by the text of its body.
    names: BTreeMap<String, Ident>,
    items: TokenStream,
}

impl Methods {
    pub fn if_worthwhile(names: &Names<'_>) -> Option<Self> {
        (names.has_ast() && names.grammar.productions.len() > FEW_PRODUCTIONS).then(Self::default)
    }

    /// The call that does the work of `arm`. A new method is named for the production's `constant`.
    pub fn call(&mut self, constant: &str, arm: &Arm<'_>) -> TokenStream {
        let statements = &arm.statements;
        let body = quote!(#(#statements;)*);
        let (reads_ranges, can_fail) = (uses(&body, "reduction"), arm.has_inner_nodes);
        let takes_step = reads_ranges || uses(&body, "step");
        let name = self.names.entry(body.to_string()).or_insert_with(|| {
            let name = ident(&format!("reduce_{}", constant.to_lowercase()));
            let parameter = takes_step.then(|| quote!(step: &mut Step<'_, A>));
            let reduction = reads_ranges.then(|| quote!(let reduction = step.reduction;));
            let (result, ok) =
                can_fail.then(|| (quote!(-> Result<(), A::Error>), quote!(Ok(())))).unzip();
            self.items.extend(quote! {
                #[inline(never)]
                fn #name(&mut self, #parameter) #result { #reduction #body #ok }
            });
            name
        });
        let argument = takes_step.then(|| quote!(&mut step));
        let question_mark = can_fail.then(|| quote!(?));
        quote!(self.#name(#argument) #question_mark)
    }

    pub fn into_impl(self) -> TokenStream {
        let items = self.items;
        quote! {
            /// The work of the arms, which compiles faster and better outside the parser's loop.
            impl<A: Actions> Values<A> { #items }
        }
    }
}

/// Whether `code` calls a method on `variable`. A field of that name, after a `.`, does not count.
fn uses(code: &TokenStream, variable: &str) -> bool {
    let trees: Vec<TokenTree> = code.clone().into_iter().collect();
    let is_dot =
        |at: usize| matches!(trees.get(at), Some(TokenTree::Punct(it)) if it.as_char() == '.');
    trees.iter().enumerate().any(|(at, tree)| match tree {
        TokenTree::Group(group) => uses(&group.stream(), variable),
        TokenTree::Ident(name) => name == variable && is_dot(at + 1) && !is_dot(at.wrapping_sub(1)),
        _ => false,
    })
}
