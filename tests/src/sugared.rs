//! Random grammars with sugar, `inline` rules and values.

pub mod typed;

use std::fmt::Write;

use gazelle_gen::grammar::{Grammar, Symbol};
use gazelle_gen::{Settings, compile};

use crate::random::Rng;

/// The terminals are `a` to `f`, each with any digits behind it. The first three have values.
const HEADER: &str = "start r0;
terminals { TA: _ = /a[0-9]*/, TB: _ = /b[0-9]*/, TC: _ = /c[0-9]*/, TD = /d[0-9]*/, TE = /e[0-9]*/, TF = /f[0-9]*/ }
skip / /;
";

/// The number of rules: `r0`, `r1` and so on.
pub const RULES: usize = 4;

/// A grammar whose alternatives are labelled `v0`, `v1` and so on, or pass their value on.
pub fn grammar(rng: &mut Rng, accept: impl Fn(&gazelle_gen::Compiled) -> bool) -> String {
    loop {
        let (mut text, mut labels) = (HEADER.to_string(), 0..);
        for rule in 0..RULES {
            let alternative = |_| {
                if rng.one_in(10) {
                    return format!("TD r{rule} TE => _");
                }
                let terms: Vec<String> =
                    (0..*rng.pick(&[0, 1, 2, 2, 3, 3])).map(|_| term(rng, rule, 2)).collect();
                format!("{} => v{}", terms.join(" "), labels.next().unwrap())
            };
            let alternatives: Vec<String> = (0..1 + rule % 3).map(alternative).collect();
            writeln!(
                text,
                "{}r{rule} = {};",
                if rule > 0 && rng.one_in(2) { "inline " } else { "" },
                alternatives.join(" | ")
            )
            .unwrap();
        }
        let compiled = Grammar::parse(&text)
            .ok()
            .filter(|grammar| grammar.productions().len() > 10)
            .map(|grammar| compile(grammar, &Settings::default()).unwrap());
        if compiled.is_some_and(|compiled| accept(&compiled)) {
            return text;
        }
    }
}

/// A grammar with the same names, whose first alternative has so many options in competition that
/// they need a chain. It has no conflict. Its further terminals are `g` to `p`, without values.
pub fn grammar_with_chain(rng: &mut Rng) -> String {
    let keys: Vec<char> = ('G'..='P').collect();
    let declare = |key: &char| format!("T{key} = /{}[0-9]*/,", key.to_ascii_lowercase());
    let declared: String = keys.iter().map(declare).collect();
    loop {
        // In an `inline` rule, a chain cannot be extended over what follows it.
        let is_inline = rng.one_in(3);
        let list = if is_inline { "TC+" } else { "r2" };
        let mut option = |key: &char| {
            let value = *rng.pick(&["", "TA", "TB", "TC?", "TA TB", "r1", list, "r3", "r3 r1"]);
            format!("(TD T{key} {value}){} ", rng.pick(&["?", "?", "?", "*"]))
        };
        let mut options: Vec<String> = keys.iter().map(&mut option).collect();
        if rng.one_in(2) {
            let between = *rng.pick(&["r1 ", "r3 ", "TB ", "r1? "]);
            options.insert(rng.below(options.len()), between.into());
        }
        // The ending and the rival decide which shape the chain can take.
        let ending = rng.pick(&["", "TE", "TD TE", "TD r1", "r3", "TD TG TF"]);
        let rival = rng.pick(&["TF", "TD TF", "TD TG TE TE", "TD TH TD TE TF", "TE r0 TF"]);
        let (options, r2) = match is_inline {
            true => ("r2".into(), format!("inline r2 = {} => v4", options.concat())),
            false => (options.concat(), "r2 = TC+ => v4 | TF r1 TF => v5".into()),
        };
        let text = format!(
            "{}r0 = {options} {ending} => v0 | {rival} => v1;
             {}r1 = TA => v2 | TB TC => v3;
             {r2};
             inline r3 = TE TB => v6 | _ => v7;",
            HEADER.replace("terminals {", &format!("terminals {{ {declared}")),
            rng.pick(&["", "inline "]),
        );
        // An unused rule would have no type, and the tests name all four.
        let is_whole = |rule| text.matches(rule).count() > 1;
        if ["r1", "r2", "r3"].into_iter().all(is_whole) {
            let compiled = crate::compile(&text);
            if compiled.automaton().conflicts().is_empty() && has_chain(compiled.grammar()) {
                return text;
            }
        }
    }
}

/// Whether a grammar has the rules of a chain, which are the only ones that compiling adds.
pub fn has_chain(compiled: &Grammar) -> bool {
    compiled.rules().len() > Grammar::parse(compiled.source().text()).unwrap().rules().len()
}

fn term(rng: &mut Rng, rule: usize, depth: usize) -> String {
    let inner = |rng: &mut Rng| format!("({})", term(rng, rule, depth - 1));
    match rng.below(if depth == 0 { 8 } else { 13 }) {
        0..=4 => format!("T{}", rng.pick(&['A', 'B', 'C', 'D', 'E', 'F'])),
        5..=7 => format!("r{}", (rule + 1 + rng.below(2)) % RULES),
        8 => inner(rng) + "?",
        9 => inner(rng) + "*",
        10 => inner(rng) + "+",
        11 => format!("({} % {})", inner(rng), inner(rng)),
        _ => format!("({} {})", inner(rng), inner(rng)),
    }
}

/// A text derived from the alternatives as they were written, perhaps cut short or with a token changed.
pub fn input(grammar: &Grammar, rng: &mut Rng) -> String {
    let (mut pending, mut letters) = (vec![Symbol::Rule(grammar.starts()[0].rule)], Vec::new());
    for _ in 0..80 {
        match pending.pop() {
            None => break,
            Some(symbol @ Symbol::Terminal(_)) => {
                letters.push(grammar.name(symbol)[1..].to_lowercase())
            }
            Some(Symbol::Rule(rule)) => pending.extend(
                grammar.alternatives()[*rng.pick(&grammar.rules()[rule].alternatives)]
                    .symbols
                    .iter()
                    .rev(),
            ),
        }
    }
    if rng.one_in(4) {
        letters.insert(
            rng.below(letters.len() + 1),
            rng.pick(&["a", "b", "c", "d", "e", "f"]).to_string(),
        );
    }
    letters.iter().enumerate().map(|(index, letter)| format!(" {letter}{index}")).collect()
}
