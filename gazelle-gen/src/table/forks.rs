//! What a parser needs beside its forked cells: the weights, and which parses may share a node.

use gazelle_runtime::format2::{Array, OwnedTables, encode_weight};

use super::cell;
use crate::grammar::{Grammar, Production, ProductionPrecedence};
use crate::lr::{Item, State};

/// `states` are in the order of the tables.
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
        tables[Array::CarrierReaches] = states.map(|it| cell(reach(it).unwrap_or(0))).collect();
    }
}

/// The weight of a production's own alternative, and its sum with those that are expanded in it.
fn weights(grammar: &Grammar, production: &Production) -> [i32; 2] {
    let weight = |alternative| grammar.alternatives[alternative].weight;
    let all = production.origin.alternatives().into_iter().map(weight);
    [weight(production.origin.alternative), all.fold(0, i32::saturating_add)]
}

/// The number of symbols from the carrier of an item's precedence up to its dot.
fn reach(grammar: &Grammar, item: Item) -> usize {
    match grammar.productions[item.production].precedence {
        Some(ProductionPrecedence::Carrier(position)) => item.dot.saturating_sub(position),
        Some(ProductionPrecedence::Static(_)) | None => 0,
    }
}
