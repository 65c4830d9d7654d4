//! Warns where the parses of a fork want to read the same text as different tokens.
//!
//! `contextual` and `fallback` ask whether any live parse accepts a terminal, and all parses then
//! get the same token. After `a < b < c`, one parse may have two comparisons and another two open
//! lists of type arguments. The first accepts `>>`, so the second never sees its `>` `>`, and dies.
//!
//! The search starts at a shortest way to each fork, and goes on breadth first for as long as
//! several parses are alive. Each find is tried on the finished parser. The search has a budget,
//! and can miss a loss.

use std::collections::{BTreeSet, VecDeque};

use gazelle_runtime::dynamic::{EventParser, Language, Token};

use super::machine::{Machine, Stack, top};
use crate::Compiled;
use crate::diagnostic::{Diagnostic, Lint};
use crate::explain::ways_to_forks;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::index::Set;

const STEPS_PER_FORK: usize = 60_000;
const STEPS_IN_ALL: usize = 600_000;
/// The parses that are followed at once.
const MOST_PARSES: usize = 8;
/// Stacks that agree in this many states from the top are taken to behave alike.
const STATES_COMPARED: usize = 6;

/// A terminal that takes some text if any parse accepts it, and the tokens of that text otherwise.
type Readings = (TerminalId, Vec<TerminalId>);

pub(crate) fn shared_tokens(compiled: &Compiled) -> Vec<Diagnostic> {
    let (grammar, automaton) = (compiled.grammar(), compiled.automaton());
    if automaton.forks().is_empty() {
        return Vec::new();
    }
    let mut open = compiled.lexer.contextual_readings();
    for keyword in grammar.terminals.ids() {
        open.extend(grammar.fallbacks(keyword).map(|target| (keyword, vec![target])));
    }
    open.retain(|&(winner, _)| {
        !grammar.allowed.covers(Lint::SharedToken, grammar.terminals[winner].declaration())
    });
    if open.is_empty() {
        return Vec::new();
    }
    let (machine, language) = (Machine::new(grammar, automaton), compiled.language());
    let mut search = Search { machine, language, open, warnings: Vec::new() };
    for way in ways_to_forks(grammar, automaton) {
        if search.machine.steps() > STEPS_IN_ALL {
            break;
        }
        (0..grammar.starts.len()).for_each(|start| search.explore(start, &way));
    }
    search.warnings
}

struct Search<'a> {
    machine: Machine<'a>,
    language: Language,
    /// The readings of the terminals that have not been warned of yet.
    open: BTreeSet<Readings>,
    warnings: Vec<Diagnostic>,
}

impl Search<'_> {
    /// The parses that are alive once `stacks` have been given `tokens`.
    fn push(&self, stacks: &[Stack], tokens: &[TerminalId]) -> Vec<Stack> {
        let Some((&first, rest)) = tokens.split_first() else { return stacks.to_vec() };
        let push = |stacks: &[Stack], terminal| -> Vec<Stack> {
            let next: BTreeSet<Stack> =
                stacks.iter().flat_map(|it| self.machine.push_forking(it, terminal)).collect();
            next.into_iter().take(MOST_PARSES).collect()
        };
        rest.iter().fold(push(stacks, first), |stacks, &terminal| push(&stacks, terminal))
    }

    /// Follows the fork that the tokens of `way` lead into, from the start rule of this index.
    fn explore(&mut self, start: usize, way: &[TerminalId]) {
        let end = self.machine.steps() + STEPS_PER_FORK;
        let forked = self.push(&[vec![self.machine.automaton.starts()[start]]], way);
        let (mut queue, mut seen) = (VecDeque::from([(way.to_vec(), forked)]), Set::default());
        while let Some((read, stacks)) = queue.pop_front().filter(|_| self.machine.steps() < end) {
            let upper = |it: &Stack| it[it.len().saturating_sub(STATES_COMPARED)..].to_vec();
            if stacks.len() < 2 || !seen.insert(stacks.iter().map(upper).collect::<Vec<_>>()) {
                continue;
            }
            while let Some((winner, warning)) = (self.open.iter())
                .find_map(|it| Some((it.0, self.loss(start, &read, &stacks, it)?)))
            {
                self.open.retain(|readings| readings.0 != winner);
                self.warnings.push(warning);
            }
            let actions = self.machine.actions(top(&stacks[0])).iter();
            let others = stacks[1..].iter().flat_map(|it| self.machine.actions(top(it)));
            let terminals: BTreeSet<TerminalId> = actions.chain(others).map(|it| it.0).collect();
            for terminal in terminals.into_iter().filter(|&it| it >= TerminalId::FIRST_DECLARED) {
                let longer = [&read[..], &[terminal]].concat();
                queue.push_back((longer, self.push(&stacks, &[terminal])));
            }
        }
    }

    /// The warning, if one of `stacks` takes the winning terminal away from a sentence of another.
    fn loss(
        &self,
        start: usize,
        read: &[TerminalId],
        stacks: &[Stack],
        (winner, other): &Readings,
    ) -> Option<Diagnostic> {
        let refuses = |stack: &&Stack| self.machine.push_forking(stack, *winner).is_empty();
        let losers: Vec<Stack> = stacks.iter().filter(refuses).cloned().collect();
        if losers.len() == stacks.len() {
            return None;
        }
        self.push(&losers, other).iter().find_map(|stack| {
            let meant = [read, other, &self.machine.ending(stack)?].concat();
            let is_lost = self.after(start, &meant)?.is_complete()
                && self.after(start, read)?.accepts(Token::new(*winner));
            is_lost.then(|| warning(self.machine.grammar, (*winner, other), &meant, read.len()))
        })
    }

    /// The finished parser after `tokens`, if it takes them.
    fn after(&self, start: usize, tokens: &[TerminalId]) -> Option<EventParser<'_>> {
        let grammar = self.machine.grammar;
        let start = self.language.start(&grammar.rules[grammar.starts[start].rule].name);
        let mut parser = self.language.event_parser(start.unwrap_or_default());
        self.machine.spend(tokens.len());
        tokens.iter().all(|&it| parser.push(Token::new(it)).is_ok()).then_some(parser)
    }
}

/// `other` stands at `position` in the sentence that is `lost`.
fn warning(
    grammar: &Grammar,
    (winner, other): (TerminalId, &[TerminalId]),
    lost: &[TerminalId],
    position: usize,
) -> Diagnostic {
    let show = |terminals: &[TerminalId], dot| {
        let symbols: Vec<Symbol> = terminals.iter().copied().map(Symbol::Terminal).collect();
        grammar.show_all(&symbols, dot)
    };
    let name = grammar.show(Symbol::Terminal(winner));
    let wanted = match other {
        [] => "skip that text".into(),
        _ => format!("read that text as {}", show(other, None)),
    };
    let remedy = match other {
        [] => "write this terminal into the rules wherever it may stand",
        [_] => "let the rules accept this terminal there too, and mark that alternative `@fork`",
        _ => {
            "always split the text, and let the rules join it, as with `GT = />(?!>)/, GT_JOINED = />(?=>)/`"
        }
    };
    Diagnostic::warning(format!("in a fork, one parse accepts {name} where another would {wanted}"))
        .at(grammar.terminals[winner].span)
        .note(format!(
            "all parses share one token, so this parse is lost if the text at the dot matches {name}:\n{}",
            show(lost, Some(position))
        ))
        .help(remedy)
        .help(Lint::SharedToken.help("this terminal"))
}
