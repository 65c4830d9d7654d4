//! Seeded random lexers that draw on every feature, each with a parser that is a finite automaton.

use std::fmt::Write;

use gazelle_gen::Compiled;
use gazelle_gen::grammar::Grammar;
use gazelle_tests::random::Rng;

const TERMINALS: usize = 6;
const PARSER_STATES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Terminal(usize),
    Skip,
    Error,
}

#[derive(Clone, Copy)]
pub enum Change {
    Push(usize),
    Pop,
    Switch(usize),
}

#[derive(Clone, Copy)]
pub struct Until {
    pub closer: &'static str,
    pub is_nested: bool,
}

pub struct Spelling {
    pub owner: Owner,
    pub mode: usize,
    /// A literal's characters mean nothing else in a regular expression.
    pub body: String,
    pub is_literal: bool,
    pub needs_line_start: bool,
    /// Nothing, `$` or a lookahead.
    pub ahead: &'static str,
    pub until: Option<Until>,
    pub change: Option<Change>,
}

pub struct Model {
    /// In the order of the grammar's text.
    pub spellings: Vec<Spelling>,
    /// For each mode, those that it extends. Mode 0 is `main`.
    pub parents: Vec<Vec<usize>>,
    pub is_contextual: [bool; TERMINALS],
    pub fallbacks: [Option<usize>; TERMINALS],
    /// For each state of the parser, where each terminal leads. The input may end in any state.
    pub moves: [[Option<usize>; TERMINALS]; PARSER_STATES],
    pub has_layout: bool,
}

pub fn mode_name(mode: usize) -> String {
    if mode == 0 { "main".into() } else { format!("m{mode}") }
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 11] =
        ["a", "a", "b", "c", "é", "[ab]", "[a-c]+", "[^a\\r\\n]", " ", "a+b", "[^\\n]+"];
    let inner = |rng: &mut Rng| pattern(rng, depth - 1);
    match rng.below(if depth == 0 { 3 } else { 7 }) {
        0..=2 => rng.pick(&ATOMS).to_string(),
        3 => inner(rng) + &inner(rng),
        4 => format!("(?:{}|{})", inner(rng), inner(rng)),
        5 => format!("(?:{})+", inner(rng)),
        _ => format!("{}(?:{}){}", inner(rng), inner(rng), rng.pick(&["*", "?"])),
    }
}

impl Spelling {
    fn new(rng: &mut Rng, owner: Owner, mode: usize, modes: usize) -> Self {
        const LITERALS: [&str; 11] =
            ["a", "b", "c", "ab", "aa", "abc", "é", " ", "\\n", "ba", "cab"];
        let is_literal = rng.one_in(3);
        let mut body = if is_literal { rng.pick(&LITERALS).to_string() } else { pattern(rng, 2) };
        let mut until = rng.one_in(8).then(|| Until {
            closer: rng.pick::<&str>(&["b", "cc", "é", "ab", "\\n"]),
            is_nested: rng.one_in(2),
        });
        if until.is_some() && !is_literal && rng.one_in(2) {
            body = rng.pick(&["c(a*)b", "é([ab]+)", "([bc])[aé]"]).to_string();
            until = Some(Until {
                closer: rng.pick::<&str>(&["\\1c", "b\\1", "\\1 \\1"]),
                is_nested: false,
            });
        }
        let aheads = ["$", "(?=a)", "(?![ab])", "(?=[é\\n])", "(?!c|é)"];
        let changes =
            [Change::Push(rng.below(modes)), Change::Pop, Change::Switch(rng.below(modes))];
        Self {
            owner,
            mode,
            body,
            is_literal,
            needs_line_start: !is_literal && rng.one_in(10),
            ahead: if !is_literal && rng.one_in(5) { rng.pick::<&str>(&aheads) } else { "" },
            until,
            change: (owner != Owner::Error && rng.one_in(3)).then(|| *rng.pick(&changes)),
        }
    }

    /// `fragments` gets the declaration of any fragment that it uses.
    fn text(&self, index: usize, fragments: &mut String) -> String {
        let mut body = self.body.clone();
        if index.is_multiple_of(3) && !self.is_literal && self.until.is_none() {
            writeln!(fragments, "fragment F{index} = /({body})/;").unwrap();
            body = format!("(?&F{index})");
        }
        let start = if self.needs_line_start { "^" } else { "" };
        let mut text = if self.is_literal {
            format!("'{body}'")
        } else {
            format!("/{start}{body}{}/", self.ahead)
        };
        if let Some(Until { closer, is_nested }) = self.until {
            write!(text, " until '{closer}'{}", if is_nested { " nested" } else { "" }).unwrap();
        }
        text + &match self.change {
            _ if self.owner == Owner::Error => " -> error 'wrong'".into(),
            None => String::new(),
            Some(Change::Pop) => " -> pop".into(),
            Some(Change::Push(mode)) => format!(" -> push {}", mode_name(mode)),
            Some(Change::Switch(mode)) => format!(" -> switch {}", mode_name(mode)),
        }
    }
}

