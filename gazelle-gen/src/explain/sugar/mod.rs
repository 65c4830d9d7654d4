//! Warns of sentences that are lost because of how sugar is turned into rules.
//!
//! An author who writes `shift Y` is thinking of the choices that can be seen in the grammar. But
//! the modifier also settles choices that exist only because sugar became a rule, such as whether
//! `X?` is empty in `a = X? Y Z | Y V`. The same goes for precedence, `@prefer` and `expect`.
//!
//! `suspects` picks out those choices, `lost` looks for a sentence that one of them loses, and
//! `remedies` finds a way to get that sentence back.

mod remedies;
mod spelled;
mod suspects;

use std::ops::ControlFlow;

use super::cause::LISTED;
use super::lost::{Finder, Loss};
use super::variants::Variants;
use crate::Settings;
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::grammar::{AlternativeId, Grammar, ProductionId, RuleKind, Symbol, TerminalId};
use crate::index::Set;
use crate::lr::{Automaton, Move, Policy, Reason};
use remedies::Remedies;
use suspects::Suspects;

/// Adds one warning for each alternative whose sugar is found to lose a sentence.
pub(super) fn lost_sentences(
    grammar: &Grammar,
    automaton: &Automaton,
    settings: &Settings,
    list: &mut Vec<Diagnostic>,
) {
    let Some(suspects) = Suspects::find(grammar, automaton, settings) else { return };
    let mut remedies =
        Remedies::new(grammar, automaton, Variants::new(grammar, automaton, settings));
    // All uses of a template have the same spans, so they get one warning between them.
    let mut warned: Set<Span> = Set::default();
    let mut warn = |loss: Loss| -> ControlFlow<()> {
        let Some(reduced) = suspects.blame(&loss.settlement, loss.needed) else {
            return ControlFlow::Continue(());
        };
        let holders = suspects.holders(&loss, reduced);
        let is_dealt_with = |&holder: &AlternativeId| {
            let span = grammar.alternatives[holder].span;
            grammar.allowed.covers(Lint::LostSentence, span) || warned.contains(&span)
        };
        if holders.iter().any(is_dealt_with) {
            return ControlFlow::Continue(());
        }
        // An author who settles a dangling `else` has chosen a parse on purpose. Sugar is only
        // blamed there if writing it out as separate alternatives would get the sentence back.
        let is_dangling = suspects.is_dangling(reduced, loss.settlement.terminal);
        let by_hand = remedies.by_hand(&loss);
        if !is_dangling || by_hand.is_some() {
            warned.insert(grammar.alternatives[holders[0]].span);
            let helps = remedies.all(&loss, &holders, by_hand);
            let warning = describe(grammar, &loss, reduced, holders[0]);
            let helps = helps.into_iter().chain([Lint::LostSentence.help("this alternative")]);
            list.push(helps.fold(warning, Diagnostic::help));
        }
        ControlFlow::Continue(())
    };
    let reopens = |cell: &_, action| suspects.blame(cell, action).is_some();
    let policy = Policy { reopens: &reopens, ..Policy::FINISHED };
    _ = Finder::new(grammar, &automaton.split).search(policy, &mut warn);
}

/// The warning without its helps. `reduced` is the reduction that sugar brought into the conflict.
fn describe(
    grammar: &Grammar,
    loss: &Loss,
    reduced: ProductionId,
    holder: AlternativeId,
) -> Diagnostic {
    let (cell, production) = (&loss.settlement, &grammar.productions[reduced]);
    let rule = &grammar.rules[grammar.alternatives[production.alternative()].rule];
    let next = match cell.terminal {
        TerminalId::END => "the end of input",
        terminal => grammar.show(Symbol::Terminal(terminal)),
    };
    let is_empty = production.symbols.is_empty() && grammar.rules[production.rule].chain.is_none();
    let question = match (&rule.kind, is_empty) {
        (RuleKind::Written, false) => format!("`{}` ends here", rule.name),
        (_, false) => format!("`{}` is complete", rule.name),
        (_, true) => format!("`{}` is empty", rule.name),
    };
    let answer = if loss.needed == Move::Reduce(reduced) { "no" } else { "yes" };
    let warning = Diagnostic::warning(format!(
        "the parser refuses {}, which the grammar allows",
        loss.show(grammar)
    ));
    let mut warning = warning.label(
        grammar.alternatives[holder].span,
        format!("before {next}, the parser has to decide whether {question}"),
    );
    let terminal = &grammar.terminals[cell.terminal];
    let judge = match (cell.reason, terminal.modifier) {
        (Reason::Modifier, Some(modifier)) => {
            warning = warning.label(terminal.span, "this settles it");
            format!("`{} {}`", modifier.keyword(), terminal.name)
        }
        (Reason::Prefer, _) => {
            let preferred = cell.reductions.iter().map(|&id| &grammar.productions[id]);
            for production in preferred.filter(|production| production.prefer).take(LISTED) {
                let span = grammar.alternatives[production.alternative()].span;
                warning = warning.label(span, "this is preferred");
            }
            "`@prefer`".into()
        }
        (Reason::Unresolved, _) => "the default for a conflict".into(),
        _ => "precedence".into(),
    };
    warning.note(format!("one token is not enough to tell, and {judge} always answers {answer}"))
}
