//! Short ways into each state of the parser.
//!
//! A state's lookaheads are those of all the ways into it, so the shortest way may well be one after
//! which a given terminal cannot follow. [`Contexts::before`] finds ways after which it can. It starts
//! at the gotos that lead to a shift of the terminal. Whatever follows a rule can follow the last
//! symbol of each of its productions, so it goes on down through those. That is DeRemer and
//! Pennello's relation *includes*, walked forwards.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::machine::Machine;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::index::{IndexVec, Map, Set, id_type};
use crate::lr::StateId;

id_type! {
    /// A sequence of symbols that leads from a start state to some state.
    pub(super) WayId
}

struct Way {
    state: StateId,
    /// The way without its last symbol, and that symbol.
    last: Option<(WayId, Symbol)>,
}

pub(super) struct Contexts<'m> {
    machine: &'m Machine<'m>,
    ways: IndexVec<WayId, Way>,
    /// The way with the fewest tokens into each state that has one, the shortest first.
    pub shortest: Vec<WayId>,
    /// For each state, the shortest ways to the gotos that lead to it.
    gotos_into: Map<StateId, Vec<(WayId, RuleId)>>,
}

impl<'m> Contexts<'m> {
    pub fn new(machine: &'m Machine<'m>) -> Self {
        let (ways, shortest, gotos_into) = Default::default();
        let mut contexts = Self { machine, ways, shortest, gotos_into };
        let automaton = machine.automaton;
        let mut lengths = IndexVec::filled(automaton.states().len(), usize::MAX);
        let mut queue = BinaryHeap::new();
        for &state in automaton.starts() {
            lengths[state] = 0;
            queue.push(Reverse((0, contexts.ways.push(Way { state, last: None }))));
        }
        while let Some(Reverse((length, way))) = queue.pop() {
            if length > lengths[contexts.state(way)] {
                continue;
            }
            contexts.shortest.push(way);
            for (symbol, state) in automaton.transitions(contexts.state(way)) {
                if let Symbol::Rule(rule) = symbol {
                    contexts.gotos_into.entry(state).or_default().push((way, rule));
                }
                let length = length.saturating_add(machine.shortest.length(symbol));
                if length < lengths[state] && symbol != Symbol::Terminal(TerminalId::ERROR) {
                    lengths[state] = length;
                    let longer = contexts.ways.push(Way { state, last: Some((way, symbol)) });
                    queue.push(Reverse((length, longer)));
                }
            }
        }
        contexts
    }

    pub fn state(&self, way: WayId) -> StateId {
        self.ways[way].state
    }

    /// The start state of `way`, and its shortest tokens.
    pub fn tokens(&self, mut way: WayId) -> Option<(StateId, Vec<TerminalId>)> {
        let mut symbols = Vec::new();
        while let Some((shorter, symbol)) = self.ways[way].last {
            symbols.push(symbol);
            way = shorter;
        }
        symbols.reverse();
        Some((self.state(way), self.machine.shortest.text(self.machine.grammar, &symbols)?))
    }

    /// For each state that reduces on `terminal`, a way after which `terminal` really can follow.
    /// It stops early once the machine has taken `last_step`.
    pub fn before(&mut self, terminal: TerminalId, last_step: usize) -> Vec<WayId> {
        let (machine, grammar) = (self.machine, self.machine.grammar);
        let mut first = crate::grammar::TerminalSet::new(grammar.terminals.len());
        let mut pending: VecDeque<(WayId, RuleId)> = VecDeque::new();
        for &way in &self.shortest {
            let Some(gotos) = self.gotos_into.get(&self.state(way)) else { continue };
            for (item, _) in &machine.automaton.states()[self.state(way)].items {
                machine.spend(1);
                grammar.add_first(item.rest(grammar), &mut first);
            }
            if first.contains(terminal) {
                pending.extend(gotos);
                first.remove(terminal);
            }
        }
        let (mut found, mut ended, mut expanded) = (Vec::new(), Set::default(), Set::default());
        while let Some((from, rule)) = pending.pop_front().filter(|_| machine.steps() < last_step) {
            if !expanded.insert((self.state(from), rule)) {
                continue;
            }
            for production in grammar.rules[rule].productions() {
                let symbols = &grammar.productions[production].symbols;
                let last_solid = symbols.iter().rposition(|&it| !grammar.is_nullable(it));
                let mut way = from;
                for (position, &symbol) in symbols.iter().enumerate() {
                    let Some(state) = machine.next(self.state(way), symbol) else { break };
                    let is_last = Some(position) >= last_solid;
                    if let (Symbol::Rule(inner), true) = (symbol, is_last) {
                        pending.push_back((way, inner));
                    }
                    way = self.ways.push(Way { state, last: Some((way, symbol)) });
                    found.extend((is_last && ended.insert(state)).then_some(way));
                }
            }
        }
        found
    }
}
