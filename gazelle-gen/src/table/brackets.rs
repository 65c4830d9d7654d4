//! Guesses which terminals are brackets, so that an error can point at the one that was left open.

use crate::grammar::{Grammar, Symbol, Terminal, TerminalId};
use crate::index::{IndexVec, Map};

/// The pairs of an opening and a closing bracket. Two terminals are such a pair if their texts or
/// names mirror each other, and the closer comes later in every production that has the opener.
pub(super) fn pairs(grammar: &Grammar) -> Vec<[TerminalId; 2]> {
    let by_spelling: Map<&str, TerminalId> =
        grammar.declared_terminals().map(|(id, terminal)| (spelling(terminal), id)).collect();
    let closers: IndexVec<TerminalId, Option<TerminalId>> = (grammar.terminals.values())
        .map(|terminal| {
            mirrored(terminal).iter().find_map(|closer| by_spelling.get(closer.as_str()).copied())
        })
        .collect();
    // A single use without a closer rules an opener out, because `<` can be a bracket in one
    // production and an operator in another. `None` means that no use has been seen.
    let mut always_closed: IndexVec<TerminalId, Option<bool>> =
        IndexVec::filled(grammar.terminals.len(), None);
    for symbols in grammar.unchained_symbols() {
        for (position, &symbol) in symbols.iter().enumerate() {
            if let Symbol::Terminal(opener) = symbol
                && let Some(closer) = closers[opener]
            {
                *always_closed[opener].get_or_insert(true) &=
                    symbols[position..].contains(&Symbol::Terminal(closer));
            }
        }
    }
    closers
        .iter()
        .filter(|&(opener, _)| always_closed[opener] == Some(true))
        .filter_map(|(opener, &closer)| Some([opener, closer?]))
        .collect()
}

fn spelling(terminal: &Terminal) -> &str {
    terminal.literal().unwrap_or(&terminal.name)
}

/// The ways in which this terminal's closer might be spelled, such as `|]` for `[|`, or `RPAREN`
/// for `LPAREN`.
fn mirrored(terminal: &Terminal) -> Vec<String> {
    let own = spelling(terminal);
    let mut guesses = if terminal.literal().is_some() {
        let mirror =
            |character| "([{<".find(character).map_or(character, |at| char::from(b")]}>"[at]));
        vec![own.chars().rev().map(mirror).collect()]
    } else {
        let words = [("LEFT", "RIGHT"), ("OPEN", "CLOSE"), ("_L", "_R")]
            .map(|(open, close)| own.replacen(open, close, 1));
        words.into_iter().chain(own.strip_prefix('L').map(|rest| format!("R{rest}"))).collect()
    };
    guesses.retain(|guess| guess != own);
    guesses
}
