//! Finds the `skip`s that keep `layout` from working.

use std::collections::BTreeSet;

use gazelle_runtime::format2::Effect;

use super::ranking::{Entries, Lists};
use super::{LexerEntry, PatternId};
use crate::automaton::{Dfa, StateId};
use crate::diagnostic::Diagnostic;
use crate::index::IndexVec;

/// The error for a `skip` that is alive after a first byte which breaks the line.
pub(super) fn swallowed_line_break(skip: &LexerEntry<'_>) -> Diagnostic {
    Diagnostic::error("beside `layout`, a `skip` cannot start with a line break")
        .at(skip.pattern.span)
        .note("the lexer passes over line breaks itself, and has to see them")
        .help(r"leave out `\n` and `\r`: for white space, write `/[ \t\f]+/`")
}

/// An error for each pair of a skip and a contextual spelling where the parser would decide which of
/// them is taken, in the modes that have these `starts`.
///
/// The lexer has to know that a token comes next before it gives an `INDENT` or a `DEDENT`, but the
/// parser cannot say what it accepts until it has had them.
pub(super) fn contested_skips(
    entries: &Entries<'_>,
    dfa: &Dfa,
    starts: &[StateId],
    contenders: &Lists,
) -> Vec<Diagnostic> {
    let is_skip =
        |entry: &LexerEntry<'_>| matches!(entry.candidate.effect, Effect::Skip | Effect::LineBreak);
    let mut pairs: BTreeSet<(PatternId, PatternId)> = BTreeSet::new();
    // A path through the DFA keeps its best skip so far, and its latest contextual opener.
    type Passed = (Option<PatternId>, Option<PatternId>);
    let mut seen: IndexVec<StateId, Vec<Passed>> = IndexVec::filled(dfa.len(), Vec::new());
    let mut pending: Vec<(StateId, Passed)> = starts.iter().map(|&it| (it, (None, None))).collect();
    while let Some((state, passed @ (mut skip, mut opener))) = pending.pop() {
        if seen[state].contains(&passed) {
            continue;
        }
        seen[state].push(passed);
        let outranks = |id: PatternId, shorter: Option<PatternId>| {
            entries[id].is_opener() || !shorter.is_some_and(|it| entries[it].is_opener())
        };
        for &id in contenders[state].iter().filter(|&&id| outranks(id, passed.0)) {
            if is_skip(&entries[id]) {
                pairs.extend(opener.filter(|_| !entries[id].is_opener()).map(|it| (id, it)));
                skip = Some(id);
            } else if entries[id].is_unconditional() && skip == passed.0 {
                skip = None;
            }
        }
        for &id in contenders[state].iter().filter(|&&id| entries[id].candidate.is_contextual) {
            let is_same_length = skip != passed.0;
            pairs.extend(skip.filter(|_| is_same_length || outranks(id, skip)).map(|it| (it, id)));
            opener = Some(id).filter(|_| entries[id].is_opener()).or(opener);
        }
        pending.extend(dfa.edges(state).iter().map(|edge| (edge.target, (skip, opener))));
    }
    let error = |(skip, contextual): (PatternId, PatternId)| {
        let (skip, contextual) = (&entries[skip], &entries[contextual]);
        let what = if skip.is_written { "a `skip`" } else { "a line break" };
        Diagnostic::error(format!(
            "beside `layout`, {what} cannot compete with a contextual terminal"
        ))
        .at(skip.pattern.span)
        .label(contextual.pattern.span, format!("{} can start with the same text", contextual.name))
        .note("the lexer must know where a line's first token is before it can ask the parser")
        .help("make the two start differently, or drop `contextual`")
    };
    pairs.into_iter().map(error).collect()
}
