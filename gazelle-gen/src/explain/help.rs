//! Words the helps that say what to write in order to get rid of a conflict.
//!
//! There are two kinds. Marking a rule `inline` can remove a conflict altogether, and is suggested
//! only after it has been tried. A precedence, a modifier or `@prefer` settles the conflict, and is
//! chosen by what the competing alternatives look like.

use std::collections::BTreeSet;

use super::cause::{Cause, LISTED};
use super::offers::Offer;
use super::variants::{Variants, definitions};
use crate::Settings;
use crate::grammar::{AlternativeId, Grammar, Production, RuleId, RuleKind, Symbol, TerminalId};
use crate::index::Map;
use crate::lr::{Automaton, Conflict, Item};
use crate::syntax::{self, ConflictKind, Modifier};

/// A set of conflicts, as the terminal and the alternative of each reduction in them. This can be
/// compared between parsers in which different rules are `inline`.
type Remaining = BTreeSet<(TerminalId, AlternativeId)>;

pub(super) struct Advisor<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    pub variants: Variants<'a>,
    /// A cache for [`Self::trial`].
    trials: Map<Vec<RuleId>, Option<Remaining>>,
}

impl<'a> Advisor<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, settings: &Settings) -> Self {
        let variants = Variants::new(grammar, automaton, settings);
        Self { grammar, automaton, variants, trials: Map::default() }
    }

    /// A help that names rules whose being `inline` removes the conflict, if such rules are found.
    /// The candidates are the rules that are reduced, those that use reduced sugar, and those
    /// inside the reduced productions.
    pub fn inline(&mut self, cause: &Cause<'_>) -> Option<String> {
        let grammar = self.grammar;
        let reduced: Vec<&Production> = cause
            .first()
            .reductions
            .iter()
            .map(|&production| &grammar.productions[production])
            .collect();
        let inside =
            reduced.iter().flat_map(|production| &production.symbols).filter_map(|&symbol| {
                match symbol {
                    Symbol::Rule(rule) => Some(rule),
                    Symbol::Terminal(_) => None,
                }
            });
        let rule_of = |production: &Production| grammar.alternatives[production.alternative()].rule;
        let rules: Vec<RuleId> = reduced.iter().copied().map(rule_of).collect();
        // Sugar cannot be marked `inline`, but the rules that use it can.
        let is_sugar = |rule: RuleId| grammar.rules[rule].kind != RuleKind::Written;
        let items = cause
            .first()
            .states
            .iter()
            .take(1)
            .flat_map(|&state| self.automaton.split.items(grammar, state));
        let mut users: Vec<RuleId> = items
            .filter(|item| matches!(item.rest(grammar), &[Symbol::Rule(next), ..] if is_sugar(next) && rules.contains(&next)))
            .map(|item| rule_of(&grammar.productions[item.production]))
            .collect();
        users.dedup();
        let ours: Remaining =
            cause.conflicts.iter().flat_map(|conflict| remaining(grammar, conflict)).collect();
        let together = (rules.len() > 1 && rules.len() <= LISTED).then(|| rules.clone());
        let mut candidates = rules
            .into_iter()
            .chain(users)
            .chain(inside)
            .filter(|&rule| !is_sugar(rule))
            .take(2 * LISTED)
            .map(|rule| vec![rule])
            .chain(together);
        let found = candidates
            .find(|rules| self.trial(rules).is_some_and(|left| left.is_disjoint(&ours)))?;
        let names = definitions(grammar, &found);
        Some(format!(
            "marking `{}` as `inline` removes this conflict: `inline {} = …`",
            names.join("` and `"),
            names[0]
        ))
    }

    /// The conflicts that remain when `rules` are `inline`, provided that they are fewer and none
    /// is new.
    fn trial(&mut self, rules: &[RuleId]) -> Option<&Remaining> {
        let grammar = self.grammar;
        let run = || {
            let (expanded, automaton) = self.variants.inlining(rules, |_| {})?;
            let left = automaton.conflicts();
            // A conflict that has only moved to where the rule is used does not count as removed.
            let before: Remaining = self
                .automaton
                .conflicts()
                .iter()
                .flat_map(|conflict| remaining(grammar, conflict))
                .collect();
            let after: Remaining =
                left.iter().flat_map(|conflict| remaining(&expanded, conflict)).collect();
            (left.len() < self.automaton.conflicts().len() && after.is_subset(&before))
                .then_some(after)
        };
        self.trials.entry(rules.into()).or_insert_with(run).as_ref()
    }

    /// A help that suggests a declaration or a mark to settle the conflict, and the kind of choice
    /// that it offers.
    pub fn settle(&self, cause: &Cause<'_>) -> (String, Offer) {
        let (grammar, first) = (self.grammar, cause.first());
        let reduced = &grammar.productions[first.reductions[0]];
        if first.kind == ConflictKind::ReduceReduce {
            return self.prefer(first);
        }
        let is_written = grammar.rules[reduced.rule].kind == RuleKind::Written;
        // It looks like an operator if the reduction ends in a rule that a shifting item begins
        // with, as with `e = e "+" e •` and `e = e • "*" e`.
        let extends = |item: &Item| {
            item.dot == 1
                && reduced.symbols.last() == grammar.productions[item.production].symbols.first()
        };
        let is_operator = reduced.symbols.len() > 1
            && matches!(reduced.symbols.last(), Some(Symbol::Rule(_)))
            && first.shifts.iter().any(extends);
        let terminal = &grammar.terminals[first.terminal];
        if is_written
            && (is_operator
                || !first.counted
                || terminal.level.is_some() && reduced.precedence.is_some())
        {
            return (self.precedence(cause, reduced), Offer::Precedence);
        }
        if terminal.modifier == Some(Modifier::Prec) {
            let advice =
                "give this part a rule of its own, and its alternative a level with `@prec(LEVEL)`";
            return (advice.into(), Offer::Precedence);
        }
        if first.terminal == TerminalId::ERROR {
            let advice = "give `error` and the alternative a level each in the `precedence` block";
            return (advice.into(), Offer::Precedence);
        }
        let terminals = cause.terminals();
        let names: Vec<String> = terminals
            .iter()
            .take(LISTED)
            .map(|&terminal| format!("shift {}", grammar.terminals[terminal].name))
            .collect();
        let more = if terminals.len() > LISTED { ", …" } else { "" };
        let advice = format!(
            "if shifting is always right, say so in `terminals`: `{}{more}`; or else use `reduce`",
            names.join(", ")
        );
        (advice, Offer::Modifier)
    }

    /// The help for a reduce/reduce conflict.
    fn prefer(&self, conflict: &Conflict) -> (String, Offer) {
        let grammar = self.grammar;
        let mut written = conflict
            .reductions
            .iter()
            .map(|&production| &grammar.productions[production])
            .filter(|production| grammar.rules[production.rule].kind == RuleKind::Written);
        let alternative = |production| grammar.productions[production].alternative();
        let advice = match written.next() {
            _ if conflict
                .reductions
                .iter()
                .all(|&other| alternative(other) == alternative(conflict.reductions[0])) =>
            {
                let advice = "two of its expansions are the same; rewrite it so that they differ";
                return (advice.into(), Offer::Rewrite);
            }
            Some(production) if production.prefer => {
                "leave `@prefer` on only one of these alternatives".into()
            }
            Some(production) => {
                let alternative = &grammar.alternatives[production.alternative()];
                let text = if alternative.symbols.is_empty() {
                    "_"
                } else {
                    &grammar.source.text()[alternative.span.range()]
                };
                format!(
                    "mark the one that should win with `@prefer`, as in `{} @prefer`",
                    text.split_whitespace().collect::<Vec<_>>().join(" ")
                )
            }
            None => {
                "give one of these a rule of its own, and mark its alternative `@prefer`".into()
            }
        };
        (advice, Offer::Prefer)
    }

    /// The help that spells out the lines to add to the `precedence` block.
    fn precedence(&self, cause: &Cause<'_>, reduced: &Production) -> String {
        let grammar = self.grammar;
        let numbered =
            grammar.terminals.values().any(|terminal| terminal.modifier == Some(Modifier::Prec));
        let lacks_level = |&terminal: &TerminalId| {
            grammar.terminals[terminal].level.is_none()
                && !grammar.has_modifier(terminal, Modifier::Prec)
        };
        let mut lacking: Vec<TerminalId> =
            cause.terminals().into_iter().filter(lacks_level).collect();
        let own = reduced.symbols.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(_) => None,
        });
        // An infix alternative can take its precedence from its own terminal. Any other is told to
        // use `@prec`: a prefix operator seldom binds as tightly as the infix one with the same
        // terminal.
        let is_infix = matches!(reduced.symbols.first(), Some(Symbol::Rule(_)))
            && cause.first().counted
            && grammar.alternatives[reduced.alternative()].mark.is_none();
        let own = own.filter(|own| reduced.precedence.is_none() && is_infix && lacks_level(own));
        lacking.extend(own.filter(|own| !lacking.contains(own)));
        lacking.sort_unstable();

        let spelled = |&terminal: &TerminalId| {
            let terminal = &grammar.terminals[terminal];
            terminal
                .literal()
                .map_or_else(|| terminal.name.clone(), |text| syntax::quote(text, '"'))
        };
        let mut lines: Vec<(&str, String)> =
            lacking.iter().take(2 * LISTED).map(|terminal| ("left", spelled(terminal))).collect();
        let mut advice = String::from("give the operators a precedence");
        if reduced.precedence.is_none() && own.is_none() {
            let label = &grammar.alternatives[reduced.alternative()].label;
            let level = format!("{}_LEVEL", label.trim_matches('_').to_ascii_uppercase());
            advice = format!("add `@prec({level})` to the alternative, and declare that level");
            lines.push(("left", level));
        }
        if lines.is_empty() {
            return "these are on one `level` line, which settles no tie: make it `left`, `right` or `nonassoc`".into();
        }
        let highest = grammar.levels.values().map(|level| level.number).max().unwrap_or(0);
        let number = |index: u32| {
            if numbered { format!(" {}", (highest + index).min(255)) } else { String::new() }
        };
        let lines: Vec<String> = lines
            .iter()
            .zip(1..)
            .map(|((keyword, name), index)| format!("{keyword}{} {name};", number(index)))
            .collect();
        format!(
            "{advice}, loosest line first: `precedence {{ {}{} }}`",
            lines.join(" "),
            if lacking.len() > 2 * LISTED { " …" } else { "" }
        )
    }
}

fn remaining<'a>(
    grammar: &'a Grammar,
    conflict: &'a Conflict,
) -> impl Iterator<Item = (TerminalId, AlternativeId)> + 'a {
    conflict
        .reductions
        .iter()
        .map(|&production| (conflict.terminal, grammar.productions[production].alternative()))
}
