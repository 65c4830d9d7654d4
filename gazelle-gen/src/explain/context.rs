//! Puts a conflict into a whole sentence.
//!
//! The shortest path to the conflict's state is not always an example, because the conflict's
//! terminal may be unable to follow on that path. In `s = x A | B x C; x = E`, the state `x = E •`
//! is reached fastest without the `B`, but an example for the lookahead `C` needs it. So there are
//! two searches:
//!
//! 1. [`stack_before`] goes backwards from the conflict, to find the shortest stack on which the
//!    terminal can follow.
//! 2. [`ascend`] goes outwards over that stack, to find the shortest way to complete the sentence.
//!    It finishes the item at the conflict, then an item that encloses it, and so on up to a start
//!    rule.
//!
//! Both keep track of whether the lookahead is still *owed*, which means that nothing has yet been
//! put after the conflict that begins with its terminal.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::derivation::{Explanation, Parse};
use super::forest::{Forest, TreeId};
use super::graph::Graph;
use super::unify::Ambiguity;
use crate::grammar::{RuleId, RuleKind, TerminalId};
use crate::index::Map;
use crate::lr::{Conflict, Item, StateId};

/// A stage in completing a sentence: everything above some state of the stack has been reduced to
/// one rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Reduced {
    /// The index in the stack of the state in which the rule started.
    pub depth: usize,
    pub rule: RuleId,
    /// Whether the conflict's terminal still has to come right after the rule.
    pub owes_lookahead: bool,
}

/// The enclosing items from the inside out, each with the stage that is reached by finishing it.
type Ascent = Vec<(Item, Reduced)>;

/// Puts both trees of an ambiguity into the same whole sentence.
pub(super) fn around_ambiguity(
    graph: &Graph<'_>,
    terminal: TerminalId,
    ambiguity: Ambiguity<'_>,
) -> Option<Explanation> {
    let Ambiguity { mut forest, sides, rule, states, owes_lookahead } = ambiguity;
    let stack = stack_before(graph, &states, rule, 0, owes_lookahead.then_some(terminal))?;
    let ascent =
        ascend(graph, &stack, Reduced { depth: stack.len() - 1, rule, owes_lookahead }, terminal)?;
    let parses = sides.map(|(item, root)| {
        let whole =
            *enclose(&mut forest, root, owes_lookahead, &ascent, terminal).last().unwrap_or(&root);
        parse(graph, &forest, item, root, whole)
    });
    Some(Explanation { ambiguous: true, parses: parses.into() })
}

/// One example for each action of the conflict. All have the same text before the conflict.
pub(super) fn for_each_action(
    graph: &Graph<'_>,
    conflict: &Conflict,
    reductions: &[Item],
) -> Explanation {
    let terminal = conflict.terminal;
    let stack = stack_before(
        graph,
        &conflict.states,
        graph.rule_of(reductions[0]),
        reductions[0].dot,
        Some(terminal),
    )
    .unwrap_or_default();
    let way_out = |&item: &Item| {
        let start = Reduced {
            depth: stack.len().checked_sub(1 + item.dot)?,
            rule: graph.rule_of(item),
            owes_lookahead: item.rest(graph.grammar).is_empty(),
        };
        Some((item, start, ascend(graph, &stack, start, terminal)?))
    };
    let length = |(item, _, ascent): &(Item, Reduced, Ascent)| {
        graph.shortest.total(item.rest(graph.grammar))
            + ascent
                .iter()
                .map(|&(outer, _)| graph.shortest.total(graph.after_next(outer)))
                .sum::<usize>()
    };
    let shift = conflict.shifts.iter().filter_map(way_out).min_by_key(length);
    let ways: Vec<(Item, Reduced, Ascent)> =
        shift.into_iter().chain(reductions.iter().filter_map(way_out)).collect();

    // From the first stage that all the examples share, they go on in the same way. That part
    // explains nothing, so only the trees up to that stage are shown.
    let stages: Vec<Vec<Reduced>> = ways
        .iter()
        .map(|(_, start, ascent)| {
            [*start].into_iter().chain(ascent.iter().map(|&(_, reduced)| reduced)).collect()
        })
        .collect();
    let shared = stages.first().and_then(|first| {
        first.iter().find(|reduced| {
            !reduced.owes_lookahead && stages.iter().all(|way| way.contains(reduced))
        })
    });
    let mut forest = Forest::new(graph);
    let parses = ways.iter().zip(&stages).map(|((item, start, ascent), stages)| {
        let (root, _) = forest.at_conflict(*item);
        let roots: Vec<TreeId> = [root]
            .into_iter()
            .chain(enclose(&mut forest, root, start.owes_lookahead, ascent, terminal))
            .collect();
        let shown =
            stages.iter().position(|reduced| Some(reduced) == shared).unwrap_or(ascent.len());
        parse(graph, &forest, *item, roots[shown], roots[ascent.len()])
    });
    Explanation { ambiguous: false, parses: parses.collect() }
}

fn parse(
    graph: &Graph<'_>,
    forest: &Forest<'_>,
    item: Item,
    shown: TreeId,
    whole: TreeId,
) -> Parse {
    let whole = forest.flatten(whole);
    let (before, after) = whole.symbols.split_at(whole.dot);
    let texts =
        graph.shortest.text(graph.grammar, before).zip(graph.shortest.text(graph.grammar, after));
    let (position, sentence) =
        texts.map(|(before, after)| (before.len(), [before, after].concat())).unwrap_or_default();
    Parse {
        reduces: item.rest(graph.grammar).is_empty().then_some(item.production),
        derivation: forest.flatten(shown),
        sentence,
        position,
    }
}

