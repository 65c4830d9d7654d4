//! `ast::visit`: the trait `Visit`, and a function that walks the children of each node.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::shape::{Part, Tree, VariantShape};
use crate::emit::docs;
use crate::emit::layout::pretty;
use crate::emit::names::{ident, letter};
use crate::grammar::names::{Numbering, snake};
use crate::grammar::{NodeId, TerminalId};
use crate::index::{IndexVec, Map};

const DOCS: &str = "\
//! Walking a tree by reference.
//!
//! Implement [`Visit`], and override the methods for the nodes that interest you. To go on into a
//! node's children from such a method, call the function here that has the method's name.
";

/// The names of the methods. Nodes are spelled `super::Node` here, so that none hides anything.
struct Methods<'a> {
    tree: &'a Tree<'a>,
    of_nodes: IndexVec<NodeId, Ident>,
    of_terminals: Map<TerminalId, Ident>,
}

pub(super) fn module(tree: &Tree<'_>) -> String {
    let (names, mut taken) = (tree.names, Numbering::default());
    let mut method = |name: &Ident| {
        let words = snake(name.to_string().trim_matches('_'));
        ident(&taken.unique(&format!("visit_{words}")))
    };
    let of_nodes = names.nodes.values().map(|node| method(&node.name)).collect();
    let of_terminals = names.terminals.iter();
    let of_terminals = of_terminals.filter_map(|it| Some((it.id, method(it.value.as_ref()?))));
    let methods = Methods { tree, of_nodes, of_terminals: of_terminals.collect() };

    let functions = tree.nodes.ids().map(|id| methods.function(id));
    let items = [methods.visit_trait()].into_iter().chain(functions).collect();
    let has_tokens = !methods.of_terminals.is_empty();
    let imports = if has_tokens { "use gazelle_runtime::ast::Token;\n\n" } else { "" };
    format!("{DOCS}\n{imports}{}", pretty(items))
}

impl Methods<'_> {
    fn visit_trait(&self) -> TokenStream {
        let names = self.tree.names;
        let of_nodes = self.of_nodes.iter().map(|(id, method)| {
            let name = &names.nodes[id].name;
            let docs = format!(" Visits a node of the type [`{name}`](super::{name}).");
            let node = self.tree.node_type(id, &quote!('ast));
            quote!(#[doc = #docs] fn #method(&mut self, node: &'ast super::#node) { #method(self, node); })
        });
        let of_terminals = names.terminals.iter().filter_map(|terminal| {
            let method = self.of_terminals.get(&terminal.id)?;
            let docs = format!(" Visits a token of {}.", docs::code(&terminal.declared.name));
            Some(quote!(#[doc = #docs] fn #method(&mut self, _token: &'ast Token<'ast>) {}))
        });
        quote! {
            /// A walk over a tree. By default each method visits its node's children, in the order of the text.
            pub trait Visit<'ast> {
                #(#of_nodes)*
                #(#of_terminals)*
            }
        }
    }

    fn function(&self, id: NodeId) -> TokenStream {
        let (tree, name) = (self.tree, &self.tree.names.nodes[id].name);
        let has_leaves = |part: &Part| !part.leaves().is_empty();
        let variants = &tree.nodes[id].variants;
        let (parents, childless): (Vec<_>, Vec<_>) =
            variants.iter().partition(|variant| variant.parts().any(has_leaves));
        let pattern = |variant: &VariantShape<'_>| {
            let constructor = tree.constructor(id, variant, &quote!(super::#name));
            let fields = variant.pattern(has_leaves);
            quote!(#constructor #fields)
        };
        let statements = |variant: &VariantShape<'_>| -> TokenStream {
            let mut variables = variant.fields.len();
            let walk =
                |(index, part)| self.walk(part, &VariantShape::variable(index), &mut variables);
            variant.parts().enumerate().map(walk).collect()
        };
        let (patterns, blocks): (Vec<_>, Vec<_>) =
            parents.iter().map(|variant| (pattern(variant), statements(variant))).unzip();
        let body = if parents.is_empty() || variants.len() == 1 {
            quote!(#(let #patterns = node; #blocks)*)
        } else {
            let childless: Vec<TokenStream> = childless.into_iter().map(pattern).collect();
            let rest = (!childless.is_empty()).then(|| quote!(#(#childless)|* => {}));
            quote!(match node { #(#patterns => { #blocks })* #rest })
        };
        let [visitor, node] =
            if parents.is_empty() { ["_visitor", "_node"] } else { ["visitor", "node"] }.map(ident);
        let docs = format!(" Visits the children of a node of the type [`{name}`](super::{name}).");
        let (function, node_type) = (&self.of_nodes[id], tree.node_type(id, &quote!('ast)));
        let constant = parents.is_empty().then(|| quote!(const));
        quote! {
            #[doc = #docs]
            pub #constant fn #function<'ast, V: Visit<'ast> + ?Sized>(#visitor: &mut V, #node: &'ast super::#node_type) {
                #body
            }
        }
    }

    /// The statements that visit all in `part`, to which `value` refers. `variables` counts those in use.
    fn walk(&self, part: &Part, value: &Ident, variables: &mut usize) -> TokenStream {
        let method = match part {
            _ if part.leaves().is_empty() => return quote!(),
            Part::Token(terminal) => &self.of_terminals[terminal],
            Part::Node(node) | Part::Child(node) => &self.of_nodes[*node],
            Part::Option(inner) => {
                let (pattern, body) = self.bind(inner, variables);
                return quote!(if let Some(#pattern) = #value { #body });
            }
            Part::List(inner) => {
                let (pattern, body) = self.bind(inner, variables);
                return quote!(for #pattern in #value { #body });
            }
            Part::Tuple(_) | Part::Bool | Part::Count => {
                let (pattern, body) = self.bind(part, variables);
                return quote!(let #pattern = #value; #body);
            }
        };
        quote!(visitor.#method(#value);)
    }

    /// A pattern for `part`, and the statements that visit what it binds.
    fn bind(&self, part: &Part, variables: &mut usize) -> (TokenStream, TokenStream) {
        if part.leaves().is_empty() {
            return (quote!(_), quote!());
        }
        if let Part::Tuple(parts) = part {
            let (patterns, body): (Vec<_>, TokenStream) =
                parts.iter().map(|part| self.bind(part, variables)).unzip();
            return (quote!((#(#patterns),*)), body);
        }
        let variable = ident(&letter(*variables));
        *variables += 1;
        (quote!(#variable), self.walk(part, &variable, variables))
    }
}
