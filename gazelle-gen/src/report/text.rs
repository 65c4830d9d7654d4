//! The report as plain text.

use std::fmt::{Result, Write};

use super::Report;
use super::sizes::{self, Purpose};
use crate::diagnostic::counted;
use crate::explain::draw;
use crate::grammar::{RuleKind, Symbol};
use crate::lr::{Action, Conflict, StateId};

pub(super) fn write(report: &Report<'_>, out: &mut String) -> Result {
    summary(report, out)?;
    tables(report, out)?;
    conflicts(report, out)?;
    forks(report, out)?;
    sets(report, out)?;
    report.automaton.states().ids().try_for_each(|id| state(report, id, out))
}

impl Report<'_> {
    pub(super) fn show_counts(&self) -> String {
        let counts = [
            counted(self.grammar.declared_terminals().count(), "terminal"),
            counted(
                self.rules().filter(|(_, rule)| rule.kind == RuleKind::Written).count(),
                "rule",
            ),
            counted(self.automaton.states().len(), "state"),
            counted(self.automaton.conflicts().len(), "unresolved conflict"),
        ];
        let forks = self.automaton.forks().len();
        counts
            .into_iter()
            .chain((forks > 0).then(|| counted(forks, "fork")))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn summary(report: &Report<'_>, out: &mut String) -> Result {
    writeln!(out, "{}: {}", report.grammar.source.name(), report.show_counts())?;
    writeln!(out, "\nClass: {}", report.show_class())?;
    if let Some((below, obstacle)) = report.class.below().zip(report.obstacle.as_ref()) {
        let (state, why) = (obstacle.state.index(), report.show_obstacle(obstacle));
        writeln!(out, "  not {below}: with the items of state {state}, {why}")?;
    }
    Ok(())
}

fn tables(report: &Report<'_>, out: &mut String) -> Result {
    writeln!(out, "\nTables")?;
    let tables = sizes::tables(report.compiled);
    for purpose in Purpose::ALL.into_iter().filter(|purpose| purpose.bytes(&tables) > 0) {
        writeln!(out, "  {}: {} bytes", purpose.name(), purpose.bytes(&tables))?;
        for table in tables.iter().filter(|table| table.purpose == purpose) {
            writeln!(out, "    {:<18} {:>7} × {}", table.name, table.cells, table.width)?;
        }
    }
    Ok(())
}

fn conflicts(report: &Report<'_>, out: &mut String) -> Result {
    for (conflict, explanation) in
        report.automaton.conflicts().iter().zip(report.compiled.explain())
    {
        competitors(report, "Conflict", conflict, out)?;
        let verdict = if explanation.ambiguous {
            "this has two parses"
        } else {
            "an example for each action"
        };
        writeln!(out, "  {verdict}:")?;
        for line in draw::explanation(report.grammar, conflict.terminal, &explanation).lines() {
            writeln!(out, "    {line}")?;
        }
    }
    Ok(())
}

fn forks(report: &Report<'_>, out: &mut String) -> Result {
    report.automaton.forks().iter().try_for_each(|fork| competitors(report, "Fork", fork, out))
}

/// A heading that starts with `title`, and the actions that compete.
fn competitors(report: &Report<'_>, title: &str, conflict: &Conflict, out: &mut String) -> Result {
    let states = report.states_with(conflict);
    let states: Vec<String> = states.iter().map(|id| format!("state {}", id.index())).collect();
    let terminal = report.show(conflict.terminal);
    writeln!(out, "\n{title}: {} on {terminal}, in {}", conflict.kind, states.join(", "))?;
    for &item in &conflict.shifts {
        writeln!(out, "  shift {}", report.show_item(item))?;
    }
    for &production in &conflict.reductions {
        writeln!(out, "  {}", report.show_reduction(production))?;
    }
    Ok(())
}

fn sets(report: &Report<'_>, out: &mut String) -> Result {
    writeln!(out, "\nSets")?;
    let follow = report.grammar.follow_sets();
    for (id, rule) in report.rules() {
        writeln!(out, "  {}{}", rule.name, if rule.nullable { " (nullable)" } else { "" })?;
        writeln!(out, "    FIRST  [{}]", report.show_all(report.grammar.first(id).iter()))?;
        writeln!(out, "    FOLLOW [{}]", report.show_all(follow[id].iter()))?;
    }
    Ok(())
}

fn state(report: &Report<'_>, id: StateId, out: &mut String) -> Result {
    let state = &report.automaton.states()[id];
    writeln!(out, "\nState {}", id.index())?;
    for (item, lookaheads) in report.items(id) {
        write!(out, "  {}", report.show_item(item))?;
        if lookaheads.count() > 0 {
            write!(out, "  [{}]", report.show_all(lookaheads.iter()))?;
        }
        writeln!(out)?;
    }
    for (terminal, action) in report.other_actions(id) {
        write!(out, "    on {}: ", report.show(terminal))?;
        match action {
            Action::Shift(target) => writeln!(out, "shift to {}", target.index())?,
            Action::Reduce(production) => writeln!(out, "{}", report.show_reduction(production))?,
            Action::Choose(target, production) => {
                let reduction = report.show_reduction(production);
                writeln!(out, "shift to {}, or {reduction}", target.index())?;
            }
            Action::Accept => writeln!(out, "accept")?,
            Action::NonAssociative => writeln!(out, "refuse")?,
            Action::Fork => match report.automaton.forked_actions(id, terminal).first() {
                Some(Action::Shift(target) | Action::Choose(target, _)) => {
                    writeln!(out, "fork, with a shift to {}", target.index())?;
                }
                _ => writeln!(out, "fork")?,
            },
        }
    }
    if let Some(production) = state.immediate {
        writeln!(out, "    at once: {}", report.show_reduction(production))?;
    } else {
        for (production, terminals) in report.reductions(id) {
            let terminals = report.show_all(terminals.iter());
            writeln!(out, "    on {terminals}: {}", report.show_reduction(*production))?;
        }
    }
    for (rule, target) in report.automaton.gotos(id) {
        let name = report.grammar.name(Symbol::Rule(rule));
        writeln!(out, "    after {name}: go to {}", target.index())?;
    }
    for settlement in &state.settlements {
        let terminal = report.show(settlement.terminal);
        writeln!(out, "    conflict on {terminal}: {}", report.show_settlement(settlement))?;
    }
    Ok(())
}
