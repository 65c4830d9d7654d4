//! Keywords and operators that are misspelled, come from another language, or are used as names.
//!
//! A misspelled keyword lexes as a name, and a name is often accepted. So in `whlie x do` the error
//! is at `x`, and in `whlie (x) do` it is at `do`. The *suspects* are therefore the refused token and
//! the symbols before it on its line. A keyword is suggested only if it fits in the suspect's place.

use alloc::{format, vec::Vec};
use core::ops::Range;

use super::{Case, Diagnostic, Label, brackets};
use crate::diagnostic::expected::Role;
use crate::diagnostic::names::quoted;
use crate::diagnostic::source::{indentation, is_sign, is_word};
use crate::engine::{Symbol, TerminalId};

/// What people write in place of each other, out of habit from another language. The first that
/// fits is suggested.
#[rustfmt::skip]
const SYNONYMS: &[&[&str]] = &[
    &["and", "&&"], &["or", "||"], &["not", "!"], &["!=", "~=", "<>", "!=="], &["==", "===", "="],
    &[">=", "=>"], &["<=", "=<"], &["=", ":", "==", ":=", "=>"], &[",", ";"],
    &["null", "nil", "None", "NULL", "undefined"], &["elif", "elseif", "elsif"],
    &["function", "def", "fn", "func"], &["except", "catch"], &["raise", "throw"],
    &["let", "local", "var", "const"], &["then", "do"],
];

/// Brackets that are typed in place of something else, which is suggested only where it is needed.
const BRACKETS: &[(&str, &[&str])] = &[("{", &[":", "then", "do"]), ("[", &["{"]), ("(", &["["])];

/// Text that may have been meant as something else.
struct Suspect {
    range: Range<usize>,
    /// The number of symbols before it.
    depth: usize,
}

pub(super) fn misspelled(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (suspect, meant) = suspects(case).into_iter().find_map(|suspect| {
        let typed = case.source.get(suspect.range.clone());
        let meant = candidates(case, typed).into_iter().find(|&it| fits(case, &suspect, it))?;
        Some((suspect, case.scene.literal(meant)?))
    })?;
    let question = format!("did you mean `{meant}`?");
    let typed = quoted(case.source.get(suspect.range.clone()));
    if suspect.range.end > case.range.start {
        // What is expected in the middle of `&&` would only confuse.
        if suspect.range.start < case.range.start {
            diagnostic.title = format!("unexpected {typed}");
        } else {
            case.write_title(diagnostic, &typed);
        }
        diagnostic.labels[0] = Label::new(suspect.range, question);
    } else {
        // So would what is expected after a name that was not meant as one.
        if suspect.range.end == case.scene.stack.end && !case.text().trim().is_empty() {
            diagnostic.title = format!("unexpected {} after {typed}", quoted(case.text()));
        }
        diagnostic.labels.push(Label::new(suspect.range, question));
    }
    Some(())
}

/// The likeliest come first.
fn suspects(case: &Case<'_>) -> Vec<Suspect> {
    let (scene, source) = (case.scene, case.source);
    let mut suspects = Vec::new();
    let mut add = |range: Range<usize>, depth| {
        // The lexer may have cut `&&` or `nulll` in two.
        let range = match source.char_at(range.start) {
            Some(first) if is_word(first) => source.run(range.start, is_word),
            Some(first) if is_sign(first) => source.run(range.start, is_sign),
            _ => range,
        };
        suspects.push(Suspect { range, depth });
    };
    let is_cut = case.range.start < scene.stack.end;
    if !case.range.is_empty() && !is_cut {
        add(case.range.clone(), scene.depth());
    }
    for depth in (1..=scene.depth()).rev() {
        let range = source.clamp(scene.range(depth));
        if range.is_empty() {
            continue;
        }
        if !source.on_one_line(range.start, case.range.start) && depth < scene.depth() {
            break;
        }
        add(range, depth - 1);
    }
    // Few words are near a keyword by chance, but short ones are: `improt os` is not about `or`.
    // Otherwise the nearest is likeliest, and `=>` is a better explanation than the `>` in it.
    let is_short_word =
        |it: &Suspect| it.range.len() <= 2 && source.char_at(it.range.start).is_some_and(is_word);
    suspects
        .sort_by_key(|it| (is_short_word(it), core::cmp::Reverse(it.range.end), it.range.start));
    suspects
}

