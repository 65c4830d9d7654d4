//! The tables that a forking parser needs besides the actions of its forks.
//!
//! The weights decide between two parses of the same text. The *carrier reaches* say how far down
//! the stack a state may still look for a precedence that a token has brought. The runtime needs
//! that to decide whether two parses in the same state can share a node of its stack.

use gazelle_runtime::format2::{Array, OwnedTables, encode_weight};

use super::cell;
use crate::grammar::{Grammar, Production, ProductionPrecedence};
use crate::lr::{Item, State};

/// Fills in those tables, where the grammar needs them. `states` must be in the order in which the
/// tables number them.
pub(super) fn add<'a>(
    grammar: &Grammar,
    states: impl Iterator<Item = &'a State>,
    tables: &mut OwnedTables,
) {
    if grammar.alternatives.values().any(|alternative| alternative.weight != 0) {
        let weights = grammar.productions.values().flat_map(|it| weights(grammar, it));
        tables[Array::Weights] = weights.map(|weight| cell(encode_weight(weight))).collect();
    }
    if !tables[Array::Choices].is_empty() {
        let reach = |state: &State| state.items.iter().map(|&(it, _)| reach(grammar, it)).max();
        tables[Array::PrecedenceDepths] = states.map(|it| cell(reach(it).unwrap_or(0))).collect();
    }
}

/// Two weights for a production: that of its own alternative, and the sum of that and the weights
/// of all the alternatives that were expanded into it.
fn weights(grammar: &Grammar, production: &Production) -> [i32; 2] {
    let weight = |alternative| grammar.alternatives[alternative].weight;
    let all = production.origin.alternatives().into_iter().map(weight);
    [weight(production.origin.alternative), all.fold(0, i32::saturating_add)]
}

/// How many of the symbols before an item's dot have to be looked at to find its carrier, which is
/// the symbol that supplies the production's precedence at run time. It is 0 if the production has
/// no carrier, or the carrier has not been read yet.
fn reach(grammar: &Grammar, item: Item) -> usize {
    match grammar.productions[item.production].precedence {
        Some(ProductionPrecedence::Carrier(position)) => item.dot.saturating_sub(position),
        Some(ProductionPrecedence::Static(_)) | None => 0,
    }
}
