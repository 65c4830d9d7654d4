//! Canonical LR(1) as the textbooks have it: sets of items with one lookahead each, nothing shared,
//! nothing merged. It has no code in common with the generator.

use std::collections::{BTreeMap, BTreeSet};

use crate::Verdict;
use crate::random::{Alt, Plain, Sym};

/// An alternative, a dot and a lookahead.
type Item = (usize, usize, usize);

/// A terminal's name, the alternatives that could be reduced, and those that shift it.
pub type Conflict = (String, BTreeSet<usize>, BTreeSet<usize>);

#[derive(Clone, Copy)]
enum Action {
    Go(usize),
    Reduce(usize),
}

/// The parser of a [`Plain`] grammar.
pub struct Textbook {
    /// With one more alternative, for the goal, and one more terminal, for the end of input.
    grammar: Plain,
    table: Vec<BTreeMap<Sym, Action>>,
    /// Its unresolved conflicts.
    pub conflicts: BTreeSet<Conflict>,
    /// The number of distinct LR(0) cores among its states.
    pub cores: usize,
}

impl Textbook {
    /// Builds the states that can be reached once conflicts are settled.
    pub fn new(grammar: &Plain) -> Self {
        let mut grammar = grammar.clone();
        let end = grammar.terminals;
        grammar.alts.push(Alt {
            rule: usize::MAX,
            symbols: vec![Sym::Rule(0), Sym::Terminal(end)],
            prec: None,
        });
        let mut parser = Self { grammar, table: Vec::new(), conflicts: BTreeSet::new(), cores: 0 };
        let first = parser.first_sets();
        let mut states =
            vec![parser.closure([(parser.grammar.alts.len() - 1, 0, end)].into(), &first)];
        while let Some(state) = states.get(parser.table.len()).cloned() {
            let mut row = BTreeMap::new();
            let mut symbols: BTreeSet<Sym> =
                state.iter().filter_map(|&item| parser.next(item)).collect();
            for terminal in 0..=end {
                let (keeps_shift, reduction) = parser.settle(&state, terminal);
                row.extend(reduction.map(|alt| (Sym::Terminal(terminal), Action::Reduce(alt))));
                if !keeps_shift {
                    symbols.remove(&Sym::Terminal(terminal));
                }
            }
            for symbol in symbols.into_iter().filter(|&symbol| symbol != Sym::Terminal(end)) {
                let moved = state
                    .iter()
                    .filter(|&&item| parser.next(item) == Some(symbol))
                    .map(|&(alt, dot, ahead)| (alt, dot + 1, ahead));
                let next = parser.closure(moved.collect(), &first);
                let index = states.iter().position(|known| *known == next).unwrap_or(states.len());
                states.extend((index == states.len()).then_some(next));
                row.insert(symbol, Action::Go(index));
            }
            if state.iter().any(|&item| parser.next(item) == Some(Sym::Terminal(end))) {
                row.insert(Sym::Terminal(end), Action::Go(0));
            }
            parser.table.push(row);
        }
        let core = |state: &BTreeSet<Item>| {
            state.iter().map(|&(alt, dot, _)| (alt, dot)).collect::<BTreeSet<_>>()
        };
        parser.cores = states.iter().map(core).collect::<BTreeSet<_>>().len();
        parser
    }

    fn next(&self, (alt, dot, _): Item) -> Option<Sym> {
        self.grammar.alts[alt].symbols.get(dot).copied()
    }

    /// For each rule its first terminals, with `None` if it can be empty.
    fn first_sets(&self) -> BTreeSet<(usize, Option<usize>)> {
        let mut first = BTreeSet::new();
        loop {
            let of_alt = |alt: &Alt| {
                first_of(&alt.symbols, &first)
                    .into_iter()
                    .map(|terminal| (alt.rule, terminal))
                    .collect::<Vec<_>>()
            };
            let next: BTreeSet<_> = self.grammar.alts.iter().flat_map(of_alt).collect();
            if next == first {
                return first;
            }
            first = next;
        }
    }

    fn closure(
        &self,
        mut items: BTreeSet<Item>,
        first: &BTreeSet<(usize, Option<usize>)>,
    ) -> BTreeSet<Item> {
        let mut pending: Vec<Item> = items.iter().copied().collect();
        while let Some(item @ (alt, dot, ahead)) = pending.pop() {
            let Some(Sym::Rule(rule)) = self.next(item) else { continue };
            for terminal in first_of(&self.grammar.alts[alt].symbols[dot + 1..], first) {
                let added = (0..self.grammar.alts.len())
                    .filter(|&other| self.grammar.alts[other].rule == rule);
                pending.extend(
                    added
                        .map(|other| (other, 0, terminal.unwrap_or(ahead)))
                        .filter(|&new| items.insert(new)),
                );
            }
        }
        items
    }

