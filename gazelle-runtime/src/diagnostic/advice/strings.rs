//! Mistakes with strings and their quotes.

use alloc::{format, string::String, vec::Vec};

use super::{Case, Diagnostic, Label};
use crate::diagnostic::names::{quoted, shortened};
use crate::diagnostic::source::{Source, is_break, is_quote, is_word};
use crate::engine::TerminalId;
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
        add_closing_quote(source, diagnostic);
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
        diagnostic.help.push("to put a backslash in a string, write '\\\\'".into());
    } else {
        diagnostic.title =
            format!("{} cannot be part of this string", quoted(source.get(stop..end)));
        diagnostic.labels[0].range = stop..end;
        if culprit.is_control() {
            diagnostic.remark("write this as an escape");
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

/// Says which quote is missing, if the title says that a string is not closed.
pub(super) fn add_closing_quote(source: Source<'_>, diagnostic: &mut Diagnostic<'_>) {
    let text = source.get(diagnostic.labels[0].range.clone()).trim_start_matches(is_word);
    if let Some(quote) =
        text.chars().next().filter(|&it| is_quote(it) && diagnostic.title == NOT_CLOSED)
    {
        let is_tripled = text.chars().take(3).filter(|&it| it == quote).count() == 3;
        let closer = quoted(&text[..if is_tripled { 3 } else { 1 }]);
        diagnostic.remark(format!("the closing {closer} is missing"));
    }
}

/// A string that is made of several tokens, such as one with holes, has run to the end of its line.
pub(super) fn open_mode(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source) = (case.scene, case.source);
    (case.is_at_end() || case.text().starts_with(is_break)).then_some(())?;
    let opener = scene.frames().into_iter().find_map(|frame| {
        scene.table.items(frame.state).find_map(|item| {
            let depth = (frame.depth + 1).checked_sub(item.dot).filter(|_| item.dot > 0)?;
            scene.terminal(depth).filter(|&it| !scene.is_string(it) && !scene.is_finished(item))?;
            let range = source.clamp(scene.range(depth));
            let quotes = source.get(range.clone()).trim_start_matches(is_word);
            (matches!(quotes.len(), 1 | 3) && quotes.chars().all(is_quote)).then_some(range)
        })
    })?;
    diagnostic.title = NOT_CLOSED.into();
    diagnostic.labels[0].range = opener.start..opener.start + source.line_after(opener.start).len();
    add_closing_quote(source, diagnostic);
    Some(())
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
    case.write_title(diagnostic, &shortened(case.source.get(range.clone())));
    diagnostic.labels[0].range = range;
    diagnostic.remark(format!("write {quote}{}{quote}", shortened(content)));
    let kind = match quote {
        '"' => "double quotes",
        '\'' => "single quotes",
        _ => "backquotes",
    };
    diagnostic.help.push(format!("a string is written in {kind}"));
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
    diagnostic
        .help
        .push(format!("if this is text, put it in quotes: {quote}{}{quote}", shortened(text)));
    Some(())
}
