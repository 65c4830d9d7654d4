//! Makes the patterns that help lines offer, by editing the text of the author's own.

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};

/// A part of a pattern, and the text to put in its place.
pub(super) type Edit = (ast::Span, String);

/// `text` with the edit that `edit` gives for each node of its tree. Edits must not overlap.
pub(super) fn apply(text: &str, ast: &Ast, edit: impl Fn(&Ast) -> Option<Edit>) -> String {
    let (mut pending, mut edits) = (vec![ast], Vec::new());
    while let Some(node) = pending.pop() {
        edits.extend(edit(node));
        pending.extend(children(node));
    }
    edits.sort_by_key(|(span, _)| span.start.offset);
    let mut text = text.to_string();
    for (span, new) in edits.iter().rev() {
        text.replace_range(span.start.offset..span.end.offset, new);
    }
    text
}

pub(super) fn children(ast: &Ast) -> &[Ast] {
    match ast {
        Ast::Repetition(repetition) => std::slice::from_ref(&repetition.ast),
        Ast::Group(group) => std::slice::from_ref(&group.ast),
        Ast::Alternation(all) => &all.asts,
        Ast::Concat(all) => &all.asts,
        _ => &[],
    }
}

/// What an author may have meant by the anchors in a pattern.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchors {
    /// Anchors, wherever they stand at an edge of the pattern as anchors do.
    AsAnchors,
    /// The characters themselves.
    AsCharacters,
}

/// `text` without anchors. Each is either left out, or becomes the character that it looks like.
pub(super) fn without_anchors(text: &str, ast: &Ast, meant: Anchors) -> String {
    let (mut leading, mut trailing) = (Vec::new(), Vec::new());
    if meant == Anchors::AsAnchors {
        edge_anchors(
            ast,
            |parts| parts.iter().find(|it| !matches!(it, Ast::Flags(_))),
            &mut leading,
        );
        edge_anchors(ast, <[Ast]>::last, &mut trailing);
    }
    // `\<word\>` is how grep writes a whole word. In `\<\<` and `\<[a-z]+\>` brackets are likelier.
    let is_word = |word: &str| !word.is_empty() && word.chars().all(char::is_alphanumeric);
    let is_whole_word = meant == Anchors::AsAnchors
        && text.strip_prefix(r"\<").and_then(|rest| rest.strip_suffix(r"\>")).is_some_and(is_word);
    let character = |assertion: &ast::Assertion| match assertion.kind {
        AssertionKind::StartLine if !leading.contains(&assertion.span) => r"\^",
        AssertionKind::EndLine if !trailing.contains(&assertion.span) => r"\$",
        AssertionKind::WordBoundaryStartAngle if !is_whole_word => "<",
        AssertionKind::WordBoundaryEndAngle if !is_whole_word => ">",
        _ => "",
    };
    apply(text, ast, |node| match node {
        Ast::Assertion(assertion) => Some((assertion.span, character(assertion).into())),
        // The operator of `a\b+` must not pass to the `a`.
        Ast::Repetition(repetition) => {
            let mut operand = &*repetition.ast;
            while let Ast::Repetition(inner) = operand {
                operand = &inner.ast;
            }
            matches!(operand, Ast::Assertion(assertion) if character(assertion).is_empty())
                .then(|| (repetition.op.span, String::new()))
        }
        _ => None,
    })
}

/// Collects the anchors at one edge of `ast`. `outermost` picks that edge of a sequence.
fn edge_anchors(ast: &Ast, outermost: fn(&[Ast]) -> Option<&Ast>, found: &mut Vec<ast::Span>) {
    match ast {
        Ast::Assertion(assertion) => found.push(assertion.span),
        Ast::Concat(all) => {
            outermost(&all.asts).into_iter().for_each(|part| edge_anchors(part, outermost, found));
        }
        Ast::Repetition(_) => {}
        _ => children(ast).iter().for_each(|part| edge_anchors(part, outermost, found)),
    }
}

