//! `ast_actions.rs`: how a tree is built, and how it is dropped.
//!
//! The parser's nodes are spelled `super::Node` there and the tree's `ast::Node`, so that no name
//! from the grammar hides anything.

use proc_macro2::TokenStream;
use quote::quote;

use super::shape::{Part, Tree, VariantShape};
use super::spelling::named_value;
use crate::emit::layout::{imports, pretty};
use crate::emit::names::{Names, TerminalNames, ident};
use crate::emit::text_api::one_or_pair;
use crate::grammar::NodeId;
use crate::syntax::Modifier;

pub(super) const DOCS: &str = "//! How the tree in `ast` is built, and how it is dropped.\n";

pub(super) fn file(tree: &Tree<'_>) -> String {
    let (types, lex) = (types(tree), lex(tree.names));
    let actions = tree.nodes.ids().map(|id| action(tree, id));
    let drops = tree.nodes.ids().map(|id| dismantle(tree, id));
    format!("{}\n{}", use_lines(tree), pretty(quote!(#types #lex #(#actions)* #(#drops)*)))
}

fn use_lines(tree: &Tree<'_>) -> String {
    let (names, has_nodes) = (tree.names, !tree.nodes.is_empty());
    let variants = || tree.nodes.values().flat_map(|node| &node.variants);
    let has_span = variants().any(|variant| variant.has_span);
    let holds = variants().flat_map(VariantShape::parts).any(Part::needs_holding);
    let brings = |modifier| names.terminals.iter().any(|it| it.brings == Some(modifier));
    let makes_tokens = names.terminals.iter().any(TerminalNames::has_fields);
    let paths = [
        ("core::mem", has_span),
        ("gazelle_runtime::Action", has_nodes),
        ("gazelle_runtime::ParseError", true),
        ("gazelle_runtime::Precedence", brings(Modifier::Prec)),
        ("gazelle_runtime::Resolution", brings(Modifier::Conflict)),
        ("gazelle_runtime::ast::Span", has_span),
        ("gazelle_runtime::ast::Token", names.terminal_is_generic()),
        ("gazelle_runtime::format2::ast::Dismantle", has_nodes),
        ("gazelle_runtime::format2::ast::Dropper", holds),
        ("gazelle_runtime::format2::ast::Part", holds),
        ("gazelle_runtime::format2::ast::hold", holds),
        ("super::Lex", names.grammar.has_patterns()),
        ("super::Terminal", makes_tokens),
        ("super::TerminalKind", makes_tokens),
        ("super::Types", true),
        ("super::ast", true),
    ];
    imports(paths.into_iter().filter_map(|(path, is_used)| is_used.then_some(path)))
}

/// What a token brings where nothing says otherwise.
fn neutral(modifier: Modifier) -> TokenStream {
    if modifier == Modifier::Prec { quote!(Precedence::Left(0)) } else { quote!(Resolution::Shift) }
}

fn types(tree: &Tree<'_>) -> TokenStream {
    let names = tree.names;
    let terminals = names.terminals.iter().filter_map(|terminal| terminal.value.as_ref());
    let nodes = names.nodes.iter().map(|(id, node)| {
        let (name, value) = (&node.name, tree.node_type(id, &quote!('t)));
        quote!(type #name = ast::#value;)
    });
    let (generics, lifetime) = if names.terminal_is_generic() {
        (quote!(<'t>), quote!('t))
    } else {
        (quote!(), quote!('_))
    };
    let missing = missing(names);
    quote! {
        impl #generics Types for ast::Actions<#lifetime> {
            type Error = ParseError;
            #(type #terminals = Token<'t>;)*
            #(#nodes)*

            #[inline]
            fn set_token_range(&mut self, start: usize, end: usize) {
                self.range = start..end;
            }

            fn set_missing_range(&mut self, start: usize, end: usize) {
                self.range = start..end;
            }

            #missing
        }
    }
}

fn missing(names: &Names<'_>) -> Option<TokenStream> {
    let arm = |terminal: &TerminalNames<'_>| {
        let variant = &terminal.variant;
        let value = terminal.value.iter().map(|_| quote!(token));
        let fields = value.chain(terminal.brings.map(neutral));
        quote!(TerminalKind::#variant => Some(Terminal::#variant(#(#fields),*)),)
    };
    let arms: Vec<TokenStream> =
        names.terminals.iter().filter(|it| it.has_fields()).map(arm).collect();
    let others =
        (arms.len() < names.terminals.len()).then(|| quote!(_ => Terminal::from_kind(kind),));
    let token = names
        .terminal_is_generic()
        .then(|| quote!(let token = Token::new("", self.range.clone());));
    let terminal = names.terminal_type(&ident("Self"));
    (!arms.is_empty()).then(|| {
        quote! {
            fn missing(&mut self, kind: TerminalKind) -> Option<#terminal> {
                #token
                match kind { #(#arms)* #others }
            }
        }
    })
}

fn lex(names: &Names<'_>) -> Option<TokenStream> {
    let methods = names.terminals.iter().filter_map(|terminal| {
        let method = terminal.method.as_ref()?;
        let is_operator = terminal.brings == Some(Modifier::Prec);
        let text = ident(if is_operator || terminal.value.is_some() { "text" } else { "_text" });
        let (brought_type, brought) = match terminal.brings {
            Some(Modifier::Prec) => {
                (Some(quote!(Precedence)), Some(quote!(self.operators.precedence(text))))
            }
            other => (other.map(|_| quote!(Resolution)), other.map(neutral)),
        };
        let value = terminal.value.as_ref();
        let made = one_or_pair(value.map(|_| quote!(Token<'t>)), brought_type);
        let body =
            one_or_pair(value.map(|_| quote!(Token::new(text, self.range.clone()))), brought);
        Some(quote! {
            #[inline]
            fn #method(&mut self, #text: &'t str) -> Result<#made, ParseError> { Ok(#body) }
        })
    });
    names.grammar.has_patterns().then(|| {
        quote! {
            impl<'t> Lex<'t> for ast::Actions<'t> {
                #(#methods)*

                #[inline]
                fn set_lexeme_range(&mut self, start: usize, end: usize) {
                    self.range = start..end;
                }
            }
        }
    })
}

/// The action that turns the parser's node into the tree's.
///
/// Each arm of the parser makes one variant, so the compiler could reduce the action's `match` to
/// one case there. But it first cuts the node into the pieces that any case reads, and copying a
/// node in such pieces stalls the processor. So only wrappers are built in line, and the rest by a
/// call. That saves a sixth of the time for the ladder of operators in the Lua benchmark.
fn action(tree: &Tree<'_>, id: NodeId) -> TokenStream {
    let (declared, node) = (&tree.names.nodes[id], &tree.nodes[id]);
    let conversion = |variant: &VariantShape<'_>| conversion(tree, id, variant);
    let (patterns, values): (Vec<_>, Vec<_>) = node.variants.iter().map(conversion).unzip();
    let is_bare = |it: &&VariantShape<'_>| !it.has_span && !it.parts().any(Part::needs_holding);
    let (bare_patterns, bare_values): (Vec<_>, Vec<_>) =
        node.variants.iter().filter(is_bare).map(conversion).unzip();
    let (input, output) = (declared.applied(&ident("Self")), tree.node_type(id, &quote!('t)));
    let (generics, lifetime) =
        if node.borrows { (quote!(<'t>), quote!('t)) } else { (quote!(), quote!('_)) };

    // Taking the range overwrites it, so the compiler need not even work it out for a wrapper.
    let has_span = node.variants.iter().any(|variant| variant.has_span);
    let take_span = if has_span {
        quote!(let span = Span::new(mem::take(&mut self.range));)
    } else {
        quote!(self.range = 0..0;)
    };
    let all_cases = quote!(match node { #(#patterns => #values,)* });
    let body = match node.variants.len() {
        0 => quote!(#take_span #all_cases),
        1 => quote!(#take_span #(let #patterns = node; Ok(#values))*),
        _ if bare_values.is_empty() || !has_span || !node.owns_memory => {
            quote!(#take_span let made = #all_cases; Ok(made))
        }
        _ => {
            let (name, output) = (&declared.name, tree.node_type(id, &lifetime));
            quote! {
                #[inline(never)]
                fn out_of_line #generics(node: super::#name<ast::Actions<#lifetime>>, span: Span) -> ast::#output {
                    #all_cases
                }
                #take_span
                match node {
                    #(#bare_patterns => Ok(#bare_values),)*
                    other => Ok(out_of_line(other, span)),
                }
            }
        }
    };
    let inline = if bare_values.is_empty() { quote!(#[inline]) } else { quote!(#[inline(always)]) };
    quote! {
        impl #generics Action<super::#input> for ast::Actions<#lifetime> {
            #inline
            fn build(&mut self, node: super::#input) -> Result<ast::#output, ParseError> { #body }
        }
    }
}

/// The pattern for a variant of the parser's node, and the tree's node that is made from it.
fn conversion(
    tree: &Tree<'_>,
    id: NodeId,
    variant: &VariantShape<'_>,
) -> (TokenStream, TokenStream) {
    let (name, label) = (&tree.names.nodes[id].name, ident(variant.declared.name));
    let variables = (0..variant.fields.len()).map(VariantShape::variable);
    let taken = variant.arguments(variables.clone().map(|it| quote!(#it)), None);
    let held = variant.parts().zip(variables).map(|(part, variable)| {
        if part.needs_holding() { quote!(hold(#variable)) } else { quote!(#variable) }
    });
    let made = variant.arguments(held, variant.has_span.then(|| quote!(span)));
    let constructor = tree.constructor(id, variant, &quote!(ast::#name));
    (quote!(super::#name::#label #taken), quote!(#constructor #made))
}

fn dismantle(tree: &Tree<'_>, id: NodeId) -> TokenStream {
    let (node, this) = (&tree.nodes[id], tree.node_type(id, &quote!('_)));
    if !node.owns_memory {
        return quote!(impl Dismantle for ast::#this {});
    }
    let owns_memory = |part: &Part| tree.owns_memory(part);
    let pattern = |variant: &VariantShape<'_>| {
        let (constructor, fields) =
            (tree.constructor(id, variant, &quote!(Self)), variant.pattern(owns_memory));
        quote!(#constructor #fields)
    };
    let statements = |variant: &VariantShape<'_>| {
        let owners = variant.parts().enumerate().filter(|(_, part)| owns_memory(part));
        let release = |(index, part): (usize, &Part)| {
            // rustc allows one generic function only 128 times in a chain of calls. A direct call
            // for a node that needs no box keeps large grammars further from that limit.
            let is_node = matches!(part, Part::Node(_));
            let [owner, method] =
                if is_node { ["Dismantle", "dismantle"] } else { ["Part", "release"] }.map(ident);
            let variable = VariantShape::variable(index);
            quote!(#owner::#method(#variable, dropper);)
        };
        owners.map(release).collect::<TokenStream>()
    };
    let (owners, others): (Vec<_>, Vec<_>) =
        node.variants.iter().partition(|variant| variant.parts().any(owns_memory));
    let (patterns, blocks): (Vec<_>, Vec<_>) =
        owners.into_iter().map(|variant| (pattern(variant), statements(variant))).unzip();
    let body = if node.variants.len() == 1 {
        quote!(#(let #patterns = self; #blocks)*)
    } else {
        let others: Vec<TokenStream> = others.into_iter().map(pattern).collect();
        let rest = (!others.is_empty()).then(|| quote!(#(#others)|* => {}));
        quote!(match self { #(#patterns => { #blocks })* #rest })
    };
    quote! {
        impl Dismantle for ast::#this {
            #[inline]
            fn dismantle<'a>(self, dropper: &mut Dropper<'a>) where Self: 'a { #body }
        }
    }
}

impl VariantShape<'_> {
    /// What follows a constructor that is given these `values` for the fields, and perhaps a span.
    fn arguments(
        &self,
        values: impl Iterator<Item = TokenStream>,
        span: Option<TokenStream>,
    ) -> TokenStream {
        let values: Vec<TokenStream> = values.chain(span).collect();
        if !self.has_named_fields() {
            return if values.is_empty() { quote!() } else { quote!((#(#values),*)) };
        }
        let names = self.fields.iter().filter_map(|field| field.name.clone());
        let fields = names.chain([self.span_name()]).zip(values);
        let fields = fields.map(|(name, value)| named_value(&name, value));
        quote!({ #(#fields),* })
    }
}
