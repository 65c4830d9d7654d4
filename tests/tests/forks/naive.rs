//! The rule that chooses among parses, applied to every way of splitting every stretch of tokens.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use gazelle_gen::grammar::{Grammar, ProductionId, Symbol, TerminalId};

/// An LR step. A shift comes before any reduction in this order.
pub type Step = Option<ProductionId>;

#[derive(Clone, Default)]
pub struct Parse {
    sum: i64,
    pub steps: Vec<Step>,
    /// The stretches of tokens for which weights did not decide, inner ones first.
    pub ties: Vec<Range<usize>>,
}

pub struct Chooser<'a> {
    grammar: &'a Grammar,
    /// By production.
    weights: &'a [i64],
    tokens: &'a [TerminalId],
    known: HashMap<(Symbol, Range<usize>), Option<Parse>>,
}

impl<'a> Chooser<'a> {
    pub fn parse(
        grammar: &'a Grammar,
        weights: &'a [i64],
        tokens: &'a [TerminalId],
    ) -> Option<Parse> {
        let mut chooser = Self { grammar, weights, tokens, known: HashMap::new() };
        chooser.best(Symbol::Rule(grammar.starts()[0].rule), 0..tokens.len())
    }

    fn best(&mut self, symbol: Symbol, range: Range<usize>) -> Option<Parse> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Terminal(terminal) => {
                let shift = Parse { steps: vec![None], ..Parse::default() };
                return (self.tokens[range] == [terminal]).then_some(shift);
            }
        };
        if let Some(known) = self.known.get(&(symbol, range.clone())) {
            return known.clone();
        }
        let mut all = Vec::new();
        for production in self.grammar.rules()[rule].productions() {
            let weight = self.weights[production.index()];
            let symbols = &self.grammar.productions()[production].symbols;
            for mut parse in self.splits(symbols, range.clone()) {
                parse.sum += weight;
                parse.steps.push(Some(production));
                all.push((weight, parse));
            }
        }
        all.sort_by_key(|(weight, parse)| (Reverse((*weight, parse.sum)), parse.steps.clone()));
        if matches!(&all[..], [one, two, ..] if (one.0, one.1.sum) == (two.0, two.1.sum)) {
            all[0].1.ties.push(range.clone());
        }
        let best = all.into_iter().next().map(|(_, parse)| parse);
        self.known.insert((symbol, range), best.clone());
        best
    }

    /// For each way to share `range` out among `symbols`, their best parses joined.
    fn splits(&mut self, symbols: &[Symbol], range: Range<usize>) -> Vec<Parse> {
        let Some((&first, rest)) = symbols.split_first() else {
            return Vec::from_iter(range.is_empty().then(Parse::default));
        };
        // No rule derives itself, so this ends if each symbol leaves the others the tokens they need.
        let needed = rest.iter().filter(|&&symbol| !self.grammar.is_nullable(symbol)).count();
        let least = usize::from(!self.grammar.is_nullable(first));
        let mut all = Vec::new();
        for middle in
            (range.start + least..=range.end).filter(|middle| middle + needed <= range.end)
        {
            let Some(head) = self.best(first, range.start..middle) else { continue };
            all.extend(self.splits(rest, middle..range.end).into_iter().map(|tail| Parse {
                sum: head.sum + tail.sum,
                steps: [&head.steps[..], &tail.steps].concat(),
                ties: [&head.ties[..], &tail.ties].concat(),
            }));
        }
        all
    }
}
