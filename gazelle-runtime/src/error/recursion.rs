//! Telling a long right-recursive list from deep nesting, once the stack is full.
//!
//! With `list = item list | _`, no item can be reduced before the last one has been read. The input
//! is flat, so "nested too deeply" would only puzzle. Such a stack is a chain of items that each
//! wait for their last symbol, while in nested input each level still waits for its closer.

use alloc::string::String;

use super::words::joined;
use super::{ErrorKind, ParseError, Spelling};
use crate::engine::{Lookup, RuleId, Snapshot, Symbol, Table};

impl ParseError {
    /// Names the right-recursive rule that has filled the stack, if one has.
    pub(crate) fn note_on_recursion(&self) -> Option<String> {
        let (table, stack) =
            self.evidence().parser().filter(|_| self.kind() == ErrorKind::DepthLimit)?;
        // The top of the stack may be in the middle of an item of the list.
        for top in stack.depth() / 2..stack.depth() + 1 {
            if let Some(rule) = chain(table, stack, top) {
                return Some(joined(&[
                    "the cause is the right-recursive rule `",
                    table.spell(Symbol::Rule(rule), Spelling::Name),
                    "`; a list that is written with `*`, `+` or left recursion can have any length",
                ]));
            }
        }
        None
    }
}

/// The rule that repeats in a chain of items that reaches from `depth` down through most of `stack`.
fn chain(table: &dyn Table, stack: Snapshot<'_>, mut depth: usize) -> Option<RuleId> {
    let (lowest, mut first, mut repeats) = (depth / 4, None, false);
    while depth > lowest {
        let item = table.items(stack.at(depth).state).find(|item| {
            item.dot + 1 == table.length(item.production)
                && matches!(table.symbol(item.production, item.dot), Symbol::Rule(_))
        })?;
        let rule = table.rule(item.production);
        if !table.is_helper(rule) {
            repeats |= first == Some(rule);
            first.get_or_insert(rule);
        }
        // Above the start state, every item has read a symbol.
        depth = depth.saturating_sub(item.dot);
    }
    first.filter(|_| repeats)
}
