//! The hot states as functions.
//!
//! Rust has no `goto`, and a loop around a `match` on the state would cost an indirect jump for each
//! byte. So the state is the place in the code. A state with one way in is written where it is
//! entered, as a nested `match`. One with several is a function. A state that stays as it is on some
//! bytes starts with a call of `run`, and a longer cycle, such as a string with escapes, is a loop.
//! Functions never call each other in a cycle, so the call stack stays small.
//!
//! The code for a state is an expression of type `Scan`. In it, the next byte of the text is at
//! `at` plus an offset that is known here.

use gazelle_runtime::format2::Match;

use super::bytes::{ByteSet, literal, string_literal};
use super::graph::{Graph, HotId, Target};
use super::outcomes::Outcomes;
use crate::emit::docs;
use crate::emit::layout::indented;
use crate::grammar::names::Numbering;
use crate::index::{IndexVec, Map};

/// The states that are written in all. A state on a cycle may be written more than once.
const FUEL: usize = 400;
/// A state that is nested this deeply gets a function, or is left to the tables if it is on a cycle.
const DEEPEST: [usize; 2] = [5, 12];
/// Below this depth, a state on a cycle is written only once in its loop. Writing out every way
/// round an escape such as `\u{…}` would take thousands of lines, and all the fuel.
const DEEPEST_COPY: usize = 3;
/// A run over more ranges than this looks each byte up in a table, which has room for so many sets.
const MOST_RANGES: usize = 4;
const MOST_SETS: usize = u8::BITS as usize;
const UNSURE: &str = "Scan::Unsure";

pub(super) struct Writer<'a> {
    graph: &'a Graph,
    outcomes: &'a Outcomes,
    /// By state: the number of edges into it from other states.
    entries: IndexVec<HotId, usize>,
    function_names: IndexVec<HotId, Option<String>>,
    taken_names: Numbering,
    fuel: usize,
    /// By outermost loop: the states that have been written in it.
    written: Map<HotId, Vec<HotId>>,
    /// The finished functions.
    functions: Vec<(HotId, String)>,
    /// The sets that have a bit in the table `BYTE_SETS`.
    pub sets: Vec<ByteSet>,
}

/// Where in a function some code stands.
#[derive(Clone, Default)]
struct Scope {
    /// The next byte is at `at + offset`.
    offset: usize,
    nesting: usize,
    /// The states whose loops are open around it, outermost first. While there are any, `at` is
    /// assigned and not shadowed, so that a `continue` carries it along.
    loops: Vec<HotId>,
}

impl Scope {
    fn position(&self) -> String {
        if self.offset == 0 { "at".into() } else { format!("at + {}", self.offset) }
    }

    fn after(&self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes, nesting: self.nesting + 1, loops: self.loops.clone() }
    }

    /// The statement that makes `at` itself the position of the next byte, which is `value`.
    fn move_to(&mut self, value: &str) -> String {
        self.offset = 0;
        format!("{}at = {value};\n", if self.loops.is_empty() { "let " } else { "" })
    }

    /// The statement that adds the offset to `at`, if one is needed.
    fn settle(&mut self) -> String {
        match std::mem::take(&mut self.offset) {
            0 => String::new(),
            offset => format!("at += {offset};\n"),
        }
    }
}

impl<'a> Writer<'a> {
    pub fn new(graph: &'a Graph, outcomes: &'a Outcomes) -> Self {
        let mut entries = IndexVec::filled(graph.states.len(), 0);
        for (id, state) in graph.states.iter() {
            state.targets().filter(|&target| target != id).for_each(|target| entries[target] += 1);
        }
        Self {
            graph,
            outcomes,
            entries,
            function_names: IndexVec::filled(graph.states.len(), None),
            taken_names: Numbering::default(),
            fuel: FUEL.max(2 * graph.states.len()),
            written: Map::default(),
            functions: Vec::new(),
            sets: Vec::new(),
        }
    }

    /// The body of a function that starts in `id`.
    pub fn body(&mut self, id: HotId) -> String {
        self.state(id, Scope::default())
    }

    /// The functions that the bodies so far call.
    pub fn finished_functions(&mut self) -> String {
        self.functions.sort();
        self.functions.iter().flat_map(|(_, function)| ["\n", function]).collect()
    }

