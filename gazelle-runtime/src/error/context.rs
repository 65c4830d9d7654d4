//! Says, in the grammar's terms, what a parser was reading and what it wanted.

use alloc::{string::String, vec, vec::Vec};

use super::words::{add, digits, joined, without_article};
use super::{Details, ErrorKind, Item, Opener, RuleInProgress, Spelling};
use crate::engine::{Lookup, RuleId, Snapshot, StateId, Symbol, Table, TerminalId};

/// The most that a message lists before it says how many more there are.
const LISTED: usize = 5;
/// The symbols shown under `after:`.
const RECENT: usize = 4;
/// How far out a message looks, in states. Terminals found in none of them are named themselves.
const REACH: usize = 64;

/// Says whether any live parse accepts a terminal.
pub(super) type Accepts<'a> = &'a dyn Fn(TerminalId) -> bool;

pub(super) struct Context<'a> {
    table: &'a dyn Table,
    stack: Snapshot<'a>,
    /// For each terminal, whether it is accepted.
    expected: Vec<bool>,
}

/// A state that is on top, or would be once what has been read is reduced.
#[derive(Clone, Copy)]
struct Frame {
    depth: usize,
    state: StateId,
    /// If the symbol before the dot is sugar that has not been read to its end, how far it has got.
    sugar: Option<Open>,
}

/// An unfinished item of the frame with this index.
#[derive(Clone, Copy)]
struct Open {
    item: Item,
    frame: usize,
}

/// A list of symbols that grows while it is gone through.
struct Symbols {
    list: Vec<Symbol>,
    /// By the number of a symbol.
    is_listed: Vec<bool>,
}

impl Symbols {
    fn new(table: &dyn Table) -> Self {
        let is_listed = vec![false; table.terminal_count() + table.rule_count()];
        Self { list: Vec::new(), is_listed }
    }
}

impl<'a> Context<'a> {
    pub fn new(table: &'a dyn Table, stack: Snapshot<'a>, union: Option<Accepts<'_>>) -> Self {
        let mut expected = vec![false; table.terminal_count()];
        for (index, is_expected) in expected.iter_mut().enumerate() {
            let terminal = TerminalId::new(index);
            *is_expected = terminal != TerminalId::ERROR
                && union.map_or_else(|| stack.accepts_some(table, terminal), |it| it(terminal));
        }
        Self { table, stack, expected }
    }

    pub fn describe(&self, details: &mut Details, found: TerminalId) {
        for terminal in self.expected_terminals() {
            append(&mut details.expected, self.table.terminal_name(terminal, Spelling::Name));
        }
        let (frames, open) = self.open_items();
        if details.kind == ErrorKind::UnexpectedToken {
            self.write_wanted(&mut details.message, &self.wanted(&frames, &open));
        }
        details.after = self.recent_symbols();
        details.rules = self.rules_in_progress(&frames, &open);
        details.opener = self.opener(found);
    }

    fn expected_terminals(&self) -> impl Iterator<Item = TerminalId> {
        let all = self.table.declared_terminals().chain([TerminalId::END]);
        all.filter(|terminal| self.expected[terminal.index()])
    }

    /// The top state and those that finished items lead to, and their unfinished items. Items that
    /// only extend a complete rule come last.
    fn open_items(&self) -> (Vec<Frame>, Vec<Open>) {
        let table = self.table;
        let depth = self.stack.depth();
        let top = Frame { depth, state: self.stack.at(depth).state, sugar: None };
        let (mut frames, mut open, mut next) = (vec![top], Vec::new(), 0);
        // The first `others` of the open items do not extend a rule.
        let mut others = 0;
        while let Some(&frame) = frames.get(next).filter(|_| next < REACH) {
            let inside_sugar = frame.sugar.is_some();
            for item in table.items(frame.state) {
                let here = Open { item, frame: next };
                let rule = table.rule(item.production);
                let finished =
                    !inside_sugar && table.rest(item).all(|symbol| self.is_nullable(symbol));
                if inside_sugar || table.rest(item).next().is_some() {
                    let extends = self.extends(item);
                    open.insert(if extends { open.len() } else { others }, here);
                    others += usize::from(!extends);
                }
                if (finished || table.is_helper(rule)) && !table.is_goal(item) {
                    let depth = frame.depth - item.dot;
                    let state = table.goto(self.stack.at(depth).state, rule);
                    let is_known = frames.iter().any(|known| {
                        (known.depth, known.state, known.sugar.is_none())
                            == (depth + 1, state, finished)
                    });
                    if !is_known && (finished || !self.extends(item)) {
                        frames.push(Frame {
                            depth: depth + 1,
                            state,
                            sugar: (!finished).then_some(here),
                        });
                    }
                }
            }
            next += 1;
        }
        (frames, open)
    }

