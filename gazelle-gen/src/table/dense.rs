//! Writes small matrices out in full, so that a look-up is a single load with no branch.
//!
//! The runtime recognises such a matrix by its empty arrays of row starts and keys. The value for a
//! state and a key is then at `state * width + key`.

use gazelle_runtime::format2::{Array, OwnedTables};

use super::cell;

/// A matrix with more cells than this stays compressed.
const MOST_CELLS: usize = 1500;

/// Expands the matrices of actions, gotos and plans, each only if it is small.
pub(super) fn expand_small(tables: &mut OwnedTables) {
    let (terminals, rules) = (tables.terminal_count, tables[Array::DefaultGotos].len());
    let moves = [Array::ActionRows, Array::ActionKeys, Array::Actions];
    expand(tables, moves, terminals, |tables, state, _| tables[Array::DefaultActions][state]);
    let gotos = [Array::GotoRows, Array::GotoKeys, Array::Gotos];
    expand(tables, gotos, rules, |tables, _, rule| tables[Array::DefaultGotos][rule]);
    let plans = [Array::PlanRows, Array::PlanKeys, Array::PlanNumbers];
    expand(tables, plans, rules, |tables, _, rule| tables[Array::DefaultPlans][rule]);
}

/// Expands one matrix that has `width` keys, unless it is too large. `default` gives the value for
/// a state and a key that have no cell in the compressed matrix.
fn expand(
    tables: &mut OwnedTables,
    [rows, keys, cells]: [Array; 3],
    width: usize,
    default: fn(&OwnedTables, usize, usize) -> u32,
) {
    if tables[rows].len() * width > MOST_CELLS {
        return;
    }
    let mut dense = Vec::new();
    for (state, &start) in tables[rows].iter().enumerate() {
        for (key, index) in (0..width).zip(start as usize..) {
            let is_listed = tables[keys][index] == cell(key);
            dense.push(if is_listed { tables[cells][index] } else { default(tables, state, key) });
        }
    }
    (tables[rows], tables[keys], tables[cells]) = (Vec::new(), Vec::new(), dense);
}
