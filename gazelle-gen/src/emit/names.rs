//! What everything is called in the generated module.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{Derive, Submodule, layout};
use crate::grammar::chains::Link;
use crate::grammar::fields::Variant;
use crate::grammar::names::{
    Numbering, PATH_KEYWORDS, associated_type, is_keyword, snake, upper_camel, variant,
};
use crate::grammar::{
    Build, Grammar, NodeId, Origin, ProductionId, RuleId, RuleKind, Symbol, Terminal, TerminalId,
    ValueType,
};
use crate::index::{IndexVec, Map, Set};
use crate::syntax::Modifier;

/// The field for the live parses, among the stacks of values.
pub(super) const FORKS_FIELD: &str = "forks";

/// An item of `core` or the runtime that `mod.rs` refers to, by its path.
#[derive(Clone, Copy)]
pub(super) enum Outside {
    Prelude(&'static str),
    Imported(&'static str),
}

pub(super) mod outside {
    use super::Outside::{self, Imported, Prelude};

    pub const ACTION: Outside = Imported("gazelle_runtime::Action");
    pub const AS_MUT: Outside = Prelude("core::convert::AsMut");
    pub const CLONE: Outside = Prelude("core::clone::Clone");
    pub const DEBUG: Outside = Imported("core::fmt::Debug");
    pub const DEFAULT: Outside = Prelude("core::default::Default");
    pub const EQ: Outside = Prelude("core::cmp::Eq");
    pub const FN: Outside = Prelude("core::ops::Fn");
    pub const FORMAT: Outside = Imported("gazelle_runtime::format2");
    pub const FROM: Outside = Prelude("core::convert::From");
    pub const HASH: Outside = Imported("core::hash::Hash");
    pub const IGNORE: Outside = Imported("gazelle_runtime::Ignore");
    pub const ITERATOR: Outside = Prelude("core::iter::Iterator");
    pub const LEXEME: Outside = Imported("gazelle_runtime::Lexeme");
    pub const OPTION: Outside = Prelude("core::option::Option");
    pub const PARSE_ERROR: Outside = Imported("gazelle_runtime::ParseError");
    pub const PARTIAL_EQ: Outside = Prelude("core::cmp::PartialEq");
    pub const PHANTOM: Outside = Imported("core::marker::PhantomData");
    pub const PRECEDENCE: Outside = Imported("gazelle_runtime::Precedence");
    pub const PUSH_PARSER: Outside = Imported("gazelle_runtime::PushParser");
    pub const RANGE: Outside = Imported("core::ops::Range");
    pub const RECOVERED: Outside = Imported("gazelle_runtime::Recovered");
    pub const RECOVERING: Outside = Imported("gazelle_runtime::Recovering");
    pub const RESOLUTION: Outside = Imported("gazelle_runtime::Resolution");
    pub const RESULT: Outside = Prelude("core::result::Result");
    pub const SIZED: Outside = Prelude("core::marker::Sized");
    pub const STREAM: Outside = Imported("gazelle_runtime::Stream");
    pub const SUBTREE: Outside = Imported("gazelle_runtime::Subtree");
    pub const VEC: Outside = Imported("gazelle_runtime::format2::Vec");
}

pub(super) struct TerminalNames<'g> {
    pub id: TerminalId,
    pub declared: &'g Terminal,
    pub variant: Ident,
    /// Its type in `Types`, if it has a value.
    pub value: Option<Ident>,
    /// `Precedence` or `Resolution`, if its tokens bring one.
    pub brings: Option<Modifier>,
    /// Its method in `Lex`, if it needs one.
    pub method: Option<Ident>,
}

impl TerminalNames<'_> {
    pub fn has_fields(&self) -> bool {
        self.value.is_some() || self.brings.is_some()
    }
}

pub(super) struct NodeNames<'g> {
    pub name: Ident,
    pub variants: Vec<Variant<'g>>,
    /// Whether it has the parameter `A`.
    pub is_generic: bool,
}

pub(super) struct StartNames {
    pub rule: RuleId,
    pub parser: String,
    pub constant: String,
}

