//! Keeps chains from changing what the parser does.
//!
//! A chain (see `grammar::chains`) differs from the subsets that it stands for in one way: it is
//! reduced where it ends. That is harmless unless another action is possible there. In
//! `s = A? B? … N? X | A X Y`, the chain for `A? B? … N?` would have to end before the `X` of `A X`,
//! which the second alternative shifts.
//!
//! There are two remedies, which are tried in turn. A chain that is extended to the end of its
//! alternative is reduced no sooner than the alternative is. Failing that, the slot after which
//! the chain ended is left out of it, so that at worst all subsets are written out.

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
            if alternatives.clone().all(|alternative| before.extended.contains(&alternative)) {
                let slots = slots_just_read(grammar, state, id);
                after.excluded.extend(slots.flat_map(|slot| chain.positions(slot)));
            }
            after.extended.extend(alternatives);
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
        let stands_in = *link == Link::End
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
            grammar.rules[production.rule].chain == Some(id) && item.rest(grammar).len() <= 1;
        match grammar.link(&production.origin)? {
            (_, Link::Step(steps)) if is_read => steps.last().map(|&(slot, _)| slot),
            _ => None,
        }
    })
}
