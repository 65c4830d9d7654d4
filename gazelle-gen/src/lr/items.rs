//! Items, numbered so that moving the dot adds one.

use crate::automaton::Label;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use crate::index::{IndexVec, id_type};

/// A production with a position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: usize,
}

impl Item {
    /// The symbols that are still to be read.
    pub(crate) fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].symbols[self.dot..]
    }
}

id_type! {
    /// A state of the NFA of items.
    pub(crate) ItemId
}

impl ItemId {
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// The items of one grammar. Its symbols are labels, terminals first.
#[derive(Clone, Debug)]
pub(crate) struct Items {
    terminals: usize,
    firsts: IndexVec<ProductionId, ItemId>,
    /// Each item's production, and the symbol behind its dot.
    items: IndexVec<ItemId, (ProductionId, Option<Label>)>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let mut table = Self {
            terminals: grammar.terminals.len(),
            firsts: IndexVec::default(),
            items: IndexVec::default(),
        };
        for (id, production) in grammar.productions.iter() {
            table.firsts.push(table.items.next_id());
            for &symbol in &production.symbols {
                table.items.push((id, Some(table.label(symbol))));
            }
            table.items.push((id, None));
        }
        table
    }

    pub fn label(&self, symbol: Symbol) -> Label {
        Label::new(match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(rule) => self.terminals + rule.index(),
        })
    }

    #[inline]
    pub fn symbol(&self, label: Label) -> Symbol {
        match label.index().checked_sub(self.terminals) {
            None => Symbol::Terminal(TerminalId::new(label.index())),
            Some(rule) => Symbol::Rule(RuleId::new(rule)),
        }
    }

    #[inline]
    pub fn first(&self, production: ProductionId) -> ItemId {
        self.firsts[production]
    }

    #[inline]
    pub fn next(&self, item: ItemId) -> Option<Label> {
        self.items[item].1
    }

    #[inline]
    pub fn item(&self, item: ItemId) -> Item {
        let production = self.items[item].0;
        Item { production, dot: item.index() - self.firsts[production].index() }
    }
}