pub(super) struct Names<'g> {
    pub grammar: &'g Grammar,
    /// The traits of every enum, which never include `Serialize`.
    pub derives: Vec<Derive>,
    /// Whether the nodes of `ast` have `Serialize`.
    pub is_serialized: bool,
    pub submodules: BTreeSet<Submodule>,
    /// The type parameter for the actions: `A`, unless a node is called that.
    pub parameter: Ident,
    pub terminals: Vec<TerminalNames<'g>>,
    pub nodes: IndexVec<NodeId, NodeNames<'g>>,
    /// The fields of `Values`: one for each type of value.
    pub stacks: Vec<(ValueType, Ident)>,
    /// The constant for each rule that can be on the stack, and for each terminal with a value.
    pub symbol_constants: Vec<(Symbol, String)>,
    pub production_constants: IndexVec<ProductionId, String>,
    pub starts: Vec<StartNames>,
    stack_places: Map<ValueType, usize>,
    symbol_places: Map<Symbol, usize>,
    /// The nodes and parsers, which hide outside items of their names.
    own_types: Set<String>,
    imports: RefCell<BTreeSet<&'static str>>,
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A method, field or variable.
pub(super) fn lower_ident(name: &str) -> Ident {
    match name {
        _ if PATH_KEYWORDS.contains(&name) => ident(&format!("{name}_")),
        _ if is_keyword(name) => Ident::new_raw(name, Span::call_site()),
        _ => ident(name),
    }
}

/// `a`, `b`, and so on, for fields that have no name.
pub(super) fn letter(index: usize) -> String {
    match u8::try_from(index) {
        Ok(offset @ ..26) => char::from(b'a' + offset).into(),
        _ => format!("v{index}"),
    }
}

impl<'g> Names<'g> {
    pub fn new(grammar: &'g Grammar, derives: Vec<Derive>) -> Self {
        let starts = start_names(grammar);
        let nodes = grammar.nodes.values().map(|node| &node.name);
        let own_types: Set<String> =
            nodes.chain(starts.iter().map(|start| &start.parser)).cloned().collect();
        let fallbacks: Set<TerminalId> =
            grammar.terminals.values().filter_map(|terminal| terminal.fallback).collect();
        let mut methods = Numbering::default();
        methods.unique("set_lexeme_range");
        let terminals = grammar.declared_terminals().map(|(id, declared)| {
            let camel = upper_camel(&declared.name);
            let brings = declared.modifier.filter(|_| declared.brings_binding());
            let is_lexed = declared.is_lexed() || fallbacks.contains(&id);
            let method = (is_lexed && (declared.has_value || brings.is_some()))
                .then(|| lower_ident(&methods.unique(&snake(&camel))));
            let value = declared.has_value.then(|| ident(&associated_type(camel.clone())));
            TerminalNames { id, declared, variant: ident(&variant(camel)), value, brings, method }
        });
        let mut names = Self {
            grammar,
            derives,
            is_serialized: false,
            submodules: BTreeSet::new(),
            parameter: ident(if own_types.contains("A") { "A_" } else { "A" }),
            terminals: terminals.collect(),
            nodes: grammar.nodes.ids().map(|node| node_names_of(grammar, node)).collect(),
            stacks: Vec::new(),
            symbol_constants: Vec::new(),
            production_constants: IndexVec::default(),
            stack_places: Map::default(),
            symbol_places: Map::default(),
            starts,
            own_types,
            imports: RefCell::default(),
        };
        names.name_stacks();
        names.name_productions();
        names
    }

    fn name_stacks(&mut self) {
        let grammar = self.grammar;
        let rules = grammar
            .rules
            .iter()
            .filter(|(_, rule)| !rule.productions.is_empty())
            .map(|(id, _)| Symbol::Rule(id));
        let (mut fields, mut constants) = (Numbering::default(), Numbering::default());
        if grammar.asks_for_forks() {
            fields.unique(FORKS_FIELD);
        }
        for symbol in grammar.terminals.ids().map(Symbol::Terminal).chain(rules) {
            let value = grammar.value(symbol);
            let is_reduced =
                matches!(symbol, Symbol::Rule(rule) if grammar.rules[rule].kind != RuleKind::Goal);
            if value.is_some() || is_reduced {
                self.symbol_places.insert(symbol, self.symbol_constants.len());
                self.symbol_constants
                    .push((symbol, constants.unique(&shouted(&self.symbol_words(symbol)))));
            }
            let Some(value) = value else { continue };
            if !self.stack_places.contains_key(&value) {
                self.stack_places.insert(value.clone(), self.stacks.len());
                let field = lower_ident(&fields.unique(&self.value_words(&value)));
                self.stacks.push((value, field));
            }
        }
    }

    fn name_productions(&mut self) {
        let mut constants = Numbering::default();
        let constant = |production: &crate::grammar::Production| {
            let mut words = self.symbol_words(Symbol::Rule(production.rule));
            self.add_origin_words(&production.origin, &mut words);
            constants.unique(&shouted(&words))
        };
        self.production_constants = self.grammar.productions.values().map(constant).collect();
    }

