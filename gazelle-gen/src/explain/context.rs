//! Puts a conflict into a whole sentence: a shortest prefix with which its lookahead can follow,
//! and the shortest way on from there.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::derivation::{Explanation, Parse};
use super::forest::{Forest, TreeId};
use super::graph::Graph;
use super::unify::Ambiguity;
use crate::grammar::{RuleId, RuleKind, TerminalId};
use crate::index::Map;
use crate::lr::{Conflict, Item, StateId};

/// A rule that has been read, from some depth of the stack up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub depth: usize,
    pub rule: RuleId,
    /// The lookahead has yet to appear behind it.
    pub owes_lookahead: bool,
}

/// The enclosing items from the inside out, each with the place that finishing it leads to.
type Ascent = Vec<(Item, Place)>;

pub(super) fn around_ambiguity(
    graph: &Graph<'_>,
    terminal: TerminalId,
    ambiguity: Ambiguity<'_>,
) -> Option<Explanation> {
    let Ambiguity { mut forest, sides, rule, states, owes_lookahead } = ambiguity;
    let stack = stack_before(graph, &states, rule, 0, owes_lookahead.then_some(terminal))?;
    let ascent =
        ascend(graph, &stack, Place { depth: stack.len() - 1, rule, owes_lookahead }, terminal)?;
    let parses = sides.map(|(item, root)| {
        let whole =
            *enclose(&mut forest, root, owes_lookahead, &ascent, terminal).last().unwrap_or(&root);
        parse(graph, &forest, item, root, whole)
    });
    Some(Explanation { ambiguous: true, parses: parses.into() })
}

