//! A parser's shortest sentences, by a breadth-first search over what it expects.

use std::collections::VecDeque;

use gazelle_runtime::dynamic::{Language, Start, Token};

use super::Budget;
use crate::grammar::TerminalId;

/// Every input that is accepted when its tokens bring nothing, shortest first, as far as `budget` goes.
pub(crate) fn shortest_first(
    language: &Language,
    start: Start,
    mut budget: Budget,
) -> impl Iterator<Item = Vec<TerminalId>> {
    let terminals = language.terminals().count();
    let mut parser = language.event_parser(start);
    let mut prefixes = VecDeque::from([Vec::new()]);
    std::iter::from_fn(move || {
        loop {
            let prefix: Vec<TerminalId> = prefixes.pop_front()?;
            budget.spend(1 + prefix.len() + terminals)?;
            parser.reset();
            let steps_before = parser.steps();
            let is_viable = prefix.iter().all(|&it| parser.push(Token::new(it)).is_ok());
            budget.spend(parser.steps().saturating_sub(steps_before))?;
            if !is_viable {
                continue;
            }
            // What the budget will never reach is not kept.
            if prefixes.len() * (prefix.len() + terminals) < budget.0 {
                let longer = |next| [&prefix[..], &[next]].concat();
                prefixes.extend(parser.expected().into_iter().map(longer));
            }
            if parser.is_complete() {
                return Some(prefix);
            }
        }
    })
}
