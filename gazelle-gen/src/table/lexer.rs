//! The lexer's tables.

use gazelle_runtime::dynamic::LoadedLexer;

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

pub(crate) fn lexer_tables(lexer: &LexerDfa) -> LoadedLexer {
    let dfa = &lexer.dfa;
    let label = |byte: u8| Label::new(lexer.class_of[usize::from(byte)].into());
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

    let mut end = 1;
    let offsets: IndexVec<StateId, usize> = dfa
        .states()
        .map(|state| {
            let start = end;
            end += 1 + cells(state).len();
            start
        })
        .collect();
    let mut rows = vec![0];
    for state in dfa.states() {
        rows.push(cell(lexer.matches[state].encode()));
        rows.extend(
            cells(state)
                .iter()
                .map(|&label| dfa.target(state, label).map_or(0, |target| cell(offsets[target]))),
        );
    }
    LoadedLexer { classes, start: offsets[dfa.starts[0]], rows }
}
