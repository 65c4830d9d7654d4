//! Keeps chains from changing what the parser does.
//!
//! A chain (see `grammar::chains`) differs in one way from the productions that it stands for: it
//! makes reductions of its own. That is harmless unless another action is possible at the same
//! moment. In `s = A? B? … N? X | A X Y`, the chain for `A? B? … N?` would have to be reduced
//! before the `X` of `A X`, but the second alternative shifts that `X`.
//!
//! There are three remedies. Each is tried if the one before has not helped:
//!
//! 1. The chain is extended to the end of its alternative, so that it is reduced no sooner than the
//!    alternative is.
//! 2. It is made to recurse on the left, so that the parser does not have to know where it ends.
//! 3. The slots whose reductions still compete are taken out of the chain. In the worst case, that
//!    amounts to writing out every subset of the options.

use std::collections::BTreeSet;

use super::{Automaton, Item, Settlement, State};
use crate::grammar::Grammar;
use crate::grammar::chains::{ChainId, Chaining, Ending, Link};
use crate::syntax::Modifier;

/// Applies the next remedy to each chain that interferes with a contested cell. Returns `None` if
/// that changes nothing. Remedies are only ever added, so repeating this comes to an end.
pub(super) fn reshaped(grammar: &Grammar, automaton: &Automaton) -> Option<Chaining> {
    let before = &grammar.expansion.chaining;
    let mut after = before.clone();
    for state in automaton.states().values().filter(|_| !grammar.chains.is_empty()) {
        for id in state.settlements.iter().flat_map(|settlement| interfering(grammar, settlement)) {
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

/// The chains whose reductions could make a cell be settled differently than it would be without
/// them.
fn interfering(grammar: &Grammar, settlement: &Settlement) -> impl Iterator<Item = ChainId> {
    let uses_precedence = match &grammar.terminals[settlement.terminal] {
        terminal if terminal.modifier.is_none() => terminal.level.is_some(),
        terminal => terminal.modifier == Some(Modifier::Prec),
    };
    settlement.reductions.iter().filter_map(move |&production| {
        let production = &grammar.productions[production];
        let (chain, link) = grammar.link(&production.origin)?;
        // If its only rival is a shift, the empty end of a chain can stand in for the production
        // that holds the chain. Among several reductions it cannot, because their order matters and
        // the productions of chains come last.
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

/// The slots of a chain that have just been read in `state`: the last slot of each of the chain's
/// complete kernel items.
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
