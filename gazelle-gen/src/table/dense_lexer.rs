//! Builds the lexer's tables for a grammar that is loaded at run time.
//!
//! Such a lexer has no generated code to make it fast, so its tables favour speed over size. All
//! rows lie in one array, and a state is known by the offset of its row. Offset 0 is the dead
//! state. Bytes that every state treats alike form a class, and the classes are numbered from 1. So
//! the next state is simply `rows[state + classes[byte]]`:
//!
//! ```text
//! rows[state - 1]       the state's bit in `Loops`, only if it has one
//! rows[state]           what matches if the token ends in this state
//! rows[state + class]   the offset of the state that a byte of this class leads to
//! ```

use gazelle_runtime::dynamic::{LoadedLexer, LoadedRules};

use super::cell;
use crate::automaton::{Label, StateId};
use crate::index::{IndexVec, Map};
use crate::lexer::LexerDfa;

/// Whether a byte starts a character or continues one. Text is valid UTF-8, so each state only ever
/// sees one kind of byte, and its row needs cells for that kind alone.
#[derive(Clone, Copy, PartialEq)]
enum ByteKind {
    First,
    Continuation,
}

impl ByteKind {
    fn of(byte: u8) -> Self {
        // In UTF-8, the bytes that continue a character are those of the form `10xxxxxx`.
        if byte & 0xc0 == 0x80 { Self::Continuation } else { Self::First }
    }
}

pub(super) fn dense_lexer(lexer: &LexerDfa) -> (LoadedLexer, LoadedRules) {
    let dfa = &lexer.dfa;
    let label = |byte: u8| lexer.label(byte);
    let mut columns: IndexVec<Label, Vec<(StateId, StateId)>> =
        IndexVec::filled(label(u8::MAX).index() + 1, Vec::new());
    for state in dfa.states() {
        dfa.edges(state).iter().for_each(|edge| columns[edge.label].push((state, edge.target)));
    }

    // Two bytes of one kind are in the same class if their labels have the same column of edges.
    // For each kind, `cells_by_kind` lists one label from each of its classes.
    let mut classes = [0; 256];
    let cells_by_kind = [ByteKind::First, ByteKind::Continuation].map(|kind| {
        let (mut cells, mut known) = (Vec::new(), Map::default());
        for byte in (0..=u8::MAX).filter(|&byte| ByteKind::of(byte) == kind) {
            classes[usize::from(byte)] = *known.entry(&columns[label(byte)]).or_insert_with(|| {
                cells.push(label(byte));
                cells.len() as u8
            });
        }
        cells
    });
    let cells = |state: StateId| {
        let within_character = dfa
            .edges(state)
            .first()
            .is_some_and(|edge| (label(0x80)..=label(0xbf)).contains(&edge.label));
        &cells_by_kind[usize::from(within_character)]
    };

    let loops = Loops::new(lexer);
    let section = |state: StateId| {
        let is_looping = loops.bits[state].is_some();
        let is_closed = dfa.edges(state).iter().all(|edge| is_looping && edge.target == state);
        match (is_looping, is_closed) {
            (false, false) => Section::Open,
            (true, false) => Section::Looping,
            (true, true) => Section::LoopingAndClosed,
            (false, true) => Section::Closed,
        }
    };
    let mut order: Vec<StateId> = dfa.states().collect();
    order.sort_by_cached_key(|&state| section(state));
    // Lay the rows out first, because a cell holds the offset of its target.
    let (mut offsets, mut end) = (IndexVec::filled(order.len(), 0), 1);
    for &state in &order {
        offsets[state] = end + usize::from(loops.bits[state].is_some());
        end = offsets[state] + 1 + cells(state).len();
    }
    let start_of = |wanted: Section| {
        order.iter().find(|&&state| section(state) >= wanted).map_or(end, |&state| offsets[state])
    };

    let mut rows = vec![0];
    for &state in &order {
        rows.extend(loops.bits[state].map(u32::from));
        rows.push(cell(lexer.matches[state].encode()));
        rows.extend(
            cells(state)
                .iter()
                .map(|&label| dfa.target(state, label).map_or(0, |target| cell(offsets[target]))),
        );
    }
    let tables = LoadedLexer {
        classes,
        start: offsets[dfa.starts[0]],
        looping: start_of(Section::Looping)..start_of(Section::Closed),
        loops: loops.by_byte,
        first_closed: start_of(Section::LoopingAndClosed),
        rows,
    };
    let rules = lexer.numbered_rules(|state| cell(offsets[state]));
    (tables, rules.unwrap_or_default())
}

/// The rows are sorted into these sections, so that the runtime can tell what kind of state it is
/// in by comparing offsets. A state is *looping* if it has a bit in [`Loops`]. It is *closed* if it
/// has no edges, or if it is looping and has no edges to other states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Open,
    Looping,
    LoopingAndClosed,
    Closed,
}

/// The sets of bytes on which a state leads back to itself, such as the letters and digits inside a
/// name. Each set has one bit, with which the runtime passes over a run of such bytes in a tight
/// loop.
struct Loops {
    /// For each state, a mask with the bit of its set, if the set has one.
    bits: IndexVec<StateId, Option<u8>>,
    /// For each byte, the bits of all the sets that contain it.
    by_byte: [u8; 256],
}

impl Loops {
    /// There are only eight bits. States are numbered in breadth-first order, so the bits go to the
    /// sets that are nearest to the start.
    fn new(lexer: &LexerDfa) -> Self {
        let dfa = &lexer.dfa;
        let mut loops =
            Self { bits: IndexVec::filled(lexer.matches.len(), None), by_byte: [0; 256] };
        let mut sets: Vec<Vec<Label>> = Vec::new();
        for state in dfa.states() {
            let edges = dfa.edges(state).iter();
            let set: Vec<Label> =
                edges.filter(|edge| edge.target == state).map(|edge| edge.label).collect();
            if !set.is_empty() && !sets.contains(&set) && sets.len() < u8::BITS as usize {
                sets.push(set.clone());
            }
            loops.bits[state] = sets.iter().position(|known| *known == set).map(|bit| 1 << bit);
        }
        for (bits, &class) in loops.by_byte.iter_mut().zip(&lexer.class_of) {
            let holds = |set: &Vec<Label>| set.contains(&Label::new(class.into()));
            *bits = sets.iter().enumerate().map(|(bit, set)| u8::from(holds(set)) << bit).sum();
        }
        loops
    }
}
