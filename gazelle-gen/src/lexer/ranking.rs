//! Which of the entries that match in a state can win there, and what the state then stands for.

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{Ahead, Candidate, Effect, Match};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{LexerEntry, PatternId, Unmerged};
use crate::automaton::{Dfa, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::TerminalId;
use crate::index::{IndexVec, Map};

pub(super) type Entries<'g> = IndexVec<PatternId, LexerEntry<'g>>;
/// For each state, some entries that match there, by rank.
pub(super) type Lists = IndexVec<StateId, Vec<PatternId>>;

/// Those of the `matching` entries that win for some following text and some parser.
pub(super) fn contenders(entries: &Entries<'_>, matching: &[PatternId]) -> Vec<PatternId> {
    let mut list: Vec<PatternId> = Vec::new();
    for &id in matching {
        let own = entries[id].candidate;
        let earlier = || list.iter().map(|&other| entries[other].candidate);
        let covering = || earlier().filter(|it| it.ahead == Ahead::Any || it.ahead == own.ahead);
        let is_repeated = covering().any(|it| it.is_contextual && it.effect == own.effect);
        let is_given_way = own.is_contextual && earlier().any(|it| it.gives_way);
        if !is_repeated && (is_given_way || covering().all(|it| it.is_contextual)) {
            list.push(id);
        }
    }
    list
}

/// What each state stands for. The lists that are more than a plain token or skip go to `rules`.
pub(super) fn matches(
    entries: &Entries<'_>,
    dfa: &Dfa,
    contenders: &Lists,
    rules: &mut LoadedRules,
) -> IndexVec<StateId, Match> {
    let has_opener = |state: StateId| contenders[state].iter().any(|&id| entries[id].is_opener());
    let mut follows_opener = IndexVec::filled(dfa.len(), false);
    let mut pending: Vec<StateId> = dfa.states().filter(|&state| has_opener(state)).collect();
    while let Some(state) = pending.pop() {
        let targets = dfa.edges(state).iter().map(|edge| edge.target);
        pending.extend(targets.filter(|&to| !std::mem::replace(&mut follows_opener[to], true)));
    }

    let mut known: Map<Vec<Candidate>, usize> = Map::default();
    let meaning = |state: StateId| {
        let mut list: Vec<Candidate> =
            contenders[state].iter().map(|&id| entries[id].candidate).collect();
        let (last_contextual, length) = (list.iter().rposition(|it| it.is_contextual), list.len());
        let is_outranked = follows_opener[state] && list.iter().any(|it| it.closer.is_none());
        for (index, candidate) in list.iter_mut().enumerate() {
            candidate.gives_way &= last_contextual.is_some_and(|last| index < last);
            candidate.may_follow_opener = is_outranked && index == 0;
            candidate.has_next = index + 1 < length;
        }
        match list.first().map(|&first| (first.effect, first == Candidate::new(first.effect))) {
            None => Match::None,
            Some((Effect::Skip, true)) => Match::Skip,
            Some((Effect::Token(terminal), true)) => Match::Terminal(terminal),
            Some(_) => {
                let first = *known.entry(list).or_insert_with_key(|list| {
                    rules.candidates.extend(list);
                    rules.candidates.len() - list.len()
                });
                Match::Terminal(TerminalId::new(rules.terminal_count + first))
            }
        }
    };
    dfa.states().map(meaning).collect()
}

pub(super) fn report_shadowed(
    entries: &Entries<'_>,
    lexer: &Unmerged<'_>,
    messages: &mut Vec<Diagnostic>,
) {
    const SHOWN: usize = 3;
    const BESIDE_OPENER: &str = "give it an `until` too, since the longer of two openers wins, as `\"/**\"` does over `\"/*\"`;\n\
        or end the opener with a lookahead that rules this text out, as in `/\\/\\*(?!\\*)/`";
    let Unmerged { matching, contenders, .. } = lexer;
    let mut wins: IndexVec<PatternId, bool> = IndexVec::filled(entries.len(), false);
    let mut beaten_by: IndexVec<PatternId, Vec<PatternId>> =
        IndexVec::filled(entries.len(), Vec::new());
    for (matching, contenders) in matching.values().zip(contenders.values()) {
        contenders.iter().for_each(|&id| wins[id] = true);
        let winner = contenders.iter().find(|&&id| entries[id].is_unconditional());
        let Some(&winner) = winner.or(contenders.first()) else { continue };
        for &loser in matching {
            if beaten_by[loser].len() < SHOWN && !beaten_by[loser].contains(&winner) {
                beaten_by[loser].push(winner);
            }
        }
    }
    for (id, entry) in entries.iter().filter(|&(id, entry)| entry.is_written && !wins[id]) {
        let warning = Diagnostic::warning(format!("the pattern of {} can never win", entry.name))
            .at(entry.pattern.span);
        let shadow = |warning: Diagnostic, &other: &PatternId| {
            let other = &entries[other];
            warning.label(other.pattern.span, format!("{} takes the same text", other.name))
        };
        messages.push(match &beaten_by[id][..] {
            [] => match opener_before(entry, entries, lexer) {
                Some(opener) => warning
                    .label(opener.pattern.span, "this opener matches first")
                    .note("each of its texts starts with the opener of an `until`, which beats even a longer match")
                    .help(BESIDE_OPENER),
                None => warning.note("it matches no text"),
            },
            others if others.iter().all(|&other| !entries[other].is_written || entries[other].is_opener()) => {
                let is_plain = !entry.is_opener() && others.iter().any(|&other| entries[other].is_opener());
                let help = is_plain.then_some("an opener of an `until` wins every tie, so change one of the two patterns");
                help.into_iter().fold(others.iter().fold(warning, shadow), Diagnostic::help)
            }
            others => others.iter().fold(warning, shadow).help("of equally long matches a literal wins, then the earlier declaration: declare the narrower pattern first"),
        });
    }
}

/// The opener of an `until` that matches the start of some text of `entry`.
fn opener_before<'e, 'g>(
    entry: &LexerEntry<'_>,
    entries: &'e Entries<'g>,
    lexer: &Unmerged<'_>,
) -> Option<&'e LexerEntry<'g>> {
    let text = some_text(&entry.hir)?;
    let states = lexer.states(lexer.start(entry.mode, true), &text);
    let mut matches = states.flat_map(|state| &lexer.matching[state]).map(|&id| &entries[id]);
    matches.find(|other| other.is_opener() && other.is_unconditional())
}

/// A text that `hir` matches, if there is one.
fn some_text(hir: &Hir) -> Option<Vec<u8>> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(Vec::new()),
        HirKind::Literal(literal) => Some(literal.0.to_vec()),
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().next()?.start().to_string().into())
        }
        HirKind::Class(Class::Bytes(class)) => Some(vec![class.iter().next()?.start()]),
        HirKind::Repetition(repetition) if repetition.min == 0 => Some(Vec::new()),
        HirKind::Repetition(repetition) => {
            Some(some_text(&repetition.sub)?.repeat(repetition.min as usize))
        }
        HirKind::Capture(capture) => some_text(&capture.sub),
        HirKind::Concat(parts) => {
            Some(parts.iter().map(some_text).collect::<Option<Vec<_>>>()?.concat())
        }
        HirKind::Alternation(branches) => branches.iter().find_map(some_text),
    }
}
