//! Finds the patterns that make a lexer large, and smaller ones to offer in their place.
//!
//! The lexer reads bytes, so one Unicode class such as `\w` takes some 300 states, and a counted
//! repetition takes that many for each count. A pattern's cost is the size of the minimal DFA for
//! it alone. Its share of the whole lexer would blame an innocent `\w+`, which is alive in every
//! state that `\w{1,64}` has made.

use regex_syntax::ast::{Ast, RepetitionKind, RepetitionRange};

use super::fragments::Fragments;
use super::nfa::ByteNfa;
use super::subsets::Subsets;
use super::{LexerEntry, PatternId, patterns, rewrite};
use crate::automaton::{ClassId, determinize, minimize};
use crate::diagnostic::{Allowed, Diagnostic, Lint};
use crate::index::IndexVec;
use crate::syntax::{Pattern, PatternKind};

/// The states from which a pattern draws a warning. A Unicode identifier takes about 600.
const LARGE: usize = 2_000;
/// The states from which patterns draw a warning together, though none is large alone.
const LARGE_TOGETHER: usize = 3 * LARGE;
/// The patterns that are measured to explain an error. Each may take as long as the lexer did.
const MOST_SUSPECTS: usize = 8;

/// The states that `pattern` takes alone, unless it is invalid or takes more than `limit`.
fn states(pattern: &Pattern, fragments: &Fragments<'_>, limit: usize) -> Option<usize> {
    let mut nfa = ByteNfa::new(limit);
    nfa.add(PatternId::default(), &patterns::parse(pattern, fragments).ok()?.hir).ok()?;
    let mut subsets = Subsets::new(&nfa);
    let start = subsets.closure(&nfa.starts);
    let (dfa, members) = determinize(&mut subsets, &[start], limit).ok()?;
    let classes = members.values().map(|members| ClassId::new(nfa.matching(members).len()));
    Some(minimize(&dfa, &classes.collect()).0.len())
}

/// Warns of each large pattern in a lexer of `total` states that has been built within `limit`.
/// Where none is large alone but the patterns are together, it names the largest.
pub(super) fn report_large(
    allowed: &Allowed,
    entries: &IndexVec<PatternId, LexerEntry<'_>>,
    total: usize,
    limit: usize,
    messages: &mut Vec<Diagnostic>,
) {
    if total < LARGE {
        return;
    }
    let (regexes, literals): (Vec<_>, Vec<_>) = entries
        .values()
        .filter(|entry| entry.is_written)
        .partition(|entry| entry.pattern.kind == PatternKind::Regex);
    // A literal takes about one state for each byte, and a long list of keywords is no mistake.
    let beyond_literals =
        total.saturating_sub(literals.iter().map(|entry| entry.pattern.text.len()).sum());
    let measured: Vec<(usize, &LexerEntry<'_>)> = (regexes.into_iter())
        .filter_map(|entry| Some((states(entry.pattern, entry.fragments, limit)?, entry)))
        .collect();
    let mut blamed: Vec<_> = measured.iter().filter(|&&(count, _)| count >= LARGE).collect();
    if blamed.is_empty() && beyond_literals >= LARGE_TOGETHER {
        blamed.extend(measured.iter().rev().max_by_key(|&&(count, _)| count));
    }
    for &(count, entry) in blamed {
        if allowed.covers(Lint::LargePattern, entry.declaration) {
            continue;
        }
        let message = format!("the pattern of {} makes the lexer's tables large", entry.name);
        let mut warning = Diagnostic::warning(message)
            .label(entry.pattern.span, format!("this alone takes {count} states"));
        if count < LARGE {
            warning = warning.note(format!("together with the other patterns it takes {total}"));
        }
        let warning = with_advice(warning, entry, count);
        messages.push(warning.help(Lint::LargePattern.help("the pattern")));
    }
}

/// The error for a lexer that passes `limit`. The likeliest of the `suspects` comes first.
pub(super) fn too_large<'e>(
    suspects: impl Iterator<Item = &'e LexerEntry<'e>>,
    limit: usize,
) -> Diagnostic {
    let mut worst: Option<(usize, &LexerEntry<'_>)> = None;
    for entry in suspects.take(MOST_SUSPECTS) {
        let count = states(entry.pattern, entry.fragments, limit).unwrap_or(usize::MAX);
        worst = worst.filter(|&(most, _)| most >= count).or(Some((count, entry)));
        if count == usize::MAX {
            break;
        }
    }
    let message = format!("the lexer is larger than the limit of {limit} states allows");
    let error = match worst {
        None => Diagnostic::error(message),
        Some((count, entry)) => {
            let (blame, label) = match count {
                usize::MAX => ("because of", "this alone passes the limit".into()),
                _ => ("above all because of", format!("this alone takes {count} states")),
            };
            let error =
                Diagnostic::error(format!("{message}, {blame} the pattern of {}", entry.name))
                    .label(entry.pattern.span, label);
            if count < LARGE { error } else { with_advice(error, entry, count) }
        }
    };
    error.help("to allow more, raise `max-lexer-states` in the grammar's options, or pass `--max-lexer-states`")
}

/// Adds the ways to shrink the pattern of `entry`, which takes `size` states. Each pattern that is offered has been measured.
fn with_advice(mut message: Diagnostic, entry: &LexerEntry<'_>, size: usize) -> Diagnostic {
    let pattern = entry.pattern;
    let ast =
        patterns::syntax_tree(&pattern.text).ok().filter(|_| pattern.kind == PatternKind::Regex);
    let uncounted = ast.map(|ast| rewrite::apply(&pattern.text, &ast, without_count));
    let offers = [
        (uncounted, "and check the length in your `Lex` method"),
        (Some(format!("(?-u){}", pattern.text)), "if ASCII is enough"),
    ];
    for (text, remark) in offers {
        let Some(text) = text.filter(|_| pattern.kind == PatternKind::Regex) else { continue };
        let smaller = Pattern { text, ..pattern.clone() };
        if let Some(count) = states(&smaller, entry.fragments, 2 * LARGE)
            .filter(|&count| count < LARGE.min(size / 2))
        {
            message =
                message.help(format!("write `/{}/` ({count} states), {remark}", smaller.text));
        }
    }
    if !message.helps().is_empty() {
        return message;
    }
    message.help(
        "match something simpler, with ASCII classes such as `[[:alnum:]_]` and no counts such as \
         `{1,50}`, and check the rest in your `Lex` method",
    )
}

/// Turns `x{1,64}` into `x+`, and `x{0,64}` into `x*`.
fn without_count(ast: &Ast) -> Option<rewrite::Edit> {
    use RepetitionRange::{AtLeast, Bounded, Exactly};
    let Ast::Repetition(repetition) = ast else { return None };
    let operator = match repetition.op.kind {
        RepetitionKind::Range(Bounded(0, 2..)) => "*",
        RepetitionKind::Range(Exactly(2..) | AtLeast(2..) | Bounded(_, 2..)) => "+",
        _ => return None,
    };
    Some((repetition.op.span, operator.into()))
}
