//! Finds the operator rules, and the precedence of each production.
//!
//! Unless `@prec` says otherwise, a production gets its precedence from the last of its symbols
//! that has one. That can be a terminal with a static level, a `prec` terminal, whose tokens bring
//! their precedence at run time, or an *operator rule*, which passes on that of its own production.
//!
//! In `expr = expr op expr | NUM; op = OP | "-"`, let `OP` be a `prec` terminal and let `"-"` have
//! a level. Then `op` is an operator rule, because each of its productions has a precedence and one
//! of them gets it at run time. `expr` is not one, because `NUM` has none. So `expr op expr` takes
//! its precedence from `op`.
//!
//! The two questions depend on each other. So we first list the *candidates* of each production, as
//! if every rule were an operator rule, and then find out which rules really are.

use super::analysis::reach;
use super::{
    Grammar, Origin, Part, PrecedenceMark, ProductionId, ProductionPrecedence, RuleId, RuleKind,
    Symbol,
};
use crate::diagnostic::Diagnostic;
use crate::index::IndexVec;
use crate::syntax::Modifier;

pub(super) fn assign(grammar: &mut Grammar) -> Result<(), Diagnostic> {
    let candidates: IndexVec<ProductionId, Vec<ProductionPrecedence>> =
        (grammar.productions.values())
            .map(|production| {
                let mut found = Vec::new();
                collect(grammar, &production.origin, 0, &mut found);
                found
            })
            .collect();
    let is_operator = operator_rules(grammar, &candidates);
    for id in grammar.productions.ids() {
        let holds = |candidate: &ProductionPrecedence| {
            rule_of(grammar, id, *candidate).is_none_or(|rule| is_operator[rule])
        };
        let precedence = candidates[id].iter().copied().rfind(holds);
        let alternative = &grammar.alternatives[grammar.productions[id].origin.alternative];
        if let (None, Some(PrecedenceMark::Symbol(position, span))) = (precedence, alternative.mark)
        {
            let error = Diagnostic::error(format!(
                "`{}` carries no precedence",
                grammar.show(alternative.symbols[position])
            ));
            return Err(error.at(span).note("an operator rule has a terminal with a precedence in every alternative, and a `prec` terminal in one"));
        }
        grammar.productions[id].precedence = precedence;
    }
    for rule in grammar.rules.ids() {
        grammar.rules[rule].is_operator = is_operator[rule];
    }
    Ok(())
}

/// Appends to `found` the candidates for the precedence of `origin`, from left to right. `offset`
/// is where `origin` starts in its production.
fn collect(
    grammar: &Grammar,
    origin: &Origin,
    offset: usize,
    found: &mut Vec<ProductionPrecedence>,
) {
    let parts = origin.parts(grammar, offset);
    let parts = match grammar.alternatives[origin.alternative].mark {
        Some(PrecedenceMark::Nothing) => return,
        Some(PrecedenceMark::Level(level)) => {
            return found.push(ProductionPrecedence::Static(level));
        }
        Some(PrecedenceMark::Symbol(position, _)) => &parts[position..=position],
        None => &parts[..],
    };
    for &Part { symbol, offset, expanded } in parts {
        match (symbol, expanded) {
            (Symbol::Terminal(terminal), _) if grammar.has_modifier(terminal, Modifier::Prec) => {
                found.push(ProductionPrecedence::Carrier(offset))
            }
            (Symbol::Terminal(terminal), _) => {
                found.extend(grammar.terminals[terminal].level.map(ProductionPrecedence::Static))
            }
            (Symbol::Rule(_), None) => found.push(ProductionPrecedence::Carrier(offset)),
            (Symbol::Rule(rule), Some(inner)) if grammar.rules[rule].kind == RuleKind::Written => {
                collect(grammar, inner, offset, found)
            }
            // Written-out sugar gives no precedence, because writing it out must not change what
            // the grammar means.
            (Symbol::Rule(_), Some(_)) => {}
        }
    }
}

/// The rule that `candidate` comes from, or `None` if it comes from a terminal or a level.
fn rule_of(
    grammar: &Grammar,
    production: ProductionId,
    candidate: ProductionPrecedence,
) -> Option<RuleId> {
    let ProductionPrecedence::Carrier(position) = candidate else { return None };
    match grammar.productions[production].symbols[position] {
        Symbol::Rule(rule) => Some(rule),
        Symbol::Terminal(_) => None,
    }
}

/// Finds the operator rules. They are the largest set of rules in which every production has a
/// candidate that holds, and every rule leads to a `prec` terminal through rules of the set. A
/// candidate holds unless it comes from a rule outside the set.
fn operator_rules(
    grammar: &Grammar,
    candidates: &IndexVec<ProductionId, Vec<ProductionPrecedence>>,
) -> IndexVec<RuleId, bool> {
    let rules = grammar.rules.len();
    let mut users: IndexVec<RuleId, Vec<ProductionId>> = IndexVec::filled(rules, Vec::new());
    let mut with_prec_terminal = Vec::new();
    for (id, production) in grammar.productions.iter() {
        for &candidate in &candidates[id] {
            match (candidate, rule_of(grammar, id, candidate)) {
                (_, Some(rule)) => users[rule].push(id),
                (ProductionPrecedence::Carrier(_), None) => {
                    with_prec_terminal.push(production.rule)
                }
                (ProductionPrecedence::Static(_), None) => {}
            }
        }
    }

    let owner = |production: ProductionId| grammar.productions[production].rule;
    let mut is_operator: IndexVec<RuleId, bool> = IndexVec::filled(rules, true);
    let mut carriers: IndexVec<ProductionId, usize> = candidates.values().map(Vec::len).collect();
    let mut dropped: Vec<RuleId> =
        carriers.iter().filter(|&(_, &count)| count == 0).map(|(id, _)| owner(id)).collect();
    // All rules start in the set. `carriers` counts each production's candidates that still hold,
    // and `dropped` has the rules that are about to leave. Dropping a rule for either reason can
    // disqualify others for either reason, so the two checks take turns until neither finds one.
    loop {
        while let Some(rule) = dropped.pop() {
            if std::mem::take(&mut is_operator[rule]) {
                for &user in &users[rule] {
                    carriers[user] -= 1;
                    dropped.extend((carriers[user] == 0).then(|| owner(user)));
                }
            }
        }
        let still = |rule: &RuleId| is_operator[*rule];
        let reaches = reach(rules, with_prec_terminal.iter().copied().filter(still), |rule| {
            users[rule].iter().map(|&user| owner(user)).filter(still)
        });
        dropped.extend(is_operator.ids().filter(|&rule| is_operator[rule] && !reaches[rule]));
        if dropped.is_empty() {
            return is_operator;
        }
    }
}