    /// The call that passes over the bytes of `set`, from `position` on.
    fn run(&mut self, set: ByteSet, position: &str) -> String {
        let (function, ranges) = match set.beyond {
            true => ("run_outside", set.complement().ranges()),
            false => ("run_inside", set.ranges()),
        };
        if ranges.is_empty() {
            return "text.len()".into();
        }
        if ranges.len() > MOST_RANGES && (self.sets.contains(&set) || self.sets.len() < MOST_SETS) {
            return self.run_by_bytes(set, position);
        }
        let pair = |&(first, last): &(u8, u8)| format!("({}, {})", literal(first), literal(last));
        let ranges: Vec<String> = ranges.iter().map(pair).collect();
        format!("format2::{function}(text, {position}, [{}])", ranges.join(", "))
    }

    /// The call that passes over white space. Most runs of that are empty or one byte long, so
    /// reading whole words would not pay.
    pub fn blanks(&mut self, set: ByteSet) -> String {
        let has_bit = self.sets.contains(&set) || self.sets.len() < MOST_SETS;
        if has_bit { self.run_by_bytes(set, "at") } else { self.run(set, "at") }
    }

    /// The call for a set that has, or can still get, a bit in the table `BYTE_SETS`.
    fn run_by_bytes(&mut self, set: ByteSet, position: &str) -> String {
        let bit = self.sets.iter().position(|&known| known == set).unwrap_or_else(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        debug_assert!(bit < MOST_SETS);
        format!("format2::run(text, {position}, |byte| is_in_set(byte, {bit}))")
    }

    /// The statements and the last expression for the state `id`.
    fn state(&mut self, id: HotId, mut place: Scope) -> String {
        let (state, here) = (&self.graph.states[id], Target::Hot(id));
        let is_loop = self.graph.reaches(id, id, &place.loops);
        let mut before_loop = String::new();
        if is_loop {
            before_loop = place.settle();
            place.loops.push(id);
        }
        let ascii = state.edges.iter().find(|edge| edge.1 == here).map_or(0, |edge| edge.0);
        let staying = ByteSet { ascii, beyond: state.beyond == Some(here) };
        let mut code = String::new();
        if staying.ascii != 0 || staying.beyond {
            let run = self.run(staying, &place.position());
            if state.targets().all(|to| to == id) && self.arms(id).is_empty() {
                return self.matched(state.matched, &run);
            }
            code = place.move_to(&run);
        }
        let last = self.branch(id, &place);
        let label = label(id);
        if is_loop && last.contains(&format!("continue {label}\n")) {
            let inside = indented(&format!("{code}break {last};"));
            format!("{before_loop}{label}: loop {{\n{inside}}}")
        } else {
            format!("{before_loop}{code}{last}")
        }
    }

    /// The edges of `id` that need an arm: those that leave it, and do something else than the
    /// last arm does.
    fn arms(&self, id: HotId) -> Vec<(ByteSet, Target)> {
        let state = &self.graph.states[id];
        let ascii = state.edges.iter().map(|&(ascii, to)| (ByteSet { ascii, beyond: false }, to));
        let beyond = state.beyond.map(|to| (ByteSet { ascii: 0, beyond: true }, to));
        let needs_arm = |(_, target): &(ByteSet, Target)| match *target {
            Target::Hot(target) => target != id,
            Target::Cold => state.matched != Match::None || state.base.is_some(),
        };
        ascii.chain(beyond).filter(needs_arm).collect()
    }

    /// The expression that looks at the byte on which `id` is left.
    fn branch(&mut self, id: HotId, place: &Scope) -> String {
        let (arms, position) = (self.arms(id), place.position());
        let state = &self.graph.states[id];
        let otherwise = match &state.base {
            Some(base) => format!("{base}(text, at)"),
            None => self.matched(state.matched, &position),
        };
        if arms.is_empty() {
            return otherwise;
        }
        let (mut subject, mut code) = (position.clone(), String::new());
        if let Some((bytes, from, to)) = self.literal(id).filter(|_| state.base.is_none()) {
            let after = place.after(bytes.len());
            subject = format!("{position}..{}", after.position());
            code = arm(&[string_literal(&bytes)], &self.enter(from, to, after));
        } else {
            for (bytes, target) in arms {
                let entered = match target {
                    Target::Cold => UNSURE.into(),
                    Target::Hot(to) if bytes.beyond => {
                        let mut after = place.after(0);
                        let moved =
                            after.move_to(&format!("format2::after_character(text, {position})"));
                        moved + &self.enter(id, to, after)
                    }
                    Target::Hot(to) => self.enter(id, to, place.after(1)),
                };
                code += &arm(&bytes.patterns(), &entered);
            }
        }
        format!("match text.get({subject}) {{\n{}}}", indented(&format!("{code}_ => {otherwise},")))
    }

    /// Two or more bytes that are the only way on from `id`, with the last edge on that way.
    fn literal(&self, id: HotId) -> Option<(Vec<u8>, HotId, HotId)> {
        let (mut literal, mut from, mut to) = (Vec::new(), id, id);
        while self.graph.states[to].matched == Match::None
            && (literal.is_empty() || self.entries[to] == 1)
            && self.graph.states[to].beyond.is_none()
            && let [(bytes, Target::Hot(next))] = self.graph.states[to].edges[..]
            && bytes.is_power_of_two()
        {
            literal.push(bytes.trailing_zeros() as u8);
            (from, to) = (to, next);
        }
        (literal.len() > 1).then_some((literal, from, to))
    }

    /// The code for taking an edge.
    fn enter(&mut self, from: HotId, to: HotId, mut place: Scope) -> String {
        let graph = self.graph;
        if place.loops.contains(&to) {
            return format!("{}continue {}", place.settle(), label(to));
        }
        let state = &graph.states[to];
        if state.edges.is_empty() && state.beyond.is_none() {
            return self.matched(state.matched, &place.position());
        }
        let stays_on_cycle = graph.reaches(to, from, &[]);
        if stays_on_cycle && let Some(&outermost) = place.loops.first() {
            let written = self.written.entry(outermost).or_default();
            if !written.contains(&to) {
                written.push(to);
            } else if place.nesting > DEEPEST_COPY {
                return UNSURE.into();
            }
        }
        if self.function_names[to].is_none() || stays_on_cycle {
            let Some(left) = self.fuel.checked_sub(1) else { return UNSURE.into() };
            self.fuel = left;
        }
        if stays_on_cycle {
            return if place.nesting > DEEPEST[1] { UNSURE.into() } else { self.state(to, place) };
        }
        if self.entries[to] > 1 || place.nesting > DEEPEST[0] || graph.reaches(to, to, &[]) {
            return format!("{}(text, {})", self.function(to), place.position());
        }
        place.loops.clear();
        self.state(to, place)
    }

    /// The name of the function for `id`, which is written when it is first asked for.
    fn function(&mut self, id: HotId) -> String {
        if let Some(name) = &self.function_names[id] {
            return name.clone();
        }
        let what = match self.graph.nearest_match(id) {
            Match::Terminal(terminal) => self.outcomes.word(terminal),
            Match::Skip => "skipped",
            Match::None => "token",
        };
        let name = self.taken_names.unique(&format!("in_{what}"));
        self.function_names[id] = Some(name.clone());
        let body = self.body(id);
        let is_assigned = |line: &str| {
            ["at = ", "at += "].iter().any(|start| line.trim_start().starts_with(start))
        };
        let at = if body.lines().any(is_assigned) { "mut at" } else { "at" };
        let text = if body.contains("text") { "text" } else { "_text" };
        let at = if body.contains("at") { at } else { "_at" };
        let example = docs::code(&self.graph.states[id].example);
        let function = format!(
            "/// Scans the rest of a match. One text that leads to this state is {example}.\n#[inline]\n\
             fn {name}({text}: &[u8], {at}: usize) -> Scan<{}> {{\n{}}}\n",
            self.outcomes.type_name,
            indented(&body)
        );
        self.functions.push((id, function));
        name
    }

    fn matched(&self, matched: Match, end: &str) -> String {
        match matched {
            Match::Terminal(terminal) => {
                format!("Scan::Token({}, {end})", self.outcomes.value(terminal))
            }
            Match::Skip => format!("Scan::Skip({end})"),
            Match::None => UNSURE.into(),
        }
    }
}

fn label(id: HotId) -> String {
    format!("'state_{}", id.index())
}

/// An arm for a byte that matches one of `patterns`. `code` may have statements before its value.
fn arm(patterns: &[String], code: &str) -> String {
    let lines: Vec<String> = patterns.chunks(6).map(|line| line.join(" | ")).collect();
    let pattern = format!("Some({})", lines.join("\n    | "));
    let has_statements = code.lines().next().is_some_and(|first| first.ends_with(';'));
    if has_statements || code.starts_with("continue") {
        format!("{pattern} => {{\n{}}}\n", indented(code))
    } else {
        format!("{pattern} => {code},\n")
    }
}
