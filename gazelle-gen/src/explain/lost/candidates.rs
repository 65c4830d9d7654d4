//! Derives sentences from left to right, shortest first, and yields those that the parser refuses.
//!
//! The parser reads each token as soon as it is derived. Two derivations that leave the parser with
//! the same stack, and have the same symbols left to derive, have the same future. Only one of them
//! is followed, which lets the search get much further than a list of all sentences would.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::super::context::{self, Place};
use super::super::forest::Forest;
use super::super::graph::Graph;
use crate::grammar::{RuleId, RuleKind, Symbol, TerminalId};
use crate::index::{IndexVec, Interner, Set, id_type};
use crate::lr::{Canonical, Item, Policy, Run, StackId, StateId};

id_type! {
    /// A list of symbols that shares its tail with others.
    ListId
}

id_type! {
    /// A derivation in progress.
    DraftId
}

/// The sentences that begin with the shortest text for a stack, and go on with one of some items.
pub(super) struct Seed {
    /// The index of the start rule.
    pub start: usize,
    pub stack: Vec<StateId>,
    pub items: Vec<Item>,
    /// The terminal that must come next.
    pub lookahead: Option<TerminalId>,
}

impl Seed {
    /// All sentences of a start rule.
    pub fn whole(graph: &Graph<'_>, start: usize) -> Self {
        let goal = &graph.grammar.rules[graph.grammar.starts[start].goal];
        let items = goal.productions().map(|production| Item { production, dot: 0 }).collect();
        Self { start, stack: vec![graph.split.dfa.starts[start]], items, lookahead: None }
    }

    pub fn shortest_example(&self, graph: &Graph<'_>) -> Option<Vec<TerminalId>> {
        let terminal = self.lookahead?;
        let example = |&item: &Item| {
            let place = Place {
                depth: self.stack.len().checked_sub(1 + item.dot)?,
                rule: graph.rule_of(item),
                owes_lookahead: item.rest(graph.grammar).is_empty(),
            };
            let ascent = context::ascend(graph, &self.stack, place, terminal)?;
            let mut forest = Forest::new(graph);
            let (root, _) = forest.at_conflict(item);
            let outer =
                context::enclose(&mut forest, root, place.owes_lookahead, &ascent, terminal);
            graph.shortest.text(graph.grammar, &forest.flatten(*outer.last()?).symbols)
        };
        self.items.iter().take(super::FEW_EXAMPLES).filter_map(example).min_by_key(Vec::len)
    }
}

#[derive(Clone)]
struct Draft {
    /// The parser after `text`. It has no run once it has refused a token.
    runs: Vec<Run>,
    /// The tokens so far, last first.
    text: Option<ListId>,
    future: Future,
}

/// What is left to derive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Future {
    symbols: Option<ListId>,
    /// The rule that those symbols complete, and the place in the seed's stack where it began.
    rule: RuleId,
    depth: usize,
    /// The terminal that must come next.
    lookahead: Option<TerminalId>,
}

pub(super) struct Candidates<'a> {
    graph: &'a Graph<'a>,
    seed: &'a Seed,
    policy: Policy<'a>,
    /// Each list's first symbol, the rest, and the length of its shortest text.
    lists: Interner<ListId, (Symbol, Option<ListId>, usize)>,
    drafts: IndexVec<DraftId, Draft>,
    /// The shortest comes first and, among equals, the one that has got furthest.
    queue: BinaryHeap<(Reverse<usize>, usize, Reverse<DraftId>)>,
    seen: Set<(Vec<StackId>, Future)>,
}

impl<'a> Candidates<'a> {
    pub fn new(
        graph: &'a Graph<'a>,
        seed: &'a Seed,
        parser: &mut Canonical<'_>,
        policy: Policy<'a>,
    ) -> Self {
        let (drafts, queue, seen) = Default::default();
        let mut search = Self { graph, seed, policy, lists: Interner::new(), drafts, queue, seen };
        let read: Vec<Symbol> =
            seed.stack.iter().filter_map(|&state| graph.entered_by[state]).collect();
        let Some(prefix) = graph.shortest.text(graph.grammar, &read) else { return search };
        let (mut runs, mut text) = (vec![parser.start(seed.start)], None);
        for terminal in prefix.into_iter().take(super::MOST_TOKENS + 1) {
            runs = parser.push(&runs, terminal, policy).unwrap_or_default();
            text = search.prepend(&[Symbol::Terminal(terminal)], text);
        }
        for &item in seed.items.iter().filter(|_| !runs.is_empty()) {
            let future = search.finishing(item, 0, seed.stack.len() - 1, seed.lookahead);
            search.add(Draft { runs: runs.clone(), text, future });
        }
        search
    }

