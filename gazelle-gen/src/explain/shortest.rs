//! Finds the shortest text that each rule matches.
//!
//! The length of a production is the sum of the lengths of its symbols, and that of a rule is the
//! least among its productions. Rules are recursive, so there is no obvious order in which to work
//! these out. But a production is never shorter than any of its symbols. So among the productions
//! whose symbols all have known lengths, the shortest gives the final length of its rule, unless
//! that rule has one already.
//!
//! In `e = e "+" e | "(" e ")" | NUM`, only the length of `NUM` is known at first, and it gives `e`
//! the length 1. The other two productions then turn out to have length 3, which changes nothing.
//!
//! See Knuth, "A Generalization of Dijkstra's Algorithm" (1977).

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use crate::index::IndexVec;

/// For each rule that has productions, the length of its shortest text and the production for it.
pub(crate) struct Shortest(IndexVec<RuleId, (usize, ProductionId)>);

/// The length that the terminal `error` counts as. Nobody can type it, so it should appear in an
/// example only if nothing else will do.
const ERROR_LENGTH: usize = 1 << 20;
/// Lengths can double with each rule. They are capped at this, so that adding them cannot overflow.
const LONGEST: usize = 1 << 28;
/// The most symbols that are visited in writing out one text.
const MOST_VISITS: usize = 1_000_000;

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest =
            Self(IndexVec::filled(grammar.rules.len(), (LONGEST, ProductionId::default())));
        let mut users: IndexVec<RuleId, Vec<ProductionId>> =
            IndexVec::filled(grammar.rules.len(), Vec::new());
        let mut unknown: IndexVec<ProductionId, usize> =
            IndexVec::filled(grammar.productions.len(), 0);
        let mut queue = BinaryHeap::new();
        for (id, production) in grammar.productions.iter() {
            for &symbol in &production.symbols {
                if let Symbol::Rule(rule) = symbol {
                    users[rule].push(id);
                    unknown[id] += 1;
                }
            }
            queue.extend(
                (unknown[id] == 0).then(|| Reverse((shortest.total(&production.symbols), id))),
            );
        }
        let mut is_final: IndexVec<RuleId, bool> = IndexVec::filled(grammar.rules.len(), false);
        // Each time round, `unknown` counts each production's uses of rules that are not final yet.
        // The queue has the productions whose count is 0 and that have not been looked at, shortest
        // first.
        while let Some(Reverse((length, production))) = queue.pop() {
            let rule = grammar.productions[production].rule;
            if std::mem::replace(&mut is_final[rule], true) {
                continue;
            }
            shortest.0[rule] = (length, production);
            for &user in &users[rule] {
                unknown[user] -= 1;
                queue.extend(
                    (unknown[user] == 0).then(|| {
                        Reverse((shortest.total(&grammar.productions[user].symbols), user))
                    }),
                );
            }
        }
        shortest
    }

    pub fn length(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(TerminalId::ERROR) => ERROR_LENGTH,
            Symbol::Terminal(_) => 1,
            Symbol::Rule(rule) => self.0[rule].0,
        }
    }

    pub fn total(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().fold(0, |total, &symbol| (total + self.length(symbol)).min(LONGEST))
    }

    /// The shortest text of `symbols`, without the end of input. It is `None` if it is absurdly
    /// long.
    pub fn text(&self, grammar: &Grammar, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        let (mut pending, mut text): (Vec<Symbol>, _) =
            (symbols.iter().rev().copied().collect(), Vec::new());
        for _ in 0..MOST_VISITS {
            match pending.pop() {
                None => return Some(text),
                Some(Symbol::Terminal(terminal)) => {
                    text.extend((terminal != TerminalId::END).then_some(terminal))
                }
                Some(Symbol::Rule(rule)) if self.0[rule].0 == 0 => {}
                Some(Symbol::Rule(rule)) => {
                    pending.extend(grammar.productions[self.0[rule].1].symbols.iter().rev())
                }
            }
        }
        None
    }
}
