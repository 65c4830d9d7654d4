//! The built-in lexer: patterns, through a byte NFA, to a minimal DFA.

mod cost;
mod fallbacks;
mod nfa;
mod patterns;
mod rewrite;
mod subsets;

use gazelle_runtime::format2::Match;
#[cfg(feature = "tools")]
pub(crate) use patterns::parse as parse_pattern;

use crate::Settings;
use crate::automaton::{ClassId, Dfa, Label, StateId, TooLarge, determinize, minimize};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, TerminalId};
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

impl LexerDfa {
    pub fn label(&self, byte: u8) -> Label {
        Label::new(self.class_of[usize::from(byte)].into())
    }

    /// The bytes that have this label.
    pub fn bytes(&self, label: Label) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&byte| self.label(byte) == label)
    }

    /// The state after `byte`.
    pub fn next(&self, state: StateId, byte: u8) -> Option<StateId> {
        self.dfa.target(state, self.label(byte))
    }
}

struct Entry<'g> {
    pattern: &'g Pattern,
    meaning: Match,
    /// What messages call it.
    name: String,
    declaration: Span,
}

impl Entry<'_> {
    fn terminal(&self) -> Option<TerminalId> {
        if let Match::Terminal(id) = self.meaning { Some(id) } else { None }
    }
}

/// Warnings go to `messages`.
pub(crate) fn build(
    grammar: &Grammar,
    settings: &Settings,
    messages: &mut Vec<Diagnostic>,
) -> Result<LexerDfa, Vec<Diagnostic>> {
    let (entries, limit) = (entries(grammar), settings.max_lexer_states);
    // The patterns with the most nodes in the NFA are the first to be suspected.
    let too_large = |mut sizes: Vec<(usize, PatternId)>| {
        sizes.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
        vec![cost::too_large(sizes.iter().map(|&(_, id)| &entries[id]), limit)]
    };
    let mut nfa = ByteNfa::new(limit);
    let (mut errors, mut sizes) = (Vec::new(), Vec::new());
    for (id, entry) in entries.iter() {
        match patterns::parse(entry.pattern) {
            Ok(hir) => {
                let before = nfa.nodes.len();
                if nfa.add(id, &hir).is_err() {
                    sizes.push((usize::MAX, id));
                    return Err(too_large(sizes));
                }
                // A long literal has many nodes, but never more states than nodes.
                let can_grow = entry.pattern.kind == PatternKind::Regex;
                sizes.push((if can_grow { nfa.nodes.len() - before } else { 0 }, id));
            }
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut subsets = Subsets::new(&nfa);
    let start = subsets.start();
    let (dfa, members) =
        determinize(&mut subsets, &[start], limit).map_err(|TooLarge| too_large(sizes))?;
    let matching: IndexVec<StateId, Vec<PatternId>> =
        members.values().map(|members| nfa.matching(members)).collect();
    report_shadowed(&entries, &matching, messages);
    let unmerged =
        fallbacks::Unmerged { dfa: &dfa, class_of: &subsets.class_of, matching: &matching };
    fallbacks::report_mismatches(grammar, &entries, &unmerged, messages);

    let meaning = |state: StateId| {
        matching[state].first().map_or(Match::None, |&winner| entries[winner].meaning)
    };
    let (small, merged) =
        minimize(&dfa, &dfa.states().map(|state| ClassId::new(meaning(state).encode())).collect());
    let mut matches = IndexVec::filled(small.len(), Match::None);
    merged.iter().for_each(|(old, &new)| matches[new] = meaning(old));
    cost::report_large(&grammar.allowed, &entries, small.len(), limit, messages);
    Ok(LexerDfa { dfa: small, class_of: subsets.class_of, matches })
}

/// Literals come first, and otherwise the earlier declaration.
fn entries(grammar: &Grammar) -> IndexVec<PatternId, Entry<'_>> {
    let terminals = grammar.terminals.iter().filter_map(|(id, terminal)| {
        Some(Entry {
            pattern: terminal.pattern.as_ref()?,
            meaning: Match::Terminal(id),
            name: format!("`{}`", terminal.name),
            declaration: terminal.declaration(),
        })
    });
    let skips = grammar.skips.iter().map(|pattern| Entry {
        pattern,
        meaning: Match::Skip,
        name: "this `skip`".into(),
        declaration: pattern.span,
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