/// For `".*?"`, which ends at the first closing character, `"[^"\n]*"`.
pub(super) fn without_laziness(text: &str, ast: &Ast) -> Option<String> {
    let Ast::Concat(all) = ast else { return None };
    let [opening @ .., Ast::Repetition(lazy), Ast::Literal(closer)] = &all.asts[..] else {
        return None;
    };
    let is_plain = opening.iter().all(|part| matches!(part, Ast::Literal(_)));
    if lazy.greedy || !is_plain || !matches!(*lazy.ast, Ast::Dot(_)) {
        return None;
    }
    let (before, closing) = (&text[..lazy.span.start.offset], slice(text, &closer.span));
    let excluded = match closer.c {
        '\n' => "",
        ']' => r"\]",
        _ => closing,
    };
    match lazy.op.kind {
        RepetitionKind::ZeroOrMore => Some(format!(r"{before}[^{excluded}\n]*{closing}")),
        // The first character is taken whatever it is.
        RepetitionKind::OneOrMore => Some(format!(r"{before}.[^{excluded}\n]*{closing}")),
        _ => None,
    }
}

/// A pattern for all that `ast` matches but the empty text. It is itself empty if nothing else
/// matches, and there is none where flags are set midway or the result would be too long to read.
pub(super) fn without_empty(text: &str, ast: &Ast) -> Option<String> {
    const MOST_GROWTH: usize = 200;
    let whole = slice(text, ast.span());
    let any_of = |mut choices: Vec<String>| {
        choices.retain(|choice| !choice.is_empty());
        choices.join("|")
    };
    let result = match ast {
        _ if !is_nullable(ast) => whole.into(),
        Ast::Empty(_) => String::new(),
        Ast::Group(group) => match without_empty(text, &group.ast)? {
            inner if inner.is_empty() => inner,
            inner => {
                format!("{}{inner})", &text[group.span.start.offset..group.ast.span().start.offset])
            }
        },
        Ast::Alternation(all) => {
            any_of(all.asts.iter().map(|part| without_empty(text, part)).collect::<Option<_>>()?)
        }
        Ast::Repetition(repetition) => {
            match (without_empty(text, &repetition.ast)?, bounds(repetition).1) {
                (inner, most) if inner.is_empty() || most == Some(0) => String::new(),
                (inner, Some(1)) => inner,
                (inner, Some(most)) => format!("{inner}{{1,{most}}}"),
                (inner, None) => format!("{inner}+"),
            }
        }
        // One choice for each part that can be the first to match something.
        Ast::Concat(all) => {
            let flags = all.asts.iter().take_while(|part| matches!(part, Ast::Flags(_))).count();
            let choice = |part: &Ast| {
                let rest = &text[part.span().end.offset..all.span.end.offset];
                without_empty(text, part)
                    .map(|first| if first.is_empty() { first } else { first + rest })
            };
            let start = all.asts.get(flags)?.span().start.offset;
            let choices = any_of(all.asts[flags..].iter().map(choice).collect::<Option<_>>()?);
            text[all.span.start.offset..start].to_string()
                + Some(&choices).filter(|it| !it.is_empty())?
        }
        _ => return None,
    };
    (result.len() <= whole.len() + MOST_GROWTH).then_some(result)
}

fn is_nullable(ast: &Ast) -> bool {
    match ast {
        Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_) => true,
        Ast::Repetition(repetition) => bounds(repetition).0 == 0 || is_nullable(&repetition.ast),
        Ast::Group(_) | Ast::Alternation(_) => children(ast).iter().any(is_nullable),
        Ast::Concat(all) => all.asts.iter().all(is_nullable),
        _ => false,
    }
}

/// The least and the most times that the operand is repeated.
fn bounds(repetition: &ast::Repetition) -> (u32, Option<u32>) {
    match repetition.op.kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
        RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
    }
}

fn slice<'t>(text: &'t str, span: &ast::Span) -> &'t str {
    &text[span.start.offset..span.end.offset]
}
