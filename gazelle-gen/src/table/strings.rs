//! Which terminals are strings: those with a spelling that starts and ends with a quote character.

use gazelle_runtime::format2::flags;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::grammar::{Grammar, TerminalId};
use crate::index::IndexVec;
use crate::lexer::{Fragments, parse_pattern};
use crate::syntax::spelling::Spelling;

/// For each terminal, the flags of the quote characters that can enclose its tokens.
pub(super) fn quote_flags(grammar: &Grammar) -> IndexVec<TerminalId, u32> {
    // The lexer has been built by now, so every fragment and pattern is valid.
    let fragments = Fragments::new(&grammar.lexicon.fragments).ok();
    let of_spelling = |spelling: &Spelling| {
        spelling.literal().is_none().then_some(())?;
        let hir = parse_pattern(&spelling.pattern, fragments.as_ref()?).ok()?.hir;
        let last = match &spelling.until {
            None if hir.properties().minimum_len() < Some(2) => return None,
            None => edge(&hir, Side::End),
            Some(until) => match until.parts.last()?.chars().next_back() {
                Some(character) => Edge::of(character),
                // The closer ends with what the opener's group matched, as in `/("|')/ until "\1"`.
                None => edge(&hir, Side::End),
            },
        };
        // A prefix such as Python's `r` may come first, but nothing may come after the quote.
        (!last.has_others).then_some(edge(&hir, Side::Start).quotes & last.quotes)
    };
    let of_all = |all: &[Spelling]| all.iter().filter_map(of_spelling).fold(0, |a, b| a | b);
    grammar.terminals.values().map(|terminal| of_all(&terminal.spellings)).collect()
}

#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
}

/// The characters that can stand at one side of a match.
#[derive(Clone, Copy, Default)]
struct Edge {
    /// The flags of those that are quotes.
    quotes: u32,
    has_others: bool,
}

impl Edge {
    fn of(character: char) -> Self {
        Self::of_range(character, character)
    }

    fn of_range(first: char, last: char) -> Self {
        let inside = flags::QUOTES.iter().filter(|(quote, _)| (first..=last).contains(quote));
        let quotes = inside.map(|(_, flag)| flag).sum();
        // No two quote characters are neighbours.
        Self { quotes, has_others: quotes == 0 || first != last }
    }

    fn or(self, other: Self) -> Self {
        Self { quotes: self.quotes | other.quotes, has_others: self.has_others || other.has_others }
    }
}

fn edge(hir: &Hir, side: Side) -> Edge {
    let union = |edges: &mut dyn Iterator<Item = Edge>| edges.fold(Edge::default(), Edge::or);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Edge::default(),
        HirKind::Literal(literal) => {
            let byte = match side {
                Side::Start => literal.0.first(),
                Side::End => literal.0.last(),
            };
            byte.map_or(Edge::default(), |&byte| Edge::of(byte.into()))
        }
        HirKind::Class(Class::Unicode(class)) => {
            union(&mut class.iter().map(|range| Edge::of_range(range.start(), range.end())))
        }
        HirKind::Class(Class::Bytes(class)) => {
            union(&mut class.iter().map(|it| Edge::of_range(it.start().into(), it.end().into())))
        }
        HirKind::Repetition(repetition) => edge(&repetition.sub, side),
        HirKind::Capture(capture) => edge(&capture.sub, side),
        HirKind::Alternation(branches) => union(&mut branches.iter().map(|it| edge(it, side))),
        HirKind::Concat(parts) => {
            let is_solid = |part: &Hir| part.properties().minimum_len() != Some(0);
            let outer = match side {
                Side::Start => parts.iter().position(is_solid).map(|at| &parts[..=at]),
                Side::End => parts.iter().rposition(is_solid).map(|at| &parts[at..]),
            };
            union(&mut outer.unwrap_or(parts).iter().map(|it| edge(it, side)))
        }
    }
}
