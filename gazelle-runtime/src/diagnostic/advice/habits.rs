//! Constructs that are right in other languages, but not in this one.

use alloc::format;

use super::{Case, Diagnostic, Label, brackets};
use crate::diagnostic::names::{quoted, shortened};
use crate::diagnostic::source::{is_sign, is_word};

/// The words with which other languages declare a variable.
const DECLARING: &[&str] =
    &["var", "let", "const", "local", "int", "float", "double", "bool", "string", "auto"];

/// `x += 1` or `x++`, where there is no such operator.
pub(super) fn compound_assignment(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source, at) = (case.scene, case.source, case.range.start);
    let range = source.back(at, is_sign)..source.forward(at, is_sign);
    let typed = source.get(range.clone());
    let (sign, operand) = match typed {
        "++" | "--" => (&typed[..1], "1"),
        "+=" | "-=" | "*=" | "/=" | "%=" => (&typed[..1], "…"),
        _ => return None,
    };
    // The statement has to start with the variable, or this may be any other slip.
    let variable = source.line_before(range.start).trim();
    let is_variable = !variable.is_empty() && variable.chars().all(|it| is_word(it) || it == '.');
    let has_parts = scene.with_literal("=").is_some() && scene.with_literal(sign).is_some();
    let is_refused = operand == "1" || scene.with_literal("=").is_some_and(|it| scene.fits(&[it]));
    (is_variable && has_parts && is_refused && scene.with_literal(typed).is_none()).then_some(())?;
    let variable = shortened(variable);
    diagnostic.title = format!("there is no {} operator", quoted(typed));
    diagnostic.labels[0] =
        Label::new(range, format!("write `{variable} = {variable} {sign} {operand}`"));
    Some(())
}

/// `else if`, where one word is needed. It may be refused at once, or open a block of its own.
pub(super) fn else_if(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    const TYPED: &str = "else if";
    let (scene, source) = (case.scene, case.source);
    let meant =
        ["elif", "elseif", "elsif"].into_iter().find(|it| scene.with_literal(it).is_some())?;
    let question = format!("did you mean `{meant}`?");
    let written = case.last_word().start..case.range.end;
    if source.get(written.clone()) == TYPED {
        diagnostic.labels[0] = Label::new(written, question);
        return Some(());
    }
    let opener = brackets::opener(case).filter(|_| case.is_at_end())?;
    let inside = source.get(opener.start..case.range.start);
    let start = opener.start + inside.find(TYPED).filter(|_| inside.starts_with("if"))?;
    brackets::label_opener(case, diagnostic);
    diagnostic.labels.push(Label::new(start..start + TYPED.len(), question));
    diagnostic.help.push(format!("`{TYPED}` starts a second `if`, which has to be closed too"));
    Some(())
}

/// `first name = 1` or `int x = 1`: two words where one name would do.
pub(super) fn split_name(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source, first) = (case.scene, case.source, case.last_word());
    let (found, next) = (case.found?, case.literal_at(case.range.end)?);
    let is_name =
        |text: &str| text.starts_with(char::is_alphabetic) && scene.with_literal(text).is_none();
    let are_names = is_name(source.get(first.clone())) && is_name(case.text());
    let is_alone = source.line_before(first.start).trim().trim_start_matches('[').is_empty();
    let is_followed = matches!(scene.literal(next), Some("=" | "]")) && scene.fits(&[next]);
    let lacks_comma =
        scene.with_literal(",").is_some_and(|comma| scene.fits(&[comma, found, next]))
            && brackets::is_in_brackets(case);
    let are_neighbours = source.get(first.end..case.range.start) == " ";
    (are_names && is_alone && is_followed && are_neighbours && !lacks_comma).then_some(())?;
    if DECLARING.contains(&source.get(first.clone())) {
        diagnostic
            .labels
            .push(Label::new(first, "a variable is not declared this way; remove this"));
        return Some(());
    }
    let both = shortened(source.get(first.start..case.range.end));
    let mut strings = scene.table.declared_terminals().filter(|&it| scene.is_string(it));
    let string = strings.find(|&it| scene.fits_at(scene.depth().saturating_sub(1), &[it, next]));
    diagnostic.help.push(match string.and_then(|string| scene.table.quotes(string).next()) {
        Some(quote) => format!("a name with a space in it needs quotes: {quote}{both}{quote}"),
        None => format!("a name cannot have a space in it; try `{}`", both.replace(' ', "_")),
    });
    Some(())
}

/// `print "text"`.
pub(super) fn missing_parentheses(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let name = shortened(bare_function(case)?);
    diagnostic
        .help
        .push(format!("to call `{name}`, put its arguments in parentheses: `{name}(…)`"));
    Some(())
}

/// The word that starts the line, if the refused token would do as its argument in parentheses.
pub(super) fn bare_function<'a>(case: &Case<'a>) -> Option<&'a str> {
    let (scene, source) = (case.scene, case.source);
    let found = case.found.filter(|&found| scene.literal(found).is_none())?;
    let name = source.get(case.last_word());
    let is_first_word = source.line_before(case.range.start).trim() == name;
    let call = [scene.with_literal("(")?, found, scene.with_literal(")")?];
    (!name.is_empty() && is_first_word && scene.fits(&call)).then_some(name)
}
