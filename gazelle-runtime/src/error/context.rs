//! Says, in the grammar's terms, what a parser was reading and what it wanted.
//!
//! Every parser links this code, so it is written to be small: plain loops, and few types of `Vec`.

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

/// A symbol that a message may name as expected.
struct Wanted {
    symbol: Symbol,
    /// For a rule, the number of terminals with which it can begin. For a terminal it is 0.
    width: usize,
}

impl Wanted {
    /// The width of a symbol that is left out.
    const DROPPED: usize = usize::MAX;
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

/// For each terminal, whether it is accepted.
#[inline(never)]
pub(super) fn accepted(
    table: &dyn Table,
    stack: Snapshot<'_>,
    union: Option<Accepts<'_>>,
) -> Vec<bool> {
    let mut accepted = vec![false; table.terminal_count()];
    for (index, is_accepted) in accepted.iter_mut().enumerate() {
        let terminal = TerminalId::new(index);
        *is_accepted = terminal != TerminalId::ERROR
            && union.map_or_else(|| stack.accepts_some(table, terminal), |it| it(terminal));
    }
    accepted
}

impl<'a> Context<'a> {
    pub fn new(table: &'a dyn Table, stack: Snapshot<'a>, union: Option<Accepts<'_>>) -> Self {
        Self { table, stack, expected: accepted(table, stack, union) }
    }

