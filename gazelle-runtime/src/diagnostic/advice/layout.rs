//! Mistakes in the indentation of a language whose blocks are made by it.

use super::{Case, Diagnostic, Label};
use crate::diagnostic::source::{Source, is_word};

pub(super) fn unexpected_indent(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    case.found.filter(|&found| case.scene.is_indent(found))?;
    let is_blank = |character| matches!(character, ' ' | '\t');
    diagnostic.title = "this line is indented, but no block starts here".into();
    let start = case.range.start;
    diagnostic.labels[0].range =
        case.source.back(start, is_blank)..case.source.forward(start, is_blank);
    diagnostic.remark("line this up with the lines before it");
    Some(())
}

pub(super) fn missing_indent(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source) = (case.scene, case.source);
    let is_wanted = |terminal| scene.is_indent(terminal);
    (case.expected.terminals().any(is_wanted) && case.expected.0.len() == 1).then_some(())?;
    // A `DEDENT` lies before the blank lines and the indentation of the line that causes it.
    let next = source.forward(case.range.start, char::is_whitespace);
    if let Some(first) = source.char_at(next).filter(|_| !case.is_at_end()) {
        let range = next..source.forward(next, is_word).max(next + first.len_utf8());
        if case.range.is_empty() {
            case.write_title(diagnostic, &super::quoted(source.get(range.clone())));
            diagnostic.labels[0].range = range;
        }
        diagnostic.remark("indent this line");
        let before_break = source.clamp(scene.range(scene.depth().saturating_sub(1)));
        if !before_break.is_empty() {
            diagnostic.labels.push(Label::new(before_break, "the block starts here"));
        }
    } else {
        case.write_title(diagnostic, "the end of the input");
        diagnostic.labels[0].range = source.after_last_visible(case.range.start);
        diagnostic.remark("an indented line has to follow this");
    }
    Some(())
}

/// Says how to mend a line whose indentation the lexer has refused.
pub(super) fn add_details(source: Source<'_>, diagnostic: &mut Diagnostic<'_>) {
    if !diagnostic.title.starts_with("this indentation") {
        return;
    }
    let own = diagnostic.labels[0].range.clone();
    let above = source.line_before(source.after_last_visible(own.start).start);
    let has_tab = |line: &str| line[..line.len() - line.trim_start().len()].contains('\t');
    diagnostic.remark(match (has_tab(source.get(own)), has_tab(above)) {
        (true, false) => "this has a tab, where the line before it has spaces",
        (false, true) => "this has spaces, where the line before it has a tab",
        _ => "line this up with an earlier line of the block that it belongs to",
    });
}
