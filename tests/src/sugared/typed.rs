//! Random grammars with named fields, dropped values, every kind of list, `shared` rules and rules
//! that pass values on, mixed with the other sugar, `inline`, templates and `error`.
//!
//! A grammar is drawn as a tree of its own, and what it means is worked out here without the
//! generator: the same language in plainer syntax, and the value and tree of each derived sentence.

use gazelle_gen::grammar::Grammar;
use gazelle_gen::{Compiled, Settings, compile};

use super::{HEADER, RULES, has_chain};
use crate::random::Rng;

/// Further terminals without values. Each starts one option of a long alternative.
const KEYS: std::ops::RangeInclusive<char> = 'G'..='O';
/// Names as a grammar and as Rust spell them.
const NAMES: [(&str, &str); 4] =
    [("x", "x"), ("type", "type_"), ("b", "b"), ("lastOne", "last_one")];
/// A derivation that uses more rules than this is given up.
const MOST_STEPS: usize = 40;

#[derive(Clone)]
enum Term {
    Terminal(char),
    Error,
    Rule(usize),
    /// A use of the template `around<X> = TD X TE => _`.
    Around(Box<Term>),
    Optional(Box<Term>),
    List {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
        may_trail: bool,
    },
    Group(Vec<Member>),
}

#[derive(Clone, PartialEq)]
enum Prefix {
    None,
    Dropped,
    /// As the grammar and as Rust spell it.
    Named(String, String),
}

type Member = (Prefix, Term);

#[derive(Clone)]
struct Alternative {
    members: Vec<Member>,
    /// The number in its label. There is none for `=> _`.
    label: Option<usize>,
}

struct Rule {
    is_inline: bool,
    is_shared: bool,
    alternatives: Vec<Alternative>,
}

/// A random grammar without conflicts. Its rules are `r0`, `r1` and so on.
pub struct Drawn(Vec<Rule>);

/// A sentence, with what parsers should make of it.
pub struct Sentence {
    /// Its tokens, separated by spaces.
    pub text: String,
    /// What `Debug` prints for the value that `Tree` builds.
    pub value: String,
    /// The concrete tree, as `(label field:child child)`.
    pub tree: String,
    /// How many actions run.
    pub actions: usize,
}

impl Term {
    fn has_value(&self) -> bool {
        match self {
            Self::Terminal(letter) => *letter <= 'C',
            Self::Error => false,
            Self::Group(members) => {
                members.iter().any(|(prefix, term)| *prefix == Prefix::None && term.has_value())
            }
            _ => true,
        }
    }

    fn draw(rng: &mut Rng, rule: usize, depth: usize) -> Self {
        let inner = |rng: &mut Rng| Box::new(Self::draw(rng, rule, depth - 1));
        match rng.below(if depth == 0 { 8 } else { 16 }) {
            0..=4 => Self::Terminal(*rng.pick(&['A', 'B', 'C', 'D', 'E', 'F'])),
            5..=7 => Self::Rule((rule + 1 + rng.below(2)) % RULES),
            8 | 9 => Self::Optional(inner(rng)),
            10..=12 => {
                let (item, separator) = (inner(rng), (!rng.one_in(4)).then(|| inner(rng)));
                let may_trail = separator.is_some() && rng.one_in(2);
                Self::List { item, separator, may_be_empty: rng.one_in(2), may_trail }
            }
            13 => Self::Around(Box::new(Self::draw_with_value(rng, rule, depth - 1))),
            _ => {
                let terms = (0..1 + rng.below(3)).map(|_| *inner(rng)).collect();
                Self::Group(with_some_dropped(rng, terms))
            }
        }
    }

    fn draw_with_value(rng: &mut Rng, rule: usize, depth: usize) -> Self {
        std::iter::repeat_with(|| Self::draw(rng, rule, depth)).find(Self::has_value).unwrap()
    }

    /// With `is_plain`, it has no prefix and no list but `*`, `+` and `%`.
    fn text(&self, is_plain: bool) -> String {
        let operand = |term: &Self| format!("({})", term.text(is_plain));
        match self {
            Self::Terminal(letter) => format!("T{letter}"),
            Self::Error => "error".into(),
            Self::Rule(rule) => format!("r{rule}"),
            Self::Around(inner) if is_plain => format!("(TD {} TE)", inner.text(true)),
            Self::Around(inner) => format!("around<{}>", inner.text(false)),
            Self::Optional(inner) => operand(inner) + "?",
            Self::List { item, separator: None, may_be_empty, .. } => {
                operand(item) + if *may_be_empty { "*" } else { "+" }
            }
            Self::List { item, separator: Some(separator), may_be_empty, may_trail } => {
                let (item, separator) = (operand(item), operand(separator));
                let only_if = |condition: bool, text| if condition { text } else { "" };
                if is_plain {
                    let last = if *may_trail { format!("{separator}?") } else { String::new() };
                    format!("({item} % {separator} {last}){}", only_if(*may_be_empty, "?"))
                } else {
                    let (star, percent) = (only_if(*may_be_empty, "*"), only_if(*may_trail, "%"));
                    format!("{item}{star} %{percent} {separator}")
                }
            }
            Self::Group(members) => format!("({})", sequence_text(members, is_plain)),
        }
    }
}

