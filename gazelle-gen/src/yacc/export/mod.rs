//! From a compiled grammar to a file for Bison.

mod forks;
mod losses;
mod names;
mod ranks;

use super::cells;
use super::{one_line, write_comments};
use crate::Compiled;
use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, ProductionId, RuleKind, Symbol};
use crate::index::Map;
use crate::syntax::Associativity;
use names::Names;
use ranks::Ranks;

/// A grammar as a file for Bison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// The text of the `.y` file. It has no actions.
    pub text: String,
    /// What yacc cannot say, with its place in the grammar.
    pub warnings: Diagnostics,
}

/// Writes a grammar's productions for Bison, with sugar, templates and `inline` rules expanded.
///
/// Bison's parser then settles every conflict as Gazelle's does, but for those that the warnings
/// name.
pub fn export(compiled: &Compiled) -> Exported {
    let grammar = compiled.grammar();
    let cells = cells::contested(compiled.automaton());
    let mut names = Names::choose(grammar);
    let ranks = Ranks::choose(grammar, &cells, &mut names);
    let order = order(grammar);

    let mut text = String::new();
    write_comments(&mut text, "", &grammar.docs);
    text += "// Exported from a Gazelle grammar.\n\n";
    let split = &compiled.automaton().split;
    if split.core_of.len() > split.cores.cores.len() {
        text += "// LALR(1) could settle this grammar's conflicts in another way.\n";
        text += "%define lr.type ielr\n\n";
    }
    if !compiled.automaton().forks().is_empty() {
        text += "%glr-parser\n\n";
    }
    write_declarations(&mut text, grammar, &names, &ranks);
    text += "\n%%\n";
    write_rules(&mut text, grammar, &names, &ranks, &order, &forks::dynamic_precedences(compiled));
    let mut warnings = losses::find(grammar, &cells, &ranks, &order);
    warnings.extend(forks::losses(compiled));
    Exported { text, warnings: Diagnostics::new(grammar.source(), warnings) }
}

/// The earliest rule wins in yacc, so those with `@prefer` come first.
fn order(grammar: &Grammar) -> Vec<ProductionId> {
    let productions = grammar.productions();
    let is_goal = |id: ProductionId| grammar.rules[productions[id].rule].kind == RuleKind::Goal;
    let mut order: Vec<ProductionId> = productions.ids().filter(|&id| !is_goal(id)).collect();
    order.sort_by_key(|&id| !productions[id].prefer);
    order
}

fn write_declarations(text: &mut String, grammar: &Grammar, names: &Names, ranks: &Ranks) {
    if grammar.terminals.values().any(|terminal| terminal.has_value) {
        *text += "%union { void *value; }\n\n";
    }
    for (id, terminal) in grammar.declared_terminals() {
        write_comments(text, "", &terminal.docs);
        *text += if terminal.has_value { "%token <value> " } else { "%token " };
        *text += names.of(Symbol::Terminal(id));
        if let Some(alias) = names.alias(id) {
            *text += &format!(" {alias}");
        }
        // An alias says all that there is to say of a single, plain literal.
        let alias = names.alias(id).and(terminal.literal()).map(|it| crate::syntax::quote(it, '"'));
        if let Some(spellings) = terminal.show_spellings().filter(|it| Some(it) != alias.as_ref()) {
            *text += &format!(" // {}", one_line(&spellings));
        }
        text.push('\n');
    }
    if let Some(name) = &ranks.nothing {
        *text += &format!("%token {name} // For `%prec` alone: it has no precedence.\n");
    }
    for skip in grammar.lexicon.skips() {
        *text += &format!("// The lexer skips {}\n", one_line(&skip));
    }
    for fragment in &grammar.lexicon.fragments {
        let pattern = one_line(&fragment.pattern.to_string());
        *text += &format!("// In those patterns, (?&{}) is {pattern}\n", fragment.name.text);
    }
    if !ranks.lines.is_empty() {
        text.push('\n');
    }
    for line in &ranks.lines {
        let directive = match line.associativity {
            Associativity::Unspecified => "precedence",
            other => other.keyword(),
        };
        *text += &format!("%{directive} {}\n", line.members.join(" "));
    }
    let starts: Vec<&str> =
        grammar.starts.iter().map(|start| names.of(Symbol::Rule(start.rule))).collect();
    *text += &format!("\n%start {}\n", starts.join(" "));
}

fn write_rules(
    text: &mut String,
    grammar: &Grammar,
    names: &Names,
    ranks: &Ranks,
    order: &[ProductionId],
    dynamic_precedences: &Map<ProductionId, usize>,
) {
    let productions = grammar.productions();
    for run in order.chunk_by(|&a, &b| productions[a].rule == productions[b].rule) {
        let id = productions[run[0]].rule;
        let (rule, name) = (&grammar.rules[id], names.of(Symbol::Rule(id)));
        text.push('\n');
        write_comments(text, "", &rule.docs);
        if rule.name != name {
            write_comments(text, "", std::slice::from_ref(&rule.name));
        }
        *text += &format!("{name}\n");
        for (index, &id) in run.iter().enumerate() {
            let production = &productions[id];
            write_comments(text, "  ", &grammar.alternatives[production.alternative()].docs);
            *text += if index == 0 { "  :" } else { "  |" };
            if production.symbols.is_empty() {
                *text += " %empty";
            }
            for &symbol in &production.symbols {
                *text += &format!(" {}", names.mention(symbol));
            }
            if let Some(mark) = &ranks.marks[id] {
                *text += &format!(" %prec {mark}");
            }
            if let Some(number) = dynamic_precedences.get(&id) {
                *text += &format!(" %dprec {number}");
            }
            text.push('\n');
        }
        *text += "  ;\n";
    }
}
