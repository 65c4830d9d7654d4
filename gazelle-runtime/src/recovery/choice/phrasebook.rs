//! What can be inserted, and the short phrases of the grammar that lead up to each terminal.
//!
//! In a language with `"if" expr ":" block`, a stray `:` fits after the phrase `if NAME`. A search
//! that tries every token in turn takes too long to find phrases of more than two or three tokens,
//! so they are read off the productions instead.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};

use crate::engine::{Lookup, ProductionId, Symbol, Table, TerminalId, Token};
use crate::error::Item;
use crate::recovery::shortest::Shortest;

const LONGEST_PHRASE: usize = 6;
const MOST_PHRASES: usize = 64;
/// The pairs of a rule and a phrase that are looked at for one terminal.
const MOST_VISITS: usize = 400;

/// All but the insertable tokens is worked out when it is first needed.
#[derive(Default)]
pub(in crate::recovery) struct Phrasebook {
    insertable: Vec<Token>,
    shortest: Option<Shortest>,
    /// By symbol: the items that have it next.
    uses: Vec<Vec<Item>>,
    phrases: BTreeMap<TerminalId, Vec<Vec<Token>>>,
}

impl Phrasebook {
    pub fn set_insertable(&mut self, insertable: Vec<Token>) {
        if insertable != self.insertable {
            *self = Self { insertable, ..Self::default() };
        }
    }

    pub fn insertable(&self) -> &[Token] {
        &self.insertable
    }

    pub fn shortest(&mut self, table: &dyn Table) -> &Shortest {
        self.shortest.get_or_insert_with(|| Shortest::new(table, self.insertable.iter().copied()))
    }

    /// The phrases with which some rule can begin, and after which `terminal` comes.
    pub fn phrases(&mut self, table: &dyn Table, terminal: TerminalId) -> &[Vec<Token>] {
        if !self.phrases.contains_key(&terminal) {
            let phrases = self.find_phrases(table, terminal);
            self.phrases.insert(terminal, phrases);
        }
        &self.phrases[&terminal]
    }

    /// Goes outwards from the terminal, through the rules that hold it.
    fn find_phrases(&mut self, table: &dyn Table, terminal: TerminalId) -> Vec<Vec<Token>> {
        self.shortest(table);
        if self.uses.is_empty() {
            self.uses = uses(table);
        }
        let Some(shortest) = &self.shortest else { return Vec::new() };
        let mut phrases: Vec<Vec<Token>> = vec![Vec::new()];
        // Each entry says that a symbol can begin with the phrase of that index and the terminal,
        // and how many productions have added to that phrase. Those with the fewest go first.
        let mut pending = BTreeSet::from([(0, 0, Symbol::Terminal(terminal))]);
        let mut visited = BTreeSet::new();
        while let Some((parts, index, symbol)) = pending.pop_first() {
            for &Item { production, dot } in &self.uses[table.symbol_number(symbol)] {
                let before = || (0..dot).map(|position| table.symbol(production, position));
                let mut next = (parts, index, Symbol::Rule(table.rule(production)));
                let room = LONGEST_PHRASE - phrases[index].len();
                match shortest.length(before()).filter(|&length| length <= room) {
                    None => continue,
                    Some(0) => {}
                    Some(_) => {
                        let mut phrase = shortest.text(table, before()).unwrap_or_default();
                        phrase.extend(&phrases[index]);
                        let known = phrases.iter().position(|other| *other == phrase);
                        if known.is_none() && phrases.len() > MOST_PHRASES {
                            continue;
                        }
                        next = (parts + 1, known.unwrap_or(phrases.len()), next.2);
                        phrases.extend(known.is_none().then_some(phrase));
                    }
                }
                if next.0 < 2 && visited.len() < MOST_VISITS && visited.insert((next.1, next.2)) {
                    pending.insert(next);
                }
            }
        }
        phrases.split_off(1)
    }
}

fn uses(table: &dyn Table) -> Vec<Vec<Item>> {
    let mut uses = vec![Vec::new(); table.terminal_count() + table.rule_count()];
    for production in (0..table.production_count()).map(ProductionId::new) {
        for (dot, symbol) in table.rest(Item { production, dot: 0 }).enumerate() {
            uses[table.symbol_number(symbol)].push(Item { production, dot });
        }
    }
    uses
}
