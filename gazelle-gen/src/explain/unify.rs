//! Looks for one row of symbols with both parses, after Isradisaikul and Myers (PLDI 2015).
//!
//! Each side starts as one item of the conflict. The symbols that the sides still need are matched
//! from the left, expanding rules where they differ. A side that needs none grows into an enclosing
//! item. When both are the same rule over the same symbols, the grammar is ambiguous. Shorter rows
//! are tried first.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::forest::{Forest, TreeId};
use super::graph::Graph;
use super::prefixes::{PrefixId, Prefixes};
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Interner, Set, id_type};
use crate::lr::{Conflict, Item, StateId};

pub(super) struct Ambiguity<'a> {
    pub forest: Forest<'a>,
    /// Each side's item of the conflict, and its tree.
    pub sides: [(Item, TreeId); 2],
    /// The rule at the root of both, and the states in which that can start.
    pub rule: RuleId,
    pub states: Vec<StateId>,
    /// The trees end at the conflict, so its terminal has to come from their context.
    pub owes_lookahead: bool,
}

id_type! {
    /// A list of symbols. Equal lists are one, and share their tails.
    ListId
}

id_type! {
    StepId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    head: Symbol,
    tail: Option<ListId>,
    length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    rule: RuleId,
    /// What it holds before the conflict.
    prefix: PrefixId,
    /// What it still needs behind that which both have matched.
    needs: Option<ListId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    owes_lookahead: bool,
}

/// Moves on one side have its index.
#[derive(Clone, Copy)]
enum Move {
    Start([Item; 2]),
    Match,
    Erase(usize),
    Expand(usize, ProductionId),
    Grow(usize, Item),
}

#[derive(Clone, Copy)]
struct Step {
    pair: Pair,
    before: Option<StepId>,
    by: Move,
    /// The cost of the moves so far, with the symbols matched.
    spent: usize,
}

/// What a symbol of the example costs, beside 1 for a move that adds none.
const SYMBOL: usize = 16;
/// What it costs to expand a rule that both sides need next. That is seldom of use, and endless.
const SAME_RULE: usize = 8 * SYMBOL;
/// How many states or items are looked at for the price of one step.
const LOOKS_PER_STEP: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    First,
    ExpandSame,
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    terminal: TerminalId,
    prefixes: Prefixes<'a>,
    lists: Interner<ListId, Link>,
    steps: IndexVec<StepId, Step>,
    seen: Set<Pair>,
    queue: BinaryHeap<Reverse<(usize, StepId, Turn)>>,
}

/// Also returns the steps taken.
pub(super) fn search<'a>(
    graph: &'a Graph<'a>,
    conflict: &Conflict,
    reductions: &[Item],
    budget: usize,
) -> (Option<Ambiguity<'a>>, usize) {
    let mut search = Search {
        graph,
        terminal: conflict.terminal,
        prefixes: Prefixes::new(graph, &conflict.states),
        lists: Interner::new(),
        steps: IndexVec::default(),
        seen: Set::default(),
        queue: BinaryHeap::new(),
    };
    for (index, &loser) in reductions.iter().enumerate().take(budget.isqrt()) {
        let winners =
            if conflict.shifts.is_empty() { &reductions[..index] } else { &conflict.shifts };
        winners.iter().take(budget).for_each(|&winner| _ = search.start([winner, loser]));
    }
    let taken = |search: &Search<'_>| search.steps.len() + search.prefixes.work / LOOKS_PER_STEP;
    while let Some(Reverse((priority, step, turn))) =
        search.queue.pop().filter(|_| taken(&search) <= budget)
    {
        let Pair { sides: [a, b], .. } = search.steps[step].pair;
        if a == b && a.needs.is_none() {
            return (Some(search.replay(step)), taken(&search));
        }
        match turn {
            Turn::First => search.advance(step, priority),
            Turn::ExpandSame => (0..2).for_each(|index| search.expand(step, index, SAME_RULE)),
        }
    }
    (None, taken(&search))
}

impl<'a> Search<'a> {
    fn start(&mut self, items: [Item; 2]) -> Option<()> {
        let grammar = self.graph.grammar;
        let mut side = |item: Item| {
            let read = &grammar.productions[item.production].symbols[..item.dot];
            let prefix = self.prefixes.extend(PrefixId::default(), read, PrefixId::default())?;
            Some(Side {
                rule: self.graph.rule_of(item),
                prefix,
                needs: self.list(item.rest(grammar), None),
            })
        };
        let pair = Pair { sides: [side(items[0])?, side(items[1])?], owes_lookahead: true };
        self.add(Step { pair, before: None, by: Move::Start(items), spent: 0 });
        Some(())
    }

