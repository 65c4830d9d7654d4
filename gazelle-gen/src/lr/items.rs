//! Numbers the items of a grammar.
//!
//! The items of a production get consecutive numbers, from the one with the dot at the start to the
//! one with the dot at the end. Moving the dot over a symbol is therefore adding one.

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
    /// The number of an [`Item`].
    pub(crate) ItemId
}

impl ItemId {
    /// The item with the dot one symbol further on. The dot must not be at the end.
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// Converts between items and their numbers, and between symbols and the labels of edges. The
/// terminals come first among the labels, so a state's shifts come before its gotos.
#[derive(Clone, Debug)]
pub(crate) struct Items {
    /// The number of terminals, which is also the label of the first rule.
    terminals: usize,
    /// For each production, its item with the dot at the start.
    firsts: IndexVec<ProductionId, ItemId>,
    /// For each item, its production and the symbol after its dot.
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

    /// The label of the symbol after the dot, or `None` if the item is complete.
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
