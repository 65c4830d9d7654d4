//! Checks what follows `until`, and finds the group that `\1` stands for.
//!
//! A DFA cannot tell where a group matched. But if the text on each side of the group has a fixed
//! length, the lexer can cut that many characters from each end of the opener.

use regex_syntax::hir::{Hir, HirKind};

use crate::diagnostic::Diagnostic;
use crate::syntax::Pattern;
use crate::syntax::spelling::Until;

/// The number of characters before and after the opener's group, if the closer has a `\1`.
pub(super) fn group(
    opener: &Pattern,
    hir: &Hir,
    until: &Until,
) -> Result<Option<(u32, u32)>, Diagnostic> {
    if until.parts.len() == 1 {
        return Ok(None);
    }
    if until.is_nested {
        let error = Diagnostic::error(r"`nested` cannot be combined with `\1`").at(until.span);
        return Err(error.help("to nest closers that differ, use a mode"));
    }
    let fault = |message: &str| {
        Diagnostic::error(message).at(opener.span).label(until.span, r"`\1` stands for that group")
    };
    if hir.properties().explicit_captures_len() != 1 {
        return Err(fault("this opener must have exactly one capturing group").help(
            "write `( )` around the part that the closer repeats, and `(?: )` for other groups",
        ));
    }
    let parts =
        if let HirKind::Concat(parts) = hir.kind() { parts } else { std::slice::from_ref(hir) };
    let Some(place) = parts.iter().position(|part| matches!(part.kind(), HirKind::Capture(_)))
    else {
        return Err(fault("the group of this opener must match exactly once")
            .help("move any `?`, `*` or `|` inside the group"));
    };
    let Some(sides) = total_length(&parts[..place]).zip(total_length(&parts[place + 1..])) else {
        return Err(fault(
            "the text before and after the group of this opener must have a fixed length",
        )
        .help("give the terminal a spelling for each length, separated by `|`"));
    };
    if until.parts.iter().all(String::is_empty)
        && parts[place].properties().minimum_len() == Some(0)
    {
        return Err(fault("the group of this opener can be empty, and so can its closer"));
    }
    Ok(Some(sides))
}

fn total_length(parts: &[Hir]) -> Option<u32> {
    parts.iter().try_fold(0_u32, |sum, part| sum.checked_add(length(part)?))
}

/// The number of characters in each text that `hir` matches, if that is always the same.
fn length(hir: &Hir) -> Option<u32> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => Some(str::from_utf8(&literal.0).ok()?.chars().count() as u32),
        HirKind::Class(_) => Some(1),
        HirKind::Capture(capture) => length(&capture.sub),
        HirKind::Concat(parts) => total_length(parts),
        HirKind::Alternation(parts) => {
            let first = length(parts.first()?);
            first.filter(|_| parts[1..].iter().all(|part| length(part) == first))
        }
        HirKind::Repetition(repetition) => {
            let count = repetition.max.filter(|&max| max == repetition.min)?;
            length(&repetition.sub)?.checked_mul(count)
        }
    }
}

/// The closer as the runtime takes it.
pub(super) fn closer_text(until: &Until) -> String {
    match &until.parts[..] {
        [only] => only.clone(),
        parts => parts.iter().map(|part| part.replace('\\', r"\\")).collect::<Vec<_>>().join(r"\1"),
    }
}