    /// The next sentence that the parser refuses, if one is found before its steps reach `until`.
    pub fn next(&mut self, parser: &mut Canonical<'_>, until: usize) -> Option<Vec<TerminalId>> {
        let grammar = self.graph.grammar;
        while parser.steps < until {
            let (.., Reverse(id)) = self.queue.pop()?;
            let draft = self.drafts[id].clone();
            let Future { symbols, rule, depth, lookahead } = draft.future;
            let mut futures = Vec::new();
            match symbols.map(|list| self.lists.values[list]) {
                Some((symbol @ Symbol::Terminal(terminal), rest, _)) => {
                    let Some(runs) = parser.push(&draft.runs, terminal, self.policy) else {
                        continue;
                    };
                    let future = Future { symbols: rest, lookahead: None, ..draft.future };
                    let draft = Draft { runs, text: self.prepend(&[symbol], draft.text), future };
                    if !draft.runs.is_empty() {
                        self.add(draft);
                    } else if let Some(sentence) = self.complete(&draft) {
                        return Some(sentence);
                    }
                    continue;
                }
                Some((Symbol::Rule(first), rest, _)) => {
                    for production in grammar.rules[first].productions() {
                        let symbols = self.prepend(&grammar.productions[production].symbols, rest);
                        futures.push(Future { symbols, ..draft.future });
                    }
                }
                None if grammar.rules[rule].kind == RuleKind::Goal => {}
                None => {
                    for parent in self.graph.parents(self.seed.stack[depth], rule) {
                        futures.push(self.finishing(parent, 1, depth, lookahead));
                    }
                }
            }
            parser.steps += futures.len();
            futures.into_iter().for_each(|future| self.add(Draft { future, ..draft.clone() }));
        }
        None
    }

    /// The rest of an item of the state at `depth`, without its next `done` symbols.
    fn finishing(
        &mut self,
        item: Item,
        done: usize,
        depth: usize,
        lookahead: Option<TerminalId>,
    ) -> Future {
        let symbols = self.prepend(&item.rest(self.graph.grammar)[done..], None);
        Future { symbols, rule: self.graph.rule_of(item), depth: depth - item.dot, lookahead }
    }

    fn add(&mut self, draft: Draft) {
        let Future { symbols, lookahead, .. } = draft.future;
        let can_come_next = |terminal| {
            let mut verdicts =
                self.symbols(symbols).map(|symbol| self.graph.begins(&[symbol], terminal));
            verdicts
                .find(|&(begins, can_be_empty)| begins || !can_be_empty)
                .is_none_or(|(begins, _)| begins)
        };
        let (read, left) = (self.length(draft.text), self.length(symbols));
        let stacks = draft.runs.iter().map(|run| run.stack).collect();
        if read + left <= super::MOST_TOKENS
            && lookahead.is_none_or(can_come_next)
            && self.seen.insert((stacks, draft.future))
        {
            self.queue.push((Reverse(read + left), read, Reverse(self.drafts.push(draft))));
        }
    }

    /// The shortest sentence that a draft can become.
    fn complete(&self, draft: &Draft) -> Option<Vec<TerminalId>> {
        let Future { symbols, rule, depth, .. } = draft.future;
        let place = Place { depth, rule, owes_lookahead: false };
        let ascent = context::ascend(self.graph, &self.seed.stack, place, TerminalId::END)?;
        let mut all: Vec<Symbol> = self.symbols(draft.text).collect();
        all.reverse();
        all.extend(self.symbols(symbols));
        all.extend(ascent.iter().flat_map(|&(item, _)| self.graph.behind(item)));
        self.graph.shortest.text(self.graph.grammar, &all)
    }

    fn prepend(&mut self, symbols: &[Symbol], list: Option<ListId>) -> Option<ListId> {
        symbols.iter().rfold(list, |rest, &symbol| {
            let length = self.length(rest).saturating_add(self.graph.shortest.length(symbol));
            Some(self.lists.intern(&(symbol, rest, length)))
        })
    }

    fn length(&self, list: Option<ListId>) -> usize {
        list.map_or(0, |list| self.lists.values[list].2)
    }

    fn symbols(&self, list: Option<ListId>) -> impl Iterator<Item = Symbol> {
        let cells = std::iter::successors(list, |&list| self.lists.values[list].1);
        cells.map(|list| self.lists.values[list].0)
    }
}