    fn add_origin_words(&self, origin: &Origin, words: &mut String) {
        let alternative = &self.grammar.alternatives[origin.alternative];
        let is_list = matches!(self.grammar.rules[alternative.rule].kind, RuleKind::List(..));
        let own = match &alternative.build {
            Build::Variant(name) => snake(name),
            Build::Gather if self.grammar.rules[alternative.rule].kind == RuleKind::Written => {
                alternative
                    .symbols
                    .iter()
                    .map(|&symbol| self.symbol_words(symbol))
                    .collect::<Vec<_>>()
                    .join("_")
            }
            Build::Gather if alternative.symbols.len() > 1 && is_list => "trailing".into(),
            Build::Gather => "all".into(),
            Build::Absent => "absent".into(),
            Build::Present => "present".into(),
            Build::EmptyList => "empty".into(),
            Build::FirstItem => "first".into(),
            Build::NextItem => "next".into(),
            Build::Chain(_, Link::Whole(_)) => "some".into(),
            Build::Chain(..) => return,
        };
        *words += &format!("_{own}");
        origin.expanded.iter().for_each(|(_, inner)| self.add_origin_words(inner, words));
    }

    fn symbol_words(&self, symbol: Symbol) -> String {
        let Symbol::Rule(rule) = symbol else {
            return snake(&upper_camel(self.grammar.name(symbol)));
        };
        let rule = &self.grammar.rules[rule];
        let suffix = match rule.kind {
            RuleKind::Written | RuleKind::Goal => "",
            RuleKind::Optional(_) => "_opt",
            RuleKind::Star(_) => "_star",
            RuleKind::Plus(_) => "_plus",
            RuleKind::Separated(..) => "_separated",
            RuleKind::List(..) => "_list",
            RuleKind::Group(_) => "_group",
        };
        snake(&rule.stem) + suffix
    }

    /// A value's type in snake case.
    pub fn value_words(&self, value: &ValueType) -> String {
        match value {
            ValueType::Terminal(terminal) => self.symbol_words(Symbol::Terminal(*terminal)),
            ValueType::Node(node) => snake(self.grammar.nodes[*node].name.trim_end_matches('_')),
            ValueType::Option(inner) => {
                format!("optional_{}", self.value_words(inner).trim_start_matches('_'))
            }
            ValueType::Vec(inner) => format!("{}_list", self.value_words(inner)),
            ValueType::Tuple(parts) => parts
                .iter()
                .map(|part| self.value_words(part))
                .collect::<Vec<_>>()
                .join("_and_")
                .replace("__", "_"),
            ValueType::Bool => "flag".into(),
            ValueType::Count => "count".into(),
            ValueType::Range => "range".into(),
            ValueType::Chain(chain, _) => {
                snake(&self.grammar.rules[self.grammar.chains[*chain].first_rule].stem)
            }
        }
    }

    pub fn stack(&self, value: &ValueType) -> &Ident {
        &self.stacks[self.stack_places[value]].1
    }

    pub fn rule_constant(&self, rule: RuleId) -> &str {
        &self.symbol_constants[self.symbol_places[&Symbol::Rule(rule)]].1
    }