    fn level(&self, terminal: usize) -> Option<(usize, &'static str)> {
        let level =
            self.grammar.levels.iter().position(|(_, members)| members.contains(&terminal))?;
        Some((level, self.grammar.levels[level].0))
    }

    fn precedence(&self, alt: usize) -> Option<(usize, &'static str)> {
        let alt = &self.grammar.alts[alt];
        let last = alt.symbols.iter().rev().find_map(|&symbol| {
            if let Sym::Terminal(terminal) = symbol { self.level(terminal) } else { None }
        });
        alt.prec.map_or(last, |terminal| self.level(terminal))
    }

    /// Whether the shift stands, and else the reduction that wins, if any does.
    fn settle(&mut self, state: &BTreeSet<Item>, terminal: usize) -> (bool, Option<usize>) {
        let shifts: BTreeSet<usize> = state
            .iter()
            .filter(|&&item| self.next(item) == Some(Sym::Terminal(terminal)))
            .map(|item| item.0)
            .collect();
        let (mut shift, mut refuse, mut left) = (!shifts.is_empty(), false, BTreeSet::new());
        for &(alt, ..) in
            state.iter().filter(|&&item| self.next(item).is_none() && item.2 == terminal)
        {
            match (self.precedence(alt), self.level(terminal)) {
                (Some(own), Some(token))
                    if shift && (own.0 < token.0 || own == (token.0, "right")) =>
                {
                    continue;
                }
                (Some(own), Some(token)) if shift && own == (token.0, "nonassoc") => {
                    (shift, refuse) = (false, true);
                    continue;
                }
                (Some(own), Some(token)) if own != (token.0, "level") => shift = false,
                _ => {}
            }
            left.insert(alt);
        }
        if left.len() > 1 {
            self.conflicts.insert((self.name(terminal), left.clone(), BTreeSet::new()));
        }
        if shift && !left.is_empty() {
            self.conflicts.insert((self.name(terminal), left.clone(), shifts));
        }
        (shift, left.first().copied().filter(|_| !shift && !refuse))
    }

    fn name(&self, terminal: usize) -> String {
        if terminal == self.grammar.terminals {
            "$".into()
        } else {
            Sym::Terminal(terminal).to_string()
        }
    }

    /// The stack after `terminal`, and the alternatives reduced on the way.
    fn take(&self, stack: &[usize], terminal: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let (mut next, mut reduced) = (stack.to_vec(), Vec::new());
        // Settled conflicts can leave a loop of empty reductions, which shifts nothing.
        while next.len() <= stack.len() + self.table.len() {
            let symbol = match *self.table[*next.last()?].get(&Sym::Terminal(terminal))? {
                Action::Go(_) => Sym::Terminal(terminal),
                Action::Reduce(alt) => {
                    reduced.push(alt);
                    next.truncate(next.len() - self.grammar.alts[alt].symbols.len());
                    Sym::Rule(self.grammar.alts[alt].rule)
                }
            };
            let Action::Go(state) = self.table[*next.last()?][&symbol] else { return None };
            next.push(state);
            if symbol == Sym::Terminal(terminal) {
                return Some((next, reduced));
            }
        }
        None
    }

    /// Parses the terminals of these names.
    pub fn verdict(&self, tokens: &[String]) -> Verdict {
        let (mut stack, mut reductions) = (vec![0], Vec::new());
        let terminals =
            tokens.iter().map(|name| name[1..].parse().unwrap()).chain([self.grammar.terminals]);
        for (at, terminal) in terminals.enumerate() {
            let Some((next, reduced)) = self.take(&stack, terminal) else {
                let accepted = (0..=self.grammar.terminals)
                    .filter(|&other| self.take(&stack, other).is_some());
                return Verdict::Refused {
                    at,
                    expected: accepted
                        .map(|other| self.name(other))
                        .collect::<BTreeSet<_>>()
                        .into_iter()
                        .collect(),
                };
            };
            stack = next;
            reductions.extend(
                reduced.into_iter().map(|alt| format!("r{}.a{alt}", self.grammar.alts[alt].rule)),
            );
        }
        Verdict::Accepted(reductions)
    }
}

fn first_of(symbols: &[Sym], first: &BTreeSet<(usize, Option<usize>)>) -> BTreeSet<Option<usize>> {
    match symbols {
        [] => [None].into(),
        [Sym::Terminal(terminal), ..] => [Some(*terminal)].into(),
        [Sym::Rule(rule), rest @ ..] => {
            let mut own: BTreeSet<_> = first
                .iter()
                .filter(|(owner, _)| owner == rule)
                .map(|&(_, terminal)| terminal)
                .collect();
            if own.remove(&None) {
                own.extend(first_of(rest, first));
            }
            own
        }
    }
}
