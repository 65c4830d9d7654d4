//! Random grammars that draw on every feature of the parser together, and tokens for them.

use std::fmt::Write;

use gazelle_gen::grammar::{Grammar, Symbol, TerminalId};
use gazelle_gen::{Compiled, Settings};
use gazelle_runtime::dynamic::{Language, Token};
use gazelle_runtime::{Precedence, Resolution};

use crate::random::Rng;

const TERMINALS: &str = r#"terminals {
    A = "a", B = "b", LP = "(", RP = ")", LT = "<", STAR = "*", MINUS = "-",
    shift S = "s", reduce R = "r", conflict Q = "q", prec OP = /[+^=]/,
    K = "k" fallback J, J = /[jk]/ fallback NAME, NAME = /[j-n]/,
}
skip " ";
"#;
const PLAIN: [&str; 13] =
    ["A", "A", "B", "LP", "RP", "LT", "STAR", "MINUS", "S", "R", "Q", "K", "NAME"];
const RULES: usize = 7;

/// The text of a grammar that compiles, and what it compiles to. It may have conflicts.
///
/// It has static and run-time precedence, `nonassoc`, modifiers, empty rules, sugar, ladders of
/// one-symbol alternatives, `inline`, `fallback` and `error`. Each token is one character.
pub fn grammar(rng: &mut Rng) -> (String, Compiled) {
    loop {
        let text = text(rng);
        let compiled = Grammar::parse(&text)
            .map(|grammar| gazelle_gen::compile(grammar, &Settings::default()));
        if let Ok(Ok(compiled)) = compiled {
            return (text, compiled);
        }
    }
}

/// Such a grammar, and then the same with `fork;` or with `@fork` on some alternatives. It has a
/// forked cell. `weights` says whether some alternatives also get a `@weight`.
pub fn forking(rng: &mut Rng, weights: bool) -> (Compiled, String, Compiled) {
    loop {
        let ((plain, unforked), forks_all) = (grammar(rng), rng.one_in(2));
        let mut text = String::from(if forks_all { "fork;\n" } else { "" });
        for part in plain.split_inclusive(" => ") {
            let Some(symbols) = part.strip_suffix(" => ") else { continue };
            let fork = if !forks_all && rng.one_in(2) { " @fork" } else { "" };
            let weight = *rng.pick(&["", "", " @weight(1)", " @weight(-2)"]);
            write!(text, "{symbols}{fork}{} => ", if weights { weight } else { "" }).unwrap();
        }
        text += plain.rsplit(" => ").next().unwrap_or_default();
        let forked = crate::compile(&text);
        if !forked.automaton().forks().is_empty() {
            return (unforked, text, forked);
        }
    }
}

fn text(rng: &mut Rng) -> String {
    let mut text = format!("start r0;\n{TERMINALS}precedence {{");
    for (level, terminal) in [(1, "LT"), (2, "MINUS"), (3, "STAR")] {
        let associativity = rng.pick(&["left", "right", "nonassoc", "level"]);
        write!(text, " {associativity} {level} {terminal};").unwrap();
    }
    let operator = rng.pick(&["OP", "OP | STAR", "OP | LT | MINUS", "OP | _ @prec(LT)"]);
    writeln!(text, " }}\noperator = {operator};\ninline sign = MINUS | A B;").unwrap();
    for rule in 0..RULES {
        let (own, next) = (format!("r{rule}"), format!("r{}", rule + 1));
        let mut alternatives = vec![match rule + 1 {
            RULES => (*rng.pick(&["A", "NAME", "J", "_"])).into(),
            _ if rng.one_in(8) => format!("{next}{}", rng.pick(&["?", "+", " B?", " % B"])),
            _ => next.clone(),
        }];
        let next = if rule + 1 == RULES { "A" } else { &next };
        for _ in 0..*rng.pick(&[0, 1, 1, 1, 2]) {
            let terminal = *rng.pick(&PLAIN);
            alternatives.push(match rng.below(10) {
                0 => format!("{own} {terminal} {next}"),
                1 => format!("{next} {terminal} {own}"),
                2 => format!("{own} {} {own}", rng.pick(&["OP", "operator", "LT", "STAR", "Q"])),
                3 => format!("{own} operator {own}"),
                4 => format!("sign {own} @prec({})", rng.pick(&["LT", "STAR"])),
                5 => format!("LP r{} RP", rng.below(RULES)),
                6 => format!("{} error {terminal}", rng.pick(&["", "LP"])),
                _ => (0..1 + rng.below(3)).map(|_| term(rng) + " ").collect(),
            });
        }
        let labelled = |(index, symbols): (usize, &String)| format!("{symbols} => v{index}");
        let alternatives: Vec<String> = alternatives.iter().enumerate().map(labelled).collect();
        writeln!(text, "{own} = {};", alternatives.join(" | ")).unwrap();
    }
    text
}

fn term(rng: &mut Rng) -> String {
    let symbol =
        if rng.one_in(3) { format!("r{}", rng.below(RULES)) } else { (*rng.pick(&PLAIN)).into() };
    symbol + *rng.pick(&["", "", "", "", "?", "*", "+", " % B"])
}

/// A token of `terminal`, with a random precedence or resolution if it needs one.
pub fn token(language: &Language, terminal: TerminalId, rng: &mut Rng) -> Token {
    let token = Token::new(terminal);
    match language.name(Symbol::Terminal(terminal)) {
        "OP" => {
            let associativity = rng.pick(&[
                Precedence::Left,
                Precedence::Left,
                Precedence::Right,
                Precedence::NonAssoc,
            ]);
            token.with_precedence(associativity(rng.below(5) as u8))
        }
        "Q" => token.with_resolution(*rng.pick(&[Resolution::Shift, Resolution::Reduce])),
        _ => token,
    }
}
