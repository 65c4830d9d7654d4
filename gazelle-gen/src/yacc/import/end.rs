//! Takes the end-of-input token out of the rules.
//!
//! In Bison a rule may name the token numbered 0, and the lexer returns that token as often as it
//! is asked once the input is over. A Gazelle rule cannot name the end of input. So a rule that
//! can contain the token gets a *twin*, which matches what the rule matches before the first such
//! token, provided that all the rest can be made of that token alone. A twin is only ever the last
//! symbol of a start rule or of another twin, so it is reduced at the end of the input and nowhere
//! else.
//!
//! ```text
//! lines: %empty | lines line;        whole_lines = lines | lines_at_end;
//! line: expr EOL | expr END;         lines = _ | lines line;
//!                                    lines_at_end = lines line_at_end;
//!                                    line = expr EOL;
//!                                    line_at_end = expr;
//! ```
//!
//! Up to the end of the input, the parser has the same choices as before. There, reducing one of a
//! twin's alternatives stands for Bison's shift of the token, which `plan` takes into account.

use crate::diagnostic::Diagnostic;
use crate::index::{IndexVec, Map, Set};
use crate::yacc::graph::{self, Flags};
use crate::yacc::model::{Class, Role, Rule, Spelling, Symbol, SymbolId, YaccFile};

/// Rewrites `file` so that no rule names the end of input.
pub(super) fn remove(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let mut used = file.rules.values().flat_map(|rule| &rule.right);
    let Some(end) = used.find(|&&id| file.is_end(id)).map(|&id| &file.symbols[id]) else { return };
    let mut dead_ends = Vec::new();
    match rewritten(file, &mut dead_ends) {
        Ok(rewritten) => {
            *file = rewritten;
            messages.append(&mut dead_ends);
        }
        Err(reason) => {
            let message = format!("{}, the end of input, stays in the rules", end.spelling);
            messages.push(Diagnostic::warning(message).at(end.span).note(reason).help(
                "it is an ordinary terminal now: before `finish`, push it until `is_complete`",
            ));
            for id in file.symbols.ids() {
                if file.is_end(id) {
                    file.symbols[id].class = Class::Token;
                }
            }
        }
    }
}

/// The file with twins in place of the token, or why there can be none.
fn rewritten(
    original: &YaccFile,
    messages: &mut Vec<Diagnostic>,
) -> Result<YaccFile, &'static str> {
    let mut file = original.clone();
    let twins = add_twins(&mut file);
    let is_live = {
        let productive = graph::deriving(&file, |id| !file.is_end(id));
        graph::retain(&mut file, |rule| rule.right.iter().all(|&id| productive[id]));
        productive
    };
    // The parts of a rule that no start rule leads to are kept, as they are in any other file.
    let was_reachable = graph::reachable(original, &original.starts);
    let mut roots: Vec<SymbolId> = (original.rules.values().map(|rule| rule.left))
        .filter(|&id| !was_reachable[id] && original.symbols[id].class == Class::Nonterminal)
        .map(|id| if is_live[id] { id } else { twins[&id] })
        .collect();
    for (index, &start) in original.starts.iter().enumerate() {
        file.starts[index] = match (is_live[start], is_live[twins[&start]]) {
            (true, true) => add_whole(&mut file, start, twins[&start]),
            (true, false) => start,
            (false, true) => twins[&start],
            (false, false) => return Err("every sentence would have to go on after it"),
        };
    }
    roots.extend(&file.starts);
    let reachable = graph::reachable(&file, &roots);
    graph::retain(&mut file, |rule| reachable[rule.left]);
    report_dead_ends(original, &file, &was_reachable, messages);

    merge_cycles(&mut file);
    let cycles = graph::cycles(&graph::lone_derivations(&file));
    if file.symbols.iter().any(|(id, symbol)| symbol.twin_of.is_some() && cycles[id].is_some()) {
        return Err("without it, a rule would derive itself after symbols that can be empty");
    }
    tidy(&mut file);
    Ok(file)
}

/// Gives every rule a twin, most of which match nothing. Returns the twin of each.
fn add_twins(file: &mut YaccFile) -> Map<SymbolId, SymbolId> {
    let fits_after_end = graph::deriving(file, |id| file.is_end(id));
    let mut twins = Map::default();
    for id in file.symbols.ids() {
        if file.symbols[id].is_nonterminal() {
            twins.insert(id, add_relative(file, id, |name| format!("{name}_at_end")));
        }
    }
    let mut rules = IndexVec::default();
    for rule in file.rules.values() {
        rules.push(rule.clone());
        let earliest = rule.right.iter().rposition(|&id| !fits_after_end[id]).unwrap_or(0);
        for (position, id) in rule.right.iter().enumerate().skip(earliest) {
            if file.is_end(*id) || twins.contains_key(id) {
                let right = rule.right[..position].iter().chain(twins.get(id)).copied().collect();
                let (left, role) = (twins[&rule.left], Role::AtEnd);
                rules.push(Rule { left, right, role, precedence: None, ..rule.clone() });
            }
        }
    }
    file.rules = rules;
    twins
}

