//! Looks for an ambiguity that causes a conflict: one sequence of symbols that has a parse for each of
//! two competing actions.
//!
//! The search builds both parses at once. Each *side* starts as one item of the conflict, and knows
//! the symbols that it has before the conflict and those that it still *needs* after it. The needs
//! are matched from the left, and rules are expanded where they differ. A side that needs nothing
//! more *grows* into an item that has its rule after the dot. When both sides are the same rule
//! over the same symbols, the grammar is ambiguous.
//!
//! Take `e = e "+" e | NUM`, with its conflict on `"+"`:
//!
//! ```text
//! the side that shifts       the side that reduces
//!        e • "+" e            e "+" e •             the two items
//!        e • "+" e           (e "+" e •) "+" e      the second grows, and `"+" e` is matched
//! e "+" (e • "+" e)          (e "+" e •) "+" e      the first grows, and both are the same
//! ```
//!
//! Whether a grammar is ambiguous is undecidable, so the search has a budget, and finding nothing
//! proves nothing. It tries the shortest sequences first.
//!
//! The method follows Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts"
//! (PLDI 2015).

use std::{cmp::Reverse, collections::BinaryHeap};

use super::forest::{Forest, TreeId};
use super::graph::Graph;
use super::prefixes::{PrefixId, Prefixes};
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Interner, Set, id_type};
use crate::lr::{Conflict, Item, StateId};

/// Two different trees for the same rule over the same symbols.
pub(super) struct Ambiguity<'a> {
    pub forest: Forest<'a>,
    /// Each side's item of the conflict, and its tree.
    pub sides: [(Item, TreeId); 2],
    /// The rule at the root of both trees.
    pub rule: RuleId,
    /// The states from which the trees' symbols lead to the conflict.
    pub states: Vec<StateId>,
    /// Whether the trees end at the conflict, so that its terminal still has to come from their
    /// context.
    pub owes_lookahead: bool,
}

id_type! {
    /// A list of symbols that is not empty. Equal lists have the same id, and lists share their
    /// tails.
    ListId
}

id_type! {
    /// A step of the search.
    StepId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ListNode {
    head: Symbol,
    tail: Option<ListId>,
    length: usize,
}

/// One of the two parses, reduced to what matters for the rest of the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    /// The rule at its root.
    rule: RuleId,
    /// The symbols that it has before the conflict. Of the two sides' prefixes, the longer always
    /// ends with the shorter.
    prefix: PrefixId,
    /// Its symbols after the conflict that have not been matched with the other side's yet.
    needs: Option<ListId>,
}

/// A state of the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    /// Whether nothing has been matched yet, so that the next match must begin with the conflict's
    /// terminal.
    owes_lookahead: bool,
}

/// How a step changes the pair before it. An edit of one side has the index of that side.
#[derive(Clone, Copy)]
enum Edit {
    /// Starts with these two items of the conflict.
    Start([Item; 2]),
    /// Removes the symbol that both sides need next.
    Match,
    /// Takes the side's next symbol, which is nullable, to be empty.
    Erase(usize),
    /// Replaces the side's next symbol with the symbols of this production.
    Expand(usize, ProductionId),
    /// Wraps the side in this item.
    Grow(usize, Item),
}

/// A pair, and how the search got to it. Trees are built only for the steps that lead to success.
#[derive(Clone, Copy)]
struct Step {
    pair: Pair,
    before: Option<StepId>,
    by: Edit,
    /// The cost of all the edits so far.
    spent: usize,
}

/// The cost of each symbol in the example. An edit other than a match usually costs only 1, so
/// short examples are preferred over all else.
const SYMBOL: usize = 16;
/// The cost of expanding a rule that both sides need next, instead of matching it. That seldom
/// helps and can go on for ever, so it is put off.
const SAME_RULE: usize = 8 * SYMBOL;
/// How many states, items or symbols can be looked at for the price of one step of the budget.
const LOOKS_PER_STEP: usize = 16;

/// What to do with a step when it comes out of the queue.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// Try the usual edits.
    First,
    /// The step is back for the expansions that cost [`SAME_RULE`].
    ExpandSame,
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    terminal: TerminalId,
    prefixes: Prefixes<'a>,
    lists: Interner<ListId, ListNode>,
    steps: IndexVec<StepId, Step>,
    seen: Set<Pair>,
    queue: BinaryHeap<Reverse<(usize, StepId, Turn)>>,
}

