//! The built-in lexer: patterns, through a byte NFA, to a minimal DFA.

mod nfa;
mod patterns;
mod subsets;

use gazelle_runtime::format1::Match;
#[cfg(feature = "tools")]
pub(crate) use patterns::parse as parse_pattern;

use crate::Settings;
use crate::automaton::{ClassId, Dfa, StateId, TooLarge, determinize, minimize};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::Grammar;
use crate::index::{IndexVec, id_type};
use crate::syntax::{Pattern, PatternKind};
use nfa::ByteNfa;
use subsets::Subsets;

id_type! {
    /// A pattern. Of two that match one text, the lower wins.
    pub(crate) PatternId
}

/// A DFA whose labels are classes of bytes.
#[derive(Clone, Debug)]
pub(crate) struct LexerDfa {
    pub dfa: Dfa,
    pub class_of: [u8; 256],
    pub matches: IndexVec<StateId, Match>,
}

struct Entry<'g> {
    pattern: &'g Pattern,
    meaning: Match,
    /// What messages call it.
    name: String,
}

/// Warnings go to `messages`.
pub(crate) fn build(
    grammar: &Grammar,
    settings: &Settings,
    messages: &mut Vec<Diagnostic>,
) -> Result<LexerDfa, Vec<Diagnostic>> {
    let too_large = |TooLarge| {
        let message = format!(
            "the lexer is larger than the limit of {} states allows",
            settings.max_lexer_states
        );
        Diagnostic::error(message).help("use fewer counted repetitions such as `{1,50}`, raise `max-lexer-states` in the grammar's options, or pass `--max-lexer-states`")
    };
    let entries = entries(grammar);
    let mut nfa = ByteNfa::new(settings.max_lexer_states);
    let mut errors = Vec::new();
    let mut largest = (0, Span::default());
    for (id, entry) in entries.iter() {
        match patterns::parse(entry.pattern) {
            Ok(hir) => {
                let before = nfa.nodes.len();
                nfa.add(id, &hir).map_err(|limit| vec![too_large(limit).at(entry.pattern.span)])?;
                largest = largest.max((nfa.nodes.len() - before, entry.pattern.span));
            }
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut subsets = Subsets::new(&nfa);
    let start = subsets.start();
    let (dfa, members) = determinize(&mut subsets, &[start], settings.max_lexer_states)
        .map_err(|limit| vec![too_large(limit).label(largest.1, "the largest pattern")])?;
    let matching: IndexVec<StateId, Vec<PatternId>> =
        members.values().map(|members| nfa.matching(members)).collect();
    report_shadowed(&entries, &matching, messages);

    let meaning = |state: StateId| {
        matching[state].first().map_or(Match::None, |&winner| entries[winner].meaning)
    };
    let (small, merged) =
        minimize(&dfa, &dfa.states().map(|state| ClassId::new(meaning(state).encode())).collect());
    let mut matches = IndexVec::filled(small.len(), Match::None);
    merged.iter().for_each(|(old, &new)| matches[new] = meaning(old));
    Ok(LexerDfa { dfa: small, class_of: subsets.class_of, matches })
}

/// Literals come first, and otherwise the earlier declaration.
fn entries(grammar: &Grammar) -> IndexVec<PatternId, Entry<'_>> {
    let terminals = grammar.terminals.iter().filter_map(|(id, terminal)| {
        Some(Entry {
            pattern: terminal.pattern.as_ref()?,
            meaning: Match::Terminal(id),
            name: format!("`{}`", terminal.name),
        })
    });
    let skips = grammar.skips.iter().map(|pattern| Entry {
        pattern,
        meaning: Match::Skip,
        name: "this `skip`".into(),
    });
    let mut entries: Vec<Entry<'_>> = terminals.chain(skips).collect();
    entries.sort_by_key(|entry| (entry.pattern.kind == PatternKind::Regex, entry.pattern.span));
    entries.into_iter().collect()
}

fn report_shadowed(
    entries: &IndexVec<PatternId, Entry<'_>>,
    matching: &IndexVec<StateId, Vec<PatternId>>,
    messages: &mut Vec<Diagnostic>,
) {
    const SHOWN: usize = 3;
    let mut wins: IndexVec<PatternId, bool> = IndexVec::filled(entries.len(), false);
    let mut beaten_by: IndexVec<PatternId, Vec<PatternId>> =
        IndexVec::filled(entries.len(), Vec::new());
    for (&winner, losers) in matching.values().filter_map(|patterns| patterns.split_first()) {
        wins[winner] = true;
        for &loser in losers {
            if beaten_by[loser].len() < SHOWN && !beaten_by[loser].contains(&winner) {
                beaten_by[loser].push(winner);
            }
        }
    }
    for (id, entry) in entries.iter().filter(|&(id, _)| !wins[id]) {
        let warning = Diagnostic::warning(format!("the pattern of {} can never win", entry.name))
            .at(entry.pattern.span);
        let shadow = |warning: Diagnostic, &other: &PatternId| {
            warning.label(
                entries[other].pattern.span,
                format!("{} takes the same text", entries[other].name),
            )
        };
        messages.push(match &beaten_by[id][..] {
            [] => warning.note("it matches no text"),
            others => others.iter().fold(warning, shadow).help("of equally long matches a literal wins, then the earlier declaration: declare the narrower pattern first"),
        });
    }
}
