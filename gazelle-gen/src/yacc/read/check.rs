//! Finds undefined and unused symbols, and drops the useless rules that Gazelle would refuse.

use crate::diagnostic::listed;
use crate::diagnostic::{Diagnostic, closest, has_errors};
use crate::index::Set;
use crate::limits;
use crate::yacc::graph;
use crate::yacc::model::{Class, Rule, Spelling, SymbolId, YaccFile};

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
        report_unused_tokens(file, messages);
        drop_unproductive(file, messages);
        drop_unreachable_cycles(file, messages);
    }
}

/// A level that stands in a rule is a token after all.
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
            Class::Level => file.symbols[id].class = Class::Token,
            _ => {}
        }
    }
}

fn drop_unproductive(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let productive = graph::deriving(file, |_| true);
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

    drop_users(file, |id| !productive[id]);
}

/// Drops the alternatives that hold a symbol that `is_gone`, with their mid-rule actions.
fn drop_users(file: &mut YaccFile, is_gone: impl Fn(SymbolId) -> bool) {
    let is_sound = |rule: &Rule| !is_gone(rule.left) && !rule.right.iter().any(|&id| is_gone(id));
    let dropped = file.rules.values().filter(|rule| !is_sound(rule));
    let orphans: Set<SymbolId> = (dropped.flat_map(|rule| rule.right.iter().copied()))
        .filter(|&id| file.symbols[id].class == Class::MidRule)
        .collect();
    graph::retain(file, |rule| is_sound(rule) && !orphans.contains(&rule.left));
}

/// Bison ignores the rules that no start rule leads to, but Gazelle refuses a cycle even there.
fn drop_unreachable_cycles(file: &mut YaccFile, messages: &mut Vec<Diagnostic>) {
    let reachable = graph::reachable(file, &file.starts);
    let cycles = graph::cycles(&graph::lone_derivations(file));
    for id in file.symbols.ids().filter(|&id| !reachable[id] && cycles[id] == Some(id)) {
        let rule = &file.symbols[id];
        let message = format!("rule {} derives itself, and is left out", rule.spelling);
        messages.push(
            Diagnostic::warning(message)
                .label(rule.span, "no start rule leads here")
                .note("so are the other rules of the cycle, and every alternative that uses one"),
        );
    }
    drop_users(file, |id| !reachable[id] && cycles[id].is_some());
    let productive = graph::deriving(file, |_| true);
    drop_users(file, |id| !productive[id]);
}

fn report_unused_tokens(file: &YaccFile, messages: &mut Vec<Diagnostic>) {
    let mentions = file.rules.values().flat_map(|rule| rule.right.iter().chain(&rule.precedence));
    let used: Set<SymbolId> = mentions.copied().collect();
    let unused: Vec<_> = (file.symbols.iter())
        .filter(|(id, symbol)| symbol.class == Class::Token && !used.contains(id))
        .map(|(_, symbol)| symbol)
        .collect();
    let names = listed(unused.iter().map(|symbol| symbol.spelling.to_string()));
    let message = match unused.len() {
        0 => return,
        1 => format!("token {names} is in no rule"),
        count => format!("{count} tokens are in no rule: {names}"),
    };
    messages.push(Diagnostic::warning(message).at(unused[0].span).help(
        "remove what you do not need from the imported grammar, or start its name with `_` there",
    ));
}