/// Searches for an ambiguity until `budget` steps are used up. Also returns the number that it
/// used. `reductions` are the complete items of the conflict's reductions.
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
    // Start from each pair of a winning action and a reduction that loses to it. The number of
    // pairs can be quadratic, so that is limited too.
    for (index, &loser) in reductions.iter().enumerate().take(budget.isqrt()) {
        let winners =
            if conflict.shifts.is_empty() { &reductions[..index] } else { &conflict.shifts };
        winners.iter().take(budget).for_each(|&winner| _ = search.start([winner, loser]));
    }
    let taken = |search: &Search<'_>| search.steps.len() + search.prefixes.work / LOOKS_PER_STEP;
    // Each time round, the step with the lowest estimated cost is continued. No pair is queued
    // twice, except to come back for `Turn::ExpandSame`.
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
        self.add(Step { pair, before: None, by: Edit::Start(items), spent: 0 });
        Some(())
    }

    /// Queues the steps that can follow `from`.
    fn advance(&mut self, from: StepId, priority: usize) {
        let pair = self.steps[from].pair;
        let heads = pair.sides.map(|side| side.needs.map(|list| self.lists.values[list]));
        for (index, link) in heads.into_iter().enumerate() {
            if let Some(link) = link.filter(|link| self.graph.grammar.is_nullable(link.head)) {
                self.change(
                    from,
                    index,
                    Side { needs: link.tail, ..pair.sides[index] },
                    Edit::Erase(index),
                    1,
                );
            }
        }
        match heads {
            [Some(a), Some(b)] => self.compare(from, [a, b], priority),
            [None, Some(_)] => self.grow(from, 0),
            [Some(_), None] => self.grow(from, 1),
            // Both are complete but they differ. The side with the shorter prefix has to grow in
            // any case. If the prefixes are equally long, either may.
            [None, None] => {
                let lengths = pair.sides.map(|side| self.prefixes.length(side.prefix));
                (0..2)
                    .filter(|&index| lengths[index] <= lengths[1 - index])
                    .for_each(|index| self.grow(from, index));
            }
        }
    }

    /// Continues a step in which both sides need something, by matching or expanding their next
    /// symbols.
    fn compare(&mut self, from: StepId, links @ [a, b]: [ListNode; 2], priority: usize) {
        let Step { pair, spent, .. } = self.steps[from];
        if a.head != b.head {
            // Choose which sides to expand. A rule that the other rule can begin with is left as it
            // is, so that it can be matched whole once the other has been expanded.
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
                by: Edit::Match,
                spent: spent + SYMBOL,
            });
        }
        self.queue.push(Reverse((priority + SAME_RULE, from, Turn::ExpandSame)));
    }

    /// Expands the next symbol of one side, with each production that could agree with the other
    /// side. Empty productions are left to [`Edit::Erase`].
    fn expand(&mut self, from: StepId, index: usize, cost: usize) {
        let (grammar, pair) = (self.graph.grammar, self.steps[from].pair);
        let Some(ListNode { head: Symbol::Rule(rule), tail, .. }) =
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
                self.change(from, index, side, Edit::Expand(index, production), cost);
            }
        }
    }

    /// Wraps one side, which needs nothing, in each item that could agree with the other side both
    /// before and after the conflict.
    fn grow(&mut self, from: StepId, index: usize) {
        let (graph, pair) = (self.graph, self.steps[from].pair);
        let (side, wanted) = (pair.sides[index], self.wanted(pair, 1 - index));
        let known = self.longer_prefix(pair);
        debug_assert!(side.needs.is_none());
        self.prefixes.work += graph.uses[side.rule].len();
        for &item in &graph.uses[side.rule] {
            let (rule, after) = (graph.rule_of(item), graph.after_next(item));
            let (begins, can_be_empty) = self.fits(after, wanted.as_ref());
            let before = &graph.grammar.productions[item.production].symbols[..item.dot];
            let Some(prefix) = (begins || can_be_empty)
                .then(|| self.prefixes.extend(side.prefix, before, known))
                .flatten()
            else {
                continue;
            };
            let Some(follows) = self.prefixes.follows(prefix, rule) else { continue };
            if begins || wanted.as_ref().is_none_or(|wanted| wanted.meets(follows)) {
                let grown = Side { rule, prefix, needs: self.list(after, None) };
                self.change(from, index, grown, Edit::Grow(index, item), 1);
            }
        }
    }

    /// The terminals with which the rest of the side at `index` can begin. It is `None` if that
    /// rest can be empty, since anything could then come next.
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

    /// The list that has `symbols` in front of `tail`.
    fn list(&mut self, symbols: &[Symbol], tail: Option<ListId>) -> Option<ListId> {
        self.prefixes.work += symbols.len();
        symbols.iter().rfold(tail, |tail, &head| {
            let length = 1 + self.length(tail);
            Some(self.lists.intern(&ListNode { head, tail, length }))
        })
    }

    fn length(&self, list: Option<ListId>) -> usize {
        list.map_or(0, |list| self.lists.values[list].length)
    }

    /// Queues the step that follows `from` by replacing the side at `index`.
    fn change(&mut self, from: StepId, index: usize, side: Side, by: Edit, cost: usize) {
        let Step { mut pair, spent, .. } = self.steps[from];
        pair.sides[index] = side;
        self.add(Step { pair, before: Some(from), by, spent: spent + cost });
    }

    /// Queues a step, unless its pair has been seen. Its priority is what it has cost so far, plus
    /// the cost of the symbols in its prefix and of those that are still needed.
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

    /// Makes the edits that led to `last` again, this time on trees.
    fn replay(&self, last: StepId) -> Ambiguity<'a> {
        let path: Vec<Step> = std::iter::successors(Some(self.steps[last]), |step| {
            step.before.map(|before| self.steps[before])
        })
        .collect();
        let mut forest = Forest::new(self.graph);
        let mut sides =
            [(Item { production: ProductionId::default(), dot: 0 }, TreeId::default()); 2];
        let mut needs: [Vec<TreeId>; 2] = Default::default();
        let mut owes_lookahead = true;
        for step in path.iter().rev() {
            match step.by {
                Edit::Start(items) => (0..2).for_each(|index| {
                    sides[index].0 = items[index];
                    (sides[index].1, needs[index]) = forest.at_conflict(items[index]);
                }),
                Edit::Match => {
                    let matched = needs.each_mut().map(|needs| needs.remove(0));
                    if std::mem::take(&mut owes_lookahead) {
                        matched
                            .into_iter()
                            .for_each(|leaf| forest.begin_with(&[leaf], self.terminal));
                    }
                }
                Edit::Erase(index) => forest.erase(needs[index].remove(0)),
                Edit::Expand(index, production) => {
                    let leaves = forest.expand(needs[index][0], production);
                    needs[index].splice(..1, leaves);
                }
                Edit::Grow(index, item) => {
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
