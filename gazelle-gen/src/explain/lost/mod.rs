//! Finds sentences that are lost because of how conflicts are settled.
//!
//! Settling a conflict throws actions away. If the conflict was an ambiguity, each sentence usually
//! keeps another parse. But if the parser only needed more lookahead, sentences are lost. With
//! `shift Y`, the parser for `a = X? Y Z | Y V` never takes `X?` to be empty, and so it refuses
//! `Y Z`.
//!
//! A [`Policy`] names the losing actions that are in question. A sentence counts as lost if the
//! parser refuses it, but accepts it when it may also take those actions. That second run is a
//! derivation, which proves that the sentence is in the grammar's language. It also proves that no
//! other conflict is to blame.
//!
//! It is undecidable whether any sentence is lost, so the sentences to try come from a search with
//! a budget. The shortest example of each losing action is tried first, and `candidates` then finds
//! more.

mod candidates;

use std::ops::ControlFlow;
use std::rc::Rc;

use super::context;
use super::graph::Graph;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::index::{Map, Set};
use crate::lr::{Canonical, Item, Move, Policy, Settlement, Split, StateId};
use candidates::{Candidates, Seed};

/// The budget for the search from one losing action. A step is one stack that the parser looks at,
/// or one expansion of a rule.
const STEPS_PER_ACTION: usize = 1_500;
/// The budget for the search from the start of the input, which the start rules share.
const STEPS_FROM_START: usize = 8_000;
/// The budget for all searches under one policy. Shortest examples do not count towards it.
const STEPS_PER_QUESTION: usize = 30_000;
/// The budget for all policies together. Once it is spent, each gets only [`FEW_EXAMPLES`] shortest
/// examples.
const STEPS_IN_ALL: usize = 600_000;
const FEW_EXAMPLES: usize = 4;
/// What is charged for finding one shortest example.
const STEPS_PER_EXAMPLE: usize = 100;
/// A longer sentence would help nobody.
const MOST_TOKENS: usize = 1_000;

/// A sentence that is lost, and the point at which the parser goes wrong on it.
pub(super) struct Loss {
    /// The index of its start rule.
    pub start: usize,
    pub sentence: Vec<TerminalId>,
    /// The first cell in which the parser would have to take another action.
    pub settlement: Rc<Settlement>,
    /// The action that it would have to take there.
    pub needed: Move,
    /// The LR(0) cores on the stack at that moment, from the bottom up.
    pub cores: Vec<StateId>,
}

impl Loss {
    /// The sentence, for use in a message.
    pub fn show(&self, grammar: &Grammar) -> String {
        let symbols: Vec<Symbol> = self.sentence.iter().copied().map(Symbol::Terminal).collect();
        let sentence = match symbols[..] {
            [] => "the empty input".into(),
            _ => format!("`{}`", grammar.show_all(&symbols, None)),
        };
        match grammar.starts[..] {
            [_] => sentence,
            ref starts => {
                format!("{sentence} as `{}`", grammar.rules[starts[self.start].rule].name)
            }
        }
    }
}

/// Checks whether `sentence` is lost, by parsing it first without the policy's detours and then
/// with them.
pub(super) fn verify(
    parser: &mut Canonical<'_>,
    policy: Policy<'_>,
    start: usize,
    sentence: &[TerminalId],
) -> Option<Loss> {
    let can_be_typed = sentence.len() <= MOST_TOKENS && !sentence.contains(&TerminalId::ERROR);
    if !can_be_typed || !parser.parse(start, sentence, policy.strict())?.is_empty() {
        return None;
    }
    let runs = parser.parse(start, sentence, policy)?;
    let detour = runs.into_iter().min_by_key(|run| run.detours)?.first_detour?;
    let (settlement, needed, cores) =
        (detour.settlement, detour.taken, parser.cores_on(detour.stack));
    Some(Loss { start, sentence: sentence.to_vec(), settlement, needed, cores })
}

pub(super) struct Finder<'a> {
    graph: Graph<'a>,
    parser: Canonical<'a>,
    /// The contested cells. One of each kind comes before a second of any kind, where a kind is a
    /// terminal with a list of reductions, so that the budget is not all spent on one conflict.
    /// Within a kind, those nearest to the start come first.
    cells: Vec<(StateId, Settlement)>,
}

