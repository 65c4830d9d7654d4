//! The report as JSON. Symbols go by their names, and productions and states by their indices.

use std::fmt::{Result, Write};

use serde_json::{Map, Value, json};

use super::states::reason_name;
use super::{Report, sizes};
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::lr::{Action, Decision, Settlement, StateId};

pub(super) fn write(report: &Report<'_>, out: &mut String) -> Result {
    let fields = [
        ("grammar", report.grammar.source.name().into()),
        ("class", report.class.to_string().into()),
        ("ruled_out", ruled_out(report)),
        ("tables", tables(report)),
        ("starts", starts(report)),
        ("terminals", terminals(report)),
        ("rules", rules(report)),
        ("productions", productions(report)),
        ("conflicts", conflicts(report)),
    ];
    out.push('{');
    fields.iter().try_for_each(|(key, value)| write!(out, "\"{key}\":{value},"))?;
    // One state at a time: as values, those of a large grammar would take gigabytes.
    out.push_str("\"states\":[");
    for id in report.automaton.states().ids() {
        write!(out, "{}{}", if id.index() == 0 { "" } else { "," }, state(report, id))?;
    }
    writeln!(out, "]}}")
}

fn name<'c>(report: &Report<'c>, terminal: TerminalId) -> &'c str {
    &report.grammar.terminals[terminal].name
}

fn names(report: &Report<'_>, terminals: impl Iterator<Item = TerminalId>) -> Value {
    terminals.map(|terminal| name(report, terminal)).collect()
}

fn indices(productions: &[ProductionId]) -> Value {
    productions.iter().map(|production| production.index()).collect()
}

fn ruled_out(report: &Report<'_>) -> Value {
    report.class.below().zip(report.obstacle.as_ref()).map_or(Value::Null, |(below, obstacle)| {
        json!({
            "class": below.to_string(),
            "state": obstacle.state.index(),
            "terminal": name(report, obstacle.terminal),
            "shift": obstacle.can_shift,
            "reduce": indices(&obstacle.reductions),
        })
    })
}

fn tables(report: &Report<'_>) -> Value {
    let describe = |table: &sizes::Table| {
        json!({
            "name": table.name,
            "purpose": table.purpose.name(),
            "cells": table.cells,
            "type": table.width.to_string(),
            "bytes": table.bytes(),
        })
    };
    sizes::tables(report.compiled).iter().map(describe).collect()
}

fn starts(report: &Report<'_>) -> Value {
    (report.grammar.starts.iter().zip(report.automaton.starts()))
        .map(|(start, state)| {
            json!({"rule": report.grammar.rules[start.rule].name, "state": state.index()})
        })
        .collect()
}

fn terminals(report: &Report<'_>) -> Value {
    (report.grammar.declared_terminals())
        .map(|(_, terminal)| {
            let pattern = terminal.pattern.as_ref().map(ToString::to_string);
            json!({"name": terminal.name, "pattern": pattern, "docs": terminal.docs})
        })
        .collect()
}

fn rules(report: &Report<'_>) -> Value {
    let follow = report.grammar.follow_sets();
    (report.rules())
        .map(|(id, rule)| {
            json!({
                "name": rule.name,
                "docs": rule.docs,
                "nullable": rule.nullable,
                "first": names(report, report.grammar.first(id).iter()),
                "follow": names(report, follow[id].iter()),
            })
        })
        .collect()
}

fn productions(report: &Report<'_>) -> Value {
    let grammar = report.grammar;
    (grammar.productions.values())
        .map(|production| {
            json!({
                "rule": grammar.rules[production.rule].name,
                "label": grammar.alternatives[production.alternative()].label,
                "symbols": production.symbols.iter().map(|&s| grammar.name(s)).collect::<Value>(),
            })
        })
        .collect()
}

fn conflicts(report: &Report<'_>) -> Value {
    let conflicts =
        report.automaton.conflicts().iter().map(|each| (each, report.states_with(each)));
    (conflicts.zip(report.compiled.explain()))
        .map(|((conflict, states), explanation)| {
            let shifts = (conflict.shifts.iter())
                .map(|item| json!({"production": item.production.index(), "dot": item.dot}));
            let shown = if explanation.ambiguous { 1 } else { explanation.parses.len() };
            let examples = (explanation.parses.iter().take(shown))
                .map(|parse| names(report, parse.sentence.iter().copied()));
            json!({
                "kind": conflict.kind.to_string(),
                "terminal": name(report, conflict.terminal),
                "states": states.iter().map(|state| state.index()).collect::<Value>(),
                "shift": shifts.collect::<Value>(),
                "reduce": indices(&conflict.reductions),
                "ambiguous": explanation.ambiguous,
                "examples": examples.collect::<Value>(),
            })
        })
        .collect()
}

fn state(report: &Report<'_>, id: StateId) -> Value {
    let state = &report.automaton.states()[id];
    let items = report.items(id).into_iter().map(|(item, lookaheads)| {
        let lookaheads = names(report, lookaheads.iter());
        json!({"production": item.production.index(), "dot": item.dot, "lookaheads": lookaheads})
    });
    let actions = report.automaton.actions(id).into_iter().map(|(terminal, action)| {
        let action = match action {
            Action::Shift(target) => json!({"shift": target.index()}),
            Action::Reduce(production) => json!({"reduce": production.index()}),
            Action::Choose(target, production) => {
                json!({"shift": target.index(), "reduce": production.index()})
            }
            Action::Accept => "accept".into(),
            Action::NonAssociative => "refuse".into(),
        };
        (name(report, terminal).into(), action)
    });
    let gotos = (report.automaton.gotos(id)).map(|(rule, target)| {
        (report.grammar.name(Symbol::Rule(rule)).into(), target.index().into())
    });
    let fields = [
        ("items", items.collect()),
        ("immediate", state.immediate.map(ProductionId::index).into()),
        ("actions", actions.collect::<Map<_, _>>().into()),
        ("gotos", gotos.collect::<Map<_, _>>().into()),
        ("settled", state.settlements.iter().map(|each| settlement(report, each)).collect()),
    ];
    Value::from_iter::<[(_, Value); 5]>(fields)
}

fn settlement(report: &Report<'_>, settlement: &Settlement) -> Value {
    json!({
        "terminal": name(report, settlement.terminal),
        "shift": settlement.can_shift,
        "reduce": indices(&settlement.reductions),
        "outcome": match settlement.decision {
            Decision::Shift => "shift",
            Decision::Reduce(_) => "reduce",
            Decision::Choose(_) => "run time",
            Decision::NonAssociative => "refuse",
        },
        "reason": reason_name(settlement.reason),
    })
}
