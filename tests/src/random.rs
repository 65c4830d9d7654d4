//! Seeded random numbers, and small random grammars.

use std::fmt::Write;

use gazelle_gen::grammar::Grammar;

/// SplitMix64.
pub struct Rng(pub u64);

impl Rng {
    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of `items`.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// A symbol of a [`Plain`] grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    /// The terminal `T0`, `T1` and so on.
    Terminal(usize),
    /// The rule `r0`, `r1` and so on.
    Rule(usize),
}

/// An alternative of a [`Plain`] grammar. It is labelled `a` and its index in the grammar.
#[derive(Clone, Debug)]
pub struct Alt {
    /// Its rule.
    pub rule: usize,
    /// Its symbols.
    pub symbols: Vec<Sym>,
    /// The terminal in its `@prec`.
    pub prec: Option<usize>,
}

/// A grammar without sugar, whose start rule is `r0`.
#[derive(Clone, Debug)]
pub struct Plain {
    /// The number of terminals.
    pub terminals: usize,
    /// The alternatives, in the order of their rules.
    pub alts: Vec<Alt>,
    /// Each line of the `precedence` block: its keyword and its terminals.
    pub levels: Vec<(&'static str, Vec<usize>)>,
}

impl Plain {
    /// A grammar that the reader accepts. It may have empty rules, conflicts and precedence.
    pub fn random(rng: &mut Rng) -> Self {
        loop {
            let mut grammar = if rng.one_in(4) { Self::crossed(rng) } else { Self::any(rng) };
            if rng.one_in(2) {
                grammar.add_precedence(rng);
            }
            if Grammar::parse(&grammar.text()).is_ok() {
                return grammar;
            }
        }
    }

    fn any(rng: &mut Rng) -> Self {
        let (terminals, rules) = (2 + rng.below(4), 1 + rng.below(5));
        let mut alts = Vec::new();
        for rule in 0..rules {
            for _ in 0..1 + rng.below(4) {
                let length = *rng.pick(&[0, 1, 1, 2, 2, 3, 3, 4]);
                let symbol = |_| {
                    if rng.one_in(2) {
                        Sym::Terminal(rng.below(terminals))
                    } else {
                        Sym::Rule(rng.below(rules))
                    }
                };
                alts.push(Alt { rule, symbols: (0..length).map(symbol).collect(), prec: None });
            }
        }
        Self { terminals, alts, levels: Vec::new() }
    }

    /// Rules with like bodies in unlike contexts, which is where LR(1) and LALR(1) part.
    fn crossed(rng: &mut Rng) -> Self {
        let mut alts = Vec::new();
        let mut add = |rule, symbols| alts.push(Alt { rule, symbols, prec: None });
        for context in 0..2 + rng.below(2) {
            let turn = rng.below(3);
            for rule in 1..=2 + rng.below(2) {
                let behind = (!rng.one_in(8)).then_some(Sym::Terminal((rule + turn) % 3));
                add(
                    0,
                    [Sym::Terminal(context), Sym::Rule(rule)].into_iter().chain(behind).collect(),
                );
            }
        }
        for rule in 1..=3 {
            add(rule, vec![Sym::Terminal(3)]);
            if rng.one_in(3) {
                let more = if rng.one_in(2) {
                    Sym::Terminal(rng.below(4))
                } else {
                    Sym::Rule(rng.below(4))
                };
                add(rule, vec![Sym::Terminal(3), more]);
            }
        }
        Self { terminals: 4, alts, levels: Vec::new() }
    }

    fn add_precedence(&mut self, rng: &mut Rng) {
        let mut levels: Vec<_> = (0..3)
            .map(|_| (*rng.pick(&["left", "left", "right", "nonassoc", "level"]), Vec::new()))
            .collect();
        let ranked: Vec<usize> = (0..self.terminals).filter(|_| !rng.one_in(4)).collect();
        ranked.iter().for_each(|&terminal| levels[rng.below(3)].1.push(terminal));
        self.levels = levels.into_iter().filter(|(_, members)| !members.is_empty()).collect();
        for alt in &mut self.alts {
            alt.prec = (!ranked.is_empty() && rng.one_in(5)).then(|| *rng.pick(&ranked));
        }
    }

    /// The grammar as a `.gzl` file.
    pub fn text(&self) -> String {
        let names = |terminals: &[usize]| {
            terminals
                .iter()
                .map(|&terminal| Sym::Terminal(terminal).to_string())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let mut text = format!(
            "start r0;\nterminals {{ {} }}\nprecedence {{",
            names(&(0..self.terminals).collect::<Vec<_>>())
        );
        self.levels
            .iter()
            .for_each(|(keyword, members)| write!(text, " {keyword} {};", names(members)).unwrap());
        text += " }\n";
        for (index, alt) in self.alts.iter().enumerate() {
            if index == 0 || self.alts[index - 1].rule != alt.rule {
                write!(text, "r{} =", alt.rule).unwrap();
            }
            alt.symbols.iter().for_each(|symbol| write!(text, " {symbol}").unwrap());
            alt.prec.iter().for_each(|terminal| write!(text, " @prec(T{terminal})").unwrap());
            let is_last = self.alts.get(index + 1).is_none_or(|next| next.rule != alt.rule);
            write!(text, " => a{index}{}", if is_last { ";\n" } else { " |" }).unwrap();
        }
        text
    }

    /// The terminal names of an input: mostly a derivation, often with a few tokens changed.
    pub fn input(&self, rng: &mut Rng) -> Vec<String> {
        let (mut pending, mut tokens) = (vec![Sym::Rule(0)], Vec::new());
        for _ in 0..40 {
            match pending.pop() {
                None => break,
                Some(Sym::Terminal(terminal)) => tokens.push(terminal),
                Some(Sym::Rule(rule)) => {
                    let alts: Vec<&Alt> = self.alts.iter().filter(|alt| alt.rule == rule).collect();
                    let (one, other) = (*rng.pick(&alts), *rng.pick(&alts));
                    let is_long = tokens.len() + pending.len() > 4;
                    let chosen = if is_long && other.symbols.len() < one.symbols.len() {
                        other
                    } else {
                        one
                    };
                    pending.extend(chosen.symbols.iter().rev());
                }
            }
        }
        for _ in 0..*rng.pick(&[0, 0, 1, 2]) {
            let place = rng.below(tokens.len() + 1);
            if place < tokens.len() && rng.one_in(2) {
                tokens.remove(place);
            } else {
                tokens.insert(place, rng.below(self.terminals));
            }
        }
        tokens.into_iter().map(|terminal| Sym::Terminal(terminal).to_string()).collect()
    }
}

impl std::fmt::Display for Sym {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Terminal(index) => write!(f, "T{index}"),
            Self::Rule(index) => write!(f, "r{index}"),
        }
    }
}
