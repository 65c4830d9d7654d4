//! Tells the tokens that recovery inserted from the others that have no text.
//!
//! A tree shows only that a token is empty. For most terminals that means it was inserted, but
//! `layout` makes empty tokens too. Those are told apart by following the steps of each repair.

use gazelle_gen::grammar::Grammar;
use gazelle_runtime::dynamic::{Cst, CstNode, Visit};
use gazelle_runtime::{RepairStep, RepairedError};

/// For each token of `tree`, in order, whether recovery inserted it.
pub fn tokens(grammar: &Grammar, tree: &Cst<'_>, errors: &[RepairedError]) -> Vec<bool> {
    let token = |visit| if let Visit::Token(node) = visit { Some(node) } else { None };
    let tokens: Vec<CstNode<'_>> = tree.root().walk().filter_map(token).collect();
    let is_empty = |token: &CstNode<'_>| token.range().is_empty();
    let is_layout = |token: &CstNode<'_>| {
        let terminal = token.terminal().map(|id| &grammar.terminals()[id]);
        terminal.is_some_and(|it| it.is_lexed() && it.pattern.is_none())
    };
    let mut inserted: Vec<bool> = tokens.iter().map(|it| is_empty(it) && !is_layout(it)).collect();

    // The tokens before `next` belong to earlier repairs, or lie before them.
    let mut next = 0;
    for repaired in errors {
        let start = repaired.error().range().start;
        let before =
            &tokens[next..next + tokens[next..].partition_point(|it| it.range().end <= start)];
        next += before.iter().rposition(|it| !is_empty(it)).map_or(0, |last| last + 1);
        for step in repaired.repair() {
            let (RepairStep::Insert(name) | RepairStep::Shift(name)) = step else { continue };
            // Only empty tokens of `layout` can come between two steps.
            let found = tokens[next..].iter().position(|it| it.name() == name || !is_empty(it));
            let Some(at) = found.map(|distance| next + distance) else { break };
            if tokens[at].name() == name {
                inserted[at] |= is_empty(&tokens[at]) && matches!(step, RepairStep::Insert(_));
                next = at + 1;
            }
        }
    }
    inserted
}
