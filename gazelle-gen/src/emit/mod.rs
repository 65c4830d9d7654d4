//! A compiled grammar as Rust source.
//!
//! Code goes through quote, syn and prettyplease. Long lists of numbers and names are plain text,
//! because they are most of a large module and have nothing in them to get wrong.

mod arms;
mod cycles;
mod docs;
mod layout;
mod lints;
mod names;
mod nodes;
mod parsers;
mod ready_made;
mod scaffold;
mod tables;
mod terminals;
mod text_api;
mod values;

use std::collections::BTreeSet;

pub use scaffold::scaffold;

use crate::Compiled;
use layout::{indented, pretty};
use names::Names;

/// A trait that the generated enums can have besides `Debug`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Derive {
    /// `Clone`, which the parser then has too.
    Clone,
    /// `PartialEq`.
    PartialEq,
    /// `Eq`, which brings `PartialEq` with it.
    Eq,
    /// `Hash`.
    Hash,
}

impl Derive {
    pub(crate) const ALL: [Self; 4] = [Self::Clone, Self::PartialEq, Self::Eq, Self::Hash];

    /// The trait's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clone => "Clone",
            Self::PartialEq => "PartialEq",
            Self::Eq => "Eq",
            Self::Hash => "Hash",
        }
    }
}

/// The text of a generated module, before it is laid out in files.
#[derive(Clone, Debug)]
pub struct Module {
    header: String,
    docs: String,
    /// The inner attributes that allow lints in the whole module.
    lints: String,
    api: String,
    reduce: String,
    tables: String,
}

/// What the first line of every generated file starts with.
pub(crate) const MARKER: &str = "// @generated";

/// rustfmt has no stable way to pass over `@generated` files.
const KEEP_FORMAT: &str = "#![cfg_attr(rustfmt, rustfmt::skip)]\n";
/// The line of an included module that makes its items those of the including one.
const EXPORT_ALL: &str = "\
#[allow(unreachable_pub, clippy::allow_attributes, reason = \"the module may be private\")]
pub use self::generated::*;
";

impl Module {
    /// The files of a module that is a folder.
    pub const FILES: [&str; 3] = ["mod.rs", "reduce.rs", "tables.rs"];

    /// Writes the module for `compiled`, whose grammar is called `grammar_name` in comments.
    pub fn new(compiled: &Compiled, grammar_name: &str, derives: &[Derive]) -> Self {
        let mut derives: BTreeSet<Derive> = derives.iter().copied().collect();
        derives.extend(derives.contains(&Derive::Eq).then_some(Derive::PartialEq));
        let (grammar, name) = (&compiled.grammar, docs::printable(grammar_name));
        let names = Names::new(grammar, derives.into_iter().collect());
        let (api, reduce, tables) =
            (api(&names), values::file(&names), tables::file(compiled, &names));
        Self {
            header: format!("{MARKER} by Gazelle from {name}. Do not edit.\n"),
            docs: docs::lines(&grammar.docs, &format!("The parser for {}.", docs::code(&name)))
                .iter()
                .map(|line| format!("//!{line}\n"))
                .collect(),
            lints: lints::for_module(grammar, &format!("{api}{reduce}")),
            api,
            reduce: lints::in_reduce(&reduce),
            tables: lints::in_tables(&tables),
        }
    }

    /// The text of each of the [`FILES`](Self::FILES) of a module that is a folder.
    pub fn folder(&self) -> [String; 3] {
        let Self { header, docs, lints, api, reduce, tables } = self;
        [
            format!("{header}\n{docs}\n{KEEP_FORMAT}{lints}\nmod reduce;\nmod tables;\n\n{api}"),
            format!("{header}\n{}\n{KEEP_FORMAT}{reduce}", values::DOCS),
            format!("{header}\n{}\n{KEEP_FORMAT}{tables}", tables::DOCS),
        ]
    }

    /// The module as one file.
    pub fn file(&self) -> String {
        let Self { header, docs, lints, .. } = self;
        format!("{header}\n{docs}\n{KEEP_FORMAT}{lints}\n{}", self.items())
    }

    /// The module as one file for `include!`, which allows no inner attributes at its top.
    pub fn included(&self) -> String {
        let Self { header, docs, lints, .. } = self;
        let inner = indented(&format!("{docs}\n{lints}\n{}", self.items()));
        format!("{header}\n{EXPORT_ALL}\nmod generated {{\n{inner}}}\n")
    }

    fn items(&self) -> String {
        let inner = |name, docs, text| {
            format!("\nmod {name} {{\n{}}}\n", indented(&format!("{docs}\n{text}")))
        };
        self.api.clone()
            + &inner("reduce", values::DOCS, &self.reduce)
            + &inner("tables", tables::DOCS, &self.tables)
    }
}

/// What a reviewer reads, most telling first.
fn api(names: &Names<'_>) -> String {
    let types = pretty(
        [terminals::enums(names), nodes::enums(names), nodes::traits(names)].into_iter().collect(),
    );
    let actions = nodes::actions_trait(names);
    let rest = [
        text_api::items(names),
        parsers::items(names),
        ready_made::items(names),
        terminals::methods(names),
    ];
    let rest = pretty(rest.into_iter().collect());
    names.path(names::outside::FORMAT);
    [names.imports(), types, actions, rest, nodes::implementations(names)].join("\n")
}
