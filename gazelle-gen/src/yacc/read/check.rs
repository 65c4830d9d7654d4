//! Finds undefined symbols, and drops the rules that match nothing, as Bison does.

use crate::diagnostic::{Diagnostic, closest, has_errors};
use crate::index::{IndexVec, Set};
use crate::limits;
use crate::yacc::model::{Class, Rule, RuleNumber, Spelling, SymbolId, YaccFile};

pub(super) fn check(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let mut seen = Set::default();
    file.starts.retain(|&start| seen.insert(start));
    settle_classes(file, messages);
    for start in file.starts.iter().map(|&id| &file.symbols[id]).filter(|start| start.is_terminal())
    {
        let message = format!("{} is a token, but `%start` needs a rule", start.spelling);
        messages.push(Diagnostic::error(message).at(start.span));
    }
    if !has_errors(messages) {
        drop_unproductive(file, messages);
    }
}

/// A level that stands in a rule is a token after all, and so is the end of input.
fn settle_classes(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let mut undefined = 0;
    let mut seen = Set::default();
    let used = file.rules.values().flat_map(|rule| &rule.right).chain(&file.starts);
    for &id in used.filter(|&&id| seen.insert(id)) {
        let symbol = &file.symbols[id];
        match symbol.class {
            Class::Unknown if undefined < limits::ERRORS => {
                undefined += 1;
                let Spelling::Name(name) = &symbol.spelling else { continue };
                let known = file.symbols.values().filter_map(|other| match &other.spelling {
                    Spelling::Name(name) if other.class != Class::Unknown => Some(name.as_str()),
                    _ => None,
                });
                let error = Diagnostic::error(format!("`{name}` is no token, and has no rule"))
                    .at(symbol.span);
                messages.push(match closest(name, known) {
                    None => error.help(format!("if it is a token, declare it: `%token {name}`")),
                    near => error.suggest(near),
                });
            }
            Class::End => {
                let message = format!("a rule uses {}, the end of input", symbol.spelling);
                messages.push(
                    Diagnostic::warning(message)
                        .at(symbol.span)
                        .note("in Gazelle it is an ordinary terminal: push it before `finish`"),
                );
                file.symbols[id].class = Class::Token;
            }
            Class::Level => file.symbols[id].class = Class::Token,
            _ => {}
        }
    }
}

fn drop_unproductive(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let productive = productive(file);
    for (id, symbol) in file.symbols.iter() {
        if productive[id] || symbol.class != Class::Nonterminal {
            continue;
        }
        let name = &symbol.spelling;
        let message = if file.starts.contains(&id) {
            Diagnostic::error(format!("the start rule {name} matches nothing"))
        } else {
            Diagnostic::warning(format!("rule {name} matches nothing, and is left out"))
                .note("so is every alternative that uses it")
        };
        messages.push(message.label(symbol.span, "it has no alternative that comes to an end"));
    }

    let is_sound = |rule: &Rule| rule.right.iter().all(|&id| productive[id]);
    let dropped = file.rules.values().filter(|rule| !is_sound(rule));
    let orphans: Set<SymbolId> = (dropped.flat_map(|rule| rule.right.iter().copied()))
        .filter(|&id| file.symbols[id].class == Class::MidRule)
        .collect();
    let mut kept = IndexVec::default();
    for number in file.rules.ids() {
        let rule = std::mem::take(&mut file.rules[number]);
        if is_sound(&rule) && !orphans.contains(&rule.left) {
            kept.push(rule);
        }
    }
    file.rules = kept;
}

/// Whether each symbol derives some string of tokens.
fn productive(file: &YaccFile) -> IndexVec<SymbolId, bool> {
    let mut users: IndexVec<SymbolId, Vec<RuleNumber>> =
        IndexVec::filled(file.symbols.len(), Vec::new());
    let mut unproven: IndexVec<RuleNumber, usize> =
        file.rules.values().map(|rule| rule.right.len()).collect();
    let mut proven: Vec<SymbolId> =
        file.symbols.ids().filter(|&id| file.symbols[id].is_terminal()).collect();
    for (number, rule) in file.rules.iter() {
        rule.right.iter().for_each(|&id| users[id].push(number));
        proven.extend(rule.right.is_empty().then_some(rule.left));
    }
    let mut productive = IndexVec::filled(file.symbols.len(), false);
    while let Some(id) = proven.pop() {
        if !std::mem::replace(&mut productive[id], true) {
            for &user in &users[id] {
                unproven[user] -= 1;
                proven.extend((unproven[user] == 0).then_some(file.rules[user].left));
            }
        }
    }
    productive
}
