//! Named fields and dropped values: which values an alternative keeps, and what it calls them.
//!
//! `name:symbol` and `_:symbol` are *prefixes*. They change the value that an alternative makes, and
//! never what it matches, so an alternative holds them beside its symbols.

use super::names::{self, associated_type, upper_camel};
use super::{Alternative, AlternativeId, Build, Grammar, NodeId, Symbol, ValueType};
use crate::diagnostic::Span;
use crate::index::Map;

/// The `name:` or `_:` before one symbol of an alternative.
#[derive(Clone, Debug)]
pub(crate) struct Prefix {
    pub position: usize,
    /// The name as it is written, or `None` for `_:`.
    pub name: Option<String>,
    pub span: Span,
}

/// A value that an alternative keeps.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// The position of its symbol in the alternative.
    pub position: usize,
    /// Its name in Rust. Either all fields of an alternative have one, or none has.
    pub name: Option<String>,
    pub value: ValueType,
}

/// A variant of a node type.
pub(crate) struct Variant<'g> {
    pub name: &'g str,
    /// The alternatives that build it. There are several only where rules are `shared`.
    pub alternatives: Vec<AlternativeId>,
    /// The fields of the first of them. The others may hold named fields in another order.
    pub fields: Vec<Field>,
}

impl Prefix {
    pub fn dropping(position: usize, span: Span) -> Self {
        Self { position, name: None, span }
    }
}

impl Alternative {
    /// The name of the field that the symbol at `position` is, as the grammar spells it.
    pub fn field_name(&self, position: usize) -> Option<&str> {
        self.prefix(position)?.name.as_deref()
    }

    pub(crate) fn prefix(&self, position: usize) -> Option<&Prefix> {
        let index = self.prefixes.binary_search_by_key(&position, |prefix| prefix.position);
        index.ok().map(|index| &self.prefixes[index])
    }

    pub(crate) fn has_named_fields(&self) -> bool {
        self.prefixes.iter().any(|prefix| prefix.name.is_some())
    }

    /// Whether the value of the symbol at `position`, if it has one, becomes part of the
    /// alternative's value. If any symbol is named, only the named ones are kept. Otherwise all are
    /// kept but those with `_:`.
    pub(crate) fn keeps(&self, position: usize) -> bool {
        self.prefix(position).map_or_else(|| !self.has_named_fields(), |it| it.name.is_some())
    }

    /// The symbols whose values are kept, with their positions. Some may have no value.
    pub(crate) fn kept_symbols(&self) -> impl Iterator<Item = (usize, Symbol)> {
        self.symbols.iter().copied().enumerate().filter(|&(position, _)| self.keeps(position))
    }

    /// The prefix of the symbol at `position` as it is written, or nothing.
    pub(crate) fn show_prefix(&self, position: usize) -> String {
        let show = |prefix: &Prefix| format!("{}:", prefix.name.as_deref().unwrap_or("_"));
        self.prefix(position).map(show).unwrap_or_default()
    }
}

impl Grammar {
    /// The values that an alternative keeps, in order.
    pub(crate) fn fields(&self, id: AlternativeId) -> Vec<Field> {
        let alternative = &self.alternatives[id];
        let field = |(position, symbol)| {
            let name = alternative.field_name(position).map(names::field);
            Some(Field { position, name, value: self.value(symbol)? })
        };
        alternative.kept_symbols().filter_map(field).collect()
    }

    /// The types of the values that an alternative keeps.
    pub(crate) fn kept_values(&self, id: AlternativeId) -> Vec<ValueType> {
        self.alternatives[id].kept_symbols().filter_map(|(_, symbol)| self.value(symbol)).collect()
    }

    /// The variants of a node type, in the order of their first alternatives.
    pub(crate) fn variants(&self, node: NodeId) -> Vec<Variant<'_>> {
        let (mut variants, mut indices) = (Vec::new(), Map::default());
        for &id in self.nodes[node].rules.iter().flat_map(|&rule| &self.rules[rule].alternatives) {
            let Build::Variant(name) = &self.alternatives[id].build else { continue };
            let index = *indices.entry(name).or_insert_with(|| {
                variants.push(Variant { name, alternatives: Vec::new(), fields: self.fields(id) });
                variants.len() - 1
            });
            variants[index].alternatives.push(id);
        }
        variants
    }

    /// What follows a variant's name in Rust, with `owner` before each type that the actions choose.
    /// Named fields are sorted, so the text is the same for variants that are used in the same way.
    pub(crate) fn show_fields(&self, fields: &[Field], owner: &str) -> String {
        let mut shown: Vec<(Option<&str>, String)> = (fields.iter())
            .map(|field| (field.name.as_deref(), self.show_type(&field.value, owner)))
            .collect();
        shown.sort_by_key(|&(name, _)| name);
        let show = |(name, value): &(Option<&str>, String)| {
            name.map_or_else(|| value.clone(), |name| format!("{name}: {value}"))
        };
        let list = shown.iter().map(show).collect::<Vec<_>>().join(", ");
        match shown.first() {
            None => String::new(),
            Some((None, _)) => format!("({list})"),
            Some((Some(_), _)) => format!(" {{ {list} }}"),
        }
    }

    /// A type in Rust, with `owner` before each part that the actions choose.
    pub(crate) fn show_type(&self, value: &ValueType, owner: &str) -> String {
        let show = |inner| self.show_type(inner, owner);
        match value {
            ValueType::Terminal(terminal) => {
                format!("{owner}{}", associated_type(upper_camel(&self.terminals[*terminal].name)))
            }
            ValueType::Node(node) => format!("{owner}{}", self.nodes[*node].name),
            ValueType::Option(inner) => format!("Option<{}>", show(inner)),
            ValueType::Vec(inner) => format!("Vec<{}>", show(inner)),
            ValueType::Tuple(parts) => {
                format!("({})", parts.iter().map(show).collect::<Vec<_>>().join(", "))
            }
            ValueType::Bool => "bool".into(),
            ValueType::Count => "usize".into(),
            ValueType::Range => "Range<usize>".into(),
            ValueType::Chain(_, tuple) => show(tuple),
        }
    }
}