/// Wraps `root` in each item of `ascent` in turn, and returns the tree after each step. While the
/// lookahead is owed, the symbols after the conflict are erased or expanded until `terminal` is
/// first.
pub(super) fn enclose(
    forest: &mut Forest<'_>,
    mut root: TreeId,
    mut owes_lookahead: bool,
    ascent: &Ascent,
    terminal: TerminalId,
) -> Vec<TreeId> {
    let wrap = |&(item, reduced): &(Item, Reduced)| {
        let after;
        (root, after) = forest.around(item, root);
        match (
            std::mem::replace(&mut owes_lookahead, reduced.owes_lookahead),
            reduced.owes_lookahead,
        ) {
            (true, true) => after.into_iter().for_each(|leaf| forest.erase(leaf)),
            (true, false) => forest.begin_with(&after, terminal),
            (false, _) => {}
        }
        root
    };
    ascent.iter().map(wrap).collect()
}

/// The shortest stack that ends in one of `states` with `read` symbols of `rule` on top, and on
/// which `lookahead` can follow that rule.
///
/// This is an A* search backwards along the edges. It estimates the rest of the way by the distance
/// of each state from the start.
pub(super) fn stack_before(
    graph: &Graph<'_>,
    states: &[StateId],
    rule: RuleId,
    read: usize,
    lookahead: Option<TerminalId>,
) -> Option<Vec<StateId>> {
    // A state, the rule that is being walked back over, and how many of its symbols are left to
    // pass.
    type Visit = (StateId, RuleId, usize);
    let estimate = |spent: usize, visit: Visit, from: Option<Visit>| {
        Reverse((spent + graph.distance[visit.0].0, spent, visit, from))
    };
    let mut queue: BinaryHeap<_> =
        states.iter().map(|&state| estimate(0, (state, rule, read), None)).collect();
    let mut came_from: Map<Visit, Option<Visit>> = Map::default();
    // Walk back to the start of the rule. If an item there has the lookahead after the rule, any
    // stack beneath will do. If the rule can end an item, the lookahead has to follow that item's
    // rule instead, so the walk goes on to the start of that one.
    let last = 'search: loop {
        let Reverse((_, spent, visit @ (state, rule, read), from)) = queue.pop()?;
        if came_from.contains_key(&visit) {
            continue;
        }
        came_from.insert(visit, from);
        if read > 0 {
            let spent =
                spent + graph.entered_by[state].map_or(0, |symbol| graph.shortest.length(symbol));
            queue.extend(
                graph.predecessors[state]
                    .iter()
                    .map(|&before| estimate(spent, (before, rule, read - 1), Some(visit))),
            );
            continue;
        }
        let Some(follows) = graph.follows(state, rule) else { continue };
        let Some(lookahead) = lookahead else { break visit };
        for parent in graph.parents(state, rule).filter(|_| follows.contains(lookahead)) {
            match graph.begins(graph.after_next(parent), lookahead) {
                (true, _) => break 'search visit,
                (false, true) => queue.push(estimate(
                    spent,
                    (state, graph.rule_of(parent), parent.dot),
                    Some(visit),
                )),
                (false, false) => {}
            }
        }
    };
    // The stack is the shortest path to where the search ended, followed by the states that it
    // passed.
    let mut stack: Vec<StateId> =
        std::iter::successors(Some(last.0), |&state| graph.distance[state].1).collect();
    stack.reverse();
    let way: Vec<Visit> = std::iter::successors(Some(last), |visit| came_from[visit]).collect();
    stack.extend(way[1..].iter().filter(|&&(_, _, read)| read > 0).map(|&(state, ..)| state));
    Some(stack)
}

/// The shortest way to complete a sentence from `start`, given the whole `stack`.
pub(super) fn ascend(
    graph: &Graph<'_>,
    stack: &[StateId],
    start: Reduced,
    terminal: TerminalId,
) -> Option<Ascent> {
    let mut queue = BinaryHeap::from([Reverse((0, start, None))]);
    let mut came_from: Map<Reduced, Option<(Item, Reduced)>> = Map::default();
    // Dijkstra's algorithm, in which finishing an item costs the length of the text that it adds.
    let goal = loop {
        let Reverse((spent, reduced, from)) = queue.pop()?;
        if came_from.contains_key(&reduced) {
            continue;
        }
        came_from.insert(reduced, from);
        if graph.grammar.rules[reduced.rule].kind == RuleKind::Goal {
            break reduced;
        }
        for parent in graph.parents(stack[reduced.depth], reduced.rule) {
            let (begins, can_be_empty) = graph.begins(graph.after_next(parent), terminal);
            let outer = |owes_lookahead| Reduced {
                depth: reduced.depth - parent.dot,
                rule: graph.rule_of(parent),
                owes_lookahead,
            };
            if !reduced.owes_lookahead || begins {
                queue.push(Reverse((
                    spent + graph.shortest.total(graph.after_next(parent)),
                    outer(false),
                    Some((parent, reduced)),
                )));
            } else if can_be_empty {
                queue.push(Reverse((spent, outer(true), Some((parent, reduced)))));
            }
        }
    };
    let (mut ascent, mut reduced) = (Vec::new(), goal);
    while let Some((item, inner)) = came_from[&reduced] {
        ascent.push((item, std::mem::replace(&mut reduced, inner)));
    }
    ascent.reverse();
    Some(ascent)
}
