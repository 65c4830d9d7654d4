//! Small random grammars in which sugar meets modifiers, precedence and `@prefer`.
//!
//! They have three terminals, so that a test can try every short sentence.

use std::fmt::Write;

use crate::random::Rng;

const TERMINALS: [&str; 3] = ["A", "B", "C"];
const RULES: [&str; 3] = ["s", "t", "u"];

/// A grammar that can be written with its `?` and `*`, or without them.
#[derive(Clone, Debug)]
pub struct Contested {
    /// For each terminal, `shift`, `reduce` or nothing.
    modifiers: [&'static str; 3],
    /// The lines of the `precedence` block: an associativity and a terminal.
    levels: Vec<(&'static str, &'static str)>,
    rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
struct Rule {
    is_inline: bool,
    alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
struct Alternative {
    /// Each symbol or group, with the operator after it or nothing.
    terms: Vec<(String, &'static str)>,
    is_preferred: bool,
}

impl Contested {
    /// A grammar that may have mistakes.
    pub fn random(rng: &mut Rng) -> Self {
        let modifiers = TERMINALS.map(|_| *rng.pick(&["", "", "", "", "shift", "shift", "reduce"]));
        let mut levels = Vec::new();
        if rng.one_in(2) {
            for terminal in TERMINALS {
                let associativity = *rng.pick(&["left", "left", "right", "nonassoc"]);
                levels.insert(rng.below(levels.len() + 1), (associativity, terminal));
            }
        }
        let rule = |index| Rule {
            is_inline: index > 0 && rng.one_in(6),
            alternatives: (0..1 + rng.below(2)).map(|_| Alternative::random(rng, index)).collect(),
        };
        Self { modifiers, levels, rules: (0..RULES.len()).map(rule).collect() }
    }

    /// The same grammar, with a modifier on these terminals.
    pub fn with_modifier(&self, modifier: &'static str, terminals: &[&str]) -> Self {
        let mut changed = self.clone();
        for (own, terminal) in changed.modifiers.iter_mut().zip(TERMINALS) {
            if terminals.contains(&terminal) {
                *own = modifier;
            }
        }
        changed
    }

    /// Its text, with one alternative on each line.
    pub fn text(&self) -> String {
        self.text_with(|alternative| {
            let terms =
                alternative.terms.iter().map(|(term, operator)| format!("{term}{operator}"));
            vec![terms.collect::<Vec<_>>().join(" ")]
        })
    }

    /// The text of an author who does without `?` and `*`, and writes every subset of them out.
    /// Each subset keeps the precedence of its alternative.
    pub fn text_by_hand(&self) -> String {
        self.text_with(|alternative| {
            let mut subsets = vec![String::new()];
            for (term, operator) in &alternative.terms {
                let choices = match *operator {
                    "?" => vec![term.clone(), String::new()],
                    "*" => vec![format!("{term}+"), String::new()],
                    _ => vec![format!("{term}{operator}")],
                };
                subsets = (subsets.iter())
                    .flat_map(|start| choices.iter().map(move |next| format!("{start} {next}")))
                    .collect();
            }
            let carrier = alternative.terms.iter().rev().find(|(term, operator)| {
                operator.is_empty() && self.levels.iter().any(|(_, terminal)| terminal == term)
            });
            let level = carrier.map_or("_", |(term, _)| term);
            let is_marked = subsets.len() > 1;
            let mark = if is_marked { format!(" @prec({level})") } else { String::new() };
            subsets.into_iter().map(|subset| subset + &mark).collect()
        })
    }

    fn text_with(&self, spell: impl Fn(&Alternative) -> Vec<String>) -> String {
        let [a, b, c] = self.modifiers;
        let mut text = format!("start s;\nterminals {{ {a} A, {b} B, {c} C }}\n");
        if !self.levels.is_empty() {
            let lines = self.levels.iter().map(|(side, terminal)| format!("{side} {terminal}; "));
            writeln!(text, "precedence {{ {}}}", lines.collect::<String>()).unwrap();
        }
        for (name, rule) in RULES.iter().zip(&self.rules) {
            let mut lines = Vec::new();
            for alternative in &rule.alternatives {
                let mark = if alternative.is_preferred { "@prefer" } else { "" };
                for symbols in spell(alternative) {
                    lines.push(format!("{symbols} {mark} => v{}\n", lines.len()));
                }
            }
            let inline = if rule.is_inline { "inline " } else { "" };
            writeln!(text, "{inline}{name} = {};", lines.join("  | ")).unwrap();
        }
        text
    }
}

impl Alternative {
    fn random(rng: &mut Rng, rule: usize) -> Self {
        let symbol = |rng: &mut Rng| match rng.below(12) {
            0 => *rng.pick(&RULES),
            1..=4 if rule + 1 < RULES.len() => *rng.pick(&RULES[rule + 1..]),
            _ => *rng.pick(&TERMINALS),
        };
        let length = 1 + rng.below(3);
        let term = |_| match *rng.pick(&["", "", "", "", "", "?", "?", "*", "+"]) {
            operator if !operator.is_empty() && rng.one_in(4) => {
                (format!("({} {})", symbol(rng), symbol(rng)), operator)
            }
            operator => (symbol(rng).to_string(), operator),
        };
        Self { terms: (0..length).map(term).collect(), is_preferred: rng.one_in(10) }
    }
}

/// Every list of terminals up to this length, shortest first.
pub fn all_inputs(length: usize) -> Vec<Vec<&'static str>> {
    let mut inputs = vec![Vec::new()];
    let mut next = 0;
    while inputs[next].len() < length {
        let longer = TERMINALS.map(|terminal| [&inputs[next][..], &[terminal]].concat());
        inputs.extend(longer);
        next += 1;
    }
    inputs
}