    /// Whether `item` has read only the rule that it belongs to, as in `expr • '+' expr`.
    fn extends(&self, item: Item) -> bool {
        let rule = Symbol::Rule(self.table.rule(item.production));
        item.dot == 1 && self.table.symbol(item.production, 0) == rule
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.table.is_nullable(rule))
    }

    /// Adds the symbols with which what is left of `item` can begin, unless they are listed.
    fn add_leading(&self, item: Item, symbols: &mut Symbols) {
        for symbol in self.table.rest(item) {
            if !core::mem::replace(&mut symbols.is_listed[self.table.symbol_number(symbol)], true) {
                symbols.list.push(symbol);
            }
            if !self.is_nullable(symbol) {
                break;
            }
        }
    }

    /// A short list of symbols that between them begin with exactly the expected terminals.
    fn wanted(&self, frames: &[Frame], open: &[Open]) -> Vec<Symbol> {
        let mut pending = Symbols::new(self.table);
        for open in open.iter().filter(|open| frames[open.frame].sugar.is_none()) {
            self.add_leading(open.item, &mut pending);
        }
        let mut rules: Vec<(RuleId, Vec<TerminalId>)> = Vec::new();
        let (mut order, mut next) = (Vec::new(), 0);
        while let Some(&symbol) = pending.list.get(next) {
            next += 1;
            match symbol {
                Symbol::Terminal(_) => order.push(symbol),
                Symbol::Rule(rule) => {
                    let first =
                        if self.table.is_helper(rule) { Vec::new() } else { self.first(rule) };
                    if !first.is_empty()
                        && first.iter().all(|terminal| self.expected[terminal.index()])
                    {
                        order.push(symbol);
                        rules.push((rule, first));
                    } else {
                        self.table
                            .first_items(rule)
                            .for_each(|item| self.add_leading(item, &mut pending));
                    }
                }
            }
        }

        // The rules that say most go first, so that those they include drop out.
        let mut unsaid = self.expected.clone();
        let mut kept = Vec::new();
        while let Some(widest) = (0..rules.len()).rev().max_by_key(|&index| rules[index].1.len()) {
            let (rule, first) = rules.remove(widest);
            if first.iter().any(|terminal| unsaid[terminal.index()]) {
                first.iter().for_each(|terminal| unsaid[terminal.index()] = false);
                kept.push(rule);
            }
        }
        order.retain(|&symbol| symbol != Symbol::Terminal(TerminalId::END));
        order.extend(self.expected_terminals().map(Symbol::Terminal));
        order.retain(|symbol| match symbol {
            Symbol::Rule(rule) => kept.contains(rule),
            Symbol::Terminal(terminal) => core::mem::take(&mut unsaid[terminal.index()]),
        });
        order
    }

    /// The terminals with which `rule` can begin.
    fn first(&self, rule: RuleId) -> Vec<TerminalId> {
        let (mut symbols, mut first, mut next) = (Symbols::new(self.table), Vec::new(), 0);
        symbols.list.push(Symbol::Rule(rule));
        while let Some(&symbol) = symbols.list.get(next) {
            next += 1;
            match symbol {
                Symbol::Rule(rule) => self
                    .table
                    .first_items(rule)
                    .for_each(|item| self.add_leading(item, &mut symbols)),
                Symbol::Terminal(TerminalId::ERROR) => {}
                Symbol::Terminal(terminal) => first.push(terminal),
            }
        }
        first
    }

    fn write_wanted(&self, message: &mut String, wanted: &[Symbol]) {
        let listed = if wanted.len() > LISTED + 1 { LISTED } else { wanted.len() };
        for (index, &symbol) in wanted[..listed].iter().enumerate() {
            let before = match index {
                0 => ", expected ",
                _ if index + 1 == wanted.len() => " or ",
                _ => ", ",
            };
            add(message, before);
            add(message, self.table.spell(symbol, Spelling::Display));
        }
        if listed < wanted.len() {
            add(message, &joined(&[" or one of ", &digits(wanted.len() - listed, 10), " more"]));
        }
    }

    fn symbol_at(&self, depth: usize) -> Option<Symbol> {
        self.table.symbol_before(self.stack.at(depth).state)
    }

    /// Rules that matched nothing are left out: the user cannot see them in the input.
    fn recent_symbols(&self) -> String {
        let is_visible = |&(depth, symbol): &(usize, Symbol)| {
            !self.is_nullable(symbol) || !self.stack.range(depth - 1..depth).is_empty()
        };
        let symbols = (1..self.stack.depth() + 1)
            .rev()
            .take(REACH)
            .filter_map(|depth| Some((depth, self.symbol_at(depth)?)));
        let mut text = String::new();
        for (_, symbol) in symbols.filter(is_visible).take(RECENT) {
            let space = if text.is_empty() { "" } else { " " };
            text = joined(&[self.shown(symbol), space, &text]);
        }
        text
    }

    /// What a symbol is called in the `after:` and `in` lines.
    #[inline(never)]
    fn shown(&self, symbol: Symbol) -> &str {
        without_article(self.table.spell(symbol, Spelling::Display))
    }

    fn rules_in_progress(&self, frames: &[Frame], open: &[Open]) -> Vec<RuleInProgress> {
        let table = self.table;
        let mut rules: Vec<RuleInProgress> = Vec::new();
        for &open in open {
            let rule = table.rule(open.item.production);
            if table.is_helper(rule)
                || (self.extends(open.item) && !rules.is_empty())
                || rules.len() == LISTED
            {
                continue;
            }
            let mut progress = RuleInProgress {
                rule: joined(&[table.spell(Symbol::Rule(rule), Spelling::Name)]),
                shown: joined(&[self.shown(Symbol::Rule(rule))]),
                item: String::new(),
            };
            self.write_item(&mut progress.item, frames, open);
            if !rules.iter().any(|known| known.rule == progress.rule && known.item == progress.item)
            {
                rules.push(progress);
            }
        }
        rules
    }

    /// Sugar that is being read is written out, so that the dot can stand inside it.
    fn write_item(&self, text: &mut String, frames: &[Frame], Open { item, frame }: Open) {
        for position in 0..self.table.length(item.production) {
            let is_last_read = position + 1 == item.dot;
            if is_last_read && let Some(inner) = frames[frame].sugar {
                self.write_item(text, frames, inner);
                continue;
            }
            if position == item.dot && frames[frame].sugar.is_none() {
                append(text, "•");
            }
            append(text, self.shown(self.table.symbol(item.production, position)));
        }
    }

    /// The innermost open bracket, if the input ends, another bracket closes, or its own would do.
    fn opener(&self, found: TerminalId) -> Option<Opener> {
        let table = self.table;
        let is_closer = |terminal| {
            table.declared_terminals().any(|other| table.closer(other) == Some(terminal))
        };
        let mut closed = 0_usize;
        for depth in (1..self.stack.depth() + 1).rev().take(REACH) {
            let Some(Symbol::Terminal(terminal)) = self.symbol_at(depth) else { continue };
            match table.closer(terminal) {
                None => closed += usize::from(is_closer(terminal)),
                Some(_) if closed > 0 => closed -= 1,
                Some(closer) => {
                    let matters = found == TerminalId::END
                        || self.expected[closer.index()]
                        || is_closer(found);
                    let text = joined(&[table.terminal_name(terminal, Spelling::Written)]);
                    // A bracket that recovery has inserted is nowhere in the text.
                    let range = self.stack.range(depth - 1..depth);
                    return (matters && found != closer && !range.is_empty())
                        .then_some(Opener { text, range });
                }
            }
        }
        None
    }
}

fn append(text: &mut String, word: &str) {
    if !text.is_empty() {
        add(text, " ");
    }
    add(text, word);
}