    fn advance(&mut self, from: StepId, priority: usize) {
        let pair = self.steps[from].pair;
        let heads = pair.sides.map(|side| side.needs.map(|list| self.lists.values[list]));
        for (index, link) in heads.into_iter().enumerate() {
            if let Some(link) = link.filter(|link| self.graph.grammar.is_nullable(link.head)) {
                self.change(
                    from,
                    index,
                    Side { needs: link.tail, ..pair.sides[index] },
                    Move::Erase(index),
                    1,
                );
            }
        }
        match heads {
            [Some(a), Some(b)] => self.compare(from, [a, b], priority),
            [None, Some(_)] => self.grow(from, 0),
            [Some(_), None] => self.grow(from, 1),
            // The side that starts later has to grow in any case.
            [None, None] => {
                let lengths = pair.sides.map(|side| self.prefixes.length(side.prefix));
                (0..2)
                    .filter(|&index| lengths[index] <= lengths[1 - index])
                    .for_each(|index| self.grow(from, index));
            }
        }
    }

    fn compare(&mut self, from: StepId, links @ [a, b]: [Link; 2], priority: usize) {
        let Step { pair, spent, .. } = self.steps[from];
        if a.head != b.head {
            // A rule that the other can begin with is left whole, to be matched as it is.
            let sides = match (a.head, b.head) {
                (Symbol::Rule(a), Symbol::Rule(b)) if self.graph.can_begin(b, a) => {
                    [self.graph.can_begin(a, b), true]
                }
                (Symbol::Rule(_), Symbol::Rule(_)) => [true, false],
                _ => [true, true],
            };
            (0..2).filter(|&index| sides[index]).for_each(|index| self.expand(from, index, 1));
            return;
        }
        if !pair.owes_lookahead || self.graph.begins(&[a.head], self.terminal).0 {
            let sides = [0, 1].map(|index| Side { needs: links[index].tail, ..pair.sides[index] });
            self.add(Step {
                pair: Pair { sides, owes_lookahead: false },
                before: Some(from),
                by: Move::Match,
                spent: spent + SYMBOL,
            });
        }
        self.queue.push(Reverse((priority + SAME_RULE, from, Turn::ExpandSame)));
    }

    fn expand(&mut self, from: StepId, index: usize, cost: usize) {
        let (grammar, pair) = (self.graph.grammar, self.steps[from].pair);
        let Some(Link { head: Symbol::Rule(rule), tail, .. }) =
            pair.sides[index].needs.map(|list| self.lists.values[list])
        else {
            return;
        };
        let wanted = self.wanted(pair, 1 - index);
        for production in grammar.rules[rule].productions() {
            let symbols = &grammar.productions[production].symbols;
            self.prefixes.work += 1;
            if !symbols.is_empty() && self.fits(symbols, wanted.as_ref()) != (false, false) {
                let side = Side { needs: self.list(symbols, tail), ..pair.sides[index] };
                self.change(from, index, side, Move::Expand(index, production), cost);
            }
        }
    }

    fn grow(&mut self, from: StepId, index: usize) {
        let (graph, pair) = (self.graph, self.steps[from].pair);
        let (side, wanted) = (pair.sides[index], self.wanted(pair, 1 - index));
        let known = self.longer_prefix(pair);
        self.prefixes.work += graph.uses[side.rule].len();
        for &item in &graph.uses[side.rule] {
            let (rule, behind) = (graph.rule_of(item), graph.behind(item));
            let (begins, can_be_empty) = self.fits(behind, wanted.as_ref());
            let before = &graph.grammar.productions[item.production].symbols[..item.dot];
            let Some(prefix) = (begins || can_be_empty)
                .then(|| self.prefixes.extend(side.prefix, before, known))
                .flatten()
            else {
                continue;
            };
            let Some(follows) = self.prefixes.follows(prefix, rule) else { continue };
            if begins || wanted.as_ref().is_none_or(|wanted| wanted.meets(follows)) {
                let grown = Side { rule, prefix, needs: self.list(behind, None) };
                self.change(from, index, grown, Move::Grow(index, item), 1);
            }
        }
    }

