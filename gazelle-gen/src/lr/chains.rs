//! Keeps chains from changing what the parser does.
//!
//! A chain (see `grammar::chains`) differs from the subsets that it stands for in one way: it makes
//! reductions of its own. That is harmless unless another action is possible at the same moment. In
//! `s = A? B? … N? X | A X Y`, the chain for `A? B? … N?` would have to end before the `X` of `A X`,
//! which the second alternative shifts.
//!
//! There are three remedies, which are tried in turn:
//!
//! 1. The chain is extended to the end of its alternative, so that it is reduced no sooner than the
//!    alternative is.
//! 2. It recurses on the left, so that it need not know where it ends.
//! 3. The slots whose reductions still compete are left out of it. At worst, that comes to writing
//!    out all subsets.

use std::collections::BTreeSet;

use super::{Automaton, Item, Settlement, State};
use crate::grammar::Grammar;
use crate::grammar::chains::{ChainId, Chaining, Ending, Link};
use crate::syntax::Modifier;

/// A better shape for the chains, unless they change nothing as they are.
pub(super) fn reshaped(grammar: &Grammar, automaton: &Automaton) -> Option<Chaining> {
    let before = &grammar.expansion.chaining;
    let mut after = before.clone();
    for state in automaton.states().values().filter(|_| !grammar.chains.is_empty()) {
        for id in state.settlements.iter().flat_map(|settlement| meddling(grammar, settlement)) {
            let chain = &grammar.chains[id];
            let alternatives = chain.uses.iter().map(|&(alternative, _)| alternative);
            let all_in = |set: &BTreeSet<_>| alternatives.clone().all(|it| set.contains(&it));
            if all_in(&before.leftward) {
                let slots = slots_just_read(grammar, state, id);
                after.excluded.extend(slots.flat_map(|slot| chain.positions(slot)));
            } else if all_in(&before.extended) {
                after.leftward.extend(alternatives);
            } else {
                after.extended.extend(alternatives);
            }
        }
    }
    (after != *before).then_some(after)
}

/// The chains whose reductions could make a contest come out otherwise than it would without them.
fn meddling(grammar: &Grammar, settlement: &Settlement) -> impl Iterator<Item = ChainId> {
    let uses_precedence = match &grammar.terminals[settlement.terminal] {
        terminal if terminal.modifier.is_none() => terminal.level.is_some(),
        terminal => terminal.modifier == Some(Modifier::Prec),
    };
    settlement.reductions.iter().filter_map(move |&production| {
        let production = &grammar.productions[production];
        let (chain, link) = grammar.link(&production.origin)?;
        // Against a shift alone, the end of a chain can stand in for the production that it ends.
        // Among several reductions their order matters, and chains come last.
        let stands_in = matches!(link, Link::Step(steps, _) if steps.is_empty())
            && settlement.reductions.len() == 1
            && match chain.ending {
                Ending::Unlike => false,
                Ending::SameMoment => !uses_precedence,
                Ending::Alike => true,
            };
        grammar.rules[production.rule].chain.filter(|_| !stands_in)
    })
}

/// The slots of a chain that the kernel items of `state` have read to their end.
fn slots_just_read(grammar: &Grammar, state: &State, id: ChainId) -> impl Iterator<Item = usize> {
    state.items.iter().filter_map(move |&(item, _): &(Item, _)| {
        let production = &grammar.productions[item.production];
        let is_read =
            grammar.rules[production.rule].chain == Some(id) && item.rest(grammar).is_empty();
        match grammar.link(&production.origin)? {
            (_, Link::Step(steps, _)) if is_read => steps.last().map(|&(slot, _)| slot),
            _ => None,
        }
    })
}
