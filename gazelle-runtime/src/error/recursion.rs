//! Telling a long right-recursive list from deep nesting, once the stack is full.
//!
//! With `list = item list | _`, no item can be reduced before the last one has been read. The input
//! is flat, so "nested too deeply" would only puzzle. Such a stack is a chain of items that each
//! wait for their last symbol, while in nested input each level still waits for its closer.

use alloc::{format, string::String};

use super::{ErrorKind, Item, ParseError, Spelling};
use crate::engine::{Lookup, RuleId, Snapshot, Symbol, Table};

impl ParseError {
    /// Names the right-recursive rule that has filled the stack, if one has.
    pub(crate) fn note_on_recursion(&self) -> Option<String> {
        let (table, stack) = self.evidence().parser()?;
        (self.kind() == ErrorKind::DepthLimit).then_some(())?;
        // The top of the stack may be in the middle of an item of the list.
        let rule =
            (stack.depth() / 2..=stack.depth()).rev().find_map(|top| chain(table, stack, top))?;
        Some(format!(
            "the cause is the right-recursive rule `{}`, each of whose repetitions stays on the \
             stack; a list that is written with `*`, `+` or left recursion can have any length",
            table.spell(Symbol::Rule(rule), Spelling::Name)
        ))
    }
}

/// The rule that repeats in a chain of items that reaches from `depth` down through most of `stack`.
fn chain(table: &dyn Table, stack: Snapshot<'_>, mut depth: usize) -> Option<RuleId> {
    let waits_for_last_rule = |item: &Item| {
        let mut rest = table.rest(*item);
        let is_nullable = |symbol| matches!(symbol, Symbol::Rule(rule) if table.is_nullable(rule));
        item.dot > 0 && matches!(rest.next(), Some(Symbol::Rule(_))) && rest.all(is_nullable)
    };
    let (lowest, mut first, mut repeats) = (depth / 4, None, false);
    while depth > lowest {
        let item = table.items(stack.at(depth).state).find(waits_for_last_rule)?;
        let rule = table.rule(item.production);
        if !table.is_helper(rule) {
            repeats |= first == Some(rule);
            first.get_or_insert(rule);
        }
        depth = depth.saturating_sub(item.dot);
    }
    first.filter(|_| repeats)
}
