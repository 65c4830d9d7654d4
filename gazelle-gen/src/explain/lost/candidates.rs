//! Searches for sentences of the grammar that the parser refuses.
//!
//! Listing all sentences by length would get nowhere, because there are far too many. Instead,
//! sentences are derived from left to right, shortest first, and the parser reads each token as
//! soon as it is derived. Two derivations that leave the parser with the same stack, and have the
//! same symbols left to derive, have the same future. So only the first of them is followed.
//!
//! In `s = e ";" s | e; e = NUM | NAME`, for example, the texts `NUM ";"` and `NAME ";"` both leave
//! the parser with `e ";"` on its stack, and `s` to be derived. Whatever is lost after one of them
//! is lost after the other too.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::super::context::{self, Reduced};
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

/// The starting point of a search. It stands for the sentences that begin with the shortest text
/// for `stack`, and go on by finishing one of `items`.
pub(super) struct Seed {
    /// The index of the start rule.
    pub start: usize,
    pub stack: Vec<StateId>,
    pub items: Vec<Item>,
    /// The terminal that must come next.
    pub lookahead: Option<TerminalId>,
}

impl Seed {
    /// The seed for all sentences of a start rule.
    pub fn whole(graph: &Graph<'_>, start: usize) -> Self {
        let goal = &graph.grammar.rules[graph.grammar.starts[start].goal];
        let items = goal.productions().map(|production| Item { production, dot: 0 }).collect();
        Self { start, stack: vec![graph.split.dfa.starts[start]], items, lookahead: None }
    }

    /// The shortest sentence among those that finish one of the seed's first few items.
    pub fn shortest_example(&self, graph: &Graph<'_>) -> Option<Vec<TerminalId>> {
        let terminal = self.lookahead?;
        let example = |&item: &Item| {
            let start = Reduced {
                depth: self.stack.len().checked_sub(1 + item.dot)?,
                rule: graph.rule_of(item),
                owes_lookahead: item.rest(graph.grammar).is_empty(),
            };
            let ascent = context::ascend(graph, &self.stack, start, terminal)?;
            let mut forest = Forest::new(graph);
            let (root, _) = forest.at_conflict(item);
            let outer =
                context::enclose(&mut forest, root, start.owes_lookahead, &ascent, terminal);
            graph.shortest.text(graph.grammar, &forest.flatten(*outer.last()?).symbols)
        };
        self.items.iter().take(super::FEW_EXAMPLES).filter_map(example).min_by_key(Vec::len)
    }
}

/// A sentence that has been derived up to some token.
#[derive(Clone)]
struct Draft {
    /// The parser's runs after reading `text`. There are none once it has refused a token.
    runs: Vec<Run>,
    /// The tokens so far, last first.
    text: Option<ListId>,
    future: Future,
}

/// What is left to derive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Future {
    /// The symbols that come next.
    symbols: Option<ListId>,
    /// The rule that those symbols complete.
    rule: RuleId,
    /// The index in the seed's stack of the state in which that rule started.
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
    /// The drafts to continue. The first has the shortest text, counting what is read and its
    /// future's symbols. Among equals, it is the one that has read the most.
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

    /// The next sentence that the parser refuses, if one is found before `parser.steps` reaches
    /// `until`.
    pub fn next(&mut self, parser: &mut Canonical<'_>, until: usize) -> Option<Vec<TerminalId>> {
        let grammar = self.graph.grammar;
        while parser.steps < until {
            let (.., Reverse(id)) = self.queue.pop()?;
            let draft = self.drafts[id].clone();
            let Future { symbols, rule, depth, lookahead } = draft.future;
            let mut futures = Vec::new();
            // A terminal is given to the parser, and a rule is expanded in every way. If no symbol
            // is left, the derivation goes on in each item of the seed's stack that encloses the
            // finished rule.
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

    /// The future that finishes `item`, which is in the state at `depth`, when `done` more of its
    /// symbols have been read already.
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

    /// Queues a draft, unless it is too long, cannot go on with its lookahead, or is like an
    /// earlier one.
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
        let start = Reduced { depth, rule, owes_lookahead: false };
        let ascent = context::ascend(self.graph, &self.seed.stack, start, TerminalId::END)?;
        let mut all: Vec<Symbol> = self.symbols(draft.text).collect();
        all.reverse();
        all.extend(self.symbols(symbols));
        all.extend(ascent.iter().flat_map(|&(item, _)| self.graph.after_next(item)));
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