/// One example for each action, all with one prefix.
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
        let start = Place {
            depth: stack.len().checked_sub(1 + item.dot)?,
            rule: graph.rule_of(item),
            owes_lookahead: item.rest(graph.grammar).is_empty(),
        };
        Some((item, start, ascend(graph, &stack, start, terminal)?))
    };
    let length = |(item, _, ascent): &(Item, Place, Ascent)| {
        graph.shortest.total(item.rest(graph.grammar))
            + ascent
                .iter()
                .map(|&(outer, _)| graph.shortest.total(graph.behind(outer)))
                .sum::<usize>()
    };
    let shift = conflict.shifts.iter().filter_map(way_out).min_by_key(length);
    let ways: Vec<(Item, Place, Ascent)> =
        shift.into_iter().chain(reductions.iter().filter_map(way_out)).collect();

    // From the first place that all ways share, the rest is the same context, and is not shown.
    let places: Vec<Vec<Place>> = ways
        .iter()
        .map(|(_, start, ascent)| {
            [*start].into_iter().chain(ascent.iter().map(|&(_, place)| place)).collect()
        })
        .collect();
    let shared = places.first().and_then(|first| {
        first
            .iter()
            .find(|place| !place.owes_lookahead && places.iter().all(|way| way.contains(place)))
    });
    let mut forest = Forest::new(graph);
    let parses = ways.iter().zip(&places).map(|((item, start, ascent), places)| {
        let (root, _) = forest.at_conflict(*item);
        let roots: Vec<TreeId> = [root]
            .into_iter()
            .chain(enclose(&mut forest, root, start.owes_lookahead, ascent, terminal))
            .collect();
        let shown = places.iter().position(|place| Some(place) == shared).unwrap_or(ascent.len());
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

/// Wraps `root` in each item of `ascent`, and returns each of those trees.
pub(super) fn enclose(
    forest: &mut Forest<'_>,
    mut root: TreeId,
    mut owes_lookahead: bool,
    ascent: &Ascent,
    terminal: TerminalId,
) -> Vec<TreeId> {
    let wrap = |&(item, place): &(Item, Place)| {
        let behind;
        (root, behind) = forest.around(item, root);
        match (std::mem::replace(&mut owes_lookahead, place.owes_lookahead), place.owes_lookahead) {
            (true, true) => behind.into_iter().for_each(|leaf| forest.erase(leaf)),
            (true, false) => forest.begin_with(&behind, terminal),
            (false, _) => {}
        }
        root
    };
    ascent.iter().map(wrap).collect()
}

/// The shortest stack that ends in one of `states` with `read` symbols of `rule` on top, such that
/// `lookahead` can follow that rule. It searches backwards, guided by each state's distance.
pub(super) fn stack_before(
    graph: &Graph<'_>,
    states: &[StateId],
    rule: RuleId,
    read: usize,
    lookahead: Option<TerminalId>,
) -> Option<Vec<StateId>> {
    type Spot = (StateId, RuleId, usize);
    let estimate = |spent: usize, spot: Spot, from: Option<Spot>| {
        Reverse((spent + graph.distance[spot.0].0, spent, spot, from))
    };
    let mut queue: BinaryHeap<_> =
        states.iter().map(|&state| estimate(0, (state, rule, read), None)).collect();
    let mut came_from: Map<Spot, Option<Spot>> = Map::default();
    let last = 'search: loop {
        let Reverse((_, spent, spot @ (state, rule, read), from)) = queue.pop()?;
        if came_from.contains_key(&spot) {
            continue;
        }
        came_from.insert(spot, from);
        if read > 0 {
            let spent =
                spent + graph.entered_by[state].map_or(0, |symbol| graph.shortest.length(symbol));
            queue.extend(
                graph.predecessors[state]
                    .iter()
                    .map(|&before| estimate(spent, (before, rule, read - 1), Some(spot))),
            );
            continue;
        }
        let Some(follows) = graph.follows(state, rule) else { continue };
        let Some(lookahead) = lookahead else { break spot };
        for parent in graph.parents(state, rule).filter(|_| follows.contains(lookahead)) {
            match graph.begins(graph.behind(parent), lookahead) {
                (true, _) => break 'search spot,
                (false, true) => queue.push(estimate(
                    spent,
                    (state, graph.rule_of(parent), parent.dot),
                    Some(spot),
                )),
                (false, false) => {}
            }
        }
    };
    let mut stack: Vec<StateId> =
        std::iter::successors(Some(last.0), |&state| graph.distance[state].1).collect();
    stack.reverse();
    let way: Vec<Spot> = std::iter::successors(Some(last), |spot| came_from[spot]).collect();
    stack.extend(way[1..].iter().filter(|&&(_, _, read)| read > 0).map(|&(state, ..)| state));
    Some(stack)
}

/// The shortest way from `start` to the end of input, over a known stack.
pub(super) fn ascend(
    graph: &Graph<'_>,
    stack: &[StateId],
    start: Place,
    terminal: TerminalId,
) -> Option<Ascent> {
    let mut queue = BinaryHeap::from([Reverse((0, start, None))]);
    let mut came_from: Map<Place, Option<(Item, Place)>> = Map::default();
    let goal = loop {
        let Reverse((spent, place, from)) = queue.pop()?;
        if came_from.contains_key(&place) {
            continue;
        }
        came_from.insert(place, from);
        if graph.grammar.rules[place.rule].kind == RuleKind::Goal {
            break place;
        }
        for parent in graph.parents(stack[place.depth], place.rule) {
            let (begins, can_be_empty) = graph.begins(graph.behind(parent), terminal);
            let outer = |owes_lookahead| Place {
                depth: place.depth - parent.dot,
                rule: graph.rule_of(parent),
                owes_lookahead,
            };
            if !place.owes_lookahead || begins {
                queue.push(Reverse((
                    spent + graph.shortest.total(graph.behind(parent)),
                    outer(false),
                    Some((parent, place)),
                )));
            } else if can_be_empty {
                queue.push(Reverse((spent, outer(true), Some((parent, place)))));
            }
        }
    };
    let (mut ascent, mut place) = (Vec::new(), goal);
    while let Some((item, inner)) = came_from[&place] {
        ascent.push((item, std::mem::replace(&mut place, inner)));
    }
    ascent.reverse();
    Some(ascent)
}