    /// The terminals of which one must come next to suit the side of this index, if that is known.
    fn wanted(&self, pair: Pair, index: usize) -> Option<TerminalSet> {
        let mut wanted = TerminalSet::new(self.graph.grammar.terminals.len());
        if pair.owes_lookahead {
            wanted.insert(self.terminal);
            return Some(wanted);
        }
        let link = |list: Option<ListId>| list.map(|list| self.lists.values[list]);
        let mut links =
            std::iter::successors(link(pair.sides[index].needs), |last| link(last.tail));
        links.any(|link| !self.graph.grammar.add_first(&[link.head], &mut wanted)).then_some(wanted)
    }

    /// Whether `symbols` can begin with something wanted, and whether they can be empty.
    fn fits(&self, symbols: &[Symbol], wanted: Option<&TerminalSet>) -> (bool, bool) {
        let (grammar, mut begins) = (self.graph.grammar, false);
        let can_be_empty = symbols.iter().all(|&symbol| {
            begins |= wanted.is_none_or(|wanted| match symbol {
                Symbol::Terminal(terminal) => wanted.contains(terminal),
                Symbol::Rule(rule) => wanted.meets(grammar.first(rule)),
            });
            grammar.is_nullable(symbol)
        });
        (begins, can_be_empty)
    }

    fn longer_prefix(&self, pair: Pair) -> PrefixId {
        std::cmp::max_by_key(pair.sides[0].prefix, pair.sides[1].prefix, |&prefix| {
            self.prefixes.length(prefix)
        })
    }

    fn list(&mut self, symbols: &[Symbol], tail: Option<ListId>) -> Option<ListId> {
        self.prefixes.work += symbols.len();
        symbols.iter().rfold(tail, |tail, &head| {
            let length = 1 + self.length(tail);
            Some(self.lists.intern(&Link { head, tail, length }))
        })
    }

    fn length(&self, list: Option<ListId>) -> usize {
        list.map_or(0, |list| self.lists.values[list].length)
    }

    fn change(&mut self, from: StepId, index: usize, side: Side, by: Move, cost: usize) {
        let Step { mut pair, spent, .. } = self.steps[from];
        pair.sides[index] = side;
        self.add(Step { pair, before: Some(from), by, spent: spent + cost });
    }

    fn add(&mut self, step: Step) {
        if self.seen.insert(step.pair) {
            let needed = step.pair.sides.map(|side| self.length(side.needs));
            let symbols =
                self.prefixes.length(self.longer_prefix(step.pair)) + needed[0].max(needed[1]);
            self.queue.push(Reverse((
                step.spent + SYMBOL * symbols,
                self.steps.push(step),
                Turn::First,
            )));
        }
    }

    /// Makes the moves that led to `last` again, this time on trees.
    fn replay(&self, last: StepId) -> Ambiguity<'a> {
        let way: Vec<Step> = std::iter::successors(Some(self.steps[last]), |step| {
            step.before.map(|before| self.steps[before])
        })
        .collect();
        let mut forest = Forest::new(self.graph);
        let mut sides =
            [(Item { production: ProductionId::default(), dot: 0 }, TreeId::default()); 2];
        let mut needs: [Vec<TreeId>; 2] = Default::default();
        let mut owes_lookahead = true;
        for step in way.iter().rev() {
            match step.by {
                Move::Start(items) => (0..2).for_each(|index| {
                    sides[index].0 = items[index];
                    (sides[index].1, needs[index]) = forest.at_conflict(items[index]);
                }),
                Move::Match => {
                    let matched = needs.each_mut().map(|needs| needs.remove(0));
                    if std::mem::take(&mut owes_lookahead) {
                        matched
                            .into_iter()
                            .for_each(|leaf| forest.begin_with(&[leaf], self.terminal));
                    }
                }
                Move::Erase(index) => forest.erase(needs[index].remove(0)),
                Move::Expand(index, production) => {
                    let leaves = forest.expand(needs[index][0], production);
                    needs[index].splice(..1, leaves);
                }
                Move::Grow(index, item) => {
                    (sides[index].1, needs[index]) = forest.around(item, sides[index].1)
                }
            }
        }
        let side = self.steps[last].pair.sides[0];
        Ambiguity {
            forest,
            sides,
            rule: side.rule,
            states: self.prefixes.states(side.prefix).to_vec(),
            owes_lookahead,
        }
    }
}
