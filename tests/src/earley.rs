//! Earley's parser, which knows nothing of LR states, to check examples of conflicts against.

use std::collections::{BTreeSet, HashMap};

use gazelle_gen::Compiled;
use gazelle_gen::explain::Parse;
use gazelle_gen::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use gazelle_gen::lr::Conflict;

/// A production, a dot, and where in the input it began.
type Item = (ProductionId, usize, usize);

/// All the ways in which a grammar derives one sentence.
pub struct Chart<'a> {
    grammar: &'a Grammar,
    /// With the end of input.
    tokens: Vec<TerminalId>,
    sets: Vec<BTreeSet<Item>>,
    /// For each item in each place that is part of a whole derivation: in how many ways.
    counts: HashMap<(Item, usize), usize>,
}

impl<'a> Chart<'a> {
    /// Parses `sentence`.
    pub fn new(grammar: &'a Grammar, sentence: &[TerminalId]) -> Self {
        let tokens = [sentence, &[TerminalId::END]].concat();
        let mut chart = Self {
            grammar,
            sets: vec![BTreeSet::new(); tokens.len() + 1],
            tokens,
            counts: HashMap::new(),
        };
        chart.sets[0] = grammar
            .starts()
            .iter()
            .flat_map(|start| grammar.rules()[start.goal].productions())
            .map(|goal| (goal, 0, 0))
            .collect();
        (0..chart.tokens.len()).for_each(|at| chart.close(at));
        chart
    }

    fn symbols(&self, production: ProductionId) -> &'a [Symbol] {
        &self.grammar.productions()[production].symbols
    }

    fn close(&mut self, at: usize) {
        let mut pending: Vec<Item> = self.sets[at].iter().copied().collect();
        let mut predicted: BTreeSet<RuleId> = BTreeSet::new();
        while let Some((production, dot, origin)) = pending.pop() {
            let mut new = Vec::new();
            match self.symbols(production).get(dot) {
                Some(&Symbol::Terminal(terminal)) => self.sets[at + 1]
                    .extend((terminal == self.tokens[at]).then_some((production, dot + 1, origin))),
                Some(&symbol @ Symbol::Rule(rule)) => {
                    if predicted.insert(rule) {
                        new.extend(
                            self.grammar.rules()[rule].productions().map(|inner| (inner, 0, at)),
                        );
                    }
                    new.extend(self.grammar.is_nullable(symbol).then_some((
                        production,
                        dot + 1,
                        origin,
                    )));
                }
                None => {
                    let rule = Symbol::Rule(self.grammar.productions()[production].rule);
                    let waiting = self.sets[origin]
                        .iter()
                        .filter(|&&(outer, dot, _)| self.symbols(outer).get(dot) == Some(&rule));
                    new.extend(waiting.map(|&(outer, dot, origin)| (outer, dot + 1, origin)));
                }
            }
            pending.extend(new.into_iter().filter(|&item| self.sets[at].insert(item)));
        }
    }

    /// The number of derivations, up to two.
    pub fn derivations(&mut self) -> usize {
        self.all_derivations().min(2)
    }

    /// The number of derivations. It saturates.
    pub fn all_derivations(&mut self) -> usize {
        let end = self.tokens.len();
        let goals = self.sets[end].clone().into_iter();
        goals.map(|goal| self.count(goal, end)).fold(0, usize::saturating_add)
    }

    /// The number of tokens, the end of input among them, with which some sentence starts.
    pub fn viable_prefix(&self) -> usize {
        self.sets.iter().rposition(|set| !set.is_empty()).unwrap_or(0)
    }

    fn count(&mut self, item @ (production, dot, origin): Item, at: usize) -> usize {
        if let Some(&count) = self.counts.get(&(item, at)) {
            return count;
        }
        let before = (production, dot.wrapping_sub(1), origin);
        let count = match self.symbols(production).get(before.1) {
            None => 1,
            Some(Symbol::Terminal(_)) => self.count(before, at - 1),
            Some(&Symbol::Rule(rule)) => {
                let completes = |&(inner, dot, start): &Item| {
                    self.grammar.productions()[inner].rule == rule
                        && dot == self.symbols(inner).len()
                        && self.sets[start].contains(&before)
                };
                let inner: Vec<Item> = self.sets[at].iter().copied().filter(completes).collect();
                inner
                    .into_iter()
                    .map(|inner| self.count(before, inner.2).saturating_mul(self.count(inner, at)))
                    .fold(0, usize::saturating_add)
            }
        };
        self.counts.insert((item, at), count);
        count
    }

    /// Whether a whole derivation has this item at this place. Ask for the derivations first.
    fn uses(&self, production: ProductionId, dot: usize, at: usize) -> bool {
        (0..=at).any(|origin| self.counts.contains_key(&((production, dot, origin), at)))
    }
}

/// Checks every example of every conflict, and returns how many conflicts were shown ambiguous.
pub fn verify_examples(compiled: &Compiled) -> usize {
    let (grammar, conflicts) = (compiled.grammar(), compiled.automaton().conflicts());
    let explanations = compiled.explain();
    assert_eq!(explanations.len(), conflicts.len());
    for (conflict, explanation) in conflicts.iter().zip(&explanations) {
        let context = || {
            format!(
                "{conflict:?}\n{explanation:?}\n{}",
                grammar.source().text().chars().take(2000).collect::<String>()
            )
        };
        let parses = &explanation.parses;
        let actions = conflict.reductions.len() + usize::from(!conflict.shifts.is_empty());
        assert_eq!(parses.len(), if explanation.ambiguous { 2 } else { actions }, "{}", context());
        assert_eq!(
            parses.iter().map(|parse| parse.reduces).collect::<BTreeSet<_>>().len(),
            parses.len(),
            "{}",
            context()
        );
        for parse in parses {
            assert_eq!(
                parse.sentence[..parse.position],
                parses[0].sentence[..parses[0].position],
                "{}",
                context()
            );
            assert!(
                !explanation.ambiguous || parse.sentence == parses[0].sentence,
                "{}",
                context()
            );
            assert!(
                takes_action(grammar, conflict, parse, 1 + usize::from(explanation.ambiguous)),
                "{}",
                context()
            );
        }
    }
    explanations.iter().filter(|explanation| explanation.ambiguous).count()
}

fn takes_action(grammar: &Grammar, conflict: &Conflict, parse: &Parse, derivations: usize) -> bool {
    let mut chart = Chart::new(grammar, &parse.sentence);
    chart.derivations() >= derivations
        && chart.tokens[parse.position] == conflict.terminal
        && match parse.reduces {
            Some(production) => {
                conflict.reductions.contains(&production)
                    && chart.uses(production, chart.symbols(production).len(), parse.position)
            }
            None => conflict
                .shifts
                .iter()
                .any(|item| chart.uses(item.production, item.dot, parse.position)),
        }
}
