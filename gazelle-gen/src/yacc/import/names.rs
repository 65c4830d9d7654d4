//! Names that are legal and distinct, in the grammar and in the Rust that is generated from it.
//! The author's own are kept wherever they can be.

use super::tokens;
use crate::grammar::names::{Numbering, upper_camel};
use crate::index::{IndexVec, Map, Set};
use crate::syntax;
use crate::yacc::model::{Class, Spelling, Symbol, SymbolId, YaccFile};

#[derive(Default)]
pub(super) struct Names {
    names: IndexVec<SymbolId, String>,
    /// The text that a terminal is declared with.
    literals: Map<SymbolId, String>,
    /// The node types of the rules whose own name is taken in Rust.
    nodes: Map<SymbolId, String>,
    taken: Set<String>,
    /// In upper camel case, the terminals and the start rules, since each must differ in that too.
    taken_in_rust: Set<(Class, String)>,
    /// The last number that was tried behind each name.
    numbers: Map<String, usize>,
}

impl Names {
    pub fn choose(file: &YaccFile) -> Self {
        let mut names =
            Self { names: IndexVec::filled(file.symbols.len(), String::new()), ..Self::default() };
        names.taken.insert("error".into());
        let mut order: Vec<SymbolId> = file.symbols.ids().collect();
        order.sort_by_key(|&id| !keeps_name(&file.symbols[id]));
        let starts: Set<SymbolId> = file.starts.iter().copied().collect();
        for &id in &order {
            let symbol = &file.symbols[id];
            let wanted = match &symbol.spelling {
                Spelling::Name(name) if symbol.class == Class::MidRule => legal(name) + "_mid",
                Spelling::Name(name) => legal(name),
                Spelling::Character(text) | Spelling::Text(text) => syntax::literal_name(text),
            };
            let rust_scope =
                (symbol.class == Class::Token || starts.contains(&id)).then_some(symbol.class);
            names.names[id] = match symbol.class {
                Class::Error => wanted,
                Class::Unknown => String::new(),
                _ => names.take(wanted, rust_scope),
            };
        }
        names.choose_literals(file);
        names.choose_nodes(file, &order);
        names
    }

    /// `wanted`, or the first free one of `wanted_2`, `wanted_3` and so on.
    fn take(&mut self, wanted: String, rust_scope: Option<Class>) -> String {
        let mut name = wanted.clone();
        while self.taken.contains(&name)
            || rust_scope
                .is_some_and(|scope| !self.taken_in_rust.insert((scope, upper_camel(&name))))
        {
            let number = self.numbers.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        self.taken.insert(name.clone());
        name
    }

    /// `'x'` and `"x"` are two tokens, but only the first can have the text.
    fn choose_literals(&mut self, file: &YaccFile) {
        let mut seen = Set::default();
        for (id, symbol) in file.symbols.iter().filter(|(_, symbol)| symbol.class == Class::Token) {
            let literal = tokens::literal(symbol).filter(|&text| seen.insert(text));
            self.literals.extend(literal.map(|text| (id, text.into())));
        }
    }

    /// Beside `STRING: _`, the rule `string` keeps its name and gets the node type `StringNode`.
    fn choose_nodes(&mut self, file: &YaccFile, order: &[SymbolId]) {
        let mut types = Numbering::default();
        for (id, symbol) in file.symbols.iter() {
            if symbol.class == Class::Token && symbol.has_value {
                types.claim(&upper_camel(&self.names[id]));
            }
        }
        let rules = (order.iter().copied())
            .filter(|&id| file.symbols[id].is_nonterminal() && file.node_owner(id) == id);
        let clashing: Vec<SymbolId> =
            rules.filter(|&id| !types.claim(&upper_camel(&self.names[id]))).collect();
        for id in clashing {
            self.nodes.insert(id, types.unique(&(upper_camel(&self.names[id]) + "Node")));
        }
    }

    /// Leaves only the literals that `keeps` accepts. Rules use the names of the other terminals.
    pub fn retain_literals(&mut self, keeps: impl Fn(SymbolId, &str) -> bool) {
        self.literals.retain(|&id, text| keeps(id, text));
    }

    /// A new name for some of the alternatives of a rule.
    pub fn part_of(&mut self, rule: SymbolId) -> String {
        self.take(format!("{}_part", self.names[rule]), None)
    }

    pub fn of(&self, id: SymbolId) -> &str {
        &self.names[id]
    }

    pub fn literal(&self, id: SymbolId) -> Option<&str> {
        self.literals.get(&id).map(String::as_str)
    }

    pub fn node(&self, id: SymbolId) -> Option<&str> {
        self.nodes.get(&id).map(String::as_str)
    }

    /// A symbol as rules and precedence lines write it.
    pub fn mention(&self, id: SymbolId) -> String {
        self.literal(id).map_or_else(|| self.names[id].clone(), |text| syntax::quote(text, '"'))
    }
}

fn keeps_name(symbol: &Symbol) -> bool {
    symbol.class != Class::MidRule
        && matches!(&symbol.spelling, Spelling::Name(name) if syntax::is_name(name))
}

/// `stmt.list` and `stmt-list` both give `stmt_list`.
fn legal(name: &str) -> String {
    let legal = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    if syntax::is_name(&legal) { legal } else { "underscore".into() }
}
