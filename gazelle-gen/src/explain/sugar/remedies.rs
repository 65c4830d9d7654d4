//! Finds ways to get a lost sentence back.
//!
//! No help is a guess, except for the general advice that is given when nothing else works. Each
//! change is tried out by building the parser with it, and checking that this parser accepts the
//! sentence.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::super::cause::LISTED;
use super::super::lost::{self, Finder, Loss};
use super::super::variants::{Variants, definitions};
use super::spelled;
use super::suspects::Suspects;
use crate::diagnostic::counted;
use crate::grammar::chains::Position;
use crate::grammar::{AlternativeId, Expansion, Grammar, RuleId, RuleKind, Symbol};
use crate::index::Map;
use crate::lr::{Automaton, Canonical, Policy, Reason};

type Parser = (Grammar, Automaton);

/// The sugar that the author would have to write out by hand.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Rewrite {
    /// The uses of options and lists to write out.
    pub options: BTreeSet<Position>,
    /// The groups whose parentheses have to go.
    pub groups: BTreeSet<RuleId>,
}

pub(super) struct Remedies<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    variants: Variants<'a>,
    rewritten: Map<Rewrite, Option<Rc<Parser>>>,
}

impl<'a> Remedies<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, variants: Variants<'a>) -> Self {
        Self { grammar, automaton, variants, rewritten: Map::default() }
    }

    /// The helps for a loss, given the result of [`by_hand`](Self::by_hand).
    pub fn all(
        &mut self,
        loss: &Loss,
        holders: &[AlternativeId],
        by_hand: Option<Rewrite>,
    ) -> Vec<String> {
        let mut helps: Vec<String> = self.without_mark(loss).into_iter().collect();
        match by_hand.map(|rewrite| (self.still_lost(&rewrite), rewrite)) {
            Some((None, rewrite)) => helps.extend(self.advice(&rewrite)),
            // Half a cure is offered only for want of a whole one.
            Some((Some(sentence), rewrite)) if helps.is_empty() => {
                let rest = format!(
                    "\nthe parser then still refuses {sentence}, so more has to be written out"
                );
                helps.extend(self.advice(&rewrite).map(|advice| advice + &rest));
            }
            Some(_) => {}
            None => helps.extend(self.inlining(loss, holders)),
        }
        if helps.is_empty() {
            helps.push("to get it back, put the decision off: join the competing alternatives, so that they part only at a token that tells them apart".into());
        }
        helps
    }

    /// Tries removing the modifier or the `@prefer`. Without it the conflict is unresolved, so
    /// sugar is written out automatically, and that may leave no conflict at all.
    fn without_mark(&mut self, loss: &Loss) -> Option<String> {
        let mark = mark(self.grammar, loss)?;
        let parser = self.variants.edited(|changed| remove_mark(changed, loss))?;
        self.is_cure(&parser, loss)
            .then(|| format!("to get it back, remove {mark}; that brings no conflict"))
    }

    /// Tries marking the rules that are involved as `inline`, first one at a time and then all
    /// together.
    fn inlining(&mut self, loss: &Loss, holders: &[AlternativeId]) -> Option<String> {
        let grammar = self.grammar;
        let reduced =
            loss.settlement.reductions.iter().map(|&id| grammar.productions[id].alternative());
        let mut rules: Vec<RuleId> = (holders.iter().copied().chain(reduced))
            .map(|alternative| grammar.alternatives[alternative].rule)
            .filter(|&rule| grammar.rules[rule].kind == RuleKind::Written)
            .collect();
        rules.sort_unstable();
        rules.dedup();
        rules.truncate(LISTED);
        let together = (rules.len() > 1).then_some(&rules[..]);
        // The modifier or `@prefer` that lost the sentence may also settle the conflict in the
        // place to which `inline` moves it. So each attempt is repeated without that mark.
        let removals = [None].into_iter().chain(mark(grammar, loss).map(Some));
        let candidates = removals.flat_map(|removed| {
            rules.chunks(1).chain(together).map(move |rules| (rules, removed.clone()))
        });
        for (rules, removed) in candidates {
            let edit =
                |changed: &mut Grammar| removed.iter().for_each(|_| remove_mark(changed, loss));
            if self.variants.inlining(rules, edit).is_some_and(|parser| self.is_cure(&parser, loss))
            {
                let names = definitions(grammar, rules);
                return Some(format!(
                    "to get it back, {}mark `{}` as `inline`: `inline {} = …`",
                    removed.map_or_else(String::new, |mark| format!("remove {mark} and ")),
                    names.join("` and `"),
                    names[0]
                ));
            }
        }
        None
    }

    /// Whether `parser` accepts the lost sentence without having more conflicts.
    fn is_cure(&self, parser: &Parser, loss: &Loss) -> bool {
        parser.1.conflicts().len() <= self.automaton.conflicts().len() && accepts(parser, loss)
    }

    /// Tries writing out the sugar at which the sentence fails. If it then fails at other sugar,
    /// that is written out too, and so on until it is accepted or there is nothing left to write
    /// out.
    pub fn by_hand(&mut self, loss: &Loss) -> Option<Rewrite> {
        let mut rewrite = Rewrite::default();
        extend(&mut rewrite, self.grammar, self.automaton, loss)?;
        loop {
            let parser = self.rewritten(&rewrite)?;
            let (grammar, automaton) = &*parser;
            if accepts(&parser, loss) {
                return Some(rewrite);
            }
            let suspects = Suspects::of_helpers(grammar, automaton);
            let reopens = |cell: &_, action| suspects.blame(cell, action).is_some();
            let policy = Policy { reopens: &reopens, ..Policy::FINISHED };
            let mut runner = Canonical::new(grammar, &automaton.split);
            let still = lost::verify(&mut runner, policy, loss.start, &loss.sentence)?;
            extend(&mut rewrite, grammar, automaton, &still)?;
        }
    }

    fn rewritten(&mut self, rewrite: &Rewrite) -> Option<Rc<Parser>> {
        let build = || {
            let mut expansion: Expansion = self.grammar.expansion.clone();
            expansion.written_out.extend(&rewrite.options);
            expansion.inline.extend(&rewrite.groups);
            self.variants.expanded(expansion).map(Rc::new)
        };
        self.rewritten.entry(rewrite.clone()).or_insert_with(build).clone()
    }

    fn advice(&mut self, rewrite: &Rewrite) -> Option<String> {
        let (grammar, conflicts) = (self.grammar, self.rewritten(rewrite)?.1.conflicts().len());
        let added_conflicts = conflicts.saturating_sub(self.automaton.conflicts().len());
        let options = rewrite.options.iter().map(|&(id, at)| grammar.alternatives[id].symbols[at]);
        // The alternatives that are spelled out show which parentheses go.
        let spelled = spelled::alternatives(grammar, rewrite);
        let groups = rewrite.groups.iter().copied().filter(|_| spelled.is_none());
        let sugar: Vec<Symbol> = options.chain(groups.map(Symbol::Rule)).collect();
        let mut names: Vec<&str> = sugar.iter().map(|&symbol| grammar.show(symbol)).collect();
        names.dedup();
        let more = if names.len() > LISTED { " and the like" } else { "" };
        names.truncate(LISTED);
        let how = match spelled {
            Some(alternatives) if alternatives.contains('\n') => format!(":\n`{alternatives}`"),
            Some(alternatives) => format!(": `{alternatives}`"),
            None if rewrite.options.is_empty() => ", without parentheses".into(),
            None => ", in one alternative with it and one without".into(),
        };
        let cost = match added_conflicts {
            0 => String::new(),
            count => format!("; that leaves {} to settle", counted(count, "conflict")),
        };
        let is_named = |&(id, _): &Position| {
            grammar.alternatives[id].label_span.is_some()
                || grammar.alternatives[id].has_named_fields()
        };
        let variants = if rewrite.options.iter().any(is_named) {
            "\neach alternative then makes a variant of its own, in place of a field for the optional part"
        } else {
            ""
        };
        Some(format!(
            "to get it back, write `{}`{more} out{how}{cost}{variants}",
            names.join("` and `")
        ))
    }

    /// A sentence that the alternatives of `rewrite` still lose once it is made, because of their
    /// other sugar. The author would get a warning for each alternative that the rewrite makes.
    fn still_lost(&mut self, rewrite: &Rewrite) -> Option<String> {
        let parser = self.rewritten(rewrite)?;
        let (grammar, automaton) = &*parser;
        let suspects = Suspects::of_helpers(grammar, automaton);
        let reopens = |cell: &_, action| suspects.blame(cell, action).is_some();
        let policy = Policy { reopens: &reopens, ..Policy::FINISHED };
        let mut check = |loss: Loss| {
            let is_ours = suspects.blame(&loss.settlement, loss.needed).is_some_and(|reduced| {
                let holders = suspects.holders(&loss, reduced);
                !suspects.is_dangling(reduced, loss.settlement.terminal)
                    && rewrite.options.iter().any(|(id, _)| holders.contains(id))
            });
            if is_ours { ControlFlow::Break(loss.show(grammar)) } else { ControlFlow::Continue(()) }
        };
        Finder::new(grammar, &automaton.split).search(policy, &mut check).break_value()
    }
}

