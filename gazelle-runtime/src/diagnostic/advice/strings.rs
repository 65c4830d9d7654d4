//! Mistakes with strings and their quotes.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::{Case, Diagnostic, Label, brackets};
use crate::diagnostic::names::{quoted, shortened};
use crate::diagnostic::scene::Scene;
use crate::diagnostic::source::{Source, is_break, is_quote, is_word};
use crate::engine::{Symbol, TerminalId};
use crate::error::{Evidence, ParseError, count_quotes};

const NOT_CLOSED: &str = "this string is not closed";

/// Explains text that does not lex, if it starts as a string does.
pub(super) fn broken(
    error: &ParseError,
    source: Source<'_>,
    diagnostic: &mut Diagnostic<'_>,
) -> Option<()> {
    if let Some((_, range)) = error.unclosed_string(source.0) {
        diagnostic.title = NOT_CLOSED.into();
        diagnostic.labels[0].range = range.start..source.back(range.end, char::is_whitespace);
        return Some(());
    }
    let start = diagnostic.labels[0].range.start;
    let viable_bytes =
        error.evidence().viable_bytes.filter(|it| (1..Evidence::UNKNOWN).contains(it))?;
    let quote = source.char_at(start).filter(|&first| is_quote(first))?;
    let stop = source.clamp(start.saturating_add(viable_bytes)..usize::MAX).start;
    let culprit = source.char_at(stop)?;
    let end = stop + culprit.len_utf8();
    if let Some(backslash) = unfinished_escape(source, stop).filter(|&at| at > start) {
        let end = if culprit == quote { stop } else { end };
        diagnostic.title = format!("{} is not a valid escape", quoted(source.get(backslash..end)));
        diagnostic.labels[0].range = backslash..end;
    } else {
        diagnostic.title =
            format!("{} cannot be part of this string", quoted(source.get(stop..end)));
        diagnostic.labels[0].range = stop..end;
        if culprit.is_control() {
            diagnostic.remark(match culprit {
                '\t' => "write this tab as '\\t'",
                _ => "write this as an escape",
            });
        }
    }
    Some(())
}

/// The backslash of an escape such as `\` or `\u12` that has been read up to `stop`.
fn unfinished_escape(source: Source<'_>, stop: usize) -> Option<usize> {
    let body = source.back(stop, |it| it.is_ascii_alphanumeric() || it == '{');
    let is_unfinished = match source.get(body..stop).as_bytes() {
        [] => true,
        [b'x', digits @ ..] => digits.len() < 2,
        [b'u', b'{', ..] => true,
        [b'u', digits @ ..] => digits.len() < 4,
        [b'U', digits @ ..] => digits.len() < 8,
        _ => false,
    };
    let backslashes = body - source.back(body, |it| it == '\\');
    (is_unfinished && backslashes % 2 == 1).then(|| body - 1)
}

/// Adds to a title about a string, which may be the grammar's own.
pub(super) fn add_details(
    scene: Option<Scene<'_>>,
    source: Source<'_>,
    diagnostic: &mut Diagnostic<'_>,
) {
    let range = diagnostic.labels[0].range.clone();
    if diagnostic.title.ends_with("valid escape") {
        // A spelling that stops at the backslash has found the place.
        if source.char_before(range.end) == Some('\\') && range.len() > 1 {
            let letter = source.char_at(range.end).filter(|&it| is_word(it));
            diagnostic.labels[0].range =
                range.end - 1..range.end + letter.map_or(0, char::len_utf8);
        }
        diagnostic.help.push("to put a backslash in a string, write '\\\\'".into());
    }
    if !diagnostic.title.ends_with("string is not closed") {
        return;
    }
    let outer = scene.and_then(|scene| Some((scene, open_string(scene, source)?)));
    match outer {
        Some((_, (_, opener))) if source.char_at(range.start).is_none_or(is_break) => {
            diagnostic.labels[0].range = opener.start..range.start.max(opener.end);
        }
        // In `f"{x"`, the last quote was meant to end the string, and starts another.
        Some((scene, (depth, opener)))
            if source.char_at(range.start) == source.char_before(opener.end) =>
        {
            let hole = (depth + 1..=scene.depth()).rev().find_map(|depth| {
                let closer =
                    scene.table.closer(scene.terminal(depth)?).filter(|&it| scene.fits(&[it]))?;
                Some((source.clamp(scene.range(depth)), scene.mention(Symbol::Terminal(closer))))
            });
            if let Some((hole, closer)) = hole.filter(|(hole, _)| !hole.is_empty()) {
                diagnostic.title = format!("expected {closer} before the end of the string");
                diagnostic.labels[0] =
                    Label::new(range.start..range.start + 1, format!("add {closer} before this"));
                return diagnostic.labels.push(Label::new(hole, "opened here"));
            }
        }
        _ => {}
    }
    add_closing_quote(source, diagnostic);
}

fn add_closing_quote(source: Source<'_>, diagnostic: &mut Diagnostic<'_>) {
    let text = source.line_after(diagnostic.labels[0].range.start).trim_start_matches(is_word);
    if let Some(quote) = text.chars().next().filter(|&it| is_quote(it)) {
        let is_tripled = text.chars().take(3).filter(|&it| it == quote).count() == 3;
        let closer = quoted(&text[..if is_tripled { 3 } else { 1 }]);
        diagnostic.remark(format!("the closing {closer} is missing"));
    }
}

