//! Warns where a `fallback` hands a terminal some text that its own pattern does not match.
//!
//! Before it is minimised, each state of the lexer knows all the patterns that match there. So the
//! texts in question are those that lead to a state where the terminal wins and one of its
//! fallbacks is not among the losers.

use std::collections::BTreeMap;

use super::{LexerEntry, PatternId, Unmerged};
use crate::automaton::StateId;
use crate::diagnostic::{Diagnostic, Lint, listed};
use crate::grammar::{Grammar, TerminalId};
use crate::index::{IndexVec, Map};
use crate::syntax;

/// `"task"i` also matches the long s and the Kelvin sign, which nobody means or types.
const ODD_CASES: [char; 2] = ['\u{17f}', '\u{212a}'];

pub(super) fn report_mismatches(
    grammar: &Grammar,
    entries: &IndexVec<PatternId, LexerEntry<'_>>,
    lexer: &Unmerged<'_>,
    messages: &mut Vec<Diagnostic>,
) {
    let patterns: Map<TerminalId, PatternId> =
        entries.iter().rev().filter_map(|(id, entry)| Some((entry.terminal()?, id))).collect();
    // A pattern of the first terminal in the chain of `winner` that has none among those that match.
    let stray_target = |winner: PatternId, matching: &[PatternId]| {
        let chain = grammar.fallbacks(entries[winner].terminal()?);
        let is_stray =
            |&id: &TerminalId| matching.iter().all(|&it| entries[it].terminal() != Some(id));
        chain.filter(is_stray).find_map(|id| patterns.get(&id).copied())
    };
    let is_allowed =
        |id: PatternId| grammar.allowed.covers(Lint::FallbackText, entries[id].declaration);
    let mut texts = None;
    // For each target, the patterns that fall back to it, each with a text that it does not match.
    let mut strays: BTreeMap<PatternId, BTreeMap<PatternId, String>> = BTreeMap::new();
    for (state, matching) in lexer.matching.iter() {
        if let Some(&winner) = matching.first()
            && let Some(target) = stray_target(winner, matching)
            && !strays.get(&target).is_some_and(|known| known.contains_key(&winner))
            && !(is_allowed(winner) || is_allowed(target))
        {
            let text = texts.get_or_insert_with(|| ShortestTexts::new(lexer)).text(state);
            if !text.contains(ODD_CASES) || entries[winner].pattern.text.contains(ODD_CASES) {
                strays.entry(target).or_default().insert(winner, text);
            }
        }
    }
    for (target, strays) in &strays {
        let Some((&first, text)) = strays.first_key_value() else { continue };
        let (target, first, text) = (&entries[*target], &entries[first], syntax::quote(text, '"'));
        let mut warning = Diagnostic::warning(format!(
            "{} falls back to {}, whose pattern cannot match the text {text}",
            first.name, target.name
        ))
        .at(first.pattern.span)
        .label(
            target.pattern.span,
            format!("a token of {} could have the text {text}", target.name),
        );
        if strays.len() > 1 {
            let others = listed(strays.keys().skip(1).map(|&id| entries[id].name.clone()));
            warning = warning.note(format!("the same goes for texts of {others}"));
        }
        messages.push(
            warning
                .help("widen that pattern, or drop the `fallback` and name both terminals in the rules")
                .help(Lint::FallbackText.help("either terminal")),
        );
    }
}

/// For each state but the start, the state and the byte before it on a shortest way there.
struct ShortestTexts(IndexVec<StateId, Option<(StateId, u8)>>);

impl ShortestTexts {
    fn new(lexer: &Unmerged<'_>) -> Self {
        let oddness = |byte: u8| (!byte.is_ascii_alphanumeric(), !byte.is_ascii_graphic(), byte);
        let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
        bytes.sort_by_key(|&byte| oddness(byte));
        let mut plainest = [0; 256];
        bytes
            .iter()
            .rev()
            .for_each(|&byte| plainest[usize::from(lexer.class_of[usize::from(byte)])] = byte);

        let mut before: IndexVec<StateId, Option<(StateId, u8)>> =
            IndexVec::filled(lexer.dfa.len(), None);
        for state in lexer.dfa.states() {
            for edge in lexer.dfa.edges(state).iter().filter(|edge| edge.target > state) {
                let (byte, known) = (plainest[edge.label.index()], &mut before[edge.target]);
                if known.is_none_or(|(from, other)| from == state && oddness(byte) < oddness(other))
                {
                    *known = Some((state, byte));
                }
            }
        }
        Self(before)
    }

    fn text(&self, state: StateId) -> String {
        let steps = std::iter::successors(self.0[state], |&(from, _)| self.0[from]);
        let mut bytes: Vec<u8> = steps.map(|(_, byte)| byte).collect();
        bytes.reverse();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