impl Model {
    fn new(rng: &mut Rng, has_layout: bool) -> Self {
        let modes = 1 + rng.below(4);
        let mut spellings = Vec::new();
        for mode in 0..modes {
            let extra = (0..2 + rng.below(3)).map(|_| match rng.below(10) {
                0..=2 => Owner::Skip,
                3 => Owner::Error,
                _ => Owner::Terminal(rng.below(TERMINALS)),
            });
            let mut owners: Vec<Owner> = extra.collect();
            if mode == 0 {
                (0..TERMINALS)
                    .for_each(|it| owners.insert(rng.below(owners.len() + 1), Owner::Terminal(it)));
            }
            spellings
                .extend(owners.into_iter().map(|owner| Spelling::new(rng, owner, mode, modes)));
        }
        let fallback = |terminal| rng.one_in(5).then(|| (terminal + 1 + rng.below(2)) % TERMINALS);
        Self {
            spellings,
            fallbacks: std::array::from_fn(fallback),
            parents: (0..modes)
                .map(|mode| (0..mode).filter(|_| !rng.one_in(3)).collect())
                .collect(),
            is_contextual: std::array::from_fn(|_| rng.one_in(3)),
            moves: std::array::from_fn(|_| {
                std::array::from_fn(|_| (!rng.one_in(4)).then(|| rng.below(PARSER_STATES)))
            }),
            has_layout,
        }
    }

    /// The first model from this seed on that has no errors, with its grammar's text.
    pub fn valid(rng: &mut Rng, has_layout: bool) -> (Self, String, Compiled) {
        loop {
            let model = Self::new(rng, has_layout);
            let text = model.text();
            match Grammar::parse(&text).and_then(|it| gazelle_gen::compile(it, &Default::default()))
            {
                Ok(compiled) => return (model, text, compiled),
                Err(errors) => {
                    let (errors, foreseen) =
                        (errors.to_string(), ["two terminals are", "beside `layout`"]);
                    assert!(foreseen.iter().any(|it| errors.contains(it)), "{text}\n{errors}");
                }
            }
        }
    }

    fn text(&self) -> String {
        let (mut text, mut fragments) = (String::from("start s0;\n"), String::new());
        for (mode, parents) in self.parents.iter().enumerate() {
            if mode > 0 {
                let names: Vec<String> = parents.iter().map(|&parent| mode_name(parent)).collect();
                let extends = if names.is_empty() { "" } else { "extends" };
                writeln!(text, "mode m{mode} {extends} {} {{", names.join(", ")).unwrap();
            }
            let own: Vec<_> =
                self.spellings.iter().enumerate().filter(|it| it.1.mode == mode).collect();
            for same in own.chunk_by(|a, b| a.1.owner == b.1.owner) {
                let all: Vec<String> =
                    same.iter().map(|(index, it)| it.text(*index, &mut fragments)).collect();
                let Owner::Terminal(id) = same[0].1.owner else {
                    writeln!(text, "skip {};", all.join(" | ")).unwrap();
                    continue;
                };
                let contextual = if self.is_contextual[id] { "contextual " } else { "" };
                let fallback =
                    self.fallbacks[id].map_or(String::new(), |it| format!(" fallback T{it}"));
                writeln!(text, "terminals {{ {contextual}T{id} = {}{fallback} }}", all.join(" | "))
                    .unwrap();
            }
            text += if mode > 0 { "}\n" } else { "" };
        }
        for (state, moves) in self.moves.iter().enumerate() {
            // An empty rule in front means that the top state cannot answer for the parser.
            let gap = if state == 1 { "gap " } else { "" };
            write!(text, "s{state} = _").unwrap();
            for (terminal, next) in moves.iter().enumerate() {
                next.iter().for_each(|next| write!(text, " | {gap}T{terminal} s{next}").unwrap());
            }
            for name in ["NL", "IN", "OUT"].iter().filter(|_| self.has_layout) {
                write!(text, " | {name} s{}", (state + 1) % PARSER_STATES).unwrap();
            }
            text += ";\n";
        }
        text + &fragments
            + "gap = _;\n"
            + if self.has_layout { "layout NL, IN, OUT;\n" } else { "" }
    }
}

/// A text for any model. With `is_long` it has runs that pass the lexer's checkpoints.
pub fn input(rng: &mut Rng, is_long: bool) -> String {
    const PIECES: [&str; 15] =
        ["a", "a", "a", "b", "b", "c", "c", "é", " ", "\n", "\n ", "\r\n", "\r", "ab", "cab"];
    let mut text = String::from(if rng.one_in(10) { "\u{feff}" } else { "" });
    for _ in 0..rng.below(12) {
        let times = if is_long && rng.one_in(4) && text.len() < 100 { 70 } else { 1 };
        text += &rng.pick(&PIECES[..if times > 1 { 7 } else { PIECES.len() }]).repeat(times);
    }
    text
}
