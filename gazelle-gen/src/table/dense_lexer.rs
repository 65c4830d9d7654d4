//! The lexer's tables for a grammar that is loaded at run time. It has no generated code to be its
//! fast path, so its rows are dense: each byte takes one look-up.

use gazelle_runtime::dynamic::{LoadedLexer, LoadedRules};

use super::cell;
use crate::automaton::{Label, StateId};
use crate::index::{IndexVec, Map};
use crate::lexer::LexerDfa;

/// Text is valid UTF-8, so a state sees bytes of only one of these kinds.
#[derive(Clone, Copy, PartialEq)]
enum ByteKind {
    First,
    Continuation,
}

impl ByteKind {
    fn of(byte: u8) -> Self {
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

    // Bytes that every state treats alike share a cell. Each kind has one label for each of its cells.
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

/// The order of the rows, which lets the runtime tell a state's kind from its offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Open,
    Looping,
    LoopingAndClosed,
    Closed,
}

/// A bit for each set of bytes on which a state stays as it is.
struct Loops {
    bits: IndexVec<StateId, Option<u8>>,
    by_byte: [u8; 256],
}

impl Loops {
    /// There are eight bits. States are numbered breadth first, so the sets nearest the start get them.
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
