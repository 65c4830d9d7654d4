//! Which terminals are brackets, so that an error can point at the one left open.

use crate::grammar::{Grammar, Symbol, Terminal, TerminalId};
use crate::index::{IndexVec, Map};

/// Pairs that look like brackets by their text or names, and that some production holds in order.
pub(super) fn pairs(grammar: &Grammar) -> Vec<[TerminalId; 2]> {
    let by_spelling: Map<&str, TerminalId> =
        grammar.declared_terminals().map(|(id, terminal)| (spelling(terminal), id)).collect();
    let closers: IndexVec<TerminalId, Option<TerminalId>> = (grammar.terminals.values())
        .map(|terminal| {
            mirrored(terminal).iter().find_map(|closer| by_spelling.get(closer.as_str()).copied())
        })
        .collect();
    // `<` is a bracket in one place and an operator in another, so every use has to be closed.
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

/// How the terminal that closes this one might be spelled.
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