/// The terminals that `typed` may have been meant as.
fn candidates(case: &Case<'_>, typed: &str) -> Vec<TerminalId> {
    let scene = case.scene;
    // A colon that ends its line starts a block, as in `if f(x:`, and is no mistyped operator.
    let starts_block = typed == ":"
        && case.found.is_some_and(|found| scene.literal(found) == Some(":"))
        && case.source.line_after(case.range.end).trim().is_empty();
    let groups = SYNONYMS.iter().filter(|group| group.contains(&typed) && !starts_block);
    let synonyms = groups.flat_map(|group| group.iter()).filter(|&&other| other != typed);
    let mut candidates: Vec<TerminalId> =
        synonyms.filter_map(|it| scene.with_literal(it)).collect();
    // Between braces, `"a" = 1` is more likely an entry than a comparison.
    if typed == "=" && brackets::opener(case).is_some_and(|it| case.source.get(it) == "{") {
        candidates.sort_by_key(|&it| scene.literal(it) != Some(":"));
    }
    let instead = BRACKETS.iter().filter(|(bracket, _)| *bracket == typed).flat_map(|it| it.1);
    let is_needed = |&terminal: &TerminalId| match scene.keyword(terminal) {
        Some(_) => case.expected.listed().any(|mention| mention.terminals == [terminal]),
        None => case.wants(terminal),
    };
    candidates.extend(instead.filter_map(|it| scene.with_literal(it)).filter(is_needed));
    // A keyword that is spelled right was meant.
    if typed.starts_with(|it: char| it.is_alphabetic()) && scene.with_literal(typed).is_none() {
        let distance = |terminal| Some((slips(typed, scene.keyword(terminal)?)?, terminal));
        let mut near: Vec<_> = scene.table.declared_terminals().filter_map(distance).collect();
        near.sort_unstable();
        candidates.extend(near.into_iter().map(|(_, terminal)| terminal));
    }
    candidates
}

