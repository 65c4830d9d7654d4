//! The submodule `syntax`: the names and the tables with which `gazelle-syntax` builds lossless trees.

use std::fmt::Write;

use gazelle_runtime::syntax::{Layouts, Names as List, Numbers};
use proc_macro2::TokenStream;
use quote::quote;

use super::layout::{WIDE, filled_to, pretty};
use super::lints::{self, ALWAYS, Exception};
use super::names::{Names, StartNames, ident};
use super::submodule::File;
use super::{docs, ready_made};
use crate::grammar::names::{Numbering, upper_camel, variant};
use crate::table::SyntaxTables;

const DOCS: &str = "\
//! Lossless syntax trees, which can be reparsed after an edit.
//!
//! [`Parser`] makes a [`Tree`] from any text. The crate `gazelle_syntax` describes what trees can do.
";

const TABLE_DOCS: &str =
    "//! The nodes that each production makes. The crate `gazelle_syntax` reads these numbers.\n";

const OF_THE_API: Exception = Exception {
    reason: "`Grammar` will never have fields",
    lints: &[("clippy::exhaustive_structs", ALWAYS)],
};

const OF_THE_TABLES: Exception = Exception {
    reason: "the tables are data",
    lints: &[
        ("clippy::decimal_literal_representation", ALWAYS),
        ("clippy::unreadable_literal", ALWAYS),
    ],
};

const ARRAYS: [(Numbers, &str, &str); 7] = [
    (Numbers::Effects, "EFFECTS", "For each production, what its reduction does to a tree."),
    (Numbers::LayoutStarts, "LAYOUT_STARTS", "For each production, its first entry in `MARKS`."),
    (Numbers::Marks, "MARKS", "The symbols of all productions, and the two ends of their nodes."),
    (Numbers::Slots, "SLOTS", "The fields of options that share one symbol."),
    (Numbers::Nodes, "NODES", "For each sort of node, its kind, rule, label and field."),
    (Numbers::Roots, "ROOTS", "For each start rule, the sort of a root that no alternative makes."),
    (Numbers::Operators, "OPERATORS", "The `prec` terminals."),
];

const LISTS: [(List, &str, &str); 5] = [
    (List::Kinds, "KINDS", "The name of each `NodeKind`."),
    (List::Rules, "RULES", "The name of each rule that makes nodes."),
    (List::Labels, "LABELS", "The name of each `Label`."),
    (List::Fields, "FIELDS", "The name of each `Field`."),
    (List::Skips, "SKIPS", "The name of each `SkipKind`."),
];

pub(super) fn files(names: &Names<'_>) -> Vec<File> {
    if !names.grammar.has_patterns() {
        return Vec::new();
    }
    let tables = SyntaxTables::new(names.grammar);
    let parsers = names.starts.iter().map(|start| parser(names, start));
    let items = pretty(parsers.chain([types(&tables), grammar(names)]).collect());
    let imports = "use gazelle_runtime::RecoveryLimits;\nuse gazelle_syntax::{Edit, format};\n\n\
                   use super::{TerminalKind, syntax_tables, tables};\n";
    vec![
        File {
            name: "syntax",
            is_public: true,
            docs: DOCS.into(),
            text: format!("{}\n{imports}\n{items}", OF_THE_API.attribute(&items)),
        },
        File {
            name: "syntax_tables",
            is_public: false,
            docs: TABLE_DOCS.into(),
            text: table_file(&tables.layouts),
        },
    ]
}

fn listed(layouts: &Layouts, list: List) -> Vec<&str> {
    (0..).map_while(|index| layouts.name(list, index)).collect()
}

