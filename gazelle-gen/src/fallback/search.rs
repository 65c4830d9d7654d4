//! Looks for sentences that parse with a fallback in some place, and not with the keyword there.
//!
//! Wherever both are accepted, the parser is forked: one copy takes the keyword, and the other its
//! fallback. Both then get the same tokens, breadth first, until the first copy refuses a token that
//! the second takes. A branch ends where the two stacks have become equal, which for a keyword that
//! is listed as a name happens at the next token.

use std::collections::{BTreeMap, VecDeque};

use super::contexts::{Contexts, WayId};
use super::machine::{Machine, Stack, top};
use super::{Loss, Readings};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::index::Set;
use crate::lr::{Action, Automaton, Item, StateId};

/// The most pairs of a keyword and a fallback. Only absurdly long chains make that many.
pub(super) const MOST_PAIRS: usize = 20_000;
/// The steps for each of the three stages of the search.
const STEPS_PER_STAGE: usize = 400_000;
/// The steps that one fork gets when it is first met, and when there is time to look again.
const STEPS_AT_FIRST: usize = 200;
const STEPS_AT_MOST: usize = 20_000;

/// A place where a keyword and one of its fallbacks are both accepted.
struct Fork {
    keyword: TerminalId,
    target: TerminalId,
    start: StateId,
    before: Vec<TerminalId>,
    as_keyword: Stack,
    as_target: Stack,
}

struct Search<'m, Confirm> {
    machine: &'m Machine<'m>,
    readings: &'m Readings,
    confirm: Confirm,
    losses: Vec<Loss>,
    /// Each keyword with the states, after its fallback, for which a loss has been found.
    lost: Set<(TerminalId, StateId)>,
    tried: Set<(Stack, Stack)>,
    /// The forks whose first steps ran out.
    undecided: Vec<Fork>,
}

/// `pairs` has each keyword with each of its fallbacks. Only what passes `confirm` is returned.
pub(super) fn losses(
    grammar: &Grammar,
    automaton: &Automaton,
    readings: &Readings,
    pairs: &[(TerminalId, TerminalId)],
    confirm: impl FnMut(&Loss) -> bool,
) -> Vec<Loss> {
    let machine = &Machine::new(grammar, automaton);
    let mut contexts = Contexts::new(machine);
    let (losses, lost, tried, undecided) = Default::default();
    let mut search = Search { machine, readings, confirm, losses, lost, tried, undecided };
    let mut keywords: BTreeMap<TerminalId, Vec<TerminalId>> = BTreeMap::new();
    pairs.iter().for_each(|&(keyword, target)| keywords.entry(target).or_default().push(keyword));

    for &way in &contexts.shortest {
        for (&target, keywords) in &keywords {
            search.fork_at(&contexts, way, keywords, target, STEPS_PER_STAGE);
        }
    }
    // The shortest way into a state may not be one after which both terminals can come.
    let last_step = machine.steps() + STEPS_PER_STAGE;
    for (&target, keywords) in &keywords {
        for way in contexts.before(target, machine.steps().midpoint(last_step)) {
            search.fork_at(&contexts, way, keywords, target, last_step);
        }
    }
    for &(keyword, target) in pairs.iter().take_while(|_| machine.steps() < last_step) {
        for way in contexts.before(keyword, last_step) {
            search.fork_at(&contexts, way, &[keyword], target, last_step);
        }
    }
    let last_step = machine.steps() + STEPS_PER_STAGE;
    for fork in std::mem::take(&mut search.undecided) {
        search.follow(&fork, last_step.min(machine.steps() + STEPS_AT_MOST));
    }
    search.losses
}

