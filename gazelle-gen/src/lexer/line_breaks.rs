//! Warns of a `skip` that takes a line break which was meant to be a token.
//!
//! Some grammars skip a line break on purpose, to join two lines after a backslash or to fold a line
//! that starts with a blank. So only two cases draw the warning: a line break that vanishes after a
//! blank, and, beside `layout`, one that vanishes after a comment.

use std::collections::BTreeSet;

use gazelle_runtime::format2::{Effect, ModeId};

use super::ranking::Entries;
use super::{LexerEntry, PatternId, Unmerged};
use crate::automaton::{Label, StateId};
use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::Grammar;
use crate::index::{Map, Set};

/// What a text consists of. Each kind may also hold the characters of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Content {
    Blanks,
    /// Punctuation, as in a mark that joins two lines.
    Marks,
    /// Letters or digits, as in a comment.
    Words,
}

pub(super) fn report_skipped(
    grammar: &Grammar,
    entries: &Entries<'_>,
    lexer: &Unmerged<'_>,
    messages: &mut Vec<Diagnostic>,
) {
    let (mut with_layout, mut found) = (Vec::new(), Vec::new());
    for (id, mode) in grammar.lexicon.modes.iter() {
        if grammar.lexicon.layout.is_some() && mode.distance(ModeId::MAIN).is_some() {
            with_layout.push(lexer.start(id, false));
        } else if let Some((skip, token)) = skip_after_blank(entries, lexer, id) {
            let (skip, token) = (&entries[skip], &entries[token]);
            let message =
                format!("a line break after a blank is skipped, and is not read as {}", token.name);
            let warning = Diagnostic::warning(message)
                .label(skip.pattern.span, r#"this matches " \n" as a whole"#)
                .label(
                    token.pattern.span,
                    "this matches only a line break that has no blank before it",
                )
                .help(r"leave `\n` out of the `skip`: for white space, write `/[ \t\r]+/`");
            found.push((skip, warning));
        }
    }
    for id in skips_through_line_end(entries, lexer, &with_layout) {
        let warning = Diagnostic::warning("this `skip` can end with a line break, which `layout` then does not see")
            .at(entries[id].pattern.span)
            .note("the next line is joined to this one, with no token for the end of the line")
            .help(r"stop before the line break, as in `/#[^\r\n]*/` for a comment or `/[ \t]+/` for blanks");
        found.push((&entries[id], warning));
    }
    let lint = Lint::SkippedLineBreak;
    found.retain(|(skip, _)| !grammar.allowed.covers(lint, skip.pattern.span));
    messages.extend(found.into_iter().map(|(_, warning)| warning.help(lint.help("the `skip`"))));
}

fn is_skip(entry: &LexerEntry<'_>) -> bool {
    entry.candidate.effect == Effect::Skip && entry.is_written
}

/// The skip that takes `" \n"` in `mode`, and the terminal that takes `"\n"` there.
fn skip_after_blank(
    entries: &Entries<'_>,
    lexer: &Unmerged<'_>,
    mode: ModeId,
) -> Option<(PatternId, PatternId)> {
    let after = |text: &[u8]| lexer.states(lexer.start(mode, false), text).nth(text.len() - 1);
    let &[skip] = &lexer.contenders[after(b" \n")?][..] else { return None };
    // A terminal that matches a blank too is one for any character, and not one for line breaks.
    let blanks = &lexer.matching[after(b" ")?];
    let is_line_break =
        |id: &&PatternId| entries[**id].terminal().is_some() && !blanks.contains(id);
    let token = *lexer.contenders[after(b"\n")?].iter().find(is_line_break)?;
    (is_skip(&entries[skip]) && entries[skip].is_unconditional()).then_some((skip, token))
}

/// The skips that win a text which ends in `\n`, and which is more than a mark that joins lines.
fn skips_through_line_end(
    entries: &Entries<'_>,
    lexer: &Unmerged<'_>,
    starts: &[StateId],
) -> BTreeSet<PatternId> {
    let mut contents: Map<Label, BTreeSet<Content>> = Map::default();
    for byte in (0..=u8::MAX).filter(|byte| byte.is_ascii() && !starts.is_empty()) {
        contents.entry(lexer.label(byte)).or_default().insert(match byte {
            _ if byte.is_ascii_alphanumeric() => Content::Words,
            _ if byte.is_ascii_whitespace() => Content::Blanks,
            _ => Content::Marks,
        });
    }
    let (mut found, mut seen) = (BTreeSet::new(), Set::default());
    let mut pending: Vec<_> = starts.iter().map(|&start| (start, Content::Blanks)).collect();
    while let Some((state, content)) = pending.pop() {
        let winner = |state: StateId| lexer.contenders[state].first().copied();
        let closes_at_line_end = |&id: &PatternId| entries[id].has_line_break_as_closer;
        found.extend(winner(state).filter(closes_at_line_end));
        if content != Content::Marks {
            let at_line_end = lexer.dfa.target(state, lexer.label(b'\n')).and_then(winner);
            found.extend(at_line_end.filter(|&id| !entries[id].is_opener()));
        }
        for edge in lexer.dfa.edges(state) {
            let added = contents.get(&edge.label).into_iter().flatten();
            let next = added.map(|&added| (edge.target, content.max(added)));
            pending.extend(next.filter(|&next| seen.insert(next)));
        }
    }
    found.retain(|&id| is_skip(&entries[id]));
    found
}
