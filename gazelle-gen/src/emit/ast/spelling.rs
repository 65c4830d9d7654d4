//! How the types and patterns of a tree are written.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::shape::{Part, Tree, VariantShape};
use crate::emit::layout;
use crate::emit::names::Outside::{self, Imported, Prelude};
use crate::emit::names::{ident, letter, outside};
use crate::grammar::NodeId;
use crate::index::Set;

/// The runtime's types that `ast` re-exports, unless a node has the name.
const CHILD: &str = "Child";
const LIST: &str = "List";
pub(super) const SPAN: &str = "Span";
const TOKEN: &str = "Token";
const EXPORT: &str = "#[allow(unused_imports, reason = \"the module may be private\")]\npub use ";

/// The names in `ast.rs`. A node always has its plain name, so whatever it hides gets a full path.
pub(super) struct Scope<'a> {
    pub tree: &'a Tree<'a>,
    node_names: Set<String>,
    imports: RefCell<BTreeSet<&'static str>>,
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Self {
        let node_names = tree.names.nodes.values().map(|node| node.name.to_string()).collect();
        Self { tree, node_names, imports: RefCell::default() }
    }

    /// An item of `core` or the runtime.
    pub fn path(&self, item: Outside) -> TokenStream {
        let (Prelude(path) | Imported(path)) = item;
        let name = path.rsplit("::").next().unwrap_or(path);
        let is_hidden = self.node_names.contains(name);
        if !is_hidden && matches!(item, Imported(_)) {
            self.imports.borrow_mut().insert(path);
        }
        let segments = if is_hidden { path } else { name }.split("::").map(ident);
        quote!(#(#segments)::*)
    }

    /// One of the types that are re-exported.
    pub fn exported(&self, name: &str) -> TokenStream {
        let prefix = self.node_names.contains(name).then(|| quote!(gazelle_runtime::ast::));
        let name = ident(name);
        quote!(#prefix #name)
    }

    /// The `use` lines for all that has been asked for.
    pub fn imports(&self) -> String {
        let free =
            [CHILD, LIST, SPAN, TOKEN].into_iter().filter(|it| !self.node_names.contains(*it));
        let paths: Vec<String> = free.map(|name| format!("gazelle_runtime::ast::{name}")).collect();
        let exports = layout::imports(paths.iter().map(String::as_str)).replace("use ", EXPORT);
        format!("{}\n{exports}", layout::imports(self.imports.borrow().iter().copied()))
    }

    /// The type of a part, for a text that lives for `lifetime`. The node `this` is spelled `Self`.
    pub fn part_type(
        &self,
        part: &Part,
        lifetime: &TokenStream,
        this: Option<NodeId>,
    ) -> TokenStream {
        let applied = |outer: TokenStream, inner: TokenStream| quote!(#outer<#inner>);
        let inner = |part: &Part| self.part_type(part, lifetime, this);
        match part {
            Part::Token(_) => applied(self.exported(TOKEN), lifetime.clone()),
            Part::Node(node) if this == Some(*node) => quote!(Self),
            Part::Node(node) => self.tree.node_type(*node, lifetime),
            Part::Child(node) => applied(self.exported(CHILD), inner(&Part::Node(*node))),
            Part::Option(part) => applied(self.path(outside::OPTION), inner(part)),
            Part::List(item) => applied(self.exported(LIST), inner(item)),
            Part::Tuple(parts) => {
                let parts = parts.iter().map(inner);
                quote!((#(#parts),*))
            }
            Part::Bool => quote!(bool),
            Part::Count => quote!(usize),
        }
    }
}

impl Tree<'_> {
    /// `Expr<'t>`, or the bare name of a node that holds no token.
    pub fn node_type(&self, node: NodeId, lifetime: &TokenStream) -> TokenStream {
        let name = &self.names.nodes[node].name;
        if self.nodes[node].borrows { quote!(#name<#lifetime>) } else { quote!(#name) }
    }

    /// The path that makes or matches a variant, where its node is called `node_path`.
    pub fn constructor(
        &self,
        node: NodeId,
        variant: &VariantShape<'_>,
        node_path: &TokenStream,
    ) -> TokenStream {
        let name = ident(variant.declared.name);
        if self.nodes[node].is_struct { node_path.clone() } else { quote!(#node_path::#name) }
    }
}

impl VariantShape<'_> {
    pub fn has_named_fields(&self) -> bool {
        self.fields.iter().any(|field| field.name.is_some())
    }

    /// What the span is called among named fields: `span`, unless the grammar has taken that.
    pub fn span_name(&self) -> Ident {
        let mut name = String::from("span");
        while self.fields.iter().flat_map(|field| &field.name).any(|taken| *taken == name) {
            name.push('_');
        }
        ident(&name)
    }

    /// The variable for the field at `index`. A field's own name could hide a function or parameter.
    pub fn variable(index: usize) -> Ident {
        ident(&letter(index))
    }

    /// What follows the constructor in a pattern that binds the fields which are `wanted`.
    pub fn pattern(&self, wanted: impl Fn(&Part) -> bool) -> TokenStream {
        let binding = |(index, part)| wanted(part).then(|| Self::variable(index));
        let mut bindings: Vec<Option<Ident>> = self.parts().enumerate().map(binding).collect();
        bindings.extend(self.has_span.then_some(None));
        if self.has_named_fields() {
            let rest = bindings.contains(&None).then(|| quote!(..));
            let names = self.fields.iter().map(|field| &field.name);
            let bound = names.zip(&bindings).filter_map(|(name, variable)| {
                Some(named_value(name.as_ref()?, variable.as_ref().map(|it| quote!(#it))?))
            });
            let items = bound.chain(rest);
            return quote!({ #(#items),* });
        }
        let length = bindings.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let rest = (length < bindings.len()).then(|| quote!(..));
        let bound =
            bindings[..length].iter().map(|it| it.as_ref().map_or(quote!(_), |it| quote!(#it)));
        let items = bound.chain(rest);
        quote!((#(#items),*))
    }
}

/// `name: value`, or the shorthand for it.
pub(super) fn named_value(name: &Ident, value: TokenStream) -> TokenStream {
    if *name == value.to_string() { value } else { quote!(#name: #value) }
}
