//! Characters that are not what they seem, and text that only looks like a comment or a number.

use alloc::{format, string::String, vec::Vec};

use super::{Case, Diagnostic, Label, strings};
use crate::diagnostic::names::{quoted, shortened};
use crate::diagnostic::source::{Source, comment_start, is_word};
use crate::error::{is_invisible, without_article};

/// The ASCII character that a word processor or an input method may have replaced with this one.
fn lookalike(character: char) -> Option<char> {
    Some(match character {
        '“' | '”' | '„' | '″' => '"',
        '‘' | '’' | '′' | '´' => '\'',
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '×' | '∗' => '*',
        '÷' | '∕' | '⁄' => '/',
        '\u{37e}' => ';',
        '、' | '‚' => ',',
        '。' => '.',
        // The full-width forms are in the order of ASCII.
        '！'..='～' => char::from_u32(u32::from(character) - u32::from('！') + u32::from('!'))?,
        _ => return None,
    })
}

pub(super) fn unusual(
    source: Source<'_>,
    at: usize,
    diagnostic: &mut Diagnostic<'_>,
) -> Option<()> {
    let character = source.char_at(at).filter(|_| !diagnostic.labels[0].range.is_empty())?;
    let code = format!("U+{:04X}", u32::from(character));
    if let Some(plain) = lookalike(character) {
        let [typed, plain] = [character, plain].map(|it| quoted(&String::from(it)));
        diagnostic.labels[0].range = at..at + character.len_utf8();
        diagnostic.remark(format!("replace this with {plain}"));
        diagnostic
            .help
            .push(format!("{typed} ({code}) looks like {plain}, but is another character"));
    } else if is_invisible(character) && !character.is_ascii_whitespace() {
        let is_space = character.is_whitespace() && !character.is_control();
        diagnostic.remark(if is_space { "replace this with a plain space" } else { "remove this" });
        diagnostic.help.push(format!("{code} is a character that most editors do not show"));
    } else {
        return None;
    }
    Some(())
}

pub(super) fn foreign_comment(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (source, start) = (case.source, case.range.start);
    let opener =
        comment_start(source.line_after(start)).filter(|_| !case.range.is_empty())?.trim_end();
    // Elsewhere, a token such as `//` is more likely to be a misplaced operator.
    (case.found.is_none() || source.starts_line(start)).then_some(())?;
    case.write_title(diagnostic, &quoted(opener));
    diagnostic.labels[0].range = start..start + opener.len();
    diagnostic.remark("this does not start a comment here");
    Some(())
}

/// `012` or `1.2.3`, where the lexer has taken the longest number that it could.
pub(super) fn broken_number(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source) = (case.scene, case.source);
    let is_digit = |character: char| character.is_ascii_digit();
    // The number is the last token that was taken, and the refused text touches it.
    let joint = scene.stack.end;
    (case.range.start <= joint && joint < case.range.end).then_some(())?;
    let is_date = source
        .line_after(joint)
        .strip_prefix(['-', ':'])
        .is_some_and(|it| it.starts_with(is_digit));
    let date = scene.called("date").filter(|_| is_date).map(|date| case.mention(date));
    let belongs = |it| is_word(it) || it == '.' || date.is_some() && matches!(it, '-' | ':');
    source.char_at(joint).filter(|&it| belongs(it))?;
    let range = source.back(joint, belongs)..source.forward(joint, belongs);
    let text = source.get(range.clone());
    (range.start < joint && text.starts_with(is_digit)).then_some(())?;
    let noun = date.as_deref().map_or("number", without_article);
    diagnostic.title = format!("{} is not a valid {noun}", quoted(text));
    let (valid, rest) = (source.get(range.start..joint), source.get(joint..range.end));
    diagnostic.labels[0].range = range;
    if valid.bytes().all(|it| it == b'0') && rest.starts_with(is_digit) {
        diagnostic.remark("a number cannot start with a zero");
    } else if rest == "." {
        diagnostic.remark("a digit has to follow the '.'");
    } else if date.is_some() {
        diagnostic.remark("check that each part has all of its digits");
    } else {
        diagnostic.remark(format!(
            "this is read as {} followed by {}",
            quoted(valid),
            quoted(rest)
        ));
        let instead = |it| scene.fits_at(scene.depth().saturating_sub(1), &[it]);
        let others: Vec<_> = scene.table.declared_terminals().filter(|&it| instead(it)).collect();
        // Where a name could stand, the text is more likely to be a bad one than to be a string.
        if !others.iter().any(|&it| scene.is_name(it)) {
            let quote = others.iter().find_map(|&it| scene.table.quotes(it).next());
            diagnostic.help.extend(quote.map(|quote| strings::help_with_quotes(text, quote)));
        }
    }
    Some(())
}

/// `.5`, where a number has to start with a digit.
pub(super) fn bare_fraction(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source, start) = (case.scene, case.source, case.range.start);
    source.char_at(start).filter(|&it| it == '.')?;
    let digits =
        Some(source.run(start + 1, |it| it.is_ascii_digit())).filter(|it| !it.is_empty())?;
    scene.called("number").or_else(|| scene.called("float")).filter(|&it| case.wants(it))?;
    let text = source.get(start..digits.end);
    diagnostic.title = format!("{} is not a valid number", quoted(text));
    diagnostic.labels[0] = Label::new(start..digits.end, format!("write `0{}`", shortened(text)));
    Some(())
}