fn sequence_text(members: &[Member], is_plain: bool) -> String {
    let text = |(prefix, term): &Member| match prefix {
        Prefix::Dropped if !is_plain => format!("_:{}", term.text(false)),
        Prefix::Named(name, _) if !is_plain => format!("{name}:{}", term.text(false)),
        _ => term.text(is_plain),
    };
    members.iter().map(text).collect::<Vec<_>>().join(" ")
}

fn with_some_dropped(rng: &mut Rng, terms: Vec<Term>) -> Vec<Member> {
    let member = |term: Term| {
        (if term.has_value() && rng.one_in(3) { Prefix::Dropped } else { Prefix::None }, term)
    };
    terms.into_iter().map(member).collect()
}

/// Makes a tuple variant of the terms, or names most of their values.
fn with_prefixes(rng: &mut Rng, terms: Vec<Term>) -> Vec<Member> {
    let mut members = with_some_dropped(rng, terms);
    let has_names = !rng.one_in(3);
    for (index, (prefix, term)) in members.iter_mut().enumerate() {
        if has_names && term.has_value() && !rng.one_in(4) {
            let numbered = format!("f{index}");
            let (name, in_rust) = NAMES.get(index).copied().unwrap_or((&numbered, &numbered));
            *prefix = Prefix::Named(name.into(), in_rust.into());
        }
    }
    members
}

fn mark(rng: &mut Rng) -> Member {
    (Prefix::None, Term::Terminal(*rng.pick(&['D', 'E', 'F'])))
}

impl Rule {
    /// A rule without a node type.
    fn draw_passing(rng: &mut Rng, rule: usize) -> Vec<Alternative> {
        let passed = (Prefix::None, Term::draw_with_value(rng, rule, 2));
        let dropped = |rng: &mut Rng| (Prefix::Dropped, Term::draw_with_value(rng, rule, 1));
        let itself = (Prefix::None, Term::Rule(rule));
        let first =
            if rng.one_in(2) { vec![passed.clone()] } else { vec![dropped(rng), passed.clone()] };
        let second = match rng.below(3) {
            0 => None,
            1 => Some(vec![mark(rng), passed, dropped(rng)]),
            _ => Some(vec![mark(rng), itself, mark(rng)]),
        };
        second
            .into_iter()
            .chain([first])
            .map(|members| Alternative { members, label: None })
            .collect()
    }

    fn draw(rng: &mut Rng, rule: usize) -> Self {
        let (is_inline, is_shared) = (rule > 0 && rng.one_in(3), rng.one_in(3));
        if rng.one_in(3) {
            return Self { is_inline, is_shared, alternatives: Self::draw_passing(rng, rule) };
        }
        let mut alternatives = Vec::new();
        for index in 0..1 + rule % 2 {
            let terms = (0..1 + rng.below(3)).map(|_| Term::draw(rng, rule, 2)).collect();
            let (members, label) = (with_prefixes(rng, terms), Some(10 * rule + index));
            alternatives.push(Alternative { members, label });
        }
        if is_shared {
            // Named fields can come in any order.
            let mut again = alternatives[0].clone();
            if again.has_names() {
                again.members.reverse();
            }
            again.members.insert(0, mark(rng));
            alternatives.push(again);
        }
        if rng.one_in(6) {
            let members = vec![(Prefix::None, Term::Error), (Prefix::Dropped, Term::Terminal('C'))];
            alternatives.push(Alternative { members, label: Some(10 * rule + 9) });
        }
        Self { is_inline, is_shared, alternatives }
    }

    /// A rule with so many options that start alike that they need a chain.
    fn draw_long(rng: &mut Rng) -> Self {
        let terminal = |letter| (Prefix::None, Term::Terminal(letter));
        let option = |key| {
            let mut members = vec![terminal('D'), terminal(key)];
            let value =
                rng.pick(&[Term::Terminal('A'), Term::Terminal('E'), Term::Rule(3)]).clone();
            members.extend(with_some_dropped(rng, vec![value]));
            let item = Box::new(Term::Group(members));
            let separator =
                rng.pick(&[None, Some('F'), Some('C')]).map(Term::Terminal).map(Box::new);
            let may_trail = separator.is_some() && rng.one_in(2);
            match rng.below(2) {
                0 => Term::Optional(item),
                _ => Term::List { item, separator, may_be_empty: true, may_trail },
            }
        };
        let mut terms: Vec<Term> = KEYS.map(option).collect();
        terms.insert(rng.below(terms.len()), Term::Rule(3));
        let endings = [vec![], vec![terminal('D'), terminal('E')]];
        let mut alternatives = Vec::new();
        // Two alternatives with the same options share a chain, though their names differ.
        for (index, ending) in endings.into_iter().enumerate().skip(rng.below(2)) {
            let members = [with_prefixes(rng, terms.clone()), ending].concat();
            alternatives.push(Alternative { members, label: Some(index) });
        }
        Self { is_inline: false, is_shared: false, alternatives }
    }
}

