//! Names and aliases that Bison accepts.

use crate::grammar::names::{Numbering, snake};
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol, TerminalId};
use crate::index::IndexVec;
use crate::syntax::{self, ListForm};

/// The names that Bison declares itself.
const RESERVED: [&str; 5] = ["YYACCEPT", "YYEMPTY", "YYEOF", "YYUNDEF", "YYerror"];

pub(super) struct Names {
    terminals: IndexVec<TerminalId, String>,
    /// With their quotes.
    aliases: IndexVec<TerminalId, Option<String>>,
    rules: IndexVec<RuleId, String>,
    taken: Numbering,
}

impl Names {
    pub fn choose(grammar: &Grammar) -> Self {
        let mut taken = Numbering::default();
        RESERVED.iter().for_each(|name| _ = taken.claim(name));
        // Every name that can stay is claimed before any is made up.
        let mut keep =
            |name: &str| (syntax::is_name(name) && taken.claim(name)).then(|| name.to_string());
        let terminals: Vec<_> = grammar.terminals.values().map(|it| keep(&it.name)).collect();
        let rules: Vec<_> = grammar.rules.values().map(|it| keep(&it.name)).collect();

        let terminals = (terminals.into_iter().zip(grammar.terminals.values()))
            .map(|(kept, terminal)| kept.unwrap_or_else(|| taken.unique(&terminal.name)))
            .collect();
        let rules = rules.into_iter().zip(grammar.rules.values()).map(|(kept, rule)| {
            let suffix = match rule.kind {
                RuleKind::Written | RuleKind::Goal => "",
                RuleKind::Optional(_) => "_opt",
                RuleKind::Star(_) => "_star",
                RuleKind::Plus(_) => "_plus",
                RuleKind::Separated(..) => "_list",
                RuleKind::List(_, _, ListForm::Star) => "_list_opt",
                RuleKind::List(_, _, ListForm::Trailing) => "_trailing",
                RuleKind::List(_, _, ListForm::StarTrailing) => "_trailing_opt",
                RuleKind::Group(_) => "_group",
            };
            kept.unwrap_or_else(|| taken.unique(&(snake(&rule.stem) + suffix)))
        });
        let rules = rules.collect();
        // Terminals of different modes may share a literal, but no two can have one alias.
        let mut used = crate::index::Set::default();
        let literals =
            grammar.terminals.values().map(|it| it.literal().filter(|&it| used.insert(it)));
        let aliases = literals.map(|literal| literal.and_then(alias)).collect();
        Self { terminals, aliases, rules, taken }
    }

    /// A name like `wanted` that nothing else has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.taken.unique(wanted)
    }

    pub fn of(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal],
            Symbol::Rule(rule) => &self.rules[rule],
        }
    }

    pub fn alias(&self, terminal: TerminalId) -> Option<&str> {
        self.aliases[terminal].as_deref()
    }

    /// A symbol as rules and precedence lines write it.
    pub fn mention(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => self.alias(terminal).unwrap_or(self.of(symbol)),
            Symbol::Rule(_) => self.of(symbol),
        }
    }
}

/// `text` as a string of C. Bison takes none with a null character in it.
fn alias(text: &str) -> Option<String> {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\0' => return None,
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if character.is_ascii_control() => {
                quoted += &format!("\\{:03o}", u32::from(character))
            }
            _ => quoted.push(character),
        }
    }
    Some(quoted + "\"")
}