impl<'a> Finder<'a> {
    pub fn new(grammar: &'a Grammar, split: &'a Split) -> Self {
        let graph = Graph::new(grammar, split);
        let mut cells = split.contested_cells(grammar);
        cells.sort_by_key(|&(state, _)| graph.distance[state].0);
        let mut seen: Map<_, usize> = Map::default();
        let mut ranked: Vec<(usize, (StateId, Settlement))> = (cells.into_iter())
            .map(|cell| {
                let count = seen.entry((cell.1.terminal, cell.1.reductions.clone())).or_default();
                *count += 1;
                (*count, cell)
            })
            .collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let cells = ranked.into_iter().map(|(_, cell)| cell).collect();
        Self { graph, parser: Canonical::new(grammar, split), cells }
    }

    /// The first lost sentence that is found.
    pub fn first(&mut self, policy: Policy<'_>) -> Option<Loss> {
        self.search(policy, &mut ControlFlow::Break).break_value()
    }

    /// Calls `found` with each lost sentence that is found, until it returns `Break`.
    pub fn search<T>(
        &mut self,
        policy: Policy<'_>,
        found: &mut dyn FnMut(Loss) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let Self { graph, parser, cells } = self;
        let actions = cells.iter().flat_map(|(state, cell)| {
            let losing = policy.moves(cell).into_iter().filter(|&(_, is_detour)| is_detour);
            losing.map(move |(action, _)| (*state, cell, action))
        });
        let mut tried: Set<(usize, Vec<TerminalId>)> = Set::default();
        let mut try_sentence = |parser: &mut Canonical<'_>, start, sentence: Vec<TerminalId>| {
            let is_new = tried.insert((start, sentence.clone()));
            let loss = is_new.then(|| verify(parser, policy, start, &sentence)).flatten();
            loss.map_or(ControlFlow::Continue(()), &mut *found)
        };

        // First try the shortest example of each losing action, which is cheap.
        let mut seeds = Vec::new();
        for (index, (state, cell, action)) in actions.enumerate() {
            if index >= FEW_EXAMPLES && parser.steps > STEPS_IN_ALL {
                break;
            }
            parser.steps += STEPS_PER_EXAMPLE;
            let Some(seed) = seed(graph, state, cell, action) else { continue };
            if let Some(sentence) = seed.shortest_example(graph) {
                try_sentence(parser, seed.start, sentence)?;
            }
            seeds.push((seed, STEPS_PER_ACTION));
        }
        if seeds.is_empty() {
            return ControlFlow::Continue(());
        }

        // Then search for longer ones. Other conflicts may keep the parser from reaching a cell by
        // its shortest prefix. In a small grammar, a search from the start of the input finds the
        // prefixes that do reach it.
        let starts = graph.grammar.starts.len();
        let from_start =
            (0..starts).map(|start| (Seed::whole(graph, start), STEPS_FROM_START / starts));
        let seeds: Vec<(Seed, usize)> = from_start.chain(seeds).collect();
        let end = STEPS_IN_ALL.min(parser.steps + STEPS_PER_QUESTION);
        for (seed, steps) in seeds {
            let until = end.min(parser.steps + steps);
            if parser.steps >= until {
                break;
            }
            let mut candidates = Candidates::new(graph, &seed, parser, policy.strict());
            while let Some(sentence) = candidates.next(parser, until) {
                try_sentence(parser, seed.start, sentence)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The starting point of the search for one action of a cell, which is a shortest stack that
/// reaches the cell.
fn seed(graph: &Graph<'_>, state: StateId, cell: &Settlement, action: Move) -> Option<Seed> {
    let complete =
        |production| Item { production, dot: graph.grammar.productions[production].symbols.len() };
    // Even for a shift, the stack must let the terminal follow a reduction. Otherwise there would
    // be no conflict on that stack.
    let (reduced, items) = match action {
        Move::Reduce(production) => (complete(production), vec![complete(production)]),
        Move::Shift => {
            let (core, terminal) = (graph.split.core_of[state], Symbol::Terminal(cell.terminal));
            (complete(*cell.reductions.first()?), graph.split.items_before(core, terminal))
        }
    };
    let rule = graph.rule_of(reduced);
    let stack = context::stack_before(graph, &[state], rule, reduced.dot, Some(cell.terminal))?;
    let start = graph.split.dfa.starts.iter().position(|&start| start == stack[0])?;
    Some(Seed { start, stack, items, lookahead: Some(cell.terminal) })
}