    pub fn terminal(&self, id: TerminalId) -> &TerminalNames<'g> {
        &self.terminals[id.index() - TerminalId::FIRST_DECLARED.index()]
    }

    pub fn node_of(&self, rule: RuleId) -> &NodeNames<'g> {
        &self.nodes[self.grammar.rules[rule].node().unwrap_or_default()]
    }

    /// How `mod.rs` spells an outside item: by its name, unless a type of ours has that.
    pub fn path(&self, item: Outside) -> TokenStream {
        let (Outside::Prelude(path) | Outside::Imported(path)) = item;
        let name = path.rsplit("::").next().unwrap_or(path);
        if self.own_types.contains(name) {
            // The module of the table format is always imported.
            let shorter = path.strip_prefix("gazelle_runtime::").filter(|rest| rest.contains("::"));
            let path = shorter.unwrap_or(path);
            let segments = path.split("::").map(ident);
            return quote!(#(#segments)::*);
        }
        self.imports.borrow_mut().extend(matches!(item, Outside::Imported(_)).then_some(path));
        let name = ident(name);
        quote!(#name)
    }

    /// The `use` lines for all that [`path`](Self::path) has been asked for.
    pub fn imports(&self) -> String {
        layout::imports(self.imports.borrow().iter().copied())
    }

    /// A value's type, where the actions are `owner`. `spell` writes `Option` and `Vec`.
    pub fn value_type(
        &self,
        value: &ValueType,
        owner: &Ident,
        spell: &dyn Fn(Outside) -> TokenStream,
    ) -> TokenStream {
        let wrapped = |wrapper, inner| {
            let (wrapper, inner) = (spell(wrapper), self.value_type(inner, owner, spell));
            quote!(#wrapper<#inner>)
        };
        match value {
            ValueType::Terminal(terminal) => {
                let name = &self.terminal(*terminal).value;
                quote!(#owner::#name)
            }
            ValueType::Node(node) => {
                let name = &self.nodes[*node].name;
                quote!(#owner::#name)
            }
            ValueType::Option(inner) => wrapped(outside::OPTION, inner),
            ValueType::Vec(inner) => wrapped(outside::VEC, inner),
            ValueType::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.value_type(part, owner, spell));
                quote!((#(#parts),*))
            }
            ValueType::Bool => quote!(bool),
            ValueType::Count => quote!(usize),
            ValueType::Range => quote!(core::ops::Range<usize>),
            ValueType::Chain(_, tuple) => self.value_type(tuple, owner, spell),
        }
    }

    /// The type of a start rule's value, as `mod.rs` spells it.
    pub fn output(&self, start: RuleId) -> TokenStream {
        self.value_type(self.start_value(start), &self.parameter, &|item| self.path(item))
    }

    pub fn start_value(&self, start: RuleId) -> &'g ValueType {
        self.grammar.rules[start].value.as_ref().expect("each of the author's rules has a value")
    }

    /// Whether the parser holds a value whose type the actions choose. It need not, where rules pass
    /// on only flags and counts.
    pub fn holds_generic_values(&self) -> bool {
        self.stacks.iter().any(|(value, _)| value.is_generic())
    }

    pub fn has_ast(&self) -> bool {
        self.submodules.contains(&Submodule::Ast)
    }

    pub fn terminal_is_generic(&self) -> bool {
        self.terminals.iter().any(|terminal| terminal.value.is_some())
    }

    /// `Terminal<owner>`, or `Terminal` where no terminal has a value.
    pub fn terminal_type(&self, owner: &Ident) -> TokenStream {
        if self.terminal_is_generic() { quote!(Terminal<#owner>) } else { quote!(Terminal) }
    }

    /// `Precedence` or `Resolution`.
    pub fn brought_type(&self, modifier: Modifier) -> TokenStream {
        self.path(if modifier == Modifier::Prec {
            outside::PRECEDENCE
        } else {
            outside::RESOLUTION
        })
    }
}

impl NodeNames<'_> {
    /// `Expr<owner>`, or the bare name.
    pub fn applied(&self, owner: &Ident) -> TokenStream {
        let name = &self.name;
        if self.is_generic { quote!(#name<#owner>) } else { quote!(#name) }
    }
}

/// What follows a variant's name: nothing, `(parts)` or `{ parts }`. Each part comes with the name
/// of its field, if the fields have names.
pub(super) fn variant_body<'a>(
    parts: impl IntoIterator<Item = (&'a Option<String>, TokenStream)>,
) -> TokenStream {
    let (names, parts): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let named = names.iter().copied().flatten().zip(&parts).map(|(name, part)| {
        let field = ident(name);
        if part.to_string() == *name { quote!(#field) } else { quote!(#field: #part) }
    });
    match names.first() {
        None => quote!(),
        Some(None) => quote!((#(#parts),*)),
        Some(Some(_)) => quote!({ #(#named),* }),
    }
}

fn shouted(words: &str) -> String {
    words.to_ascii_uppercase().replace("__", "_")
}

fn start_names(grammar: &Grammar) -> Vec<StartNames> {
    let mut constants = Numbering::default();
    let names = grammar.starts.iter().enumerate().map(|(index, start)| {
        let stem = &grammar.rules[start.rule].stem;
        let parser = if index == 0 { "Parser".into() } else { format!("{stem}Parser") };
        let constant = constants.unique(&snake(stem).to_ascii_uppercase());
        StartNames { rule: start.rule, parser, constant }
    });
    names.collect()
}

fn node_names_of(grammar: &Grammar, node: NodeId) -> NodeNames<'_> {
    let variants = grammar.variants(node);
    let is_generic = variants.iter().flat_map(|it| &it.fields).any(|it| it.value.is_generic());
    NodeNames { name: ident(&grammar.nodes[node].name), variants, is_generic }
}