    pub fn describe(&self, details: &mut Details, found: TerminalId) {
        let (frames, open) = self.open_items();
        let mut wanted = self.leading(&frames, &open);
        for index in 1..self.expected.len() + 1 {
            // The end of input has the number 0, and comes last.
            let terminal = TerminalId::new(if index < self.expected.len() { index } else { 0 });
            if self.expected[terminal.index()] {
                append(&mut details.expected, self.table.terminal_name(terminal, Spelling::Name));
                wanted.push(Wanted { symbol: Symbol::Terminal(terminal), width: 0 });
            }
        }
        if details.kind == ErrorKind::UnexpectedToken {
            let count = self.drop_repetitions(&mut wanted);
            self.write_wanted(&mut details.message, &wanted, count);
        }
        details.rules = self.rules_in_progress(&frames, &open);
        details.opener = self.opener(found);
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

    /// The symbols after the dots. A rule that cannot be named is replaced with what it begins with.
    fn leading(&self, frames: &[Frame], open: &[Open]) -> Vec<Wanted> {
        let mut pending = Symbols::new(self.table);
        for open in open {
            if frames[open.frame].sugar.is_none() {
                self.add_leading(open.item, &mut pending);
            }
        }
        let (mut wanted, mut next) = (Vec::new(), 0);
        while let Some(&symbol) = pending.list.get(next) {
            next += 1;
            let mut width = 0;
            if let Symbol::Rule(rule) = symbol {
                if !self.table.is_helper(rule) {
                    width = self.cover(symbol, &mut self.expected.clone()).unwrap_or(0);
                }
                if width == 0 {
                    self.add_beginnings(rule, &mut pending);
                    continue;
                }
            }
            if symbol != Symbol::Terminal(TerminalId::END) {
                wanted.push(Wanted { symbol, width });
            }
        }
        wanted
    }

    fn add_beginnings(&self, rule: RuleId, symbols: &mut Symbols) {
        for item in self.table.first_items(rule) {
            self.add_leading(item, symbols);
        }
    }

    /// Takes the terminals with which `symbol` can begin out of `unsaid`, and counts those that were
    /// in it. There is no count if one of them is not expected.
    fn cover(&self, symbol: Symbol, unsaid: &mut [bool]) -> Option<usize> {
        let rule = match symbol {
            Symbol::Terminal(TerminalId::ERROR) => return Some(0),
            Symbol::Terminal(terminal) => {
                let was_unsaid = core::mem::take(&mut unsaid[terminal.index()]);
                return self.expected[terminal.index()].then_some(usize::from(was_unsaid));
            }
            Symbol::Rule(rule) => rule,
        };
        let (mut symbols, mut count, mut next) = (Symbols::new(self.table), 0, 0);
        self.add_beginnings(rule, &mut symbols);
        while let Some(&symbol) = symbols.list.get(next) {
            next += 1;
            match symbol {
                Symbol::Rule(rule) => self.add_beginnings(rule, &mut symbols),
                Symbol::Terminal(_) => count += self.cover(symbol, unsaid)?,
            }
        }
        Some(count)
    }

    /// Marks the symbols that say nothing new, and counts the others. Between them, those begin with
    /// exactly the expected terminals. The widest go first, so that those they include drop out.
    fn drop_repetitions(&self, wanted: &mut [Wanted]) -> usize {
        let (mut unsaid, mut count) = (self.expected.clone(), 0);
        let mut level = Some(Wanted::DROPPED - 1);
        while let Some(width) = level.take() {
            for entry in &mut *wanted {
                if entry.width < width {
                    level = level.max(Some(entry.width));
                } else if entry.width == width {
                    match self.cover(entry.symbol, &mut unsaid) {
                        Some(1..) => count += 1,
                        _ => entry.width = Wanted::DROPPED,
                    }
                }
            }
        }
        count
    }

    fn write_wanted(&self, message: &mut String, wanted: &[Wanted], count: usize) {
        let (listed, mut index) = (if count > LISTED + 1 { LISTED } else { count }, 0);
        for entry in wanted {
            if entry.width != Wanted::DROPPED && index < listed {
                index += 1;
                let before = match index {
                    1 => ", expected ",
                    _ if index == count => " or ",
                    _ => ", ",
                };
                add(message, before);
                add(message, self.table.spell(entry.symbol, Spelling::Display));
            }
        }
        if listed < count {
            add(message, " or one of ");
            add(message, &digits(count - listed, 10));
            add(message, " more");
        }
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
                id: rule,
                item: String::new(),
            };
            self.write_item(&mut progress.item, frames, open);
            if !rules.iter().any(|known| known.id == rule && known.item == progress.item) {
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
            append(text, shown(self.table, self.table.symbol(item.production, position)));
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
            let Some(Symbol::Terminal(terminal)) = table.symbol_before(self.stack.at(depth).state)
            else {
                continue;
            };
            match table.closer(terminal) {
                None => closed += usize::from(is_closer(terminal)),
                Some(_) if closed > 0 => closed -= 1,
                Some(closer) => {
                    let matters = found == TerminalId::END
                        || self.expected[closer.index()]
                        || is_closer(found);
                    // A bracket that recovery has inserted is nowhere in the text.
                    let range = self.stack.range(depth - 1..depth);
                    return (matters && found != closer && !range.is_empty())
                        .then_some(Opener { terminal, range });
                }
            }
        }
        None
    }
}

/// What a symbol is called in the `after:` and `in` lines.
pub(super) fn shown(table: &dyn Table, symbol: Symbol) -> &str {
    without_article(table.spell(symbol, Spelling::Display))
}

/// The symbols for the `after:` line. Rules that matched nothing are left out: the user cannot see
/// them in the input.
pub(super) fn recent_symbols(table: &dyn Table, stack: Snapshot<'_>) -> String {
    let (mut text, mut count) = (String::new(), 0);
    for depth in (1..stack.depth() + 1).rev() {
        let Some(symbol) = table.symbol_before(stack.at(depth).state) else { continue };
        let may_be_empty = matches!(symbol, Symbol::Rule(rule) if table.is_nullable(rule));
        if count < RECENT && !(may_be_empty && stack.range(depth - 1..depth).is_empty()) {
            text = joined(&[shown(table, symbol), if count == 0 { "" } else { " " }, &text]);
            count += 1;
        }
    }
    text
}

fn append(text: &mut String, word: &str) {
    if !text.is_empty() {
        add(text, " ");
    }
    add(text, word);
}
