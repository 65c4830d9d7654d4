//! Precedence declarations and `%prec` marks that settle conflicts as the grammar does.
//!
//! A `reduce` terminal gets the lowest precedence of all, and a `shift` terminal the highest. Yacc
//! compares only where the rule has one too, so a rule without gets a level just above the lowest:
//! it then still loses to every ordinary token, as it does in an unresolved conflict.

use std::collections::BTreeSet;

use super::names::Names;
use crate::grammar::{Grammar, LevelId, ProductionId, ProductionPrecedence, Symbol, TerminalId};
use crate::index::{IndexVec, Map};
use crate::lr::resolve::Rank;
use crate::syntax::{Associativity, Modifier};
use crate::yacc::cells::Cell;

pub(super) struct Line {
    pub associativity: Associativity,
    pub members: Vec<String>,
}

#[derive(Default)]
pub(super) struct Ranks {
    /// Loosest first.
    pub lines: Vec<Line>,
    /// What follows `%prec`.
    pub marks: IndexVec<ProductionId, Option<String>>,
    /// A token without precedence, if some `%prec` needs one.
    pub nothing: Option<String>,
    /// The precedence that yacc gives each terminal.
    pub terminals: IndexVec<TerminalId, Option<Rank>>,
    /// The precedence that yacc gives each production.
    pub productions: IndexVec<ProductionId, Option<Rank>>,
}

/// A member of a precedence line.
type Member = (String, Rank);

impl Ranks {
    pub fn choose(grammar: &Grammar, cells: &BTreeSet<Cell>, names: &mut Names) -> Self {
        // The productions whose precedence is ever compared, with whether they meet a modifier.
        let mut compared: Map<ProductionId, bool> = Map::default();
        for cell in cells.iter().filter(|cell| cell.can_shift) {
            for &production in &cell.reductions {
                *compared.entry(production).or_default() |= is_forced(grammar, cell.terminal);
            }
        }
        let mut ranks =
            Self { terminals: IndexVec::filled(grammar.terminals.len(), None), ..Self::default() };
        ranks.add_forced(grammar, names, Modifier::Reduce);
        let needs_floor =
            compared.iter().any(|(&id, &is_forced)| is_forced && level(grammar, id).is_none());
        let floor = needs_floor.then(|| {
            ranks
                .lines
                .push(Line { associativity: Associativity::Unspecified, members: Vec::new() });
            ranks.add_member(names.fresh("UNRANKED"))
        });
        let levels = ranks.add_levels(grammar, names);
        ranks.add_forced(grammar, names, Modifier::Shift);

        for (id, production) in grammar.productions.iter() {
            let wanted = match level(grammar, id) {
                Some(level) => levels.get(&level),
                None => floor.as_ref().filter(|_| compared.get(&id) == Some(&true)),
            };
            let by_default = production.symbols.iter().rev().find_map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => Some(ranks.terminals[terminal]),
                Symbol::Rule(_) => None,
            });
            let (rank, by_default) = (wanted.map(|&(_, rank)| rank), by_default.flatten());
            let mark = match wanted {
                _ if rank == by_default || !compared.contains_key(&id) => None,
                Some((name, _)) => Some(name.clone()),
                None => {
                    Some(ranks.nothing.get_or_insert_with(|| names.fresh("NO_PRECEDENCE")).clone())
                }
            };
            ranks.productions.push(if mark.is_some() { rank } else { by_default });
            ranks.marks.push(mark);
        }
        ranks
    }

    /// Adds to the last line.
    fn add_member(&mut self, name: String) -> Member {
        let level = self.lines.len() - 1;
        self.lines[level].members.push(name.clone());
        (name, Rank { level, associativity: self.lines[level].associativity })
    }

    /// Adds a line for the terminals with this modifier.
    fn add_forced(&mut self, grammar: &Grammar, names: &Names, modifier: Modifier) {
        let forced = grammar.terminals.ids().filter(|&id| grammar.has_modifier(id, modifier));
        for (index, id) in forced.enumerate() {
            if index == 0 {
                self.lines
                    .push(Line { associativity: Associativity::Unspecified, members: Vec::new() });
            }
            self.terminals[id] =
                Some(self.add_member(names.mention(Symbol::Terminal(id)).into()).1);
        }
    }

    /// Adds the lines of the `precedence` block, in the order of their numbers.
    fn add_levels(&mut self, grammar: &Grammar, names: &mut Names) -> Map<LevelId, Member> {
        let owners: Map<LevelId, TerminalId> = grammar
            .terminals
            .iter()
            .filter_map(|(id, terminal)| Some((terminal.level?, id)))
            .collect();
        let key =
            |id: &LevelId| (grammar.levels[*id].number, grammar.levels[*id].associativity as u8);
        let mut order: Vec<LevelId> = grammar.levels.ids().collect();
        order.sort_by_key(key);
        let mut members = Map::default();
        for line in order.chunk_by(|a, b| key(a) == key(b)) {
            let associativity = grammar.levels[line[0]].associativity;
            self.lines.push(Line { associativity, members: Vec::new() });
            for &level in line {
                let member = match owners.get(&level) {
                    None => self.add_member(names.fresh(&grammar.levels[level].shown)),
                    // The terminal is on another line, but its rules still take this level.
                    Some(&owner) if is_forced(grammar, owner) => self.add_member(
                        names.fresh(&format!("{}_LEVEL", grammar.terminals[owner].name)),
                    ),
                    Some(&owner) => {
                        let member = self.add_member(names.mention(Symbol::Terminal(owner)).into());
                        self.terminals[owner] = Some(member.1);
                        member
                    }
                };
                members.insert(level, member);
            }
        }
        members
    }
}

fn is_forced(grammar: &Grammar, terminal: TerminalId) -> bool {
    matches!(grammar.terminals[terminal].modifier, Some(Modifier::Shift | Modifier::Reduce))
}

fn level(grammar: &Grammar, production: ProductionId) -> Option<LevelId> {
    match grammar.productions[production].precedence? {
        ProductionPrecedence::Static(level) => Some(level),
        ProductionPrecedence::Carrier(_) => None,
    }
}
