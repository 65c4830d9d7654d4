//! Compresses the lexer's DFA for a generated module.
//!
//! Each state gets a row that lists ranges of bytes, with the state that each range leads to.
//! Keywords would make those rows long: the state after the `i` of `if` has to list every letter,
//! digit and underscore, although it treats all but `f` as the state inside a name does. So a state
//! can name another as its *base*, and list only the bytes on which the two differ.
//!
//! The runtime's `format2::LexerTables` describes the layout.

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{self, Match};

use super::cell;
use crate::automaton::{Dfa, StateId};
use crate::index::IndexVec;
use crate::lexer::LexerDfa;

/// The arrays that `format2::LexerTables::new` takes.
pub(crate) struct LexerTables {
    pub matches: Vec<u32>,
    pub bases: Vec<u32>,
    pub row_starts: Vec<u32>,
    pub last_bytes: Vec<u32>,
    pub targets: Vec<u32>,
    /// The rules of a modal lexer.
    pub rules: Option<LoadedRules>,
}

/// The number of the state in which no match can continue. As a base, it means that there is none.
const DEAD: u32 = 0;
/// The target that sends a byte on to the base. It is also the number of the start state.
const AS_BASE: u32 = format2::LexerTables::AS_BASE as u32;

/// The last byte of a range, and the number of the state that the range leads to.
type Range = (u8, u32);

pub(crate) fn lexer_tables(lexer: &LexerDfa) -> LexerTables {
    let (dfa, start) = (&lexer.dfa, lexer.dfa.starts[0]);
    // The start must be state 1, but as a target that number means `AS_BASE`. So if some edge leads
    // back to the start, the start is listed a second time, and edges lead to that copy.
    let is_entered_again =
        dfa.states().any(|state| dfa.edges(state).iter().any(|edge| edge.target == start));
    let others = dfa.states().filter(|&state| state != start || is_entered_again);
    let order: Vec<StateId> = [start].into_iter().chain(others).collect();
    let mut numbers = IndexVec::filled(dfa.len(), DEAD);
    order.iter().zip(1..).for_each(|(&state, number)| numbers[state] = number);

    // Each label of the DFA is a range of bytes, and the labels are in the order of the bytes.
    let last_bytes: Vec<u8> = (0..=u8::MAX)
        .filter(|&byte| byte == u8::MAX || lexer.label(byte) != lexer.label(byte + 1))
        .collect();
    let targets = |state: StateId| {
        let mut targets = vec![DEAD; last_bytes.len()];
        dfa.edges(state).iter().for_each(|edge| targets[edge.label.index()] = numbers[edge.target]);
        targets
    };
    let loops: IndexVec<StateId, bool> = dfa
        .states()
        .map(|state| dfa.edges(state).iter().any(|edge| edge.target == state))
        .collect();

    // The tables begin with the dead state, which matches nothing and has an empty row.
    let mut tables = LexerTables {
        matches: vec![cell(Match::None.encode())],
        bases: vec![DEAD],
        row_starts: vec![0, 0],
        last_bytes: Vec::new(),
        targets: Vec::new(),
        rules: lexer.numbered_rules(|state| numbers[state]),
    };
    let of_dead = vec![DEAD; last_bytes.len()];
    for &state in &order {
        // Write the row both without a base and with one, and use the base only if it is shorter
        // so.
        let own = targets(state);
        let alone = (DEAD, ranges(&own, &of_dead, &last_bytes));
        let based = possible_base(dfa, state, &loops)
            .map(|base| (numbers[base], ranges(&own, &targets(base), &last_bytes)));
        let (base, row) = based.filter(|(_, row)| row.len() < alone.1.len()).unwrap_or(alone);
        tables.matches.push(cell(lexer.matches[state].encode()));
        tables.bases.push(base);
        tables.last_bytes.extend(row.iter().map(|&(last, _)| u32::from(last)));
        tables.targets.extend(row.iter().map(|&(_, target)| target));
        tables.row_starts.push(cell(tables.targets.len()));
    }
    tables
}

/// Proposes a base for `state`: among the states that have an edge to themselves, such as the one
/// inside a name, the one that most of `state`'s edges lead to.
///
/// A state that has an edge to itself gets no base. So a base never has a base of its own, and the
/// runtime looks at two rows at the most.
fn possible_base(dfa: &Dfa, state: StateId, loops: &IndexVec<StateId, bool>) -> Option<StateId> {
    let targets = dfa.edges(state).iter().map(|edge| edge.target);
    let mut looping: Vec<StateId> = targets.filter(|&to| loops[to] && !loops[state]).collect();
    looping.sort_unstable();
    looping.chunk_by(PartialEq::eq).max_by_key(|same| same.len()).map(|same| same[0])
}

/// Builds the row of a state. For each label, `own` has the state's target, `of_base` has the
/// target of its base, and `last_bytes` has the label's last byte.
fn ranges(own: &[u32], of_base: &[u32], last_bytes: &[u8]) -> Vec<Range> {
    let mut row: Vec<Range> = Vec::new();
    // If there is no base, `AS_BASE` and `DEAD` have the same effect, and `DEAD` is easier to read.
    let as_base = if of_base.iter().all(|&target| target == DEAD) { DEAD } else { AS_BASE };
    // Each time round, `row` covers all earlier labels. Its last range is extended if that gives
    // this label the right target too, whether directly or through the base.
    for ((&target, &inherited), &last) in own.iter().zip(of_base).zip(last_bytes) {
        match row.last_mut() {
            Some(open) if open.1 == target || (open.1 == as_base && target == inherited) => {
                open.0 = last;
            }
            _ if target == inherited => row.push((last, as_base)),
            _ => row.push((last, target)),
        }
    }
    // Bytes after the last range go to the base in any case.
    row.pop_if(|&mut (_, target)| target == as_base);
    row
}