impl Alternative {
    fn has_names(&self) -> bool {
        self.members.iter().any(|(prefix, _)| matches!(prefix, Prefix::Named(..)))
    }
}

impl Drawn {
    /// Draws grammars until one has no mistake and no conflict.
    pub fn new(rng: &mut Rng) -> Self {
        Self::first_sound(
            || (0..RULES).map(|rule| Rule::draw(rng, rule)).collect(),
            is_small_and_sound,
        )
    }

    /// One whose start rule has a chain of options.
    pub fn with_chain(rng: &mut Rng) -> Self {
        let small = |rng: &mut Rng, rule: usize| {
            let terms = vec![Term::Terminal('B'), Term::Terminal('A')];
            let only = Alternative { members: with_prefixes(rng, terms), label: Some(10 * rule) };
            Rule { is_inline: rng.one_in(2), is_shared: false, alternatives: vec![only] }
        };
        let rule =
            |rng: &mut Rng, rule| if rule == 0 { Rule::draw_long(rng) } else { small(rng, rule) };
        Self::first_sound(
            || (0..RULES).map(|index| rule(rng, index)).collect(),
            is_sound_with_chain,
        )
    }

    fn first_sound(mut draw: impl FnMut() -> Vec<Rule>, accept: fn(&str) -> bool) -> Self {
        std::iter::repeat_with(|| Self(draw())).find(|drawn| accept(&drawn.text())).unwrap()
    }

    /// The grammar.
    pub fn text(&self) -> String {
        self.write(false) + "around<X> = TD X TE => _;\n"
    }

    /// A grammar with the same language and terminals, in none of the syntax that is under test.
    pub fn plain_text(&self) -> String {
        self.write(true)
    }

    fn write(&self, is_plain: bool) -> String {
        let keys: String =
            KEYS.map(|key| format!("T{key} = /{}[0-9]*/,", key.to_ascii_lowercase())).collect();
        let mut text = format!("{HEADER}terminals {{ {keys} }}\n");
        for (index, rule) in self.0.iter().enumerate() {
            let alternative = |Alternative { members, label }: &Alternative| {
                let symbols = sequence_text(members, is_plain);
                match label {
                    _ if is_plain => symbols,
                    Some(label) => format!("{symbols} => v{label}"),
                    None => format!("{symbols} => _"),
                }
            };
            let alternatives: Vec<String> = rule.alternatives.iter().map(alternative).collect();
            text += if rule.is_inline && !is_plain { "inline " } else { "" };
            text += if rule.is_shared && !is_plain { "shared " } else { "" };
            text += &format!("r{index} = {};\n", alternatives.join("\n   | "));
        }
        text
    }

    /// The names of the node types.
    pub fn node_types(&self) -> Vec<String> {
        let has_node = |&rule: &usize| self.0[rule].alternatives[0].label.is_some();
        (0..RULES).filter(has_node).map(|rule| format!("R{rule}")).collect()
    }

    /// A random sentence, unless its derivation grows too long or comes to `error`.
    pub fn sentence(&self, rng: &mut Rng) -> Option<Sentence> {
        let mut derivation =
            Derivation { drawn: self, rng, tokens: Vec::new(), steps: 0, actions: 0 };
        let Derived { value, mut nodes } = derivation.term(&Term::Rule(0))?;
        let Derivation { tokens, actions, .. } = derivation;
        Some(Sentence { text: tokens.join(" "), value: value?, tree: nodes.pop()?.0, actions })
    }
}

/// Most grammars that are drawn are ambiguous, and it is slow to try writing out the sugar of a
/// large one. So those are refused first.
fn is_small_and_sound(text: &str) -> bool {
    let is_small = |grammar: &Grammar| (11..=32).contains(&grammar.productions().len());
    let mut settings = Settings::default();
    settings.max_states = 80;
    let small =
        Grammar::parse(text).ok().filter(is_small).and_then(|it| compile(it, &settings).ok());
    let is_sound = |compiled: Compiled| compiled.automaton().conflicts().is_empty();
    small.is_some_and(is_sound) && is_sound(crate::compile(text))
}