/// The depth and range of the token that has opened a string of several tokens, such as one with
/// holes. A string that is closed has been reduced.
fn open_string(scene: Scene<'_>, source: Source<'_>) -> Option<(usize, Range<usize>)> {
    (1..=scene.depth()).rev().find_map(|depth| {
        scene.terminal(depth).filter(|&it| !scene.is_string(it))?;
        let mut items = scene.table.items(scene.stack.at(depth).state);
        items.find(|&item| item.dot == 1 && !scene.is_finished(item))?;
        let range = source.clamp(scene.range(depth));
        let quotes = source.get(range.clone()).trim_start_matches(is_word);
        (matches!(quotes.len(), 1 | 3) && quotes.chars().all(is_quote)).then_some((depth, range))
    })
}

/// A string of several tokens has run to the end of its line.
pub(super) fn open_mode(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let source = case.source;
    (case.is_at_end() || case.text().starts_with(is_break)).then_some(())?;
    let (_, opener) = open_string(case.scene, source)?;
    // A quote may also be an operator, as in Lisp. Then no quote is expected.
    let is_quote_mark = |it| case.scene.literal(it).is_none_or(|text| text.starts_with(is_quote));
    let closes = |it| is_quote_mark(it) && case.wants(it) && !case.scene.is_name(it);
    (case.expected.terminals().any(closes)
        && brackets::opener(case).is_none_or(|it| it.start <= opener.start))
    .then_some(())?;
    diagnostic.title = NOT_CLOSED.into();
    diagnostic.labels[0].range = opener.start..opener.start + source.line_after(opener.start).len();
    add_closing_quote(source, diagnostic);
    Some(())
}

pub(super) fn help_with_quotes(text: &str, quote: char) -> String {
    format!("if this is text, put it in quotes: {quote}{}{quote}", shortened(text))
}

/// The quote characters of the strings that the input needs here.
fn wanted_quotes(case: &Case<'_>) -> Vec<char> {
    let wanted = case.expected.terminals().filter(|&terminal| case.wants(terminal));
    wanted.flat_map(|terminal| case.scene.table.quotes(terminal)).collect()
}

/// `'text'` where only `"text"` is a string.
pub(super) fn wrong_quotes(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let line = case.source.line_after(case.range.start);
    let typed = line.chars().next().filter(|&it| is_quote(it) && case.found.is_none())?;
    let wanted = wanted_quotes(case);
    let quote = *wanted.first().filter(|_| !wanted.contains(&typed))?;
    let (content, _) = line[1..].split_once(typed)?;
    let range = case.range.start..case.range.start + content.len() + 2;
    let kind = |quote| match quote {
        '"' => "double quotes",
        '\'' => "single quotes",
        _ => "backquotes",
    };
    case.write_title(diagnostic, &format!("text in {}", kind(typed)));
    diagnostic.labels[0] = Label::new(range, format!("write {quote}{}{quote}", shortened(content)));
    diagnostic.help.push(format!("a string is written in {}", kind(quote)));
    Some(())
}

/// In `{"a: 1, "b": 2}` the first string ends at the quote that was meant to open the second.
pub(super) fn earlier_quote_missing(
    case: &Case<'_>,
    diagnostic: &mut Diagnostic<'_>,
) -> Option<()> {
    let (source, start) = (case.source, case.range.start);
    let quote = source.char_before(start).filter(|&it| is_quote(it))?;
    (case.scene.stack.end == start && case.text().starts_with(is_word)).then_some(())?;
    let (before, after) = (source.line_before(start), source.line_after(start));
    let opener = start - before.len() + before.strip_suffix(quote)?.rfind(quote)?;
    let (earlier, later) = (count_quotes(before, quote), count_quotes(after, quote));
    (later > 0).then_some(())?;
    diagnostic.labels.push(Label::new(opener..start, "this is read as one string"));
    let quote = quoted(&String::from(quote));
    diagnostic.help.push(if (earlier + later) % 2 == 1 {
        format!(
            "a closing {quote} may be missing, or a {quote} inside the string may need a backslash"
        )
    } else {
        format!("a {quote} inside a string needs a backslash before it")
    });
    Some(())
}

/// A word where a string is needed, and no word can stand.
pub(super) fn missing_quotes(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, word) = (case.scene, case.text());
    let is_plain = |found: TerminalId| scene.literal(found).is_none() && !scene.is_string(found);
    (word.starts_with(is_word) && case.found.is_none_or(is_plain)).then_some(())?;
    let quote = *wanted_quotes(case).first()?;
    // The text may go on after the word, up to some punctuation of the language.
    let rest = case.source.line_after(case.range.start);
    let more = rest.get(word.len()..)?.find([',', ';', ':', '=', ')', ']', '}', '#', quote]);
    let text = rest[..more.map_or(rest.len(), |at| word.len() + at)].trim_end();
    diagnostic.help.push(help_with_quotes(text, quote));
    Some(())
}
