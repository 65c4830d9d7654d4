//! The weakest of the textbook constructions that takes a grammar without a conflict.

use std::fmt;

use super::Report;
use crate::grammar::{Grammar, ProductionId, RuleId, TerminalId, TerminalSet};
use crate::index::IndexVec;
use crate::lr::{Automaton, Reason, StateId};

/// A class of grammars. Each holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// No state needs a lookahead.
    Lr0,
    /// The FOLLOW sets decide every reduction.
    Slr1,
    /// The lookaheads of each LR(0) state do.
    Lalr1,
    /// Some LR(0) states have to be split.
    Lr1,
    /// There are conflicts, which precedence, modifiers or the default choices settle.
    NotLr1,
}

impl Class {
    pub(super) fn below(self) -> Option<Self> {
        match self {
            Self::Lr0 => None,
            Self::Slr1 => Some(Self::Lr0),
            Self::Lalr1 => Some(Self::Slr1),
            Self::Lr1 => Some(Self::Lalr1),
            Self::NotLr1 => Some(Self::Lr1),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lr0 => "LR(0)",
            Self::Slr1 => "SLR(1)",
            Self::Lalr1 => "LALR(1)",
            Self::Lr1 => "LR(1)",
            Self::NotLr1 => "none",
        })
    }
}

/// A conflict that the class below has.
#[derive(Clone, Debug)]
pub(super) struct Obstacle {
    /// A state with the items that conflict.
    pub state: StateId,
    pub terminal: TerminalId,
    pub can_shift: bool,
    pub reductions: Vec<ProductionId>,
}

pub(super) fn classify(
    grammar: &Grammar,
    automaton: &Automaton,
    cores: &IndexVec<StateId, StateId>,
) -> (Class, Option<Obstacle>) {
    let above = |class, obstacle: Option<Obstacle>| Some((class, Some(obstacle?)));
    // Each test relies on those before it: with nothing settled, no state has been cut off.
    let found = above(Class::NotLr1, in_lr1(automaton))
        .or_else(|| above(Class::Lr1, in_lalr1(automaton, cores)))
        .or_else(|| {
            let follow = follow_sets(grammar, automaton);
            let follows = |rule, terminal| follow[rule].contains(terminal);
            above(Class::Lalr1, with_lookaheads(grammar, automaton, cores, follows))
        })
        .or_else(|| above(Class::Slr1, with_lookaheads(grammar, automaton, cores, |_, _| true)));
    found.unwrap_or((Class::Lr0, None))
}

/// An unresolved conflict if there is one, else any that was settled.
fn in_lr1(automaton: &Automaton) -> Option<Obstacle> {
    let all = (automaton.states().iter())
        .flat_map(|(id, state)| state.settlements.iter().map(move |settlement| (id, settlement)));
    let (state, settlement) = all.min_by_key(|(_, each)| each.reason != Reason::Unresolved)?;
    let (terminal, can_shift) = (settlement.terminal, settlement.can_shift);
    Some(Obstacle { state, terminal, can_shift, reductions: settlement.reductions.clone() })
}

fn in_lalr1(automaton: &Automaton, cores: &IndexVec<StateId, StateId>) -> Option<Obstacle> {
    cores.iter().find_map(|(state, &core)| {
        let contest = automaton.split.contests[core].first()?;
        let reductions = contest.reductions.iter().map(|&(production, _)| production).collect();
        Some(Obstacle {
            state,
            terminal: contest.terminal,
            can_shift: contest.can_shift,
            reductions,
        })
    })
}

/// FOLLOW in the productions, where the grammar's own sets are of the rules before any expansion.
fn follow_sets(grammar: &Grammar, automaton: &Automaton) -> IndexVec<RuleId, TerminalSet> {
    let mut sets = IndexVec::filled(grammar.rules.len(), TerminalSet::new(grammar.terminals.len()));
    for (rule, set) in automaton.split.dfa.states().flat_map(|id| automaton.split.closure(id)) {
        sets[rule].add_all(&set);
    }
    sets
}

/// A conflict of the LR(0) automaton, if it reduces to a rule on the terminals that `reduces_on` says.
fn with_lookaheads(
    grammar: &Grammar,
    automaton: &Automaton,
    core_of: &IndexVec<StateId, StateId>,
    reduces_on: impl Fn(RuleId, TerminalId) -> bool,
) -> Option<Obstacle> {
    let cores = &automaton.split.cores;
    core_of.iter().find_map(|(state, &core)| {
        let complete = &cores.cores[core].reductions;
        let shifts = cores.shifts(core).map(|terminal| (terminal, true));
        let others = grammar.terminals.ids().take_while(|_| complete.len() > 1);
        shifts.chain(others.map(|terminal| (terminal, false))).find_map(|(terminal, can_shift)| {
            let reductions: Vec<ProductionId> = (complete.iter())
                .map(|&(production, _)| production)
                .filter(|&production| reduces_on(grammar.productions[production].rule, terminal))
                .collect();
            (reductions.len() + usize::from(can_shift) > 1).then_some(Obstacle {
                state,
                terminal,
                can_shift,
                reductions,
            })
        })
    })
}

impl Report<'_> {
    /// The class, with what "none" means for this grammar.
    pub(super) fn show_class(&self) -> String {
        match (self.class, self.automaton.conflicts().is_empty()) {
            (Class::NotLr1, true) if !self.automaton.forks().is_empty() => {
                "none, but it forks where its declarations leave a conflict".into()
            }
            (Class::NotLr1, true) => "none, but its declarations settle every conflict".into(),
            (class, _) => class.to_string(),
        }
    }

    pub(super) fn show_obstacle(&self, obstacle: &Obstacle) -> String {
        let rivals = self.show_rivals(obstacle.can_shift, &obstacle.reductions);
        format!("on {} it could {rivals}", self.show(obstacle.terminal))
    }
}