/// Adds a nonterminal that has the node type of `original`, and a name made from its name.
fn add_relative(file: &mut YaccFile, original: SymbolId, name: fn(&str) -> String) -> SymbolId {
    let symbol = &file.symbols[original];
    let (Spelling::Name(own) | Spelling::Character(own) | Spelling::Text(own)) = &symbol.spelling;
    let spelling = Spelling::Name(name(own));
    file.symbols.push(Symbol { spelling, twin_of: Some(original), ..symbol.clone() })
}

/// Adds the start rule that chooses between `start` and its twin. Its alternatives come first,
/// because Bison accepts as soon as the end of input follows the start rule.
fn add_whole(file: &mut YaccFile, start: SymbolId, twin: SymbolId) -> SymbolId {
    let left = add_relative(file, start, |name| format!("whole_{name}"));
    let span = file.symbols[start].span;
    let choice = |id| Rule { left, right: vec![id], span, role: Role::Whole, ..Rule::default() };
    let choices = [choice(start), choice(twin)];
    file.rules = choices.into_iter().chain(file.rules.values().cloned()).collect();
    left
}

/// Warns of the alternatives that name the end of input and of which nothing is left.
fn report_dead_ends(
    original: &YaccFile,
    file: &YaccFile,
    was_reachable: &Flags,
    messages: &mut Vec<Diagnostic>,
) {
    let kept: Set<_> = file.rules.values().map(|rule| rule.span).collect();
    for rule in original.rules.values() {
        let names_end = rule.right.iter().any(|&id| original.is_end(id));
        if names_end && was_reachable[rule.left] && !kept.contains(&rule.span) {
            messages.push(
                Diagnostic::warning("this alternative is in no sentence, and is left out")
                    .label(rule.span, "another token would have to follow the end of input"),
            );
        }
    }
}

/// `a: b END; b: a END | X` makes two twins that derive each other. Such twins match the same
/// input, so one takes the alternatives of all.
fn merge_cycles(file: &mut YaccFile) {
    let is_unit = |rule: &Rule| rule.role == Role::AtEnd && rule.right.len() == 1;
    let units = graph::edges(file, |rule| if is_unit(rule) { rule.right.clone() } else { vec![] });
    let cycles = graph::cycles(&units);
    rename(file, |id| cycles[id].unwrap_or(id));
    graph::retain(file, |rule| !is_unit(rule) || rule.right != [rule.left]);
}

/// Does away with the new rules and names that turned out not to be needed.
fn tidy(file: &mut YaccFile) {
    let mut uses: Map<SymbolId, usize> = Map::default();
    let symbols = file.rules.values().flat_map(|rule| &rule.right).chain(&file.starts);
    symbols.for_each(|&id| *uses.entry(id).or_default() += 1);
    // Where nothing else uses a start rule or its twin, one rule can have the alternatives of both.
    let choices: Vec<&Rule> = file.rules.values().filter(|rule| rule.role == Role::Whole).collect();
    let mut joined = Map::default();
    for pair in choices.chunks(2).filter(|pair| pair.iter().all(|rule| uses[&rule.right[0]] == 1)) {
        joined.extend([pair[0].left, pair[1].right[0]].map(|id| (id, pair[0].right[0])));
    }
    graph::retain(file, |rule| rule.role != Role::Whole || !joined.contains_key(&rule.left));
    rename(file, |id| joined.get(&id).copied().unwrap_or(id));

    // A twin takes the place of a rule of which nothing else is left.
    let defined: Set<SymbolId> = file.rules.values().map(|rule| rule.left).collect();
    let heir = |(id, symbol): (SymbolId, &Symbol)| {
        symbol.twin_of.filter(|original| !defined.contains(original)).unwrap_or(id)
    };
    let heirs: IndexVec<SymbolId, SymbolId> = file.symbols.iter().map(heir).collect();
    rename(file, |id| heirs[id]);

    // `a: X | X END | X END END` has come to say the same thing three times.
    let key = |rule: &Rule| (rule.left, rule.right.clone());
    let written = file.rules.values().filter(|rule| rule.role == Role::Written);
    let mut seen: Set<_> = written.map(key).collect();
    graph::retain(file, |rule| rule.role == Role::Written || seen.insert(key(rule)));

    let defined: Set<SymbolId> = file.rules.values().map(|rule| rule.left).collect();
    for id in file.symbols.ids() {
        if file.symbols[id].is_nonterminal() && !defined.contains(&id) {
            file.symbols[id].class = Class::Unknown;
        }
    }
    let marks: Set<SymbolId> = file.rules.values().filter_map(|rule| rule.precedence).collect();
    for level in &mut file.levels {
        level.members.retain(|&id| file.symbols[id].class != Class::End || marks.contains(&id));
    }
}

fn rename(file: &mut YaccFile, new: impl Fn(SymbolId) -> SymbolId) {
    for number in file.rules.ids() {
        let rule = &mut file.rules[number];
        rule.right.iter_mut().chain([&mut rule.left]).for_each(|id| *id = new(*id));
    }
    file.starts.iter_mut().for_each(|id| *id = new(*id));
}