/// The number of edits from `typed` to `keyword`, if that is at most one. Letter case is free, and
/// swapping two neighbours is one edit.
fn slips(typed: &str, keyword: &str) -> Option<usize> {
    let (a, b) = (typed.as_bytes(), keyword.as_bytes());
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    // Any short name is one edit from some short keyword, so it has to be the start of this one.
    let is_guess = a.len() == 1 && same == 0
        || a.len() == 2 && b.len() <= 2 && same == 0 && a != [b[b.len() - 1], b[0]];
    let (a, b) = (&a[same..], &b[same..]);
    let agree_after = |in_a: usize, in_b: usize| {
        a.get(in_a..).zip(b.get(in_b..)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    let is_swap =
        matches!((a, b), ([w, x, ..], [y, z, ..]) if [*x, *w].eq_ignore_ascii_case(&[*y, *z]));
    let is_one =
        agree_after(1, 0) || agree_after(0, 1) || agree_after(1, 1) || is_swap && agree_after(2, 2);
    if agree_after(0, 0) { Some(0) } else { (is_one && !is_guess).then_some(1) }
}

/// Whether the parser would have got past the error with `meant` in place of the suspect.
fn fits(case: &Case<'_>, suspect: &Suspect, meant: TerminalId) -> bool {
    let (scene, source) = (case.scene, case.source);
    if suspect.range.end > case.range.start {
        let is_operator = case.expected.role(meant) == Some(Role::Operator);
        let is_letter = suspect.range.len() == 1 && case.text().starts_with(is_word);
        let terminals: Vec<_> =
            [meant].into_iter().chain(case.literal_at(suspect.range.end)).collect();
        // Inside a fork, it may be another parse that takes it.
        let fits_other = suspect.depth == scene.depth()
            && case.expected.role(meant).is_some()
            && !scene.fits(&[meant]);
        return !(is_operator && is_letter)
            && (fits_other || scene.fits_at(suspect.depth, &terminals));
    }
    // Punctuation that the parser has taken was very likely meant, and so was a keyword.
    let typed = source.get(suspect.range.clone());
    let Some(found) =
        case.found.filter(|_| typed.starts_with(is_word) && scene.with_literal(typed).is_none())
    else {
        return false;
    };
    let is_alone = scene.range(suspect.depth + 1).end == suspect.range.end;
    let between = (suspect.depth + 2..=scene.depth()).map(|depth| scene.terminal(depth));
    match [Some(meant)].into_iter().chain(between).chain([Some(found)]).collect::<Option<Vec<_>>>()
    {
        Some(terminals) if is_alone => {
            let is_letter = typed.len() == 1 && !source.starts_line(suspect.range.start);
            let next = case.literal_at(case.range.end).filter(|_| !case.text().trim().is_empty());
            let terminals: Vec<_> = terminals.into_iter().chain(next).collect();
            !is_letter && scene.fits_at(suspect.depth, &terminals)
                || continues_block(case, suspect, meant)
        }
        // What lies between has been reduced, and cannot be tried again.
        _ => {
            typed.len() > 2
                && scene.fits_at(suspect.depth, &[meant])
                && belong_together(case, meant, found)
        }
    }
}

/// Whether the keyword `later` is part of a construct that starts with `keyword`, as `do` is for `while`.
fn belong_together(case: &Case<'_>, keyword: TerminalId, later: TerminalId) -> bool {
    let scene = case.scene;
    (scene.keyword(later).is_some() || scene.literal(later) == Some(":"))
        && scene.productions().any(|(_, symbols)| {
            symbols.first() == Some(&Symbol::Terminal(keyword))
                && symbols.contains(&Symbol::Terminal(later))
        })
}

/// Whether the suspect stands where `else` would, after a block. The name has made the parser finish
/// the statement before it, so the stack can no longer tell.
fn continues_block(case: &Case<'_>, suspect: &Suspect, meant: TerminalId) -> bool {
    const CONTINUING: [&str; 7] = ["else", "elif", "elseif", "elsif", "except", "catch", "finally"];
    let (scene, source, start) = (case.scene, case.source, suspect.range.start);
    let code_end = source.after_last_visible(start).start;
    let is_dedented = source.starts_line(start)
        && indentation(source.line_before(code_end)) > indentation(source.line_before(start));
    suspect.range.len() > 2
        && (is_dedented || source.char_before(code_end) == Some('}'))
        && scene.keyword(meant).is_some_and(|keyword| CONTINUING.contains(&keyword))
        && !scene.fits_at(suspect.depth, &[meant])
}

/// `local end = 1`, or `class = 1`.
pub(super) fn reserved_word(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, found) = (case.scene, case.found?);
    let name = scene.table.declared_terminals().find(|&terminal| scene.is_name(terminal))?;
    let equals = scene.with_literal("=");
    let remark = "this is a reserved word, so it cannot be used as a name";
    if scene.keyword(found).is_some() {
        let next = case.literal_at(case.range.end);
        let is_only_name = case.expected.listed().any(|mention| mention.terminals == [name]);
        let is_used_as_name = next.is_some() && next == equals
            || is_only_name && case.source.on_one_line(scene.stack.end, case.range.start);
        let terminals: Vec<_> = [name].into_iter().chain(next).collect();
        (is_used_as_name && scene.fits(&terminals)).then(|| diagnostic.remark(remark))
    } else {
        scene.keyword(scene.terminal(scene.depth())?).filter(|_| Some(found) == equals)?;
        let range = case.source.clamp(scene.range(scene.depth()));
        (!range.is_empty() && scene.fits_at(scene.depth() - 1, &[name, found]))
            .then(|| diagnostic.labels.push(Label::new(range, remark)))
    }
}

#[cfg(test)]
mod tests {
    use super::slips;

    #[test]
    fn one_slip_is_found_and_two_are_not() {
        assert_eq!(slips("WHILE", "while"), Some(0));
        for typed in
            ["whlie", "hwile", "whiel", "whil", "hile", "whille", "whilee", "whale", "Whle"]
        {
            assert_eq!(slips(typed, "while"), Some(1), "{typed}");
        }
        for typed in ["whi", "wihel", "whales", "elihw", "w"] {
            assert_eq!(slips(typed, "while"), None, "{typed}");
        }
        assert_eq!(
            ["i", "fi", "iff", "f", "of"].map(|it| slips(it, "if").is_some()),
            [true, true, true, false, false]
        );
    }
}
