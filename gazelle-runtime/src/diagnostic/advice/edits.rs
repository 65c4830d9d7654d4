//! Mistakes that one token more or less puts right.

use alloc::{format, string::String, vec::Vec};

use super::{Case, Diagnostic, Label, brackets, habits};
use crate::RepairStep;
use crate::diagnostic::expected::Role;
use crate::diagnostic::source::is_word;
use crate::engine::TerminalId;

/// The most tokens that a label asks to add.
const MOST_ADDED: usize = 4;

/// `[1, 2,]` or `[1,, 2]`.
pub(super) fn extra_separator(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, found) = (case.scene, case.found?);
    let last = scene
        .terminal(scene.depth())
        .filter(|&it| scene.is_separator(it) && !scene.is_line_break(it))?;
    let range = Some(case.source.clamp(scene.range(scene.depth()))).filter(|it| !it.is_empty())?;
    let separator = case.mention(last);
    if found == last {
        diagnostic.remark(format!("remove this second {separator}"));
    } else if scene.is_closer(found) && scene.fits_at(scene.depth() - 1, &[found]) {
        diagnostic.labels.push(Label::new(range, format!("remove this {separator}")));
        diagnostic.help.push(format!("a {separator} cannot come after the last item"));
    } else {
        return None;
    }
    Some(())
}

/// Suggests the repair, if that is made of punctuation and keywords. Recovery has seen the tokens
/// that follow, but to it a made-up operator or number is as good as anything.
pub(super) fn from_repair(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (mut added, mut removed) = (Vec::new(), 0);
    for step in case.repair.iter().take(MOST_ADDED + 1) {
        match step {
            RepairStep::Insert(name) => added.push(case.scene.with_name(name)?),
            RepairStep::Delete(_) => removed += 1,
            RepairStep::Shift(_) | RepairStep::Pop(_) => return None,
        }
    }
    let is_plain = |&terminal: &TerminalId| case.scene.literal(terminal).is_some();
    let starts_well = added
        .first()
        .is_none_or(|&first| offered(case).any(|(it, _)| it == first) && !joins_lines(case, first));
    (starts_well && added.iter().all(is_plain) && added.len() <= MOST_ADDED).then_some(())?;
    // `print, "text"` parses in Python, but a call was meant.
    let is_comma = |&terminal: &TerminalId| case.scene.literal(terminal) == Some(",");
    if added.first().is_some_and(is_comma)
        && !brackets::is_in_brackets(case)
        && habits::bare_function(case).is_some()
    {
        return None;
    }
    let words: Vec<String> = added.iter().map(|&terminal| case.mention(terminal)).collect();
    match (removed, &words[..]) {
        (0, [_, ..]) => case.suggest_adding(diagnostic, &words.join(" and ")),
        (1, _) if case.text().trim().is_empty() => return None,
        // Dropping a name or a number makes the text parse, but is seldom what was meant.
        (1, []) if case.found.as_ref().is_some_and(is_plain) => diagnostic.remark("remove this"),
        (1, [other]) if case.found.as_ref().is_some_and(is_plain) => {
            diagnostic.remark(format!("replace this with {other}"));
        }
        _ => return None,
    }
    show_opener_of(case, diagnostic, added.first().copied());
    Some(())
}

/// The closers, separators and required tokens that the title names by their text.
fn offered(case: &Case<'_>) -> impl Iterator<Item = (TerminalId, Role)> {
    let mentions = case.expected.0.iter().filter(|mention| mention.role <= Role::Separator);
    mentions.filter_map(|mention| match mention.terminals[..] {
        // A dot would join two things that were written apart.
        [only] if case.scene.literal(only).is_some_and(|text| text != ".") => {
            Some((only, mention.role))
        }
        _ => None,
    })
}

/// Suggests a token after which the refused one would be accepted, if one stands out.
pub(super) fn missing_token(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, found) = (case.scene, case.found?);
    let helps = |&(terminal, role): &(TerminalId, Role)| {
        scene.fits(&[terminal, found]) || case.is_at_end() && role == Role::Closer
    };
    let candidates: Vec<(TerminalId, Role)> = offered(case).filter(helps).collect();
    let only = |role| {
        let mut having = candidates.iter().filter(|candidate| candidate.1 == role);
        having.next().filter(|_| having.next().is_none()).map(|candidate| candidate.0)
    };
    // In `f(a b)`, a `)` before the `b` might do as well as a comma, but only until the next token.
    let in_brackets = || {
        let separator = candidates.iter().find(|candidate| candidate.1 == Role::Separator)?.0;
        brackets::is_in_brackets(case).then_some(separator)
    };
    let lone = || Some(candidates.first().filter(|_| candidates.len() == 1)?.0);
    let missing = match only(Role::Closer) {
        Some(closer) if case.is_at_end() || scene.is_closer(found) || scene.is_separator(found) => {
            closer
        }
        _ => only(Role::Required).or_else(in_brackets).or_else(lone)?,
    };
    // Of `except` and `finally`, only one may fit the token that follows, and that by chance.
    let is_keyword = |terminal| scene.keyword(terminal).is_some();
    let rivals = offered(case).filter(|&(it, role)| role == Role::Required && is_keyword(it));
    let is_chance = is_keyword(missing) && rivals.count() > 1;
    (!is_chance && !joins_lines(case, missing)).then_some(())?;
    case.suggest_adding(diagnostic, &case.mention(missing));
    show_opener_of(case, diagnostic, Some(missing));
    Some(())
}

/// Outside brackets, a comma would join two lines that were meant to be apart.
fn joins_lines(case: &Case<'_>, added: TerminalId) -> bool {
    case.scene.literal(added) == Some(",")
        && case.source.starts_line(case.range.start)
        && !brackets::is_in_brackets(case)
        && case.expected.0.iter().any(|it| matches!(it.role, Role::End | Role::Closer))
}

fn show_opener_of(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>, added: Option<TerminalId>) {
    if added.is_some_and(|added| case.expected.role(added) == Some(Role::Closer)) {
        brackets::label_opener(case, diagnostic);
    }
}

/// `def f:`, which lacks its `()`.
pub(super) fn missing_pair(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, found) = (case.scene, case.found?);
    let pair = offered(case).find_map(|(opener, _)| {
        let closer = scene.table.closer(opener).filter(|&it| scene.fits(&[opener, it, found]))?;
        Some(format!("'{}{}'", scene.literal(opener)?, scene.literal(closer)?))
    })?;
    case.suggest_adding(diagnostic, &pair);
    Some(())
}

/// Punctuation at the end of a line that is complete without it.
pub(super) fn stray_token(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let is_sign =
        case.text().len() == 1 && case.text().starts_with(|it: char| it.is_ascii_punctuation());
    let ends_line = case.source.line_after(case.range.end).trim().is_empty();
    let end = case.line_break().unwrap_or(TerminalId::END);
    (is_sign && ends_line && case.scene.fits(&[end])).then(|| diagnostic.remark("remove this"))
}

/// `a = 1 b = 2`, where each needs a line.
pub(super) fn missing_line_break(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (line_break, found) = (case.line_break()?, case.found?);
    let is_needed = case.expected.terminals().all(|it| it == line_break || it == TerminalId::END);
    (is_needed && case.text().starts_with(is_word) && case.scene.fits(&[line_break, found]))
        .then(|| diagnostic.remark("start a new line before this"))
}
