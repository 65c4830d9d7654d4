//! The parser as it was at an error: what it was reading, and what it would have accepted.
//!
//! Only the top of the stack was kept. A question whose answer lies deeper is answered with "no".

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::engine::{
    Array, Entry, Lookup, Move, ProductionId, RuleId, Snapshot, StateId, States, Step, Symbol,
    Table, TerminalId, Token, reduce, resolve,
};
use crate::error::Item;

/// The most frames that are looked at. An operator ladder takes one for each of its levels.
const MOST_FRAMES: usize = 256;
/// The most steps of one trial. Settled conflicts can close a loop of empty reductions.
const MOST_STEPS: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub table: &'a dyn Table,
    pub stack: Snapshot<'a>,
}

/// A state that is on top of the stack, or would be once what has been read is reduced.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Frame {
    pub depth: usize,
    pub state: StateId,
}

impl Scene<'_> {
    pub fn depth(self) -> usize {
        self.stack.depth()
    }

    /// The symbol that is on top when there are `depth` of them.
    pub fn symbol(self, depth: usize) -> Option<Symbol> {
        (depth > 0).then(|| self.table.symbol_before(self.stack.at(depth).state))?
    }

    pub fn terminal(self, depth: usize) -> Option<TerminalId> {
        as_terminal(self.symbol(depth)?)
    }

    /// The range of that symbol. It is empty for a token that recovery has inserted.
    pub fn range(self, depth: usize) -> Range<usize> {
        self.stack.range(depth.saturating_sub(1)..depth)
    }

    /// Whether the bottom of the stack was kept too.
    pub fn is_whole(self) -> bool {
        self.table.symbol_before(self.stack.at(0).state).is_none()
    }

    /// Whether the parser would accept these terminals now.
    pub fn fits(self, terminals: &[TerminalId]) -> bool {
        self.fits_at(self.depth(), terminals)
    }

    /// Whether it would accept them after only the lowest `depth` symbols.
    pub fn fits_at(self, mut depth: usize, terminals: &[TerminalId]) -> bool {
        // An optional part was found to be absent because of the token that is now being replaced.
        while depth < self.depth()
            && self.range(depth).is_empty()
            && self.symbol(depth).is_some_and(|it| self.is_nullable(it))
        {
            depth -= 1;
        }
        let trial = Trial((0..=depth).map(|depth| self.stack.at(depth)).collect());
        // Each is a stack, with the terminals that it has yet to take. A fork adds more.
        let mut pending = vec![(trial, terminals)];
        for _ in 0..MOST_STEPS {
            let Some((trial, rest)) = pending.pop() else { return false };
            let Some(&terminal) = rest.first() else { return true };
            let (table, token) = (self.table, Token::new(terminal));
            let code = table.move_code(trial.below(0).state, terminal);
            let codes: Vec<usize> = match table.decode(code) {
                Move::Fork(fork) => {
                    table.fork(fork).map(|at| table.cell(Array::Forks, at)).collect()
                }
                _ => vec![code],
            };
            for (code, mut trial) in codes.iter().zip(core::iter::repeat_n(trial, codes.len())) {
                match resolve(table, *code, |distance| trial.below(distance), token) {
                    Ok(Step::Reduce(production)) if table.length(production) <= trial.depth() => {
                        reduce(table, &mut trial, production);
                        pending.push((trial, rest));
                    }
                    Ok(Step::Shift(state)) => {
                        trial.0.push(Entry { state, ..Entry::default() });
                        pending.push((trial, &rest[1..]));
                    }
                    Ok(Step::Accept) => return true,
                    Ok(Step::Reduce(_)) | Err(_) => {}
                }
            }
        }
        false
    }

    /// The frames from the top state outwards.
    pub fn frames(self) -> Vec<Frame> {
        let depth = self.depth();
        let (mut frames, mut next) = (vec![Frame { depth, state: self.stack.at(depth).state }], 0);
        while let Some(&frame) = frames.get(next).filter(|_| next < MOST_FRAMES) {
            next += 1;
            for item in self.table.items(frame.state).filter(|&item| self.is_finished(item)) {
                let Some(depth) = frame.depth.checked_sub(item.dot) else { continue };
                let rule = self.table.rule(item.production);
                let state = self.table.goto(self.stack.at(depth).state, rule);
                let outer = Frame { depth: depth + 1, state };
                if !frames.contains(&outer) {
                    frames.push(outer);
                }
            }
        }
        frames
    }

    pub fn is_finished(self, item: Item) -> bool {
        self.table.rest(item).all(|symbol| self.is_nullable(symbol))
    }

    pub fn is_nullable(self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.table.is_nullable(rule))
    }

    /// The symbols with which the rest of `item` can begin.
    pub fn leading(self, item: Item) -> impl Iterator<Item = Symbol> {
        let solid = self.table.rest(item).position(|symbol| !self.is_nullable(symbol));
        self.table.rest(item).take(solid.map_or(usize::MAX, |at| at + 1))
    }

    /// The terminals with which `rule` can begin.
    pub fn first(self, rule: RuleId) -> Vec<TerminalId> {
        let mut is_seen = vec![false; self.table.terminal_count() + self.table.rule_count()];
        let (mut pending, mut first) = (vec![rule], Vec::new());
        while let Some(rule) = pending.pop() {
            for symbol in self.table.first_items(rule).flat_map(|item| self.leading(item)) {
                match symbol {
                    _ if core::mem::replace(
                        &mut is_seen[self.table.symbol_number(symbol)],
                        true,
                    ) => {}
                    Symbol::Rule(rule) => pending.push(rule),
                    Symbol::Terminal(TerminalId::ERROR) => {}
                    Symbol::Terminal(terminal) => first.push(terminal),
                }
            }
        }
        first
    }

    /// Whether `outer` can begin with `rule`, or is that rule.
    pub fn can_begin_with(self, outer: RuleId, rule: RuleId) -> bool {
        let (mut is_seen, mut pending) = (vec![false; self.table.rule_count()], vec![outer]);
        while let Some(next) = pending.pop() {
            if !core::mem::replace(&mut is_seen[next.index()], true) {
                let firsts =
                    self.table.first_items(next).filter_map(|it| self.table.rest(it).next());
                pending.extend(firsts.filter_map(as_rule));
            }
        }
        is_seen[rule.index()]
    }

    /// Every production, as its rule and its symbols.
    pub fn productions(self) -> impl Iterator<Item = (RuleId, Vec<Symbol>)> {
        (0..self.table.production_count()).map(ProductionId::new).map(move |production| {
            (self.table.rule(production), self.table.rest(Item { production, dot: 0 }).collect())
        })
    }

    /// The bracket that `terminal` closes, if it closes one.
    pub fn opening_bracket(self, terminal: TerminalId) -> Option<TerminalId> {
        let bracket = |index| TerminalId::new(self.table.cell(Array::Brackets, index));
        let mut openers = (0..self.table.count(Array::Brackets)).step_by(2);
        openers.find(|&index| bracket(index + 1) == terminal).map(bracket)
    }

    /// Whether the symbol at `position` of a production is a keyword that ends a block: `end` in
    /// `"do" block "end"`, and `until` in `"repeat" block "until" expr`.
    pub fn ends_block(self, production: ProductionId, position: usize) -> bool {
        let symbol = |position| self.table.symbol(production, position);
        let (2.., Symbol::Terminal(terminal)) = (position, symbol(position)) else { return false };
        let Symbol::Rule(body) = symbol(position - 1) else { return false };
        let is_last = position + 1 == self.table.length(production);
        self.keyword(terminal).is_some()
            && matches!(symbol(0), Symbol::Terminal(_))
            && (is_last || self.table.is_nullable(body) && !self.table.is_helper(body))
    }

    /// Whether `terminal` closes a bracket or a block.
    pub fn is_closer(self, terminal: TerminalId) -> bool {
        let ends_block = |production| {
            (0..self.table.length(production)).any(|position| {
                self.table.symbol(production, position) == Symbol::Terminal(terminal)
                    && self.ends_block(production, position)
            })
        };
        self.opening_bracket(terminal).is_some()
            || self.keyword(terminal).is_some()
                && (0..self.table.production_count()).map(ProductionId::new).any(ends_block)
    }
}

pub(super) fn as_terminal(symbol: Symbol) -> Option<TerminalId> {
    if let Symbol::Terminal(terminal) = symbol { Some(terminal) } else { None }
}

pub(super) fn as_rule(symbol: Symbol) -> Option<RuleId> {
    if let Symbol::Rule(rule) = symbol { Some(rule) } else { None }
}

/// A stack to try tokens on. It is never empty.
#[derive(Clone)]
struct Trial(Vec<Entry>);

impl States for Trial {
    fn depth(&self) -> usize {
        self.0.len() - 1
    }

    fn below(&self, distance: usize) -> Entry {
        self.0[self.depth().saturating_sub(distance)]
    }

    fn replace(&mut self, count: usize, entry: Entry) {
        self.0.truncate(self.0.len() - count);
        self.0.push(entry);
    }
}