/// The modifier or `@prefer` that has settled the cell of a loss, in words.
fn mark(grammar: &Grammar, loss: &Loss) -> Option<String> {
    let terminal = &grammar.terminals[loss.settlement.terminal];
    match (loss.settlement.reason, terminal.modifier) {
        (Reason::Modifier, Some(modifier)) => {
            Some(format!("`{}` from `{}`", modifier.keyword(), terminal.name))
        }
        (Reason::Prefer, _) => Some("that `@prefer`".into()),
        _ => None,
    }
}

fn remove_mark(grammar: &mut Grammar, loss: &Loss) {
    let cell = &loss.settlement;
    if cell.reason == Reason::Modifier {
        grammar.terminals[cell.terminal].modifier = None;
        return;
    }
    for &production in &cell.reductions {
        let alternative = grammar.productions[production].alternative();
        grammar.alternatives[alternative].prefer = false;
    }
}

/// Adds the sugar that is reduced in the cell of a loss to `rewrite`. Returns `None` if that adds
/// nothing new.
fn extend(
    rewrite: &mut Rewrite,
    grammar: &Grammar,
    automaton: &Automaton,
    loss: &Loss,
) -> Option<()> {
    let (suspects, before) = (Suspects::of_helpers(grammar, automaton), rewrite.clone());
    for &reduced in &loss.settlement.reductions {
        let id = grammar.productions[reduced].rule;
        let rule = &grammar.rules[id];
        let parents = suspects.parents(loss, reduced);
        let outer = parents.iter().filter(|item| grammar.productions[item.production].rule != id);
        for position in outer.flat_map(|item| grammar.written_at(item.production, item.dot)) {
            // The author cannot rewrite the alternatives that a list stands for.
            let is_in_list = matches!(
                grammar.rules[grammar.alternatives[position.0].rule].kind,
                RuleKind::Star(_)
                    | RuleKind::Plus(_)
                    | RuleKind::Separated(..)
                    | RuleKind::List(..)
            );
            match rule.kind {
                _ if is_in_list || rule.chain.is_some() => {}
                RuleKind::Optional(_) | RuleKind::Star(_) | RuleKind::List(..) => {
                    _ = rewrite.options.insert(position)
                }
                RuleKind::Group(_) => _ = rewrite.groups.insert(id),
                _ => {}
            }
        }
    }
    (*rewrite != before).then_some(())
}

fn accepts((grammar, automaton): &Parser, loss: &Loss) -> bool {
    let runs = Canonical::new(grammar, &automaton.split).parse(
        loss.start,
        &loss.sentence,
        Policy::FINISHED,
    );
    runs.is_some_and(|runs| !runs.is_empty())
}
