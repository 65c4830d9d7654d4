//! The shortest text of each rule, from which recovery makes up what is missing.

use alloc::{vec, vec::Vec};

use crate::engine::{ProductionId, RuleId, Symbol, Table, TerminalId, Token};
use crate::error::Item;

/// A rule whose shortest text is longer than this is never made up.
const LONGEST_RULE: usize = 1000;

pub(super) struct Shortest {
    /// By terminal: the token to insert.
    tokens: Vec<Option<Token>>,
    /// By rule: the length of its shortest text that can be inserted, and the production for it.
    rules: Vec<Option<(usize, ProductionId)>>,
}

impl Shortest {
    /// The shortest texts that are made of these tokens.
    pub fn new(table: &dyn Table, insertable: impl Iterator<Item = Token>) -> Self {
        let mut tokens = vec![None; table.terminal_count()];
        for token in insertable.chain([Token::END]) {
            tokens[token.terminal.index()] = Some(token);
        }
        let mut shortest = Self { tokens, rules: vec![None; table.rule_count()] };
        let mut improved = true;
        while core::mem::take(&mut improved) {
            for rule in (0..table.rule_count()).rev() {
                for item in table.first_items(RuleId::new(rule)) {
                    let best = shortest.rules[rule].map_or(LONGEST_RULE, |(length, _)| length);
                    if let Some(length) = shortest.length(table.rest(item)).filter(|&it| it < best)
                    {
                        shortest.rules[rule] = Some((length, item.production));
                        improved = true;
                    }
                }
            }
        }
        shortest
    }

    /// The shortest texts of any terminals, `error` among them.
    pub fn of_any(table: &dyn Table) -> Self {
        Self::new(table, (0..table.terminal_count()).map(TerminalId::new).map(Token::new))
    }

    /// The length of the shortest text of `symbols`, if one can be made.
    pub fn length(&self, symbols: impl Iterator<Item = Symbol>) -> Option<usize> {
        let length = |symbol| match symbol {
            Symbol::Terminal(terminal) => self.tokens[terminal.index()].map(|_| 1),
            Symbol::Rule(rule) => self.rules[rule.index()].map(|(length, _)| length),
        };
        symbols.map(length).sum()
    }

    /// The shortest text of `symbols`, if one can be made.
    pub fn text(
        &self,
        table: &dyn Table,
        symbols: impl DoubleEndedIterator<Item = Symbol>,
    ) -> Option<Vec<Token>> {
        let (mut pending, mut tokens): (Vec<Symbol>, _) = (symbols.rev().collect(), Vec::new());
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Rule(rule) => match self.rules[rule.index()]? {
                    (0, _) => {}
                    (_, production) => {
                        pending.extend(table.rest(Item { production, dot: 0 }).rev())
                    }
                },
                Symbol::Terminal(terminal) => tokens.push(self.tokens[terminal.index()]?),
            }
        }
        Some(tokens)
    }
}