fn parser(names: &Names<'_>, start: &StartNames) -> TokenStream {
    let (name, constant) = (ident(&start.parser), ident(&start.constant));
    let rule = docs::code(&names.grammar.rules[start.rule].name);
    let about = format!(" Parses a text as {rule}, and reparses it after edits.");
    let plain = quote!(format::parser(Grammar, tables::start::#constant));
    let (inner, constructor, default) = if ready_made::lexes_operators(names) {
        let constructor = quote! {
            /// A parser, with the precedence of each operator by its text.
            pub fn new<F: Fn(&str) -> gazelle_runtime::Precedence + 'static>(precedence: F) -> Self {
                Self(#plain.with_operators(format::operators(precedence)))
            }
        };
        (quote!(gazelle_syntax::Parser<Grammar, format::Operators>), constructor, quote!())
    } else {
        let constructor = quote! {
            /// A parser.
            #[must_use]
            pub fn new() -> Self {
                Self(#plain)
            }
        };
        let default = quote!(impl Default for #name { fn default() -> Self { Self::new() } });
        (quote!(gazelle_syntax::Parser<Grammar>), constructor, default)
    };
    let for_forks = names.grammar.asks_for_forks().then(|| {
        quote! {
            /// Limits the graph of a fork to this many entries.
            #[must_use]
            pub fn with_max_fork_size(self, max_size: usize) -> Self {
                Self(self.0.with_max_fork_size(max_size))
            }
        }
    });
    let methods = quote! {
        /// Limits the number of symbols on the stack.
        #[must_use]
        pub fn with_max_depth(self, max_depth: usize) -> Self {
            Self(self.0.with_max_depth(max_depth))
        }

        #for_forks

        /// Changes how hard recovery tries.
        #[must_use]
        pub fn with_limits(self, limits: RecoveryLimits) -> Self {
            Self(self.0.with_limits(limits))
        }

        /// The tree of `text`. Syntax errors are repaired, and listed in the tree.
        pub fn parse(&mut self, text: &str) -> Tree {
            self.0.parse(text)
        }

        /// The tree of `text`, which `edit` has made from the text of `old`. It equals a fresh parse.
        pub fn reparse(&mut self, old: &Tree, text: &str, edit: Edit) -> Tree {
            self.0.reparse(old, text, edit)
        }
    };
    quote! {
        #[doc = #about]
        #[derive(Debug)]
        pub struct #name(#inner);

        impl #name { #constructor #methods }

        #default
    }
}

fn types(SyntaxTables { layouts, variants }: &SyntaxTables) -> TokenStream {
    let in_camel_case = |list| {
        let mut taken = Numbering::default();
        let names = listed(layouts, list).into_iter();
        names.map(|name| taken.unique(&variant(upper_camel(name)))).collect::<Vec<_>>()
    };
    let kinds: Vec<String> = listed(layouts, List::Kinds).into_iter().map(String::from).collect();
    let enums = [
        ("NodeKind", "The type of a node.", List::Kinds, &kinds),
        ("Label", "The alternative that made a node.", List::Labels, variants),
        ("Field", "A named part of a node.", List::Fields, &in_camel_case(List::Fields)),
        ("SkipKind", "Skipped text that has a name.", List::Skips, &in_camel_case(List::Skips)),
    ]
    .map(|(name, about, list, variants)| {
        let spelled: Vec<&str> = variants.iter().map(String::as_str).collect();
        let allow = lints::for_enum(name, &spelled, [].iter());
        let (name, about) = (ident(name), docs::attributes(&[], about));
        let written = listed(layouts, list).into_iter();
        let written = written.map(|name| docs::attributes(&[], &docs::code(name)));
        let variants: Vec<_> = spelled.iter().map(|name| ident(name)).collect();
        let count = proc_macro2::Literal::usize_unsuffixed(variants.len());
        quote! {
            #about
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #allow
            pub enum #name { #(#written #variants,)* }

            impl #name {
                /// Every variant, in order.
                pub const ALL: [Self; #count] = [#(Self::#variants),*];
            }
        }
    });
    quote! {
        /// The lossless tree of a text.
        pub type Tree = gazelle_syntax::Tree<Grammar>;
        /// A node or a leaf of a [`Tree`].
        pub type Node<'a> = gazelle_syntax::Node<'a, Grammar>;
        /// What a [`Node`] is.
        pub type Kind = gazelle_syntax::Kind<NodeKind, TerminalKind, SkipKind>;

        #(#enums)*
    }
}

fn grammar(names: &Names<'_>) -> TokenStream {
    let may_fork = names.grammar.asks_for_forks();
    quote! {
        /// This grammar, as the type parameter of trees and nodes.
        #[derive(Clone, Copy, Debug)]
        pub struct Grammar;

        impl format::Module for Grammar {
            type Patterns = tables::Patterns;
            const PARSER: &format::Tables = tables::PARSER;
            const MAY_FORK: bool = #may_fork;
        }

        impl format::Named for Grammar {
            type NodeKind = NodeKind;
            type Label = Label;
            type Field = Field;
            type SkipKind = SkipKind;
            const NODE_KINDS: &[NodeKind] = &NodeKind::ALL;
            const LABELS: &[Label] = &Label::ALL;
            const FIELDS: &[Field] = &Field::ALL;
            const SKIP_KINDS: &[SkipKind] = &SkipKind::ALL;
            const LAYOUTS: &format::Layouts = &syntax_tables::LAYOUTS;
        }
    }
}

fn table_file(layouts: &Layouts) -> String {
    let references = |names: &[&str]| format!("&[&{}]", names.join(", &"));
    let mut text = format!(
        "use gazelle_syntax::format::Layouts;\n\n\
         /// All that follows, in the order in which it is read.\n\
         pub static LAYOUTS: Layouts = Layouts::Static(\n    {},\n    {},\n);\n",
        references(&ARRAYS.map(|(_, name, _)| name)),
        references(&LISTS.map(|(_, name, _)| name)),
    );
    let mut array = |name: &str, about: &str, item: &str, items: Vec<String>| {
        let (length, items) = (items.len(), filled_to(WIDE, items, 4));
        let items = if length == 0 { items } else { format!("\n{items}") };
        _ = writeln!(text, "\n/// {about}\nstatic {name}: [{item}; {length}] = [{items}];");
    };
    for (numbers, name, about) in ARRAYS {
        array(name, about, "u32", layouts.numbers(numbers).iter().map(u32::to_string).collect());
    }
    for (list, name, about) in LISTS {
        let quoted = |name: &str| format!("\"{}\"", name.escape_default());
        array(name, about, "&str", listed(layouts, list).into_iter().map(quoted).collect());
    }
    format!("{}\n{text}", OF_THE_TABLES.attribute(&text))
}