impl<Confirm: FnMut(&Loss) -> bool> Search<'_, Confirm> {
    /// Tries each of `keywords` against `target` at the end of `way`.
    fn fork_at(
        &mut self,
        contexts: &Contexts<'_>,
        way: WayId,
        keywords: &[TerminalId],
        target: TerminalId,
        last_step: usize,
    ) -> Option<()> {
        let (machine, state) = (self.machine, contexts.state(way));
        let for_target = machine.action(state, target).filter(|_| machine.steps() < last_step)?;
        // Where both make one reduction, they part in a later state, which gets its own turn.
        let differs = |keyword: &TerminalId| match (machine.action(state, *keyword), for_target) {
            (Some(Action::Shift(one)), Action::Shift(other)) => !self.are_alike(one, other),
            (action, _) => action.is_some_and(|action| action != for_target),
        };
        let rivals: Vec<TerminalId> = keywords.iter().copied().filter(differs).collect();
        rivals.first()?;
        let (start, before) = contexts.tokens(way)?;
        let stack = before.iter().try_fold(vec![start], |stack, &it| machine.push(&stack, it))?;
        let as_target = machine.push(&stack, target)?;
        for keyword in rivals {
            if !self.lost.contains(&(keyword, top(&as_target)))
                && let Some(as_keyword) = machine.push(&stack, keyword)
                && self.tried.insert((as_keyword.clone(), as_target.clone()))
            {
                let (before, as_target) = (before.clone(), as_target.clone());
                let fork = Fork { keyword, target, start, before, as_keyword, as_target };
                if !self.follow(&fork, machine.steps() + STEPS_AT_FIRST) {
                    self.undecided.push(fork);
                }
            }
        }
        Some(())
    }

    /// Whether both states do nothing but reduce their one token to the same rule.
    fn are_alike(&self, one: StateId, other: StateId) -> bool {
        let rule = |state: StateId| {
            let [(item, _)] = &self.machine.automaton.states()[state].items[..] else {
                return None;
            };
            let production = &self.machine.grammar.productions[item.production];
            (production.symbols.len() == 1).then_some(production.rule)
        };
        rule(one).is_some() && rule(one) == rule(other)
    }

    /// Runs both sides of `fork`, and says whether that came to an end before `last_step`.
    fn follow(&mut self, fork: &Fork, last_step: usize) -> bool {
        let machine = self.machine;
        if self.lost.contains(&(fork.keyword, top(&fork.as_target))) {
            return true;
        }
        // The last two states stand for a stack here, which keeps nested rules from going on for ever.
        let summary = |stack: &Stack| (stack[stack.len() - 2], top(stack));
        let mut seen = Set::default();
        let mut pending =
            VecDeque::from([(Vec::new(), fork.as_keyword.clone(), fork.as_target.clone())]);
        while let Some((after, as_keyword, as_target)) = pending.pop_front() {
            for &(terminal, _) in machine.actions(top(&as_target)) {
                if machine.steps() >= last_step {
                    return false;
                }
                let next = machine.push(&as_target, terminal);
                let Some(next) = next.filter(|_| terminal != TerminalId::ERROR) else { continue };
                let after = || [&after[..], &[terminal]].concat();
                let mut readings = self.readings.of(terminal);
                match readings.find_map(|reading| machine.push(&as_keyword, reading)) {
                    None if self.record(fork, after(), &next) => return true,
                    Some(other)
                        if other != next
                            && terminal != TerminalId::END
                            && seen.insert((summary(&other), summary(&next))) =>
                    {
                        pending.push_back((after(), other, next));
                    }
                    _ => {}
                }
            }
        }
        true
    }

    /// Finishes the sentence that goes on with `after` to `stack`, and keeps it if it is a loss.
    fn record(&mut self, fork: &Fork, mut after: Vec<TerminalId>, stack: &Stack) -> bool {
        let machine = self.machine;
        if after.pop_if(|last| *last == TerminalId::END).is_none() {
            let Some(ending) = machine.ending(stack) else { return false };
            after.extend(ending);
        }
        let loss = Loss {
            keyword: fork.keyword,
            target: fork.target,
            start: machine.automaton.starts().iter().position(|&it| it == fork.start).unwrap_or(0),
            sentence: [&fork.before[..], &[fork.target], &after].concat(),
            position: fork.before.len(),
            items: self.items_to_fix(fork),
        };
        machine.spend(loss.sentence.len());
        let is_loss = !loss.sentence.contains(&TerminalId::ERROR) && (self.confirm)(&loss);
        if is_loss {
            self.lost.insert((fork.keyword, top(&fork.as_target)));
            self.losses.push(loss);
        }
        is_loss
    }

    /// The items that read the fallback, less those that are there for the keyword too. If that
    /// leaves none, the rules do list the keyword, and it is a settled conflict that loses the sentence.
    fn items_to_fix(&self, fork: &Fork) -> Vec<Item> {
        let productions = &self.machine.grammar.productions;
        let kernel = |stack: &Stack| {
            self.machine.automaton.states()[top(stack)].items.iter().map(|&(item, _)| item)
        };
        let is_same_place = fork.as_keyword.split_last().map(|(_, below)| below)
            == fork.as_target.split_last().map(|(_, below)| below);
        let has_counterpart = |item: &Item| {
            let own = &productions[item.production];
            let mut symbols = own.symbols.clone();
            symbols[item.dot - 1] = Symbol::Terminal(fork.keyword);
            kernel(&fork.as_keyword).any(|other| {
                let production = &productions[other.production];
                other.dot == item.dot
                    && production.rule == own.rule
                    && production.symbols == symbols
            })
        };
        kernel(&fork.as_target).filter(|item| !(is_same_place && has_counterpart(item))).collect()
    }
}