fn is_sound_with_chain(text: &str) -> bool {
    let compiled = crate::compile(text);
    compiled.automaton().conflicts().is_empty() && has_chain(compiled.grammar())
}

struct Derivation<'a> {
    drawn: &'a Drawn,
    rng: &'a mut Rng,
    tokens: Vec<String>,
    steps: usize,
    actions: usize,
}

/// What one term has matched.
struct Derived {
    value: Option<String>,
    /// Each node, with whether a field that names the term covers it.
    nodes: Vec<(String, bool)>,
}

fn uncovered(nodes: Vec<(String, bool)>) -> impl Iterator<Item = (String, bool)> {
    nodes.into_iter().map(|(node, _)| (node, false))
}

impl Derivation<'_> {
    fn term(&mut self, term: &Term) -> Option<Derived> {
        let mut nodes = Vec::new();
        let value = match term {
            Term::Error => return None,
            Term::Terminal(letter) => {
                let token = format!("{}{}", letter.to_ascii_lowercase(), self.tokens.len());
                self.tokens.push(token.clone());
                nodes.push((token.clone(), true));
                term.has_value().then(|| format!("{token:?}"))
            }
            Term::Rule(rule) => {
                self.steps += 1;
                let alternatives = &self.drawn.0[*rule].alternatives;
                let alternative = self.rng.pick(alternatives);
                return (self.steps <= MOST_STEPS)
                    .then(|| self.node(alternative, &alternatives[0]))?;
            }
            Term::Around(inner) => {
                let terms = [Term::Terminal('D'), (**inner).clone(), Term::Terminal('E')];
                let alternative =
                    Alternative { members: terms.map(|it| (Prefix::None, it)).into(), label: None };
                return self.node(&alternative, &alternative);
            }
            Term::Optional(inner) if self.rng.one_in(2) => {
                Some(if inner.has_value() { "None" } else { "false" }.into())
            }
            Term::Optional(inner) => {
                let present = self.term(inner)?;
                nodes = present.nodes;
                Some(present.value.map_or("true".into(), |value| format!("Some({value})")))
            }
            Term::List { item, separator, may_be_empty, may_trail } => {
                let (count, mut values) =
                    (self.rng.below(3) + usize::from(!may_be_empty), Vec::new());
                for index in 1..=count {
                    let derived = self.term(item)?;
                    nodes.extend(derived.nodes);
                    values.extend(derived.value);
                    if let Some(separator) = separator
                        && (index < count || *may_trail && self.rng.one_in(2))
                    {
                        nodes.extend(uncovered(self.term(separator)?.nodes));
                    }
                }
                Some(if item.has_value() {
                    format!("[{}]", values.join(", "))
                } else {
                    count.to_string()
                })
            }
            Term::Group(members) => {
                let mut values = Vec::new();
                for (prefix, member) in members {
                    let derived = self.term(member)?;
                    if *prefix == Prefix::Dropped || term.has_value() && !member.has_value() {
                        nodes.extend(uncovered(derived.nodes));
                    } else {
                        nodes.extend(derived.nodes);
                        values.extend(derived.value);
                    }
                }
                if values.len() > 1 {
                    Some(format!("({})", values.join(", ")))
                } else {
                    values.pop()
                }
            }
        };
        Some(Derived { value, nodes })
    }

    /// `first` is the rule's first alternative, which gives a shared variant its order of fields.
    fn node(&mut self, alternative: &Alternative, first: &Alternative) -> Option<Derived> {
        let (mut children, mut fields) = (String::new(), Vec::new());
        for (prefix, term) in &alternative.members {
            let Derived { value, nodes } = self.term(term)?;
            for (node, is_covered) in nodes {
                children += &match prefix {
                    Prefix::Named(name, _) if is_covered => format!(" {name}:{node}"),
                    _ => format!(" {node}"),
                };
            }
            let place = first.members.iter().position(|(own, _)| own == prefix);
            fields.extend(match prefix {
                Prefix::Named(_, name) => Some((
                    place.filter(|_| alternative.label == first.label),
                    format!("{name}: {}", value?),
                )),
                Prefix::None if !alternative.has_names() => value.map(|value| (None, value)),
                _ => None,
            });
        }
        fields.sort_by_key(|&(place, _)| place);
        let list = fields.into_iter().map(|(_, field)| field).collect::<Vec<_>>().join(", ");
        self.actions += usize::from(alternative.label.is_some());
        let (label, value) = match alternative.label {
            None => ("_".into(), list),
            Some(label) if list.is_empty() => (format!("v{label}"), format!("V{label}")),
            Some(label) if alternative.has_names() => {
                (format!("v{label}"), format!("V{label} {{ {list} }}"))
            }
            Some(label) => (format!("v{label}"), format!("V{label}({list})")),
        };
        Some(Derived { value: Some(value), nodes: vec![(format!("({label}{children})"), true)] })
    }
}
