//! The automaton, or a part of it, as a Graphviz graph.

use std::fmt::{Result, Write};

use super::Report;
use crate::grammar::{Symbol, TerminalSet};
use crate::index::{IndexVec, Set};
use crate::lr::{Automaton, StateId};

// A box has to stay readable, and Graphviz refuses a string of more than 16 KiB.
const MOST_LINES: usize = 24;
const MOST_CHARACTERS: usize = 120;
const MOST_TERMINALS: usize = 6;

/// Whether each state is within `radius` transitions of `centre`, either way.
pub(super) fn neighbourhood(
    automaton: &Automaton,
    centre: StateId,
    radius: usize,
) -> IndexVec<StateId, bool> {
    let count = automaton.states().len();
    let mut neighbours: IndexVec<StateId, Vec<StateId>> = IndexVec::filled(count, Vec::new());
    for source in automaton.states().ids() {
        for (_, target) in automaton.transitions(source) {
            neighbours[source].push(target);
            neighbours[target].push(source);
        }
    }
    let (mut near, mut rim) = (IndexVec::filled(count, false), vec![centre]);
    near[centre] = true;
    for _ in 0..radius.min(count) {
        let beyond = rim.iter().flat_map(|&state| &neighbours[state]).copied();
        rim = beyond.filter(|&state| !std::mem::replace(&mut near[state], true)).collect();
    }
    near
}

pub(super) fn write(
    report: &Report<'_>,
    shown: &IndexVec<StateId, bool>,
    centre: Option<StateId>,
    out: &mut String,
) -> Result {
    writeln!(out, "digraph automaton {{\n  rankdir=LR;")?;
    writeln!(out, "  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];")?;
    let conflicts = report.automaton.conflicts().iter();
    let unresolved: Set<StateId> = conflicts.flat_map(|each| report.states_with(each)).collect();
    let forks = report.automaton.forks().iter();
    let forked: Set<StateId> = forks.flat_map(|each| report.states_with(each)).collect();
    for id in report.automaton.states().ids().filter(|&id| shown[id]) {
        write!(out, "  {} [label=\"{}\"", id.index(), label(report, id))?;
        if unresolved.contains(&id) {
            write!(out, ", color=red")?;
        } else if forked.contains(&id) {
            write!(out, ", color=blue")?;
        }
        if centre == Some(id) {
            write!(out, ", penwidth=3")?;
        }
        writeln!(out, "];")?;
        for (symbol, target) in report.automaton.transitions(id).filter(|&(_, to)| shown[to]) {
            let style = if matches!(symbol, Symbol::Rule(_)) { ", style=dashed" } else { "" };
            let label = escaped(report.grammar.show(symbol));
            writeln!(out, "  {} -> {} [label=\"{label}\"{style}];", id.index(), target.index())?;
        }
    }
    writeln!(out, "}}")
}

fn label(report: &Report<'_>, id: StateId) -> String {
    let some = |terminals: &TerminalSet| {
        let more = if terminals.count() as usize > MOST_TERMINALS { " …" } else { "" };
        report.show_all(terminals.iter().take(MOST_TERMINALS)) + more
    };
    let state = &report.automaton.states()[id];
    let mut lines = vec![format!("State {}", id.index())];
    lines.extend(report.items(id).iter().map(|(item, _)| report.show_item(*item)));
    lines.extend(state.accepts.then(|| "on $: accept".into()));
    lines.extend(report.reductions(id).map(|(production, terminals)| {
        format!("on {}: {}", some(terminals), report.show_reduction(*production))
    }));
    lines.extend(state.settlements.iter().map(|settlement| {
        let terminal = report.show(settlement.terminal);
        format!("conflict on {terminal}: {}", report.show_settlement(settlement))
    }));
    if lines.len() > MOST_LINES {
        let rest = lines.drain(MOST_LINES - 1..).count();
        lines.push(format!("… and {rest} more lines"));
    }
    lines.iter().map(|line| escaped(line) + "\\l").collect()
}

/// Graphviz reads escapes and HTML entities even in a plain label.
fn escaped(text: &str) -> String {
    let mut clipped: String = text.chars().take(MOST_CHARACTERS).collect();
    if clipped.len() < text.len() {
        clipped.push('…');
    }
    clipped.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
