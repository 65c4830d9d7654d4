//! Characters that are not what they seem, and text that only looks like a comment or a number.

use alloc::{format, string::String};

use super::{Case, Diagnostic};
use crate::diagnostic::names::quoted;
use crate::diagnostic::source::{Source, comment_start, is_word};
use crate::error::is_invisible;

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
    let source = case.source;
    let belongs = |character| is_word(character) || character == '.';
    // The number is the last token that was taken, and the refused text touches it.
    let joint = case.scene.stack.end;
    (case.range.start <= joint && joint < case.range.end).then_some(())?;
    source.char_at(joint).filter(|&it| belongs(it))?;
    let range = source.back(joint, belongs)..source.forward(joint, belongs);
    let text = source.get(range.clone());
    (range.start < joint && text.starts_with(|it: char| it.is_ascii_digit())).then_some(())?;
    diagnostic.title = format!("{} is not a valid number", quoted(text));
    let (valid, rest) = (source.get(range.start..joint), source.get(joint..range.end));
    diagnostic.remark(
        if valid.bytes().all(|it| it == b'0') && rest.starts_with(|it: char| it.is_ascii_digit()) {
            "a number cannot start with a zero".into()
        } else {
            format!("this is read as {} followed by {}", quoted(valid), quoted(rest))
        },
    );
    diagnostic.labels[0].range = range;
    Some(())
}
