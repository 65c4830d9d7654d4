//! The fewest terminals that close all that is open at the end of input.
//!
//! Finishing a kernel item costs the shortest text of its rest and leads to a lower place in the
//! stack, so this is a shortest path of a length in proportion to the depth.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use super::outcome::Edit;
use super::trial::Trial;
use super::window::Window;
use crate::engine::{
    self, Lookup, ProductionId, Refusal, RuleId, Snapshot, StateId, Symbol, Table, Token,
};
use crate::error::Item;

/// A rule whose shortest text is longer than this is never made up.
const LONGEST_RULE: usize = 1000;

/// A state on top of so many symbols of the real stack. `None` is the accepted input.
type StackTop = Option<(usize, StateId)>;

pub(super) struct Closer<'a> {
    table: &'a dyn Table,
    /// By terminal: the token to insert.
    tokens: Vec<Option<Token>>,
    /// By rule: the length of its shortest text that can be inserted, and the production for it.
    shortest: Vec<Option<(usize, ProductionId)>>,
}

impl<'a> Closer<'a> {
    pub fn new(table: &'a dyn Table, insertable: &[Token]) -> Self {
        let mut tokens = vec![None; table.terminal_count()];
        for &token in insertable.iter().chain([&Token::END]) {
            tokens[token.terminal.index()] = Some(token);
        }
        let mut closer = Self { table, tokens, shortest: vec![None; table.rule_count()] };
        let mut improved = true;
        while core::mem::take(&mut improved) {
            for rule in (0..table.rule_count()).rev() {
                for item in table.first_items(RuleId::new(rule)) {
                    let best = closer.shortest[rule].map_or(LONGEST_RULE, |(length, _)| length);
                    if let Some(length) = closer.cost(item).filter(|&length| length < best) {
                        closer.shortest[rule] = Some((length, item.production));
                        improved = true;
                    }
                }
            }
        }
        closer
    }

    /// The insertions that complete the lowest `depth` symbols. Settled conflicts may rule the
    /// shortest ones out.
    pub fn close<T: Table>(&self, window: &Window<'_, T>, depth: usize) -> Option<Vec<Edit>> {
        let stack = window.stack.truncated(depth);
        let mut pending: Vec<Symbol> = self
            .items_to_finish(stack)?
            .into_iter()
            .flat_map(|item| self.table.rest(item).rev())
            .collect();
        let mut tokens = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Rule(rule) => match self.shortest[rule.index()]? {
                    (0, _) => {}
                    (_, production) => {
                        pending.extend(self.table.rest(Item { production, dot: 0 }).rev())
                    }
                },
                Symbol::Terminal(terminal) => tokens.push(self.tokens[terminal.index()]?),
            }
        }
        let mut probe = stack.probe();
        match tokens.iter().try_for_each(|&token| engine::advance(self.table, &mut probe, token)) {
            Err(Refusal::Forked) => {
                tokens.iter().try_fold(Trial::of(stack), |trial, &token| {
                    let mut next = Trial::default();
                    trial.advance(window, token, &mut next).then_some(next)
                })?;
            }
            verdict => verdict.ok()?,
        }
        // The last is the end of input itself.
        tokens.pop();
        Some(tokens.iter().map(|token| Edit::Insert(token.terminal)).collect())
    }

    /// A depth to pop to, near the top, with the insertions that complete the stack from there.
    pub fn close_part<T: Table>(&self, window: &Window<'_, T>) -> Option<(usize, Vec<Edit>)> {
        let stack = window.stack;
        let pops = core::iter::successors(Some(1), |&pops| {
            (pops < stack.depth()).then_some(pops + 1 + pops / 8)
        });
        pops.map(|pops| stack.depth().saturating_sub(pops))
            .find_map(|depth| Some((depth, self.close(window, depth)?)))
    }

    fn cost(&self, item: Item) -> Option<usize> {
        let length = |symbol| match symbol {
            Symbol::Terminal(terminal) => self.tokens[terminal.index()].map(|_| 1),
            Symbol::Rule(rule) => self.shortest[rule.index()].map(|(length, _)| length),
        };
        self.table.rest(item).map(length).sum()
    }

    /// The items on a cheapest way to the end, outermost first.
    fn items_to_finish(&self, stack: Snapshot<'_>) -> Option<Vec<Item>> {
        let table = self.table;
        let mut best: BTreeMap<StackTop, (usize, StackTop, Item)> = BTreeMap::new();
        let mut queue =
            BinaryHeap::from([Reverse((0, Some((stack.depth(), stack.at(stack.depth()).state))))]);
        while let Reverse((spent, place @ Some((depth, state)))) = queue.pop()? {
            for item in table.items(state) {
                let Some(total) = self.cost(item).map(|cost| spent + cost) else { continue };
                let next = (!table.is_goal(item)).then(|| {
                    let below = depth - item.dot;
                    (below + 1, table.goto(stack.at(below).state, table.rule(item.production)))
                });
                if best.get(&next).is_none_or(|&(known, ..)| total < known) {
                    best.insert(next, (total, place, item));
                    queue.push(Reverse((total, next)));
                }
            }
        }
        let start = Some((stack.depth(), stack.at(stack.depth()).state));
        let way = core::iter::successors(best.get(&None), |(_, from, _)| {
            best.get(from).filter(|_| *from != start)
        });
        Some(way.map(|&(.., item)| item).collect())
    }
}
