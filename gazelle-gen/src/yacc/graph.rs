//! Questions about the rules of a yacc file that several passes ask.

use super::model::{Rule, RuleNumber, SymbolId, YaccFile};
use crate::index::IndexVec;

/// One flag for each symbol.
pub(super) type Flags = IndexVec<SymbolId, bool>;
/// For each symbol, the symbols that it leads to.
pub(super) type Edges = IndexVec<SymbolId, Vec<SymbolId>>;

/// Whether each symbol derives some string of the terminals that are `allowed`.
pub(super) fn deriving(file: &YaccFile, allowed: impl Fn(SymbolId) -> bool) -> Flags {
    let mut users: IndexVec<SymbolId, Vec<RuleNumber>> =
        IndexVec::filled(file.symbols.len(), Vec::new());
    let mut unproven: IndexVec<RuleNumber, usize> =
        file.rules.values().map(|rule| rule.right.len()).collect();
    let mut proven: Vec<SymbolId> =
        file.symbols.ids().filter(|&id| file.symbols[id].is_terminal() && allowed(id)).collect();
    for (number, rule) in file.rules.iter() {
        rule.right.iter().for_each(|&id| users[id].push(number));
        proven.extend(rule.right.is_empty().then_some(rule.left));
    }
    let mut derives = IndexVec::filled(file.symbols.len(), false);
    while let Some(id) = proven.pop() {
        if !std::mem::replace(&mut derives[id], true) {
            for &user in &users[id] {
                unproven[user] -= 1;
                proven.extend((unproven[user] == 0).then_some(file.rules[user].left));
            }
        }
    }
    derives
}

/// An edge from each rule's left side to each of its `targets`.
pub(super) fn edges(file: &YaccFile, targets: impl Fn(&Rule) -> Vec<SymbolId>) -> Edges {
    let mut edges: Edges = IndexVec::filled(file.symbols.len(), Vec::new());
    file.rules.values().for_each(|rule| edges[rule.left].extend(targets(rule)));
    edges
}

/// The symbols that the rules lead to from `roots`, with the roots themselves.
pub(super) fn reachable(file: &YaccFile, roots: &[SymbolId]) -> Flags {
    let edges = edges(file, |rule| rule.right.clone());
    let (mut reached, mut pending) = (IndexVec::filled(edges.len(), false), roots.to_vec());
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            pending.extend(&edges[id]);
        }
    }
    reached
}

/// Drops the rules that fail `keep`. The others stay in their order.
pub(super) fn retain(file: &mut YaccFile, mut keep: impl FnMut(&Rule) -> bool) {
    let mut rules = std::mem::take(&mut file.rules);
    file.rules = rules.ids().map(|at| std::mem::take(&mut rules[at])).filter(&mut keep).collect();
}

/// The edges along which a symbol derives another one alone, everything beside it being empty.
pub(super) fn lone_derivations(file: &YaccFile) -> Edges {
    let nullable = deriving(file, |_| false);
    edges(file, |rule| {
        let solid: Vec<SymbolId> = rule.right.iter().copied().filter(|&id| !nullable[id]).collect();
        match solid.len() {
            0 => rule.right.clone(),
            1 => solid,
            _ => Vec::new(),
        }
    })
}

/// For each symbol that lies on a cycle, one symbol that stands for all those on cycles with it.
///
/// This is Kosaraju's algorithm for strongly connected components: a depth-first search orders the
/// symbols by when it leaves them, and a search of the reversed edges in the opposite order then
/// finds one component at a time.
pub(super) fn cycles(edges: &Edges) -> IndexVec<SymbolId, Option<SymbolId>> {
    let mut reversed: Edges = IndexVec::filled(edges.len(), Vec::new());
    let (mut entered, mut left): (Flags, _) = (IndexVec::filled(edges.len(), false), Vec::new());
    for root in edges.ids() {
        edges[root].iter().for_each(|&target| reversed[target].push(root));
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((id, targets)) = path.last_mut() {
            if let Some(&next) = targets.find(|&&next| !entered[next]) {
                entered[next] = true;
                path.push((next, edges[next].iter()));
            } else {
                left.push(*id);
                path.pop();
            }
        }
    }
    let mut component: IndexVec<SymbolId, Option<SymbolId>> = IndexVec::filled(edges.len(), None);
    for &root in left.iter().rev() {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if component[id].is_none() {
                component[id] = Some(root);
                pending.extend(&reversed[id]);
            }
        }
    }
    let is_on_cycle = |id| edges[id].iter().any(|&next| component[next] == component[id]);
    edges.ids().map(|id| component[id].filter(|_| is_on_cycle(id))).collect()
}
